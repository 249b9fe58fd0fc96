#include "encoder/refine/compare.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/bounds.h"
#include "encoder/memory/escape.h"
#include "encoder/memory/outside.h"
#include "encoder/refine/discharge.h"
#include "encoder/refine/lifetimes.h"
#include "encoder/refine/objects.h"
#include "encoder/refine/refinement.h"
#include "encoder/state/constraints.h"

typedef struct Comparison {
  Executor *ex;
  Terms *t;
  const Event *source, *target;
  Term when;
  bool hopeless;
} Comparison;

static void oblige(Comparison *c, Term paths, Term holds, const char *claim) {
  Executor *ex = c->ex;
  holds = term_restrict(c->t, holds, paths);
  if (is_true(holds)) return;
  if (is_false(holds) && paths == c->when) c->hopeless = true;
  Obligation obligation = {.goal = {paths, holds, ex->state.clock}, .claim = claim, .inst = ex->inst};
  if (c->source->function && ir_has_visible_body(c->source->function))
    PUSH(ex->arena, &obligation.suspects, c->source->function->global->name);
  add_obligation(ex->enc, obligation);
}

// Every bit that the source defines, the target defines alike.
static Term bits_refine(Terms *t, Value source, Value target) {
  Term free = source.plane[PLANE_UNDEF], vague = target.plane[PLANE_UNDEF];
  Term equal = term_and(t, term_eq(t, bits_of(source), bits_of(target)), same_leaves(t, free, vague));
  if (is_true(equal) || (is_zero(free) && is_zero(vague))) return equal;
  Term differing =
      term_and(t, term_or(t, term_xor(t, bits_of(source), bits_of(target)), vague), term_not(t, free));
  Term plain = term_and(t, term_eq(t, bits_of(source), bits_of(target)), term_not(t, has_undef(t, target)));
  Term all_free = term_eq(t, free, term_ones(t, free->width));
  return term_ite(t, has_undef(t, source), term_or(t, all_free, term_is_zero(t, differing)), plain);
}

static void compare_provenance(Comparison *c, Term paths, Term excused, Value source, Value target) {
  Terms *t = c->t;
  Encoding *enc = c->ex->enc;
  Pointer from = pointer_of(t, source), to = pointer_of(t, target);
  if (from.block == to.block && from.group == to.group) return;
  excused = term_or(t, excused, has_undef(t, source));
  oblige(c, paths, term_or(t, excused, term_eq(t, from.block, to.block)),
         "the pointers point into the same allocation");
  Term same_group = term_eq(t, from.group, to.group);
  if (!is_true(same_group))
    oblige(c, paths, term_or(t, term_or(t, excused, same_group), has_no_groups(enc, from.block)),
           "the pointers' groups correspond");
}

static void compare_scalars(Comparison *c, const EventOperand *operand, Value target, const char *claim) {
  Terms *t = c->t;
  Value source = value_restrict(t, operand->value, c->when);
  target = value_restrict(t, target, c->when);
  if (value_identical(source, target)) return;
  learn_matches(c->ex->enc, source, target, c->when);
  // Passing poison as noundef was undefined, and the shorter condition is easier.
  Term poison = operand->summary->flags & IR_NOUNDEF ? term_bool(t, false) : is_poison(t, source);
  oblige(c, c->when, term_implies(t, is_poison(t, target), poison),
         "the target's value is poison only if the source's is");
  oblige(c, c->when, term_or(t, poison, bits_refine(t, source, target)), claim);
  if (operand->is_pointer)
    compare_provenance(c, c->when, term_or(t, poison, is_null(c->ex->enc, bits_of(source))), source, target);
}

// An integer that crosses a cut point may yet be stored, so if it was only moved it must keep its group.
static void compare_moved_integers(Comparison *c, Value source, Value target) {
  Terms *t = c->t;
  Encoding *enc = c->ex->enc;
  if (bits_of(source)->width != enc->pointer_bits || source.plane[PLANE_GROUP] == target.plane[PLANE_GROUP])
    return;
  Term block = pointer_of(t, source).block;
  Term paths = term_and(t, c->when, same_leaves(t, block, pointer_of(t, target).block));
  if (is_false(paths)) return;
  compare_provenance(c, paths,
                     term_or(t, is_poison(t, source), term_ule(t, block, id_number(enc, INTEGER_BLOCK))),
                     value_restrict(t, source, paths), value_restrict(t, target, paths));
}

static bool is_all_or_nothing(Terms *t, Term lanes) {
  const Leaves *leaves = term_leaves(t, lanes);
  for (uint32_t i = 0; i < leaves->count; i++)
    if (!is_zero(leaves->items[i]) && !is_ones(leaves->items[i])) return lanes->width == 1;
  return true;
}

static void compare_contents(Comparison *c, Term paths, Value source, Value target) {
  Terms *t = c->t;
  Term poison = is_poison(t, source);
  oblige(c, paths, term_implies(t, is_poison(t, target), poison),
         "the target leaves poison in memory only where the source does");
  oblige(c, paths, term_or(t, poison, bits_refine(t, source, target)), "memory holds the same values");
}

static void compare_bytes(Comparison *c, Term paths, Value source, Value target, bool may_learn) {
  Terms *t = c->t;
  Encoding *enc = c->ex->enc;
  if (value_identical(source, target)) return;
  source = with_uniform_provenance(enc, value_restrict(t, source, paths));
  target = with_uniform_provenance(enc, value_restrict(t, target, paths));
  if (may_learn) learn_matches(enc, source, target, paths);
  // They often differ only where one is poison for a reason that the facts rule out.
  Term same = term_restrict(t, value_same_leaves(t, source, target), paths);
  if (is_true(same) || is_false(paths = discharge(enc, (Constraint){paths, same, c->ex->state.clock}).guard))
    return;
  source = value_restrict(t, source, paths);
  target = value_restrict(t, target, paths);
  bool whole = is_all_or_nothing(t, source.plane[PLANE_POISON]);
  bool same_provenance = source.plane[PLANE_BLOCK] == target.plane[PLANE_BLOCK] &&
                         source.plane[PLANE_GROUP] == target.plane[PLANE_GROUP];
  if (whole) compare_contents(c, paths, source, target);
  for (uint32_t i = 0; i < byte_count(source) && !(whole && same_provenance); i++) {
    Value from = value_slice(t, source, i, 1), to = value_slice(t, target, i, 1);
    if (!whole) compare_contents(c, paths, from, to);
    // GVN exchanges equal integers, but one that was only moved from the same allocation must keep its group.
    Term exchanged = term_and_not(t, term_and(t, from.plane[PLANE_INTEGER], to.plane[PLANE_INTEGER]),
                                  same_leaves(t, from.plane[PLANE_BLOCK], to.plane[PLANE_BLOCK]));
    Term by_value = term_or(t, exchanged, is_poison(t, from));
    if (!same_provenance && !is_true(by_value))
      compare_provenance(
          c, paths, term_or(t, by_value, term_ule(t, from.plane[PLANE_BLOCK], id_number(enc, INTEGER_BLOCK))),
          from, to);
  }
}

// The caller does not look at what the source's attributes declare dead.
static Term is_dead_for_caller(Comparison *c, Term block) {
  const Executor *source = source_of(c->ex->enc);
  uint32_t dead = IR_BYVAL | IR_DEAD_ON_RETURN | (c->source->kind == EVENT_UNWIND ? IR_DEAD_ON_UNWIND : 0);
  for (uint32_t i = 0; c->source->kind >= EVENT_RETURN && i < source->function->param_count; i++)
    if ((source->function->attributes->params[i].flags & dead) &&
        pointer_of(c->t, *source->arguments[i]).block == block)
      return term_bool(c->t, true);
  return term_bool(c->t, false);
}

// Under dead_on_return(N), the first N bytes are as good as poison.
static Value without_dead_bytes(Comparison *c, const Load *load, Value bytes) {
  Terms *t = c->t;
  const Executor *source = source_of(c->ex->enc);
  for (uint32_t i = 0; c->source->kind >= EVENT_RETURN && i < source->function->param_count; i++) {
    uint64_t size = source->function->attributes->params[i].dead_bytes;
    if (!size || source->function->params[i].type->kind != IR_PTR) continue;
    Pointer start = pointer_of(t, *source->arguments[i]);
    Term same = same_block(c->ex->enc, start.block, load->block);
    Value *pieces = NEW_ARRAY(c->ex->arena, Value, byte_count(bytes));
    for (uint32_t j = 0; j < byte_count(bytes); j++) {
      Term offset = term_sub(t, term_add_offset(t, load->address, j), start.address);
      Term dead = term_and(t, same, term_ult(t, offset, size_number(c->ex->enc, size)));
      pieces[j] = with_poison(t, value_slice(t, bytes, j, 1), dead);
    }
    bytes.plane[PLANE_POISON] = value_join(t, byte_count(bytes), pieces).plane[PLANE_POISON];
  }
  return bytes;
}

// A loop's event shows the locals that the source's loop writes, whether or not the target has them.
static bool is_source_alone(const Comparison *c, Term block) {
  const Block *local = c->source->kind == EVENT_LOOP ? local_block(c->ex->enc, block) : NULL;
  return local && local->kind != BLOCK_NOALIAS && !is_matched_block(c->ex->enc, local) &&
         is_false(term_and(c->t, c->when, escaped_by(c->ex->enc, local, c->source->index)));
}

static void compare_liveness(Comparison *c, Term block, Term paths) {
  Encoding *enc = c->ex->enc;
  if (is_false(paths) || is_source_alone(c, block)) return;
  Term before = memory_alive(enc, c->source->state.memory, block),
       after = memory_alive(enc, c->ex->state.memory, block);
  const Block *local = local_block(enc, block);
  if (before != after)
    oblige(c, paths,
           local && local->kind == BLOCK_STACK ? term_implies(c->t, before, after)
                                               : term_eq(c->t, before, after),
           "the same allocations are alive");
  if (!local || local->kind != BLOCK_STACK) return;
  oblige(c, paths, term_implies(c->t, before, same_lifetime(c->ex, c->source, local)),
         "both sides restart the same lifetimes");
}

static void add_pending_places(Comparison *c, const MemoryNode *memory, WrittenRanges *places) {
  Encoding *enc = c->ex->enc;
  MemoryWrites writes = {0};

  pending_writes(enc, memory, &writes);
  for (size_t i = 0; i < writes.count; i++) {
    const MemoryNode *write = writes.items[i];
    Term seen = event_may_access(enc, c->source, write->block);
    if (is_false(seen) || is_false(seen = term_and(c->t, seen, c->when))) continue;
    if (write->kind >= MEMORY_STORE)
      add_places(enc, places, write, seen);
    else
      compare_liveness(c, write->block, term_and(c->t, seen, term_and(c->t, write->guard, write->when)));
  }
}

static void add_exposed_places(Comparison *c, const Exposure *exposure, WrittenRanges *places) {
  Encoding *enc = c->ex->enc;
  Term seen = term_and(c->t, exposure->when, c->when);
  if (is_false(seen)) return;
  compare_liveness(c, exposure->block->self, seen);
  const MemoryWrites *sides[] = {&block_notes(source_of(enc), exposure->block)->writes,
                                 &block_notes(c->ex, exposure->block)->writes};
  for (size_t side = 0; side < 2; side++)
    for (size_t i = 0; i < sides[side]->count; i++) add_places(enc, places, sides[side]->items[i], seen);
}

static void compare_memory(Comparison *c) {
  Encoding *enc = c->ex->enc;
  const MemoryNode *before = c->source->state.memory, *after = c->ex->state.memory;
  WrittenRanges places = {0};
  add_pending_places(c, before, &places);
  add_pending_places(c, after, &places);
  for (size_t i = 0; i < c->source->exposures.count; i++)
    add_exposed_places(c, &c->source->exposures.items[i], &places);
  for (size_t i = 0; i < places.list.count; i++) {
    const WrittenRange *place = &places.list.items[i];
    if (is_true(is_dead_for_caller(c, place->load.block)) || is_source_alone(c, place->load.block)) continue;
    Value source = load_from_history(enc, before, place->load),
          target = load_from_history(enc, after, place->load);
    if (value_identical(source, target)) continue;
    source = without_dead_bytes(c, &place->load, source);
    Term paths = term_and(c->t, place->when, memory_alive(enc, before, place->load.block));
    if (!is_false(paths)) compare_bytes(c, paths, source, target, !place->any_byte);
  }
}

bool compare_events(Executor *ex, const Event *source, const Event *target, Term when) {
  Comparison c = {ex, ex->t, source, target, when, false};
  if (source->callee)
    oblige(&c, when, term_eq(ex->t, source->callee, target->callee), "both sides call the same function");
  for (size_t i = 0; i < source->operands.count; i++) {
    const EventOperand *operand = &source->operands.items[i];
    if (operand->is_bytes)
      compare_bytes(&c, when, operand->value, target->operands.items[i].value, true);
    else
      compare_scalars(&c, operand, target->operands.items[i].value,
                      source->kind >= EVENT_RETURN ? "the results are equal" : "the arguments are equal");
    if (!operand->is_bytes && !operand->is_pointer && (source->inst->flags & IR_STANDS_FOR_CODE))
      compare_moved_integers(&c, operand->value, target->operands.items[i].value);
  }
  if (source->kind != EVENT_ACCESS) compare_memory(&c);
  return !c.hopeless;
}

void compare_values(Executor *ex, Value source, Value target, bool are_pointers, Term when,
                    const char *claim) {
  static const IrValueAttributes NO_ATTRIBUTES;
  Comparison c = {ex, ex->t, event_at(ex->enc, 0), NULL, when, false};
  compare_scalars(&c, &(EventOperand){source, are_pointers, false, &NO_ATTRIBUTES}, target, claim);
  if (!are_pointers) compare_moved_integers(&c, source, target);
}
