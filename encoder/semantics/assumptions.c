#include "encoder/semantics/assumptions.h"

#include "encoder/memory/aliasing.h"
#include "encoder/memory/blocks.h"
#include "encoder/memory/bounds.h"
#include "encoder/semantics/attributes.h"
#include "encoder/semantics/operands.h"
#include "encoder/state/constraints.h"
#include "encoder/state/effects.h"
#include "ir/attribute_table.h"
#include "support/text.h"

#include <string.h>

static const char *const CLAIM = "the target's assumption holds";

// What llvm.invariant.start has promised so far.
typedef struct InvariantRanges {
  VEC(Access *) all;
} InvariantRanges;

static Term bundle_number(Executor *ex, const IrBundle *bundle, uint32_t index) {
  Value value = *operand(ex, bundle->operands[index]);
  require_defined(ex, value, CLAIM);
  return (index == 2 ? term_sext : term_zext)(ex->t, bits_of(value), ex->enc->pointer_bits);
}

// LangRef: with an alignment that is not a power of two, the pointer must be null.
static Term aligned_by_bundle(Executor *ex, const IrBundle *bundle, Term address) {
  Terms *t = ex->t;
  Term align = bundle_number(ex, bundle, 1), mask = term_add_offset(t, align, -1);
  if (bundle->count > 2) address = term_sub(t, address, bundle_number(ex, bundle, 2));
  Term is_power = term_and_not(t, term_is_zero(t, term_and(t, align, mask)), term_is_zero(t, align));
  if (is_constant(align) && is_true(is_power)) return is_aligned(ex->enc, address, align->words[0]);
  return term_ite(t, is_power, term_is_zero(t, term_and(t, address, mask)), is_null(ex->enc, address));
}

static void assume_pointee(Executor *ex, const IrBundle *bundle, Pointer at, bool or_null) {
  Term size = bundle_number(ex, bundle, 1), applies = term_not(ex->t, term_is_zero(ex->t, size));
  if (or_null) applies = term_and_not(ex->t, applies, is_null(ex->enc, at.address));
  require_dereferenceable(ex, at, size, applies, false);
}

static void assume_separate_storage(Executor *ex, const IrBundle *bundle, Term block) {
  Terms *t = ex->t;
  Term other = pointer_of(t, *operand(ex, bundle->operands[1])).block;
  require(ex,
          term_or(t, term_not(t, same_block(ex->enc, block, other)),
                  term_eq(t, block, id_number(ex->enc, NULL_BLOCK))),
          CLAIM);
}

static void assume_bundle(Executor *ex, const IrBundle *bundle) {
  const char *tag = bundle->tag;
  if (string_equal(tag, "ignore") || string_equal(tag, "cold")) return;
  const IrAttributeRow *row = ir_attribute_find(IR_ON_ASSUME, tag, strlen(tag));
  uint32_t needed = row && (row->id == IR_ATTR_NONNULL || row->id == IR_ATTR_NOUNDEF) ? 1 : 2;
  if (!row || bundle->count < needed || bundle->operands[0]->type->scalar_count != 1)
    give_up(ex->enc, PROOF_UNSUPPORTED, "the assume bundle \"%s\"", tag);
  Value value = *operand(ex, bundle->operands[0]);
  Pointer at = pointer_of(ex->t, value);
  require_defined(ex, value, CLAIM);
  switch (row->id) {
  case IR_ATTR_NOUNDEF: break;
  case IR_ATTR_NONNULL: require(ex, term_not(ex->t, is_null(ex->enc, at.address)), CLAIM); break;
  case IR_ATTR_ALIGN: require(ex, aligned_by_bundle(ex, bundle, at.address), CLAIM); break;
  case IR_ATTR_DEREFERENCEABLE: assume_pointee(ex, bundle, at, false); break;
  case IR_ATTR_DEREFERENCEABLE_OR_NULL: assume_pointee(ex, bundle, at, true); break;
  case IR_ATTR_SEPARATE_STORAGE: assume_separate_storage(ex, bundle, at.block); break;
  default: give_up(ex->enc, PROOF_UNSUPPORTED, "the assume bundle \"%s\"", tag);
  }
}

void execute_assume(Executor *ex) {
  Value condition = *operand(ex, ex->inst->operands[0]);
  require_defined(ex, condition, CLAIM);
  require(ex, bits_of(condition), CLAIM);
  learn_from_condition(ex, ex->inst->operands[0], true);
  learn_from_type_test(ex, ex->inst->operands[0]);
  for (uint32_t i = 0; i < ex->inst->bundle_count; i++) assume_bundle(ex, &ex->inst->bundles[i]);
}

void assume_possible_callees(Executor *ex) {
  const IrInst *call = ex->inst;
  if (!call->possible_callee_count) return;
  Term callee = bits_of(*operand(ex, call->callee)), is_listed = term_bool(ex->t, false);
  for (uint32_t i = 0; i < call->possible_callee_count; i++)
    is_listed = term_or(ex->t, is_listed,
                        addresses_equal(ex, callee, bits_of(*operand(ex, call->possible_callees[i]))));
  require(ex, is_listed, "the target's !callees lists the callee");
}

const Value *execute_invariant_start(Executor *ex) {
  if (ex->loop_entered) give_up(ex->enc, PROOF_FAILED, "llvm.invariant.start in a loop");
  uint64_t key = hash_mix(bits_of(*operand(ex, ex->inst->operands[0]))->id,
                          bits_of(*operand(ex, ex->inst->operands[1]))->id);
  Term unmatched = ex->effects->declare(
      ex, hash_mix(key, term_restrict(ex->t, ex->state.last, ex->state.guard)->id), ex->state.guard);
  require(ex, term_not(ex->t, unmatched), "the source makes the target's llvm.invariant.start");
  Pointer at = pointer_of(ex->t, *operand(ex, ex->inst->operands[1]));
  Term size = bits_of(*operand(ex, ex->inst->operands[0]));
  Access frozen = {.state = ex->state,
                   .block = at.block,
                   .address = at.address,
                   .size = is_ones(size) ? NULL : term_zext(ex->t, size, ex->enc->pointer_bits)};
  PUSH(ex->arena, &ON_DEMAND(ex->arena, ex->invariant_ranges)->all,
       arena_copy(ex->arena, &frozen, sizeof frozen));
  return one_value(ex, zero_value(ex->t, ex->enc->pointer_bits));
}

void end_invariant_ranges(Executor *ex, Term block) {
  for (size_t i = 0; ex->invariant_ranges && i < ex->invariant_ranges->all.count; i++) {
    Access *frozen = ex->invariant_ranges->all.items[i];
    if (frozen->block != block) continue;
    if (ex->loop_entered) give_up(ex->enc, PROOF_FAILED, "a loop ends what llvm.invariant.start began");
    frozen->state.guard = term_and_not(ex->t, frozen->state.guard, ex->state.guard);
  }
}

void require_not_invariant(Executor *ex, Pointer at, Term size) {
  Access write = {.block = at.block, .address = at.address, .size = size};
  for (size_t i = 0; ex->invariant_ranges && i < ex->invariant_ranges->all.count; i++) {
    const Access *frozen = ex->invariant_ranges->all.items[i];
    require(ex,
            term_not(ex->t, term_and(ex->t, frozen->state.guard, accesses_overlap(ex->enc, frozen, &write))),
            "the target does not write after its llvm.invariant.start");
  }
}

void declare_inrange(Executor *ex, const IrInst *gep, Term address) {
  uint64_t key = hash_mix(term_add_offset(ex->t, address, gep->inrange_start)->id,
                          (uint64_t)gep->inrange_end - (uint64_t)gep->inrange_start);
  Term unmatched = ex->effects->declare(ex, key, term_bool(ex->t, true));
  Constraint goal = {unmatched, term_bool(ex->t, false), ex->state.clock};
  add_obligation(
      ex->enc, (Obligation){.goal = goal, .claim = "the source has the target's inrange", .inst = ex->inst});
}

// `paths` are those on which the accessed pointer is derived from `origin`. `fuel` bounds the walk.
static void check_inrange(Executor *ex, const IrValue *origin, Term paths, Term address, uint64_t size,
                          uint32_t *fuel) {
  Terms *t = ex->t;
  const IrInst *maker = origin->inst;
  if (!maker || !*fuel) return;
  --*fuel;
  if (maker->flags & IR_INRANGE) {
    Term start = term_add_offset(t, bits_of(*operand(ex, origin)), maker->inrange_start);
    uint64_t length = (uint64_t)maker->inrange_end - (uint64_t)maker->inrange_start;
    Term inside = size > length
                      ? term_bool(t, false)
                      : term_ule(t, term_sub(t, address, start), size_number(ex->enc, length - size));
    require(ex, term_implies(t, paths, inside), "the target's access respects inrange");
  } else if (maker->op == IR_GEP || maker->op == IR_LAUNDER || maker->op == IR_STRIP) {
    check_inrange(ex, maker->operands[0], paths, address, size, fuel);
  } else if (maker->op == IR_SELECT || maker->op == IR_PHI) {
    for (uint32_t i = 0; i < maker->operand_count; i++) {
      const IrValue *option = maker->operands[i];
      if (option->kind != IR_EXPRESSION || !(option->inst->flags & IR_INRANGE)) continue;
      Term is_taken = same_leaves(t, bits_of(*operand(ex, origin)), bits_of(*operand(ex, option)));
      check_inrange(ex, option, term_and(t, paths, is_taken), address, size, fuel);
    }
  }
}

void require_inrange(Executor *ex, const IrValue *pointer, uint64_t size) {
  enum { MAX_DERIVATIONS = 16 };
  if (pointer->inst && pointer->inst->op != IR_ALLOCA)
    check_inrange(ex, pointer, term_bool(ex->t, true), bits_of(*operand(ex, pointer)), size,
                  &(uint32_t){MAX_DERIVATIONS});
}
