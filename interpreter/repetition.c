// Brent's cycle detection: the state is saved at doubling intervals, and compared whenever the run is back at
// the same instruction.
#include "interpreter/repetition.h"

#include "ir/analysis/progress.h"

#include <string.h>

// The second period shows that no access conflicts with one of the period before.
enum { FIRST_INTERVAL = 64, PERIODS = 2 };

struct Repetition {
  uint64_t interval, next_save; // in steps
  uint32_t periods;
  // The saved state. The callers' registers stay as they are for as long as the frame lives.
  const IrInst *inst;
  uint32_t frame_id;
  uint64_t changes;
  Scalar *registers;
  uint32_t capacity;
};

void repetition_watch(ConcreteMachine *machine) {
  if (!machine->repetition) machine->repetition = NEW(machine->arena, Repetition);
  Repetition *watch = machine->repetition;
  watch->inst = NULL;
  watch->interval = FIRST_INTERVAL;
  watch->next_save = machine->steps + FIRST_INTERVAL;
}

static void save_state(ConcreteMachine *machine, Repetition *watch) {
  const StackFrame *frame = machine->frame;
  uint32_t count = frame->layout->scalar_count;
  if (count >= watch->capacity) {
    watch->capacity = 2 * count + 1;
    watch->registers = machine_alloc(machine, watch->capacity * sizeof(Scalar));
  }
  if (count) memcpy(watch->registers, frame->registers, count * sizeof(Scalar));
  watch->inst = frame->inst;
  watch->frame_id = frame->id;
  watch->changes = machine->changes;
  watch->periods = 0;
  watch->interval *= 2;
  watch->next_save = machine->steps + watch->interval;
}

static bool is_saved_state(const ConcreteMachine *machine, const Repetition *watch) {
  const StackFrame *frame = machine->frame;
  if (frame->inst != watch->inst || frame->id != watch->frame_id || machine->changes != watch->changes)
    return false;
  for (uint32_t i = 0; i < frame->layout->scalar_count; i++) {
    const Scalar *now = &frame->registers[i], *then = &watch->registers[i];
    if (now->bits != then->bits || now->unknown != then->unknown || now->wide != then->wide ||
        now->origin != then->origin || now->marks != then->marks)
      return false;
  }
  return true;
}

bool repetition_found(ConcreteMachine *machine) {
  Repetition *watch = machine->repetition;
  if (is_saved_state(machine, watch)) return ++watch->periods == PERIODS;
  // A state that is saved inside a callee never comes back, since each call has a frame of its own.
  bool has_left_frame = watch->inst && machine->frame->id < watch->frame_id;
  if (has_left_frame) watch->interval /= 2;
  if (has_left_frame || machine->steps >= watch->next_save) save_state(machine, watch);
  return false;
}

bool repetition_is_defined(ConcreteMachine *machine) {
  assert(machine->stop == STOP_ENDLESS);
  if (machine->frame->outer_flags & (IR_MUSTPROGRESS | IR_WILLRETURN)) return false;
  for (const StackFrame *frame = machine->frame; frame; frame = frame->caller)
    if (frame->inst && !ir_may_spin_at(machine->arena, frame->inst->block)) return false;
  return true;
}
