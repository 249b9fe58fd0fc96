// Bit-vector formulas in Z3, built word for word and never rewritten by us. The tests prove our rewrite
// rules against these. A truth value is a vector of one bit.
#pragma once

#include "encoder/solver/query.h"

typedef struct Reference Reference;
typedef struct FormulaNode *Formula;

// Formulas live until the reference is destroyed.
Reference *reference_create(Arena *arena);
void reference_destroy(Reference *reference);

// What a term means, node by node. Symbols are told apart by name.
Formula formula_of_term(Reference *reference, Term x);
Formula formula_signed(Reference *reference, uint32_t width, int64_t value);
Formula formula_binary(Reference *reference, TermKind kind, Formula x, Formula y); // also TERM_CONCAT
Formula formula_not(Reference *reference, Formula x);
Formula formula_sub(Reference *reference, Formula x, Formula y);
Formula formula_ite(Reference *reference, Formula condition, Formula then, Formula otherwise);
Formula formula_extract(Reference *reference, Formula x, uint32_t low, uint32_t width);
Formula formula_extend(Reference *reference, Formula x, uint32_t more_bits, bool is_signed);
Formula formula_read(Reference *reference, const TermSymbol *array, Formula block, Formula address,
                     uint32_t lanes);
// Valid until the next call.
const char *formula_text(Reference *reference, Formula x);

// Whether the two can have different values. Z3 gives up after a fixed amount of work, not of time.
Answer formulas_can_differ(Reference *reference, Formula x, Formula y);
