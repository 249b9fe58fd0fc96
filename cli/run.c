#include "cli/commands.h"
#include "interpreter/program.h"
#include "ir/load/listing.h"
#include "ir/load/reader/read.h"

#include <inttypes.h>
#include <stdio.h>

static void print_place(const char *label, const IrInst *inst) {
  if (!inst || !inst->block) return;
  IrPlace place = ir_place(inst);
  const IrFunction *function = inst->block->function;
  fprintf(stderr, "  %s %s", label, function->module->path);
  if (place.line) fprintf(stderr, ":%" PRIu32, place.line);
  fprintf(stderr, " in @%s", function->global->name);
  DebugLocation location = ir_location(inst);
  if (location.count) fprintf(stderr, ", from %s:%u", location.items->file, location.items->line);
  fprintf(stderr, "\n    %s\n", place.text);
}

static ExitCode report(const ProgramResult *result) {
  static const char *const endings[] = {[PROGRAM_ABORTED] = "aborted",
                                        [PROGRAM_UNDEFINED] = "undefined behaviour",
                                        [PROGRAM_OVER_LIMIT] = "stopped",
                                        [PROGRAM_UNSUPPORTED] = "unsupported"};
  fwrite(text_string(&result->output), 1, result->output.length, stdout);
  fflush(stdout);
  if (result->end == PROGRAM_EXITED)
    fprintf(stderr, "exit code %d", result->exit_code);
  else
    fprintf(stderr, "%s: %s", endings[result->end], result->reason);
  fprintf(stderr, " (%" PRIu64 " instructions)\n", result->steps);
  print_place("at", result->inst);
  print_place("after", result->earlier);
  if (result->nondeterministic)
    fputs("warning: the run depended on a choice that LLVM leaves open\n", stderr);
  if (result->end == PROGRAM_UNDEFINED) return EXIT_FOUND;
  return result->end == PROGRAM_EXITED || result->end == PROGRAM_ABORTED ? EXIT_CLEAN : EXIT_UNDECIDED;
}

ExitCode command_run(Arena *arena, int argc, char **argv) {
  ProgramOptions options = {.entry = "main", .max_steps = 10000000};
  const Option table[] = {
      {"entry", "NAME", "the function to start from", .string = &options.entry},
      {"steps", "N", "stop after this many instructions", .number = &options.max_steps, .minimum = 1},
      {"ignore-tbaa", NULL, "do not check accesses against their TBAA tags", .flag = &options.ignore_tbaa},
  };
  const Usage usage = {
      .command = "run",
      .synopsis = "vptrcheck run FILE [OPTIONS]",
      .summary = "Run a closed IR program in the reference interpreter, and report any undefined behaviour.",
      .example = "clang++ -O2 -fstrict-vtable-pointers -Xclang -disable-llvm-passes -S -emit-llvm a.cpp\n"
                 "vptrcheck run a.ll",
      .options = table,
      .option_count = COUNT_OF(table)};
  Strings paths = {0};
  ExitCode code;
  if (!options_parse(arena, &usage, argc, argv, &paths, &code)) return code;
  if (paths.count != 1) return usage_error(&usage, "expected one file");
  LoadedModule loaded;
  Error error;
  if (!ir_load_file(arena, paths.items[0], &loaded, &error)) return command_error(error.message);
  const IrModule *module = ir_read(arena, &loaded);
  const IrGlobal *entry = ir_find_global(module, options.entry);
  if (entry && entry->function && entry->function->defined) {
    ProgramResult result = program_run(arena, module, &options);
    code = report(&result);
  } else {
    code = command_error(arena_printf(arena, "%s does not define @%s", paths.items[0], options.entry));
  }
  ir_unload(&loaded);
  return code;
}
