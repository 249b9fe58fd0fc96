// The part of the dialect that lowers byte types, such as b64, and the instructions that take them apart.
#pragma once

#include "ir/text/scan.h"

// 0 if the token is no byte type.
uint32_t byte_type_bits(Token token);
const char *byte_types_lower(Arena *arena, const char *text);
