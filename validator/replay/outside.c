#include "validator/replay/outside.h"

#include "interpreter/aliasing.h"
#include "interpreter/calls.h"
#include "interpreter/loans.h"
#include "validator/replay/decode.h"
#include "validator/replay/narrator.h"

enum { DEFAULT_OBJECT_SIZE = 4096, DEFAULT_ALIGNMENT = 16 };

// One call, and the object that its noalias result points into.
typedef struct Turn {
  Stage *stage;
  const Powers *powers;
  Object *fresh;
} Turn;

// How the callee reaches an object to write to it.
typedef struct Route {
  Origin origins[SIDE_COUNT];
  bool frees;
} Route;

static bool route_by_argument(const Turn *turn, Object *object, Route *route) {
  for (uint32_t i = 0; i < turn->powers->argument_count; i++) {
    const ArgumentPowers *argument = &turn->powers->arguments[i];
    if (argument->object != object || !argument->writes) continue;
    for (SideId side = SOURCE; side < SIDE_COUNT; side++)
      if (argument->origins[side] && argument->origins[side]->object == route->origins[side].object)
        route->origins[side] = *argument->origins[side];
    route->frees = argument->frees;
    return true;
  }
  return false;
}

// A pointer that the callee gets now and keeps still binds it, during this call, to the parameter's
// attributes.
static bool is_first_passed_read_only(const Turn *turn, Object *object) {
  bool was_private = (object->local || object->noalias_loans) &&
                     standing_of(turn->stage, object)->escaped_at == turn->stage->event_count;
  for (uint32_t i = 0; i < turn->powers->argument_count && (was_private || object->noalias_loans); i++)
    if (turn->powers->arguments[i].object == object) return true;
  return false;
}

static bool find_route(const Turn *turn, Object *object, Route *route) {
  Stage *stage = turn->stage;
  Standing *standing = standing_of(stage, object);
  if (!standing->twin || object->dead || object->constant || standing->twin->constant) return false;
  *route = (Route){{object->stripped, standing->twin->stripped}, false};
  if (object == turn->fresh || route_by_argument(turn, object, route)) return true;
  const Machine *source = machine_of(stage, SOURCE);
  if (!powers_allow(turn->powers, IR_WRITES_OTHER) || standing->escape != ESCAPE_WRITE ||
      standing->copied_out || stage_hides(stage, object) || is_first_passed_read_only(turn, object))
    return false;
  if ((source->call.inst->flags & IR_TAIL) && object->storage == STORAGE_STACK) return false;
  // GlobalsAA knows that such a callee leaves the module's own variables alone.
  if (object->global && object->global->linkage == IR_INTERNAL &&
      (turn->powers->has_body || turn->powers->library || (turn->powers->flags & IR_NOCALLBACK)) &&
      !standing->revealed)
    return false;
  if (object->noalias_loans)
    for (SideId side = SOURCE; side < SIDE_COUNT; side++)
      route->origins[side].loan = standing_of(stage, route->origins[side].object)->lent;
  route->frees = !(turn->powers->flags & IR_NOFREE) && !loans_forbid_free(source, &route->origins[SOURCE]);
  return !loans_forbid_access(source, &route->origins[SOURCE], true);
}

static bool is_unchanging(Stage *stage, const Patch *patch) {
  for (uint32_t i = 0; i < patch->size; i++) {
    Cell cell =
        memory_peek(machine_of(stage, SOURCE), patch->object, patch->object->page_base + patch->offset + i);
    if (cell.state & (CELL_INVARIANT | CELL_FROZEN)) return true;
  }
  return false;
}

// The write counts as an access of the call, so that it can conflict with noalias and with alias scopes.
static void note_write(Stage *stage, SideId side, const Origin *origin, const Patch *patch) {
  Machine *machine = machine_of(stage, side);
  Scalar pointer = {.bits = origin->object->page_base + patch->offset, .origin = origin};
  if (!object_holds(origin->object, pointer.bits, patch->size)) return;
  aliasing_record(machine, &(Access){&pointer, patch->size, .write = true, .tbaa = machine->call.inst->tbaa});
  loans_note_write(machine, origin, pointer.bits, patch->size);
  for (uint32_t i = 0; i < patch->size && side == TARGET; i++) {
    const Cell *cell = memory_cell(machine, origin->object, pointer.bits + i);
    if ((cell->state & (CELL_INVARIANT | CELL_FROZEN)) && byte_differs(&cell->byte, &patch->bytes[side][i]))
      machine_conflict(machine, UNDEFINED_INVARIANT,
                       "the callee changes memory that only the target takes to be invariant",
                       memory_page(machine, origin->object, pointer.bits + i)->promised_by);
  }
}

static bool write_patch(const Turn *turn, Patch *patch) {
  Stage *stage = turn->stage;
  Route route;
  if (!find_route(turn, patch->object, &route) || is_unchanging(stage, patch)) return false;
  // LLVM may know which bytes such a callee leaves alone.
  if (turn->powers->library && !powers_allow(turn->powers, IR_WRITES_OTHER) && patch->object != turn->fresh)
    for (uint32_t i = 0; i < patch->size; i++) patch->bytes[SOURCE][i].marks |= MARK_MAYBE_POISON;
  for (SideId side = SOURCE; side < stage->live_sides; side++)
    note_write(stage, side, &route.origins[side], patch);
  patch_apply(stage, patch, patch->object == turn->fresh ? 0 : CELL_CHANGED);
  return true;
}

// A callee that returns has written what it promised to; zeros, unless its outcome says more.
static void initialize_arguments(const Turn *turn) {
  enum { LONGEST = 1 << 16 };
  const Call *call = &machine_of(turn->stage, SOURCE)->call;
  for (uint32_t i = 0; i < turn->powers->argument_count; i++) {
    const ArgumentPowers *argument = &turn->powers->arguments[i];
    for (uint32_t j = 0; argument->object && j < argument->promises.initializes_count; j++) {
      IrSpan span = argument->promises.initializes[j];
      uint64_t start = call->arguments[i]->bits + (uint64_t)span.start,
               size = (uint64_t)span.end - (uint64_t)span.start;
      if (size > LONGEST || !object_holds(argument->object, start, size)) {
        machine_doubt(machine_of(turn->stage, SOURCE),
                      "a callee initializes more than the replay can follow");
        continue;
      }
      for (uint64_t k = 0; k < size; k++) {
        Patch patch = {argument->object,
                       start + k - argument->object->page_base,
                       1,
                       {{{.marks = MARK_FOREIGN}}, {{.marks = MARK_FOREIGN}}}};
        if (!write_patch(turn, &patch))
          machine_doubt(machine_of(turn->stage, SOURCE), "a callee initializes memory that it may not write");
      }
    }
  }
}

static void write_memory(const Turn *turn, const Outcome *outcome) {
  Patches patches = decode_bytes(turn->stage, &outcome->writes, turn->powers), done = {0};
  for (size_t i = 0; i < patches.count; i++)
    if (write_patch(turn, &patches.items[i]) && turn->stage->narrator)
      PUSH(turn->stage->arena, &done, patches.items[i]);
  narrate_writes(turn->stage, &done);
}

static void free_objects(const Turn *turn, const Outcome *outcome) {
  for (size_t i = 0; i < outcome->frees.count; i++) {
    Object *object = stage_object(turn->stage, outcome->frees.items[i]);
    Route route;
    if (!object || object->storage != STORAGE_HEAP || !find_route(turn, object, &route) || !route.frees)
      continue;
    Object *twin = route.origins[TARGET].object;
    object->dead = twin->dead = true;
    narrate_free(turn->stage, object);
  }
}

// TBAA says nothing about two accesses when a callee may have replaced the object between them.
static void note_possible_writes(Stage *stage, const Powers *powers) {
  for (uint32_t i = 0; i < powers->argument_count; i++)
    if (powers->arguments[i].writes)
      standing_of(stage, powers->arguments[i].object)->writable_at = stage->event_count;
  stage->hidden_writes += powers_allow(powers, IR_WRITES_HIDDEN);
  if (!powers_allow(powers, IR_WRITES_OTHER)) return;
  stage->other_writes++;
  stage->last_clobber = stage->event_count;
  for (size_t i = 0; i < stage->revealed.count; i++) {
    Object *object = stage->revealed.items[i];
    const Standing *standing = standing_of(stage, object);
    if (!standing->twin || (standing->escape != ESCAPE_WRITE && standing->writable_at != stage->event_count))
      continue;
    object->replaced_at = ++machine_of(stage, SOURCE)->clock;
    standing->twin->replaced_at = ++machine_of(stage, TARGET)->clock;
  }
}

static void point_both(Stage *stage, Object *object, Scalar *source, Scalar *target) {
  *source = object_start(machine_of(stage, SOURCE), object);
  *target = object_start(machine_of(stage, TARGET), standing_of(stage, object)->twin);
}

static uint64_t promised_size(const IrValueAttributes *promises, uint64_t least) {
  if (least < promises->dereferenceable) least = promises->dereferenceable;
  return least < promises->dereferenceable_or_null ? promises->dereferenceable_or_null : least;
}

void outside_default_result(Stage *stage, const IrType *type, const IrValueAttributes *promises,
                            Scalar *values[SIDE_COUNT]) {
  decode_value(stage, NULL, type, NULL, values);
  for (uint64_t i = 0; i < type->scalar_count; i++) {
    const IrType *lane = type->scalars[i].type;
    if (lane->kind == IR_INT && promises->range_count)
      values[SOURCE][i] = values[TARGET][i] =
          scalar_from_words(machine_of(stage, SOURCE), promises->ranges->low, lane->bits);
    if (lane->kind != IR_PTR || (!(promises->flags & IR_NONNULL) && !promises->dereferenceable)) continue;
    Object model = {.storage = STORAGE_HEAP,
                    .size = promised_size(promises, DEFAULT_OBJECT_SIZE),
                    .align = promises->align};
    model.address = stage_free_address(stage, model.size,
                                       model.align > DEFAULT_ALIGNMENT ? model.align : DEFAULT_ALIGNMENT);
    point_both(stage, stage_share(stage, &model), &values[SOURCE][i], &values[TARGET][i]);
  }
}

// The object that a call with a noalias result makes, or null if it returns null.
static Object *allocate_result(Stage *stage, const Powers *powers, const Outcome *outcome) {
  const Call *call = &machine_of(stage, SOURCE)->call;
  const ScenarioScalar *result = outcome ? outcome->result : NULL;
  if (!powers->returns_pointer || !(powers->result.flags & IR_NOALIAS) ||
      (result && (result->poison || !result->words || !result->words[0])))
    return NULL;
  uint32_t number = result ? result->provenance.object : 0;
  const ScenarioObject *proposal =
      number && number <= stage->scenario->objects.count ? &stage->scenario->objects.items[number - 1] : NULL;
  Object model = {
      .storage = STORAGE_HEAP,
      .address = proposal ? proposal->address : 0,
      .size =
          promised_size(&powers->result, proposal && proposal->size ? proposal->size : DEFAULT_OBJECT_SIZE),
      .align = powers->result.align > DEFAULT_ALIGNMENT ? powers->result.align : DEFAULT_ALIGNMENT,
      .local = true,
      .floating = true,
      .site = call->inst,
      .nth = call->nth};
  Object *object = stage_share(stage, &model);
  standing_of(stage, object)->writable_at = stage->event_count;
  map_put(stage->arena, &stage->target_group, group_key(object, FIRST_GROUP), FIRST_GROUP);
  if (powers->library || powers->has_body) return object;
  // An unknown callee may have pinned what it made.
  standing_of(stage, object)->revealed = true;
  map_put(stage->arena, &stage->source_group, group_key(standing_of(stage, object)->twin, FIRST_GROUP),
          group_key(object, FIRST_GROUP));
  return object;
}

static bool return_argument(Stage *stage, const Powers *powers, const IrType *type,
                            Scalar *values[SIDE_COUNT]) {
  for (uint32_t i = 0; i < powers->argument_count; i++) {
    if (!(powers->arguments[i].promises.flags & IR_RETURNED)) continue;
    for (SideId side = SOURCE; side < stage->live_sides; side++) {
      const Call *call = &machine_of(stage, side)->call;
      if (call->inst->operands[i]->type->hash != type->hash) return false;
      values[side] = arena_copy(stage->arena, call->arguments[i], type->scalar_count * sizeof(Scalar));
    }
    return true;
  }
  return false;
}

static void return_result(const Turn *turn, const Outcome *outcome) {
  Stage *stage = turn->stage;
  const IrType *type = machine_of(stage, SOURCE)->call.inst->type;
  Scalar *values[SIDE_COUNT], fresh[SIDE_COUNT];
  if (turn->fresh) {
    point_both(stage, turn->fresh, values[SOURCE] = &fresh[SOURCE], values[TARGET] = &fresh[TARGET]);
  } else if (!return_argument(stage, turn->powers, type, values)) {
    if (outcome && outcome->result)
      decode_value(stage, outcome->result, type, turn->powers, values);
    else
      outside_default_result(stage, type, &turn->powers->result, values);
  }
  narrate_return(stage, SOURCE, type, values[SOURCE]);
  for (SideId side = SOURCE; side < stage->live_sides; side++) {
    Machine *machine = machine_of(stage, side);
    call_return(machine, machine->call.inst->type->hash == type->hash ? values[side] : NULL);
  }
}

static void new_exception(Stage *stage, const Outcome *outcome, Exception *exceptions[SIDE_COUNT]) {
  Object *object = stage_share(stage, &(Object){.storage = STORAGE_OTHER, .size = DEFAULT_OBJECT_SIZE});
  for (SideId side = SOURCE; side < SIDE_COUNT; side++) {
    exceptions[side] = NEW(stage->arena, Exception);
    exceptions[side]->host_data = (void *)outcome;
  }
  point_both(stage, object, &exceptions[SOURCE]->pointer, &exceptions[TARGET]->pointer);
  narrate_exception(stage, object);
}

void outside_fail_allocation(Stage *stage, SideId side, bool throws, const Outcome *outcome) {
  stage->sides[side].allocation_failed = true;
  narrate_failed_allocation(stage, side);
  if (!throws) {
    call_return(machine_of(stage, side), NULL);
    return;
  }
  if (!stage->out_of_memory[side]) new_exception(stage, outcome, stage->out_of_memory);
  call_throw(machine_of(stage, side), stage->out_of_memory[side]);
}

bool outside_act(Stage *stage, const Powers *powers, const Outcome *outcome, bool must_unwind) {
  bool may_unwind = !(powers->flags & IR_NOUNWIND), may_diverge = !(powers->flags & IR_WILLRETURN);
  bool unwinds = may_unwind && (must_unwind || (outcome && outcome->fails));
  bool diverges = !must_unwind && may_diverge && outcome && outcome->never_returns;
  if ((powers->flags & IR_NORETURN) && !unwinds) {
    diverges = may_diverge;
    unwinds = !may_diverge && may_unwind;
  }
  narrate_call(stage, SOURCE);
  if (diverges) {
    narrate_divergence(stage);
    return false;
  }
  Turn turn = {stage, powers, unwinds ? NULL : allocate_result(stage, powers, outcome)};
  note_possible_writes(stage, powers);
  initialize_arguments(&turn);
  if (outcome) {
    write_memory(&turn, outcome);
    free_objects(&turn, outcome);
  }
  if (!unwinds) {
    return_result(&turn, outcome);
    return true;
  }
  Exception *exceptions[SIDE_COUNT];
  new_exception(stage, outcome, exceptions);
  narrate_unwinding(stage, outcome);
  for (SideId side = SOURCE; side < stage->live_sides; side++)
    call_throw(machine_of(stage, side), exceptions[side]);
  return true;
}
