// Tests of one value against constants are not independent, but atoms are. So a new test is defined by the
// earlier ones wherever they decide it. That keeps impossible paths (n == 1 and n > 15) out of the diagrams,
// and makes `x - 1 < 2` the same as `x == 1 || x == 2`.
#include "encoder/terms/store.h"

enum { MAX_TESTS = 10 };

// Holds for the `length` values from `start` on, wrapping.
typedef struct Range {
  Term holds;
  uint64_t start, length;
} Range;

typedef struct Tests {
  uint32_t count;
  Range items[MAX_TESTS];
} Tests;

static bool contains(Range range, uint64_t value, uint64_t mask) {
  return ((value - range.start) & mask) < range.length;
}

static Term outcomes_at(Terms *t, const Tests *tests, uint64_t value, uint64_t mask) {
  Term all = t->truth[1];
  for (uint32_t i = tests->count; i-- > 0;)
    all = contains(tests->items[i], value, mask) ? term_and(t, all, tests->items[i].holds)
                                                 : term_and_not(t, all, tests->items[i].holds);
  return all;
}

static Term defined_by(Terms *t, Tests *tests, Range range, uint64_t mask) {
  Term possible[2] = {t->truth[0], t->truth[0]};
  // No outcome changes except where some range starts or ends.
  for (uint32_t i = 0; i < 2 * (tests->count + 1); i++) {
    Range edge = i / 2 < tests->count ? tests->items[i / 2] : range;
    uint64_t value = edge.start + (i % 2 ? edge.length : 0);
    bool inside = contains(range, value, mask);
    possible[inside] = term_or(t, possible[inside], outcomes_at(t, tests, value, mask));
  }
  Term open = term_and(t, possible[0], possible[1]);
  Term holds =
      term_restrict(t, term_ite(t, open, range.holds, possible[1]), term_or(t, possible[0], possible[1]));
  if (!is_false(open) && tests->count < MAX_TESTS)
    tests->items[tests->count++] = (Range){holds, range.start, range.length};
  return holds;
}

Term range_test(Terms *t, Term plain, Term x, uint64_t start, uint64_t length) {
  if (x->width > 64 || x->width == LABEL_BITS || !is_decision(plain)) return plain;
  Term known = MAP_GET(&t->range_tests, plain->id);
  if (known) return known;
  int64_t offset = 0;
  Term subject = term_root(x, &offset);
  Tests *tests = MAP_ENTRY(t->arena, &t->tests_of, subject->id);
  known = defined_by(t, tests, (Range){plain, start - (uint64_t)offset, length}, low_mask(x->width));
  MAP_PUT(t->arena, &t->range_tests, plain->id, known);
  return known;
}
