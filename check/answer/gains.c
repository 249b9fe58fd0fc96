// Adds up the gains as a linker would: one copy of each inline function.
#include "check/answer/answer.h"

#include <stdlib.h>
#include <string.h>

static bool is_defined(const uint64_t *side) {
  return side[MEASURE_CODE_BYTES] > 0;
}

static int64_t saved(const Gain *gain, Measure measure) {
  return (int64_t)gain->without[measure] - (int64_t)gain->with[measure];
}

static int64_t saved_instructions(const Gain *gain) {
  return saved(gain, MEASURE_VTABLE_LOADS) + saved(gain, MEASURE_INDIRECT_CALLS);
}

static int greatest_first(const void *left_gain, const void *right_gain) {
  const Gain *left = left_gain, *right = right_gain;
  int64_t order = saved_instructions(right) - saved_instructions(left);
  if (!order) order = saved(right, MEASURE_CODE_BYTES) - saved(left, MEASURE_CODE_BYTES);
  return order ? (order > 0) - (order < 0) : strcmp(left->name, right->name);
}

// Of several copies the largest counts, so that the order of the files does not matter.
static void keep_larger(uint64_t *kept, const uint64_t *other) {
  Measure deciding = MEASURE_CODE_BYTES;
  while (deciding && kept[deciding] == other[deciding]) deciding--;
  if (other[deciding] > kept[deciding]) memcpy(kept, other, MEASURE_COUNT * sizeof *kept);
}

static Gains as_linked(Arena *arena, const Gains *gains) {
  Gains linked = {.items = NEW_ARRAY(arena, Gain, gains->count), .capacity = gains->count};
  NameMap shared = {0};
  for (size_t i = 0; i < gains->count; i++) {
    const Gain *gain = &gains->items[i];
    Gain *kept = gain->is_shared ? name_map_get(&shared, gain->name) : NULL;
    if (!kept) {
      kept = &linked.items[linked.count++];
      kept->name = gain->name;
      if (gain->is_shared) name_map_put(arena, &shared, gain->name, kept);
    }
    keep_larger(kept->without, gain->without);
    keep_larger(kept->with, gain->with);
  }
  return linked;
}

Gain gains_total(Arena *arena, const Gains *gains, Gains *best) {
  Gains linked = as_linked(arena, gains);
  Gain total = {.name = ""};
  *best = (Gains){0};
  for (size_t i = 0; i < linked.count; i++) {
    const Gain *gain = &linked.items[i];
    for (size_t j = 0; j < MEASURE_COUNT; j++) {
      total.without[j] += gain->without[j];
      total.with[j] += gain->with[j];
    }
    if (is_defined(gain->without) && is_defined(gain->with) && saved_instructions(gain) > 0)
      PUSH(arena, best, *gain);
  }
  if (best->count) qsort(best->items, best->count, sizeof(Gain), greatest_first);
  return total;
}
