// Looks for a model that breaks a goal and keeps every fact. A function has thousands of facts and a goal
// needs a handful, so Z3 sees only those that one of its earlier answers broke.
#pragma once

#include "encoder/solver/query.h"

// Where `guard` holds, so does `holds`. The clock counts the calls passed that might never have returned:
// a fact binds a goal only if the fact's clock is not later. Without a clock, it always does.
typedef struct Constraint {
  Term guard, holds, clock;
} Constraint;

typedef VEC(Constraint) Constraints;
typedef VEC(size_t) FactIndices;

typedef enum SearchStage {
  STAGE_NEARBY, // what shares a variable with the query
  STAGE_PAIRS,  // also what relates any two accesses or blocks
  STAGE_ALL,
} SearchStage;

typedef struct Theory {
  void *context;
  Guess guess;
  // What had better hold of a variable, so that the solver does not wander into corner cases. May be null.
  Term (*preference)(void *context, Term x);
  // Adds the instances of axioms that concern what `model` has evaluated so far.
  void (*instantiate)(void *context, Model *model, SearchStage stage, Constraints *instances);
} Theory;

typedef struct Search {
  Terms *t;
  Solver *solver;
  Arena *arena;
  double deadline;
  Theory theory;
  const Constraints *facts;
  size_t ignored_facts; // so many of the latest do not count

  size_t indexed;                 // facts so far in `facts_about`
  MAP(FactIndices *) facts_about; // by the id of a symbol's term
  MAP(TermList *) supports;       // by term id
  Arena query_arena, model_arena;
  Model guesses; // with nothing chosen
  Model model;   // of the last satisfiable answer, until the next search
} Search;

Answer search_counterexample(Search *search, Constraint goal);
// The same for a question that the verdict does not need, which gets a small share of the time that is left.
Answer search_briefly(Search *search, Constraint goal);
// Whether a few cheap queries show that there is none.
bool search_refutes_quickly(Search *search, Constraint goal);
// The symbols that `x` is built from, not counting their arguments. A long list is cut short.
const TermList *search_support(Search *search, Term x);
Term search_guessed_value(Search *search, Term x);
// Whether the guesses alone are a counterexample.
bool search_guess(Search *search, Constraint goal);
void search_free(Search *search);
