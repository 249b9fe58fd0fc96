// Syntax that neither the parser nor the dialect knows. Each function takes the place of a parse error, and
// gives a text in which only the users of that syntax are lost, or null. Every line keeps its number.
#pragma once

#include "ir/text/dialect.h"

// Attached, with a node that holds the reason, to what stands in for something that could not be read.
#define UNREAD_KIND CARRIER "unread"

typedef struct SyntaxError {
  const char *place; // in the text
  const char *cause; // in the parser's words
} SyntaxError;

// Declares a newer intrinsic that we model, which its own release would not need.
const char *unknown_declare_intrinsic(Arena *arena, const char *text, SyntaxError error);
// Guesses that the word at the place, or the one whose arguments hold it, is an attribute, and carries it
// wherever it occurs. Only parsing again shows whether the guess was right.
const char *unknown_as_attribute(Arena *arena, const char *text, SyntaxError error);
// Replaces the body, function or variable by a stand-in that is unsupported. Debug info is just dropped.
const char *unknown_set_aside(Arena *arena, const char *text, SyntaxError error);
// The same for the body of the named function.
const char *unknown_set_body_aside(Arena *arena, const char *text, const char *function, const char *reason);
// Drops a field from every node of debug info.
const char *unknown_drop_field(Arena *arena, const char *text, const char *field);
