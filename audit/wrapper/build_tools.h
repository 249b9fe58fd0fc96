// What the tools around a compiler need, beyond what clang's driver does.
#pragma once

#include "toolchain/driver_jobs.h"

// From 3.28 on, CMake hands each C++20 command to clang-scan-deps, which takes the second word of
// CXX='vptrcheck c++' for an input file. So while CMake identifies the compiler, this leaves an empty file of
// that name in the build folder.
void prepare_dependency_scan(Arena *arena);

// ccache keys an object by the wrapper's file, the arguments and the sources, and so misses a change of the
// clang behind the wrapper. This adds that clang to what the job has preprocessed for ccache.
bool identify_compiler_to_ccache(Arena *arena, const JobList *jobs, const Strings *job, Error *error);
