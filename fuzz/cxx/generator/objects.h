// The reference evaluator's memory: which objects live where, and which pointers may be used.
//
// A pointer remembers the class of the complete object that it was made for. It is valid while an object
// of that class lives at its address, so it comes back to life when the type is changed back.
#pragma once

#include "fuzz/cxx/generator/hierarchy.h"

enum { MAX_ALLOCATIONS = 24, MAX_TRACE = 160, INDETERMINATE = 255 };

typedef struct CxxObject {
  uint8_t type; // NO_CLASS if none lives here
  uint8_t fields[MAX_CLASSES][MAX_FIELDS];
} CxxObject;

typedef struct CxxAllocation {
  CxxStorage shape;
  bool live, may_delete;
  bool broken;         // a part was replaced by another type, which ended the container
  bool reused;         // a placement new has happened in it
  uint8_t alternative; // the active one
  CxxObject elements[2];
} CxxAllocation;

typedef struct CxxPointer {
  uint8_t allocation; // 0 for null
  uint8_t element, alternative;
  uint8_t complete, part; // the classes of the object and of the subobject; NO_CLASS for a buffer
  bool called;            // this very variable has been used for a virtual call
} CxxPointer;

typedef struct Trace {
  unsigned values[MAX_TRACE];
  size_t count; // may exceed MAX_TRACE; the program is then rejected
} Trace;

typedef struct CxxMemory {
  const Header *header;
  const Hierarchy *hierarchy;
  Trace *trace;
  CxxPointer kept[MAX_CLASSES];
  uint8_t allocation_count;
  CxxAllocation allocations[MAX_ALLOCATIONS + 1];
} CxxMemory;

typedef enum Relation {
  RELATION_UNKNOWN,
  RELATION_SAME,
  RELATION_BELOW,
  RELATION_ABOVE,
  RELATION_APART
} Relation;

void memory_see(CxxMemory *memory, unsigned value);
// Returns its number, or 0 if there are too many. It holds no objects yet.
uint8_t memory_allocate(CxxMemory *memory, CxxStorage shape);
CxxPointer memory_address(const CxxMemory *memory, uint8_t allocation, uint8_t element, uint8_t alternative);

// Null or into a live allocation: it may be copied and compared.
bool pointer_is_usable(const CxxMemory *memory, CxxPointer pointer);
// The object that now lives where the pointer's object did, of whatever class, or null.
CxxObject *pointer_occupant(CxxMemory *memory, CxxPointer pointer);
// The object, or null if the pointer is not valid.
CxxObject *pointer_object(CxxMemory *memory, CxxPointer pointer);
Relation pointer_relation(const CxxMemory *memory, CxxPointer left, CxxPointer right);
// As std::launder after a cast to `type`. False if no such object lives there.
bool pointer_refresh(CxxMemory *memory, CxxPointer *pointer, uint8_t type);

// What `f` of this class returns for the object.
unsigned object_result(const CxxMemory *memory, const CxxObject *object, uint8_t type);
// False if one of them is indeterminate.
bool object_copy_fields(const CxxMemory *memory, CxxObject *to, const CxxObject *from, uint8_t type);
// Creates a `type` where `place` points, as a copy if `original` is given. False if it does not fit there.
bool object_place(CxxMemory *memory, CxxPointer *place, uint8_t type, const CxxObject *original);
// For an object that was zeroed before it was constructed.
void object_note_zeroed(const CxxMemory *memory, CxxObject *object);
void object_destroy(CxxMemory *memory, CxxObject *object);

// Creates all the objects that the storage declares, in one of its alternatives.
void allocation_create_all(CxxMemory *memory, uint8_t number, uint8_t alternative);
// Whether the destructor of the declared type may run.
bool allocation_may_end(const CxxMemory *memory, uint8_t number);
void allocation_end(CxxMemory *memory, uint8_t number);
