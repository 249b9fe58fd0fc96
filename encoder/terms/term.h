// Hash-consed bit-vector terms, rewritten as they are built, so that code that did not really change gives
// the same term and needs no solver.
//
// A choice is an ordered decision diagram: a DECIDE node tests an atom, and its leaves are ordinary terms.
// A Boolean is the one-bit case, a BDD. Operations move down to the leaves while there are few of them.
// So path conditions are canonical, and a phi equals the select or the load that LLVM replaces it with.
#pragma once

#include "support/map.h"

#include <setjmp.h>
#include <stdbool.h>
#include <stdint.h>

// Terms of this width are mostly names, whose many tests against constants are best kept independent.
enum { LABEL_BITS = 16 };

typedef enum TermKind {
  TERM_CONSTANT,
  TERM_APPLY,  // an uninterpreted function; a variable has no arguments
  TERM_READ,   // consecutive lanes of an uninterpreted array, indexed by block and address, lowest first
  TERM_DECIDE, // atom, then, else
  TERM_SEALED, // stands for another term, which no rule looks into
  TERM_EXTRACT,
  TERM_CONCAT, // most significant piece first
  TERM_SEXT,
  TERM_ADD,
  TERM_MUL,
  TERM_UDIV,
  TERM_SDIV,
  TERM_UREM,
  TERM_SREM, // as in SMT-LIB
  TERM_SHL,
  TERM_LSHR,
  TERM_ASHR,
  TERM_AND,
  TERM_OR,
  TERM_XOR,
  TERM_EQ,
  TERM_ULT,
  TERM_SLT,
} TermKind;

typedef const struct TermNode *Term;
typedef struct Terms Terms;
typedef MAP(Term) TermMap;

typedef struct TermSymbol {
  const char *name;
  uint32_t width;       // of the result, or of one lane of an array
  uint32_t role, index; // the owner's
  bool marked;          // terms that contain a marked symbol are marked, which makes them quick to find
  Term (*define)(Terms *t, Term x); // of a deferred term
} TermSymbol;

typedef struct Leaves {
  uint32_t count;
  Term items[];
} Leaves;

struct TermNode {
  uint8_t kind;
  bool marked;
  uint16_t arity;
  uint32_t width;
  uint32_t id;    // subterms have smaller ids
  uint32_t level; // atoms are ordered by level, then by id
  union {
    const TermSymbol *symbol;
    const uint64_t *words; // least significant first
    const Leaves *leaves;  // of a decision wider than one bit; null if there are too many
    uint32_t low;          // of an extract
  };
  Term args[];
};

// When time or room runs out, whichever function is building a term jumps to `escape`.
Terms *terms_create(Arena *arena, double deadline, jmp_buf *escape);
void terms_destroy(Terms *t);
uint32_t terms_count(const Terms *t);
void terms_check_deadline(Terms *t);
// New atoms get this level. Atoms that are tested together should be close, or diagrams grow.
void terms_set_level(Terms *t, uint32_t level);

Term term_number(Terms *t, uint32_t width, uint64_t value);
Term term_signed(Terms *t, uint32_t width, int64_t value);
Term term_words(Terms *t, uint32_t width, const uint64_t *words);
Term term_ones(Terms *t, uint32_t width);
Term term_sign_bit(Terms *t, uint32_t width);
Term term_bool(Terms *t, bool value);
Term term_apply(Terms *t, const TermSymbol *symbol, uint32_t count, const Term *args);
Term term_read(Terms *t, const TermSymbol *array, Term block, Term address, uint32_t lanes);

Term term_ite(Terms *t, Term condition, Term then, Term otherwise);
Term term_not(Terms *t, Term x);
Term term_and(Terms *t, Term x, Term y);
Term term_or(Terms *t, Term x, Term y);
Term term_xor(Terms *t, Term x, Term y);
Term term_implies(Terms *t, Term x, Term y);
Term term_and_not(Terms *t, Term x, Term y);
// A term that equals `x` wherever `care` holds, and is usually smaller.
Term term_restrict(Terms *t, Term x, Term care);
Term term_cofactor(Terms *t, Term x, Term atom, bool value);
Term term_of_atom(Terms *t, Term atom);
// A conjunction of the fewest literals that implies a satisfiable condition.
Term term_shortest_path(Terms *t, Term condition, uint32_t *length);
// Makes a decision a single leaf, so that its cases do not multiply those of everything computed from it.
Term term_seal(Terms *t, Term x);
// A sealed term that is not even built until it is needed. It is args[0] unless args[2] holds, and then
// what the symbol defines. Only the first two arguments flow into its value.
Term term_deferred(Terms *t, const TermSymbol *symbol, uint32_t count, const Term *args);
Term term_unseal(Terms *t, Term sealed);
// The range of the operands whose bits can flow into the value of `x`.
uint32_t term_first_input(Term x);
uint32_t term_input_end(Term x);

Term term_add(Terms *t, Term x, Term y);
Term term_add_offset(Terms *t, Term x, int64_t offset);
Term term_sub(Terms *t, Term x, Term y);
Term term_binary(Terms *t, TermKind kind, Term x, Term y); // TERM_ADD to TERM_SLT
Term term_eq(Terms *t, Term x, Term y);
Term term_ne(Terms *t, Term x, Term y);
Term term_ult(Terms *t, Term x, Term y);
Term term_ule(Terms *t, Term x, Term y);
Term term_slt(Terms *t, Term x, Term y);
Term term_is_zero(Terms *t, Term x);
Term term_negative(Terms *t, Term x);

Term term_extract(Terms *t, Term x, uint32_t low, uint32_t width);
Term term_concat(Terms *t, Term high, Term low);
Term term_concat_all(Terms *t, uint32_t count, const Term *pieces);
Term term_repeat(Terms *t, Term x, uint32_t times);
Term term_zext(Terms *t, Term x, uint32_t width); // both also truncate
Term term_sext(Terms *t, Term x, uint32_t width);

// Applies `function` to each pair of leaves that can meet, however many there are. `y` may be null.
typedef Term (*LeafFunction)(void *context, Term x, Term y);
Term term_map(Terms *t, Term x, Term y, LeafFunction function, void *context);
const Leaves *term_leaves(Terms *t, Term x);
bool term_has_few_leaves(Term x);
Term term_takes_leaf(Terms *t, Term x, Term leaf); // the condition under which `x` is that leaf

// Splits `x` into a root and a constant addend. The root of a constant is null.
Term term_root(Term x, int64_t *offset);
// The operation on constants, as a constant. A one-bit result is a constant too.
Term term_fold(Terms *t, Term shape, const Term *args);

static inline bool is_constant(Term x) {
  return x->kind == TERM_CONSTANT;
}

static inline bool is_decision(Term x) {
  return x->kind == TERM_DECIDE;
}

// Of a Boolean: whether it is one atom or the negation of one.
static inline bool is_literal(Term x) {
  return is_decision(x) && is_constant(x->args[1]) && is_constant(x->args[2]);
}

bool is_zero(Term x);
bool is_ones(Term x);

static inline bool is_true(Term x) {
  return is_constant(x) && x->words[0] == 1;
}

static inline bool is_false(Term x) {
  return is_constant(x) && x->words[0] == 0;
}

// Of a constant of at most 64 bits.
static inline int64_t signed_value(Term x) {
  uint32_t unused = 64 - x->width;
  return (int64_t)(x->words[0] << unused) >> unused;
}
