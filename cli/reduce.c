// `vptrcheck reduce`: the reduced case goes to standard output, and all else to standard error.
#include "fuzz/cxx/reduce.h"
#include "cli/commands.h"
#include "cli/reduce_ir.h"
#include "fuzz/campaign/filing.h"
#include "fuzz/cxx/triage/cvise.h"
#include "support/file.h"
#include "support/interrupt.h"
#include "toolchain/tools.h"

#include <stdio.h>
#include <string.h>

typedef struct ReduceCommand {
  const char *path, *out, *likeness;
  ReduceOptions cxx;
  ReduceIrCommand ir;
} ReduceCommand;

static size_t count_lines(const char *text) {
  size_t count = 0;
  for (; (text = strchr(text, '\n')); text++) count++;
  return count;
}

static bool store_new(Arena *arena, const char *folder, const Finding *finding, Error *error) {
  char *name = arena_strdup(arena, folder);
  while (strlen(name) > 1 && ends_with(name, "/")) name[strlen(name) - 1] = '\0';
  bool stored;
  return finding_write(name, finding, &stored, error) &&
         (stored || error_set(error, "%s: exists and is not empty", folder));
}

// The finding keeps its name, and its old program stays beside the new one.
static bool store_in_place(Arena *arena, const Finding *old, Finding reduced, bool redrafts, Error *error) {
  const char *before = finding_file(old, "program.cpp");
  bool is_smaller = !string_equal(before, finding_file(&reduced, "program.cpp"));
  if (!is_smaller && !redrafts) return true;
  const char *backup = path_join(arena, old->folder, "original.cpp");
  reduced.folder = old->folder;
  reduced.signature = old->signature;
  reduced.found_at = old->found_at;
  static const char *const DERIVED[] = {"before.ll", "after.ll", "test.ll", "test.cpp"};
  for (size_t i = 0; i < COUNT_OF(DERIVED); i++)
    if (!finding_file(&reduced, DERIVED[i])) remove(path_join(arena, old->folder, DERIVED[i]));
  return (!is_smaller || path_exists(backup) || file_write_string(backup, before, error)) &&
         finding_update(&reduced, error);
}

static ExitCode report_cxx(Arena *arena, const ReduceCommand *command, const Finding *stored,
                           const char *source, const CxxReduction *result) {
  if (result->end == REDUCE_NO_FAILURE) {
    fprintf(stderr, "%s: %s gets it right; there is nothing to reduce\n", command->path, command->cxx.cc);
    return EXIT_CLEAN;
  }
  if (result->end == REDUCE_DOUBTFUL) {
    fprintf(stderr, "%s: not reduced, because %s\n", command->path, result->note);
    return EXIT_UNDECIDED;
  }
  if (result->end == REDUCE_AS_IR) {
    fprintf(stderr, "%s: compiles, but cannot be linked and run here, so its IR is validated\n",
            command->path);
    ReduceIrCommand ir = command->ir;
    ir.passes = result->pipeline.passes;
    if (!ir.opt) ir.opt = result->pipeline.opt;
    return reduce_ir_input(arena, &result->module, &ir);
  }
  const Finding *finding = &result->finding;
  const char *reduced = finding_file(finding, "program.cpp");
  fputs(reduced, stdout);
  if (*result->note) fprintf(stderr, "vptrcheck: warning: %s\n", result->note);
  // After C-Vise the program is formatted anew, so less code may take more lines.
  bool by_lines = count_lines(reduced) <= count_lines(source);
  size_t (*measure)(const char *) = by_lines ? count_lines : size_without_blanks;
  fprintf(stderr, "%s: reduced from %zu to %zu %s\n%s\nblame: %s. %s\n", command->path, measure(source),
          measure(reduced), by_lines ? "lines" : "characters, not counting blanks", finding->summary,
          finding->pass, finding->evidence);
  Error error;
  bool ok = command->out ? store_new(arena, command->out, finding, &error)
                         : !stored || result->end == REDUCE_CUT_SHORT ||
                               store_in_place(arena, stored, *finding, command->cxx.keeps_case, &error);
  return ok ? EXIT_FOUND : command_error(error.message);
}

static ExitCode redraft_ir(Arena *arena, const ReduceCommand *command, Finding *finding) {
  Error error;
  if (!finding_complete_ir(arena, command->ir.opt, finding)) {
    fprintf(stderr, "%s: does not fail on this opt, so it is left as it is\n", command->path);
    return EXIT_UNDECIDED;
  }
  return finding_update(finding, &error) ? EXIT_FOUND : command_error(error.message);
}

static ExitCode reduce_stored_finding(Arena *arena, const ReduceCommand *command) {
  Error error;
  Finding finding;
  CxxReduction result;
  if (!finding_load(arena, command->path, &finding, &error)) return command_error(error.message);
  if (string_equal(finding.target, "ir")) {
    if (command->cxx.keeps_case) return redraft_ir(arena, command, &finding);
    ReduceIrCommand ir = command->ir;
    if (!ir.passes) ir.passes = finding.flags;
    return reduce_ir(arena, path_join(arena, command->path, "before.ll"), NULL, &ir);
  }
  if (!reduce_cxx_finding(arena, &finding, &command->cxx, &result, &error))
    return command_error(error.message);
  return report_cxx(arena, command, &finding, finding_file(&finding, "program.cpp"), &result);
}

static ExitCode reduce_program(Arena *arena, const ReduceCommand *command, const Strings *paths) {
  Error error;
  CxxReduction result;
  if (!reduce_cxx_files(arena, paths, &command->cxx, &result, &error)) return command_error(error.message);
  return report_cxx(arena, command, NULL, result.original, &result);
}

static ExitCode judge_candidate(Arena *arena, const ReduceCommand *command) {
  Error error;
  bool alike;
  if (!reduce_cxx_judge(arena, command->path, command->likeness, &command->cxx, &alike, &error))
    return command_error(error.message);
  return alike ? EXIT_CLEAN : EXIT_FOUND;
}

static bool are_cxx_files(const Strings *paths) {
  for (size_t i = 0; i < paths->count; i++) {
    const char *dot = strrchr(paths->items[i], '.');
    if (!dot || !word_list_has(".cpp .cc .cxx .c++ .C .CPP .ii", dot, strlen(dot))) return false;
  }
  return true;
}

static ExitCode reduce_operands(Arena *arena, ReduceCommand *command, const Strings *operands) {
  if (command->likeness) return judge_candidate(arena, command);
  if (path_is_finding(command->path)) return reduce_stored_finding(arena, command);
  if (path_is_folder(command->path))
    return command_error(arena_printf(arena, "%s: a folder without a finding.json", command->path));
  if (operands->count == 2 && !are_cxx_files(operands))
    return reduce_ir(arena, command->path, operands->items[1], &command->ir);
  if (operands->count == 1 && (command->ir.passes || path_has_extension(command->path, ".ll") ||
                               path_has_extension(command->path, ".bc")))
    return reduce_ir(arena, command->path, NULL, &command->ir);
  if (command->ir.flags.count)
    return command_error("flags after -- are for opt; the compiler's go in --flags");
  return reduce_program(arena, command, operands);
}

ExitCode command_reduce(Arena *arena, int argc, char **argv) {
  ReduceCommand command = {.cxx.cc = DEFAULT_CXX};
  const Option options[] = {
      {"cc", "PATH", "the compiler under test", .string = &command.cxx.cc},
      {"flags", "FLAGS", "its flags (default: the finding's, or -O2 -fstrict-vtable-pointers)",
       .string = &command.cxx.flags},
      {"passes", "PIPELINE", "the pipeline under which a module of IR fails", .string = &command.ir.passes},
      {"opt", "PATH", "run this opt instead of the built-in LLVM", .string = &command.ir.opt},
      {"func", "NAME", "reduce this function of the IR, not the first incorrect one",
       .strings = &command.ir.functions},
      {"out", "DIR", "store the result in this folder: a new finding, or the files of IR",
       .string = &command.out},
      {"time", "SECONDS", "settle for the best result after this long", .seconds = &command.cxx.seconds},
      {"no-cvise", NULL, "do not go on with C-Vise, even if it is installed",
       .flag = &command.cxx.without_cvise},
      {"redraft", NULL, "leave a finding's case as it is, and write its lit test and its report anew",
       .flag = &command.cxx.keeps_case},
      {"judge", "DIGITS", "for C-Vise: exit with 0 if the program still fails in this way",
       .string = &command.likeness},
  };
  const Usage usage = {
      .command = "reduce",
      .synopsis = "vptrcheck reduce FINDING [--cc=PATH]\n"
                  "vptrcheck reduce PROGRAM.cpp... [--cc=PATH] [--flags=FLAGS] [--out DIR]\n"
                  "vptrcheck reduce MODULE.ll [--passes=PIPELINE] [--opt=PATH] [--out DIR] [-- FLAGS...]\n"
                  "vptrcheck reduce BEFORE AFTER [--out DIR]",
      .summary = "Reduce a failing case while it stays well-defined, print it, and name the pass at fault.\n"
                 "A C++ finding is updated in place. The exit code is 1 if the case fails, and 0 if not.",
      .example = "vptrcheck reduce corpora/cxx/three-way-compare.cpp",
      .options = options,
      .option_count = COUNT_OF(options)};
  Strings operands = {0};
  ExitCode code;
  command.ir.flags = options_take_tool_flags(arena, &argc, argv);
  if (!options_parse(arena, &usage, argc, argv, &operands, &code)) return code;
  if (operands.count < 1 || (operands.count > 2 && !are_cxx_files(&operands)))
    return usage_error(&usage, "expected one path or a pair, not %zu, unless all are C++", operands.count);
  interrupts_catch();
  if (command.cxx.seconds > 0) interrupt_set_time_limit(command.cxx.seconds);
  command.path = operands.items[0];
  command.cxx.cc = tool_anchor(arena, command.cxx.cc);
  command.ir.out = command.out;
  command.ir.seconds = command.cxx.seconds;
  command.cxx.completes = command.out || path_is_finding(command.path);
  return reduce_operands(arena, &command, &operands);
}
