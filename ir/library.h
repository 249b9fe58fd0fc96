// The one table of the C and C++ library functions that we know by name. It says what each one is and what
// its arguments are for. What a call does is written twice, in encoder/ and in interpreter/.
//
// The reader looks each function up once, and puts the answer in IrFunction.libfunc. The name alone decides,
// so before giving a call the library's meaning, check what else matters: whether LLVM agrees
// (IrFunction.library), whether the module defines the function, and `nobuiltin`.
#pragma once

#include "ir/ir.h"

// Functions that differ only in their types, or in a way that their row states, share an id.
// clang-format off
typedef enum IrLibraryId {
  IR_LIB_UNKNOWN,
  IR_LIB_MALLOC, IR_LIB_CALLOC, IR_LIB_ALIGNED_ALLOC, IR_LIB_REALLOC, IR_LIB_FREE, IR_LIB_NEW, IR_LIB_DELETE,
  IR_LIB_OTHER_NEW, IR_LIB_OTHER_DELETE, // overloads that have no row, such as the placement forms

  IR_LIB_STRLEN, IR_LIB_STRNLEN, IR_LIB_WCSLEN, IR_LIB_STRCMP, IR_LIB_STRNCMP, IR_LIB_STRCHR, IR_LIB_STRRCHR,
  IR_LIB_STRSTR, IR_LIB_STRCPY, IR_LIB_STPCPY, IR_LIB_STRNCPY, IR_LIB_STRCAT, IR_LIB_STRDUP,
  IR_LIB_MEMCMP, IR_LIB_BCMP, IR_LIB_MEMCHR, IR_LIB_MEMCPY, IR_LIB_MEMMOVE, IR_LIB_MEMSET,
  IR_LIB_SPRINTF, IR_LIB_SNPRINTF,

  IR_LIB_PRINTF, IR_LIB_FPRINTF, IR_LIB_PUTS, IR_LIB_FPUTS, IR_LIB_PUTCHAR, IR_LIB_PUTCHAR_UNLOCKED,
  IR_LIB_PUTC, IR_LIB_FPUTC, IR_LIB_FWRITE, IR_LIB_WRITE, IR_LIB_FFLUSH,

  IR_LIB_ABS, IR_LIB_FFS, IR_LIB_ISDIGIT, IR_LIB_ISASCII, IR_LIB_TOASCII,

  IR_LIB_SQRT, IR_LIB_FLOOR, IR_LIB_CEIL, IR_LIB_TRUNC, IR_LIB_ROUND, IR_LIB_RINT, IR_LIB_FABS, IR_LIB_FMOD,
  IR_LIB_FMIN, IR_LIB_FMAX, IR_LIB_SIN, IR_LIB_COS, IR_LIB_TAN, IR_LIB_EXP, IR_LIB_EXP2, IR_LIB_LOG,
  IR_LIB_LOG2, IR_LIB_POW, IR_LIB_FMA, IR_LIB_FMULADD,

  IR_LIB_EXIT, IR_LIB_IMMEDIATE_EXIT, IR_LIB_ABORT, IR_LIB_ATEXIT, IR_LIB_THREAD_ATEXIT,

  IR_LIB_ALLOCATE_EXCEPTION, IR_LIB_FREE_EXCEPTION, IR_LIB_THROW, IR_LIB_RETHROW, IR_LIB_GET_EXCEPTION_PTR,
  IR_LIB_BEGIN_CATCH, IR_LIB_END_CATCH, IR_LIB_EXCEPTION_DESTRUCTOR,
  IR_LIB_GUARD_ACQUIRE, IR_LIB_GUARD_RELEASE, IR_LIB_GUARD_ABORT, IR_LIB_DYNAMIC_CAST,

  IR_LIB_ERRNO_LOCATION, IR_LIB_INVARIANT_END, IR_LIB_PREFETCH,
  IR_LIB_COUNT
} IrLibraryId;
// clang-format on

typedef enum IrLibraryKind {
  IR_LIBRARY_OTHER,
  IR_LIBRARY_ALLOCATOR,
  IR_LIBRARY_DEALLOCATOR,
  IR_LIBRARY_STRING, // works on strings or arrays of bytes
  IR_LIBRARY_OUTPUT,
  IR_LIBRARY_INTEGER, // of one integer; LLVM replaces every call by arithmetic
  IR_LIBRARY_MATH,    // the row also stands for the float form (sqrtf) and the intrinsic (llvm.sqrt.*)
  IR_LIBRARY_PROCESS, // ends the program, or says what to do at its end
  IR_LIBRARY_CXX_ABI,
} IrLibraryKind;

// Memory must be freed by the family that allocated it.
typedef enum IrHeapFamily { IR_NO_FAMILY, IR_FAMILY_MALLOC, IR_FAMILY_NEW, IR_FAMILY_NEW_ARRAY } IrHeapFamily;

struct IrLibraryFunction {
  const char *name;
  IrLibraryId id;
  IrLibraryKind kind;
  // The result, then the parameters: v(oid), p(ointer) or i(nteger). A final '.' allows more arguments.
  // Null if the types vary.
  const char *signature;
  IrHeapFamily family;

  // Which argument, counted from 1, has this role; 0 if none has.
  uint8_t size_argument;  // the bytes that it allocates or frees, or the most that it accesses
  uint8_t count_argument; // multiplies the size
  uint8_t align_argument;

  uint8_t accessed;  // bit i: it accesses a byte through argument i (from 0), unless the size is 0
  bool accesses_all; // it may access all `size` bytes of those, even once the result is clear
  bool zeroes;       // an allocator whose memory starts as zeros
  bool throws;       // an allocator that fails by throwing, not by returning null
  bool stays_a_call; // LLVM may call another function instead, but never puts plain code in its place
};

// The row for a name. Never null: a name that we do not know gets a row with IR_LIB_UNKNOWN.
const IrLibraryFunction *ir_library_find(const char *name);
// Whether the types of a call are those of the row's signature.
bool ir_library_call_fits(const IrLibraryFunction *function, const IrInst *call);

// Whether the function's own body asks where errno is.
bool ir_names_errno(const IrFunction *function);

// Whether it allocates, and tells of a failure by returning null and setting errno.
static inline bool ir_fails_with_errno(const IrLibraryFunction *function) {
  return (function->kind == IR_LIBRARY_ALLOCATOR && function->family == IR_FAMILY_MALLOC) ||
         function->id == IR_LIB_STRDUP;
}

static inline bool ir_is_operator_new(const IrLibraryFunction *function) {
  return function->id == IR_LIB_NEW || function->id == IR_LIB_OTHER_NEW;
}

static inline bool ir_is_operator_delete(const IrLibraryFunction *function) {
  return function->id == IR_LIB_DELETE || function->id == IR_LIB_OTHER_DELETE;
}
