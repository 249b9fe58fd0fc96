// One table of instructions. Intrinsics that we model are instructions too, with their arguments as operands.
#pragma once

// X(name, spelling): an intrinsic's spelling starts with "llvm." and lacks the type suffixes.
// clang-format off
#define IR_OPCODES(X) \
  X(RET, "ret") X(BR, "br") X(SWITCH, "switch") X(INVOKE, "invoke") X(RESUME, "resume") \
  X(UNREACHABLE, "unreachable") X(CALL, "call") X(LANDINGPAD, "landingpad") X(PHI, "phi") \
  X(SELECT, "select") X(FREEZE, "freeze") \
  X(ADD, "add") X(SUB, "sub") X(MUL, "mul") X(UDIV, "udiv") X(SDIV, "sdiv") X(UREM, "urem") X(SREM, "srem") \
  X(SHL, "shl") X(LSHR, "lshr") X(ASHR, "ashr") X(AND, "and") X(OR, "or") X(XOR, "xor") X(ICMP, "icmp") \
  X(TRUNC, "trunc") X(ZEXT, "zext") X(SEXT, "sext") X(BITCAST, "bitcast") \
  X(PTRTOINT, "ptrtoint") X(PTRTOADDR, "ptrtoaddr") X(INTTOPTR, "inttoptr") \
  X(FNEG, "fneg") X(FADD, "fadd") X(FSUB, "fsub") X(FMUL, "fmul") X(FDIV, "fdiv") X(FREM, "frem") \
  X(FCMP, "fcmp") X(FPTRUNC, "fptrunc") X(FPEXT, "fpext") X(FPTOUI, "fptoui") X(FPTOSI, "fptosi") \
  X(UITOFP, "uitofp") X(SITOFP, "sitofp") \
  X(EXTRACTVALUE, "extractvalue") X(INSERTVALUE, "insertvalue") X(EXTRACTELEMENT, "extractelement") \
  X(INSERTELEMENT, "insertelement") X(SHUFFLEVECTOR, "shufflevector") \
  X(BITEXTRACT, "bitextract") X(BITINSERT, "bitinsert") /* whole bytes, at a constant offset */ \
  X(ALLOCA, "alloca") X(LOAD, "load") X(STORE, "store") X(GEP, "getelementptr") \
  X(ATOMICRMW, "atomicrmw") X(CMPXCHG, "cmpxchg") X(FENCE, "fence") \
  X(XCHG, "xchg") X(NAND, "nand") /* only as what an atomicrmw applies */ \
  X(LAUNDER, "llvm.launder.invariant.group") X(STRIP, "llvm.strip.invariant.group") X(ASSUME, "llvm.assume") \
  /* the pointer is the only operand, in every LLVM version */ \
  X(LIFETIME_START, "llvm.lifetime.start") X(LIFETIME_END, "llvm.lifetime.end") \
  /* three operands; the .inline forms too, and the last argument becomes IR_VOLATILE */ \
  X(MEMCPY, "llvm.memcpy") X(MEMMOVE, "llvm.memmove") X(MEMSET, "llvm.memset") \
  /* the value to store, if any; the pointers; the mask; the other lanes of a load */ \
  X(MASKED_LOAD, "llvm.masked.load") X(GATHER, "llvm.masked.gather") \
  X(MASKED_STORE, "llvm.masked.store") X(SCATTER, "llvm.masked.scatter") \
  X(SCOPE_DECL, "llvm.experimental.noalias.scope.decl") /* no operands */ \
  X(INVARIANT_START, "llvm.invariant.start") X(TYPEID_FOR, "llvm.eh.typeid.for") \
  X(STACK_SAVE, "llvm.stacksave") X(STACK_RESTORE, "llvm.stackrestore") \
  X(EXPECT, "llvm.expect") /* also .with.probability */ \
  X(IS_CONSTANT, "llvm.is.constant") X(OBJECTSIZE, "llvm.objectsize") X(PTRMASK, "llvm.ptrmask") \
  X(THREADLOCAL_ADDRESS, "llvm.threadlocal.address") X(LOAD_RELATIVE, "llvm.load.relative") \
  X(SMIN, "llvm.smin") X(SMAX, "llvm.smax") X(UMIN, "llvm.umin") X(UMAX, "llvm.umax") X(ABS, "llvm.abs") \
  X(SCMP, "llvm.scmp") X(UCMP, "llvm.ucmp") X(CTPOP, "llvm.ctpop") X(CTLZ, "llvm.ctlz") X(CTTZ, "llvm.cttz") \
  X(BSWAP, "llvm.bswap") X(BITREVERSE, "llvm.bitreverse") X(FSHL, "llvm.fshl") X(FSHR, "llvm.fshr") \
  X(SADD_OVERFLOW, "llvm.sadd.with.overflow") X(UADD_OVERFLOW, "llvm.uadd.with.overflow") \
  X(SSUB_OVERFLOW, "llvm.ssub.with.overflow") X(USUB_OVERFLOW, "llvm.usub.with.overflow") \
  X(SMUL_OVERFLOW, "llvm.smul.with.overflow") X(UMUL_OVERFLOW, "llvm.umul.with.overflow") \
  X(SADD_SAT, "llvm.sadd.sat") X(UADD_SAT, "llvm.uadd.sat") X(SSUB_SAT, "llvm.ssub.sat") X(USUB_SAT, "llvm.usub.sat") \
  X(SMULH, "llvm.smulh") X(UMULH, "llvm.umulh") \
  X(FABS, "llvm.fabs") X(COPYSIGN, "llvm.copysign") X(IS_FPCLASS, "llvm.is.fpclass") \
  X(REDUCE, "llvm.vector.reduce") /* integers only; `predicate` is the IrOpcode applied */
// clang-format on

// Some other intrinsics stay calls of unknown library functions: see ir/load/reader/intrinsics.c.

typedef enum IrOpcode {
#define X(name, spelling) IR_##name,
  IR_OPCODES(X)
#undef X
      IR_OPCODE_COUNT
} IrOpcode;

typedef enum IrFlag {
  IR_NUW = 1 << 0, // also of gep and trunc
  IR_NSW = 1 << 1, // of a gep: nusw, which inbounds sets too
  IR_EXACT = 1 << 2,
  IR_DISJOINT = 1 << 3,
  IR_NNEG = 1 << 4,
  IR_SAMESIGN = 1 << 5,
  IR_INBOUNDS = 1 << 6,
  IR_INRANGE = 1 << 7,
  IR_VOLATILE = 1 << 8,
  IR_WEAK = 1 << 9,
  IR_TAGGED = 1 << 10, // !invariant.group
  IR_INVARIANT_LOAD = 1 << 11,
  IR_CLEANUP = 1 << 12,
  IR_TAIL = 1 << 13, // tail or musttail
  IR_NNAN = 1 << 14,
  IR_NINF = 1 << 15,
  IR_NSZ = 1 << 16,
  IR_ARCP = 1 << 17,
  IR_CONTRACT = 1 << 18,
  IR_AFN = 1 << 19, // also set by !fpmath
  IR_REASSOC = 1 << 20,
  IR_INEXACT_MATH = IR_NSZ | IR_ARCP | IR_CONTRACT | IR_AFN | IR_REASSOC,
  IR_SINGLE_THREAD = 1 << 21,      // syncscope("singlethread")
  IR_FORWARDS_VARARGS = 1 << 22,   // a musttail call in a variadic function
  IR_CONTINUATION = 1 << 23,       // one of LLVM's instructions became the previous one and this
  IR_STANDS_FOR_CODE = 1 << 29,    // of a call in a fragment: see validator/local/fragment.h
  IR_LOOP_MUST_PROGRESS = 1 << 30, // of a branch: llvm.loop.mustprogress
} IrFlag;

typedef enum IrIntPredicate {
  IR_EQ,
  IR_NE,
  IR_UGT,
  IR_UGE,
  IR_ULT,
  IR_ULE,
  IR_SGT,
  IR_SGE,
  IR_SLT,
  IR_SLE
} IrIntPredicate;

// An fcmp's predicate is the set of outcomes that make it true.
typedef enum IrFloatPredicate {
  IR_EQUAL = 1,
  IR_GREATER = 2,
  IR_LESS = 4,
  IR_UNORDERED = 8
} IrFloatPredicate;

typedef enum IrOrdering {
  IR_NOT_ATOMIC,
  IR_ATOMIC_UNORDERED,
  IR_MONOTONIC,
  IR_ACQUIRE,
  IR_RELEASE,
  IR_ACQ_REL,
  IR_SEQ_CST
} IrOrdering;

const char *ir_opcode_name(IrOpcode op);
