// Memory and callees on demand. Bytes get their contents when a side first touches them: either as they were
// at entry, or as the write of the latest callee that could have made it.
#include "validator/replay/generator.h"

#include "interpreter/pins.h"
#include "validator/replay/decode.h"
#include "validator/replay/pure.h"
#include "validator/replay/shrink.h"

enum { MAX_GENERATED_BYTES = 128 };

static const IrValueAttributes NO_ATTRIBUTES;

// Bytes of one object that an access is about to touch.
typedef struct Slot {
  Object *object; // the source's
  uint64_t offset;
  const IrType *type;
  const IrValueAttributes *attributes;
  bool is_character, is_invariant;
} Slot;

typedef struct History {
  uint8_t states, marks; // of any byte on either side
  uint8_t last_epoch;
} History;

static History history_of(Lockstep *lockstep, const Slot *slot) {
  History history = {0};
  Object *objects[SIDE_COUNT] = {slot->object, object_info(lockstep, slot->object)->counterpart};
  for (SideId side = SOURCE; side < SIDE_COUNT; side++) {
    for (uint64_t i = 0; i < slot->type->size; i++) {
      uint64_t address = objects[side]->page_base + slot->offset + i;
      if (!object_holds(objects[side], address, 1)) continue;
      Cell cell = memory_peek(machine_of(lockstep, side), objects[side], address);
      history.states |= cell.state;
      if (side == SOURCE) history.marks |= cell.byte.marks;
      if (cell.epoch > history.last_epoch) history.last_epoch = cell.epoch;
    }
  }
  return history;
}

// The latest event whose callee could have written to the object, or 0.
static uint32_t last_writer(Lockstep *lockstep, Object *object) {
  const ObjectInfo *info = object_info(lockstep, object);
  bool clobbered = info->escape == ESCAPE_WRITE && info->escaped_at <= lockstep->last_clobber &&
                   !lockstep_hides(lockstep, object) && !info->copied_out;
  return clobbered && lockstep->last_clobber > info->writable_at ? lockstep->last_clobber : info->writable_at;
}

static bool read_neighbour(Lockstep *lockstep, const Slot *slot, uint64_t offset, Scalar *pointer) {
  ConcreteMachine *machine = machine_of(lockstep, SOURCE);
  uint64_t address = slot->object->page_base + offset, size = lockstep->pointer_type.size;
  if (!object_holds(slot->object, address, size)) return false;
  Byte bytes[8];
  for (uint64_t i = 0; i < size; i++) bytes[i] = memory_peek(machine, slot->object, address + i).byte;
  value_from_bytes(machine, &lockstep->pointer_type, bytes, pointer);
  return pointer->origin && !pointer->bytes && (pointer->marks & MARK_FOREIGN) &&
         !pointer->origin->object->local && !pointer->origin->object->global;
}

// An internal variable may hold few values, but its first is always among them. Null unless that is a number.
static const uint64_t *initial_words(Lockstep *lockstep, const Slot *slot) {
  const IrGlobal *global = slot->object->global;
  const IrValue *initializer = global && global->linkage == IR_INTERNAL ? global->initializer : NULL;
  if (!initializer || global->size > sizeof(uint64_t) || slot->offset + slot->type->size > global->size ||
      (initializer->kind != IR_ZERO && initializer->kind != IR_NUMBER))
    return NULL;
  uint64_t word = initializer->kind == IR_NUMBER ? initializer->words[0] >> 8 * slot->offset : 0;
  return arena_copy(lockstep->arena, &(uint64_t){word & low_bits(slot->type->bits)}, sizeof word);
}

static ScenarioScalar generate_contents(ScenarioGenerator *generator, const Slot *slot, bool at_entry) {
  Lockstep *lockstep = generator->lockstep;
  ValueRequest request = {slot->attributes, .at_entry = at_entry};
  Scalar neighbour;
  const uint64_t *initial = at_entry ? initial_words(lockstep, slot) : NULL;
  if (initial && random_percent(&generator->random, 50)) return (ScenarioScalar){.words = initial};
  if (slot->type->kind == IR_PTR && !slot->is_invariant) {
    bool follows = read_neighbour(lockstep, slot, slot->offset - slot->type->size, &neighbour);
    request.precedes_neighbour =
        !follows && read_neighbour(lockstep, slot, slot->offset + slot->type->size, &neighbour);
    if (follows || request.precedes_neighbour) request.neighbour = &neighbour;
  }
  ScenarioScalar scalar = generate_scalar(generator, slot->type, &request);
  if (slot->is_character && random_percent(&generator->random, 70))
    *(uint64_t *)scalar.words =
        random_percent(&generator->random, 45) ? 0 : 'a' + random_below(&generator->random, 2);
  // An integer that lies before the outside's pointer is most likely a vtable's offset of a virtual base.
  if (slot->type->kind == IR_INT && slot->type->bits == lockstep->pointer_type.bits && !slot->object->local &&
      slot->object->page_base + slot->offset < object_info(lockstep, slot->object)->pointed_at.low &&
      random_percent(&generator->random, 90))
    *(uint64_t *)scalar.words = 16 * (UINT64_C(1) + random_below(&generator->random, 6));
  return scalar;
}

static void write_slot(ScenarioGenerator *generator, const Slot *slot, ScenarioBytes *list, bool at_entry) {
  Lockstep *lockstep = generator->lockstep;
  uint32_t number = generator_object_number(generator, slot->object);
  if (!number) return;
  ScenarioScalar scalar = generate_contents(generator, slot, at_entry);
  uint64_t size = slot->type->size;
  size_t start = list->count;
  for (uint64_t rank = 0; rank < size; rank++) {
    uint64_t position = machine_of(lockstep, SOURCE)->module->big_endian ? size - 1 - rank : rank;
    PUSH(lockstep->arena, list,
         (ScenarioByte){number, slot->offset + position, (uint8_t)(scalar.words[rank / 8] >> rank % 8 * 8),
                        scalar.poison, scalar.provenance});
  }
  Patches patches = decode_bytes(lockstep, &(ScenarioBytes){list->items + start, size, size},
                                 at_entry ? NULL : &(EffectSummary){0});
  for (size_t i = 0; i < patches.count; i++)
    patch_apply(lockstep, &patches.items[i], at_entry ? 0 : CELL_CHANGED);
}

static void fill_slot(ScenarioGenerator *generator, const Slot *slot, bool is_pinned, bool is_write) {
  Lockstep *lockstep = generator->lockstep;
  History history = history_of(lockstep, slot);
  bool untouched = !(history.states & (CELL_FILLED | CELL_ACCESSED));
  if (untouched && !slot->object->local) {
    write_slot(generator, slot, &generator->scenario.memory, true);
    return;
  }
  uint32_t event = last_writer(lockstep, slot->object);
  Outcome *outcome = (Outcome *)(uintptr_t)map_get(&generator->outcome_by_event, event);
  if (!outcome || history.last_epoch >= event || (history.states & (CELL_INVARIANT | CELL_FROZEN)) ||
      is_pinned)
    return;
  // A callee that is given uninitialized memory usually initializes it.
  bool is_blank = !is_write && (untouched || (history.marks & MARK_UNDEF) ||
                                !(history.states & (CELL_ACCESSED | CELL_WRITTEN)));
  generator_next_draw(generator);
  if (random_percent(&generator->random, is_blank             ? 97
                                         : slot->is_invariant ? 0
                                                              : generator->input->odds.clobber))
    write_slot(generator, slot, &outcome->writes, false);
}

// Bytes without a type are taken as words, which may be pointers.
static void fill_raw(ScenarioGenerator *generator, Slot slot, uint64_t size, bool is_write) {
  Lockstep *lockstep = generator->lockstep;
  slot.is_character = size == 1;
  for (uint64_t end = slot.offset + (size < MAX_GENERATED_BYTES ? size : MAX_GENERATED_BYTES);
       slot.offset < end;) {
    uint64_t word = lockstep->pointer_type.size;
    bool whole = end - slot.offset >= word && (slot.object->page_base + slot.offset) % word == 0;
    IrType type = {.kind = IR_INT, .bits = whole ? lockstep->pointer_type.bits : 8, .size = whole ? word : 1};
    generator_next_draw(generator);
    slot.type =
        whole && !is_write && random_percent(&generator->random, 50) ? &lockstep->pointer_type : &type;
    fill_slot(generator, &slot, false, is_write);
    slot.offset += type.size;
  }
}

static void before_access(Lockstep *lockstep, SideId side, const ConcreteAccess *access) {
  ScenarioGenerator *generator = lockstep->hooks->context;
  const Origin *origin = access->pointer->origin;
  Object *counterpart = object_info(lockstep, origin->object)->counterpart,
         *object = side == SOURCE ? origin->object : counterpart;
  if (!counterpart || object_info(lockstep, object)->predefined) return;
  const IrInst *inst = machine_inst(machine_of(lockstep, side));
  const IrType *type = access->type;
  uint64_t start = access->pointer->bits - origin->object->page_base;
  Slot slot = {object, start,
               .attributes = inst && inst->op == IR_LOAD && inst->attributes ? &inst->attributes->result
                                                                             : &NO_ATTRIBUTES,
               .is_invariant = access->flags & IR_INVARIANT_LOAD};
  if (!type || access->write || (type->kind == IR_VECTOR && type->element->bits % 8)) {
    fill_raw(generator, slot, access->size, access->write);
    return;
  }
  for (uint64_t i = 0; i < type->scalar_count; i++) {
    slot.offset = start + type->scalars[i].offset;
    slot.type = type->scalars[i].type;
    bool is_pinned =
        side == SOURCE && (access->flags & IR_TAGGED) &&
        pins_find(machine_of(lockstep, SOURCE), object, object->page_base + slot.offset, origin->group);
    fill_slot(generator, &slot, is_pinned, false);
  }
}

// Only the start of an object can be freed, so the object starts where the source frees it.
static void before_free(Lockstep *lockstep, const Scalar *pointer) {
  Object *object = origin_object(pointer->origin);
  if (!object || object->local || object->storage != STORAGE_HEAP ||
      !object_holds(object, pointer->bits, 1) || (object->reach.high && object->reach.low < pointer->bits))
    return;
  Object *counterpart = object_info(lockstep, object)->counterpart;
  counterpart->size = object->size -= pointer->bits - object->address;
  counterpart->address = object->address = pointer->bits;
}

static void generate_behaviour(ScenarioGenerator *generator, const EffectSummary *summary, Outcome *outcome) {
  Lockstep *lockstep = generator->lockstep;
  Random *random = &generator->random;
  const GeneratorOdds *odds = &generator->input->odds;
  const ConcreteCall *call = &machine_of(lockstep, SOURCE)->call;
  map_put(lockstep->arena, &generator->outcome_by_event, lockstep->event_count, (uintptr_t)outcome);
  generator_next_draw(generator);
  outcome->fails = random_percent(random, summary->flags & IR_NORETURN ? 70 : odds->unwind);
  outcome->never_returns = random_percent(random, odds->diverge);
  for (size_t i = 0; outcome->fails && i < generator->hints->type_infos.count; i++)
    if (random_below(random, (uint32_t)generator->hints->type_infos.count + 1) < 1 + (i == 0))
      PUSH(lockstep->arena, &outcome->caught_by, generator->hints->type_infos.items[i]);
  for (uint32_t i = 0; i < summary->argument_count; i++) {
    const ArgumentEffects *argument = &summary->arguments[i];
    if (!argument->object || argument->object->constant) continue;
    ScenarioScalar pointer = generator_describe(generator, call->arguments[i]);
    if (!pointer.provenance.object) continue;
    if (argument->keeps == ESCAPE_WRITE) PUSH(lockstep->arena, &generator->pointers, pointer);
    if (argument->frees && random_percent(random, odds->free))
      PUSH(lockstep->arena, &outcome->frees, pointer.provenance.object);
  }
}

// A pure callee sometimes returns a local whose address it finds in memory. Null if it does not.
static const ScenarioScalar *found_local(ScenarioGenerator *generator, const EffectSummary *summary) {
  ConcreteMachine *machine = machine_of(generator->lockstep, SOURCE);
  if (!summary->returns_pointer || summary->library || !machine->objects.count) return NULL;
  generator_next_draw(generator);
  Object *object = machine->objects.items[random_below(&generator->random, (uint32_t)machine->objects.count)];
  if (!object->local || !pure_can_find(generator->lockstep, summary, object)) return NULL;
  Scalar start = object_start(machine, object);
  ScenarioScalar pointer = generator_describe(generator, &start);
  return pointer.provenance.object ? arena_copy(generator->lockstep->arena, &pointer, sizeof pointer) : NULL;
}

static const Outcome *outcome_for(Lockstep *lockstep, SideId side, const IrInst *site, uint32_t nth,
                                  const EffectSummary *summary) {
  ScenarioGenerator *generator = lockstep->hooks->context;
  bool is_allocation = !summary;
  if (is_allocation && lockstep->sides[side].allocations + 1 != generator->input->odds.failing_allocation)
    return NULL;

  Outcome *outcome = NEW(lockstep->arena, Outcome);
  *outcome = (Outcome){{site, nth}, .fails = is_allocation};
  PUSH(lockstep->arena, &generator->outcomes, outcome);
  if (is_allocation) return outcome;
  if (side == SOURCE && !summary_is_pure(summary)) generate_behaviour(generator, summary, outcome);
  if (side == SOURCE && summary_is_pure(summary)) outcome->result = found_local(generator, summary);
  if (!outcome->result)
    outcome->result = generate_value(generator, site->type, &(ValueRequest){.attributes = &summary->result});
  return outcome;
}

void generator_start(ScenarioGenerator *generator) {
  Lockstep *lockstep = generator->lockstep;
  const IrFunction *source = lockstep->pair->functions[SOURCE];
  generator->hooks = (GeneratorHooks){outcome_for, before_access, before_free, generator};
  lockstep->hooks = &generator->hooks;
  lockstep->scenario = &generator->scenario;
  lockstep_open(lockstep);
  generator->scenario.arguments = NEW_ARRAY(lockstep->arena, const ScenarioScalar *, source->param_count);
  for (uint32_t i = 0; i < source->param_count; i++)
    generator->scenario.arguments[i] = generate_value(
        generator, source->params[i].type, &(ValueRequest){&source->attributes->params[i], .at_entry = true});
}

const Scenario *generator_finish(ScenarioGenerator *generator) {
  Lockstep *lockstep = generator->lockstep;
  Scenario *scenario = &generator->scenario;
  for (size_t i = 0; i < generator->outcomes.count; i++)
    PUSH(lockstep->arena, &scenario->outcomes, *generator->outcomes.items[i]);
  for (uint32_t number = 1; number <= scenario->objects.count; number++) {
    const Object *object = (const Object *)(uintptr_t)map_get(&lockstep->object_by_number, number);
    if (object && object->address != object->page_base)
      scenario_trim(scenario, number, (Extent){object->address, object->address + object->size});
  }
  return scenario;
}
