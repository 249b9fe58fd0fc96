// Runs a closed program in the reference interpreter: global constructors, `main`, then exit handlers.
// The C and C++ run-time functions that small programs need are built in, and the output is captured.
#pragma once

#include "interpreter/undefined.h"
#include "ir/ir.h"
#include "support/text.h"

// All zero gives the defaults.
typedef struct ProgramOptions {
  const char *entry;   // the function to run in place of `main`; its arguments are zero
  uint64_t max_steps;  // instructions; 10 million by default
  uint64_t max_memory; // bytes of the interpreter's own; 256 MB by default
  bool ignore_tbaa;
} ProgramOptions;

typedef enum ProgramEnd {
  PROGRAM_EXITED,
  PROGRAM_ABORTED, // abort, std::terminate, a trap, a pure virtual call or an uncaught exception
  PROGRAM_UNDEFINED,
  PROGRAM_OVER_LIMIT,  // of steps, memory or call depth
  PROGRAM_UNSUPPORTED, // such as a call of a function that has no body and is not built in
} ProgramEnd;

typedef struct ProgramResult {
  ProgramEnd end;
  int exit_code;      // PROGRAM_EXITED: from 0 to 255
  Text output;        // standard output, however the run ended
  const char *reason; // a short phrase; empty for PROGRAM_EXITED
  const IrInst *inst; // where the run stopped, or null
  UndefinedKind undefined;
  const IrInst *earlier; // the other access of a pin, TBAA or noalias conflict, or null
  // A branch, the output or the exit code depended on a choice that LLVM leaves open (undef, freeze, an
  // address, a NaN's bits, fast-math), so another correct execution may differ.
  bool nondeterministic;
  uint64_t steps;
} ProgramResult;

ProgramResult program_run(Arena *arena, const IrModule *module, const ProgramOptions *options);
