// The C++ fuzzer, as libFuzzer sees it.
//
// libFuzzer wants one input at a time, and compiling pays only in batches. So the mutator works ahead: it
// queues the mutants of what libFuzzer gives it, and hands out programs of the batch that has already run.
// Testing an input is then a look-up, and each program still gets its own feedback and corpus entry.
#pragma once

#include "fuzz/campaign/fuzz_target.h"

// Reads VPTRCHECK_CC, VPTRCHECK_FLAGS and VPTRCHECK_SABOTAGE. Stored inputs are tested in batches too.
extern const FuzzTarget cxx_fuzz_target;
