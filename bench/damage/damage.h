// The ways in which the mutants and the self-checks damage a function. Some damage is harmless where it
// falls.
#pragma once

#include "support/random.h"
#include "support/text.h"

#include <llvm-c/Types.h>

typedef enum Damage {
  DAMAGE_CHANGED_RESULT,
  DAMAGE_DROPPED_STORE,
  DAMAGE_DROPPED_CALL,
  DAMAGE_ADDED_CALL,
  DAMAGE_REMOVED_LAUNDER,
  DAMAGE_ADDED_BARRIER,
  DAMAGE_OTHER_OPERAND,
  // These mostly show in another block than the one that they change.
  DAMAGE_DISTANT_VALUE,
  DAMAGE_STALE_LOAD,
  DAMAGE_CHANGED_LIFETIME,
  DAMAGE_MOVED,
  // These need a loop.
  DAMAGE_HOISTED,
  DAMAGE_SUNK,
  DAMAGE_CARRIED_VALUE,
  DAMAGE_LATE_ROUND,
  // From here on, each only adds a promise, so to undo it is always right.
  DAMAGE_ADDED_TAG,
  DAMAGE_ADDED_FLAG,
  DAMAGE_VALUE_METADATA,
  DAMAGE_ALIAS_METADATA,
  DAMAGE_CALL_ATTRIBUTE,
  DAMAGE_PARAMETER_ATTRIBUTE,
  DAMAGE_FUNCTION_ATTRIBUTE,
  DAMAGE_COUNT,
  DAMAGE_FIRST_PROMISE = DAMAGE_ADDED_TAG
} Damage;

const char *damage_name(Damage damage);
// Does the damage at a random place, and leaves valid IR. Returns false if the function, which may be a
// declaration, has no place for it. `change` (optional) gets lines that start with '-' and '+'.
bool damage_function(Arena *arena, LLVMValueRef function, Damage damage, Random *random, Text *change);
