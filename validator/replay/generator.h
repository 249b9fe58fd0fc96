// Generates a scenario while it is run, so that each value suits the instruction that first asks for it.
// This is lazy initialization. It need not be sound: only a replay of the finished scenario counts.
#pragma once

#include "validator/replay/effect_summary.h"
#include "validator/replay/hints.h"

enum { MAX_SALTS = 256 };

// How often, in percent, one run does each unusual thing. Most runs do few of them, and so stay defined.
typedef struct GeneratorOdds {
  uint32_t null, alias, array, wild, poison, clobber, unwind, diverge, free;
  uint32_t failing_allocation; // from 1
} GeneratorOdds;

// All that decides a run. Each generated value (a draw) takes its random numbers from the seed and a salt of
// its own, so one can be changed alone.
typedef struct GeneratorInput {
  uint64_t seed;
  GeneratorOdds odds;
  uint8_t salts[MAX_SALTS];
} GeneratorInput;

// A host fills the fields up to `lockstep`, whose scenario and hooks are those here.
typedef struct ScenarioGenerator {
  const GeneratorInput *input;
  const Hints *hints;
  Lockstep *lockstep;

  Scenario scenario;
  GeneratorHooks hooks;
  uint32_t draws, group_count;
  Random random; // of the current draw
  VEC(Outcome *) outcomes;
  Map outcome_by_event;
  VEC(ScenarioScalar) pointers; // that the outside holds
} ScenarioGenerator;

// Opens the run and generates the arguments.
void generator_start(ScenarioGenerator *generator);
// The scenario as it has been run. It lives in the lockstep state's arena.
const Scenario *generator_finish(ScenarioGenerator *generator);

// Where a value is wanted.
typedef struct ValueRequest {
  const IrValueAttributes *attributes;
  bool at_entry;           // before any local object exists
  const Scalar *neighbour; // a pointer that is stored just before or after it, or null
  bool precedes_neighbour;
} ValueRequest;

// Starts a new draw, with fresh random numbers.
void generator_next_draw(ScenarioGenerator *generator);
ScenarioScalar generate_scalar(ScenarioGenerator *generator, const IrType *type, const ValueRequest *request);
const ScenarioScalar *generate_value(ScenarioGenerator *generator, const IrType *type,
                                     const ValueRequest *request);
// A pointer of the source in a scenario's terms.
ScenarioScalar generator_describe(ScenarioGenerator *generator, const Scalar *pointer);
// The scenario's number for an object of the source, which is added if need be; 0 if it cannot be.
uint32_t generator_object_number(ScenarioGenerator *generator, Object *object);
