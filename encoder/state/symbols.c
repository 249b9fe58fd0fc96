#include "encoder/state/symbols.h"

#include <assert.h>
#include <stdio.h>

typedef struct SymbolTable {
  NameMap by_name;
  TermMap alike; // by the id of a symbol's term: another whose value is a good guess for it
} SymbolTable;

static SymbolTable *symbol_table(Encoding *enc) {
  return ON_DEMAND(enc->arena, enc->symbols);
}

const TermSymbol *symbol_named(Encoding *enc, uint32_t width, uint32_t role, uint32_t index,
                               const char *format, ...) {
  char name[160];
  va_list args;
  va_start(args, format);
  int length = vsnprintf(name, sizeof name, format, args);
  va_end(args);
  assert(length < (int)sizeof name); // two symbols must not share a name that was cut short
  TermSymbol *symbol = name_map_get(&symbol_table(enc)->by_name, name);
  assert(!symbol || symbol->width == width);
  if (symbol) return symbol;
  symbol = NEW(enc->arena, TermSymbol);
  *symbol =
      (TermSymbol){.name = arena_strdup(enc->arena, name), .width = width, .role = role, .index = index};
  name_map_put(enc->arena, &symbol_table(enc)->by_name, symbol->name, symbol);
  return symbol;
}

Term variable(Encoding *enc, uint32_t width, const char *name) {
  return term_apply(enc->t, symbol_named(enc, width, ROLE_PLAIN, 0, "%s.i%u", name, width), 0, NULL);
}

Term id_number(Encoding *enc, uint32_t id) {
  return term_number(enc->t, ID_BITS, id);
}

Term size_number(Encoding *enc, uint64_t size) {
  return term_number(enc->t, enc->pointer_bits, size);
}

static Term note_alike(void *context, Term symbol, Term like) {
  Encoding *enc = context;
  // A younger term might be computed from the symbol itself.
  bool is_safe = is_constant(like) || like->id < symbol->id ||
                 (like->kind == TERM_READ && symbol->kind == TERM_READ && like->args[0] == symbol->args[0] &&
                  like->args[1] == symbol->args[1]);
  if (symbol->kind == TERM_READ && symbol != like && is_safe && !guessed_like(enc, symbol))
    MAP_PUT(enc->arena, &symbol_table(enc)->alike, symbol->id, like);
  return like;
}

void guess_alike(Encoding *enc, Term symbols, Term like) {
  if (symbols->width > 1) term_map(enc->t, symbols, like, note_alike, enc);
}

Term guessed_like(Encoding *enc, Term symbol) {
  return MAP_GET(&symbol_table(enc)->alike, symbol->id);
}
