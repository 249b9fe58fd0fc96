#include "ir/load/check.h"

#include "ir/text/scan.h"
#include "support/map.h"
#include "support/vec.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_QUOTED_LINE = 200 };

static bool fail_at(const IrInput *input, const char *place, const char *cause, Error *error) {
  size_t line = 1;
  const char *line_start = input->data;
  for (const char *next = input->data; next < place; next++)
    if (*next == '\n') line++, line_start = next + 1;
  return error_set(error, "%s:%zu:%td: %s", input->path, line, place - line_start + 1, cause);
}

bool check_text(Arena *arena, const IrInput *input, Error *error) {
  const char *nul = memchr(input->data, '\0', input->size);
  if (nul) return fail_at(input, nul, "a NUL byte: this is neither IR text nor bitcode", error);

  // LLVM takes an undefined attribute group as empty. People rely on that; a compiler never does.
  bool from_compiler = starts_with(input->data, "; ModuleID = "), defining = false;
  Map defined = {0};
  Strings used = {0};
  Scanner scanner = {.next = input->data, .line = 1};
  int depth = 0;
  for (Token token; (token = scan_token(&scanner)).length; defining = token_is(token, "attributes")) {
    depth += token_nesting(token);
    if (depth < 0) depth = 0;
    if (depth > IR_MAX_NESTING)
      return fail_at(input, token.start,
                     arena_printf(arena, "nested deeper than the limit of %d", IR_MAX_NESTING), error);
    if (!from_compiler || *token.start != '#' || !isdigit((unsigned char)token.start[1])) continue;
    if (defining)
      map_put(arena, &defined, strtoul(token.start + 1, NULL, 10) + 1, true);
    else
      PUSH(arena, &used, token.start);
  }
  if (depth > 0) return true; // the parser will point at the place
  for (size_t i = 0; i < used.count; i++)
    if (!map_get(&defined, strtoul(used.items[i] + 1, NULL, 10) + 1))
      return fail_at(input, used.items[i], "this attribute group is never defined; is the file truncated?",
                     error);
  return true;
}

static bool looks_like_source(const IrInput *input) {
  static const char *const suffixes[] = {".c", ".cc", ".cpp", ".cxx", ".C", ".h", ".hpp", ".ii"};
  static const char *const openers[] = {"#include", "#pragma",  "#define", "#ifndef", "namespace", "struct",
                                        "class",    "template", "using",   "int",     "typedef",   "extern"};
  for (size_t i = 0; i < COUNT_OF(suffixes); i++)
    if (ends_with(input->path, suffixes[i])) return true;
  Scanner scanner = {.next = input->data, .line = 1};
  for (Token token; (token = scan_token(&scanner)).length && !token_is(token, "define");)
    for (size_t i = 0; token.opens_line && i < COUNT_OF(openers); i++)
      if (token_is(token, openers[i])) return true;
  return false;
}

// LLVM's message is "PATH:LINE:COLUMN: error: CAUSE", then the line, then a caret under the place.
static void quote_message(const IrInput *input, const char *message, Error *error) {
  static const char label[] = " error: ";
  const char *found =
      strstr(starts_with(message, input->path) ? message + strlen(input->path) : message, label);
  const char *cause = found ? found + strlen(label) : message;
  size_t length = strlen(cause), first_line = strcspn(cause, "\n");
  if (length - first_line > 2 * (size_t)LONGEST_QUOTED_LINE || strchr(cause, '\x1b')) length = first_line;
  while (length && cause[length - 1] == '\n') length--;
  if (found && !input->is_bitcode)
    error_set(error, "%.*s %.*s", (int)(found - message), message, (int)length, cause);
  else
    error_set(error, "%s: truncated or damaged bitcode: %.*s", input->path, (int)length, cause);
}

bool explain_parse_failure(const LoadedModule *loaded, const char *message, Error *error) {
  const IrInput *input = &loaded->input;
  quote_message(input, message, error);
  if (loaded->llvm_version > VPTRCHECK_LLVM)
    return error_set(error,
                     "%s\nThis IR comes from LLVM %u, which is newer than the LLVM %d that vptrcheck links.",
                     error->message, loaded->llvm_version, VPTRCHECK_LLVM);
  if (input->is_bitcode) return false;
  if (strstr(message, "\xc2\xa0"))
    return error_set(error, "%s\nThis line has a no-break space, as text copied from a web page does.",
                     error->message);
  if (strchr(message, '\x1b'))
    return error_set(error, "%s\nThis line has a terminal's colour codes.", error->message);
  if (looks_like_source(input))
    return error_set(error,
                     "%s\nThis looks like C or C++ source, not LLVM IR. Compile it first:\n"
                     "  clang++ -O2 -fstrict-vtable-pointers -Xclang -disable-llvm-passes -S -emit-llvm FILE",
                     error->message);
  if (strstr(message, "no longer supported"))
    return error_set(error,
                     "%s\nThis is text of an older LLVM. Give its bitcode instead, which LLVM upgrades.",
                     error->message);
  if (strstr(message, "expected instruction opcode") && !input->llvm_version)
    return error_set(error,
                     "%s\nIf this is syntax of a later release than LLVM %d, start the file with "
                     "`; llvm-version: N`.",
                     error->message, VPTRCHECK_LLVM);
  return false;
}
