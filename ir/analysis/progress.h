// Where a function may loop for ever without a side effect, and still be defined.
#pragma once

#include "ir/analysis/loop_nest.h"

// Whether nothing in its function promises progress for a cycle through this block. Errs toward false.
bool ir_may_spin_at(Arena *arena, const IrBlock *block);
// Whether every latch of the header's loop has llvm.loop.mustprogress. LLVM ignores a mark that only some
// have.
bool ir_loop_must_progress(const LoopNest *nest, const IrBlock *header);
