#include "validator/idioms/last_round.h"

#include "ir/claims.h"

typedef VEC(const IrValue *) Conditions;

typedef struct Counting {
  const Emitter *e;
  const Idiom *idiom;
  Conditions claimed, assumed;
} Counting;

static void need(Counting *c, const IrValue *condition, bool is_undefined_otherwise) {
  PUSH(c->e->builder->arena, is_undefined_otherwise ? &c->assumed : &c->claimed, condition);
}

static void emit_conditions(const Emitter *e, const Conditions *conditions, IrClaim claim) {
  for (size_t i = 0; i < conditions->count; i++)
    emit_instruction(e, (IrInst){.op = IR_ASSUME, .operand_count = 1, .predicate = claim},
                     &conditions->items[i]);
}

static const IrValue *first_number(const Emitter *e, const IrValue *original) {
  const IrValue *value = in_first_round(e, original);
  if (value->type->kind != IR_PTR) return value;
  return emit_instruction(
      e, (IrInst){.op = IR_PTRTOADDR, .type = e->size_type, .operand_count = 1, .predicate = IR_ONLY_COUNTS},
      &value);
}

static bool is_power_of_two(uint64_t number) {
  return !(number & (number - 1));
}

static const IrValue *in_steps(const Emitter *e, const IrValue *distance, int64_t step) {
  uint64_t size = magnitude(step);
  if (size == 1) return distance;
  return is_power_of_two(size)
             ? emit_binary(e, IR_LSHR, 0, distance, emit_number(e, distance->type, __builtin_ctzll(size)))
             : emit_binary(e, IR_UDIV, 0, distance, emit_number(e, distance->type, (int64_t)size));
}

static const IrValue *distance_to(const Emitter *e, const IrValue *start, const IrValue *end, int64_t step) {
  return step > 0 ? emit_binary(e, IR_SUB, 0, end, start) : emit_binary(e, IR_SUB, 0, start, end);
}

static const IrValue *steps_before_wrap(const Emitter *e, const IrValue *start, int64_t step,
                                        bool is_signed) {
  uint64_t least = (uint64_t)is_signed << (start->type->bits - 1);
  const IrValue *limit = emit_number(e, start->type, (int64_t)(step > 0 ? least - 1 : least));
  return in_steps(e, distance_to(e, start, limit, step), step);
}

// A counter that steps over its bound never meets it if the step is a power of two. Otherwise it must go
// round its whole range first. If the address keeps moving meanwhile, it leaves any allocation.
static bool is_undefined_past_bound(const Idiom *idiom, const IrType *size_type) {
  uint64_t step = magnitude(idiom->test.step);
  return !idiom->progressions.extensions.count &&
         (is_power_of_two(step) ||
          (idiom->test.counter->type->bits == size_type->bits && step <= magnitude(idiom->stride)));
}

static const IrValue *rounds_to_meet(Counting *c, const IrValue *start, const IrValue *bound) {
  const Emitter *e = c->e;
  int64_t step = c->idiom->test.step;
  const IrValue *distance = distance_to(e, start, bound, step), *rounds = in_steps(e, distance, step);
  if (magnitude(step) > 1) {
    const IrValue *covered =
        emit_binary(e, IR_MUL, 0, rounds, emit_number(e, rounds->type, (int64_t)magnitude(step)));
    need(c, emit_comparison(e, IR_EQ, covered, distance), is_undefined_past_bound(c->idiom, e->size_type));
  }
  return rounds;
}

static const IrValue *emit_select(const Emitter *e, const IrValue *condition, const IrValue *x,
                                  const IrValue *y) {
  return emit_instruction(e, (IrInst){.op = IR_SELECT, .type = x->type, .operand_count = 3},
                          (const IrValue *[]){condition, x, y});
}

static const IrValue *rounds_to_pass(Counting *c, const IrValue *start, const IrValue *bound) {
  const Emitter *e = c->e;
  const ExitTest *test = &c->idiom->test;
  bool is_signed = test->goes_on >= IR_SGT;
  bool is_strict = test->goes_on == IR_UGT || test->goes_on == IR_ULT || test->goes_on == IR_SGT ||
                   test->goes_on == IR_SLT;
  if (test->starts_within_bound && is_strict && magnitude(test->step) == 1) {
    // Without a case for the first round, the length is the very term that the target has.
    IrIntPredicate within = test->step > 0 ? (is_signed ? IR_SLE : IR_ULE) : (is_signed ? IR_SGE : IR_UGE);
    need(c, emit_comparison(e, within, start, bound), false);
    return distance_to(e, start, bound, test->step);
  }
  const IrValue *repeats = emit_comparison(e, test->goes_on, start, bound);
  const IrValue *room = emit_binary(e, IR_SUB, 0, distance_to(e, start, bound, test->step),
                                    emit_number(e, start->type, is_strict));
  const IrValue *last_to_repeat = in_steps(e, room, test->step);
  if (!is_strict || magnitude(test->step) > 1) {
    const IrValue *fits =
        emit_comparison(e, IR_ULT, last_to_repeat, steps_before_wrap(e, start, test->step, is_signed));
    need(c, emit_select(e, repeats, fits, emit_number(e, fits->type, 1)),
         is_poison_after_wrap(c->idiom->loop, test->counter, is_signed));
  }
  return emit_select(e, repeats, emit_binary(e, IR_ADD, 0, last_to_repeat, emit_number(e, start->type, 1)),
                     emit_number(e, start->type, 0));
}

static const IrValue *count_rounds(Counting *c) {
  const ExitTest *test = &c->idiom->test;
  const IrValue *start = first_number(c->e, test->counter), *bound = first_number(c->e, test->bound);
  return emit_resized(c->e, (test->goes_on == IR_NE ? rounds_to_meet : rounds_to_pass)(c, start, bound),
                      c->e->size_type);
}

// The call has none of the attributes of the target's.
static const IrValue *measure_string(const Emitter *e, const Idiom *idiom) {
  static const IrValueAttributes PLAIN = {0};
  static const IrAttributes ONE_ARGUMENT = {.param_count = 1, .params = &PLAIN};
  const IrInst *like = idiom->measuring;
  return emit_instruction(e,
                          (IrInst){.op = IR_CALL,
                                   .type = like->type,
                                   .operand_count = 1,
                                   .callee = like->callee,
                                   .attributes = &ONE_ARGUMENT},
                          (const IrValue *[]){in_first_round(e, idiom->from.pointer), like->callee});
}

// Every extension leads to an address or to the exit test, where poison is undefined.
static void need_no_wrap(Counting *c, const IrInst *extension, const IrValue *last) {
  const IrValue *narrow = extension->operands[0];
  const IrBlock *loop = c->idiom->loop;
  bool is_signed =
      extension->op == IR_SEXT || ((extension->flags & IR_NNEG) && is_poison_after_wrap(loop, narrow, true));
  int64_t step = 0;
  find_step(&(Progressions){.arena = c->e->builder->arena, .loop = loop}, narrow, &step);
  const IrValue *most = steps_before_wrap(c->e, in_first_round(c->e, narrow), step, is_signed);
  need(c, emit_comparison(c->e, IR_ULE, last, emit_resized(c->e, most, last->type)),
       is_poison_after_wrap(loop, narrow, is_signed));
}

const IrValue *emit_last_round(const Emitter *e, const Idiom *idiom) {
  Counting c = {.e = e, .idiom = idiom};
  const IrValue *last = idiom->kind == IDIOM_SCAN ? measure_string(e, idiom) : count_rounds(&c);
  for (size_t i = 0; i < idiom->progressions.extensions.count; i++)
    need_no_wrap(&c, idiom->progressions.extensions.items[i], last);
  // The argument for each assumption takes the claims as true, so they come first.
  emit_conditions(e, &c.claimed, IR_CLAIMS_OPERAND);
  emit_conditions(e, &c.assumed, IR_CLAIMS_NOTHING);
  return last;
}
