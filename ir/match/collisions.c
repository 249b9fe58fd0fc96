// The encoder and the interpreter tell types and TBAA nodes apart by their hashes. That is exact if all those
// with one hash have the same fields, with members taken by their hashes in turn.
#include "ir/match/matcher.h"
#include "support/text.h"

typedef struct Seen {
  Arena arena;
  Map types, tbaa_types, tbaa_tags; // the first with each hash
  Map visited;
} Seen;

static const void *first_with_hash(Seen *seen, Map *firsts, uint64_t hash, const void *object) {
  if (!map_get(firsts, hash)) map_put(&seen->arena, firsts, hash, (uintptr_t)object);
  return (const void *)(uintptr_t)map_get(firsts, hash);
}

static bool type_collides(Seen *seen, const IrType *type) {
  const IrType *first = first_with_hash(seen, &seen->types, type->hash, type);
  if (first->kind != type->kind || first->format != type->format || first->bits != type->bits ||
      first->count != type->count || first->stride != type->stride)
    return true;
  for (uint64_t i = 0; type->kind == IR_STRUCT && i < type->count; i++)
    if (first->fields[i]->hash != type->fields[i]->hash || first->offsets[i] != type->offsets[i]) return true;
  return type->element && first->element->hash != type->element->hash;
}

static bool tbaa_type_collides(Seen *seen, const IrTbaaType *root) {
  VEC(const IrTbaaType *) pending = {0};
  PUSH(&seen->arena, &pending, root);
  while (pending.count) {
    const IrTbaaType *type = pending.items[--pending.count];
    if (map_get_pointer(&seen->visited, type)) continue;
    map_put_pointer(&seen->arena, &seen->visited, type, type);
    const IrTbaaType *first = first_with_hash(seen, &seen->tbaa_types, type->hash, type);
    if (first->field_count != type->field_count || !string_equal(first->name, type->name)) return true;
    for (uint32_t i = 0; i < type->field_count; i++) {
      if (first->fields[i]->hash != type->fields[i]->hash || first->offsets[i] != type->offsets[i])
        return true;
      PUSH(&seen->arena, &pending, type->fields[i]);
    }
  }
  return false;
}

static bool tag_collides(Seen *seen, const IrTbaaTag *tag) {
  const IrTbaaTag *first = first_with_hash(seen, &seen->tbaa_tags, tag->hash, tag);
  return first->base->hash != tag->base->hash || first->access->hash != tag->access->hash ||
         first->offset != tag->offset || first->immutable != tag->immutable ||
         tbaa_type_collides(seen, tag->base) || tbaa_type_collides(seen, tag->access);
}

static bool module_collides(Seen *seen, const IrModule *module) {
  for (size_t i = 0; i < module->type_count; i++)
    if (type_collides(seen, module->types[i])) return true;
  for (size_t i = 0; i < module->tbaa_tag_count; i++)
    if (tag_collides(seen, module->tbaa_tags[i])) return true;
  return false;
}

bool hashes_collide(const IrModule *source, const IrModule *target) {
  Seen seen = {0};
  bool collide = module_collides(&seen, source) || module_collides(&seen, target);
  arena_free(&seen.arena);
  return collide;
}
