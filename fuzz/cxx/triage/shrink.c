// A round takes two batches. The first tries every single edit. The second tries the harmless ones together,
// two, three and so on at a time, and the simplest program that still fails is kept.
#include "fuzz/cxx/triage/shrink.h"

#include "fuzz/cxx/triage/edits.h"

typedef struct Shrinker {
  const Batch *batch;
  bool alone;
  StopCondition stop;
  BatchCase *best;
  Error *error;
} Shrinker;

static bool test_cases(Arena *arena, const Shrinker *shrinker, BatchCase *cases, size_t count) {
  // Where most candidates crash the compiler, splitting a batch costs more than never forming it.
  if (!shrinker->alone && shrinker->best->ending == ENDING_WRONG)
    return batch_run(arena, shrinker->batch, cases, count, shrinker->error);
  for (size_t i = 0; i < count && !stop_is_due(shrinker->stop); i++)
    if (!(shrinker->alone ? batch_run_alone(arena, shrinker->batch, &cases[i], shrinker->error)
                          : batch_run(arena, shrinker->batch, &cases[i], 1, shrinker->error)))
      return false;
  return true;
}

static void keep_the_simplest(const Shrinker *shrinker, const BatchCase *cases, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (cases[i].ending == shrinker->best->ending &&
        program_cost(&cases[i].program) < program_cost(&shrinker->best->program))
      shrinker->best->program = cases[i].program;
}

static BatchCase edited_case(const Program *program, const ProgramEdit *edits, size_t count) {
  BatchCase edited = {.program = *program};
  edits_apply(&edited.program, edits, count);
  return edited;
}

static bool run_round(Arena *arena, const Shrinker *shrinker, bool fine, bool *progressed) {
  const Program start = shrinker->best->program;
  Edits edits = edits_list(arena, &start, fine), harmless = {0};
  BatchCase *cases = NEW_ARRAY(arena, BatchCase, edits.count + 1);
  for (size_t i = 0; i < edits.count; i++) cases[i] = edited_case(&start, &edits.items[i], 1);
  if (!test_cases(arena, shrinker, cases, edits.count)) return false;
  keep_the_simplest(shrinker, cases, edits.count);
  for (size_t i = 0; i < edits.count; i++) {
    const ProgramEdit *last = harmless.count ? &harmless.items[harmless.count - 1] : NULL;
    bool repeats_place = last && last->place == edits.items[i].place;
    if (cases[i].ending == shrinker->best->ending && !repeats_place) PUSH(arena, &harmless, edits.items[i]);
  }
  *progressed = harmless.count > 0;
  size_t count = 0;
  for (size_t length = harmless.count; length >= 2; length -= 1 + length / 8)
    cases[count++] = edited_case(&start, harmless.items, length);
  if (!test_cases(arena, shrinker, cases, count)) return false;
  keep_the_simplest(shrinker, cases, count);
  return true;
}

bool shrink_program(const Batch *batch, bool alone, StopCondition stop, BatchCase *failing, Error *error) {
  const Shrinker shrinker = {batch, alone, stop, failing, error};
  bool ok = true, fine = false;
  for (int idle_rounds = 0; ok && idle_rounds < 2 && !stop_is_due(stop);) {
    Arena arena = {0};
    bool progressed = false;
    ok = run_round(&arena, &shrinker, fine, &progressed);
    arena_free(&arena);
    idle_rounds = progressed ? 0 : idle_rounds + 1;
    if (!progressed) fine = !fine;
  }
  return ok;
}
