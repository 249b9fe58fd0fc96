#include "validator/replay/explain.h"

#include "interpreter/pins.h"
#include "ir/load/listing.h"
#include "validator/replay/names.h"
#include "validator/replay/narrator.h"

#include <inttypes.h>

enum { MAX_SHOWN_STEPS = 200 };

// The register or the value that one side hands over.
static const char *handed_name(Stage *stage, SideId side, bool prefer_register) {
  const Difference *difference = &stage->difference;
  const IrInst *inst = difference->insts[side];
  const IrValue *operand = NULL;
  if (difference->where == AT_ARGUMENT) operand = inst->operands[difference->index];
  if (difference->where == AT_RESULT && inst->op == IR_RET) operand = inst->operands[0];
  if (prefer_register && operand && operand->kind == IR_REGISTER && operand->type->kind == IR_PTR)
    return operand->name;
  return name_value(stage, side, difference->type, &difference->values[side]);
}

static const char *contrast(Stage *stage, const char *target, const char *source) {
  const Difference *difference = &stage->difference;
  Arena *arena = stage->narrator->arena;
  if (difference->where == AT_RESULT)
    return arena_printf(arena, "the target returns %s where the source returns %s", target, source);
  if (difference->where == AT_ARGUMENT && difference->insts[SOURCE]->callee)
    return arena_printf(arena, "the target passes %s where the source passes %s", target, source);
  if (difference->where == AT_ARGUMENT)
    return arena_printf(arena, "the target %s with %s where the source has %s", difference->doing[TARGET],
                        target, source);
  return arena_printf(arena, "when the function %s, %s%s holds %s in the target but %s in the source",
                      difference->doing[SOURCE], difference->type->bits == 8 ? "the byte at " : "",
                      name_place(stage, SOURCE, difference->object, difference->offset), target, source);
}

static const Launder *launder_of(Stage *stage, SideId side, const Origin *origin) {
  if (!is_laundered_group(origin->group)) return NULL;
  return &machine_of(stage, side)->launders.items[origin->group - FIRST_LAUNDERED_GROUP];
}

// Why the two pointers, which have the same address, are not interchangeable.
static const char *group_story(Stage *stage, const char *target_name, const char *source_name) {
  Arena *arena = stage->narrator->arena;
  const Origin *source = stage->difference.values[SOURCE].origin,
               *target = stage->difference.values[TARGET].origin;
  const Launder *launder = launder_of(stage, SOURCE, source);
  const char *story;
  if (launder)
    story = arena_printf(arena, "%s was laundered %sat %s", source_name, launder->nth ? "again " : "",
                         name_line(stage, launder->site));
  else if (source->group == STRIPPED_GROUP)
    story = arena_printf(arena, "%s was stripped", source_name);
  else
    story = arena_printf(arena, "%s is in %s", source_name, name_group(stage, SOURCE, source));
  if (is_created_group(target))
    return arena_printf(arena, "%s, while %s shares its group with a pointer that has left earlier", story,
                        target_name);
  if (launder && target->group != STRIPPED_GROUP) return story;
  return arena_printf(arena, "%s and %s is in %s", story, target_name, name_group(stage, TARGET, target));
}

static void explain_groups(Stage *stage, Counterexample *example) {
  Arena *arena = stage->narrator->arena;
  const char *target = handed_name(stage, TARGET, true), *source = handed_name(stage, SOURCE, true);
  const Difference *difference = &stage->difference;
  bool same_name = difference->where == AT_MEMORY || string_equal(target, source);
  const char *story =
      same_name ? group_story(stage, "the target's", "the source's") : group_story(stage, target, source);
  if (difference->where == AT_MEMORY)
    example->summary = arena_printf(
        arena, "when the function %s, %s holds a pointer with the same address on both sides, but %s",
        difference->doing[SOURCE], name_place(stage, SOURCE, difference->object, difference->offset), story);
  else if (same_name)
    example->summary = arena_printf(arena, "both sides %s %s with the same address, but %s",
                                    difference->where == AT_RESULT ? "return" : "pass", source, story);
  else
    example->summary =
        arena_printf(arena, "%s: same address, but %s", contrast(stage, target, source), story);
  example->consequence = arena_printf(arena,
                                      "Other code may pin one vtable pointer in %s, replace the object, and "
                                      "make a virtual call through the pointer that it gets "
                                      "here. That is defined after the source. After the target it meets the "
                                      "old pin, so it may call the old type's function.",
                                      name_group(stage, TARGET, stage->difference.values[TARGET].origin));
}

static void explain_promise(Stage *stage, Counterexample *example) {
  const Difference *difference = &stage->difference;
  Arena *arena = stage->narrator->arena;
  const char *place = name_place(stage, SOURCE, difference->object, difference->offset);
  const char *line = name_line(stage, difference->culprit), *access = ir_opcode_name(difference->culprit->op);
  const char *when =
      difference->insts[SOURCE]->callee && machine_of(stage, SOURCE)->stop == STOP_CALL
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
  const char *group = name_group(stage, TARGET, difference->group);
  example->summary = arena_printf(
      arena, "the target's tagged %s at %s pins the value at %s in %s; the source has made no such pin%s",
      access, line, place, group, when);
  example->consequence = arena_printf(
      arena,
      "Other code that holds a pointer in %s may pin another value at %s. That is defined with the source. "
      "With the target it is undefined, and later passes may replace one value by the other.",
      group, place);
}

static const char *undefined_summary(Stage *stage) {
  const Difference *difference = &stage->difference;
  Text text = {.arena = stage->narrator->arena};
  const IrValue *parameter = machine_of(stage, TARGET)->broken_parameter;
  if (parameter)
    text_printf(&text, "the target's attributes on %s rule out an argument that the source accepts",
                parameter->name);
  else if (machine_of(stage, TARGET)->stop == STOP_LIMIT)
    text_printf(&text, "the target loops for ever at %s where the source %s",
                name_line(stage, difference->insts[TARGET]), difference->doing[SOURCE]);
  else
    text_printf(&text, "the target has undefined behaviour at %s, and the source has none: %s",
                name_line(stage, difference->insts[TARGET]), difference->detail);
  if (difference->earlier) text_printf(&text, " (see %s)", name_line(stage, difference->earlier));
  return text_string(&text);
}

static const char *plain_summary(Stage *stage) {
  const Difference *difference = &stage->difference;
  Arena *arena = stage->narrator->arena;
  if (difference->where == AT_LIVENESS) {
    bool source_freed = difference->index;
    return arena_printf(arena, "when the function %s, the %s has freed %s and the %s has not",
                        difference->doing[SOURCE], source_freed ? "source" : "target",
                        name_object(stage, SOURCE, difference->object), source_freed ? "target" : "source");
  }
  if (difference->where > AT_CALLEE) {
    const char *target = handed_name(stage, TARGET, false), *source = handed_name(stage, SOURCE, false);
    const char *summary = contrast(stage, target, source);
    if (difference->where != AT_ARGUMENT || !difference->insts[SOURCE]->callee) return summary;
    return arena_printf(arena, "%s, as argument %" PRIu32 " when it %s", summary, difference->index + 1,
                        difference->doing[SOURCE]);
  }
  if (string_equal(difference->doing[SOURCE], difference->doing[TARGET]))
    return arena_printf(arena, "each side %s, but not in the same way", difference->doing[SOURCE]);
  return arena_printf(arena, "the target %s where the source %s", difference->doing[TARGET],
                      difference->doing[SOURCE]);
}

static void summarize(Stage *stage, Counterexample *example) {
  const Difference *difference = &stage->difference;
  if (difference->kind == FAILURE_GROUP_MERGED) {
    explain_groups(stage, example);
  } else if (difference->where == AT_PROMISE) {
    explain_promise(stage, example);
  } else if (difference->where == AT_UNDEFINED) {
    example->summary = undefined_summary(stage);
  } else {
    example->summary = plain_summary(stage);
    if (difference->detail)
      example->summary = arena_printf(stage->narrator->arena, "%s: %s", example->summary, difference->detail);
  }
}

static TraceStep trace_step(Arena *arena, const NarratedStep *step) {
  const IrFunction *function = step->inst->block->function;
  IrPlace place = ir_place(step->inst);
  return (TraceStep){arena_strdup(arena, function->global->name),
                     arena_strdup(arena, function->module->path),
                     place.line,
                     step->expanded ? 0 : place.position,
                     arena_strdup(arena, place.text),
                     step->value,
                     step->group,
                     false};
}

// The steps up to the parting, and then the instruction at which the side stood.
static CounterexampleSide trace_side(Stage *stage, SideId side) {
  Narrator *narrator = stage->narrator;
  const Difference *difference = &stage->difference;
  const IrFunction *function = stage->duel->functions[side];
  CounterexampleSide trace = {.listing = arena_strdup(narrator->arena, ir_listing(function))};
  size_t length = difference->trace_lengths[side];
  for (size_t i = length > MAX_SHOWN_STEPS ? length - MAX_SHOWN_STEPS : 0; i < length; i++)
    PUSH(narrator->arena, &trace.steps, trace_step(narrator->arena, &narrator->steps[side].items[i]));
  const IrInst *last = difference->insts[side];
  bool traced = length && narrator->steps[side].items[length - 1].inst == last;
  if (last && !traced)
    PUSH(narrator->arena, &trace.steps,
         trace_step(narrator->arena, &(NarratedStep){last, .expanded = last->block->function != function}));
  size_t marked = trace.steps.count;
  bool broke_promise = side == TARGET && difference->where == AT_PROMISE;
  for (size_t back = 1; broke_promise && back <= length && back <= MAX_SHOWN_STEPS; back++) {
    if (narrator->steps[side].items[length - back].inst != difference->culprit) continue;
    marked = trace.steps.count - back + traced;
    break;
  }
  if (marked && trace.steps.items) trace.steps.items[marked - 1].differs = true;
  return trace;
}

static void describe_objects(Stage *stage, Counterexample *example) {
  Narrator *narrator = stage->narrator;
  for (size_t i = 0; i < narrator->objects.count; i++) {
    Object *object = narrator->objects.items[i];
    uint32_t number = standing_of(stage, object)->number;
    bool dead = number && stage->scenario->objects.items[number - 1].dead;
    if (stage->variation.relocates && object->size == 1 && !dead && !object->constant) continue;
    Text text = {.arena = narrator->arena};
    const char *kind = dead ? "a freed" : object->constant ? "a constant" : "an";
    text_printf(&text, "%s is %s object of %" PRIu64 " byte%s", name_object(stage, SOURCE, object), kind,
                object->size, object->size == 1 ? "" : "s");
    if (!stage->variation.relocates) text_printf(&text, " at 0x%" PRIx64, object->address);
    PUSH(narrator->arena, &example->inputs, text_string(&text));
  }
}

static void describe_functions(Stage *stage, Counterexample *example) {
  Narrator *narrator = stage->narrator;
  size_t count = narrator->functions.count;
  if (count == 1) PUSH(narrator->arena, &example->inputs, "fn1 is a function outside the module");
  if (count > 1)
    PUSH(narrator->arena, &example->inputs,
         arena_printf(narrator->arena, "fn1 %s fn%zu are different functions outside the module",
                      count > 2 ? "to" : "and", count));
}

const Counterexample *explain(Stage *stage) {
  Narrator *narrator = stage->narrator;
  Counterexample *example = NEW(narrator->arena, Counterexample);
  summarize(stage, example);
  example->source = trace_side(stage, SOURCE);
  example->target = trace_side(stage, TARGET);
  example->inputs = narrator->inputs;
  describe_objects(stage, example);
  describe_functions(stage, example);
  example->environment = narrator->environment;
  example->environment.count = narrator->parted_at;
  return example;
}
