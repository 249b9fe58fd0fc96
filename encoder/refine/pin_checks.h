// Pins may vanish but not appear. The source's pins agree with the rest of the program's by assumption, and
// the target's must by proof, unless nobody else can reach their group.
#pragma once

#include "encoder/state/executor.h"

// A pin `is_repeated` if this side has already made the same one on all its paths.
void assume_pin(Executor *ex, Pin *pin, bool is_repeated);
void justify_pin(Executor *ex, Pin *pin, bool is_repeated);
