// Statements that make one pointer from another, and that compare pointers.
#include "fuzz/ir/generator/builder.h"

enum { STRIPPED_GROUP = 0 };

GeneratedValue *point_like(GeneratedValue *value, const GeneratedValue *model) {
  const char *name = value->name;
  *value = *model;
  value->name = name;
  value->used = value->out_of_scope = value->has_lifetime = false;
  value->cleanup = NULL;
  return value;
}

GeneratedValue *point_anywhere(Builder *builder, GeneratedValue *value, Slice slice) {
  value->slice = slice;
  value->group = ++builder->next_number;
  return value;
}

void merge_pointer(Builder *builder, GeneratedValue *merged, const GeneratedValue *other) {
  if (other->slice.start > merged->slice.start) merged->slice.start = other->slice.start;
  if (other->slice.end < merged->slice.end) merged->slice.end = other->slice.end;
  if (other->dies_with > merged->dies_with) merged->dies_with = other->dies_with;
  merged->read_only |= other->read_only;
  if (other->object != merged->object) merged->object = 0;
  if (other->group == merged->group) return;
  merged->group = ++builder->next_number;
  merged->own_group = false;
}

Slice slice_choice(uint8_t choice) {
  static const Slice SLICES[] = {
      {0, 0, OBJECT_SIZE},
      {DATA_AT, DATA_AT, DATA_AT + WORD},
      {LINK_AT, LINK_AT, DATA_AT},
      {DATA_AT, DATA_AT, OBJECT_SIZE},
      {0, 0, LINK_AT},
      {0, 0, DATA_AT},
      {DATA_AT, DATA_AT, DATA_AT + 2 * WORD},
  };
  return SLICES[choice % COUNT_OF(SLICES)];
}

static GeneratedValue *offset_by(Builder *builder, GeneratedValue *pointer, const char *flags, uint32_t at) {
  GeneratedValue *moved = compute(builder, TYPE_POINTER, "getelementptr %si8, ptr %s, i64 %d", flags,
                                  use(pointer), (int)at - (int)pointer->slice.at);
  point_like(moved, pointer)->slice.at = at;
  return moved;
}

GeneratedValue *move_to(Builder *builder, GeneratedValue *pointer, uint32_t at) {
  return at == pointer->slice.at ? pointer : offset_by(builder, pointer, "inbounds ", at);
}

static GeneratedValue *pass_through(Builder *builder, HelperSymbol callee, GeneratedValue *pointer) {
  return point_like(
      compute(builder, TYPE_POINTER, "call ptr %s(ptr %s)", use_symbol(builder, callee), use(pointer)),
      pointer);
}

GeneratedValue *launder(Builder *builder, GeneratedValue *pointer) {
  GeneratedValue *result = pass_through(builder, SYMBOL_LAUNDER, pointer);
  result->group = ++builder->next_number;
  result->own_group = true;
  result->loop_depth = builder->loop_depth;
  return result;
}

GeneratedValue *strip(Builder *builder, GeneratedValue *pointer) {
  if (builder->options.without_strip) return launder(builder, pointer);
  GeneratedValue *result = pass_through(builder, SYMBOL_STRIP, pointer);
  result->group = STRIPPED_GROUP;
  result->own_group = false;
  return result;
}

void emit_launder(Builder *builder, const GenomeStatement *statement) {
  offer(builder, launder(builder, pick(builder, TYPE_POINTER, statement->operands[0])));
}

void emit_strip(Builder *builder, const GenomeStatement *statement) {
  offer(builder, strip(builder, pick(builder, TYPE_POINTER, statement->operands[0])));
}

static GeneratedValue *address_of(Builder *builder, GeneratedValue *pointer) {
  if (pointer->name[0] != '%')
    return named_value(builder, TYPE_I64,
                       arena_printf(builder->arena, "ptrtoint (ptr %s to i64)", pointer->name));
  return compute(builder, TYPE_I64, "ptrtoint ptr %s to i64", use(pointer));
}

static GeneratedValue *difference(Builder *builder, GeneratedValue *left, GeneratedValue *right) {
  GeneratedValue *minuend = address_of(builder, left), *subtrahend = address_of(builder, right);
  return compute(builder, TYPE_I64, "sub i64 %s, %s", minuend->name, subtrahend->name);
}

// Another pointer that is known to point into the same object; at worst, the same one.
static GeneratedValue *pick_relative(Builder *builder, GeneratedValue *pointer, uint8_t operand) {
  for (uint8_t step = 0; step < 4 && pointer->object; step++) {
    GeneratedValue *other = pick(builder, TYPE_POINTER, (uint8_t)((operand + step) % OPERAND_FROM_FIRST));
    if (other != pointer && other->object == pointer->object) return other;
  }
  return pointer;
}

// A word of the data, chosen at run time.
static GeneratedValue *index_data(Builder *builder, const GenomeStatement *statement) {
  GeneratedValue *base =
      pick_pointer(builder, statement->operands[0], (PointerDemand){.start = DATA_AT, .end = OBJECT_SIZE});
  GeneratedValue *data = move_to(builder, base, DATA_AT),
                 *index = pick(builder, TYPE_INDEX, statement->operands[1]);
  GeneratedValue *word =
      compute(builder, TYPE_POINTER, "getelementptr inbounds i64, ptr %s, i64 %s", use(data), use(index));
  point_like(word, data)->slice = (Slice){DATA_AT, DATA_AT, DATA_AT + WORD};
  word->object = 0;
  word->own_group = false;
  return word;
}

// The model asks for a strip before an address becomes an integer, and a launder on the way back.
static GeneratedValue *through_integer(Builder *builder, GeneratedValue *pointer,
                                       const GenomeStatement *statement) {
  bool careful = builder->options.closed;
  GeneratedValue *address =
      address_of(builder, careful || has_option(statement, OPTION_A) ? strip(builder, pointer) : pointer);
  GeneratedValue *back =
      point_like(compute(builder, TYPE_POINTER, "inttoptr i64 %s to ptr", address->name), pointer);
  return careful || !has_option(statement, OPTION_B) ? launder(builder, back) : back;
}

// The address of one pointer, reached from another.
static GeneratedValue *rebase(Builder *builder, GeneratedValue *base, const GenomeStatement *statement) {
  GeneratedValue *goal = pick_relative(builder, base, statement->operands[1]);
  GeneratedValue *distance = difference(builder, goal, base);
  GeneratedValue *result =
      compute(builder, TYPE_POINTER, "getelementptr i8, ptr %s, i64 %s", use(base), distance->name);
  point_like(result, base)->slice = goal->slice;
  return result;
}

static GeneratedValue *derive(Builder *builder, const GenomeStatement *statement) {
  if (statement->variant % 10 == 1 || statement->variant % 10 == 2) return index_data(builder, statement);
  GeneratedValue *pointer = pick(builder, TYPE_POINTER, statement->operands[0]);
  switch (statement->variant % 10) {
  case 3:
  case 4: return through_integer(builder, pointer, statement);
  case 5: return rebase(builder, pointer, statement);
  case 6: return point_like(compute(builder, TYPE_POINTER, "freeze ptr %s", use(pointer)), pointer);
  case 7: return point_like(compute(builder, TYPE_POINTER, "bitcast ptr %s to ptr", use(pointer)), pointer);
  case 8:
    return point_like(compute(builder, TYPE_POINTER, "call ptr %s(ptr %s, i64 -8)",
                              use_symbol(builder, SYMBOL_PTRMASK), use(pointer)),
                      pointer);
  case 9:
    return point_like(
        compute(builder, TYPE_POINTER, "getelementptr inbounds { ptr }, ptr %s, i32 0, i32 0", use(pointer)),
        pointer);
  default: {
    uint32_t words = (pointer->slice.end - pointer->slice.start) / WORD;
    uint32_t at = pointer->slice.start + (statement->operands[1] + statement->place) % words * WORD;
    return offset_by(builder, pointer, has_option(statement, OPTION_A) ? "" : "inbounds ", at);
  }
  }
}

void emit_derive(Builder *builder, const GenomeStatement *statement) {
  offer(builder, derive(builder, statement));
}

static GeneratedValue *compare(Builder *builder, const char *predicate, GeneratedValue *left,
                               GeneratedValue *right) {
  return compute(builder, TYPE_I1, "icmp %s %s %s, %s", predicate, type_name(left->type), use(left),
                 use(right));
}

static GeneratedValue *compare_objects(Builder *builder, const GenomeStatement *statement,
                                       const char *predicate) {
  GeneratedValue *left = pick(builder, TYPE_POINTER, statement->operands[0]);
  GeneratedValue *right = pick(builder, TYPE_POINTER, statement->operands[1]);
  if (right == left) right = pick(builder, TYPE_POINTER, (uint8_t)(statement->operands[1] + 1));
  if (has_option(statement, OPTION_C)) right = pick_relative(builder, left, statement->operands[1]);
  bool related = left->object && left->object == right->object;
  if (statement->place && (related || !builder->options.closed))
    predicate = integer_predicate(statement->place % 6);
  if (has_option(statement, OPTION_B)) left = strip(builder, left);
  if (has_option(statement, OPTION_B) && !has_option(statement, OPTION_D)) right = strip(builder, right);
  switch (statement->variant % 8) {
  case 1: {
    GeneratedValue *first = address_of(builder, left);
    return compare(builder, predicate, first, address_of(builder, right));
  }
  case 2: {
    GeneratedValue *distance = difference(builder, left, right);
    if (!builder->options.closed) offer(builder, distance);
    return compare(builder, predicate, distance, named_value(builder, TYPE_I64, "0"));
  }
  case 3: return compare(builder, predicate, left, named_value(builder, TYPE_POINTER, "null"));
  default: return compare(builder, predicate, left, right);
  }
}

void emit_compare_pointers(Builder *builder, const GenomeStatement *statement) {
  const char *predicate = has_option(statement, OPTION_A) ? "ne" : "eq";
  GeneratedValue *vptr = statement->type % 3 == 1 ? latest(builder, TYPE_VPTR) : NULL;
  offer(builder, vptr
                     ? compare(builder, predicate, vptr, pick(builder, TYPE_VPTR, statement->operands[1] | 1))
                     : compare_objects(builder, statement, predicate));
}
