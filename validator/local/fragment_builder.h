// What prologue.c and fragment.c share while they build one side's fragment.
#pragma once

#include "ir/builder.h"
#include "validator/local/interface.h"

// Types that both sides' fragments must have in common.
typedef struct FragmentTypes {
  const IrType *nothing, *boolean, *number, *pointer, *inputs;
} FragmentTypes;

typedef struct FragmentBuilder {
  const RegionInterface *interface;
  const FragmentTypes *types;
  size_t side;
  Arena *arena;
  IrBuilder ir;
  const IrBlock *prologue; // its last block
  const IrValue **values;  // by the side's register
  const IrValue **inputs;  // by number
  IrUses shared_objects;   // the allocas and parameters that the code around the region may access
} FragmentBuilder;

// Starts the function, up to the call that stands for the code before the region.
void build_prologue(FragmentBuilder *builder);
// A call of the unknown function. `params` may be null.
IrInst context_call(const FragmentBuilder *builder, const IrType *type, uint32_t flags, size_t argument_count,
                    const IrValueAttributes *params);
const IrValue *context_function(const FragmentBuilder *builder);
