#include "encoder/refine/crossing_metadata.h"

static bool any_crosses(const ScopeInstances *scopes) {
  for (size_t i = 0; i < scopes->count; i++)
    if (scopes->items[i].reach != SCOPE_ENCLOSED) return true;
  return false;
}

bool claims_across_cuts(const Access *target) {
  return target->tbaa || any_crosses(&target->scopes) || any_crosses(&target->excluded);
}

static const ScopeInstance *find_instance(const ScopeInstances *scopes, uint64_t instance) {
  for (size_t i = 0; i < scopes->count; i++)
    if (scopes->items[i].instance == instance) return &scopes->items[i];
  return NULL;
}

// Other regions take a shared scope to be the source's of the same number.
static const ScopeInstance *guess_in_source(Arena *arena, ScopeGuesses *guesses, const ScopeInstances *theirs,
                                            const ScopeInstances *ours, size_t position) {
  ScopeInstance scope = ours->items[position];
  if (scope.reach == SCOPE_SHARED) return find_instance(theirs, scope.instance);
  if (!map_get(&guesses->in_source, scope.instance) && theirs->count) {
    size_t nearest = position < theirs->count ? position : theirs->count - 1;
    map_put(arena, &guesses->in_source, scope.instance, theirs->items[nearest].instance);
  }
  return find_instance(theirs, map_get(&guesses->in_source, scope.instance));
}

// A scope that the source starts anew in each round cannot stand for one that spans the rounds.
static const ScopeInstance *in_source(Arena *arena, ScopeGuesses *guesses, const ScopeInstances *theirs,
                                      const ScopeInstances *ours, size_t position) {
  const ScopeInstance *scope = guess_in_source(arena, guesses, theirs, ours, position);
  return scope && scope->loop <= ours->items[position].loop ? scope : NULL;
}

// An access is excluded only if all its scopes of one domain are, so the target must not drop one of them.
static bool keeps_domain(Arena *arena, ScopeGuesses *guesses, const Access *source, const Access *target,
                         uint64_t our_domain, uint64_t their_domain) {
  for (size_t i = 0; i < source->scopes.count; i++) {
    bool is_kept = source->scopes.items[i].domain != their_domain;
    for (size_t j = 0; j < target->scopes.count && !is_kept; j++)
      is_kept = target->scopes.items[j].domain == our_domain &&
                target->scopes.items[j].reach != SCOPE_ENCLOSED &&
                in_source(arena, guesses, &source->scopes, &target->scopes, j) == &source->scopes.items[i];
    if (!is_kept) return false;
  }
  return true;
}

bool claims_no_more(Arena *arena, ScopeGuesses *guesses, const Access *source, const Access *target) {
  if (target->tbaa && !tbaa_generalizes(target->tbaa, source->tbaa)) return false;
  for (size_t i = 0; i < target->excluded.count; i++)
    if (target->excluded.items[i].reach != SCOPE_ENCLOSED &&
        !in_source(arena, guesses, &source->excluded, &target->excluded, i))
      return false;
  for (size_t i = 0; i < target->scopes.count; i++) {
    if (target->scopes.items[i].reach == SCOPE_ENCLOSED) continue;
    const ScopeInstance *theirs = in_source(arena, guesses, &source->scopes, &target->scopes, i);
    if (!theirs ||
        !keeps_domain(arena, guesses, source, target, target->scopes.items[i].domain, theirs->domain))
      return false;
  }
  return true;
}
