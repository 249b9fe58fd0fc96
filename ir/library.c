#include "ir/library.h"

#include "support/text.h"

#include <string.h>

enum { FIRST = 1 << 0, SECOND = 1 << 1 }; // for `accessed`

// clang-format off
#define ROW(name, id, kind, ...) {name, IR_LIB_##id, IR_LIBRARY_##kind, __VA_ARGS__}

// The mangled name of an operator new or delete may end in an alignment, a nothrow tag, or both.
#define ALIGNED "St11align_val_t"
#define NOTHROW "RKSt9nothrow_t"
#define NEW_FORMS(name, family) \
  ROW(name,                 NEW, ALLOCATOR, "pi",   family, .size_argument = 1, .throws = true), \
  ROW(name ALIGNED,         NEW, ALLOCATOR, "pii",  family, .size_argument = 1, .align_argument = 2, .throws = true), \
  ROW(name NOTHROW,         NEW, ALLOCATOR, "pip",  family, .size_argument = 1), \
  ROW(name ALIGNED NOTHROW, NEW, ALLOCATOR, "piip", family, .size_argument = 1, .align_argument = 2)
#define DELETE_FORMS(name, family, size, align) \
  ROW(name,                 DELETE, DEALLOCATOR, "vp.", family, .size_argument = size), \
  ROW(name ALIGNED,         DELETE, DEALLOCATOR, "vp.", family, .size_argument = size, .align_argument = align), \
  ROW(name NOTHROW,         DELETE, DEALLOCATOR, "vp.", family, .size_argument = size), \
  ROW(name ALIGNED NOTHROW, DELETE, DEALLOCATOR, "vp.", family, .size_argument = size, .align_argument = align)
#define MATH(name, id) ROW(name, id, MATH, .signature = NULL)

static const IrLibraryFunction FUNCTIONS[] = {
  ROW("malloc",        MALLOC,        ALLOCATOR,   "pi",  IR_FAMILY_MALLOC, .size_argument = 1),
  ROW("calloc",        CALLOC,        ALLOCATOR,   "pii", IR_FAMILY_MALLOC, .size_argument = 1, .count_argument = 2,
      .zeroes = true),
  ROW("aligned_alloc", ALIGNED_ALLOC, ALLOCATOR,   "pii", IR_FAMILY_MALLOC, .size_argument = 2, .align_argument = 1),
  ROW("realloc",       REALLOC,       ALLOCATOR,   "ppi", IR_FAMILY_MALLOC, .size_argument = 2),
  ROW("free",          FREE,          DEALLOCATOR, "vp",  .family = IR_FAMILY_MALLOC),

  ROW("__errno_location", ERRNO_LOCATION, OTHER, .signature = "p"),
  ROW("__errno",          ERRNO_LOCATION, OTHER, .signature = "p"),
  ROW("__error",          ERRNO_LOCATION, OTHER, .signature = "p"),
  ROW("_errno",           ERRNO_LOCATION, OTHER, .signature = "p"),

  // size_t is mangled as m or j.
  NEW_FORMS("_Znwm", IR_FAMILY_NEW),            NEW_FORMS("_Znam", IR_FAMILY_NEW_ARRAY),
  NEW_FORMS("_Znwj", IR_FAMILY_NEW),            NEW_FORMS("_Znaj", IR_FAMILY_NEW_ARRAY),
  DELETE_FORMS("_ZdlPv", IR_FAMILY_NEW, 0, 2),  DELETE_FORMS("_ZdaPv", IR_FAMILY_NEW_ARRAY, 0, 2),
  DELETE_FORMS("_ZdlPvm", IR_FAMILY_NEW, 2, 3), DELETE_FORMS("_ZdaPvm", IR_FAMILY_NEW_ARRAY, 2, 3),
  DELETE_FORMS("_ZdlPvj", IR_FAMILY_NEW, 2, 3), DELETE_FORMS("_ZdaPvj", IR_FAMILY_NEW_ARRAY, 2, 3),

  ROW("strlen",   STRLEN,   STRING, "ip",    .accessed = FIRST),
  ROW("strnlen",  STRNLEN,  STRING, "ipi",   .accessed = FIRST, .size_argument = 2),
  ROW("wcslen",   WCSLEN,   STRING, "ip",    .accessed = FIRST),
  ROW("strcmp",   STRCMP,   STRING, "ipp",   .accessed = FIRST | SECOND),
  ROW("strncmp",  STRNCMP,  STRING, "ippi",  .accessed = FIRST | SECOND, .size_argument = 3),
  ROW("strchr",   STRCHR,   STRING, "ppi",   .accessed = FIRST),
  ROW("strrchr",  STRRCHR,  STRING, "ppi",   .accessed = FIRST),
  ROW("strstr",   STRSTR,   STRING, "ppp",   .accessed = FIRST | SECOND),
  ROW("strcpy",   STRCPY,   STRING, "ppp",   .accessed = FIRST | SECOND),
  ROW("stpcpy",   STPCPY,   STRING, "ppp",   .accessed = FIRST | SECOND),
  ROW("strncpy",  STRNCPY,  STRING, "pppi",  .accessed = FIRST | SECOND, .size_argument = 3),
  ROW("strcat",   STRCAT,   STRING, "ppp",   .accessed = FIRST | SECOND),
  ROW("strdup",   STRDUP,   STRING, "pp",    .accessed = FIRST),
  ROW("memcmp",   MEMCMP,   STRING, "ippi",  .accessed = FIRST | SECOND, .size_argument = 3, .accesses_all = true),
  ROW("bcmp",     BCMP,     STRING, "ippi",  .accessed = FIRST | SECOND, .size_argument = 3, .accesses_all = true),
  ROW("memchr",   MEMCHR,   STRING, "ppii",  .accessed = FIRST, .size_argument = 3),
  ROW("memcpy",   MEMCPY,   STRING, "pppi",  .size_argument = 3),
  ROW("memmove",  MEMMOVE,  STRING, "pppi",  .size_argument = 3),
  ROW("memset",   MEMSET,   STRING, "ppii",  .size_argument = 3),
  ROW("sprintf",  SPRINTF,  STRING, "ipp.",  .accessed = FIRST | SECOND),
  ROW("snprintf", SNPRINTF, STRING, "ipip.", .accessed = FIRST, .size_argument = 2),

  ROW("printf",           PRINTF,           OUTPUT, "ip.",   .accessed = FIRST, .stays_a_call = true),
  ROW("puts",             PUTS,             OUTPUT, "ip",    .accessed = FIRST, .stays_a_call = true),
  ROW("putchar",          PUTCHAR,          OUTPUT, "ii",    .stays_a_call = true),
  ROW("putchar_unlocked", PUTCHAR_UNLOCKED, OUTPUT, "ii",    .stays_a_call = true),
  ROW("fprintf",          FPRINTF,          OUTPUT, .signature = "ipp."),
  ROW("fputs",            FPUTS,            OUTPUT, .signature = "ipp"),
  ROW("putc",             PUTC,             OUTPUT, .signature = "iip"),
  ROW("fputc",            FPUTC,            OUTPUT, .signature = "iip"),
  ROW("fwrite",           FWRITE,           OUTPUT, "ipiip", .size_argument = 2, .count_argument = 3),
  ROW("write",            WRITE,            OUTPUT, "iipi",  .size_argument = 3),
  ROW("fflush",           FFLUSH,           OUTPUT, .signature = "ip"),

  ROW("abs",     ABS,     INTEGER, .signature = "ii"),
  ROW("labs",    ABS,     INTEGER, .signature = "ii"),
  ROW("llabs",   ABS,     INTEGER, .signature = "ii"),
  ROW("ffs",     FFS,     INTEGER, .signature = "ii"),
  ROW("ffsl",    FFS,     INTEGER, .signature = "ii"),
  ROW("ffsll",   FFS,     INTEGER, .signature = "ii"),
  ROW("isdigit", ISDIGIT, INTEGER, .signature = "ii"),
  ROW("isascii", ISASCII, INTEGER, .signature = "ii"),
  ROW("toascii", TOASCII, INTEGER, .signature = "ii"),

  MATH("sqrt", SQRT), MATH("floor", FLOOR),    MATH("ceil", CEIL), MATH("trunc", TRUNC), MATH("round", ROUND),
  MATH("rint", RINT), MATH("nearbyint", RINT), MATH("fabs", FABS), MATH("fmod", FMOD),
  MATH("fmin", FMIN), MATH("minnum", FMIN),    MATH("fmax", FMAX), MATH("maxnum", FMAX),
  MATH("sin", SIN),   MATH("cos", COS),        MATH("tan", TAN),   MATH("exp", EXP),     MATH("exp2", EXP2),
  MATH("log", LOG),   MATH("log2", LOG2),      MATH("pow", POW),   MATH("fma", FMA),     MATH("fmuladd", FMULADD),

  ROW("exit",                  EXIT,           PROCESS, .signature = "vi"),
  ROW("_exit",                 IMMEDIATE_EXIT, PROCESS, .signature = "vi"),
  ROW("_Exit",                 IMMEDIATE_EXIT, PROCESS, .signature = "vi"),
  ROW("abort",                 ABORT,          PROCESS, .signature = "v"),
  ROW("__assert_fail",         ABORT,          PROCESS, .signature = "v."),
  ROW("_ZSt9terminatev",       ABORT,          PROCESS, .signature = "v"),
  ROW("__cxa_pure_virtual",    ABORT,          PROCESS, .signature = "v."),
  ROW("__cxa_deleted_virtual", ABORT,          PROCESS, .signature = "v."),
  ROW("__cxa_call_unexpected", ABORT,          PROCESS, .signature = "vp"),
  ROW("llvm.trap",             ABORT,          PROCESS, .signature = "v"),
  ROW("llvm.debugtrap",        ABORT,          PROCESS, .signature = "v"),
  ROW("llvm.ubsantrap",        ABORT,          PROCESS, .signature = "vi"),
  ROW("atexit",                ATEXIT,         PROCESS, .signature = "ip"),
  ROW("__cxa_atexit",          ATEXIT,         PROCESS, .signature = "ippp"),
  ROW("__cxa_thread_atexit",   THREAD_ATEXIT,  PROCESS, .signature = "ippp"),

  ROW("__cxa_allocate_exception", ALLOCATE_EXCEPTION,   CXX_ABI, "pi",   .size_argument = 1),
  ROW("__cxa_free_exception",     FREE_EXCEPTION,       CXX_ABI, .signature = "vp"),
  ROW("__cxa_throw",              THROW,                CXX_ABI, "vppp", .stays_a_call = true),
  ROW("__cxa_rethrow",            RETHROW,              CXX_ABI, .signature = "v"),
  ROW("__cxa_get_exception_ptr",  GET_EXCEPTION_PTR,    CXX_ABI, .signature = "pp"),
  ROW("__cxa_begin_catch",        BEGIN_CATCH,          CXX_ABI, .signature = "pp"),
  ROW("__cxa_end_catch",          END_CATCH,            CXX_ABI, .signature = "v"),
  ROW("_ZNSt9exceptionD2Ev",      EXCEPTION_DESTRUCTOR, CXX_ABI, .signature = "vp"),
  ROW("__cxa_guard_acquire",      GUARD_ACQUIRE,        CXX_ABI, "ip",   .stays_a_call = true),
  ROW("__cxa_guard_release",      GUARD_RELEASE,        CXX_ABI, "vp",   .stays_a_call = true),
  ROW("__cxa_guard_abort",        GUARD_ABORT,          CXX_ABI, "vp",   .stays_a_call = true),
  ROW("__dynamic_cast",           DYNAMIC_CAST,         CXX_ABI, .signature = "ppppi"),

  ROW("llvm.invariant.end.p0", INVARIANT_END, OTHER, .signature = "vpip"),
  ROW("llvm.prefetch.p0",      PREFETCH,      OTHER, .signature = "v."),
};
// clang-format on

static const IrLibraryFunction UNKNOWN = {.name = "", .id = IR_LIB_UNKNOWN},
                               OTHER_NEW = {.name = "", .id = IR_LIB_OTHER_NEW},
                               OTHER_DELETE = {.name = "", .id = IR_LIB_OTHER_DELETE};

static const IrLibraryFunction *find_row(const char *name, size_t length) {
  // Longer names, which are most of those in C++, need no search.
  if (!length || length > strlen("_ZdlPvm" ALIGNED NOTHROW)) return NULL;
  for (size_t i = 0; i < COUNT_OF(FUNCTIONS); i++) {
    const char *known = FUNCTIONS[i].name;
    if (*known == *name && strncmp(known, name, length) == 0 && !known[length]) return &FUNCTIONS[i];
  }
  return NULL;
}

// The row of sqrt for sqrtf and for llvm.sqrt.f64.
static const IrLibraryFunction *find_math_form(const char *name) {
  const IrLibraryFunction *row = NULL;
  if (starts_with(name, "llvm.")) {
    const char *stem = name + strlen("llvm."), *types = strchr(stem, '.');
    if (types) row = find_row(stem, (size_t)(types - stem));
  } else if (ends_with(name, "f")) {
    row = find_row(name, strlen(name) - 1);
  }
  return row && row->kind == IR_LIBRARY_MATH ? row : NULL;
}

// The operators new and delete of the Microsoft ABI that LLVM knows go by their Itanium names.
static const char *itanium_name(const char *name) {
  static const char *const names[][2] = {{"??2@YAPEAX_K@Z", "_Znwm"},
                                         {"??_U@YAPEAX_K@Z", "_Znam"},
                                         {"??2@YAPAXI@Z", "_Znwj"},
                                         {"??_U@YAPAXI@Z", "_Znaj"},
                                         {"??3@YAXPEAX@Z", "_ZdlPv"},
                                         {"??_V@YAXPEAX@Z", "_ZdaPv"},
                                         {"??3@YAXPAX@Z", "_ZdlPv"},
                                         {"??_V@YAXPAX@Z", "_ZdaPv"},
                                         {"??3@YAXPEAX_K@Z", "_ZdlPvm"},
                                         {"??_V@YAXPEAX_K@Z", "_ZdaPvm"},
                                         {"??3@YAXPAXI@Z", "_ZdlPvj"},
                                         {"??_V@YAXPAXI@Z", "_ZdaPvj"},
                                         {"??2@YAPEAX_KAEBUnothrow_t@std@@@Z", "_Znwm" NOTHROW},
                                         {"??_U@YAPEAX_KAEBUnothrow_t@std@@@Z", "_Znam" NOTHROW}};
  for (size_t i = 0; *name == '?' && i < COUNT_OF(names); i++)
    if (string_equal(name, names[i][0])) return names[i][1];
  return name;
}

const IrLibraryFunction *ir_library_find(const char *name) {
  name = itanium_name(name);
  const IrLibraryFunction *row = find_row(name, strlen(name));
  if (row || (row = find_math_form(name))) return row;
  if (starts_with(name, "_Znw") || starts_with(name, "_Zna")) return &OTHER_NEW;
  if (starts_with(name, "_Zdl") || starts_with(name, "_Zda")) return &OTHER_DELETE;
  return &UNKNOWN;
}

static bool type_fits(const IrType *type, char letter) {
  if (letter == 'i') return type->kind == IR_INT && type->bits <= 64;
  return type->kind == (letter == 'p' ? IR_PTR : IR_VOID);
}

bool ir_library_call_fits(const IrLibraryFunction *function, const IrInst *call) {
  if (!function->signature || !type_fits(call->type, function->signature[0])) return false;
  const char *params = function->signature + 1;
  uint32_t i = 0;
  for (; params[i] && params[i] != '.'; i++)
    if (i == call->operand_count || !type_fits(call->operands[i]->type, params[i])) return false;
  return params[i] == '.' || i == call->operand_count;
}

bool ir_names_errno(const IrFunction *function) {
  for (uint32_t b = 0; function->blocks && b < function->block_count; b++) {
    for (uint32_t i = 0; i < function->blocks[b].inst_count; i++) {
      const IrFunction *callee = ir_direct_callee(&function->blocks[b].insts[i]);
      if (callee && callee->libfunc->id == IR_LIB_ERRNO_LOCATION) return true;
    }
  }
  return false;
}
