// A readable account of what both runs left: blocks, events, facts and obligations.
#pragma once

#include "encoder/state/encoding.h"

void dump_encoding(Encoding *enc, Text *out);
