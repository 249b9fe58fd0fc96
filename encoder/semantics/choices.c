#include "encoder/semantics/choices.h"

#include "encoder/semantics/operands.h"
#include "encoder/state/effects.h"

#include <inttypes.h>

// How often the run has asked for each choice.
typedef struct ChoiceCounts {
  Map by_key;
} ChoiceCounts;

uint64_t count_repeat(Executor *ex, const char *what, Term subject) {
  Map *counts = &ON_DEMAND(ex->arena, ex->choices)->by_key;
  uint64_t key = hash_mix(hash_string(what), subject->id), before = map_get(counts, key);
  map_put(ex->arena, counts, key, before + 1);
  return before;
}

Term shared_choice(Executor *ex, const char *what, Term subject, uint32_t width) {
  return variable(
      ex->enc, width,
      arena_printf(ex->arena, "%s%u.%" PRIu64, what, subject->id, count_repeat(ex, what, subject)));
}

static Value freeze_lane(Executor *ex, const IrType *type, Value value) {
  Terms *t = ex->t;
  Term poison = is_poison(t, value), open = term_or(t, poison, has_undef(t, value));
  if (is_false(open)) return value;
  Term chosen = ex->effects->frozen_bits(ex, value),
       free = term_ite(t, poison, term_ones(t, type->bits), value.plane[PLANE_UNDEF]);
  Term bits = chosen == bits_of(value)
                  ? chosen
                  : term_or(t, term_and(t, chosen, free), term_and(t, bits_of(value), term_not(t, free)));
  Value frozen = integer_value(t, bits, term_bool(t, false));
  // A frozen poison pointer has no provenance.
  if (type->kind == IR_PTR) frozen.plane[PLANE_BLOCK] = zero_value(t, type->bits).plane[PLANE_BLOCK];
  return value_ite(t, open, frozen, value);
}

const Value *freeze(Executor *ex) {
  const Value *values = operand(ex, ex->inst->operands[0]);
  Value *result = new_values(ex, ex->inst->type);
  for (uint32_t i = 0; i < ex->inst->type->scalar_count; i++)
    result[i] = freeze_lane(ex, ex->inst->type->scalars[i].type, values[i]);
  record_execution(ex)->result = result;
  return result;
}

const Value *compiler_query(Executor *ex) {
  Term answer = ex->effects->compiler_query(ex, bits_of(*operand(ex, ex->inst->operands[0])));
  return record_execution(ex)->result = one_value(ex, integer_value(ex->t, answer, term_bool(ex->t, false)));
}
