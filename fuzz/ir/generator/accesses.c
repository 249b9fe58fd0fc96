// Loads and stores. A tagged access that would likely contradict a pin goes through a new launder instead, as
// a front end would have it, unless the statement has OPTION_MAY_BE_UB.
#include "fuzz/ir/generator/builder.h"

ValueType natural_type(uint32_t at) {
  return at == VPTR_AT ? TYPE_VPTR : at == LINK_AT ? TYPE_POINTER : TYPE_I64;
}

static bool overlaps(const GeneratedPin *pin, const GeneratedValue *pointer, uint32_t size) {
  if (pin->object && pointer->object && pin->object != pointer->object) return false;
  return pin->start < pointer->slice.at + size && pointer->slice.at < pin->end;
}

void note_write(Builder *builder, const GeneratedValue *pointer, uint32_t size) {
  for (GeneratedPin *pin = builder->pins.items; pin && pin < builder->pins.items + builder->pins.count;
       pin++) {
    bool anywhere_in_data = pointer && !pointer->object && pointer->slice.at >= DATA_AT;
    if (!pointer || overlaps(pin, pointer, size) || (anywhere_in_data && pin->end > DATA_AT))
      pin->overwritten = true;
  }
}

static const GeneratedPin *find_pin(const Builder *builder, const GeneratedValue *pointer, uint32_t size) {
  const GeneratedPin *found = NULL;
  for (size_t i = 0; i < builder->pins.count; i++) {
    const GeneratedPin *pin = &builder->pins.items[i];
    if (pin->hidden || pin->group != pointer->group || !overlaps(pin, pointer, size)) continue;
    if (!found || pin->overwritten) found = pin;
  }
  return found;
}

static void add_pin(Builder *builder, const GeneratedValue *pointer, GeneratedValue *value) {
  uint32_t at = pointer->slice.at;
  PUSH(builder->arena, &builder->pins,
       (GeneratedPin){pointer->object, pointer->group, at, at + type_info(value->type)->size, .value = value,
                      .depth = builder->depth});
}

static bool is_careful(const Builder *builder, const GenomeStatement *statement) {
  return builder->options.closed || !has_option(statement, OPTION_MAY_BE_UB);
}

static bool has_unknown_pins(const Builder *builder, const GeneratedValue *pointer) {
  return builder->options.closed && !pointer->own_group;
}

// Later statements go on with the new pointer, unless it points into the middle of a word.
static GeneratedValue *renew(Builder *builder, GeneratedValue *pointer) {
  GeneratedValue *renewed = launder(builder, pointer);
  return pointer->slice.at % WORD ? renewed : offer(builder, renewed);
}

// What an access says besides its type and operands.
typedef struct Details {
  const char *qualifier, *ordering, *metadata;
} Details;

static Details access_details(Builder *builder, const GeneratedValue *pointer, ValueType type,
                              const GenomeStatement *statement, bool is_load) {
  Details details = {"", "", ""};
  uint32_t at = pointer->slice.at, variant = statement->variant % 16;
  bool natural = type == natural_type(at);
  if (variant == 1) details.qualifier = "volatile ";
  if (natural && variant >= 2 && variant <= 4) {
    details.qualifier = "atomic ";
    details.ordering = variant < 4 ? " unordered" : is_load ? " acquire" : " release";
  }
  Text metadata = {.arena = builder->arena};
  text_add(&metadata, at % WORD ? ", align 4" : variant == 5 ? ", align 1" : ", align 8");
  if (has_option(statement, OPTION_TAGGED)) text_add(&metadata, ", !invariant.group !0");
  if (natural && variant >= 6 && variant <= 9) {
    use_symbol(builder, SYMBOL_TBAA);
    text_printf(&metadata, ", !tbaa !%u", 1 + (at < DATA_AT ? at / WORD : 2));
  }
  if (is_load && (variant == 10 || variant == 11)) text_add(&metadata, ", !noundef !0");
  if (is_load && natural && at < DATA_AT && (variant == 11 || variant == 12))
    text_add(&metadata, ", !nonnull !0");
  if (is_load && pointer->read_only && pointer->object && variant >= 13)
    text_add(&metadata, ", !invariant.load !0");
  details.metadata = text_string(&metadata);
  return details;
}

GeneratedValue *load(Builder *builder, GeneratedValue *pointer, ValueType type,
                     const GenomeStatement *statement) {
  bool tagged = has_option(statement, OPTION_TAGGED);
  if (tagged && is_careful(builder, statement)) {
    const GeneratedPin *pin = find_pin(builder, pointer, type_info(type)->size);
    if ((pin && pin->overwritten) || has_unknown_pins(builder, pointer)) pointer = renew(builder, pointer);
  }
  Details details = access_details(builder, pointer, type, statement, true);
  GeneratedValue *value = compute(builder, type, "load %s%s, ptr %s%s%s", details.qualifier, type_name(type),
                                  use(pointer), details.ordering, details.metadata);
  if (type == TYPE_POINTER) point_anywhere(builder, value, slice_choice(0));
  if (tagged) add_pin(builder, pointer, value);
  return value;
}

void store(Builder *builder, GeneratedValue *pointer, GeneratedValue *value,
           const GenomeStatement *statement) {
  bool tagged = has_option(statement, OPTION_TAGGED);
  uint32_t size = type_info(value->type)->size;
  if (tagged && is_careful(builder, statement)) {
    const GeneratedPin *pin = find_pin(builder, pointer, size);
    bool repeats = pointer->loop_depth < builder->loop_depth && value->name[0] == '%';
    if (pin && has_option(statement, OPTION_A) && pin->value && pin->value->type == value->type &&
        pin->start == pointer->slice.at)
      value = pin->value;
    else if (pin || has_unknown_pins(builder, pointer) || (repeats && builder->options.closed))
      pointer = renew(builder, pointer);
  }
  Details details = access_details(builder, pointer, value->type, statement, false);
  emit(builder, "store %s%s %s, ptr %s%s%s", details.qualifier, type_name(value->type), use(value),
       use(pointer), details.ordering, details.metadata);
  note_write(builder, pointer, size);
  if (tagged) add_pin(builder, pointer, value);
}

GeneratedValue *pick_storable(Builder *builder, ValueType type, uint8_t operand) {
  if (type != TYPE_POINTER) return pick(builder, type, operand);
  PointerDemand need = whole_object(true);
  need.outlives = builder->options.closed;
  return move_to(builder, pick_pointer(builder, operand, need), 0);
}

static uint32_t access_offset(const GeneratedValue *pointer, uint8_t place) {
  if (place == 0) return pointer->slice.at;
  uint32_t words = (pointer->slice.end - pointer->slice.start) / WORD;
  return pointer->slice.start + place % (words > 4 ? 4 : words) * WORD;
}

static ValueType access_type(const Builder *builder, const Slice *slice, uint32_t at, uint8_t choice) {
  static const ValueType PLAIN[] = {TYPE_I64,    TYPE_I32,        TYPE_I32,        TYPE_I8,         TYPE_I16,
                                    TYPE_DOUBLE, TYPE_I32_VECTOR, TYPE_I64_VECTOR, TYPE_I64_STRUCT, TYPE_I64};
  ValueType type = PLAIN[choice % COUNT_OF(PLAIN)];
  if (at == VPTR_AT && choice % 8 >= 6)
    type = choice % 2 ? TYPE_HEAD_STRUCT : TYPE_HEAD_VECTOR;
  else if (at < DATA_AT && builder->options.closed)
    return natural_type(at); // other types would show or forge addresses
  else if (choice % 8 == 5 && !builder->options.closed)
    type = TYPE_POINTER;
  return choice && at + type_info(type)->size <= slice->end ? type : natural_type(at);
}

static GeneratedValue *locate(Builder *builder, const GenomeStatement *statement, bool writable,
                              ValueType *type) {
  GeneratedValue *pointer =
      pick_pointer(builder, statement->operands[0], (PointerDemand){.writable = writable});
  uint32_t at = access_offset(pointer, statement->place);
  *type = access_type(builder, &pointer->slice, at, statement->type);
  if (type_info(*type)->size <= 4 && has_option(statement, OPTION_B)) at += 4;
  return move_to(builder, pointer, at);
}

void emit_load(Builder *builder, const GenomeStatement *statement) {
  ValueType type;
  GeneratedValue *pointer = locate(builder, statement, false, &type);
  offer(builder, load(builder, pointer, type, statement));
}

void emit_store(Builder *builder, const GenomeStatement *statement) {
  ValueType type;
  GeneratedValue *pointer = locate(builder, statement, true, &type);
  store(builder, pointer, pick_storable(builder, type, statement->operands[1]), statement);
}

void emit_atomic(Builder *builder, const GenomeStatement *statement) {
  static const char *const OPERATIONS[] = {"xchg", "add", "or", "and", "umax"};
  if (has_option(statement, OPTION_B)) {
    emit(builder, "fence seq_cst");
    return;
  }
  PointerDemand need = {.start = DATA_AT, .end = DATA_AT + WORD, .writable = true};
  GeneratedValue *pointer = move_to(builder, pick_pointer(builder, statement->operands[0], need), DATA_AT);
  GeneratedValue *value = pick(builder, TYPE_I64, statement->operands[1]);
  if (has_option(statement, OPTION_A)) {
    GeneratedValue *expected = pick(builder, TYPE_I64, statement->operands[2]);
    GeneratedValue *outcome =
        compute(builder, TYPE_VOID, "cmpxchg ptr %s, i64 %s, i64 %s monotonic monotonic, align 8",
                use(pointer), use(expected), use(value));
    offer(builder, compute(builder, TYPE_I64, "extractvalue { i64, i1 } %s, 0", outcome->name));
  } else {
    offer(builder, compute(builder, TYPE_I64, "atomicrmw %s ptr %s, i64 %s monotonic, align 8",
                           OPERATIONS[statement->variant % COUNT_OF(OPERATIONS)], use(pointer), use(value)));
  }
  note_write(builder, pointer, WORD);
}
