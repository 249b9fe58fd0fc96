// The named unknowns of a proof. Both sides get the same symbol for the same name.
#pragma once

#include "encoder/state/encoding.h"
#include "encoder/state/value.h"

// What a symbol stands for, where guesses and axioms need to know.
typedef enum SymbolRole {
  ROLE_PLAIN,
  ROLE_CONTENT, // plus the plane: a value from outside; the index is the event that made it, 0 for the entry
  ROLE_BASE = (int)ROLE_CONTENT + PLANE_COUNT, // the address of the block with that index
  ROLE_PROPERTY,                               // of a block; the index is the Property
  ROLE_SURVIVES,                               // whether a block is alive after the event with that index
} SymbolRole;

static inline uint32_t content_role(Plane plane) {
  return (uint32_t)ROLE_CONTENT + plane;
}

__attribute__((format(printf, 5, 6))) const TermSymbol *
symbol_named(Encoding *enc, uint32_t width, uint32_t role, uint32_t index, const char *format, ...);
Term variable(Encoding *enc, uint32_t width, const char *name);
// Constants as wide as the number of a block, group or event, and as wide as an address.
Term id_number(Encoding *enc, uint32_t id);
Term size_number(Encoding *enc, uint64_t size);

// A hint for the search: a model should start with these symbols equal to `like`.
void guess_alike(Encoding *enc, Term symbols, Term like);
Term guessed_like(Encoding *enc, Term symbol); // null without a hint
