// The results of `validate` on lit tests, as text and as checks.
#pragma once

#include "reports/checks.h"
#include "reports/verdicts.h"
#include "validator/lit/suite.h"

void report_suite(Text *out, const Suite *suite, TextStyle style);
CheckList suite_checks(Arena *arena, const Suite *suite);
