// The bugs of clang and LLVM that we can recognize, from known_bugs.json, which is built in.
#pragma once

#include "support/vec.h"

// One way in which a bug shows. `rules` and `passes` are lists as for word_list_has.
typedef struct BugSign {
  const char *rules, *passes;
  Strings texts; // each occurs in the symptom's details
} BugSign;

typedef struct KnownBug {
  const char *id, *title;
  const char *remedy; // a change to the C++ that avoids it
  Strings upstream;   // links; empty if no report is known
  unsigned fixed_in;  // the first release of LLVM with the fix, or 0
  VEC(BugSign) signs;
} KnownBug;

typedef VEC(KnownBug) KnownBugs;

typedef struct Symptom {
  const char *rule;    // a kind of `incorrect`, a rule of lint, or a kind of run-time report
  const char *pass;    // or ""
  const char *details; // such as the IR that ran up to the difference
  unsigned release;    // of the compiler, since a bug that it has fixed explains nothing
} Symptom;

KnownBugs known_bugs_load(Arena *arena);
// Both give null if there is none. The first in the table wins.
const KnownBug *known_bug_matching(const KnownBugs *bugs, const Symptom *symptom);
const KnownBug *known_bug_named(const KnownBugs *bugs, const char *id);
