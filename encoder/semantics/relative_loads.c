#include "encoder/semantics/relative_loads.h"

#include "encoder/memory/aliasing.h"
#include "encoder/memory/blocks.h"
#include "encoder/memory/bounds.h"
#include "encoder/memory/history.h"
#include "encoder/memory/outside.h"
#include "encoder/memory/pins.h"
#include "encoder/semantics/accesses.h"
#include "encoder/semantics/attributes.h"
#include "encoder/semantics/integers.h"
#include "encoder/semantics/operands.h"
#include "encoder/state/effects.h"

enum { ENTRY_BYTES = 4 };

// The scalar of an initializer that starts at `offset`, or null.
static const IrValue *scalar_at(const IrValue *constant, uint64_t offset) {
  while (constant->kind == IR_AGGREGATE && constant->type->kind != IR_VECTOR &&
         offset < constant->type->size) {
    const IrType *type = constant->type;
    uint64_t index = type->fields ? type->count - 1 : offset / type->element->stride;
    while (type->fields && type->offsets[index] > offset) index--;
    offset -= type->fields ? type->offsets[index] : index * type->element->stride;
    constant = constant->elements[index];
  }
  return offset ? NULL : constant;
}

static const IrValue *operand_of(const IrValue *expression, IrOpcode op, uint32_t index) {
  bool matches = expression && expression->kind == IR_EXPRESSION && expression->inst->op == op;
  return matches ? expression->inst->operands[index] : NULL;
}

// LangRef: an entry of the form trunc(x - base) yields x. Returns null for any other.
static const Value *named_target(Executor *ex, Term base, Term address) {
  int64_t offset = 0;
  const Block *table = block_at(ex->enc, address, &offset);
  const IrGlobal *global = table && table->initializer.global ? ex->effects->global_behind(table) : NULL;
  if (!global || !global->initializer || global->linkage == IR_INTERPOSABLE) return NULL;
  const IrValue *entry = scalar_at(global->initializer, (uint64_t)offset);
  if (!entry || entry->type->size != ENTRY_BYTES) return NULL;
  const IrValue *distance = operand_of(entry, IR_TRUNC, 0) ? operand_of(entry, IR_TRUNC, 0) : entry;
  const IrValue *to = operand_of(operand_of(distance, IR_SUB, 0), IR_PTRTOINT, 0),
                *from = operand_of(operand_of(distance, IR_SUB, 1), IR_PTRTOINT, 0);
  return to && from && bits_of(*symbolic_constant(ex, from)) == base ? symbolic_constant(ex, to) : NULL;
}

static Value computed_target(Executor *ex, Value base, Pointer at, Term alive) {
  Terms *t = ex->t;
  Term size = size_number(ex->enc, ENTRY_BYTES);
  Load load = {at.block, at.address, ENTRY_BYTES, 1,
               .access = record_access(ex, at, size, false, ex->inst->tbaa)};
  Value entry = value_restrict(t, load_from_history(ex->enc, ex->state.memory, load), ex->state.guard);
  if (ex->inst->flags & IR_INVARIANT_LOAD) entry = load_invariant(ex, at, entry, alive);
  entry = in_byte_order(ex->enc, entry);
  Term address = term_add(t, bits_of(base), term_sext(t, bits_of(entry), ex->enc->pointer_bits));
  return as_pointer(ex, computed_value(ex, address, term_not(t, alive), false, 1, &entry));
}

const Value *execute_load_relative(Executor *ex) {
  Terms *t = ex->t;
  Value base = *operand(ex, ex->inst->operands[0]), offset = *operand(ex, ex->inst->operands[1]), slot = base;
  require_defined(ex, offset, "the target accesses memory only through defined pointers");
  require_tail_call_access(ex, base);
  slot.plane[PLANE_BITS] = term_add(t, bits_of(base), term_sext(t, bits_of(offset), ex->enc->pointer_bits));
  Term alive = require_access(ex, slot, size_number(ex->enc, ENTRY_BYTES), 1, false);
  if (is_false(ex->state.guard)) return NULL;
  const Value *named = named_target(ex, bits_of(base), bits_of(slot));
  return named ? named : one_value(ex, computed_target(ex, base, pointer_of(t, slot), alive));
}
