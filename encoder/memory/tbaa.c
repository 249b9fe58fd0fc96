// LangRef, "tbaa Metadata": whether two access tags rule out an overlap.
#include "encoder/memory/aliasing.h"

// The graph has no cycles in valid IR; this only bounds the walk.
enum { MAX_DEPTH = 256 };

static const IrTbaaType *parent_of(const IrTbaaType *scalar) {
  return scalar->field_count ? scalar->fields[0] : NULL;
}

static const IrTbaaType *common_ancestor(const IrTbaaType *x, const IrTbaaType *y) {
  for (; x; x = parent_of(x))
    for (const IrTbaaType *other = y; other; other = parent_of(other))
      if (x->hash == other->hash) return x;
  return NULL;
}

// Steps into the member at `offset`, which becomes relative to it.
static const IrTbaaType *member_at(const IrTbaaType *type, uint64_t *offset) {
  uint32_t index = type->field_count;
  while (index && type->offsets[index - 1] > *offset) index--;
  if (!index) return NULL;
  *offset -= type->offsets[index - 1];
  return type->fields[index - 1];
}

typedef enum Relation { UNRELATED, SAME_MEMBER, OTHER_MEMBER } Relation;

// How `inner` relates to `outer`, if the object that it accesses can be part of outer's.
static Relation relation(const IrTbaaTag *outer, const IrTbaaTag *inner, const IrTbaaType *common) {
  if (outer->base->hash == outer->access->hash && outer->access->hash == common->hash) return SAME_MEMBER;
  uint64_t offset = outer->offset;
  const IrTbaaType *type = outer->base;
  for (uint32_t depth = 0; type && depth < MAX_DEPTH; depth++, type = member_at(type, &offset)) {
    if (type->hash != inner->base->hash) continue;
    bool either_is_whole = type->hash == outer->access->hash || inner->base->hash == inner->access->hash;
    return offset == inner->offset || either_is_whole ? SAME_MEMBER : OTHER_MEMBER;
  }
  return UNRELATED;
}

bool tbaa_separates(const IrTbaaTag *x, const IrTbaaTag *y) {
  if (!x || !y || x->hash == y->hash) return false;
  const IrTbaaType *common = common_ancestor(x->access, y->access);
  if (!common) return false; // different roots are different type systems
  Relation found = relation(x, y, common);
  return (found == UNRELATED ? relation(y, x, common) : found) != SAME_MEMBER;
}

bool tbaa_generalizes(const IrTbaaTag *tag, const IrTbaaTag *original) {
  if (!original || tag->hash == original->hash) return original != NULL;
  const IrTbaaType *common = common_ancestor(tag->access, original->access);
  return !tag->immutable && tag->base->hash == tag->access->hash && common &&
         common->hash == tag->access->hash;
}
