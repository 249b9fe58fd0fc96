#include "reports/stats.h"
#include "cli/commands.h"
#include "ir/load/load.h"
#include "support/json.h"

#include <stdio.h>

static bool count_files(Arena *arena, const Strings *paths, BuildStats *stats, Error *error) {
  LoadedModule before, after;
  if (!ir_load_file(arena, paths->items[0], &before, error)) return false;
  bool ok = ir_load_file(arena, paths->items[1], &after, error);
  if (ok) {
    *stats = build_stats_compare(arena, before.module, after.module);
    ir_unload(&after);
  }
  ir_unload(&before);
  return ok && (stats->functions.count ||
                error_set(error, "neither %s nor %s defines a function", paths->items[0], paths->items[1]));
}

ExitCode command_stats(Arena *arena, int argc, char **argv) {
  bool changed_only = false;
  const char *json = NULL;
  const Option table[] = {
      {"changed", NULL, "list only the functions whose counts differ", .flag = &changed_only},
      {"json", "FILE", "write the counts as JSON; - is standard output", .output = &json},
  };
  const Usage usage = {
      .command = "stats",
      .synopsis = "vptrcheck stats BEFORE AFTER [OPTIONS]",
      .summary = "Count indirect calls, vtable loads, launders and strips in two builds of the same code.",
      .example = "clang++ -O2 -S -emit-llvm a.cpp -o plain.ll\n"
                 "clang++ -O2 -S -emit-llvm a.cpp -o strict.ll -fstrict-vtable-pointers\n"
                 "vptrcheck stats plain.ll strict.ll",
      .options = table,
      .option_count = COUNT_OF(table)};
  Strings paths = {0};
  ExitCode code;
  if (!options_parse(arena, &usage, argc, argv, &paths, &code)) return code;
  if (paths.count != 2) return usage_error(&usage, "expected two files, BEFORE and AFTER");
  if (string_equal(paths.items[0], "-") && string_equal(paths.items[1], "-"))
    return usage_error(&usage, "only one file can be standard input");

  BuildStats stats;
  Error error;
  if (!count_files(arena, &paths, &stats, &error)) return command_error(error.message);
  Text text = {.arena = arena};
  build_stats_write_text(&text, &stats, changed_only);
  if (!json || !string_equal(json, "-")) fputs(text_string(&text), stdout);
  if (json && !json_write_and_release(json, build_stats_to_json(&stats), &error))
    return command_error(error.message);
  return EXIT_CLEAN;
}
