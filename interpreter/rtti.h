// Run-time type information of the Itanium C++ ABI, read from the program's own type infos.
#pragma once

#include "interpreter/runtime.h"

// Whether a handler for `wanted` takes an exception of type `thrown` whose object is at `*object`. If so,
// `*object` becomes what __cxa_begin_catch returns.
bool rtti_catches(Runtime *runtime, const Scalar *thrown, const Scalar *wanted, Scalar *object);
// __dynamic_cast.
Scalar rtti_dynamic_cast(Runtime *runtime, const Scalar *object, const Scalar *from, const Scalar *to);
