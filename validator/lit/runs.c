// Follows a module through pipes and temporary files. Only opt ever runs: llvm-as, llvm-dis and cat pass a
// module on as it is, and what any other program writes is unknown.
#include "validator/lit/runs.h"

#include "support/file.h"
#include "toolchain/optimizer.h"
#include "toolchain/tools.h"
#include "validator/lit/script.h"

#include <assert.h>
#include <string.h>

// What a pipe or a file holds. Exactly one field is set.
typedef struct Stream {
  const char *module;
  const OptRun *run;
  const char *unknown_writer;
} Stream;

typedef struct Follower {
  Arena *arena;
  const char *path, *text;
  const PassCatalog *catalog;
  NameMap files, first_runs; // of Stream by a file's word, and of OptRun by what it does
  OptRuns *runs;
} Follower;

const char *run_status_name(RunStatus status) {
  static const char *const NAMES[LINE_STATUS_COUNT] = {"followed", "skipped", "not-followed", "cut-short"};
  return NAMES[status];
}

// Fills in the test's path and folder. Null if the word has any other substitution.
static const char *substitute(const Follower *follower, const char *word) {
  const char *path = follower->path;
  size_t folder_length = (size_t)(path_basename(path) - path);
  Text text = {.arena = follower->arena};
  for (; *word; word++) {
    bool is_plain = *word != '%';
    if (!is_plain) word++;
    if (is_plain || *word == '%')
      text_add_bytes(&text, word, 1);
    else if (*word == 's')
      text_add(&text, path);
    else if (*word == 'S' || *word == 'p')
      text_add_bytes(&text, folder_length ? path : ".", folder_length ? folder_length - 1 : 1);
    else
      return NULL;
  }
  return text_string(&text);
}

static Stream stream_of(const Follower *follower, const ShellCommand *command, const char *operand,
                        Stream piped) {
  const char *word = operand ? operand : command->input;
  if (!word) return command->is_piped ? piped : (Stream){.unknown_writer = "standard input"};
  const Stream *written = name_map_get(&follower->files, word);
  if (written) return *written;
  const char *path = substitute(follower, word);
  return path ? (Stream){.module = path}
              : (Stream){.unknown_writer = arena_printf(follower->arena, "the program that writes %s", word)};
}

static void leave_out(OptRun *run, RunStatus status, const char *reason) {
  if (run->status != LINE_FOLLOWED) return;
  run->status = status;
  run->reason = reason;
}

static void substitute_flags(const Follower *follower, OptRun *run) {
  Strings *flags = &run->command.flags;
  for (size_t i = 0; i < flags->count; i++) {
    const char *flag = substitute(follower, flags->items[i]);
    if (starts_with(flags->items[i], "-load"))
      leave_out(run, LINE_NOT_FOLLOWED, "it loads a plugin");
    else if (!flag)
      leave_out(run, LINE_NOT_FOLLOWED,
                arena_printf(follower->arena, "only lit can fill in %s", flags->items[i]));
    else
      flags->items[i] = flag;
  }
}

static const char *label_of(Arena *arena, const OptRun *run) {
  Text label = {.arena = arena};
  const char *input = run->command.input;
  if (run->feeder) text_printf(&label, "%s|", run->feeder->label);
  text_add(&label, run->command.passes ? run->command.passes : "");
  for (size_t i = 0; i < run->command.flags.count; i++)
    text_printf(&label, "%s%s", label.length ? "," : "", run->command.flags.items[i]);
  if (!run->feeder && run->module && !string_equal(run->module, run->test))
    text_printf(&label, "<%s", path_basename(input ? input : run->module));
  return text_string(&label);
}

// A substitution that stands as a word of its own may hold any flags.
static const char *unknown_word(const ShellCommand *command, const OptCommand *parsed) {
  for (size_t i = 1; i < command->words.count; i++) {
    const char *word = command->words.items[i];
    if (word[0] == '%' && !strchr("sSptT", word[1])) return word;
  }
  return parsed->passes && strchr(parsed->passes, '%') ? parsed->passes : NULL;
}

static void check_command(const Follower *follower, const ShellCommand *command, Stream input, OptRun *run) {
  Arena *arena = follower->arena;
  const char *program = command->words.items[0], *word = unknown_word(command, &run->command);
  if (string_equal(program, "not")) leave_out(run, LINE_SKIPPED, "it expects opt to fail");
  if (!word_is_opt(program))
    leave_out(run, LINE_NOT_FOLLOWED, arena_printf(arena, "opt runs under '%s'", program));
  if (command->needs_shell) leave_out(run, LINE_NOT_FOLLOWED, "it needs a shell");
  if (word) leave_out(run, LINE_NOT_FOLLOWED, arena_printf(arena, "only lit can fill in %s", word));
  if (run->command.only_shows) leave_out(run, LINE_SKIPPED, "it only prints or draws");
  substitute_flags(follower, run);
  if (input.unknown_writer)
    leave_out(run, LINE_NOT_FOLLOWED, arena_printf(arena, "its module comes from %s", input.unknown_writer));
}

static void check_worth(Follower *follower, OptRun *run) {
  Arena *arena = follower->arena;
  OptCommand respelled = run->command;
  opt_command_respell(arena, follower->catalog, &respelled);
  // A flag that is left may be a pass that this opt lacks, which it will say.
  if (!*respelled.passes && !respelled.flags.count) leave_out(run, LINE_SKIPPED, "it runs no pass");
  if (run->module && string_equal(run->module, run->test) && !strstr(follower->text, "define"))
    leave_out(run, LINE_SKIPPED, "the module defines no function");
  const OptRun *first = name_map_get(&follower->first_runs, run->label);
  if (first) leave_out(run, LINE_SKIPPED, arena_printf(arena, "it repeats line %u", first->line));
  if (run->status == LINE_FOLLOWED) name_map_put(arena, &follower->first_runs, run->label, run);
}

static Stream follow_opt(Follower *follower, const RunLine *line, const ShellCommand *command,
                         const OptCommand *parsed, Stream input) {
  Arena *arena = follower->arena;
  OptRun *run = NEW(arena, OptRun);
  *run = (OptRun){.test = follower->path,
                  .line = line->number,
                  .text = line->text,
                  .reason = "",
                  .command = *parsed,
                  .module = input.module,
                  .feeder = input.run};
  run->label = label_of(arena, run);
  check_command(follower, command, input, run);
  bool is_repeatable = run->status == LINE_FOLLOWED;
  check_worth(follower, run);
  PUSH(arena, follower->runs, *run);
  if (is_repeatable) return (Stream){.run = run};
  return (Stream){.unknown_writer = arena_printf(arena, "line %u, which is not followed", line->number)};
}

// Returns what the command writes.
static Stream follow_command(Follower *follower, const RunLine *line, const ShellCommand *command,
                             Stream piped) {
  Arena *arena = follower->arena;
  const char *program = command->words.items[0];
  const Strings arguments = {.items = command->words.items + 1, .count = command->words.count - 1};
  const OptCommand parsed = opt_command_parse(arena, &arguments);
  Stream stream = stream_of(follower, command, parsed.input, piped);
  bool copies = word_list_has("llvm-as llvm-dis", program, strlen(program)) ||
                (string_equal(program, "cat") && arguments.count <= 1);
  if (command_mentions_opt(command))
    stream = follow_opt(follower, line, command, &parsed, stream);
  else if (!copies)
    stream = (Stream){.unknown_writer = program};
  const char *file = parsed.output ? parsed.output : command->output;
  if (file) name_map_put(arena, &follower->files, file, arena_copy(arena, &stream, sizeof stream));
  return stream;
}

void runs_read(Arena *arena, const char *path, const char *text, const PassCatalog *catalog, OptRuns *runs) {
  Follower follower = {.arena = arena, .path = path, .text = text, .catalog = catalog, .runs = runs};
  RunLines lines = script_read(arena, text);
  for (size_t i = 0; i < lines.count; i++) {
    const RunLine *line = &lines.items[i];
    size_t earlier = runs->count;
    Stream piped = {.unknown_writer = "standard input"};
    for (size_t j = 0; j < line->commands.count; j++)
      piped = follow_command(&follower, line, &line->commands.items[j], piped);
    if (runs->count == earlier)
      PUSH(arena, runs,
           (OptRun){.test = path,
                    .line = line->number,
                    .text = line->text,
                    .label = "",
                    .status = LINE_SKIPPED,
                    .reason = "it does not call opt"});
  }
}

bool tested_opt_open(Arena *arena, const Pipeline *pipeline, TestedOpt *tested, Error *error) {
  tested->pipeline = *pipeline;
  return pass_catalog_load(arena, pipeline->opt ? pipeline->opt : DEFAULT_OPT, &tested->catalog, error);
}

static bool take_output_of(Arena *arena, const OptRun *feeder, const TestedOpt *tested, IrInput *output,
                           Error *error) {
  IrInput input;
  Pipeline pipeline;
  if (!run_prepare(arena, feeder, tested, &input, &pipeline, error) ||
      !pipeline_output(arena, &input, &pipeline, output, error))
    return false;
  output->path = arena_printf(arena, "%s (after line %u)", feeder->test, feeder->line);
  return true;
}

bool run_prepare(Arena *arena, const OptRun *run, const TestedOpt *tested, IrInput *input, Pipeline *pipeline,
                 Error *error) {
  assert(run->module || run->feeder);
  OptCommand command = run->command;
  opt_command_respell(arena, &tested->catalog, &command);
  *pipeline = tested->pipeline;
  pipeline->passes = *command.passes ? command.passes : "verify";
  pipeline->flags = command.flags;
  for (size_t i = 0; i < tested->pipeline.flags.count; i++)
    PUSH(arena, &pipeline->flags, tested->pipeline.flags.items[i]);
  return run->feeder ? take_output_of(arena, run->feeder, tested, input, error)
                     : ir_input_for_tool(arena, run->module, pipeline->opt, input, error);
}
