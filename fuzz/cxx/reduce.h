// Reduces and blames a stored finding or any C++ program, for the `reduce` command.
#pragma once

#include "fuzz/campaign/finding.h"
#include "toolchain/cxx_build.h"

typedef struct ReduceOptions {
  const char *cc;
  const char *flags; // null for those of the finding, or for a program the usual ones
  double seconds;    // after which the best result so far stands; 0 for no limit
} ReduceOptions;

typedef enum ReduceEnd {
  REDUCE_DONE,
  REDUCE_CUT_SHORT,  // by an interrupt: the finding holds the best program so far, and blames no pass
  REDUCE_NO_FAILURE, // the compiler gets it right
  REDUCE_DOUBTFUL,   // the program itself may be at fault
} ReduceEnd;

typedef struct CxxReduction {
  ReduceEnd end;
  const char *note; // why it is doubtful, or a warning; may be empty
  Finding finding;  // if done or cut short
} CxxReduction;

bool reduce_cxx_finding(Arena *arena, const Finding *finding, const ReduceOptions *options,
                        CxxReduction *result, Error *error);
// The right output is what the program prints without optimization.
bool reduce_cxx_source(Arena *arena, const char *name, const char *source, const ReduceOptions *options,
                       CxxReduction *result, Error *error);
