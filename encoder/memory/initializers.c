#include "encoder/memory/initializers.h"

#include "encoder/memory/blocks.h"

typedef struct Window {
  Encoding *enc;
  const Initializer *initializer;
  uint64_t start, end;
  Value *bytes; // one for each byte; padding stays undef
} Window;

static void fill_window(Window *window, const IrValue *constant, uint64_t at);

static void fill_from_members(Window *window, const IrValue *constant, uint64_t at) {
  const IrType *type = constant->type;
  if (type->kind == IR_STRUCT) {
    for (uint64_t i = 0; i < type->count; i++)
      fill_window(window, constant->elements[i], at + type->offsets[i]);
    return;
  }
  if (type->kind == IR_VECTOR && type->element->bits % 8)
    give_up(window->enc, PROOF_UNSUPPORTED, "a constant vector of sub-byte elements");
  uint64_t stride = type->kind == IR_VECTOR ? type->element->size : type->element->stride;
  for (uint64_t i = window->start > at ? (window->start - at) / stride : 0;
       i < type->count && at + i * stride < window->end; i++)
    fill_window(window, constant->elements[i], at + i * stride);
}

static void fill_window(Window *window, const IrValue *constant, uint64_t at) {
  Terms *t = window->enc->t;
  uint64_t end = at + constant->type->size;
  uint64_t from = at > window->start ? at : window->start, to = end < window->end ? end : window->end;
  if (from >= to || constant->kind == IR_UNDEF) return;
  if (constant->kind == IR_AGGREGATE) {
    fill_from_members(window, constant, at);
    return;
  }
  for (uint64_t i = from; i < to; i++) {
    Value *byte = &window->bytes[i - window->start];
    if (constant->kind == IR_ZERO)
      *byte = zero_value(t, 8);
    else if (constant->kind == IR_POISON)
      *byte = poison_value(t, 8);
    else if (constant->kind == IR_BYTES)
      *byte = integer_value(t, term_number(t, 8, constant->bytes[i - at]), term_bool(t, false));
    else
      *byte = value_slice(
          t,
          in_byte_order(window->enc,
                        value_in_memory(
                            t, *window->initializer->evaluate(window->initializer->reader, constant), false)),
          (uint32_t)(i - at), 1);
  }
}

bool initializer_bytes(Encoding *enc, const Block *block, int64_t offset, uint32_t count, Value *bytes) {
  const IrGlobal *global = block->initializer.global;
  if (!global) return false;
  if (offset < 0 || (uint64_t)offset + count > global->size) return false;
  Window window = {enc, &block->initializer, (uint64_t)offset, (uint64_t)offset + count,
                   NEW_ARRAY(enc->arena, Value, count)};
  for (uint32_t i = 0; i < count; i++) window.bytes[i] = undef_value(enc->t, 8);
  fill_window(&window, global->initializer, 0);
  *bytes = value_join(enc->t, count, window.bytes);
  return true;
}
