// Translates an LLVM module into our IR. Reading never fails: a construct that has a meaning and no place in
// our IR makes the function or the global that holds it unsupported, by name.
#pragma once

#include "ir/ir.h"
#include "ir/load/load.h"

enum { IR_MAX_INSTRUCTIONS = 1000000, IR_MAX_INT_BITS = 1 << 16 };

// The module must have passed the verifier. For one built in memory, pass
// `&(LoadedModule){.input.path = NAME, .module = MODULE}`. Only ir/load/listing.h looks at the LLVM module
// again, so keep it, unchanged, for as long as that may be called.
const IrModule *ir_read(Arena *arena, const LoadedModule *loaded);
