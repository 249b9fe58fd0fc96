#include "support/interrupt.h"

#include "support/arena.h"
#include "support/clock.h"

#include <signal.h>
#include <stdatomic.h>
#include <string.h>

static const int INTERRUPTS[] = {SIGINT,  SIGTERM, SIGHUP,  SIGPIPE, SIGQUIT,
                                 SIGUSR1, SIGUSR2, SIGALRM, SIGXCPU, SIGXFSZ};
// `timeout` and some schedulers send one request twice.
static const double REPEAT_SECONDS = 1;
static const double OVERDUE_SECONDS = 5;

// The project's only mutable globals: a signal belongs to the whole process, and its handler takes no
// context.
static atomic_int caught;
static _Atomic double caught_at;
static double deadline; // 0 for none
static bool overdue;

static void end_by(int number) {
  signal(number, SIG_DFL);
  raise(number);
}

static void note_interrupt(int number) {
  if (!caught) {
    caught_at = clock_now();
    caught = number;
  } else if ((number == SIGINT || number == SIGTERM) && clock_now() - caught_at > REPEAT_SECONDS) {
    end_by(number);
  }
}

// Without SA_RESTART, so that a read from a terminal or a pipe does not outlast the signal.
static void replace_handlers(void (*old)(int), void (*new)(int)) {
  for (size_t i = 0; i < COUNT_OF(INTERRUPTS); i++) {
    struct sigaction present;
    if (sigaction(INTERRUPTS[i], NULL, &present) == 0 && present.sa_handler == old)
      sigaction(INTERRUPTS[i], &(struct sigaction){.sa_handler = new}, NULL);
  }
}

void interrupts_catch(void) {
  replace_handlers(SIG_DFL, note_interrupt);
}

void interrupts_release(void) {
  replace_handlers(note_interrupt, SIG_DFL);
}

void interrupt_deliver(void) {
  if (caught && !overdue) end_by(caught);
}

void interrupt_set_time_limit(double seconds) {
  deadline = clock_now() + seconds;
}

void interrupt_if_overdue(double child_started) {
  if (caught || deadline <= 0 || clock_now() < deadline || clock_now() < child_started + OVERDUE_SECONDS)
    return;
  overdue = true;
  note_interrupt(SIGALRM);
}

int interrupt_signal(void) {
  return caught;
}

bool interrupt_check(Error *error) {
  if (overdue)
    return error_set_fault(error, "the time is up, and a tool has not finished in %g s", OVERDUE_SECONDS);
  return !caught || error_set_fault(error, "interrupted by SIG%s", sigabbrev_np(caught));
}

bool signal_is_external(int number) {
  return number == SIGKILL || number == SIGTERM || number == SIGINT || number == SIGHUP || number == SIGQUIT;
}
