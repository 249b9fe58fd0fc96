// Counts uses in the module before and after, and reports the signs of the differences.
#include "fuzz/ir/features.h"

#include <string.h>

typedef enum Category {
  CATEGORY_NOTHING, // as an operand: counts the instruction itself
  CATEGORY_OTHER,
  CATEGORY_ARGUMENT,
  CATEGORY_CONSTANT,
  CATEGORY_ALLOCA,
  CATEGORY_LAUNDER,
  CATEGORY_STRIP,
  CATEGORY_GEP,
  CATEGORY_PHI,
  CATEGORY_SELECT,
  CATEGORY_CAST,
  CATEGORY_LOAD,
  CATEGORY_TAGGED_LOAD,
  CATEGORY_INVARIANT_LOAD,
  CATEGORY_STORE,
  CATEGORY_TAGGED_STORE,
  CATEGORY_COPY,
  CATEGORY_CALL,
  CATEGORY_INDIRECT_CALL,
  CATEGORY_COMPARE,
  CATEGORY_ASSUME,
  CATEGORY_LIFETIME,
  CATEGORY_BRANCH,
  CATEGORY_RETURN,
  CATEGORY_COUNT
} Category;

typedef int32_t UseCounts[CATEGORY_COUNT][CATEGORY_COUNT]; // by user, then by operand

static Category category_of_instruction(const IrInst *inst) {
  static const Category PLAIN[IR_OPCODE_COUNT] = {
      [IR_ALLOCA] = CATEGORY_ALLOCA, [IR_LAUNDER] = CATEGORY_LAUNDER, [IR_STRIP] = CATEGORY_STRIP,
      [IR_GEP] = CATEGORY_GEP,       [IR_PHI] = CATEGORY_PHI,         [IR_SELECT] = CATEGORY_SELECT,
      [IR_PTRTOINT] = CATEGORY_CAST, [IR_INTTOPTR] = CATEGORY_CAST,   [IR_MEMCPY] = CATEGORY_COPY,
      [IR_MEMMOVE] = CATEGORY_COPY,  [IR_MEMSET] = CATEGORY_COPY,     [IR_ICMP] = CATEGORY_COMPARE,
      [IR_ASSUME] = CATEGORY_ASSUME, [IR_BR] = CATEGORY_BRANCH,       [IR_LIFETIME_START] = CATEGORY_LIFETIME,
      [IR_RET] = CATEGORY_RETURN,    [IR_SWITCH] = CATEGORY_BRANCH};
  bool tagged = inst->flags & IR_TAGGED;
  if (inst->op == IR_LOAD)
    return tagged                            ? CATEGORY_TAGGED_LOAD
           : inst->flags & IR_INVARIANT_LOAD ? CATEGORY_INVARIANT_LOAD
                                             : CATEGORY_LOAD;
  if (inst->op == IR_STORE) return tagged ? CATEGORY_TAGGED_STORE : CATEGORY_STORE;
  if (inst->op == IR_CALL || inst->op == IR_INVOKE)
    return ir_direct_callee(inst) ? CATEGORY_CALL : CATEGORY_INDIRECT_CALL;
  return PLAIN[inst->op] ? PLAIN[inst->op] : CATEGORY_OTHER;
}

static Category category_of_value(const IrValue *value) {
  return value->kind != IR_REGISTER ? CATEGORY_CONSTANT
         : value->inst              ? category_of_instruction(value->inst)
                                    : CATEGORY_ARGUMENT;
}

static void count_block(UseCounts counts, const IrBlock *block, int32_t sign) {
  for (const IrInst *inst = block->insts; inst < block->insts + block->inst_count; inst++) {
    Category category = category_of_instruction(inst);
    counts[category][CATEGORY_NOTHING] += sign;
    for (uint32_t i = 0; i < inst->operand_count; i++)
      if (inst->operands[i]->type->kind == IR_PTR)
        counts[category][category_of_value(inst->operands[i])] += sign;
  }
}

static void count_module(UseCounts counts, const IrModule *module, int32_t sign) {
  for (uint32_t i = 0; i < module->global_count; i++) {
    const IrFunction *function = module->globals[i]->function;
    // A dot marks a helper, or a function from another genome of the batch.
    if (!function || !function->blocks || strchr(function->global->name, '.')) continue;
    for (uint32_t block = 0; block < function->block_count; block++)
      count_block(counts, &function->blocks[block], sign);
  }
}

void features_of_change(ChangeFeatures *features, uint64_t pass_key, const IrModule *before,
                        const IrModule *after) {
  UseCounts change = {0};
  count_module(change, before, -1);
  count_module(change, after, 1);
  for (uint64_t user = 0; user < CATEGORY_COUNT; user++)
    for (uint64_t operand = 0; operand < CATEGORY_COUNT; operand++)
      if (change[user][operand] && features->count < MAX_FEATURES)
        features->hashes[features->count++] =
            hash_mix(pass_key, (user * CATEGORY_COUNT + operand) * 2 + (change[user][operand] > 0));
}
