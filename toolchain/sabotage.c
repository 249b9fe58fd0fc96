#include "toolchain/sabotage.h"

#include "support/text.h"
#include "support/vec.h"

#include <regex.h>
#include <string.h>

const char *sabotage_name(Sabotage sabotage) {
  return sabotage == SABOTAGE_NO_STRIP ? "no-strip" : sabotage == SABOTAGE_NO_LAUNDER ? "no-launder" : "none";
}

bool sabotage_parse(const char *name, Sabotage *sabotage, Error *error) {
  for (*sabotage = 0; *sabotage < SABOTAGE_COUNT; ++*sabotage)
    if (string_equal(name, sabotage_name(*sabotage))) return true;
  return error_set(error, "unknown sabotage '%s'; it is no-strip or no-launder", name);
}

const char *sabotage_pattern(Arena *arena, Sabotage sabotage) {
  return arena_printf(arena, "= (tail )?call ([^@]*) @llvm[.]%s[.]invariant[.]group[^(]*[(](.*)[)][^)]*$",
                      sabotage_name(sabotage) + strlen("no-"));
}

const char *sabotage_ir(Arena *arena, Sabotage sabotage, char *ir) {
  regex_t call;
  regcomp(&call, sabotage_pattern(arena, sabotage), REG_EXTENDED);
  Text edited = {.arena = arena};
  for (char *line; (line = strsep(&ir, "\n"));) {
    regmatch_t at[4];
    if (strstr(line, ".invariant.group.") && regexec(&call, line, COUNT_OF(at), at, 0) == 0)
      text_printf(&edited, "%.*s= bitcast %.*s to %.*s\n", at[0].rm_so, line, at[3].rm_eo - at[3].rm_so,
                  line + at[3].rm_so, at[2].rm_eo - at[2].rm_so, line + at[2].rm_so);
    else
      text_printf(&edited, "%s\n", line);
  }
  regfree(&call);
  return text_string(&edited);
}
