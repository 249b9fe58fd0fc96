// What follows from a program's classes: their subobjects, and as much of the Itanium layout as is needed to
// know which addresses are equal and which objects fit where. No class has two subobjects of one type.
#pragma once

#include "fuzz/cxx/generator/program.h"

typedef uint8_t ClassSet;

typedef struct ClassFacts {
  ClassSet parts;             // the class and all its bases
  ClassSet direct_parts;      // those reached without a virtual base
  ClassSet virtual_bases;     // direct or not
  ClassSet at_start;          // parts known to share the object's address
  uint8_t order[MAX_CLASSES]; // the parts, in order of construction
  uint8_t part_count;
  unsigned least_size, greatest_size;
  bool needs_destructor; // it is not trivial
  bool has_virtual_destructor;
  bool has_constructor;                       // in any part
  bool constant_initialized;                  // a global of it needs no code
  bool construction_shows, destruction_shows; // in the trace or in a kept pointer
} ClassFacts;

typedef struct Hierarchy {
  ClassFacts of[MAX_CLASSES];
} Hierarchy;

static inline ClassSet class_bit(unsigned type) {
  return (ClassSet)(1U << type);
}

// Also true of a class and itself.
static inline bool derives_from(const Hierarchy *hierarchy, uint8_t derived, uint8_t base) {
  return derived != NO_CLASS && (hierarchy->of[derived].parts & class_bit(base));
}

// Drops the bases that would be ambiguous, and the choices that a class cannot have.
void hierarchy_normalize(Header *header);
Hierarchy hierarchy_of(const Header *header);
unsigned buffer_size(const Hierarchy *hierarchy, const CxxStorage *storage);
