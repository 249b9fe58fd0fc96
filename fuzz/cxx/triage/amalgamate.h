// Makes one self-contained source of a user's files and their local headers.
#pragma once

#include "support/error.h"
#include "support/vec.h"

typedef struct Amalgam {
  const char *source;  // several files stay apart, under `#if PART == N`
  const char *located; // the same with #line directives, so that messages name the user's files
} Amalgam;

// A header is local if it is beside the file that includes it, or in a folder of the flags' -I or -iquote.
bool amalgamate(Arena *arena, const Strings *paths, const char *flags, Amalgam *amalgam, Error *error);
