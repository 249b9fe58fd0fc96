// The library functions that LLVM knows well enough to fold, so that they must run for real: allocation, and
// the string and memory functions.
#pragma once

#include "interpreter/machine.h"
#include "support/text.h"

typedef enum BuiltinKind {
  BUILTIN_NEW,
  BUILTIN_NOTHROW_NEW,
  BUILTIN_DELETE,
  BUILTIN_MALLOC,
  BUILTIN_FREE,
  BUILTIN_STRING
} BuiltinKind;

typedef struct Builtin {
  const char *name;
  const char *signature; // the result, then the parameters: v(oid), p(ointer), f(loat) or i(nteger)
  BuiltinKind kind;
  // Fills in the result, or fails the machine.
  void (*run)(Machine *machine, const Scalar *const *arguments, Scalar *result);
} Builtin;

// For the call at which the machine has stopped; null if its callee is not built in.
const Builtin *builtin_find(const Machine *machine);
// Whether the types of a call are those of a signature, which may end in '.' for more arguments.
bool builtin_signature_fits(const IrInst *call, const char *signature);
// Runs it and returns from the call.
void builtin_run(Machine *machine, const Builtin *builtin);
// Reads up to a NUL or `limit` bytes. `text` may be null.
bool builtin_read_string(Machine *machine, const Scalar *pointer, uint64_t limit, Text *text,
                         uint64_t *length);
