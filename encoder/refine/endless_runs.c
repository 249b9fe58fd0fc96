#include "encoder/refine/endless_runs.h"

#include "encoder/memory/events.h"
#include "ir/analysis/progress.h"

enum { MAX_GOALS = 4 };

Constraints outlasting_runs(Encoding *enc, Side side) {
  const Executor *looping = side == SIDE_SOURCE ? source_of(enc) : target_of(enc);
  const Executor *other = side == SIDE_SOURCE ? target_of(enc) : source_of(enc);
  Constraints goals = {0};
  if (side == SIDE_SOURCE && looping->must_progress) return goals;
  for (size_t i = 0; i < looping->cut_offs.count && goals.count < MAX_GOALS; i++) {
    const CutOff *cut = &looping->cut_offs.items[i];
    Term paths = term_and_not(enc->t, cut->paths, other->cut);
    if (is_false(paths) || (side == SIDE_SOURCE && !ir_may_spin_at(enc->arena, cut->block))) continue;
    // With the latest clock, every fact binds and every call returns.
    PUSH(enc->arena, &goals, (Constraint){paths, term_bool(enc->t, false), id_number(enc, event_count(enc))});
  }
  return goals;
}
