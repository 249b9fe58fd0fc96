// Turns a model into a scenario that the interpreter can run.
#pragma once

#include "encoder/theory/theory.h"

const Scenario *scenario_of(Axioms *axioms, Model *model, Term clock);
