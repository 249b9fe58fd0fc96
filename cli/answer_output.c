#include "cli/answer_output.h"

#include "check/answer/answer_json.h"
#include "cli/terminal.h"
#include "reports/answer.h"
#include "reports/html/page.h"
#include "support/file.h"

bool answer_output_prepare(Arena *arena, AnswerOutput *output, Error *error) {
  if (!output->baseline)
    return !output->updates_baseline || error_set(error, "--update-baseline needs --baseline FILE");
  if (!output->updates_baseline || path_exists(output->baseline))
    return accepted_read(arena, output->baseline, &output->accepted, error);
  if (!file_prepare(arena, output->baseline, error)) return false;
  output->accepted = accepted_none(arena, output->baseline);
  return true;
}

// A problem that a run did not look for to the end may well be there still.
static bool update_baseline(Arena *arena, AnswerOutput *output, const ProjectAnswer *answer, bool is_whole,
                            Error *error) {
  for (size_t i = 0; i < answer->parts.count; i++) is_whole &= answer->parts.items[i].status == PART_DONE;
  accepted_update(arena, &output->accepted, answer, is_whole);
  return accepted_write(output->baseline, &output->accepted, error);
}

static bool write_page(Arena *arena, const char *path, const ProjectAnswer *answer, Error *error) {
  Report report = {0};
  PUSH(arena, &report.inputs, answer->database);
  PUSH(arena, &report.answers, *answer);
  Text page = {.arena = arena};
  html_write(&page, &report, "vptrcheck check");
  return file_write(path, page.data, page.length, error);
}

ExitCode output_answer(Arena *arena, AnswerOutput *output, ProjectAnswer *answer, Shard shard,
                       bool is_whole) {
  Error error;
  bool ok = !output->updates_baseline || update_baseline(arena, output, answer, is_whole, &error);
  if (output->baseline) accepted_mark(arena, &output->accepted, answer);

  const ResultFiles *files = &output->verdicts.files;
  FILE *stream = output->html && string_equal(output->html, "-") ? stderr : text_stream(files);
  Text text = {.arena = arena};
  report_answer(&text, answer, terminal_style(stream, output->verdicts.style));
  fputs(text_string(&text), stream);

  json_t *json = files->json ? answer_to_json(answer) : NULL;
  if (json) shard_mark(json, shard);
  CheckList checks = {0};
  if (result_files_need_checks(files)) checks = answer_checks(arena, answer);
  ok &= result_files_write(arena, files, json, &checks, &error);
  ok &= !output->html || write_page(arena, output->html, answer, &error);
  return ok ? (ExitCode)answer_outcome(answer) : command_error(error.message);
}
