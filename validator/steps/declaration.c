#include "validator/steps/declaration.h"

#include "ir/text/scan.h"

#include <string.h>

static const char LOCAL[] = "private internal";
static const char DISCARDABLE[] = "private internal linkonce linkonce_odr available_externally";
static const char KEPT_LINKAGES[] = "weak weak_odr";

static bool is_one_of(Token token, const char *words) {
  return word_list_has(words, token.start, token.length);
}

void describe_version(const char *text, Version *version) {
  version->kind = !*text                          ? VERSION_GONE
                  : starts_with(text, "define ")  ? VERSION_BODY
                  : starts_with(text, "declare ") ? VERSION_DECLARATION
                                                  : VERSION_VARIABLE;
  Scanner scanner = {.next = text, .line = 1};
  scan_token(&scanner);
  scan_accept(&scanner, "=");
  Token token = scan_token(&scanner);
  version->local = is_one_of(token, LOCAL);
  version->discardable = is_one_of(token, DISCARDABLE);
  if (version->kind != VERSION_VARIABLE) return;
  while (token.length && !is_one_of(token, "global constant alias ifunc")) token = scan_token(&scanner);
  version->constant = token_is(token, "constant");
  if (is_one_of(token, "alias ifunc")) version->kind = VERSION_ALIAS;
}

// What follows the parameters, up to the first thing that only a definition may have.
static void add_properties(Text *out, Scanner *scanner) {
  const char *start = scanner->next, *end = start;
  for (Token token; (token = scan_token(scanner)).length; end = scanner->next) {
    if (*token.start == '!' || is_one_of(token, "{ personality prefix prologue")) break;
    if (!token_is(token, "comdat")) continue;
    text_add_bytes(out, start, (size_t)(end - start));
    if (*scanner->next == '(')
      while (token.length && !token_is(token, ")")) token = scan_token(scanner);
    start = scanner->next;
  }
  text_add_bytes(out, start, (size_t)(end - start));
}

const char *declaration_of(Arena *arena, const char *text, bool local) {
  Text out = {.arena = arena};
  text_add(&out, "declare");
  Scanner scanner = {.next = text + strlen("define"), .line = 1};
  const char *start = scanner.next;
  Token token = scan_token(&scanner);
  if (is_one_of(token, DISCARDABLE) || is_one_of(token, KEPT_LINKAGES)) start = scanner.next;
  while (token.length && *token.start != '@') token = scan_token(&scanner);
  // Without its linkage, a local function with a name of C could pass for the library's.
  bool hides_library = local && !starts_with(token.start, "@_Z");
  for (int depth = 0; (token = scan_token(&scanner)).length && (depth += token_nesting(token)) > 0;) {
    bool names_parameter =
        depth == 1 && *token.start == '%' && (*scanner.next == ',' || *scanner.next == ')');
    if (!names_parameter) continue;
    text_add_bytes(&out, start, (size_t)(token.start - 1 - start));
    start = scanner.next;
  }
  for (const char *end = scanner.next;; end = scanner.next) {
    if (scan_accept(&scanner, "unnamed_addr") || scan_accept(&scanner, "local_unnamed_addr")) continue;
    if (scan_accept(&scanner, "addrspace")) {
      scanner.next = strchr(scanner.next, ')') + 1;
      continue;
    }
    text_add_bytes(&out, start, (size_t)(end - start));
    break;
  }
  if (hides_library) text_add(&out, " nobuiltin");
  add_properties(&out, &scanner);
  text_add(&out, "\n");
  return out.data;
}

static Token next_significant(Scanner *scanner) {
  Token token = scan_token(scanner);
  return is_one_of(token, "unnamed_addr local_unnamed_addr") ? scan_token(scanner) : token;
}

bool same_interface(const char *left, const char *right) {
  Scanner sides[] = {{.next = left, .line = 1}, {.next = right, .line = 1}};
  for (;;) {
    Token first = next_significant(&sides[0]), second = next_significant(&sides[1]);
    if (first.length != second.length || memcmp(first.start, second.start, first.length) != 0) return false;
    if (!first.length) return true;
  }
}
