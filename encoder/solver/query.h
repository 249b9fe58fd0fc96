// One incremental query to Z3. Applications, reads, atoms and costly operations enter it as plain
// variables, which the caller constrains only as far as it must.
//
// A query starts in linear integer arithmetic, which decides questions about addresses a hundred times
// faster than bit-blasting, and moves to bit-vectors if it needs an operation that is not linear or stalls.
#pragma once

#include "encoder/solver/model.h"
#include "encoder/solver/solver.h"

typedef enum Answer { ANSWER_UNSATISFIABLE, ANSWER_SATISFIABLE, ANSWER_UNKNOWN } Answer;

// Under `premise`, `width` bits of two variables agree.
typedef struct Congruence {
  Term premise, x, y;
  uint32_t x_low, y_low, width;
} Congruence;

// Kept so that the query can be stated again.
typedef struct QueryStatement {
  Term guard, holds;
  bool is_preference;
  Term defined;
  Congruence congruence;
} QueryStatement;

typedef struct Query {
  Solver *solver;
  Arena *arena;
  Model *hints; // Z3 starts each variable at its value here, and tends to leave it there
  bool as_integers;
  bool is_quick; // it does little work, and only in integers

  double limits_set;         // when, or 0
  Map translations, defined; // by term id
  Map unknowns;              // Z3's own constant for each variable: how far it is from its hint
  TermList variables;        // every term that stands as a variable
  VEC(QueryStatement) statements;
  VEC(void *) preferences; // Z3's literals for those that have not been given up
} Query;

// A solver has one open query at a time: this ends the one before.
void query_open(Query *query, Solver *solver, Arena *arena, Model *hints, bool is_quick);
// The atoms that `guard` tests stay free; those in `holds` get their meaning.
void query_assert(Query *query, Term guard, Term holds);
// Like query_assert, but given up if it stands in the way of a model.
void query_prefer(Query *query, Term holds);
// Gives a free atom or a costly operation its meaning.
void query_define(Query *query, Term x);
void query_assert_congruence(Query *query, Congruence congruence);
bool query_is_free(const Query *query, Term x);
bool query_mentions(const Query *query, Term x);
// If satisfiable, chooses the variables' values in `model`.
Answer query_check(Query *query, double deadline, Model *model);
