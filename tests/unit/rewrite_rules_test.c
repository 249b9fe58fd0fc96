// Z3 proves each step by which a term is built: what the rewriting constructor returns must equal the plain
// operation on the same operands, for all values of the variables. The operands are random, and lean
// towards the shapes that rules look for. `rewrite_rules_test ROUNDS` runs longer.
#include "tests/unit/test.h"

#include "encoder/solver/reference.h"
#include "support/random.h"
#include "support/text.h"

#include <math.h>
#include <stdlib.h>

enum { QUICK_ROUNDS = 600, ROUNDS_PER_CONTEXT = 100, NARROW = 6, MANY = 34, ADDRESS_BITS = 6 };

typedef struct Tally {
  unsigned long rounds, proved, undecided;
} Tally;

typedef struct Round {
  Arena *arena;
  Terms *t;
  Reference *z3;
  Random random;
  unsigned long seed;
  Tally *tally;
  NameMap symbols;
  TermList built;
} Round;

static uint32_t below(Round *r, uint32_t limit) {
  return random_below(&r->random, limit);
}

static Formula plain(Round *r, Term x) {
  return formula_of_term(r->z3, x);
}

// Returns `ours`, once it is proved equal to `expected` wherever `care` holds.
static Term proved_where(Round *r, Term care, Term ours, Formula expected) {
  Formula actual = plain(r, ours);
  if (care) expected = formula_ite(r->z3, plain(r, care), expected, actual);
  Answer answer = formulas_can_differ(r->z3, actual, expected);
  if (answer == ANSWER_SATISFIABLE) {
    const char *before = arena_strdup(r->arena, formula_text(r->z3, expected));
    fail_msg("round %lu rewrites\n%s\nto\n%s", r->seed, before, formula_text(r->z3, actual));
  }
  ++*(answer == ANSWER_UNKNOWN ? &r->tally->undecided : &r->tally->proved);
  PUSH(r->arena, &r->built, ours);
  return ours;
}

static Term proved(Round *r, Term ours, Formula expected) {
  return proved_where(r, NULL, ours, expected);
}

static Term binary(Round *r, TermKind kind, Term x, Term y) {
  terms_set_level(r->t, below(r, 3));
  Term ours = kind == TERM_CONCAT ? term_concat(r->t, x, y)
              : kind == TERM_XOR  ? term_xor(r->t, x, y)
                                  : term_binary(r->t, kind, x, y);
  return proved(r, ours, formula_binary(r->z3, kind, plain(r, x), plain(r, y)));
}

static Term extract(Round *r, Term x, uint32_t low, uint32_t width) {
  return proved(r, term_extract(r->t, x, low, width), formula_extract(r->z3, plain(r, x), low, width));
}

static Term resize(Round *r, Term x, uint32_t width, bool is_signed) {
  return proved(r, (is_signed ? term_sext : term_zext)(r->t, x, width),
                width > x->width ? formula_extend(r->z3, plain(r, x), width - x->width, is_signed)
                                 : formula_extract(r->z3, plain(r, x), 0, width));
}

static Term ite(Round *r, Term condition, Term then, Term otherwise) {
  return proved(r, term_ite(r->t, condition, then, otherwise),
                formula_ite(r->z3, plain(r, condition), plain(r, then), plain(r, otherwise)));
}

static const TermSymbol *symbol(Round *r, const char *stem, uint32_t index, uint32_t width) {
  const char *name = arena_printf(r->arena, "%s%u_%u", stem, index, width);
  TermSymbol *known = name_map_get(&r->symbols, name);
  if (known) return known;
  known = arena_copy(r->arena, &(TermSymbol){.name = name, .width = width}, sizeof *known);
  name_map_put(r->arena, &r->symbols, name, known);
  return known;
}

static Term variable(Round *r, uint32_t index, uint32_t width) {
  return term_apply(r->t, symbol(r, "x", index, width), 0, NULL);
}

static Term constant(Round *r, uint32_t width) {
  Terms *t = r->t;
  Term small = term_signed(t, width, (int64_t)below(r, 5) - 2);
  Term power = term_binary(t, TERM_SHL, term_number(t, width, 1), term_number(t, width, below(r, width)));
  switch (below(r, 6)) {
  case 0: return small;
  case 1: return power;
  case 2: return term_add(t, power, small);
  case 3: return term_add(t, term_sign_bit(t, width), small);
  case 4: return term_number(t, width, below(r, width + 2));
  default: return term_signed(t, width, (int64_t)random_next(&r->random));
  }
}

// Mostly a term from earlier in the round, since many rules need to meet one twice.
static Term leaf(Round *r, uint32_t width) {
  for (uint32_t tries = 0; r->built.count && tries < 2; tries++) {
    Term earlier = r->built.items[below(r, (uint32_t)r->built.count)];
    if (earlier->width == width) return earlier;
  }
  return below(r, 6) ? variable(r, below(r, 2), width) : constant(r, width);
}

static Term expression(Round *r, uint32_t width, uint32_t depth);

static Term expression_or_constant(Round *r, uint32_t width, uint32_t depth) {
  return below(r, 2) ? constant(r, width) : expression(r, width, depth);
}

static Term in_any_order(Round *r, TermKind kind, Term x, Term y) {
  return below(r, 4) ? binary(r, kind, x, y) : binary(r, kind, y, x);
}

static Term sum(Round *r, uint32_t width, uint32_t depth) {
  Term x = expression(r, width, depth), y = expression_or_constant(r, width, depth);
  if (below(r, 2)) return in_any_order(r, TERM_ADD, x, y);
  return proved(r, term_sub(r->t, x, y), formula_sub(r->z3, plain(r, x), plain(r, y)));
}

// Z3 cannot multiply or divide wide numbers in good time, so those get easy operands.
static Term product(Round *r, uint32_t width, uint32_t depth) {
  TermKind kind = below(r, 2) ? TERM_MUL : (TermKind)(TERM_UDIV + below(r, 4));
  if (width > NARROW) {
    Term x = leaf(r, width);
    return binary(r, kind, x, term_number(r->t, width, kind == TERM_MUL ? below(r, 5) : 1U << below(r, 4)));
  }
  Term x = expression(r, width, depth);
  return in_any_order(r, kind, x, expression_or_constant(r, width, depth));
}

static Term shift(Round *r, uint32_t width, uint32_t depth) {
  Term x = expression(r, width, depth);
  Term amount = below(r, 4) || width > NARROW ? term_number(r->t, width, below(r, width + 1))
                                              : expression_or_constant(r, width, depth);
  return binary(r, (TermKind)(TERM_SHL + below(r, 3)), x, amount);
}

static Term bitwise(Round *r, uint32_t width, uint32_t depth) {
  Term x = expression(r, width, depth);
  TermKind kind = (TermKind)(TERM_AND + below(r, 3));
  if (!below(r, 4)) return proved(r, term_not(r->t, x), formula_not(r->z3, plain(r, x)));
  return in_any_order(r, kind, x, expression_or_constant(r, width, depth));
}

static Term slice(Round *r, uint32_t width, uint32_t depth) {
  uint32_t more = 1 + below(r, 3);
  Term x = expression(r, width + more, depth);
  return extract(r, x, below(r, more + 1), width);
}

static Term extension(Round *r, uint32_t width, uint32_t depth) {
  Term x = expression(r, 1 + below(r, width), depth);
  return resize(r, x, width, below(r, 2));
}

static Term joint(Round *r, uint32_t width, uint32_t depth) {
  if (width == 1) return leaf(r, width);
  uint32_t at = 1 + below(r, width - 1);
  Term high = expression_or_constant(r, width - at, depth);
  return binary(r, TERM_CONCAT, high, expression_or_constant(r, at, depth));
}

static Term cut_and_joined(Round *r, uint32_t width, uint32_t depth) {
  Term x = expression(r, width, depth);
  if (width == 1) return x;
  uint32_t at = 1 + below(r, width - 1);
  Term high = extract(r, x, at, width - at);
  return binary(r, TERM_CONCAT, high, extract(r, x, 0, at));
}

static Term repetition(Round *r, uint32_t width, uint32_t depth) {
  uint32_t times = 1 + below(r, width);
  while (width % times) times--;
  Term x = expression(r, width / times, depth);
  Formula expected = plain(r, x);
  for (uint32_t i = 1; i < times; i++) expected = formula_binary(r->z3, TERM_CONCAT, expected, plain(r, x));
  return proved(r, term_repeat(r->t, x, times), expected);
}

static Term array_read(Round *r, uint32_t width, uint32_t depth) {
  if (width > 2 * NARROW) return leaf(r, width);
  const TermSymbol *array = symbol(r, "array", 0, width % 2 ? 1 : 2);
  Term block = leaf(r, 2), address = expression(r, ADDRESS_BITS, depth / 2);
  return proved(r, term_read(r->t, array, block, address, width / array->width),
                formula_read(r->z3, array, plain(r, block), plain(r, address), width / array->width));
}

static Term comparison(Round *r, uint32_t width, uint32_t depth) {
  Term x = expression(r, width, depth), y = expression_or_constant(r, width, depth);
  return in_any_order(r, (TermKind)(TERM_EQ + below(r, 3)), x, y);
}

static Term condition(Round *r, uint32_t depth) {
  if (!depth || !below(r, 3)) return leaf(r, 1);
  if (below(r, 2)) return comparison(r, 2 + below(r, NARROW - 1), depth - 1);
  Term x = condition(r, depth - 1), y = condition(r, depth - 1);
  Formula a = plain(r, x), b = plain(r, y);
  switch (below(r, 4)) {
  case 0:
    return proved(r, term_implies(r->t, x, y), formula_binary(r->z3, TERM_OR, formula_not(r->z3, a), b));
  case 1:
    return proved(r, term_and_not(r->t, x, y), formula_binary(r->z3, TERM_AND, a, formula_not(r->z3, b)));
  default: return binary(r, (TermKind)(TERM_AND + below(r, 3)), x, y);
  }
}

static Term choice(Round *r, uint32_t width, uint32_t depth) {
  Term test = condition(r, depth), then = expression_or_constant(r, width, depth);
  Term chosen = ite(r, test, then, expression_or_constant(r, width, depth));
  return below(r, 8) ? chosen : proved(r, term_seal(r->t, chosen), plain(r, chosen));
}

static Term expression(Round *r, uint32_t width, uint32_t depth) {
  static Term (*const SHAPES[])(Round *, uint32_t, uint32_t) = {
      sum,       sum,       product, shift,          bitwise,    bitwise,    slice,
      extension, extension, joint,   cut_and_joined, repetition, array_read, choice};
  if (!depth || !below(r, 6)) return leaf(r, width);
  return SHAPES[below(r, COUNT_OF(SHAPES))](r, width, depth - 1);
}

static void narrow_comparisons(Round *r) {
  uint32_t width = 1 + below(r, NARROW);
  for (uint32_t i = 0; i < 3; i++) comparison(r, width, 3 - i);
}

static void derived_comparisons(Round *r) {
  uint32_t width = 1 + below(r, NARROW);
  Term x = expression_or_constant(r, width, 1), y = expression_or_constant(r, width, 1);
  Formula a = plain(r, x), b = plain(r, y), zero = formula_signed(r->z3, width, 0);
  proved(r, term_ne(r->t, x, y), formula_not(r->z3, formula_binary(r->z3, TERM_EQ, a, b)));
  proved(r, term_ule(r->t, x, y), formula_not(r->z3, formula_binary(r->z3, TERM_ULT, b, a)));
  proved(r, term_slt(r->t, x, y), formula_binary(r->z3, TERM_SLT, a, b));
  proved(r, term_is_zero(r->t, x), formula_binary(r->z3, TERM_EQ, a, zero));
  proved(r, term_negative(r->t, x), formula_binary(r->z3, TERM_SLT, a, zero));
}

static void equal_sums(Round *r) {
  uint32_t width = below(r, 4) ? 4 : 64 + below(r, 2);
  Term sides[2] = {constant(r, width), term_number(r->t, width, 0)};
  for (uint32_t i = width > NARROW; i < 3; i++) {
    Term x = variable(r, below(r, 3), width);
    if (width <= NARROW) x = binary(r, TERM_MUL, x, constant(r, width));
    sides[i % 2] = binary(r, TERM_ADD, sides[i % 2], x);
  }
  binary(r, TERM_EQ, sides[0], sides[1]);
  Term x = variable(r, 0, 4), y = variable(r, 1, 4), z = variable(r, 2, 4);
  binary(r, TERM_EQ, term_add(r->t, term_sub(r->t, x, y), z), constant(r, 4));
}

static void wide_shifts_and_masks(Round *r) {
  uint32_t width = 64 + below(r, 8);
  for (TermKind kind = TERM_SHL; kind <= TERM_XOR; kind++)
    binary(r, kind, variable(r, 0, width), constant(r, width));
}

// Around the width of a machine word, where the normal form of sums ends.
static void wide_comparisons(Round *r) {
  static const uint32_t WIDTHS[] = {LABEL_BITS, 32, 63, 64, 64, 65, 128};
  comparison(r, WIDTHS[below(r, COUNT_OF(WIDTHS))], 1 + below(r, 2));
}

static void constants_alone(Round *r) {
  uint32_t width = 1 + below(r, below(r, 2) ? NARROW : 140);
  for (TermKind kind = TERM_ADD; kind <= TERM_SLT; kind++) {
    Term x = constant(r, width);
    binary(r, kind, x, constant(r, width));
  }
  resize(r, constant(r, width), 1 + below(r, 140), true);
}

// One value against many bounds, so that earlier tests decide later ones.
static void tests_of_one_value(Round *r) {
  static const uint32_t WIDTHS[] = {3, 5, 64};
  uint32_t width = WIDTHS[below(r, COUNT_OF(WIDTHS))];
  Term x = variable(r, 0, width);
  for (uint32_t i = 0; i < 14; i++) {
    Term moved = below(r, 2) ? x : binary(r, TERM_ADD, x, constant(r, width));
    if (!below(r, 8)) extract(r, moved, width - 1, 1);
    TermKind kind = (TermKind)(TERM_EQ + below(r, 3));
    in_any_order(r, kind, moved, constant(r, width));
  }
}

static void extended_operands(Round *r) {
  uint32_t width = 3 + below(r, NARROW - 2);
  bool is_signed = below(r, 2);
  Term x = resize(r, variable(r, 0, 2 + below(r, width - 2)), width, is_signed);
  Term y = resize(r, variable(r, 1, 2 + below(r, width - 2)), width, is_signed);
  for (TermKind kind = TERM_ADD; kind <= TERM_SLT; kind++)
    binary(r, kind, x, below(r, 2) ? y : constant(r, width));
  binary(r, TERM_ADD, binary(r, TERM_SHL, x, term_number(r->t, width, 1)), y);
}

// The operations on diagrams, each under the condition that it promises something for.
static void diagrams(Round *r) {
  Terms *t = r->t;
  Term x = choice(r, 1 + below(r, 3), 3), care = condition(r, 2);
  for (uint32_t i = below(r, 6); i > 0; i--) {
    Term more = below(r, 2) && is_decision(x) ? term_of_atom(t, x->args[0]) : condition(r, 1);
    care = binary(r, (TermKind)(TERM_AND + below(r, 3)), care, more);
  }
  proved_where(r, care, term_restrict(t, x, care), plain(r, x));
  Term one = term_leaves(t, x)->items[0];
  proved_where(r, term_takes_leaf(t, x, one), one, plain(r, x));
  if (!is_decision(care)) return;
  Term atom = care->args[0], holds = term_of_atom(t, atom);
  proved_where(r, holds, term_cofactor(t, x, atom, true), plain(r, x));
  proved_where(r, term_not(t, holds), term_cofactor(t, x, atom, false), plain(r, x));
  uint32_t length = 0;
  proved_where(r, term_shortest_path(t, care, &length), care, formula_signed(r->z3, 1, 1));
}

// More summands, leaves and pieces than the normal forms hold.
static void past_the_limits(Round *r) {
  enum { WIDTH = 5 };
  Term total = variable(r, 0, WIDTH), table = constant(r, WIDTH), pieces[MANY];
  Formula all = NULL;
  for (uint32_t i = 0; i < MANY; i++) {
    total = term_add(r->t, total, pieces[i] = variable(r, i + 1, WIDTH));
    table = term_ite(r->t, variable(r, MANY - i, 1), term_number(r->t, WIDTH, i), table);
    all = all ? formula_binary(r->z3, TERM_CONCAT, all, plain(r, pieces[i])) : plain(r, pieces[i]);
  }
  extract(r, proved(r, term_concat_all(r->t, MANY, pieces), all), 1, WIDTH * MANY - 2);
  binary(r, TERM_ADD, total, constant(r, WIDTH));
  binary(r, TERM_EQ, total, constant(r, WIDTH));
  const TermSymbol *array = symbol(r, "bytes", 0, 2);
  Term block = variable(r, 0, 2);
  proved(r, term_read(r->t, array, block, table, 2),
         formula_read(r->z3, array, plain(r, block), plain(r, table), 2));
  binary(r, TERM_CONCAT, table, variable(r, 0, WIDTH));
  for (TermKind kind = TERM_ADD; kind <= TERM_SLT; kind += 1 + below(r, 3))
    binary(r, kind, table, below(r, 2) ? constant(r, WIDTH) : variable(r, 0, WIDTH));
}

static void play(Round *r) {
  static void (*const THEMES[])(Round *) = {
      narrow_comparisons,   wide_comparisons,   narrow_comparisons, constants_alone,     diagrams,
      tests_of_one_value,   narrow_comparisons, extended_operands,  derived_comparisons, equal_sums,
      wide_shifts_and_masks};
  jmp_buf escape;
  if (setjmp(escape)) fail_msg("round %lu has too many terms", r->seed);
  r->t = terms_create(r->arena, INFINITY, &escape);
  (r->seed % ROUNDS_PER_CONTEXT ? THEMES[r->seed % COUNT_OF(THEMES)] : past_the_limits)(r);
  terms_destroy(r->t);
}

static void z3_proves_every_rewrite(void **state) {
  Tally *tally = *state;
  for (unsigned long seed = 0; seed < tally->rounds;) {
    Arena arena = {0};
    Reference *z3 = reference_create(&arena);
    for (unsigned long end = seed + ROUNDS_PER_CONTEXT; seed < end && seed < tally->rounds; seed++)
      play(&(Round){.arena = &arena, .z3 = z3, .random = {seed}, .seed = seed, .tally = tally});
    reference_destroy(z3);
    arena_free(&arena);
  }
  print_message("%lu steps proved, %lu undecided\n", tally->proved, tally->undecided);
  assert_true(tally->undecided * 200 < tally->proved);
}

// Signed division rounds towards zero, and a shift does not.
static void z3_refutes_a_wrong_rule(void **state) {
  (void)state;
  Arena arena = {0};
  Reference *z3 = reference_create(&arena);
  Formula any = formula_signed(z3, 1, 0), x = formula_read(z3, &(TermSymbol){"x", .width = 8}, any, any, 1);
  Formula shifted = formula_binary(z3, TERM_ASHR, x, formula_signed(z3, 8, 1));
  Formula halved = formula_binary(z3, TERM_SDIV, x, formula_signed(z3, 8, 2));
  assert_int_equal(formulas_can_differ(z3, shifted, halved), ANSWER_SATISFIABLE);
  reference_destroy(z3);
  arena_free(&arena);
}

int main(int argc, char **argv) {
  Tally tally = {.rounds = argc > 1 ? strtoul(argv[1], NULL, 10) : QUICK_ROUNDS};
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_prestate(z3_proves_every_rewrite, &tally),
      cmocka_unit_test(z3_refutes_a_wrong_rule),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
