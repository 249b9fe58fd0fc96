// What CI services are told: a flat list of checks. A command turns its results into one CheckList, and
// the writers here know nothing else. Strings may hold any bytes; the writers keep them text.
#pragma once

#include "support/text.h"
#include "support/vec.h"
#include "validator/result/outcome.h"

#include <stdint.h>

typedef enum CheckStatus { // JUnit     SARIF     Markdown
  CHECK_PASSED,            // passed    left out  left out
  CHECK_NOTICE,            // passed    left out  listed
  CHECK_SKIPPED,           // skipped   note      listed
  CHECK_WARNING,           // passed    warning   listed
  CHECK_FAILED,            // failure   error     listed, with details
} CheckStatus;

typedef struct Check {
  const char *suite, *name; // together they identify the check from run to run
  CheckStatus status;
  const char *rule;      // the kind of problem, such as "group-merged"; null only if passed
  const char *rule_help; // one sentence on that kind, or null
  const char *message;   // one line, or null
  const char *details;   // preformatted lines, or null
  const char *file;      // or null
  uint32_t line;         // 0 if unknown
  double seconds;
} Check;

typedef struct CheckList {
  const char *command;  // such as "gate" or "lint"
  const char *summary;  // one sentence
  RunOutcome outcome;   // may be left out where only a failed check makes the exit code other than 0
  const char *overview; // preformatted lines on the whole run, or null
  VEC(Check) checks;
} CheckList;

// Each appends a whole document.
void junit_write(Text *out, const CheckList *list);
void sarif_write(Text *out, const CheckList *list); // SARIF 2.1.0
void markdown_write(Text *out, const CheckList *list);

size_t checks_count(const CheckList *list, CheckStatus status);
RunOutcome checks_outcome(const CheckList *list);
