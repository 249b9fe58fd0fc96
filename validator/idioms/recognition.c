#include "validator/idioms/recognition.h"

#include "ir/builder.h"

enum { MAX_LOOP_SIZE = 64, MAX_ELEMENT_SIZE = 1 << 20 };

static bool is_bulk(const IrInst *inst) {
  return inst->op >= IR_MEMCPY && inst->op <= IR_MEMSET;
}

// One that makes no pin or promise of invariance, and that nobody observes.
static bool is_plain_access(const IrInst *inst) {
  return (inst->op == IR_LOAD || inst->op == IR_STORE || is_bulk(inst)) && inst->ordering == IR_NOT_ATOMIC &&
         !(inst->flags & (IR_VOLATILE | IR_TAGGED | IR_INVARIANT_LOAD));
}

// 0 unless the number is fixed and every bit of those bytes counts.
static uint64_t bytes_accessed(const IrInst *access) {
  if (is_bulk(access)) {
    const IrValue *length = access->operands[2];
    return length->kind == IR_NUMBER && length->type->bits <= 64 && length->words[0] <= MAX_ELEMENT_SIZE
               ? length->words[0]
               : 0;
  }
  const IrType *type = access->op == IR_LOAD ? access->type : access->operands[0]->type;
  const IrType *lane = type->kind == IR_VECTOR ? type->element : type;
  return lane->kind >= IR_INT && lane->kind <= IR_PTR && lane->bits % 8 == 0 ? type->size : 0;
}

static ElementPointer pointer_operand(const IrInst *access, uint32_t index) {
  uint64_t align = is_bulk(access) ? access->attributes->params[index].align : access->align;
  return (ElementPointer){access->operands[index], align};
}

static ElementPointer destination(const IrInst *write) {
  return pointer_operand(write, write->op == IR_STORE);
}

// The one byte that a write puts everywhere, or null.
static const IrValue *repeated_byte(const Idiom *idiom, const IrInst *write) {
  if (write->op != IR_STORE && write->op != IR_MEMSET) return NULL;
  Arena *arena = idiom->progressions.arena;
  const IrValue *value = write->operands[write->op == IR_MEMSET];
  const IrType *byte_type = ir_scalar_type(arena, IR_INT, 8);
  if (value->kind == IR_ZERO) return ir_number(arena, byte_type, 0);
  if (value->kind != IR_NUMBER)
    return value->type->kind == IR_INT && value->type->bits == 8 && !is_defined_in(idiom->loop, value) ? value
                                                                                                       : NULL;
  for (uint64_t i = 1; i < value->type->size; i++)
    if ((uint8_t)(value->words[i / 8] >> i % 8 * 8) != (uint8_t)value->words[0]) return NULL;
  return ir_number(arena, byte_type, (uint8_t)value->words[0]);
}

static bool is_same_byte(const IrValue *x, const IrValue *y) {
  return x && y && (x == y || (x->kind == IR_NUMBER && y->kind == IR_NUMBER && x->words[0] == y->words[0]));
}

static bool moves_by(Idiom *idiom, const IrValue *pointer, uint64_t size) {
  return find_step(&idiom->progressions, pointer, &idiom->stride) && magnitude(idiom->stride) == size;
}

// The writes of a round must lie end to end.
static bool recognise_fill(Idiom *idiom) {
  size_t count = idiom->accesses.count, lowest = 0;
  const IrInst *const *writes = idiom->accesses.items;
  int64_t offsets[MAX_LOOP_SIZE] = {0};
  const IrValue *base = NULL;
  idiom->kind = IDIOM_FILL;
  idiom->byte = repeated_byte(idiom, writes[0]);
  for (size_t i = 0; i < count; i++) {
    if (!is_same_byte(idiom->byte, repeated_byte(idiom, writes[i]))) return false;
    const IrValue *own = without_offsets(idiom->loop, destination(writes[i]).pointer, &offsets[i]);
    if (base && own != base) return false;
    base = own;
    if (offsets[i] < offsets[lowest]) lowest = i;
  }
  uint64_t size = 0;
  for (size_t placed = 0; placed < count; placed++) {
    size_t next = 0;
    while (next < count && offsets[next] != offsets[lowest] + (int64_t)size) next++;
    if (next == count) return false;
    size += bytes_accessed(writes[next]);
  }
  idiom->to = destination(writes[lowest]);
  return moves_by(idiom, idiom->to.pointer, size);
}

static uint32_t count_uses(Arena *arena, const IrFunction *function, const IrValue *value) {
  uint32_t count = 0;
  IrUses uses = {0};
  for (const IrBlock *block = function->blocks; block < function->blocks + function->block_count; block++) {
    for (const IrInst *inst = block->insts; inst <= ir_terminator(block); inst++) {
      ir_uses(arena, inst, &uses);
      for (size_t i = 0; i < uses.count; i++) count += uses.items[i] == value;
    }
  }
  return count;
}

static bool recognise_copy(Idiom *idiom) {
  const IrInst *read = idiom->accesses.items[0], *write = idiom->accesses.items[idiom->accesses.count - 1];
  bool is_copy = idiom->accesses.count == 1
                     ? write->op == IR_MEMCPY || write->op == IR_MEMMOVE
                     : idiom->accesses.count == 2 && read->op == IR_LOAD && write->op == IR_STORE &&
                           write->operands[0] == read->result &&
                           count_uses(idiom->progressions.arena, idiom->loop->function, read->result) == 1;
  if (!is_copy) return false;
  idiom->kind = IDIOM_COPY;
  idiom->to = destination(write);
  idiom->from = pointer_operand(read, read == write);
  int64_t step = 0;
  return moves_by(idiom, idiom->to.pointer, bytes_accessed(write)) &&
         find_step(&idiom->progressions, idiom->from.pointer, &step) && step == idiom->stride;
}

static const IrInst *exit_comparison(const IrBlock *loop) {
  const IrValue *condition = ir_terminator(loop)->operands[0];
  return is_defined_in(loop, condition) && condition->inst->op == IR_ICMP ? condition->inst : NULL;
}

static IrIntPredicate predicate_to_go_on(const IrBlock *loop) {
  static const IrIntPredicate NEGATED[] = {IR_NE,  IR_EQ,  IR_ULE, IR_ULT, IR_UGE,
                                           IR_UGT, IR_SLE, IR_SLT, IR_SGE, IR_SGT};
  IrIntPredicate predicate = exit_comparison(loop)->predicate;
  return ir_terminator(loop)->blocks[0] == loop ? predicate : NEGATED[predicate];
}

static bool recognise_scan(Idiom *idiom) {
  const IrInst *load = idiom->accesses.items[0], *test = exit_comparison(idiom->loop);
  const IrValue *end = test->operands[1];
  idiom->kind = IDIOM_SCAN;
  idiom->from = pointer_operand(load, 0);
  return test->operands[0] == load->result && end->kind == IR_NUMBER && end->type->bits <= 64 &&
         !end->words[0] && predicate_to_go_on(idiom->loop) == IR_NE &&
         moves_by(idiom, idiom->from.pointer, bytes_accessed(load)) && idiom->stride > 0;
}

static bool recognise_exit_test(Idiom *idiom) {
  static const IrIntPredicate SWAPPED[] = {IR_EQ,  IR_NE,  IR_ULT, IR_ULE, IR_UGT,
                                           IR_UGE, IR_SLT, IR_SLE, IR_SGT, IR_SGE};
  const IrValue *const *operands = exit_comparison(idiom->loop)->operands;
  int64_t steps[2];
  if (!find_step(&idiom->progressions, operands[0], &steps[0]) ||
      !find_step(&idiom->progressions, operands[1], &steps[1]) || !steps[0] == !steps[1])
    return false;
  bool is_swapped = !steps[0];
  IrIntPredicate goes_on =
      is_swapped ? SWAPPED[predicate_to_go_on(idiom->loop)] : predicate_to_go_on(idiom->loop);
  idiom->test =
      (ExitTest){operands[is_swapped], operands[!is_swapped], steps[is_swapped], .goes_on = goes_on};
  bool is_upper_bound = goes_on == IR_ULT || goes_on == IR_ULE || goes_on == IR_SLT || goes_on == IR_SLE;
  return goes_on == IR_NE || (goes_on != IR_EQ && is_upper_bound == (idiom->test.step > 0));
}

static bool collect_accesses(Idiom *idiom) {
  for (const IrInst *inst = idiom->loop->insts; inst < ir_terminator(idiom->loop); inst++) {
    int64_t step = 0;
    if (is_plain_access(inst) && bytes_accessed(inst))
      PUSH(idiom->progressions.arena, &idiom->accesses, inst);
    else if (inst->op == IR_PHI
                 ? inst->operand_count != 2 || !find_step(&idiom->progressions, inst->result, &step)
                 : !ir_is_pure_operation(inst))
      return false;
  }
  return idiom->accesses.count > 0;
}

bool recognise_idiom(Arena *arena, const IrBlock *loop, const IrBlock *entering, Idiom *idiom) {
  const IrInst *branch = ir_terminator(loop);
  if (loop->inst_count > MAX_LOOP_SIZE || branch->op != IR_BR || branch->block_count != 2 ||
      branch->blocks[0] == branch->blocks[1] || !exit_comparison(loop))
    return false;
  *idiom = (Idiom){.loop = loop, .entering = entering, .progressions = {.arena = arena, .loop = loop}};
  if (!collect_accesses(idiom)) return false;
  IrOpcode first = idiom->accesses.items[0]->op;
  if (first == IR_LOAD && idiom->accesses.count == 1) return recognise_scan(idiom);
  return (first == IR_STORE || first == IR_MEMSET ? recognise_fill(idiom) : recognise_copy(idiom)) &&
         recognise_exit_test(idiom);
}
