// What the rules for changes share.
#pragma once

#include "validator/module/changes.h"

typedef struct ChangeJudge {
  Arena *arena;
  const Matching *matching;
  const IrModule *source, *target;
  bool at_link_time; // the optimizer knows all that is linked, and which definition wins
  // The modules are slices for one step, so what takes all the uses of a symbol is left to the whole run.
  bool sees_part;
  bool constructors_ran;   // the optimizer may have run some, and stored what they left
  bool constructors_agree; // we have run them too, and all variables start as they should
  NameMap target_comdats;  // their names
} ChangeJudge;

static inline bool is_used_list(const ModuleSymbol *symbol) {
  return string_equal(symbol->name, "llvm.used") || string_equal(symbol->name, "llvm.compiler.used");
}

static inline SymbolChange permitted(void) {
  return (SymbolChange){.verdict = VERDICT_CORRECT, .reason = ""};
}

static inline SymbolChange doubtful(const char *reason) {
  return (SymbolChange){.verdict = VERDICT_UNKNOWN, .reason = reason};
}

static inline SymbolChange wrong_if(bool is_plain, const char *reason) {
  return (SymbolChange){.verdict = is_plain ? VERDICT_INCORRECT : VERDICT_UNKNOWN, .reason = reason};
}

// For two versions of one symbol, of the same kind. Returns the worst change.
SymbolChange judge_properties(const ChangeJudge *judge, const ModuleSymbol *before,
                              const ModuleSymbol *after);
