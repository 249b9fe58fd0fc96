#include "reports/lint.h"
#include "audit/lint/fix.h"
#include "cli/commands.h"
#include "cli/result_files.h"
#include "support/file.h"
#include "support/interrupt.h"

#include <stdio.h>

typedef struct LintOptions {
  bool fix, require_strip;
  const char *out;
  ResultFiles files;
} LintOptions;

static bool write_copies(Arena *arena, const Strings *paths, const char *folder, Strings *copies,
                         Error *error) {
  if (!fix_plan(arena, paths, folder, copies, error) || (folder && !folder_create(folder, error)))
    return false;
  interrupts_catch();
  for (size_t i = 0; i < paths->count; i++)
    if (!interrupt_check(error) || !fix_file(paths->items[i], copies->items[i], error)) return false;
  return true;
}

static bool write_reports(Arena *arena, const LintOptions *options, const LintResult *result,
                          const Strings *copies, Error *error) {
  Text text = {.arena = arena};
  lint_write_text(&text, result, copies);
  fputs(text_string(&text), text_stream(&options->files));
  CheckList checks = lint_to_checks(arena, result);
  for (size_t i = 0; options->fix && i < checks.checks.count; i++) // as in the exit code
    if (checks.checks.items[i].status == CHECK_FAILED) checks.checks.items[i].status = CHECK_WARNING;
  return result_files_write(arena, &options->files, lint_to_json(result, copies), &checks, error);
}

ExitCode command_lint(Arena *arena, int argc, char **argv) {
  LintOptions options = {0};
  const Option table[] = {
      {"fix", NULL, "write copies without tags, launders and strips, as NAME.fixed.EXT",
       .flag = &options.fix},
      {"out", "DIR", "with --fix: write the copies to DIR, under their own names", .string = &options.out},
      {"require-strip", NULL, "report missing strips even if the module's clang seems to emit none",
       .flag = &options.require_strip},
      RESULT_FILE_OPTIONS(options.files),
  };
  const Usage usage = {
      .command = "lint",
      .synopsis = "vptrcheck lint FILE... [OPTIONS]",
      .summary =
          "Check that unoptimized IR has launder and strip where the model needs them, and that modules\n"
          "agree on -fstrict-vtable-pointers. A FILE is .ll, .bc, an LTO object or an archive.",
      .example = "clang++ -O2 -g -fstrict-vtable-pointers -Xclang -disable-llvm-passes -c -emit-llvm a.cpp\n"
                 "vptrcheck lint a.bc",
      .options = table,
      .option_count = COUNT_OF(table)};
  Strings paths = {0}, copies = {0};
  ExitCode code;
  if (!options_parse(arena, &usage, argc, argv, &paths, &code)) return code;
  if (!paths.count) return usage_error(&usage, "no input files");
  if (options.out && !options.fix) return usage_error(&usage, "--out needs --fix");

  LintResult result;
  Error error;
  if (!lint_files(arena, &paths, options.require_strip, &result, &error) ||
      (options.fix && !write_copies(arena, &paths, options.out, &copies, &error)) ||
      !write_reports(arena, &options, &result, &copies, &error))
    return command_error(error.message);
  // The copies are repaired, so the findings in the originals do not fail the command.
  return result.findings.count && !options.fix ? EXIT_FOUND : EXIT_CLEAN;
}
