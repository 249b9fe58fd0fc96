// An intrinsic that we model becomes an instruction, one that is no more than an unknown library function
// stays a call, and any other is unsupported.
#include "ir/builder.h"
#include "ir/load/reader/reader.h"

#include <string.h>

static const char *const CALLS_WITH_EFFECTS[] = {
    "llvm.trap",           "llvm.debugtrap", "llvm.ubsantrap",       "llvm.va_start",   "llvm.va_end",
    "llvm.va_copy",        "llvm.prefetch",  "llvm.donothing",       "llvm.sideeffect", "llvm.invariant.end",
    "llvm.x86.sse2.pause", "llvm.x86.rdtsc", "llvm.readcyclecounter"};

static bool is_named(const char *name, const char *base) {
  size_t length = strlen(base);
  return strncmp(name, base, length) == 0 && (name[length] == '\0' || name[length] == '.');
}

static bool has_pointer(const IrType *type) {
  for (uint64_t i = 0; i < type->scalar_count; i++)
    if (type->scalars[i].type->kind == IR_PTR) return true;
  return false;
}

// A function from numbers to numbers that is defined everywhere, such as llvm.sqrt or a vector instruction.
static bool only_computes(const IrFunction *intrinsic) {
  const char *name = intrinsic->global->name;
  uint32_t needed = IR_NOUNWIND | IR_WILLRETURN;
  if (!is_named(name, "llvm.x86") && !is_named(name, "llvm.aarch64")) needed |= IR_SPECULATABLE;
  for (uint32_t i = 0; i < intrinsic->param_count; i++)
    if (has_pointer(intrinsic->params[i].type)) return false;
  return !intrinsic->global->unsupported && (intrinsic->attributes->flags & needed) == needed &&
         intrinsic->attributes->forbidden == (IR_READS | IR_WRITES) && !has_pointer(intrinsic->return_type);
}

static bool stays_a_call(const IrFunction *intrinsic) {
  for (size_t i = 0; i < COUNT_OF(CALLS_WITH_EFFECTS); i++)
    if (is_named(intrinsic->global->name, CALLS_WITH_EFFECTS[i])) return true;
  return only_computes(intrinsic);
}

// Whether the name is `base` with nothing but type suffixes, or one of the variants that mean the same.
static bool is_intrinsic(Reader *reader, const IrFunction *callee, unsigned id, const char *base) {
  const char *name = callee->global->name;
  if (!is_named(name, base)) return false;
  const char *variants[] = {base, arena_printf(reader->scratch, "%s.inline", base),
                            arena_printf(reader->scratch, "%s.with.probability", base)};
  for (size_t i = 0; i < COUNT_OF(variants); i++)
    if (LLVMLookupIntrinsicID(variants[i], strlen(variants[i])) == id) return true;
  return false;
}

// IR_OPCODE_COUNT if it is no reduction of integers.
static IrOpcode reduction_step(const char *name) {
  static const IrOpcode steps[] = {IR_ADD, IR_MUL, IR_AND, IR_OR, IR_XOR, IR_SMIN, IR_SMAX, IR_UMIN, IR_UMAX};
  static const char prefix[] = "llvm.vector.reduce.";
  for (size_t i = 0; i < COUNT_OF(steps) && starts_with(name, prefix); i++) {
    const char *step = ir_opcode_name(steps[i]);
    if (is_named(name + strlen(prefix), step + (starts_with(step, "llvm.") ? strlen("llvm.") : 0)))
      return steps[i];
  }
  return IR_OPCODE_COUNT;
}

// The LLVM that we link may not know these, and then has not checked their signatures.
static IrOpcode newer_intrinsic(const IrFunction *callee) {
  const IrType *type = callee->return_type;
  bool fits = callee->param_count == 2 && !callee->variadic && callee->params[0].type == type &&
              callee->params[1].type == type &&
              (type->kind == IR_VECTOR ? type->element : type)->kind == IR_INT;
  for (IrOpcode op = IR_SMULH; fits && op <= IR_UMULH; op++)
    if (is_named(callee->global->name, ir_opcode_name(op))) return op;
  return IR_OPCODE_COUNT;
}

// IR_OPCODE_COUNT if it is unsupported.
static IrOpcode classify_intrinsic(Reader *reader, const IrFunction *callee, unsigned id) {
  if (!id) return newer_intrinsic(callee);
  if (reduction_step(callee->global->name) != IR_OPCODE_COUNT) return IR_REDUCE;
  IrOpcode op = IR_LAUNDER;
  while (op < IR_OPCODE_COUNT && !is_intrinsic(reader, callee, id, ir_opcode_name(op))) op++;
  return op == IR_OPCODE_COUNT && stays_a_call(callee) ? IR_CALL : op;
}

static IrOpcode intrinsic_opcode(Reader *reader, LLVMValueRef llvm, const IrFunction *callee) {
  uint64_t known = map_get(&reader->intrinsics, (uintptr_t)callee);
  if (known) return (IrOpcode)(known - 1);
  IrOpcode op = classify_intrinsic(reader, callee, LLVMGetIntrinsicID(llvm));
  map_put(reader->scratch, &reader->intrinsics, (uintptr_t)callee, (uint64_t)op + 1);
  return op;
}

// Keeps the arguments that ir/opcodes.h promises.
static void read_intrinsic_arguments(Reader *reader, LLVMValueRef llvm, IrAttributes *attributes,
                                     IrInst *inst) {
  uint32_t first = 0, count = attributes->param_count;
  switch (inst->op) {
  case IR_LIFETIME_START:
  case IR_LIFETIME_END: first = count - 1, count = 1; break;
  case IR_EXPECT: count = 2; break;
  case IR_MEMCPY:
  case IR_MEMMOVE:
  case IR_MEMSET:
    count = 3;
    if (!LLVMIsNull(LLVMGetOperand(llvm, count))) inst->flags |= IR_VOLATILE;
    break;
  case IR_SCOPE_DECL:
    count = 0;
    inst->alias_scopes = read_scopes(reader, LLVMGetOperand(llvm, 0));
    break;
  default: break;
  }
  read_operands(reader, llvm, first, count, inst);
  attributes->params += first;
  attributes->param_count = count;
}

static bool accesses_through(const IrInst *inst, uint32_t operand, uint32_t ruled_out) {
  bool is_bulk = inst->op >= IR_MEMCPY && inst->op <= IR_MEMSET;
  if (ir_is_masked_access(inst)) return ruled_out & (inst->result ? IR_NO_READ : IR_NO_WRITE);
  if (ruled_out & IR_NO_WRITE && is_bulk && operand == 0) return true;
  return ruled_out & IR_NO_READ && (inst->op == IR_LOAD_RELATIVE || (is_bulk && operand == 1));
}

// An instruction does what it does, so nothing would check a call site's promise that it does less.
static bool promises_too_much(const IrInst *inst, const IrAttributes *declared) {
  const IrAttributes *site = inst->attributes;
  uint32_t unchecked = IR_NORETURN | IR_SPECULATABLE | (inst->flags & IR_VOLATILE ? IR_NOSYNC : 0);
  if ((site->flags & ~declared->flags & unchecked) || (site->forbidden & ~declared->forbidden) ||
      (site->result.flags & IR_NOALIAS) || site->calling_convention != declared->calling_convention)
    return true;
  for (uint32_t i = 0; i < site->param_count; i++) {
    const IrValueAttributes *param = &site->params[i];
    uint32_t flags = param->flags & ~declared->params[i].flags;
    if ((flags & (IR_RETURNED | IR_NOALIAS | IR_BYVAL | IR_DEAD_ON_RETURN | IR_DEAD_BYTES)) ||
        param->initializes_count ||
        (param->uncaptured_by_return && inst->op != IR_INVARIANT_START && has_pointer(inst->type)) ||
        accesses_through(inst, i, flags))
      return true;
  }
  return false;
}

// Before LLVM 22 the alignment was an argument. Other attributes of the pointers would bind idle lanes too.
static void check_masked_access(Reader *reader, IrInst *inst) {
  const IrType *vector = inst->result ? inst->type : inst->operands[0]->type;
  if (inst->operand_count != 3 || vector->element->bits % 8) {
    reader_reject(reader, "this form of %s", ir_opcode_name(inst->op));
    return;
  }
  IrValueAttributes *pointer = (IrValueAttributes *)&inst->attributes->params[inst->result ? 0 : 1];
  inst->align = pointer->align ? pointer->align : 1;
  pointer->align = 0;
}

bool read_intrinsic(Reader *reader, LLVMValueRef llvm, const IrFunction *callee, IrAttributes *attributes,
                    IrInst *inst) {
  const char *name = callee->global->name;
  if (is_named(name, "llvm.type.test") || is_named(name, "llvm.public.type.test") ||
      is_named(name, "llvm.type.checked.load")) {
    attributes->param_count--; // the type
    read_type_test(reader, llvm, callee, inst);
    return true;
  }
  if (is_named(name, "llvm.experimental.guard") && inst->op == IR_CALL) {
    read_guard(reader, llvm, inst);
    return true;
  }
  if (is_named(name, "llvm.vscale") && inst->op == IR_CALL && inst->type->bits > 2 &&
      inst->type->bits <= 64) {
    inst->op = IR_BITCAST;
    set_operands(reader, inst, 1, &(const IrValue *){ir_number(reader->arena, inst->type, IR_VSCALE)});
    reader->uses_vscale = true;
    return true;
  }
  IrOpcode op = intrinsic_opcode(reader, LLVMGetCalledValue(llvm), callee);
  if (op == IR_CALL) return false;
  if (op == IR_OPCODE_COUNT || inst->op == IR_INVOKE) {
    reader_reject(reader, "intrinsic %s", name);
    return true;
  }
  // A release without strip reads it as launder.
  inst->op = op == IR_STRIP && reader->module->llvm_version >= FIRST_LLVM_WITHOUT_STRIP ? IR_LAUNDER : op;
  if (op == IR_REDUCE) inst->predicate = reduction_step(name);
  read_intrinsic_arguments(reader, llvm, attributes, inst);
  if (ir_is_masked_access(inst)) check_masked_access(reader, inst);
  if (promises_too_much(inst, callee->attributes))
    reader_reject(reader, "a call of %s with attributes that its meaning does not imply", name);
  return true;
}
