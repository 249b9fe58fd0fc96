#include "encoder/memory/bounds.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/history.h"
#include "encoder/memory/outside.h"
#include "encoder/state/constraints.h"
#include "encoder/state/effects.h"

// Further from its root, an offset could wrap around the address space.
enum { MAX_FAMILY_OFFSET = 1 << 28 };

typedef struct TestFamilies {
  MAP(TestFamily *) by_root;
  MAP(const FamilyMember *) by_atom;
} TestFamilies;

typedef struct Question {
  Encoding *enc;
  AddressTest test;
  uint64_t align;
} Question;

static TestFamilies *families(Encoding *enc) {
  return ON_DEMAND(enc->arena, enc->families);
}

const Block *block_at(Encoding *enc, Term address, int64_t *offset) {
  Term root = term_root(address, offset), high = root && root->kind == TERM_CONCAT ? root->args[0] : root;
  if (!high || high->kind != TERM_APPLY || high->symbol->role != ROLE_BASE) return NULL;
  const Block *block = block_by_id(enc, high->symbol->index);
  return block->start == root && block->kind != BLOCK_NOALIAS ? block : NULL;
}

// The known block that `address` is in, with `slack` bytes to spare.
static const Block *block_around(Encoding *enc, Term address, uint64_t slack) {
  int64_t offset = 0;
  const Block *block = block_at(enc, address, &offset);
  return block && offset >= 0 && (uint64_t)offset + slack <= block->least_size ? block : NULL;
}

const FamilyMember *member_of(Encoding *enc, Term atom) {
  return MAP_GET(&families(enc)->by_atom, atom->id);
}

static Term join_family(const Question *question, Term holds, Term block, Term address) {
  Encoding *enc = question->enc;
  int64_t offset = 0;
  Term root = term_root(address, &offset);
  if (!root || !is_literal(holds) || offset > MAX_FAMILY_OFFSET || offset < -MAX_FAMILY_OFFSET ||
      member_of(enc, holds->args[0]))
    return holds;
  TestFamily *family = MAP_ENTRY(enc->arena, &families(enc)->by_root, root->id);
  FamilyMember *member = NEW(enc->arena, FamilyMember);
  *member = (FamilyMember){question->test, holds, block, offset, question->align, family};
  PUSH(enc->arena, &family->members, member);
  MAP_PUT(enc->arena, &families(enc)->by_atom, holds->args[0]->id, member);
  return holds;
}

static Term leaf_within(void *context, Term block, Term address) {
  const Question *question = context;
  Encoding *enc = question->enc;
  bool promised = question->test == TEST_PROMISED;
  const Block *around = block_around(enc, address, 0);
  if (!promised && around && around->self == block) return term_bool(enc->t, true);
  Term offset = term_sub(enc->t, address,
                         block_property(enc, promised ? PROPERTY_PROMISED_BASE : PROPERTY_BASE, block));
  Term holds =
      term_ule(enc->t, offset, block_property(enc, promised ? PROPERTY_PROMISED_SIZE : PROPERTY_SIZE, block));
  return join_family(question, holds, block, address);
}

static Term within(Encoding *enc, AddressTest test, Term block, Term address) {
  Question question = {enc, test, 0};
  if (!term_has_few_leaves(address)) return leaf_within(&question, block, address);
  return term_map(enc->t, block, address, leaf_within, &question);
}

Term in_bounds(Encoding *enc, Term block, Term address) {
  return within(enc, TEST_IN_BOUNDS, block, address);
}

// No block spans half the address space, so a range with both ends inside and a non-negative size is inside.
static Term range_within(Encoding *enc, AddressTest test, Pointer at, Term size) {
  Terms *t = enc->t;
  Term ends = term_and(t, within(enc, test, at.block, at.address),
                       within(enc, test, at.block, term_add(t, at.address, size)));
  return term_and_not(t, ends, term_negative(t, size));
}

Term range_in_bounds(Encoding *enc, Pointer at, Term size) {
  return range_within(enc, TEST_IN_BOUNDS, at, size);
}

Term range_promised(Encoding *enc, Pointer at, Term size) {
  return range_within(enc, TEST_PROMISED, at, size);
}

static Term leaf_aligned(void *context, Term address, Term unused) {
  (void)unused;
  const Question *question = context;
  Terms *t = question->enc->t;
  uint32_t bits = (uint32_t)__builtin_ctzll(question->align);
  return join_family(
      question, term_is_zero(t, term_extract(t, address, 0, bits < address->width ? bits : address->width)),
      NULL, address);
}

Term is_aligned(Encoding *enc, Term address, uint64_t align) {
  if (align <= 1) return term_bool(enc->t, true);
  return term_map(enc->t, address, NULL, leaf_aligned, &(Question){enc, TEST_ALIGNED, align});
}

static Term leaf_null(void *context, Term address, Term unused) {
  (void)unused;
  const Question *question = context;
  if (block_around(question->enc, address, 0)) return term_bool(question->enc->t, false);
  return join_family(question, term_is_zero(question->enc->t, address), NULL, address);
}

Term is_null(Encoding *enc, Term address) {
  Question question = {enc, TEST_NULL, 0};
  return term_has_few_leaves(address) ? term_map(enc->t, address, NULL, leaf_null, &question)
                                      : leaf_null(&question, address, NULL);
}

// An address that came from outside before `local` had escaped cannot have been derived from it.
static bool cannot_guess(Encoding *enc, Term address, const Block *local) {
  int64_t offset = 0;
  Term root = term_root(address, &offset);
  if (!local || local->kind == BLOCK_GLOBAL || !root || (root->kind != TERM_APPLY && root->kind != TERM_READ))
    return false;
  if (root->symbol->role == ROLE_BASE) return block_by_id(enc, root->symbol->index)->is_argument;
  if (root->kind == TERM_APPLY && root->arity) return false; // a pure call may have been handed the local
  return root->symbol->role == content_role(PLANE_BITS) &&
         (!local->shared || root->symbol->index < local->shared);
}

// The block that an address is based on, or null if that is not plain to see.
static Term block_behind(Encoding *enc, Term address) {
  int64_t offset = 0;
  Term root = term_root(address, &offset);
  const Block *block = block_at(enc, address, &offset);
  const Value *outside = root ? pointer_with(enc, root) : NULL;
  return block ? block->self : outside ? pointer_of(enc->t, *outside).block : NULL;
}

static bool is_unshared(Encoding *enc, Term block) {
  const Block *local = local_block(enc, block);
  return local && !local->shared;
}

static bool may_be_reused(Executor *ex, Term x, Term y, bool *picks) {
  Encoding *enc = ex->enc;
  Term x_block = block_behind(enc, x), y_block = block_behind(enc, y);
  if (!x_block || !y_block || x_block == y_block ||
      is_false(term_and(ex->t, ex->state.guard, may_reuse_addresses(enc, x_block, y_block))))
    return false;
  // LLVM folds the test if nobody else has seen one of the allocations, which may then lie anywhere.
  *picks = !ex->effects->covers_all_choices && (is_unshared(enc, x_block) || is_unshared(enc, y_block));
  return true;
}

static Term leaves_equal(void *context, Term x, Term y) {
  Executor *ex = context;
  Encoding *enc = ex->enc;
  Terms *t = enc->t;
  if (is_zero(x) || is_zero(y)) return is_null(enc, is_zero(x) ? y : x);
  bool picks = false, reused = may_be_reused(ex, x, y, &picks);
  if (reused && !picks) return term_eq(t, x, y);
  const Block *x_block = block_around(enc, x, 1), *y_block = block_around(enc, y, 1);
  bool apart = x_block && y_block && x_block != y_block && !(x_block->mergeable && y_block->mergeable);
  if (apart && !reused) return term_bool(t, false);
  Term equal = term_eq(t, x, y);
  if (!apart && !cannot_guess(enc, x, block_around(enc, y, 0)) &&
      !cannot_guess(enc, y, block_around(enc, x, 0)))
    return equal;
  // The same test may also be spelled with integers.
  add_axiom(enc, term_not(t, equal));
  return term_bool(t, false);
}

static bool are_few(Terms *t, Term x, Term y) {
  return term_has_few_leaves(x) && term_has_few_leaves(y) &&
         term_leaves(t, x)->count * term_leaves(t, y)->count <= 64;
}

Term addresses_equal(Executor *ex, Term x, Term y) {
  return are_few(ex->t, x, y) ? term_map(ex->t, x, y, leaves_equal, ex) : term_eq(ex->t, x, y);
}

static Term leaf_below(void *context, Term x, Term y) {
  Encoding *enc = context;
  int64_t x_offset = 0, y_offset = 0;
  const Block *block = block_around(enc, x, 0);
  if (!block || block != block_around(enc, y, 0)) return term_ult(enc->t, x, y);
  term_root(x, &x_offset);
  term_root(y, &y_offset);
  return term_bool(enc->t, x_offset < y_offset);
}

Term address_below(Encoding *enc, Term x, Term y) {
  return are_few(enc->t, x, y) ? term_map(enc->t, x, y, leaf_below, enc) : term_ult(enc->t, x, y);
}
