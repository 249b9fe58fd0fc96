// The floating-point literals of LLVM 23: f0x3C00, +inf, -qnan, +snan(0x1), 0x1.8p3, and decimals, which are
// now rounded to any type. Older parsers take only decimals that are exact, and none beyond double.
#pragma once

#include "ir/text/scan.h"

typedef struct FloatType FloatType;

// Null if the token is no floating-point type.
const FloatType *float_type_named(Token token);
// 0 if no such literal starts here.
size_t float_literal_length(const char *text);
// The same constant for an older parser. Null if that takes the literal as it is, or if no LLVM does.
const char *float_literal_lower(Arena *arena, const FloatType *type, const char *literal, size_t length);
