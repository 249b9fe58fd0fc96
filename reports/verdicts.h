// The results of `validate` as text for a terminal or a log.
#pragma once

#include "support/text.h"
#include "validator/result/result.h"

typedef struct TextStyle {
  bool colour;
  size_t width; // at which sentences wrap; 0 for never
  bool quiet;   // only failures, without their traces, and the totals
  bool verbose; // every function, and whole traces
} TextStyle;

void report_validation(Text *out, const Validation *validation, TextStyle style);
// One function: its verdict and, if it has one, its counterexample.
void report_function(Text *out, const FunctionResult *result, TextStyle style);
// The counts of steps, if it has any: one line, and with `verbose` a table by pass.
void report_steps(Text *out, const Validation *validation, TextStyle style);
// The last line of a validation's report.
void report_totals(Text *out, const Validation *validation, TextStyle style);
