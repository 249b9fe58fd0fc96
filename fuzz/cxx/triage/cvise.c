#include "fuzz/cxx/triage/cvise.h"

#include "support/file.h"
#include "support/interrupt.h"
#include "support/path_forms.h"
#include "support/process/process.h"
#include "toolchain/tools.h"

#include <ctype.h>
#include <string.h>
#include <sys/stat.h>

enum { LARGEST_SOURCE = 1 << 24, LARGEST_LOG = 1 << 16 };

// These and the initial passes mostly delete lines, which our own cuts have done.
static const char DONE_ALREADY[] = "LinesPass::0,LinesPass::1,LinesPass::2,LinesPass::3,LinesPass::4,"
                                   "LinesPass::6,LinesPass::8,LinesPass::10";

bool cvise_is_installed(Arena *arena) {
  ProcessResult result;
  Error ignored;
  return process_run(arena, (const char *[]){"cvise", "--version", NULL},
                     &(ProcessOptions){.seconds = 60, .output_limit = LARGEST_LOG}, &result, &ignored) &&
         process_succeeded(&result);
}

// C-Vise runs the test in a folder of its own, and the user's flags may have relative paths.
static bool write_test(Arena *arena, const CviseJob *job, const char *path, Error *error) {
  Text script = {.arena = arena};
  text_add(&script, "#!/bin/sh\ncandidate=$PWD/program.cpp\ncd ");
  text_add_shell_word(&script, path_resolve(arena, "", "."));
  text_add(&script, " && exec");
  for (size_t i = 0; i < job->test.count; i++) {
    text_add(&script, " ");
    text_add_shell_word(&script, job->test.items[i]);
  }
  text_add(&script, " \"$candidate\"\n");
  return file_write_string(path, script.data, error) &&
         (chmod(path, S_IRWXU) == 0 || error_set(error, "%s: cannot make it executable", path));
}

size_t size_without_blanks(const char *source) {
  size_t size = 0;
  for (; *source; source++) size += !isspace((unsigned char)*source);
  return size;
}

// C-Vise breaks lines at will, and tidies them only if it gets to its last pass.
static const char *formatted(Arena *arena, const char *source) {
  Strings tools = {0};
  tool_find_releases(arena, "clang-format", &tools);
  const char *const argv[] = {tools.count ? tools.items[tools.count - 1] : "clang-format",
                              "--style={BasedOnStyle: LLVM, ColumnLimit: 110, SortIncludes: false}", NULL};
  const ProcessOptions options = {.seconds = 60, .input = source, .input_size = strlen(source)};
  ProcessResult result;
  Error ignored;
  return process_run(arena, argv, &options, &result, &ignored) && process_succeeded(&result)
             ? text_string(&result.out)
             : source;
}

const char *cvise_reduce(Arena *arena, const CviseJob *job, Error *error) {
  const char *folder = path_join(arena, path_resolve(arena, "", job->scratch), "cvise");
  const char *program = path_join(arena, folder, "program.cpp"), *test = path_join(arena, folder, "test.sh");
  if (!folder_create(folder, error) || !file_write_string(program, job->source, error) ||
      !write_test(arena, job, test, error))
    return NULL;
  const char *const argv[] = {"cvise",
                              "--n",
                              arena_printf(arena, "%u", processor_count()),
                              "--tidy",
                              "--skip-initial-passes",
                              "--remove-pass",
                              DONE_ALREADY,
                              "--skip-key-off",
                              "--clang-delta-std",
                              "c++20",
                              test,
                              "program.cpp",
                              NULL};
  const ProcessOptions options = {.seconds = job->seconds,
                                  .output_limit = LARGEST_LOG,
                                  .folder = folder,
                                  .environment =
                                      (const char *[]){arena_printf(arena, "TMPDIR=%s", folder), NULL}};
  ProcessResult result;
  Text reduced = {.arena = arena};
  if (!process_run(arena, argv, &options, &result, error)) {
    if (!interrupt_signal()) return NULL;
  } else if (result.end != PROCESS_TIMED_OUT && !process_succeeded(&result)) {
    error_set(error, "C-Vise ended with %s: %.300s%.300s", process_describe_end(arena, &result),
              text_string(&result.out), text_string(&result.err));
    return NULL;
  }
  if (!file_read(program, LARGEST_SOURCE, &reduced, error)) return NULL;
  const char *source = text_string(&reduced);
  return size_without_blanks(source) < size_without_blanks(job->source) ? formatted(arena, source)
                                                                        : job->source;
}
