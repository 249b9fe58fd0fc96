// The bytes of constant globals.
#pragma once

#include "encoder/state/executor.h"

// Returns false if the block has no initializer that can be trusted, or the range is outside it.
bool initializer_bytes(Encoding *enc, const Block *block, int64_t offset, uint32_t count, Value *bytes);
