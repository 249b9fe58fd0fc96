// Reads what opt 14 to 22 logs about its passes. All texts end in a NUL.
#pragma once

#include "toolchain/pipeline_text.h"

#include <stdbool.h>

typedef struct Snapshot {
  const char *data; // into the log: no NUL follows
  size_t size;
} Snapshot;

bool same_snapshot(Snapshot left, Snapshot right);

typedef struct Change {
  const char *pass; // as a pipeline spells it; null if the log does not say
  Snapshot before, after;
} Change;

// Walks a log of -print-changed -print-before-changed -print-module-scope. Start with `{.next = log}`.
typedef struct ChangeLog {
  const char *next;
  Snapshot current;        // the module after the changes seen so far
  const char *silent_pass; // deleted its loop or function since then, for which LLVM prints no module
} ChangeLog;

// False at the end. `current` then lacks only what a silent pass or, with a filter, other functions' passes
// did.
bool change_log_next(Arena *arena, ChangeLog *log, Change *change);

typedef struct RunningPass {
  const char *pass;     // null if none started
  const char *function; // null for a pass on the whole module
} RunningPass;

// The last pass that a log of -debug-pass-manager saw start.
RunningPass last_pass_in_log(Arena *arena, const char *log);

// "SimplifyCFGPass" is "simplifycfg" in a pipeline.
const char *pass_pipeline_name(Arena *arena, const char *class_name);
// A pass manager or an adaptor changes nothing itself: what it reports, a pass inside it did.
bool pass_is_wrapper(const char *pass);
