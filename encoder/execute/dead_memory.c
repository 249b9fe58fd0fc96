// LangRef: it is as if whatever is written through the pointer were overwritten with poison. We follow the
// writes of a known size at a known distance from it, and others keep their values.
#include "encoder/execute/dead_memory.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/history.h"

// Nodes are numbered as they are made, so those of the call are the ones after `entry`.
static void collect_writes(Executor *ex, const MemoryNode *memory, const MemoryNode *entry, Map *seen,
                           MemoryWrites *writes) {
  for (; memory && memory->id > entry->id && !map_get(seen, memory->id); memory = memory->previous) {
    map_put(ex->arena, seen, memory->id, true);
    if (memory->kind >= MEMORY_STORE) PUSH(ex->arena, writes, memory);
    if (memory->kind != MEMORY_MERGE) continue;
    for (uint32_t i = 0; i < memory->count; i++)
      collect_writes(ex, memory->incoming[i].memory, entry, seen, writes);
    return;
  }
}

// A limit of 0 is none.
static void kill_write(Executor *ex, const MemoryNode *write, Pointer start, uint64_t limit) {
  Terms *t = ex->t;
  Term distance = term_sub(t, write->address, start.address);
  if (write->block != start.block || !is_constant(distance) || !is_constant(write->size)) return;
  uint64_t offset = distance->words[0], size = write->size->words[0];
  if (limit && offset >= limit) return;
  if (limit && size > limit - offset) size = limit - offset;
  Term when = term_restrict(t, term_and(t, write->guard, write->when), ex->state.guard);
  if (is_false(when)) return;
  memory_append(ex, (MemoryNode){.kind = MEMORY_FILL,
                                 .when = when,
                                 .block = write->block,
                                 .address = write->address,
                                 .size = size_number(ex->enc, size),
                                 .align = 1,
                                 .bytes = poison_value(t, 8)});
}

void kill_dead_writes(Executor *ex, const IrFunction *callee, const Value *const *arguments,
                      const MemoryNode *entry) {
  for (uint32_t i = 0; i < callee->param_count; i++) {
    const IrValueAttributes *param = &callee->attributes->params[i];
    if (!(param->flags & (IR_DEAD_ON_RETURN | IR_DEAD_BYTES)) || (param->flags & IR_BYVAL) ||
        callee->params[i].type->kind != IR_PTR)
      continue;
    MemoryWrites writes = {0};
    collect_writes(ex, ex->state.memory, entry, &(Map){0}, &writes);
    for (size_t j = 0; j < writes.count; j++)
      kill_write(ex, writes.items[j], pointer_of(ex->t, *arguments[i]), param->dead_bytes);
  }
}
