#include "validator/strategy/piecewise.h"

#include "support/clock.h"
#include "validator/local/local_proof.h"
#include "validator/local/loop_plans.h"
#include "validator/local/poison_pins.h"
#include "validator/local/undef_uses.h"
#include "validator/strategy/attempts.h"

// Up to this many instructions, a proof of the whole goes first, since it also tells where the source is
// undefined.
enum { SMALL_FUNCTION = 40 };

typedef struct Piecewise {
  Arena *arena;
  const PiecewiseOptions *options;
  Proof regions; // what the proofs of the regions have in common
} Piecewise;

static bool has_loops(Arena *arena, const IrFunction *function) {
  const LoopNest *nest = ir_loop_nest(arena, function);
  for (uint32_t at = 0; at < nest->count; at++)
    if (nest->loop_end[at]) return true;
  return false;
}

static bool is_small(const IrFunction *source, const IrFunction *target) {
  return source->inst_count <= SMALL_FUNCTION && target->inst_count <= SMALL_FUNCTION;
}

bool is_small_and_straight(Arena *arena, const IrFunction *source, const IrFunction *target) {
  return !source->blocks || !target->blocks ||
         (is_small(source, target) && !has_loops(arena, source) && !has_loops(arena, target));
}

static Proof attempt_until_done(Attempts *attempts) {
  Proof proof;
  attempts->options.pick = PICK_AS_TARGET;
  do {
    attempts->options.induction->guesses = NULL;
    proof = attempt_proof(attempts);
  } while (plan_next_attempt(attempts, &proof));
  return proof;
}

static Proof prove_by_induction(const Piecewise *piecewise, const Alignment *alignment,
                                const Surroundings *surroundings) {
  const PiecewiseOptions *options = piecewise->options;
  Attempts attempts;
  Induction induction;
  attempts_init(&attempts, piecewise->arena, options->solver, alignment->sides[SOURCE].function,
                alignment->sides[TARGET].function, options->limits, options->must_inline);
  attempts.options.surroundings = surroundings;
  attempts.options.partners = alignment->other_value[TARGET];
  attempts.options.induction = &induction;
  inline_one_sided_calls(&attempts.plan);
  Proof proof = {.status = PROOF_FAILED, .met_loops = true};
  for (uint32_t number = 0;
       proof.status == PROOF_FAILED && proof.met_loops && plan_induction(alignment, number, &induction);
       number++)
    proof = attempt_until_done(&attempts);
  return proof;
}

static RegionOutcome prove_fragments(void *context, const IrFunction *source, const IrFunction *target,
                                     const Surroundings *surroundings) {
  Piecewise *piecewise = context;
  Alignment alignment = align_functions(piecewise->arena, source, target);
  Proof proof = prove_by_induction(piecewise, &alignment, surroundings), *all = &piecewise->regions;
  if (proof.status != PROOF_FOUND) return proof.status == PROOF_FAILED ? REGION_FAILED : REGION_HOPELESS;
  strings_add_missing(piecewise->arena, &all->relies_on, &proof.relies_on);
  strings_add_missing(piecewise->arena, &all->inlined, &proof.inlined);
  all->caveats.assumes_no_reuse |= proof.caveats.assumes_no_reuse;
  all->caveats.assumes_untagged_slot |= proof.caveats.assumes_untagged_slot;
  all->caveats.assumes_whole_program |= proof.caveats.assumes_whole_program;
  return REGION_PROVED;
}

static Proof prove_regions(Piecewise *piecewise, const Alignment *alignment) {
  LocalOptions options = {piecewise, prove_fragments, piecewise->options->must_inline};
  piecewise->regions.status = prove_locally(alignment, &options) ? PROOF_FOUND : PROOF_FAILED;
  return piecewise->regions;
}

static Proof prove_whole(Piecewise *piecewise, const Alignment *alignment) {
  if (!can_cut_loops(alignment) || clock_now() > piecewise->options->limits->deadline)
    return (Proof){.status = PROOF_FAILED};
  return prove_by_induction(piecewise, alignment, NULL);
}

Proof prove_piecewise(Arena *arena, const IrFunction *source, const IrFunction *target,
                      const PiecewiseOptions *options) {
  if (!source->blocks || !target->blocks) return (Proof){.status = PROOF_UNSUPPORTED};
  if (may_pin_carried_poison(arena, source, target)) return (Proof){.status = PROOF_FAILED};
  Piecewise piecewise = {arena, options, {0}};
  Alignment alignment = align_functions(arena, source, target);
  bool whole_first = is_small(source, target);
  Proof proof = (whole_first ? prove_whole : prove_regions)(&piecewise, &alignment);
  return proof.status == PROOF_FOUND ? proof
                                     : (whole_first ? prove_regions : prove_whole)(&piecewise, &alignment);
}
