#include "fuzz/campaign/status.h"

#include "support/clock.h"
#include "support/text.h"

#include <inttypes.h>
#include <sys/ioctl.h>
#include <unistd.h>

static const double TERMINAL_INTERVAL = 0.25, LOG_INTERVAL = 10, LATE_LOG_INTERVAL = 300, LATE = 600;

StatusLine status_open(FILE *stream) {
  return (StatusLine){stream, isatty(fileno(stream)), false, clock_now(), clock_now()};
}

static void add_elapsed(Text *line, const StatusLine *status) {
  unsigned seconds = (unsigned)(clock_now() - status->started);
  text_printf(line, "[%u:%02u:%02u] ", seconds / 3600, seconds / 60 % 60, seconds % 60);
}

// A line that wraps cannot be redrawn.
static int terminal_width(FILE *stream) {
  struct winsize size;
  return ioctl(fileno(stream), TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col - 1 : 79;
}

void status_show(StatusLine *status, const Stats *total, const HarnessJob *jobs, size_t job_count) {
  double now = clock_now(), elapsed = now - status->started;
  double interval = status->on_terminal ? TERMINAL_INTERVAL
                    : elapsed < LATE    ? LOG_INTERVAL
                                        : LATE_LOG_INTERVAL;
  if (now - status->shown < interval) return;
  status->shown = now;
  uint64_t programs = 0, inconclusive = 0;
  const char *activity = "";
  for (size_t i = 0; i < job_count; i++) {
    programs += jobs[i].shared->programs;
    inconclusive += jobs[i].shared->inconclusive;
    if (jobs[i].shared->activity[0]) activity = jobs[i].shared->activity;
    if (jobs[i].minimizing) activity = "minimizing";
  }
  Arena arena = {0};
  Text line = {.arena = &arena};
  add_elapsed(&line, status);
  text_printf(&line,
              "programs %" PRIu64 " (%.0f/s)  features %" PRIu64 "  corpus %" PRIu64 "  findings %" PRIu64,
              programs, (double)programs / elapsed, total->features, total->corpus, total->findings);
  if (inconclusive) text_printf(&line, "  inconclusive %" PRIu64, inconclusive);
  if (*activity) text_printf(&line, "  %.31s", activity);
  if (status->on_terminal)
    fprintf(status->stream, "\r%.*s\033[K", terminal_width(status->stream), text_string(&line));
  else
    fprintf(status->stream, "%s\n", text_string(&line));
  fflush(status->stream);
  status->drawn = status->on_terminal;
  arena_free(&arena);
}

void status_clear(StatusLine *status) {
  if (status->drawn) fputs("\r\033[K", status->stream);
  status->drawn = false;
}

void status_event(StatusLine *status, const char *format, ...) {
  status_clear(status);
  Arena arena = {0};
  Text line = {.arena = &arena};
  add_elapsed(&line, status);
  va_list args;
  va_start(args, format);
  fprintf(status->stream, "%s%s\n", text_string(&line), arena_vprintf(&arena, format, args));
  va_end(args);
  fflush(status->stream);
  arena_free(&arena);
}
