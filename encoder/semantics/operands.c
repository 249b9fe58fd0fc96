#include "encoder/semantics/operands.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/bounds.h"
#include "encoder/memory/initializers.h"
#include "encoder/memory/outside.h"
#include "encoder/semantics/instructions.h"
#include "encoder/state/effects.h"
#include "ir/uses.h"

#include <assert.h>
#include <string.h>

typedef struct KnownPointer {
  Term paths;
  Value constant;
  const struct KnownPointer *other; // for the same address, on other paths
} KnownPointer;

typedef struct KnownValues {
  MAP(const Value *) constants;       // by IrValue
  MAP(const KnownPointer *) pointers; // by the id of an address that was found equal to a constant's
} KnownValues;

static KnownValues *known_values(Executor *ex) {
  return ON_DEMAND(ex->arena, ex->known_values);
}

Value *new_values(Executor *ex, const IrType *type) {
  return NEW_ARRAY(ex->arena, Value, type->scalar_count);
}

const Value *one_value(Executor *ex, Value value) {
  return arena_copy(ex->arena, &value, sizeof value);
}

Value lane_of(const IrType *type, const Value *values, uint32_t index) {
  return values[type->kind == IR_VECTOR ? index : 0];
}

static Value address_of(Executor *ex, const IrGlobal *global) {
  const Block *block = ex->effects->global(ex, global);
  Value pointer = pointer_value(ex->t, (Pointer){block->start, block->self, id_number(ex->enc, FIRST_GROUP)},
                                term_bool(ex->t, false));
  if (global->linkage != IR_EXTERN_WEAK) return pointer;
  return value_ite(ex->t, variable(ex->enc, 1, arena_printf(ex->arena, "absent%u", block->id)),
                   zero_value(ex->t, ex->enc->pointer_bits), pointer);
}

static Value constant_scalar(Executor *ex, const IrValue *value, uint32_t index) {
  Terms *t = ex->t;
  const IrType *type = value->type->scalars[index].type;
  switch (value->kind) {
  case IR_NUMBER: return integer_value(t, term_words(t, type->bits, value->words), term_bool(t, false));
  case IR_BYTES: return integer_value(t, term_number(t, 8, value->bytes[index]), term_bool(t, false));
  case IR_UNDEF: return undef_value(t, type->bits);
  case IR_POISON: return poison_value(t, type->bits);
  case IR_ADDRESS: return address_of(ex, value->global);
  default:
    return type->kind == IR_PTR ? zero_value(t, type->bits)
                                : integer_value(t, term_number(t, type->bits, 0), term_bool(t, false));
  }
}

static const Value *build_constant(Executor *ex, const IrValue *value) {
  if (value->kind == IR_EXPRESSION) return compute_expression(ex, value->inst);
  Value *values = new_values(ex, value->type), *next = values;
  for (uint64_t i = 0; value->kind == IR_AGGREGATE && i < value->type->count; i++) {
    uint64_t count = value->elements[i]->type->scalar_count;
    memcpy(next, symbolic_constant(ex, value->elements[i]), count * sizeof(Value));
    next += count;
  }
  for (uint32_t i = 0; value->kind != IR_AGGREGATE && i < value->type->scalar_count; i++)
    values[i] = constant_scalar(ex, value, i);
  return values;
}

const Value *symbolic_constant(Executor *ex, const IrValue *value) {
  const Value *values = MAP_GET(&known_values(ex)->constants, (uintptr_t)value);
  if (values) return values;
  values = build_constant(ex, value);
  MAP_PUT(ex->arena, &known_values(ex)->constants, (uintptr_t)value, values);
  return values;
}

static Value as_known(Executor *ex, Value pointer) {
  const KnownPointer *known = MAP_GET(&known_values(ex)->pointers, bits_of(pointer)->id);
  for (; known; known = known->other)
    if (is_false(term_and_not(ex->t, ex->state.guard, known->paths)))
      return with_poison(ex->t, known->constant, is_poison(ex->t, pointer));
  return pointer;
}

const Value *operand(Executor *ex, const IrValue *value) {
  if (value->kind != IR_REGISTER) return symbolic_constant(ex, value);
  const Value *values = ex->frame->registers[value->index];
  assert((values || !value->type->scalar_count) && "a register is set before it is used");
  Value *simplified = NULL;
  for (uint32_t i = 0; i < value->type->scalar_count; i++) {
    Value here = value_restrict(ex->t, values[i], ex->state.guard);
    if (value->type->kind == IR_PTR && known_values(ex)->pointers.untyped.count) here = as_known(ex, here);
    if (value_identical(here, values[i])) continue;
    if (!simplified) simplified = arena_copy(ex->arena, values, value->type->scalar_count * sizeof(Value));
    simplified[i] = here;
  }
  return simplified ? simplified : values;
}

static bool is_inside_constant(Executor *ex, Value pointer) {
  int64_t offset = 0;
  const Block *block = block_at(ex->enc, bits_of(pointer), &offset);
  return block && block->constant && offset >= 0 && (uint64_t)offset < block->least_size &&
         pointer_of(ex->t, pointer).block == block->self;
}

static void learn_pointer(Executor *ex, Value unknown, Value constant) {
  Term address = bits_of(unknown);
  const Value *outside = pointer_with(ex->enc, address);
  if (!outside || pointer_of(ex->t, *outside).block != pointer_of(ex->t, unknown).block) return;
  KnownPointer known = {ex->state.guard, constant, MAP_GET(&known_values(ex)->pointers, address->id)};
  MAP_PUT(ex->arena, &known_values(ex)->pointers, address->id, arena_copy(ex->arena, &known, sizeof known));
}

static Value member_pointer(Executor *ex, const IrTypeMember *member) {
  Value pointer = address_of(ex, member->table);
  pointer.plane[PLANE_BITS] = term_add_offset(ex->t, bits_of(pointer), (int64_t)member->offset);
  return pointer;
}

// LangRef: for a pointer that is no member, the load may succeed with the slot of any that is. The source
// picks the last that is not pure virtual.
const Value *checked_load_in_whole_program(Executor *ex, const IrFunction *load, const Value *unknown) {
  Terms *t = ex->t;
  Encoding *enc = ex->enc;
  Value vtable = *operand(ex, ex->inst->operands[0]), offset = *operand(ex, ex->inst->operands[1]);
  if (strstr(load->global->name, ".relative") || ex->inst->operands[1]->kind != IR_NUMBER) return unknown;
  enc->proof->has_type_tests = true;
  if (!enc->options->is_whole_program) return unknown;
  Value *result = arena_copy(ex->arena, unknown, 2 * sizeof(Value)), pick = unknown[0];
  Term is_member = term_bool(t, false);
  for (uint32_t i = 0; i < load->member_count; i++) {
    Value member = member_pointer(ex, &load->members[i]), slot;
    int64_t at = (int64_t)load->members[i].offset + signed_value(bits_of(offset));
    if (!initializer_bytes(enc, ex->effects->global(ex, load->members[i].table), at, enc->pointer_bits / 8,
                           &slot))
      return unknown;
    slot = value_in_register(t, as_pointer(ex, in_byte_order(enc, slot)), enc->pointer_bits);
    const Block *callee = block_at(enc, bits_of(slot), &at);
    const IrGlobal *global = callee ? ex->effects->global_behind(callee) : NULL;
    if (!i || !global || !global->function || !ir_is_pure_virtual(global->function)) pick = slot;
    Term is_this = addresses_equal(ex, bits_of(vtable), bits_of(member));
    is_member = term_or(t, is_member, is_this);
    result[0] = value_ite(t, is_this, slot, result[0]);
  }
  Term succeeds = ex->effects->covers_all_choices ? is_member : term_bool(t, true);
  result[0] = value_ite(t, is_member, result[0], ex->effects->covers_all_choices ? unknown[0] : pick);
  result[1] = value_ite(t, succeeds, integer_value(t, term_bool(t, true), term_bool(t, false)), unknown[1]);
  for (uint32_t i = 0; i < 2; i++) result[i] = with_poison(t, result[i], is_poison(t, vtable));
  return result;
}

void learn_from_type_test(Executor *ex, const IrValue *condition) {
  Terms *t = ex->t;
  const IrFunction *test =
      condition->kind == IR_REGISTER && condition->inst ? ir_direct_callee(condition->inst) : NULL;
  if (!test || !test->member_count) return;
  ex->enc->proof->has_type_tests = true;
  if (!ex->enc->options->is_whole_program) return;
  Value unknown = *operand(ex, condition->inst->operands[0]), chosen = unknown;
  Term is_member = term_bool(t, false);
  bool all_constant = true;
  for (uint32_t i = 0; i < test->member_count; i++) {
    Value member = member_pointer(ex, &test->members[i]);
    Term is_this = addresses_equal(ex, bits_of(unknown), bits_of(member));
    is_member = term_or(t, is_member, is_this);
    chosen = i ? value_ite(t, is_this, member, chosen) : member;
    all_constant &= is_inside_constant(ex, member);
  }
  require(ex, is_member, "the target's type test holds for one of its module's vtables");
  if (all_constant && !is_false(ex->state.guard)) learn_pointer(ex, unknown, chosen);
}

void learn_from_condition(Executor *ex, const IrValue *condition, bool value) {
  const IrInst *test = condition->kind == IR_REGISTER ? condition->inst : NULL;
  if (!test || test->op != IR_ICMP || test->predicate != (value ? IR_EQ : IR_NE) ||
      test->operands[0]->type->kind != IR_PTR)
    return;
  if (is_false(ex->state.guard) || test->block != ex->inst->block) return;
  for (uint32_t side = 0; side < 2; side++) {
    Value unknown = *operand(ex, test->operands[side]), constant = *operand(ex, test->operands[!side]);
    if (is_inside_constant(ex, constant)) learn_pointer(ex, unknown, constant);
  }
}
