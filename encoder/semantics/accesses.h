// Instructions that read or write memory.
#pragma once

#include "encoder/state/executor.h"

const Value *execute_load(Executor *ex);
void execute_store(Executor *ex);
const Value *execute_masked_access(Executor *ex);
const Value *execute_atomic_update(Executor *ex);
void execute_fence(Executor *ex);
void execute_bulk_write(Executor *ex);
// Where the current instruction is a memcpy, memmove or memset of no bytes.
Term is_empty_bulk_write(Executor *ex);
// Requires that `size` bytes, which must not be none, can be accessed. Returns where they are alive.
Term require_access(Executor *ex, Value pointer, Term size, uint64_t align, bool writes);
