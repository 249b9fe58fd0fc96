#include "gate/replay.h"

#include "fuzz/campaign/retest.h"
#include "gate/program.h"
#include "support/clock.h"
#include "validator/lit/suite.h"

#include <string.h>

static const double STEPS_OF_A_FINDING = 5; // repro.sh compiles and runs more than once

static bool is_ir_finding(const Source *source) {
  return source->kind == SOURCE_FINDING && string_equal(source->finding.target, "ir");
}

bool source_needs_opt(const Source *source) {
  return source->kind == SOURCE_MODULE || source->kind == SOURCE_TEST || is_ir_finding(source);
}

bool source_needs_cc(const Source *source) {
  return source->kind == SOURCE_PROGRAM || (source->kind == SOURCE_FINDING && !is_ir_finding(source));
}

static void add_option(Text *command, const char *name, const char *value) {
  text_printf(command, " --%s=", name);
  text_add_shell_word(command, value);
}

static const char *command_for(Arena *arena, const Source *source, const GateTools *tools,
                               const char *function) {
  Text command = {.arena = arena};
  if (source->kind == SOURCE_PROGRAM) {
    program_command(&command, source, tools);
    return command.data;
  }
  text_add(&command, source->kind == SOURCE_FINDING || source->kind == SOURCE_OTHER ? "vptrcheck gate "
                                                                                    : "vptrcheck validate ");
  text_add_shell_word(&command, source->path);
  if (source->kind == SOURCE_MODULE) add_option(&command, "passes", source->options);
  if (source_needs_opt(source)) add_option(&command, "opt", tools->opt);
  if (source_needs_cc(source)) add_option(&command, "cc", tools->cc);
  // A name that was not UTF-8 has lost bytes on its way here.
  if (function && !strstr(function, "\xef\xbf\xbd")) add_option(&command, "func", function);
  const Strings *flags = &tools->tested.pipeline.flags;
  for (size_t i = 0; i < flags->count && (source->kind == SOURCE_MODULE || source->kind == SOURCE_TEST);
       i++) {
    text_add(&command, i ? " " : " -- ");
    text_add_shell_word(&command, flags->items[i]);
  }
  return command.data;
}

void label_cases(Arena *arena, const Source *source, const GateTools *tools, GateCases *cases) {
  for (size_t i = 0; i < cases->count; i++) {
    GateCase *item = &cases->items[i];
    const char *function = item->function ? item->function->name : NULL;
    item->name = function ? arena_printf(arena, "%s@%s", source->name, function) : source->name;
    if (item->run) item->name = arena_printf(arena, "%s%s[%s]", item->name, function ? "" : "@", item->run);
    item->path = source->path;
    item->source = source->kind;
    item->compiler = source_needs_opt(source)  ? tools->opt_version
                     : source_needs_cc(source) ? tools->cc_version
                                               : "";
    if (!*item->command)
      item->command = command_for(arena, source, tools, cases->count > 1 ? function : NULL);
  }
}

GateCase undecided_case(const char *message) {
  return (GateCase){.outcome = CASE_UNDECIDED, .kind = "", .message = message, .log = "", .command = ""};
}

static const char *first_line(Arena *arena, const char *text) {
  return arena_strndup(arena, text, strcspn(text, "\n"));
}

void case_set_trouble(Arena *arena, GateCase *item, const Error *error) {
  item->cut_short = error->is_fault;
  item->message = first_line(arena, error->message);
  const char *rest = error->message + strlen(item->message);
  item->log = arena_strdup(arena, rest + (*rest == '\n'));
}

static bool has_word(Arena *arena, const char *words, const char *word) {
  return strstr(arena_printf(arena, " %s ", words), arena_printf(arena, " %s ", word)) != NULL;
}

// `expected` lists the acceptable verdicts; null asks for a proof.
static GateCase judge_function(Arena *arena, const FunctionResult *result, const char *expected) {
  GateCase item = undecided_case("");
  item.function = result;
  item.seconds = result->seconds;
  item.cut_short = result_is_cut_short(result);
  const char *verdict = result->vacuous ? "vacuous" : verdict_name(result->verdict);
  const char *reason =
      first_line(arena, result->counterexample ? result->counterexample->summary : result->reason);
  bool accepted = !item.cut_short && has_word(arena, expected ? expected : "correct bounded", verdict);
  item.outcome = accepted ? CASE_PASS : result_is_decided(result) ? CASE_FAIL : CASE_UNDECIDED;
  if (item.outcome == CASE_FAIL)
    item.kind = result->verdict == VERDICT_INCORRECT ? failure_kind_name(result->kind) : "unexpected-proof";
  Text message = {.arena = arena};
  if (expected && !accepted && !item.cut_short) text_printf(&message, "expected %s, got ", expected);
  text_printf(&message, "%s%s%s", verdict, *reason ? ": " : "", reason);
  item.message = message.data;
  return item;
}

static ValidateOptions options_for(const GateTools *tools) {
  ValidateOptions options = validate_defaults();
  options.jobs = 1;
  options.strategy.timeout = tools->timeout;
  return options;
}

// Only a file that we cannot read ourselves is at fault; one that the opt under test refuses is undecided.
static bool validate_source(Arena *arena, const Source *source, const GateTools *tools,
                            Validation *validation, GateCase *whole) {
  const ValidateOptions options = options_for(tools);
  Error error;
  LoadedModule loaded = {0};
  IrInput input;
  bool ok = false;
  bool readable = ir_input_for_tool(arena, source->path, tools->opt, &input, &error) &&
                  ir_parse(arena, &input, &loaded, &error);
  if (readable && source->kind == SOURCE_PAIR) {
    ok = readable = validate_modules(arena, &loaded, NULL, &options, validation, &error);
  } else if (readable) {
    const Pipeline pipeline = {
        .passes = source->options, .opt = tools->opt, .flags = tools->tested.pipeline.flags};
    ok = validate_pipeline(arena, &input, &pipeline, &options, validation, &error);
  }
  ir_unload(&loaded);
  whole->unreadable = !readable && !error.is_fault;
  if (!ok) case_set_trouble(arena, whole, &error);
  return ok;
}

static void replay_finding(Arena *arena, const Finding *finding, const GateTools *tools, GateCase *item) {
  const ReplayTools replay_tools = {tools->cc, tools->opt, tools->timeout * STEPS_OF_A_FINDING};
  FindingReplay replay;
  Error error;
  if (!finding_replay(arena, finding, &replay_tools, &replay, &error)) {
    item->unreadable = !error.is_fault;
    case_set_trouble(arena, item, &error);
    return;
  }
  item->command = replay.command;
  item->log = replay.log;
  if (replay.outcome == REPLAY_GOOD) {
    item->outcome = CASE_PASS;
  } else if (replay.outcome == REPLAY_BAD) {
    item->outcome = CASE_FAIL;
    item->kind = finding->kind;
    item->message = first_line(arena, finding->summary);
  } else {
    item->message = "repro.sh cannot tell";
  }
}

// A run without verdicts is one case.
static void replay_run(Arena *arena, const OptRun *run, const GateTools *tools, GateCases *cases) {
  const ValidateOptions options = options_for(tools);
  RunResult result = {.run = *run};
  size_t first = cases->count;
  if (run->status == LINE_FOLLOWED) run_validate(arena, &tools->tested, &options, &result);
  for (size_t i = 0; i < result.validation.functions.count; i++)
    PUSH(arena, cases, judge_function(arena, &result.validation.functions.items[i], NULL));
  if (cases->count == first) {
    GateCase whole = undecided_case("");
    Error error;
    error_set(&error, "line %u is not followed: %s", run->line, result.run.reason);
    error.is_fault = result.run.status == LINE_CUT_SHORT;
    case_set_trouble(arena, &whole, &error);
    PUSH(arena, cases, whole);
  }
  for (size_t i = first; i < cases->count; i++) cases->items[i].run = run->label;
}

GateCases replay_source(Arena *arena, const Source *source, const GateTools *tools) {
  GateCases cases = {0};
  GateCase whole = undecided_case("");
  double start = clock_now();
  Validation validation;
  if (source->kind == SOURCE_FINDING) {
    replay_finding(arena, &source->finding, tools, &whole);
  } else if (source->kind == SOURCE_PROGRAM) {
    program_replay(arena, source, tools, &whole);
  } else if (source->kind == SOURCE_TEST) {
    for (size_t i = 0; i < source->runs.count; i++) replay_run(arena, &source->runs.items[i], tools, &cases);
    whole.message = "it is in the baseline, but has nothing to validate";
  } else if (source->kind == SOURCE_OTHER) {
    whole.message = "it is in the baseline, but no longer a case";
  } else if (validate_source(arena, source, tools, &validation, &whole)) {
    for (size_t i = 0; i < validation.functions.count; i++)
      PUSH(arena, &cases, judge_function(arena, &validation.functions.items[i], source->expected));
  }
  whole.seconds = clock_now() - start;
  if (!cases.count) PUSH(arena, &cases, whole);
  return cases;
}
