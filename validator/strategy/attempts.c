#include "validator/strategy/attempts.h"

static bool inlines(const void *context, const IrFunction *callee) {
  return inlining_includes(&((const Attempts *)context)->plan, callee);
}

void attempts_init(Attempts *attempts, Arena *arena, Solver *solver, const IrFunction *source,
                   const IrFunction *target, const ProofOptions *like, const Strings *must_inline) {
  *attempts = (Attempts){.arena = arena, .solver = solver, .options = *like};
  attempts->options.context = attempts;
  attempts->options.inlines = inlines;
  attempts->options.inlined_sites = &attempts->sites;
  inlining_init(&attempts->plan, arena, source, target);
  inline_functions(&attempts->plan, must_inline);
  attempts->options.guessed_callees = inline_guessed_callees(&attempts->plan);
}

Proof attempt_proof(Attempts *attempts) {
  const ProofOptions *options = &attempts->options;
  const IrFunction *source = attempts->plan.functions[0];
  Text *dump = options->dump;
  if (dump)
    text_printf(dump, "%sattempt on %s@%s%s\n", dump->length ? "\n" : "",
                options->surroundings ? "a region of " : "", source->global->name,
                options->induction ? ", with loops cut" : "");
  Proof proof =
      encoder_prove(attempts->solver, attempts->arena, source, attempts->plan.functions[1], options);
  for (size_t i = 0; dump && i < proof.inlined.count; i++)
    text_printf(dump, "inlined: @%s\n", proof.inlined.items[i]);
  if (dump) text_printf(dump, "outcome: %s\n", proof.status == PROOF_FOUND ? "proved" : proof.reason);
  return proof;
}

// LLVM inlines call by call, and inlining just those calls spares proving the callee's own optimization.
static bool inline_sites(Attempts *attempts, const Proof *proof) {
  size_t before = attempts->sites.count;
  for (size_t i = 0; i < proof->suspect_sites.count; i++)
    map_put(attempts->arena, &attempts->sites, proof->suspect_sites.items[i], 1);
  for (size_t i = 0; i < proof->suspects.count && attempts->sites.count > before; i++)
    PUSH(attempts->arena, &attempts->site_callees, proof->suspects.items[i]);
  return attempts->sites.count > before;
}

static bool inline_on_both_sides(Attempts *attempts, const Proof *proof) {
  InliningPlan *plan = &attempts->plan;
  return inline_functions(plan, &proof->suspects) || inline_functions(plan, &attempts->site_callees) ||
         inline_uneven_calls(plan) || inline_functions(plan, &attempts->to_inline);
}

bool plan_next_attempt(Attempts *attempts, const Proof *failed) {
  ProofOptions *options = &attempts->options;
  if (failed->status != PROOF_FAILED) return false;
  if (inline_one_sided_calls(&attempts->plan) || inline_sites(attempts, failed)) return true;
  if (failed->left_inferred) return options->uses_all_inferred = true;
  if (attempts->is_thorough && inline_on_both_sides(attempts, failed)) return true;
  if (failed->has_type_tests && !options->is_whole_program) return options->is_whole_program = true;
  return failed->picked && ++options->pick < PICK_COUNT;
}
