// Lines up the target's addresses of locals and its groups with what the source has in their place, also
// where they are hidden inside a word or behind a store that may alias.
#pragma once

#include "encoder/state/encoding.h"
#include "encoder/state/value.h"

typedef struct Counterpart {
  bool is_group;
  Term ours;   // a leaf that mentions locals, or the number of a group that a function made
  Term theirs; // another term
  Term paths;
} Counterpart;

typedef VEC(Counterpart) Counterparts;

Counterparts find_counterparts(Encoding *enc, Value source, Value target, Term when);
