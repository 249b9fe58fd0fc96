// What the rules share. They see modules whose local variables have been promoted to values.
#pragma once

#include "audit/lint/lint.h"
#include "audit/lint/uses.h"

typedef struct Linter {
  Arena *arena;   // for the results
  Arena *scratch; // ends with the program
  LintedProgram program;
  bool requires_strip;
  LintResult *result;
} Linter;

// `related` may be null.
void lint_report(Linter *linter, LintRule rule, LLVMValueRef instruction, const char *message,
                 LLVMValueRef related, const char *related_message);
void lint_note(Linter *linter, const char *module, const char *message);

void check_leaks_of_groups(Linter *linter, TaggedUses *uses, const ProgramModule *module);
void check_conflicting_vtables(Linter *linter);
void check_frame_slots(Linter *linter, LLVMModuleRef module);

// Takes over the module. It joins the program if it relies on the model.
bool lint_add_module(Linter *linter, const char *name, LoadedModule loaded, Error *error);
void lint_program(Linter *linter);
