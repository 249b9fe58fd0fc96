// Statements that work on values of any type: converting, selecting and observing them.
#include "fuzz/ir/generator/builder.h"

static bool is_vector(ValueType type) {
  return type_name(type)[0] == '<';
}

static bool has_members(ValueType type) {
  return type >= TYPE_I32_VECTOR && type < TYPE_VOID;
}

static GeneratedValue *with_member(Builder *builder, GeneratedValue *whole, uint32_t index, uint8_t operand) {
  GeneratedValue *member = pick_storable(builder, type_info(whole->type)->members[index], operand);
  bool vector = is_vector(whole->type);
  return compute(builder, whole->type, "insert%s %s %s, %s %s, %s%u", vector ? "element" : "value",
                 type_name(whole->type), use(whole), type_name(member->type), use(member),
                 vector ? "i32 " : "", index);
}

static GeneratedValue *member_of(Builder *builder, GeneratedValue *whole, uint32_t index) {
  bool vector = is_vector(whole->type);
  GeneratedValue *member =
      compute(builder, type_info(whole->type)->members[index], "extract%s %s %s, %s%u",
              vector ? "element" : "value", type_name(whole->type), use(whole), vector ? "i32 " : "", index);
  return member->type == TYPE_POINTER ? point_anywhere(builder, member, slice_choice(0)) : member;
}

GeneratedValue *assemble(Builder *builder, ValueType type, uint8_t operand) {
  if (type == TYPE_DOUBLE)
    return compute(builder, type, "bitcast i64 %s to double", use(pick(builder, TYPE_I64, operand)));
  GeneratedValue *half = with_member(builder, named_value(builder, type, "poison"), 0, operand);
  return with_member(builder, half, 1, (uint8_t)(operand + 1));
}

static GeneratedValue *as_word(Builder *builder, GeneratedValue *value) {
  if (type_info(value->type)->bits) return resize(builder, value, TYPE_I64, false);
  return compute(builder, TYPE_I64, "bitcast %s %s to i64", type_name(value->type), use(value));
}

GeneratedValue *read_through(Builder *builder, GeneratedValue *pointer) {
  return load(builder, pointer, natural_type(pointer->slice.at), &(GenomeStatement){0});
}

// A closed program cannot print an address, so it prints what the pointer leads to.
static GeneratedValue *describe_pointer(Builder *builder, GeneratedValue *pointer) {
  if (pointer->type == TYPE_VPTR)
    return compute(builder, TYPE_I1, "icmp eq ptr %s, %s", use(pointer), vtable_address(builder, 0)->name);
  uint32_t at = pointer->slice.end > DATA_AT && pointer->slice.at < DATA_AT ? DATA_AT : pointer->slice.at;
  return read_through(builder, move_to(builder, pointer, at));
}

void observe(Builder *builder, GeneratedValue *value) {
  if (has_members(value->type)) {
    for (uint32_t i = 0; i < 2; i++) observe(builder, member_of(builder, value, i));
  } else if (value->type != TYPE_POINTER && value->type != TYPE_VPTR) {
    if (value->type == TYPE_I128)
      observe(builder, as_word(builder, compute(builder, TYPE_I128, "lshr i128 %s, 64", value->name)));
    emit(builder, "call void %s(i64 %s)", use_symbol(builder, SYMBOL_TRACE), use(as_word(builder, value)));
  } else if (builder->options.closed) {
    observe(builder, describe_pointer(builder, value));
  } else {
    emit(builder, "call void %s(ptr %s)", use_symbol(builder, SYMBOL_OPAQUE), use(value));
  }
}

static GeneratedValue *any_value(const Builder *builder, uint8_t operand) {
  return builder->values.items[builder->values.count - 1 - operand % builder->values.count];
}

void emit_observe(Builder *builder, const GenomeStatement *statement) {
  observe(builder, any_value(builder, statement->operands[0]));
}

static GeneratedValue *cast_with_flag(Builder *builder, GeneratedValue *value, ValueType type,
                                      bool is_signed) {
  bool widens = type_info(type)->bits > type_info(value->type)->bits;
  return compute(builder, type, "%s %s %s to %s",
                 widens      ? "zext nneg"
                 : is_signed ? "trunc nsw"
                             : "trunc nuw",
                 type_name(value->type), use(value), type_name(type));
}

static GeneratedValue *convert_integer(Builder *builder, GeneratedValue *value,
                                       const GenomeStatement *statement) {
  const GeneratorOptions *options = &builder->options;
  ValueType type = integer_type(builder, statement->type + statement->operands[1]);
  bool is_signed = has_option(statement, OPTION_A);
  if (type_info(type)->bits == type_info(value->type)->bits)
    return compute(builder, value->type, "freeze %s %s", type_name(value->type), use(value));
  if (options->all_integers && !options->closed && options->llvm_version >= 19 &&
      has_option(statement, OPTION_B))
    return cast_with_flag(builder, value, type, is_signed);
  return resize(builder, value, type, is_signed);
}

// Prefers the latest vector or struct, which little else can use.
void emit_convert(Builder *builder, const GenomeStatement *statement) {
  GeneratedValue *value = NULL;
  for (size_t i = 0; i < builder->values.count; i++)
    if (has_members(builder->values.items[i]->type)) value = builder->values.items[i];
  uint32_t index = statement->operands[2] % 2;
  if (value && has_option(statement, OPTION_C))
    offer(builder, with_member(builder, value, index, statement->operands[1]));
  else if (value)
    offer(builder, member_of(builder, value, index));
  else
    offer(builder,
          convert_integer(builder,
                          pick(builder, integer_type(builder, statement->place), statement->operands[0]),
                          statement));
}

static ValueType chosen_type(const Builder *builder, const GenomeStatement *statement) {
  if (statement->type == 0) return TYPE_POINTER;
  return any_value(builder, statement->type % 4)->type;
}

void emit_select(Builder *builder, const GenomeStatement *statement) {
  ValueType type = chosen_type(builder, statement);
  GeneratedValue *condition = pick(builder, TYPE_I1, statement->operands[0] % OPERAND_CONSTANT);
  GeneratedValue *first = pick(builder, type, statement->operands[1]), *second = first;
  for (uint8_t step = 0; step < 2 && second == first; step++) {
    uint8_t operand = statement->operands[2] + step;
    second = type == TYPE_POINTER
                 ? pick_pointer(builder, operand, (PointerDemand){.exact = true, .at = first->slice.at})
                 : pick(builder, type, operand);
  }
  if (type == TYPE_POINTER && !builder->options.closed && statement->variant % 8 == 1)
    second = point_like(named_value(builder, type, "null"), first);
  GeneratedValue *result = compute(builder, type, "select i1 %s, %s %s, %s %s", use(condition),
                                   type_name(type), use(first), type_name(type), use(second));
  if (type == TYPE_POINTER) merge_pointer(builder, point_like(result, first), second);
  offer(builder, result);
}

void emit_mention(Builder *builder, const GenomeStatement *statement) {
  GeneratedValue *value = pick(builder, chosen_type(builder, statement), statement->operands[0]);
  offer(builder, point_like(named_value(builder, value->type, value->name), value));
}
