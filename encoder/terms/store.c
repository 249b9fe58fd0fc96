// The hash-consing table, the operation cache, and the terms that need no rewriting.
#include "encoder/terms/store.h"

#include "support/clock.h"
#include "support/map.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 1 << 10, MAX_TERMS = 1 << 23, STEPS_PER_CLOCK_CHECK = 1 << 14, INLINE_WORDS = 16 };

static void resize(Terms *t, uint32_t capacity) {
  Term *nodes = realloc(t->nodes, capacity * sizeof *nodes);
  if (nodes) t->nodes = nodes;
  TableSlot *table = calloc(2 * (size_t)capacity, sizeof *table);
  CacheEntry *cache = calloc(capacity, sizeof *cache);
  if (!nodes || !table || !cache) {
    free(table);
    free(cache);
    longjmp(*t->escape, 1);
  }
  for (uint32_t i = 0; i < 2 * t->capacity; i++) {
    if (!t->table[i].id) continue;
    uint32_t slot = t->table[i].hash & (2 * capacity - 1);
    while (table[slot].id) slot = (slot + 1) & (2 * capacity - 1);
    table[slot] = t->table[i];
  }
  free(t->table);
  free(t->cache);
  t->table = table;
  t->cache = cache;
  t->capacity = capacity;
}

Terms *terms_create(Arena *arena, double deadline, jmp_buf *escape) {
  Terms *t = NEW(arena, Terms);
  *t = (Terms){.arena = arena, .deadline = deadline, .escape = escape, .count = 1};
  mpz_inits(t->left, t->right, NULL);
  resize(t, FIRST_CAPACITY);
  t->truth[0] = term_number(t, 1, 0);
  t->truth[1] = term_number(t, 1, 1);
  return t;
}

void terms_destroy(Terms *t) {
  mpz_clears(t->left, t->right, NULL);
  free(t->nodes);
  free(t->table);
  free(t->cache);
}

uint32_t terms_count(const Terms *t) {
  return t->count;
}

void terms_set_level(Terms *t, uint32_t level) {
  t->level = level;
}

void terms_check_deadline(Terms *t) {
  if (clock_now() > t->deadline) longjmp(*t->escape, 1);
}

static CacheEntry *cache_entry(const Terms *t, uint64_t operation, Term x, Term y) {
  return &t->cache[hash_mix(operation, (uint64_t)x->id << 32 | (y ? y->id : 0)) & (t->capacity - 1)];
}

Term cache_find(Terms *t, uint64_t operation, Term x, Term y) {
  const CacheEntry *entry = cache_entry(t, operation, x, y);
  return entry->operation == operation && entry->x == x->id && entry->y == (y ? y->id : 0) ? entry->result
                                                                                           : NULL;
}

Term cache_store(Terms *t, uint64_t operation, Term x, Term y, Term result) {
  if (++t->steps % STEPS_PER_CLOCK_CHECK == 0) terms_check_deadline(t);
  *cache_entry(t, operation, x, y) = (CacheEntry){operation, x->id, y ? y->id : 0, result};
  return result;
}

static void make_room(Terms *t) {
  if (t->count < t->capacity) return;
  if (t->capacity >= MAX_TERMS) longjmp(*t->escape, 1);
  resize(t, 2 * t->capacity);
}

static struct TermNode *add_node(Terms *t, uint32_t slot, uint32_t hash, TermKind kind, uint32_t width,
                                 size_t extra_bytes) {
  struct TermNode *node = arena_alloc(t->arena, 1, sizeof *node + extra_bytes);
  node->kind = (uint8_t)kind;
  node->width = width;
  node->id = t->count++;
  node->level = t->level;
  t->nodes[node->id] = node;
  t->table[slot] = (TableSlot){hash, node->id};
  return node;
}

static uintptr_t detail_of(Term x) {
  if (x->kind == TERM_EXTRACT) return x->low;
  return x->kind == TERM_APPLY || x->kind == TERM_READ || x->kind == TERM_SEALED ? (uintptr_t)x->symbol : 0;
}

uint32_t term_first_input(Term x) {
  return is_decision(x);
}

uint32_t term_input_end(Term x) {
  return x->kind == TERM_APPLY || x->kind == TERM_READ ? 0
         : x->kind == TERM_SEALED && x->arity > 2      ? 2
                                                       : x->arity;
}

static bool same_arguments(Term x, const Term *args) {
  for (uint32_t i = 0; i < x->arity; i++)
    if (x->args[i] != args[i]) return false;
  return true;
}

Term raw_node(Terms *t, TermKind kind, uint32_t width, uintptr_t detail, uint32_t arity, const Term *args) {
  make_room(t);
  uint64_t mixed = detail + ((uint64_t)width << 40) + kind;
  for (uint32_t i = 0; i < arity; i++) mixed = mixed * 0x9e3779b97f4a7c15U + args[i]->id;
  uint32_t hash = (uint32_t)hash_mix(0, mixed), mask = 2 * t->capacity - 1, slot = hash & mask;
  for (; t->table[slot].id; slot = (slot + 1) & mask) {
    if (t->table[slot].hash != hash) continue;
    Term x = t->nodes[t->table[slot].id];
    if (x->kind == kind && x->width == width && x->arity == arity && detail_of(x) == detail &&
        same_arguments(x, args))
      return x;
  }
  if (arity > UINT16_MAX) longjmp(*t->escape, 1);
  struct TermNode *node = add_node(t, slot, hash, kind, width, arity * sizeof(Term));
  node->arity = (uint16_t)arity;
  for (uint32_t i = 0; i < arity; i++) node->args[i] = args[i];
  for (uint32_t i = term_first_input(node); i < term_input_end(node); i++) node->marked |= args[i]->marked;
  if (kind == TERM_SEALED) node->symbol = (const TermSymbol *)detail;
  if (kind == TERM_EXTRACT) node->low = (uint32_t)detail;
  if (kind == TERM_DECIDE && width > 1) node->leaves = merged_leaves(t, args[1], args[2]);
  if (kind == TERM_APPLY || kind == TERM_READ) {
    node->symbol = (const TermSymbol *)detail;
    node->marked = node->symbol->marked;
  }
  return node;
}

Term plain_node(Terms *t, TermKind kind, uint32_t width, uintptr_t detail, uint32_t arity, const Term *args) {
  bool foldable = kind != TERM_APPLY && kind != TERM_READ;
  for (uint32_t i = 0; i < arity; i++) foldable = foldable && is_constant(args[i]);
  if (foldable) {
    const struct TermNode shape = {
        .kind = (uint8_t)kind, .width = width, .arity = (uint16_t)arity, .low = (uint32_t)detail};
    return term_fold(t, &shape, args);
  }
  Term node = raw_node(t, kind, width, detail, arity, args);
  return width == 1 ? term_of_atom(t, node) : node;
}

Term plain_binary(Terms *t, TermKind kind, Term x, Term y) {
  return plain_node(t, kind, kind >= TERM_EQ ? 1 : x->width, 0, 2, (Term[]){x, y});
}

// The bits of `words` above `width` must be zero.
Term term_words(Terms *t, uint32_t width, const uint64_t *words) {
  make_room(t);
  size_t size = word_count(width) * sizeof *words;
  uint64_t mixed = width;
  for (uint32_t i = 0; i < word_count(width); i++) mixed = hash_mix(mixed, words[i]);
  uint32_t hash = (uint32_t)mixed, mask = 2 * t->capacity - 1, slot = hash & mask;
  for (; t->table[slot].id; slot = (slot + 1) & mask) {
    if (t->table[slot].hash != hash) continue;
    Term x = t->nodes[t->table[slot].id];
    if (is_constant(x) && x->width == width && memcmp(x->words, words, size) == 0) return x;
  }
  struct TermNode *node = add_node(t, slot, hash, TERM_CONSTANT, width, size);
  node->words = memcpy((void *)node->args, words, size);
  return node;
}

static Term extended_word(Terms *t, uint32_t width, uint64_t first, uint64_t rest) {
  uint64_t few[INLINE_WORDS] = {0};
  uint32_t count = word_count(width);
  uint64_t *words = count <= INLINE_WORDS ? few : NEW_ARRAY(t->arena, uint64_t, count);
  for (uint32_t i = 0; i < count; i++) words[i] = (i ? rest : first) & low_mask(width - 64 * i);
  return term_words(t, width, words);
}

Term term_number(Terms *t, uint32_t width, uint64_t value) {
  return extended_word(t, width, value, 0);
}

Term term_signed(Terms *t, uint32_t width, int64_t value) {
  return extended_word(t, width, (uint64_t)value, value < 0 ? UINT64_MAX : 0);
}

Term term_ones(Terms *t, uint32_t width) {
  return term_signed(t, width, -1);
}

Term term_sign_bit(Terms *t, uint32_t width) {
  return plain_binary(t, TERM_SHL, term_number(t, width, 1), term_number(t, width, width - 1));
}

Term term_bool(Terms *t, bool value) {
  return t->truth[value];
}

bool is_zero(Term x) {
  if (!is_constant(x)) return false;
  for (uint32_t i = 0; i < word_count(x->width); i++)
    if (x->words[i]) return false;
  return true;
}

bool is_ones(Term x) {
  if (!is_constant(x)) return false;
  for (uint32_t i = 0; i < word_count(x->width); i++)
    if (x->words[i] != low_mask(x->width - 64 * i)) return false;
  return true;
}

Term term_apply(Terms *t, const TermSymbol *symbol, uint32_t count, const Term *args) {
  return plain_node(t, TERM_APPLY, symbol->width, (uintptr_t)symbol, count, args);
}

typedef struct Read {
  Terms *t;
  const TermSymbol *array;
  uint32_t lanes;
} Read;

static Term read_leaves(void *context, Term block, Term address) {
  const Read *read = context;
  return plain_node(read->t, TERM_READ, read->array->width * read->lanes, (uintptr_t)read->array, 2,
                    (Term[]){block, address});
}

Term term_read(Terms *t, const TermSymbol *array, Term block, Term address, uint32_t lanes) {
  Read read = {t, array, lanes};
  if (leaf_count(block) * leaf_count(address) > MAX_LEAVES) return read_leaves(&read, block, address);
  return term_map(t, block, address, read_leaves, &read);
}
