// The text of a baseline: a header line, then `NAME OUTCOME [KIND] [# NOTE]` for each case.
#include "gate/baseline.h"

#include "support/map.h"
#include "support/text_file.h"
#include "support/utf8.h"

#include <ctype.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { BASELINE_VERSION = 1, LARGEST_BASELINE = 1 << 28 };
static const char HEADER[] = "vptrcheck-baseline", COMPILER_COMMENT[] = "# compiler: ", BLANKS[] = " \t\r";
static const char OWN_COMMENT[] = "# Written by `vptrcheck gate --update-baseline`";
static const char *const OUTCOME_NAMES[] = {"pass", "fail", "undecided"};

const char *case_outcome_name(CaseOutcome outcome) {
  return OUTCOME_NAMES[outcome];
}

bool case_outcome_from_name(const char *name, CaseOutcome *outcome) {
  for (size_t i = 0; i < COUNT_OF(OUTCOME_NAMES); i++) {
    *outcome = (CaseOutcome)i;
    if (string_equal(name, OUTCOME_NAMES[i])) return true;
  }
  return false;
}

static int compare_entries(const void *left, const void *right) {
  return strcmp(((const BaselineEntry *)left)->name, ((const BaselineEntry *)right)->name);
}

void baseline_sort(Baseline *baseline) {
  if (baseline->entries.count)
    qsort(baseline->entries.items, baseline->entries.count, sizeof(BaselineEntry), compare_entries);
}

const BaselineEntry *baseline_find(const Baseline *baseline, const char *name) {
  if (!baseline->entries.count) return NULL;
  return bsearch(&(BaselineEntry){.name = name}, baseline->entries.items, baseline->entries.count,
                 sizeof(BaselineEntry), compare_entries);
}

// Bytes that would end a word, start a comment or spoil the encoding are written %NN.
static void add_word(Text *out, const char *word) {
  while (*word) {
    size_t length = utf8_character_length(word);
    if (!length || (uint8_t)*word <= ' ' || strchr("%#\x7f", *word)) {
      text_printf(out, "%%%02X", (uint8_t)*word++);
      continue;
    }
    text_add_bytes(out, word, length);
    word += length;
  }
}

static bool decode_word(char *word) {
  char *end = word;
  for (; *word; word++) {
    char byte = *word;
    if (byte == '%') {
      if (!isxdigit((uint8_t)word[1]) || !isxdigit((uint8_t)word[2])) return false;
      byte = (char)strtoul((const char[]){word[1], word[2], '\0'}, NULL, 16);
      if (!byte) return false;
      word += 2;
    }
    *end++ = byte;
  }
  *end = '\0';
  return true;
}

void baseline_print(Text *out, const Baseline *baseline) {
  if (baseline->first_comments) text_add(out, baseline->first_comments);
  text_printf(out, "%s %d\n%s, which keeps a comment after a case.\n", HEADER, BASELINE_VERSION, OWN_COMMENT);
  for (size_t i = 0; i < baseline->compilers.count; i++)
    text_printf(out, "%s%s\n", COMPILER_COMMENT, baseline->compilers.items[i]);
  text_add(out, "\n");
  for (size_t i = 0; i < baseline->entries.count; i++) {
    const BaselineEntry *entry = &baseline->entries.items[i];
    if (entry->comments) text_add(out, entry->comments);
    add_word(out, entry->name);
    text_printf(out, " %s%s", OUTCOME_NAMES[entry->outcome], *entry->kind ? " " : "");
    add_word(out, entry->kind);
    text_printf(out, "%s%s\n", *entry->note ? "  # " : "", entry->note);
  }
  if (baseline->last_comments) text_add(out, baseline->last_comments);
}

static char *trimmed(char *text) {
  text += strspn(text, BLANKS);
  for (size_t length = strlen(text); length && strchr(BLANKS, text[length - 1]);) text[--length] = '\0';
  return text;
}

static bool parse_header(char *line, Error *error) {
  char *rest = NULL, *end = NULL;
  const char *word = strtok_r(line, BLANKS, &rest), *number = strtok_r(NULL, BLANKS, &rest);
  unsigned long version = number && isdigit((uint8_t)*number) ? strtoul(number, &end, 10) : 0;
  if (!version || *end || !string_equal(word, HEADER))
    return error_set(error, "not a baseline: it must start with '%s %d'", HEADER, BASELINE_VERSION);
  return version <= BASELINE_VERSION ||
         error_set(error, "baseline version %s is newer than this vptrcheck, which reads version %d", number,
                   BASELINE_VERSION);
}

static bool parse_entry(char *line, BaselineEntry *entry, Error *error) {
  if (starts_with(line, "<<<<<<<")) return error_set(error, "an unresolved merge conflict");
  char *comment = strchr(line, '#'), *rest = NULL;
  if (comment) *comment++ = '\0';
  char *name = strtok_r(line, BLANKS, &rest);
  const char *word = strtok_r(NULL, BLANKS, &rest);
  char *kind = strtok_r(NULL, BLANKS, &rest);
  CaseOutcome outcome;
  if (!word || !case_outcome_from_name(word, &outcome))
    return error_set(error, "expected pass, fail or undecided after '%s'", name);
  const char *extra = outcome == CASE_FAIL ? strtok_r(NULL, BLANKS, &rest) : kind;
  if (extra) return error_set(error, "unexpected '%s'; a comment starts with #", extra);
  if (!decode_word(name) || (kind && !decode_word(kind)))
    return error_set(error, "%% must be followed by two hexadecimal digits, not both 0");
  *entry = (BaselineEntry){name, outcome, kind ? kind : "", comment ? trimmed(comment) : "", NULL};
  return true;
}

typedef struct Parser {
  Arena *arena;
  Baseline *baseline;
  bool has_header;
  NameMap seen;
  Text comments; // since the last entry
} Parser;

static bool parse_line(Parser *parser, char *line, Error *error) {
  if (starts_with(line, COMPILER_COMMENT))
    PUSH(parser->arena, &parser->baseline->compilers, line + strlen(COMPILER_COMMENT));
  else if (*line == '#' && !starts_with(line, OWN_COMMENT))
    text_printf(&parser->comments, "%s\n", line);
  if (!*line || *line == '#') return true;
  const char *comments = parser->comments.data;
  parser->comments = (Text){.arena = parser->arena};
  if (!parser->has_header) {
    parser->baseline->first_comments = comments;
    return parser->has_header = parse_header(line, error);
  }
  BaselineEntry entry = {0};
  if (!parse_entry(line, &entry, error)) return false;
  if (name_map_get(&parser->seen, entry.name)) return error_set(error, "'%s' is listed twice", entry.name);
  entry.comments = comments;
  name_map_put(parser->arena, &parser->seen, entry.name, entry.name);
  PUSH(parser->arena, &parser->baseline->entries, entry);
  return true;
}

bool baseline_parse(Arena *arena, const char *path, const char *text, size_t size, Baseline *baseline,
                    Error *error) {
  static const char BYTE_ORDER_MARK[] = "\xef\xbb\xbf";
  *baseline = (Baseline){0};
  if (memchr(text, '\0', size)) return error_set(error, "%s: not a baseline: it is not UTF-8 text", path);
  Parser parser = {.arena = arena, .baseline = baseline, .comments.arena = arena};
  char *rest = arena_strndup(arena, text, size);
  if (starts_with(rest, BYTE_ORDER_MARK)) rest += strlen(BYTE_ORDER_MARK);
  for (size_t number = 1; rest; number++)
    if (!parse_line(&parser, trimmed(strsep(&rest, "\n")), error))
      return error_set(error, "%s:%zu: %s", path, number, error->message);
  baseline->last_comments = parser.comments.data;
  baseline_sort(baseline);
  return parser.has_header || error_set(error, "%s: not a baseline: it is empty", path);
}

bool baseline_read(Arena *arena, const char *path, Baseline *baseline, Error *error) {
  Text text = {.arena = arena};
  return text_file_read(path, LARGEST_BASELINE, &text, error) &&
         baseline_parse(arena, path, text_string(&text), text.length, baseline, error);
}

bool baseline_known_signatures(Arena *arena, const char *path, Strings *signatures, Error *error) {
  Baseline baseline;
  if (!baseline_read(arena, path, &baseline, error)) return false;
  for (size_t i = 0; i < baseline.entries.count; i++) {
    const BaselineEntry *entry = &baseline.entries.items[i];
    if (entry->outcome == CASE_FAIL && starts_with(entry->name, FINDING_CASE_PREFIX))
      PUSH(arena, signatures, entry->name + strlen(FINDING_CASE_PREFIX));
  }
  return true;
}
