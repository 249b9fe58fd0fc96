// Swarm testing: each program, and each mutation, draws only on a random part of the vocabulary. Features
// then meet more often, and no feature is always present to mask a bug.
#pragma once

#include "fuzz/cxx/generator/hierarchy.h"
#include "support/random.h"

typedef struct Style {
  Random *random;
  uint8_t op_weights[OP_COUNT], test_weights[TEST_COUNT], route_weights[ROUTE_COUNT];
  uint8_t linkage_weights[LINK_COUNT];
  uint8_t classes, pointers, storages; // how many are in use
  uint8_t storage_percent, kept_percent, copy_percent, destroy_percent, pool_percent, guard_percent;
} Style;

Style style_draw(Random *random);
// Draws the classes from `family` alone, and adapts the style to them.
Header style_header(Style *style, uint64_t family);
uint8_t style_op(const Style *style);
uint8_t style_test(const Style *style);
// Random fields for `op`, which need not make a valid statement. Operands lean towards `focus`.
CxxStatement style_statement(const Style *style, const Header *header, uint8_t op, uint8_t test,
                             CxxOperand focus);
