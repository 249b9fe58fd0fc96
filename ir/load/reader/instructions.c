// One instruction or constant expression: its opcode, its operands and what else it carries.
#include "ir/load/llvm_compat.h"
#include "ir/load/reader/reader.h"

// clang-format off
#define SAME_OPCODES(X) \
  X(Ret, RET) X(Switch, SWITCH) X(Invoke, INVOKE) X(Resume, RESUME) X(Unreachable, UNREACHABLE) \
  X(Call, CALL) X(LandingPad, LANDINGPAD) X(PHI, PHI) X(Select, SELECT) X(Freeze, FREEZE) \
  X(Add, ADD) X(Sub, SUB) X(Mul, MUL) X(UDiv, UDIV) X(SDiv, SDIV) X(URem, UREM) X(SRem, SREM) \
  X(Shl, SHL) X(LShr, LSHR) X(AShr, ASHR) X(And, AND) X(Or, OR) X(Xor, XOR) X(ICmp, ICMP) \
  X(Trunc, TRUNC) X(ZExt, ZEXT) X(SExt, SEXT) X(BitCast, BITCAST) X(PtrToInt, PTRTOINT) X(IntToPtr, INTTOPTR) \
  X(FNeg, FNEG) X(FAdd, FADD) X(FSub, FSUB) X(FMul, FMUL) X(FDiv, FDIV) X(FRem, FREM) X(FCmp, FCMP) \
  X(FPTrunc, FPTRUNC) X(FPExt, FPEXT) X(FPToUI, FPTOUI) X(FPToSI, FPTOSI) X(UIToFP, UITOFP) X(SIToFP, SITOFP) \
  X(ExtractValue, EXTRACTVALUE) X(InsertValue, INSERTVALUE) X(ExtractElement, EXTRACTELEMENT) \
  X(InsertElement, INSERTELEMENT) X(ShuffleVector, SHUFFLEVECTOR) X(Alloca, ALLOCA) X(Load, LOAD) \
  X(Store, STORE) X(GetElementPtr, GEP) X(AtomicRMW, ATOMICRMW) X(AtomicCmpXchg, CMPXCHG) X(Fence, FENCE)
// clang-format on

static const char *unsupported_opcode_name(LLVMOpcode opcode) {
  switch (opcode) {
  case LLVMCallBr: return "callbr";
  case LLVMVAArg: return "va_arg";
  case LLVMAddrSpaceCast: return "addrspacecast";
  default: return "of an unknown kind";
  }
}

static IrOpcode read_opcode(Reader *reader, LLVMOpcode opcode) {
  switch (opcode) {
#define X(theirs, ours)                                                                                      \
  case LLVM##theirs: return IR_##ours;
    SAME_OPCODES(X)
#undef X
  default:
    if (llvm_is_branch(opcode)) return IR_BR;
    if (llvm_is_ptrtoaddr(opcode)) return IR_PTRTOADDR;
    reader_reject(reader, "instruction %s", unsupported_opcode_name(opcode));
    return IR_UNREACHABLE;
  }
}

void read_operands(Reader *reader, LLVMValueRef llvm, uint32_t first, uint32_t count, IrInst *inst) {
  inst->operand_count = count;
  inst->operands = NEW_ARRAY(reader->arena, const IrValue *, count);
  for (uint32_t i = 0; i < count; i++)
    inst->operands[i] = read_operand(reader, LLVMGetOperand(llvm, first + i));
}

void set_operands(Reader *reader, IrInst *inst, uint32_t count, const IrValue *const *operands) {
  inst->operand_count = count;
  inst->operands = arena_copy(reader->arena, operands, count * sizeof *operands);
}

void read_successors(Reader *reader, LLVMValueRef llvm, IrInst *inst) {
  bool is_phi = inst->op == IR_PHI;
  inst->block_count = is_phi ? LLVMCountIncoming(llvm) : LLVMGetNumSuccessors(llvm);
  inst->blocks = NEW_ARRAY(reader->arena, const IrBlock *, inst->block_count);
  for (uint32_t i = 0; i < inst->block_count; i++)
    inst->blocks[i] =
        map_get_pointer(&reader->locals, is_phi ? LLVMGetIncomingBlock(llvm, i) : LLVMGetSuccessor(llvm, i));
}

static void read_branch(Reader *reader, LLVMValueRef llvm, IrInst *inst) {
  read_successors(reader, llvm, inst);
  inst->operand_count = inst->op == IR_SWITCH ? inst->block_count : inst->block_count - 1;
  inst->operands = NEW_ARRAY(reader->arena, const IrValue *, inst->operand_count);
  for (uint32_t i = 0; i < inst->operand_count; i++) {
    LLVMValueRef operand = inst->op == IR_BR ? LLVMGetCondition(llvm)
                           : i               ? llvm_switch_case(llvm, i)
                                             : LLVMGetOperand(llvm, 0);
    inst->operands[i] = read_operand(reader, operand);
  }
}

// In a vector, all lanes name the same field.
static uint64_t field_number(const IrValue *index) {
  if (index->kind == IR_AGGREGATE) index = index->elements[0];
  return index->kind == IR_NUMBER ? index->words[0] : 0;
}

static void read_gep(Reader *reader, LLVMValueRef llvm, IrInst *inst) {
  read_operands(reader, llvm, 0, 1, inst);
  inst->step_count = (uint32_t)LLVMGetNumOperands(llvm) - 1;
  IrGepStep *steps = NEW_ARRAY(reader->arena, IrGepStep, inst->step_count);
  inst->steps = steps;
  const IrType *type = read_type(reader, LLVMGetGEPSourceElementType(llvm));
  for (uint32_t i = 0; i < inst->step_count; i++) {
    const IrValue *index = read_operand(reader, LLVMGetOperand(llvm, i + 1));
    if (reader->problem) return;
    if (i && type->kind == IR_STRUCT) {
      steps[i].scale = type->offsets[field_number(index)];
      type = type->fields[field_number(index)];
    } else {
      bool packed = i && type->kind == IR_VECTOR;
      if (i) type = type->element;
      steps[i] = (IrGepStep){index, packed ? type->size : type->stride};
    }
  }
}

static uint64_t first_scalar(LLVMValueRef llvm, const IrType *type) {
  const unsigned *indices = LLVMGetIndices(llvm);
  uint64_t first = 0;
  for (unsigned level = 0; level < LLVMGetNumIndices(llvm); level++) {
    if (type->kind == IR_STRUCT) {
      for (unsigned i = 0; i < indices[level]; i++) first += type->fields[i]->scalar_count;
      type = type->fields[indices[level]];
    } else {
      type = type->element;
      first += indices[level] * type->scalar_count;
    }
  }
  return first;
}

static void read_mask(Reader *reader, LLVMValueRef llvm, IrInst *inst) {
  if (!LLVMIsAInstruction(llvm)) {
    reader_reject(reader, "a constant shufflevector");
    return;
  }
  int32_t *mask = NEW_ARRAY(reader->arena, int32_t, inst->type->count);
  for (unsigned i = 0; i < inst->type->count; i++)
    mask[i] = LLVMGetMaskValue(llvm, inst->type->scalable ? 0 : i); // such a mask is a splat
  inst->mask = mask;
}

static void read_clauses(Reader *reader, LLVMValueRef llvm, IrInst *inst) {
  inst->clause_count = LLVMGetNumClauses(llvm);
  IrClause *clauses = NEW_ARRAY(reader->arena, IrClause, inst->clause_count);
  for (uint32_t i = 0; i < inst->clause_count; i++) {
    LLVMValueRef clause = LLVMGetClause(llvm, i);
    bool is_filter = LLVMGetTypeKind(LLVMTypeOf(clause)) == LLVMArrayTypeKind;
    uint32_t count = is_filter ? (uint32_t)read_value_type(reader, LLVMTypeOf(clause))->count : 1;
    clauses[i] = (IrClause){is_filter, count, NEW_ARRAY(reader->arena, const IrValue *, count)};
    for (uint32_t j = 0; j < count; j++)
      clauses[i].type_infos[j] =
          read_operand(reader, is_filter ? LLVMGetAggregateElement(clause, j) : clause);
  }
  inst->clauses = clauses;
}

static IrOrdering read_ordering(LLVMAtomicOrdering ordering) {
  switch (ordering) {
  case LLVMAtomicOrderingNotAtomic: return IR_NOT_ATOMIC;
  case LLVMAtomicOrderingUnordered: return IR_ATOMIC_UNORDERED;
  case LLVMAtomicOrderingMonotonic: return IR_MONOTONIC;
  case LLVMAtomicOrderingAcquire: return IR_ACQUIRE;
  case LLVMAtomicOrderingRelease: return IR_RELEASE;
  case LLVMAtomicOrderingAcquireRelease: return IR_ACQ_REL;
  default: return IR_SEQ_CST;
  }
}

static IrOpcode read_update(Reader *reader, LLVMAtomicRMWBinOp update) {
  switch (update) {
  case LLVMAtomicRMWBinOpXchg: return IR_XCHG;
  case LLVMAtomicRMWBinOpAdd: return IR_ADD;
  case LLVMAtomicRMWBinOpSub: return IR_SUB;
  case LLVMAtomicRMWBinOpAnd: return IR_AND;
  case LLVMAtomicRMWBinOpNand: return IR_NAND;
  case LLVMAtomicRMWBinOpOr: return IR_OR;
  case LLVMAtomicRMWBinOpXor: return IR_XOR;
  case LLVMAtomicRMWBinOpMax: return IR_SMAX;
  case LLVMAtomicRMWBinOpMin: return IR_SMIN;
  case LLVMAtomicRMWBinOpUMax: return IR_UMAX;
  case LLVMAtomicRMWBinOpUMin: return IR_UMIN;
  case LLVMAtomicRMWBinOpFAdd: return IR_FADD;
  case LLVMAtomicRMWBinOpFSub: return IR_FSUB;
  default:
    reader_reject(reader, "atomicrmw with a wrapping, saturating or float min/max operation");
    return IR_XCHG;
  }
}

static void read_access(Reader *reader, LLVMValueRef llvm, IrInst *inst) {
  if (inst->op != IR_FENCE) inst->align = llvm_instruction_alignment(llvm);
  if (inst->op == IR_CMPXCHG) {
    inst->ordering = read_ordering(LLVMGetCmpXchgSuccessOrdering(llvm));
    inst->failure_ordering = read_ordering(LLVMGetCmpXchgFailureOrdering(llvm));
  } else {
    inst->ordering = read_ordering(LLVMGetOrdering(llvm));
  }
  if (inst->op == IR_ATOMICRMW) inst->predicate = read_update(reader, LLVMGetAtomicRMWBinOp(llvm));
  if (inst->ordering != IR_NOT_ATOMIC && llvm_has_target_syncscope(llvm))
    reader_reject(reader, "a target's own syncscope");
}

// For instructions whose operands are all of LLVM's.
static void read_details(Reader *reader, LLVMValueRef llvm, IrInst *inst) {
  switch (inst->op) {
  case IR_PHI: read_successors(reader, llvm, inst); break;
  case IR_ICMP: inst->predicate = (uint32_t)(LLVMGetICmpPredicate(llvm) - LLVMIntEQ); break;
  case IR_FCMP: inst->predicate = LLVMGetFCmpPredicate(llvm); break;
  case IR_EXTRACTVALUE:
  case IR_INSERTVALUE: inst->first_scalar = first_scalar(llvm, inst->operands[0]->type); break;
  case IR_SHUFFLEVECTOR: read_mask(reader, llvm, inst); break;
  case IR_ALLOCA:
    inst->allocated = read_type(reader, LLVMGetAllocatedType(llvm));
    inst->align = llvm_instruction_alignment(llvm);
    break;
  case IR_LOAD:
  case IR_STORE:
  case IR_ATOMICRMW:
  case IR_CMPXCHG:
  case IR_FENCE: read_access(reader, llvm, inst); break;
  default: break;
  }
}

void read_operation(Reader *reader, LLVMValueRef llvm, LLVMOpcode opcode, IrInst *inst) {
  if (read_funclet_operation(reader, llvm, opcode, inst)) return;
  if (opcode == LLVMIndirectBr) {
    read_indirect_branch(reader, llvm, inst);
    return;
  }
  inst->op = read_opcode(reader, opcode);
  if (reader->problem) return;
  if (inst->op == IR_INVOKE) read_successors(reader, llvm, inst);
  switch (inst->op) {
  case IR_BR:
  case IR_SWITCH: read_branch(reader, llvm, inst); break;
  case IR_CALL:
  case IR_INVOKE: read_call(reader, llvm, inst); break;
  case IR_GEP: read_gep(reader, llvm, inst); break;
  case IR_LANDINGPAD: read_clauses(reader, llvm, inst); break;
  default:
    read_operands(reader, llvm, 0, (uint32_t)LLVMGetNumOperands(llvm), inst);
    if (!reader->problem) read_details(reader, llvm, inst);
  }
}
