// Statements about whole objects: making, copying and constructing them, and assuming facts about them.
#include "fuzz/ir/generator/builder.h"

static uint32_t size_of(const Slice *slice) {
  return slice->end - slice->start;
}

// With the size, which LLVM 22 drops on reading, so that a finding can be tried on older releases.
static const char *lifetime_marker(Builder *builder, const char *which, const GeneratedValue *alloca) {
  declare(builder, arena_printf(builder->arena, "declare void @llvm.lifetime.%s.p0(i64, ptr)", which));
  return arena_printf(builder->arena, "call void @llvm.lifetime.%s.p0(i64 %u, ptr %s)", which,
                      size_of(&alloca->slice), alloca->name);
}

static void copy_bytes(Builder *builder, HelperSymbol callee, GeneratedValue *to, GeneratedValue *from,
                       uint32_t size) {
  emit(builder, "call void %s(ptr align 8 %s, ptr align 8 %s, i64 %u, i1 false)", use_symbol(builder, callee),
       use(to), use(from), size);
  note_write(builder, to, size);
}

static void fill_bytes(Builder *builder, GeneratedValue *to, const char *byte, uint32_t size) {
  emit(builder, "call void %s(ptr align 8 %s, i8 %s, i64 %u, i1 false)", use_symbol(builder, SYMBOL_MEMSET),
       use(to), byte, size);
  note_write(builder, to, size);
}

// The object is not yet offered, so it cannot be its own source.
static void initialize(Builder *builder, GeneratedValue *object, const GenomeStatement *statement) {
  Slice slice = object->slice;
  uint32_t variant = builder->options.closed && slice.start < DATA_AT ? 0 : statement->variant % 6;
  if (variant == 1 && !builder->options.closed) return;
  if (variant == 2) {
    fill_bytes(builder, object, "0", size_of(&slice));
  } else if (size_of(&slice) == WORD && variant != 3) {
    GenomeStatement plain = {.options = statement->options & OPTION_TAGGED};
    store(builder, object, pick_storable(builder, natural_type(slice.at), statement->operands[0]), &plain);
  } else {
    GeneratedValue *source = pick_pointer(builder, statement->operands[0],
                                          (PointerDemand){.start = slice.start, .end = slice.end});
    copy_bytes(builder, source->object && source->object != object->object ? SYMBOL_MEMCPY : SYMBOL_MEMMOVE,
               object, move_to(builder, source, slice.start), size_of(&slice));
  }
  object->used = false;
}

static GeneratedValue *allocate_on_stack(Builder *builder, Slice slice, const GenomeStatement *statement) {
  GeneratedValue *object = named_value(builder, TYPE_POINTER, new_name(builder, "local"));
  const char *type = size_of(&slice) == WORD ? type_name(natural_type(slice.at))
                     : size_of(&slice) == OBJECT_SIZE
                         ? "{ ptr, ptr, [4 x i64] }"
                         : arena_printf(builder->arena, "[%u x i8]", size_of(&slice));
  text_printf(&builder->allocas, "  %s = alloca %s, align 8\n", object->name, type);
  object->slice = slice;
  object->dies_with = 1;
  if (has_option(statement, OPTION_A)) {
    emit(builder, "%s", lifetime_marker(builder, "start", object));
    object->cleanup = lifetime_marker(builder, "end", object);
    object->has_lifetime = true;
    object->dies_with = builder->depth;
    object->loop_depth = builder->loop_depth;
  }
  return object;
}

static GeneratedValue *allocate_on_heap(Builder *builder, Slice slice, const GenomeStatement *statement) {
  bool in_c = builder->options.closed || has_option(statement, OPTION_C);
  const char *builtin = in_c ? "" : " builtin";
  GeneratedValue *object =
      compute(builder, TYPE_POINTER, "call ptr %s(i64 %u)%s",
              use_symbol(builder, in_c ? SYMBOL_MALLOC : SYMBOL_NEW), size_of(&slice), builtin);
  object->slice = slice;
  object->loop_depth = builder->loop_depth;
  if (has_option(statement, OPTION_A)) {
    object->cleanup =
        arena_printf(builder->arena, "call void %s(ptr %s)%s",
                     use_symbol(builder, in_c ? SYMBOL_FREE : SYMBOL_DELETE), object->name, builtin);
    object->dies_with = builder->depth;
  }
  return object;
}

void emit_allocate(Builder *builder, const GenomeStatement *statement) {
  Slice slice = slice_choice(statement->operands[1] ^ statement->place);
  GeneratedValue *object = has_option(statement, OPTION_B) ? allocate_on_heap(builder, slice, statement)
                                                           : allocate_on_stack(builder, slice, statement);
  object->object = object->group = ++builder->next_number;
  object->own_group = !builder->options.closed || object->loop_depth == builder->loop_depth;
  initialize(builder, object, statement);
  offer(builder, object);
}

void emit_restart(Builder *builder, const GenomeStatement *statement) {
  GeneratedValue *object = NULL;
  for (size_t i = 0; i < builder->values.count; i++)
    if (builder->values.items[i]->has_lifetime) object = builder->values.items[i];
  if (!object) {
    GenomeStatement scoped = *statement;
    scoped.options = (scoped.options | OPTION_A) & (uint8_t)~OPTION_B;
    emit_allocate(builder, &scoped);
    return;
  }
  emit(builder, "%s", object->cleanup);
  emit(builder, "%s", lifetime_marker(builder, "start", object));
  for (size_t i = 0; i < builder->pins.count; i++)
    if (builder->pins.items[i].object == object->object) builder->pins.items[i].end = 0;
  GenomeStatement from_global = *statement;
  from_global.operands[0] |= OPERAND_CONSTANT;
  initialize(builder, object, &from_global);
}

void emit_copy(Builder *builder, const GenomeStatement *statement) {
  GeneratedValue *to = pick_pointer(builder, statement->operands[0], (PointerDemand){.writable = true});
  Slice part = statement->place ? slice_choice(statement->place) : to->slice;
  if (part.start < to->slice.start || part.end > to->slice.end) part = to->slice;
  if (has_option(statement, OPTION_A)) part.end = part.start + WORD;
  if (statement->variant % 4 == 1 && (part.start >= DATA_AT || !builder->options.closed)) {
    const char *byte =
        has_option(statement, OPTION_B) ? use(pick(builder, TYPE_I8, statement->operands[1])) : "0";
    fill_bytes(builder, move_to(builder, to, part.start), byte, size_of(&part));
    return;
  }
  PointerDemand need = {.start = part.start, .end = part.end};
  GeneratedValue *from = pick_pointer(builder, statement->operands[1], need);
  if (from == to) from = pick_pointer(builder, (uint8_t)(statement->operands[1] + 1), need);
  bool may_overlap = builder->options.closed || statement->variant % 4 == 2;
  to = move_to(builder, to, part.start);
  copy_bytes(builder, may_overlap ? SYMBOL_MEMMOVE : SYMBOL_MEMCPY, to, move_to(builder, from, part.start),
             size_of(&part));
}

static void assume(Builder *builder, GeneratedValue *condition) {
  emit(builder, "call void %s(i1 %s)", use_symbol(builder, SYMBOL_ASSUME), use(condition));
}

// What clang emits after a call of a constructor.
static void assume_vptr(Builder *builder, GeneratedValue *object, GeneratedValue *vptr) {
  GeneratedValue *loaded = load(builder, object, TYPE_VPTR, &(GenomeStatement){.options = OPTION_TAGGED});
  assume(builder, compute(builder, TYPE_I1, "icmp eq ptr %s, %s", loaded->name, use(vptr)));
}

void emit_construct(Builder *builder, const GenomeStatement *statement) {
  PointerDemand need = {.end = WORD, .writable = true};
  GeneratedValue *object = move_to(builder, pick_pointer(builder, statement->operands[0], need), VPTR_AT);
  if (!has_option(statement, OPTION_A)) object = offer(builder, launder(builder, object));
  GeneratedValue *vptr = vtable_address(builder, statement->operands[1] + statement->variant);
  store(builder, object, vptr,
        &(GenomeStatement){.options = has_option(statement, OPTION_B) ? 0 : OPTION_TAGGED});
  if (has_option(statement, OPTION_C)) assume_vptr(builder, object, vptr);
}

void emit_assume(Builder *builder, const GenomeStatement *statement) {
  uint32_t variant = statement->variant % 6;
  if (builder->options.closed && variant < 3) variant += 3; // only what is sure to hold
  if (variant < 2) {
    assume(builder, pick(builder, TYPE_I1, statement->operands[0] % OPERAND_CONSTANT));
    return;
  }
  GeneratedValue *pointer =
      pick_pointer(builder, statement->operands[1], (PointerDemand){.end = variant == 2 ? WORD : 0});
  if (variant == 2) {
    assume_vptr(builder, move_to(builder, pointer, VPTR_AT), vtable_address(builder, statement->operands[2]));
  } else if (variant == 3) {
    GeneratedValue *same =
        offer(builder, has_option(statement, OPTION_A) ? strip(builder, pointer) : launder(builder, pointer));
    assume(builder, compute(builder, TYPE_I1, "icmp eq ptr %s, %s", same->name, pointer->name));
  } else {
    const char *fact = variant == 4                      ? "nonnull"
                       : has_option(statement, OPTION_A) ? "dereferenceable"
                                                         : "align";
    emit(builder, "call void %s(i1 true) [ \"%s\"(ptr %s%s) ]", use_symbol(builder, SYMBOL_ASSUME), fact,
         pointer->name, variant == 4 ? "" : ", i64 8");
  }
}
