#include "encoder/memory/versions.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/events.h"
#include "encoder/memory/history.h"

#include <inttypes.h>

enum { VERSION_BITS = 32 };

// The memory whose history is being summed up: one block, or with a null `block`, all that has escaped.
typedef struct Footprint {
  Executor *ex;
  Term block;
  bool hidden; // also the state that only callees can touch
  TermMap versions;
} Footprint;

const TermSymbol *function_of_terms(Encoding *enc, const char *name, uint32_t width, const TermList *args) {
  uint64_t shape = 0;
  for (size_t i = 0; i < args->count; i++) shape = hash_mix(shape, args->items[i]->width);
  return symbol_named(enc, width, ROLE_PLAIN, 0, "%s.%" PRIx64, name, shape);
}

static Term is_in_footprint(const Footprint *footprint, const MemoryNode *node) {
  Executor *ex = footprint->ex;
  Terms *t = ex->t;
  if (node->kind == MEMORY_CALL) {
    if (footprint->block) return event_may_write(ex->enc, node->event, footprint->block);
    uint8_t relevant = IR_WRITES & (uint8_t)~(footprint->hidden ? 0 : IR_WRITES_HIDDEN);
    return term_bool(t, (node->event->summary->forbidden & relevant) != relevant);
  }
  const Block *local = local_block(ex->enc, node->block);
  // An argument's liveness is an input of its own, and LLVM moves the end of an alloca freely.
  if (node->kind == MEMORY_END && (footprint->block || (local && local->kind == BLOCK_STACK)))
    return term_bool(t, false);
  if (footprint->block) return term_and(t, node->when, same_block(ex->enc, node->block, footprint->block));
  Term escaped =
      local ? escaped_by(ex->enc, local, latest_event(ex->enc, ex->state.last)) : term_bool(t, true);
  return term_and(t, node->when, term_restrict(t, escaped, ex->state.guard));
}

static Term version(Footprint *footprint, const MemoryNode *memory);

Term version_of_block(Executor *ex, const MemoryNode *memory, Term block) {
  const Block *known = known_block(ex->enc, block);
  if (known && (known->constant || known->kind == BLOCK_NONE)) return term_number(ex->t, VERSION_BITS, 0);
  return version(&(Footprint){.ex = ex, .block = block}, memory);
}

static Term next_version(Footprint *footprint, const MemoryNode *node, Term applies) {
  Executor *ex = footprint->ex;
  Terms *t = ex->t;
  bool replaces_all =
      is_true(applies) && (footprint->block ? node->kind <= MEMORY_BEGIN
                                            : node->kind == MEMORY_CALL && node->event->writes_anywhere);
  Term stamp =
      term_number(t, VERSION_BITS, node->kind == MEMORY_CALL ? node->event->index : UINT32_MAX - node->kind);
  if (replaces_all) return stamp;
  TermList args = {0};
  const Term parts[] = {
      version(footprint, node->previous), applies, stamp, node->block, node->address, node->size};
  for (size_t i = 0; i < COUNT_OF(parts); i++)
    if (parts[i]) PUSH(ex->arena, &args, parts[i]);
  for (Plane p = 0; p < PLANE_INTEGER && (node->kind == MEMORY_STORE || node->kind == MEMORY_FILL); p++)
    PUSH(ex->arena, &args, node->bytes.plane[p]);
  if (node->kind == MEMORY_COPY) {
    const Leaves *blocks = term_leaves(t, node->from.block);
    PUSH(ex->arena, &args, node->from.block);
    PUSH(ex->arena, &args, node->from.address);
    PUSH(ex->arena, &args, node->from_alive);
    for (uint32_t i = 0; i < blocks->count; i++)
      PUSH(ex->arena, &args, version_of_block(ex, node->previous, blocks->items[i]));
  }
  return term_apply(t, function_of_terms(ex->enc, "version", VERSION_BITS, &args), (uint32_t)args.count,
                    args.items);
}

static Term version(Footprint *footprint, const MemoryNode *memory) {
  Terms *t = footprint->ex->t;
  Term applies = NULL;
  while (memory->kind > MEMORY_MERGE && is_false(applies = is_in_footprint(footprint, memory)))
    memory = memory->previous;
  if (memory->kind == MEMORY_ENTRY) return term_number(t, VERSION_BITS, 0);
  Term result = MAP_GET(&footprint->versions, memory->id);
  if (result) return result;
  if (memory->kind == MEMORY_MERGE) {
    result = version(footprint, memory->incoming[memory->count - 1].memory);
    for (uint32_t i = memory->count - 1; i-- > 0;)
      result =
          term_ite(t, memory->incoming[i].condition, version(footprint, memory->incoming[i].memory), result);
  } else {
    result = next_version(footprint, memory, applies);
  }
  MAP_PUT(footprint->ex->arena, &footprint->versions, memory->id, result);
  return result;
}

Term version_of_escaped(Executor *ex, bool with_hidden) {
  return version(&(Footprint){.ex = ex, .hidden = with_hidden}, ex->state.memory);
}
