#include "encoder/refine/carried_pointers.h"

#include "encoder/refine/refinement.h"
#include "encoder/semantics/attributes.h"

void note_carried_pointer(Executor *ex, Value pointer, uint64_t parameters) {
  map_put(ex->arena, &ex->enc->refinement->parameters_behind, pointer_of(ex->t, pointer).block->id,
          parameters);
}

static uint64_t hidden_behind(Encoding *enc, Term leaf) {
  return map_get(&enc->refinement->parameters_behind, leaf->id);
}

void add_carried_parameters(Executor *ex, Value pointer, uint64_t parameters) {
  const Leaves *leaves = term_leaves(ex->t, pointer_of(ex->t, pointer).block);
  for (uint32_t i = 0; i < leaves->count; i++) {
    Term leaf = leaves->items[i];
    map_put(ex->arena, &ex->enc->refinement->parameters_behind, leaf->id,
            hidden_behind(ex->enc, leaf) | (parameters & ~parameters_behind(ex, leaf)));
  }
}

uint64_t parameters_behind(Executor *ex, Term block) {
  uint64_t bits = 0;
  const Leaves *leaves = term_leaves(ex->t, block);
  for (uint32_t i = 0; i < leaves->count; i++) bits |= hidden_behind(ex->enc, leaves->items[i]);
  for (uint32_t i = 0; i < ex->function->param_count; i++)
    if (!is_false(is_based_on(ex, block, i))) bits |= parameter_bit(i);
  return bits;
}

Term may_hide_parameter(Executor *ex, Term block, uint32_t param) {
  Term hides = term_bool(ex->t, false);
  if (!is_piecewise(ex->enc) || ex->function->params[param].type->kind != IR_PTR) return hides;
  const Leaves *leaves = term_leaves(ex->t, block);
  for (uint32_t i = 0; i < leaves->count; i++)
    if (hidden_behind(ex->enc, leaves->items[i]) & parameter_bit(param))
      hides = term_or(ex->t, hides, term_takes_leaf(ex->t, block, leaves->items[i]));
  return hides;
}
