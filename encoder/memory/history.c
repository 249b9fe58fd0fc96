// Building the history, and asking it which blocks are alive.
#include "encoder/memory/history.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/events.h"
#include "encoder/state/effects.h"

#include <assert.h>

enum { MAX_CASES = 12, MAX_LOOK_BACK = 64, MAX_DISTANCE = 1 << 20 };

typedef struct History {
  uint32_t node_count;
  TermMap liveness; // by node and block
  Map ended;        // the ids of the block terms that some run has ended
} History;

static History *history_of(Encoding *enc) {
  return ON_DEMAND(enc->arena, enc->history);
}

uint32_t next_node_id(Encoding *enc) {
  return history_of(enc)->node_count + 1;
}

const MemoryNode *memory_node(Encoding *enc, MemoryNode node) {
  node.id = ++history_of(enc)->node_count;
  return arena_copy(enc->arena, &node, sizeof node);
}

AddressCases address_cases(Encoding *enc, Term block, Term address) {
  Terms *t = enc->t;
  AddressCases cases = {0};
  const Leaves *addresses = term_has_few_leaves(address) ? term_leaves(t, address) : NULL;
  if (addresses && addresses->count > MAX_CASES) addresses = NULL;
  for (uint32_t i = 0; i < (addresses ? addresses->count : 1); i++) {
    Term at_address = addresses ? term_takes_leaf(t, address, addresses->items[i]) : term_bool(t, true);
    const Leaves *blocks = term_leaves(t, term_restrict(t, block, at_address));
    for (uint32_t j = 0; j < blocks->count; j++) {
      Term when = term_and(t, at_address, term_takes_leaf(t, block, blocks->items[j]));
      if (!is_false(when))
        PUSH(enc->arena, &cases,
             (AddressCase){when, blocks->items[j],
                           addresses ? addresses->items[i] : term_restrict(t, address, when)});
    }
  }
  return cases;
}

// A GEP with nuw is poison for a negative index, and the write was through a pointer that is not.
static bool is_required_non_negative(Executor *ex, const MemoryNode *write, Term x) {
  Term holds = term_not(ex->t, term_negative(ex->t, x));
  Term paths = term_and(ex->t, write->guard, write->when);
  if (write->defined) holds = term_implies(ex->t, write->defined, holds);
  return is_true(term_restrict(ex->t, holds, paths));
}

static void find_floor(Executor *ex, MemoryNode *write) {
  Term root = term_root(write->address, &write->floor);
  if (!root || write->floor < 0 || write->floor > (1 << 30)) return;
  if (!is_constant(write->size)) write->floor_root = root;
  for (uint32_t i = 0; i < 2 && root->kind == TERM_ADD; i++)
    if (!is_decision(root->args[i]) && is_required_non_negative(ex, write, root->args[i]))
      write->floor_root = root->args[!i];
}

static bool is_plain_write(const MemoryNode *node) {
  return (node->kind == MEMORY_STORE || node->kind == MEMORY_FILL) && is_constant(node->size) &&
         node->size->words[0] < MAX_DISTANCE;
}

// Whether `node` cannot touch, or read, any block that `write` may be in.
static bool is_elsewhere(Encoding *enc, const MemoryNode *node, const MemoryNode *write) {
  if (node->kind < MEMORY_BEGIN || !is_false(same_block(enc, node->block, write->block))) return false;
  return node->kind != MEMORY_COPY || is_false(same_block(enc, node->from.block, write->block));
}

// Puts a write where it belongs among the latest writes at constant distances from it: after those at lower
// addresses, and in place of those that it overwrites. LLVM reorders and drops such writes freely, and this
// way both sides' histories stay alike. Returns the new end of the history, or null for "on top".
static const MemoryNode *inserted(Encoding *enc, const MemoryNode *node, MemoryNode *write,
                                  const MemoryNode **added, uint32_t depth) {
  if (depth == MAX_LOOK_BACK || node->kind < MEMORY_BEGIN) return NULL;
  int64_t start = 0, other = 0;
  bool is_near = is_plain_write(node) && node->block == write->block &&
                 term_root(node->address, &other) == term_root(write->address, &start) &&
                 (uint64_t)other - (uint64_t)start + MAX_DISTANCE < 2 * (uint64_t)MAX_DISTANCE;
  int64_t distance = is_near ? (int64_t)((uint64_t)other - (uint64_t)start) : 0,
          size = (int64_t)write->size->words[0];
  bool overwrites = is_near && distance >= 0 && distance + (int64_t)node->size->words[0] <= size,
       goes_under = is_near && distance >= size;
  bool is_lower = is_near && distance + (int64_t)node->size->words[0] <= 0;
  if (!overwrites && !goes_under && !is_lower && !is_elsewhere(enc, node, write)) return NULL;
  const MemoryNode *below = inserted(enc, node->previous, write, added, depth + 1);
  if (!below && !overwrites && !goes_under) return NULL;
  if (!below) {
    write->previous = node->previous;
    below = *added = memory_node(enc, *write);
  }
  if (overwrites) return below;
  MemoryNode copy = *node;
  copy.previous = below;
  return memory_node(enc, copy);
}

static void append_case(Executor *ex, MemoryNode write) {
  const Block *block = known_block(ex->enc, write.block);
  if (is_false(write.when) || (block && block->kind == BLOCK_NONE)) return; // undefined, or a free of null
  if (block && block->never_read) return;
  write.previous = ex->state.memory;
  write.guard = ex->state.guard;
  ex->effects->write(ex, &write);
  if (write.kind == MEMORY_END) map_put(ex->arena, &history_of(ex->enc)->ended, write.block->id, 1);
  if (write.kind >= MEMORY_STORE) find_floor(ex, &write);
  // Only what others can see is ever compared, or read through a pointer of unknown origin.
  bool is_private = block && block->kind == BLOCK_STACK &&
                    (!block->shared || block->shared > latest_event(ex->enc, ex->state.last));
  const MemoryNode *added = NULL, *top = is_plain_write(&write) && is_true(write.when) && !is_private
                                             ? inserted(ex->enc, write.previous, &write, &added, 0)
                                             : NULL;
  ex->state.memory = top ? top : (added = memory_node(ex->enc, write));
  if (write.kind >= MEMORY_STORE && (!block || block->kind == BLOCK_GLOBAL || block->is_argument))
    PUSH(ex->arena, &ex->writes, (TimedWrite){added, ex->inst, ex->state.clock});
  if (block && block->kind >= BLOCK_STACK && write.kind >= MEMORY_STORE)
    PUSH(ex->arena, &block_notes(ex, block)->writes, added);
}

void memory_append(Executor *ex, MemoryNode write) {
  Terms *t = ex->t;
  assert(write.block->width == ID_BITS && write.address->width == ex->enc->pointer_bits);
  assert(write.kind != MEMORY_STORE || write.size == size_number(ex->enc, byte_count(write.bytes)));
  AddressCases cases = address_cases(ex->enc, write.block, write.address);
  for (size_t i = 0; i < cases.count; i++) {
    MemoryNode one = write;
    one.when = write.when ? term_and(t, write.when, cases.items[i].when) : cases.items[i].when;
    one.block = cases.items[i].block;
    one.address = cases.items[i].address;
    if (write.size) one.size = term_restrict(t, write.size, one.when);
    if (!one.size || !is_decision(one.size) || !term_has_few_leaves(one.size)) {
      append_case(ex, one);
      continue;
    }
    const Leaves *sizes = term_leaves(t, one.size);
    for (uint32_t j = 0; j < sizes->count; j++) {
      MemoryNode sized = one;
      sized.when = term_and(t, one.when, term_takes_leaf(t, one.size, sized.size = sizes->items[j]));
      append_case(ex, sized);
    }
  }
}

static Term leaf_alive(Encoding *enc, const MemoryNode *memory, Term leaf);

// The condition under which `node` decides, with the answer.
static Term decides_liveness(Encoding *enc, const MemoryNode *node, Term leaf, Term *alive) {
  Terms *t = enc->t;
  if (node->kind != MEMORY_CALL) {
    *alive = term_bool(t, node->kind == MEMORY_BEGIN);
    const Block *local = local_block(enc, leaf);
    // Only heap memory can be freed through a pointer from outside.
    if (local && local->kind == BLOCK_STACK && node->block != leaf) return term_bool(t, false);
    Term same = same_block(enc, node->block, leaf);
    return is_false(same) ? same : term_and(t, node->when, same);
  }
  const Event *event = node->event;
  if (event->fresh && event->fresh->self == leaf) return *alive = term_bool(t, true);
  Term may_free = event_may_free(enc, event, leaf);
  if (!is_false(may_free))
    *alive =
        term_apply(t, symbol_named(enc, 1, ROLE_SURVIVES, event->index, "alive%u", event->index), 1, &leaf);
  return may_free;
}

static Term alive_at_merge(Encoding *enc, const MemoryNode *merge, Term leaf) {
  Term alive = leaf_alive(enc, merge->incoming[merge->count - 1].memory, leaf);
  for (uint32_t i = merge->count - 1; i-- > 0;)
    alive = term_ite(enc->t, merge->incoming[i].condition, leaf_alive(enc, merge->incoming[i].memory, leaf),
                     alive);
  return alive;
}

static Term leaf_alive(Encoding *enc, const MemoryNode *memory, Term leaf) {
  for (;; memory = memory->previous) {
    if (memory->kind >= MEMORY_STORE) continue;
    if (memory->kind == MEMORY_ENTRY) return block_property(enc, PROPERTY_ALIVE_AT_ENTRY, leaf);
    Term alive = NULL,
         decides = memory->kind == MEMORY_MERGE ? NULL : decides_liveness(enc, memory, leaf, &alive);
    if (decides && is_false(decides)) continue;
    if (decides && is_true(decides)) return alive;
    uint64_t key = (uint64_t)memory->id << 32 | leaf->id;
    Term known = MAP_GET(&history_of(enc)->liveness, key);
    if (known) return known;
    known = decides ? term_ite(enc->t, decides, alive, leaf_alive(enc, memory->previous, leaf))
                    : alive_at_merge(enc, memory, leaf);
    MAP_PUT(enc->arena, &history_of(enc)->liveness, key, known);
    return known;
  }
}

typedef struct Moment {
  Encoding *enc;
  const MemoryNode *memory;
} Moment;

static Term alive_now(void *context, Term leaf, Term unused) {
  (void)unused;
  const Moment *moment = context;
  const Block *block = known_block(moment->enc, leaf);
  if (block && block->kind <= BLOCK_GLOBAL) return term_bool(moment->enc->t, block->kind == BLOCK_GLOBAL);
  return leaf_alive(moment->enc, moment->memory, leaf);
}

Term memory_alive(Encoding *enc, const MemoryNode *memory, Term block) {
  return term_map(enc->t, block, NULL, alive_now, &(Moment){enc, memory});
}

static Term is_dead_at_birth(Encoding *enc, Term block, const Block *newborn) {
  Term dead = term_bool(enc->t, false);
  for (size_t i = 0; i < newborn->births.count; i++) {
    const PathState *birth = &newborn->births.items[i];
    dead = term_or(enc->t, dead, term_and_not(enc->t, birth->guard, memory_alive(enc, birth->memory, block)));
  }
  return dead;
}

Term may_reuse_addresses(Encoding *enc, Term x, Term y) {
  const Block *a = known_block(enc, x), *b = known_block(enc, y);
  if (!a || a->kind != BLOCK_HEAP)
    return b && b->kind == BLOCK_HEAP ? may_reuse_addresses(enc, y, x) : term_bool(enc->t, false);
  // A block that is not yet allocated counts as dead, so the order of the two does not matter.
  if (b && b->kind == BLOCK_HEAP)
    return term_and(enc->t, is_dead_at_birth(enc, x, b), is_dead_at_birth(enc, y, a));
  // Behind a cut point, the function itself may have freed any block.
  bool is_freed = (!b || b->kind == BLOCK_NOALIAS) &&
                  (enc->options->induction || map_get(&history_of(enc)->ended, y->id));
  return is_freed ? is_dead_at_birth(enc, y, a) : term_bool(enc->t, false);
}
