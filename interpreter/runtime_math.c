// The functions of math.h and their intrinsics, for float and double, computed by the host's library.
#include "interpreter/calls.h"
#include "interpreter/integers.h"
#include "interpreter/runtime.h"

#include <math.h>
#include <string.h>

typedef struct MathFunction {
  const char *name;
  bool exact; // every correct library gives the same bits
  double (*unary)(double);
  double (*binary)(double, double);
} MathFunction;

static const MathFunction FUNCTIONS[] = {
    {"sqrt", true, sqrt, NULL},      {"floor", true, floor, NULL}, {"ceil", true, ceil, NULL},
    {"trunc", true, trunc, NULL},    {"round", true, round, NULL}, {"rint", true, rint, NULL},
    {"nearbyint", true, rint, NULL}, {"fabs", true, fabs, NULL},   {"fmod", true, NULL, fmod},
    {"fmin", true, NULL, fmin},      {"fmax", true, NULL, fmax},   {"minnum", true, NULL, fmin},
    {"maxnum", true, NULL, fmax},    {"sin", false, sin, NULL},    {"cos", false, cos, NULL},
    {"tan", false, tan, NULL},       {"exp", false, exp, NULL},    {"exp2", false, exp2, NULL},
    {"log", false, log, NULL},       {"log2", false, log2, NULL},  {"pow", false, NULL, pow},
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

// Whether this is `base`, its float form or its intrinsic.
static bool is_named(const char *name, const char *base) {
  bool intrinsic = starts_with(name, "llvm.");
  if (intrinsic) name += strlen("llvm.");
  if (!starts_with(name, base)) return false;
  name += strlen(base);
  return intrinsic ? *name == '.' : !*name || string_equal(name, "f");
}

// llvm.fmuladd may round once or twice.
static double multiply_add(const double *x, bool single, bool fused, bool *exact) {
  volatile double product = single ? (double)((float)x[0] * (float)x[1]) : x[0] * x[1];
  double once = single ? fmaf((float)x[0], (float)x[1], (float)x[2]) : fma(x[0], x[1], x[2]);
  double twice = product + x[2];
  *exact = fused || from_double(once, single) == from_double(twice, single);
  return fused ? once : twice;
}

static bool compute(const char *name, const double *x, uint32_t count, bool single, double *result,
                    bool *exact) {
  if (count == 3 && (is_named(name, "fma") || is_named(name, "fmuladd"))) {
    *result = multiply_add(x, single, is_named(name, "fma"), exact);
    return true;
  }
  for (size_t i = 0; i < COUNT_OF(FUNCTIONS); i++) {
    const MathFunction *function = &FUNCTIONS[i];
    if (!is_named(name, function->name) || count != (function->unary ? 1 : 2)) continue;
    *result = function->unary ? function->unary(x[0]) : function->binary(x[0], x[1]);
    // fmin and fmax may give either of two zeros.
    *exact = function->exact && !(count == 2 && x[0] == 0 && x[1] == 0);
    return true;
  }
  return false;
}

bool runtime_run_math(Runtime *runtime) {
  Machine *machine = &runtime->machine;
  const Call *call = &machine->call;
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
    if (!compute(call->function->global->name, x, count, single, &number, &exact)) return false;
    results[i].bits = from_double(number, single);
    if (poison)
      results[i] = scalar_poison();
    else if (!exact || !certain || isnan(number))
      results[i] = scalar_opened(machine, &results[i], lane->bits, marks);
  }
  call_return(machine, results);
  return true;
}
