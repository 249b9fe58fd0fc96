#include "fuzz/cxx/generator/hierarchy.h"

enum { WORD = 8 }; // every field and every virtual pointer

// Returns false if the class would have two subobjects of one type.
static bool find_parts(const Class *class, uint8_t type, Hierarchy *hierarchy) {
  ClassFacts *facts = &hierarchy->of[type];
  *facts = (ClassFacts){.direct_parts = class_bit(type)};
  bool distinct = !class->base[0] || class->base[0] != class->base[1];
  for (size_t i = 0; i < 2 && class->base[i]; i++) {
    const ClassFacts *base = &hierarchy->of[class->base[i] - 1];
    facts->virtual_bases |= base->virtual_bases;
    if (class->base_is_virtual[i]) {
      facts->virtual_bases |= class_bit(class->base[i] - 1U);
    } else {
      distinct &= !(facts->direct_parts & base->direct_parts);
      facts->direct_parts |= base->direct_parts;
    }
  }
  facts->parts = facts->direct_parts;
  for (uint8_t base = 0; base < type; base++) {
    if (!(facts->virtual_bases & class_bit(base))) continue;
    distinct &= !(facts->parts & hierarchy->of[base].direct_parts);
    facts->parts |= hierarchy->of[base].direct_parts;
  }
  return distinct;
}

void hierarchy_normalize(Header *header) {
  Hierarchy hierarchy;
  for (uint8_t type = 0; type < MAX_CLASSES; type++) {
    Class *class = &header->classes[type];
    if (!class->base[0] || !find_parts(class, type, &hierarchy)) class->base[1] = 0;
    find_parts(class, type, &hierarchy);
    for (size_t i = 0; i < 2; i++) {
      if (!class->base[i]) {
        class->base_is_virtual[i] = 0;
        continue;
      }
      Class *base = &header->classes[class->base[i] - 1];
      base->final = 0;
      if (!base->plain || class->base_is_virtual[i]) class->plain = 0;
    }
    if (class->uninitialized) class->f_reads_field = 0;
    if (!class->plain) continue;
    if (!class->fields) class->fields = 1; // empty classes have layout rules of their own
    if (class->constructor == HOOK_CALL || class->constructor == HOOK_PEEK) class->constructor = HOOK_EMPTY;
    if (class->destructor > HOOK_EMPTY) class->destructor = HOOK_EMPTY;
  }
}

static void order_direct_parts(const Header *header, uint8_t type, ClassFacts *whole) {
  const Class *class = &header->classes[type];
  for (size_t i = 0; i < 2; i++)
    if (class->base[i] && !class->base_is_virtual[i]) order_direct_parts(header, class->base[i] - 1, whole);
  whole->order[whole->part_count++] = type;
}

// [class.base.init]: virtual bases come first, in depth-first, left-to-right order.
static void order_virtual_bases(const Header *header, uint8_t type, ClassFacts *whole, ClassSet *done) {
  const Class *class = &header->classes[type];
  for (size_t i = 0; i < 2 && class->base[i]; i++) {
    uint8_t base = class->base[i] - 1;
    order_virtual_bases(header, base, whole, done);
    if (!class->base_is_virtual[i] || (*done & class_bit(base))) continue;
    *done |= class_bit(base);
    order_direct_parts(header, base, whole);
  }
}

// The non-virtual base at offset 0: the primary base, or the first base of a plain class.
static uint8_t leading_base(const Header *header, uint8_t type) {
  const Class *class = &header->classes[type];
  for (size_t i = 0; i < 2 && class->base[i]; i++)
    if (!class->base_is_virtual[i] && header->classes[class->base[i] - 1].plain == class->plain)
      return class->base[i] - 1;
  return NO_CLASS;
}

static void sum_parts(const Header *header, ClassFacts *facts) {
  facts->constant_initialized = !facts->virtual_bases;
  facts->needs_destructor = facts->has_virtual_destructor;
  for (size_t i = 0; i < facts->part_count; i++) {
    uint8_t type = facts->order[i];
    const Class *part = &header->classes[type];
    unsigned own_pointer = !part->plain && leading_base(header, type) == NO_CLASS;
    facts->greatest_size += WORD * (part->fields + own_pointer);
    // A nearly empty virtual base may share the virtual pointer of a class that derives from it.
    facts->least_size += WORD * (part->fields + (own_pointer && (facts->direct_parts & class_bit(type))));
    facts->needs_destructor |= part->destructor != HOOK_ABSENT;
    facts->has_constructor |= part->constructor != HOOK_ABSENT;
    facts->constant_initialized &= part->constructor == HOOK_ABSENT && !(part->uninitialized && part->fields);
    facts->construction_shows |= part->constructor > HOOK_EMPTY;
    facts->destruction_shows |= part->destructor > HOOK_EMPTY;
  }
}

Hierarchy hierarchy_of(const Header *header) {
  Hierarchy hierarchy;
  for (uint8_t type = 0; type < MAX_CLASSES; type++) {
    find_parts(&header->classes[type], type, &hierarchy);
    ClassFacts *facts = &hierarchy.of[type];
    ClassSet done = 0;
    order_virtual_bases(header, type, facts, &done);
    order_direct_parts(header, type, facts);
    for (uint8_t part = type; part != NO_CLASS; part = leading_base(header, part))
      facts->at_start |= class_bit(part);
    facts->has_virtual_destructor = header->virtual_destructors && !header->classes[type].plain;
    sum_parts(header, facts);
  }
  return hierarchy;
}

unsigned buffer_size(const Hierarchy *hierarchy, const CxxStorage *storage) {
  unsigned first = hierarchy->of[storage->type[0]].greatest_size;
  unsigned second = hierarchy->of[storage->type[1]].greatest_size;
  return first > second ? first : second;
}
