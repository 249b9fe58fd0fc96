// Finds what the gate replays, and names each source so that a baseline recognizes it from any working
// folder, in any checkout, and when only a part of the cases is run.
#pragma once

#include "fuzz/campaign/finding.h"
#include "gate/baseline.h"
#include "validator/lit/runs.h"

typedef enum SourceKind {
  SOURCE_PAIR,    // @src and @tgt
  SOURCE_MODULE,  // has a `; passes:` line
  SOURCE_PROGRAM, // C++ with `// expect:` lines
  SOURCE_FINDING,
  SOURCE_TEST,  // a lit test, with RUN lines that call opt
  SOURCE_OTHER, // IR or C++ that is none of these
} SourceKind;

typedef struct Source {
  SourceKind kind;
  const char *path;     // as the user would type it
  const char *absolute; // null for a finding
  const char *name;     // a tail of `absolute`, or "finding:SIGNATURE"
  bool in_baseline;
  const char *options;  // the pipeline of a module, the flags of a program; null if there are none
  const char *expected; // the acceptable verdicts of a pair, the output of a program; null if not stated
  Finding finding;
  const char *script; // the text of a test
  OptRuns runs;       // of a test, once the opt is known
} Source;

typedef VEC(Source) Sources;

// Appends the file, or all that lies below the folder. A file that is there already is not added again.
bool sources_find(Arena *arena, const char *path, Sources *sources, Error *error);
// Makes the names of files distinct, and takes over those that the baseline has for them.
void sources_name(Arena *arena, Sources *sources, const Baseline *baseline);

// A file's cases are named SOURCE or SOURCE@FUNCTION, and those of a test end in [RUN]; this gives SOURCE.
const char *source_of_case(Arena *arena, const char *case_name);
const char *source_kind_name(SourceKind kind);
