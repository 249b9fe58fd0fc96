// Refinement of the memory that the outside can see, and of what the target promises about it.
#include "validator/replay/compare.h"

#include "interpreter/pins.h"

static const IrType BYTE_TYPE = {.kind = IR_INT, .bits = 8, .size = 1, .scalar_count = 1};

// Bytes of the two sides that correspond.
typedef struct Region {
  Stage *stage;
  Object *objects[SIDE_COUNT];
  uint64_t starts[SIDE_COUNT], size;
  const Powers *powers; // null at the exit
} Region;

static Cell cell_at(const Region *region, SideId side, uint64_t offset) {
  Cell cell =
      memory_peek(machine_of(region->stage, side), region->objects[side], region->starts[side] + offset);
  if (region->objects[side]->dead) cell = (Cell){.byte.marks = MARK_POISON};
  return cell;
}

static Departure departure_at(const Region *region, uint64_t offset) {
  Object *object = region->objects[SOURCE];
  return (Departure){AT_MEMORY, .object = object, .offset = region->starts[SOURCE] + offset - object->address,
                     .escape = ESCAPE_WRITE};
}

// Returns the number of bytes compared: 0 if the source has no whole pointer here.
static uint64_t compare_pointer(const Region *region, uint64_t offset) {
  Stage *stage = region->stage;
  const IrType *type = &stage->pointer_type;
  if (region->size - offset < type->size) return 0;
  Scalar values[SIDE_COUNT];
  Departure departure = departure_at(region, offset);
  departure.by_value = true;
  for (SideId side = SOURCE; side < SIDE_COUNT; side++) {
    Byte bytes[8] = {0};
    for (uint64_t i = 0; i < type->size; i++) bytes[i] = cell_at(region, side, offset + i).byte;
    value_from_bytes(machine_of(stage, side), type, bytes, &values[side]);
    if (side == SOURCE && (values[side].bytes || is_poison(&values[side]))) return 0;
    departure.by_value &= (bytes[0].marks & MARK_AS_INTEGER) != 0;
  }
  compare_value(stage, type, &values[SOURCE], &values[TARGET], &departure);
  return type->size;
}

static Scalar byte_value(Byte byte) {
  return (Scalar){
      .bits = byte.value, .unknown = byte.unknown, .marks = byte.marks & (MARK_POISON | MARK_SHAKY)};
}

// A callee does not read what it has promised to initialize.
static bool is_overwritten_first(const Region *region, uint64_t offset) {
  const Powers *powers = region->powers;
  const Call *call = &machine_of(region->stage, SOURCE)->call;
  for (uint32_t i = 0; powers && i < powers->argument_count; i++) {
    const IrValueAttributes *promises = &powers->arguments[i].promises;
    if (!promises->initializes_count || origin_object(call->arguments[i]->origin) != region->objects[SOURCE])
      continue;
    int64_t distance = (int64_t)(region->starts[SOURCE] + offset - call->arguments[i]->bits);
    for (uint32_t j = 0; j < promises->initializes_count; j++)
      if (distance >= promises->initializes[j].start && distance < promises->initializes[j].end) return true;
  }
  return false;
}

// Returns the number of bytes compared.
static uint64_t compare_at(const Region *region, uint64_t offset) {
  Stage *stage = region->stage;
  Cell source = cell_at(region, SOURCE, offset), target = cell_at(region, TARGET, offset);
  bool plain = !source.byte.origin && !source.byte.symbol;
  if (plain && source.byte.value == target.byte.value &&
      !((source.byte.marks | target.byte.marks) & (MARK_POISON | MARK_SHAKY)))
    return 1;
  if (is_overwritten_first(region, offset)) return 1;
  // LLVM drops a store or a copy of undef, whatever the memory held before.
  if ((source.byte.marks & MARK_ANY_UNDEF) && source.byte.unknown == 0xff &&
      (!(target.state & CELL_WRITTEN) || (target.byte.marks & MARK_FOREIGN)))
    return 1;
  uint64_t size = plain ? 0 : compare_pointer(region, offset);
  if (size) return size;
  Scalar values[SIDE_COUNT] = {byte_value(source.byte), byte_value(target.byte)};
  Departure departure = departure_at(region, offset);
  compare_value(stage, &BYTE_TYPE, &values[SOURCE], &values[TARGET], &departure);
  return 1;
}

static void compare_pages(const Region *region, SideId side) {
  // The outside writes to both sides alike, but a local object may have changed its counterpart since.
  uint8_t dirty = region->objects[side]->local ? CELL_FILLED : CELL_WRITTEN;
  for (const Page *page = region->objects[side]->pages; page; page = page->next) {
    for (uint64_t i = 0; (page->states & dirty) && i < page->size && !stage_is_over(region->stage);) {
      uint64_t offset = page->address + i - region->starts[side];
      bool wanted = offset < region->size && (page->cells[i].state & dirty) &&
                    (side == SOURCE || !(cell_at(region, SOURCE, offset).state & dirty));
      i += wanted ? compare_at(region, offset) : 1;
    }
  }
}

static void compare_object(Stage *stage, Object *source, const Powers *powers) {
  Object *target = standing_of(stage, source)->twin;
  if (!target || source->constant || target->constant) return;
  if (source->storage == STORAGE_HEAP && source->dead != target->dead)
    report_difference(stage,
                      &(Difference){FAILURE_MEMORY, AT_LIVENESS, .index = source->dead, .object = source});
  if (source->dead) return;
  Region region = {stage,
                   {source, target},
                   {source->address, target->address},
                   source->size < target->size ? source->size : target->size,
                   powers};
  compare_pages(&region, SOURCE);
  compare_pages(&region, TARGET);
}

bool compare_pointees(Stage *stage, const Scalar *source, const Scalar *target, uint64_t size) {
  if (!size) return true;
  Region region = {
      stage, {source->origin->object, target->origin->object}, {source->bits, target->bits}, size, NULL};
  if (!memory_buffer(machine_of(stage, SOURCE), size)) return true;
  for (uint64_t offset = 0; offset < size && !stage_is_over(stage);) offset += compare_at(&region, offset);
  return !stage_is_over(stage);
}

static bool passes_every_noalias(const ArgumentPowers *argument) {
  uint32_t passed = 0;
  for (const Loan *loan = argument->origins[SOURCE]->loan; loan; loan = loan->parent)
    passed += loan->active && (loan->promises.flags & IR_NOALIAS);
  return passed >= argument->object->noalias_loans;
}

// LLVM drops any store to such an object that only the caller could see.
static bool is_dead_at_exit(Stage *stage, const Object *object) {
  const Machine *machine = machine_of(stage, SOURCE);
  uint32_t dead = machine->stop == STOP_UNWOUND ? IR_DEAD_ON_UNWIND | IR_DEAD_ON_RETURN : IR_DEAD_ON_RETURN;
  for (const Loan *loan = machine->root->loans; loan; loan = loan->next_in_frame)
    if (loan->pointer.origin->object == object && (loan->promises.flags & dead)) return true;
  return false;
}

static void compare_readable(Stage *stage, const Powers *powers) {
  for (uint32_t i = 0; powers && i < powers->argument_count; i++) {
    const ArgumentPowers *argument = &powers->arguments[i];
    if (argument->reads && passes_every_noalias(argument)) compare_object(stage, argument->object, powers);
  }
  if (powers && !powers_allow(powers, IR_READS_OTHER)) return;
  // Comparing one object may let an earlier one escape.
  for (uint32_t escapes = UINT32_MAX; escapes != stage->escape_count && !stage_is_over(stage);) {
    escapes = stage->escape_count;
    for (size_t i = 0; i < stage->revealed.count && !stage_is_over(stage); i++) {
      Object *object = stage->revealed.items[i];
      if (standing_of(stage, object)->escape &&
          !(powers ? stage_hides(stage, object) : is_dead_at_exit(stage, object)))
        compare_object(stage, object, powers);
    }
  }
}

bool compare_memory(Stage *stage, const Powers *powers) {
  compare_readable(stage, powers);
  // LLVM may know more about what such a callee reads than its attributes say.
  bool knows_more = powers && (powers->scoped || (powers->library && !powers_allow(powers, IR_READS_OTHER)));
  if (knows_more && stage->difference.kind && stage->difference.kind != FAILURE_GROUP_MERGED) {
    stage->difference = (Difference){0};
    stage_excuse(stage, "memory differs at a call that may not read it");
  }
  return !stage_is_over(stage);
}

// The source's counterpart of an object of the target that the outside can reach at some time, or null.
static Object *reachable_twin(Stage *stage, Object *target) {
  const Standing *standing = standing_of(stage, target);
  if (!standing->twin || standing->rematched || standing->twin->constant) return NULL;
  return !target->local || standing_of(stage, standing->twin)->revealed ? standing->twin : NULL;
}

static bool pins_alike(const Pin *source, const Pin *target) {
  for (; source; source = source->previous) {
    if (source->byte.marks & (MARK_POISON | MARK_MAYBE_POISON) || source->byte.symbol) return true;
    if (!((source->byte.value ^ target->byte.value) & ~source->byte.unknown)) return true;
    if (source->byte.origin && source->byte.origin->object->constant) return true; // may have been merged
  }
  return false;
}

typedef enum PinStatus { PIN_PRIVATE, PIN_MATCHED, PIN_ADDED } PinStatus;

static PinStatus judge_pin(Stage *stage, const Pin *pin, const Origin *origin) {
  Object *source = reachable_twin(stage, pin->object);
  if (!source) return PIN_PRIVATE;
  // Where the target reuses a slot, an earlier lifetime stands for another of the source's objects.
  if (pin->lifetime != pin->object->lifetime && source->lifetime != pin->object->lifetime) return PIN_PRIVATE;
  uint32_t group = pin->group;
  if (is_created_group(origin))
    group = (uint32_t)map_get(&stage->source_group, group_key(pin->object, group));
  uint64_t offset = pin->address - pin->object->address;
  if (!group || offset >= source->size) return PIN_PRIVATE;
  return pins_alike(pins_find(machine_of(stage, SOURCE), source, source->address + offset, group), pin)
             ? PIN_MATCHED
             : PIN_ADDED;
}

static bool compare_pins(Stage *stage) {
  const Machine *target = machine_of(stage, TARGET);
  for (size_t i = stage->checked_pins; i < target->pins.count; i++) {
    const Pin *pin = target->pins.items[i];
    Origin origin = {.object = pin->object, .group = pin->group};
    PinStatus status = judge_pin(stage, pin, &origin);
    if (status == PIN_MATCHED && i == stage->checked_pins) stage->checked_pins++;
    if (status != PIN_ADDED) continue;
    if ((pin->group == STRIPPED_GROUP && target->rebuilt_pointer) ||
        machine_of(stage, SOURCE)->rebuilt_pointer) {
      stage_excuse(stage, "a pointer was rebuilt by integer arithmetic");
      continue;
    }
    return report_difference(stage, &(Difference){FAILURE_PIN_ADDED, AT_PROMISE, .culprit = pin->inst,
                                                  .object = standing_of(stage, pin->object)->twin,
                                                  .offset = pin->address - pin->object->address,
                                                  .group = arena_copy(stage->arena, &origin, sizeof origin)});
  }
  return true;
}

static bool compare_invariance(Stage *stage, Object *source) {
  enum { UNCHANGING = CELL_INVARIANT | CELL_FROZEN };
  Object *target = standing_of(stage, source)->twin;
  if (!target || !reachable_twin(stage, target) || (source->storage == STORAGE_STACK && source->dead))
    return true;
  for (const Page *page = target->pages; page; page = page->next) {
    for (uint32_t i = 0; (page->states & UNCHANGING) && i < page->size; i++) {
      uint64_t offset = page->address + i - target->address;
      if (!(page->cells[i].state & UNCHANGING) || offset >= source->size ||
          (memory_peek(machine_of(stage, SOURCE), source, source->address + offset).state & UNCHANGING))
        continue;
      return report_difference(stage, &(Difference){FAILURE_INVARIANT_ADDED, AT_PROMISE,
                                                    .culprit = page->promised_by, .object = source,
                                                    .offset = offset});
    }
  }
  return true;
}

bool compare_promises(Stage *stage) {
  for (size_t i = 0; i < stage->revealed.count; i++)
    if (!compare_invariance(stage, stage->revealed.items[i])) return false;
  return compare_pins(stage);
}
