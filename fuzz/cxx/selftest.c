#include "fuzz/cxx/selftest.h"

#include "fuzz/cxx/generate.h"

bool selftest_run(Arena *arena, const Batch *batch, bool alone, uint64_t first, uint64_t count, Seeds *failed,
                  Error *error) {
  bool ok = true;
  for (uint64_t done = 0, size; ok && done < count; done += size) {
    size = alone ? 1 : count - done < FULL_BATCH ? count - done : FULL_BATCH;
    Arena scratch = {0};
    BatchCase *cases = NEW_ARRAY(&scratch, BatchCase, size);
    for (size_t i = 0; i < size; i++) generate_program(first + done + i, false, &cases[i].program);
    ok = alone ? batch_run_alone(&scratch, batch, cases, error)
               : batch_run(&scratch, batch, cases, size, error);
    for (size_t i = 0; ok && i < size; i++)
      if (cases[i].ending != ENDING_RIGHT) PUSH(arena, failed, first + done + i);
    arena_free(&scratch);
  }
  return ok;
}
