#include "encoder/solver/z3_terms.h"

#include "support/clock.h"
#include "support/file.h"

#include <gmp.h>
#include <string.h>

// Narrower multiplications and divisions are cheap enough to state at once.
enum { COSTLY_WIDTH = 9 };
// Z3's own count of work, so that the move to bit-vectors does not depend on the machine's load.
enum { INTEGER_WORK_LIMIT = 300000, QUICK_WORK_LIMIT = 50000 };

static void restart(Query *query, bool as_integers) {
  *query = (Query){.solver = query->solver,
                   .arena = query->arena,
                   .hints = query->hints,
                   .as_integers = as_integers,
                   .is_quick = query->is_quick};
  solver_reset(query->solver);
}

void query_open(Query *query, Solver *solver, Arena *arena, Model *hints, bool is_quick) {
  *query = (Query){.solver = solver, .arena = arena, .hints = hints, .is_quick = is_quick};
  restart(query, true);
}

static bool is_symbol(Term x) {
  return x->kind == TERM_APPLY || x->kind == TERM_READ;
}

static bool is_costly(const Query *query, Term x) {
  if (x->kind == TERM_SEALED) return true;
  if (query->as_integers) return !is_linear(x) || (x->kind >= TERM_UDIV && x->kind <= TERM_SREM);
  return x->width >= COSTLY_WIDTH && ((x->kind >= TERM_UDIV && x->kind <= TERM_SREM) ||
                                      (x->kind == TERM_MUL && !is_constant(x->args[1])));
}

static Z3_ast new_variable(Query *query, Term x) {
  Z3_context z3 = query->solver->z3;
  PUSH(query->arena, &query->variables, x);
  // Z3 never frees a symbol's name, so names are only for dumps.
  Z3_symbol name = query->solver->dump_prefix
                       ? Z3_mk_string_symbol(z3, arena_printf(query->arena, "%s!%u",
                                                              is_symbol(x) ? x->symbol->name : "t", x->id))
                       : Z3_mk_int_symbol(z3, (int)x->id);
  Z3_sort sort = x->width == 1        ? Z3_mk_bool_sort(z3)
                 : query->as_integers ? Z3_mk_int_sort(z3)
                                      : Z3_mk_bv_sort(z3, x->width);
  Z3_ast unknown = z3_hold(query, Z3_mk_const(z3, name, sort));
  map_put(query->arena, &query->unknowns, x->id, (uintptr_t)unknown);
  Term hint = model_value(query->hints, x);
  if (x->width == 1) return is_true(hint) ? Z3_mk_not(z3, unknown) : unknown;
  return query->as_integers ? linear_variable(query, unknown, hint)
                            : Z3_mk_bvxor(z3, unknown, z3_translate(query, hint));
}

static Z3_ast translate_operation(Query *query, Term x) {
  if (x->kind == TERM_SEALED) return z3_translate(query, term_unseal(query->hints->t, x));
  return query->as_integers ? linear_operation(query, x) : vector_operation(query, x);
}

Z3_ast z3_translate(Query *query, Term x) {
  Z3_context z3 = query->solver->z3;
  Z3_ast result = (Z3_ast)(uintptr_t)map_get(&query->translations, x->id);
  if (result) return result;
  if (is_decision(x)) {
    Z3_ast atom = z3_translate(query, x->args[0]), then = z3_translate(query, x->args[1]);
    result = Z3_mk_ite(z3, atom, then, z3_translate(query, x->args[2]));
  } else if (is_constant(x) && x->width == 1) {
    result = is_true(x) ? Z3_mk_true(z3) : Z3_mk_false(z3);
  } else {
    result = x->width == 1 || is_symbol(x) || is_costly(query, x) ? new_variable(query, x)
                                                                  : translate_operation(query, x);
  }
  map_put(query->arena, &query->translations, x->id, (uintptr_t)z3_hold(query, result));
  return result;
}

static void define(Query *query, Term x);

static void define_atoms_in(Query *query, Term x) {
  if (!is_constant(x) && !is_symbol(x) && !is_costly(query, x)) define(query, x);
}

static void define(Query *query, Term x) {
  if (map_get(&query->defined, x->id)) return;
  map_put(query->arena, &query->defined, x->id, 1);
  if (x->kind == TERM_SEALED) define_atoms_in(query, term_unseal(query->hints->t, x));
  for (uint32_t i = 0; x->kind != TERM_SEALED && i < x->arity; i++) define_atoms_in(query, x->args[i]);
  if (is_decision(x) || (x->width > 1 && !is_costly(query, x))) return;
  Z3_ast variable = z3_translate(query, x);
  z3_assert(query, Z3_mk_eq(query->solver->z3, variable, translate_operation(query, x)));
}

static Z3_ast bits_agree(Query *query, Congruence congruence) {
  Z3_ast (*slice)(Query *, Term, uint32_t, uint32_t) = query->as_integers ? linear_slice : vector_slice;
  Z3_ast left = slice(query, congruence.x, congruence.x_low, congruence.width);
  return z3_hold(query, Z3_mk_eq(query->solver->z3, left,
                                 slice(query, congruence.y, congruence.y_low, congruence.width)));
}

static void state(Query *query, QueryStatement statement) {
  PUSH(query->arena, &query->statements, statement);
  if (statement.defined) {
    define(query, statement.defined);
    return;
  }
  Term premise = statement.guard ? statement.guard : statement.congruence.premise;
  define_atoms_in(query, statement.guard ? statement.holds : premise);
  Z3_ast conclusion =
      statement.guard ? z3_translate(query, statement.holds) : bits_agree(query, statement.congruence);
  Z3_context z3 = query->solver->z3;
  Z3_ast condition = statement.is_preference
                         ? z3_hold(query, Z3_mk_fresh_const(z3, "wish", Z3_mk_bool_sort(z3)))
                         : z3_translate(query, premise);
  if (statement.is_preference) PUSH(query->arena, &query->preferences, condition);
  z3_assert(query, Z3_mk_implies(z3, condition, conclusion));
}

static void move_to_vectors(Query *query) {
  Query old = *query;
  restart(query, false);
  for (size_t i = 0; i < old.statements.count; i++) state(query, old.statements.items[i]);
}

void query_define(Query *query, Term x) {
  if (query->as_integers && !is_linear(x)) {
    if (query->is_quick) return;
    move_to_vectors(query);
  }
  state(query, (QueryStatement){.defined = x});
}

void query_assert(Query *query, Term guard, Term holds) {
  state(query, (QueryStatement){.guard = guard, .holds = holds});
}

void query_prefer(Query *query, Term holds) {
  state(query, (QueryStatement){.guard = holds, .holds = holds, .is_preference = true});
}

void query_assert_congruence(Query *query, Congruence congruence) {
  state(query, (QueryStatement){.congruence = congruence});
}

bool query_is_free(const Query *query, Term x) {
  return !is_symbol(x) && !map_get(&query->defined, x->id);
}

bool query_mentions(const Query *query, Term x) {
  return map_get(&query->translations, x->id) != 0;
}

static void set_limits(const Query *query, double seconds) {
  Z3_context z3 = query->solver->z3;
  Z3_params params = Z3_mk_params(z3);
  Z3_params_inc_ref(z3, params);
  Z3_params_set_uint(z3, params, Z3_mk_string_symbol(z3, "timeout"),
                     seconds > 1e6 ? 1000000000 : (unsigned)(seconds * 1000) + 1);
  Z3_params_set_uint(z3, params, Z3_mk_string_symbol(z3, "rlimit"),
                     query->is_quick      ? QUICK_WORK_LIMIT
                     : query->as_integers ? INTEGER_WORK_LIMIT
                                          : 0);
  // The older simplex solver copes far better with 64-bit coefficients.
  Z3_params_set_uint(z3, params, Z3_mk_string_symbol(z3, "arith.solver"), 2);
  if (query->solver->avoids_cuts)
    Z3_params_set_uint(z3, params, Z3_mk_string_symbol(z3, "arith.branch_cut_ratio"), INT32_MAX);
  Z3_solver_set_params(z3, query->solver->engine, params);
  Z3_params_dec_ref(z3, params);
}

static void dump(const Query *query) {
  Solver *solver = query->solver;
  const char *path = arena_printf(query->arena, "%s.%u.smt2", solver->dump_prefix, solver->dump_count++);
  const char *text =
      arena_printf(query->arena, "%s(check-sat)\n", Z3_solver_to_string(solver->z3, solver->engine));
  Error ignored; // the folder was checked up front, and a lost dump must not cost a verdict
  file_write_scratch(path, text, strlen(text), &ignored);
}

static Term constant_of(const Query *query, Terms *t, Z3_ast value, uint32_t width) {
  Z3_context z3 = query->solver->z3;
  if (width == 1) return term_bool(t, Z3_get_bool_value(z3, value) == Z3_L_TRUE);
  int64_t small = 0;
  if (Z3_get_numeral_int64(z3, value, &small)) return term_signed(t, width, small);
  uint64_t *words = NEW_ARRAY(query->arena, uint64_t, (width + 63) / 64);
  mpz_t number;
  mpz_init_set_str(number, Z3_get_numeral_string(z3, value), 10);
  mpz_fdiv_r_2exp(number, number, width);
  mpz_export(words, NULL, -1, sizeof *words, 0, 0, number);
  mpz_clear(number);
  return term_words(t, width, words);
}

static void read_model(Query *query, Model *model) {
  Z3_context z3 = query->solver->z3;
  Z3_model found = Z3_solver_get_model(z3, query->solver->engine);
  Z3_model_inc_ref(z3, found);
  Z3_ast *values = NEW_ARRAY(model->arena, Z3_ast, query->variables.count);
  for (size_t i = 0; i < query->variables.count; i++) {
    Z3_func_decl variable = Z3_get_app_decl(
        z3, Z3_to_app(z3, (Z3_ast)(uintptr_t)map_get(&query->unknowns, query->variables.items[i]->id)));
    // Z3 leaves out a variable whose value does not matter.
    if (Z3_model_has_interp(z3, found, variable))
      values[i] = z3_hold(query, Z3_model_get_const_interp(z3, found, variable));
  }
  Z3_model_dec_ref(z3, found); // before any term is built, since that may jump out
  for (size_t i = 0; i < query->variables.count; i++) {
    Term x = query->variables.items[i];
    if (!values[i]) continue;
    Term distance = constant_of(query, model->t, values[i], x->width);
    model_choose(model, x,
                 term_binary(model->t, query->as_integers ? TERM_ADD : TERM_XOR, distance,
                             model_value(query->hints, x)));
  }
}

// Returns whether any wish was among the reasons for the last answer.
static bool give_up_preferences(Query *query) {
  Z3_context z3 = query->solver->z3;
  Z3_ast_vector core = Z3_solver_get_unsat_core(z3, query->solver->engine);
  Z3_ast_vector_inc_ref(z3, core);
  size_t before = query->preferences.count;
  for (unsigned i = 0; i < Z3_ast_vector_size(z3, core); i++)
    for (size_t j = 0; j < query->preferences.count; j++)
      if (query->preferences.items[j] == Z3_ast_vector_get(z3, core, i))
        query->preferences.items[j] = query->preferences.items[--query->preferences.count];
  Z3_ast_vector_dec_ref(z3, core);
  return query->preferences.count < before;
}

Answer query_check(Query *query, double deadline, Model *model) {
  Solver *solver = query->solver;
  double seconds = deadline - clock_now();
  if (seconds <= 0) return ANSWER_UNKNOWN;
  // Setting limits is slow, so they are renewed only once they have gone stale.
  if (query->limits_set == 0 || clock_now() - query->limits_set > 0.1) {
    set_limits(query, seconds);
    query->limits_set = clock_now();
  }
  if (solver->dump_prefix) dump(query);
  Z3_lbool result =
      Z3_solver_check_assumptions(solver->z3, solver->engine, (unsigned)query->preferences.count,
                                  (const Z3_ast *)query->preferences.items);
  if (result == Z3_L_FALSE && query->preferences.count && give_up_preferences(query))
    return query_check(query, deadline, model);
  if (result == Z3_L_TRUE) read_model(query, model);
  if (result != Z3_L_UNDEF) return result == Z3_L_TRUE ? ANSWER_SATISFIABLE : ANSWER_UNSATISFIABLE;
  if (!query->as_integers || query->is_quick) return ANSWER_UNKNOWN;
  move_to_vectors(query);
  return query_check(query, deadline, model);
}
