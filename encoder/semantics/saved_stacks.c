#include "encoder/semantics/saved_stacks.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/history.h"
#include "encoder/semantics/operands.h"
#include "encoder/state/effects.h"

static Term saved_state(Executor *ex, uint32_t allocas) {
  const TermSymbol *symbol = symbol_named(ex->enc, ex->enc->pointer_bits, ROLE_PLAIN, allocas,
                                          "%s.stack%u.%u", ex->effects->name, ex->frame->serial, allocas);
  return term_apply(ex->t, symbol, 0, NULL);
}

const Value *execute_stack_save(Executor *ex) {
  Value state = zero_value(ex->t, ex->enc->pointer_bits);
  state.plane[PLANE_BITS] = saved_state(ex, (uint32_t)ex->frame->stack.count);
  return one_value(ex, state);
}

void execute_stack_restore(Executor *ex) {
  Value saved = *operand(ex, ex->inst->operands[0]);
  require_defined(ex, saved, "the target restores a defined stack");
  const Leaves *states = term_leaves(ex->t, bits_of(saved));
  for (uint32_t i = 0; i < states->count && !is_false(ex->state.guard); i++) {
    Term state = states->items[i];
    if (state->kind != TERM_APPLY || state != saved_state(ex, state->symbol->index))
      give_up(ex->enc, PROOF_UNSUPPORTED,
              "llvm.stackrestore of a value that may not be this call's llvm.stacksave");
    for (size_t j = state->symbol->index; j < ex->frame->stack.count; j++)
      memory_append(ex, (MemoryNode){.kind = MEMORY_END,
                                     .when = term_takes_leaf(ex->t, bits_of(saved), state),
                                     .block = ex->frame->stack.items[j]->self,
                                     .address = size_number(ex->enc, 0)});
  }
}
