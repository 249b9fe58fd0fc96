// A struct of one integer has the layout of a byte type, and may stand wherever that may, but in a vector or
// an atomic access.
#include "ir/text/byte_types.h"

#include "ir/text/dialect.h"
#include "support/vec.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_OPERANDS = 3, MOST_DIGITS = 7 };

uint32_t byte_type_bits(Token token) {
  if (*token.start != 'b' || token.length > 1 + MOST_DIGITS || token.start[token.length] == ':') return 0;
  return strspn(token.start + 1, "0123456789") == token.length - 1
             ? (uint32_t)strtoul(token.start + 1, NULL, 10)
             : 0;
}

typedef struct Operands {
  const char *types[MOST_OPERANDS], *texts[MOST_OPERANDS]; // a text is the type and the value, if any
  size_t count;
  bool has_bytes;
} Operands;

static void scan_operand(Arena *arena, Scanner *scanner, Operands *operands) {
  Token type = scan_peek(*scanner);
  operands->has_bytes |= byte_type_bits(type) != 0;
  scan_brackets(scanner);
  operands->types[operands->count] = arena_strndup(arena, type.start, (size_t)(scanner->next - type.start));
  for (Token next; (next = scan_peek(*scanner)).length && !next.opens_line && !token_is(next, ",") &&
                   !token_is(next, "to");)
    scan_brackets(scanner);
  operands->texts[operands->count++] = arena_strndup(arena, type.start, (size_t)(scanner->next - type.start));
}

static Operands scan_operands(Arena *arena, Scanner *scanner, size_t count, const char *separator) {
  Operands operands = {0};
  do scan_operand(arena, scanner, &operands);
  while (operands.count < count && scan_accept(scanner, separator));
  operands.has_bytes &= operands.count == count;
  return operands;
}

static const char *joined(Arena *arena, const char *const *items, size_t count) {
  Text list = {.arena = arena};
  for (size_t i = 0; i < count; i++) text_printf(&list, "%s%s", i ? ", " : "", items[i]);
  return text_string(&list);
}

static void lower_operation(Rewrite *rewrite, Scanner *scanner, Token opcode, Strings *declarations) {
  Arena *arena = rewrite->out.arena;
  bool casts = token_is(opcode, "bitcast"), extracts = token_is(opcode, "bitextract");
  Scanner ahead = *scanner;
  Operands operands = scan_operands(arena, &ahead, casts ? 2 : MOST_OPERANDS, casts ? "to" : ",");
  if (!operands.has_bytes) return;
  *scanner = ahead;
  size_t first = extracts, count = operands.count - (casts || extracts);
  const char *result = operands.types[casts], *types = joined(arena, operands.types + first, count);
  const char *callee =
      arena_printf(arena, "%s @\"" CARRIER "%s %s (%s)\"", result, token_text(arena, opcode), result, types);
  rewrite_replace(rewrite, opcode.start, scanner->next,
                  arena_printf(arena, "call %s(%s)", callee, joined(arena, operands.texts + first, count)));
  const char *declaration = arena_printf(arena, "declare %s(%s)", callee, types);
  if (!strings_have(declarations, declaration)) PUSH(arena, declarations, declaration);
}

// The first statement after those about the target, which must lead.
static const char *start_of_body(const char *text) {
  Scanner scanner = {.next = text, .line = 1};
  for (;;) {
    Token token = scan_token(&scanner);
    if (!token_is(token, "target") && !token_is(token, "source_filename")) return token.start;
    while ((token = scan_token(&scanner)).length && *token.start != '"') continue;
  }
}

static const char *with_statements(Arena *arena, const char *text, const Strings *statements) {
  Rewrite rewrite = rewrite_start(arena, text);
  const char *place = start_of_body(text);
  for (size_t i = 0; i < statements->count; i++)
    rewrite_replace(&rewrite, place, place, arena_printf(arena, "%s ", statements->items[i]));
  return rewrite_finish(&rewrite);
}

static const char *lower_operations(Arena *arena, const char *text) {
  Rewrite rewrite = rewrite_start(arena, text);
  Scanner scanner = {.next = text, .line = 1};
  Strings declarations = {0};
  for (Token token; (token = scan_token(&scanner)).length;)
    if (word_list_has("bitcast bitextract bitinsert", token.start, token.length) && *scanner.next != ':' &&
        !token_is(scan_peek(scanner), "("))
      lower_operation(&rewrite, &scanner, token, &declarations);
  return with_statements(arena, rewrite_finish(&rewrite), &declarations);
}

static const char *lower_types(Arena *arena, const char *text) {
  Rewrite rewrite = rewrite_start(arena, text);
  Scanner scanner = {.next = text, .line = 1};
  Strings definitions = {0};
  uint32_t awaited = 0, of_phi = 0; // the widths that a number would have here, and after a '['
  for (Token token, previous = {.start = ""}; (token = scan_token(&scanner)).length; previous = token) {
    uint32_t bits = byte_type_bits(token);
    if (token.opens_line) awaited = of_phi = 0;
    if (awaited && (isdigit((unsigned char)*token.start) || *token.start == '-'))
      rewrite_token_as(&rewrite, token, arena_printf(arena, "{ i%u %s }", awaited, token_text(arena, token)));
    if (!token_is(token, "noundef")) awaited = token_is(token, "[") ? of_phi : bits;
    if (!bits) continue;
    if (token_is(previous, "phi")) of_phi = bits;
    rewrite_token_as(&rewrite, token, arena_printf(arena, "%%" CARRIER "b%u", bits));
    const char *definition = arena_printf(arena, "%%" CARRIER "b%u = type { i%u }", bits, bits);
    if (!strings_have(&definitions, definition)) PUSH(arena, &definitions, definition);
  }
  return with_statements(arena, rewrite_finish(&rewrite), &definitions);
}

const char *byte_types_lower(Arena *arena, const char *text) {
  return lower_types(arena, lower_operations(arena, text));
}
