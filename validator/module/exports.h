// Changes outside function bodies, which no proof of a function would notice: a definition that has gone, or
// a variable that starts with other contents.
#pragma once

#include "validator/module/pairing.h"

// Null if other modules and the program's start see the symbol of the source as before; else what changed.
const char *export_change(const Pairing *pairing, const ModuleSymbol *before);

// What runs without being a function of the source: module-level assembly that differs, and lists of
// constructors and destructors that only the target has. Returns their names.
Strings unchecked_additions(Arena *arena, const Pairing *pairing);
