#include "validator/local/loop_plans.h"

// One way to treat all the loops.
typedef struct Tactic {
  uint32_t peeled;       // rounds that both sides run first, which shows that hoisted code was safe
  uint32_t source_ahead; // further rounds of the source, which the target has peeled
  bool guesses_invariants;
  LoopTreatment source_only; // for a loop of the source whose header the target's loops lack
} Tactic;

static bool is_header(const LocalSide *side, const IrBlock *block) {
  return block && side->flow.nest->loop_end[side->flow.nest->position[block->index]];
}

static bool is_on_every_round(const LocalSide *side, uint32_t start, const IrBlock *block) {
  const LoopNest *nest = side->flow.nest;
  const IrBlocks *from = &side->flow.predecessors[nest->order[start]->index];
  for (size_t i = 0; i < from->count; i++)
    if (nest->position[from->items[i]->index] >= start && !ir_dominates(&side->flow, block, from->items[i]))
      return false;
  return true;
}

// Rotation makes a later block of the loop its header. Returns the block that is a header in the target.
static const IrBlock *aligned_cut(const Alignment *a, uint32_t start) {
  const LocalSide *source = &a->sides[SOURCE];
  const LoopNest *nest = source->flow.nest;
  for (uint32_t at = start; at < nest->loop_end[start];) {
    const IrBlock *block = nest->order[at];
    bool is_inner = at > start && nest->loop_end[at];
    at = is_inner ? nest->loop_end[at] : at + 1;
    if (!is_inner && is_header(&a->sides[TARGET], a->other_block[SOURCE][block->index]) &&
        is_on_every_round(source, start, block))
      return block;
  }
  return NULL;
}

// The block after the first test that can leave the loop, which is where rotation would start it.
static const IrBlock *rotated_cut(const LocalSide *side, uint32_t start) {
  const LoopNest *nest = side->flow.nest;
  const IrInst *test = ir_terminator(nest->order[start]);
  for (uint32_t i = 0; test->op == IR_BR && test->block_count == 2 && !nest->tests_at_latch[start] && i < 2;
       i++) {
    uint32_t inside = nest->position[test->blocks[i]->index],
             outside = nest->position[test->blocks[!i]->index];
    if (inside > start && inside < nest->loop_end[start] && !nest->loop_end[inside] &&
        (outside < start || outside >= nest->loop_end[start]))
      return test->blocks[i];
  }
  return nest->order[start];
}

typedef struct LoopCounts {
  uint32_t all, tested_at_latch;
} LoopCounts;

static LoopCounts count_loops(const LocalSide *side) {
  LoopCounts counts = {0};
  for (uint32_t at = 0; at < side->flow.nest->count; at++) {
    counts.all += side->flow.nest->loop_end[at] != 0;
    counts.tested_at_latch += side->flow.nest->tests_at_latch[at];
  }
  return counts;
}

static void plan_source_loops(const Alignment *a, Tactic tactic, Induction *induction) {
  const LocalSide *source = &a->sides[SOURCE];
  bool seems_rotated = count_loops(&a->sides[TARGET]).tested_at_latch > count_loops(source).tested_at_latch;
  for (uint32_t at = 0; at < source->flow.nest->count; at++) {
    if (!source->flow.nest->loop_end[at]) continue;
    const IrBlock *header = source->flow.nest->order[at], *cut = aligned_cut(a, at);
    LoopPlan plan = {LOOP_CUT, cut, tactic.peeled + tactic.source_ahead};
    if (!cut) plan.treatment = tactic.source_only;
    if (!cut) plan.cut = seems_rotated && plan.treatment == LOOP_CUT ? rotated_cut(source, at) : header;
    MAP_PUT(a->arena, &induction->plans, (uintptr_t)header, arena_copy(a->arena, &plan, sizeof plan));
  }
}

bool plan_induction(const Alignment *a, uint32_t number, Induction *induction) {
  static const Tactic FEWER_LOOPS[] = {{0, 0, false, LOOP_UNROLL},
                                       {0, 0, false, LOOP_SKIP},
                                       {0, 0, false, LOOP_CUT},
                                       {1, 0, false, LOOP_CUT},
                                       {0, 0, true, LOOP_CUT}};
  static const Tactic SAME_LOOPS[] = {{0, 0, false, LOOP_CUT},
                                      {1, 0, false, LOOP_CUT},
                                      {0, 0, true, LOOP_CUT},
                                      {0, 1, false, LOOP_CUT},
                                      {0, 2, false, LOOP_CUT}};
  enum { WITHOUT_PEELING = 3 };
  bool has_fewer = count_loops(&a->sides[TARGET]).all < count_loops(&a->sides[SOURCE]).all;
  bool has_grown = a->sides[TARGET].function->inst_count > a->sides[SOURCE].function->inst_count;
  if (number >= (has_fewer ? COUNT_OF(FEWER_LOOPS) : has_grown ? COUNT_OF(SAME_LOOPS) : WITHOUT_PEELING))
    return false;
  Tactic tactic = (has_fewer ? FEWER_LOOPS : SAME_LOOPS)[number];
  *induction = (Induction){.peeled = tactic.peeled, .guesses_invariants = tactic.guesses_invariants};
  plan_source_loops(a, tactic, induction);
  return true;
}
