// Picks the command named by the first word and runs it.
#include "cli/commands.h"
#include "cli/spelling.h"
#include "support/file.h"
#include "support/interrupt.h"
#include "support/text.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

typedef struct Command {
  const char *name;
  ExitCode (*run)(Arena *arena, int argc, char **argv);
  const char *summary;
} Command;

static const Command COMMANDS[] = {
    {"check", command_check, "tell whether a project can turn the flag on, and what it gains"},
    {"validate", command_validate, "prove or refute that optimized IR refines the original"},
    {"opt", command_opt, "stand in for opt under lit, and validate each test as it runs"},
    {"fuzz", command_fuzz, "search for miscompilations with generated C++ or IR"},
    {"reduce", command_reduce, "reduce a failing case and name the pass at fault"},
    {"generate", command_generate, "print a generated C++ program"},
    {"gate", command_gate, "replay cases on a compiler, and fail if it got worse than a baseline"},
    {"report", command_report, "write results as one HTML page"},
    {"merge", command_merge, "join the shards of a check or a validation"},
    {"lint", command_lint, "check clang's launders and strips, and that modules agree on the flag"},
    {"c++", command_cxx, "build a program with run-time checks for stale pointers"},
    {"stats", command_stats, "count what devirtualization gains"},
    {"run", command_run, "interpret a closed IR program and report undefined behaviour"},
    {"version", command_version, "print the versions of vptrcheck, LLVM and Z3"},
};

static void print_overview(FILE *stream) {
  fputs("vptrcheck checks LLVM's model of virtual pointers (-fstrict-vtable-pointers).\n\n"
        "Usage: vptrcheck COMMAND [ARGUMENTS...]\n\nCommands:\n",
        stream);
  for (size_t i = 0; i < COUNT_OF(COMMANDS); i++)
    fprintf(stream, "  %-10s %s\n", COMMANDS[i].name, COMMANDS[i].summary);
  fputs("\nExit codes: 0 nothing wrong, 1 something wrong, 2 bad usage or input, 3 undecided.\n"
        "Each command has its own --help.\n\nExample:\n  vptrcheck validate before.ll after.ll\n",
        stream);
}

static ExitCode dispatch(Arena *arena, int argc, char **argv) {
  if (argc < 2) {
    print_overview(stderr);
    return EXIT_USAGE;
  }
  const char *name = string_equal(argv[1], "--version") ? "version" : argv[1];
  if (string_equal(name, "help") && argc > 2) { // `help fuzz ir` is `fuzz ir --help`
    char help[] = "--help", **words = NEW_ARRAY(arena, char *, (size_t)argc);
    for (int i = 1; i < argc; i++) words[i] = i + 1 < argc ? argv[i + 1] : help;
    return dispatch(arena, argc, words);
  }
  if (string_equal(name, "--help") || string_equal(name, "-h") || string_equal(name, "help")) {
    print_overview(stdout);
    return EXIT_CLEAN;
  }
  Strings names = {0};
  for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
    if (string_equal(name, COMMANDS[i].name)) return COMMANDS[i].run(arena, argc - 2, argv + 2);
    PUSH(arena, &names, COMMANDS[i].name);
  }
  return command_error(arena_printf(arena, "unknown command '%s'%s\nTry 'vptrcheck --help'.", name,
                                    spelling_hint(arena, name, &names)));
}

// A failed assertion or a lack of memory has already said what it is.
static void end_after_abort(int number) {
  (void)number;
  static const char MESSAGE[] =
      "vptrcheck: error: the run broke off with an internal error, and its results are not written\n";
  write_all(STDERR_FILENO, MESSAGE, sizeof MESSAGE - 1);
  _exit(EXIT_USAGE);
}

int main(int argc, char **argv) {
  sigaction(SIGABRT, &(struct sigaction){.sa_handler = end_after_abort}, NULL);
  Arena arena = {0};
  ExitCode code = dispatch(&arena, argc, argv);
  arena_free(&arena);
  bool written = fflush(stdout) == 0 && !ferror(stdout);
  interrupt_deliver();
  if (!written) code = command_error("<stdout>: cannot write");
  return (int)code;
}
