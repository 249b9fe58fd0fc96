#include "audit/lint/program.h"

#include <assert.h>

typedef struct Export {
  LLVMValueRef definition;
  bool is_strong, is_ambiguous;
} Export;

static bool is_private_to_module(LLVMValueRef global) {
  return LLVMGetLinkage(global) == LLVMInternalLinkage || LLVMGetLinkage(global) == LLVMPrivateLinkage;
}

static const char *source_file_of(LLVMValueRef global) {
  size_t length = 0;
  return LLVMGetSourceFileName(LLVMGetGlobalParent(global), &length);
}

// As in a linker, a strong definition wins. One file that is built twice still gives one definition.
static void add_export(LintedProgram *program, LLVMValueRef symbol, LLVMValueRef definition) {
  if (is_private_to_module(symbol) || LLVMIsDeclaration(definition)) return;
  Export offer = {.definition = definition, .is_strong = LLVMGetLinkage(symbol) == LLVMExternalLinkage};
  Export *known = name_map_get(&program->exports, name_of(symbol));
  if (!known)
    name_map_put(&program->arena, &program->exports, name_of(symbol),
                 arena_copy(&program->arena, &offer, sizeof offer));
  else if (offer.is_strong && !known->is_strong)
    *known = offer;
  else if (offer.is_strong && !string_equal(source_file_of(known->definition), source_file_of(definition)))
    known->is_ambiguous = true;
}

void linted_program_add(LintedProgram *program, ProgramModule module) {
  LLVMModuleRef code = module.loaded.module;
  PUSH(&program->arena, &program->modules, module);
  EACH_FUNCTION(function, code) add_export(program, function, function);
  for (LLVMValueRef next = LLVMGetFirstGlobal(code); next; next = LLVMGetNextGlobal(next))
    add_export(program, next, next);
  // A complete-object constructor is usually an alias.
  for (LLVMValueRef next = LLVMGetFirstGlobalAlias(code); next; next = LLVMGetNextGlobalAlias(next))
    if (LLVMIsAFunction(LLVMAliasGetAliasee(next))) add_export(program, next, LLVMAliasGetAliasee(next));
}

void linted_program_free(LintedProgram *program) {
  for (size_t i = 0; i < program->modules.count; i++) ir_unload(&program->modules.items[i].loaded);
  arena_free(&program->arena);
  *program = (LintedProgram){0};
}

const ProgramModule *module_holding(const LintedProgram *program, LLVMValueRef instruction) {
  size_t index = 0;
  while (index < program->modules.count &&
         program->modules.items[index].loaded.module != module_of(instruction))
    index++;
  assert(index < program->modules.count);
  return &program->modules.items[index];
}

LLVMValueRef definition_of(const LintedProgram *program, LLVMValueRef global) {
  if (!LLVMIsDeclaration(global)) return global;
  const Export *export = name_map_get(&program->exports, name_of(global));
  return export && !export->is_ambiguous ? export->definition : NULL;
}

LLVMValueRef called_body(const LintedProgram *program, LLVMValueRef call) {
  LLVMValueRef callee = direct_callee(call), body = callee ? definition_of(program, callee) : NULL;
  return body ? LLVMIsAFunction(body) : NULL;
}

bool is_same_symbol(LLVMValueRef left, LLVMValueRef right) {
  return left == right || (!is_private_to_module(left) && !is_private_to_module(right) &&
                           string_equal(name_of(left), name_of(right)));
}
