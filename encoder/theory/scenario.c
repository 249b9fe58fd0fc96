#include "encoder/theory/scenario.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/events.h"
#include "encoder/memory/outside.h"
#include "encoder/refine/refinement.h"
#include "encoder/semantics/exceptions.h"

typedef MAP(const Occurrence *) Occurrences;

typedef struct Builder {
  Encoding *enc;
  Arena *arena;
  Model *model;
  Scenario *scenario;
  Map objects;            // block id to object number
  Occurrences origins[2]; // for each side, block id to its Occurrence
  Occurrences launders;   // by group
  Map firsts;             // the groups that allocations start with
  Map outcomes;           // event index to 1 + position
  Map written;
} Builder;

static Occurrence occurrence_in(const Occurrences *map, uint64_t key) {
  const Occurrence *found = MAP_GET(map, key);
  return found ? *found : (Occurrence){0};
}

static uint32_t object_for(Builder *b, Term block) {
  Encoding *enc = b->enc;
  const Block *known = known_block(enc, block);
  uint32_t number = (uint32_t)map_get(&b->objects, block->words[0]);
  if (number || (known && known->kind == BLOCK_NONE)) return number;
  ScenarioObject object = {.address = model_number(b->model, block_property(enc, PROPERTY_BASE, block)),
                           .size = model_number(b->model, block_property(enc, PROPERTY_SIZE, block))};
  if (!known || known->is_argument) {
    object.dead = !model_holds(b->model, block_property(enc, PROPERTY_ALIVE_AT_ENTRY, block));
    object.constant = model_holds(b->model, block_property(enc, PROPERTY_CONSTANT, block));
    object.on_heap = !object.constant && model_holds(b->model, block_property(enc, PROPERTY_ON_HEAP, block));
  } else if (known->kind == BLOCK_GLOBAL) {
    object.kind = OBJECT_GLOBAL;
    object.name = known->globals[!known->globals[0]]->name;
  } else {
    object.kind = OBJECT_LOCAL;
    object.origin = occurrence_in(&b->origins[0], known->id);
    object.target_origin = occurrence_in(&b->origins[1], known->id);
    if (!object.origin.site) return 0;
  }
  PUSH(b->arena, &b->scenario->objects, object);
  map_put(b->arena, &b->objects, block->words[0], b->scenario->objects.count);
  return (uint32_t)b->scenario->objects.count;
}

static Provenance provenance_of(Builder *b, Value value) {
  Pointer pointer = pointer_of(b->enc->t, value);
  uint32_t group = (uint32_t)model_number(b->model, pointer.group);
  Provenance provenance = {.object = object_for(b, model_value(b->model, pointer.block)),
                           .origin = occurrence_in(&b->launders, group),
                           .number = group};
  provenance.group = provenance.origin.site                               ? GROUP_LAUNDERED
                     : group == STRIPPED_GROUP                            ? GROUP_STRIPPED
                     : group == FIRST_GROUP || map_get(&b->firsts, group) ? GROUP_FIRST
                                                                          : GROUP_OUTSIDE;
  return provenance;
}

static const ScenarioScalar *scalars_of(Builder *b, const IrType *type, const Value *values) {
  ScenarioScalar *scalars = NEW_ARRAY(b->arena, ScenarioScalar, type->scalar_count);
  for (uint32_t i = 0; i < type->scalar_count; i++) {
    scalars[i].words = model_value(b->model, bits_of(values[i]))->words;
    scalars[i].poison = !is_zero(model_value(b->model, values[i].plane[PLANE_POISON]));
    if (type->scalars[i].type->kind == IR_PTR) scalars[i].provenance = provenance_of(b, values[i]);
  }
  return scalars;
}

typedef struct Run {
  const Execution *execution;
  Occurrence at;
} Run;

typedef VEC(Run) Runs;

// The executions that the model takes, each with its count.
static Runs runs_of(Builder *b, const Executor *ex) {
  Runs runs = {0};
  Map counts = {0};
  for (size_t i = 0; i < ex->executions.count; i++) {
    const Execution *execution = &ex->executions.items[i];
    if (!model_holds(b->model, execution->guard)) continue;
    Occurrence at = {execution->inst, (uint32_t)map_get(&counts, (uintptr_t)execution->inst)},
               *kept = arena_copy(b->arena, &at, sizeof at);
    const Block *block =
        execution->event && execution->event->fresh ? execution->event->fresh : execution->block;
    bool is_byval_copy = block && block->kind == BLOCK_STACK && execution->inst->op != IR_ALLOCA;
    if (is_byval_copy) continue;
    map_put(b->arena, &counts, (uintptr_t)execution->inst, at.nth + 1);
    if (block) MAP_PUT(b->arena, &b->origins[side_of(ex)], block->id, kept);
    if (block && side_of(ex) == SIDE_SOURCE) map_put(b->arena, &b->firsts, block->group, 1);
    if (execution->group) MAP_PUT(b->arena, &b->launders, execution->group, kept);
    PUSH(b->arena, &runs, (Run){execution, at});
  }
  return runs;
}

static void add_catchers(Builder *b, Outcome *outcome, Term exception) {
  for (uint32_t id = 0; id < block_count(b->enc); id++) {
    const Block *block = block_by_id(b->enc, id);
    if (block->kind == BLOCK_GLOBAL && model_holds(b->model, is_caught_by(b->enc, exception, block)))
      PUSH(b->arena, &outcome->caught_by, block->globals[!block->globals[0]]->name);
  }
}

static void add_outcome(Builder *b, Run run, uint64_t clock) {
  const Execution *execution = run.execution;
  const Event *event = execution->event;
  Outcome outcome = {.at = run.at};
  if (event) {
    outcome.never_returns = event->index > clock && !(event->summary->flags & IR_WILLRETURN);
    outcome.fails = model_holds(b->model, event->unwinds);
    outcome.result = scalars_of(b, execution->inst->type, event->result);
    if (outcome.fails) add_catchers(b, &outcome, bits_of(event->exception));
    map_put(b->arena, &b->outcomes, event->index, b->scenario->outcomes.count + 1);
  } else if (execution->result) {
    outcome.result = scalars_of(b, execution->inst->type, execution->result);
  } else if (execution->block && execution->block->fails) {
    outcome.fails = model_holds(b->model, execution->block->fails);
  } else {
    if (execution->block) object_for(b, execution->block->self);
    return;
  }
  if (execution->block) object_for(b, execution->block->self);
  PUSH(b->arena, &b->scenario->outcomes, outcome);
}

static Outcome *outcome_of(const Builder *b, uint32_t event) {
  size_t position = map_get(&b->outcomes, event);
  return position ? &b->scenario->outcomes.items[position - 1] : NULL;
}

static void add_bytes(Builder *b, Term read) {
  Encoding *enc = b->enc;
  uint32_t event = read->symbol->index, count = read->width / read->symbol->width;
  if (event && !outcome_of(b, event)) return;
  Term block = model_value(b->model, read->args[0]), address = model_value(b->model, read->args[1]);
  uint32_t object = object_for(b, block);
  for (uint32_t i = 0; object && i < count; i++) {
    Term here = term_add_offset(enc->t, address, i);
    uint64_t key = hash_mix(hash_mix(event, object), here->words[0]);
    if (map_get(&b->written, key)) continue;
    map_put(b->arena, &b->written, key, 1);
    Value value = outside_bytes(enc, event, block, here, 1);
    ScenarioByte byte = {object, here->words[0] - b->scenario->objects.items[object - 1].address,
                         (uint8_t)model_number(b->model, bits_of(value)),
                         model_holds(b->model, value.plane[PLANE_POISON]), provenance_of(b, value)};
    if (byte.offset < b->scenario->objects.items[object - 1].size)
      PUSH(b->arena, event ? &outcome_of(b, event)->writes : &b->scenario->memory, byte);
  }
}

static void add_free(Builder *b, Term survives) {
  Outcome *outcome = outcome_of(b, survives->symbol->index);
  uint32_t object = outcome && !model_holds(b->model, survives)
                        ? object_for(b, model_value(b->model, survives->args[0]))
                        : 0;
  if (object) PUSH(b->arena, &outcome->frees, object);
}

// The model has looked only at what decides the failure; a pointer also needs its provenance.
static void complete_pointers(Builder *b) {
  for (size_t i = 0; i < b->model->symbols.count; i++) {
    const Value *pointer = pointer_with(b->enc, b->model->symbols.items[i]);
    for (Plane p = 0; pointer && p < PLANE_COUNT; p++) model_value(b->model, pointer->plane[p]);
  }
}

const Scenario *scenario_of(Axioms *axioms, Model *model, Term clock) {
  Encoding *enc = axioms->enc;
  Builder b = {.enc = enc, .arena = model->arena, .model = model, .scenario = NEW(model->arena, Scenario)};
  Runs sides[] = {runs_of(&b, source_of(enc)), runs_of(&b, target_of(enc))};
  const IrFunction *function = source_of(enc)->function;
  b.scenario->arguments = NEW_ARRAY(b.arena, const ScenarioScalar *, function->param_count);
  for (uint32_t i = 0; i < function->param_count; i++)
    b.scenario->arguments[i] = scalars_of(&b, function->params[i].type, source_of(enc)->arguments[i]);
  for (size_t side = 0; side < 2; side++)
    for (size_t i = 0; i < sides[side].count; i++)
      add_outcome(&b, sides[side].items[i], model_number(model, clock));
  complete_pointers(&b);
  axioms->closed = true;
  for (size_t i = 0, count = model->symbols.count; i < count; i++) {
    Term x = model->symbols.items[i];
    if (x->kind == TERM_READ && x->symbol->role != ROLE_PLAIN) add_bytes(&b, x);
    if (x->symbol->role == ROLE_SURVIVES) add_free(&b, x);
    if (x->symbol->role == ROLE_BASE) object_for(&b, id_number(enc, x->symbol->index));
  }
  axioms->closed = false;
  return b.scenario;
}
