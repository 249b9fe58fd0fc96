// Guesses which blocks and values of the target are those of the source, by their names and else by their
// shapes. A wrong guess can only lose a proof.
#pragma once

#include "validator/local/side.h"

enum { SOURCE, TARGET, SIDES };

typedef struct Alignment {
  Arena *arena;
  LocalSide sides[SIDES];
  const IrBlock **other_block[SIDES]; // by block index
  const IrInst **other_inst;          // by the index of the source's
  const IrValue **other_value[SIDES]; // by register; one to one
  // By the source's register: the value that the target has in its place, also if that is not its own.
  const IrValue **replacement;
  Map source_scopes;        // by the id of the target's scope or domain; one to one
  Instructions scoped;      // the target's that name an alias scope
  struct SlotTable **slots; // for each side; private to locals.c
} Alignment;

Alignment align_functions(Arena *arena, const IrFunction *source, const IrFunction *target);

// The number that the source has for the target's scope, or else one that it does not use.
IrScope scope_in_source(const Alignment *alignment, IrScope scope);

// A number says only where a value or a block stands.
bool has_own_name(const char *name);
