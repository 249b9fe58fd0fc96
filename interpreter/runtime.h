// The state of a closed program's run, and the run-time functions that are built in for it.
#pragma once

#include "interpreter/memory.h"
#include "interpreter/program.h"
#include "ir/library.h"

typedef struct Thrown Thrown;

typedef struct ExitHandler {
  Scalar function, argument;
} ExitHandler;

typedef struct Runtime {
  ConcreteMachine machine;
  ProgramResult *result;
  bool ended;
  uint32_t nesting; // of runtime_call
  uint64_t next_address;
  Map objects; // by global
  VEC(ExitHandler) exit_handlers;
  VEC(Thrown *) thrown, caught;
} Runtime;

// Ends the call, the machine or the program.
typedef void RuntimeFunction(Runtime *runtime, const Scalar *const *arguments);

// By IrLibraryId; null for the functions that the table's file does not define.
extern RuntimeFunction *const OUTPUT_FUNCTIONS[IR_LIB_COUNT], *const CXX_FUNCTIONS[IR_LIB_COUNT];

void runtime_end(Runtime *runtime, ProgramEnd end, const char *reason);
void runtime_return_number(Runtime *runtime, uint64_t number);
// Calls a function of the program from a run-time function, and runs it to its end. Returns false if the
// program is over. A missing argument is zero.
bool runtime_call(Runtime *runtime, const Scalar *function, const Scalar *argument);
// Reads a pointer, or a signed integer of `size` bytes, `offset` bytes on.
bool runtime_load_pointer(Runtime *runtime, const Scalar *base, int64_t offset, Scalar *pointer);
bool runtime_load_number(Runtime *runtime, const Scalar *base, int64_t offset, uint32_t size,
                         int64_t *number);

// Ends the call if it is of a floating-point function that is built in.
bool runtime_run_math(Runtime *runtime);
bool runtime_catches(ConcreteMachine *machine, const Exception *exception, const IrGlobal *type_info);
