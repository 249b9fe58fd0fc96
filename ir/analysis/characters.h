#pragma once

#include "ir/ir.h"

// The size of the characters that the library's strlen or wcslen counts. 0 for any other function, or if the
// module does not say.
uint32_t ir_character_size(const IrFunction *function);
