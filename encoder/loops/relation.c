#include "encoder/loops/relation.h"

#include "encoder/memory/outside.h"
#include "encoder/refine/refinement.h"
#include "ir/analysis/induction_variables.h"

#include <assert.h>

enum { MAX_CELLS = 6 };

static Value linear_value(Executor *ex, const SourceLoop *loop, const SlotRelation *relation, Value now) {
  Terms *t = ex->t;
  Term (*resize)(Terms *, Term, uint32_t) = relation->is_signed ? term_sext : term_zext;
  uint32_t width = relation->type->bits;
  Term moved =
      term_sub(t, resize(t, bits_of(now), width), resize(t, bits_of(loop->first[relation->slot]), width));
  Term bits = term_add(t, bits_of(relation->first),
                       term_binary(t, TERM_MUL, moved, term_signed(t, width, relation->scale)));
  Term poison = term_or(t, is_poison(t, now), is_poison(t, relation->first));
  if (relation->type->kind != IR_PTR) return integer_value(t, bits, poison);
  Pointer first = pointer_of(t, relation->first);
  return pointer_value(t, (Pointer){bits, first.block, first.group}, poison);
}

static Value resized_value(Executor *ex, const SlotRelation *relation, Value value) {
  Terms *t = ex->t;
  Term bits = bits_of(value);
  uint32_t width = relation->type->bits;
  return integer_value(t,
                       width < bits->width   ? term_extract(t, bits, 0, width)
                       : relation->is_signed ? term_sext(t, bits, width)
                                             : term_zext(t, bits, width),
                       is_poison(t, value));
}

// As a load of the source would give it.
static Value cell_value(Executor *ex, const SlotRelation *relation, const PathState *state) {
  Value bytes =
      value_restrict(ex->t, load_from_history(ex->enc, state->memory, relation->cell), state->guard);
  bytes = in_byte_order(ex->enc, bytes);
  if (relation->type->kind == IR_PTR) bytes = as_pointer(ex, bytes);
  Term alive = term_restrict(ex->t, memory_alive(ex->enc, state->memory, relation->cell.block), state->guard);
  return with_poison(ex->t, value_in_register(ex->t, bytes, relation->type->bits), term_not(ex->t, alive));
}

Value related_value(Executor *ex, const SourceLoop *loop, const SlotRelation *relation, LoopMoment moment) {
  const Value *const values[] = {loop->first, loop->current, loop->next};
  assert(values[moment] && relation->kind != RELATION_FREE);
  switch (relation->kind) {
  case RELATION_SLOT: return values[moment][relation->slot];
  case RELATION_RESIZED: return resized_value(ex, relation, values[moment][relation->slot]);
  case RELATION_LINEAR: return linear_value(ex, loop, relation, values[moment][relation->slot]);
  case RELATION_CELL:
    return cell_value(ex, relation,
                      moment == AT_FIRST     ? &loop->round.entry->state
                      : moment == AT_CURRENT ? &loop->at_start
                                             : &loop->end->state);
  default: return relation->first;
  }
}

static bool reads_slot(const SlotRelation *relation) {
  return relation->kind == RELATION_SLOT || relation->kind == RELATION_RESIZED ||
         relation->kind == RELATION_LINEAR;
}

bool shares_source_value(const SourceLoop *loop, const SlotRelation *relations, size_t count, size_t slot) {
  const SlotRelation *own = &relations[slot];
  if (own->kind != RELATION_SLOT) return own->kind == RELATION_CELL;
  for (const SlotRelation *other = relations; other < relations + count; other++)
    if (other != own && reads_slot(other) &&
        (other->slot == own->slot || loop->slots.items[other->slot].is_derived ||
         loop->slots.items[own->slot].is_derived))
      return true;
  return false;
}

typedef struct Candidates {
  Executor *ex;
  const SourceLoop *loop;
  const Slot *slot;
  Value first;
  Term paths;
  VEC(SlotRelation) list;
} Candidates;

static bool starts_alike(const Candidates *c, Value theirs) {
  Terms *t = c->ex->t;
  Term unset = term_or(t, has_undef(t, theirs),
                       term_takes_leaf(t, theirs.plane[PLANE_POISON], term_ones(t, byte_count(theirs))));
  Term same = term_or(t, unset, same_leaves(t, bits_of(theirs), bits_of(c->first)));
  // The target's allocations may not have the source's numbers yet.
  return is_true(term_restrict(t, same, c->paths)) || (bits_of(theirs)->marked && bits_of(c->first)->marked);
}

static void propose(Candidates *c, SlotRelation relation) {
  relation.type = c->slot->type;
  relation.first = c->first;
  PUSH(c->ex->arena, &c->list, relation);
}

// In an inlined callee, both sides may run the very same code.
static bool is_partner(const Candidates *c, const Slot *other) {
  const IrValue *reg = c->slot->reg;
  return other->scalar == c->slot->scalar && (c->ex->frame->parent ? string_equal(other->reg->name, reg->name)
                                                                   : other->reg == partner_of(c->ex, reg));
}

// Any other slot of the right type comes last, for want of a better idea.
static void propose_slots(Candidates *c, uint32_t likeness) {
  const Slots *slots = &c->loop->slots;
  for (size_t i = 0; i < slots->count; i++) {
    const Slot *other = &slots->items[i];
    if (other->type->kind != c->slot->type->kind || other->type->bits != c->slot->type->bits) continue;
    bool is_alike = starts_alike(c, c->loop->first[i]);
    if (likeness == (is_alike ? 2U : 0U) + (is_partner(c, other) ? 1U : 0U))
      propose(c, (SlotRelation){RELATION_SLOT, .slot = i});
  }
}

static void propose_resized(Candidates *c) {
  for (size_t i = 0; c->slot->type->kind == IR_INT && i < c->loop->slots.count; i++) {
    const IrType *other = c->loop->slots.items[i].type;
    if (other->kind != IR_INT || other->bits == c->slot->type->bits ||
        ir_induction_step(c->loop->slots.items[i].reg) != ir_induction_step(c->slot->reg))
      continue;
    for (uint32_t turn = 0; turn < (other->bits < c->slot->type->bits ? 2U : 1U); turn++) {
      SlotRelation relation = {RELATION_RESIZED, c->slot->type, .slot = i, .is_signed = turn == 0};
      if (starts_alike(c, related_value(c->ex, c->loop, &relation, AT_FIRST))) propose(c, relation);
    }
  }
}

static void propose_linear(Candidates *c) {
  int64_t step = ir_induction_step(c->slot->reg);
  for (size_t i = 0; step && c->slot->type->kind != IR_FLOAT && i < c->loop->slots.count; i++) {
    const Slot *other = &c->loop->slots.items[i];
    int64_t other_step = ir_induction_step(other->reg);
    if (!other_step || other_step == INT64_MIN || step == INT64_MIN || step % other_step) continue;
    for (uint32_t turn = 0; turn < (other->type->bits < c->slot->type->bits ? 2U : 1U); turn++)
      propose(c,
              (SlotRelation){RELATION_LINEAR, .slot = i, .scale = step / other_step, .is_signed = turn == 0});
  }
}

static bool is_proposed(const Candidates *c, Load cell) {
  for (size_t i = 0; i < c->list.count; i++)
    if (c->list.items[i].cell.block == cell.block && c->list.items[i].cell.address == cell.address)
      return true;
  return false;
}

// The places that the source reads in a round, as long as the target enters with what they hold.
static void propose_cells(Candidates *c) {
  Executor *source = source_of(c->ex->enc);
  size_t limit = c->list.count + MAX_CELLS;
  for (size_t i = c->loop->first_read; i < source->reads.count && c->list.count < limit; i++) {
    const ScalarRead *read = &source->reads.items[i];
    SlotRelation relation = {
        RELATION_CELL, c->slot->type,
        .cell = {read->block, read->address, (uint32_t)read->type->size, .align = read->align}};
    if (read->type->kind != c->slot->type->kind || read->type->bits != c->slot->type->bits ||
        is_proposed(c, relation.cell) || !is_fixed_in(c->ex->enc, c->loop, read->address) ||
        !is_fixed_in(c->ex->enc, c->loop, read->block))
      continue;
    Term is_changed =
        term_not(c->ex->t, same_leaves(c->ex->t, bits_of(related_value(c->ex, c->loop, &relation, AT_FIRST)),
                                       bits_of(related_value(c->ex, c->loop, &relation, AT_CURRENT))));
    if (!is_false(is_changed) && starts_alike(c, related_value(c->ex, c->loop, &relation, AT_FIRST)))
      propose(c, relation);
  }
}

SlotRelation guess_relation(Executor *ex, const SourceLoop *loop, const Slot *slot, Value first, Term paths,
                            Conjecture *conjecture) {
  Candidates c = {ex, loop, slot, first, paths, {0}};
  propose_slots(&c, 3);
  if (conjecture->refuted >= c.list.count) {
    propose_slots(&c, 2);
    propose_resized(&c);
    propose_cells(&c);
    propose_slots(&c, 1);
    propose_linear(&c);
    propose_slots(&c, 0);
    propose(&c, (SlotRelation){.kind = RELATION_FIXED});
  }
  conjecture->has_rivals = conjecture->refuted + 1 < c.list.count;
  return conjecture->refuted < c.list.count ? c.list.items[conjecture->refuted]
                                            : (SlotRelation){RELATION_FREE, .type = slot->type};
}
