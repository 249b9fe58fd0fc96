// Matches by name, then by place, then takes apart the constants that turn out to differ, and matches what is
// left of those by contents.
#include "ir/match/matcher.h"
#include "support/text.h"

#include <assert.h>
#include <ctype.h>

// A search for a partner gives up after this many candidates, which keeps the matching linear.
enum { MAX_CANDIDATES = 16 };

typedef VEC(GlobalMatch *) GlobalMatches;

typedef struct Matcher {
  Matching *matching;
  Arena scratch;
  GlobalMatches fresh; // pairs whose uses have not been looked at
} Matcher;

// Null for an alias.
static GlobalMatch *source_match(const Matching *matching, const ModuleSymbol *symbol) {
  const IrGlobal *global = ir_find_global(matching->source, symbol->name);
  return global ? matching->of_source[global->index] : NULL;
}

static GlobalMatch *target_match(const Matching *matching, const ModuleSymbol *symbol) {
  const IrGlobal *global = ir_find_global(matching->target, symbol->name);
  return global ? matching->of_target[global->index] : NULL;
}

static bool is_local_constant(const IrGlobal *global) {
  return global->linkage == IR_INTERNAL && has_fixed_contents(global);
}

static bool is_constant_pair(const GlobalMatch *match) {
  return is_local_constant(match->source) && is_local_constant(match->target) && match->target->constant;
}

static bool is_significant(const Matching *matching, const IrGlobal *global) {
  const ModuleSymbol *symbol = symbol_of(matching, global);
  return !global->unnamed_addr && (!symbol || !symbol->local || symbol->address_observed);
}

static GlobalMatch *alone_in_target(Matching *matching, const IrGlobal *global) {
  return arena_copy(matching->arena, &(GlobalMatch){.target = global}, sizeof(GlobalMatch));
}

static void pair(Matcher *matcher, GlobalMatch *match, const IrGlobal *target) {
  assert(!match->target && !matcher->matching->of_target[target->index]->source); // it stays one to one
  match->target = target;
  matcher->matching->of_target[target->index] = match;
  PUSH(&matcher->scratch, &matcher->fresh, match);
}

static void merge(Matching *matching, const GlobalMatch *lost, GlobalMatch *kept) {
  assert(!lost->target && !(lost->is_significant && kept->is_significant));
  kept->is_significant |= lost->is_significant;
  matching->of_source[lost->source->index] = kept;
}

// Passes number the constants and the unnamed variables anew, so such a name alone says little.
static bool name_is_telling(const IrGlobal *source, const IrGlobal *target) {
  if (source->linkage != IR_INTERNAL || target->linkage != IR_INTERNAL || source->function) return true;
  if (is_constant_pair(&(GlobalMatch){source, .target = target}))
    return hash_initializer(source) == hash_initializer(target);
  return !isdigit((unsigned char)*source->name);
}

static void pair_by_name(Matcher *matcher, bool only_telling) {
  Matching *matching = matcher->matching;
  for (uint32_t i = 0; i < matching->source->global_count; i++) {
    const IrGlobal *source = matching->source->globals[i],
                   *target = ir_find_global(matching->target, source->name);
    if (target && !matching->of_source[i]->target && !matching->of_target[target->index]->source &&
        (!only_telling || name_is_telling(source, target)))
      pair(matcher, matching->of_source[i], target);
  }
}

// Whether `target` looks like `source` under another name. `in_same_place` is strong evidence, but a function
// that is only called may have been cloned for that call, and inlining compares such calls better.
static bool may_be_renamed(const Matching *matching, const IrGlobal *source, const IrGlobal *target,
                           bool in_same_place) {
  if (source->linkage != IR_INTERNAL || target->linkage != IR_INTERNAL) return false;
  const ModuleSymbol *before = symbol_of(matching, source), *after = symbol_of(matching, target);
  if (!same_fingerprint(matching, &before->type, &after->type) || before->constant != after->constant)
    return false;
  if (is_constant_pair(&(GlobalMatch){source, .target = target}))
    return in_same_place && hash_initializer(source) == hash_initializer(target);
  return before->contents.hash == after->contents.hash ||
         (in_same_place && (!source->function || source->address_taken));
}

// `lost` is a global of the source without a partner, and `found` is what the target uses instead.
static bool try_replacement(Matcher *matcher, GlobalMatch *lost, GlobalMatch *found, bool in_same_place) {
  Matching *matching = matcher->matching;
  if (!found->source && may_be_renamed(matching, lost->source, found->target, in_same_place)) {
    pair(matcher, lost, found->target);
    return true;
  }
  // A function that is only called has more likely been inlined.
  if (!found->source || lost->is_significant || !lost->source->address_taken ||
      !are_twins(matching, lost->source, found->source))
    return false;
  merge(matching, lost, found);
  return true;
}

// What the target's version uses and the source's does not, and its functions, which others may have joined.
static GlobalMatches candidates_among(Matcher *matcher, const ModuleSymbol *user) {
  GlobalMatches candidates = {0};
  for (int round = 0; round < 2; round++) {
    for (size_t i = 0; i < user->uses.count && candidates.count < MAX_CANDIDATES; i++) {
      GlobalMatch *match = target_match(matcher->matching, user->uses.items[i]);
      if (match && (round ? match->source && match->target->address_taken : !match->source))
        PUSH(&matcher->scratch, &candidates, match);
    }
  }
  return candidates;
}

static void pair_uses(Matcher *matcher, const ModuleSymbol *before, const ModuleSymbol *after) {
  Matching *matching = matcher->matching;
  bool is_parallel = before->contents.hash == after->contents.hash && before->uses.count == after->uses.count;
  GlobalMatches candidates = is_parallel ? (GlobalMatches){0} : candidates_among(matcher, after);
  for (size_t i = 0; i < before->uses.count; i++) {
    GlobalMatch *lost = source_match(matching, before->uses.items[i]);
    if (!lost || lost->target) continue;
    GlobalMatch *found = is_parallel ? target_match(matching, after->uses.items[i]) : NULL;
    if (found) try_replacement(matcher, lost, found, true);
    for (size_t j = 0; j < candidates.count; j++)
      if (try_replacement(matcher, lost, matching->of_target[candidates.items[j]->target->index], false))
        break;
  }
}

static void pair_by_place(Matcher *matcher) {
  for (size_t i = 0; i < matcher->fresh.count; i++) {
    const GlobalMatch *match = matcher->fresh.items[i];
    const ModuleSymbol *before = symbol_of(matcher->matching, match->source),
                       *after = symbol_of(matcher->matching, match->target);
    if (before && after) pair_uses(matcher, before, after);
  }
  matcher->fresh.count = 0;
}

static void pair_through_aliases(Matcher *matcher) {
  const ModuleSymbols *symbols = matcher->matching->source->symbols;
  for (const ModuleSymbol *alias = symbols->items; alias < symbols->items + symbols->count; alias++) {
    const ModuleSymbol *after =
        alias->kind == SYMBOL_ALIAS ? symbols_find(matcher->matching->target->symbols, alias->name) : NULL;
    if (after && after->kind == SYMBOL_ALIAS) pair_uses(matcher, alias, after);
  }
}

// Initializers that our IR cannot express agree if they are spelled alike.
static Agreement compare_pair(const Matching *matching, const GlobalMatch *match, bool deeply) {
  const ModuleSymbol *before = symbol_of(matching, match->source),
                     *after = symbol_of(matching, match->target);
  if (!before || !after || !before->defined || !after->defined || match->source->function) return AGREES;
  if (!match->source->initializer || !match->target->initializer)
    return same_contents(matching, before, after) ? AGREES : MAY_DIFFER;
  return (deeply ? compare_initializers : compare_initializers_shallowly)(matching, match->source,
                                                                          match->target);
}

static void add_users(Matcher *matcher, const ModuleSymbol *symbol, GlobalMatches *pending) {
  for (size_t i = 0; i < symbol->users.count; i++) {
    const ModuleSymbol *user = symbol->users.items[i];
    if (user->kind == SYMBOL_VARIABLE)
      PUSH(&matcher->scratch, pending, source_match(matcher->matching, user));
    else if (user->kind == SYMBOL_ALIAS)
      add_users(matcher, user, pending);
  }
}

// Every pair starts out as agreeing. One that does not takes with it those that point to it.
static void part_differing_constants(Matcher *matcher) {
  Matching *matching = matcher->matching;
  GlobalMatches pending = {0};
  for (uint32_t i = 0; i < matching->source->global_count; i++)
    PUSH(&matcher->scratch, &pending, matching->of_source[i]);
  for (size_t next = 0; next < pending.count; next++) {
    GlobalMatch *match = pending.items[next];
    if (!match->target || match->contents != AGREES || compare_pair(matching, match, false) == AGREES)
      continue;
    if (is_constant_pair(match)) {
      matching->of_target[match->target->index] = alone_in_target(matching, match->target);
      match->target = NULL;
    } else {
      match->contents = MAY_DIFFER;
    }
    add_users(matcher, symbol_of(matching, match->source), &pending);
  }
}

// LangRef: a constant whose address is not significant may merge with any other of the same contents.
static bool try_same_contents(Matcher *matcher, GlobalMatch *lost, const IrGlobal *target) {
  Matching *matching = matcher->matching;
  GlobalMatch *found = matching->of_target[target->index];
  bool is_free = !found->source && target->linkage == IR_INTERNAL;
  bool may_merge = found->source && found->source->constant && found->contents == AGREES &&
                   has_fixed_contents(found->source) && !(lost->is_significant && found->is_significant);
  if ((!is_free && !may_merge) || (lost->is_significant && target->unnamed_addr) ||
      target->align < lost->source->align ||
      !string_equal(symbol_of(matching, lost->source)->section, symbol_of(matching, target)->section) ||
      compare_initializers(matching, lost->source, target) != AGREES)
    return false;
  if (is_free) {
    pair(matcher, lost, target);
    return true;
  }
  // The kept one's own initializer serves both, so it must have no undef where the lost one has a value.
  if (compare_initializers(matching, lost->source, found->source) != AGREES) return false;
  merge(matching, lost, found);
  return true;
}

static void pair_by_contents(Matcher *matcher) {
  Matching *matching = matcher->matching;
  typedef VEC(const IrGlobal *) Bucket;
  MAP(Bucket *) buckets = {0};
  for (int wants_free = 1; wants_free >= 0; wants_free--) {
    for (uint32_t i = 0; i < matching->target->global_count; i++) {
      const IrGlobal *target = matching->target->globals[i];
      bool is_free = !matching->of_target[i]->source;
      if (!target->constant || !has_fixed_contents(target) || is_free != wants_free) continue;
      Bucket *bucket = MAP_ENTRY(&matcher->scratch, &buckets, hash_initializer(target));
      if (bucket->count < MAX_CANDIDATES) PUSH(&matcher->scratch, bucket, target);
    }
  }
  // Those with a significant address choose first. The last round is for the tables that point to them.
  for (int round = 0; round < 3; round++) {
    for (uint32_t i = 0; i < matching->source->global_count; i++) {
      GlobalMatch *lost = matching->of_source[i];
      if (lost->target || !is_local_constant(lost->source) || (!round && !lost->is_significant)) continue;
      const Bucket *bucket = MAP_GET(&buckets, hash_initializer(lost->source));
      for (size_t j = 0; bucket && j < bucket->count; j++)
        if (try_same_contents(matcher, lost, bucket->items[j])) break;
    }
  }
}

static void match_globals(Matching *matching) {
  Matcher matcher = {.matching = matching};
  matching->of_target = NEW_ARRAY(matching->arena, GlobalMatch *, matching->target->global_count);
  for (uint32_t i = 0; i < matching->target->global_count; i++)
    matching->of_target[i] = alone_in_target(matching, matching->target->globals[i]);
  pair_by_name(&matcher, true);
  pair_through_aliases(&matcher);
  pair_by_place(&matcher);
  pair_by_name(&matcher, false);
  pair_by_place(&matcher);
  part_differing_constants(&matcher);
  pair_by_contents(&matcher);
  for (uint32_t i = 0; i < matching->source->global_count; i++) {
    GlobalMatch *match = matching->of_source[i];
    if (match->contents != AGREES) match->contents = compare_pair(matching, match, true);
  }
  arena_free(&matcher.scratch);
}

// An unnamed global goes by its number, which another may have as its name.
static bool has_clashing_names(const ModuleSymbols *symbols) {
  for (size_t i = 0; i < symbols->count; i++)
    if (symbols_find(symbols, symbols->items[i].name) != &symbols->items[i]) return true;
  return false;
}

static Matching *match_modules(Arena *arena, const IrModule *source, const IrModule *target) {
  Matching *matching = NEW(arena, Matching);
  *matching =
      (Matching){arena, source, target, NEW_ARRAY(arena, GlobalMatch *, source->global_count),
                 .memo = arena_copy(arena, &(FingerprintMemo){.arena = arena}, sizeof(FingerprintMemo))};
  if (hashes_collide(source, target)) matching->obstacle = "two different types have the same hash";
  if (has_clashing_names(source->symbols) || has_clashing_names(target->symbols))
    matching->obstacle = "two globals go by the same name";
  GlobalMatch *matches = NEW_ARRAY(arena, GlobalMatch, source->global_count);
  for (uint32_t i = 0; i < source->global_count; i++) {
    const IrGlobal *global = source->globals[i];
    matches[i] =
        (GlobalMatch){global, source == target ? global : NULL, is_significant(matching, global), AGREES};
    matching->of_source[i] = &matches[i];
  }
  if (source == target)
    matching->of_target = matching->of_source;
  else
    match_globals(matching);
  return matching;
}

// Both modules note the matching, so one that has taken a freed module's address is never mistaken for it.
const Matching *ir_matching(const IrModule *source, const IrModule *target) {
  MatchingCache *cache = target->matching;
  if (!cache->as_target || cache->as_target != source->matching->as_source ||
      cache->as_target->source != source)
    source->matching->as_source = cache->as_target = match_modules(cache->arena, source, target);
  return cache->as_target;
}
