#include "encoder/terms/print.h"

#include <inttypes.h>

enum { MAX_INLINE_LENGTH = 60, MAX_DECIMAL = 4096 };

static void add_constant(Text *text, Term x) {
  if (x->width == 1) {
    text_add(text, is_true(x) ? "true" : "false");
  } else if (x->width <= 64 && signed_value(x) > -MAX_DECIMAL && signed_value(x) < MAX_DECIMAL) {
    text_printf(text, "%" PRId64, signed_value(x));
  } else {
    uint32_t word = (x->width - 1) / 64;
    while (word && !x->words[word]) word--;
    text_printf(text, "0x%" PRIx64, x->words[word]);
    while (word-- > 0) text_printf(text, "%016" PRIx64, x->words[word]);
  }
}

static void add_operands(TermPrinter *printer, Text *text, Term x, const char *separator) {
  for (uint32_t i = 0; i < x->arity; i++)
    text_printf(text, "%s%s", i ? separator : "(", term_text(printer, x->args[i]));
  if (x->arity) text_add(text, ")");
}

static void add_decision(TermPrinter *printer, Text *text, Term x) {
  const char *atom = term_text(printer, x->args[0]);
  Term then = x->args[1], otherwise = x->args[2];
  if (x->width > 1 || (!is_constant(then) && !is_constant(otherwise))) {
    const char *first = term_text(printer, then), *second = term_text(printer, otherwise);
    text_printf(text, "(%s ? %s : %s)", atom, first, second);
  } else if (is_literal(x)) {
    text_printf(text, "%s%s", is_true(then) ? "" : "!", atom);
  } else {
    Term constant = is_constant(then) ? then : otherwise, rest = is_constant(then) ? otherwise : then;
    bool is_negated = is_constant(then) ? is_false(then) : is_true(otherwise);
    text_printf(text, "(%s%s %s %s)", is_negated ? "!" : "", atom, is_true(constant) ? "||" : "&&",
                term_text(printer, rest));
  }
}

static void add_term(TermPrinter *printer, Text *text, Term x) {
  static const char *const OPERATORS[] = {
      [TERM_CONCAT] = " ++ ", [TERM_ADD] = " + ",    [TERM_MUL] = " * ",   [TERM_UDIV] = " /u ",
      [TERM_SDIV] = " /s ",   [TERM_UREM] = " %u ",  [TERM_SREM] = " %s ", [TERM_SHL] = " << ",
      [TERM_LSHR] = " >>u ",  [TERM_ASHR] = " >>s ", [TERM_AND] = " & ",   [TERM_OR] = " | ",
      [TERM_XOR] = " ^ ",     [TERM_EQ] = " == ",    [TERM_ULT] = " <u ",  [TERM_SLT] = " <s "};
  switch (x->kind) {
  case TERM_CONSTANT: add_constant(text, x); return;
  case TERM_DECIDE: add_decision(printer, text, x); return;
  case TERM_EXTRACT:
    text_printf(text, "%s[%u:%u]", term_text(printer, x->args[0]), x->low + x->width - 1, x->low);
    return;
  case TERM_APPLY: text_add(text, x->symbol->name); break;
  case TERM_READ: text_printf(text, "%s.x%u", x->symbol->name, x->width / x->symbol->width); break;
  case TERM_SEALED: text_add(text, x->arity > 1 ? x->symbol->name : "sealed"); break;
  case TERM_SEXT: text_printf(text, "sext%u", x->width); break;
  default: add_operands(printer, text, x, OPERATORS[x->kind]); return;
  }
  add_operands(printer, text, x, ", ");
}

const char *term_text(TermPrinter *printer, Term x) {
  const char *known = MAP_GET(&printer->texts, x->id);
  if (known) return known;
  Arena *arena = printer->definitions->arena;
  Text text = {.arena = arena};
  add_term(printer, &text, x);
  known = text_string(&text);
  if (text.length > MAX_INLINE_LENGTH) {
    text_printf(printer->definitions, "  t%u = %s\n", x->id, known);
    known = arena_printf(arena, "t%u", x->id);
  }
  MAP_PUT(arena, &printer->texts, x->id, known);
  return known;
}
