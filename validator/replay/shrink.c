#include "validator/replay/shrink.h"

#include <string.h>

enum { MAX_TRIALS = 600 };

typedef struct Shrinker {
  ReplayPair *pair;
  Arena *arena, *scratch;
  Scenario *scenario;
  ScenarioCheck *check;
  uint32_t trials;
  uint64_t steps;
} Shrinker;

#define COPY_VEC(arena, vec)                                                                                 \
  do {                                                                                                       \
    (vec)->items = arena_copy((arena), (vec)->items, (vec)->count * sizeof *(vec)->items);                   \
    (vec)->capacity = (vec)->count;                                                                          \
  } while (0)

static ScenarioScalar *copy_scalars(Arena *arena, const ScenarioScalar *scalars, const IrType *type) {
  return scalars ? arena_copy(arena, scalars, type->scalar_count * sizeof *scalars) : NULL;
}

Scenario *scenario_copy(Arena *arena, const Scenario *scenario, const IrFunction *source) {
  Scenario *copy = arena_copy(arena, scenario, sizeof *scenario);
  COPY_VEC(arena, &copy->objects);
  COPY_VEC(arena, &copy->memory);
  COPY_VEC(arena, &copy->outcomes);
  copy->arguments = NEW_ARRAY(arena, const ScenarioScalar *, source->param_count);
  for (uint32_t i = 0; scenario->arguments && i < source->param_count; i++)
    copy->arguments[i] = copy_scalars(arena, scenario->arguments[i], source->params[i].type);
  for (size_t i = 0; i < copy->outcomes.count; i++) {
    Outcome *outcome = &copy->outcomes.items[i];
    outcome->result = copy_scalars(arena, outcome->result, outcome->at.site->type);
    COPY_VEC(arena, &outcome->writes);
  }
  return copy;
}

static void shift_bytes(ScenarioBytes *bytes, uint32_t number, uint64_t distance) {
  for (size_t i = 0; i < bytes->count; i++)
    if (bytes->items[i].object == number) bytes->items[i].offset -= distance;
}

void scenario_trim(Scenario *scenario, uint32_t number, Extent extent) {
  ScenarioObject *object = &scenario->objects.items[number - 1];
  uint64_t distance = extent.low - object->address;
  object->address = extent.low;
  object->size = extent.high - extent.low;
  shift_bytes(&scenario->memory, number, distance);
  for (size_t i = 0; i < scenario->outcomes.count; i++)
    shift_bytes(&scenario->outcomes.items[i].writes, number, distance);
}

// Whether the scenario, as it now stands, still shows the same kind of difference.
static bool still_differs(Shrinker *shrinker) {
  if (shrinker->trials++ >= MAX_TRIALS || shrinker->pair->steps_run > shrinker->steps ||
      replay_is_late(shrinker->pair))
    return false;
  ScenarioCheck check = check_scenario(shrinker->pair, shrinker->scratch, shrinker->scenario);
  // Poison that the outside has supplied may hide a plain difference of values.
  bool is_plainer =
      shrinker->check->kind == FAILURE_POISON && check.kind >= FAILURE_VALUE && check.kind <= FAILURE_CALL;
  if (check.result.outcome != REPLAY_DIFFERENT || (check.kind != shrinker->check->kind && !is_plainer) ||
      check.opaque_callees.count > shrinker->check->opaque_callees.count ||
      check.at_opaque_call != shrinker->check->at_opaque_call)
    return false;
  *shrinker->check = check;
  return true;
}

// Replaces `size` bytes of the scenario, and keeps the change if the difference stays.
static bool try_change(Shrinker *shrinker, void *place, const void *replacement, size_t size) {
  unsigned char before[sizeof(Outcome)];
  if (!memcmp(place, replacement, size)) return true;
  memcpy(before, place, size);
  memcpy(place, replacement, size);
  if (still_differs(shrinker)) return true;
  memcpy(place, before, size);
  return false;
}

static void try_false(Shrinker *shrinker, bool *flag) {
  try_change(shrinker, flag, &(bool){false}, sizeof *flag);
}

static bool try_without(Shrinker *shrinker, ScenarioBytes *bytes, size_t start, size_t end) {
  ScenarioBytes fewer = {NEW_ARRAY(shrinker->arena, ScenarioByte, bytes->count), 0, bytes->count};
  for (size_t i = 0; i < bytes->count; i++)
    if (i < start || i >= end) fewer.items[fewer.count++] = bytes->items[i];
  return try_change(shrinker, bytes, &fewer, sizeof fewer);
}

// Bytes go in words, so that values stay whole.
static bool starts_word(const ScenarioBytes *bytes, size_t index) {
  const ScenarioByte *byte = &bytes->items[index];
  return !index || index == bytes->count || byte->object != byte[-1].object ||
         byte->offset != byte[-1].offset + 1 || byte->offset % 8 == 0;
}

static size_t next_word(const ScenarioBytes *bytes, size_t index) {
  while (index < bytes->count && !starts_word(bytes, index)) index++;
  return index < bytes->count ? index : bytes->count;
}

static bool holds_pointer(const Shrinker *shrinker, const ScenarioBytes *bytes, size_t start, size_t end) {
  const IrModule *module = shrinker->pair->functions[SOURCE]->module;
  uint32_t number = bytes->items[start].provenance.object;
  if (!number || number > shrinker->scenario->objects.count || end - start != module->pointer_bits / 8)
    return false;
  uint64_t address = 0;
  for (size_t i = start; i < end; i++) {
    if (bytes->items[i].poison) return false;
    address |= (uint64_t)bytes->items[i].value << 8 * (module->big_endian ? end - 1 - i : i - start);
  }
  const ScenarioObject *object = &shrinker->scenario->objects.items[number - 1];
  return address - object->address <= object->size;
}

// Tries the plainest contents for the bytes of one word: a small number, or a pointer in the first group.
static void simplify_word(Shrinker *shrinker, ScenarioBytes *bytes, size_t start, size_t end) {
  bool big_endian = shrinker->pair->functions[SOURCE]->module->big_endian;
  for (uint8_t attempt = holds_pointer(shrinker, bytes, start, end) ? 2 : 0; attempt < 3; attempt++) {
    ScenarioBytes plain = *bytes;
    COPY_VEC(shrinker->arena, &plain);
    for (size_t i = start; i < end; i++) {
      ScenarioByte *byte = &plain.items[i];
      if (attempt == 2)
        byte->provenance.group = GROUP_FIRST;
      else
        *byte = (ScenarioByte){byte->object, byte->offset,
                               .value = i == (big_endian ? end - 1 : start) ? attempt : 0};
    }
    if (attempt == 2 && bytes->items[start].provenance.group == GROUP_FIRST) return;
    if (try_change(shrinker, bytes, &plain, sizeof plain)) return;
  }
}

static void shrink_bytes(Shrinker *shrinker, ScenarioBytes *bytes) {
  for (size_t chunk = bytes->count; chunk && shrinker->trials < MAX_TRIALS;
       chunk = chunk > 8 ? chunk / 4 : chunk > 1) {
    for (size_t start = 0; start < bytes->count && shrinker->trials < MAX_TRIALS;) {
      size_t end = next_word(bytes, start + chunk);
      if (!try_without(shrinker, bytes, start, end)) start = end;
    }
  }
  for (size_t start = 0, end; start < bytes->count && shrinker->trials < MAX_TRIALS; start = end)
    simplify_word(shrinker, bytes, start, end = next_word(bytes, start + 1));
}

static void shrink_scalar(Shrinker *shrinker, ScenarioScalar *scalar, const IrType *type) {
  const uint64_t small[] = {0, 1, 2, low_bits(type->bits)};
  for (size_t i = 0; i < (type->kind == IR_INT && type->bits > 1 ? COUNT_OF(small) : 1); i++) {
    uint64_t *words = NEW_ARRAY(shrinker->arena, uint64_t, word_count(type->bits));
    words[0] = small[i];
    if (!scalar->poison && !scalar->provenance.object && scalar->words &&
        !memcmp(scalar->words, words, word_count(type->bits) * sizeof *words))
      return;
    // A real object makes a better example than null.
    if (type->kind == IR_PTR && !scalar->poison && scalar->provenance.object) break;
    if (try_change(shrinker, scalar, &(ScenarioScalar){.words = words}, sizeof *scalar)) return;
  }
  try_false(shrinker, &scalar->poison);
  uint32_t number = scalar->provenance.object;
  if (!number || number > shrinker->scenario->objects.count) return;
  try_change(shrinker, &scalar->provenance.group, &(GroupKind){GROUP_FIRST}, sizeof(GroupKind));
}

static void shrink_scalars(Shrinker *shrinker, const ScenarioScalar *scalars, const IrType *type) {
  for (uint64_t i = 0; scalars && i < type->scalar_count; i++)
    shrink_scalar(shrinker, (ScenarioScalar *)&scalars[i], type->scalars[i].type);
}

static void shrink_outcome(Shrinker *shrinker, Outcome *outcome) {
  bool idle = !outcome->never_returns && !outcome->fails && !outcome->result && !outcome->writes.count &&
              !outcome->frees.count;
  if (idle || try_change(shrinker, outcome, &(Outcome){.at = outcome->at}, sizeof *outcome)) return;
  try_false(shrinker, &outcome->never_returns);
  try_false(shrinker, &outcome->fails);
  try_change(shrinker, &outcome->frees.count, &(size_t){0}, sizeof(size_t));
  try_change(shrinker, &outcome->caught_by.count, &(size_t){0}, sizeof(size_t));
  shrink_bytes(shrinker, &outcome->writes);
  shrink_scalars(shrinker, outcome->result, outcome->at.site->type);
}

// Cuts all outside objects down to the bytes that either side has needed.
static void trim_objects(Shrinker *shrinker) {
  Scenario *before = shrinker->scenario;
  Scenario *trimmed = scenario_copy(shrinker->arena, before, shrinker->pair->functions[SOURCE]);
  arena_reset(shrinker->scratch);
  Lockstep *lockstep = NEW(shrinker->scratch, Lockstep);
  *lockstep = (Lockstep){shrinker->scratch, shrinker->pair, before, .variation = shrinker->check->variation};
  lockstep_open(lockstep);
  lockstep_run(lockstep);
  for (uint32_t number = 1; number <= before->objects.count; number++) {
    Object *object =
        before->objects.items[number - 1].kind == OBJECT_OUTSIDE ? lockstep_object(lockstep, number) : NULL;
    if (!object || object->address != before->objects.items[number - 1].address) continue;
    Extent extent = object->reach, other = object_info(lockstep, object)->counterpart->reach,
           held = object_info(lockstep, object)->pointed_at;
    if (other.high) extent_include(&extent, other.low, other.high - other.low);
    if (held.high) extent_include(&extent, held.low, held.high - held.low);
    if (extent.high && object_holds(object, extent.low, extent.high - extent.low))
      scenario_trim(trimmed, number, extent);
  }
  shrinker->scenario = trimmed;
  shrinker->trials = 0;
  if (!still_differs(shrinker)) shrinker->scenario = before;
}

// If the difference stays with all objects moved, their addresses need not be told.
static void try_relocating(Shrinker *shrinker) {
  Variation variation = shrinker->check->variation;
  variation.relocates = true;
  ScenarioCheck moved = check_variation(shrinker->pair, shrinker->scratch, shrinker->scenario, variation);
  if (moved.result.outcome == REPLAY_DIFFERENT && moved.kind == shrinker->check->kind &&
      !variation.tape.length && moved.opaque_callees.count <= shrinker->check->opaque_callees.count)
    *shrinker->check = moved;
}

const Scenario *shrink(ReplayPair *pair, Arena *scratch, const Scenario *original, ScenarioCheck *check) {
  enum { STEP_BUDGET = 2000000 };
  const IrFunction *source = pair->functions[SOURCE];
  Arena *arena = pair->layouts.arena;
  Shrinker shrinker = {pair,    arena,
                       scratch, scenario_copy(arena, original, source),
                       check,   .steps = pair->steps_run + STEP_BUDGET};
  Scenario *scenario = shrinker.scenario;
  for (size_t i = scenario->outcomes.count; i--;) shrink_outcome(&shrinker, &scenario->outcomes.items[i]);
  for (uint32_t i = 0; i < source->param_count; i++)
    shrink_scalars(&shrinker, scenario->arguments[i], source->params[i].type);
  shrink_bytes(&shrinker, &scenario->memory);
  for (size_t i = 0; i < scenario->objects.count; i++) {
    try_false(&shrinker, &scenario->objects.items[i].dead);
    try_false(&shrinker, &scenario->objects.items[i].constant);
  }
  trim_objects(&shrinker);
  try_relocating(&shrinker);
  return shrinker.scenario;
}
