// Damage to which instructions run, and when.
#include "bench/damage/site.h"

static bool erase(const DamageSite *site) {
  site_note(site, '-', site->inst);
  LLVMInstructionEraseFromParent(site->inst);
  return true;
}

bool drop_store(DamageSite *site) {
  return LLVMIsAStoreInst(site->inst) && erase(site);
}

bool drop_call(DamageSite *site) {
  return LLVMIsACallInst(site->inst) && !LLVMGetFirstUse(site->inst) &&
         !calls_function(site->inst, "llvm.") && erase(site);
}

bool add_call(DamageSite *site) {
  static const char name[] = "called_by_mutant";
  if (!LLVMIsATerminatorInst(site->inst) || LLVMIsAUnreachableInst(site->inst)) return false;
  LLVMModuleRef module = LLVMGetGlobalParent(site->function);
  LLVMTypeRef type = LLVMFunctionType(LLVMVoidTypeInContext(site->context), NULL, 0, false);
  LLVMValueRef callee = LLVMGetNamedFunction(module, name);
  if (!callee) callee = LLVMAddFunction(module, name, type);
  LLVMPositionBuilderBefore(site->builder, site->inst);
  site_note(site, '+', LLVMBuildCall2(site->builder, type, callee, NULL, 0, ""));
  return true;
}

static bool operands_are_available(const DamageSite *site, LLVMValueRef place) {
  for (int i = 0; i < LLVMGetNumOperands(site->inst); i++)
    if (!flow_is_available(site->flow, LLVMGetOperand(site->inst, (unsigned)i), place)) return false;
  return true;
}

static bool precedes_all_uses(const DamageSite *site, LLVMValueRef place) {
  for (LLVMUseRef use = LLVMGetFirstUse(site->inst); use; use = LLVMGetNextUse(use)) {
    LLVMValueRef user = LLVMGetUser(use);
    for (unsigned i = 0; i < (unsigned)LLVMGetNumOperands(user); i++)
      if (LLVMGetOperand(user, i) == site->inst && place != place_of_use(user, i) &&
          !flow_precedes(site->flow, place, place_of_use(user, i)))
        return false;
  }
  return true;
}

static void insert_before(const DamageSite *site, LLVMValueRef inst, LLVMValueRef place) {
  size_t length;
  const char *name = arena_strdup(site->arena, LLVMGetValueName2(inst, &length));
  LLVMPositionBuilderBefore(site->builder, place);
  LLVMInsertIntoBuilderWithName(site->builder, inst, name);
  site_note(site, '+', inst);
}

static LLVMValueRef lifetime_object(LLVMValueRef marker) {
  return LLVMGetOperand(marker, LLVMGetNumArgOperands(marker) - 1);
}

// A marker is dropped, or repeated somewhere else.
bool change_lifetime(DamageSite *site) {
  if (!calls_function(site->inst, "llvm.lifetime")) return false;
  if (random_percent(site->random, 30)) return erase(site);
  LLVMValueRef place = site->insts.items[random_below(site->random, (uint32_t)site->insts.count)];
  if (!can_precede(place) || !operands_are_available(site, place)) return false;
  insert_before(site, LLVMInstructionClone(site->inst), place);
  return true;
}

typedef bool BlockTest(BlockFlow *flow, LLVMBasicBlockRef from, LLVMBasicBlockRef to);

// Plain arithmetic can go anywhere, so it seldom makes a case.
static bool is_worth_moving(const DamageSite *site) {
  LLVMValueRef inst = site->inst;
  if (!can_precede(inst) || LLVMIsATerminatorInst(inst)) return false;
  return LLVMIsALoadInst(inst) || LLVMIsAStoreInst(inst) || LLVMIsACallInst(inst) ||
         LLVMIsAFreezeInst(inst) || random_percent(site->random, 5);
}

static bool move(const DamageSite *site, BlockTest *suits) {
  if (!is_worth_moving(site)) return false;
  LLVMBasicBlockRef from = LLVMGetInstructionParent(site->inst);
  for (size_t i = 0; i < site->insts.count; i++) {
    LLVMValueRef place = site->insts.items[i];
    LLVMBasicBlockRef to = LLVMGetInstructionParent(place);
    if (to == from || !can_precede(place) || !suits(site->flow, from, to) ||
        !operands_are_available(site, place) || !precedes_all_uses(site, place))
      continue;
    site_note(site, '-', site->inst);
    LLVMInstructionRemoveFromParent(site->inst);
    insert_before(site, site->inst, place);
    return true;
  }
  return false;
}

static bool is_above_or_below(BlockFlow *flow, LLVMBasicBlockRef from, LLVMBasicBlockRef to) {
  return flow_dominates(flow, from, to) || flow_dominates(flow, to, from);
}

static bool is_before_loop(BlockFlow *flow, LLVMBasicBlockRef from, LLVMBasicBlockRef to) {
  LLVMBasicBlockRef header = flow_loop_of(flow, from);
  return header && to != header && flow_dominates(flow, to, header);
}

static bool is_later_in_other_loop(BlockFlow *flow, LLVMBasicBlockRef from, LLVMBasicBlockRef to) {
  return flow_dominates(flow, from, to) && flow_loop_of(flow, from) != flow_loop_of(flow, to);
}

bool move_to_other_block(DamageSite *site) {
  return move(site, is_above_or_below);
}

// A lifetime that starts before the loop no longer ends in it.
bool hoist_out_of_loop(DamageSite *site) {
  if (!flow_loop_of(site->flow, LLVMGetInstructionParent(site->inst)) || !move(site, is_before_loop))
    return false;
  LLVMValueRef start = site->inst;
  for (size_t i = 0; i < site->insts.count && calls_function(start, "llvm.lifetime.start"); i++) {
    site->inst = site->insts.items[i];
    if (calls_function(site->inst, "llvm.lifetime.end") &&
        lifetime_object(site->inst) == lifetime_object(start))
      erase(site);
  }
  return true;
}

bool sink_across_loop(DamageSite *site) {
  return move(site, is_later_in_other_loop);
}
