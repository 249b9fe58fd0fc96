#include "validator/idioms/bulk_write.h"

#include "ir/claims.h"

#include <string.h>

static bool descends_from(const IrTbaaType *type, const IrTbaaType *ancestor) {
  while (type->hash != ancestor->hash && type->field_count == 1) type = type->fields[0];
  return type->hash == ancestor->hash;
}

// Whether whatever the tag keeps apart is kept apart from each of the loop's accesses.
static bool covers_accesses(const Idiom *idiom, const IrTbaaTag *tag) {
  bool is_scalar = tag->base->hash == tag->access->hash && !tag->offset;
  for (size_t i = 0; i < idiom->accesses.count; i++) {
    const IrTbaaTag *own = idiom->accesses.items[i]->tbaa;
    if (!own || (own->hash != tag->hash && !(is_scalar && descends_from(own->access, tag->access))))
      return false;
  }
  return !tag->immutable;
}

static const IrTbaaTag *common_tag(const Idiom *idiom, const IrModule *target) {
  const IrTbaaTag *best = idiom->accesses.items[0]->tbaa;
  if (!best || covers_accesses(idiom, best)) return best;
  best = NULL;
  for (size_t i = 0; i < target->tbaa_tag_count; i++) {
    const IrTbaaTag *tag = target->tbaa_tags[i];
    if (covers_accesses(idiom, tag) && (!best || descends_from(tag->access, best->access))) best = tag;
  }
  return best;
}

static bool is_same_list(IrScopes x, IrScopes y) {
  return x.count == y.count && (!x.count || !memcmp(x.items, y.items, x.count * sizeof *x.items));
}

static void keep_common_scopes(const Idiom *idiom, IrInst *write) {
  const IrInst *first = idiom->accesses.items[0];
  write->alias_scopes = first->alias_scopes;
  write->noalias_scopes = first->noalias_scopes;
  for (size_t i = 1; i < idiom->accesses.count; i++) {
    const IrInst *other = idiom->accesses.items[i];
    if (!is_same_list(first->alias_scopes, other->alias_scopes)) write->alias_scopes = (IrScopes){0};
    if (!is_same_list(first->noalias_scopes, other->noalias_scopes)) write->noalias_scopes = (IrScopes){0};
  }
}

static const IrValue *lowest_address(const Emitter *e, const Idiom *idiom, ElementPointer element,
                                     const IrValue *last_round) {
  const IrValue *first = in_first_round(e, element.pointer);
  return idiom->stride > 0 ? first : emit_advanced(e, first, last_round, idiom->stride);
}

void emit_bulk_write(const Emitter *e, const Idiom *idiom, const IrValue *last_round,
                     const IrModule *target) {
  enum { OPERANDS = 3 };
  Arena *arena = e->builder->arena;
  bool is_copy = idiom->kind == IDIOM_COPY;
  IrValueAttributes *params = NEW_ARRAY(arena, IrValueAttributes, OPERANDS);
  params[0].align = idiom->to.align;
  params[1].align = idiom->from.align;
  IrAttributes attributes = {.param_count = OPERANDS, .params = params};
  IrInst write = {.op = is_copy ? IR_MEMMOVE : IR_MEMSET,
                  .operand_count = OPERANDS,
                  .attributes = arena_copy(arena, &attributes, sizeof attributes),
                  .tbaa = common_tag(idiom, target)};
  if (is_copy) write.predicate = idiom->stride > 0 ? IR_CLAIMS_ASCENDING : IR_CLAIMS_DESCENDING;
  keep_common_scopes(idiom, &write);
  // No allocation spans half the address space, so a loop whose length overflows is undefined.
  const IrValue *rounds = emit_binary(e, IR_ADD, IR_NUW, last_round, emit_number(e, e->size_type, 1));
  const IrValue *size = emit_number(e, e->size_type, (int64_t)magnitude(idiom->stride));
  const IrValue *length = emit_binary(e, IR_MUL, IR_NUW | IR_NSW, rounds, size);
  const IrValue *to = lowest_address(e, idiom, idiom->to, last_round);
  const IrValue *from =
      is_copy ? lowest_address(e, idiom, idiom->from, last_round) : in_first_round(e, idiom->byte);
  emit_instruction(e, write, (const IrValue *[]){to, from, length});
}
