#include "ir/text/scan.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static bool is_word_character(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '.' || c == '_' ||
         c == '-' || c == '$';
}

size_t scan_word_length(const char *text) {
  size_t length = 0;
  while (is_word_character(text[length])) length++;
  return length;
}

static const char *skip_blanks(Scanner *scanner, const char *next) {
  for (;; next++) {
    if (*next == ';') next += strcspn(next, "\n");
    if (*next == '\n')
      scanner->line++;
    else if (*next != ' ' && *next != '\t' && *next != '\r')
      return next;
  }
}

static const char *skip_string(Scanner *scanner, const char *quote) {
  const char *next = quote + 1;
  for (; *next && *next != '"'; next++) scanner->line += *next == '\n';
  return *next ? next + 1 : next;
}

Token scan_token(Scanner *scanner) {
  const char *start = skip_blanks(scanner, scanner->next), *end = start;
  Token token = {start, 0, scanner->line, scanner->line != scanner->previous_line};
  if (*end == '%' || *end == '@' || *end == '!' || *end == '#') end++;
  if (*end == '"')
    end = skip_string(scanner, end);
  else
    end += scan_word_length(end);
  if (end == start && *end) end++;
  token.length = (size_t)(end - start);
  scanner->next = end;
  scanner->previous_line = scanner->line;
  return token;
}

static const char *skip_name(const char *name) {
  if (*name != '"') return name + scan_word_length(name);
  name = strchrnul(name + 1, '"');
  return *name ? name + 1 : name;
}

Token scan_name(const char **text) {
  static const bool stops[256] = {['\0'] = true, ['\n'] = true, ['"'] = true, [';'] = true, ['@'] = true,
                                  ['%'] = true,  ['!'] = true,  ['#'] = true, ['$'] = true};
  for (const char *next = *text;;) {
    while (!stops[(unsigned char)*next]) next++;
    if (*next == '"') {
      next = skip_name(next);
    } else if (*next == ';') {
      next = strchrnul(next, '\n');
    } else if (*next != '\n') {
      *text = *next ? skip_name(next + 1) : next;
      return (Token){.start = next, .length = (size_t)(*text - next)};
    } else if (*(*text = skip_name(++next)) == ':') {
      return (Token){.start = next, .length = (size_t)(*text - next), .opens_line = true};
    }
  }
}

bool token_is(Token token, const char *word) {
  return *token.start == *word && token.length == strlen(word) &&
         memcmp(token.start, word, token.length) == 0;
}

bool tokens_equal(Token left, Token right) {
  return left.length == right.length && memcmp(left.start, right.start, left.length) == 0;
}

const char *token_text(Arena *arena, Token token) {
  return arena_strndup(arena, token.start, token.length);
}

bool scan_accept(Scanner *scanner, const char *word) {
  Scanner ahead = *scanner;
  if (!token_is(scan_token(&ahead), word)) return false;
  *scanner = ahead;
  return true;
}

static int nesting(char c) {
  return (c == '(' || c == '[' || c == '{' || c == '<') - (c == ')' || c == ']' || c == '}' || c == '>');
}

int token_nesting(Token token) {
  return nesting(*token.start);
}

void scan_brackets(Scanner *scanner) {
  Token token;
  for (int depth = 0; (token = scan_token(scanner)).length && (depth += token_nesting(token)) > 0;) continue;
}

size_t item_length(const char *text, const char *stops) {
  size_t length = 0;
  for (int depth = 0; text[length] && (depth > 0 || !strchr(stops, text[length])); length++) {
    depth += nesting(text[length]);
    if (depth < 0) break;
  }
  return length;
}

void text_add_ir_name(Text *text, const char *name, size_t length) {
  bool plain = length && !isdigit((unsigned char)name[0]);
  for (size_t i = 0; plain && i < length; i++) plain = is_word_character(name[i]);
  if (plain) {
    text_add_bytes(text, name, length);
    return;
  }
  text_add(text, "\"");
  for (size_t i = 0; i < length; i++) {
    unsigned char c = (unsigned char)name[i];
    if (c < ' ' || c > '~' || c == '"' || c == '\\')
      text_printf(text, "\\%02X", c);
    else
      text_add_bytes(text, &c, 1);
  }
  text_add(text, "\"");
}

const char *scan_read_name(Arena *arena, Token token) {
  const char *next = token.start + (*token.start != '"'), *end = token.start + token.length;
  if (*next != '"') return arena_strndup(arena, next, token.length - 1);
  char *name = arena_alloc(arena, token.length, 1), *out = name;
  for (next++; next < end - 1; next++) {
    if (*next == '\\' && isxdigit((unsigned char)next[1]) && isxdigit((unsigned char)next[2])) {
      *out++ = (char)strtoul((char[]){next[1], next[2], '\0'}, NULL, 16);
      next += 2;
    } else {
      *out++ = *next;
      next += *next == '\\' && next[1] == '\\';
    }
  }
  return name;
}

NameMap scan_definitions(Arena *arena, const char *text) {
  NameMap definitions = {0};
  Scanner scanner = {.next = text, .line = 1};
  bool defining = false;
  for (Token token; (token = scan_token(&scanner)).length;) {
    if (token_is(token, "define") && *scanner.next != ':') defining = true;
    if (!defining || *token.start != '@') continue;
    name_map_put(arena, &definitions, scan_read_name(arena, token),
                 arena_copy(arena, &scanner, sizeof scanner));
    defining = false;
  }
  return definitions;
}
