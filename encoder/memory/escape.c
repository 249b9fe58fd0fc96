#include "encoder/memory/escape.h"

#include "encoder/memory/blocks.h"

// A longer write is compared at one arbitrary byte instead of word by word.
enum { MAX_SPELLED_OUT = 160 };

static void collect_writes(Encoding *enc, const MemoryNode *memory, Map *seen, MemoryWrites *writes) {
  for (; memory->kind != MEMORY_ENTRY; memory = memory->previous) {
    if ((memory->kind == MEMORY_CALL && memory->event->sees_anywhere) || map_get(seen, memory->id)) return;
    map_put(enc->arena, seen, memory->id, 1);
    if (memory->kind == MEMORY_MERGE) {
      for (uint32_t i = 0; i < memory->count; i++)
        collect_writes(enc, memory->incoming[i].memory, seen, writes);
      return;
    }
    if (memory->kind != MEMORY_CALL) PUSH(enc->arena, writes, memory);
  }
}

void pending_writes(Encoding *enc, const MemoryNode *memory, MemoryWrites *writes) {
  collect_writes(enc, memory, &(Map){0}, writes);
}

static void add_place(Encoding *enc, WrittenRanges *places, WrittenRange place) {
  uint64_t key = hash_mix((uint64_t)place.load.block->id << 32 | place.load.address->id, place.load.count);
  size_t position = map_get(&places->index, key);
  if (!position) {
    PUSH(enc->arena, &places->list, place);
    map_put(enc->arena, &places->index, key, places->list.count);
    return;
  }
  WrittenRange *known = &places->list.items[position - 1];
  known->when = term_or(enc->t, known->when, place.when);
  if (place.load.align < known->load.align) known->load.align = place.load.align;
}

void add_places(Encoding *enc, WrittenRanges *places, const MemoryNode *write, Term when) {
  Terms *t = enc->t;
  if (write->kind < MEMORY_STORE ||
      is_false(when = term_and(t, when, term_and(t, write->guard, write->when))))
    return;
  if (!is_constant(write->size) || write->size->words[0] > MAX_SPELLED_OUT) {
    Term index = variable(enc, enc->pointer_bits, "any_byte");
    Load load = {write->block, term_add(t, write->address, index), 1, .align = 1};
    add_place(enc, places, (WrittenRange){load, term_and(t, when, term_ult(t, index, write->size)), true});
    return;
  }
  uint32_t size = (uint32_t)write->size->words[0], word = enc->pointer_bits / 8;
  for (uint32_t at = 0; at < size; at += word) {
    uint64_t known_bits = write->align | at;
    Load load = {write->block, term_add_offset(t, write->address, at), size - at < word ? size - at : word,
                 .align = known_bits & -known_bits};
    add_place(enc, places, (WrittenRange){load, when, false});
  }
}

void find_locals(Encoding *enc, Value value, Exposures *found) {
  for (Plane p = PLANE_BITS; p <= PLANE_BLOCK; p += PLANE_BLOCK) {
    if (p == PLANE_BITS && !bits_of(value)->marked) continue;
    const Leaves *leaves = term_leaves(enc->t, value.plane[p]);
    for (uint32_t i = 0; i < leaves->count; i++) {
      Blocks blocks = {0};
      (p == PLANE_BITS ? mentioned_locals : named_locals)(enc, leaves->items[i], &blocks);
      for (size_t j = 0; j < blocks.count; j++)
        PUSH(enc->arena, found,
             (Exposure){blocks.items[j], term_takes_leaf(enc->t, value.plane[p], leaves->items[i])});
    }
  }
}

static void escape_all_in(Executor *ex, Event *event, Value value, Term when, bool exactly);

static bool may_hold_locals(Encoding *enc, const MemoryNode *write) {
  Exposures found = {0};
  if (write->kind == MEMORY_STORE || write->kind == MEMORY_FILL) find_locals(enc, write->bytes, &found);
  return found.count || write->kind == MEMORY_COPY;
}

// Whatever the write left in memory escapes, unless it has been overwritten.
static void escape_through(Executor *ex, Event *event, const MemoryNode *write, Term when) {
  WrittenRanges places = {0};
  add_places(ex->enc, &places, write, when);
  for (size_t i = 0; i < places.list.count; i++) {
    const WrittenRange *place = &places.list.items[i];
    Term paths = term_and(ex->t, place->any_byte ? when : place->when,
                          memory_alive(ex->enc, ex->state.memory, place->load.block));
    if (is_false(paths)) continue;
    escape_all_in(
        ex, event,
        value_restrict(ex->t, load_from_history(ex->enc, ex->state.memory, place->load), place->when), paths,
        !place->any_byte);
  }
}

// A pure function of the library reads characters and numbers only.
static bool may_load_pointers(const Event *event) {
  return !event->is_pure ||
         ((event->sees_anywhere || event->footprint.count) && !(event->function && event->function->library));
}

static void expose(Executor *ex, Event *event, Block *block, Term when) {
  if (!block->shared && !event->is_pure) block->shared = event->index;
  for (size_t i = 0; i < event->exposures.count; i++)
    if (event->exposures.items[i].block == block)
      when = term_and_not(ex->t, when, event->exposures.items[i].when);
  if (is_false(when) || (event->kind >= EVENT_RETURN && block->kind == BLOCK_STACK)) return;
  PUSH(ex->arena, &event->exposures, (Exposure){block, when});
  const MemoryWrites *writes = &block_notes(ex, block)->writes;
  for (size_t i = 0; i < writes->count && may_load_pointers(event); i++)
    if (may_hold_locals(ex->enc, writes->items[i])) escape_through(ex, event, writes->items[i], when);
}

static void escape(Executor *ex, Event *event, Block *block, Term when) {
  Term escaped = escaped_for(ex->enc, event, block), newly = term_and_not(ex->t, when, escaped);
  if (is_false(newly)) return;
  if (event->is_pure)
    PUSH(ex->arena, &event->told, block);
  else
    set_escaped(ex->enc, block, term_or(ex->t, escaped, newly), false);
  expose(ex, event, block, newly);
}

static void escape_all_in(Executor *ex, Event *event, Value value, Term when, bool exactly) {
  Exposures found = {0};
  find_locals(ex->enc, value, &found);
  for (size_t i = 0; i < found.count; i++)
    escape(ex, event, found.items[i].block, exactly ? term_and(ex->t, when, found.items[i].when) : when);
}

// A pointer's address may be computed from that of a local which it does not point into.
static void escape_addresses_in(Executor *ex, Event *event, Value pointer) {
  Exposures found = {0};
  find_locals(ex->enc, pointer, &found);
  for (size_t i = 0; i < found.count; i++)
    if (is_false(term_takes_leaf(ex->t, pointer_of(ex->t, pointer).block, found.items[i].block->self)))
      escape(ex, event, found.items[i].block, term_and(ex->t, ex->state.guard, found.items[i].when));
}

static bool is_captured(const Event *event, const EventOperand *operand) {
  // A `returned` argument is the result itself, so it escapes only if that does.
  bool result_is_known = event->kind == EVENT_LOOP || event->inst->type->kind == IR_VOID ||
                         (event->inst->type->kind == IR_PTR && (operand->summary->flags & IR_RETURNED));
  uint8_t kept_out = operand->summary->uncaptured &
                     (result_is_known ? IR_CAPTURE_ALL : operand->summary->uncaptured_by_return);
  return (kept_out & (IR_CAPTURE_READ | IR_CAPTURE_WRITE)) != (IR_CAPTURE_READ | IR_CAPTURE_WRITE);
}

static void add_to_footprint(Executor *ex, Event *event, const EventOperand *operand) {
  bool reads = !(operand->summary->flags & IR_NO_READ),
       writes = !(operand->summary->flags & IR_NO_WRITE) && event->kind < EVENT_RETURN;
  Term block = pointer_of(ex->t, operand->value).block;
  const Leaves *leaves = term_leaves(ex->t, block);
  for (uint32_t i = 0; i < leaves->count; i++) {
    Term when = term_takes_leaf(ex->t, block, leaves->items[i]);
    Block *local = local_block(ex->enc, leaves->items[i]);
    if (reads || writes)
      PUSH(ex->arena, &event->footprint,
           (ArgumentAccess){leaves->items[i], when, writes, operand->summary->flags & IR_DEAD_ON_RETURN});
    if (local && !local->shared && !event->is_pure) local->shared = event->index;
    if (local && (reads || writes || is_captured(event, operand)))
      expose(ex, event, local,
             term_and_not(ex->t, term_and(ex->t, ex->state.guard, when), escaped_for(ex->enc, event, local)));
  }
}

static void capture(Executor *ex, Event *event, const EventOperand *operand) {
  Exposures found = {0};
  find_locals(ex->enc, operand->value, &found);
  for (size_t i = 0; i < found.count; i++) {
    if (event->is_pure) {
      PUSH(ex->arena, &event->told, found.items[i].block);
      continue;
    }
    Term paths = term_and(ex->t, ex->state.guard, found.items[i].when);
    set_escaped(ex->enc, found.items[i].block,
                term_or(ex->t, escaped_by(ex->enc, found.items[i].block, event->index), paths), true);
  }
}

static void add_errno_to_footprint(Executor *ex, Event *event) {
  uint8_t allowed = (uint8_t)~event->summary->forbidden;
  if (!(allowed & (IR_READS_ERRNO | IR_WRITES_ERRNO)) || event->writes_anywhere) return;
  Term block =
      term_apply(ex->t, symbol_named(ex->enc, ID_BITS, content_role(PLANE_BLOCK), 0, "errno"), 0, NULL);
  PUSH(ex->arena, &event->footprint,
       (ArgumentAccess){block, term_bool(ex->t, true), (allowed & IR_WRITES_ERRNO) != 0, false});
}

void hand_over(Executor *ex, Event *event) {
  if (event->kind == EVENT_ACCESS) return;
  add_errno_to_footprint(ex, event);
  for (size_t i = 0; i < event->operands.count; i++) {
    const EventOperand *operand = &event->operands.items[i];
    if (operand->is_pointer) {
      add_to_footprint(ex, event, operand);
      escape_addresses_in(ex, event, operand->value);
    } else {
      escape_all_in(ex, event, operand->value, ex->state.guard, true);
    }
  }
  MemoryWrites pending = {0};
  if (may_load_pointers(event)) pending_writes(ex->enc, ex->state.memory, &pending);
  for (size_t i = 0; i < pending.count; i++) {
    Term seen = event_may_access(ex->enc, event, pending.items[i]->block);
    if (!is_false(seen) && may_hold_locals(ex->enc, pending.items[i]))
      escape_through(ex, event, pending.items[i], term_and(ex->t, ex->state.guard, seen));
  }
  // The caller sees all of a noalias argument, though no callee did.
  for (uint32_t id = 0; event->kind >= EVENT_RETURN && id < block_count(ex->enc); id++)
    if (block_by_id(ex->enc, id)->is_argument && !block_by_id(ex->enc, id)->is_byval)
      expose(ex, event, block_by_id(ex->enc, id), ex->state.guard);
  for (size_t i = 0; i < event->operands.count; i++)
    if (event->operands.items[i].is_pointer && is_captured(event, &event->operands.items[i]))
      capture(ex, event, &event->operands.items[i]);
}
