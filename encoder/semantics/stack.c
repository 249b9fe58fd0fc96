#include "encoder/semantics/stack.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/history.h"
#include "encoder/semantics/operands.h"
#include "encoder/semantics/overflow.h"
#include "encoder/state/effects.h"

static void begin_lifetime(Executor *ex, Block *block) {
  count_lifetime(ex, block);
  memory_append(ex, (MemoryNode){.kind = MEMORY_BEGIN, .block = block->self, .address = block->start});
}

void end_lifetime(Executor *ex, Term block) {
  memory_append(ex, (MemoryNode){.kind = MEMORY_END, .block = block, .address = size_number(ex->enc, 0)});
}

static Value allocate(Executor *ex, Term size, uint64_t align, bool starts_alive) {
  Term group = NULL;
  Block *block = ex->effects->allocate(ex, (AllocationRequest){.size = size, .align = align}, &group);
  PUSH(ex->arena, &ex->frame->stack, block);
  if (starts_alive) begin_lifetime(ex, block);
  return pointer_value(ex->t, (Pointer){block->start, block->self, group}, term_bool(ex->t, false));
}

const Value *execute_alloca(Executor *ex) {
  Terms *t = ex->t;
  const IrInst *inst = ex->inst;
  Term size = size_number(ex->enc, inst->allocated->stride);
  if (inst->operand_count) {
    Value count = *operand(ex, inst->operands[0]);
    Term elements = term_zext(t, bits_of(count), ex->enc->pointer_bits);
    require_defined(ex, count, "the size of the target's alloca is defined");
    require(ex, term_not(t, overflows(t, IR_MUL, false, elements, size)),
            "the size of the target's alloca does not overflow");
    size = term_binary(t, TERM_MUL, elements, size);
  }
  require(ex, term_not(t, term_negative(t, size)), "the size of the target's alloca does not overflow");
  return one_value(ex, allocate(ex, size, inst->align, !ex->frame->nest->has_lifetime[inst->result->index]));
}

void execute_lifetime_marker(Executor *ex) {
  Terms *t = ex->t;
  Value pointer = *operand(ex, ex->inst->operands[0]);
  if (is_true(is_poison(t, pointer)) || is_true(has_undef(t, pointer))) return;
  Block *block = local_block(ex->enc, pointer_of(t, pointer).block);
  if (!block || block->kind != BLOCK_STACK || bits_of(pointer) != block->start)
    give_up(ex->enc, PROOF_UNSUPPORTED, "%s of something other than one alloca",
            ir_opcode_name(ex->inst->op));
  if (ex->inst->op == IR_LIFETIME_START)
    begin_lifetime(ex, block);
  else
    end_lifetime(ex, block->self);
}

const Value *copy_argument(Executor *ex, uint32_t index, Value original,
                           const IrValueAttributes *attributes) {
  Term size = size_number(ex->enc, attributes->pointee_size);
  Pointer from = pointer_of(ex->t, original);
  ex->allocation_part = index + 1;
  Value copy = allocate(ex, size, attributes->align, true);
  ex->allocation_part = 0;
  Pointer to = pointer_of(ex->t, copy);
  if (!(attributes->flags & IR_NO_READ)) REPORT(ex, access, from, size, false);
  memory_append(ex, (MemoryNode){.kind = MEMORY_COPY,
                                 .block = to.block,
                                 .address = to.address,
                                 .size = size,
                                 .align = 1,
                                 .from = from,
                                 .from_alive = memory_alive(ex->enc, ex->state.memory, from.block)});
  return one_value(ex, copy);
}
