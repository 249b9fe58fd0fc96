// What the solver must be told about blocks, pointers and outside memory, one broken instance at a time.
#pragma once

#include "encoder/solver/search.h"
#include "encoder/state/encoding.h"

typedef struct Axioms {
  Encoding *enc;
  Map guessed_blocks; // by the id of a term, so that a guess is the same in every model
  uint32_t next_block;
  bool realistic; // look only for models that the interpreter can run
  bool closed;    // guess no further blocks
  // LLVM's rule for !tbaa, under which no two types share a byte. Otherwise C++'s: a store gives its bytes a
  // type.
  bool types_are_fixed;
  bool used_fixed_types; // set whenever a model breaks LLVM's rule
} Axioms;

void instantiate_axioms(void *context, Model *model, SearchStage stage, Constraints *instances);
// Guesses that make every pointer valid and distinct, so that most facts hold without the solver.
Term guess_value(void *context, Model *model, Term x);
Term preference_for(void *context, Term x);
