// What a load sees through a write that may or may not overlap it.
//
// The answer is one sealed term for each path, and its cases are spelled out only if the solver needs them.
// Both sides get the same term from the same writes, and aliasing stays out of every later condition.
#pragma once

#include "encoder/state/encoding.h"
#include "encoder/state/value.h"

typedef struct Overlay {
  Term same_block;
  Term distance; // from the start of the write to that of the load
  Term size;     // of the write
  uint32_t unit; // so many bytes of the load lie wholly inside the write or wholly outside it
  bool is_whole; // the new bytes are the whole write, not just those that the load would get
} Overlay;

Value overlaid(Encoding *enc, Overlay overlay, Value old, Value new);

// Walks the same plane of the source and of the target in step, and hands over each pair of plain terms that
// lie beneath their overlays or were written by the same one.
typedef void (*LayerVisitor)(void *context, Term source, Term target_leaf, Term when);
void visit_layers(Encoding *enc, Term source, Term target, Term when, LayerVisitor visitor, void *context);
