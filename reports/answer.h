// The answer of `check` as text, and as checks for CI services.
#pragma once

#include "check/answer/answer.h"
#include "reports/checks.h"
#include "reports/verdicts.h"
#include "toolchain/known_bugs.h"

// The problems, then the summary.
void report_answer(Text *out, const ProjectAnswer *answer, TextStyle style);
void report_problem(Text *out, const ProjectAnswer *answer, const KnownBugs *bugs, const Problem *problem,
                    TextStyle style);
// What is wrong, at risk, proved and undecided, and what the flag gains.
void report_answer_summary(Text *out, const ProjectAnswer *answer, TextStyle style);
// One sentence.
const char *answer_in_short(Arena *arena, const ProjectAnswer *answer);
// Such as "the link of app.cpp".
const char *part_title(Arena *arena, const CheckPart *part);

CheckList answer_checks(Arena *arena, const ProjectAnswer *answer);
