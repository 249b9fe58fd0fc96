// A noalias parameter of an inlined callee acts as an alias scope that lasts for that one call, which is
// also how LLVM's inliner restates it. Accesses based on the parameter are in the scope, and others exclude
// it.
#pragma once

#include "encoder/state/executor.h"

// Adds the scopes of the current instruction's access to `access`.
void add_parameter_scopes(Executor *ex, Access *access);
