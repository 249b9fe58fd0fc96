// Checks the front end's half of the model: where launder and strip must stand, and that all modules of a
// program agree on -fstrict-vtable-pointers.
#pragma once

#include "audit/queries.h"

typedef enum LintRule {
  RULE_COMPARE_WITHOUT_STRIP,
  RULE_PTRTOINT_WITHOUT_STRIP,
  RULE_INTTOPTR_WITHOUT_LAUNDER,
  RULE_CONFLICTING_VTABLES,
  RULE_MIXED_MODULES,
  RULE_EARLY_VTABLE,
  RULE_SHARED_FRAME_SLOT,
} LintRule;

enum { LINT_RULE_COUNT = RULE_SHARED_FRAME_SLOT + 1 };

const char *lint_rule_name(LintRule rule);
const char *lint_rule_help(LintRule rule);
// A change to the source or the build that removes the hazard, as a phrase in lower case.
const char *lint_rule_remedy(LintRule rule);

typedef struct LintPlace {
  const char *function; // the symbol; null for a whole module
  SourcePlace source;
  const char *instruction; // as IR spells it
} LintPlace;

typedef struct LintFinding {
  LintRule rule;
  const char *module; // a path, or "ARCHIVE(MEMBER)"
  const char *message;
  LintPlace place;
  const char *related_message; // null if there is no second place
  LintPlace related;
  const char *related_module;
} LintFinding;

typedef struct LintModule {
  const char *name;
  bool is_strict; // built with -fstrict-vtable-pointers, and above -O0
} LintModule;

typedef struct LintResult {
  VEC(LintModule) modules;
  VEC(LintFinding) findings;
  Strings notes; // what was not checked, and why
} LintResult;

// Reads text IR, bitcode, LTO objects and archives of them, and follows calls from each module into the
// others. With `requires_strip`, a missing strip is reported even if the module's clang seems to emit none.
bool lint_files(Arena *arena, const Strings *paths, bool requires_strip, LintResult *result, Error *error);
