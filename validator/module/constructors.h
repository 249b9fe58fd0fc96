// GlobalOpt runs what constructors it can, stores what they leave in the initializers, and takes them off the
// list. We run them too, in the interpreter.
#pragma once

#include "validator/module/pairing.h"

// Whether the target's list lacks some of the source's constructors, and its variables start as those leave
// them.
bool constructors_were_evaluated(const Pairing *pairing);
