// Landing pads.
#pragma once

#include "encoder/state/executor.h"

// Sends an exception that the current call or invoke throws to its handler, or out of the frame.
void handle_exception(Executor *ex, Value exception);
