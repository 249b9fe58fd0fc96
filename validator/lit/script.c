#include "validator/lit/script.h"

#include "support/file.h"

#include <ctype.h>
#include <string.h>

typedef struct Definition {
  const char *name, *value;
} Definition;

typedef VEC(Definition) Definitions;

typedef struct LineReader {
  Arena *arena;
  const char *next;
  uint32_t number;
} LineReader;

static const char *trimmed(Arena *arena, const char *text, size_t length) {
  while (length && isspace((unsigned char)text[length - 1])) length--;
  while (length && isspace((unsigned char)*text)) text++, length--;
  return arena_strndup(arena, text, length);
}

// Moves past the next line that has one of lit's keywords, and returns what follows that. Null at the end.
static const char *next_directive(LineReader *reader, const char **keyword) {
  static const char *const KEYWORDS[] = {"RUN:", "REDEFINE:", "DEFINE:"};
  while (*reader->next) {
    const char *line = reader->next, *end = strchrnul(line, '\n');
    reader->next = end + (*end == '\n');
    reader->number++;
    const char *comment = memchr(line, ';', (size_t)(end - line));
    if (!comment) continue;
    const char *text = trimmed(reader->arena, comment + 1, (size_t)(end - comment - 1));
    if (string_equal(text, "END.")) reader->next = "";
    for (size_t i = 0; i < COUNT_OF(KEYWORDS); i++) {
      const char *found = strstr(text, KEYWORDS[i]);
      if (!found) continue;
      *keyword = KEYWORDS[i];
      found += strlen(*keyword);
      return found + strspn(found, " \t");
    }
  }
  return NULL;
}

static const char *with_continuations(LineReader *reader, const char *text) {
  for (const char *more, *keyword; ends_with(text, "\\");) {
    text = trimmed(reader->arena, text, strlen(text) - 1);
    if ((more = next_directive(reader, &keyword))) text = arena_printf(reader->arena, "%s %s", text, more);
  }
  return text;
}

static void define(Arena *arena, Definitions *definitions, const char *text) {
  const char *equals = strchr(text, '=');
  if (!equals || !starts_with(text, "%{")) return;
  const Definition new = {trimmed(arena, text, (size_t)(equals - text)),
                          trimmed(arena, equals + 1, strlen(equals + 1))};
  for (size_t i = 0; i < definitions->count; i++)
    if (string_equal(definitions->items[i].name, new.name)) {
      definitions->items[i] = new;
      return;
    }
  PUSH(arena, definitions, new);
}

// The newest goes first, as in lit, so that a definition may use earlier ones.
static const char *expand(Arena *arena, const Definitions *definitions, const char *text) {
  enum { LONGEST_LINE = 1 << 16 }; // definitions that double each other would fill the memory
  for (size_t i = definitions->count; i--;) {
    const Definition *definition = &definitions->items[i];
    Text expanded = {.arena = arena};
    for (const char *use; expanded.length < LONGEST_LINE && (use = strstr(text, definition->name));
         text = use + strlen(definition->name))
      text_printf(&expanded, "%.*s%s", (int)(use - text), text, definition->value);
    text_add(&expanded, text);
    text = text_string(&expanded);
  }
  return text;
}

static const char *read_word(Arena *arena, const char **text, ShellCommand *command) {
  Text word = {.arena = arena};
  const char *next = *text + strspn(*text, " \t");
  for (char quote = 0; *next && (quote || !strchr(" \t|&;<>", *next)); next++) {
    if (*next == quote) {
      quote = 0;
    } else if (!quote && (*next == '\'' || *next == '"')) {
      quote = *next;
    } else {
      command->needs_shell |= quote != '\'' && (*next == '$' || *next == '`');
      if (*next == '\\' && next[1] && (!quote || (quote == '"' && strchr("\"\\$`", next[1])))) next++;
      text_add_bytes(&word, next, 1);
    }
  }
  *text = next;
  return text_string(&word);
}

// Returns false if no redirection starts here.
static bool read_redirection(Arena *arena, const char **text, ShellCommand *command) {
  const char *sign = *text + (isdigit((unsigned char)**text) || **text == '&');
  if (*sign != '<' && *sign != '>') return false;
  bool is_output = *sign == '>' && **text != '2', names_descriptor = sign[1] == '&';
  *text = sign + 1 + strspn(sign + 1, ">&");
  const char *file = read_word(arena, text, command);
  if (*sign == '<') command->input = file;
  if (is_output && !names_descriptor) command->output = file;
  return true;
}

static void split_commands(Arena *arena, RunLine *line) {
  ShellCommand command = {0};
  for (const char *next = line->text;;) {
    next += strspn(next, " \t");
    if (read_redirection(arena, &next, &command)) continue;
    if (!strchr("|&;", *next)) {
      PUSH(arena, &command.words, read_word(arena, &next, &command));
      continue;
    }
    if (command.words.count) PUSH(arena, &line->commands, command);
    if (!*next) return;
    command = (ShellCommand){.is_piped = next[0] == '|' && next[1] != '|'};
    next += strspn(next, "|&;");
  }
}

RunLines script_read(Arena *arena, const char *test) {
  RunLines lines = {0};
  Definitions definitions = {0};
  LineReader reader = {arena, strstr(test, "RUN:") ? test : "", 0};
  for (const char *text, *keyword; (text = next_directive(&reader, &keyword));) {
    RunLine line = {.number = reader.number};
    text = with_continuations(&reader, text);
    if (!string_equal(keyword, "RUN:")) {
      define(arena, &definitions, text);
      continue;
    }
    line.text = expand(arena, &definitions, text);
    split_commands(arena, &line);
    PUSH(arena, &lines, line);
  }
  return lines;
}

bool word_is_opt(const char *word) {
  const char *name = path_basename(word + (*word == '%'));
  return string_equal(name, "opt") || (starts_with(name, "opt-") && isdigit((unsigned char)name[4]));
}

bool command_mentions_opt(const ShellCommand *command) {
  static const char PREFIXES[] = "not env %if %else %{ (";
  const char *first = command->words.items[0];
  size_t count = word_list_has(PREFIXES, first, strlen(first)) ? command->words.count : 1;
  for (size_t i = 0; i < count; i++)
    if (word_is_opt(command->words.items[i] + (*command->words.items[i] == '('))) return true;
  return false;
}

bool script_calls_opt(Arena *arena, const char *test) {
  RunLines lines = script_read(arena, test);
  for (size_t i = 0; i < lines.count; i++)
    for (size_t j = 0; j < lines.items[i].commands.count; j++)
      if (command_mentions_opt(&lines.items[i].commands.items[j])) return true;
  return false;
}
