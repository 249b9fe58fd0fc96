// Reads an attribute from its text, which, unlike its number and its payload, is the same in every LLVM.
#pragma once

#include "ir/attributes.h"
#include "support/arena.h"

// What one attribute says. Only the part for its position (function or value) is meaningful.
typedef struct ParsedAttribute {
  bool on_function, on_value; // where it is supported; neither, if it is unknown
  uint32_t function_flags;
  uint8_t forbidden;
  IrValueAttributes value; // without what the type of byval and sret adds
} ParsedAttribute;

ParsedAttribute parse_attribute(Arena *arena, const char *text);

// Reads a decimal number, which may be negative, modulo 2^bits. Null if there is none.
const uint64_t *parse_wide_integer(Arena *arena, const char *text, uint32_t bits);
