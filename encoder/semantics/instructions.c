#include "encoder/semantics/instructions.h"

#include "encoder/memory/aliasing.h"
#include "encoder/semantics/accesses.h"
#include "encoder/semantics/aggregates.h"
#include "encoder/semantics/assumptions.h"
#include "encoder/semantics/attributes.h"
#include "encoder/semantics/choices.h"
#include "encoder/semantics/claims.h"
#include "encoder/semantics/exceptions.h"
#include "encoder/semantics/floats.h"
#include "encoder/semantics/integers.h"
#include "encoder/semantics/operands.h"
#include "encoder/semantics/pointers.h"
#include "encoder/semantics/relative_loads.h"
#include "encoder/semantics/saved_stacks.h"
#include "encoder/semantics/stack.h"

enum { MAX_LANE_OPERANDS = 3 };

static Value compute_lane(Executor *ex, const IrInst *inst, const IrType *type, const Value *x) {
  IrOpcode op = inst->op;
  if (op == IR_SELECT) return select_value(ex, inst, x[0], x[1], x[2]);
  if (op == IR_EXPECT || op == IR_THREADLOCAL_ADDRESS) return x[0];
  if (op == IR_LAUNDER || op == IR_STRIP || op == IR_PTRMASK || (op >= IR_PTRTOINT && op <= IR_INTTOPTR))
    return pointer_operation(ex, inst, type, x);
  if ((op >= IR_FNEG && op <= IR_SITOFP) || (op >= IR_FABS && op <= IR_IS_FPCLASS))
    return float_operation(ex, inst, type, x);
  return integer_operation(ex, inst, op, type->bits, inst->operand_count, x);
}

// Operands that are not vectors, such as the flag of llvm.abs, go to every lane.
static const Value *compute_lanes(Executor *ex, const IrInst *inst) {
  const Value *operands[MAX_LANE_OPERANDS] = {0};
  uint32_t count = inst->operand_count < MAX_LANE_OPERANDS ? inst->operand_count : MAX_LANE_OPERANDS;
  for (uint32_t j = 0; j < count; j++) operands[j] = operand(ex, inst->operands[j]);
  Value *result = new_values(ex, inst->type);
  for (uint32_t i = 0; i < inst->type->scalar_count; i++) {
    Value x[MAX_LANE_OPERANDS] = {0};
    for (uint32_t j = 0; j < count; j++)
      x[j] = operands[j][inst->operands[j]->type->scalar_count > 1 ? i : 0];
    result[i] = compute_lane(ex, inst, inst->type->scalars[i].type, x);
  }
  return result;
}

const Value *compute_expression(Executor *ex, const IrInst *inst) {
  if (inst->op >= IR_EXTRACTVALUE && inst->op <= IR_SHUFFLEVECTOR) return rearrange(ex, inst);
  if (inst->op >= IR_SADD_OVERFLOW && inst->op <= IR_UMUL_OVERFLOW) return with_overflow(ex, inst);
  switch (inst->op) {
  case IR_GEP: return element_pointer(ex, inst);
  case IR_BITCAST: return bitcast(ex, inst);
  case IR_BITEXTRACT:
  case IR_BITINSERT: return move_bytes(ex, inst);
  case IR_REDUCE: return reduce_vector(ex, inst);
  case IR_FREEZE: return freeze(ex);
  case IR_IS_CONSTANT:
  case IR_OBJECTSIZE: return compiler_query(ex);
  case IR_TYPEID_FOR: return one_value(ex, type_id(ex, *operand(ex, inst->operands[0])));
  default: return compute_lanes(ex, inst);
  }
}

static const Value *perform(Executor *ex) {
  switch (ex->inst->op) {
  case IR_ALLOCA: return execute_alloca(ex);
  case IR_LOAD: require_inrange(ex, ex->inst->operands[0], ex->inst->type->size); return execute_load(ex);
  case IR_LOAD_RELATIVE: return execute_load_relative(ex);
  case IR_MASKED_LOAD:
  case IR_GATHER:
  case IR_MASKED_STORE:
  case IR_SCATTER: return execute_masked_access(ex);
  case IR_STACK_SAVE: return execute_stack_save(ex);
  case IR_STACK_RESTORE: execute_stack_restore(ex); break;
  case IR_ATOMICRMW:
  case IR_CMPXCHG: return execute_atomic_update(ex);
  case IR_INVARIANT_START: return execute_invariant_start(ex);
  case IR_STORE:
    require_inrange(ex, ex->inst->operands[1], ex->inst->operands[0]->type->size);
    execute_store(ex);
    break;
  case IR_FENCE: execute_fence(ex); break;
  case IR_MEMCPY:
  case IR_MEMMOVE:
  case IR_MEMSET:
    execute_bulk_write(ex);
    if (ex->inst->predicate) claim_copy_order(ex);
    break;
  case IR_LIFETIME_START:
  case IR_LIFETIME_END:
    end_invariant_ranges(ex, pointer_of(ex->t, *operand(ex, ex->inst->operands[0])).block);
    execute_lifetime_marker(ex);
    break;
  case IR_ASSUME: (ex->inst->predicate ? claim_operand : execute_assume)(ex); break;
  case IR_SCOPE_DECL: declare_scopes(ex); break;
  default: return compute_expression(ex, ex->inst);
  }
  return NULL;
}

const Value *execute_instruction(Executor *ex) {
  const IrInst *inst = ex->inst;
  const IrAttributes *attributes = inst->attributes;
  // Where an attribute makes an intrinsic's argument poison, the result is poison. For one without a result,
  // which only accesses memory, poison is undefined.
  Term spoiled = term_bool(ex->t, false);
  for (uint32_t i = 0; attributes && i < attributes->param_count && i < inst->operand_count; i++)
    spoiled = term_or(ex->t, spoiled, spoiled_by_attributes(ex, &attributes->params[i], inst->operands[i]));
  if (!inst->result && inst->op != IR_LIFETIME_START && inst->op != IR_LIFETIME_END)
    require(ex, term_implies(ex->t, spoiled, is_empty_bulk_write(ex)),
            "the attributes of the target's arguments hold");
  const Value *result = perform(ex);
  if (!result || is_false(ex->state.guard)) return NULL;
  if (!is_false(spoiled)) result = poisoned_where(ex, inst->type, result, spoiled);
  return attributes ? apply_attributes(ex, &attributes->result, inst->type, result) : result;
}
