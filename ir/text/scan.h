// Just enough of the lexical structure of IR text to find things in it without parsing it. All
// knowledge of words, strings, comments and brackets is here.
#pragma once

#include "support/map.h"
#include "support/text.h"

#include <stdint.h>

typedef struct Token {
  const char *start;
  size_t length; // 0 at the end of the text
  uint32_t line;
  bool opens_line; // nothing but white space precedes it on its line
} Token;

// Start one with `{.next = text, .line = 1}`. The text ends at a NUL.
typedef struct Scanner {
  const char *next;
  uint32_t line, previous_line;
} Scanner;

// A word, a quoted string, either with its sigil (such as %x, @"a b", #0, !5), or one other character.
Token scan_token(Scanner *scanner);
// The next global, local, attribute group, metadata, comdat or label of text that LLVM printed; of length 0
// at the end. It is several times faster than scan_token, and counts no lines. Only a label has `opens_line`.
Token scan_name(const char **text);
// Moves past the next token if it is this word.
bool scan_accept(Scanner *scanner, const char *word);
// Moves past the next token and, if that opens a bracket, past all up to the one that closes it.
void scan_brackets(Scanner *scanner);
bool token_is(Token token, const char *word);
bool tokens_equal(Token left, Token right);
const char *token_text(Arena *arena, Token token);
// 1 for an opening bracket of any kind, -1 for a closing one, else 0.
int token_nesting(Token token);

static inline Token scan_peek(Scanner scanner) {
  return scan_token(&scanner);
}

static inline const char *token_end(Token token) {
  return token.start + token.length;
}

// The length of the keyword, number or unquoted name at `text`, which has no sigil; 0 if there is none.
size_t scan_word_length(const char *text);
// The length of the item at `text`, up to one of `stops` or a closing bracket, outside of nested brackets.
size_t item_length(const char *text, const char *stops);

// Where each function of a text is defined: a Scanner that stands after its name, by its name as in IrGlobal.
NameMap scan_definitions(Arena *arena, const char *text);
// A name as IR spells it after its sigil: in quotes and escaped, if need be.
void text_add_ir_name(Text *text, const char *name, size_t length);
// Undoes that, for a name with its sigil or a string.
const char *scan_read_name(Arena *arena, Token token);
