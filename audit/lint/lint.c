// Lints each module by itself, and then compares their flags.
#include "audit/lint/lint.h"

#include "audit/lint/inputs.h"
#include "audit/lint/rules.h"
#include "ir/load/load.h"

static bool lint_unit(Linter *linter, Arena *contents, const Unit *unit, Error *error) {
  LoadedModule loaded;
  Bytes code = unit->modules.items[0]; // a second module holds only vtables
  if (!ir_load_memory(contents, unit->name, code.data, code.size, &loaded, error)) return false;
  Arena scratch = {0};
  linter->scratch = &scratch;
  linter->module = loaded.module;
  linter->name = arena_strdup(linter->arena, unit->name);
  PUSH(linter->arena, &linter->result->modules,
       (LintModule){linter->name, module_is_strict(&scratch, loaded.module)});
  bool ok = lint_module(linter, error);
  linter->scratch = NULL;
  arena_free(&scratch);
  ir_unload(&loaded);
  return ok;
}

static bool lint_file(Linter *linter, const char *path, Error *error) {
  Arena contents = {0};
  LintInput input = {0};
  bool ok = input_read(&contents, path, &input, error);
  size_t without_ir = 0;
  for (size_t i = 0; ok && i < input.units.count; i++) {
    if (input.units.items[i].modules.count)
      ok = lint_unit(linter, &contents, &input.units.items[i], error);
    else
      without_ir++;
  }
  linter->name = path;
  if (without_ir && input.is_archive)
    lint_note(linter, arena_printf(&contents, "skipped %zu of %zu members, which hold no IR", without_ir,
                                   input.units.count));
  else if (without_ir)
    lint_note(linter, "skipped: machine code holds no IR, and is not optimized with other modules");
  arena_free(&contents);
  return ok;
}

static void check_mix(Arena *arena, LintResult *result) {
  const LintModule *strict = NULL;
  for (size_t i = 0; i < result->modules.count && !strict; i++)
    if (result->modules.items[i].is_strict) strict = &result->modules.items[i];
  for (size_t i = 0; strict && i < result->modules.count; i++) {
    if (result->modules.items[i].is_strict) continue;
    PUSH(arena, &result->findings,
         (LintFinding){.rule = RULE_MIXED_MODULES,
                       .module = result->modules.items[i].name,
                       .message =
                           arena_printf(arena,
                                        "built without -fstrict-vtable-pointers (or at -O0), but %s was "
                                        "built with it; link-time optimization may miscompile them",
                                        strict->name)});
  }
}

bool lint_files(Arena *arena, const Strings *paths, bool requires_strip, LintResult *result, Error *error) {
  *result = (LintResult){0};
  Linter linter = {.arena = arena, .requires_strip = requires_strip, .result = result};
  for (size_t i = 0; i < paths->count; i++)
    if (!lint_file(&linter, paths->items[i], error)) return false;
  if (!result->modules.count)
    return error_set(error, "%s: no LLVM IR here%s; build with -flto or -emit-llvm", paths->items[0],
                     paths->count > 1 ? " or in the other files" : "");
  check_mix(arena, result);
  return true;
}
