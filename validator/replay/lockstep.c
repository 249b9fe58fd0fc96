// The objects of a run: which of them both sides share, and where each lies.
#include "validator/replay/lockstep.h"

#include "support/text.h"
#include "validator/replay/recorder.h"

#include <assert.h>

enum { FIRST_ADDRESS = 0x10000, GAP = 64, UNKNOWN_GLOBAL_SIZE = 4096, MAX_MEMORY = 128 << 20 };

void lockstep_abandon(Lockstep *lockstep, const char *reason) {
  if (!lockstep->abandoned) lockstep->abandoned = reason;
}

void lockstep_taint(Lockstep *lockstep, const char *reason) {
  if (!lockstep->tainted) lockstep->tainted = reason;
}

void lockstep_excuse(Lockstep *lockstep, const char *reason) {
  if (!lockstep->excused) lockstep->excused = reason;
}

ObjectInfo *object_info(Lockstep *lockstep, Object *object) {
  if (!object->host_data) object->host_data = NEW(lockstep->arena, ObjectInfo);
  return object->host_data;
}

static SideId side_of(const ConcreteMachine *machine) {
  const Lockstep *lockstep = machine->context;
  return machine == &lockstep->sides[SOURCE].machine ? SOURCE : TARGET;
}

// An empty object takes one address.
static bool overlap(uint64_t address, uint64_t size, uint64_t other, uint64_t other_size) {
  return address <= other ? other - address < size + !size : address - other < other_size + !other_size;
}

static bool fits(const Lockstep *lockstep, uint64_t address, uint64_t size) {
  uint64_t last = low_bits(lockstep->pointer_type.bits);
  return address && address <= last && size <= last - address;
}

static uint64_t next_free_address(Lockstep *lockstep, uint64_t size, uint64_t align) {
  for (size_t attempt = 0; attempt <= lockstep->scenario->objects.count; attempt++) {
    uint64_t address = ((lockstep->next_address + 2 * align - 1) & ~(2 * align - 1)) + align;
    if (address < lockstep->next_address || !fits(lockstep, address, size + GAP)) return 0;
    lockstep->next_address = address + size + GAP;
    const ScenarioObject *taken = NULL;
    // A generator takes all its addresses from here.
    for (size_t i = 0; i < lockstep->scenario->objects.count && !taken && !lockstep->hooks; i++) {
      const ScenarioObject *object = &lockstep->scenario->objects.items[i];
      if (overlap(address, size + 1, object->address, object->size + 1)) taken = object;
    }
    const Object *other = lockstep->hooks ? NULL : object_at(machine_of(lockstep, SOURCE), address);
    if (!taken && !other) return address;
    uint64_t end = taken ? taken->address + taken->size : other->address + other->size;
    if (end + GAP > lockstep->next_address) lockstep->next_address = end + GAP;
  }
  return 0;
}

// A global placed there would take over a pointer that one side has already loaded as another object's.
static bool holds_non_global(Lockstep *lockstep, uint64_t address, uint64_t size) {
  for (SideId side = SOURCE; side < SIDE_COUNT; side++) {
    const ConcreteMachine *machine = machine_of(lockstep, side);
    for (size_t i = 0; i < machine->non_global_addresses.count; i++)
      if (machine->non_global_addresses.items[i] - address < size) return true;
  }
  return false;
}

uint64_t lockstep_free_address(Lockstep *lockstep, uint64_t size, uint64_t align) {
  uint64_t address = next_free_address(lockstep, size, align);
  while (address && holds_non_global(lockstep, address, size))
    address = next_free_address(lockstep, size, align);
  return address;
}

static bool is_usable(Lockstep *lockstep, SideId side, uint64_t address, const Object *model) {
  if (lockstep->variation.relocates || !fits(lockstep, address, model->size) || address % model->align)
    return false;
  const ConcreteMachine *machine = machine_of(lockstep, side);
  for (size_t i = 0; i < machine->objects.count && !lockstep->hooks; i++) {
    const Object *object = machine->objects.items[i];
    bool is_reusable =
        model->local && model->storage == STORAGE_HEAP && object->storage == STORAGE_HEAP && object->dead;
    if (!is_reusable && overlap(address, model->size, object->address, object->size)) return false;
  }
  return true;
}

static uint64_t freed_address(Lockstep *lockstep, SideId side, const Object *model) {
  const ConcreteMachine *machine = machine_of(lockstep, side);
  for (size_t i = machine->objects.count; i-- && model->storage == STORAGE_HEAP;) {
    const Object *object = machine->objects.items[i];
    if (object->storage == STORAGE_HEAP && object->dead && object->address % model->align == 0)
      return object->address;
  }
  return 0;
}

uint64_t lockstep_place(Lockstep *lockstep, SideId side, const Object *model) {
  uint64_t number =
      map_get(&lockstep->local_by_site[side], occurrence_key((Occurrence){model->site, model->nth}));
  assert(number <= lockstep->scenario->objects.count);
  uint64_t address = number ? lockstep->scenario->objects.items[number - 1].address : 0;
  // Placing an object looks at all the others, so a loop that allocates could outlast any deadline.
  enum { MAX_OBJECTS = 2000 };
  if (model->storage == STORAGE_HEAP && machine_of(lockstep, side)->objects.count > MAX_OBJECTS)
    lockstep_abandon(lockstep, "the run makes too many allocations");
  uint64_t freed = freed_address(lockstep, side, model);
  lockstep->could_reuse |= freed != 0;
  if (freed && lockstep->variation.reuses_addresses && is_usable(lockstep, side, freed, model)) return freed;
  return is_usable(lockstep, side, address, model)
             ? address
             : lockstep_free_address(lockstep, model->size, model->align);
}

static Object *share_models(Lockstep *lockstep, Object models[SIDE_COUNT]) {
  Object widest = models[models[TARGET].size > models[SOURCE].size];
  widest.align = models[models[TARGET].align > models[SOURCE].align].align;
  uint64_t address = widest.address;
  if (!is_usable(lockstep, SOURCE, address, &widest) || !is_usable(lockstep, TARGET, address, &widest))
    address = lockstep_free_address(lockstep, widest.size, widest.local || widest.global ? widest.align : 64);
  if (!address) lockstep_abandon(lockstep, "no room for the scenario's objects");
  Object *objects[SIDE_COUNT];
  for (SideId side = SOURCE; side < SIDE_COUNT; side++) {
    models[side].address = address;
    if (!address) models[side].size = 0;
    objects[side] = object_create(machine_of(lockstep, side), &models[side]);
  }
  *object_info(lockstep, objects[SOURCE]) =
      (ObjectInfo){objects[TARGET], .escape = widest.local ? ESCAPE_NONE : ESCAPE_WRITE, .settled = true};
  object_info(lockstep, objects[TARGET])->counterpart = objects[SOURCE];
  PUSH(lockstep->arena, &lockstep->revealed, objects[SOURCE]);
  return objects[SOURCE];
}

Object *lockstep_share(Lockstep *lockstep, const Object *model) {
  Object models[SIDE_COUNT] = {*model, *model};
  if (!model->align) models[SOURCE].align = models[TARGET].align = 1;
  return share_models(lockstep, models);
}

const Matching *lockstep_matching(const Lockstep *lockstep) {
  return ir_matching(lockstep->pair->functions[SOURCE]->module, lockstep->pair->functions[TARGET]->module);
}

const IrGlobal *lockstep_version(const Lockstep *lockstep, SideId side, const IrGlobal *global) {
  const GlobalMatch *match = match_of(lockstep_matching(lockstep), global);
  return side == SOURCE ? match->source : match->target;
}

static bool has_fixed_contents(const IrGlobal *global) {
  return global && global->constant && global->initializer && global->linkage != IR_INTERPOSABLE;
}

// Link-time optimization knows which definition wins, and who else can reach it.
static bool is_internalized(const GlobalMatch *match) {
  const IrGlobal *source = match->source;
  if (!source || source->linkage == IR_INTERNAL || (match->target && match->target->linkage != IR_INTERNAL))
    return false;
  return source->linkage == IR_INTERPOSABLE || (source->initializer && !source->constant);
}

// Two constants of one name are parted if they are not shown to agree, and may be the same for all that.
static bool may_be_namesake(const Lockstep *lockstep, const IrGlobal *source) {
  const IrGlobal *namesake = ir_find_global(lockstep->pair->functions[TARGET]->module, source->name);
  return namesake && !lockstep_version(lockstep, SOURCE, namesake) &&
         compare_addresses(lockstep_matching(lockstep), source, namesake) == MAY_DIFFER;
}

static bool definitions_differ(const Lockstep *lockstep, const GlobalMatch *match) {
  const IrGlobal *source = match->source, *target = match->target, *any = source ? source : target;
  if (is_internalized(match)) return true;
  if (any->function) return false;
  if (!source || !target)
    return any->linkage == IR_INTERNAL && (!any->constant || (source && may_be_namesake(lockstep, source)));
  if (source->constant != target->constant) return true;
  return !source->constant && (source->linkage == IR_INTERNAL || target->linkage == IR_INTERNAL) &&
         (source->linkage != target->linkage || source->size != target->size || match->contents != AGREES);
}

static Object global_model(const IrGlobal *own, const IrGlobal *other, const ScenarioObject *proposal) {
  const IrGlobal *global = own ? own : other;
  const IrGlobal *contents = has_fixed_contents(own) || !has_fixed_contents(other) ? global : other;
  Object model = {.storage = STORAGE_GLOBAL,
                  .address = proposal ? proposal->address : 0,
                  .size = contents->size,
                  .align = global->align ? global->align : 1,
                  .constant = global->constant,
                  .global = global};
  if (global->function) {
    model.size = 1;
    model.constant = true;
  } else if (global->constant && has_fixed_contents(contents)) {
    model.initializer = contents->initializer;
  } else if (!global->initializer) { // the definition may be larger than the declaration
    uint64_t least = proposal && proposal->size ? proposal->size : UNKNOWN_GLOBAL_SIZE;
    if (model.size < least) model.size = least;
  }
  return model;
}

static Object *shared_global(Lockstep *lockstep, const IrGlobal *global, const ScenarioObject *proposal) {
  const GlobalMatch *match = match_of(lockstep_matching(lockstep), global);
  Object *object = map_get_pointer(&lockstep->global_by_match, match);
  if (object) return object;
  Object models[SIDE_COUNT] = {global_model(match->source, match->target, proposal),
                               global_model(match->target, match->source, proposal)};
  object = share_models(lockstep, models);
  object_info(lockstep, object)->predefined = models[SOURCE].initializer || models[SOURCE].global->function;
  map_put_pointer(lockstep->arena, &lockstep->global_by_match, match, object);
  return object;
}

static bool is_absent(const Lockstep *lockstep, const IrGlobal *global) {
  for (size_t i = 0; i < lockstep->scenario->objects.count && global->linkage == IR_EXTERN_WEAK; i++) {
    const ScenarioObject *object = &lockstep->scenario->objects.items[i];
    if (object->kind == OBJECT_GLOBAL && string_equal(object->name, global->name)) return !object->address;
  }
  return false;
}

static Object *global_object(ConcreteMachine *machine, const IrGlobal *global) {
  Lockstep *lockstep = machine->context;
  if (global->unsupported) machine_give_up(machine, STOP_UNSUPPORTED, global->unsupported);
  if (is_absent(lockstep, global)) return NULL;
  if (definitions_differ(lockstep, match_of(lockstep_matching(lockstep), global)))
    lockstep_taint(lockstep, "the modules define a global differently");
  Object *object = shared_global(lockstep, global, NULL);
  if (side_of(machine) == TARGET) object = object_info(lockstep, object)->counterpart;
  if (global->align > object->align && object->address % global->align)
    lockstep_taint(lockstep, "merged constants differ in alignment");
  return object;
}

static Object *find_local(Lockstep *lockstep, Occurrence origin) {
  const ConcreteMachine *machine = machine_of(lockstep, SOURCE);
  for (size_t i = machine->objects.count; i-- && origin.site;) {
    Object *object = machine->objects.items[i];
    if (object->site == origin.site && object->nth == origin.nth) return object;
  }
  return NULL;
}

static Object *create_proposed(Lockstep *lockstep, const ScenarioObject *proposal) {
  if (proposal->kind == OBJECT_LOCAL) return find_local(lockstep, proposal->origin);
  if (proposal->kind == OBJECT_OUTSIDE)
    return lockstep_share(
        lockstep,
        &(Object){.storage = proposal->on_heap && !proposal->constant ? STORAGE_HEAP : STORAGE_OTHER,
                  .address = proposal->address,
                  .size = proposal->size,
                  .constant = proposal->constant,
                  .dead = proposal->dead});
  for (SideId side = SOURCE; side < SIDE_COUNT; side++) {
    const IrGlobal *global = ir_find_global(lockstep->pair->functions[side]->module, proposal->name);
    if (global) return is_absent(lockstep, global) ? NULL : shared_global(lockstep, global, proposal);
  }
  return NULL;
}

Object *lockstep_object(Lockstep *lockstep, uint32_t number) {
  if (!number || number > lockstep->scenario->objects.count) return NULL;
  Object *object = (Object *)(uintptr_t)map_get(&lockstep->object_by_number, number);
  if (object) return object;
  object = create_proposed(lockstep, &lockstep->scenario->objects.items[number - 1]);
  if (!object) return NULL;
  object_info(lockstep, object)->number = number;
  map_put(lockstep->arena, &lockstep->object_by_number, number, (uintptr_t)object);
  return object;
}

bool lockstep_hides(Lockstep *lockstep, Object *object) {
  uint32_t kept_borrow = 0;
  for (const BorrowTag *borrow = object_info(lockstep, object)->kept_borrow; borrow; borrow = borrow->parent)
    kept_borrow += borrow->active && (borrow->attributes.flags & IR_NOALIAS);
  return object->noalias_borrows > kept_borrow;
}

const Outcome *lockstep_outcome(Lockstep *lockstep, SideId side, const IrInst *site, uint32_t nth,
                                const EffectSummary *summary) {
  if (lockstep->hooks) return lockstep->hooks->outcome(lockstep, side, site, nth, summary);
  return (const Outcome *)(uintptr_t)map_get(&lockstep->outcome_by_site,
                                             occurrence_key((Occurrence){site, nth}));
}

static uint64_t place(ConcreteMachine *machine, const Object *model) {
  return lockstep_place(machine->context, side_of(machine), model);
}

static bool catches(ConcreteMachine *machine, const Exception *exception, const IrGlobal *type_info) {
  (void)machine;
  const Outcome *outcome = exception->host_data;
  for (size_t i = 0; outcome && i < outcome->caught_by.count; i++)
    if (string_equal(outcome->caught_by.items[i], type_info->name)) return true;
  return false;
}

static const uint64_t *choice(ConcreteMachine *machine, const IrInst *inst, uint32_t nth, uint32_t lane) {
  Lockstep *lockstep = machine->context;
  const Outcome *outcome =
      lockstep->hooks ? NULL : lockstep_outcome(lockstep, side_of(machine), inst, nth, NULL);
  return outcome && outcome->result && !machine->random_choices ? outcome->result[lane].words : NULL;
}

static void before_access(ConcreteMachine *machine, const ConcreteAccess *access) {
  Lockstep *lockstep = machine->context;
  lockstep->hooks->before_access(lockstep, side_of(machine), access);
}

static void after_step(ConcreteMachine *machine, const IrInst *inst, const Scalar *result) {
  record_step(machine->context, side_of(machine), inst, result);
}

static void index_scenario(Lockstep *lockstep) {
  const Scenario *scenario = lockstep->scenario;
  for (size_t i = 0; i < scenario->outcomes.count; i++) {
    const Outcome *outcome = &scenario->outcomes.items[i];
    map_put(lockstep->arena, &lockstep->outcome_by_site, occurrence_key(outcome->at), (uintptr_t)outcome);
  }
  for (uint32_t i = 0; i < scenario->objects.count; i++) {
    const ScenarioObject *object = &scenario->objects.items[i];
    if (object->kind != OBJECT_LOCAL) {
      lockstep_object(lockstep, i + 1);
      continue;
    }
    map_put(lockstep->arena, &lockstep->local_by_site[SOURCE], occurrence_key(object->origin), i + 1);
    if (object->target_origin.site)
      map_put(lockstep->arena, &lockstep->local_by_site[TARGET], occurrence_key(object->target_origin),
              i + 1);
  }
}

void lockstep_open(Lockstep *lockstep) {
  Host *host = NEW(lockstep->arena, Host);
  *host = (Host){global_object,
                 place,
                 catches,
                 choice,
                 lockstep->hooks ? before_access : NULL,
                 lockstep->recorder ? after_step : NULL,
                 .stops_at_accesses = true};
  for (SideId side = SOURCE; side < SIDE_COUNT; side++) {
    ConcreteMachine *machine = machine_of(lockstep, side);
    machine->arena = lockstep->arena;
    machine->module = lockstep->pair->functions[side]->module;
    machine->host = host;
    machine->reuses_storage = lockstep->pair->options->reuses_storage;
    machine->context = lockstep;
    machine->max_steps = lockstep->pair->max_steps;
    machine->max_memory = MAX_MEMORY;
    machine->layouts = &lockstep->pair->layouts;
  }
  ConcreteMachine *source = machine_of(lockstep, SOURCE), *target = machine_of(lockstep, TARGET);
  source->grants_any_size = lockstep->variation.overrides_failures;
  source->tape = lockstep->variation.tape;
  target->splits_groups = target->speculates = true;
  target->random_choices = lockstep->variation.target_seed != 0;
  target->choice_random.state = lockstep->variation.target_seed;
  uint32_t width = pointer_width(source);
  lockstep->pointer_type = (IrType){.kind = IR_PTR, .bits = width, .size = width / 8, .scalar_count = 1};
  lockstep->live_sides = SIDE_COUNT;
  lockstep->next_address = width > 16 ? FIRST_ADDRESS : GAP;
  index_scenario(lockstep);
}
