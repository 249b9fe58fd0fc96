#include "encoder/loops/induction.h"

#include "encoder/loops/invariants.h"
#include "encoder/loops/source_loops.h"
#include "encoder/loops/target_loops.h"
#include "encoder/refine/objects.h"

// A pass that makes the exit test constant leaves the dead back edge to a later one.
static bool never_repeats(const IrBlock *header) {
  const IrInst *test = ir_terminator(header);
  if (test->op != IR_BR || !test->operand_count || test->operands[0]->kind != IR_NUMBER) return false;
  bool is_true = test->operands[0]->words[0];
  return test->blocks[is_true] == header && test->blocks[!is_true] != header;
}

static LoopPlan plan_for(Executor *ex, const IrBlock *header) {
  if (never_repeats(header)) return (LoopPlan){.treatment = LOOP_UNROLL};
  const Induction *induction = ex->enc->options->induction;
  // With both functions in one module, a callee's loops belong to both sides.
  const LoopPlan *plan = ex->frame->parent ? NULL : MAP_GET(&induction->plans, (uintptr_t)header);
  return plan ? *plan : (LoopPlan){LOOP_CUT, header, induction->peeled};
}

const LoopCutter *loop_cutters(void) {
  static const LoopCutter CUTTERS[] = {{plan_for, enter_source_loop, repeat_source_loop, prove_invariants},
                                       {plan_for, enter_target_loop, repeat_target_loop, NULL}};
  return CUTTERS;
}

static bool differs_by_round(Encoding *enc, const SourceLoop *loop, const ObjectMatch *match) {
  const Block *block = match->block;
  if (block && !block->is_reused && block->id >= loop->round.block_count && block->id < loop->block_end)
    return true;
  if (!match->group || (block && match->group == id_number(enc, block->group))) return false;
  const Leaves *groups = term_leaves(enc->t, match->group);
  for (uint32_t i = 0; i < groups->count; i++) {
    Term group = groups->items[i];
    if (is_constant(group) && group->words[0] >= loop->groups[0] && group->words[0] < loop->groups[1])
      return true;
  }
  return !is_fixed_in(enc, loop, match->group);
}

void check_hoisted_objects(Encoding *enc) {
  Terms *t = enc->t;
  const SourceLoops *loops = source_loops(enc);
  ObjectMatches matches = loops->count ? object_matches(enc) : (ObjectMatches){0};
  for (size_t i = 0; i < loops->count; i++) {
    const SourceLoop *loop = loops->items[i];
    for (size_t j = 0; loop->end && j < matches.count; j++) {
      const ObjectMatch *match = &matches.items[j];
      Term is_before =
          term_and(t, match->guard, term_ult(t, match->last, id_number(enc, loop->round.entry->index)));
      if (!is_false(term_and(t, is_before, loop->round.paths)) && differs_by_round(enc, loop, match))
        give_up(enc, PROOF_FAILED,
                "the target makes one object or group where the source makes one in each round");
      Term is_within = term_and_not(t, term_and(t, match->guard, loop->end->state.guard), is_before);
      if (!is_false(is_within) && match->block && !match->block->is_reused &&
          match->block->id < loop->round.block_count)
        give_up(enc, PROOF_FAILED, "the target makes an object in each round where the source makes one");
    }
  }
}
