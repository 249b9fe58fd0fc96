// Our own small IR: what the encoder and the interpreter need from an LLVM module, and nothing else.
// It is immutable once read, lives in one arena and refers to LLVM only for listings. Sizes and offsets are
// in bytes. It holds no semantics: those are written twice, in encoder/ and in interpreter/.
#pragma once

#include "ir/attribute_table.h"
#include "ir/opcodes.h"
#include "ir/versions.h"
#include "support/map.h"

typedef struct IrType IrType;
typedef struct IrValue IrValue;
typedef struct IrInst IrInst;
typedef struct IrBlock IrBlock;
typedef struct IrFunction IrFunction;
typedef struct IrGlobal IrGlobal;
typedef struct IrModule IrModule;
typedef struct IrListings IrListings;
typedef struct ModuleSymbols ModuleSymbols;
typedef struct IrLibraryFunction IrLibraryFunction;

typedef enum IrTypeKind { IR_VOID, IR_INT, IR_FLOAT, IR_PTR, IR_STRUCT, IR_ARRAY, IR_VECTOR } IrTypeKind;
typedef enum IrFloatFormat { IR_HALF, IR_BFLOAT, IR_SINGLE, IR_DOUBLE, IR_X87, IR_QUAD } IrFloatFormat;

// One integer, float or pointer inside a type.
typedef struct IrScalar {
  const IrType *type;
  uint64_t offset; // meaningless in a vector whose elements are not whole bytes
} IrScalar;

static const uint64_t IR_MAX_ALIGNMENT = (uint64_t)1 << 32;

// A function with a register of more scalars than this is unsupported.
enum { IR_MAX_SCALARS = 256 };

// A scalable vector is read as one of this many times its least length.
enum { IR_VSCALE = 2 };

struct IrType {
  IrTypeKind kind;
  IrFloatFormat format;
  uint32_t bits;           // of an integer, a float or a pointer
  uint32_t align;          // ABI alignment
  uint64_t size, stride;   // store size and allocation size
  uint64_t count;          // fields or elements
  const IrType *element;   // of an array or a vector
  const IrType **fields;   // of a struct
  const uint64_t *offsets; // of a struct
  uint64_t scalar_count;   // 1 for a scalar, 0 for void
  const IrScalar *scalars; // in order; null past IR_MAX_SCALARS
  uint64_t hash;           // equal for equal structure, also across modules
  bool scalable;           // its size depends on IR_VSCALE
};

typedef enum IrValueKind {
  IR_REGISTER, // an argument or an instruction's result
  IR_NUMBER,   // an integer, or the bits of a float
  IR_ZERO,     // null or zeroinitializer; scalar zeros of other types are IR_NUMBER
  IR_UNDEF,
  IR_POISON,
  IR_ADDRESS,    // of a global variable or a function; aliases that cannot be interposed are resolved
  IR_AGGREGATE,  // a constant struct, array or vector
  IR_BYTES,      // a constant array of i8
  IR_EXPRESSION, // a constant expression
} IrValueKind;

struct IrValue {
  IrValueKind kind;
  const IrType *type;
  uint32_t index;           // IR_REGISTER: arguments come first, then results
  const char *name;         // IR_REGISTER: as the file spells it, such as "%p" or "%7"
  const IrInst *inst;       // IR_EXPRESSION, or the instruction that defines a register
  const uint64_t *words;    // IR_NUMBER: least significant first, unused bits zero
  const IrGlobal *global;   // IR_ADDRESS
  const IrValue **elements; // IR_AGGREGATE: type->count of them
  const uint8_t *bytes;     // IR_BYTES: type->count of them
  uint64_t hash;            // of a constant, with globals by name; a hint that proves nothing
};

// A node of the struct-path TBAA graph. A scalar type has one field, its parent; a root has none.
typedef struct IrTbaaType {
  const char *name;
  uint32_t field_count;
  const struct IrTbaaType **fields;
  const uint64_t *offsets;
  uint64_t hash; // equal for the same type, also across modules
} IrTbaaType;

typedef struct IrTbaaTag {
  const IrTbaaType *base, *access;
  uint64_t offset;
  bool immutable;
  uint64_t hash;
} IrTbaaTag;

// One triple of !tbaa.struct.
typedef struct IrTbaaField {
  uint64_t offset, size;
  const IrTbaaTag *tag;
} IrTbaaField;

// Numbers identify a scope and its domain within one module.
typedef struct IrScope {
  uint32_t id, domain;
} IrScope;

typedef struct IrScopes {
  uint32_t count;
  const IrScope *items;
} IrScopes;

// One index of a GEP: it adds `index` times `scale`. A struct field has no index and adds `scale`.
typedef struct IrGepStep {
  const IrValue *index;
  uint64_t scale;
} IrGepStep;

// An operand bundle of llvm.assume. The reader drops those that say nothing.
typedef struct IrBundle {
  const char *tag;
  uint32_t count;
  const IrValue **operands;
  IrAttributeId attribute; // the one that the tag names
} IrBundle;

// A clause of a landingpad. A catch has one type info, which is IR_ZERO for catch-all.
typedef struct IrClause {
  bool is_filter;
  uint32_t count;
  const IrValue **type_infos;
} IrClause;

// Operands are in LLVM's order, except:
//   call, invoke, intrinsics  the arguments alone        br      the condition, if any
//   gep                       the base alone             switch  the value, then each case's constant
//   shufflevector             the two vectors            phi     one for each of `blocks`
struct IrInst {
  IrOpcode op;
  uint32_t flags;        // IrFlag bits
  const IrType *type;    // of the result; void if none
  const IrValue *result; // null if void, or in a constant expression
  uint32_t operand_count, block_count;
  const IrValue **operands;
  // br: true then false. switch: default then cases. invoke: normal then unwind. phi: predecessors.
  // resume: the pads that are offered the exception in turn, before the caller gets it.
  const IrBlock **blocks;

  uint32_t predicate; // IrIntPredicate, IrFloatPredicate bits, or the IrOpcode that an atomicrmw applies
  uint64_t align;     // alloca and memory accesses
  IrOrdering ordering, failure_ordering;
  const IrType *allocated; // alloca

  uint32_t step_count; // gep
  const IrGepStep *steps;
  int64_t inrange_start, inrange_end; // with IR_INRANGE, relative to the result
  uint64_t first_scalar;              // extractvalue, insertvalue: where the member starts among the scalars
  const int32_t *mask;                // shufflevector; -1 is poison

  const IrValue *callee;  // call and invoke
  uint32_t variadic_from; // 0, or which argument (from 1) is the first for the "..." of the call's type
  uint32_t possible_callee_count;
  const IrValue **possible_callees; // !callees
  // Of a call or an intrinsic: what the call site says, not the callee. Of a load: `result` holds
  // !nonnull, !range, !noundef, !align and !dereferenceable. Null for other instructions.
  const IrAttributes *attributes;
  uint32_t bundle_count, clause_count;
  const IrBundle *bundles;
  const IrClause *clauses;

  const IrTbaaTag *tbaa;
  uint32_t tbaa_field_count;
  const IrTbaaField *tbaa_fields;
  IrScopes alias_scopes, noalias_scopes; // the scope of IR_SCOPE_DECL is in alias_scopes

  const IrBlock *block; // null in a constant expression
  uint32_t index;       // position in the function, counting every instruction
};

struct IrBlock {
  const char *name; // as a branch spells it, such as "%entry" or "%7"
  uint32_t index, inst_count;
  const IrInst *insts; // phis first, the terminator last; no debug intrinsics
  const IrFunction *function;
};

typedef enum IrLinkage {
  IR_EXTERNAL,     // a declaration, or the one definition
  IR_INTERNAL,     // internal or private
  IR_EQUIVALENT,   // linkonce_odr, weak_odr, available_externally: any other definition means the same
  IR_INTERPOSABLE, // weak, linkonce, common, semantic interposition: another definition may win
  IR_EXTERN_WEAK,  // a declaration whose address may be null
} IrLinkage;

// Bytes of an internal variable that the module accesses only as a whole.
typedef struct IrField {
  uint64_t offset, size;
  bool is_read; // by a load that may see what was there before its block began, or before a call
  bool is_written;
  const IrValue *initial; // null if the initializer has no scalar just here
  const IrValue *stored;  // the one constant besides `initial` that is stored, or null
  bool varies;            // more than that is stored
} IrField;

struct IrGlobal {
  const char *name; // without '@' and quotes; an unnamed global has its number
  uint32_t index;
  IrLinkage linkage;
  bool constant, thread_local;
  bool unnamed_addr;              // not local_unnamed_addr
  bool address_taken;             // of a function: has a use that is not the callee of a call
  bool never_read, never_written; // of an internal variable, whose address then goes nowhere else
  uint64_t size, align;           // of a variable; the size of an opaque type is 0
  const IrValue *initializer;     // null in a declaration, or if externally_initialized
  const IrFunction *function;     // null for a variable
  const char *unsupported;        // null, or the construct that makes every function that uses it unsupported
  // Of an internal variable with no use but plain loads and stores at constant offsets. In order.
  uint32_t field_count;
  const IrField *fields;
};

// A place in a vtable that has some !type.
typedef struct IrTypeMember {
  const IrGlobal *table;
  uint64_t offset;
} IrTypeMember;

struct IrFunction {
  const IrModule *module;
  const IrGlobal *global;
  const IrType *return_type;
  uint32_t param_count;
  const IrValue *params;
  bool variadic;
  const IrAttributes *attributes;
  // For a C or C++ library function that LLVM knows by name: the attributes that it is known to have.
  const IrAttributes *library;
  const IrLibraryFunction *libfunc; // its row in ir/library.h; never null
  const IrGlobal *personality;
  // Of a type test whose vtables all have a restricted !vcall_visibility: the pointers for which it holds, if
  // the module is the whole program.
  uint32_t member_count;
  const IrTypeMember *members;
  bool uses_vscale;

  uint32_t block_count, inst_count, register_count;
  const IrBlock *blocks;   // null in a declaration, or if unsupported
  bool defined;            // has a body in the file
  const char *unsupported; // null, or the first construct that this IR cannot express
};

// The latest matchings that a module took part in. Private to ir/match/.
typedef struct MatchingCache {
  Arena *arena;
  const struct Matching *as_source, *as_target;
} MatchingCache;

struct IrModule {
  const char *path;      // as the user named it
  unsigned llvm_version; // whose rules it follows: see ir/versions.h
  uint32_t pointer_bits;
  bool big_endian;
  bool has_restricted_vtables; // some !vcall_visibility is not public
  uint32_t global_count;
  const IrGlobal **globals; // variables and functions in the file's order, then ir/load/reader/stand_ins.c's
  NameMap by_name;
  // All that the module uses. The matching checks that a hash tells each of them from those of both modules.
  size_t type_count, tbaa_tag_count;
  const IrType **types;
  const IrTbaaTag **tbaa_tags;
  const ModuleSymbols *symbols; // the globals as LLVM has them: see ir/analysis/symbols.h
  IrListings *listings;         // private to ir/load/listing.c
  MatchingCache *matching;
};

static inline const IrGlobal *ir_find_global(const IrModule *module, const char *name) {
  return name_map_get(&module->by_name, name);
}

static inline const IrInst *ir_terminator(const IrBlock *block) {
  return &block->insts[block->inst_count - 1];
}

static inline bool ir_is_masked_access(const IrInst *inst) {
  return inst->op >= IR_MASKED_LOAD && inst->op <= IR_SCATTER;
}

// The function that a call names, or null for an indirect call.
static inline const IrFunction *ir_direct_callee(const IrInst *call) {
  return call->callee && call->callee->kind == IR_ADDRESS ? call->callee->global->function : NULL;
}

// Whether a call may be replaced by this function's body.
static inline bool ir_has_visible_body(const IrFunction *function) {
  return function->defined && function->global->linkage != IR_INTERPOSABLE;
}
