#include "encoder/theory/theory.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/events.h"
#include "encoder/memory/history.h"
#include "encoder/memory/initializers.h"
#include "encoder/memory/outside.h"
#include "encoder/theory/alias_facts.h"

#include <stdlib.h>

// The interpreter has to allocate every block of a counterexample.
enum { REALISTIC_SIZE = 1 << 16 };

// A block as the model has it.
typedef struct Extent {
  Term block, exists;
  uint64_t id, base, size;
} Extent;

typedef struct Instances {
  Encoding *enc;
  Terms *t;
  Model *model;
  bool realistic;
  Constraints *list;
  VEC(Extent) extents;
  Map has_extent; // by the id of a block term
  VEC(const Value *) pointers;
} Instances;

static void state(Instances *out, Term holds) {
  if (!is_true(holds)) PUSH(out->model->arena, out->list, (Constraint){term_bool(out->t, true), holds, NULL});
}

static void state_when(Instances *out, Term guard, Term holds) {
  if (!is_true(holds)) PUSH(out->model->arena, out->list, (Constraint){guard, holds, NULL});
}

static Term is_now(Instances *out, Term x) {
  return term_eq(out->t, x, model_value(out->model, x));
}

static bool is_foreign_pointee(const Block *block) {
  return !block || block->kind == BLOCK_NOALIAS;
}

static Term is_realistic_alignment(Encoding *enc, Term align) {
  Term any = term_bool(enc->t, false);
  for (uint64_t power = 1; power <= REALISTIC_SIZE; power *= 2)
    any = term_or(enc->t, any, term_eq(enc->t, align, size_number(enc, power)));
  return any;
}

// A block is smaller than half the address space, does not wrap around it, and does not start at null.
static void state_extent(Instances *out, Term block) {
  Encoding *enc = out->enc;
  Terms *t = out->t;
  const Block *known = known_block(enc, block);
  if (map_get(&out->has_extent, block->id) || (known && known->kind == BLOCK_NONE)) return;
  map_put(out->model->arena, &out->has_extent, block->id, 1);
  Term base = block_property(enc, PROPERTY_BASE, block), size = block_property(enc, PROPERTY_SIZE, block);
  Term exists = !known         ? term_bool(t, true)
                : known->fails ? term_and_not(t, known->exists, known->fails)
                               : known->exists;
  if (known && known->dropped) exists = term_and_not(t, exists, term_negative(t, size));
  // A constant size cannot rule out a path, so the axioms need no guard.
  Term guard = is_constant(size) && is_false(term_negative(t, size)) && size->words[0] <= REALISTIC_SIZE
                   ? term_bool(t, true)
                   : exists;
  state_when(out, guard, term_not(t, term_negative(t, size)));
  state_when(out, guard, term_ule(t, base, term_add(t, base, size)));
  state_when(out, guard,
             is_foreign_pointee(known) ? term_implies(t, term_is_zero(t, base), term_is_zero(t, size))
                                       : term_not(t, term_is_zero(t, base)));
  if (!known) state(out, term_implies(t, term_is_zero(t, base), term_is_zero(t, block)));
  if (known && known->kind == BLOCK_NOALIAS)
    state(out, term_eq(t, term_is_zero(t, known->start), term_is_zero(t, base)));
  if (known && !known->size) state(out, term_ule(t, size_number(enc, known->least_size), size));
  if (out->realistic && !is_constant(size) && !(known && known->least_size))
    state_when(out, exists, term_ule(t, size, size_number(enc, REALISTIC_SIZE)));
  if (out->realistic && known && known->asked_align)
    state_when(out, exists, is_realistic_alignment(enc, known->asked_align));
  if (model_holds(out->model, exists))
    PUSH(out->model->arena, &out->extents,
         (Extent){block, exists, model_number(out->model, block), model_number(out->model, base),
                  model_number(out->model, size)});
}

static void state_property(Instances *out, Term x) {
  Encoding *enc = out->enc;
  Terms *t = out->t;
  Property property = x->symbol->index;
  Term block = x->args[0], value = model_value(out->model, block),
       as_term = x->width == 1 ? term_of_atom(t, x) : x;
  if (!is_constant(block) && known_block(enc, value)) {
    state(out,
          term_implies(t, is_now(out, block), term_eq(t, as_term, block_property(enc, property, value))));
    if (property <= PROPERTY_SIZE) state_extent(out, value);
  }
  if (property <= PROPERTY_SIZE) state_extent(out, block);
  if (property == PROPERTY_PROMISED_SIZE) state(out, term_not(t, term_negative(t, x)));
  if (property == PROPERTY_ON_HEAP)
    state(out, term_implies(t, as_term,
                            term_not(t, term_or(t, block_property(enc, PROPERTY_ON_STACK, block),
                                                block_property(enc, PROPERTY_CONSTANT, block)))));
  if (!out->realistic) return;
  // The interpreter's outside objects are never on a stack.
  const Block *known = known_block(enc, value);
  if (property != PROPERTY_ON_STACK || !is_foreign_pointee(known)) return;
  Term is_foreign = known ? is_now(out, block) : term_ule(t, id_number(enc, block_count(enc)), block);
  state(out, term_implies(t, is_foreign, term_not(t, as_term)));
}

// Only a heap block can die in a call, and none comes back to life.
static void state_survival(Instances *out, Term x) {
  Terms *t = out->t;
  const Event *event = event_at(out->enc, x->symbol->index);
  Term after = term_of_atom(t, x),
       before = term_restrict(t, memory_alive(out->enc, event->state.memory, x->args[0]), event->state.guard);
  if (model_holds(out->model, after))
    state_when(out, event->state.guard, term_implies(t, after, before));
  else
    state_when(out, event->state.guard,
               term_implies(t,
                            term_and_not(t, before, block_property(out->enc, PROPERTY_ON_HEAP, x->args[0])),
                            after));
}

static void state_block_origin(Instances *out, Term x) {
  Encoding *enc = out->enc;
  Terms *t = out->t;
  const Block *known = known_block(enc, model_value(out->model, x));
  if (!known || known->id == NULL_BLOCK || known->kind == BLOCK_GLOBAL) return;
  Term possible = term_bool(t, false);
  if (known->id != INTEGER_BLOCK) possible = same_block(enc, x, known->self);
  state(out, term_implies(t, is_now(out, x), possible));
  // The solver would otherwise try the private blocks one by one.
  uint32_t low = known->id, high = known->id;
  while (low > INTEGER_BLOCK && block_by_id(enc, low - 1)->kind != BLOCK_GLOBAL &&
         is_false(escaped_by(enc, block_by_id(enc, low - 1), x->symbol->index)))
    low--;
  while (high + 1 < block_count(enc) && block_by_id(enc, high + 1)->kind != BLOCK_GLOBAL &&
         is_false(escaped_by(enc, block_by_id(enc, high + 1), x->symbol->index)))
    high++;
  if (is_false(possible) && low < high)
    state(out, term_or(t, term_ult(t, x, id_number(enc, low)), term_ult(t, id_number(enc, high), x)));
}

static void state_constant_contents(Instances *out, Term x, Plane plane, const Block *block) {
  Terms *t = out->t;
  uint32_t count = x->width / lane_width(plane);
  Term offset = term_sub(t, x->args[1], block->start);
  Value bytes;
  if (!initializer_bytes(out->enc, block, signed_value(model_value(out->model, offset)), count, &bytes) ||
      !is_zero(bytes.plane[PLANE_UNDEF]))
    return;
  // Outside memory has no mark for integers, so their provenance stays open.
  for (uint32_t i = 0; plane >= PLANE_BLOCK && i < count; i++)
    if (term_extract(t, bytes.plane[PLANE_BLOCK], i * ID_BITS, ID_BITS) == id_number(out->enc, INTEGER_BLOCK))
      return;
  Term here = term_and(t, term_eq(t, x->args[0], block->self), is_now(out, offset));
  state(out, term_implies(t, here, term_eq(t, x->width == 1 ? term_of_atom(t, x) : x, bytes.plane[plane])));
}

// No call changes what is constant or invariant.
static void state_memory(Instances *out, Term x, Plane plane) {
  Encoding *enc = out->enc;
  Terms *t = out->t;
  uint32_t lane = lane_width(plane), count = x->width / lane;
  const Block *known = known_block(enc, model_value(out->model, x->args[0]));
  if (known && known->constant) state_constant_contents(out, x, plane, known);
  if (!x->symbol->index) return;
  Term now = x->width == 1 ? term_of_atom(t, x) : x,
       constant = block_property(enc, PROPERTY_CONSTANT, x->args[0]);
  Term lanes = has_invariant_memory(enc) ? invariant_lanes(enc, x->args[0], x->args[1], count)
                                         : term_number(t, count, 0),
       invariant = model_value(out->model, lanes);
  if (is_zero(invariant) && !model_holds(out->model, constant)) return;
  Term at_entry = outside_bytes(enc, 0, x->args[0], x->args[1], count).plane[plane];
  state(out, term_implies(t, term_or(t, constant, term_eq(t, lanes, term_ones(t, count))),
                          term_eq(t, now, at_entry)));
  for (uint32_t i = 0; !is_ones(invariant) && !is_zero(invariant) && i < count; i++)
    state(out, term_implies(t, term_extract(t, lanes, i, 1),
                            term_eq(t, term_extract(t, now, i * lane, lane),
                                    term_extract(t, at_entry, i * lane, lane))));
}

// An outside pointer is whole, and null if its address is.
static void state_pointer(Instances *out, const Value *value, Term x) {
  Terms *t = out->t;
  Pointer pointer = pointer_of(t, *value);
  if (x->width > ID_BITS && x != pointer.address)
    state(out, term_eq(t, x, term_repeat(t, term_extract(t, x, 0, ID_BITS), x->width / ID_BITS)));
  if (x != pointer.block) return;
  state(out, term_implies(t, term_is_zero(t, pointer.address), term_is_zero(t, pointer.block)));
  PUSH(out->model->arena, &out->pointers, value);
  if (out->realistic)
    state(out, term_implies(t, term_is_zero(t, pointer.block), term_is_zero(t, pointer.address)));
}

static void state_content(Instances *out, Term x, Plane plane) {
  const Value *pointer = pointer_with(out->enc, x);
  if (x->kind == TERM_READ) state_memory(out, x, plane);
  if (pointer) state_pointer(out, pointer, x);
  if (plane == PLANE_BLOCK && x->width == ID_BITS) state_block_origin(out, x);
  // The outside may hold a group of the source's only after it escaped. Counterexamples do without them.
  if (plane == PLANE_GROUP && x->width == ID_BITS && out->realistic)
    state(out, term_or(out->t, term_ult(out->t, x, id_number(out->enc, FIRST_NEW_GROUP)),
                       term_negative(out->t, x)));
}

static int compare_extents(const void *left, const void *right) {
  const Extent *a = left, *b = right;
  return a->base != b->base ? (a->base < b->base ? -1 : 1) : a->block->id < b->block->id ? -1 : 1;
}

static bool may_overlap(const Instances *out, const Extent *x, const Extent *y) {
  Encoding *enc = out->enc;
  const Block *a = known_block(enc, id_number(enc, (uint32_t)x->id)),
              *b = known_block(enc, id_number(enc, (uint32_t)y->id));
  if (out->realistic) return false;
  // A noalias argument is really part of some outside block.
  if ((a && a->is_argument && (!b || b->kind == BLOCK_GLOBAL || b->is_argument)) ||
      (b && b->is_argument && (!a || a->kind == BLOCK_GLOBAL)))
    return true;
  return a && b && a->mergeable && b->mergeable;
}

// The condition under which a block term stands for a block that must not overlap the other's.
static Term excluded_from_sharing(Instances *out, const Extent *x, const Extent *y) {
  Encoding *enc = out->enc;
  Terms *t = out->t;
  const Block *a = known_block(enc, x->block), *b = known_block(enc, y->block);
  Term distinct = term_ne(t, x->block, y->block);
  if (out->realistic || (a && b) || (a && a->kind >= BLOCK_STACK && !a->is_argument) ||
      (b && b->kind >= BLOCK_STACK && !b->is_argument))
    return distinct;
  for (uint32_t side = 0; side < 2; side++) {
    const Extent *extent = side ? x : y;
    if (!is_constant(extent->block))
      distinct = term_and(t, distinct,
                          extent->id < block_count(enc)
                              ? is_now(out, extent->block)
                              : term_ule(t, id_number(enc, block_count(enc)), extent->block));
  }
  return distinct;
}

static void state_disjointness(Instances *out) {
  Encoding *enc = out->enc;
  Terms *t = out->t;
  Extent *extents = out->extents.items;
  if (out->extents.count) qsort(extents, out->extents.count, sizeof(Extent), compare_extents);
  for (size_t i = 0; i < out->extents.count; i++) {
    for (size_t j = i + 1; j < out->extents.count && extents[j].base - extents[i].base < extents[i].size;
         j++) {
      const Extent *x = &extents[i], *y = &extents[j];
      if (x->id == y->id || !y->size || may_overlap(out, x, y)) continue;
      Term x_base = block_property(enc, PROPERTY_BASE, x->block),
           y_base = block_property(enc, PROPERTY_BASE, y->block);
      Term x_size = block_property(enc, PROPERTY_SIZE, x->block),
           y_size = block_property(enc, PROPERTY_SIZE, y->block);
      Term apart = term_or(t, term_ule(t, term_add(t, x_base, x_size), y_base),
                           term_ule(t, term_add(t, y_base, y_size), x_base));
      apart = term_or(t, apart, term_or(t, term_is_zero(t, x_size), term_is_zero(t, y_size)));
      apart = term_or(t, apart, may_reuse_addresses(enc, x->block, y->block));
      state_when(out, term_and(t, x->exists, y->exists),
                 term_implies(t, excluded_from_sharing(out, x, y), apart));
    }
  }
}

static void state_owner(Instances *out, Term address, Term block, bool only_globals) {
  Encoding *enc = out->enc;
  uint64_t at = model_number(out->model, address);
  for (size_t i = 0; i < out->extents.count; i++) {
    const Extent *extent = &out->extents.items[i];
    const Block *known = known_block(enc, extent->block);
    bool is_global = known && known->kind == BLOCK_GLOBAL;
    if (at - extent->base >= extent->size || (only_globals ? !is_global
                                              : known      ? !is_global
                                                           : extent->id < block_count(enc)))
      continue;
    Term inside =
        term_ult(out->t, term_sub(out->t, address, block_property(enc, PROPERTY_BASE, extent->block)),
                 block_property(enc, PROPERTY_SIZE, extent->block));
    if (!known)
      inside = term_and(out->t, inside, term_ule(out->t, id_number(enc, block_count(enc)), extent->block));
    const Block *owner = known_block(enc, model_value(out->model, block));
    if (!(owner && owner->mergeable && known && known->mergeable))
      state(out, term_implies(out->t, inside, term_eq(out->t, block, extent->block)));
  }
}

// An outside pointer whose address is inside a global points into it, and inttoptr finds the block at its
// address.
static void state_owners(Instances *out) {
  for (size_t i = 0; i < out->pointers.count; i++)
    state_owner(out, bits_of(*out->pointers.items[i]), pointer_of(out->t, *out->pointers.items[i]).block,
                true);
  for (size_t i = 0; i < out->model->symbols.count; i++) {
    Term x = out->model->symbols.items[i];
    if (x->kind == TERM_APPLY && is_address_owner(out->enc, x)) state_owner(out, x->args[0], x, false);
  }
}

void instantiate_axioms(void *context, Model *model, SearchStage stage, Constraints *instances) {
  Encoding *enc = ((Axioms *)context)->enc;
  Instances out = {.enc = enc,
                   .t = enc->t,
                   .model = model,
                   .realistic = ((Axioms *)context)->realistic,
                   .list = instances};
  if (stage >= STAGE_PAIRS) instantiate_alias_facts(context, model, instances);
  // Evaluating an instance may bring in further symbols, which the same loop then reaches.
  for (size_t i = 0, evaluated = 0; i < model->symbols.count; i++) {
    Term x = model->symbols.items[i];
    uint32_t role = x->symbol->role;
    if (role >= ROLE_CONTENT && role < ROLE_BASE) state_content(&out, x, role - ROLE_CONTENT);
    if (role == ROLE_BASE) state_extent(&out, id_number(enc, x->symbol->index));
    if (role == ROLE_PROPERTY) state_property(&out, x);
    if (role == ROLE_SURVIVES) state_survival(&out, x);
    for (; stage == STAGE_ALL && evaluated < instances->count; evaluated++)
      if (model_holds(model, instances->items[evaluated].guard))
        model_value(model, instances->items[evaluated].holds);
  }
  if (stage < STAGE_PAIRS) return;
  state_disjointness(&out);
  state_owners(&out);
}
