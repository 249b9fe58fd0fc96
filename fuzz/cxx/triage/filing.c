#include "fuzz/cxx/triage/filing.h"

#include "fuzz/campaign/filing.h"
#include "support/file.h"
#include "toolchain/backtrace.h"
#include "toolchain/bisect.h"
#include "toolchain/optimizer.h"
#include "validator/reduce/reduce.h"

#include <string.h>

static const char *opt_beside(Arena *arena, const char *cc) {
  ProcessResult result;
  Error ignored;
  if (!process_run(arena, (const char *[]){cc, "-print-prog-name=opt", NULL},
                   &(ProcessOptions){.seconds = 60, .output_limit = 1 << 12}, &result, &ignored))
    return "opt";
  const char *path = text_string(&result.out);
  return arena_strndup(arena, path, strcspn(path, "\n"));
}

bool toolchain_pipeline(Arena *arena, const Toolchain *toolchain, const char *flags, Pipeline *pipeline) {
  *pipeline = (Pipeline){.passes = "default<O0>"};
  Strings words = {0};
  flags_split(arena, flags, &words);
  for (size_t i = 0; i < words.count; i++)
    if (word_list_has("-O0 -O1 -O2 -O3 -Os -Oz", words.items[i], strlen(words.items[i])))
      pipeline->passes = arena_printf(arena, "default<%s>", words.items[i] + 1);
  if (!toolchain->is_clang || string_equal(toolchain->cc, DEFAULT_CXX)) return toolchain->is_clang;
  pipeline->opt = opt_beside(arena, toolchain->cc);
  return optimizer_version(arena, &(Optimizer){.opt = pipeline->opt}) ==
         tool_major_version(toolchain->version, "clang");
}

// Compiles the blamed file with these flags, and reduces its IR under the pipeline.
static bool add_pair(const CxxTriage *triage, const CxxFailure *failure, const Blame *blame,
                     const char *flags, const Pipeline *pipeline, double seconds, Finding *finding) {
  Arena *arena = triage->arena;
  Build build = {.source = failure->source, .flags = failure->flags};
  build.stage_flags[blame->stage] = flags;
  Strings paths;
  BuildResult built;
  IrInput input;
  Reduced reduced;
  Error ignored;
  ValidateOptions options = validate_defaults();
  options.jobs = 1;
  if (!toolchain_emit_bitcode(arena, triage->toolchain, &build, &paths, &built, &ignored) ||
      built.ending != ENDING_RIGHT || blame->stage >= paths.count ||
      !ir_input_for_tool(arena, paths.items[blame->stage], pipeline->opt, &input, &ignored) ||
      !reduce_module(arena, &input, pipeline, &options, seconds, &reduced, &ignored) || !reduced.before ||
      !reduced.result.pass || !string_equal(reduced.result.pass, blame->pass))
    return false;
  return finding_add_lit_test(arena, reduced.before,
                              &(Pipeline){.passes = reduced.passes, .opt = pipeline->opt}, finding);
}

// The pass alone, on the IR that it met, is the quick way. It may need the analyses of its pipeline.
static bool add_opt_test(const CxxTriage *triage, const CxxFailure *failure, const Blame *blame,
                         double seconds, Finding *finding) {
  Pipeline whole;
  if (!blame->limit || blame->stage == STAGE_LINK || strchr(blame->pass, ' ') ||
      !toolchain_pipeline(triage->arena, triage->toolchain, failure->flags, &whole))
    return false;
  const Pipeline alone = {.passes = blame->pass, .opt = whole.opt};
  return add_pair(triage, failure, blame, bisect_compile_flags(triage->arena, blame->limit - 1), &alone,
                  seconds, finding) ||
         add_pair(triage, failure, blame, NO_PASSES_FLAGS, &whole, seconds, finding);
}

// The commands that show the failure, one a line. The last one's output is the program's, if that runs.
static Strings commands_for(const CxxTriage *triage, const CxxFailure *failure, const char *cc,
                            const char *source, const char *output) {
  Arena *arena = triage->arena;
  Text start = {.arena = arena}, objects = {.arena = arena};
  Strings flags = {0}, commands = {0};
  flags_split(arena, failure->flags, &flags);
  text_printf(&start, "%s " STANDARD_FLAG, cc);
  for (size_t i = 0; i < flags.count; i++) {
    text_add(&start, " ");
    text_add_shell_word(&start, flags.items[i]);
  }
  const char *compile = failure->ending == ENDING_INVALID_IR ? NO_PASSES_FLAGS " -emit-llvm -c" : "-c";
  size_t parts = source_part_count(failure->source);
  bool links = !triage->toolchain->compiles_only;
  for (size_t part = 1; part <= parts && (parts > 1 || !links); part++) {
    const char *object = arena_printf(arena, "%s%zu.o", output, part);
    PUSH(arena, &commands,
         arena_printf(arena, "%s%s %s %s -o %s", start.data,
                      parts > 1 ? arena_printf(arena, " -DPART=%zu", part) : "", compile, source, object));
    if (failure->ending == ENDING_INVALID_IR)
      PUSH(arena, &commands, arena_printf(arena, "opt -passes=verify -disable-output %s", object));
    text_printf(&objects, "%s%s", objects.length ? " " : "", object);
  }
  if (!links) return commands;
  PUSH(arena, &commands,
       arena_printf(arena, "%s %s -o %s", start.data, parts > 1 ? objects.data : source, output));
  PUSH(arena, &commands, output);
  return commands;
}

static const char *clang_test(const CxxTriage *triage, const CxxFailure *failure) {
  Text test = {.arena = triage->arena};
  Strings commands = commands_for(triage, failure, "%clangxx", "%s", "%t");
  bool prints = !triage->toolchain->compiles_only && failure->expected[strspn(failure->expected, " \t\r\n")];
  for (size_t i = 0; i < commands.count; i++)
    text_printf(&test, "// RUN: %s%s\n", commands.items[i],
                prints && i + 1 == commands.count ? " | FileCheck --match-full-lines %s" : "");
  text_printf(&test, "\n%s%s", failure->source, prints ? "\n" : "");
  const char *directive = "CHECK";
  for (char *line, *rest = prints ? arena_strdup(triage->arena, failure->expected) : NULL;
       (line = strsep(&rest, "\n"));) {
    bool is_blank = !line[strspn(line, " \t\r")];
    if (!is_blank)
      text_printf(&test, "// %s%s: %s\n", directive,
                  strstr(line, "[[") || strstr(line, "{{") ? "{LITERAL}" : "", line);
    directive = is_blank ? "CHECK" : "CHECK-NEXT";
  }
  return test.data;
}

static void add_backtrace(const CxxTriage *triage, const CxxFailure *failure, Finding *finding) {
  const Build build = {.source = failure->source, .flags = failure->flags, .symbolizes = true};
  BuildResult result;
  Error ignored;
  if (toolchain_test(triage->arena, triage->toolchain, &build, NULL, &result, &ignored))
    finding->backtrace = backtrace_in_log(triage->arena, triage_without_scratch(triage, result.actual));
}

static void try_releases(const CxxTriage *triage, const CxxFailure *failure, Finding *finding) {
  Arena *arena = triage->arena;
  Strings tools = {0};
  tool_find_releases(arena, "clang++", &tools);
  for (size_t i = 0; i < tools.count; i++) {
    Toolchain release = *triage->toolchain;
    Error ignored;
    CxxFailure retried = *failure;
    if (!string_equal(tools.items[i], release.cc)) {
      if (!toolchain_open(arena, tools.items[i], SABOTAGE_NONE, release.scratch, &release, &ignored))
        continue;
      release.compiles_only = triage->toolchain->compiles_only;
      if (!triage_test(&(CxxTriage){arena, &release, triage->stop, &ignored}, &retried)) continue;
    }
    finding_note_release(arena, release.cc,
                         retried.ending == failure->ending ? REPLAY_BAD
                         : retried.ending == ENDING_RIGHT  ? REPLAY_GOOD
                                                           : REPLAY_CANNOT_TELL,
                         finding);
  }
}

void triage_complete(const CxxTriage *triage, const CxxFailure *failure, const Blame *blame, double seconds,
                     Finding *finding) {
  Arena *arena = triage->arena;
  bool is_honest = !triage->toolchain->sabotage, hangs = failure->ending == ENDING_COMPILER_HANG;
  Strings commands = commands_for(triage, failure, "clang++", "program.cpp", "./program");
  Text command = {.arena = arena};
  for (size_t i = 0; i < commands.count; i++) text_printf(&command, "%s\n", commands.items[i]);
  finding->command = is_honest ? command.data : "sh repro.sh";
  if ((hangs || !add_opt_test(triage, failure, blame, seconds, finding)) && is_honest)
    finding_set_file(arena, finding, "test.cpp", clang_test(triage, failure));
  if (failure->ending == ENDING_COMPILER_CRASH) add_backtrace(triage, failure, finding);
  if (is_honest && !hangs) try_releases(triage, failure, finding);
}
