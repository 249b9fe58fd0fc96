// Objects, and the pages that hold their bytes.
#include "interpreter/constants.h"
#include "interpreter/memory.h"

#include <assert.h>

Object *object_create(ConcreteMachine *machine, const Object *model) {
  Object *object = machine_alloc(machine, sizeof *object);
  *object = *model;
  PUSH(machine->arena, &machine->objects, object);
  object->id = (uint32_t)machine->objects.count;
  assert(object->id <= UINT32_MAX / 2); // twice the id is the symbol of its address
  object->page_base = object->address;
  object->first = (Origin){.object = object, .group = object->constant ? NO_GROUP : FIRST_GROUP};
  object->stripped = (Origin){.object = object, .group = object->constant ? NO_GROUP : STRIPPED_GROUP};
  machine->changes++;
  return object;
}

Object *object_allocate(ConcreteMachine *machine, Storage storage, uint64_t size, uint64_t align,
                        uint32_t nth) {
  Object model = {.storage = storage,
                  .size = size,
                  .align = align ? align : 1,
                  .site = machine_inst(machine),
                  .nth = nth,
                  .local = true,
                  .floating = true,
                  .starts_undef = true};
  if (size <= low_bits(pointer_width(machine) - 1)) model.address = machine->host->place(machine, &model);
  if (!model.address) {
    machine_give_up(machine, STOP_LIMIT, "an allocation that is too large");
    return NULL;
  }
  Object *object = object_create(machine, &model);
  if (storage == STORAGE_STACK) {
    object->depth = machine->frame->depth;
    object->next_in_frame = machine->frame->objects;
    machine->frame->objects = object;
  }
  return object;
}

Scalar object_pointer(const ConcreteMachine *machine, const Origin *origin, uint64_t address) {
  uint64_t mask = low_bits(pointer_width(machine));
  Scalar pointer = {.bits = address & mask, .origin = origin};
  if (origin->object->floating) {
    pointer.unknown = mask & ~(origin->object->align - 1);
    pointer.symbol = 2 * origin->object->id;
  }
  return pointer;
}

Scalar object_start(const ConcreteMachine *machine, Object *object) {
  return object_pointer(machine, &object->first, object->address);
}

static Byte default_byte(const Object *object) {
  return object->starts_undef ? (Byte){.unknown = 0xff, .marks = MARK_UNDEF} : (Byte){0};
}

void object_start_lifetime(ConcreteMachine *machine, Object *object) {
  object->dead = false;
  object->lifetime++;
  object->replaced_at = ++machine->clock;
  machine->changes++;
  for (Page *page = object->pages; page; page = page->next)
    for (uint32_t i = 0; i < page->size; i++) page->cells[i] = (Cell){.byte = default_byte(object)};
}

Object *object_at(const ConcreteMachine *machine, uint64_t address) {
  Object *ending = NULL;
  for (size_t i = machine->objects.count; i--;) {
    Object *object = machine->objects.items[i];
    if (address - object->address < object->size) return object;
    if (address - object->address == object->size) ending = object;
  }
  return ending;
}

void extent_include(Extent *extent, uint64_t address, uint64_t size) {
  if (!extent->high || address < extent->low) extent->low = address;
  if (address + size > extent->high) extent->high = address + size;
}

static Page *find_page(ConcreteMachine *machine, Object *object, uint64_t address) {
  if (object->initializer) {
    const IrValue *initializer = object->initializer;
    object->initializer = NULL;
    constant_write(machine, object, object->address, initializer);
  }
  Page *page = object->recent_page;
  if (page && address - page->address < page->size) return page;
  if (object->pages && address - object->pages->address < object->pages->size) return object->pages;
  uint64_t number = (address - object->page_base) / PAGE_BYTES;
  page = (Page *)(uintptr_t)map_get(&object->page_by_number, number);
  if (page) object->recent_page = page;
  return page;
}

Page *memory_page(ConcreteMachine *machine, Object *object, uint64_t address) {
  assert(object_holds(object, address, 1));
  Page *page = find_page(machine, object, address);
  if (page) return page;
  uint64_t start = address - (address - object->page_base) % PAGE_BYTES;
  uint64_t rest = object->address + object->size - start;
  uint32_t size = rest < PAGE_BYTES ? (uint32_t)rest : PAGE_BYTES;
  page = machine_alloc(machine, sizeof *page + size * sizeof(Cell));
  page->address = start;
  page->size = size;
  for (uint32_t i = 0; i < size && object->starts_undef; i++) page->cells[i].byte = default_byte(object);
  // The newest page is found without the map, so that a small object needs none.
  if (object->pages)
    map_put(machine->arena, &object->page_by_number,
            (object->pages->address - object->page_base) / PAGE_BYTES, (uintptr_t)object->pages);
  page->next = object->pages;
  return object->pages = object->recent_page = page;
}

Cell *memory_cell(ConcreteMachine *machine, Object *object, uint64_t address) {
  Page *page = memory_page(machine, object, address);
  return &page->cells[address - page->address];
}

Cell memory_peek(ConcreteMachine *machine, Object *object, uint64_t address) {
  const Page *page = find_page(machine, object, address);
  return page ? page->cells[address - page->address] : (Cell){.byte = default_byte(object)};
}

void memory_put(ConcreteMachine *machine, Object *object, uint64_t address, Byte byte, uint8_t state) {
  Page *page = memory_page(machine, object, address);
  Cell *cell = &page->cells[address - page->address];
  cell->byte = byte;
  cell->state |= state | CELL_FILLED;
  page->states |= cell->state;
}
