// Tests many programs with one compilation and one link. Each keeps its own namespace, classes and globals,
// and runs in a process of its own.
#pragma once

#include "fuzz/cxx/generator/program.h"
#include "toolchain/cxx_build.h"

// Large enough that starting the compiler and linking no longer count.
enum { FULL_BATCH = 200 };

typedef VEC(uint64_t) ProgramFeatures;

typedef struct BatchCase {
  Program program; // must be well-defined
  Ending ending;
  ProgramFeatures features; // only if observed
} BatchCase;

typedef struct Batch {
  const Toolchain *toolchain;
  const char *flags;
  bool observe;        // collect features
  bool quick_back_end; // see Build
  bool real_headers;   // include the standard library, instead of declaring the little that is needed
} Batch;

// Sets each case's ending. If the batch cannot be built, it is split until the culprits stand alone.
bool batch_run(Arena *arena, const Batch *batch, BatchCase *cases, size_t count, Error *error);
// Builds the self-contained form of the program.
bool batch_run_alone(Arena *arena, const Batch *batch, BatchCase *one, Error *error);
// The index of the case that owns the first mangled name in `text`, or `count`.
size_t batch_owner(const char *text, size_t count);
