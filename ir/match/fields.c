#include "ir/match/fields.h"

#include "ir/equality.h"
#include "ir/match/matching.h"
#include "support/text.h"

#include <string.h>

enum { MAX_PARTS = 64 };

typedef VEC(const IrField *) Fields;

const IrField *ir_field_at(const IrGlobal *variable, uint64_t offset) {
  for (uint32_t i = 0; i < variable->field_count; i++)
    if (variable->fields[i].offset == offset) return &variable->fields[i];
  return NULL;
}

// GlobalOpt calls the parts of @table @table.0, @table.1 and so on.
const IrGlobal *whole_variable(const IrModule *source, const IrModule *target, const IrGlobal *part) {
  const Matching *matching = ir_matching(source, target);
  const char *dot = strrchr(part->name, '.');
  if (!dot || !dot[1] || dot[1 + strspn(dot + 1, "0123456789")] || part->function ||
      part->linkage != IR_INTERNAL || match_of(matching, part)->source)
    return NULL;
  Arena arena = {0};
  const IrGlobal *whole =
      ir_find_global(source, arena_strndup(&arena, part->name, (size_t)(dot - part->name)));
  arena_free(&arena);
  return whole && !whole->function && whole->linkage == IR_INTERNAL && !match_of(matching, whole)->target
             ? whole
             : NULL;
}

static void add_stateful_fields(Arena *arena, const IrGlobal *variable, Fields *fields) {
  for (uint32_t i = 0; i < variable->field_count; i++)
    if (ir_field_keeps_state(&variable->fields[i])) PUSH(arena, fields, &variable->fields[i]);
}

static Fields fields_in_target(Arena *arena, const IrModule *source, const IrModule *target,
                               const IrGlobal *variable) {
  Fields fields = {0};
  const IrGlobal *version = match_of(ir_matching(source, target), variable)->target;
  if (version) add_stateful_fields(arena, version, &fields);
  for (uint32_t i = 0; i < MAX_PARTS && !version; i++) {
    const IrGlobal *part = ir_find_global(target, arena_printf(arena, "%s.%u", variable->name, i));
    if (part && whole_variable(source, target, part) == variable) add_stateful_fields(arena, part, &fields);
  }
  return fields;
}

static bool is_same_global(const void *matching, const IrGlobal *source, const IrGlobal *target) {
  const GlobalMatch *match = match_of(matching, source);
  return match == match_of(matching, target) && match->contents == AGREES;
}

static FieldMatch pair_fields(const Matching *matching, const IrGlobal *variable, const IrField *source,
                              const IrField *target) {
  if (!source->initial || !target->initial) return (FieldMatch){0};
  if (source->initial->type->hash != target->initial->type->hash)
    return source->varies || target->varies ? (FieldMatch){0} : (FieldMatch){variable, source, true};
  IrComparison comparison = {.context = matching, .same_global = is_same_global};
  return ir_same_constant(&comparison, source->initial, target->initial)
             ? (FieldMatch){variable, source, false}
             : (FieldMatch){0};
}

// The fields that keep state are paired in their order, if both sides have as many.
FieldMatch match_field(const IrModule *source, const IrModule *target, const IrGlobal *variable,
                       const IrField *field) {
  const Matching *matching = ir_matching(source, target);
  const IrGlobal *whole = match_of(matching, variable)->source;
  if (!whole) whole = whole_variable(source, target, variable);
  FieldMatch match = {0};
  if (!whole || !ir_field_keeps_state(field)) return match;
  Arena arena = {0};
  Fields before = {0}, after = fields_in_target(&arena, source, target, whole);
  add_stateful_fields(&arena, whole, &before);
  for (size_t i = 0; i < before.count && before.count == after.count; i++)
    if (before.items[i] == field || after.items[i] == field)
      match = pair_fields(matching, whole, before.items[i], after.items[i]);
  arena_free(&arena);
  return match;
}
