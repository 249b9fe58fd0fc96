// A baseline records how each case fared on an accepted compiler: sorted text, a line for each case, so that
// a change reads well in code review. See docs/formats.md.
#pragma once

#include "support/error.h"
#include "support/text.h"
#include "support/vec.h"

typedef enum CaseOutcome { CASE_PASS, CASE_FAIL, CASE_UNDECIDED } CaseOutcome;

typedef struct BaselineEntry {
  const char *name; // such as "finding:SIGNATURE" or "pairs/add-tag.srctgt.ll@src"
  CaseOutcome outcome;
  const char *kind;     // of a failure: one word, or ""
  const char *note;     // a reviewer's comment at the end of the line, or ""
  const char *comments; // the lines of comment above it, or null
} BaselineEntry;

typedef struct Baseline {
  Strings compilers;                          // version lines, for the reader alone
  VEC(BaselineEntry) entries;                 // sorted by name
  const char *first_comments, *last_comments; // the lines above the header and below the last entry, or null
} Baseline;

#define FINDING_CASE_PREFIX "finding:"

bool baseline_read(Arena *arena, const char *path, Baseline *baseline, Error *error);
// `path` only names the text in errors.
bool baseline_parse(Arena *arena, const char *path, const char *text, size_t size, Baseline *baseline,
                    Error *error);
void baseline_print(Text *out, const Baseline *baseline);

void baseline_sort(Baseline *baseline);
const BaselineEntry *baseline_find(const Baseline *baseline, const char *name);
// Appends the signatures of the findings that the baseline file records as failing.
bool baseline_known_signatures(Arena *arena, const char *path, Strings *signatures, Error *error);

const char *case_outcome_name(CaseOutcome outcome); // "pass", "fail" or "undecided"
bool case_outcome_from_name(const char *name, CaseOutcome *outcome);
