// A model gives every term a constant value. It starts from the few values that the solver chose and
// invents the rest on demand, keeping functions and arrays consistent.
#pragma once

#include "encoder/terms/term.h"
#include "support/map.h"
#include "support/vec.h"

typedef struct Model Model;
typedef VEC(Term) TermList;

// Proposes a value for an application or a read that nothing constrains yet. Null means zero.
typedef Term (*Guess)(void *context, Model *model, Term x);

// Two uses of one function or array that have equal arguments but different values.
typedef struct Clash {
  Term first, second;
} Clash;

struct Model {
  Terms *t;
  Arena *arena;
  Guess guess;
  void *context;
  TermMap chosen, values;         // by term id
  MAP(const struct Cell *) cells; // by symbol and argument values
  TermList symbols;               // every application and read that has a value, in the order of evaluation
  VEC(Clash) clashes;
};

// Fixes a term's value, whatever its operands say. Comes before any evaluation.
void model_choose(Model *model, Term x, Term value);
Term model_value(Model *model, Term x);
// The value that `x` gets from its operands, even if another was chosen.
Term model_derived_value(Model *model, Term x);

static inline uint64_t model_number(Model *model, Term x) {
  return model_value(model, x)->words[0];
}

static inline bool model_holds(Model *model, Term condition) {
  return is_true(model_value(model, condition));
}
