#include "encoder/refine/alias_metadata.h"

#include "encoder/memory/aliasing.h"
#include "encoder/memory/blocks.h"
#include "encoder/memory/events.h"
#include "encoder/memory/history.h"
#include "encoder/refine/crossing_metadata.h"
#include "encoder/refine/refinement.h"
#include "encoder/state/constraints.h"

typedef VEC(const Access *) Accesses;
typedef MAP(Accesses *) AccessesByPlace;

// A target access, and the source's accesses that cover the same bytes.
typedef struct Covered {
  const Access *access;
  Accesses by;
  bool same_tag; // wherever it runs, one of them runs with the same TBAA tag
} Covered;

static uint64_t place_key(const Access *access) {
  int64_t offset = 0;
  if (access->event)
    return access->event->is_pure ? access->event->signature : (uint64_t)access->event->index << 32;
  Term root = term_root(access->address, &offset);
  return (uint64_t)(root ? root->id : 0) << 32 | access->block->id;
}

static bool spans(const Access *outer, const Access *inner) {
  if (inner->writes && !outer->writes) return false;
  if (inner->event || (outer->address == inner->address && outer->size == inner->size)) return true;
  if (!outer->size || !inner->size || !is_constant(outer->size) || !is_constant(inner->size)) return false;
  int64_t outer_start = 0, inner_start = 0;
  term_root(outer->address, &outer_start);
  term_root(inner->address, &inner_start);
  uint64_t distance = (uint64_t)inner_start - (uint64_t)outer_start;
  return distance < outer->size->words[0] && inner->size->words[0] <= outer->size->words[0] - distance;
}

// The paths on which `source` stands in for `target`. The source may get there only after the target's next
// call, which might never return, so its clock must not be later.
static Term stands_in(Terms *t, const Access *source, const Access *target) {
  Term in_time = term_and(t, term_eq(t, source->state.epoch, target->state.epoch),
                          term_ule(t, source->state.clock, target->state.clock));
  return is_false(in_time) ? in_time
                           : term_and(t, term_restrict(t, source->state.guard, target->state.guard), in_time);
}

static Covered cover(Encoding *enc, const AccessesByPlace *sources, const Access *access) {
  Terms *t = enc->t;
  Covered covered = {.access = access};
  const Accesses *nearby = MAP_GET(sources, place_key(access));
  Term open = access->tbaa ? access->state.guard : term_bool(t, false);
  for (size_t i = 0; nearby && i < nearby->count; i++) {
    const Access *source = nearby->items[i];
    if (!spans(source, access)) continue;
    PUSH(enc->arena, &covered.by, source);
    if (!is_false(open) && source->tbaa && source->tbaa->hash == access->tbaa->hash)
      open = term_and_not(t, open, stands_in(t, source, access));
  }
  covered.same_tag = is_false(open);
  if (access->tbaa && access->tbaa->immutable) {
    Constraint goal = {
        open,
        block_property(enc, PROPERTY_CONSTANT, access->event ? id_number(enc, NULL_BLOCK) : access->block),
        access->state.clock};
    add_obligation(enc, (Obligation){.goal = goal,
                                     .claim = "memory that the target's !tbaa calls constant is so",
                                     .inst = access->inst});
  }
  return covered;
}

// Takes from `paths` those on which the source promises the same two places apart.
static Term without_source_promise(Terms *t, Term paths, const Covered *x, const Covered *y) {
  for (size_t i = 0; i < x->by.count && !is_false(paths); i++) {
    Term first = stands_in(t, x->by.items[i], x->access);
    for (size_t j = 0; j < y->by.count && !is_false(first) && !is_false(paths); j++)
      if (promised_apart(x->by.items[i], y->by.items[j]))
        paths = term_and_not(t, paths, term_and(t, first, stands_in(t, y->by.items[j], y->access)));
  }
  return paths;
}

// A call in between cannot have given the bytes a new type if it had no way to them.
static bool is_private_until(Encoding *enc, const Access *access) {
  const Block *local = access->event ? NULL : local_block(enc, access->block);
  return local && local->kind != BLOCK_NOALIAS &&
         (!local->shared || local->shared > latest_event(enc, access->state.last));
}

static void check_pair(Encoding *enc, const Covered *earlier, const Covered *later) {
  Terms *t = enc->t;
  const Access *x = earlier->access, *y = later->access;
  if (!x->writes && !y->writes) return;
  bool by_scope = scopes_separate(x, y);
  if (!by_scope && ((earlier->same_tag && later->same_tag) || !tbaa_separates(x->tbaa, y->tbaa))) return;
  bool about_fixed_types = !by_scope && !x->event && !y->event;
  if (about_fixed_types && enc->options->reuses_storage) return;
  if (!x->event && !y->event && is_false(same_block(enc, x->block, y->block))) return;
  Term paths =
      by_scope || is_private_until(enc, y) ? term_bool(t, true) : term_eq(t, x->state.epoch, y->state.epoch);
  if (!is_false(paths)) paths = term_and(t, paths, term_and(t, x->state.guard, y->state.guard));
  if (is_false(paths)) return;
  Term overlap = term_restrict(t, accesses_overlap(enc, x, y), paths);
  if (is_false(overlap)) return;
  Constraint goal = {without_source_promise(t, paths, earlier, later), term_not(t, overlap), y->state.clock};
  add_obligation(
      enc, (Obligation){.goal = goal,
                        .claim = by_scope ? "the target's alias scopes hold" : "the target's !tbaa holds",
                        .inst = y->inst,
                        .about_fixed_types = about_fixed_types});
}

// Accesses that are spelled differently may still be the same.
static void check_across_cuts(Encoding *enc, ScopeGuesses *guesses, const Covered *covered) {
  Terms *t = enc->t;
  const Access *access = covered->access;
  if (!claims_across_cuts(access)) return;
  Term open = access->state.guard, is_covered = term_bool(t, false);
  for (size_t i = 0; i < covered->by.count && !is_false(open); i++) {
    Term same = term_and(t, open, stands_in(t, covered->by.items[i], access));
    if (!is_false(same) && claims_no_more(enc->arena, guesses, covered->by.items[i], access))
      open = term_and_not(t, open, same);
  }
  for (size_t i = 0; i < source_of(enc)->accesses.count && !is_false(open) && access->size; i++) {
    const Access *source = source_of(enc)->accesses.items[i];
    if (!source->size || (access->writes && !source->writes)) continue;
    if (source->size != access->size && (is_constant(source->size) || is_constant(access->size))) continue;
    Term same = term_and(t, open, stands_in(t, source, access));
    if (is_false(same) || !claims_no_more(enc->arena, guesses, source, access)) continue;
    Term same_place = term_and(t, same_block(enc, source->block, access->block),
                               term_eq(t, source->address, access->address));
    same_place = term_and(t, same_place, term_eq(t, source->size, access->size));
    is_covered = term_or(t, is_covered, term_and(t, term_restrict(t, same, open), term_seal(t, same_place)));
  }
  add_obligation(enc, (Obligation){.goal = {open, is_covered, access->state.clock},
                                   .claim = "the source has the target's alias metadata",
                                   .inst = access->inst});
}

// Another region must not find the target still in an instance of a scope that the source has left.
static void check_shared_declarations(Encoding *enc) {
  const IrFunction *source = source_of(enc)->function;
  for (const IrBlock *block = source->blocks; block < source->blocks + source->block_count; block++) {
    for (const IrInst *inst = block->insts; inst <= ir_terminator(block); inst++) {
      for (uint32_t i = 0; inst->op == IR_SCOPE_DECL && i < inst->alias_scopes.count; i++) {
        IrScope scope = inst->alias_scopes.items[i];
        if (!map_get(&enc->options->surroundings->shared_scopes, scope.id)) continue;
        Constraint goal = {paths_declaring(source_of(enc), scope), paths_declaring(target_of(enc), scope),
                           id_number(enc, event_count(enc) - 1)};
        add_obligation(
            enc, (Obligation){.goal = goal, .claim = "the target declares a scope wherever the source does"});
      }
    }
  }
}

void check_alias_metadata(Encoding *enc) {
  if (enc->options->surroundings) check_shared_declarations(enc);
  ScopeGuesses guesses = {0};
  AccessesByPlace sources = {0};
  for (size_t i = 0; i < source_of(enc)->accesses.count; i++) {
    const Access *access = source_of(enc)->accesses.items[i];
    Accesses *list = MAP_ENTRY(enc->arena, &sources, place_key(access));
    PUSH(enc->arena, list, access);
  }
  size_t count = target_of(enc)->accesses.count;
  Covered *covered = NEW_ARRAY(enc->arena, Covered, count);
  for (size_t i = 0; i < count; i++) {
    covered[i] = cover(enc, &sources, target_of(enc)->accesses.items[i]);
    terms_check_deadline(enc->t);
    if (is_piecewise(enc)) check_across_cuts(enc, &guesses, &covered[i]);
    for (size_t j = 0; j < i; j++) check_pair(enc, &covered[j], &covered[i]);
  }
}

void check_typed_reads(Encoding *enc) {
  size_t before = obligations_of(enc)->count;
  for (size_t i = 0; i < target_of(enc)->accesses.count; i++) {
    const Access *read = target_of(enc)->accesses.items[i];
    Constraint goal = {read->state.guard, term_not(enc->t, reads_other_type(enc, read, true)),
                       read->state.clock};
    add_obligation(enc, (Obligation){.goal = goal,
                                     .claim = "the target reads memory as the type that was stored",
                                     .inst = read->inst});
  }
  for (size_t i = 0; i < source_of(enc)->accesses.count && obligations_of(enc)->count > before; i++) {
    const Access *read = source_of(enc)->accesses.items[i];
    add_late_fact(enc, (Constraint){read->state.guard, term_not(enc->t, reads_other_type(enc, read, true)),
                                    read->state.clock});
  }
}
