// Library code reports a failure by filling an Error and returning false or null. Only cli/ exits.
#pragma once

#include <stdbool.h>

typedef struct Error {
  char message[2048]; // "FILE:LINE:COLUMN: cause", with as much of the place as is known
  bool is_fault;      // of the machine, such as a full disk or a killed process: it says nothing of the input
} Error;

// Returns false, so that `return error_set(...)` reads well. The arguments may quote the old message.
__attribute__((format(printf, 2, 3))) bool error_set(Error *error, const char *format, ...);
// The same, for a fault of the machine.
__attribute__((format(printf, 2, 3))) bool error_set_fault(Error *error, const char *format, ...);
