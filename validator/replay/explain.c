#include "validator/replay/explain.h"

#include "interpreter/pins.h"
#include "ir/load/listing.h"
#include "validator/replay/locate.h"
#include "validator/replay/names.h"
#include "validator/replay/recorder.h"

#include <inttypes.h>

enum { MAX_SHOWN_STEPS = 200 };

// The register or the value that one side hands over.
static const char *handed_name(Lockstep *lockstep, SideId side, bool prefer_register) {
  const Difference *difference = &lockstep->difference;
  const IrInst *inst = difference->insts[side];
  const IrValue *operand = NULL;
  if (difference->where == AT_ARGUMENT) operand = inst->operands[difference->index];
  if (difference->where == AT_RESULT && inst->op == IR_RET) operand = inst->operands[0];
  if (prefer_register && operand && operand->kind == IR_REGISTER && operand->type->kind == IR_PTR)
    return operand->name;
  return name_value(lockstep, side, difference->type, &difference->values[side]);
}

static const char *contrast(Lockstep *lockstep, const char *target, const char *source) {
  const Difference *difference = &lockstep->difference;
  Arena *arena = lockstep->recorder->arena;
  if (difference->where == AT_RESULT)
    return arena_printf(arena, "the target returns %s where the source returns %s", target, source);
  if (difference->where == AT_ARGUMENT && difference->insts[SOURCE]->callee)
    return arena_printf(arena, "the target passes %s where the source passes %s", target, source);
  if (difference->where == AT_ARGUMENT)
    return arena_printf(arena, "the target %s with %s where the source has %s", difference->doing[TARGET],
                        target, source);
  return arena_printf(arena, "when the function %s, %s%s holds %s in the target but %s in the source",
                      difference->doing[SOURCE], difference->type->bits == 8 ? "the byte at " : "",
                      name_place(lockstep, SOURCE, difference->object, difference->offset), target, source);
}

static const Launder *launder_of(Lockstep *lockstep, SideId side, const Origin *origin) {
  if (!is_laundered_group(origin->group)) return NULL;
  return &machine_of(lockstep, side)->launders.items[origin->group - FIRST_LAUNDERED_GROUP];
}

// Why the two pointers, which have the same address, are not interchangeable.
static const char *group_story(Lockstep *lockstep, const char *target_name, const char *source_name) {
  Arena *arena = lockstep->recorder->arena;
  const Origin *source = lockstep->difference.values[SOURCE].origin,
               *target = lockstep->difference.values[TARGET].origin;
  const Launder *launder = launder_of(lockstep, SOURCE, source);
  const char *story;
  if (launder)
    story = arena_printf(arena, "%s was laundered %sat %s", source_name, launder->nth ? "again " : "",
                         name_line(lockstep, launder->site));
  else if (source->group == STRIPPED_GROUP)
    story = arena_printf(arena, "%s was stripped", source_name);
  else
    story = arena_printf(arena, "%s is in %s", source_name, name_group(lockstep, SOURCE, source));
  if (is_created_group(target))
    return arena_printf(arena, "%s, while %s shares its group with a pointer that has left earlier", story,
                        target_name);
  if (launder && target->group != STRIPPED_GROUP) return story;
  return arena_printf(arena, "%s and %s is in %s", story, target_name, name_group(lockstep, TARGET, target));
}

static void explain_groups(Lockstep *lockstep, Counterexample *example) {
  Arena *arena = lockstep->recorder->arena;
  const char *target = handed_name(lockstep, TARGET, true), *source = handed_name(lockstep, SOURCE, true);
  const Difference *difference = &lockstep->difference;
  bool same_name = difference->where == AT_MEMORY || string_equal(target, source);
  const char *story = same_name ? group_story(lockstep, "the target's", "the source's")
                                : group_story(lockstep, target, source);
  if (difference->where == AT_MEMORY)
    example->summary = arena_printf(
        arena, "when the function %s, %s holds a pointer with the same address on both sides, but %s",
        difference->doing[SOURCE], name_place(lockstep, SOURCE, difference->object, difference->offset),
        story);
  else if (same_name)
    example->summary = arena_printf(arena, "both sides %s %s with the same address, but %s",
                                    difference->where == AT_RESULT ? "return" : "pass", source, story);
  else
    example->summary =
        arena_printf(arena, "%s: same address, but %s", contrast(lockstep, target, source), story);
  example->consequence =
      arena_printf(arena,
                   "Other code may pin one vtable pointer in %s, replace the object, and "
                   "make a virtual call through the pointer that it gets "
                   "here. That is defined after the source. After the target it meets the "
                   "old pin, so it may call the old type's function.",
                   name_group(lockstep, TARGET, lockstep->difference.values[TARGET].origin));
}

static void explain_invariant(Lockstep *lockstep, Counterexample *example) {
  const Difference *difference = &lockstep->difference;
  Arena *arena = lockstep->recorder->arena;
  const char *place = name_place(lockstep, SOURCE, difference->object, difference->offset);
  const char *line = name_line(lockstep, difference->culprit),
             *access = ir_opcode_name(difference->culprit->op);
  const char *when =
      difference->insts[SOURCE]->callee && machine_of(lockstep, SOURCE)->stop == STOP_CALL
          ? arena_printf(arena, " by the time it %s, which may never return", difference->doing[SOURCE])
          : "";
  if (difference->kind == FAILURE_INVARIANT_ADDED) {
    example->summary = arena_printf(
        arena, "the target's %s at %s promises that %s never changes; the source has made no such promise%s",
        access, line, place, when);
    example->consequence = arena_printf(
        arena,
        "A caller may store another value to %s before or after the call. That is defined with the source. "
        "With the target it is undefined, and later passes may use the stale value.",
        place);
    return;
  }
  const char *group = name_group(lockstep, TARGET, difference->group);
  example->summary = arena_printf(
      arena, "the target's tagged %s at %s pins the value at %s in %s; the source has made no such pin%s",
      access, line, place, group, when);
  example->consequence = arena_printf(
      arena,
      "Other code that holds a pointer in %s may pin another value at %s. That is defined with the source. "
      "With the target it is undefined, and later passes may replace one value by the other.",
      group, place);
}

static const char *undefined_summary(Lockstep *lockstep) {
  const Difference *difference = &lockstep->difference;
  Text text = {.arena = lockstep->recorder->arena};
  const IrValue *parameter = machine_of(lockstep, TARGET)->broken_parameter;
  if (parameter)
    text_printf(&text, "the target's attributes on %s rule out an argument that the source accepts",
                parameter->name);
  else if (machine_of(lockstep, TARGET)->stop == STOP_ENDLESS)
    text_printf(&text, "the target loops for ever at %s where the source %s",
                name_line(lockstep, difference->insts[TARGET]), difference->doing[SOURCE]);
  else
    text_printf(&text, "the target has undefined behaviour at %s, and the source has none: %s",
                name_line(lockstep, difference->insts[TARGET]), difference->detail);
  if (difference->earlier) text_printf(&text, " (see %s)", name_line(lockstep, difference->earlier));
  return text_string(&text);
}

static const char *plain_summary(Lockstep *lockstep) {
  const Difference *difference = &lockstep->difference;
  Arena *arena = lockstep->recorder->arena;
  if (difference->where == AT_LIVENESS) {
    bool source_freed = difference->index;
    return arena_printf(arena, "when the function %s, the %s has freed %s and the %s has not",
                        difference->doing[SOURCE], source_freed ? "source" : "target",
                        name_object(lockstep, SOURCE, difference->object),
                        source_freed ? "target" : "source");
  }
  if (difference->where > AT_CALLEE) {
    const char *target = handed_name(lockstep, TARGET, false), *source = handed_name(lockstep, SOURCE, false);
    const char *summary = contrast(lockstep, target, source);
    if (difference->where != AT_ARGUMENT || !difference->insts[SOURCE]->callee) return summary;
    return arena_printf(arena, "%s, as argument %" PRIu32 " when it %s", summary, difference->index + 1,
                        difference->doing[SOURCE]);
  }
  if (string_equal(difference->doing[SOURCE], difference->doing[TARGET]))
    return arena_printf(arena, "each side %s, but not in the same way", difference->doing[SOURCE]);
  return arena_printf(arena, "the target %s where the source %s", difference->doing[TARGET],
                      difference->doing[SOURCE]);
}

static void summarize(Lockstep *lockstep, Counterexample *example) {
  const Difference *difference = &lockstep->difference;
  if (difference->kind == FAILURE_GROUP_MERGED) {
    explain_groups(lockstep, example);
  } else if (difference->where == AT_INVARIANT) {
    explain_invariant(lockstep, example);
  } else if (difference->where == AT_UNDEFINED) {
    example->summary = undefined_summary(lockstep);
  } else {
    example->summary = plain_summary(lockstep);
    if (difference->detail)
      example->summary =
          arena_printf(lockstep->recorder->arena, "%s: %s", example->summary, difference->detail);
  }
}

static TraceStep trace_step(Arena *arena, const RecordedStep *step) {
  const IrFunction *function = step->inst->block->function;
  IrPlace place = ir_place(step->inst);
  DebugLocation location = ir_location(step->inst);
  return (TraceStep){arena_strdup(arena, function->global->name),
                     arena_strdup(arena, function->module->path),
                     place.line,
                     step->inlined ? 0 : place.position,
                     arena_strdup(arena, place.text),
                     step->value,
                     step->group,
                     false,
                     location_copy(arena, &location)};
}

// The steps up to the first difference, and then the instruction at which the side stood.
static CounterexampleSide trace_side(Lockstep *lockstep, SideId side) {
  TraceRecorder *recorder = lockstep->recorder;
  const Difference *difference = &lockstep->difference;
  const IrFunction *function = lockstep->pair->functions[side];
  CounterexampleSide trace = {.listing = arena_strdup(recorder->arena, ir_listing(function))};
  size_t length = difference->trace_lengths[side];
  for (size_t i = length > MAX_SHOWN_STEPS ? length - MAX_SHOWN_STEPS : 0; i < length; i++)
    PUSH(recorder->arena, &trace.steps, trace_step(recorder->arena, &recorder->steps[side].items[i]));
  const IrInst *last = difference->insts[side];
  bool traced = length && recorder->steps[side].items[length - 1].inst == last;
  if (last && !traced)
    PUSH(recorder->arena, &trace.steps,
         trace_step(recorder->arena, &(RecordedStep){last, .inlined = last->block->function != function}));
  size_t marked = trace.steps.count;
  bool broke_attribute = side == TARGET && difference->where == AT_INVARIANT;
  for (size_t back = 1; broke_attribute && back <= length && back <= MAX_SHOWN_STEPS; back++) {
    if (recorder->steps[side].items[length - back].inst != difference->culprit) continue;
    marked = trace.steps.count - back + traced;
    break;
  }
  if (marked && trace.steps.items) trace.steps.items[marked - 1].differs = true;
  return trace;
}

static void describe_objects(Lockstep *lockstep, Counterexample *example) {
  TraceRecorder *recorder = lockstep->recorder;
  for (size_t i = 0; i < recorder->objects.count; i++) {
    Object *object = recorder->objects.items[i];
    uint32_t number = object_info(lockstep, object)->number;
    bool dead = number && lockstep->scenario->objects.items[number - 1].dead;
    if (lockstep->variation.relocates && object->size == 1 && !dead && !object->constant) continue;
    Text text = {.arena = recorder->arena};
    const char *kind = dead ? "a freed" : object->constant ? "a constant" : "an";
    text_printf(&text, "%s is %s object of %" PRIu64 " byte%s", name_object(lockstep, SOURCE, object), kind,
                object->size, object->size == 1 ? "" : "s");
    if (!lockstep->variation.relocates) text_printf(&text, " at 0x%" PRIx64, object->address);
    PUSH(recorder->arena, &example->inputs, text_string(&text));
  }
}

static void describe_functions(Lockstep *lockstep, Counterexample *example) {
  TraceRecorder *recorder = lockstep->recorder;
  size_t count = recorder->functions.count;
  if (count == 1) PUSH(recorder->arena, &example->inputs, "fn1 is a function outside the module");
  if (count > 1)
    PUSH(recorder->arena, &example->inputs,
         arena_printf(recorder->arena, "fn1 %s fn%zu are different functions outside the module",
                      count > 2 ? "to" : "and", count));
}

const Counterexample *explain(Lockstep *lockstep) {
  TraceRecorder *recorder = lockstep->recorder;
  Counterexample *example = NEW(recorder->arena, Counterexample);
  summarize(lockstep, example);
  example->location = locate_difference(recorder->arena, lockstep);
  example->source = trace_side(lockstep, SOURCE);
  example->target = trace_side(lockstep, TARGET);
  example->inputs = recorder->inputs;
  describe_objects(lockstep, example);
  describe_functions(lockstep, example);
  example->environment = recorder->environment;
  example->environment.count = recorder->lines_before_difference;
  return example;
}
