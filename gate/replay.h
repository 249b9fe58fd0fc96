// Replays one source on the compiler under test.
#pragma once

#include "gate/gate.h"

// A tool is null if no source needs it.
typedef struct GateTools {
  const char *cc, *cc_version;
  const char *opt, *opt_version;
  TestedOpt tested; // the opt with the user's flags; its catalog is empty unless there are tests
  double timeout;   // seconds for each function, and for each compilation and run
} GateTools;

bool source_needs_cc(const Source *source);
bool source_needs_opt(const Source *source);

// The source's cases: one for each function that was validated, or else a single one.
GateCases replay_source(Arena *arena, const Source *source, const GateTools *tools);
// Adds what tells the cases apart and how to repeat them. This is a step of its own, for the parent of the
// worker that replayed them, because a path need not survive JSON.
void label_cases(Arena *arena, const Source *source, const GateTools *tools, GateCases *cases);
GateCase undecided_case(const char *message);
// Says why the case has no outcome. A fault of the machine cuts it short.
void case_set_trouble(Arena *arena, GateCase *item, const Error *error);
