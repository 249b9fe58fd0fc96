// Objects and their bytes, and every check that an access must pass.
#pragma once

#include "interpreter/machine.h"

enum { PAGE_BYTES = 32 };

typedef enum CellState {
  CELL_FILLED = 1 << 0,    // it no longer holds the object's default
  CELL_WRITTEN = 1 << 1,   // by the run itself
  CELL_CHANGED = 1 << 2,   // it has held two values in this lifetime
  CELL_INVARIANT = 1 << 3, // read with !invariant.load
  CELL_FROZEN = 1 << 4,    // by llvm.invariant.start
  CELL_ACCESSED = 1 << 5,
} CellState;

typedef struct Cell {
  Byte byte;
  uint8_t state; // CellState bits
  uint8_t epoch; // the machine's, at the last access
} Cell;

typedef struct PastAccess PastAccess;

// Objects may be huge, so only the pages that are touched exist.
struct Page {
  Page *next;
  uint64_t address;
  uint32_t size;
  uint8_t states; // the union of those that its cells have had
  PastAccess *accesses;
  const IrInst *made_invariant_by; // the last to make a cell invariant
  Cell cells[];
};

struct ConcreteAccess {
  const Scalar *pointer;
  uint64_t size, align;
  bool write;
  uint32_t flags;     // IR_TAGGED, IR_INVARIANT_LOAD and IR_VOLATILE
  const IrType *type; // null for raw bytes
  const IrTbaaTag *tbaa;
};

static inline Object *origin_object(const Origin *origin) {
  return origin ? origin->object : NULL;
}

static inline Object *symbol_object(const ConcreteMachine *machine, uint32_t symbol) {
  return symbol && symbol % 2 == 0 ? machine->objects.items[symbol / 2 - 1] : NULL;
}

static inline bool object_holds(const Object *object, uint64_t address, uint64_t size) {
  return address - object->address <= object->size && size <= object->size - (address - object->address);
}

// Takes the fields of `model` up to `nth`.
Object *object_create(ConcreteMachine *machine, const Object *model);
// A new local object, placed by the host. Null if the machine has failed.
Object *object_allocate(ConcreteMachine *machine, Storage storage, uint64_t size, uint64_t align,
                        uint32_t nth);
Scalar object_pointer(const ConcreteMachine *machine, const Origin *origin, uint64_t address);
Scalar object_start(const ConcreteMachine *machine, Object *object);
void object_start_lifetime(ConcreteMachine *machine, Object *object);
// The object that holds this address, or else one that ends there; null if there is none.
Object *object_at(const ConcreteMachine *machine, uint64_t address);
void extent_include(Extent *extent, uint64_t address, uint64_t size);

// These check nothing, except that the address must be in bounds. `memory_peek` creates no page.
Cell *memory_cell(ConcreteMachine *machine, Object *object, uint64_t address);
Cell memory_peek(ConcreteMachine *machine, Object *object, uint64_t address);
Page *memory_page(ConcreteMachine *machine, Object *object, uint64_t address);
// Replaces a byte and marks its cell with `state`.
void memory_put(ConcreteMachine *machine, Object *object, uint64_t address, Byte byte, uint8_t state);

// Whether a write of one over the other changes the value.
bool byte_differs(const Byte *left, const Byte *right);

// The access without its effect. Returns false if the machine has failed.
bool memory_check(ConcreteMachine *machine, const ConcreteAccess *access);
bool memory_read(ConcreteMachine *machine, const ConcreteAccess *access, Byte *bytes);
bool memory_write(ConcreteMachine *machine, const ConcreteAccess *access, const Byte *bytes);
bool memory_load(ConcreteMachine *machine, const ConcreteAccess *access, Scalar *value);
bool memory_store(ConcreteMachine *machine, const ConcreteAccess *access, const Scalar *value);
// These take the alias metadata of the current instruction.
bool memory_copy(ConcreteMachine *machine, const Scalar *to, const Scalar *from, uint64_t size,
                 bool may_overlap);
bool memory_fill(ConcreteMachine *machine, const Scalar *to, const Scalar *byte, uint64_t size);
// Frees the heap object that the pointer is the start of. Null does nothing.
bool memory_free(ConcreteMachine *machine, const Scalar *pointer);
// The machine's one buffer, grown to `size`. Null past the memory limit.
Byte *memory_buffer(ConcreteMachine *machine, uint64_t size);
