// Computes, before an idiom's loop, how often it will go back to its start.
#pragma once

#include "validator/idioms/emitter.h"
#include "validator/idioms/recognition.h"

// Returns the number of the last round, from 0, as an integer of a pointer's width. The code claims whatever
// that and the idiom's stride rest on, unless the loop is undefined without it.
const IrValue *emit_last_round(const Emitter *e, const Idiom *idiom);
