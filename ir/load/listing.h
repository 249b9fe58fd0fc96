// Instructions as people read them: their text and their lines. The first question about a function prints
// it, which takes tens of milliseconds in a large module; answers live as long as the module.
#pragma once

#include "ir/ir.h"
#include "ir/load/load.h"
#include "ir/source_location.h"

typedef struct IrPlace {
  const char *text;  // as LLVM prints it, on one line and without indentation
  uint32_t line;     // in the user's file; 0 if that is not text
  uint32_t position; // 1-based line within the function's listing
} IrPlace;

// The instruction is in a block, not in a constant expression.
IrPlace ir_place(const IrInst *inst);
// The function as LLVM prints it, from `define` to `}`. Works for unsupported functions too.
const char *ir_listing(const IrFunction *function);
// The line of its `define` in the user's file; 0 if that is not text.
uint32_t ir_definition_line(const IrFunction *function);
// In the C++. Both are empty without debug info.
DebugLocation ir_location(const IrInst *inst);
DebugLocation ir_definition_location(const IrFunction *function);

// For the reader: `values` holds the LLVM value of each of the module's globals.
IrListings *ir_listings_create(Arena *arena, const IrInput *input, const char *text,
                               const LLVMValueRef *values);
