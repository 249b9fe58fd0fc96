// Drives C-Vise, which knows C++ and so can inline, fold and merge where our own cuts only delete.
#pragma once

#include "support/error.h"
#include "support/vec.h"

typedef struct CviseJob {
  const char *source;
  Strings test;        // a command that gets a candidate's path as one more word, and exits with 0 to keep it
  const char *scratch; // an existing folder
  double seconds;
} CviseJob;

bool cvise_is_installed(Arena *arena);
// Returns the smallest source that C-Vise had when it ended or the time was up. Null after an error.
const char *cvise_reduce(Arena *arena, const CviseJob *job, Error *error);
// The measure by which that is smaller.
size_t size_without_blanks(const char *source);
