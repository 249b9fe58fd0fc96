// Has both sides run, then works through the obligations.
#include "encoder/encoder.h"

#include "encoder/execute/calls.h"
#include "encoder/loops/induction.h"
#include "encoder/memory/events.h"
#include "encoder/refine/alias_metadata.h"
#include "encoder/refine/discharge.h"
#include "encoder/refine/dump.h"
#include "encoder/refine/endless_runs.h"
#include "encoder/refine/refinement.h"
#include "encoder/refine/undefined_paths.h"
#include "encoder/state/constraints.h"
#include "encoder/theory/scenario.h"
#include "ir/library.h"
#include "support/clock.h"

#include <assert.h>

// How many failed obligations get a counterexample before the proof is given up.
enum { MAX_SCENARIOS = 4 };
// How often a proof by induction starts again with better guesses.
enum { MAX_REVISIONS = 24 };

typedef struct Attempt {
  Arena arena;
  Encoding enc;
  Axioms axioms;
  Search search;
  uint32_t scenarios;
  const IrFunction *source, *target;
  bool finished;
} Attempt;

static bool is_satisfiable(Attempt *attempt, Constraint goal, const char *claim) {
  Answer answer = search_counterexample(&attempt->search, goal);
  if (answer == ANSWER_UNKNOWN)
    give_up(&attempt->enc, PROOF_OUT_OF_RESOURCES, "timeout while proving that %s", claim);
  return answer == ANSWER_SATISFIABLE;
}

static void note_failure(Encoding *enc, const Obligation *obligation) {
  Proof *proof = enc->proof;
  if (proof->status == PROOF_FOUND)
    proof->reason = arena_printf(enc->proof_arena, "cannot prove that %s", obligation->claim);
  if (proof->status == PROOF_FOUND) proof->inst = obligation->inst;
  proof->status = PROOF_FAILED;
  for (size_t i = 0; i < obligation->suspect_sites.count; i++)
    PUSH(enc->proof_arena, &proof->suspect_sites, obligation->suspect_sites.items[i]);
  for (size_t i = 0; i < obligation->suspects.count; i++)
    note_name(enc, &proof->suspects, obligation->suspects.items[i]);
}

// Returns whether to go on to further obligations.
static bool offer_counterexample(Attempt *attempt, const Obligation *obligation, Constraint goal) {
  Encoding *enc = &attempt->enc;
  attempt->axioms.realistic = true;
  Answer answer = search_counterexample(&attempt->search, goal);
  attempt->axioms.realistic = false;
  if (answer == ANSWER_SATISFIABLE &&
      enc->options->accepts(enc->options->context,
                            scenario_of(&attempt->axioms, &attempt->search.model, goal.clock)))
    return false;
  return !obligation->suspects.count && ++attempt->scenarios < MAX_SCENARIOS;
}

// Once the proof has failed, one more attempt can inline all the callees at which the calls may differ.
static void suspect_all_orders(Attempt *attempt, size_t first) {
  Encoding *enc = &attempt->enc;
  for (size_t i = first; i < obligations_of(enc)->count; i++) {
    const Obligation *obligation = &obligations_of(enc)->items[i];
    if (obligation->about_order && !is_false(discharge(enc, obligation->goal).guard))
      note_failure(enc, obligation);
  }
}

static bool holds_with_reuse(Attempt *attempt, Constraint doubt) {
  attempt->axioms.types_are_fixed = false;
  bool holds = is_false(doubt.guard) || search_briefly(&attempt->search, doubt) == ANSWER_UNSATISFIABLE;
  attempt->axioms.types_are_fixed = true;
  return holds;
}

static bool is_provable(Attempt *attempt, const Obligation *obligation, Constraint doubt) {
  Caveats *caveats = &attempt->enc.proof->caveats;
  attempt->axioms.used_fixed_types = false;
  if (is_satisfiable(attempt, doubt, obligation->claim)) return false;
  if (attempt->axioms.used_fixed_types && !obligation->about_fixed_types && !caveats->assumes_no_reuse)
    caveats->assumes_no_reuse = !holds_with_reuse(attempt, doubt);
  return true;
}

static bool fails(Attempt *attempt, const Obligation *obligation) {
  Constraint doubt = discharge(&attempt->enc, obligation->goal);
  return !is_false(doubt.guard) && is_satisfiable(attempt, doubt, obligation->claim);
}

// A wrong guess can make the step of a right one fail too. So the blame goes first to those that fail from
// the start, then to the first that was one of several, and only then to all.
static void revise_conjectures(Attempt *attempt, size_t first) {
  const Obligations *obligations = obligations_of(&attempt->enc);
  Map blamed = {0};
  for (uint32_t pass = 0; pass < 3 && !blamed.count; pass++) {
    for (size_t i = first; i < obligations->count && !(pass == 1 && blamed.count); i++) {
      const Obligation *obligation = &obligations->items[i];
      Conjecture *conjecture = obligation->conjecture;
      if (!conjecture || map_get_pointer(&blamed, conjecture) || obligation->is_base_case != (pass == 0) ||
          (pass > 0 && conjecture->has_rivals != (pass == 1)) || (i > first && !fails(attempt, obligation)))
        continue;
      map_put_pointer(&attempt->arena, &blamed, conjecture, conjecture);
      conjecture->refuted++;
    }
  }
  attempt->enc.proof->revised = blamed.count > 0;
}

// Returns whether to go on.
static bool prove_obligation(Attempt *attempt, size_t position) {
  Encoding *enc = &attempt->enc;
  const Obligation *obligation = &obligations_of(enc)->items[position];
  terms_set_level(enc->t, latest_event(enc, obligation->goal.clock));
  Constraint doubt = discharge(enc, obligation->goal);
  if (is_false(doubt.guard)) return true;
  bool needs_bodies = obligation->about_order && obligation->suspects.count;
  if ((enc->options->accepts || !needs_bodies) && is_provable(attempt, obligation, doubt)) {
    // It would carry LLVM's rule into the questions about C++'s.
    if (!obligation->about_fixed_types) add_lemma(enc, obligation->goal);
    return true;
  }
  note_failure(enc, obligation);
  if (enc->options->induction && !needs_bodies) revise_conjectures(attempt, position);
  if (!enc->options->accepts) return false;
  if (!needs_bodies && offer_counterexample(attempt, obligation, doubt)) return true;
  suspect_all_orders(attempt, position + 1);
  return false;
}

// Calls that differ go first, since they are the sign that a callee must be inlined.
static void prove_obligations(Attempt *attempt) {
  Encoding *enc = &attempt->enc;
  for (uint32_t pass = 0; pass < 2; pass++) {
    for (size_t i = 0; i < obligations_of(enc)->count; i++) {
      const Obligation *obligation = &obligations_of(enc)->items[i];
      bool goes_first =
          obligation->about_order && obligation->suspects.count && is_false(obligation->goal.holds);
      if (goes_first == (pass == 0) && !prove_obligation(attempt, i)) return;
    }
  }
}

// The source's events at clock 0 end every defined beginning of a run. Returns the one that takes the least
// to reach.
static Term easiest_path(Encoding *enc) {
  Terms *t = enc->t;
  Term easiest = term_bool(t, false);
  uint32_t fewest = UINT32_MAX;
  for (uint32_t i = 1; i < event_count(enc) && fewest > 0; i++) {
    const Event *event = event_at(enc, i);
    if (event->kind < EVENT_RETURN && (event->summary->flags & IR_WILLRETURN)) continue;
    Term paths = term_is_zero(t, event->state.clock);
    if (is_false(paths) ||
        is_false(paths = term_and_not(t, term_and(t, paths, event->state.guard), target_of(enc)->early_cut)))
      continue;
    uint32_t length = 0;
    Term path = term_shortest_path(t, paths, &length);
    if (length < fewest) easiest = path, fewest = length;
  }
  return easiest;
}

// The event of a loop is no call, so a run must be defined for a round beyond it.
static Term first_rounds_clock(Encoding *enc) {
  Term clock = id_number(enc, 0);
  for (uint32_t i = 1; source_of(enc)->has_cut_loops && i < event_count(enc); i++) {
    const Event *event = event_at(enc, i);
    if (event->kind == EVENT_LOOP && is_zero(term_restrict(enc->t, event->state.clock, event->state.guard)))
      clock = term_ite(enc->t, event->state.guard, id_number(enc, i), clock);
  }
  return clock;
}

// Some execution must be defined and within both bounds, at least up to a call that may never return.
static bool is_vacuous(Attempt *attempt) {
  Encoding *enc = &attempt->enc;
  const char *claim = "the source has a defined execution";
  Constraint any = {term_not(enc->t, target_of(enc)->early_cut), term_bool(enc->t, false),
                    first_rounds_clock(enc)},
             easy = any;
  if (is_false(any.guard)) return true;
  if (search_guess(&attempt->search, any)) return false;
  easy.guard = easiest_path(enc);
  return (is_false(easy.guard) || !is_satisfiable(attempt, easy, claim)) &&
         !is_satisfiable(attempt, any, claim);
}

// Loads pass over stores of other types, which under C++'s rule takes obligations of its own.
static void note_reliance_on_types(Attempt *attempt) {
  Encoding *enc = &attempt->enc;
  Caveats *caveats = &enc->proof->caveats;
  if (enc->options->reuses_storage || caveats->assumes_no_reuse) return;
  caveats->assumes_no_reuse = true; // until they are proved, for which time may run out
  size_t first = obligations_of(enc)->count;
  check_typed_reads(enc);
  for (size_t i = first; i < obligations_of(enc)->count; i++)
    if (!holds_with_reuse(attempt, discharge(enc, obligations_of(enc)->items[i].goal))) return;
  caveats->assumes_no_reuse = false;
}

static void offer_endless_runs(Attempt *attempt) {
  Encoding *enc = &attempt->enc;
  Constraints goals =
      outlasting_runs(enc, enc->options->seeks == SEEK_ENDLESS_SOURCE ? SIDE_SOURCE : SIDE_TARGET);
  for (size_t i = 0; i < goals.count && offer_counterexample(attempt, &(Obligation){0}, goals.items[i]);
       i++) {
  }
  give_up(enc, PROOF_FAILED, "only an endless run was sought");
}

static void run_attempt(Attempt *attempt, Solver *solver) {
  Encoding *enc = &attempt->enc;
  enc->t = terms_create(&attempt->arena, enc->options->deadline, &enc->escape);
  attempt->axioms.enc = enc;
  attempt->search = (Search){.t = enc->t,
                             .solver = solver,
                             .arena = enc->arena,
                             .deadline = enc->options->deadline,
                             .theory = {&attempt->axioms, guess_value, preference_for, instantiate_axioms},
                             .facts = facts_of(enc)};
  encode_refinement(enc, &attempt->search, attempt->source, attempt->target,
                    enc->options->induction ? loop_cutters() : NULL);
  if (enc->proof->revised) give_up(enc, PROOF_FAILED, "a guess about a loop was wrong");
  check_hoisted_objects(enc);
  if (enc->options->induction && enc->proof->bounded) give_up(enc, PROOF_FAILED, "a loop was only unrolled");
  if (enc->options->reuses_storage) check_typed_reads(enc);
  attempt->axioms.types_are_fixed = !enc->options->reuses_storage;
  if (enc->options->dump) dump_encoding(enc, enc->options->dump);
  if (enc->options->seeks != SEEK_PROOF) offer_endless_runs(attempt);
  prove_obligations(attempt);
  bool is_whole = !enc->options->surroundings;
  if (enc->proof->status == PROOF_FOUND && is_whole) enc->proof->vacuous = is_vacuous(attempt);
  attempt->finished = true;
  if (enc->proof->status != PROOF_FOUND) return;
  enc->proof->caveats.assumes_whole_program = enc->options->is_whole_program;
  if (!enc->proof->vacuous) note_reliance_on_types(attempt);
  if (is_whole) note_undefined_paths(enc);
}

static void guard_attempt(Attempt *attempt, Solver *solver) {
  if (!setjmp(attempt->enc.escape)) run_attempt(attempt, solver);
}

bool encoder_can_inline(const IrFunction *callee) {
  return can_inline(callee);
}

static Proof prove_once(Solver *solver, Arena *arena, const IrFunction *source, const IrFunction *target,
                        const ProofOptions *options) {
  Proof *proof = NEW(arena, Proof);
  Attempt *attempt = NEW(arena, Attempt);
  attempt->enc = (Encoding){.arena = &attempt->arena,
                            .options = options,
                            .proof = proof,
                            .proof_arena = arena,
                            .names_errno = ir_names_errno(source) || ir_names_errno(target),
                            .pointer_bits = source->module->pointer_bits,
                            .big_endian = source->module->big_endian};
  attempt->source = source;
  attempt->target = target;
  guard_attempt(attempt, solver);
  if (!attempt->finished && proof->status == PROOF_FOUND) {
    proof->status = PROOF_OUT_OF_RESOURCES;
    proof->reason = clock_now() > options->deadline ? "timeout" : "the formula is too large";
  }
  if (attempt->enc.t) terms_destroy(attempt->enc.t);
  search_free(&attempt->search);
  arena_free(&attempt->arena);
  return *proof;
}

Proof encoder_prove(Solver *solver, Arena *arena, const IrFunction *source, const IrFunction *target,
                    const ProofOptions *options) {
  Proof proof = prove_once(solver, arena, source, target, options);
  for (uint32_t i = 0; i < MAX_REVISIONS && proof.revised && clock_now() < options->deadline; i++)
    proof = prove_once(solver, arena, source, target, options);
  assert(!proof.revised || proof.status != PROOF_FOUND);
  return proof;
}
