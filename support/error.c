#include "support/error.h"

#include <stdarg.h>
#include <stdio.h>

__attribute__((format(printf, 3, 0))) static void fill(Error *error, bool is_fault, const char *format,
                                                       va_list args) {
  Error fresh = {.is_fault = is_fault};
  vsnprintf(fresh.message, sizeof fresh.message, format, args);
  *error = fresh;
}

bool error_set(Error *error, const char *format, ...) {
  va_list args;
  va_start(args, format);
  fill(error, false, format, args);
  va_end(args);
  return false;
}

bool error_set_fault(Error *error, const char *format, ...) {
  va_list args;
  va_start(args, format);
  fill(error, true, format, args);
  va_end(args);
  return false;
}
