// Turns a region into a function of its own, a fragment, which the encoder proves like any other.
//
// The fragment keeps the parameters and the allocas that the region uses. A call of an unknown function then
// stands for all the code before the region: it may write to them, and returns the inputs. Each exit is a
// call that gets the exit's number, its values and the allocas, and that never returns. So "the same calls
// with the same arguments and memory" is just what the simulation relation asks for.
#pragma once

#include "validator/local/interface.h"

// Returns false if the region has too many inputs.
bool build_fragments(const RegionInterface *interface, const IrFunction *fragments[SIDES]);
