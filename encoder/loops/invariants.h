// Facts about the source's slots that hold in every round, such as "the counter is below its limit". Each is
// assumed of the arbitrary round, and must be proved on entering the loop and on going round it.
#pragma once

#include "encoder/loops/source_loops.h"

// At the start of the arbitrary round. `before` is the state just before the loop's event.
void assume_invariants(Executor *ex, const CutLoop *cut, SourceLoop *loop, PathState before);
// At the end of that round, before its event.
void repeat_invariants(Executor *ex, SourceLoop *loop);
// Once the source has run. If any fails, the proof must start again without it.
void prove_invariants(Executor *ex);
