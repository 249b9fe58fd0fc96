#include "encoder/semantics/accesses.h"

#include "encoder/memory/aliasing.h"
#include "encoder/memory/blocks.h"
#include "encoder/memory/bounds.h"
#include "encoder/memory/events.h"
#include "encoder/memory/history.h"
#include "encoder/memory/outside.h"
#include "encoder/memory/pins.h"
#include "encoder/semantics/arrivals.h"
#include "encoder/semantics/assumptions.h"
#include "encoder/semantics/attributes.h"
#include "encoder/semantics/choices.h"
#include "encoder/semantics/integers.h"
#include "encoder/semantics/operands.h"
#include "encoder/state/effects.h"

// A place that the current instruction has been cleared to access.
typedef struct Spot {
  Pointer at;
  Term alive, defined;
  const Access *access;
  uint64_t align;
} Spot;

Term require_access(Executor *ex, Value pointer, Term size, uint64_t align, bool writes) {
  Terms *t = ex->t;
  Encoding *enc = ex->enc;
  Pointer at = pointer_of(t, pointer);
  require_defined(ex, pointer, "the target accesses memory only through defined pointers");
  require(ex, range_in_bounds(enc, at, size), "the target's access is in bounds");
  require(ex, is_aligned(enc, at.address, align), "the target's access is aligned");
  Term alive = term_restrict(t, memory_alive(enc, ex->state.memory, at.block), ex->state.guard);
  require(ex, writes ? alive : is_loadable(enc, at, size, alive),
          "the memory that the target accesses is alive");
  if (writes)
    require(ex, term_not(t, block_property(enc, PROPERTY_CONSTANT, at.block)),
            "the target does not write to a constant");
  if (writes) require_not_invariant(ex, at, size);
  if (writes) require_write_permission(ex, at.block);
  require_tail_call_access(ex, pointer);
  REPORT(ex, access, at, size, writes);
  return alive;
}

static Spot spot_for(Executor *ex, Value pointer, const IrType *type, bool writes) {
  Pointer at = pointer_of(ex->t, pointer);
  Term size = size_number(ex->enc, type->size);
  if (type->kind == IR_VECTOR && type->element->bits % 8)
    give_up(ex->enc, PROOF_UNSUPPORTED, "a vector of sub-byte elements in memory");
  if (!type->size) return (Spot){at, term_bool(ex->t, true), NULL, NULL, 1};
  Term alive = require_access(ex, pointer, size, ex->inst->align, writes);
  return (Spot){at, alive, writes ? term_not(ex->t, is_poison(ex->t, pointer)) : NULL,
                record_access(ex, at, size, writes, ex->inst->tbaa), ex->inst->align};
}

static uint64_t align_at(uint64_t align, uint64_t offset) {
  uint64_t known_bits = (align ? align : 1) | offset;
  return known_bits & -known_bits;
}

static Value read_scalar(Executor *ex, Spot spot, IrScalar scalar) {
  Terms *t = ex->t;
  bool is_pointer = scalar.type->kind == IR_PTR;
  spot.at.address = term_add_offset(t, spot.at.address, (int64_t)scalar.offset);
  Load load = {spot.at.block, spot.at.address, (uint32_t)scalar.type->size,
               align_at(spot.align, scalar.offset), .access = spot.access};
  Value bytes = value_restrict(t, load_from_history(ex->enc, ex->state.memory, load), ex->state.guard);
  if (ex->cutter)
    PUSH(ex->arena, &ex->reads,
         (ScalarRead){scalar.type, load.block, load.address, load.align, ex->state, spot.access});
  if (ex->inst->flags & IR_INVARIANT_LOAD) bytes = load_invariant(ex, spot.at, bytes, spot.alive);
  bytes = in_byte_order(ex->enc, bytes);
  if (is_pointer) bytes = as_pointer(ex, bytes);
  if (ex->inst->flags & IR_TAGGED)
    bytes =
        in_byte_order(ex->enc, pin_bytes(ex, spot.at, in_byte_order(ex->enc, bytes), is_pointer, spot.alive));
  return with_poison(t, value_in_register(t, bytes, scalar.type->bits), term_not(t, spot.alive));
}

static void write_scalar(Executor *ex, Spot spot, IrScalar scalar, Value value, Term when) {
  Value bytes = in_byte_order(ex->enc, value_in_memory(ex->t, value, scalar.type->kind != IR_PTR));
  spot.at.address = term_add_offset(ex->t, spot.at.address, (int64_t)scalar.offset);
  REPORT(ex, capture, value, IR_CAPTURE_ALL);
  if (ex->inst->flags & IR_TAGGED)
    pin_bytes(ex, spot.at, bytes, scalar.type->kind == IR_PTR, term_bool(ex->t, true));
  memory_append(ex, (MemoryNode){.kind = MEMORY_STORE,
                                 .when = when,
                                 .defined = spot.defined,
                                 .block = spot.at.block,
                                 .address = spot.at.address,
                                 .size = size_number(ex->enc, scalar.type->size),
                                 .align = align_at(spot.align, scalar.offset),
                                 .bytes = bytes,
                                 .access = spot.access});
}

// The local that the current access goes to, if its address has not got out.
static const Block *accessed_private_local(Executor *ex) {
  const IrInst *inst = ex->inst;
  if (inst->op == IR_FENCE) return NULL;
  const Block *local =
      local_block(ex->enc, pointer_of(ex->t, *operand(ex, inst->operands[inst->op == IR_STORE])).block);
  if (!local || local->is_argument) return NULL;
  Term escaped = escaped_by(ex->enc, local, latest_event(ex->enc, ex->state.last));
  return is_false(term_and(ex->t, ex->state.guard, escaped)) ? local : NULL;
}

// Nobody can synchronize with a private local.
static bool is_observable(Executor *ex) {
  return (ex->inst->flags & IR_VOLATILE) ||
         (ex->inst->ordering > IR_ATOMIC_UNORDERED && !accessed_private_local(ex));
}

// Makes a volatile or ordered access an event. With one thread, it acts on memory like any other.
static void observe(Executor *ex) {
  static const IrAttributes MAY_NOT_RETURN = {.flags = IR_NOUNWIND | IR_NOFREE,
                                              .forbidden = IR_READS | IR_WRITES};
  const IrInst *inst = ex->inst;
  if (!is_observable(ex)) return;
  Event event = event_here(ex, EVENT_ACCESS);
  // LangRef: only a volatile write may keep the program from going on.
  if ((inst->flags & IR_VOLATILE) && inst->op != IR_LOAD) event.summary = &MAY_NOT_RETURN;
  event.signature =
      hash_mix(hash_mix(inst->op | inst->predicate << 8 | inst->ordering << 16 | inst->failure_ordering << 24,
                        inst->type->hash),
               inst->flags & (IR_VOLATILE | IR_SINGLE_THREAD));
  // SROA splits and moves a private alloca, also one with volatile loads and stores.
  const Block *local = inst->op == IR_LOAD || inst->op == IR_STORE ? accessed_private_local(ex) : NULL;
  uint32_t shown = local && local->kind == BLOCK_STACK ? inst->operand_count - 1 : inst->operand_count;
  if (shown < inst->operand_count) event.signature = hash_mix(event.signature, inst->operands[0]->type->hash);
  for (uint32_t i = 0; i < shown; i++)
    add_operands(ex, &event, inst->operands[i]->type, operand(ex, inst->operands[i]), NULL);
  REPORT(ex, observable_access, inst);
  CallExits exits = {0};
  ex->effects->event(ex, &event, &exits);
  merge_arrivals(ex, &exits.returned, 0);
  if (exits.event && inst->op != IR_LOAD && inst->op != IR_CMPXCHG) record_execution(ex)->event = exits.event;
}

const Value *execute_load(Executor *ex) {
  const IrInst *inst = ex->inst;
  Spot spot = spot_for(ex, *operand(ex, inst->operands[0]), inst->type, false);
  observe(ex);
  if (is_false(ex->state.guard)) return NULL;
  const Value *field = NULL;
  if (ex->effects->access_field(ex, spot.at, &field)) return field;
  Value *values = new_values(ex, inst->type);
  for (uint32_t i = 0; i < inst->type->scalar_count; i++)
    values[i] = read_scalar(ex, spot, inst->type->scalars[i]);
  if (inst->flags & IR_VOLATILE) record_execution(ex)->result = values;
  return values;
}

static bool has_padding(const IrType *type) {
  uint64_t covered = 0;
  for (uint32_t i = 0; i < type->scalar_count; i++) covered += type->scalars[i].type->size;
  return covered < type->size;
}

void execute_store(Executor *ex) {
  const IrInst *inst = ex->inst;
  const IrType *type = inst->operands[0]->type;
  Spot spot = spot_for(ex, *operand(ex, inst->operands[1]), type, true);
  observe(ex);
  if (is_false(ex->state.guard) || ex->effects->access_field(ex, spot.at, NULL)) return;
  if (has_padding(type))
    memory_append(ex, (MemoryNode){.kind = MEMORY_FILL,
                                   .block = spot.at.block,
                                   .address = spot.at.address,
                                   .size = size_number(ex->enc, type->size),
                                   .align = inst->align,
                                   .bytes = undef_value(ex->t, 8),
                                   .access = spot.access});
  const Value *values = operand(ex, inst->operands[0]);
  for (uint32_t i = 0; i < type->scalar_count; i++) write_scalar(ex, spot, type->scalars[i], values[i], NULL);
}

// Narrows the run to the paths on which the lane is enabled, and checks its access.
static bool enter_lane(Executor *ex, const IrType *vector, uint32_t lane, Spot *spot) {
  Terms *t = ex->t;
  const IrInst *inst = ex->inst;
  bool writes = !inst->result, is_contiguous = inst->op == IR_MASKED_LOAD || inst->op == IR_MASKED_STORE;
  Value enabled = operand(ex, inst->operands[writes + 1])[lane];
  require_defined(ex, enabled, "the target's mask is defined");
  if (!narrow(ex, bits_of(enabled))) return false;
  Value pointer = operand(ex, inst->operands[writes])[is_contiguous ? 0 : lane];
  require(ex, is_aligned(ex->enc, bits_of(pointer), inst->align), "the target's access is aligned");
  if (is_contiguous)
    pointer.plane[PLANE_BITS] = term_add_offset(t, bits_of(pointer), (int64_t)vector->scalars[lane].offset);
  Term size = size_number(ex->enc, vector->element->size),
       alive = require_access(ex, pointer, size, 1, writes);
  if (is_false(ex->state.guard)) return false;
  *spot = (Spot){pointer_of(t, pointer), alive, NULL,
                 record_access(ex, pointer_of(t, pointer), size, writes, inst->tbaa),
                 align_at(inst->align, is_contiguous ? vector->scalars[lane].offset : 0)};
  return true;
}

const Value *execute_masked_access(Executor *ex) {
  const IrInst *inst = ex->inst;
  const IrType *vector = inst->result ? inst->type : inst->operands[0]->type;
  const Value *given = operand(ex, inst->operands[inst->result ? 2 : 0]);
  Value *lanes = arena_copy(ex->arena, given, vector->count * sizeof(Value));
  IrScalar scalar = {vector->element, 0};
  Term before = ex->state.guard;
  for (uint32_t i = 0; i < vector->count; i++, ex->state.guard = before) {
    Spot spot;
    if (!enter_lane(ex, vector, i, &spot)) continue;
    Term enabled = term_restrict(ex->t, ex->state.guard, before);
    if (inst->result) {
      lanes[i] = value_ite(ex->t, enabled, read_scalar(ex, spot, scalar), given[i]);
    } else {
      ex->state.guard = before;
      write_scalar(ex, spot, scalar, given[i], enabled);
    }
  }
  return inst->result ? lanes : NULL;
}

static const Value *compare_and_exchange(Executor *ex, Spot spot, IrScalar scalar, Value old) {
  Terms *t = ex->t;
  Value expected = *operand(ex, ex->inst->operands[1]), *result = new_values(ex, ex->inst->type);
  require_defined(ex, expected, "the target's cmpxchg compares defined values");
  require_defined(ex, old, "the target's cmpxchg compares defined values");
  Term succeeds = term_eq(t, bits_of(old), bits_of(expected));
  if (ex->inst->flags & IR_WEAK)
    succeeds = term_and(t, succeeds,
                        shared_choice(ex, "weak", term_restrict(t, ex->state.last, ex->state.guard), 1));
  write_scalar(ex, spot, scalar, *operand(ex, ex->inst->operands[2]), succeeds);
  result[0] = old;
  result[1] = integer_value(t, succeeds, term_bool(t, false));
  return record_execution(ex)->result = result;
}

const Value *execute_atomic_update(Executor *ex) {
  const IrInst *inst = ex->inst;
  const IrType *type = inst->operands[1]->type;
  if (type->scalar_count != 1 || (type->kind == IR_FLOAT && inst->predicate != IR_XCHG))
    give_up(ex->enc, PROOF_UNSUPPORTED, "atomic floating-point arithmetic");
  Spot spot = spot_for(ex, *operand(ex, inst->operands[0]), type, true);
  REPORT(ex, access, spot.at, size_number(ex->enc, type->size), false);
  observe(ex);
  if (is_false(ex->state.guard)) return NULL;
  Value old = read_scalar(ex, spot, type->scalars[0]), given = *operand(ex, inst->operands[1]);
  if (inst->op == IR_CMPXCHG) return compare_and_exchange(ex, spot, type->scalars[0], old);
  write_scalar(ex, spot, type->scalars[0],
               inst->predicate == IR_XCHG
                   ? given
                   : integer_operation(ex, inst, inst->predicate, type->bits, 2, (Value[]){old, given}),
               NULL);
  return one_value(ex, old);
}

void execute_fence(Executor *ex) {
  observe(ex);
}

Term is_empty_bulk_write(Executor *ex) {
  bool is_bulk = ex->inst->op >= IR_MEMCPY && ex->inst->op <= IR_MEMSET;
  return is_bulk ? term_is_zero(ex->t, bits_of(*operand(ex, ex->inst->operands[2])))
                 : term_bool(ex->t, false);
}

// A copy with !tbaa.struct accesses each field with that field's type.
static const Access *record_bulk_access(Executor *ex, Pointer at, Term size, bool writes) {
  for (uint32_t i = 0; i < ex->inst->tbaa_field_count && !ex->inst->tbaa; i++) {
    const IrTbaaField *field = &ex->inst->tbaa_fields[i];
    Pointer part = {term_add_offset(ex->t, at.address, (int64_t)field->offset), at.block, at.group};
    Term field_size = size_number(ex->enc, field->size);
    if (!field->offset && field_size == size) return record_access(ex, at, size, writes, field->tag);
    if (is_true(term_ule(ex->t, size_number(ex->enc, field->offset + field->size), size)))
      record_access(ex, part, field_size, writes, field->tag);
  }
  return record_access(ex, at, size, writes, ex->inst->tbaa);
}

static uint64_t argument_align(const IrInst *inst, uint32_t index) {
  uint64_t align =
      inst->attributes && index < inst->attributes->param_count ? inst->attributes->params[index].align : 1;
  return align ? align : 1;
}

// InstCombine turns such a copy into a load and a store, so it gets their form.
static void copy_as_word(Executor *ex, MemoryNode *write, const Access *read) {
  uint64_t size = is_constant(write->size) ? write->size->words[0] : 0;
  if (size != 1 && size != 2 && size != 4 && size != 8) return;
  Load load = {write->from.block, write->from.address, (uint32_t)size, argument_align(ex->inst, 1),
               .access = read};
  Value bytes = value_restrict(ex->t, load_from_history(ex->enc, ex->state.memory, load), ex->state.guard);
  write->kind = MEMORY_STORE;
  write->align = argument_align(ex->inst, 0);
  write->bytes = with_poison(ex->t, bytes, term_not(ex->t, write->from_alive));
}

// MemCpyOpt turns a copy of what has just been filled into another fill.
static void copy_as_fill(Executor *ex, MemoryNode *write) {
  const MemoryNode *fill = ex->state.memory;
  int64_t start = 0, from = 0;
  if (write->kind != MEMORY_COPY || fill->kind != MEMORY_FILL || !is_true(fill->when) ||
      fill->block != write->from.block || !is_constant(fill->size) || !is_constant(write->size) ||
      term_root(fill->address, &start) != term_root(write->from.address, &from))
    return;
  uint64_t distance = (uint64_t)from - (uint64_t)start, filled = fill->size->words[0];
  if (distance > filled || write->size->words[0] > filled - distance) return;
  write->kind = MEMORY_FILL;
  write->align = argument_align(ex->inst, 0);
  write->bytes = with_poison(ex->t, fill->bytes, term_not(ex->t, write->from_alive));
}

static void prepare_copy(Executor *ex, MemoryNode *write) {
  Terms *t = ex->t;
  Value source = *operand(ex, ex->inst->operands[1]);
  write->kind = MEMORY_COPY;
  write->from = pointer_of(t, source);
  write->from_alive = require_access(ex, source, write->size, 1, false);
  if (argument_align(ex->inst, 1) < write->align) write->align = argument_align(ex->inst, 1);
  copy_as_word(ex, write, record_bulk_access(ex, write->from, write->size, false));
  copy_as_fill(ex, write);
  if (ex->inst->op != IR_MEMCPY) return;
  // LangRef: the two ranges are either the same or disjoint.
  Access to = {.block = write->block, .address = write->address, .size = write->size};
  Access from = {.block = write->from.block, .address = write->from.address, .size = write->size};
  Term overlap = accesses_overlap(ex->enc, &to, &from);
  if (!is_false(overlap))
    require(ex, term_implies(t, overlap, term_eq(t, to.address, from.address)),
            "the ranges of the target's memcpy do not overlap");
}

void execute_bulk_write(Executor *ex) {
  Terms *t = ex->t;
  const IrInst *inst = ex->inst;
  Value length = *operand(ex, inst->operands[2]), destination = *operand(ex, inst->operands[0]);
  require_defined(ex, length, "the length that the target copies or sets is defined");
  observe(ex);
  Pointer to = pointer_of(t, destination);
  Term before = ex->state.guard, size = term_zext(t, bits_of(length), ex->enc->pointer_bits);
  MemoryNode write = {.kind = MEMORY_FILL,
                      .block = to.block,
                      .address = to.address,
                      .size = size,
                      .align = argument_align(inst, 0)};
  // With no bytes to write, the pointers may be anything.
  if (narrow(ex, term_not(t, term_is_zero(t, size)))) {
    require_access(ex, destination, size, 1, true);
    if (inst->op == IR_MEMSET)
      write.bytes = value_in_memory(t, *operand(ex, inst->operands[1]), true);
    else
      prepare_copy(ex, &write);
    write.access = record_bulk_access(ex, to, size, true);
    write.defined = term_not(t, is_poison(t, destination));
    ex->state.guard = is_constant(size) ? ex->state.guard : before;
    if (!is_false(ex->state.guard)) memory_append(ex, write);
  } else {
    ex->state.guard = before;
  }
}
