// The results of `lint` as text, as JSON, and as checks for CI services.
#pragma once

#include "audit/lint/lint.h"
#include "reports/checks.h"

#include <jansson.h>

// In the style of a compiler's diagnostics. The report's `copies` are the files that --fix wrote.
void lint_write_text(Text *out, const LintResult *result, const Strings *copies);
json_t *lint_to_json(const LintResult *result, const Strings *copies);
// Reads what lint_to_json wrote. `path` is for messages.
bool lint_from_json(Arena *arena, const json_t *root, const char *path, LintResult *result, Error *error);
CheckList lint_to_checks(Arena *arena, const LintResult *result);
