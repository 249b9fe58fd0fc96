// The interpreter's arithmetic, against three references: LLVM's constant folder, GMP, and brute force.
#include "interpreter/integers.h"
#include "ir/load/reader/read.h"
#include "tests/unit/test.h"
#include "toolchain/linked_passes.h"
#include "validator/replay/replay.h"

#include <inttypes.h>
#include <llvm-c/Core.h>
#include <string.h>

#define PICK(random, array) ((array)[random_below((random), COUNT_OF(array))])

static uint64_t telling_word(Random *random) {
  uint64_t bit = UINT64_C(1) << random_below(random, 64);
  const uint64_t words[] = {0,
                            1,
                            UINT64_MAX,
                            bit,
                            bit - 1,
                            -bit,
                            random_below(random, 70),
                            random_next(random),
                            random_next(random)};
  return PICK(random, words);
}

static const char *constant(Arena *arena, Random *random, uint32_t width) {
  Text text = {.arena = arena};
  text_add(&text, "u0x");
  for (uint32_t i = word_count(width); i--;)
    text_printf(&text, "%016" PRIx64, telling_word(random) & low_bits(width - 64 * i));
  return text_string(&text);
}

static void add_integer_case(Text *text, Random *random, uint32_t number) {
  static const char *const instructions[] = {"add", "sub",  "mul",  "udiv", "sdiv", "urem", "srem",
                                             "shl", "lshr", "ashr", "and",  "or",   "xor"};
  static const char *const binary[] = {"smin",     "smax",     "umin",     "umax", "sadd.sat",
                                       "uadd.sat", "ssub.sat", "usub.sat", "scmp", "ucmp"};
  static const char *const checked[] = {"sadd", "uadd", "ssub", "usub", "smul", "umul"};
  static const char *const unary[] = {"ctpop", "bitreverse", "bswap"}, *const flagged[] = {"abs", "ctlz",
                                                                                           "cttz"};
  static const uint32_t widths[] = {16, 32, 48, 64, 80, 128, 208};
  uint32_t w = PICK(random, widths), form = random_below(random, 8);
  const char *a = constant(text->arena, random, w), *b = constant(text->arena, random, w);
  const char *type = arena_printf(text->arena, form == 0 ? "{i%u, i1}" : "i%u", w);
  text_printf(text, "define %s @f%u() {\n  %%r = ", type, number);
  if (form == 0)
    text_printf(text, "call %s @llvm.%s.with.overflow(i%u %s, i%u %s)", type, PICK(random, checked), w, a, w,
                b);
  else if (form == 1)
    text_printf(text, "call %s @llvm.%s(%s %s)", type, PICK(random, unary), type, a);
  else if (form == 2)
    text_printf(text, "call %s @llvm.%s(%s %s, i1 %u)", type, PICK(random, flagged), type, a,
                random_below(random, 2));
  else if (form == 3)
    text_printf(text, "call %s @llvm.fsh%c(%s %s, %s %s, %s %u)", type, "lr"[random_below(random, 2)], type,
                a, type, b, type, random_below(random, 300));
  else if (form <= 5)
    text_printf(text, "call %s @llvm.%s(%s %s, %s %s)", type, PICK(random, binary), type, a, type, b);
  else
    text_printf(text, "%s %s %s, %s", PICK(random, instructions), type, a, b);
  text_printf(text, "\n  ret %s %%r\n}\n", type);
}

typedef struct FloatType {
  const char *name;
  uint32_t width;
} FloatType;

// Half of them lie near 1, where sums and conversions have to round.
static const char *float_constant(Arena *arena, Random *random, FloatType type) {
  if (random_percent(random, 50))
    return arena_printf(arena, "sitofp i32 %d to %s", (int)(random_next(random) >> random_below(random, 64)),
                        type.name);
  if (type.width == 80)
    return arena_printf(arena, "bitcast i80 u0x%04" PRIx64 "%016" PRIx64 " to x86_fp80",
                        (telling_word(random) & 0xffff) | 1, telling_word(random) | UINT64_C(1) << 63);
  return arena_printf(arena, "bitcast i%u %s to %s", type.width, constant(arena, random, type.width),
                      type.name);
}

static void add_float_case(Text *text, Random *random, uint32_t number) {
  static const FloatType types[] = {{"half", 16},   {"bfloat", 16},   {"float", 32},
                                    {"double", 64}, {"x86_fp80", 80}, {"fp128", 128}};
  static const char *const arithmetic[] = {"fadd", "fsub", "fmul", "fdiv", "frem"};
  static const char *const predicates[] = {"oeq", "ogt", "ole", "one", "ord",
                                           "ueq", "uge", "ult", "une", "uno"};
  FloatType type = PICK(random, types), other = PICK(random, types);
  const char *result = type.name,
             *operation = arena_printf(text->arena, "%s %s %%a, %%b", PICK(random, arithmetic), type.name);
  uint32_t form = random_below(random, 6);
  if (form == 0) {
    operation = arena_printf(text->arena, "fcmp %s %s %%a, %%b", PICK(random, predicates), type.name);
    result = "i1";
  } else if (form == 1) {
    operation = arena_printf(text->arena, "fpto%ci %s %%a to %s", "su"[random_below(random, 2)], type.name,
                             result = "i24");
  } else if (form == 2 && other.width != type.width) {
    operation = arena_printf(text->arena, "fp%s %s %%a to %s", other.width < type.width ? "trunc" : "ext",
                             type.name, result = other.name);
  }
  const char *a = float_constant(text->arena, random, type), *b = float_constant(text->arena, random, type);
  text_printf(text, "define %s @f%u() {\n  %%a = %s\n  %%b = %s\n  %%r = %s\n  ret %s %%r\n}\n", result,
              number, a, b, operation, result);
}

// Each function and its folded form must refine each other, unless the function is undefined.
static void agrees_with_folder(void (*add_case)(Text *, Random *, uint32_t)) {
  enum { CASES = 3000 };
  Arena arena = {0};
  Text text = {.arena = &arena};
  Random random = {1};
  for (uint32_t i = 0; i < CASES; i++) add_case(&text, &random, i);
  LoadedModule loaded[2];
  Error error;
  for (size_t i = 0; i < COUNT_OF(loaded); i++)
    if (!ir_load_memory(&arena, "cases.ll", text.data, text.length, &loaded[i], &error))
      fail_msg("%s", error.message);
  assert_true(passes_run_generic(loaded[1].module, "instsimplify", &error));
  const IrModule *written = ir_read(&arena, &loaded[0]), *folded = ir_read(&arena, &loaded[1]);
  uint32_t compared = 0;
  for (uint32_t i = 0; i < CASES; i++) {
    const char *name = arena_printf(&arena, "f%u", i);
    const IrFunction *sides[] = {ir_find_global(written, name)->function,
                                 ir_find_global(folded, name)->function};
    for (size_t j = 0; j < COUNT_OF(sides); j++) {
      Replay replay = replay_scenario(&arena, sides[j], sides[1 - j], &(Scenario){0}, &(ReplayOptions){0});
      if (replay.outcome == REPLAY_DIFFERENT)
        fail_msg("%s\n%s", replay.counterexample->summary, replay.counterexample->source.listing);
      if (replay.outcome != REPLAY_SAME) break;
      compared += j && sides[1]->inst_count == 1;
    }
  }
  assert_true(compared > CASES * 3 / 4);
  for (size_t i = 0; i < COUNT_OF(loaded); i++) ir_unload(&loaded[i]);
  arena_free(&arena);
}

static void integers_agree_with_llvm(void **state) {
  (void)state;
  agrees_with_folder(add_integer_case);
}

static void floats_agree_with_llvm(void **state) {
  (void)state;
  agrees_with_folder(add_float_case);
}

static uint32_t flags_of(IrOpcode op) {
  if (op <= IR_MUL || op == IR_SHL || op == IR_TRUNC) return IR_NUW | IR_NSW;
  if (op == IR_UDIV || op == IR_SDIV || op == IR_LSHR || op == IR_ASHR) return IR_EXACT;
  return op == IR_OR ? IR_DISJOINT : op == IR_ZEXT ? IR_NNEG : 0;
}

// An instruction from add to sext other than icmp, on operands of at least 2 bits.
static IntegerOp random_op(Random *random, uint32_t width, const Scalar operands[2]) {
  IrOpcode op = (IrOpcode)(IR_ADD + random_below(random, IR_SEXT - IR_ADD));
  if (op == IR_ICMP) op = IR_SEXT;
  uint32_t result_width = op == IR_TRUNC ? 1 + random_below(random, width - 1) : op > IR_TRUNC ? 64 : width;
  return (IntegerOp){op,
                     flags_of(op) & (uint32_t)random_next(random),
                     width,
                     result_width,
                     {operands, op < IR_ICMP ? operands + 1 : NULL}};
}

static void machine_words_agree_with_gmp(void **state) {
  (void)state;
  Arena arena = {0};
  Random random = {2};
  mpz_t exact;
  mpz_init(exact);
  for (uint32_t i = 0; i < 100000; i++) {
    uint32_t width = random_percent(&random, 30) ? 64 : 2 + random_below(&random, 62);
    Scalar operands[] = {{.bits = telling_word(&random) & low_bits(width)},
                         {.bits = telling_word(&random) & low_bits(width)}};
    IntegerOp op = random_op(&random, width, operands);
    ConcreteMachine machine = {.arena = &arena};
    Scalar fast = integer_operate(&machine, &op);
    if (machine_failed(&machine)) continue;
    assert_int_equal(is_poison(&fast), !integer_exact(&op, exact));
    if (!is_poison(&fast))
      assert_int_equal(fast.bits, scalar_from_big(&machine, exact, NULL, op.result_width).bits);
  }
  mpz_clear(exact);
  arena_free(&arena);
}

enum { SMALL_WIDTH = 4, SMALL_VALUES = 1 << SMALL_WIDTH };

static Scalar apply(ConcreteMachine *machine, IntegerOp op, const Scalar operands[2]) {
  if (op.op == IR_ICMP)
    return integer_compare(machine, (IrIntPredicate)op.flags, 0, op.width, operands, operands + 1);
  op.operands[0] = operands;
  if (op.operands[1]) op.operands[1] = operands + 1;
  return integer_operate(machine, &op);
}

// Tries every choice of the unknown bits. Returns the bits of the result that some choice changes.
static uint64_t check_all_choices(Arena *arena, const IntegerOp *op, const Scalar open[2],
                                  const Scalar *claim, bool doubted) {
  uint64_t changed = 0;
  for (uint64_t choice = 0; choice < SMALL_VALUES * SMALL_VALUES; choice++) {
    Scalar operands[] = {{.bits = choice % SMALL_VALUES}, {.bits = choice / SMALL_VALUES}};
    if (scalar_surely_differs(operands, open, SMALL_WIDTH) ||
        scalar_surely_differs(operands + 1, open + 1, SMALL_WIDTH))
      continue;
    ConcreteMachine machine = {.arena = arena};
    Scalar result = apply(&machine, *op, operands);
    if (machine_failed(&machine))
      assert_true(doubted);
    else if (is_poison(&result))
      assert_true(claim->marks & MARK_MAYBE_POISON);
    else
      changed |= result.bits ^ claim->bits;
  }
  return changed;
}

static void unknown_bits_cover_every_choice(void **state) {
  (void)state;
  Arena arena = {0};
  Random random = {3};
  const IrModule module = {.pointer_bits = 64};
  for (uint32_t i = 0; i < 20000; i++) {
    Scalar open[2];
    for (size_t j = 0; j < COUNT_OF(open); j++) {
      open[j] = (Scalar){random_below(&random, SMALL_VALUES),
                         random_percent(&random, 60) ? random_below(&random, SMALL_VALUES) : 0};
      open[j].marks = open[j].unknown && i % 2 ? MARK_UNDEF : 0;
    }
    IntegerOp op = random_op(&random, SMALL_WIDTH, open);
    if (random_percent(&random, 20))
      op = (IntegerOp){IR_ICMP, random_below(&random, IR_SLE + 1), SMALL_WIDTH};
    ConcreteMachine machine = {.arena = &arena, .module = &module};
    Scalar claim = apply(&machine, op, open);
    if (machine_failed(&machine) || is_poison(&claim)) continue;
    uint64_t changed = check_all_choices(&arena, &op, open, &claim, machine.doubt);
    assert_int_equal(changed & ~claim.unknown, 0);
    if ((claim.marks & MARK_UNDEF) && !(claim.marks & MARK_MAYBE_POISON))
      assert_int_equal(changed, claim.unknown);
  }
  arena_free(&arena);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(integers_agree_with_llvm),
      cmocka_unit_test(floats_agree_with_llvm),
      cmocka_unit_test(machine_words_agree_with_gmp),
      cmocka_unit_test(unknown_bits_cover_every_choice),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
