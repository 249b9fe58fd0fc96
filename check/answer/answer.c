#include "check/answer/answer.h"

#include "support/text.h"

#include <stdlib.h>
#include <string.h>

ProofOutcome outcome_of(const FunctionResult *result) {
  if (!result_is_decided(result)) return OUTCOME_UNDECIDED;
  if (result->verdict == VERDICT_INCORRECT) return OUTCOME_WRONG;
  return result->verdict == VERDICT_BOUNDED ? OUTCOME_BOUNDED : OUTCOME_PROVED;
}

uint64_t outcomes_total(const OutcomeCounts *counts) {
  uint64_t total = 0;
  for (size_t i = 0; i < OUTCOME_COUNT; i++) total += counts->of[i];
  return total;
}

static void unite(Arena *arena, Strings *strings, const Strings *more) {
  for (size_t i = 0; i < more->count; i++)
    if (!strings_have(strings, more->items[i])) PUSH(arena, strings, more->items[i]);
}

// One wrong step shows as several kinds of difference, depending on what the code was inlined into.
static bool is_same_problem(const Problem *left, const Problem *right) {
  const SourceFrame *here = location_own_frame(&left->location),
                    *there = location_own_frame(&right->location);
  bool same_place = here && there ? frames_equal(here, there)
                                  : here == there && string_equal(left->function, right->function) &&
                                        string_equal(left->message, right->message);
  bool same_cause = left->evidence == EVIDENCE_COUNTEREXAMPLE
                        ? !*left->pass || !*right->pass || string_equal(left->pass, right->pass)
                        : string_equal(left->rule, right->rule);
  return same_place && left->evidence == right->evidence && same_cause;
}

void answer_add_problem(Arena *arena, ProjectAnswer *answer, const Problem *problem) {
  for (size_t i = 0; i < answer->problems.count; i++) {
    Problem *known = &answer->problems.items[i];
    if (!is_same_problem(known, problem)) continue;
    Strings parts = known->parts;
    if (!*known->pass && *problem->pass) *known = *problem;
    unite(arena, &parts, &problem->parts);
    known->parts = parts;
    return;
  }
  PUSH(arena, &answer->problems, *problem);
}

void answer_absorb(Arena *arena, ProjectAnswer *answer, const ProjectAnswer *more) {
  for (size_t i = 0; i < more->parts.count; i++) PUSH(arena, &answer->parts, more->parts.items[i]);
  for (size_t i = 0; i < more->problems.count; i++)
    answer_add_problem(arena, answer, &more->problems.items[i]);
  for (size_t i = 0; i < more->gains.count; i++) PUSH(arena, &answer->gains, more->gains.items[i]);
  for (size_t i = 0; i < more->quotes.count; i++) {
    const QuotedLine *quote = &more->quotes.items[i];
    if (!answer_quote(answer, &(SourceFrame){.file = quote->file, .line = quote->line}))
      PUSH(arena, &answer->quotes, *quote);
  }
  answer->was_interrupted |= more->was_interrupted;
  unite(arena, &answer->dropped, &more->dropped);
  unite(arena, &answer->notes, &more->notes);
}

static int compare_numbers(uint32_t left, uint32_t right) {
  return (left > right) - (left < right);
}

static int by_gravity_then_place(const void *left_problem, const void *right_problem) {
  static const SourceFrame NOWHERE = {.file = ""};
  const Problem *left = left_problem, *right = right_problem;
  const SourceFrame *here = left->location.count ? location_own_frame(&left->location) : &NOWHERE,
                    *there = right->location.count ? location_own_frame(&right->location) : &NOWHERE;
  const int orders[] = {problem_is_wrong(right) - problem_is_wrong(left),
                        strcmp(here->file, there->file),
                        compare_numbers(here->line, there->line),
                        compare_numbers(here->column, there->column),
                        strcmp(left->rule, right->rule),
                        strcmp(left->function, right->function)};
  for (size_t i = 0; i < COUNT_OF(orders); i++)
    if (orders[i]) return orders[i];
  return 0;
}

static int by_kind_then_name(const void *left_part, const void *right_part) {
  const CheckPart *left = left_part, *right = right_part;
  return left->kind != right->kind ? compare_numbers(left->kind, right->kind)
                                   : strcmp(left->name, right->name);
}

static bool confirms(const Problem *wrong, const Problem *risk) {
  const SourceFrame *here = location_own_frame(&wrong->location),
                    *there = location_own_frame(&risk->location);
  return problem_is_wrong(wrong) && !problem_is_wrong(risk) && here && there && here->line == there->line &&
         string_equal(here->file, there->file) && *risk->bug && string_equal(wrong->bug, risk->bug);
}

void answer_arrange(Arena *arena, ProjectAnswer *answer) {
  Problem *problems = answer->problems.items;
  if (answer->parts.count)
    qsort(answer->parts.items, answer->parts.count, sizeof(CheckPart), by_kind_then_name);
  if (answer->problems.count)
    qsort(problems, answer->problems.count, sizeof *problems, by_gravity_then_place);
  size_t kept = 0;
  for (size_t i = 0; i < answer->problems.count; i++) {
    strings_sort(&problems[i].parts);
    size_t wrong = 0;
    while (wrong < kept && !confirms(&problems[wrong], &problems[i])) wrong++;
    if (wrong < kept)
      PUSH(arena, &problems[wrong].notes, (ProblemNote){problems[i].message, problems[i].location});
    else
      problems[kept++] = problems[i];
  }
  answer->problems.count = kept;
}

ProofCounts answer_counts(const ProjectAnswer *answer) {
  ProofCounts total = {0};
  for (size_t i = 0; i < answer->parts.count; i++)
    for (size_t j = 0; j < OUTCOME_COUNT; j++) {
      const ProofCounts *counts = &answer->parts.items[i].counts;
      total.functions.of[j] += counts->functions.of[j];
      total.group_functions.of[j] += counts->group_functions.of[j];
      total.steps.of[j] += counts->steps.of[j];
    }
  return total;
}

size_t answer_count_parts(const ProjectAnswer *answer, PartKind kind) {
  size_t count = 0;
  for (size_t i = 0; i < answer->parts.count; i++) count += answer->parts.items[i].kind == kind;
  return count;
}

// With a baseline, the question is only whether anything is new. Undecided functions then pass, as long as
// something was decided.
RunOutcome answer_outcome(const ProjectAnswer *answer) {
  for (size_t i = 0; i < answer->problems.count; i++)
    if (!answer->problems.items[i].in_baseline) return RUN_FAILED;
  if (answer->was_interrupted) return RUN_BROKEN;
  bool is_unfinished = false;
  for (size_t i = 0; i < answer->parts.count; i++) {
    if (answer->parts.items[i].status == PART_FAILED) return RUN_BROKEN;
    is_unfinished |= answer->parts.items[i].status == PART_UNFINISHED;
  }
  ProofCounts counts = answer_counts(answer);
  if (counts.functions.of[OUTCOME_UNDECIDED] == outcomes_total(&counts.functions)) return RUN_UNDECIDED;
  bool is_open =
      is_unfinished || counts.functions.of[OUTCOME_UNDECIDED] || counts.steps.of[OUTCOME_UNDECIDED];
  return is_open && !answer->has_baseline ? RUN_UNDECIDED : RUN_PASSED;
}
