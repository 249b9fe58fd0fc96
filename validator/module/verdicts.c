// A proof can lean on other functions in two ways. It may rely on a callee's verdict, for instance on an
// attribute that a pass inferred. Or it is about an internal function that a pass fitted to its callers; then
// each caller is proved with that function inlined, and its new attributes against its own body. When all
// jobs are done, bad verdicts spread along these needs, which handles cycles too.
#include "validator/module/verdicts.h"

#include "encoder/encoder.h"
#include "validator/module/jobs.h"

#include <assert.h>
#include <stdlib.h>

enum { LONGEST_CALLER_CHAIN = 6, NAMES_IN_A_REASON = 3 };

// A caller to prove, and the functions to inline on the way down to the one in question.
typedef struct Context {
  const char *caller;
  Strings chain;
} Context;

typedef struct Claim {
  const Pair *pair;
  bool requested;
  FunctionResult result;
  VEC(struct Claim *) dependents;
  // With needs_callers. They are proved one at a time, since the first failure settles the matter.
  VEC(Context) contexts;
  size_t next_context;
  Strings proved_callers;
  NameMap is_proved_caller;
  bool some_caller_bounded;
  const FunctionResult *refutation; // found while a callee was inlined
} Claim;

typedef struct Decider {
  Arena *arena;
  const Pairing *pairing;
  Jobs jobs;
  Claim *claims; // one for each pair
} Decider;

static Claim *find_claim(const Decider *decider, const char *name) {
  const Pair *pair = name_map_get(&decider->pairing->by_name, name);
  return pair ? &decider->claims[pair - decider->pairing->pairs.items] : NULL;
}

static const char *list_names(Arena *arena, const Strings *names) {
  Text text = {.arena = arena};
  for (size_t i = 0; i < names->count && i < NAMES_IN_A_REASON; i++)
    text_printf(&text, "%s@%s", i ? ", " : "", names->items[i]);
  if (names->count > NAMES_IN_A_REASON) text_printf(&text, " and %zu more", names->count - NAMES_IN_A_REASON);
  return text_string(&text);
}

static void add_reason(Arena *arena, FunctionResult *result, const char *more) {
  result->reason = *result->reason ? arena_printf(arena, "%s; %s", result->reason, more) : more;
}

static void submit(Decider *decider, Job job) {
  jobs_submit(&decider->jobs, arena_copy(decider->arena, &job, sizeof job));
}

static void request(Decider *decider, Claim *claim) {
  if (claim->requested) return;
  claim->requested = true;
  const Pair *pair = claim->pair;
  const char *unsupported = pair->source->unsupported ? pair->source->unsupported : pair->target->unsupported;
  const char *obstacle = matching_obstacle(decider->pairing->matching);
  const ValidateOptions *options = decider->jobs.options;
  const FunctionResult *settled;
  if (obstacle)
    claim->result = (FunctionResult){.verdict = VERDICT_UNKNOWN, .reason = obstacle};
  else if (pair->identical)
    claim->result = (FunctionResult){.verdict = VERDICT_CORRECT, .reason = ""};
  else if (options->settled && (settled = options->settled(options->settled_context, pair->name)))
    claim->result = *settled;
  else if (unsupported)
    claim->result = (FunctionResult){.verdict = VERDICT_UNSUPPORTED, .reason = unsupported};
  else
    submit(decider, (Job){.pair = pair, .owner = claim});
}

static void give_up(Decider *decider, Claim *claim, const char *why) {
  claim->result.verdict = VERDICT_UNKNOWN;
  add_reason(decider->arena, &claim->result, why);
}

// Returns false if it has given the claim up.
static bool rely_on(Decider *decider, Claim *claim, const Strings *names) {
  if (decider->pairing->source == decider->pairing->target)
    return true; // both sides call the very same functions
  for (size_t i = 0; i < names->count; i++) {
    Claim *needed = find_claim(decider, names->items[i]);
    if (!needed) {
      give_up(
          decider, claim,
          arena_printf(decider->arena, "relies on @%s, which is not defined on both sides", names->items[i]));
      return false;
    }
    request(decider, needed);
    PUSH(decider->arena, &needed->dependents, claim);
  }
  return true;
}

static bool kills_memory(const IrValueAttributes *param) {
  return param->flags & (IR_DEAD_ON_RETURN | IR_DEAD_ON_UNWIND | IR_DEAD_BYTES);
}

// A caller's proof follows only some of the writes that such a parameter turns into poison. If parameters
// were dropped or split, their numbers say nothing.
static bool gains_dead_parameter(const IrFunction *source, const IrFunction *target) {
  int64_t gained = 0;
  for (uint32_t i = 0; i < source->param_count; i++) gained -= kills_memory(&source->attributes->params[i]);
  for (uint32_t i = 0; i < target->param_count; i++) {
    if (!kills_memory(&target->attributes->params[i])) continue;
    if (source->param_count == target->param_count && !kills_memory(&source->attributes->params[i]))
      return true;
    gained++;
  }
  return gained > 0;
}

// Queues the callers of `name`, which is reached by inlining `below`. Returns null, or why they are not
// enough.
static const char *add_callers(Decider *decider, Claim *claim, const char *name, const Strings *below) {
  Arena *arena = decider->arena;
  if (below->count >= LONGEST_CALLER_CHAIN) return "the chain of its internal callers is too long";
  Strings chain = {0};
  for (size_t i = 0; i < below->count; i++) PUSH(arena, &chain, below->items[i]);
  PUSH(arena, &chain, name);
  const Matching *matching = decider->pairing->matching;
  const GlobalMatch *match = match_named(matching, name);
  const IrGlobal *versions[] = {match->source, match->target};
  if (versions[0] && versions[1] && versions[0]->function && versions[1]->function &&
      gains_dead_parameter(versions[0]->function, versions[1]->function))
    return arena_printf(arena, "@%s gains dead_on_return or dead_on_unwind", name);
  NameMap queued = {0};
  for (size_t i = 0; i < COUNT_OF(versions); i++) {
    if (!versions[i]) continue;
    const IrFunction *function = versions[i]->function;
    if (versions[i]->address_taken) return arena_printf(arena, "the address of @%s is taken", name);
    // A call that stays opaque would take the two versions for the same.
    if (!function || !encoder_can_inline(function))
      return arena_printf(arena, "@%s cannot be expanded", name);
    const ModuleSymbol *symbol = symbols_find(function->module->symbols, versions[i]->name);
    for (size_t j = 0; j < symbol->users.count; j++) {
      const ModuleSymbol *user = symbol->users.items[j],
                         *original = i ? symbol_in_source(matching, user) : NULL;
      const char *caller = original ? original->name : user->name;
      if (name_map_get(&queued, caller) || strings_have(&chain, caller)) continue;
      name_map_put(arena, &queued, caller, caller);
      PUSH(arena, &claim->contexts, (Context){caller, chain});
    }
  }
  return NULL;
}

// A caller that the target lacks was inlined, so its own callers stand in for it.
static const char *replace_missing_caller(Decider *decider, Claim *claim, const Context *context) {
  const ModuleSymbol *before = symbols_find(decider->pairing->source->symbols, context->caller);
  const ModuleSymbol *after = before ? own_version(decider->pairing, before) : NULL;
  if (before && symbol_has_body(before) && before->discardable && (!after || symbol_awaits_deletion(after)))
    return add_callers(decider, claim, context->caller, &context->chain);
  return arena_printf(decider->arena, "its caller @%s is not defined on both sides", context->caller);
}

static void prove_next_caller(Decider *decider, Claim *claim, const char *obstacle) {
  Arena *arena = decider->arena;
  while (!obstacle && claim->next_context < claim->contexts.count) {
    Context context = claim->contexts.items[claim->next_context++];
    const Claim *caller = find_claim(decider, context.caller);
    if (!caller) {
      obstacle = replace_missing_caller(decider, claim, &context);
    } else if (caller->pair->source->unsupported || caller->pair->target->unsupported) {
      obstacle = arena_printf(arena, "its caller @%s is unsupported", context.caller);
    } else {
      submit(decider, (Job){.pair = caller->pair, .must_inline = context.chain, .owner = claim});
      return;
    }
  }
  if (!obstacle && !claim->proved_callers.count) obstacle = "it has no caller to prove";
  if (obstacle) {
    give_up(decider, claim, obstacle);
    return;
  }
  assert(claim->next_context == claim->contexts.count); // no caller is left out
  submit(decider, (Job){.pair = claim->pair, .checks_attributes = true, .owner = claim});
}

// The last step for a function that has been proved within its callers.
static void finish_attributes(Decider *decider, Claim *claim, const Job *job) {
  Arena *arena = decider->arena;
  const FunctionResult *result = &job->result;
  double seconds = claim->result.seconds + result->seconds;
  if (result->verdict == VERDICT_INCORRECT) {
    claim->result = *result;
  } else if (!verdict_is_proof(result->verdict)) {
    claim->result.reason = "it is proved within its callers, but its new attributes are not";
    give_up(decider, claim, result->reason);
  } else {
    claim->result.verdict = claim->some_caller_bounded ? VERDICT_BOUNDED : result->verdict;
    claim->result.reason = arena_printf(arena, "internal, and proved within each of its callers: %s",
                                        list_names(arena, &claim->proved_callers));
  }
  claim->result.seconds = seconds;
}

static void finish_caller(Decider *decider, Claim *claim, const Job *job) {
  const FunctionResult *result = &job->result;
  const char *caller = job->pair->name, *obstacle = NULL;
  claim->result.seconds += result->seconds;
  if (result->needs_callers) {
    obstacle = add_callers(decider, claim, caller, &job->must_inline);
  } else if (verdict_is_proof(result->verdict) && !result->vacuous) {
    if (!rely_on(decider, claim, &result->relies_on)) return;
    result_inherit_caveats(decider->arena, &claim->result, result);
    claim->some_caller_bounded |= result->verdict == VERDICT_BOUNDED;
    if (!name_map_get(&claim->is_proved_caller, caller)) PUSH(decider->arena, &claim->proved_callers, caller);
    name_map_put(decider->arena, &claim->is_proved_caller, caller, caller);
  } else {
    if (result->verdict == VERDICT_INCORRECT) find_claim(decider, caller)->refutation = result;
    obstacle = arena_printf(decider->arena, "with it expanded, its caller @%s is %s", caller,
                            result->vacuous ? "vacuous" : verdict_name(result->verdict));
  }
  prove_next_caller(decider, claim, obstacle);
}

static void finish_own(Decider *decider, Claim *claim, const Job *job) {
  FunctionResult *result = &claim->result;
  *result = job->result;
  if (result->needs_callers) {
    result->kind = FAILURE_NONE;
    result->counterexample = NULL;
    bool one_module = decider->pairing->source == decider->pairing->target;
    prove_next_caller(decider, claim,
                      one_module ? "it is internal, and its callers cannot be compared"
                                 : add_callers(decider, claim, claim->pair->name, &(Strings){0}));
  } else if (verdict_is_proof(result->verdict) && rely_on(decider, claim, &result->relies_on) &&
             result->relies_on.count) {
    add_reason(decider->arena, result,
               arena_printf(decider->arena, "relies on %s", list_names(decider->arena, &result->relies_on)));
  }
}

static int compare_claims(const void *left, const void *right) {
  const Claim *first = *(Claim *const *)left, *second = *(Claim *const *)right;
  return (first > second) - (first < second);
}

// Lowers to `fallen` every better verdict that needs, even indirectly, one that is at least as bad.
// The order of the functions, not of the jobs, decides which one the reason names.
static void spread(Decider *decider, Verdict fallen) {
  Arena *arena = decider->arena;
  VEC(Claim *) queue = {0};
  for (size_t i = 0; i < decider->pairing->pairs.count; i++)
    if (!verdict_is_worse(fallen, decider->claims[i].result.verdict))
      PUSH(arena, &queue, &decider->claims[i]);
  for (size_t next = 0; next < queue.count; next++) {
    const Claim *cause = queue.items[next];
    if (cause->dependents.count > 1)
      qsort(cause->dependents.items, cause->dependents.count, sizeof(Claim *), compare_claims);
    for (size_t i = 0; i < cause->dependents.count; i++) {
      Claim *claim = cause->dependents.items[i];
      if (!verdict_is_worse(fallen, claim->result.verdict)) continue;
      claim->result.verdict = fallen;
      claim->result.reason = arena_printf(arena, "relies on @%s, which is %s", cause->pair->name,
                                          verdict_name(cause->result.verdict));
      PUSH(arena, &queue, claim);
    }
  }
}

static void assert_settled(const Claim *claim) {
  if (!claim->requested) return;
  const FunctionResult *result = &claim->result;
  assert(result->reason);
  for (size_t i = 0; i < claim->dependents.count; i++)
    assert(verdict_is_proof(result->verdict) ||
           !verdict_is_proof(claim->dependents.items[i]->result.verdict));
}

FunctionResult *decide_pairs(Arena *arena, const Pairing *pairing, const ValidateOptions *options) {
  size_t count = pairing->pairs.count;
  Decider decider = {.arena = arena, .pairing = pairing, .claims = NEW_ARRAY(arena, Claim, count)};
  jobs_start(&decider.jobs, arena, pairing, options);
  for (size_t i = 0; i < count; i++) decider.claims[i].pair = &pairing->pairs.items[i];
  for (size_t i = 0; i < count; i++)
    if (pairing->pairs.items[i].selected) request(&decider, &decider.claims[i]);
  for (const Job *job; (job = jobs_wait(&decider.jobs));)
    (job->checks_attributes   ? finish_attributes
     : job->must_inline.count ? finish_caller
                              : finish_own)(&decider, job->owner, job);
  assert(decider.jobs.done == decider.jobs.submitted);
  jobs_stop(&decider.jobs);

  for (size_t i = 0; i < count; i++) {
    Claim *claim = &decider.claims[i];
    if (claim->refutation && claim->result.verdict != VERDICT_INCORRECT) claim->result = *claim->refutation;
  }
  spread(&decider, VERDICT_UNKNOWN);
  spread(&decider, VERDICT_BOUNDED);
  FunctionResult *results = NEW_ARRAY(arena, FunctionResult, count);
  for (size_t i = 0; i < count; i++) {
    const Pair *pair = &pairing->pairs.items[i];
    assert_settled(&decider.claims[i]);
    results[i] = decider.claims[i].result;
    results[i].name = pair->name;
    results[i].identical = pair->identical;
    results[i].uses_groups = pair->uses_groups;
  }
  return results;
}
