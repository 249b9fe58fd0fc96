#include "toolchain/backtrace.h"

#include "support/file.h"

#include <string.h>

enum { MOST_FRAMES = 24, MOST_MESSAGES = 16, LONGEST_LINE = 200 };

// A frame is " #3 0xADDRESS FUNCTION (MODULE+0xOFFSET)", or has FILE:LINE:COLUMN in place of the module.
static void add_frame(Text *out, const char *number, const char *address) {
  const char *function = address + 1 + strcspn(address + 1, " "), *place = strrchr(function, ' ');
  if (!place || !strchr(place, '/')) place = function + strlen(function);
  int length = place - function < LONGEST_LINE ? (int)(place - function) : LONGEST_LINE;
  text_printf(out, "%.*s%.*s%s%s\n", (int)(address - number), number, length, function,
              starts_with(place, " (") ? " ("
              : *place                 ? " "
                                       : "",
              path_basename(place));
}

const char *backtrace_in_log(Arena *arena, const char *log) {
  Text out = {.arena = arena};
  size_t frames = 0, messages = 0;
  for (char *line, *rest = strstr(log, "Stack dump") ? arena_strdup(arena, log) : NULL;
       (line = strsep(&rest, "\n")) && frames < MOST_FRAMES;) {
    const char *start = line + strspn(line, " "), *address = strstr(start, " 0x");
    if (address && strchr("#0123456789", *start) && !strstr(start, ".\t")) {
      add_frame(&out, start, address);
      frames++;
    } else if (*line && !frames && !strstr(line, "PLEASE ") && !strstr(line, "Program arguments:") &&
               messages++ < MOST_MESSAGES) {
      text_printf(&out, "%.*s\n", LONGEST_LINE, line);
    }
  }
  return text_string(&out);
}
