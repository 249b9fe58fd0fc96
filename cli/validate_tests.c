#include "cli/validate_tests.h"

#include "cli/terminal.h"
#include "ir/text/scan.h"
#include "reports/suite.h"
#include "support/file.h"
#include "validator/lit/script.h"

#include <string.h>
#include <sys/stat.h>

// Null unless the file has a RUN line that calls opt. A stream is not looked at, since that would drain it.
static const char *read_test(Arena *arena, const char *path) {
  struct stat status;
  IrInput input;
  Error error;
  if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || path_has_extension(path, ".bc") ||
      !ir_input_from_file(arena, path, &input, &error) || input.is_bitcode)
    return NULL;
  return !pipeline_named_in(arena, &input) && script_calls_opt(arena, input.data) ? input.data : NULL;
}

static Strings defined_functions(Arena *arena, const char *text) {
  Strings names = {0};
  Scanner scanner = {.next = text, .line = 1};
  bool awaits_name = false;
  for (Token token; (token = scan_token(&scanner)).length;) {
    if (awaits_name && *token.start == '@') PUSH(arena, &names, scan_read_name(arena, token));
    awaits_name = token_is(token, "define") || (awaits_name && *token.start != '@');
  }
  return names;
}

static bool holds_pair(Arena *arena, const char *text) {
  Strings names = defined_functions(arena, text);
  for (size_t i = 0; i < names.count; i++)
    if ((string_equal(names.items[i], "src") || starts_with(names.items[i], "src_")) &&
        strings_have(&names, arena_printf(arena, "tgt%s", names.items[i] + strlen("src"))))
      return true;
  return false;
}

// A test and an edited copy of it are a pair.
static bool looks_like_copy(Arena *arena, const char *original, const char *copy) {
  Strings own = defined_functions(arena, original), copied = defined_functions(arena, copy);
  for (size_t i = 0; i < copied.count; i++)
    if (!strings_have(&own, copied.items[i])) return false;
  return true;
}

static bool files_are_tests(Arena *arena, const Strings *paths) {
  for (size_t i = 0; i < 2 && paths->count == 2; i++)
    if (path_is_folder(paths->items[i]))
      return path_is_folder(paths->items[!i]) || read_test(arena, paths->items[!i]);
  const char *first = read_test(arena, paths->items[0]);
  if (!first || paths->count == 1) return first && !holds_pair(arena, first);
  const char *second = read_test(arena, paths->items[1]);
  if (!second || !looks_like_copy(arena, first, second)) return second != NULL;
  fputs("vptrcheck: note: the two files are taken for a pair; --tests follows their RUN lines\n", stderr);
  return false;
}

bool operands_are_tests(const Strings *paths, const Pipeline *pipeline, const ValidateOptions *options) {
  if (paths->count > 2 || (paths->count == 1 && path_is_folder(paths->items[0]))) return true;
  if (!paths->count || options->source_name || options->target_name ||
      (pipeline->passes && paths->count == 1))
    return false;
  Arena scratch = {0};
  bool are_tests = files_are_tests(&scratch, paths);
  arena_free(&scratch);
  return are_tests;
}

ExitCode validate_tests(Arena *arena, SuiteOptions options, const VerdictOutput *output) {
  Progress progress = progress_start("runs");
  options.context = &progress;
  if (!output->style.quiet) options.progress = progress_update;
  Suite suite;
  Error error;
  bool ok = suite_validate(arena, &options, &suite, &error);
  progress_end(&progress);
  if (!ok) return command_error(error.message);

  FILE *stream = text_stream(&output->files);
  Text text = {.arena = arena};
  report_suite(&text, &suite, terminal_style(stream, output->style));
  fputs(text_string(&text), stream);
  json_t *json = output->files.json ? suite_to_json(arena, &suite) : NULL;
  CheckList checks = result_files_need_checks(&output->files) ? suite_checks(arena, &suite) : (CheckList){0};
  if (!result_files_write(arena, &output->files, json, &checks, &error)) return command_error(error.message);
  if (!suite_count(&suite, LINE_FOLLOWED))
    return command_error("nothing was validated: no run could be followed");
  return exit_code_for(suite_outcome(arena, &suite));
}
