// GlobalOpt drops the registration of a destructor that does nothing.
#pragma once

#include "encoder/state/frame.h"

// Returns whether the source's call is such a registration, which the target's module no longer makes.
bool skip_idle_exit_handler(Executor *ex, const CallTarget *call, CallExits *exits);
