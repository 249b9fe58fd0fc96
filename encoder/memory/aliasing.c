#include "encoder/memory/aliasing.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/events.h"
#include "encoder/memory/history.h"
#include "encoder/memory/noalias_params.h"
#include "encoder/state/frame.h"

// One run of a llvm.experimental.noalias.scope.decl.
typedef struct Declaration {
  const struct Declaration *earlier; // of the same scope
  uint64_t number;                   // from 1
  Term guard;
  uint32_t cuts_passed, loop_entered;
} Declaration;

typedef struct ScopeCounts {
  MAP(const Declaration *) latest; // by the scope's key
  Map used_in_loop;                // one that was entered since
} ScopeCounts;

static uint64_t scope_key(const Executor *ex, IrScope scope) {
  return (uint64_t)ex->frame->serial << 32 | scope.id;
}

void declare_scopes(Executor *ex) {
  ScopeCounts *scopes = ON_DEMAND(ex->arena, ex->scopes);
  for (uint32_t i = 0; i < ex->inst->alias_scopes.count; i++) {
    uint64_t key = scope_key(ex, ex->inst->alias_scopes.items[i]);
    // The next round's accesses would belong to this declaration, and not to the one before the loop.
    if (ex->loop_entered && map_get(&scopes->used_in_loop, key))
      give_up(ex->enc, PROOF_FAILED, "a loop declares an alias scope after it has used it");
    map_put(ex->arena, &scopes->used_in_loop, key, 0);
    const Declaration *earlier = MAP_GET(&scopes->latest, key);
    Declaration own = {earlier, earlier ? earlier->number + 1 : 1, ex->state.guard, ex->cuts_passed,
                       ex->loop_entered};
    MAP_PUT(ex->arena, &scopes->latest, key, arena_copy(ex->arena, &own, sizeof own));
  }
}

Term paths_declaring(Executor *ex, IrScope scope) {
  Term paths = term_bool(ex->t, false);
  // The run's own frame has the serial 0, so its key is the id.
  const Declaration *found = MAP_GET(&ON_DEMAND(ex->arena, ex->scopes)->latest, scope.id);
  for (; found; found = found->earlier) paths = term_or(ex->t, paths, found->guard);
  return paths;
}

// The latest on any of the current paths, or null.
static const Declaration *declaration_of(Executor *ex, IrScope scope) {
  const Declaration *found = MAP_GET(&ON_DEMAND(ex->arena, ex->scopes)->latest, scope_key(ex, scope));
  uint32_t skipped_loop = 0;
  for (; found && is_false(term_and(ex->t, found->guard, ex->state.guard)); found = found->earlier)
    if (found->loop_entered > skipped_loop) skipped_loop = found->loop_entered;
  // An earlier round may have passed the declaration that these paths do not.
  if (skipped_loop > (found ? found->loop_entered : ex->frame->loop_entered))
    give_up(ex->enc, PROOF_FAILED, "only some rounds of a loop declare an alias scope");
  return found;
}

// If only some of the current paths have passed the latest declaration of one of the instruction's scopes,
// the others are still in an earlier instance. Returns those that have, or null.
static Term partly_declared(Executor *ex) {
  const IrScopes lists[] = {ex->inst->alias_scopes, ex->inst->noalias_scopes};
  for (size_t i = 0; i < COUNT_OF(lists); i++) {
    for (uint32_t j = 0; j < lists[i].count; j++) {
      const Declaration *declaration = declaration_of(ex, lists[i].items[j]);
      if (declaration && !is_false(term_and_not(ex->t, ex->state.guard, declaration->guard)))
        return declaration->guard;
    }
  }
  return NULL;
}

static ScopeReach reach_of(Executor *ex, IrScope scope, const Declaration *declaration) {
  const Surroundings *surroundings = ex->frame->parent ? NULL : ex->enc->options->surroundings;
  if (surroundings && (!declaration || map_get(&surroundings->shared_scopes, scope.id))) return SCOPE_SHARED;
  uint32_t since = declaration ? declaration->cuts_passed : ex->frame->cuts_passed;
  return since == ex->cuts_passed ? SCOPE_ENCLOSED : SCOPE_CROSSES_LOOP;
}

static ScopeInstances resolve_scopes(Executor *ex, IrScopes written, uint64_t *hash) {
  ScopeInstances scopes = {0};
  for (uint32_t i = 0; i < written.count; i++) {
    const Declaration *declaration = declaration_of(ex, written.items[i]);
    ScopeInstance scope = {hash_mix(scope_key(ex, written.items[i]), declaration ? declaration->number : 0),
                           (uint64_t)ex->frame->serial << 32 | written.items[i].domain,
                           reach_of(ex, written.items[i], declaration),
                           declaration ? declaration->loop_entered : ex->frame->loop_entered};
    if (scope.loop < ex->loop_entered)
      map_put(ex->arena, &ex->scopes->used_in_loop, scope_key(ex, written.items[i]), 1);
    *hash = hash_mix(*hash, scope.instance);
    PUSH(ex->arena, &scopes, scope);
  }
  *hash = hash_mix(*hash, written.count);
  return scopes;
}

static Access described(Executor *ex, const Event *event, bool writes, const IrTbaaTag *tbaa) {
  Access access = {.inst = ex->inst,
                   .state = ex->state,
                   .event = event,
                   .writes = writes,
                   .tbaa = tbaa,
                   .metadata_hash = tbaa ? tbaa->hash : 0};
  access.scopes = resolve_scopes(ex, ex->inst->alias_scopes, &access.metadata_hash);
  access.excluded = resolve_scopes(ex, ex->inst->noalias_scopes, &access.metadata_hash);
  add_parameter_scopes(ex, &access);
  return access;
}

static bool promises_nothing(const Access *access) {
  return !access->tbaa && !access->scopes.count && !access->excluded.count;
}

const Access *record_access(Executor *ex, Pointer at, Term size, bool writes, const IrTbaaTag *tbaa) {
  Term declared = partly_declared(ex), guard = ex->state.guard;
  if (declared) {
    for (uint32_t part = 0; part < 2; part++) {
      ex->state.guard = (part ? term_and_not : term_and)(ex->t, guard, declared);
      record_access(ex, at, size, writes, tbaa);
    }
    ex->state.guard = guard;
    return NULL;
  }
  Access access = described(ex, NULL, writes, tbaa), *copy = NULL;
  if (promises_nothing(&access)) return NULL;
  access.size = size;
  AddressCases cases = address_cases(ex->enc, at.block, at.address);
  for (size_t i = 0; i < cases.count; i++) {
    access.state.guard = term_and(ex->t, ex->state.guard, cases.items[i].when);
    access.block = cases.items[i].block;
    access.address = cases.items[i].address;
    copy = arena_copy(ex->arena, &access, sizeof access);
    PUSH(ex->arena, &ex->accesses, copy);
  }
  return copy;
}

void record_call_accesses(Executor *ex, const Event *event, Term when) {
  if (!ex->frame) return; // the run is over, and it has recorded this call
  Term declared = partly_declared(ex), guard = ex->state.guard;
  if (declared) {
    for (uint32_t part = 0; part < 2; part++) {
      ex->state.guard = (part ? term_and_not : term_and)(ex->t, guard, declared);
      record_call_accesses(ex, event, term_and(ex->t, when, ex->state.guard));
    }
    ex->state.guard = guard;
    return;
  }
  Access access = described(ex, event, (event->summary->forbidden & IR_WRITES) != IR_WRITES, ex->inst->tbaa);
  if (promises_nothing(&access)) return;
  access.state.guard = when;
  PUSH(ex->arena, &ex->accesses, arena_copy(ex->arena, &access, sizeof access));
}

static bool contains(const ScopeInstances *scopes, ScopeInstance scope) {
  for (size_t i = 0; i < scopes->count; i++)
    if (scopes->items[i].instance == scope.instance) return true;
  return false;
}

// LangRef: in some domain, every scope of the one is among those that the other excludes.
static bool excludes(const Access *x, const Access *y) {
  for (size_t i = 0; i < y->scopes.count; i++) {
    bool all = true;
    for (size_t j = 0; all && j < y->scopes.count; j++)
      all = y->scopes.items[j].domain != y->scopes.items[i].domain ||
            contains(&x->excluded, y->scopes.items[j]);
    if (all) return true;
  }
  return false;
}

bool scopes_separate(const Access *x, const Access *y) {
  return excludes(x, y) || excludes(y, x);
}

bool promised_apart(const Access *x, const Access *y) {
  return tbaa_separates(x->tbaa, y->tbaa) || scopes_separate(x, y);
}

Term accesses_overlap(Encoding *enc, const Access *x, const Access *y) {
  Terms *t = enc->t;
  if (x->event && y->event) return events_may_share(enc, x->event, y->event);
  if (x->event) return accesses_overlap(enc, y, x);
  if (y->event)
    return x->writes ? event_may_access(enc, y->event, x->block) : event_may_write(enc, y->event, x->block);
  Term same = same_block(enc, x->block, y->block);
  if (is_false(same) || !x->size || !y->size) return same;
  Term distance = term_sub(t, x->address, y->address);
  Term x_in_y = term_and_not(t, term_ult(t, distance, y->size), term_is_zero(t, x->size));
  Term y_in_x =
      term_and_not(t, term_ult(t, term_sub(t, y->address, x->address), x->size), term_is_zero(t, y->size));
  return term_and(t, same, term_or(t, x_in_y, y_in_x));
}
