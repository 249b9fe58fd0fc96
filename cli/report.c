// vptrcheck report: stored results as one HTML page.
#include "cli/commands.h"
#include "reports/html/page.h"
#include "support/file.h"
#include "support/interrupt.h"
#include "toolchain/tools.h"

ExitCode command_report(Arena *arena, int argc, char **argv) {
  const char *html = NULL, *title = "vptrcheck report";
  Strings paths = {0}, clangs = {0}, opts = {0};
  bool all_releases = false;
  const Option table[] = {
      {"html", "FILE", "where to write the page; - is standard output", .output = &html},
      {"title", "TEXT", "the page's heading", .string = &title},
      {"cc", "PATH", "also try the C++ findings on this clang; may be repeated", .strings = &clangs},
      {"opt", "PATH", "also try the IR findings on this opt; may be repeated", .strings = &opts},
      {"all-releases", NULL, "also try the findings on each clang++-N and opt-N on PATH",
       .flag = &all_releases},
  };
  const Usage usage = {
      .command = "report",
      .synopsis = "vptrcheck report PATH... --html FILE",
      .summary = "Write one self-contained HTML page. A path is a campaign, a finding, the --json output\n"
                 "of check, validate, gate, lint or stats, or a folder of these.",
      .example = "vptrcheck report campaign gate.json --all-releases --html report.html",
      .options = table,
      .option_count = COUNT_OF(table)};
  ExitCode code;
  if (!options_parse(arena, &usage, argc, argv, &paths, &code)) return code;
  if (!paths.count) return usage_error(&usage, "expected a file or a folder of results");
  if (!html) return usage_error(&usage, "--html FILE is required");
  if (all_releases) {
    tool_find_releases(arena, "clang++", &clangs);
    tool_find_releases(arena, "opt", &opts);
  }

  Report report = {0};
  Error error;
  for (size_t i = 0; i < paths.count; i++)
    if (!report_add(arena, &report, paths.items[i], &error)) return command_error(error.message);
  interrupts_catch();
  if (!report_try_releases(arena, &report, &clangs, &opts, &error)) return command_error(error.message);
  Text page = {.arena = arena};
  html_write(&page, &report, title);
  return file_write(html, page.data, page.length, &error) ? EXIT_CLEAN : command_error(error.message);
}
