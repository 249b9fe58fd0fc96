// Generates one function, @f0, of many blocks. Its few objects and variables meet again and again, so what
// one block does matters in distant ones and in later rounds. The generator of `fuzz ir` seeks variety
// instead.
#pragma once

#include "support/arena.h"
#include "support/random.h"

typedef enum FlowShape {
  FLOW_LOOPS,   // a short function with a loop, or a nest of them
  FLOW_REGIONS, // a longer one, mostly of branches
} FlowShape;

const char *generate_flow(Arena *arena, Random *random, FlowShape shape);
