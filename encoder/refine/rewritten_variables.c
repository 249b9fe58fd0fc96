#include "encoder/refine/rewritten_variables.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/bounds.h"
#include "encoder/memory/history.h"
#include "encoder/memory/outside.h"
#include "encoder/refine/globals.h"
#include "encoder/refine/refinement.h"
#include "encoder/semantics/operands.h"
#include "encoder/state/effects.h"
#include "ir/match/fields.h"

static _Noreturn void cannot_follow(Executor *ex, const IrGlobal *variable) {
  give_up(ex->enc, PROOF_FAILED, "the global @%s was rewritten, which takes the whole module to check",
          variable->name);
}

static const Value *one_of_two(Executor *ex, const IrField *field, Term is_stored) {
  return one_value(ex, value_ite(ex->t, is_stored, *symbolic_constant(ex, field->stored),
                                 *symbolic_constant(ex, field->initial)));
}

// A field that keeps no state, or that only the source has.
static const Value *load_unshared(Executor *ex, const IrField *field) {
  if (!field->is_read) {
    const IrInst *store = ex->inst;
    while (store->op != IR_STORE) store--;
    return operand(ex, store->operands[0]);
  }
  if (!field->stored) return symbolic_constant(ex, field->initial);
  return one_of_two(ex, field,
                    variable(ex->enc, 1, arena_printf(ex->arena, "stored%zu", ex->accesses.count)));
}

static Load shared_place(Executor *ex, const FieldMatch *match) {
  const Block *block = global_block(source_of(ex->enc), match->variable);
  return (Load){block->self, term_add_offset(ex->t, block->start, (int64_t)match->source->offset),
                match->is_flag ? 1 : (uint32_t)match->source->size, .align = 1};
}

static const Value *load_shared(Executor *ex, const IrField *field, const FieldMatch *match) {
  Terms *t = ex->t;
  Value bytes = value_restrict(t, load_from_history(ex->enc, ex->state.memory, shared_place(ex, match)),
                               ex->state.guard);
  if (match->is_flag) return one_of_two(ex, field, term_extract(t, bits_of(bytes), 0, 1));
  bytes = in_byte_order(ex->enc, bytes);
  if (ex->inst->type->kind == IR_PTR) bytes = as_pointer(ex, bytes);
  return one_value(ex, value_in_register(t, bytes, ex->inst->type->bits));
}

static void store_shared(Executor *ex, const IrField *field, const FieldMatch *match) {
  Terms *t = ex->t;
  const IrValue *stored = ex->inst->operands[0];
  Value value = match->is_flag
                    ? integer_value(t, term_number(t, 8, stored == field->stored), term_bool(t, false))
                    : *operand(ex, stored);
  Load place = shared_place(ex, match);
  memory_append(ex, (MemoryNode){.kind = MEMORY_STORE,
                                 .block = place.block,
                                 .address = place.address,
                                 .size = size_number(ex->enc, place.count),
                                 .align = 1,
                                 .bytes = in_byte_order(
                                     ex->enc, value_in_memory(t, value, stored->type->kind != IR_PTR))});
}

bool access_field(Executor *ex, Pointer at, const Value **loaded) {
  const Block *block = known_block(ex->enc, at.block);
  const IrGlobal *variable = block ? block->globals[side_of(ex)] : NULL;
  if (!variable || !variable->fields || !goes_by_fields(ex, variable)) return false;
  int64_t offset = 0;
  const IrField *field =
      block_at(ex->enc, at.address, &offset) == block ? ir_field_at(variable, (uint64_t)offset) : NULL;
  // Another region may know the address only as a parameter.
  if (!field || ex->enc->options->surroundings || (ex->inst->flags & (IR_TAGGED | IR_INVARIANT_LOAD)))
    cannot_follow(ex, variable);
  FieldMatch match = match_field(source_of(ex->enc)->function->module, target_of(ex->enc)->function->module,
                                 variable, field);
  if (!match.source && ir_field_keeps_state(field) && (field->varies || side_of(ex) == SIDE_TARGET))
    cannot_follow(ex, variable);
  if (ex->inst->op == IR_LOAD) {
    *loaded = match.source ? load_shared(ex, field, &match) : load_unshared(ex, field);
    return true;
  }
  REPORT(ex, capture, *operand(ex, ex->inst->operands[0]), IR_CAPTURE_ALL);
  if (match.source) store_shared(ex, field, &match);
  return true;
}
