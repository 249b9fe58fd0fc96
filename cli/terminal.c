#include "cli/terminal.h"

#include "support/clock.h"
#include "support/text.h"

#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

static const double TERMINAL_DELAY = 1, TERMINAL_PERIOD = 0.2, LOG_PERIOD = 10;
static const char ERASE_LINE[] = "\r\x1b[K";

static bool is_capable_terminal(FILE *stream) {
  const char *kind = getenv("TERM");
  return isatty(fileno(stream)) && !(kind && string_equal(kind, "dumb"));
}

bool terminal_wants_colour(FILE *stream) {
  const char *refusal = getenv("NO_COLOR");
  return is_capable_terminal(stream) && !(refusal && *refusal);
}

TextStyle terminal_style(FILE *stream, TextStyle style) {
  struct winsize size;
  style.colour = terminal_wants_colour(stream);
  style.width = ioctl(fileno(stream), TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
  return style;
}

Progress progress_start(const char *unit) {
  Progress progress = {.unit = unit, .on_terminal = is_capable_terminal(stderr), .started = clock_now()};
  progress.next = progress.started + (progress.on_terminal ? TERMINAL_DELAY : LOG_PERIOD);
  return progress;
}

bool progress_begin_line(Progress *progress) {
  double now = clock_now();
  if (now < progress->next) return false;
  progress->next = now + (progress->on_terminal ? TERMINAL_PERIOD : LOG_PERIOD);
  progress->drawn = progress->on_terminal;
  fprintf(stderr, "%svptrcheck: ", progress->on_terminal ? ERASE_LINE : "");
  return true;
}

void progress_end_line(const Progress *progress) {
  if (!progress->on_terminal) fputs("\n", stderr);
}

void progress_update(void *context, size_t done, size_t total) {
  Progress *progress = context;
  double now = clock_now();
  if (progress->first_done == 0) progress->first_done = now;
  if (!progress_begin_line(progress)) return;
  fprintf(stderr, "%zu", done);
  if (total) fprintf(stderr, " of %zu", total);
  fprintf(stderr, " %s done after %.0f s", progress->unit, now - progress->started);
  if (done > 1 && total > done)
    fprintf(stderr, ", about %.0f s left",
            (now - progress->first_done) * (double)(total - done) / (double)(done - 1));
  progress_end_line(progress);
}

void progress_update_unit(Progress *progress, const char *unit, size_t done, size_t total) {
  if (!string_equal(unit, progress->unit)) progress->first_done = 0;
  progress->unit = unit;
  progress_update(progress, done, total);
}

void progress_end(Progress *progress) {
  if (progress->drawn) fputs(ERASE_LINE, stderr);
  progress->drawn = false;
}
