// What the source's alias metadata lets a proof assume. There are too many pairs of accesses to state it all,
// so it is stated only for those that overlap in a model.
#pragma once

#include "encoder/theory/theory.h"

void instantiate_alias_facts(Axioms *axioms, Model *model, Constraints *instances);
