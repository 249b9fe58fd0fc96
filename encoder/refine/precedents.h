// A use of a pointer that might break one of the source's attributes does not, or the source is undefined.
// Either way the target, under the same attribute, may make the very same use.
#pragma once

#include "encoder/state/executor.h"

typedef struct Use {
  uint64_t kind;
  Term subject; // such as the block that is accessed; may be null
} Use;

// The source makes this use on those of its current paths where `when` holds.
void set_precedent(Executor *ex, Use use, Term when);
// Where the source makes it too, in time for the target's current point.
Term has_precedent(Executor *ex, Use use);
