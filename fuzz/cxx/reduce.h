// Reduces and blames a stored finding or any C++ program, for the `reduce` command.
#pragma once

#include "fuzz/campaign/finding.h"
#include "toolchain/cxx_build.h"
#include "validator/pipeline/pipeline.h"

typedef struct ReduceOptions {
  const char *cc;
  const char *flags; // null for those of the finding, or for a program the usual ones
  double seconds;    // after which the best result so far stands; 0 for no limit
  bool without_cvise;
  bool keeps_case; // it is blamed and described as it is
  bool completes;  // the finding is to be stored, and so gets all that a bug report needs
} ReduceOptions;

typedef enum ReduceEnd {
  REDUCE_DONE,
  REDUCE_CUT_SHORT,  // by an interrupt: the finding holds the best program so far, and blames no pass
  REDUCE_NO_FAILURE, // the compiler gets it right
  REDUCE_DOUBTFUL,   // the program itself may be at fault
  REDUCE_AS_IR,      // it compiles but cannot be run, so only validation can find a fault
} ReduceEnd;

typedef struct CxxReduction {
  ReduceEnd end;
  const char *note;     // why it is doubtful, or a warning; may be empty
  Finding finding;      // if done or cut short
  const char *original; // of files: as one source, with the local headers
  IrInput module;       // as IR: what the front end writes,
  Pipeline pipeline;    // and what the compiler does to it
} CxxReduction;

bool reduce_cxx_finding(Arena *arena, const Finding *finding, const ReduceOptions *options,
                        CxxReduction *result, Error *error);
// The right output is what the program prints without optimization.
bool reduce_cxx_files(Arena *arena, const Strings *paths, const ReduceOptions *options, CxxReduction *result,
                      Error *error);
// The test that C-Vise runs on each candidate. `likeness` is what the reducer put on its command line.
bool reduce_cxx_judge(Arena *arena, const char *path, const char *likeness, const ReduceOptions *options,
                      bool *alike, Error *error);
