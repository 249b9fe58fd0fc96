// The modules that are linted together. Each stays in its own context, and symbols lead from one to another.
#pragma once

#include "audit/queries.h"
#include "ir/load/load.h"
#include "support/map.h"

typedef struct ProgramModule {
  const char *name;
  LoadedModule loaded;
  bool is_optimized;
} ProgramModule;

typedef struct LintedProgram {
  Arena arena;
  VEC(ProgramModule) modules;
  NameMap exports; // symbol to its Export
} LintedProgram;

// Takes over the module, whose symbols must not change from now on.
void linted_program_add(LintedProgram *program, ProgramModule module);
// Leaves an empty program.
void linted_program_free(LintedProgram *program);

const ProgramModule *module_holding(const LintedProgram *program, LLVMValueRef instruction);
// The definition that a function or a variable stands for: itself, or another module's. Null if there is
// none, or if several source files define it, as they may in the programs of one project.
LLVMValueRef definition_of(const LintedProgram *program, LLVMValueRef global);
// The function whose body a direct call runs, or null.
LLVMValueRef called_body(const LintedProgram *program, LLVMValueRef call);
bool is_same_symbol(LLVMValueRef left, LLVMValueRef right);
