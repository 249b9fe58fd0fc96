// Calls: of generated functions, of virtual methods, and of functions whose bodies are unknown.
#include "fuzz/ir/generator/builder.h"

static GeneratedValue *pick_argument(Builder *builder, Slice slice, uint8_t operand) {
  PointerDemand need = {.start = slice.start, .end = slice.end, .writable = true};
  return move_to(builder, pick_pointer(builder, operand, need), slice.at);
}

GeneratedValue *call_function(Builder *builder, const Signature *callee, const GenomeStatement *statement,
                              GeneratedValue *integer) {
  GeneratedValue *first = pick_argument(builder, callee->slices[0], statement->operands[0]);
  GeneratedValue *second = pick_argument(builder, callee->slices[1], statement->operands[1]);
  GeneratedValue *flag = pick(builder, TYPE_I1, statement->place);
  const char *call = arena_printf(builder->arena, "call %s %s(ptr %s%s, ptr %s%s, i64 %s, i1 %s)",
                                  type_name(callee->result), callee->name, callee->passing[0], use(first),
                                  callee->passing[1], use(second), use(integer), use(flag));
  if (builder->options.closed) note_write(builder, NULL, 0);
  if (callee->result == TYPE_VOID) {
    emit(builder, "%s", call);
    return NULL;
  }
  GeneratedValue *result = compute(builder, callee->result, "%s", call);
  if (result->type != TYPE_POINTER) return result;
  result->dies_with = first->dies_with > second->dies_with ? first->dies_with : second->dies_with;
  return point_anywhere(builder, result, slice_choice(0));
}

// A tail call of the function itself, at most three deep.
static void recurse(Builder *builder, const GenomeStatement *statement) {
  const Signature *self = &builder->functions.items[builder->functions.count - 1];
  const char *again = new_name(builder, "again"), *rest = new_name(builder, "rest");
  GeneratedValue *left = compute(builder, TYPE_I64, "and i64 %%x, 3");
  emit(builder, "br i1 %s, label %s, label %s",
       compute(builder, TYPE_I1, "icmp ne i64 %s, 0", left->name)->name, again, rest);
  start_block(builder, again);
  GeneratedValue *result =
      call_function(builder, self, statement, compute(builder, TYPE_I64, "add i64 %s, -1", left->name));
  emit(builder, "ret %s %s", type_name(self->result), result ? result->name : "");
  start_block(builder, rest);
  builder->has_recursed = true;
}

void emit_call(Builder *builder, const GenomeStatement *statement) {
  size_t earlier = builder->functions.count - 1;
  bool may_dangle = builder->functions.items[earlier].result == TYPE_POINTER && builder->options.closed;
  if (statement->variant % 8 == 1 && !builder->has_recursed && !may_dangle) {
    recurse(builder, statement);
  } else if (earlier == 0) {
    emit_outside_call(builder, statement);
  } else {
    const Signature *callee = &builder->functions.items[earlier - 1 - statement->type % earlier];
    GeneratedValue *result =
        call_function(builder, callee, statement, pick(builder, TYPE_I64, statement->operands[2]));
    if (result) offer(builder, result);
  }
}

void emit_virtual_call(Builder *builder, const GenomeStatement *statement) {
  GeneratedValue *object =
      move_to(builder, pick_pointer(builder, statement->operands[0], (PointerDemand){.end = WORD}), VPTR_AT);
  GenomeStatement access = {.options = has_option(statement, OPTION_A) ? 0 : OPTION_TAGGED};
  GeneratedValue *slot = has_option(statement, OPTION_D)
                             ? pick(builder, TYPE_VPTR, statement->operands[1])
                             : offer(builder, load(builder, object, TYPE_VPTR, &access));
  if (has_option(statement, OPTION_B))
    slot = compute(builder, TYPE_VPTR, "getelementptr inbounds ptr, ptr %s, i64 1", use(slot));
  GeneratedValue *method = compute(builder, TYPE_VOID, "load ptr, ptr %s, align 8%s", use(slot),
                                   has_option(statement, OPTION_C) ? "" : ", !invariant.load !0");
  emit(builder, "call void %s(ptr %s)", method->name, use(object));
}

void emit_outside_call(Builder *builder, const GenomeStatement *statement) {
  static const struct {
    HelperSymbol symbol;
    ValueType result;
  } CALLEES[] = {{SYMBOL_OPAQUE, TYPE_VOID},    {SYMBOL_UPDATE, TYPE_VOID},      {SYMBOL_INSPECT, TYPE_I64},
                 {SYMBOL_FOLLOW, TYPE_POINTER}, {SYMBOL_IDENTITY, TYPE_POINTER}, {SYMBOL_DECIDE, TYPE_I1}};
  HelperSymbol symbol = CALLEES[statement->variant % COUNT_OF(CALLEES)].symbol;
  ValueType type = CALLEES[statement->variant % COUNT_OF(CALLEES)].result;
  GeneratedValue *argument = builder->options.closed
                                 ? pick_argument(builder, slice_choice(0), statement->operands[0])
                                 : pick(builder, TYPE_POINTER, statement->operands[0]);
  const char *callee = use_symbol(builder, symbol);
  if (symbol == SYMBOL_UPDATE && builder->options.closed) note_write(builder, argument, OBJECT_SIZE);
  if (type == TYPE_VOID) {
    bool only_reads = symbol == SYMBOL_OPAQUE && has_option(statement, OPTION_A);
    emit(builder, "call void %s(ptr %s%s)", callee, only_reads ? "nocapture readonly " : "", use(argument));
    return;
  }
  GeneratedValue *result =
      compute(builder, type, "call %s %s(ptr %s)", type_name(type), callee, use(argument));
  if (symbol == SYMBOL_IDENTITY) point_like(result, argument);
  if (symbol == SYMBOL_FOLLOW) point_anywhere(builder, result, slice_choice(0));
  offer(builder, result);
}
