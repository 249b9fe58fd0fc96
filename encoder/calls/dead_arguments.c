#include "encoder/calls/dead_arguments.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/history.h"

static bool is_passed_twice(Executor *ex, const CallTarget *call, uint32_t index, const Block *local) {
  for (uint32_t i = 0; i < ex->inst->operand_count; i++)
    for (uint32_t j = 0; i != index && j < ex->inst->operands[i]->type->scalar_count; j++)
      if (ex->inst->operands[i]->type->scalars[j].type->kind == IR_PTR &&
          !is_false(same_block(ex->enc, pointer_of(ex->t, call->arguments[i][j]).block, local->self)))
        return true;
  return false;
}

DeadArguments find_dead_arguments(Executor *ex, const CallTarget *call) {
  DeadArguments found = {0};
  for (uint32_t i = 0; i < ex->inst->operand_count; i++) {
    if ((call->summary->params[i].flags & (IR_DEAD_ON_RETURN | IR_BYVAL)) != IR_DEAD_ON_RETURN) continue;
    const Block *local = local_block(ex->enc, pointer_of(ex->t, *call->arguments[i]).block);
    if (!local || is_passed_twice(ex, call, i, local)) continue;
    Term escaped = escaped_by(ex->enc, local, latest_event(ex->enc, ex->state.last));
    if (is_false(term_and(ex->t, ex->state.guard, escaped)))
      PUSH(ex->arena, &found, (DeadArgument){local, block_notes(ex, local)->writes.count});
  }
  return found;
}

static void poison_writes(Executor *ex, const DeadArgument *argument) {
  const MemoryWrites *writes = &block_notes(ex, argument->local)->writes;
  for (size_t i = argument->earlier_writes, count = writes->count; i < count; i++) {
    const MemoryNode *write = writes->items[i];
    Term when = term_restrict(ex->t, term_and(ex->t, write->guard, write->when), ex->state.guard);
    memory_append(ex, (MemoryNode){.kind = MEMORY_FILL,
                                   .when = when,
                                   .block = write->block,
                                   .address = write->address,
                                   .size = write->size,
                                   .align = write->align,
                                   .bytes = poison_value(ex->t, 8)});
  }
}

void poison_dead_arguments(Executor *ex, const DeadArguments *arguments, Arrivals *exits) {
  for (size_t i = 0; i < exits->count && arguments->count; i++) {
    ex->state = exits->items[i].state;
    for (size_t j = 0; j < arguments->count; j++) poison_writes(ex, &arguments->items[j]);
    exits->items[i].state = ex->state;
  }
}
