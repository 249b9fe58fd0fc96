// Orders the ways to a verdict, and has the interpreter replay each counterexample.
#include "validator/strategy/strategy.h"

#include "ir/load/listing.h"
#include "support/clock.h"
#include "support/file.h"
#include "validator/idioms/rewrite.h"
#include "validator/replay/replay.h"
#include "validator/strategy/attempts.h"
#include "validator/strategy/caveats.h"
#include "validator/strategy/piecewise.h"
#include "validator/strategy/specialization.h"

#include <assert.h>
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

enum { RANDOM_RUNS = 200, MAX_FILE_STEM = 100 };
// A search for a difference in later rounds unrolls to at most this many instructions, and rounds.
enum { MAX_DEEP_SIZE = 8000, MAX_DEEP_ROUNDS = 512, DEEPENING_FACTOR = 4, OUTLASTING_ROUNDS = 3 };
// Shares of the time limit: for all proofs, for piecewise ones, for a closer look at a counterexample that
// can stand without one, and for later rounds.
static const double PROOF_SHARE = 0.92, PIECEWISE_SHARE = 0.6, SECOND_LOOK_SHARE = 0.1,
                    DEEPENING_SHARE = 0.15;

struct Prover {
  Solver *solver;
};

typedef struct Decision {
  Attempts attempts; // first, since the encoder hands it back as the context
  Arena *arena;
  const IrFunction *source, *target;
  const StrategyOptions *options;
  ReplayOptions replay_options;
  double timeout;
  Replay refutation;     // with REPLAY_DIFFERENT: no callee's body can rule it out
  Replay tentative;      // with REPLAY_DIFFERENT: it lets a function with a body do anything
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
    if (!is_opaque_to_optimizer(&d->attempts.plan, replay->opaque_callees.items[i])) return false;
  return true;
}

static void consider(Decision *d, Replay replay) {
  assert(replay.outcome == REPLAY_DIFFERENT && replay.counterexample);
  if (!replay.opaque_callees.count) {
    d->refutation = replay;
    return;
  }
  d->attempts.to_inline = replay.opaque_callees;
  if (d->tentative.outcome == REPLAY_DIFFERENT || !stands_without_bodies(d, &replay)) return;
  d->tentative = replay;
  double soon = clock_now() + SECOND_LOOK_SHARE * d->timeout;
  if (soon < d->attempts.options.deadline) d->attempts.options.deadline = soon;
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

// The interpreter cannot tell one call of a function from another.
static bool inlines_anywhere(const void *context, const IrFunction *callee) {
  const Decision *d = context;
  for (size_t i = 0; i < d->attempts.site_callees.count; i++)
    if (string_equal(d->attempts.site_callees.items[i], callee->global->name)) return true;
  return inlining_includes(&d->attempts.plan, callee);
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

static bool write_dump(const Decision *d, const char *folder, Error *error) {
  const char *path = arena_printf(d->arena, "%s.txt", dump_prefix(d->arena, folder, d->source->global->name));
  return file_write_string(path, text_string(d->attempts.options.dump), error);
}

static const char *explain_failure(const Decision *d, const Proof *proof) {
  const char *reason = proof->reason;
  IrPlace place = proof->inst ? ir_place(proof->inst) : (IrPlace){0};
  if (place.line) reason = arena_printf(d->arena, "%s (line %u of the target)", reason, place.line);
  return d->objection && proof->status == PROOF_FAILED
             ? arena_printf(d->arena, "%s; %s", reason, d->objection)
             : reason;
}

static bool depends_on_vscale(const Decision *d, const Proof *proof) {
  const IrFunction *sides[] = {d->source, d->target};
  bool depends = false;
  for (size_t side = 0; side < COUNT_OF(sides); side++) {
    depends |= sides[side]->uses_vscale;
    for (size_t i = 0; i < proof->inlined.count; i++) {
      const IrGlobal *callee = ir_find_global(sides[side]->module, proof->inlined.items[i]);
      depends |= callee && callee->function && callee->function->uses_vscale;
    }
  }
  return depends;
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
      result.reason =
          arena_printf(d->arena, "loops and recursion were followed %u times", d->options->source_unroll);
    if (depends_on_vscale(d, proof)) {
      result.verdict = VERDICT_BOUNDED;
      result.reason = arena_printf(d->arena, "%s%svscale was taken to be %d", result.reason,
                                   proof->bounded ? "; " : "", IR_VSCALE);
    }
    if (proof->vacuous)
      result.reason = proof->bounded ? "no execution of the source is defined and within the bound"
                                     : "no execution of the source is defined";
  } else {
    result.verdict = proof->status == PROOF_UNSUPPORTED ? VERDICT_UNSUPPORTED : VERDICT_UNKNOWN;
    result.reason = explain_failure(d, proof);
  }
  return result;
}

static Proof prove_whole(Decision *d) {
  Proof proof;
  do {
    // A counterexample is wasted effort while an obvious inlining remains.
    d->attempts.options.accepts = has_one_sided_calls(&d->attempts.plan) ? NULL : accepts;
    proof = attempt_proof(&d->attempts);
  } while (!is_refuted(d) && plan_next_attempt(&d->attempts, &proof));
  return proof;
}

static Proof prove_in_pieces(Decision *d, const IrFunction *source, ProofOptions limits) {
  double soon = clock_now() + PIECEWISE_SHARE * d->timeout;
  if (soon < limits.deadline) limits.deadline = soon;
  return prove_piecewise(d->arena, source, d->target,
                         &(PiecewiseOptions){d->attempts.solver, &limits, &d->options->must_inline});
}

// What a proof notes about undefined paths would name instructions that the user never wrote.
static Proof prove_with_idioms(Decision *d, const IrFunction *rewritten, ProofOptions limits) {
  Proof failed = {.status = PROOF_FAILED}, proof = rewritten ? prove_in_pieces(d, rewritten, limits) : failed;
  return proof.vacuous || proof.caveats.blocks_return || proof.caveats.pin_conflict[0] ? failed : proof;
}

// With the loops rewritten, the solver finds a difference in any round. The replay runs the real source.
static void refute_with_idioms(Decision *d, const IrFunction *rewritten) {
  ProofOptions options = d->attempts.options;
  double soon = clock_now() + SECOND_LOOK_SHARE * d->timeout;
  if (soon < options.deadline) options.deadline = soon;
  options.accepts = accepts;
  encoder_prove(d->attempts.solver, d->arena, rewritten, d->target, &options);
}

// Has the solver propose inputs on which one side goes on looping well after the other is done.
static void seek_endless_run(Decision *d, Seek seeks) {
  ProofOptions *options = &d->attempts.options, before = *options;
  options->seeks = seeks;
  options->accepts = accepts;
  *(seeks == SEEK_ENDLESS_SOURCE ? &options->source_unroll : &options->target_unroll) += OUTLASTING_ROUNDS;
  if (!is_refuted(d)) attempt_proof(&d->attempts);
  before.deadline = options->deadline;
  *options = before;
}

// Induction has failed, perhaps because the two sides differ in a later round. Returns a proof without a
// bound if one turns up, and else the one that it was given, which `took` so many seconds.
static Proof deepen(Decision *d, Proof bounded, double took) {
  ProofOptions *options = &d->attempts.options;
  uint32_t size = d->source->inst_count + d->target->inst_count;
  double end = clock_now() + DEEPENING_SHARE * d->timeout;
  if (end < options->deadline) options->deadline = end;
  if (bounded.target_outlasts) seek_endless_run(d, SEEK_ENDLESS_TARGET);
  if (bounded.source_outlasts) seek_endless_run(d, SEEK_ENDLESS_SOURCE);
  while (clock_now() + 2 * DEEPENING_FACTOR * took < options->deadline && !is_refuted(d)) {
    options->source_unroll = options->target_unroll =
        DEEPENING_FACTOR * (options->source_unroll ? options->source_unroll : 1);
    if (options->source_unroll > MAX_DEEP_ROUNDS ||
        (uint64_t)options->source_unroll * size > 2 * MAX_DEEP_SIZE)
      break;
    double started = clock_now();
    Proof deeper = attempt_proof(&d->attempts);
    if (deeper.status != PROOF_FOUND) break;
    if (!deeper.bounded) return deeper;
    took = clock_now() - started;
  }
  return bounded;
}

static Proof find_proof(Decision *d) {
  ProofOptions limits = d->attempts.options;
  const IrFunction *rewritten = rewrite_idioms(d->arena, d->source, d->target);
  Proof with_idioms = prove_with_idioms(d, rewritten, limits);
  if (with_idioms.status == PROOF_FOUND) return with_idioms;
  if (rewritten) refute_with_idioms(d, rewritten);
  if (is_refuted(d)) return with_idioms;
  bool whole_first = is_small_and_straight(d->arena, d->source, d->target);
  Proof pieces = whole_first ? (Proof){.status = PROOF_FAILED} : prove_in_pieces(d, d->source, limits);
  if (pieces.status == PROOF_FOUND) return pieces;
  double started = clock_now();
  Proof whole = prove_whole(d);
  double took = clock_now() - started;
  if (whole.status != PROOF_FOUND || !whole.bounded) return whole;
  if (whole_first) pieces = prove_in_pieces(d, d->source, limits);
  return pieces.status == PROOF_FOUND ? pieces : deepen(d, whole, took);
}

FunctionResult prover_decide(Prover *prover, Arena *arena, const IrFunction *source, const IrFunction *target,
                             const StrategyOptions *options) {
  if (!same_signature(source, target))
    return (FunctionResult){.verdict = VERDICT_UNKNOWN,
                            .reason = "the signatures differ",
                            .needs_callers = may_be_specialized(source, target)};
  double start = clock_now();
  Decision d = {
      .arena = arena, .source = source, .target = target, .options = options, .timeout = options->timeout};
  ProofOptions limits = {.source_unroll = options->source_unroll,
                         .target_unroll = options->target_unroll,
                         .deadline = start + PROOF_SHARE * options->timeout,
                         .dump = options->dump_proof ? &(Text){.arena = arena} : NULL,
                         .reuses_storage = options->reuses_storage};
  attempts_init(&d.attempts, arena, prover->solver, source, target, &limits, &options->must_inline);
  d.attempts.is_thorough = true;
  d.replay_options = (ReplayOptions){inlines_anywhere, &d, start + options->timeout, options->reuses_storage};
  solver_avoid_cuts(prover->solver, options->after_crash);
  solver_dump_to(prover->solver,
                 options->dump_smt ? dump_prefix(arena, options->dump_smt, source->global->name) : NULL);
  Proof proof = find_proof(&d);
  Error error = {0};
  if (options->dump_proof && !write_dump(&d, options->dump_proof, &error))
    return (FunctionResult){.verdict = VERDICT_UNKNOWN, .reason = arena_strdup(arena, error.message)};
  if (!is_refuted(&d) && (proof.status != PROOF_FOUND || proof.bounded)) search_at_random(&d);
  FunctionResult result = conclude(&d, &proof);
  result.needs_callers =
      !verdict_is_proof(result.verdict) && proof.status == PROOF_FAILED && may_be_specialized(source, target);
  result.needs_callers |= result.verdict == VERDICT_INCORRECT && may_be_specialized(source, target);
  return result;
}
