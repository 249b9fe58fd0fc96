// Just enough of the lexical structure of IR text to find things in it without parsing it.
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
bool token_is(Token token, const char *word);
// 1 for an opening bracket of any kind, -1 for a closing one, else 0.
int token_nesting(Token token);

// Where each function of a text is defined: a Scanner that stands after its name, by its name as in IrGlobal.
NameMap scan_definitions(Arena *arena, const char *text);
// A name as IR spells it after its sigil: in quotes and escaped, if need be.
void text_add_ir_name(Text *text, const char *name, size_t length);
