#include "validator/replay/outside.h"

#include "interpreter/aliasing.h"
#include "interpreter/borrow_tags.h"
#include "interpreter/calls.h"
#include "ir/library.h"
#include "validator/replay/decode.h"
#include "validator/replay/recorder.h"

enum { DEFAULT_OBJECT_SIZE = 4096, DEFAULT_ALIGNMENT = 16 };

// One call, and the object that its noalias result points into.
typedef struct OpaqueCall {
  Lockstep *lockstep;
  const EffectSummary *summary;
  Object *fresh;
  bool unwinds;
  uint32_t first_argument; // through which a write may go
} OpaqueCall;

// How the callee reaches an object to write to it.
typedef struct Route {
  Origin origins[SIDE_COUNT];
  bool frees, kills;               // with `kills`, what it writes is poison afterwards
  uint64_t dead_start, dead_bytes; // and without, what it writes here
} Route;

static bool route_by_argument(const OpaqueCall *opaque, Object *object, Route *route) {
  for (uint32_t i = opaque->first_argument; i < opaque->summary->argument_count; i++) {
    const ArgumentEffects *argument = &opaque->summary->arguments[i];
    if (argument->object != object || !argument->writes) continue;
    for (SideId side = SOURCE; side < SIDE_COUNT; side++)
      if (argument->origins[side] && argument->origins[side]->object == route->origins[side].object)
        route->origins[side] = *argument->origins[side];
    route->frees = argument->frees;
    route->dead_start = machine_of(opaque->lockstep, SOURCE)->call.arguments[i]->bits;
    route->dead_bytes = argument->attributes.dead_bytes;
    route->kills =
        argument->attributes.flags & (IR_DEAD_ON_RETURN | (opaque->unwinds ? IR_DEAD_ON_UNWIND : 0));
    return true;
  }
  return false;
}

// A pointer that the callee gets now and keeps still binds it, during this call, to the parameter's
// attributes.
static bool is_first_passed_read_only(const OpaqueCall *opaque, Object *object) {
  bool was_private = (object->local || object->noalias_borrows) &&
                     object_info(opaque->lockstep, object)->escaped_at == opaque->lockstep->event_count;
  for (uint32_t i = 0; i < opaque->summary->argument_count && (was_private || object->noalias_borrows); i++)
    if (opaque->summary->arguments[i].object == object) return true;
  return false;
}

static bool find_route(const OpaqueCall *opaque, Object *object, Route *route) {
  Lockstep *lockstep = opaque->lockstep;
  ObjectInfo *info = object_info(lockstep, object);
  if (!info->counterpart || object->dead || object->constant || info->counterpart->constant) return false;
  *route = (Route){.origins = {object->stripped, info->counterpart->stripped}};
  if (object == opaque->fresh || route_by_argument(opaque, object, route)) return true;
  const ConcreteMachine *source = machine_of(lockstep, SOURCE);
  if (!summary_allows(opaque->summary, IR_WRITES_OTHER) || info->escape != ESCAPE_WRITE || info->copied_out ||
      lockstep_hides(lockstep, object) || is_first_passed_read_only(opaque, object))
    return false;
  if (call_spares(source, object)) return false;
  // GlobalsAA knows that such a callee leaves the module's own variables alone.
  if (object->global && object->global->linkage == IR_INTERNAL &&
      (opaque->summary->has_body || opaque->summary->library || (opaque->summary->flags & IR_NOCALLBACK)) &&
      !info->revealed)
    return false;
  if (object->noalias_borrows)
    for (SideId side = SOURCE; side < SIDE_COUNT; side++)
      route->origins[side].borrow = object_info(lockstep, route->origins[side].object)->kept_borrow;
  route->frees =
      !(opaque->summary->flags & IR_NOFREE) && !borrows_forbid_free(source, &route->origins[SOURCE]);
  return !borrows_forbid_access(source, &route->origins[SOURCE], true);
}

static bool is_unchanging(Lockstep *lockstep, const Patch *patch) {
  for (uint32_t i = 0; i < patch->size; i++) {
    Cell cell = memory_peek(machine_of(lockstep, SOURCE), patch->object,
                            patch->object->page_base + patch->offset + i);
    if (cell.state & (CELL_INVARIANT | CELL_FROZEN)) return true;
  }
  return false;
}

// The write counts as an access of the call, so that it can conflict with noalias and with alias scopes.
static void note_write(Lockstep *lockstep, SideId side, const Origin *origin, const Patch *patch) {
  ConcreteMachine *machine = machine_of(lockstep, side);
  Scalar pointer = {.bits = origin->object->page_base + patch->offset, .origin = origin};
  if (!object_holds(origin->object, pointer.bits, patch->size)) return;
  aliasing_record(machine,
                  &(ConcreteAccess){&pointer, patch->size, .write = true, .tbaa = machine->call.inst->tbaa});
  borrows_note_write(machine, origin, pointer.bits, patch->size);
  for (uint32_t i = 0; i < patch->size && side == TARGET; i++) {
    const Cell *cell = memory_cell(machine, origin->object, pointer.bits + i);
    if ((cell->state & (CELL_INVARIANT | CELL_FROZEN)) && byte_differs(&cell->byte, &patch->bytes[side][i]))
      machine_conflict(machine, UNDEFINED_INVARIANT,
                       "the callee changes memory that only the target takes to be invariant",
                       memory_page(machine, origin->object, pointer.bits + i)->made_invariant_by);
  }
}

static bool write_patch(const OpaqueCall *opaque, Patch *patch) {
  Lockstep *lockstep = opaque->lockstep;
  Route route;
  if (!find_route(opaque, patch->object, &route) || is_unchanging(lockstep, patch)) return false;
  uint64_t start = patch->object->page_base + patch->offset;
  for (SideId side = SOURCE; side < SIDE_COUNT; side++)
    for (uint32_t i = 0; i < patch->size; i++)
      if (route.kills || start + i - route.dead_start < route.dead_bytes)
        patch->bytes[side][i] = (Byte){.marks = MARK_POISON | MARK_FOREIGN};
  // LLVM may know which bytes such a callee leaves alone.
  if (opaque->summary->library && !summary_allows(opaque->summary, IR_WRITES_OTHER) &&
      patch->object != opaque->fresh)
    for (uint32_t i = 0; i < patch->size; i++) patch->bytes[SOURCE][i].marks |= MARK_MAYBE_POISON;
  for (SideId side = SOURCE; side < lockstep->live_sides; side++)
    note_write(lockstep, side, &route.origins[side], patch);
  patch_apply(lockstep, patch, patch->object == opaque->fresh ? 0 : CELL_CHANGED);
  return true;
}

// A callee that returns has written what `initializes` says; zeros, unless its outcome says more.
static void initialize_arguments(const OpaqueCall *opaque) {
  enum { LONGEST = 1 << 16 };
  const ConcreteCall *call = &machine_of(opaque->lockstep, SOURCE)->call;
  for (uint32_t i = 0; i < opaque->summary->argument_count; i++) {
    const ArgumentEffects *argument = &opaque->summary->arguments[i];
    OpaqueCall through_it = *opaque;
    through_it.first_argument = i;
    for (uint32_t j = 0; argument->object && j < argument->attributes.initializes_count; j++) {
      IrSpan span = argument->attributes.initializes[j];
      uint64_t start = call->arguments[i]->bits + (uint64_t)span.start,
               size = (uint64_t)span.end - (uint64_t)span.start;
      if (size > LONGEST || !object_holds(argument->object, start, size)) {
        machine_doubt(machine_of(opaque->lockstep, SOURCE),
                      "a callee initializes more than the replay can follow");
        continue;
      }
      for (uint64_t k = 0; k < size; k++) {
        Patch patch = {argument->object,
                       start + k - argument->object->page_base,
                       1,
                       {{{.marks = MARK_FOREIGN}}, {{.marks = MARK_FOREIGN}}}};
        if (!write_patch(&through_it, &patch))
          machine_doubt(machine_of(opaque->lockstep, SOURCE),
                        "a callee initializes memory that it may not write");
      }
    }
  }
}

static void write_memory(const OpaqueCall *opaque, const Outcome *outcome) {
  Patches patches = decode_bytes(opaque->lockstep, &outcome->writes, opaque->summary), done = {0};
  for (size_t i = 0; i < patches.count; i++)
    if (write_patch(opaque, &patches.items[i]) && opaque->lockstep->recorder)
      PUSH(opaque->lockstep->arena, &done, patches.items[i]);
  record_writes(opaque->lockstep, &done);
}

static bool is_passed_as_nofreeobj(const EffectSummary *summary, const Object *object) {
  for (uint32_t i = 0; i < summary->argument_count; i++)
    if (summary->arguments[i].object == object && (summary->arguments[i].attributes.flags & IR_NOFREEOBJ))
      return true;
  return false;
}

static void free_objects(const OpaqueCall *opaque, const Outcome *outcome) {
  for (size_t i = 0; i < outcome->frees.count; i++) {
    Object *object = lockstep_object(opaque->lockstep, outcome->frees.items[i]);
    Route route;
    if (!object || object->storage != STORAGE_HEAP || !find_route(opaque, object, &route) || !route.frees ||
        is_passed_as_nofreeobj(opaque->summary, object))
      continue;
    Object *counterpart = route.origins[TARGET].object;
    object->dead = counterpart->dead = true;
    record_free(opaque->lockstep, object);
  }
}

// TBAA says nothing about two accesses when a callee may have replaced the object between them.
static void note_possible_writes(Lockstep *lockstep, const EffectSummary *summary) {
  for (uint32_t i = 0; i < summary->argument_count; i++)
    if (summary->arguments[i].writes)
      object_info(lockstep, summary->arguments[i].object)->writable_at = lockstep->event_count;
  lockstep->hidden_writes += summary_allows(summary, IR_WRITES_HIDDEN);
  if (!summary_allows(summary, IR_WRITES_OTHER)) return;
  lockstep->other_writes++;
  lockstep->last_clobber = lockstep->event_count;
  for (size_t i = 0; i < lockstep->revealed.count; i++) {
    Object *object = lockstep->revealed.items[i];
    const ObjectInfo *info = object_info(lockstep, object);
    if (!info->counterpart || (info->escape != ESCAPE_WRITE && info->writable_at != lockstep->event_count))
      continue;
    object->replaced_at = ++machine_of(lockstep, SOURCE)->clock;
    info->counterpart->replaced_at = ++machine_of(lockstep, TARGET)->clock;
  }
}

static void point_both(Lockstep *lockstep, Object *object, Scalar *source, Scalar *target) {
  *source = object_start(machine_of(lockstep, SOURCE), object);
  *target = object_start(machine_of(lockstep, TARGET), object_info(lockstep, object)->counterpart);
}

static uint64_t dereferenceable_size(const IrValueAttributes *attributes, uint64_t least) {
  if (least < attributes->dereferenceable) least = attributes->dereferenceable;
  return least < attributes->dereferenceable_or_null ? attributes->dereferenceable_or_null : least;
}

void outside_default_result(Lockstep *lockstep, const IrType *type, const IrValueAttributes *attributes,
                            Scalar *values[SIDE_COUNT]) {
  decode_value(lockstep, NULL, type, NULL, values);
  for (uint64_t i = 0; i < type->scalar_count; i++) {
    const IrType *lane = type->scalars[i].type;
    if (lane->kind == IR_INT && attributes->range_count)
      values[SOURCE][i] = values[TARGET][i] =
          scalar_from_words(machine_of(lockstep, SOURCE), attributes->ranges->low, lane->bits);
    if (lane->kind != IR_PTR || (!(attributes->flags & IR_NONNULL) && !attributes->dereferenceable)) continue;
    Object model = {.storage = STORAGE_HEAP,
                    .size = dereferenceable_size(attributes, DEFAULT_OBJECT_SIZE),
                    .align = attributes->align};
    model.address = lockstep_free_address(lockstep, model.size,
                                          model.align > DEFAULT_ALIGNMENT ? model.align : DEFAULT_ALIGNMENT);
    point_both(lockstep, lockstep_share(lockstep, &model), &values[SOURCE][i], &values[TARGET][i]);
  }
}

// The object that a call with a noalias result makes, or null if it returns null.
static Object *allocate_result(Lockstep *lockstep, const EffectSummary *summary, const Outcome *outcome) {
  const ConcreteCall *call = &machine_of(lockstep, SOURCE)->call;
  const ScenarioScalar *result = outcome ? outcome->result : NULL;
  if (!summary->returns_pointer || !(summary->result.flags & IR_NOALIAS) ||
      (result && (result->poison || !result->words || !result->words[0])))
    return NULL;
  uint32_t number = result ? result->provenance.object : 0;
  const ScenarioObject *proposal = number && number <= lockstep->scenario->objects.count
                                       ? &lockstep->scenario->objects.items[number - 1]
                                       : NULL;
  Object model = {
      .storage = STORAGE_HEAP,
      .address = proposal ? proposal->address : 0,
      .size = dereferenceable_size(&summary->result,
                                   proposal && proposal->size ? proposal->size : DEFAULT_OBJECT_SIZE),
      .align = summary->result.align > DEFAULT_ALIGNMENT ? summary->result.align : DEFAULT_ALIGNMENT,
      .local = true,
      .floating = true,
      .site = call->inst,
      .nth = call->nth};
  Object *object = lockstep_share(lockstep, &model);
  object_info(lockstep, object)->writable_at = lockstep->event_count;
  map_put(lockstep->arena, &lockstep->target_group, group_key(object, FIRST_GROUP), FIRST_GROUP);
  if (summary->library || summary->has_body) return object;
  // An unknown callee may have pinned what it made.
  object_info(lockstep, object)->revealed = true;
  map_put(lockstep->arena, &lockstep->source_group,
          group_key(object_info(lockstep, object)->counterpart, FIRST_GROUP), group_key(object, FIRST_GROUP));
  return object;
}

static bool return_argument(Lockstep *lockstep, const EffectSummary *summary, const IrType *type,
                            Scalar *values[SIDE_COUNT]) {
  for (uint32_t i = 0; i < summary->argument_count; i++) {
    if (!(summary->arguments[i].attributes.flags & IR_RETURNED)) continue;
    for (SideId side = SOURCE; side < lockstep->live_sides; side++) {
      const ConcreteCall *call = &machine_of(lockstep, side)->call;
      if (call->inst->operands[i]->type->hash != type->hash) return false;
      values[side] = arena_copy(lockstep->arena, call->arguments[i], type->scalar_count * sizeof(Scalar));
    }
    return true;
  }
  return false;
}

// Where the scenario puts errno, on each side. Returns false if nothing asks for it.
static bool find_errno(Lockstep *lockstep, Scalar *pointers[SIDE_COUNT]) {
  for (size_t i = 0; i < lockstep->scenario->outcomes.count; i++) {
    const Outcome *outcome = &lockstep->scenario->outcomes.items[i];
    const IrFunction *callee = ir_direct_callee(outcome->at.site);
    if (!callee || callee->libfunc->id != IR_LIB_ERRNO_LOCATION || !outcome->result ||
        !ir_library_call_fits(callee->libfunc, outcome->at.site))
      continue;
    decode_value(lockstep, outcome->result, outcome->at.site->type, &(EffectSummary){0}, pointers);
    return true;
  }
  return false;
}

// The call at which one side has stopped is about to return null.
static void set_errno(Lockstep *lockstep, SideId side) {
  enum { ERRNO_BYTES = 4, OUT_OF_MEMORY = 12 };
  ConcreteMachine *machine = machine_of(lockstep, side);
  const IrFunction *callee = machine->call.function;
  Scalar *pointers[SIDE_COUNT];
  if (!callee || callee->defined || !ir_fails_with_errno(callee->libfunc) || !find_errno(lockstep, pointers))
    return;
  uint64_t address = pointers[side]->bits, lowest = machine->module->big_endian ? ERRNO_BYTES - 1 : 0;
  Object *object = origin_object(pointers[side]->origin);
  if (!object || object->constant || object->noalias_borrows || !object_holds(object, address, ERRNO_BYTES)) {
    lockstep_taint(lockstep, "errno is not in memory that an allocator can write");
    return;
  }
  for (uint64_t i = 0; i < ERRNO_BYTES; i++)
    memory_put(machine, object, address + i,
               (Byte){.value = i == lowest ? OUT_OF_MEMORY : 0, .marks = MARK_AS_INTEGER},
               CELL_WRITTEN | CELL_CHANGED);
}

static void return_result(const OpaqueCall *opaque, const Outcome *outcome) {
  Lockstep *lockstep = opaque->lockstep;
  const IrType *type = machine_of(lockstep, SOURCE)->call.inst->type;
  Scalar *values[SIDE_COUNT], fresh[SIDE_COUNT];
  if (opaque->fresh) {
    point_both(lockstep, opaque->fresh, values[SOURCE] = &fresh[SOURCE], values[TARGET] = &fresh[TARGET]);
  } else if (!return_argument(lockstep, opaque->summary, type, values)) {
    if (outcome && outcome->result)
      decode_value(lockstep, outcome->result, type, opaque->summary, values);
    else
      outside_default_result(lockstep, type, &opaque->summary->result, values);
  }
  record_return(lockstep, SOURCE, type, values[SOURCE]);
  for (SideId side = SOURCE; side < lockstep->live_sides; side++) {
    ConcreteMachine *machine = machine_of(lockstep, side);
    if (type->kind == IR_PTR && !values[side]->bits) set_errno(lockstep, side);
    call_return(machine, machine->call.inst->type->hash == type->hash ? values[side] : NULL);
  }
}

static void new_exception(Lockstep *lockstep, const Outcome *outcome, Exception *exceptions[SIDE_COUNT]) {
  Object *object = lockstep_share(lockstep, &(Object){.storage = STORAGE_OTHER, .size = DEFAULT_OBJECT_SIZE});
  for (SideId side = SOURCE; side < SIDE_COUNT; side++) {
    exceptions[side] = NEW(lockstep->arena, Exception);
    exceptions[side]->host_data = (void *)outcome;
  }
  point_both(lockstep, object, &exceptions[SOURCE]->pointer, &exceptions[TARGET]->pointer);
  record_exception(lockstep, object);
}

void outside_fail_allocation(Lockstep *lockstep, SideId side, bool throws, const Outcome *outcome) {
  lockstep->sides[side].allocation_failed = true;
  record_failed_allocation(lockstep, side);
  if (!throws) {
    set_errno(lockstep, side);
    call_return(machine_of(lockstep, side), NULL);
    return;
  }
  if (!lockstep->out_of_memory[side]) new_exception(lockstep, outcome, lockstep->out_of_memory);
  call_throw(machine_of(lockstep, side), lockstep->out_of_memory[side]);
}

bool outside_act(Lockstep *lockstep, const EffectSummary *summary, const Outcome *outcome, bool must_unwind) {
  bool may_unwind = !(summary->flags & IR_NOUNWIND), may_diverge = !(summary->flags & IR_WILLRETURN);
  bool unwinds = may_unwind && (must_unwind || (outcome && outcome->fails));
  bool diverges = !must_unwind && may_diverge && outcome && outcome->never_returns;
  if ((summary->flags & IR_NORETURN) && !unwinds) {
    diverges = may_diverge;
    unwinds = !may_diverge && may_unwind;
  }
  record_call(lockstep, SOURCE);
  if (diverges) {
    record_divergence(lockstep);
    return false;
  }
  OpaqueCall opaque = {lockstep, summary, unwinds ? NULL : allocate_result(lockstep, summary, outcome),
                       .unwinds = unwinds};
  note_possible_writes(lockstep, summary);
  if (!unwinds) initialize_arguments(&opaque);
  if (outcome) {
    write_memory(&opaque, outcome);
    free_objects(&opaque, outcome);
  }
  if (!unwinds) {
    return_result(&opaque, outcome);
    return true;
  }
  Exception *exceptions[SIDE_COUNT];
  new_exception(lockstep, outcome, exceptions);
  record_unwinding(lockstep, outcome);
  for (SideId side = SOURCE; side < lockstep->live_sides; side++)
    call_throw(machine_of(lockstep, side), exceptions[side]);
  return true;
}
