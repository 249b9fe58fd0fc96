// LLVM rewrites calls that print into simpler ones, such as printf into puts. Each way to print the same
// thing becomes the same event here, as long as nobody uses the result.
#pragma once

#include "encoder/state/frame.h"

// Returns false if the call is not one of these.
bool call_output_function(Executor *ex, const CallTarget *call, CallExits *exits);
