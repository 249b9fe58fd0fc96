// The IR fuzzer behind libFuzzer's entry points: it turns inputs into tests, feedback and findings.
#pragma once

#include "fuzz/campaign/fuzz_target.h"

// Reads the settings that session.h lists.
extern const FuzzTarget ir_fuzz_target;
