#include "encoder/solver/reference.h"

#include <z3.h>

enum { WORK_LIMIT = 1000000 };

struct Reference {
  Arena *arena;
  Z3_context z3;
  Z3_solver engine;
  Map translations; // by term
};

static Z3_ast ast(Formula x) {
  return (Z3_ast)x;
}

static Formula formula(Z3_ast x) {
  return (Formula)x;
}

Reference *reference_create(Arena *arena) {
  Z3_config config = Z3_mk_config();
  Z3_context z3 = Z3_mk_context(config);
  Z3_del_config(config);
  Z3_solver engine = Z3_mk_simple_solver(z3);
  Z3_solver_inc_ref(z3, engine);
  Z3_params params = Z3_mk_params(z3);
  Z3_params_inc_ref(z3, params);
  Z3_params_set_uint(z3, params, Z3_mk_string_symbol(z3, "rlimit"), WORK_LIMIT);
  Z3_solver_set_params(z3, engine, params);
  Z3_params_dec_ref(z3, params);
  return arena_copy(arena, &(Reference){arena, z3, .engine = engine}, sizeof(Reference));
}

void reference_destroy(Reference *reference) {
  Z3_solver_dec_ref(reference->z3, reference->engine);
  Z3_del_context(reference->z3);
}

Formula formula_signed(Reference *reference, uint32_t width, int64_t value) {
  return formula(Z3_mk_int64(reference->z3, value, Z3_mk_bv_sort(reference->z3, width)));
}

Formula formula_binary(Reference *reference, TermKind kind, Formula x, Formula y) {
  static Z3_ast (*const MAKERS[])(Z3_context, Z3_ast, Z3_ast) = {
      [TERM_CONCAT] = Z3_mk_concat, [TERM_ADD] = Z3_mk_bvadd,   [TERM_MUL] = Z3_mk_bvmul,
      [TERM_UDIV] = Z3_mk_bvudiv,   [TERM_SDIV] = Z3_mk_bvsdiv, [TERM_UREM] = Z3_mk_bvurem,
      [TERM_SREM] = Z3_mk_bvsrem,   [TERM_SHL] = Z3_mk_bvshl,   [TERM_LSHR] = Z3_mk_bvlshr,
      [TERM_ASHR] = Z3_mk_bvashr,   [TERM_AND] = Z3_mk_bvand,   [TERM_OR] = Z3_mk_bvor,
      [TERM_XOR] = Z3_mk_bvxor,     [TERM_EQ] = Z3_mk_eq,       [TERM_ULT] = Z3_mk_bvult,
      [TERM_SLT] = Z3_mk_bvslt};
  Z3_ast result = MAKERS[kind](reference->z3, ast(x), ast(y));
  if (kind < TERM_EQ) return formula(result);
  return formula(Z3_mk_ite(reference->z3, result, ast(formula_signed(reference, 1, 1)),
                           ast(formula_signed(reference, 1, 0))));
}

Formula formula_not(Reference *reference, Formula x) {
  return formula(Z3_mk_bvnot(reference->z3, ast(x)));
}

Formula formula_sub(Reference *reference, Formula x, Formula y) {
  return formula(Z3_mk_bvsub(reference->z3, ast(x), ast(y)));
}

Formula formula_ite(Reference *reference, Formula condition, Formula then, Formula otherwise) {
  Z3_ast holds = Z3_mk_eq(reference->z3, ast(condition), ast(formula_signed(reference, 1, 1)));
  return formula(Z3_mk_ite(reference->z3, holds, ast(then), ast(otherwise)));
}

Formula formula_extract(Reference *reference, Formula x, uint32_t low, uint32_t width) {
  return formula(Z3_mk_extract(reference->z3, low + width - 1, low, ast(x)));
}

Formula formula_extend(Reference *reference, Formula x, uint32_t more_bits, bool is_signed) {
  return formula((is_signed ? Z3_mk_sign_ext : Z3_mk_zero_ext)(reference->z3, more_bits, ast(x)));
}

static Formula applied(Reference *reference, const TermSymbol *symbol, uint32_t count, const Z3_ast *args) {
  Z3_context z3 = reference->z3;
  Z3_sort *sorts = NEW_ARRAY(reference->arena, Z3_sort, count);
  for (uint32_t i = 0; i < count; i++) sorts[i] = Z3_get_sort(z3, args[i]);
  Z3_func_decl function = Z3_mk_func_decl(z3, Z3_mk_string_symbol(z3, symbol->name), count, sorts,
                                          Z3_mk_bv_sort(z3, symbol->width));
  return formula(Z3_mk_app(z3, function, count, args));
}

Formula formula_read(Reference *reference, const TermSymbol *array, Formula block, Formula address,
                     uint32_t lanes) {
  uint32_t address_bits = Z3_get_bv_sort_size(reference->z3, Z3_get_sort(reference->z3, ast(address)));
  Formula result = NULL;
  for (uint32_t i = 0; i < lanes; i++) {
    Formula at = formula_binary(reference, TERM_ADD, address, formula_signed(reference, address_bits, i));
    Formula lane = applied(reference, array, 2, (Z3_ast[]){ast(block), ast(at)});
    result = result ? formula_binary(reference, TERM_CONCAT, lane, result) : lane;
  }
  return result;
}

static Formula constant(Reference *reference, Term x) {
  bool *bits = NEW_ARRAY(reference->arena, bool, x->width);
  for (uint32_t i = 0; i < x->width; i++) bits[i] = x->words[i / 64] >> i % 64 & 1;
  return formula(Z3_mk_bv_numeral(reference->z3, x->width, bits));
}

static Formula meaning(Reference *reference, Term x) {
  if (is_constant(x)) return constant(reference, x);
  Formula *args = NEW_ARRAY(reference->arena, Formula, x->arity);
  for (uint32_t i = 0; i < x->arity; i++) args[i] = formula_of_term(reference, x->args[i]);
  switch (x->kind) {
  case TERM_APPLY: return applied(reference, x->symbol, x->arity, (const Z3_ast *)args);
  case TERM_READ: return formula_read(reference, x->symbol, args[0], args[1], x->width / x->symbol->width);
  case TERM_DECIDE: return formula_ite(reference, args[0], args[1], args[2]);
  case TERM_SEALED: return args[0];
  case TERM_EXTRACT: return formula_extract(reference, args[0], x->low, x->width);
  case TERM_SEXT: return formula_extend(reference, args[0], x->width - x->args[0]->width, true);
  default:
    for (uint32_t i = 1; i < x->arity; i++) args[0] = formula_binary(reference, x->kind, args[0], args[i]);
    return args[0];
  }
}

Formula formula_of_term(Reference *reference, Term x) {
  Formula known = map_get_pointer(&reference->translations, x);
  if (!known) map_put_pointer(reference->arena, &reference->translations, x, known = meaning(reference, x));
  return known;
}

const char *formula_text(Reference *reference, Formula x) {
  return Z3_ast_to_string(reference->z3, ast(x));
}

Answer formulas_can_differ(Reference *reference, Formula x, Formula y) {
  Z3_context z3 = reference->z3;
  Z3_ast differ = Z3_simplify(z3, Z3_mk_not(z3, Z3_mk_eq(z3, ast(x), ast(y))));
  if (Z3_get_bool_value(z3, differ) == Z3_L_FALSE) return ANSWER_UNSATISFIABLE;
  Z3_solver_push(z3, reference->engine);
  Z3_solver_assert(z3, reference->engine, differ);
  Z3_lbool result = Z3_solver_check(z3, reference->engine);
  Z3_solver_pop(z3, reference->engine, 1);
  return result == Z3_L_UNDEF  ? ANSWER_UNKNOWN
         : result == Z3_L_TRUE ? ANSWER_SATISFIABLE
                               : ANSWER_UNSATISFIABLE;
}
