// Loads the modules, lints them as one program, and then compares their flags.
#include "audit/lint/lint.h"

#include "audit/lint/inputs.h"
#include "audit/lint/rules.h"

// The modules of a batch are in memory together, where they take about 15 times the size of their bitcode.
enum { BATCH_BYTES = 128 << 20 };

typedef struct LintRun {
  Linter linter;
  size_t loaded_bytes;
} LintRun;

static void end_batch(LintRun *run) {
  linted_program_free(&run->linter.program);
  arena_free(run->linter.scratch);
  run->loaded_bytes = 0;
}

static bool add_unit(LintRun *run, Arena *contents, const Unit *unit, Error *error) {
  Bytes code = unit->modules.items[0]; // a second module holds only vtables
  if (run->loaded_bytes > BATCH_BYTES) {
    lint_program(&run->linter);
    end_batch(run);
    lint_note(&run->linter, unit->name,
              "to bound memory, calls are not followed between the modules before this one and the rest");
  }
  run->loaded_bytes += code.size;
  LoadedModule loaded;
  return ir_load_memory(contents, unit->name, code.data, code.size, &loaded, error) &&
         lint_add_module(&run->linter, arena_strdup(run->linter.arena, unit->name), loaded, error);
}

static bool add_file(LintRun *run, const char *path, Error *error) {
  Arena contents = {0};
  LintInput input = {0};
  bool ok = input_read(&contents, path, &input, error);
  size_t without_ir = 0;
  for (size_t i = 0; ok && i < input.units.count; i++) {
    if (input.units.items[i].modules.count)
      ok = add_unit(run, &contents, &input.units.items[i], error);
    else
      without_ir++;
  }
  if (without_ir && input.is_archive)
    lint_note(&run->linter, path,
              arena_printf(&contents, "skipped %zu of %zu members, which hold no IR", without_ir,
                           input.units.count));
  else if (without_ir)
    lint_note(&run->linter, path,
              "skipped: machine code holds no IR, and is not optimized with other modules");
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
  Arena scratch = {0};
  LintRun run = {
      .linter = {.arena = arena, .scratch = &scratch, .requires_strip = requires_strip, .result = result}};
  bool ok = true;
  for (size_t i = 0; ok && i < paths->count; i++) ok = add_file(&run, paths->items[i], error);
  if (ok) lint_program(&run.linter);
  end_batch(&run);
  if (!ok) return false;
  if (!result->modules.count)
    return error_set(error, "%s: no LLVM IR here%s; build with -flto or -emit-llvm", paths->items[0],
                     paths->count > 1 ? " or in the other files" : "");
  check_mix(arena, result);
  return true;
}
