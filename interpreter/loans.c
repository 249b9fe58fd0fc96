#include "interpreter/loans.h"

#include "interpreter/pointers.h"

enum {
  PROVENANCE = IR_CAPTURE_READ | IR_CAPTURE_WRITE,
  DEAD_AFTER = IR_DEAD_ON_UNWIND | IR_DEAD_ON_RETURN,
  CHECKED_FLAGS = IR_NOALIAS | IR_NO_READ | IR_NO_WRITE | IR_PARAM_NOFREE | DEAD_AFTER,
};

bool loan_is_within(const Loan *inner, const Loan *outer) {
  while (inner && inner != outer) inner = inner->parent;
  return inner != NULL;
}

const Loan *loan_innermost_noalias(const Loan *loan) {
  while (loan && !(loan->active && (loan->promises.flags & IR_NOALIAS))) loan = loan->parent;
  return loan;
}

uint8_t loans_uncaptured(const Origin *origin) {
  uint8_t uncaptured = 0;
  for (const Loan *loan = origin->loan; loan; loan = loan->parent)
    if (loan->active) uncaptured |= loan->promises.uncaptured;
  return uncaptured;
}

// Skips the loans that have ended and left nothing to check.
static Loan *first_binding(Loan *loan) {
  while (loan && !loan->active && !(loan->promises.uncaptured & PROVENANCE)) loan = loan->parent;
  return loan;
}

static void set_loan(Machine *machine, Scalar *pointer, Loan *loan) {
  Origin origin = *pointer->origin;
  origin.loan = loan;
  pointer_set_origin(machine, pointer, &origin);
}

void loan_begin(Machine *machine, const IrValue *parameter, const IrValueAttributes *promises,
                Scalar *pointer) {
  Frame *frame = machine->frame;
  if (!pointer->origin || is_poison(pointer)) return;
  if (!(promises->flags & CHECKED_FLAGS) && !promises->uncaptured && !promises->initializes_count &&
      !frame->forbidden)
    return;
  Loan *loan = machine_alloc(machine, sizeof *loan);
  *loan = (Loan){.parent = first_binding(pointer->origin->loan),
                 .next_in_frame = frame->loans,
                 .promises = *promises,
                 .parameter = parameter,
                 .frame = frame->id,
                 .started_at = ++machine->clock,
                 .active = true};
  frame->loans = loan;
  set_loan(machine, pointer, loan);
  loan->pointer = *pointer;
  if (promises->flags & IR_NOALIAS) pointer->origin->object->noalias_loans++;
  if ((promises->flags & IR_WRITABLE) && pointer->origin->object->constant)
    machine_undefined(machine, UNDEFINED_ATTRIBUTE, "a writable parameter points to constant memory");
}

static void overwrite(Machine *machine, const Loan *loan, uint64_t address, Byte byte) {
  Object *object = loan->pointer.origin->object;
  if (object_holds(object, address, 1) && !object->constant)
    memory_put(machine, object, address, byte, CELL_WRITTEN);
}

static void kill_written(Machine *machine, const Loan *loan) {
  Byte poison = {.marks = MARK_POISON};
  for (size_t i = 0; i < loan->written.capacity; i++)
    if (loan->written.slots[i].value) overwrite(machine, loan, loan->written.slots[i].key, poison);
  if (!(loan->promises.flags & IR_WRITABLE)) return;
  uint64_t size =
      loan->promises.dereferenceable ? loan->promises.dereferenceable : loan->promises.pointee_size;
  if (!memory_buffer(machine, size)) return;
  for (uint64_t i = 0; i < size; i++) overwrite(machine, loan, loan->pointer.bits + i, poison);
}

static void complete_initialization(Machine *machine, const Loan *loan) {
  for (uint32_t i = 0; i < loan->promises.initializes_count; i++) {
    IrSpan span = loan->promises.initializes[i];
    if (!memory_buffer(machine, (uint64_t)span.end - (uint64_t)span.start)) return;
    for (int64_t offset = span.start; offset < span.end; offset++) {
      uint64_t address = loan->pointer.bits + (uint64_t)offset;
      if (map_get(&loan->written, address)) continue;
      overwrite(machine, loan, address, (Byte){.unknown = 0xff, .marks = MARK_UNDEF});
      loans_note_write(machine, loan->pointer.origin, address, 1);
    }
  }
}

static void shed_returned(Machine *machine, Scalar *pointer) {
  Loan *loan = pointer->origin ? pointer->origin->loan : NULL;
  while (loan && loan->frame != machine->frame->id) loan = loan->parent;
  if (!loan) return;
  Loan *rest = loan->parent;
  if (loan->promises.uncaptured_by_return & PROVENANCE) {
    rest = machine_alloc(machine, sizeof *rest);
    *rest = *loan;
    rest->promises.uncaptured = loan->promises.uncaptured_by_return;
  }
  set_loan(machine, pointer, rest);
}

void loans_end(Machine *machine, Scalar *result, bool unwinding) {
  const Frame *frame = machine->frame;
  for (Loan *loan = frame->loans; loan; loan = loan->next_in_frame) {
    loan->active = false;
    if (loan->promises.flags & IR_NOALIAS) loan->pointer.origin->object->noalias_loans--;
    if (!unwinding) complete_initialization(machine, loan);
    if (loan->promises.flags & (unwinding ? DEAD_AFTER : IR_DEAD_ON_RETURN)) kill_written(machine, loan);
  }
  for (uint64_t i = 0; result && frame->loans && i < frame->function->return_type->scalar_count; i++)
    shed_returned(machine, &result[i]);
}

static bool is_argument_of(const Origin *origin, const Frame *frame) {
  const Loan *loan = origin->loan;
  while (loan && loan->frame > frame->id) loan = loan->parent;
  return loan && loan->frame == frame->id;
}

static const Frame *next_restricted(const Frame *frame) {
  return frame->caller ? frame->caller->restricted : NULL;
}

// A call's promises do not cover the objects that are created during it.
static bool predates(const Object *object, const Frame *frame) {
  return !object->local || object->id < frame->first_object;
}

// What the active calls rule out for one pointer. A read is undefined where one promise rules out `both`,
// and otherwise gives poison.
typedef struct Ban {
  bool read, write, both;
  const char *reason;
} Ban;

static void add_ban(Ban *ban, bool read, bool write, bool wanted_write, const char *reason) {
  ban->read |= read;
  ban->write |= write;
  ban->both |= read && write;
  if (wanted_write ? write : read) ban->reason = reason;
}

static Ban find_ban(const Machine *machine, const Origin *origin, bool write) {
  Ban ban = {0};
  for (const Loan *loan = origin->loan; loan; loan = loan->parent) {
    const IrValueAttributes *promises = &loan->promises;
    if (loan->active)
      add_ban(&ban, promises->flags & IR_NO_READ, promises->flags & IR_NO_WRITE, write,
              write ? "a write through a readonly parameter" : "a read through a parameter that allows none");
    else
      add_ban(&ban, promises->uncaptured & IR_CAPTURE_READ, promises->uncaptured & IR_CAPTURE_WRITE, write,
              "an access through a pointer that was kept in spite of captures(...)");
  }
  const Frame *frame = machine->frame && !origin->object->constant ? machine->frame->restricted : NULL;
  for (; frame && predates(origin->object, frame); frame = next_restricted(frame)) {
    uint8_t forbidden =
        frame->forbidden & (is_argument_of(origin, frame) ? IR_READS_ARGUMENTS | IR_WRITES_ARGUMENTS
                                                          : IR_READS_OTHER | IR_WRITES_OTHER);
    add_ban(&ban, forbidden & IR_READS, forbidden & IR_WRITES, write,
            write ? "a write that memory(...) rules out" : "a read that memory(...) rules out");
  }
  return ban;
}

const char *loans_forbid_access(const Machine *machine, const Origin *origin, bool write) {
  return find_ban(machine, origin, write).reason;
}

uint8_t loans_forbidden_effects(const Machine *machine) {
  uint8_t forbidden = 0;
  for (const Frame *frame = machine->frame->restricted; frame; frame = next_restricted(frame))
    forbidden |= frame->forbidden;
  return forbidden;
}

// LLVM infers memory(...) without counting reads of memory that cannot change.
static bool reads_unchanging(const Access *access) {
  const Loan *noalias = loan_innermost_noalias(access->pointer->origin->loan);
  return !access->write &&
         ((access->flags & IR_INVARIANT_LOAD) || (access->tbaa && access->tbaa->immutable) ||
          (noalias && (noalias->promises.flags & IR_NO_WRITE)));
}

bool loans_check_access(Machine *machine, const Access *access) {
  const Origin *origin = access->pointer->origin;
  if (!origin->loan && (!machine->frame || !machine->frame->restricted)) return true;
  Ban ban = find_ban(machine, origin, access->write);
  if (access->write ? !ban.write : !ban.both) return true;
  if (!origin->guessed && !reads_unchanging(access))
    return machine_undefined(machine, UNDEFINED_ATTRIBUTE, ban.reason);
  machine_doubt(machine, "an access that may break memory(...)");
  return true;
}

const char *loans_forbid_free(const Machine *machine, const Origin *origin) {
  for (const Loan *loan = origin->loan; loan; loan = loan->parent)
    if (loan->active && (loan->promises.flags & IR_PARAM_NOFREE)) return "a free of a nofree parameter";
  for (const Frame *frame = machine->frame; frame && (frame->outer_flags & IR_NOFREE); frame = frame->caller)
    if ((frame->flags & IR_NOFREE) && predates(origin->object, frame)) return "a free in a nofree function";
  return loans_forbid_access(machine, origin, true);
}

bool loans_check_free(Machine *machine, const Origin *origin) {
  const char *broken = loans_forbid_free(machine, origin);
  return !broken || machine_undefined(machine, UNDEFINED_ATTRIBUTE, broken);
}

void loans_note_write(Machine *machine, const Origin *origin, uint64_t address, uint64_t size) {
  for (Loan *loan = origin->loan; loan; loan = loan->parent) {
    if (!loan->active || !(loan->promises.initializes_count || (loan->promises.flags & DEAD_AFTER))) continue;
    for (uint64_t i = 0; i < size; i++) map_put(machine->arena, &loan->written, address + i, 1);
    machine->memory_used += size * sizeof(MapSlot);
  }
}

static bool awaits_initialization(const Loan *loan, uint64_t address) {
  int64_t offset = (int64_t)(address - loan->pointer.bits);
  for (uint32_t i = 0; i < loan->promises.initializes_count; i++)
    if (offset >= loan->promises.initializes[i].start && offset < loan->promises.initializes[i].end)
      return !map_get(&loan->written, address);
  return false;
}

void loans_hide_unwritten(Machine *machine, const Access *access, Byte *bytes) {
  const Origin *origin = access->pointer->origin;
  if (!origin->loan && (!machine->frame || !machine->frame->restricted)) return;
  uint64_t start = access->pointer->bits;
  for (const Loan *loan = origin->loan; loan; loan = loan->parent)
    for (uint64_t i = 0; loan->active && loan->promises.initializes_count && i < access->size; i++)
      if (awaits_initialization(loan, start + i)) bytes[i] = (Byte){.marks = MARK_POISON};
  if (!find_ban(machine, origin, false).read) return;
  bool unsure = origin->guessed || reads_unchanging(access);
  for (uint64_t i = 0; i < access->size; i++) {
    bool written = memory_peek(machine, origin->object, start + i).state & CELL_WRITTEN;
    // The write may have come before the call that made the promise.
    if (!written || machine->frame->caller)
      bytes[i].marks |= written || unsure ? MARK_MAYBE_POISON : MARK_POISON;
  }
}
