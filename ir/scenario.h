// A scenario is everything that the outside decides during one run of a function: the arguments, the memory
// that it finds, and what each unknown callee does. The solver proposes one, and the interpreter runs it.
// It is only a proposal: the interpreter skips whatever the model does not allow the outside to do.
#pragma once

#include "ir/ir.h"
#include "support/vec.h"

// The `nth` execution (from 0) of an instruction, counted over the whole run of one side.
typedef struct Occurrence {
  const IrInst *site;
  uint32_t nth;
} Occurrence;

typedef enum ObjectKind {
  OBJECT_OUTSIDE, // allocated by someone else
  OBJECT_GLOBAL,  // a variable or a function, by name in either module
  OBJECT_LOCAL,   // made by the source: an alloca, an allocation call, a call with a noalias result
} ObjectKind;

typedef struct ScenarioObject {
  ObjectKind kind;
  uint64_t address, size;       // the size counts only where the IR does not give one
  bool dead, constant, on_heap; // OBJECT_OUTSIDE, at entry
  const char *name;             // OBJECT_GLOBAL
  Occurrence origin;            // OBJECT_LOCAL
  Occurrence target_origin; // OBJECT_LOCAL: a hint at the target's counterpart, which gets the same address
} ScenarioObject;

typedef enum GroupKind {
  GROUP_FIRST, // the first group of the object pointed into
  GROUP_STRIPPED,
  GROUP_OUTSIDE,  // laundered by someone else; `number` tells these apart
  GROUP_LAUNDERED // made by the source's launder at `origin`
} GroupKind;

typedef struct Provenance {
  uint32_t object; // 1 + index into Scenario.objects; 0 for none
  GroupKind group;
  uint32_t number;
  Occurrence origin;
} Provenance;

// An integer, the bits of a float, or a pointer's address.
typedef struct ScenarioScalar {
  const uint64_t *words; // as in IrValue
  bool poison;
  Provenance provenance;
} ScenarioScalar;

typedef struct ScenarioByte {
  uint32_t object; // as in Provenance
  uint64_t offset;
  uint8_t value;
  bool poison;
  Provenance provenance; // a pointer has that of its lowest-addressed byte
} ScenarioByte;

typedef VEC(ScenarioByte) ScenarioBytes;

// The outcome of one execution of an instruction that the IR does not determine: an unknown call, an
// allocation that may fail, a weak cmpxchg, a freeze, llvm.is.constant. Sites of observable events
// are the source's, and the target's event at the same position gets the same outcome. Other sites are of
// either side. Without an outcome, a call returns and changes nothing, and a result is any allowed value.
typedef struct Outcome {
  Occurrence at;
  bool never_returns;
  bool fails;                   // a call or operator new unwinds; malloc returns null
  const ScenarioScalar *result; // one for each scalar of the result type, or null
  Strings caught_by;            // names of the type infos that match the exception
  ScenarioBytes writes;
  VEC(uint32_t) frees; // objects, as in Provenance
} Outcome;

typedef struct Scenario {
  VEC(ScenarioObject) objects;
  const ScenarioScalar **arguments; // for each parameter, its scalars
  ScenarioBytes memory;             // at entry; other bytes of outside objects and mutable globals are zero
  VEC(Outcome) outcomes;
} Scenario;
