// The constants of two functions, which are the inputs most likely to steer them somewhere new.
#pragma once

#include "validator/replay/lockstep.h"

typedef struct Hints {
  VEC(uint64_t) numbers;          // sign-extended
  VEC(uint64_t) strides;          // of arrays that the code walks
  VEC(const IrValue *) pointers;  // that the code compares with
  VEC(const IrValue *) variables; // that the code accesses
  Strings type_infos;
} Hints;

Hints hints_collect(Arena *arena, const ReplayPair *pair);
