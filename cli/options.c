#include "cli/options.h"

#include "cli/spelling.h"
#include "support/file.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double LONGEST_SECONDS = 1e9;

ExitCode usage_error(const Usage *usage, const char *format, ...) {
  va_list args;
  va_start(args, format);
  fputs("vptrcheck: error: ", stderr);
  vfprintf(stderr, format, args);
  va_end(args);
  fprintf(stderr, "\nTry 'vptrcheck %s --help'.\n", usage->command);
  return EXIT_USAGE;
}

ExitCode command_error(const char *message) {
  fflush(stdout);
  fprintf(stderr, "vptrcheck: error: %s\n", message);
  return EXIT_USAGE;
}

static const char *spelling(Arena *arena, const Option *option) {
  return arena_printf(arena, "%s%s", option->name[1] ? "--" : "-", option->name);
}

static void print_indented(const char *lines) {
  while (*lines) {
    size_t length = strcspn(lines, "\n");
    printf("  %.*s\n", (int)length, lines);
    lines += length + (lines[length] == '\n');
  }
}

static void print_help(Arena *arena, const Usage *usage) {
  printf("%s\n\nUsage:\n", usage->summary);
  print_indented(usage->synopsis);
  if (usage->option_count) puts("\nOptions:");
  for (size_t i = 0; i < usage->option_count; i++) {
    const Option *option = &usage->options[i];
    const char *form =
        arena_printf(arena, "%s %s", spelling(arena, option), option->argument ? option->argument : "");
    printf("  %-24s %s", form, option->help);
    if (option->number && *option->number) printf(" (default %" PRIu64 ")", *option->number);
    if (option->seconds && *option->seconds > 0) printf(" (default %g)", *option->seconds);
    if (option->string && *option->string) printf(" (default %s)", *option->string);
    putchar('\n');
  }
  puts("\nExample:");
  print_indented(usage->example);
}

// Sets `value` if the word carries one.
static const Option *find_option(const Usage *usage, const char *word, const char **value) {
  const char *name = word + (word[1] == '-' ? 2 : 1);
  size_t length = strcspn(name, "=");
  for (size_t i = 0; i < usage->option_count; i++) {
    const Option *option = &usage->options[i];
    if (strlen(option->name) == length && strncmp(option->name, name, length) == 0) {
      *value = name[length] ? name + length + 1 : NULL;
      return option;
    }
    if (!option->name[1] && option->number && name[0] == option->name[0] && isdigit((unsigned char)name[1])) {
      *value = name + 1;
      return option;
    }
  }
  return NULL;
}

// Returns null, or what the option expects instead of `value`.
static const char *store_value(Arena *arena, const Option *option, const char *value) {
  char *end = NULL;
  errno = 0;
  if (option->flag) {
    *option->flag = !value || string_equal(value, "true") || string_equal(value, "1");
    return *option->flag || string_equal(value, "false") || string_equal(value, "0") ? NULL : "no value";
  }
  if (option->number) {
    uint64_t maximum = option->maximum ? option->maximum : UINT64_MAX;
    *option->number = strtoull(value, &end, 10);
    bool valid = isdigit((unsigned char)*value) && !*end && !errno;
    if (valid && *option->number >= option->minimum && *option->number <= maximum) return NULL;
    return arena_printf(arena, "a whole number from %" PRIu64 " to %" PRIu64, option->minimum, maximum);
  }
  if (option->seconds) {
    *option->seconds = strtod(value, &end);
    return !*end && *option->seconds > 0 && *option->seconds <= LONGEST_SECONDS
               ? NULL
               : "a positive number of seconds";
  }
  if (option->output && !*value) return "the name of a file";
  if (option->strings)
    PUSH(arena, option->strings, value);
  else
    *(option->output ? option->output : option->string) = value;
  return NULL;
}

static bool asks_for_help(int argc, char **argv) {
  for (int i = 0; i < argc && !string_equal(argv[i], "--"); i++)
    if (string_equal(argv[i], "--help") || string_equal(argv[i], "-help") || string_equal(argv[i], "-h"))
      return true;
  return false;
}

static ExitCode unknown_option(Arena *arena, const Usage *usage, const char *word) {
  Strings names = {0};
  for (size_t i = 0; i < usage->option_count; i++) PUSH(arena, &names, spelling(arena, &usage->options[i]));
  return usage_error(usage, "unknown option '%s'%s", word,
                     spelling_hint(arena, arena_strndup(arena, word, strcspn(word, "=")), &names));
}

static void warn_if_repeated(Arena *arena, const Option *option, const char **earlier, const char *value) {
  if (option->flag || option->strings) return;
  if (*earlier)
    fprintf(stderr, "vptrcheck: warning: %s is given more than once; '%s' replaces '%s'\n",
            spelling(arena, option), value, *earlier);
  *earlier = value;
}

static ExitCode parse_words(Arena *arena, const Usage *usage, int argc, char **argv, Strings *operands) {
  bool only_operands = false;
  const char **given = NEW_ARRAY(arena, const char *, usage->option_count);
  for (int i = 0; i < argc; i++) {
    const char *word = argv[i], *value = NULL;
    if (only_operands || word[0] != '-' || !word[1]) {
      PUSH(arena, operands, word);
      continue;
    }
    if (string_equal(word, "--")) {
      only_operands = true;
      continue;
    }
    const Option *option = find_option(usage, word, &value);
    if (!option) return unknown_option(arena, usage, word);
    if (!option->flag && !value) {
      if (++i == argc) return usage_error(usage, "%s needs a value (%s)", word, option->argument);
      value = argv[i];
    }
    warn_if_repeated(arena, option, &given[option - usage->options], value);
    const char *expected = store_value(arena, option, value);
    if (expected)
      return usage_error(usage, "%s takes %s, not '%s'", spelling(arena, option), expected, value);
  }
  return EXIT_CLEAN;
}

static bool is_compiler_file(const char *path) {
  static const char *const SUFFIXES[] = {".ll", ".bc", ".o", ".a", ".cpp"};
  for (size_t i = 0; i < COUNT_OF(SUFFIXES); i++)
    if (path_has_extension(path, SUFFIXES[i])) return path_exists(path);
  return false;
}

// Checks an output path before the command starts a long run, and refuses one that would overwrite an input.
static ExitCode prepare_output(Arena *arena, const Usage *usage, const Option *option,
                               const Strings *inputs) {
  const char *path = *option->output, *name = spelling(arena, option);
  for (const Option *other = usage->options; other < option; other++)
    if (other->output && *other->output && string_equal(*other->output, path) &&
        !string_equal(path, "/dev/null"))
      return usage_error(usage, "%s and %s both write to '%s'", spelling(arena, other), name, path);
  if (string_equal(path, "-")) return EXIT_CLEAN;
  for (size_t i = 0; i < inputs->count; i++)
    if (path_is_same_file(path, inputs->items[i]))
      return usage_error(usage, "%s would overwrite the input '%s'", name, inputs->items[i]);
  if (!option->writes_ir && is_compiler_file(path)) // as in `lint --json *.bc`
    return usage_error(usage, "%s takes the file to write, and would overwrite '%s'", name, path);
  Error error;
  return file_prepare(arena, path, &error) ? EXIT_CLEAN : command_error(error.message);
}

bool options_parse(Arena *arena, const Usage *usage, int argc, char **argv, Strings *operands,
                   ExitCode *code) {
  if (asks_for_help(argc, argv)) {
    print_help(arena, usage);
    *code = EXIT_CLEAN;
    return false;
  }
  *code = parse_words(arena, usage, argc, argv, operands);
  for (size_t i = 0; i < usage->option_count && *code == EXIT_CLEAN; i++)
    if (usage->options[i].output && *usage->options[i].output)
      *code = prepare_output(arena, usage, &usage->options[i], operands);
  return *code == EXIT_CLEAN;
}

Strings options_take_tool_flags(Arena *arena, int *argc, char **argv) {
  int first = 0;
  while (first < *argc && !string_equal(argv[first], "--")) first++;
  if (first < *argc) first++;
  while (first < *argc && (argv[first][0] != '-' || !argv[first][1] || path_exists(argv[first]))) first++;
  Strings flags = {0};
  for (int i = first; i < *argc; i++) PUSH(arena, &flags, argv[i]);
  *argc = first;
  return flags;
}
