// vptrcheck merge: the shards of one check or one validation, as if it had run in one piece.
#include "check/answer/answer_json.h"
#include "check/check.h"
#include "cli/answer_output.h"
#include "cli/commands.h"

static ExitCode join(Arena *arena, const Usage *usage, const ShardFiles *files, AnswerOutput *output) {
  Error error;
  if (json_is_answer(files->items[0].root)) {
    ProjectAnswer answer;
    if (!answer_output_prepare(arena, output, &error) || !check_merge(arena, files, &answer, &error))
      return command_error(error.message);
    return output_answer(arena, output, &answer, (Shard){0}, true);
  }
  if (output->html || output->baseline || output->updates_baseline)
    return usage_error(usage,
                       "--html and the baseline are for the shards of `check`; these are of `validate`");
  Validation merged;
  if (!shards_join(arena, files, &merged, &error)) return command_error(error.message);
  output->verdicts.origin = verdict_origin_from_json(arena, files->items[0].root);
  return output_verdicts(arena, output->verdicts, &merged, (Shard){0});
}

ExitCode command_merge(Arena *arena, int argc, char **argv) {
  AnswerOutput output = {0};
  const Option table[] = {ANSWER_OUTPUT_OPTIONS(output)};
  const Usage usage = {
      .command = "merge",
      .synopsis = "vptrcheck merge PATH...",
      .summary = "Join the results of `check --shard` or `validate --shard`. A path is a JSON file or a\n"
                 "folder of them. A missing shard is an error.",
      .example = "vptrcheck validate before.ll after.ll --shard 1/2 --json shards/1.json\n"
                 "vptrcheck validate before.ll after.ll --shard 2/2 --json shards/2.json\n"
                 "vptrcheck merge shards --json all.json",
      .options = table,
      .option_count = COUNT_OF(table)};
  Strings paths = {0};
  ExitCode code;
  if (!options_parse(arena, &usage, argc, argv, &paths, &code)) return code;
  if (!paths.count) return usage_error(&usage, "expected the JSON files of the shards, or their folder");
  ShardFiles files;
  Error error;
  code = shards_read(arena, &paths, &files, &error) ? join(arena, &usage, &files, &output)
                                                    : command_error(error.message);
  shards_release(&files);
  return code;
}
