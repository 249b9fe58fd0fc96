#include "interpreter/borrow_tags.h"

#include "interpreter/pointers.h"

#include <assert.h>

enum {
  PROVENANCE = IR_CAPTURE_READ | IR_CAPTURE_WRITE,
  DEAD_AFTER = IR_DEAD_ON_UNWIND | IR_DEAD_ON_RETURN | IR_DEAD_BYTES,
  CHECKED_FLAGS = IR_NOALIAS | IR_SRET | IR_NO_READ | IR_NO_WRITE | IR_PARAM_NOFREE | DEAD_AFTER,
};

bool borrow_is_within(const BorrowTag *inner, const BorrowTag *outer) {
  while (inner && inner != outer) inner = inner->parent;
  return inner != NULL;
}

const BorrowTag *borrow_innermost_noalias(const BorrowTag *borrow) {
  while (borrow && !(borrow->active && (borrow->attributes.flags & IR_NOALIAS))) borrow = borrow->parent;
  return borrow;
}

uint8_t borrows_uncaptured(const Origin *origin) {
  uint8_t uncaptured = 0;
  for (const BorrowTag *borrow = origin->borrow; borrow; borrow = borrow->parent)
    if (borrow->active) uncaptured |= borrow->attributes.uncaptured;
  return uncaptured;
}

// Skips the borrow tags that have ended and left nothing to check.
static BorrowTag *first_binding(BorrowTag *borrow) {
  while (borrow && !borrow->active && !(borrow->attributes.uncaptured & PROVENANCE)) borrow = borrow->parent;
  return borrow;
}

static void set_borrow(ConcreteMachine *machine, Scalar *pointer, BorrowTag *borrow) {
  Origin origin = *pointer->origin;
  origin.borrow = borrow;
  pointer_set_origin(machine, pointer, &origin);
}

// Whether nobody may free the object during the call. LLVM takes that to hold for a result's slot as well.
static bool keeps_object(const IrValueAttributes *attributes) {
  return attributes->flags & (IR_NOFREEOBJ | IR_SRET);
}

void borrow_begin(ConcreteMachine *machine, const IrValue *parameter, const IrValueAttributes *attributes,
                  Scalar *pointer) {
  StackFrame *frame = machine->frame;
  if (!pointer->origin || is_poison(pointer)) return;
  if (!(attributes->flags & CHECKED_FLAGS) && !attributes->uncaptured && !attributes->initializes_count &&
      !frame->forbidden)
    return;
  BorrowTag *borrow = machine_alloc(machine, sizeof *borrow);
  *borrow = (BorrowTag){.parent = first_binding(pointer->origin->borrow),
                        .next_in_frame = frame->borrows,
                        .attributes = *attributes,
                        .parameter = parameter,
                        .frame = frame->id,
                        .started_at = ++machine->clock,
                        .active = true};
  frame->borrows = borrow;
  set_borrow(machine, pointer, borrow);
  borrow->pointer = *pointer;
  if (attributes->flags & IR_NOALIAS) pointer->origin->object->noalias_borrows++;
  if (keeps_object(attributes)) pointer->origin->object->protectors++;
  if ((attributes->flags & IR_WRITABLE) && pointer->origin->object->constant)
    machine_undefined(machine, UNDEFINED_ATTRIBUTE, "a writable parameter points to constant memory");
}

static void overwrite(ConcreteMachine *machine, const BorrowTag *borrow, uint64_t address, Byte byte) {
  Object *object = borrow->pointer.origin->object;
  if (object_holds(object, address, 1) && !object->constant)
    memory_put(machine, object, address, byte, CELL_WRITTEN);
}

static void kill_written(ConcreteMachine *machine, const BorrowTag *borrow, bool unwinding) {
  Byte poison = {.marks = MARK_POISON};
  bool is_whole = borrow->attributes.flags & (IR_DEAD_ON_RETURN | (unwinding ? IR_DEAD_ON_UNWIND : 0));
  uint64_t limit = borrow->attributes.dead_bytes;
  if (!is_whole && !limit) return;
  for (size_t i = 0; i < borrow->written.capacity; i++)
    if (borrow->written.slots[i].value &&
        (is_whole || borrow->written.slots[i].key - borrow->pointer.bits < limit))
      overwrite(machine, borrow, borrow->written.slots[i].key, poison);
  if (!(borrow->attributes.flags & IR_WRITABLE)) return;
  uint64_t size = borrow->attributes.dereferenceable ? borrow->attributes.dereferenceable
                                                     : borrow->attributes.pointee_size;
  if (!memory_buffer(machine, size)) return;
  for (uint64_t i = 0; i < size && (is_whole || i < limit); i++)
    overwrite(machine, borrow, borrow->pointer.bits + i, poison);
}

static void complete_initialization(ConcreteMachine *machine, const BorrowTag *borrow) {
  for (uint32_t i = 0; i < borrow->attributes.initializes_count; i++) {
    IrSpan span = borrow->attributes.initializes[i];
    if (!memory_buffer(machine, (uint64_t)span.end - (uint64_t)span.start)) return;
    for (int64_t offset = span.start; offset < span.end; offset++) {
      uint64_t address = borrow->pointer.bits + (uint64_t)offset;
      if (map_get(&borrow->written, address)) continue;
      overwrite(machine, borrow, address, (Byte){.unknown = 0xff, .marks = MARK_UNDEF});
      borrows_note_write(machine, borrow->pointer.origin, address, 1);
    }
  }
}

static void shed_returned(ConcreteMachine *machine, Scalar *pointer) {
  BorrowTag *borrow = pointer->origin ? pointer->origin->borrow : NULL;
  while (borrow && borrow->frame != machine->frame->id) borrow = borrow->parent;
  if (!borrow) return;
  BorrowTag *rest = borrow->parent;
  if (borrow->attributes.uncaptured_by_return & PROVENANCE) {
    rest = machine_alloc(machine, sizeof *rest);
    *rest = *borrow;
    rest->attributes.uncaptured = borrow->attributes.uncaptured_by_return;
  }
  set_borrow(machine, pointer, rest);
}

void borrows_end(ConcreteMachine *machine, Scalar *result, bool unwinding) {
  const StackFrame *frame = machine->frame;
  for (BorrowTag *borrow = frame->borrows; borrow; borrow = borrow->next_in_frame) {
    assert(borrow->active && borrow->frame == frame->id);
    borrow->active = false;
    if (borrow->attributes.flags & IR_NOALIAS) borrow->pointer.origin->object->noalias_borrows--;
    if (keeps_object(&borrow->attributes)) borrow->pointer.origin->object->protectors--;
    if (!unwinding) complete_initialization(machine, borrow);
    kill_written(machine, borrow, unwinding);
  }
  for (uint64_t i = 0; result && frame->borrows && i < frame->function->return_type->scalar_count; i++)
    shed_returned(machine, &result[i]);
}

// Whether comparing the two tells more about the parameter of `borrow` than whether it is null.
static bool tells_address(ConcreteMachine *machine, const BorrowTag *borrow, const IrInst *test,
                          uint32_t side) {
  const IrValue *operand = test->operands[side], *other_operand = test->operands[!side];
  const Scalar *pointer = machine_value(machine, operand), *other = machine_value(machine, other_operand);
  if (!is_certain(pointer) || !is_certain(other) || !pointer->origin ||
      !borrow_is_within(pointer->origin->borrow, borrow))
    return false;
  if (other->origin) return !other->origin->object->local && !borrow_is_within(other->origin->borrow, borrow);
  bool may_wrap = operand->inst && operand->inst->op == IR_GEP && !operand->inst->flags;
  return other->bits || test->predicate > IR_ULE || (may_wrap && pointer->bits != borrow->pointer.bits);
}

void borrows_check_returned_comparison(ConcreteMachine *machine, const IrInst *ret) {
  const IrInst *test = ret->operand_count ? ret->operands[0]->inst : NULL;
  if (!test || test->op != IR_ICMP || test->block != ret->block || test->operands[0]->type->kind != IR_PTR)
    return;
  for (const BorrowTag *borrow = machine->frame->borrows; borrow; borrow = borrow->next_in_frame)
    for (uint32_t i = 0; i < 2; i++)
      if ((borrow->attributes.uncaptured & borrow->attributes.uncaptured_by_return & IR_CAPTURE_ADDRESS) &&
          tells_address(machine, borrow, test, i))
        machine_undefined(machine, UNDEFINED_ATTRIBUTE,
                          "the result tells the address of a parameter, in spite of captures(...)");
}

static bool is_argument_of(const Origin *origin, const StackFrame *frame) {
  const BorrowTag *borrow = origin->borrow;
  while (borrow && borrow->frame > frame->id) borrow = borrow->parent;
  return borrow && borrow->frame == frame->id;
}

static const StackFrame *next_restricted(const StackFrame *frame) {
  return frame->caller ? frame->caller->restricted : NULL;
}

// A call's attributes do not cover the objects that are created during it.
static bool predates(const Object *object, const StackFrame *frame) {
  return !object->local || object->id < frame->first_object;
}

// What the active calls rule out for one pointer. A read is undefined where one attribute rules out `both`,
// and otherwise gives poison.
typedef struct Restriction {
  bool read, write, both;
  const char *reason;
} Restriction;

static void add_ban(Restriction *restriction, bool read, bool write, bool wanted_write, const char *reason) {
  restriction->read |= read;
  restriction->write |= write;
  restriction->both |= read && write;
  if (wanted_write ? write : read) restriction->reason = reason;
}

static Restriction find_ban(const ConcreteMachine *machine, const Origin *origin, bool write) {
  Restriction restriction = {0};
  for (const BorrowTag *borrow = origin->borrow; borrow; borrow = borrow->parent) {
    const IrValueAttributes *attributes = &borrow->attributes;
    if (borrow->active)
      add_ban(&restriction, attributes->flags & IR_NO_READ, attributes->flags & IR_NO_WRITE, write,
              write ? "a write through a readonly parameter" : "a read through a parameter that allows none");
    else
      add_ban(&restriction, attributes->uncaptured & IR_CAPTURE_READ,
              attributes->uncaptured & IR_CAPTURE_WRITE, write,
              "an access through a pointer that was kept in spite of captures(...)");
  }
  const StackFrame *frame = machine->frame && !origin->object->constant ? machine->frame->restricted : NULL;
  for (; frame && predates(origin->object, frame); frame = next_restricted(frame)) {
    uint8_t forbidden =
        frame->forbidden & (is_argument_of(origin, frame) ? IR_READS_ARGUMENTS | IR_WRITES_ARGUMENTS
                                                          : IR_READS_OTHER | IR_WRITES_OTHER);
    add_ban(&restriction, forbidden & IR_READS, forbidden & IR_WRITES, write,
            write ? "a write that memory(...) rules out" : "a read that memory(...) rules out");
  }
  return restriction;
}

const char *borrows_forbid_access(const ConcreteMachine *machine, const Origin *origin, bool write) {
  return find_ban(machine, origin, write).reason;
}

uint8_t borrows_forbidden_effects(const ConcreteMachine *machine) {
  uint8_t forbidden = 0;
  for (const StackFrame *frame = machine->frame->restricted; frame; frame = next_restricted(frame))
    forbidden |= frame->forbidden;
  return forbidden;
}

// LLVM infers memory(...) without counting reads of memory that cannot change.
static bool reads_unchanging(const ConcreteAccess *access) {
  const BorrowTag *noalias = borrow_innermost_noalias(access->pointer->origin->borrow);
  return !access->write &&
         ((access->flags & IR_INVARIANT_LOAD) || (access->tbaa && access->tbaa->immutable) ||
          (noalias && (noalias->attributes.flags & IR_NO_WRITE)));
}

bool borrows_check_access(ConcreteMachine *machine, const ConcreteAccess *access) {
  const Origin *origin = access->pointer->origin;
  if (!origin->borrow && (!machine->frame || !machine->frame->restricted)) return true;
  Restriction restriction = find_ban(machine, origin, access->write);
  if (access->write ? !restriction.write : !restriction.both) return true;
  if (!origin->guessed && !reads_unchanging(access))
    return machine_undefined(machine, UNDEFINED_ATTRIBUTE, restriction.reason);
  machine_doubt(machine, "an access that may break memory(...)");
  return true;
}

const char *borrows_forbid_free(const ConcreteMachine *machine, const Origin *origin) {
  if (origin->object->protectors) return "a free of a nofreeobj or sret parameter's object";
  for (const BorrowTag *borrow = origin->borrow; borrow; borrow = borrow->parent)
    if (borrow->active && (borrow->attributes.flags & IR_PARAM_NOFREE)) return "a free of a nofree parameter";
  for (const StackFrame *frame = machine->frame; frame && (frame->outer_flags & IR_NOFREE);
       frame = frame->caller)
    if ((frame->flags & IR_NOFREE) && predates(origin->object, frame)) return "a free in a nofree function";
  return borrows_forbid_access(machine, origin, true);
}

bool borrows_check_free(ConcreteMachine *machine, const Origin *origin) {
  const char *broken = borrows_forbid_free(machine, origin);
  return !broken || machine_undefined(machine, UNDEFINED_ATTRIBUTE, broken);
}

void borrows_note_write(ConcreteMachine *machine, const Origin *origin, uint64_t address, uint64_t size) {
  for (BorrowTag *borrow = origin->borrow; borrow; borrow = borrow->parent) {
    if (!borrow->active || !(borrow->attributes.initializes_count || (borrow->attributes.flags & DEAD_AFTER)))
      continue;
    for (uint64_t i = 0; i < size; i++) map_put(machine->arena, &borrow->written, address + i, 1);
    machine->memory_used += size * sizeof(MapSlot);
  }
}

static bool awaits_initialization(const BorrowTag *borrow, uint64_t address) {
  int64_t offset = (int64_t)(address - borrow->pointer.bits);
  for (uint32_t i = 0; i < borrow->attributes.initializes_count; i++)
    if (offset >= borrow->attributes.initializes[i].start && offset < borrow->attributes.initializes[i].end)
      return !map_get(&borrow->written, address);
  return false;
}

void borrows_hide_unwritten(ConcreteMachine *machine, const ConcreteAccess *access, Byte *bytes) {
  const Origin *origin = access->pointer->origin;
  if (!origin->borrow && (!machine->frame || !machine->frame->restricted)) return;
  uint64_t start = access->pointer->bits;
  for (const BorrowTag *borrow = origin->borrow; borrow; borrow = borrow->parent)
    for (uint64_t i = 0; borrow->active && borrow->attributes.initializes_count && i < access->size; i++)
      if (awaits_initialization(borrow, start + i)) bytes[i] = (Byte){.marks = MARK_POISON};
  if (!find_ban(machine, origin, false).read) return;
  bool unsure = origin->guessed || reads_unchanging(access);
  for (uint64_t i = 0; i < access->size; i++) {
    bool written = memory_peek(machine, origin->object, start + i).state & CELL_WRITTEN;
    // The write may have come before the call that has the attribute.
    if (!written || machine->frame->caller)
      bytes[i].marks |= written || unsure ? MARK_MAYBE_POISON : MARK_POISON;
  }
}
