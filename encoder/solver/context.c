// The life of Z3's context.
#include "encoder/solver/z3_terms.h"

#include "support/assertion.h"

#include <stdlib.h>

Solver *solver_create(void) {
  return calloc(1, sizeof(Solver));
}

void solver_destroy(Solver *solver) {
  if (solver && solver->z3) {
    Z3_ast_vector_dec_ref(solver->z3, solver->held);
    Z3_solver_dec_ref(solver->z3, solver->engine);
    Z3_del_context(solver->z3);
  }
  free(solver);
}

void solver_dump_to(Solver *solver, const char *prefix) {
  solver->dump_prefix = prefix;
  solver->dump_count = 0;
}

void solver_avoid_cuts(Solver *solver, bool avoids) {
  solver->avoids_cuts = avoids;
}

const char *solver_version(void) {
  return Z3_get_full_version();
}

// A time-out is an answer and never an error, so this is a fault of ours, such as a wrong sort or parameter,
// or a lack of memory. Going on would drop part of the query, and Z3's own handler would exit as if with a
// verdict.
static void on_error(Z3_context z3, Z3_error_code code) {
  fail_internal_check(__FILE__, __LINE__, Z3_get_error_msg(z3, code));
}

static void connect(Solver *solver) {
  Z3_config config = Z3_mk_config();
  solver->z3 = Z3_mk_context_rc(config);
  Z3_del_config(config);
  Z3_set_error_handler(solver->z3, on_error);
  solver->held = Z3_mk_ast_vector(solver->z3);
  Z3_ast_vector_inc_ref(solver->z3, solver->held);
}

void solver_reset(Solver *solver) {
  if (solver->z3)
    Z3_solver_dec_ref(solver->z3, solver->engine);
  else
    connect(solver);
  Z3_ast_vector_resize(solver->z3, solver->held, 0);
  solver->engine = Z3_mk_simple_solver(solver->z3);
  Z3_solver_inc_ref(solver->z3, solver->engine);
}

Z3_ast z3_hold(const Query *query, Z3_ast expression) {
  Z3_ast_vector_push(query->solver->z3, query->solver->held, expression);
  return expression;
}

void z3_assert(const Query *query, Z3_ast expression) {
  Z3_solver_assert(query->solver->z3, query->solver->engine, z3_hold(query, expression));
}
