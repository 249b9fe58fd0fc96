// The results of `validate` as checks.
#pragma once

#include "reports/checks.h"
#include "validator/result/result.h"

CheckList validation_checks(Arena *arena, const Validation *validation);
// One sentence on a kind of failure, or on a way of being undecided; null for any other word.
const char *rule_help(const char *rule);
