// Judges outcomes against a baseline.
#include "gate/gate.h"

#include "support/map.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

const char *case_change_name(CaseChange change) {
  static const char *const NAMES[] = {"regression", "error", "fixed", "undecided", "known", "new", "same"};
  _Static_assert(COUNT_OF(NAMES) == CHANGE_COUNT, "each change has a name");
  assert(change < CHANGE_COUNT);
  return NAMES[change];
}

size_t gate_count(const GateRun *run, CaseChange change) {
  size_t count = 0;
  for (size_t i = 0; i < run->cases.count; i++) count += run->cases.items[i].change == change;
  return count;
}

size_t gate_count_cut_short(const GateRun *run) {
  size_t count = 0;
  for (size_t i = 0; i < run->cases.count; i++) count += run->cases.items[i].cut_short;
  return count;
}

RunOutcome gate_outcome(const GateRun *run) {
  if (gate_count_cut_short(run)) return RUN_BROKEN; // the same fault may explain the regressions
  if (gate_count(run, CHANGE_REGRESSION)) return RUN_FAILED;
  if (gate_count(run, CHANGE_ERROR)) return RUN_BROKEN;
  for (size_t i = 0; i < run->cases.count; i++)
    if (run->cases.items[i].change == CHANGE_UNDECIDED && !run->cases.items[i].accepted) return RUN_UNDECIDED;
  return RUN_PASSED;
}

static int by_name_then_worst(const void *left_case, const void *right_case) {
  static const int RANK[] = {[CASE_FAIL] = 0, [CASE_UNDECIDED] = 1, [CASE_PASS] = 2};
  const GateCase *left = left_case, *right = right_case;
  int order = strcmp(left->name, right->name);
  if (!order) order = right->cut_short - left->cut_short;
  if (!order) order = RANK[left->outcome] - RANK[right->outcome];
  return order ? order : strcmp(left->path, right->path);
}

// Two campaigns may hold the same signature.
static void sort_and_unite(GateCases *cases) {
  if (!cases->count) return;
  qsort(cases->items, cases->count, sizeof(GateCase), by_name_then_worst);
  size_t kept = 1;
  for (size_t i = 1; i < cases->count; i++)
    if (!string_equal(cases->items[i].name, cases->items[kept - 1].name))
      cases->items[kept++] = cases->items[i];
  cases->count = kept;
}

// One wrong transformation can show as several kinds, by the counterexample that the solver picks, so a
// failure is only told from another by whether the compiler produced code at all.
static bool produced_no_code(const char *kind) {
  return ends_with(kind, "-crash") || ends_with(kind, "-hang") || string_equal(kind, "invalid-ir");
}

static CaseChange judge(const GateCase *item) {
  const BaselineEntry *before = item->before;
  if (item->unreadable || item->cut_short) return CHANGE_ERROR;
  if (item->outcome == CASE_PASS)
    return !before ? CHANGE_NEW : before->outcome == CASE_PASS ? CHANGE_SAME : CHANGE_FIXED;
  if (item->outcome == CASE_UNDECIDED)
    return before && before->outcome != CASE_UNDECIDED ? CHANGE_REGRESSION : CHANGE_UNDECIDED;
  bool known = before && before->outcome == CASE_FAIL &&
               (!*before->kind || produced_no_code(before->kind) == produced_no_code(item->kind));
  return known ? CHANGE_KNOWN : CHANGE_REGRESSION;
}

// A file or a test's run that gave no verdicts is one case, which stands for its functions.
static GateCase *case_standing_for(Arena *arena, const NameMap *by_name, const char *name) {
  const char *source = source_of_case(arena, name);
  GateCase *item = name_map_get(by_name, source);
  for (const char *run = name + strlen(source); !item && (run = strchr(run, '[')); run++)
    item = name_map_get(by_name, arena_printf(arena, "%s@%s", source, run));
  return item;
}

void gate_compare(Arena *arena, GateRun *run, const Baseline *baseline) {
  sort_and_unite(&run->cases);
  NameMap by_name = {0};
  for (size_t i = 0; i < run->cases.count; i++) {
    GateCase *item = &run->cases.items[i];
    item->before = baseline_find(baseline, item->name);
    name_map_put(arena, &by_name, item->name, item);
  }
  for (size_t i = 0; i < baseline->entries.count; i++) {
    const BaselineEntry *entry = &baseline->entries.items[i];
    if (name_map_get(&by_name, entry->name)) continue;
    // It is compared with the best entry of those functions.
    GateCase *file = case_standing_for(arena, &by_name, entry->name);
    if (!file)
      PUSH(arena, &run->absent, entry->name);
    else if (!file->before || entry->outcome < file->before->outcome)
      file->before = entry;
  }
  for (size_t i = 0; i < run->cases.count; i++) {
    GateCase *item = &run->cases.items[i];
    item->change = judge(item);
    item->accepted = item->change == CHANGE_UNDECIDED && item->before;
  }
}

Baseline gate_accept(Arena *arena, const GateRun *run) {
  Baseline baseline = {.compilers = run->compilers};
  for (size_t i = 0; i < run->cases.count; i++) {
    const GateCase *item = &run->cases.items[i];
    // A baseline is sorted, and its reader refuses a name that is listed twice.
    assert(i == 0 || strcmp(run->cases.items[i - 1].name, item->name) < 0);
    assert(item->change != CHANGE_ERROR);
    const BaselineEntry *before = item->before;
    const char *note = before && item->change != CHANGE_FIXED ? before->note : "";
    PUSH(arena, &baseline.entries,
         (BaselineEntry){item->name, item->outcome, item->kind, note, before ? before->comments : NULL});
  }
  return baseline;
}
