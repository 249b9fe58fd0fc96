// Reads and writes, with the checks on bounds, liveness and invariance. Attributes, aliasing and pins have
// files of their own.
#include "interpreter/memory.h"

#include "interpreter/aliasing.h"
#include "interpreter/borrow_tags.h"
#include "interpreter/pins.h"
#include "interpreter/pointers.h"

#include <assert.h>

Byte *memory_buffer(ConcreteMachine *machine, uint64_t size) {
  if (size > machine->max_memory / sizeof(Cell) / 2) {
    machine_give_up(machine, STOP_LIMIT, "out of memory");
    return NULL;
  }
  if (size >= machine->byte_buffer.capacity) {
    machine->byte_buffer.capacity = size + machine->byte_buffer.capacity + 16;
    machine->byte_buffer.items = machine_alloc(machine, machine->byte_buffer.capacity * sizeof(Byte));
  }
  machine->steps += size / 32;
  return machine->byte_buffer.items;
}

static bool bad_access(ConcreteMachine *machine, const char *reason) {
  return machine_undefined(machine, UNDEFINED_MEMORY, reason);
}

static bool check_pointer(ConcreteMachine *machine, const Scalar *pointer) {
  if (!machine_needs_defined(machine, pointer, "an access through a poison or undef pointer")) return false;
  const Object *object = origin_object(pointer->origin);
  if (!object && machine->frame && (machine->frame->outer_flags & IR_NULL_IS_VALID))
    return machine_give_up(machine, STOP_UNSUPPORTED, "an access to a bare address");
  if (!object)
    return bad_access(machine, pointer->bits ? "an access through a pointer into no object"
                                             : "an access through null");
  if (pointer->unknown ? pointer->symbol != 2 * object->id : object->floating)
    machine_doubt(machine, "an access at an address that is an open choice");
  return true;
}

// A load from a dead stack object, or until LLVM 23 from freed bytes that an attribute called
// dereferenceable, gives poison.
static bool check_alive(ConcreteMachine *machine, const ConcreteAccess *access, const Object *object) {
  if (!object->dead) return true;
  uint64_t address = access->pointer->bits;
  bool dereferenceable = machine->module->llvm_version < FIRST_LLVM_WITH_DEREFERENCEABLE_AT_POINT &&
                         address >= object->dereferenceable.low &&
                         address + access->size <= object->dereferenceable.high;
  if (!access->write && (dereferenceable || (object->storage == STORAGE_STACK && !object->popped)))
    return true;
  return bad_access(machine, object->storage == STORAGE_STACK ? "an access to a dead stack object"
                                                              : "an access to freed memory");
}

static bool check_tail_call(ConcreteMachine *machine, const Object *object) {
  const StackFrame *frame = machine->frame;
  if (object->storage != STORAGE_STACK || !frame || object->depth >= frame->depth) return true;
  if (frame->depth - object->depth > 16) return true; // keeps deep recursion linear
  while (frame->depth > object->depth) frame = frame->caller;
  return !(frame->inst->flags & IR_TAIL) ||
         machine_undefined(machine, UNDEFINED_ATTRIBUTE, "a tail call uses a stack object of its caller");
}

bool memory_check(ConcreteMachine *machine, const ConcreteAccess *access) {
  const Scalar *pointer = access->pointer;
  if (!check_pointer(machine, pointer)) return false;
  const Origin *origin = pointer->origin;
  Object *object = origin->object;
  if (!object_holds(object, pointer->bits, access->size) || (object->global && object->global->function))
    return bad_access(machine, "an access out of bounds");
  if (origin->limited && (pointer->bits < origin->low || pointer->bits + access->size > origin->high))
    return bad_access(machine, "an access outside inrange");
  uint64_t misaligned = access->align ? access->align - 1 : 0;
  if (pointer->bits & misaligned) return bad_access(machine, "a misaligned access");
  if (pointer->unknown & misaligned) machine_doubt(machine, "an access that is aligned by luck");
  if (access->write && object->constant) return bad_access(machine, "a write to constant memory");
  extent_include(&object->reach, pointer->bits, access->size);
  if (!check_alive(machine, access, object) || !check_tail_call(machine, object)) return false;
  if (machine->host->before_access && !object->dead) machine->host->before_access(machine, access);
  return borrows_check_access(machine, access) && (object->dead || aliasing_record(machine, access));
}

// The cells from `address` on that are in one page, at most `limit` of them.
static Cell *cell_run(ConcreteMachine *machine, Object *object, uint64_t address, uint64_t limit,
                      uint8_t state, uint64_t *count) {
  Page *page = memory_page(machine, object, address);
  uint64_t start = address - page->address;
  *count = page->size - start < limit ? page->size - start : limit;
  page->states |= state;
  if (state & CELL_INVARIANT) page->made_invariant_by = machine_inst(machine);
  return &page->cells[start];
}

bool memory_read(ConcreteMachine *machine, const ConcreteAccess *access, Byte *bytes) {
  if (!memory_check(machine, access)) return false;
  Object *object = access->pointer->origin->object;
  if (object->dead) {
    for (uint64_t i = 0; i < access->size; i++) bytes[i] = (Byte){.marks = MARK_POISON};
    return true;
  }
  bool invariant = (access->flags & IR_INVARIANT_LOAD) || (access->tbaa && access->tbaa->immutable);
  uint8_t state = invariant ? CELL_ACCESSED | CELL_INVARIANT : CELL_ACCESSED, seen = 0;
  for (uint64_t done = 0, count; done < access->size; done += count) {
    Cell *cells = cell_run(machine, object, access->pointer->bits + done, access->size - done, state, &count);
    for (uint64_t i = 0; i < count; i++) {
      bytes[done + i] = cells[i].byte;
      seen |= cells[i].state;
      cells[i].state |= state;
      cells[i].epoch = machine->epoch;
    }
  }
  if (invariant && (seen & CELL_CHANGED))
    return machine_undefined(machine, UNDEFINED_INVARIANT, "!invariant.load reads memory that has changed");
  borrows_hide_unwritten(machine, access, bytes);
  return !(access->flags & IR_TAGGED) || pins_record(machine, access->pointer, access->size, bytes);
}

bool byte_differs(const Byte *left, const Byte *right) {
  if ((left->marks ^ right->marks) & (MARK_POISON | MARK_UNDEF)) return true;
  return !(left->marks & MARK_POISON) && left->value != right->value;
}

static bool write_cell(ConcreteMachine *machine, Cell *cell, const Byte *byte) {
  bool differs = byte_differs(&cell->byte, byte);
  if (cell->state & (CELL_INVARIANT | CELL_FROZEN)) {
    if (differs) return machine_undefined(machine, UNDEFINED_INVARIANT, "a write changes invariant memory");
    if (byte->unknown || byte->origin != cell->byte.origin)
      machine_doubt(machine, "a write that may change invariant memory");
  }
  machine->changes += differs || byte->origin != cell->byte.origin || byte->unknown != cell->byte.unknown;
  cell->byte = *byte;
  cell->state |= CELL_FILLED | CELL_WRITTEN | CELL_ACCESSED | (differs ? CELL_CHANGED : 0);
  cell->epoch = machine->epoch;
  return true;
}

bool memory_write(ConcreteMachine *machine, const ConcreteAccess *access, const Byte *bytes) {
  if (!memory_check(machine, access)) return false;
  Object *object = access->pointer->origin->object;
  assert(access->write && !object->dead && !object->constant);
  for (uint64_t done = 0, count; done < access->size; done += count) {
    Cell *cells = cell_run(machine, object, access->pointer->bits + done, access->size - done,
                           CELL_FILLED | CELL_WRITTEN, &count);
    for (uint64_t i = 0; i < count; i++)
      if (!write_cell(machine, &cells[i], &bytes[done + i])) return false;
  }
  borrows_note_write(machine, access->pointer->origin, access->pointer->bits, access->size);
  return !(access->flags & IR_TAGGED) || pins_record(machine, access->pointer, access->size, bytes);
}

bool memory_load(ConcreteMachine *machine, const ConcreteAccess *access, Scalar *value) {
  const IrType *type = access->type;
  Byte *bytes = memory_buffer(machine, access->size);
  if (!bytes || (access->size && !memory_read(machine, access, bytes))) return false;
  value_from_bytes(machine, type, bytes, value);
  for (uint64_t i = 0; i < type->scalar_count; i++)
    if (type->scalars[i].type->kind == IR_PTR) pointer_settle(machine, &value[i]);
  return true;
}

bool memory_store(ConcreteMachine *machine, const ConcreteAccess *access, const Scalar *value) {
  Byte *bytes = memory_buffer(machine, access->size);
  if (!bytes) return false;
  value_to_bytes(machine, access->type, value, bytes);
  return !access->size || memory_write(machine, access, bytes);
}

static ConcreteAccess raw_access(const ConcreteMachine *machine, const Scalar *pointer, uint64_t size,
                                 bool write) {
  const IrInst *inst = machine_inst(machine);
  return (ConcreteAccess){.pointer = pointer,
                          .size = size,
                          .write = write,
                          .flags = inst ? inst->flags & IR_VOLATILE : 0,
                          .tbaa = inst ? inst->tbaa : NULL};
}

// Each field of !tbaa.struct is a typed access, and the gaps between them need not be copied.
static bool apply_field_types(ConcreteMachine *machine, const ConcreteAccess *whole, Byte *bytes) {
  const IrInst *inst = machine_inst(machine);
  if (!inst || !inst->tbaa_field_count) return true;
  uint64_t covered = 0;
  for (uint32_t i = 0; i <= inst->tbaa_field_count; i++) {
    IrTbaaField field =
        i < inst->tbaa_field_count ? inst->tbaa_fields[i] : (IrTbaaField){.offset = whole->size};
    for (; covered < field.offset && covered < whole->size; covered++) {
      bytes[covered].unknown = 0xff;
      bytes[covered].symbol = 0;
      bytes[covered].marks =
          (uint8_t)((bytes[covered].marks & ~MARK_UNDEF) | MARK_MAYBE_UNDEF | MARK_MAYBE_POISON);
    }
    if (field.offset >= whole->size || field.size > whole->size - field.offset) continue;
    if (covered < field.offset + field.size) covered = field.offset + field.size;
    Scalar pointer = *whole->pointer;
    pointer.bits += field.offset;
    ConcreteAccess part = {.pointer = &pointer, .size = field.size, .write = whole->write, .tbaa = field.tag};
    if (!pointer.origin->object->dead && !aliasing_record(machine, &part)) return false;
  }
  return true;
}

// A size that is out of bounds is undefined behaviour, and not a lack of memory.
static Byte *buffer_for(ConcreteMachine *machine, const ConcreteAccess *access) {
  const Object *object = origin_object(access->pointer->origin);
  if ((!object || !object_holds(object, access->pointer->bits, access->size)) &&
      !memory_check(machine, access))
    return NULL;
  return memory_buffer(machine, access->size);
}

bool memory_copy(ConcreteMachine *machine, const Scalar *to, const Scalar *from, uint64_t size,
                 bool may_overlap) {
  if (!size) return true;
  ConcreteAccess read = raw_access(machine, from, size, false), write = raw_access(machine, to, size, true);
  Byte *bytes = buffer_for(machine, &read);
  if (!bytes || !memory_read(machine, &read, bytes) || !apply_field_types(machine, &read, bytes))
    return false;
  if (!memory_write(machine, &write, bytes) || !apply_field_types(machine, &write, bytes)) return false;
  uint64_t distance = to->bits > from->bits ? to->bits - from->bits : from->bits - to->bits;
  return may_overlap || !distance || distance >= size || bad_access(machine, "memcpy of overlapping bytes");
}

bool memory_fill(ConcreteMachine *machine, const Scalar *to, const Scalar *byte, uint64_t size) {
  if (!size) return true;
  ConcreteAccess write = raw_access(machine, to, size, true);
  Byte *bytes = buffer_for(machine, &write);
  if (!bytes) return false;
  uint8_t marks = (byte->marks & (MARK_POISON | MARK_ILL_DEFINED)) | MARK_AS_INTEGER;
  for (uint64_t i = 0; i < size; i++)
    bytes[i] = (Byte){.value = (uint8_t)byte->bits, .unknown = (uint8_t)byte->unknown, .marks = marks};
  return memory_write(machine, &write, bytes);
}

bool memory_free(ConcreteMachine *machine, const Scalar *pointer) {
  if (is_certain(pointer) && !pointer->bits) return true;
  if (!check_pointer(machine, pointer)) return false;
  Object *object = pointer->origin->object;
  if (object->storage != STORAGE_HEAP || pointer->bits != object->address)
    return bad_access(machine, "a free of something that is not the start of a heap object");
  if (object->dead) return bad_access(machine, "a second free of one object");
  if (!borrows_check_free(machine, pointer->origin)) return false;
  extent_include(&object->reach, object->address, 0);
  object->dead = true;
  machine->changes++;
  return true;
}
