// Colour and progress, which depend on whether the stream is a terminal.
#pragma once

#include "reports/verdicts.h"

#include <stdio.h>

// On a terminal only, and not if NO_COLOR is set.
bool terminal_wants_colour(FILE *stream);
// `style` with the colour and the width that suit the stream.
TextStyle terminal_style(FILE *stream, TextStyle style);

// A line on standard error once a run gets long: redrawn on a terminal, repeated now and then in a log.
typedef struct Progress {
  const char *unit;
  bool on_terminal, drawn;
  double started, next;
  double first_done; // when the first of this unit was, from which the time left is estimated
} Progress;

Progress progress_start(const char *unit);
// `context` is the Progress. A total of 0 is not known.
void progress_update(void *context, size_t done, size_t total);
// The same, for a run whose phases count different things.
void progress_update_unit(Progress *progress, const char *unit, size_t done, size_t total);
// For a line of other words, which the caller prints between the two. False if it is too soon for a new line.
bool progress_begin_line(Progress *progress);
void progress_end_line(const Progress *progress);
void progress_end(Progress *progress);
