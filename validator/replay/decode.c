#include "validator/replay/decode.h"

#include "interpreter/pins.h"
#include "validator/replay/powers.h"

#include <stdlib.h>

enum { OUTSIDE_GROUPS = 1 << 28 };

// The argument through which the callee has the object, if it may hand that back.
static const ArgumentPowers *handed_back(const Powers *powers, const Object *object) {
  for (uint32_t i = 0; powers && i < powers->argument_count; i++)
    if (powers->arguments[i].object == object && powers->arguments[i].returnable)
      return &powers->arguments[i];
  return NULL;
}

static bool is_held(Stage *stage, Object *object, uint64_t address, const Powers *powers) {
  const Standing *standing = standing_of(stage, object);
  if (!standing->twin) return false;
  if (object->local) return standing->escape == ESCAPE_WRITE || handed_back(powers, object);
  // LLVM may know that the module never gives this address away.
  if (object->global && object->global->linkage == IR_INTERNAL && !object->constant && !standing->revealed &&
      object_holds(object, address, 0))
    stage_taint(stage, "the outside holds a pointer to an internal global");
  return true;
}

static uint32_t source_group(Stage *stage, const Provenance *provenance) {
  if (provenance->group == GROUP_FIRST) return FIRST_GROUP;
  if (provenance->group == GROUP_STRIPPED) return STRIPPED_GROUP;
  if (provenance->group == GROUP_OUTSIDE) return FIRST_OUTSIDE_GROUP + provenance->number % OUTSIDE_GROUPS;
  const Machine *machine = machine_of(stage, SOURCE);
  for (uint32_t i = 0; i < machine->launders.count; i++) {
    Launder launder = machine->launders.items[i];
    if (launder.site == provenance->origin.site && launder.nth == provenance->origin.nth)
      return FIRST_LAUNDERED_GROUP + i;
  }
  return FIRST_OUTSIDE_GROUP + OUTSIDE_GROUPS;
}

static void decode_origins(Stage *stage, Object *object, const Provenance *provenance, const Powers *powers,
                           const Origin *origins[SIDE_COUNT]) {
  Object *objects[SIDE_COUNT] = {object, standing_of(stage, object)->twin};
  uint32_t group = object->constant ? NO_GROUP : source_group(stage, provenance);
  uint32_t groups[SIDE_COUNT] = {group, group};
  if (is_created_group(&(Origin){.object = object, .group = group})) {
    groups[TARGET] = (uint32_t)map_get(&stage->target_group, group_key(object, group));
    if (!groups[TARGET]) groups[SOURCE] = groups[TARGET] = FIRST_OUTSIDE_GROUP + OUTSIDE_GROUPS + group;
  }
  const ArgumentPowers *argument = handed_back(powers, object);
  for (SideId side = SOURCE; side < SIDE_COUNT; side++) {
    Origin *origin = NEW(stage->arena, Origin);
    *origin = (Origin){.object = objects[side], .group = objects[side]->constant ? NO_GROUP : groups[side]};
    if (powers) origin->loan = standing_of(stage, objects[side])->lent;
    if (argument && argument->origins[side]) origin->loan = argument->origins[side]->loan;
    origins[side] = origin;
  }
}

static uint32_t global_at(const Stage *stage, uint64_t address) {
  for (uint32_t i = 0; i < stage->scenario->objects.count && !stage->director; i++) {
    const ScenarioObject *proposal = &stage->scenario->objects.items[i];
    const Object *object = (Object *)(uintptr_t)map_get(&stage->object_by_number, i + 1);
    if (object && object->global && address - proposal->address < object->size) return i + 1;
  }
  return 0;
}

// Returns false if the value stays a bare number.
static bool decode_pointer(Stage *stage, uint64_t address, Provenance provenance, const Powers *powers,
                           Scalar values[SIDE_COUNT]) {
  uint32_t global = global_at(stage, address);
  if (global && stage_object(stage, global) != stage_object(stage, provenance.object))
    provenance = (Provenance){.object = global, .group = GROUP_STRIPPED};
  Object *object = address ? stage_object(stage, provenance.object) : NULL;
  if (!object) return false;
  uint64_t offset = address - stage->scenario->objects.items[provenance.object - 1].address;
  bool in_place = !object->local && object->page_base + offset == address;
  // The solver may leave any provenance on an integer, whose value must not change with the object's address.
  if (!in_place && offset > object->size && !stage->director) return false;
  if (!is_held(stage, object, object->page_base + offset, powers)) return false;
  if (object_holds(object, object->page_base + offset, 1))
    extent_include(&standing_of(stage, object)->pointed_at, object->page_base + offset, 1);
  const Origin *origins[SIDE_COUNT];
  decode_origins(stage, object, &provenance, powers, origins);
  for (SideId side = SOURCE; side < SIDE_COUNT; side++) {
    values[side] =
        object_pointer(machine_of(stage, side), origins[side], origins[side]->object->page_base + offset);
    values[side].marks = MARK_FOREIGN;
  }
  return true;
}

void decode_scalar(Stage *stage, const ScenarioScalar *proposal, const IrType *type, const Powers *powers,
                   Scalar values[SIDE_COUNT]) {
  Scalar value = {0};
  if (proposal->poison)
    value = scalar_poison();
  else if (proposal->words)
    value = scalar_from_words(machine_of(stage, SOURCE), proposal->words, type->bits);
  value.marks |= MARK_FOREIGN;
  values[SOURCE] = values[TARGET] = value;
  bool may_point = type->kind == IR_PTR || (type->kind == IR_INT && type->bits == stage->pointer_type.bits &&
                                            proposal->provenance.object);
  if (may_point && !proposal->poison) decode_pointer(stage, value.bits, proposal->provenance, powers, values);
}

void decode_value(Stage *stage, const ScenarioScalar *proposal, const IrType *type, const Powers *powers,
                  Scalar *values[SIDE_COUNT]) {
  for (SideId side = SOURCE; side < SIDE_COUNT; side++)
    values[side] = NEW_ARRAY(stage->arena, Scalar, type->scalar_count);
  for (uint64_t i = 0; proposal && i < type->scalar_count; i++) {
    Scalar pair[SIDE_COUNT];
    decode_scalar(stage, &proposal[i], type->scalars[i].type, powers, pair);
    values[SOURCE][i] = pair[SOURCE];
    values[TARGET][i] = pair[TARGET];
  }
}

static int by_place(const void *left, const void *right) {
  const ScenarioByte *a = *(const ScenarioByte *const *)left, *b = *(const ScenarioByte *const *)right;
  if (a->object != b->object) return a->object < b->object ? -1 : 1;
  if (a->offset != b->offset) return a->offset < b->offset ? -1 : 1;
  return (a > b) - (a < b);
}

static bool starts_pointer(const Stage *stage, const Object *object, const ScenarioByte *const *bytes,
                           size_t count) {
  uint64_t size = stage->pointer_type.size;
  if (!bytes[0]->provenance.object || count < size ||
      !object_holds(object, object->page_base + bytes[0]->offset, size))
    return false;
  bool aligned = (object->page_base + bytes[0]->offset) % size == 0;
  for (uint64_t i = 0; i < size; i++)
    if (bytes[i]->object != bytes[0]->object || bytes[i]->offset != bytes[0]->offset + i ||
        bytes[i]->poison || (!aligned && bytes[i]->provenance.object != bytes[0]->provenance.object))
      return false;
  return true;
}

static bool patch_pointer(Stage *stage, const ScenarioByte *const *bytes, const Powers *powers,
                          Patch *patch) {
  uint32_t size = (uint32_t)stage->pointer_type.size;
  bool big_endian = machine_of(stage, SOURCE)->module->big_endian;
  uint64_t address = 0;
  for (uint32_t i = 0; i < size; i++)
    address |= (uint64_t)bytes[i]->value << 8 * (big_endian ? size - 1 - i : i);
  Scalar values[SIDE_COUNT];
  if (!decode_pointer(stage, address, bytes[0]->provenance, powers, values)) return false;
  patch->size = size;
  for (SideId side = SOURCE; side < SIDE_COUNT; side++)
    value_to_bytes(machine_of(stage, side), &stage->pointer_type, &values[side], patch->bytes[side]);
  return true;
}

Patches decode_bytes(Stage *stage, const ScenarioBytes *bytes, const Powers *powers) {
  Patches patches = {0};
  const ScenarioByte **sorted = NEW_ARRAY(stage->arena, const ScenarioByte *, bytes->count);
  for (size_t i = 0; i < bytes->count; i++) sorted[i] = &bytes->items[i];
  qsort(sorted, bytes->count, sizeof *sorted, by_place);
  for (size_t i = 0; i < bytes->count; i++) {
    Patch patch = {stage_object(stage, sorted[i]->object), sorted[i]->offset, .size = 1};
    if (!patch.object || !standing_of(stage, patch.object)->twin ||
        !object_holds(patch.object, patch.object->page_base + patch.offset, 1))
      continue;
    if (starts_pointer(stage, patch.object, sorted + i, bytes->count - i) &&
        patch_pointer(stage, sorted + i, powers, &patch)) {
      i += patch.size - 1;
    } else {
      uint8_t marks = MARK_FOREIGN | (sorted[i]->poison ? MARK_POISON : 0);
      patch.bytes[SOURCE][0] = patch.bytes[TARGET][0] = (Byte){.value = sorted[i]->value, .marks = marks};
    }
    PUSH(stage->arena, &patches, patch);
  }
  return patches;
}

void patch_apply(Stage *stage, const Patch *patch, uint8_t state) {
  Object *objects[SIDE_COUNT] = {patch->object, standing_of(stage, patch->object)->twin};
  for (SideId side = SOURCE; side < stage->live_sides; side++) {
    Machine *machine = machine_of(stage, side);
    for (uint32_t i = 0; i < patch->size; i++) {
      uint64_t address = objects[side]->page_base + patch->offset + i;
      if (!object_holds(objects[side], address, 1)) continue;
      bool changes =
          byte_differs(&memory_cell(machine, objects[side], address)->byte, &patch->bytes[side][i]);
      memory_put(machine, objects[side], address, patch->bytes[side][i], changes ? state : 0);
    }
  }
}
