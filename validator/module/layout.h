// Both sides must have one data layout. Two harmless differences are evened out first.
#pragma once

#include "ir/load/load.h"

// Gives `loaded` the other's layout if it has none, or if it had the same before LLVM upgraded its bitcode.
// On failure the module is unloaded.
bool layout_adopt(Arena *arena, LoadedModule *loaded, const LoadedModule *other, Error *error);
bool layout_check_same(const LoadedModule *before, const LoadedModule *after, Error *error);
