#include "encoder/refine/objects.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/history.h"
#include "encoder/refine/match_by_order.h"
#include "encoder/refine/placement.h"
#include "encoder/refine/refinement.h"
#include "encoder/refine/source_objects.h"
#include "encoder/state/constraints.h"

#include <assert.h>

// Each round binds at least one site; real code needs two or three.
enum { MAX_ROUNDS = 40 };

// One allocation or launder of the target, the same in every round.
typedef struct Site {
  Block *own;
  Block *bound, *doubtful; // the source's
  uint64_t align;
  uint32_t round;   // the last that ran it
  bool in_callee;   // another call of that callee may use the same block in turn
  Term guard, last; // of its latest execution
  uint32_t group;
  uint32_t loop_entered; // as of its execution
  uint32_t by_order;     // the source's group, by the first guess
  Term name, named_on;   // the source's group, and the paths on which it escapes
  bool has_own_pin;      // so it must stay private wherever it can
} Site;

typedef struct ObjectMatching {
  VEC(Site *) sites;
  MAP(Site *) by_key, by_block, by_group;
  MAP(Site *) holders; // source block id to its first site
  uint32_t round;
  bool doubtful, has_news;
  bool groups_named, settled;
  OrderMatching *by_order; // null once it is given up
  bool used_order;
} ObjectMatching;

static ObjectMatching *matching_of(Encoding *enc) {
  return enc->refinement->objects;
}

void objects_begin(Encoding *enc) {
  enc->refinement->objects = NEW(enc->arena, ObjectMatching);
  if (order_is_likely_kept(enc)) matching_of(enc)->by_order = NEW(enc->arena, OrderMatching);
}

static Site *target_site(Executor *ex, uint64_t key) {
  ObjectMatching *matching = matching_of(ex->enc);
  Site *site = MAP_GET(&matching->by_key, key);
  if (!site) {
    site = NEW(ex->arena, Site);
    site->group = new_group(ex->enc);
    PUSH(ex->arena, &matching->sites, site);
    MAP_PUT(ex->arena, &matching->by_key, key, site);
    MAP_PUT(ex->arena, &matching->by_group, site->group, site);
  }
  site->round = matching->round;
  site->loop_entered = ex->loop_entered;
  site->guard = ex->state.guard;
  site->last = ex->state.last;
  return site;
}

static void set_group_by_order(Encoding *enc, Site *site, uint32_t group) {
  site->by_order = group;
  matching_of(enc)->used_order |= group != 0;
}

static Term group_of(Encoding *enc, const Site *site) {
  if (site->by_order) return id_number(enc, site->by_order);
  if (site->bound && !source_changes_groups(enc)) return id_number(enc, site->bound->group);
  return matching_of(enc)->groups_named && site->name ? site->name : id_number(enc, site->group);
}

Term regroup_in_target(Executor *ex, bool is_launder) {
  if (!is_launder) return id_number(ex->enc, STRIPPED_GROUP);
  ObjectMatching *matching = matching_of(ex->enc);
  Site *site = target_site(ex, launder_key(ex));
  if (matching->by_order && !matching->round)
    set_group_by_order(ex->enc, site, take_next_launder(ex, matching->by_order));
  return group_of(ex->enc, site);
}

static bool can_bind(Encoding *enc, const Site *site, const Block *source) {
  const Block *own = site->own;
  if (source->target_only || source->kind != own->kind || source->family != own->family) return false;
  if (own->kind == BLOCK_STACK && is_constant(own->size) && is_constant(source->size) &&
      own->size != source->size)
    return false;
  const Site *holder = MAP_GET(&matching_of(enc)->holders, source->id);
  return !holder || own->kind == BLOCK_HEAP || (holder->in_callee && site->in_callee);
}

static void bind(Encoding *enc, Site *site, Block *source) {
  assert(!site->bound && can_bind(enc, site, source));
  site->bound = source;
  if (!MAP_GET(&matching_of(enc)->holders, source->id))
    MAP_PUT(enc->arena, &matching_of(enc)->holders, source->id, site);
}

static bool is_held_on(Encoding *enc, const Block *block, Term paths) {
  const ObjectMatching *matching = matching_of(enc);
  for (size_t i = 0; MAP_GET(&matching->holders, block->id) && i < matching->sites.count; i++) {
    const Site *holder = matching->sites.items[i];
    if (holder->bound == block && !is_false(term_and(enc->t, holder->guard, paths))) return true;
  }
  return false;
}

// The first free heap block that the source allocates at the same point; null if `must_be_sole` and it is
// not.
static Block *heap_block_for(Encoding *enc, const Site *site, bool must_be_sole) {
  Terms *t = enc->t;
  Block *found = NULL;
  for (uint32_t id = 0; id < block_count(enc); id++) {
    Block *block = block_by_id(enc, id);
    if (block->kind != BLOCK_HEAP || !can_bind(enc, site, block)) continue;
    if (is_held_on(enc, block, site->guard)) continue;
    Term both = term_and(t, term_and(t, block->exists, site->guard), term_eq(t, block->last, site->last));
    if (is_false(both) || is_false(term_eq(t, block->size, site->own->size))) continue;
    if (found) return must_be_sole ? NULL : found;
    found = block;
  }
  return found;
}

// Constant alignments are compared in objects_finish.
static void require_asked_alignment(Executor *ex, const Block *block, AllocationRequest allocation) {
  if (!block->asked_align) return;
  Term ours = allocation.asked_align ? allocation.asked_align : size_number(ex->enc, allocation.align);
  // Every allocator gives this much, so a counterexample needs more.
  Term is_small = term_ule(ex->t, block->asked_align, size_number(ex->enc, 16));
  Term keeps = term_ule(ex->t, block->asked_align, ours);
  require(ex, term_or(ex->t, is_small, keeps), "an allocation keeps its alignment");
  require(ex, keeps, "an allocation keeps its alignment");
}

static Block *bound_block(Executor *ex, const Site *site, AllocationRequest allocation) {
  Block *block = site->bound;
  require(ex, term_eq(ex->t, allocation.size, block->size), "both sides allocate the same size");
  require_asked_alignment(ex, block, allocation);
  if (block->kind == BLOCK_HEAP) {
    BlockNotes *notes = block_notes(ex, block);
    require(ex, term_and_not(ex->t, block->exists, notes->started),
            "the source makes the target's allocation");
    notes->started = term_or(ex->t, notes->started, ex->state.guard);
  } else if (site->in_callee) {
    require(ex, term_not(ex->t, memory_alive(ex->enc, ex->state.memory, block->self)),
            "the source has its own alloca for each of the target's");
  }
  return block;
}

static void bind_by_order(Executor *ex, Site *site) {
  Encoding *enc = ex->enc;
  Block *by_order = site->own->kind == BLOCK_HEAP
                        ? heap_block_for(enc, site, false)
                        : take_next_alloca(ex, matching_of(enc)->by_order, site->own->size, site->align);
  if (!by_order || !can_bind(enc, site, by_order)) return;
  bind(enc, site, by_order);
  set_group_by_order(enc, site, by_order->group);
}

static void bind_to_partner(Executor *ex, Site *site) {
  ObjectMatching *matching = matching_of(ex->enc);
  const IrValue *partner = partner_of(ex, ex->inst->result);
  Block *block = partner && partner->inst ? source_block_of(ex->enc, partner->inst) : NULL;
  if (!block || !can_bind(ex->enc, site, block)) return;
  bind(ex->enc, site, block);
  if (!matching->by_order) return;
  map_put(ex->arena, &matching->by_order->taken_blocks, block->id, 1);
  set_group_by_order(ex->enc, site, block->group);
}

static Block *target_block(Executor *ex, Site *site, AllocationRequest allocation) {
  Encoding *enc = ex->enc;
  Term size = allocation.size;
  if (!site->own) {
    site->own = new_local(ex, allocation);
    MAP_PUT(ex->arena, &matching_of(enc)->by_block, site->own->id, site);
  }
  site->own->size = size;
  site->own->least_size = is_constant(size) ? size->words[0] : 0;
  site->align = allocation.align;
  site->in_callee = ex->frame->parent != NULL;
  if (!site->bound && ex->inst->op == IR_ALLOCA) bind_to_partner(ex, site);
  if (matching_of(enc)->by_order && !matching_of(enc)->round && !site->bound) bind_by_order(ex, site);
  if (allocation.on_heap && !site->bound) {
    Block *sole = heap_block_for(enc, site, true);
    if (sole && sole->size == size) bind(enc, site, sole);
    // The paths on which only this one fails would teach wrong names.
    site->own->fails = matching_of(enc)->settled
                           ? variable(enc, 1, arena_printf(ex->arena, "fails%u", site->own->id))
                           : term_bool(ex->t, false);
  }
  return site->bound ? bound_block(ex, site, allocation) : site->own;
}

Block *allocate_in_target(Executor *ex, AllocationRequest allocation, Term *group) {
  Site *site = target_site(ex, allocation_key(ex, allocation));
  Block *block = target_block(ex, site, allocation);
  *group = group_of(ex->enc, site);
  if (!site->bound) block->exists = term_or(ex->t, block->exists, ex->state.guard);
  return record_execution(ex)->block = block;
}

static void learn_block(Encoding *enc, Term source, Term target_leaf) {
  Blocks ours = {0}, theirs = {0};
  mentioned_locals(enc, target_leaf, &ours);
  Site *site = ours.count == 1 ? MAP_GET(&matching_of(enc)->by_block, ours.items[0]->id) : NULL;
  if (!site || site->bound) return;
  mentioned_locals(enc, source, &theirs);
  for (size_t i = 0; i < theirs.count && !site->bound; i++) {
    if (!can_bind(enc, site, theirs.items[i])) continue;
    matching_of(enc)->has_news = true;
    if (!matching_of(enc)->doubtful && theirs.count == 1)
      bind(enc, site, theirs.items[i]);
    else if (!site->doubtful)
      site->doubtful = theirs.items[i];
  }
}

static void learn_group(Encoding *enc, Term source, Term target_leaf, Term when) {
  Site *site = is_constant(target_leaf) ? MAP_GET(&matching_of(enc)->by_group, target_leaf->words[0]) : NULL;
  if (!site || matching_of(enc)->groups_named) return;
  site->name = site->name ? term_ite(enc->t, site->named_on, site->name, source) : source;
  site->named_on = site->named_on ? term_or(enc->t, site->named_on, when) : when;
  matching_of(enc)->has_news = true;
}

void learn_matches(Encoding *enc, Value source, Value target, Term when) {
  if (!matching_of(enc)->sites.count) return;
  Counterparts found = find_counterparts(enc, source, target, when);
  for (size_t i = 0; i < found.count; i++) {
    const Counterpart *one = &found.items[i];
    if (matching_of(enc)->used_order && contradicts_order(enc, one)) matching_of(enc)->has_news = true;
    if (one->is_group)
      learn_group(enc, one->theirs, one->ours, one->paths);
    else
      learn_block(enc, one->theirs, one->ours);
  }
}

void note_own_pin(Encoding *enc, Term group) {
  const Leaves *leaves = term_leaves(enc->t, group);
  for (uint32_t i = 0; i < leaves->count; i++) {
    if (!is_constant(leaves->items[i]) || leaves->items[i]->words[0] < FIRST_NEW_GROUP) continue;
    Site *site = MAP_GET(&matching_of(enc)->by_group, leaves->items[i]->words[0]);
    if (site)
      site->has_own_pin = true;
    else
      matching_of(enc)->has_news |= matching_of(enc)->used_order;
  }
}

void objects_set_doubt(Encoding *enc, bool doubtful) {
  matching_of(enc)->doubtful = doubtful;
}

bool objects_are_open(Encoding *enc) {
  return !matching_of(enc)->settled;
}

bool objects_have_news(Encoding *enc) {
  return matching_of(enc)->has_news;
}

bool is_private_group(Encoding *enc, Term leaf) {
  return is_constant(leaf) && MAP_GET(&matching_of(enc)->by_group, leaf->words[0]);
}

bool is_group_of_this_round(Executor *ex, Term leaf) {
  return is_private_group(ex->enc, leaf) &&
         MAP_GET(&matching_of(ex->enc)->by_group, leaf->words[0])->loop_entered >= ex->loop_entered;
}

bool is_matched_block(Encoding *enc, const Block *source) {
  return MAP_GET(&matching_of(enc)->holders, source->id);
}

static bool is_unbound_heap(const ObjectMatching *matching, const Site *site) {
  return site->round == matching->round && site->own && site->own->kind == BLOCK_HEAP && !site->bound;
}

// Falls back on doubtful guesses, and then on the order of heap allocations. Returns whether any was bound.
static bool bind_leftovers(Encoding *enc) {
  ObjectMatching *matching = matching_of(enc);
  bool any = false;
  for (uint32_t pass = 0; pass < 2 && !any; pass++) {
    for (size_t i = 0; i < matching->sites.count; i++) {
      Site *site = matching->sites.items[i];
      Block *guess = pass == 0                         ? site->doubtful
                     : is_unbound_heap(matching, site) ? heap_block_for(enc, site, false)
                                                       : NULL;
      if (site->bound || !guess || !can_bind(enc, site, guess)) continue;
      bind(enc, site, guess);
      any = true;
    }
  }
  return any;
}

// Whether a site that is bound now still ran under its own name.
static bool ran_under_old_names(Encoding *enc) {
  for (size_t i = 0; i < target_of(enc)->executions.count; i++) {
    const Block *block = target_of(enc)->executions.items[i].block;
    if (block && block->target_only && MAP_GET(&matching_of(enc)->by_block, block->id)->bound) return true;
  }
  return false;
}

// A name that holds on all paths keeps terms small, but makes the group reachable on all of them.
static void settle_name(Encoding *enc, Site *site) {
  site->name = site->has_own_pin ? term_ite(enc->t, site->named_on, site->name, id_number(enc, site->group))
                                 : term_restrict(enc->t, site->name, site->named_on);
}

bool objects_next_round(Encoding *enc) {
  ObjectMatching *matching = matching_of(enc);
  if (matching->used_order && matching->has_news) {
    *matching = (ObjectMatching){0};
    return true;
  }
  if (matching->round == MAX_ROUNDS) give_up(enc, PROOF_FAILED, "cannot pair the two sides' allocations");
  bool rebound = ran_under_old_names(enc) || bind_leftovers(enc), has_names = false, has_unbound = false;
  for (size_t i = 0; i < matching->sites.count; i++) {
    Site *site = matching->sites.items[i];
    site->doubtful = NULL;
    has_unbound |= is_unbound_heap(matching, site);
    if (rebound) site->name = site->named_on = NULL, site->has_own_pin = false;
    if (site->name) settle_name(enc, site);
    has_names |= site->name != NULL;
  }
  bool again = rebound || (has_names && !matching->groups_named) || (has_unbound && !matching->settled);
  matching->groups_named = matching->settled = !rebound;
  matching->has_news = false;
  matching->round += again;
  return again;
}

void objects_finish(Encoding *enc) {
  Terms *t = enc->t;
  ObjectMatching *matching = matching_of(enc);
  Map kept = {0};
  for (size_t i = 0; i < matching->sites.count; i++) {
    const Site *site = matching->sites.items[i];
    if (!site->bound || site->round != matching->round) continue;
    map_put(enc->arena, &kept, site->bound->id, 1);
    place_aligned(enc, site->bound, site->align);
    // The target's block could then lie where the source's cannot.
    Constraint never = {site->guard, term_bool(t, site->align >= site->bound->align), id_number(enc, 0)};
    add_obligation(enc, (Obligation){.goal = never, .claim = "an allocation keeps its alignment"});
  }
  add_placement_axioms(enc);
  // An allocation that the target has dropped is one that the source may be taken to get.
  for (uint32_t id = 0; id < block_count(enc); id++) {
    Block *block = block_by_id(enc, id);
    block->dropped = block->kind == BLOCK_HEAP && !block->target_only && !map_get(&kept, id);
    if (block->dropped) add_axiom(enc, term_not(t, block->fails));
  }
}

ObjectMatches object_matches(Encoding *enc) {
  const ObjectMatching *matching = matching_of(enc);
  ObjectMatches matches = {0};
  for (size_t i = 0; i < matching->sites.count; i++) {
    const Site *site = matching->sites.items[i];
    Term group = group_of(enc, site);
    if (site->round == matching->round)
      PUSH(enc->arena, &matches,
           (ObjectMatch){site->guard, site->last, site->bound, is_private_group(enc, group) ? NULL : group});
  }
  return matches;
}
