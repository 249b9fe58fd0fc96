#include "bench/damage/site.h"

static const struct {
  const char *name;
  bool (*apply)(DamageSite *site);
} KINDS[DAMAGE_COUNT] = {
    [DAMAGE_CHANGED_RESULT] = {"changed result", change_result},
    [DAMAGE_DROPPED_STORE] = {"dropped store", drop_store},
    [DAMAGE_DROPPED_CALL] = {"dropped call", drop_call},
    [DAMAGE_ADDED_CALL] = {"added call", add_call},
    [DAMAGE_REMOVED_LAUNDER] = {"removed launder", remove_launder},
    [DAMAGE_ADDED_BARRIER] = {"added launder or strip", add_barrier},
    [DAMAGE_OTHER_OPERAND] = {"other operand", use_other_operand},
    [DAMAGE_DISTANT_VALUE] = {"changed value for other blocks", change_distant_value},
    [DAMAGE_STALE_LOAD] = {"stale load", reuse_stale_value},
    [DAMAGE_CHANGED_LIFETIME] = {"changed lifetime", change_lifetime},
    [DAMAGE_MOVED] = {"moved to another block", move_to_other_block},
    [DAMAGE_HOISTED] = {"hoisted out of a loop", hoist_out_of_loop},
    [DAMAGE_SUNK] = {"sunk into or past a loop", sink_across_loop},
    [DAMAGE_CARRIED_VALUE] = {"changed value for the next round", change_carried_value},
    [DAMAGE_LATE_ROUND] = {"changed value in a late round", change_late_round},
    [DAMAGE_ADDED_TAG] = {"added tag", add_tag},
    [DAMAGE_ADDED_FLAG] = {"added flag", add_flag},
    [DAMAGE_VALUE_METADATA] = {"added metadata on a load", add_value_metadata},
    [DAMAGE_ALIAS_METADATA] = {"added alias metadata", add_alias_metadata},
    [DAMAGE_CALL_ATTRIBUTE] = {"added call attribute", add_call_attribute},
    [DAMAGE_PARAMETER_ATTRIBUTE] = {"added parameter attribute", add_parameter_attribute},
    [DAMAGE_FUNCTION_ATTRIBUTE] = {"added function attribute", add_function_attribute},
};

const char *damage_name(Damage damage) {
  return KINDS[damage].name;
}

static LlvmValues shuffled_instructions(Arena *arena, LLVMValueRef function, Random *random) {
  LlvmValues insts = {0};
  FOR_EACH_BLOCK(block, function) {
    FOR_EACH_INSTRUCTION(inst, block) {
      PUSH(arena, &insts, inst);
      uint32_t other = random_below(random, (uint32_t)insts.count);
      insts.items[insts.count - 1] = insts.items[other];
      insts.items[other] = inst;
    }
  }
  return insts;
}

bool damage_function(Arena *arena, LLVMValueRef function, Damage damage, Random *random, Text *change) {
  LLVMContextRef context = LLVMGetModuleContext(LLVMGetGlobalParent(function));
  DamageSite site = {arena, random, context, .function = function, .change = change};
  if (damage == DAMAGE_PARAMETER_ATTRIBUTE || damage == DAMAGE_FUNCTION_ATTRIBUTE)
    return KINDS[damage].apply(&site);
  site.builder = LLVMCreateBuilderInContext(context);
  site.insts = shuffled_instructions(arena, function, random);
  site.flow = flow_create(arena, function);
  bool is_done = false;
  for (size_t i = 0; i < site.insts.count && !is_done; i++) {
    site.inst = site.insts.items[i];
    is_done = KINDS[damage].apply(&site);
  }
  LLVMDisposeBuilder(site.builder);
  return is_done;
}
