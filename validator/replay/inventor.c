// Memory and callees on demand. Bytes get their contents when a side first touches them: either as they were
// at entry, or as the write of the latest callee that could have made it.
#include "validator/replay/inventor.h"

#include "interpreter/pins.h"
#include "validator/replay/decode.h"
#include "validator/replay/shrink.h"

enum { MAX_INVENTED_BYTES = 128 };

static const IrValueAttributes NO_PROMISES;

// Bytes of one object that an access is about to touch.
typedef struct Slot {
  Object *object; // the source's
  uint64_t offset;
  const IrType *type;
  const IrValueAttributes *promises;
  bool is_character, is_invariant;
} Slot;

typedef struct History {
  uint8_t states, marks; // of any byte on either side
  uint8_t last_epoch;
} History;

static History history_of(Stage *stage, const Slot *slot) {
  History history = {0};
  Object *objects[SIDE_COUNT] = {slot->object, standing_of(stage, slot->object)->twin};
  for (SideId side = SOURCE; side < SIDE_COUNT; side++) {
    for (uint64_t i = 0; i < slot->type->size; i++) {
      uint64_t address = objects[side]->page_base + slot->offset + i;
      if (!object_holds(objects[side], address, 1)) continue;
      Cell cell = memory_peek(machine_of(stage, side), objects[side], address);
      history.states |= cell.state;
      if (side == SOURCE) history.marks |= cell.byte.marks;
      if (cell.epoch > history.last_epoch) history.last_epoch = cell.epoch;
    }
  }
  return history;
}

// The latest event whose callee could have written to the object, or 0.
static uint32_t last_writer(Stage *stage, Object *object) {
  const Standing *standing = standing_of(stage, object);
  bool clobbered = standing->escape == ESCAPE_WRITE && standing->escaped_at <= stage->last_clobber &&
                   !stage_hides(stage, object) && !standing->copied_out;
  return clobbered && stage->last_clobber > standing->writable_at ? stage->last_clobber
                                                                  : standing->writable_at;
}

static bool read_neighbour(Stage *stage, const Slot *slot, uint64_t offset, Scalar *pointer) {
  Machine *machine = machine_of(stage, SOURCE);
  uint64_t address = slot->object->page_base + offset, size = stage->pointer_type.size;
  if (!object_holds(slot->object, address, size)) return false;
  Byte bytes[8];
  for (uint64_t i = 0; i < size; i++) bytes[i] = memory_peek(machine, slot->object, address + i).byte;
  value_from_bytes(machine, &stage->pointer_type, bytes, pointer);
  return pointer->origin && !pointer->bytes && (pointer->marks & MARK_FOREIGN) &&
         !pointer->origin->object->local && !pointer->origin->object->global;
}

// An internal variable may hold few values, but its first is always among them. Null unless that is a number.
static const uint64_t *initial_words(Stage *stage, const Slot *slot) {
  const IrGlobal *global = slot->object->global;
  const IrValue *initializer = global && global->linkage == IR_INTERNAL ? global->initializer : NULL;
  if (!initializer || global->size > sizeof(uint64_t) || slot->offset + slot->type->size > global->size ||
      (initializer->kind != IR_ZERO && initializer->kind != IR_NUMBER))
    return NULL;
  uint64_t word = initializer->kind == IR_NUMBER ? initializer->words[0] >> 8 * slot->offset : 0;
  return arena_copy(stage->arena, &(uint64_t){word & low_bits(slot->type->bits)}, sizeof word);
}

static ScenarioScalar invent_contents(Inventor *inventor, const Slot *slot, bool at_entry) {
  Stage *stage = inventor->stage;
  Need need = {slot->promises, .at_entry = at_entry};
  Scalar neighbour;
  const uint64_t *initial = at_entry ? initial_words(stage, slot) : NULL;
  if (initial && random_percent(&inventor->random, 50)) return (ScenarioScalar){.words = initial};
  if (slot->type->kind == IR_PTR && !slot->is_invariant) {
    bool follows = read_neighbour(stage, slot, slot->offset - slot->type->size, &neighbour);
    need.precedes_neighbour =
        !follows && read_neighbour(stage, slot, slot->offset + slot->type->size, &neighbour);
    if (follows || need.precedes_neighbour) need.neighbour = &neighbour;
  }
  ScenarioScalar scalar = invent_scalar(inventor, slot->type, &need);
  if (slot->is_character && random_percent(&inventor->random, 70))
    *(uint64_t *)scalar.words =
        random_percent(&inventor->random, 45) ? 0 : 'a' + random_below(&inventor->random, 2);
  // An integer that lies before the outside's pointer is most likely a vtable's offset of a virtual base.
  if (slot->type->kind == IR_INT && slot->type->bits == stage->pointer_type.bits && !slot->object->local &&
      slot->object->page_base + slot->offset < standing_of(stage, slot->object)->pointed_at.low &&
      random_percent(&inventor->random, 90))
    *(uint64_t *)scalar.words = 16 * (UINT64_C(1) + random_below(&inventor->random, 6));
  return scalar;
}

static void write_slot(Inventor *inventor, const Slot *slot, ScenarioBytes *list, bool at_entry) {
  Stage *stage = inventor->stage;
  uint32_t number = invent_number(inventor, slot->object);
  if (!number) return;
  ScenarioScalar scalar = invent_contents(inventor, slot, at_entry);
  uint64_t size = slot->type->size;
  size_t start = list->count;
  for (uint64_t rank = 0; rank < size; rank++) {
    uint64_t position = machine_of(stage, SOURCE)->module->big_endian ? size - 1 - rank : rank;
    PUSH(stage->arena, list,
         (ScenarioByte){number, slot->offset + position, (uint8_t)(scalar.words[rank / 8] >> rank % 8 * 8),
                        scalar.poison, scalar.provenance});
  }
  Patches patches =
      decode_bytes(stage, &(ScenarioBytes){list->items + start, size, size}, at_entry ? NULL : &(Powers){0});
  for (size_t i = 0; i < patches.count; i++)
    patch_apply(stage, &patches.items[i], at_entry ? 0 : CELL_CHANGED);
}

static void fill_slot(Inventor *inventor, const Slot *slot, bool is_pinned, bool is_write) {
  Stage *stage = inventor->stage;
  History history = history_of(stage, slot);
  bool untouched = !(history.states & (CELL_FILLED | CELL_ACCESSED));
  if (untouched && !slot->object->local) {
    write_slot(inventor, slot, &inventor->scenario.memory, true);
    return;
  }
  uint32_t event = last_writer(stage, slot->object);
  Outcome *outcome = (Outcome *)(uintptr_t)map_get(&inventor->outcome_by_event, event);
  if (!outcome || history.last_epoch >= event || (history.states & (CELL_INVARIANT | CELL_FROZEN)) ||
      is_pinned)
    return;
  // A callee that is given uninitialized memory usually initializes it.
  bool is_blank = !is_write && (untouched || (history.marks & MARK_UNDEF) ||
                                !(history.states & (CELL_ACCESSED | CELL_WRITTEN)));
  invent_next(inventor);
  if (random_percent(&inventor->random, is_blank             ? 97
                                        : slot->is_invariant ? 0
                                                             : inventor->recipe->temper.clobber))
    write_slot(inventor, slot, &outcome->writes, false);
}

// Bytes without a type are taken as words, which may be pointers.
static void fill_raw(Inventor *inventor, Slot slot, uint64_t size, bool is_write) {
  Stage *stage = inventor->stage;
  slot.is_character = size == 1;
  for (uint64_t end = slot.offset + (size < MAX_INVENTED_BYTES ? size : MAX_INVENTED_BYTES);
       slot.offset < end;) {
    uint64_t word = stage->pointer_type.size;
    bool whole = end - slot.offset >= word && (slot.object->page_base + slot.offset) % word == 0;
    IrType type = {.kind = IR_INT, .bits = whole ? stage->pointer_type.bits : 8, .size = whole ? word : 1};
    invent_next(inventor);
    slot.type = whole && !is_write && random_percent(&inventor->random, 50) ? &stage->pointer_type : &type;
    fill_slot(inventor, &slot, false, is_write);
    slot.offset += type.size;
  }
}

static void before_access(Stage *stage, SideId side, const Access *access) {
  Inventor *inventor = stage->director->context;
  const Origin *origin = access->pointer->origin;
  Object *twin = standing_of(stage, origin->object)->twin, *object = side == SOURCE ? origin->object : twin;
  if (!twin || standing_of(stage, object)->predefined) return;
  const IrInst *inst = machine_inst(machine_of(stage, side));
  const IrType *type = access->type;
  uint64_t start = access->pointer->bits - origin->object->page_base;
  Slot slot = {object, start,
               .promises =
                   inst && inst->op == IR_LOAD && inst->attributes ? &inst->attributes->result : &NO_PROMISES,
               .is_invariant = access->flags & IR_INVARIANT_LOAD};
  if (!type || access->write || (type->kind == IR_VECTOR && type->element->bits % 8)) {
    fill_raw(inventor, slot, access->size, access->write);
    return;
  }
  for (uint64_t i = 0; i < type->scalar_count; i++) {
    slot.offset = start + type->scalars[i].offset;
    slot.type = type->scalars[i].type;
    bool is_pinned =
        side == SOURCE && (access->flags & IR_TAGGED) &&
        pins_find(machine_of(stage, SOURCE), object, object->page_base + slot.offset, origin->group);
    fill_slot(inventor, &slot, is_pinned, false);
  }
}

// Only the start of an object can be freed, so the object starts where the source frees it.
static void before_free(Stage *stage, const Scalar *pointer) {
  Object *object = origin_object(pointer->origin);
  if (!object || object->local || object->storage != STORAGE_HEAP ||
      !object_holds(object, pointer->bits, 1) || (object->reach.high && object->reach.low < pointer->bits))
    return;
  Object *twin = standing_of(stage, object)->twin;
  twin->size = object->size -= pointer->bits - object->address;
  twin->address = object->address = pointer->bits;
}

static void invent_behaviour(Inventor *inventor, const Powers *powers, Outcome *outcome) {
  Stage *stage = inventor->stage;
  Random *random = &inventor->random;
  const Temper *temper = &inventor->recipe->temper;
  const Call *call = &machine_of(stage, SOURCE)->call;
  map_put(stage->arena, &inventor->outcome_by_event, stage->event_count, (uintptr_t)outcome);
  invent_next(inventor);
  outcome->fails = random_percent(random, powers->flags & IR_NORETURN ? 70 : temper->unwind);
  outcome->never_returns = random_percent(random, temper->diverge);
  for (size_t i = 0; outcome->fails && i < inventor->hints->type_infos.count; i++)
    if (random_below(random, (uint32_t)inventor->hints->type_infos.count + 1) < 1 + (i == 0))
      PUSH(stage->arena, &outcome->caught_by, inventor->hints->type_infos.items[i]);
  for (uint32_t i = 0; i < powers->argument_count; i++) {
    const ArgumentPowers *argument = &powers->arguments[i];
    if (!argument->object || argument->object->constant) continue;
    ScenarioScalar pointer = invent_describe(inventor, call->arguments[i]);
    if (!pointer.provenance.object) continue;
    if (argument->keeps == ESCAPE_WRITE) PUSH(stage->arena, &inventor->pointers, pointer);
    if (argument->frees && random_percent(random, temper->free))
      PUSH(stage->arena, &outcome->frees, pointer.provenance.object);
  }
}

static const Outcome *outcome_for(Stage *stage, SideId side, const IrInst *site, uint32_t nth,
                                  const Powers *powers) {
  Inventor *inventor = stage->director->context;
  bool is_allocation = !powers;
  if (is_allocation && stage->sides[side].allocations + 1 != inventor->recipe->temper.failing_allocation)
    return NULL;

  Outcome *outcome = NEW(stage->arena, Outcome);
  *outcome = (Outcome){{site, nth}, .fails = is_allocation};
  PUSH(stage->arena, &inventor->outcomes, outcome);
  if (is_allocation) return outcome;
  if (side == SOURCE && !powers_are_pure(powers)) invent_behaviour(inventor, powers, outcome);
  outcome->result = invent_value(inventor, site->type, &(Need){.promises = &powers->result});
  return outcome;
}

void inventor_start(Inventor *inventor) {
  Stage *stage = inventor->stage;
  const IrFunction *source = stage->duel->functions[SOURCE];
  inventor->director = (Director){outcome_for, before_access, before_free, inventor};
  stage->director = &inventor->director;
  stage->scenario = &inventor->scenario;
  stage_open(stage);
  inventor->scenario.arguments = NEW_ARRAY(stage->arena, const ScenarioScalar *, source->param_count);
  for (uint32_t i = 0; i < source->param_count; i++)
    inventor->scenario.arguments[i] = invent_value(inventor, source->params[i].type,
                                                   &(Need){&source->attributes->params[i], .at_entry = true});
}

const Scenario *inventor_finish(Inventor *inventor) {
  Stage *stage = inventor->stage;
  Scenario *scenario = &inventor->scenario;
  for (size_t i = 0; i < inventor->outcomes.count; i++)
    PUSH(stage->arena, &scenario->outcomes, *inventor->outcomes.items[i]);
  for (uint32_t number = 1; number <= scenario->objects.count; number++) {
    const Object *object = (const Object *)(uintptr_t)map_get(&stage->object_by_number, number);
    if (object && object->address != object->page_base)
      scenario_trim(scenario, number, (Extent){object->address, object->address + object->size});
  }
  return scenario;
}
