// The reference evaluator runs a program by the rules of C++. It gives the trace, or the first statement
// whose behaviour is undefined, unspecified, or merely beyond what it tracks.
#pragma once

#include "fuzz/cxx/generator/objects.h"

typedef struct ProgramExecution {
  size_t fault;       // the offending statement, or the number of statements
  bool needs_restore; // the fault is a declaration whose object is gone when its block ends
  uint64_t executed;  // a bit for each statement
  uint64_t entered;   // a bit for each block whose body ran
  uint64_t on_reused; // a bit for each statement that touched memory after a placement new
  uint64_t on_stale;  // a bit for each statement that met or made a pointer to an object of a former type
  uint64_t idle;      // a bit for each statement that met a null pointer
  unsigned stale_calls;
  Trace trace;
} ProgramExecution;

// Returns true if the program is well-typed and well-defined.
bool program_execute(const Program *program, const Hierarchy *hierarchy, ProgramExecution *execution);
// The same, but where a declared object is gone at the end of its block, it has it recreated there.
bool program_execute_restoring(Program *program, const Hierarchy *hierarchy, ProgramExecution *execution);
// Normalizes the program, and deletes statements until it is well-defined and has no empty block.
void program_repair(Program *program, ProgramExecution *execution);
