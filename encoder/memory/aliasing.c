#include "encoder/memory/aliasing.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/events.h"
#include "encoder/memory/history.h"
#include "encoder/memory/noalias_params.h"
#include "encoder/state/frame.h"

// How often each scope has been declared.
typedef struct ScopeCounts {
  Map by_key;
  Map cuts_passed, loop_entered; // at the latest declaration
  Map used_in_loop;              // one that was entered since
} ScopeCounts;

static Map *scope_counts(Executor *ex) {
  return &ON_DEMAND(ex->arena, ex->scopes)->by_key;
}

static uint64_t scope_key(const Executor *ex, IrScope scope) {
  return (uint64_t)ex->frame->serial << 32 | scope.id;
}

void declare_scopes(Executor *ex) {
  for (uint32_t i = 0; i < ex->inst->alias_scopes.count; i++) {
    uint64_t key = scope_key(ex, ex->inst->alias_scopes.items[i]);
    map_put(ex->arena, scope_counts(ex), key, map_get(scope_counts(ex), key) + 1);
    // The next round's accesses would belong to this declaration, and not to the one before the loop.
    if (ex->loop_entered && map_get(&ex->scopes->used_in_loop, key))
      give_up(ex->enc, PROOF_FAILED, "a loop declares an alias scope after it has used it");
    map_put(ex->arena, &ex->scopes->used_in_loop, key, 0);
    map_put(ex->arena, &ex->scopes->cuts_passed, key, ex->cuts_passed);
    map_put(ex->arena, &ex->scopes->loop_entered, key, ex->loop_entered);
  }
}

static ScopeReach reach_of(Executor *ex, IrScope scope) {
  uint64_t key = scope_key(ex, scope);
  bool is_declared = map_get(scope_counts(ex), key);
  const Surroundings *surroundings = ex->frame->parent ? NULL : ex->enc->options->surroundings;
  if (surroundings && (!is_declared || map_get(&surroundings->shared_scopes, scope.id))) return SCOPE_SHARED;
  uint64_t since = is_declared ? map_get(&ex->scopes->cuts_passed, key) : ex->frame->cuts_passed;
  return since == ex->cuts_passed ? SCOPE_ENCLOSED : SCOPE_CROSSES_LOOP;
}

static ScopeInstances resolve_scopes(Executor *ex, IrScopes written, uint64_t *hash) {
  ScopeInstances scopes = {0};
  for (uint32_t i = 0; i < written.count; i++) {
    uint64_t key = scope_key(ex, written.items[i]);
    uint64_t declarations = map_get(scope_counts(ex), key);
    ScopeInstance scope = {
        hash_mix(key, declarations), (uint64_t)ex->frame->serial << 32 | written.items[i].domain,
        reach_of(ex, written.items[i]),
        declarations ? (uint32_t)map_get(&ex->scopes->loop_entered, key) : ex->frame->loop_entered};
    if (scope.loop < ex->loop_entered) map_put(ex->arena, &ex->scopes->used_in_loop, key, 1);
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
