#include "cli/result_files.h"

#include "support/file.h"

#include <assert.h>

FILE *text_stream(const ResultFiles *files) {
  const char *paths[] = {files->json, files->junit, files->sarif, files->markdown};
  for (size_t i = 0; i < COUNT_OF(paths); i++)
    if (paths[i] && string_equal(paths[i], "-")) return stderr;
  return stdout;
}

bool result_files_need_checks(const ResultFiles *files) {
  return files->junit || files->sarif || files->markdown;
}

bool result_files_write(Arena *arena, const ResultFiles *files, json_t *json, const CheckList *checks,
                        Error *error) {
  const struct {
    const char *path;
    void (*write)(Text *out, const CheckList *list);
  } formats[] = {{files->junit, junit_write}, {files->sarif, sarif_write}, {files->markdown, markdown_write}};
  bool ok = true;
  if (files->json)
    ok = json_write_and_release(files->json, json, error);
  else
    json_decref(json);
  for (size_t i = 0; i < COUNT_OF(formats); i++) {
    if (!formats[i].path) continue;
    Text document = {.arena = arena};
    formats[i].write(&document, checks);
    if (!file_write(formats[i].path, document.data, document.length, error)) ok = false;
  }
  return ok;
}

ExitCode exit_code_for(RunOutcome outcome) {
  static_assert((int)RUN_FAILED == EXIT_FOUND && (int)RUN_BROKEN == EXIT_USAGE &&
                    (int)RUN_UNDECIDED == EXIT_UNDECIDED,
                "an outcome is its exit code");
  return (ExitCode)outcome;
}
