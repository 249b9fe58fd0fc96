// The findings store: one folder for each signature, under CAMPAIGN/findings. A finding appears by one
// rename, so it is whole or absent, and writers on different hosts need no lock. See docs/formats.md.
#pragma once

#include "support/error.h"
#include "support/vec.h"

#include <stdint.h>

typedef struct FindingFile {
  const char *name, *contents;
} FindingFile;

typedef enum RetestOutcome { REPLAY_GOOD, REPLAY_BAD, REPLAY_CANNOT_TELL } RetestOutcome;

typedef struct Retest {
  const char *compiler; // as tool_version gives it
  RetestOutcome outcome;
} Retest;

// When storing, a null string stands for ""; after loading, no string is null.
typedef struct Finding {
  const char *signature; // names the cause, and the folder; see finding_signature
  const char *target;    // "cxx" or "ir"
  const char *kind;      // such as "miscompile", "group-merged" or "generator-fault"
  const char *pass;      // the blamed pass, "front-end", or "unknown"
  const char *summary;   // one line
  const char *compiler;  // as tool_version gives it
  const char *flags;     // the compiler's flags, or the pipeline
  const char *expected, *actual;
  const char *evidence; // how the blame was established, in a sentence or two
  const char *recipe;   // whatever the target needs to recognize or rebuild the case
  const char *command,
      *opt_command;      // that show the failure of the C++ and of the IR, in the finding's folder
  const char *backtrace; // of a crash
  const char *releases;  // a line for each installed release that was tried
  int64_t found_at;      // Unix time; 0 when storing means now
  // The case and repro.sh. finding_store adds finding.json and, unless it is given, report.md.
  VEC(FindingFile) files;

  // Set by finding_load alone.
  const char *folder;
  VEC(Retest) retests; // sorted by compiler
} Finding;

typedef VEC(Finding) Findings;

// Joins the words with dashes into a folder name of lower-case letters, digits and dashes. Null and empty
// words are skipped.
const char *finding_signature(Arena *arena, const char *const *words, size_t count);
// The contents of one of the finding's files, or null.
const char *finding_file(const Finding *finding, const char *name);
// Adds the file, or replaces it.
void finding_set_file(Arena *arena, Finding *finding, const char *name, const char *contents);

// Writes the finding as `folder`, which must not exist. If another writer was first, theirs stays and
// `stored` is false.
bool finding_write(const char *folder, const Finding *finding, bool *stored, Error *error);
// The same, as CAMPAIGN/findings/SIGNATURE.
bool finding_store(const char *campaign, const Finding *finding, bool *stored, Error *error);
// Rewrites the files of a loaded finding in place, each one atomically.
bool finding_update(const Finding *finding, Error *error);

bool path_is_finding(const char *path); // a folder with a finding.json
bool finding_load(Arena *arena, const char *folder, Finding *finding, Error *error);
// Appends the findings of a campaign folder or of a folder of findings, sorted by signature.
bool findings_load(Arena *arena, const char *folder, Findings *findings, Error *error);
