// What the files of encoder/terms share: the store, raw nodes, and the rules for operands that are leaves.
#pragma once

#include "encoder/terms/term.h"

#include "support/map.h"

#include <gmp.h>

// An operation moves down to the leaves only if its operands' leaves make at most this many combinations.
enum { MAX_LEAVES = 24 };

typedef struct CacheEntry {
  uint64_t operation;
  uint32_t x, y;
  Term result;
} CacheEntry;

typedef struct TableSlot {
  uint32_t hash, id; // id 0 marks a free slot
} TableSlot;

struct Terms {
  Arena *arena;
  double deadline;
  jmp_buf *escape;
  uint32_t level, steps;
  uint32_t count, capacity; // capacity of `nodes` and `cache`; `table` has twice as many slots
  Term *nodes;
  TableSlot *table;
  CacheEntry *cache; // lossy
  uint32_t map_serial;
  TermMap range_tests; // both are for ranges.c
  MAP(struct Tests *) tests_of;
  Term truth[2];
  mpz_t left, right;
};

typedef enum CachedOperation {
  CACHE_ITE = TERM_SLT + 1,
  CACHE_RESTRICT,
  CACHE_PROJECT,
  CACHE_COFACTOR,
  CACHE_MAP,
  CACHE_REPEAT,
  CACHE_TAKES,
} CachedOperation;

static inline uint64_t operation_key(uint32_t operation, uint64_t detail) {
  return detail << 8 | operation;
}

Term cache_find(Terms *t, uint64_t operation, Term x, Term y);
Term cache_store(Terms *t, uint64_t operation, Term x, Term y, Term result);

// Builds a node without rewriting. `detail` is the symbol or the low bit.
Term raw_node(Terms *t, TermKind kind, uint32_t width, uintptr_t detail, uint32_t arity, const Term *args);
// The same, but folds constants and turns a one-bit node into a test of it.
Term plain_node(Terms *t, TermKind kind, uint32_t width, uintptr_t detail, uint32_t arity, const Term *args);
Term plain_binary(Terms *t, TermKind kind, Term x, Term y);
const Leaves *merged_leaves(Terms *t, Term x, Term y);
uint32_t leaf_count(Term x);

// term_map with results cached under `operation`.
Term map_leaves(Terms *t, uint64_t operation, Term x, Term y, LeafFunction function, void *context);

Term rewrite_arithmetic(Terms *t, TermKind kind, Term x, Term y);
Term rewrite_bitwise(Terms *t, TermKind kind, Term x, Term y);
Term rewrite_comparison(Terms *t, TermKind kind, Term x, Term y);
Term rewrite_linear_equality(Terms *t, Term x, Term y);
// `plain` tests whether `x` is among the `length` values from `start` on.
Term range_test(Terms *t, Term plain, Term x, uint64_t start, uint64_t length);
Term shifted_left(Terms *t, Term x, uint32_t amount);
uint32_t leading_zeros(Term x);

static inline uint32_t word_count(uint32_t width) {
  return (width + 63) / 64;
}

static inline uint64_t low_mask(uint32_t width) {
  return width >= 64 ? UINT64_MAX : ((uint64_t)1 << width) - 1;
}
