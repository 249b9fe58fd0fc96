// Which of the bytes that `initializes` promises a run has written so far. As in LLVM, only writes at
// constant offsets count. Leaving a write out can only lose a proof.
#pragma once

#include "encoder/state/executor.h"

// On the paths `when`, an access through a parameter. A null size stands for any byte.
typedef struct ParameterAccess {
  uint32_t param;
  Term when, address, size;
} ParameterAccess;

typedef struct InitializingWrite {
  uint32_t param;
  IrSpan span;
  Term paths;
} InitializingWrite;

typedef struct InitializingWrites {
  VEC(InitializingWrite) list;
  size_t before_call; // how many there were before the latest call
} InitializingWrites;

void note_initializing_write(Executor *ex, InitializingWrites *writes, ParameterAccess access);
// A callee that unwinds need not have written anything.
void forget_writes_of_call(Executor *ex, InitializingWrites *writes, Term paths);
// Where the access may touch a promised byte that has not been written.
Term meets_uninitialized(Executor *ex, const InitializingWrites *writes, const IrValueAttributes *promise,
                         ParameterAccess access);
