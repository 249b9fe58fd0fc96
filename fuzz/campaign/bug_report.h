#pragma once

#include "fuzz/campaign/finding.h"

// The report.md of a finding.
const char *bug_report_draft(Arena *arena, const Finding *finding);
// What a kind of finding means, in LLVM's terms and in few words. Null for a kind that is no bug of LLVM's.
const char *bug_symptom(const char *kind);
