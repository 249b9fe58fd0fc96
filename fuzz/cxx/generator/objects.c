#include "fuzz/cxx/generator/objects.h"

#include <string.h>

void memory_see(CxxMemory *memory, unsigned value) {
  Trace *trace = memory->trace;
  if (trace->count < MAX_TRACE) trace->values[trace->count] = value;
  trace->count++;
}

uint8_t memory_allocate(CxxMemory *memory, CxxStorage shape) {
  if (memory->allocation_count == MAX_ALLOCATIONS) return 0;
  memory->allocations[++memory->allocation_count] =
      (CxxAllocation){.shape = shape, .live = true, .elements = {{.type = NO_CLASS}, {.type = NO_CLASS}}};
  return memory->allocation_count;
}

CxxPointer memory_address(const CxxMemory *memory, uint8_t allocation, uint8_t element, uint8_t alternative) {
  const CxxStorage *shape = &memory->allocations[allocation].shape;
  uint8_t type = shape->is_buffer ? NO_CLASS : shape->type[alternative];
  return (CxxPointer){allocation, element, alternative, type, type, false};
}

bool pointer_is_usable(const CxxMemory *memory, CxxPointer pointer) {
  return !pointer.allocation || memory->allocations[pointer.allocation].live;
}

static bool pointer_is_at_start(const CxxMemory *memory, CxxPointer pointer) {
  return pointer.complete == NO_CLASS ||
         (memory->hierarchy->of[pointer.complete].at_start & class_bit(pointer.part));
}

// The alternatives of a union agree on the address of their first element only.
static CxxObject *slot_of(CxxMemory *memory, CxxPointer pointer) {
  CxxAllocation *allocation = &memory->allocations[pointer.allocation];
  if (!pointer.allocation || !allocation->live) return NULL;
  return pointer.element && pointer.alternative != allocation->alternative
             ? NULL
             : &allocation->elements[pointer.element];
}

CxxObject *pointer_occupant(CxxMemory *memory, CxxPointer pointer) {
  CxxObject *slot = slot_of(memory, pointer);
  return slot && slot->type != NO_CLASS ? slot : NULL;
}

CxxObject *pointer_object(CxxMemory *memory, CxxPointer pointer) {
  CxxObject *object = pointer_occupant(memory, pointer);
  bool valid = object && object->type == pointer.complete &&
               pointer.alternative == memory->allocations[pointer.allocation].alternative;
  return valid ? object : NULL;
}

Relation pointer_relation(const CxxMemory *memory, CxxPointer left, CxxPointer right) {
  if (!pointer_is_usable(memory, left) || !pointer_is_usable(memory, right)) return RELATION_UNKNOWN;
  if (left.allocation != right.allocation) return RELATION_APART;
  if (!left.allocation) return RELATION_SAME;
  if ((left.element || right.element) && left.alternative != right.alternative) return RELATION_UNKNOWN;
  if (left.element != right.element) return left.element < right.element ? RELATION_BELOW : RELATION_ABOVE;
  bool same_part = left.complete == right.complete && left.part == right.part;
  return same_part || (pointer_is_at_start(memory, left) && pointer_is_at_start(memory, right))
             ? RELATION_SAME
             : RELATION_UNKNOWN;
}

bool pointer_refresh(CxxMemory *memory, CxxPointer *pointer, uint8_t type) {
  const CxxObject *object = pointer_occupant(memory, *pointer);
  if (!object || !derives_from(memory->hierarchy, object->type, type)) return false;
  CxxPointer old = *pointer;
  pointer->alternative = memory->allocations[old.allocation].alternative;
  pointer->complete = object->type;
  pointer->part = type;
  return pointer_relation(memory, old, *pointer) == RELATION_SAME;
}

unsigned object_result(const CxxMemory *memory, const CxxObject *object, uint8_t type) {
  const Class *class = &memory->header->classes[type];
  return type + 1U + (class->f_reads_field && class->fields ? 10U * object->fields[type][0] : 0);
}

bool object_copy_fields(const CxxMemory *memory, CxxObject *to, const CxxObject *from, uint8_t type) {
  for (uint8_t part = 0; part < MAX_CLASSES; part++) {
    if (!derives_from(memory->hierarchy, type, part)) continue;
    if (memchr(from->fields[part], INDETERMINATE, memory->header->classes[part].fields)) return false;
    memmove(to->fields[part], from->fields[part], MAX_FIELDS);
  }
  return true;
}

// Compilers disagree on whether zeroes survive a constructor of the program's own.
void object_note_zeroed(const CxxMemory *memory, CxxObject *object) {
  if (object->type == NO_CLASS || memory->hierarchy->of[object->type].has_constructor) return;
  for (uint8_t part = 0; part < MAX_CLASSES; part++)
    if (memory->header->classes[part].uninitialized) memset(object->fields[part], 0, MAX_FIELDS);
}

// While a base is being constructed or destroyed, virtual calls reach that base's function.
static void run_hook(CxxMemory *memory, const CxxObject *object, uint8_t part, uint8_t hook) {
  if (hook == HOOK_CALL || hook == HOOK_PEEK) memory_see(memory, object_result(memory, object, part));
}

static void construct(CxxMemory *memory, CxxObject *object, CxxPointer place) {
  const ClassFacts *facts = &memory->hierarchy->of[object->type];
  for (size_t i = 0; i < facts->part_count; i++) {
    uint8_t part = place.part = facts->order[i], hook = memory->header->classes[part].constructor;
    for (uint8_t field = 0; field < MAX_FIELDS; field++)
      object->fields[part][field] =
          memory->header->classes[part].uninitialized ? INDETERMINATE : part + field + 1;
    run_hook(memory, object, part, hook);
    if (hook == HOOK_KEEP) memory->kept[part] = place;
  }
}

bool object_place(CxxMemory *memory, CxxPointer *place, uint8_t type, const CxxObject *original) {
  CxxObject *slot = slot_of(memory, *place);
  if (!slot || slot == original || !pointer_is_at_start(memory, *place)) return false;
  CxxAllocation *allocation = &memory->allocations[place->allocation];
  const CxxStorage *shape = &allocation->shape;
  uint8_t declared = shape->type[allocation->alternative];
  unsigned room =
      shape->is_buffer ? buffer_size(memory->hierarchy, shape) : memory->hierarchy->of[declared].least_size;
  if (type != declared && memory->hierarchy->of[type].greatest_size > room) return false;
  allocation->broken |= type != declared && storage_is_container(shape);
  *place = (CxxPointer){place->allocation, place->element, allocation->alternative, type, type, false};
  slot->type = type;
  if (original) return object_copy_fields(memory, slot, original, type);
  construct(memory, slot, *place);
  return true;
}

void object_destroy(CxxMemory *memory, CxxObject *object) {
  const ClassFacts *facts = &memory->hierarchy->of[object->type];
  for (size_t i = facts->part_count; i-- > 0;)
    run_hook(memory, object, facts->order[i], memory->header->classes[facts->order[i]].destructor);
  object->type = NO_CLASS;
}

void allocation_create_all(CxxMemory *memory, uint8_t number, uint8_t alternative) {
  CxxAllocation *allocation = &memory->allocations[number];
  allocation->alternative = alternative;
  allocation->broken = false;
  for (uint8_t element = 0; !allocation->shape.is_buffer && element <= allocation->shape.is_array;
       element++) {
    CxxPointer place = memory_address(memory, number, element, alternative);
    object_place(memory, &place, place.complete, NULL);
  }
}

static bool destroys_elements(const CxxMemory *memory, const CxxStorage *shape) {
  return !shape->is_buffer && !shape->is_union && memory->hierarchy->of[shape->type[0]].needs_destructor;
}

bool allocation_may_end(const CxxMemory *memory, uint8_t number) {
  const CxxAllocation *allocation = &memory->allocations[number];
  const CxxStorage *shape = &allocation->shape;
  if (shape->is_union) return !allocation->broken;
  // A delete-expression needs its operand alive even if the destructor is trivial.
  if (shape->is_buffer || (!destroys_elements(memory, shape) && shape->place != PLACE_HEAP)) return true;
  for (size_t element = 0; element <= shape->is_array; element++)
    if (allocation->elements[element].type != shape->type[0]) return false;
  return !allocation->broken;
}

void allocation_end(CxxMemory *memory, uint8_t number) {
  CxxAllocation *allocation = &memory->allocations[number];
  if (destroys_elements(memory, &allocation->shape))
    for (size_t element = allocation->shape.is_array + 1U; element-- > 0;)
      object_destroy(memory, &allocation->elements[element]);
  allocation->live = false;
}
