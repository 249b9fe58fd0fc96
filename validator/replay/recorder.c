#include "validator/replay/recorder.h"

#include "ir/opcodes.h"
#include "validator/replay/names.h"

#include <inttypes.h>

enum { MAX_STEPS = 20000, MAX_LINES = 200 };

__attribute__((format(printf, 3, 4))) static void add_line(TraceRecorder *recorder, Strings *lines,
                                                           const char *format, ...) {
  if (lines->count > MAX_LINES) return;
  va_list args;
  va_start(args, format);
  PUSH(recorder->arena, lines,
       lines->count < MAX_LINES ? arena_vprintf(recorder->arena, format, args) : "and so on");
  va_end(args);
}

void record_step(Lockstep *lockstep, SideId side, const IrInst *inst, const Scalar *result) {
  TraceRecorder *recorder = lockstep->recorder;
  if (recorder->steps[side].count >= MAX_STEPS) return;
  const IrType *type = inst->op == IR_RET && result ? inst->operands[0]->type : inst->type;
  RecordedStep step = {inst, .inlined = machine_of(lockstep, side)->frame->depth > 0};
  if (result && type->scalar_count) step.value = name_value(lockstep, side, type, result);
  if (result && type->kind == IR_PTR && !is_poison(result) && !name_function_at(lockstep, result->bits))
    step.group = name_group(lockstep, side, result->origin);
  PUSH(lockstep->arena, &recorder->steps[side], step);
}

void record_argument(Lockstep *lockstep, const IrValue *parameter, const Scalar *value) {
  if (lockstep->recorder)
    add_line(lockstep->recorder, &lockstep->recorder->inputs, "%s = %s", parameter->name,
             name_value_in_group(lockstep, SOURCE, parameter->type, value));
}

// The number of patches from `first` on that read best as one value: a pointer, or an aligned integer.
static size_t patches_in_value(const Patches *patches, size_t first) {
  const Patch *start = &patches->items[first];
  size_t count = 1;
  while (start->size == 1 && count < 8 && first + count < patches->count && start[count].size == 1 &&
         start[count].object == start->object && start[count].offset == start->offset + count &&
         start[count].bytes[SOURCE]->marks == start->bytes[SOURCE]->marks)
    count++;
  while ((count & (count - 1)) || start->offset % count) count--;
  return count;
}

// The function whose address the patches from `first` on make of one word, with zeros for the rest; or null.
static const char *function_in_word(Lockstep *lockstep, const Patches *patches, size_t first, size_t *count) {
  const Patch *start = &patches->items[first];
  uint64_t size = lockstep->pointer_type.bits / 8, address = 0;
  for (*count = 0; first + *count < patches->count; ++*count) {
    const Patch *patch = &start[*count];
    if (patch->size != 1 || patch->object != start->object || patch->offset / size != start->offset / size)
      break;
    uint64_t rank = patch->offset % size;
    if (machine_of(lockstep, SOURCE)->module->big_endian) rank = size - 1 - rank;
    address |= (uint64_t)patch->bytes[SOURCE]->value << 8 * rank;
  }
  return name_function_at(lockstep, address);
}

static void tell_contents(Lockstep *lockstep, const char *writer, Object *object, uint64_t offset,
                          const char *contents) {
  TraceRecorder *recorder = lockstep->recorder;
  const char *place = name_place(lockstep, SOURCE, object, offset);
  if (writer)
    add_line(recorder, &recorder->environment, "%s writes %s to %s", writer, contents, place);
  else
    add_line(recorder, &recorder->inputs, "%s holds %s", place, contents);
}

static void tell_patches(Lockstep *lockstep, const Patches *patches, const char *writer) {
  TraceRecorder *recorder = lockstep->recorder;
  for (size_t i = 0, count; recorder && i < patches->count; i += count) {
    const Patch *patch = &patches->items[i];
    name_object(lockstep, SOURCE, patch->object); // gets its letter before what it points to
    const char *function = function_in_word(lockstep, patches, i, &count);
    if (function) {
      tell_contents(lockstep, writer, patch->object,
                    patch->offset - patch->offset % (lockstep->pointer_type.bits / 8), function);
      continue;
    }
    count = patches_in_value(patches, i);
    IrType type =
        patch->size > 1 ? lockstep->pointer_type : (IrType){.kind = IR_INT, .bits = 8 * (uint32_t)count};
    Byte bytes[8];
    for (size_t j = 0; j < type.bits / 8; j++)
      bytes[j] = patch->size > 1 ? patch->bytes[SOURCE][j] : patch[j].bytes[SOURCE][0];
    Scalar value;
    value_from_bytes(machine_of(lockstep, SOURCE), &type, bytes, &value);
    const char *kind = type.kind == IR_PTR ? "" : arena_printf(lockstep->arena, "i%" PRIu32 " ", type.bits);
    const char *text = name_value_in_group(lockstep, SOURCE, &type, &value);
    tell_contents(lockstep, writer, patch->object, patch->offset,
                  arena_printf(lockstep->arena, "%s%s", kind, text));
  }
}

void record_memory(Lockstep *lockstep, const Patches *patches) {
  tell_patches(lockstep, patches, NULL);
}

void record_writes(Lockstep *lockstep, const Patches *patches) {
  if (lockstep->recorder) tell_patches(lockstep, patches, lockstep->recorder->callee);
}

static const char *doing(Lockstep *lockstep, SideId side) {
  const ConcreteMachine *machine = machine_of(lockstep, side);
  const IrInst *inst = machine_inst(machine);
  switch (machine->stop) {
  case STOP_CALL: return arena_printf(lockstep->arena, "calls %s", name_callee(lockstep, side));
  case STOP_ACCESS:
    return arena_printf(lockstep->arena, "makes %s %s",
                        inst->flags & IR_VOLATILE ? "a volatile" : "an atomic", ir_opcode_name(inst->op));
  case STOP_RETURNED: return "returns";
  case STOP_UNWOUND: return "unwinds";
  case STOP_ENDLESS: return "loops for ever";
  default: return "stops";
  }
}

void record_difference(Lockstep *lockstep) {
  for (SideId side = SOURCE; lockstep->recorder && side < SIDE_COUNT; side++) {
    lockstep->difference.doing[side] = doing(lockstep, side);
    lockstep->difference.trace_lengths[side] = lockstep->recorder->steps[side].count;
  }
  if (lockstep->recorder) lockstep->recorder->lines_before_difference = lockstep->recorder->environment.count;
}

void record_failed_allocation(Lockstep *lockstep, SideId side) {
  if (lockstep->recorder)
    add_line(lockstep->recorder, &lockstep->recorder->environment, "the %s's allocation at %s fails",
             side == SOURCE ? "source" : "target",
             name_line(lockstep, machine_of(lockstep, side)->call.inst));
}

void record_exception(Lockstep *lockstep, Object *object) {
  if (lockstep->recorder) map_put_pointer(lockstep->arena, &lockstep->recorder->names, object, "exception");
}

void record_call(Lockstep *lockstep, SideId side) {
  if (!lockstep->recorder) return;
  const ConcreteCall *call = &machine_of(lockstep, side)->call;
  const char *again = call->nth ? arena_printf(lockstep->arena, ", call %" PRIu32, call->nth + 1) : "";
  lockstep->recorder->callee =
      arena_printf(lockstep->arena, "%s (%s%s%s)", name_callee(lockstep, side),
                   side == TARGET ? "the target's " : "", name_line(lockstep, call->inst), again);
}

static void tell_deed(Lockstep *lockstep, const char *deed, const char *object) {
  add_line(lockstep->recorder, &lockstep->recorder->environment, "%s %s%s", lockstep->recorder->callee, deed,
           object);
}

void record_free(Lockstep *lockstep, Object *object) {
  if (lockstep->recorder) tell_deed(lockstep, "frees ", name_object(lockstep, SOURCE, object));
}

void record_return(Lockstep *lockstep, SideId side, const IrType *type, const Scalar *value) {
  if (!lockstep->recorder) return;
  if (type->scalar_count)
    tell_deed(lockstep, "returns ", name_value_in_group(lockstep, side, type, value));
  else
    tell_deed(lockstep, "returns", "");
}

void record_unwinding(Lockstep *lockstep, const Outcome *outcome) {
  if (!lockstep->recorder) return;
  Text types = {.arena = lockstep->arena};
  for (size_t i = 0; outcome && i < outcome->caught_by.count; i++)
    text_printf(&types, "%s@%s", i ? " and " : " that matches ", outcome->caught_by.items[i]);
  tell_deed(lockstep, "throws an exception", text_string(&types));
}

void record_divergence(Lockstep *lockstep) {
  if (lockstep->recorder) tell_deed(lockstep, "never returns", "");
}
