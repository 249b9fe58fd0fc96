// The functions of math.h and their intrinsics, for float and double, computed by the host's library.
#include "interpreter/calls.h"
#include "interpreter/integers.h"
#include "interpreter/runtime.h"

#include <math.h>
#include <string.h>

typedef struct MathFunction {
  bool exact; // every correct library gives the same bits
  double (*unary)(double);
  double (*binary)(double, double);
} MathFunction;

static const MathFunction FUNCTIONS[IR_LIB_COUNT] = {
    [IR_LIB_SQRT] = {true, sqrt, NULL},   [IR_LIB_FLOOR] = {true, floor, NULL},
    [IR_LIB_CEIL] = {true, ceil, NULL},   [IR_LIB_TRUNC] = {true, trunc, NULL},
    [IR_LIB_ROUND] = {true, round, NULL}, [IR_LIB_RINT] = {true, rint, NULL},
    [IR_LIB_FABS] = {true, fabs, NULL},   [IR_LIB_FMOD] = {true, NULL, fmod},
    [IR_LIB_FMIN] = {true, NULL, fmin},   [IR_LIB_FMAX] = {true, NULL, fmax},
    [IR_LIB_SIN] = {false, sin, NULL},    [IR_LIB_COS] = {false, cos, NULL},
    [IR_LIB_TAN] = {false, tan, NULL},    [IR_LIB_EXP] = {false, exp, NULL},
    [IR_LIB_EXP2] = {false, exp2, NULL},  [IR_LIB_LOG] = {false, log, NULL},
    [IR_LIB_LOG2] = {false, log2, NULL},  [IR_LIB_POW] = {false, NULL, pow},
};

static double to_double(const Scalar *value, bool single) {
  float narrow;
  double wide;
  memcpy(&narrow, &(uint32_t){(uint32_t)value->bits}, sizeof narrow);
  memcpy(&wide, &value->bits, sizeof wide);
  return single ? narrow : wide;
}

static uint64_t from_double(double number, bool single) {
  uint32_t narrow;
  uint64_t wide;
  memcpy(&narrow, &(float){(float)number}, sizeof narrow);
  memcpy(&wide, &number, sizeof wide);
  return single ? narrow : wide;
}

// llvm.fmuladd may round once or twice.
static double multiply_add(const double *x, bool single, bool fused, bool *exact) {
  volatile double product = single ? (double)((float)x[0] * (float)x[1]) : x[0] * x[1];
  double once = single ? fmaf((float)x[0], (float)x[1], (float)x[2]) : fma(x[0], x[1], x[2]);
  double twice = product + x[2];
  *exact = fused || from_double(once, single) == from_double(twice, single);
  return fused ? once : twice;
}

static bool compute(IrLibraryId id, const double *x, uint32_t count, bool single, double *result,
                    bool *exact) {
  if (count == 3 && (id == IR_LIB_FMA || id == IR_LIB_FMULADD)) {
    *result = multiply_add(x, single, id == IR_LIB_FMA, exact);
    return true;
  }
  const MathFunction *function = &FUNCTIONS[id];
  if (count == 1 && function->unary)
    *result = function->unary(x[0]);
  else if (count == 2 && function->binary)
    *result = function->binary(x[0], x[1]);
  else
    return false;
  // fmin and fmax may give either of two zeros.
  *exact = function->exact && !(count == 2 && x[0] == 0 && x[1] == 0);
  return true;
}

bool runtime_run_math(Runtime *runtime) {
  ConcreteMachine *machine = &runtime->machine;
  const ConcreteCall *call = &machine->call;
  const IrType *type = call->inst->type, *lane = lane_type(type);
  uint32_t count = call->inst->operand_count;
  if (lane->kind != IR_FLOAT || (lane->format != IR_SINGLE && lane->format != IR_DOUBLE) || count > 3)
    return false;
  bool single = lane->format == IR_SINGLE;
  Scalar *results = machine_alloc(machine, type->scalar_count * sizeof *results);
  for (uint64_t i = 0; i < type->scalar_count; i++) {
    double x[3] = {0}, number;
    bool exact, certain = !(call->inst->flags & IR_INEXACT_MATH), poison = false;
    uint8_t marks = 0;
    for (uint32_t j = 0; j < count; j++) {
      if (call->inst->operands[j]->type->hash != type->hash) return false;
      x[j] = to_double(&call->arguments[j][i], single);
      certain &= is_certain(&call->arguments[j][i]);
      poison |= is_poison(&call->arguments[j][i]);
      marks |= inherited_marks(&call->arguments[j][i]);
    }
    if (!compute(call->function->libfunc->id, x, count, single, &number, &exact)) return false;
    results[i].bits = from_double(number, single);
    if (poison)
      results[i] = scalar_poison();
    else if (!exact || !certain || isnan(number))
      results[i] = scalar_opened(machine, &results[i], lane->bits, marks);
  }
  call_return(machine, results);
  return true;
}
