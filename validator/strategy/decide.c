// Attempts proofs with more and more callees inlined, and has the interpreter replay each counterexample.
#include "validator/strategy/strategy.h"

#include "encoder/encoder.h"
#include "ir/load/listing.h"
#include "support/clock.h"
#include "support/file.h"
#include "validator/replay/replay.h"
#include "validator/strategy/caveats.h"
#include "validator/strategy/inlining.h"
#include "validator/strategy/specialization.h"

#include <assert.h>
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

enum { RANDOM_RUNS = 200, MAX_FILE_STEM = 100 };
// Shares of the time limit: for proofs, and for a closer look at a counterexample that can stand without one.
static const double PROOF_SHARE = 0.92, SECOND_LOOK_SHARE = 0.1;

struct Prover {
  Solver *solver;
};

typedef struct Decision {
  Arena *arena;
  const IrFunction *source, *target;
  InliningPlan plan;
  ProofOptions proof_options;
  ReplayOptions replay_options;
  double timeout;
  Replay refutation;    // with REPLAY_DIFFERENT: no callee's body can rule it out
  Replay tentative;     // with REPLAY_DIFFERENT: it lets a function with a body do anything
  Map sites;            // calls that only the source inlines
  Strings site_callees; // their callees
  Strings to_inline;
  const char *objection; // why the interpreter rejected the first counterexample
} Decision;

Prover *prover_create(void) {
  Prover *prover = calloc(1, sizeof *prover);
  if (prover) prover->solver = solver_create();
  return prover;
}

void prover_destroy(Prover *prover) {
  if (prover) solver_destroy(prover->solver);
  free(prover);
}

static bool is_refuted(const Decision *d) {
  return d->refutation.outcome == REPLAY_DIFFERENT;
}

// No fact about a callee's body lets LLVM merge groups or add pins.
static bool stands_without_bodies(const Decision *d, const Replay *replay) {
  if (replay->at_opaque_call) return false;
  if (replay->kind == FAILURE_GROUP_MERGED || replay->kind == FAILURE_PIN_ADDED ||
      replay->kind == FAILURE_INVARIANT_ADDED)
    return true;
  for (size_t i = 0; i < replay->opaque_callees.count; i++)
    if (!is_opaque_to_optimizer(&d->plan, replay->opaque_callees.items[i])) return false;
  return true;
}

static void consider(Decision *d, Replay replay) {
  assert(replay.outcome == REPLAY_DIFFERENT && replay.counterexample);
  if (!replay.opaque_callees.count) {
    d->refutation = replay;
    return;
  }
  d->to_inline = replay.opaque_callees;
  if (d->tentative.outcome == REPLAY_DIFFERENT || !stands_without_bodies(d, &replay)) return;
  d->tentative = replay;
  double soon = clock_now() + SECOND_LOOK_SHARE * d->timeout;
  if (soon < d->proof_options.deadline) d->proof_options.deadline = soon;
}

static bool accepts(void *context, const Scenario *scenario) {
  Decision *d = context;
  Replay replay = replay_scenario(d->arena, d->source, d->target, scenario, &d->replay_options);
  if (replay.outcome != REPLAY_DIFFERENT) {
    if (!d->objection)
      d->objection = replay.outcome == REPLAY_SAME ? "the interpreter sees no difference" : replay.reason;
    return false;
  }
  if (replay.opaque_callees.count) {
    Replay with_bodies =
        replay_scenario(d->arena, d->source, d->target, scenario,
                        &(ReplayOptions){.deadline = d->replay_options.deadline,
                                         .reuses_storage = d->replay_options.reuses_storage});
    if (with_bodies.outcome == REPLAY_DIFFERENT && !with_bodies.opaque_callees.count)
      replay = with_bodies;
    else if (!d->objection)
      d->objection = "a counterexample needs a callee to do what its body may not";
  }
  consider(d, replay);
  return true;
}

static bool inlines(const void *context, const IrFunction *callee) {
  return inlining_includes(&((const Decision *)context)->plan, callee);
}

// The interpreter cannot tell one call of a function from another.
static bool inlines_anywhere(const void *context, const IrFunction *callee) {
  const Decision *d = context;
  for (size_t i = 0; i < d->site_callees.count; i++)
    if (string_equal(d->site_callees.items[i], callee->global->name)) return true;
  return inlines(d, callee);
}

// LLVM inlines call by call, and inlining just those calls spares proving the callee's own optimization.
static bool inline_sites(Decision *d, const Proof *proof) {
  size_t before = d->sites.count;
  for (size_t i = 0; i < proof->suspect_sites.count; i++)
    map_put(d->arena, &d->sites, proof->suspect_sites.items[i], 1);
  for (size_t i = 0; i < proof->suspects.count && d->sites.count > before; i++)
    PUSH(d->arena, &d->site_callees, proof->suspects.items[i]);
  return d->sites.count > before;
}

// Changes the options for the next attempt. Returns false if there is nothing left to try.
static bool plan_next_attempt(Decision *d, const Proof *proof) {
  if (proof->status != PROOF_FAILED || is_refuted(d)) return false;
  InliningPlan *plan = &d->plan;
  if (inline_one_sided_calls(plan) || inline_sites(d, proof)) return true;
  if (proof->left_inferred) return d->proof_options.uses_all_inferred = true;
  if (inline_functions(plan, &proof->suspects) || inline_functions(plan, &d->site_callees)) return true;
  if (inline_uneven_calls(plan) || inline_functions(plan, &d->to_inline)) return true;
  if (proof->has_type_tests && !d->proof_options.is_whole_program)
    return d->proof_options.is_whole_program = true;
  return proof->picked && ++d->proof_options.pick < PICK_COUNT;
}

static void search_at_random(Decision *d) {
  ReplayOptions with_bodies = {.deadline = clock_now() + (1 - PROOF_SHARE) * d->timeout / 2,
                               .reuses_storage = d->replay_options.reuses_storage};
  Replay replay = replay_search(d->arena, d->source, d->target, 1, RANDOM_RUNS, &with_bodies);
  if (replay.outcome == REPLAY_DIFFERENT) consider(d, replay);
}

static const char *dump_prefix(Arena *arena, const char *folder, const char *name) {
  char *stem = arena_printf(arena, "%.*s-%08" PRIx64, MAX_FILE_STEM, name, hash_string(name) & UINT32_MAX);
  for (char *c = stem; *c; c++)
    if (!isalnum((unsigned char)*c) && *c != '-') *c = '_';
  return path_join(arena, folder, stem);
}

static Proof attempt_proof(Prover *prover, Decision *d) {
  Text *dump = d->proof_options.dump;
  if (dump) text_printf(dump, "%sattempt on @%s\n", dump->length ? "\n" : "", d->source->global->name);
  // A counterexample is wasted effort while an obvious inlining remains.
  d->proof_options.accepts = has_one_sided_calls(&d->plan) ? NULL : accepts;
  Proof proof = encoder_prove(prover->solver, d->arena, d->source, d->target, &d->proof_options);
  for (size_t i = 0; dump && i < proof.inlined.count; i++)
    text_printf(dump, "inlined: @%s\n", proof.inlined.items[i]);
  if (dump) text_printf(dump, "outcome: %s\n", proof.status == PROOF_FOUND ? "proved" : proof.reason);
  return proof;
}

static bool write_dump(const Decision *d, const char *folder, Error *error) {
  const char *path = arena_printf(d->arena, "%s.txt", dump_prefix(d->arena, folder, d->source->global->name));
  return file_write_string(path, text_string(d->proof_options.dump), error);
}

static const char *explain_failure(const Decision *d, const Proof *proof) {
  const char *reason = proof->reason;
  IrPlace place = proof->inst ? ir_place(proof->inst) : (IrPlace){0};
  if (place.line) reason = arena_printf(d->arena, "%s (line %u of the target)", reason, place.line);
  return d->objection && proof->status == PROOF_FAILED
             ? arena_printf(d->arena, "%s; %s", reason, d->objection)
             : reason;
}

static FunctionResult conclude(const Decision *d, const Proof *proof) {
  FunctionResult result = {.reason = "", .expanded = proof->inlined};
  bool is_proved = proof->status == PROOF_FOUND;
  const Replay *difference = is_refuted(d)                                            ? &d->refutation
                             : !is_proved && d->tentative.outcome == REPLAY_DIFFERENT ? &d->tentative
                                                                                      : NULL;
  if (difference) {
    // The solver alone never refutes: only a difference that the interpreter has replayed does.
    assert(difference->outcome == REPLAY_DIFFERENT && difference->kind != FAILURE_NONE);
    result.verdict = VERDICT_INCORRECT;
    result.kind = difference->kind;
    result.counterexample = difference->counterexample;
    result.reason = difference->counterexample->summary;
  } else if (is_proved) {
    result.verdict = proof->bounded ? VERDICT_BOUNDED : VERDICT_CORRECT;
    result.vacuous = proof->vacuous;
    result.relies_on = proof->relies_on;
    describe_caveats(d->arena, proof, &result);
    if (proof->bounded)
      result.reason = arena_printf(d->arena, "loops and recursion were followed %u times",
                                   d->proof_options.source_unroll);
    if (proof->vacuous)
      result.reason = proof->bounded ? "no execution of the source is defined and within the bound"
                                     : "no execution of the source is defined";
  } else {
    result.verdict = proof->status == PROOF_UNSUPPORTED ? VERDICT_UNSUPPORTED : VERDICT_UNKNOWN;
    result.reason = explain_failure(d, proof);
  }
  return result;
}

FunctionResult prover_decide(Prover *prover, Arena *arena, const IrFunction *source, const IrFunction *target,
                             const StrategyOptions *options) {
  if (!same_signature(source, target))
    return (FunctionResult){.verdict = VERDICT_UNKNOWN,
                            .reason = "the signatures differ",
                            .needs_callers = may_be_specialized(source, target)};
  double start = clock_now();
  Decision d = {.arena = arena, .source = source, .target = target, .timeout = options->timeout};
  d.proof_options = (ProofOptions){.source_unroll = options->source_unroll,
                                   .target_unroll = options->target_unroll,
                                   .deadline = start + PROOF_SHARE * options->timeout,
                                   .dump = options->dump_proof ? &(Text){.arena = arena} : NULL,
                                   .reuses_storage = options->reuses_storage,
                                   .context = &d,
                                   .inlined_sites = &d.sites,
                                   .inlines = inlines,
                                   .accepts = accepts};
  d.replay_options = (ReplayOptions){inlines_anywhere, &d, start + options->timeout, options->reuses_storage};
  inlining_init(&d.plan, arena, source, target);
  inline_functions(&d.plan, &options->must_inline);
  solver_avoid_cuts(prover->solver, options->after_crash);
  solver_dump_to(prover->solver,
                 options->dump_smt ? dump_prefix(arena, options->dump_smt, source->global->name) : NULL);
  Proof proof;
  do proof = attempt_proof(prover, &d);
  while (plan_next_attempt(&d, &proof));
  Error error = {0};
  if (options->dump_proof && !write_dump(&d, options->dump_proof, &error))
    return (FunctionResult){.verdict = VERDICT_UNKNOWN, .reason = arena_strdup(arena, error.message)};
  if (!is_refuted(&d) && (proof.status != PROOF_FOUND || proof.target_outlasts)) search_at_random(&d);
  FunctionResult result = conclude(&d, &proof);
  result.needs_callers =
      !verdict_is_proof(result.verdict) && proof.status == PROOF_FAILED && may_be_specialized(source, target);
  result.needs_callers |= result.verdict == VERDICT_INCORRECT && may_be_specialized(source, target);
  return result;
}
