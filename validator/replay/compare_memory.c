// Refinement of the memory that the outside can see, and of the pins and invariance that the target puts on
// it.
#include "validator/replay/compare.h"

#include "interpreter/pins.h"

static const IrType BYTE_TYPE = {.kind = IR_INT, .bits = 8, .size = 1, .scalar_count = 1};

// Bytes of the two sides that correspond.
typedef struct Region {
  Lockstep *lockstep;
  Object *objects[SIDE_COUNT];
  uint64_t starts[SIDE_COUNT], size;
  const EffectSummary *summary; // null at the exit
} Region;

static Cell cell_at(const Region *region, SideId side, uint64_t offset) {
  Cell cell =
      memory_peek(machine_of(region->lockstep, side), region->objects[side], region->starts[side] + offset);
  if (region->objects[side]->dead) cell = (Cell){.byte.marks = MARK_POISON};
  return cell;
}

static ObservationPoint point_at(const Region *region, uint64_t offset) {
  Object *object = region->objects[SOURCE];
  return (ObservationPoint){AT_MEMORY, .object = object,
                            .offset = region->starts[SOURCE] + offset - object->address,
                            .escape = ESCAPE_WRITE};
}

// Returns the number of bytes compared: 0 if the source has no whole pointer here.
static uint64_t compare_pointer(const Region *region, uint64_t offset) {
  Lockstep *lockstep = region->lockstep;
  const IrType *type = &lockstep->pointer_type;
  if (region->size - offset < type->size) return 0;
  Scalar values[SIDE_COUNT];
  ObservationPoint point = point_at(region, offset);
  point.by_value = true;
  for (SideId side = SOURCE; side < SIDE_COUNT; side++) {
    Byte bytes[8] = {0};
    for (uint64_t i = 0; i < type->size; i++) bytes[i] = cell_at(region, side, offset + i).byte;
    value_from_bytes(machine_of(lockstep, side), type, bytes, &values[side]);
    if (side == SOURCE && (values[side].bytes || is_poison(&values[side]))) return 0;
    point.by_value &= (bytes[0].marks & MARK_AS_INTEGER) != 0;
  }
  compare_value(lockstep, type, &values[SOURCE], &values[TARGET], &point);
  return type->size;
}

static Scalar byte_value(Byte byte) {
  return (Scalar){
      .bits = byte.value, .unknown = byte.unknown, .marks = byte.marks & (MARK_POISON | MARK_ILL_DEFINED)};
}

// A callee does not read what its `initializes` attribute covers.
static bool is_overwritten_first(const Region *region, uint64_t offset) {
  const EffectSummary *summary = region->summary;
  const ConcreteCall *call = &machine_of(region->lockstep, SOURCE)->call;
  for (uint32_t i = 0; summary && i < summary->argument_count; i++) {
    const IrValueAttributes *attributes = &summary->arguments[i].attributes;
    if (!attributes->initializes_count ||
        origin_object(call->arguments[i]->origin) != region->objects[SOURCE])
      continue;
    int64_t distance = (int64_t)(region->starts[SOURCE] + offset - call->arguments[i]->bits);
    for (uint32_t j = 0; j < attributes->initializes_count; j++)
      if (distance >= attributes->initializes[j].start && distance < attributes->initializes[j].end)
        return true;
  }
  return false;
}

// Whether dead_on_return(N) hides the byte from the caller, once the source has left.
static bool is_dead_byte(const Region *region, uint64_t offset) {
  const ConcreteMachine *machine = machine_of(region->lockstep, SOURCE);
  for (const BorrowTag *borrow = machine->root->borrows; borrow; borrow = borrow->next_in_frame)
    if (!borrow->active && borrow->pointer.origin->object == region->objects[SOURCE] &&
        region->starts[SOURCE] + offset - borrow->pointer.bits < borrow->attributes.dead_bytes)
      return true;
  return false;
}

// Returns the number of bytes compared.
static uint64_t compare_at(const Region *region, uint64_t offset) {
  Lockstep *lockstep = region->lockstep;
  Cell source = cell_at(region, SOURCE, offset), target = cell_at(region, TARGET, offset);
  bool plain = !source.byte.origin && !source.byte.symbol;
  if (plain && source.byte.value == target.byte.value &&
      !((source.byte.marks | target.byte.marks) & (MARK_POISON | MARK_ILL_DEFINED)))
    return 1;
  if (is_overwritten_first(region, offset) || is_dead_byte(region, offset)) return 1;
  // LLVM drops a store or a copy of undef, whatever the memory held before.
  if ((source.byte.marks & MARK_ANY_UNDEF) && source.byte.unknown == 0xff &&
      (!(target.state & CELL_WRITTEN) || (target.byte.marks & MARK_FOREIGN)))
    return 1;
  uint64_t size = plain ? 0 : compare_pointer(region, offset);
  if (size) return size;
  Scalar values[SIDE_COUNT] = {byte_value(source.byte), byte_value(target.byte)};
  ObservationPoint point = point_at(region, offset);
  compare_value(lockstep, &BYTE_TYPE, &values[SOURCE], &values[TARGET], &point);
  return 1;
}

static void compare_pages(const Region *region, SideId side) {
  // The outside writes to both sides alike, but a local object may have changed its counterpart since.
  uint8_t dirty = region->objects[side]->local ? CELL_FILLED : CELL_WRITTEN;
  for (const Page *page = region->objects[side]->pages; page; page = page->next) {
    for (uint64_t i = 0; (page->states & dirty) && i < page->size && !lockstep_is_over(region->lockstep);) {
      uint64_t offset = page->address + i - region->starts[side];
      bool wanted = offset < region->size && (page->cells[i].state & dirty) &&
                    (side == SOURCE || !(cell_at(region, SOURCE, offset).state & dirty));
      i += wanted ? compare_at(region, offset) : 1;
    }
  }
}

static void compare_object(Lockstep *lockstep, Object *source, const EffectSummary *summary) {
  Object *target = object_info(lockstep, source)->counterpart;
  if (!target || source->constant || target->constant) return;
  if (source->storage == STORAGE_HEAP && source->dead != target->dead)
    report_difference(lockstep,
                      &(Difference){FAILURE_MEMORY, AT_LIVENESS, .index = source->dead, .object = source});
  if (source->dead) return;
  Region region = {lockstep,
                   {source, target},
                   {source->address, target->address},
                   source->size < target->size ? source->size : target->size,
                   summary};
  compare_pages(&region, SOURCE);
  compare_pages(&region, TARGET);
}

bool compare_pointees(Lockstep *lockstep, const Scalar *source, const Scalar *target, uint64_t size) {
  if (!size) return true;
  Region region = {
      lockstep, {source->origin->object, target->origin->object}, {source->bits, target->bits}, size, NULL};
  if (!memory_buffer(machine_of(lockstep, SOURCE), size)) return true;
  for (uint64_t offset = 0; offset < size && !lockstep_is_over(lockstep);)
    offset += compare_at(&region, offset);
  return !lockstep_is_over(lockstep);
}

static bool passes_every_noalias(const ArgumentEffects *argument) {
  uint32_t passed = 0;
  for (const BorrowTag *borrow = argument->origins[SOURCE]->borrow; borrow; borrow = borrow->parent)
    passed += borrow->active && (borrow->attributes.flags & IR_NOALIAS);
  return passed >= argument->object->noalias_borrows;
}

// LLVM drops any store to such an object that only the caller could see.
static bool is_dead_at_exit(Lockstep *lockstep, const Object *object) {
  const ConcreteMachine *machine = machine_of(lockstep, SOURCE);
  uint32_t dead = machine->stop == STOP_UNWOUND ? IR_DEAD_ON_UNWIND | IR_DEAD_ON_RETURN : IR_DEAD_ON_RETURN;
  for (const BorrowTag *borrow = machine->root->borrows; borrow; borrow = borrow->next_in_frame)
    if (borrow->pointer.origin->object == object && (borrow->attributes.flags & dead)) return true;
  return false;
}

static void compare_readable(Lockstep *lockstep, const EffectSummary *summary) {
  for (uint32_t i = 0; summary && i < summary->argument_count; i++) {
    const ArgumentEffects *argument = &summary->arguments[i];
    if (argument->reads && passes_every_noalias(argument))
      compare_object(lockstep, argument->object, summary);
  }
  if (summary && !summary_allows(summary, IR_READS_OTHER)) return;
  // Comparing one object may let an earlier one escape.
  for (uint32_t escapes = UINT32_MAX; escapes != lockstep->escape_count && !lockstep_is_over(lockstep);) {
    escapes = lockstep->escape_count;
    for (size_t i = 0; i < lockstep->revealed.count && !lockstep_is_over(lockstep); i++) {
      Object *object = lockstep->revealed.items[i];
      if (object_info(lockstep, object)->escape &&
          !(summary ? lockstep_hides(lockstep, object) : is_dead_at_exit(lockstep, object)))
        compare_object(lockstep, object, summary);
    }
  }
}

bool compare_memory(Lockstep *lockstep, const EffectSummary *summary) {
  compare_readable(lockstep, summary);
  // LLVM may know more about what such a callee reads than its attributes say.
  bool knows_more =
      summary && (summary->scoped || (summary->library && !summary_allows(summary, IR_READS_OTHER)));
  if (knows_more && lockstep->difference.kind && lockstep->difference.kind != FAILURE_GROUP_MERGED) {
    lockstep->difference = (Difference){0};
    lockstep_excuse(lockstep, "memory differs at a call that may not read it");
  }
  return !lockstep_is_over(lockstep);
}

// The source's counterpart of an object of the target that the outside can reach at some time, or null.
static Object *reachable_counterpart(Lockstep *lockstep, Object *target) {
  const ObjectInfo *info = object_info(lockstep, target);
  if (!info->counterpart || info->rematched || info->counterpart->constant) return NULL;
  return !target->local || object_info(lockstep, info->counterpart)->revealed ? info->counterpart : NULL;
}

static bool pins_alike(Lockstep *lockstep, const PinnedByte *source, const PinnedByte *target) {
  uint64_t lifetime = map_get(&lockstep->source_lifetime, group_key(target->object, target->lifetime));
  for (; source; source = source->previous) {
    if (lifetime && lifetime != SEVERAL_LIFETIMES && source->lifetime != lifetime) continue;
    if (source->byte.marks & (MARK_POISON | MARK_MAYBE_POISON) || source->byte.symbol) return true;
    if (!((source->byte.value ^ target->byte.value) & ~source->byte.unknown)) return true;
    if (source->byte.origin && source->byte.origin->object->constant) return true; // may have been merged
  }
  return false;
}

typedef enum PinStatus { PIN_PRIVATE, PIN_MATCHED, PIN_ADDED } PinStatus;

static PinStatus classify_pin(Lockstep *lockstep, const PinnedByte *pin, const Origin *origin) {
  Object *source = reachable_counterpart(lockstep, pin->object);
  if (!source) return PIN_PRIVATE;
  // Where the target reuses a slot, an earlier lifetime stands for another of the source's objects.
  if (pin->lifetime != pin->object->lifetime && source->lifetime != pin->object->lifetime) return PIN_PRIVATE;
  uint32_t group = pin->group;
  if (is_created_group(origin))
    group = (uint32_t)map_get(&lockstep->source_group, group_key(pin->object, group));
  uint64_t offset = pin->address - pin->object->address;
  if (!group || offset >= source->size) return PIN_PRIVATE;
  return pins_alike(lockstep,
                    pins_find(machine_of(lockstep, SOURCE), source, source->address + offset, group), pin)
             ? PIN_MATCHED
             : PIN_ADDED;
}

static bool compare_pins(Lockstep *lockstep) {
  const ConcreteMachine *target = machine_of(lockstep, TARGET);
  for (size_t i = lockstep->checked_pins; i < target->pins.count; i++) {
    const PinnedByte *pin = target->pins.items[i];
    Origin origin = {.object = pin->object, .group = pin->group};
    PinStatus status = classify_pin(lockstep, pin, &origin);
    if (status == PIN_MATCHED && i == lockstep->checked_pins) lockstep->checked_pins++;
    if (status != PIN_ADDED) continue;
    if ((pin->group == STRIPPED_GROUP && target->rebuilt_pointer) ||
        machine_of(lockstep, SOURCE)->rebuilt_pointer) {
      lockstep_excuse(lockstep, "a pointer was rebuilt by integer arithmetic");
      continue;
    }
    return report_difference(lockstep,
                             &(Difference){FAILURE_PIN_ADDED, AT_INVARIANT, .culprit = pin->inst,
                                           .object = object_info(lockstep, pin->object)->counterpart,
                                           .offset = pin->address - pin->object->address,
                                           .group = arena_copy(lockstep->arena, &origin, sizeof origin)});
  }
  return true;
}

static bool compare_invariance(Lockstep *lockstep, Object *source) {
  enum { UNCHANGING = CELL_INVARIANT | CELL_FROZEN };
  Object *target = object_info(lockstep, source)->counterpart;
  if (!target || !reachable_counterpart(lockstep, target) ||
      (source->storage == STORAGE_STACK && source->dead))
    return true;
  for (const Page *page = target->pages; page; page = page->next) {
    for (uint32_t i = 0; (page->states & UNCHANGING) && i < page->size; i++) {
      uint64_t offset = page->address + i - target->address;
      if (!(page->cells[i].state & UNCHANGING) || offset >= source->size ||
          (memory_peek(machine_of(lockstep, SOURCE), source, source->address + offset).state & UNCHANGING))
        continue;
      return report_difference(lockstep, &(Difference){FAILURE_INVARIANT_ADDED, AT_INVARIANT,
                                                       .culprit = page->made_invariant_by, .object = source,
                                                       .offset = offset});
    }
  }
  return true;
}

bool compare_invariants(Lockstep *lockstep) {
  for (size_t i = 0; i < lockstep->revealed.count; i++)
    if (!compare_invariance(lockstep, lockstep->revealed.items[i])) return false;
  return compare_pins(lockstep);
}
