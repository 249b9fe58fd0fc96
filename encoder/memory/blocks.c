#include "encoder/memory/blocks.h"

#include "encoder/memory/events.h"

#include <assert.h>

// An address must keep some free bits, also on a 32-bit target.
enum { MAX_ALIGN_BITS = 24 };

// What can be said of a block term without knowing which case applies.
typedef struct Origins {
  uint32_t birth;
  Blocks locals;
} Origins;

typedef struct BlockTable {
  Blocks by_id;
  uint32_t group_count;
  const TermSymbol *properties[PROPERTY_COUNT];
  MAP(const Origins *) origins; // by term id
} BlockTable;

typedef struct BlockUses {
  MAP(BlockNotes *) notes; // by block id
  Blocks restarted;
} BlockUses;

uint32_t block_count(Encoding *enc) {
  return (uint32_t)enc->blocks->by_id.count;
}

Block *block_by_id(Encoding *enc, uint64_t id) {
  assert(id < block_count(enc));
  return enc->blocks->by_id.items[id];
}

uint32_t group_count(Encoding *enc) {
  return enc->blocks->group_count;
}

uint32_t new_group(Encoding *enc) {
  if (enc->blocks->group_count >= FIRST_FOREIGN)
    give_up(enc, PROOF_OUT_OF_RESOURCES, "more than %d groups", FIRST_FOREIGN);
  return enc->blocks->group_count++;
}

static Term fresh_start(Encoding *enc, const Block *block) {
  uint32_t zeros = (uint32_t)__builtin_ctzll(block->align);
  if (zeros > MAX_ALIGN_BITS)
    give_up(enc, PROOF_UNSUPPORTED, "an alignment above %d bytes", 1 << MAX_ALIGN_BITS);
  TermSymbol *symbol = NEW(enc->arena, TermSymbol);
  *symbol = (TermSymbol){arena_printf(enc->arena, "start%u", block->id),
                         enc->pointer_bits - zeros,
                         ROLE_BASE,
                         block->id,
                         block->kind != BLOCK_GLOBAL,
                         NULL};
  Term high = term_apply(enc->t, symbol, 0, NULL);
  return zeros ? term_concat(enc->t, high, term_number(enc->t, zeros, 0)) : high;
}

Block *block_create(Encoding *enc, BlockKind kind, Term size, uint64_t align) {
  if (block_count(enc) == FIRST_FOREIGN)
    give_up(enc, PROOF_OUT_OF_RESOURCES, "more than %d allocations", FIRST_FOREIGN);
  assert((!size || size->width == enc->pointer_bits) && !(align & (align - 1)));
  Block *block = NEW(enc->arena, Block);
  *block = (Block){.id = block_count(enc),
                   .kind = kind,
                   .size = size,
                   .align = align ? align : 1,
                   .exists = term_bool(enc->t, kind == BLOCK_GLOBAL || kind == BLOCK_NOALIAS)};
  if (size && is_constant(size)) block->least_size = size->words[0];
  block->self = id_number(enc, block->id);
  block->start = kind == BLOCK_NONE ? size_number(enc, 0) : fresh_start(enc, block);
  PUSH(enc->arena, &enc->blocks->by_id, block);
  return block;
}

void blocks_init(Encoding *enc) {
  enc->blocks = NEW(enc->arena, BlockTable);
  enc->blocks->group_count = FIRST_NEW_GROUP;
  for (uint32_t id = NULL_BLOCK; id <= INTEGER_BLOCK; id++)
    block_create(enc, BLOCK_NONE, size_number(enc, 0), 1);
}

Block *known_block(Encoding *enc, Term leaf) {
  return is_constant(leaf) && leaf->words[0] < block_count(enc) ? block_by_id(enc, leaf->words[0]) : NULL;
}

Block *local_block(Encoding *enc, Term leaf) {
  Block *block = known_block(enc, leaf);
  return block && block->kind >= BLOCK_STACK ? block : NULL;
}

BlockNotes *block_notes(Executor *ex, const Block *block) {
  BlockNotes *notes = MAP_ENTRY(ex->arena, &ON_DEMAND(ex->arena, ex->block_uses)->notes, block->id);
  if (!notes->started)
    *notes = (BlockNotes){.started = term_bool(ex->t, false), .lifetimes = id_number(ex->enc, 0)};
  return notes;
}

Blocks *restarted_blocks(Executor *ex) {
  return &ON_DEMAND(ex->arena, ex->block_uses)->restarted;
}

void count_lifetime(Executor *ex, Block *block) {
  Terms *t = ex->t;
  BlockNotes *notes = block_notes(ex, block);
  Term paths = ex->state.guard, again = term_and(t, paths, notes->started);
  if (!is_false(again)) {
    if (is_zero(notes->lifetimes)) PUSH(ex->arena, restarted_blocks(ex), block);
    notes->lifetimes = term_ite(t, again, term_add_offset(t, notes->lifetimes, 1), notes->lifetimes);
  }
  notes->started = term_or(t, notes->started, paths);
}

// Null if the block does not say.
static Term known_property(Encoding *enc, Property property, const Block *block) {
  if (block->kind == BLOCK_NOALIAS)
    return property == PROPERTY_ALIVE_AT_ENTRY && !block->is_argument ? term_bool(enc->t, false) : NULL;
  switch (property) {
  case PROPERTY_BASE: return block->start;
  case PROPERTY_SIZE: return block->size;
  case PROPERTY_CONSTANT: return term_bool(enc->t, block->constant);
  case PROPERTY_ON_HEAP: return term_bool(enc->t, block->kind == BLOCK_HEAP);
  case PROPERTY_ON_STACK: return term_bool(enc->t, block->kind == BLOCK_STACK);
  case PROPERTY_ALIVE_AT_ENTRY: return term_bool(enc->t, block->kind == BLOCK_GLOBAL);
  default: return NULL;
  }
}

typedef struct PropertyQuery {
  Encoding *enc;
  Property property;
} PropertyQuery;

static Term leaf_property(void *context, Term leaf, Term unused) {
  (void)unused;
  static const char *const NAMES[] = {"base",     "size",  "constant",      "on_heap",
                                      "on_stack", "alive", "promised_base", "promised_size"};
  const PropertyQuery *query = context;
  Encoding *enc = query->enc;
  const Block *block = known_block(enc, leaf);
  Term known = block ? known_property(enc, query->property, block) : NULL;
  if (known) return known;
  bool is_boolean = query->property >= PROPERTY_CONSTANT && query->property <= PROPERTY_ALIVE_AT_ENTRY;
  const TermSymbol *symbol = enc->blocks->properties[query->property];
  if (!symbol)
    symbol = symbol_named(enc, is_boolean ? 1 : enc->pointer_bits, ROLE_PROPERTY, query->property, "%s",
                          NAMES[query->property]);
  enc->blocks->properties[query->property] = symbol;
  return term_apply(enc->t, symbol, 1, &leaf);
}

Term block_property(Encoding *enc, Property property, Term block) {
  return term_map(enc->t, block, NULL, leaf_property, &(PropertyQuery){enc, property});
}

Term has_no_groups(Encoding *enc, Term block) {
  return term_or(enc->t, term_ule(enc->t, block, id_number(enc, INTEGER_BLOCK)),
                 block_property(enc, PROPERTY_CONSTANT, block));
}

static Term escaped_at(Encoding *enc, const Block *block, uint32_t moment) {
  for (size_t i = block->escapes.count; i-- > 0;)
    if (block->escapes.items[i].moment <= moment) return block->escapes.items[i].condition;
  return term_bool(enc->t, false);
}

Term escaped_by(Encoding *enc, const Block *block, uint32_t event) {
  return escaped_at(enc, block, 2 * event + 1);
}

Term escaped_before(Encoding *enc, const Block *block, uint32_t event) {
  return escaped_at(enc, block, 2 * event);
}

void set_escaped(Encoding *enc, Block *block, Term condition, bool after) {
  uint32_t moment = 2 * event_count(enc) + after;
  assert(block->kind >= BLOCK_STACK && "only a local can be private");
  if (condition != escaped_at(enc, block, moment))
    PUSH(enc->arena, &block->escapes, (EscapePoint){moment, condition});
}

static void add_local(Encoding *enc, Blocks *locals, Block *block) {
  for (size_t i = 0; i < locals->count; i++)
    if (locals->items[i] == block) return;
  PUSH(enc->arena, locals, block);
}

static const Origins *origins_of(Encoding *enc, Term x) {
  const Origins *known = MAP_GET(&enc->blocks->origins, x->id);
  if (known) return known;
  Origins *origins = NEW(enc->arena, Origins);
  bool is_symbol = x->kind == TERM_APPLY || x->kind == TERM_READ;
  if (is_symbol) origins->birth = x->symbol->index;
  for (uint32_t low = 0; is_constant(x) && low < x->width; low += ID_BITS) {
    Block *block = block_by_id(enc, x->words[low / 64] >> low % 64 & UINT16_MAX);
    if (block->kind >= BLOCK_STACK) add_local(enc, &origins->locals, block);
  }
  const Leaves *leaves = is_decision(x) ? term_leaves(enc->t, x) : NULL;
  for (uint32_t i = 0; i < (leaves ? leaves->count : term_input_end(x)); i++) {
    const Origins *inner = origins_of(enc, leaves ? leaves->items[i] : x->args[i]);
    if (inner->birth > origins->birth) origins->birth = inner->birth;
    for (size_t j = 0; j < inner->locals.count; j++) add_local(enc, &origins->locals, inner->locals.items[j]);
  }
  MAP_PUT(enc->arena, &enc->blocks->origins, x->id, origins);
  return origins;
}

uint32_t birth_of(Encoding *enc, Term x) {
  return x->kind == TERM_APPLY || x->kind == TERM_READ ? x->symbol->index : origins_of(enc, x)->birth;
}

void named_locals(Encoding *enc, Term plane, Blocks *found) {
  const Blocks *locals = &origins_of(enc, plane)->locals;
  for (size_t i = 0; i < locals->count; i++) PUSH(enc->arena, found, locals->items[i]);
}

static Term same_leaf_block(void *context, Term x, Term y) {
  Encoding *enc = context;
  if (is_constant(x) == is_constant(y)) return term_eq(enc->t, x, y);
  if (is_constant(x)) return same_leaf_block(context, y, x);
  const Block *block = known_block(enc, y);
  if (block->id == INTEGER_BLOCK) return term_bool(enc->t, false);
  if (block->kind < BLOCK_STACK) return term_eq(enc->t, x, y);
  if (!block->escapes.count) return term_bool(enc->t, false);
  uint32_t birth = birth_of(enc, x);
  Term escaped = escaped_by(enc, block, birth);
  if (is_false(escaped)) return escaped;
  // A pure call's result, or a sealed choice, can be used on a path that did not pass that event.
  if (x->kind == TERM_READ || !x->arity)
    escaped = term_restrict(enc->t, escaped, event_at(enc, birth)->state.guard);
  return is_false(escaped) ? escaped : term_and(enc->t, escaped, term_eq(enc->t, x, y));
}

Term same_block(Encoding *enc, Term x, Term y) {
  if (x == y || (is_constant(x) && is_constant(y))) return term_bool(enc->t, x == y);
  return term_map(enc->t, x, y, same_leaf_block, enc);
}

static void collect_locals(Encoding *enc, Term x, Map *seen, Blocks *found) {
  if (!x->marked || map_get(seen, x->id)) return;
  map_put(enc->arena, seen, x->id, 1);
  if (x->kind == TERM_APPLY) PUSH(enc->arena, found, block_by_id(enc, x->symbol->index));
  for (uint32_t i = term_first_input(x); i < term_input_end(x); i++)
    collect_locals(enc, x->args[i], seen, found);
}

void mentioned_locals(Encoding *enc, Term x, Blocks *found) {
  collect_locals(enc, x, &(Map){0}, found);
}
