// Counts uses in the module before and after, and reports the signs of the differences.
#include "fuzz/ir/features.h"

#include <string.h>

typedef enum Sort {
  SORT_NOTHING, // as an operand: counts the instruction itself
  SORT_OTHER,
  SORT_ARGUMENT,
  SORT_CONSTANT,
  SORT_ALLOCA,
  SORT_LAUNDER,
  SORT_STRIP,
  SORT_GEP,
  SORT_PHI,
  SORT_SELECT,
  SORT_CAST,
  SORT_LOAD,
  SORT_TAGGED_LOAD,
  SORT_INVARIANT_LOAD,
  SORT_STORE,
  SORT_TAGGED_STORE,
  SORT_COPY,
  SORT_CALL,
  SORT_INDIRECT_CALL,
  SORT_COMPARE,
  SORT_ASSUME,
  SORT_LIFETIME,
  SORT_BRANCH,
  SORT_RETURN,
  SORT_COUNT
} Sort;

typedef int32_t Census[SORT_COUNT][SORT_COUNT]; // by user, then by operand

static Sort sort_of_instruction(const IrInst *inst) {
  static const Sort PLAIN[IR_OPCODE_COUNT] = {
      [IR_ALLOCA] = SORT_ALLOCA, [IR_LAUNDER] = SORT_LAUNDER, [IR_STRIP] = SORT_STRIP,
      [IR_GEP] = SORT_GEP,       [IR_PHI] = SORT_PHI,         [IR_SELECT] = SORT_SELECT,
      [IR_PTRTOINT] = SORT_CAST, [IR_INTTOPTR] = SORT_CAST,   [IR_MEMCPY] = SORT_COPY,
      [IR_MEMMOVE] = SORT_COPY,  [IR_MEMSET] = SORT_COPY,     [IR_ICMP] = SORT_COMPARE,
      [IR_ASSUME] = SORT_ASSUME, [IR_BR] = SORT_BRANCH,       [IR_LIFETIME_START] = SORT_LIFETIME,
      [IR_RET] = SORT_RETURN,    [IR_SWITCH] = SORT_BRANCH};
  bool tagged = inst->flags & IR_TAGGED;
  if (inst->op == IR_LOAD)
    return tagged ? SORT_TAGGED_LOAD : inst->flags & IR_INVARIANT_LOAD ? SORT_INVARIANT_LOAD : SORT_LOAD;
  if (inst->op == IR_STORE) return tagged ? SORT_TAGGED_STORE : SORT_STORE;
  if (inst->op == IR_CALL || inst->op == IR_INVOKE)
    return ir_direct_callee(inst) ? SORT_CALL : SORT_INDIRECT_CALL;
  return PLAIN[inst->op] ? PLAIN[inst->op] : SORT_OTHER;
}

static Sort sort_of_value(const IrValue *value) {
  return value->kind != IR_REGISTER ? SORT_CONSTANT
         : value->inst              ? sort_of_instruction(value->inst)
                                    : SORT_ARGUMENT;
}

static void count_block(Census census, const IrBlock *block, int32_t sign) {
  for (const IrInst *inst = block->insts; inst < block->insts + block->inst_count; inst++) {
    Sort sort = sort_of_instruction(inst);
    census[sort][SORT_NOTHING] += sign;
    for (uint32_t i = 0; i < inst->operand_count; i++)
      if (inst->operands[i]->type->kind == IR_PTR) census[sort][sort_of_value(inst->operands[i])] += sign;
  }
}

static void count_module(Census census, const IrModule *module, int32_t sign) {
  for (uint32_t i = 0; i < module->global_count; i++) {
    const IrFunction *function = module->globals[i]->function;
    // A dot marks a helper, or a function from another genome of the batch.
    if (!function || !function->blocks || strchr(function->global->name, '.')) continue;
    for (uint32_t block = 0; block < function->block_count; block++)
      count_block(census, &function->blocks[block], sign);
  }
}

void features_of_change(ChangeFeatures *features, uint64_t pass_key, const IrModule *before,
                        const IrModule *after) {
  Census change = {0};
  count_module(change, before, -1);
  count_module(change, after, 1);
  for (uint64_t user = 0; user < SORT_COUNT; user++)
    for (uint64_t operand = 0; operand < SORT_COUNT; operand++)
      if (change[user][operand] && features->count < MAX_FEATURES)
        features->hashes[features->count++] =
            hash_mix(pass_key, (user * SORT_COUNT + operand) * 2 + (change[user][operand] > 0));
}
