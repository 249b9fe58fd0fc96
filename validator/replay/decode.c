#include "validator/replay/decode.h"

#include "interpreter/pins.h"
#include "validator/replay/effect_summary.h"

#include <stdlib.h>

enum { OUTSIDE_GROUPS = 1 << 28 };

// The argument through which the callee has the object, if it may hand that back.
static const ArgumentEffects *handed_back(const EffectSummary *summary, const Object *object) {
  for (uint32_t i = 0; summary && i < summary->argument_count; i++)
    if (summary->arguments[i].object == object && summary->arguments[i].returnable)
      return &summary->arguments[i];
  return NULL;
}

static bool is_held(Lockstep *lockstep, Object *object, uint64_t address, const EffectSummary *summary) {
  const ObjectInfo *info = object_info(lockstep, object);
  if (!info->counterpart) return false;
  if (object->local) return info->escape == ESCAPE_WRITE || handed_back(summary, object);
  // LLVM may know that the module never gives this address away.
  if (object->global && object->global->linkage == IR_INTERNAL && !object->constant && !info->revealed &&
      object_holds(object, address, 0))
    lockstep_taint(lockstep, "the outside holds a pointer to an internal global");
  return true;
}

static uint32_t source_group(Lockstep *lockstep, const Provenance *provenance) {
  if (provenance->group == GROUP_FIRST) return FIRST_GROUP;
  if (provenance->group == GROUP_STRIPPED) return STRIPPED_GROUP;
  if (provenance->group == GROUP_OUTSIDE) return FIRST_OUTSIDE_GROUP + provenance->number % OUTSIDE_GROUPS;
  const ConcreteMachine *machine = machine_of(lockstep, SOURCE);
  for (uint32_t i = 0; i < machine->launders.count; i++) {
    Launder launder = machine->launders.items[i];
    if (launder.site == provenance->origin.site && launder.nth == provenance->origin.nth)
      return FIRST_LAUNDERED_GROUP + i;
  }
  return FIRST_OUTSIDE_GROUP + OUTSIDE_GROUPS;
}

static void decode_origins(Lockstep *lockstep, Object *object, const Provenance *provenance,
                           const EffectSummary *summary, const Origin *origins[SIDE_COUNT]) {
  Object *objects[SIDE_COUNT] = {object, object_info(lockstep, object)->counterpart};
  uint32_t group = object->constant ? NO_GROUP : source_group(lockstep, provenance);
  uint32_t groups[SIDE_COUNT] = {group, group};
  if (is_created_group(&(Origin){.object = object, .group = group})) {
    groups[TARGET] = (uint32_t)map_get(&lockstep->target_group, group_key(object, group));
    if (!groups[TARGET]) groups[SOURCE] = groups[TARGET] = FIRST_OUTSIDE_GROUP + OUTSIDE_GROUPS + group;
  }
  const ArgumentEffects *argument = handed_back(summary, object);
  for (SideId side = SOURCE; side < SIDE_COUNT; side++) {
    Origin *origin = NEW(lockstep->arena, Origin);
    *origin = (Origin){.object = objects[side], .group = objects[side]->constant ? NO_GROUP : groups[side]};
    if (summary) origin->borrow = object_info(lockstep, objects[side])->kept_borrow;
    if (argument && argument->origins[side]) origin->borrow = argument->origins[side]->borrow;
    origins[side] = origin;
  }
}

static uint32_t global_at(const Lockstep *lockstep, uint64_t address) {
  for (uint32_t i = 0; i < lockstep->scenario->objects.count && !lockstep->hooks; i++) {
    const ScenarioObject *proposal = &lockstep->scenario->objects.items[i];
    const Object *object = (Object *)(uintptr_t)map_get(&lockstep->object_by_number, i + 1);
    if (object && object->global && address - proposal->address < object->size) return i + 1;
  }
  return 0;
}

// Returns false if the value stays a bare number.
static bool decode_pointer(Lockstep *lockstep, uint64_t address, Provenance provenance,
                           const EffectSummary *summary, Scalar values[SIDE_COUNT]) {
  uint32_t global = global_at(lockstep, address);
  if (global && lockstep_object(lockstep, global) != lockstep_object(lockstep, provenance.object))
    provenance = (Provenance){.object = global, .group = GROUP_STRIPPED};
  Object *object = address ? lockstep_object(lockstep, provenance.object) : NULL;
  if (!object) return false;
  uint64_t offset = address - lockstep->scenario->objects.items[provenance.object - 1].address;
  bool in_place = !object->local && object->page_base + offset == address;
  // The solver may leave any provenance on an integer, whose value must not change with the object's address.
  if (!in_place && offset > object->size && !lockstep->hooks) return false;
  if (!is_held(lockstep, object, object->page_base + offset, summary)) return false;
  if (object_holds(object, object->page_base + offset, 1))
    extent_include(&object_info(lockstep, object)->pointed_at, object->page_base + offset, 1);
  const Origin *origins[SIDE_COUNT];
  decode_origins(lockstep, object, &provenance, summary, origins);
  for (SideId side = SOURCE; side < SIDE_COUNT; side++) {
    values[side] =
        object_pointer(machine_of(lockstep, side), origins[side], origins[side]->object->page_base + offset);
    values[side].marks = MARK_FOREIGN;
  }
  return true;
}

void decode_scalar(Lockstep *lockstep, const ScenarioScalar *proposal, const IrType *type,
                   const EffectSummary *summary, Scalar values[SIDE_COUNT]) {
  Scalar value = {0};
  if (proposal->poison)
    value = scalar_poison();
  else if (proposal->words)
    value = scalar_from_words(machine_of(lockstep, SOURCE), proposal->words, type->bits);
  value.marks |= MARK_FOREIGN;
  values[SOURCE] = values[TARGET] = value;
  bool may_point =
      type->kind == IR_PTR ||
      (type->kind == IR_INT && type->bits == lockstep->pointer_type.bits && proposal->provenance.object);
  if (may_point && !proposal->poison)
    decode_pointer(lockstep, value.bits, proposal->provenance, summary, values);
}

void decode_value(Lockstep *lockstep, const ScenarioScalar *proposal, const IrType *type,
                  const EffectSummary *summary, Scalar *values[SIDE_COUNT]) {
  for (SideId side = SOURCE; side < SIDE_COUNT; side++)
    values[side] = NEW_ARRAY(lockstep->arena, Scalar, type->scalar_count);
  for (uint64_t i = 0; proposal && i < type->scalar_count; i++) {
    Scalar pair[SIDE_COUNT];
    decode_scalar(lockstep, &proposal[i], type->scalars[i].type, summary, pair);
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

static bool starts_pointer(const Lockstep *lockstep, const Object *object, const ScenarioByte *const *bytes,
                           size_t count) {
  uint64_t size = lockstep->pointer_type.size;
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

static bool patch_pointer(Lockstep *lockstep, const ScenarioByte *const *bytes, const EffectSummary *summary,
                          Patch *patch) {
  uint32_t size = (uint32_t)lockstep->pointer_type.size;
  bool big_endian = machine_of(lockstep, SOURCE)->module->big_endian;
  uint64_t address = 0;
  for (uint32_t i = 0; i < size; i++)
    address |= (uint64_t)bytes[i]->value << 8 * (big_endian ? size - 1 - i : i);
  Scalar values[SIDE_COUNT];
  if (!decode_pointer(lockstep, address, bytes[0]->provenance, summary, values)) return false;
  patch->size = size;
  for (SideId side = SOURCE; side < SIDE_COUNT; side++)
    value_to_bytes(machine_of(lockstep, side), &lockstep->pointer_type, &values[side], patch->bytes[side]);
  return true;
}

Patches decode_bytes(Lockstep *lockstep, const ScenarioBytes *bytes, const EffectSummary *summary) {
  Patches patches = {0};
  const ScenarioByte **sorted = NEW_ARRAY(lockstep->arena, const ScenarioByte *, bytes->count);
  for (size_t i = 0; i < bytes->count; i++) sorted[i] = &bytes->items[i];
  qsort(sorted, bytes->count, sizeof *sorted, by_place);
  for (size_t i = 0; i < bytes->count; i++) {
    Patch patch = {lockstep_object(lockstep, sorted[i]->object), sorted[i]->offset, .size = 1};
    if (!patch.object || !object_info(lockstep, patch.object)->counterpart ||
        !object_holds(patch.object, patch.object->page_base + patch.offset, 1))
      continue;
    if (starts_pointer(lockstep, patch.object, sorted + i, bytes->count - i) &&
        patch_pointer(lockstep, sorted + i, summary, &patch)) {
      i += patch.size - 1;
    } else {
      uint8_t marks = MARK_FOREIGN | (sorted[i]->poison ? MARK_POISON : 0);
      patch.bytes[SOURCE][0] = patch.bytes[TARGET][0] = (Byte){.value = sorted[i]->value, .marks = marks};
    }
    PUSH(lockstep->arena, &patches, patch);
  }
  return patches;
}

void patch_apply(Lockstep *lockstep, const Patch *patch, uint8_t state) {
  Object *objects[SIDE_COUNT] = {patch->object, object_info(lockstep, patch->object)->counterpart};
  for (SideId side = SOURCE; side < lockstep->live_sides; side++) {
    ConcreteMachine *machine = machine_of(lockstep, side);
    for (uint32_t i = 0; i < patch->size; i++) {
      uint64_t address = objects[side]->page_base + patch->offset + i;
      if (!object_holds(objects[side], address, 1)) continue;
      bool changes =
          byte_differs(&memory_cell(machine, objects[side], address)->byte, &patch->bytes[side][i]);
      memory_put(machine, objects[side], address, patch->bytes[side][i], changes ? state : 0);
    }
  }
}
