// An exception is a pointer; which type infos catch it is an uninterpreted function of that.
#pragma once

#include "encoder/state/executor.h"

enum { SELECTOR_BITS = 32 };

// llvm.eh.typeid.for: the same number on both sides, whichever function asks.
Value type_id(Executor *ex, Value type_info);
Term is_caught_by(Encoding *enc, Term exception, const Block *type_info);
