#include "encoder/refine/refinement.h"

#include "encoder/execute/functions.h"
#include "encoder/memory/blocks.h"
#include "encoder/memory/events.h"
#include "encoder/refine/alias_metadata.h"
#include "encoder/refine/endless_runs.h"
#include "encoder/refine/invariant_writes.h"
#include "encoder/refine/objects.h"
#include "encoder/refine/source.h"
#include "encoder/refine/target.h"
#include "encoder/state/constraints.h"
#include "ir/attribute_table.h"

#include <assert.h>

// An iteration whose exit tests are all decided does not count against --unroll, while this budget lasts.
enum { FREE_STEPS = 3000 };

static void check_interfaces(Encoding *enc) {
  const IrFunction *source = source_of(enc)->function, *target = target_of(enc)->function;
  if (source->module->big_endian != target->module->big_endian)
    give_up(enc, PROOF_UNSUPPORTED, "two layouts that differ in byte order");
  if (source->module == target->module && source->personality && target->personality &&
      source->personality != target->personality)
    give_up(enc, PROOF_FAILED, "the two sides have different personalities");
  bool same = (source->attributes->result.flags & IR_ABI_FLAGS) ==
                  (target->attributes->result.flags & IR_ABI_FLAGS) &&
              (source->global->linkage == IR_INTERNAL ||
               source->attributes->calling_convention == target->attributes->calling_convention);
  for (uint32_t i = 0; i < source->param_count; i++) {
    const IrValueAttributes *ours = &source->attributes->params[i], *theirs = &target->attributes->params[i];
    same = same && (ours->flags & IR_ABI_FLAGS) == (theirs->flags & IR_ABI_FLAGS) &&
           ours->pointee_size == theirs->pointee_size;
  }
  if (!same) give_up(enc, PROOF_FAILED, "the two sides differ in calling convention or ABI attributes");
}

static Executor new_run(Encoding *enc, Side side, const IrFunction *function, bool must_progress) {
  uint32_t source_bound = enc->options->source_unroll, target_bound = enc->options->target_unroll;
  // The target gets one more round, since its loop may have been rotated or peeled.
  const Unrolling unrollings[] = {{source_bound, source_bound, FREE_STEPS, true},
                                  {target_bound + 1, target_bound, 2 * FREE_STEPS, false}};
  return (Executor){.enc = enc,
                    .t = enc->t,
                    .arena = enc->arena,
                    .effects = side == SIDE_SOURCE ? source_effects() : target_effects(),
                    .unrolling = unrollings[side],
                    .must_progress = must_progress,
                    .function = function};
}

static void run_target(Encoding *enc, Executor fresh) {
  forget_obligations(enc);
  enc->refinement->paired_calls = NULL;
  *target_of(enc) = fresh;
  run_function(target_of(enc));
}

void encode_refinement(Encoding *enc, Search *search, const IrFunction *source, const IrFunction *target,
                       const LoopCutter *cutters) {
  enc->refinement = NEW(enc->arena, Refinement);
  enc->refinement->search = search;
  bool must_progress = source->attributes->flags & IR_MUSTPROGRESS;
  Executor fresh_target = new_run(enc, SIDE_TARGET, target, must_progress);
  *source_of(enc) = new_run(enc, SIDE_SOURCE, source, must_progress);
  source_of(enc)->cutter = cutters ? &cutters[SIDE_SOURCE] : NULL;
  fresh_target.cutter = cutters ? &cutters[SIDE_TARGET] : NULL;
  *target_of(enc) = fresh_target;
  check_interfaces(enc);
  blocks_init(enc);
  events_init(enc);
  objects_begin(enc);

  allow_facts(enc, true);
  run_function(source_of(enc));
  allow_facts(enc, false);
  uint32_t events = event_count(enc);
  assert(!obligations_of(enc)->count && "running the source adds no obligation");
  if (cutters && !enc->proof->revised) cutters[SIDE_SOURCE].finish(source_of(enc));

  if (enc->proof->revised) return;

  do run_target(enc, fresh_target);
  while (objects_next_round(enc));
  if (enc->proof->revised) return;
  assert(event_count(enc) == events && "running the target adds no event");
  objects_finish(enc);
  for (size_t i = 0; i < source_of(enc)->claims.count; i++)
    add_obligation(
        enc, (Obligation){.goal = source_of(enc)->claims.items[i], .claim = "a loop is one bulk operation"});
  check_alias_metadata(enc);
  check_invariant_writes(enc);
  enc->proof->target_outlasts = !is_false(term_and_not(enc->t, target_of(enc)->cut, source_of(enc)->cut));
  enc->proof->source_outlasts = outlasting_runs(enc, SIDE_SOURCE).count > 0;
  enc->proof->bounded = !is_false(source_of(enc)->cut) || !is_false(target_of(enc)->cut);
}
