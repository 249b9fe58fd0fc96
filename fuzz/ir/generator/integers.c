// Integer statements. An operation that could be undefined or poison first has its operands put in range,
// unless the statement has OPTION_MAY_BE_UB.
#include "fuzz/ir/generator/builder.h"

typedef enum Form {
  FORM_PLAIN,
  FORM_WRAPPING, // may have nuw and nsw
  FORM_DISJOINT,
  FORM_LEFT_SHIFT,
  FORM_RIGHT_SHIFT,
  FORM_DIVISION,
  FORM_REMAINDER,
  FORM_UNARY_CALL,
  FORM_FLAGGED_CALL, // one operand, then an i1 that makes one input poison
  FORM_BINARY_CALL,
  FORM_FUNNEL_CALL,
  FORM_OVERFLOW_CALL,
  FORM_THREE_WAY_CALL,
} Form;

typedef struct Operation {
  const char *name;
  Form form;
} Operation;

enum { COMMON_OPERATIONS = 10 };

static const Operation OPERATIONS[] = {
    {"add", FORM_WRAPPING},
    {"sub", FORM_WRAPPING},
    {"xor", FORM_PLAIN},
    {"and", FORM_PLAIN},
    {"or", FORM_DISJOINT},
    {"mul", FORM_WRAPPING},
    {"shl", FORM_LEFT_SHIFT},
    {"lshr", FORM_RIGHT_SHIFT},
    {"umin", FORM_BINARY_CALL},
    {"udiv", FORM_DIVISION},
    {"ashr", FORM_RIGHT_SHIFT},
    {"sdiv", FORM_DIVISION},
    {"urem", FORM_REMAINDER},
    {"srem", FORM_REMAINDER},
    {"umax", FORM_BINARY_CALL},
    {"smin", FORM_BINARY_CALL},
    {"smax", FORM_BINARY_CALL},
    {"uadd.sat", FORM_BINARY_CALL},
    {"sadd.sat", FORM_BINARY_CALL},
    {"usub.sat", FORM_BINARY_CALL},
    {"ssub.sat", FORM_BINARY_CALL},
    {"ctpop", FORM_UNARY_CALL},
    {"bitreverse", FORM_UNARY_CALL},
    {"bswap", FORM_UNARY_CALL},
    {"abs", FORM_FLAGGED_CALL},
    {"ctlz", FORM_FLAGGED_CALL},
    {"cttz", FORM_FLAGGED_CALL},
    {"fshl", FORM_FUNNEL_CALL},
    {"fshr", FORM_FUNNEL_CALL},
    {"uadd.with.overflow", FORM_OVERFLOW_CALL},
    {"sadd.with.overflow", FORM_OVERFLOW_CALL},
    {"usub.with.overflow", FORM_OVERFLOW_CALL},
    {"ssub.with.overflow", FORM_OVERFLOW_CALL},
    {"umul.with.overflow", FORM_OVERFLOW_CALL},
    {"smul.with.overflow", FORM_OVERFLOW_CALL},
    {"ucmp", FORM_THREE_WAY_CALL},
    {"scmp", FORM_THREE_WAY_CALL},
};

ValueType integer_type(const Builder *builder, uint8_t choice) {
  return (ValueType)(choice % (builder->options.all_integers ? TYPE_I33 + 1 : TYPE_I1 + 1));
}

const char *integer_predicate(uint8_t choice) {
  static const char *const PREDICATES[] = {"eq",  "ne",  "ult", "ule", "ugt",
                                           "uge", "slt", "sle", "sgt", "sge"};
  return PREDICATES[choice % COUNT_OF(PREDICATES)];
}

GeneratedValue *resize(Builder *builder, GeneratedValue *value, ValueType type, bool is_signed) {
  uint32_t from = type_info(value->type)->bits, to = type_info(type)->bits;
  if (from == to) return value;
  return compute(builder, type, "%s %s %s to %s",
                 from > to   ? "trunc"
                 : is_signed ? "sext"
                             : "zext",
                 type_name(value->type), use(value), type_name(type));
}

static GeneratedValue *binary(Builder *builder, const char *operation, GeneratedValue *left,
                              const char *right) {
  return compute(builder, left->type, "%s %s %s, %s", operation, type_name(left->type), use(left), right);
}

static GeneratedValue *with_number(Builder *builder, const char *operation, GeneratedValue *left,
                                   uint32_t number) {
  return binary(builder, operation, left, arena_printf(builder->arena, "%u", number));
}

// Keeps under half of the bits, so that no sum, product or short shift overflows.
static GeneratedValue *narrow(Builder *builder, GeneratedValue *value) {
  return with_number(builder, "lshr", value, type_info(value->type)->bits / 2 + 1);
}

static GeneratedValue *neither_zero_nor_minus_one(Builder *builder, GeneratedValue *value) {
  const char *type = type_name(value->type);
  GeneratedValue *risky =
      compute(builder, TYPE_I1, "icmp ult %s %s, 2", type, with_number(builder, "add", value, 1)->name);
  return compute(builder, value->type, "select i1 %s, %s 3, %s %s", risky->name, type, type, value->name);
}

static const char *flags_of(const Builder *builder, Form form, const GenomeStatement *statement) {
  static const char *const WRAPPING[] = {"", " nsw", " nuw", " nuw nsw"};
  bool first = has_option(statement, OPTION_A), second = has_option(statement, OPTION_B);
  if (form == FORM_WRAPPING || form == FORM_LEFT_SHIFT) return WRAPPING[first + 2 * second];
  if (form == FORM_DISJOINT && first && builder->options.llvm_version >= 18) return " disjoint";
  return first && (form == FORM_RIGHT_SHIFT || form == FORM_DIVISION) ? " exact" : "";
}

// Changes the operands so that the operation keeps the promise of its flags.
static void keep_promise(Builder *builder, const Operation *operation, GeneratedValue **left,
                         GeneratedValue **right) {
  if (operation->form == FORM_DISJOINT) {
    *left = binary(builder, "and", *left, binary(builder, "xor", *right, "-1")->name);
    return;
  }
  *left = narrow(builder, *left);
  if (operation->form == FORM_RIGHT_SHIFT) *left = binary(builder, "shl", *left, use(*right));
  if (operation->form == FORM_WRAPPING) *right = narrow(builder, *right);
  if (string_equal(operation->name, "sub")) *left = binary(builder, "or", *left, use(*right));
  if (operation->form != FORM_DIVISION) return;
  *right = with_number(builder, "or", narrow(builder, *right), 1);
  *left = binary(builder, "mul", *left, use(*right));
}

static GeneratedValue *instruction(Builder *builder, const Operation *operation, GeneratedValue *left,
                                   GeneratedValue *right, const GenomeStatement *statement) {
  Form form = operation->form;
  const char *flags = flags_of(builder, form, statement);
  uint32_t bits = type_info(left->type)->bits;
  bool careful = builder->options.closed || !has_option(statement, OPTION_MAY_BE_UB);
  if (careful && (form == FORM_LEFT_SHIFT || form == FORM_RIGHT_SHIFT))
    right = with_number(builder, "urem", right, *flags ? bits / 2 : bits);
  if (careful && *flags)
    keep_promise(builder, operation, &left, &right);
  else if (careful && (form == FORM_DIVISION || form == FORM_REMAINDER))
    right = neither_zero_nor_minus_one(builder, right);
  return binary(builder, arena_printf(builder->arena, "%s%s", operation->name, flags), left, use(right));
}

static GeneratedValue *intrinsic(Builder *builder, const Operation *operation, GeneratedValue *left,
                                 GeneratedValue *right, const GenomeStatement *statement) {
  Arena *arena = builder->arena;
  Form form = operation->form;
  const char *type = type_name(left->type);
  const char *result = form == FORM_OVERFLOW_CALL ? arena_printf(arena, "{ %s, i1 }", type) : type;
  const char *name = arena_printf(arena, "@llvm.%s.%s", operation->name, type);
  if (form == FORM_THREE_WAY_CALL) name = arena_printf(arena, "%s.%s", name, type);
  Text types = {.arena = arena}, arguments = {.arena = arena};
  text_add(&types, type);
  text_printf(&arguments, "%s %s", type, use(left));
  for (uint32_t more = form == FORM_FUNNEL_CALL ? 2 : form >= FORM_BINARY_CALL; more; more--) {
    text_printf(&types, ", %s", type);
    text_printf(&arguments, ", %s %s", type,
                use(more == 2 ? pick(builder, left->type, statement->operands[2]) : right));
  }
  if (form == FORM_FLAGGED_CALL) {
    text_add(&types, ", i1");
    text_add(&arguments,
             !builder->options.closed && has_option(statement, OPTION_A) ? ", i1 true" : ", i1 false");
  }
  declare(builder, arena_printf(arena, "declare %s %s(%s)", result, name, types.data));
  GeneratedValue *value = compute(builder, left->type, "call %s %s(%s)", result, name, arguments.data);
  if (form != FORM_OVERFLOW_CALL) return value;
  offer(builder, compute(builder, TYPE_I1, "extractvalue %s %s, 1", result, value->name));
  return compute(builder, left->type, "extractvalue %s %s, 0", result, value->name);
}

static const Operation *choose_operation(const Builder *builder, ValueType type, uint8_t choice) {
  if (type == TYPE_I1) return &OPERATIONS[2 + choice % 3];
  const Operation *operation =
      &OPERATIONS[choice % (builder->options.all_integers ? COUNT_OF(OPERATIONS) : COMMON_OPERATIONS)];
  if (string_equal(operation->name, "bswap") && type_info(type)->bits % 16) return OPERATIONS;
  return operation->form == FORM_THREE_WAY_CALL && builder->options.llvm_version < 19 ? OPERATIONS
                                                                                      : operation;
}

void emit_arithmetic(Builder *builder, const GenomeStatement *statement) {
  ValueType type = integer_type(builder, statement->type);
  const Operation *operation = choose_operation(builder, type, statement->variant);
  GeneratedValue *left = pick(builder, type, statement->operands[0]),
                 *right = pick(builder, type, statement->operands[1]);
  offer(builder, (operation->form >= FORM_UNARY_CALL ? intrinsic : instruction)(builder, operation, left,
                                                                                right, statement));
}

void emit_compare_integers(Builder *builder, const GenomeStatement *statement) {
  ValueType type = integer_type(builder, statement->type);
  GeneratedValue *left = pick(builder, type, statement->operands[0]),
                 *right = pick(builder, type, statement->operands[1]);
  if (left == right) right = pick(builder, type, statement->operands[2] | OPERAND_CONSTANT);
  bool same_sign = builder->options.all_integers && !builder->options.closed &&
                   builder->options.llvm_version >= 20 && has_option(statement, OPTION_A);
  offer(builder, compute(builder, TYPE_I1, "icmp %s%s %s %s, %s", same_sign ? "samesign " : "",
                         integer_predicate(statement->variant), type_name(type), use(left), use(right)));
}
