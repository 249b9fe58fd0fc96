#include "ir/text/dialect.h"

#include "ir/text/byte_types.h"
#include "ir/text/float_literal.h"
#include "ir/versions.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char NEW_ATTRIBUTES[] = "denormal_fpenv flatten nofreeobj noipa nooutline";
static const char FAST_MATH_FLAGS[] = "afn arcp contract fast ninf nnan nsz reassoc";

typedef struct Lowering {
  Arena *arena;
  Scanner scanner;
  Rewrite rewrite;
  const FloatType *float_type; // the last one named, which is that of any literal that follows
  Text attachments;            // for the end of the current line
  bool has_byte_types;
} Lowering;

static void add_escaped(Text *text, const char *start, const char *end) {
  for (; start < end; start++)
    if (*start == '"' || *start == '\\')
      text_printf(text, "\\%02X", *start);
    else
      text_add_bytes(text, start, 1);
}

void dialect_carry_attribute(Rewrite *rewrite, Scanner *scanner, Token name) {
  if (*scanner->next == '(') scan_brackets(scanner);
  Text carrier = {.arena = rewrite->out.arena};
  text_add(&carrier, "\"" CARRIER);
  add_escaped(&carrier, name.start, scanner->next);
  text_add(&carrier, "\"");
  rewrite_replace(rewrite, name.start, scanner->next, carrier.data);
}

static void lower_memory(Lowering *lowering) {
  for (Token token; (token = scan_token(&lowering->scanner)).length && !token_is(token, ")");) {
    if (!token_is(token, "target_mem") || !scan_accept(&lowering->scanner, ":")) continue;
    Token access = scan_peek(lowering->scanner);
    rewrite_token_as(
        &lowering->rewrite, token,
        arena_printf(lowering->arena, "target_mem0: %.*s, target_mem1", (int)access.length, access.start));
  }
}

// The old form has one string and no properties.
static void lower_module_asm(Lowering *lowering) {
  Scanner *scanner = &lowering->scanner, ahead = *scanner;
  const char *properties = scanner->next;
  if (*properties == '(')
    scan_brackets(scanner);
  else if (*scan_token(&ahead).start != '"' || *scan_token(&ahead).start != '"')
    return;
  Text carrier = {.arena = lowering->arena};
  text_add(&carrier, " \"/* " CARRIER);
  add_escaped(&carrier, properties, scanner->next);
  text_add(&carrier, " */\"");
  rewrite_replace(&lowering->rewrite, properties, scanner->next, carrier.data);
  while (*scan_peek(*scanner).start == '"') {
    const char *string = scan_token(scanner).start;
    rewrite_replace(&lowering->rewrite, string, string, " module asm ");
  }
}

const char *dialect_plain_assembly(Arena *arena, const char *assembly) {
  Text plain = {.arena = arena};
  for (size_t length; *assembly; assembly += length) {
    length = strcspn(assembly, "\n");
    length += assembly[length] == '\n';
    if (!starts_with(assembly, "/* " CARRIER)) text_add_bytes(&plain, assembly, length);
  }
  return text_string(&plain);
}

static void lower_conversion_flags(Lowering *lowering) {
  for (;;) {
    Token flag = scan_peek(lowering->scanner);
    bool is_new = word_list_has(FAST_MATH_FLAGS, flag.start, flag.length);
    if (!is_new && !token_is(flag, "nneg")) return;
    scan_token(&lowering->scanner);
    if (!is_new) continue;
    rewrite_token_as(&lowering->rewrite, flag, "");
    text_printf(&lowering->attachments, ", !" CARRIER "%.*s !{}", (int)flag.length, flag.start);
  }
}

// The `i1 true` or `i1 false` of a domain, and the description that may follow.
typedef struct DomainMark {
  Token type, value, description;
} DomainMark;

// Matches `!0 = distinct !{!0, i1 true, !"text"}` from after its first token. A string can stand for the
// second !0, and then only its spelling tells the node from a loop's hint.
static bool scan_domain(Scanner *scanner, Token node, DomainMark *mark) {
  if (!scan_accept(scanner, "=")) return false;
  scan_accept(scanner, "distinct");
  if (!scan_accept(scanner, "!") || !scan_accept(scanner, "{")) return false;
  Token name = scan_token(scanner);
  bool is_named = starts_with(name.start, "!\"") && !starts_with(name.start, "!\"llvm.");
  if ((!is_named && !tokens_equal(name, node)) || !scan_accept(scanner, ",")) return false;
  *mark = (DomainMark){.type = scan_token(scanner)};
  mark->value = scan_token(scanner);
  if (!token_is(mark->type, "i1") || !(token_is(mark->value, "true") || token_is(mark->value, "false")))
    return false;
  if (scan_accept(scanner, ",")) mark->description = scan_token(scanner);
  return (!mark->description.start || starts_with(mark->description.start, "!\"")) &&
         scan_accept(scanner, "}");
}

static void lower_domain(Lowering *lowering, Token node) {
  Scanner ahead = lowering->scanner;
  DomainMark mark;
  if (!scan_domain(&ahead, node, &mark)) return;
  lowering->scanner = ahead;
  const char *end = mark.description.start ? mark.description.start + strlen("!\"") : token_end(mark.value);
  rewrite_replace(&lowering->rewrite, mark.type.start, end,
                  arena_printf(lowering->arena, "!\"" CARRIER "i1 %.*s%s", (int)mark.value.length,
                               mark.value.start, mark.description.start ? ", " : "\""));
}

const char *dialect_without_disjoint_scopes(Arena *arena, const char *text) {
  Rewrite rewrite = rewrite_start(arena, text);
  Scanner scanner = {.next = strstr(text, "i1 true") ? text : "", .line = 1};
  for (Token token; (token = scan_token(&scanner)).length;) {
    Scanner ahead = scanner;
    DomainMark mark;
    if (*token.start == '!' && scan_domain(&ahead, token, &mark) && token_is(mark.value, "true"))
      rewrite_token_as(&rewrite, mark.value, "false");
  }
  return rewrite_finish(&rewrite);
}

static bool lower_literal(Lowering *lowering, Token token) {
  size_t length = lowering->float_type ? float_literal_length(token.start) : 0;
  if (!length) return false;
  lowering->scanner.next = token.start + length;
  const char *old = float_literal_lower(lowering->arena, lowering->float_type, token.start, length);
  if (old) rewrite_replace(&lowering->rewrite, token.start, lowering->scanner.next, old);
  return true;
}

static void lower_word(Lowering *lowering, Token word) {
  Scanner *scanner = &lowering->scanner;
  bool has_arguments = *scanner->next == '(';
  const FloatType *float_type = float_type_named(word);
  if (float_type)
    lowering->float_type = float_type;
  else if (byte_type_bits(word))
    lowering->has_byte_types = true;
  else if (word_list_has(NEW_ATTRIBUTES, word.start, word.length) ||
           (has_arguments && token_is(word, "dead_on_return")))
    dialect_carry_attribute(&lowering->rewrite, scanner, word);
  else if (has_arguments && token_is(word, "memory"))
    lower_memory(lowering);
  else if (token_is(word, "module") && scan_accept(scanner, "asm"))
    lower_module_asm(lowering);
  else if (token_is(word, "sitofp") || token_is(word, "uitofp"))
    lower_conversion_flags(lowering);
}

const char *dialect_lower(Arena *arena, const char *text) {
  Lowering lowering = {
      arena, {.next = text, .line = 1}, rewrite_start(arena, text), .attachments.arena = arena};
  for (;;) {
    const char *previous_end = lowering.scanner.next;
    Token token = scan_token(&lowering.scanner);
    if (lowering.attachments.length && (token.opens_line || !token.length)) {
      rewrite_replace(&lowering.rewrite, previous_end, previous_end, lowering.attachments.data);
      lowering.attachments.length = 0;
    }
    if (!token.length) break;
    if (*lowering.scanner.next == ':' || lower_literal(&lowering, token)) continue;
    if (*token.start == '!' && token.opens_line)
      lower_domain(&lowering, token);
    else if (islower((unsigned char)*token.start))
      lower_word(&lowering, token);
  }
  text = rewrite_finish(&lowering.rewrite);
  return lowering.has_byte_types ? byte_types_lower(arena, text) : text;
}

static unsigned release_at(const char *digits) {
  enum { LARGEST_RELEASE = 9999 };
  unsigned long release = strtoul(digits, NULL, 10);
  return release <= LARGEST_RELEASE ? (unsigned)release : 0;
}

// Apple numbers its compilers in its own way.
static unsigned clang_version(const char *text) {
  static const char MARK[] = "clang version ";
  unsigned newest = 0;
  for (const char *found = text; (found = strstr(found, MARK)); found += strcspn(found, "\n")) {
    const char *line = found;
    while (line > text && line[-1] != '\n') line--;
    unsigned release = release_at(found + strlen(MARK));
    if (*line == '!' && !memmem(line, (size_t)(found - line), "Apple", strlen("Apple")) && release > newest)
      newest = release;
  }
  return newest;
}

unsigned dialect_stated_version(const char *text) {
  static const char MARK[] = "; llvm-version:";
  for (const char *line = text; *line == ';'; line += strspn(line, "\r\n")) {
    if (starts_with(line, MARK)) return release_at(line + strlen(MARK));
    line += strcspn(line, "\n");
  }
  return clang_version(text);
}

// It goes last among the leading comments, since the first line may have a meaning of its own.
const char *dialect_state_version(Arena *arena, const char *text, unsigned version) {
  if (!text || version < FIRST_LOWERED_LLVM || version == dialect_stated_version(text)) return text;
  const char *rest = text;
  while (*rest == ';' && strchr(rest, '\n')) rest = strchr(rest, '\n') + 1;
  return arena_printf(arena, "%.*s; llvm-version: %u\n%s", (int)(rest - text), text, version, rest);
}
