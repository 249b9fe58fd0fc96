// Finding a load's bytes in the history.
#include "encoder/memory/history.h"

#include "encoder/memory/aliasing.h"
#include "encoder/memory/blocks.h"
#include "encoder/memory/bounds.h"
#include "encoder/memory/events.h"
#include "encoder/memory/initializers.h"
#include "encoder/memory/outside.h"
#include "encoder/memory/overlay.h"

#include <assert.h>

enum { MAX_TABLE_ENTRIES = 10, MAX_TYPED_READ = 1 << 20 };

// The bytes that a load gets at one point of the history.
typedef struct CachedLoad {
  const MemoryNode *memory;
  Load load;
  Value bytes;
} CachedLoad;

typedef struct LoadCache {
  MAP(const CachedLoad *) by_hash;
} LoadCache;

static Value walk(Encoding *enc, const MemoryNode *memory, Load load);

static uint64_t lowest_bit(uint64_t value) {
  return value & -value;
}

static Load part_of(Encoding *enc, Load load, uint32_t first, uint32_t count) {
  load.address = term_add_offset(enc->t, load.address, first);
  load.align = lowest_bit(load.align | first);
  load.count = count;
  return load;
}

// What a fill or a copy puts at `distance` from its start, or a store at a constant one.
static Value written(Encoding *enc, const MemoryNode *write, Term distance, Load load) {
  Terms *t = enc->t;
  uint32_t count = load.count;
  if (write->kind == MEMORY_FILL) return value_repeat(t, write->bytes, count);
  if (write->kind == MEMORY_STORE) return value_slice(t, write->bytes, (uint32_t)distance->words[0], count);
  Load from = {write->from.block, term_add(t, write->from.address, distance), count,
               lowest_bit(load.align | write->align), .is_window = load.is_window};
  return with_poison(t, load_from_history(enc, write->previous, from), term_not(t, write->from_alive));
}

static Value unless_written(Encoding *enc, const MemoryNode *node, Load load, Term hit, Value bytes) {
  return is_true(hit) ? bytes : value_ite(enc->t, hit, bytes, walk(enc, node->previous, load));
}

// The load starts at a known `distance` from the start of a write of known size, and overlaps it.
static Value load_near(Encoding *enc, const MemoryNode *write, Load load, Term same, int64_t distance) {
  int64_t size = signed_value(write->size);
  if (distance >= 0 && distance + load.count <= size)
    return unless_written(enc, write, load, same,
                          written(enc, write, size_number(enc, (uint64_t)distance), load));
  uint32_t split = (uint32_t)(distance < 0 ? -distance : size - distance);
  Value parts[] = {walk(enc, write, part_of(enc, load, 0, split)),
                   walk(enc, write, part_of(enc, load, split, load.count - split))};
  return value_join(enc->t, 2, parts);
}

// The largest piece of the load that must lie wholly inside the write or wholly outside it.
static uint32_t unit_of_overlap(Terms *t, const MemoryNode *write, Load load) {
  uint32_t unit = (uint32_t)lowest_bit(load.align | write->align | load.count);
  while (unit > 1 && !is_zero(term_extract(t, write->size, 0, (uint32_t)__builtin_ctz(unit)))) unit /= 2;
  return unit;
}

static Value load_somewhere(Encoding *enc, const MemoryNode *write, Load load) {
  Terms *t = enc->t;
  Overlay overlay = {same_block(enc, write->block, load.block), term_sub(t, load.address, write->address),
                     write->size, unit_of_overlap(t, write, load), write->kind == MEMORY_STORE};
  Value before = walk(enc, write->previous, load);
  Term care = term_and(t, write->guard, write->when);
  if (is_false(care)) return before;
  load.is_window |= overlay.unit < load.count;
  Value after = overlay.is_whole ? write->bytes : written(enc, write, overlay.distance, load);
  return value_ite(t, write->when,
                   overlaid(enc, overlay, value_restrict(t, before, care), value_restrict(t, after, care)),
                   before);
}

// A write at a constant plus a non-negative index cannot reach the bytes before that constant.
static bool lies_before(const MemoryNode *write, Load load) {
  int64_t offset = 0;
  return write->floor_root && term_root(load.address, &offset) == write->floor_root && offset > -(1 << 30) &&
         offset <= write->floor - load.count;
}

static bool known_distance(const MemoryNode *write, Load load, int64_t *distance) {
  int64_t load_offset = 0, write_offset = 0;
  if (term_root(load.address, &load_offset) != term_root(write->address, &write_offset)) return false;
  *distance = (int64_t)((uint64_t)load_offset - (uint64_t)write_offset);
  // Far enough from wrapping, also on a 32-bit target.
  return *distance > -(1 << 30) && *distance < (1 << 30) && is_constant(write->size) &&
         write->size->words[0] < (1 << 30);
}

// An access does not fit into a smaller block.
static bool is_too_large(Encoding *enc, uint64_t size, Term block) {
  const Block *known = known_block(enc, block);
  return known && known->size && is_constant(known->size) && size > known->least_size;
}

static bool cannot_meet(Encoding *enc, const MemoryNode *write, Load load) {
  if (write->block != load.block && is_constant(write->size) &&
      is_too_large(enc, write->size->words[0], load.block))
    return true;
  if (write->block != load.block && !load.is_window && is_too_large(enc, load.count, write->block))
    return true;
  return lies_before(write, load) ||
         (load.access && write->access && promised_apart(load.access, write->access));
}

// The condition under which `node` may touch the load.
static Term touches(Encoding *enc, const MemoryNode *node, Load load) {
  Terms *t = enc->t;
  if (node->kind == MEMORY_CALL) return event_may_write(enc, node->event, load.block);
  if (node->kind == MEMORY_END) return term_bool(t, false);
  if (node->kind != MEMORY_BEGIN) {
    int64_t distance = 0;
    if (node->block != load.block &&
        (node->has_no_aliases || (is_constant(node->block) && is_constant(load.block))))
      return term_bool(t, false);
    if (known_distance(node, load, &distance)) {
      if (distance <= -(int64_t)load.count || distance >= signed_value(node->size))
        return term_bool(t, false);
    } else if (cannot_meet(enc, node, load)) {
      return term_bool(t, false);
    }
  }
  Term same = same_block(enc, node->block, load.block);
  return is_false(same) ? same : term_and(t, node->when, same);
}

static Value left_by_call(Encoding *enc, const MemoryNode *call, Load load) {
  Value bytes = outside_bytes(enc, call->event->index, load.block, load.address, load.count);
  Term only_kills = event_only_kills(enc, call->event, load.block);
  if (is_false(only_kills)) return bytes;
  Value old = walk(enc, call->previous, load);
  old.plane[PLANE_POISON] = term_or(enc->t, old.plane[PLANE_POISON], bytes.plane[PLANE_POISON]);
  return value_ite(enc->t, only_kills, old, bytes);
}

static Value load_at(Encoding *enc, const MemoryNode *node, Load load, Term same) {
  int64_t distance = 0;
  if (node->kind == MEMORY_BEGIN)
    return unless_written(enc, node, load, same, undef_value(enc->t, 8 * load.count));
  if (node->kind == MEMORY_CALL) return unless_written(enc, node, load, same, left_by_call(enc, node, load));
  if (node->block == load.block && known_distance(node, load, &distance))
    return load_near(enc, node, load, same, distance);
  return load_somewhere(enc, node, load);
}

static Value load_at_merge(Encoding *enc, const MemoryNode *merge, Load load) {
  Value bytes = walk(enc, merge->incoming[merge->count - 1].memory, load);
  for (uint32_t i = merge->count - 1; i-- > 0;)
    bytes =
        value_ite(enc->t, merge->incoming[i].condition, walk(enc, merge->incoming[i].memory, load), bytes);
  return bytes;
}

static Value load_at_entry(Encoding *enc, Load load) {
  const Block *local = local_block(enc, load.block);
  if (local && !local->is_argument) return undef_value(enc->t, 8 * load.count);
  return outside_bytes(enc, 0, load.block, load.address, load.count);
}

static bool is_same_load(Load x, Load y) {
  return x.block == y.block && x.address == y.address && x.count == y.count && x.align == y.align &&
         x.is_window == y.is_window;
}

static Value walk(Encoding *enc, const MemoryNode *memory, Load load) {
  Term same = NULL;
  for (; memory->kind > MEMORY_MERGE; memory = memory->previous) {
    // Such a call may give memory another type, so alias metadata says nothing across it.
    if (memory->kind == MEMORY_CALL && memory->event->writes_anywhere) load.access = NULL;
    if (!is_false(same = touches(enc, memory, load))) break;
  }
  if (memory->kind == MEMORY_ENTRY) return load_at_entry(enc, load);
  uint64_t key = hash_mix(
      hash_mix((uint64_t)memory->id << 32 | load.block->id, (uint64_t)load.address->id << 32 | load.count),
      hash_mix(2 * load.align + load.is_window, load.access ? load.access->metadata_hash : 0));
  LoadCache *cache = ON_DEMAND(enc->arena, enc->loads);
  const CachedLoad *known = MAP_GET(&cache->by_hash, key);
  if (known && known->memory == memory && is_same_load(known->load, load)) return known->bytes;
  Value bytes =
      memory->kind == MEMORY_MERGE ? load_at_merge(enc, memory, load) : load_at(enc, memory, load, same);
  assert(byte_count(bytes) == load.count);
  CachedLoad found = {memory, load, bytes};
  MAP_PUT(enc->arena, &cache->by_hash, key, arena_copy(enc->arena, &found, sizeof found));
  return bytes;
}

// A small table, such as LLVM makes of a switch, is spelled out so that its entries stay constants.
static Value load_from_table(Encoding *enc, const Block *block, Load load) {
  Value bytes = load_at_entry(enc, load), entry;
  if (load.align != load.count || block->least_size > MAX_TABLE_ENTRIES * load.align) return bytes;
  for (uint64_t at = 0; at + load.count <= block->least_size; at += load.align)
    if (initializer_bytes(enc, block, (int64_t)at, load.count, &entry))
      bytes =
          value_ite(enc->t, term_eq(enc->t, load.address, term_add_offset(enc->t, block->start, (int64_t)at)),
                    entry, bytes);
  return bytes;
}

static Value load_case(Encoding *enc, const MemoryNode *memory, Load load) {
  const Block *block = known_block(enc, load.block);
  if (block && block->kind == BLOCK_NONE) return poison_value(enc->t, 8 * load.count);
  if (!block || !block->constant) return walk(enc, memory, load);
  int64_t offset = 0;
  Value bytes;
  if (block_at(enc, load.address, &offset) != block) return load_from_table(enc, block, load);
  return initializer_bytes(enc, block, offset, load.count, &bytes) ? bytes : load_at_entry(enc, load);
}

Value load_from_history(Encoding *enc, const MemoryNode *memory, Load load) {
  if (!is_decision(load.block) && !is_decision(load.address)) return load_case(enc, memory, load);
  AddressCases cases = address_cases(enc, load.block, load.address);
  Value bytes = poison_value(enc->t, 8 * load.count);
  for (size_t i = 0; i < cases.count; i++) {
    load.block = cases.items[i].block;
    load.address = cases.items[i].address;
    bytes = value_ite(enc->t, cases.items[i].when, load_case(enc, memory, load), bytes);
  }
  return bytes;
}

typedef struct TypedRead {
  Encoding *enc;
  const Access *access;
  Load load;     // without the alias metadata
  Term byte;     // the address of the one that is asked about, or null for all
  TermMap known; // by the id of a point in the history
} TypedRead;

// LLVM trusts addresses before types, so reading one place as another type is never exploited.
static bool has_other_type(const MemoryNode *write, const Access *read) {
  int64_t offset = 0;
  return write->access && tbaa_separates(write->access->tbaa, read->tbaa) &&
         (write->block != read->block ||
          term_root(write->address, &offset) != term_root(read->address, &offset));
}

static bool may_cover_a_part(Terms *t, const MemoryNode *write, Load load) {
  int64_t distance = 0;
  if (!known_distance(write, load, &distance)) return unit_of_overlap(t, write, load) < load.count;
  return distance < 0 || distance + load.count > signed_value(write->size);
}

static Term mistyped_at(TypedRead *read, const MemoryNode *memory);

static Term mistyped_after(TypedRead *read, const MemoryNode *node, Term hit) {
  Terms *t = read->enc->t;
  if (node->kind >= MEMORY_STORE) {
    Access write = {.block = node->block, .address = node->address, .size = node->size};
    Access part = *read->access;
    if (read->byte && may_cover_a_part(t, node, read->load)) {
      part.address = read->byte;
      part.size = size_number(read->enc, 1);
    }
    hit = term_and(t, node->when, term_seal(t, accesses_overlap(read->enc, &write, &part)));
    if (has_other_type(node, read->access)) return term_or(t, hit, mistyped_at(read, node->previous));
  }
  return is_true(hit) ? term_bool(t, false) : term_and_not(t, mistyped_at(read, node->previous), hit);
}

static Term mistyped_at(TypedRead *read, const MemoryNode *memory) {
  Terms *t = read->enc->t;
  Term hit = NULL;
  for (; memory->kind > MEMORY_MERGE; memory = memory->previous) {
    if (memory->kind == MEMORY_CALL && memory->event->writes_anywhere) return term_bool(t, false);
    if (!is_false(hit = touches(read->enc, memory, read->load))) break;
  }
  if (memory->kind == MEMORY_ENTRY) return term_bool(t, false);
  Term result = MAP_GET(&read->known, memory->id);
  if (result) return result;
  if (memory->kind == MEMORY_MERGE) {
    result = mistyped_at(read, memory->incoming[memory->count - 1].memory);
    for (uint32_t i = memory->count - 1; i-- > 0;)
      result =
          term_ite(t, memory->incoming[i].condition, mistyped_at(read, memory->incoming[i].memory), result);
  } else {
    result = mistyped_after(read, memory, hit);
  }
  MAP_PUT(read->enc->arena, &read->known, memory->id, result);
  return result;
}

Term reads_other_type(Encoding *enc, const Access *access, bool by_byte) {
  bool reads = !access->writes || access->inst->op == IR_ATOMICRMW || access->inst->op == IR_CMPXCHG;
  const Block *block = access->block ? known_block(enc, access->block) : NULL;
  if (!reads || !access->tbaa || !access->size || !is_constant(access->size) ||
      access->size->words[0] > MAX_TYPED_READ || (block && block->constant))
    return term_bool(enc->t, false);
  Load load = {access->block, access->address, (uint32_t)access->size->words[0],
               .align = access->inst->align && !ir_is_masked_access(access->inst) ? access->inst->align : 1};
  Term byte = NULL;
  if (by_byte) {
    Term index = variable(enc, enc->pointer_bits, "any_read_byte");
    index = term_ite(enc->t, term_ult(enc->t, index, access->size), index, size_number(enc, 0));
    byte = term_add(enc->t, load.address, term_seal(enc->t, index));
  }
  Term mistyped = mistyped_at(&(TypedRead){enc, access, load, .byte = byte}, access->state.memory);
  return term_restrict(enc->t, mistyped, access->state.guard);
}
