#include "gate/program.h"

#include "support/file.h"
#include "support/process/process.h"
#include "toolchain/cxx_build.h"

#include <string.h>

static const char DEFAULT_FLAGS[] = "-std=c++20 -O2 -fstrict-vtable-pointers";
enum { OUTPUT_LIMIT = 1 << 16 };

static Strings compile_words(Arena *arena, const Source *source, const GateTools *tools, const char *output) {
  const char *flags = source->options ? source->options : DEFAULT_FLAGS;
  return cxx_command(arena, tools->cc, tools->cc_version, flags, source->path, output);
}

void program_command(Text *command, const Source *source, const GateTools *tools) {
  Strings words = compile_words(command->arena, source, tools, "case");
  for (size_t i = 0; i < words.count; i++) {
    text_add_shell_word(command, words.items[i]);
    text_add(command, " ");
  }
  text_add(command, "&& ./case");
}

static void fail(GateCase *item, const char *kind, const char *message) {
  item->outcome = CASE_FAIL;
  item->kind = kind;
  item->message = message;
}

// A compiler that rejects the program may only be too old for it, so that decides nothing.
static bool compile(Arena *arena, Strings words, const ProcessOptions *limits, GateCase *item) {
  PUSH(arena, &words, NULL);
  ProcessResult result;
  Error error;
  if (!process_run(arena, words.items, limits, &result, &error)) {
    case_set_trouble(arena, item, &error);
    return false;
  }
  if (process_succeeded(&result)) return true;
  item->log = text_string(&result.err);
  item->message = arena_printf(arena, "the compiler ended with %s", process_describe_end(arena, &result));
  item->cut_short = process_was_killed(&result) || log_shows_machine_fault(item->log);
  if (item->cut_short) return false;
  if (result.end == PROCESS_SIGNALLED || strstr(item->log, "PLEASE submit a bug report") ||
      strstr(item->log, "failed due to signal"))
    fail(item, "compiler-crash", "the compiler crashed");
  return false;
}

// Without blanks at the ends of lines or of the text, since a `// expect:` line cannot show them.
static const char *trimmed_lines(Arena *arena, const char *text) {
  Text lines = {.arena = arena};
  while (text[strspn(text, " \t\n")]) {
    text += strspn(text, " \t");
    size_t length = strcspn(text, "\n"), kept = length;
    while (kept && strchr(" \t", text[kept - 1])) kept--;
    text_printf(&lines, "%s%.*s", lines.data ? "\\n" : "", (int)kept, text);
    text += length + (text[length] == '\n');
  }
  return text_string(&lines);
}

static void run(Arena *arena, const char *program, const char *expected, const ProcessOptions *limits,
                GateCase *item) {
  ProcessResult result;
  Error error;
  if (!process_run(arena, (const char *[]){program, NULL}, limits, &result, &error)) {
    case_set_trouble(arena, item, &error);
    return;
  }
  const char *actual = trimmed_lines(arena, text_string(&result.out));
  expected = trimmed_lines(arena, expected);
  item->log = text_string(&result.err);
  item->cut_short = process_was_killed(&result);
  if (item->cut_short)
    item->message = arena_printf(arena, "the program was killed by %s", process_describe_end(arena, &result));
  else if (result.end == PROCESS_TIMED_OUT)
    item->message = arena_printf(arena, "the program did not end within %g seconds", limits->seconds);
  else if (!process_succeeded(&result))
    fail(item, "miscompile",
         arena_printf(arena, "expected \"%.200s\", but the program ended with %s", expected,
                      process_describe_end(arena, &result)));
  else if (!string_equal(actual, expected))
    fail(item, "miscompile",
         arena_printf(arena, "expected \"%.200s\", but the program printed \"%.200s\"", expected, actual));
  else
    item->outcome = CASE_PASS;
}

void program_replay(Arena *arena, const Source *source, const GateTools *tools, GateCase *item) {
  Error error;
  const char *folder = folder_create_temporary(arena, &error);
  if (!folder) {
    case_set_trouble(arena, item, &error);
    return;
  }
  const char *program = path_join(arena, folder, "case");
  // A crashing clang leaves its diagnostics in TMPDIR.
  const ProcessOptions limits = {.seconds = tools->timeout,
                                 .output_limit = OUTPUT_LIMIT,
                                 .environment =
                                     (const char *[]){arena_printf(arena, "TMPDIR=%s", folder), NULL}};
  if (compile(arena, compile_words(arena, source, tools, program), &limits, item))
    run(arena, program, source->expected, &limits, item);
  path_remove_tree(folder);
}
