// Ctrl-C, SIGTERM, a closed pipe and the like. A command that has results to save or temporary files to
// remove catches them. From then on no child process starts and those that run are stopped, so the command
// unwinds by its usual paths for errors, writes what it has, and main ends it by the same signal.
//
// A long loop that starts no process asks interrupt_check. Work that was cut short must not be stored as an
// outcome. A child that may leave files of its own gets a TMPDIR that its parent removes.
#pragma once

#include "support/error.h"

// For cli/. A signal that is ignored, as under nohup, stays so. Asking again a second later ends us at once.
void interrupts_catch(void);
// Gives the signals their default actions again, as a forked child needs.
void interrupts_release(void);
// Ends the process by the signal that it caught, if any, so that a shell stops its script too.
void interrupt_deliver(void);

// For `--time`: once that is up, a child process that has run for some seconds interrupts us, as a signal
// would.
void interrupt_set_time_limit(double seconds);
void interrupt_if_overdue(double child_started);

// The first signal that was caught, SIGALRM for an overdue child, or 0.
int interrupt_signal(void);
// Fails, with "interrupted by SIGINT" or its like, once a signal was caught.
bool interrupt_check(Error *error);
// Whether a process that ended by this signal was stopped from outside, and so did not crash.
bool signal_is_external(int number);
