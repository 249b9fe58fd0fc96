// Writes instructions, and resolves a statement's operands to values in scope or to constants.
#include "fuzz/ir/generator/builder.h"

static const TypeInfo TYPES[] = {
    [TYPE_I64] = {"i64", 64, .size = 8},
    [TYPE_I32] = {"i32", 32, .size = 4},
    [TYPE_I8] = {"i8", 8, .size = 1},
    [TYPE_I16] = {"i16", 16, .size = 2},
    [TYPE_I1] = {"i1", 1, .size = 1},
    [TYPE_I128] = {"i128", 128, .size = 16},
    [TYPE_I5] = {"i5", 5, .size = 1},
    [TYPE_I33] = {"i33", 33, .size = 5},
    [TYPE_POINTER] = {"ptr", .size = 8},
    [TYPE_VPTR] = {"ptr", .size = 8},
    [TYPE_INDEX] = {"i64", 64, .size = 8},
    [TYPE_DOUBLE] = {"double", .size = 8},
    [TYPE_I32_VECTOR] = {"<2 x i32>", 0, 8, {TYPE_I32, TYPE_I32}},
    [TYPE_I64_VECTOR] = {"<2 x i64>", 0, 16, {TYPE_I64, TYPE_I64}},
    [TYPE_I64_STRUCT] = {"{ i64, i64 }", 0, 16, {TYPE_I64, TYPE_I64}},
    [TYPE_HEAD_VECTOR] = {"<2 x ptr>", 0, 16, {TYPE_VPTR, TYPE_POINTER}},
    [TYPE_HEAD_STRUCT] = {"{ ptr, ptr }", 0, 16, {TYPE_VPTR, TYPE_POINTER}},
    [TYPE_VOID] = {"void", .size = 0},
};

const TypeInfo *type_info(ValueType type) {
  return &TYPES[type];
}

const char *type_name(ValueType type) {
  return TYPES[type].name;
}

const char *use_symbol(Builder *builder, HelperSymbol symbol) {
  builder->symbols |= SYMBOL_BIT(symbol);
  return symbol_name(symbol);
}

void declare(Builder *builder, const char *declaration) {
  for (size_t i = 0; i < builder->declarations.count; i++)
    if (string_equal(builder->declarations.items[i], declaration)) return;
  PUSH(builder->arena, &builder->declarations, declaration);
}

const char *new_name(Builder *builder, const char *stem) {
  return arena_printf(builder->arena, "%%%s%u", stem, builder->next_number++);
}

void emit(Builder *builder, const char *format, ...) {
  va_list args;
  va_start(args, format);
  text_add(&builder->body, "  ");
  text_add(&builder->body, arena_vprintf(builder->arena, format, args));
  text_add(&builder->body, "\n");
  va_end(args);
}

GeneratedValue *named_value(Builder *builder, ValueType type, const char *name) {
  GeneratedValue *value = NEW(builder->arena, GeneratedValue);
  *value = (GeneratedValue){.name = name, .type = type};
  return value;
}

GeneratedValue *compute(Builder *builder, ValueType type, const char *format, ...) {
  const char *stem = type == TYPE_POINTER ? "p" : type == TYPE_VPTR ? "vptr" : type == TYPE_I1 ? "c" : "v";
  GeneratedValue *value = named_value(builder, type, new_name(builder, stem));
  va_list args;
  va_start(args, format);
  emit(builder, "%s = %s", value->name, arena_vprintf(builder->arena, format, args));
  va_end(args);
  return value;
}

GeneratedValue *offer(Builder *builder, GeneratedValue *value) {
  PUSH(builder->arena, &builder->values, value);
  return value;
}

const char *use(GeneratedValue *value) {
  value->used = true;
  return value->name;
}

static bool satisfies(const GeneratedValue *pointer, const PointerDemand *need) {
  if (need->end && (pointer->slice.start > need->start || pointer->slice.end < need->end)) return false;
  if (need->writable && pointer->read_only) return false;
  if (need->outlives && pointer->dies_with >= need->outlives) return false;
  return !need->exact || pointer->slice.at == need->at;
}

static bool is_candidate(const GeneratedValue *value, ValueType type, const PointerDemand *need) {
  return value->type == type && (!need || satisfies(value, need));
}

static GeneratedValue *find(const Builder *builder, ValueType type, uint8_t operand,
                            const PointerDemand *need) {
  size_t count = 0;
  for (size_t i = 0; i < builder->values.count; i++)
    count += is_candidate(builder->values.items[i], type, need);
  if (count == 0 || operand >= OPERAND_CONSTANT) return NULL;
  size_t wanted = operand < OPERAND_FROM_FIRST ? count - 1 - operand % count
                                               : (size_t)(operand - OPERAND_FROM_FIRST) % count;
  for (GeneratedValue **value = builder->values.items;; value++)
    if (is_candidate(*value, type, need) && wanted-- == 0) return *value;
}

GeneratedValue *latest(const Builder *builder, ValueType type) {
  return find(builder, type, 0, NULL);
}

GeneratedValue *vtable_address(Builder *builder, uint32_t choice) {
  const char *vtable = use_symbol(builder, SYMBOL_VTABLE_A + choice % CLASS_COUNT);
  const char *range = choice % 8 == 7 && builder->options.llvm_version >= 19 ? " inrange(-16, 16)" : "";
  return named_value(
      builder, TYPE_VPTR,
      arena_printf(builder->arena, "getelementptr inbounds%s (i8, ptr %s, i64 16)", range, vtable));
}

static GeneratedValue *integer_constant(Builder *builder, ValueType type, uint32_t choice) {
  static const int64_t SMALL[] = {0, 1, 2, 3, 7, -1, 8, 0, 1, 5, -2, 13};
  uint32_t bits = TYPES[type].bits < 64 ? TYPES[type].bits : 64;
  int64_t largest = (int64_t)((UINT64_C(1) << (bits - 1)) - 1);
  const int64_t extremes[] = {largest, -largest - 1, largest / 3, bits - 1};
  choice %= COUNT_OF(SMALL) + COUNT_OF(extremes);
  int64_t number = choice < COUNT_OF(SMALL) ? SMALL[choice] : extremes[choice - COUNT_OF(SMALL)];
  if (type == TYPE_I1) return named_value(builder, type, choice % 2 ? "true" : "false");
  if (type == TYPE_INDEX) number &= 3;
  return named_value(builder, type, arena_printf(builder->arena, "%lld", (long long)number));
}

static GeneratedValue *global_address(Builder *builder, uint32_t choice, const PointerDemand *need) {
  static const struct {
    HelperSymbol symbol;
    Slice slice;
  } GLOBALS[] = {
      {SYMBOL_OBJECT, {0, 0, OBJECT_SIZE}},       {SYMBOL_HIDDEN_OBJECT, {0, 0, OBJECT_SIZE}},
      {SYMBOL_OBJECT, {0, DATA_AT, OBJECT_SIZE}}, {SYMBOL_CONSTANT_OBJECT, {0, 0, OBJECT_SIZE}},
      {SYMBOL_LINK, {LINK_AT, LINK_AT, DATA_AT}}, {SYMBOL_COUNTER, {DATA_AT, DATA_AT, DATA_AT + WORD}},
      {SYMBOL_OBJECT, {0, LINK_AT, OBJECT_SIZE}}, {SYMBOL_OBJECT, {0, 0, OBJECT_SIZE}},
  };
  HelperSymbol symbol = GLOBALS[choice % COUNT_OF(GLOBALS)].symbol;
  GeneratedValue *pointer = named_value(builder, TYPE_POINTER, NULL);
  pointer->slice = GLOBALS[choice % COUNT_OF(GLOBALS)].slice;
  pointer->read_only = symbol == SYMBOL_CONSTANT_OBJECT;
  if (!satisfies(pointer, need)) {
    symbol = SYMBOL_OBJECT;
    pointer->slice = (Slice){0, need->at, OBJECT_SIZE};
    pointer->read_only = false;
  }
  pointer->object = pointer->group = UINT32_MAX - symbol;
  pointer->name = use_symbol(builder, symbol);
  if (pointer->slice.at != pointer->slice.start)
    pointer->name = arena_printf(builder->arena, "getelementptr inbounds (i8, ptr %s, i64 %u)", pointer->name,
                                 pointer->slice.at - pointer->slice.start);
  return pointer;
}

GeneratedValue *pick_pointer(Builder *builder, uint8_t operand, PointerDemand need) {
  GeneratedValue *found = find(builder, TYPE_POINTER, operand, &need);
  return found ? found : global_address(builder, operand, &need);
}

GeneratedValue *pick(Builder *builder, ValueType type, uint8_t operand) {
  if (type == TYPE_POINTER) return pick_pointer(builder, operand, (PointerDemand){0});
  GeneratedValue *found = find(builder, type, operand, NULL);
  if (found) return found;
  if (type == TYPE_VPTR) return vtable_address(builder, operand);
  if (!TYPES[type].bits) return assemble(builder, type, operand);
  GeneratedValue *word = find(builder, TYPE_I64, operand, NULL);
  if (!word) return integer_constant(builder, type, operand);
  if (type == TYPE_INDEX) return compute(builder, type, "and i64 %s, 3", use(word));
  return resize(builder, word, type, operand % 2);
}
