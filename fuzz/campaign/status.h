// The status line. On a terminal it is redrawn in place; in a log it is a new line now and then.
#pragma once

#include "fuzz/campaign/job.h"

typedef struct StatusLine {
  FILE *stream;
  bool on_terminal, drawn;
  double started, shown;
} StatusLine;

StatusLine status_open(FILE *stream);
void status_show(StatusLine *status, const Stats *total, const HarnessJob *jobs, size_t job_count);
// Prints a line that stays.
__attribute__((format(printf, 2, 3))) void status_event(StatusLine *status, const char *format, ...);
void status_clear(StatusLine *status);
