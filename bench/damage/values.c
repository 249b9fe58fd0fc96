// Damage to the values that instructions use.
#include "bench/damage/site.h"

#include <string.h>

enum { FIRST_LATE_ROUND = 3, LATE_ROUNDS = 4 };

static bool has_repeated_edge(LLVMValueRef phi, unsigned operand) {
  for (unsigned i = 0; i < LLVMCountIncoming(phi); i++)
    if (i != operand && LLVMGetIncomingBlock(phi, i) == LLVMGetIncomingBlock(phi, operand)) return true;
  return false;
}

// Whether any other value of its type could stand there.
static bool is_free_operand(LLVMValueRef inst, unsigned operand) {
  LLVMValueRef value = LLVMGetOperand(inst, operand);
  if (!is_generic_pointer(value) && !is_integer(value)) return false;
  switch (LLVMGetInstructionOpcode(inst)) {
  case LLVMAlloca:
  case LLVMLandingPad: return false;
  case LLVMSwitch: return operand == 0;
  case LLVMGetElementPtr: return operand < 2;
  case LLVMPHI: return !has_repeated_edge(inst, operand) && value != place_of_use(inst, operand);
  case LLVMCall:
  case LLVMInvoke:
    if (operand >= LLVMGetNumArgOperands(inst)) return false;
    if (calls_function(inst, "llvm.mem")) return operand < 2;
    return !calls_function(inst, "llvm.") || calls_function(inst, "llvm.launder") ||
           calls_function(inst, "llvm.strip");
  default: return true;
  }
}

static bool pick_operand(const DamageSite *site, unsigned *operand) {
  unsigned count = (unsigned)LLVMGetNumOperands(site->inst);
  *operand = random_below(site->random, count);
  return count && is_free_operand(site->inst, *operand);
}

static bool set_operand(const DamageSite *site, unsigned operand, LLVMValueRef value) {
  if (!value) return false;
  site_note(site, '-', site->inst);
  LLVMSetOperand(site->inst, operand, value);
  if (LLVMIsAInstruction(value)) site_note(site, '+', value);
  site_note(site, '+', site->inst);
  return true;
}

// These build before the builder's position.
static LLVMValueRef build_neighbour(const DamageSite *site, LLVMValueRef value) {
  if (is_integer(value))
    return LLVMBuildXor(site->builder, value, LLVMConstInt(LLVMTypeOf(value), 1, false), "mutant");
  LLVMValueRef eight = LLVMConstInt(LLVMInt64TypeInContext(site->context), 8, false);
  return LLVMBuildGEP2(site->builder, LLVMInt8TypeInContext(site->context), value, &eight, 1, "mutant");
}

static LLVMValueRef build_barrier(const DamageSite *site, LLVMValueRef pointer) {
  const char *name =
      random_percent(site->random, 50) ? "llvm.launder.invariant.group" : "llvm.strip.invariant.group";
  LLVMTypeRef type = LLVMTypeOf(pointer);
  LLVMValueRef callee = LLVMGetIntrinsicDeclaration(LLVMGetGlobalParent(site->function),
                                                    LLVMLookupIntrinsicID(name, strlen(name)), &type, 1);
  return LLVMBuildCall2(site->builder, LLVMGlobalGetValueType(callee), callee, &pointer, 1, "mutant");
}

// An instruction or a parameter that could replace the value before `place`, or null.
static LLVMValueRef find_rival(const DamageSite *site, LLVMValueRef value, LLVMValueRef place) {
  LLVMValueRef rival = NULL;
  uint32_t seen = 0;
  for (size_t i = 0; i < site->insts.count + LLVMCountParams(site->function); i++) {
    LLVMValueRef other = i < site->insts.count
                             ? site->insts.items[i]
                             : LLVMGetParam(site->function, (unsigned)(i - site->insts.count));
    if (other != value && LLVMTypeOf(other) == LLVMTypeOf(value) &&
        flow_is_available(site->flow, other, place) && random_below(site->random, ++seen) == 0)
      rival = other;
  }
  return rival;
}

// A value that is easily taken for this one: it differs in its group or its poison alone, or only a little.
static LLVMValueRef build_lookalike(const DamageSite *site, LLVMValueRef value, LLVMValueRef place) {
  LLVMPositionBuilderBefore(site->builder, place);
  uint32_t choice = random_below(site->random, 4);
  if (choice == 0 && calls_function(value, "llvm.launder")) return LLVMGetOperand(value, 0);
  if (choice <= 1 && is_generic_pointer(value)) return build_barrier(site, value);
  if (choice == 1) {
    LLVMValueRef one = LLVMConstInt(LLVMTypeOf(value), 1, false);
    return LLVMBuildAdd(site->builder, LLVMBuildNUWSub(site->builder, value, one, "mutant"), one, "mutant");
  }
  LLVMValueRef rival = choice == 2 ? find_rival(site, value, place) : NULL;
  return rival ? rival : build_neighbour(site, value);
}

static bool use_lookalike(const DamageSite *site, unsigned operand) {
  return set_operand(
      site, operand,
      build_lookalike(site, LLVMGetOperand(site->inst, operand), place_of_use(site->inst, operand)));
}

bool change_result(DamageSite *site) {
  unsigned operand;
  if (!LLVMIsAReturnInst(site->inst) || !pick_operand(site, &operand)) return false;
  LLVMPositionBuilderBefore(site->builder, site->inst);
  return set_operand(site, operand, build_neighbour(site, LLVMGetOperand(site->inst, operand)));
}

static bool replace_instruction(const DamageSite *site, LLVMValueRef value) {
  site_note(site, '-', site->inst);
  LLVMReplaceAllUsesWith(site->inst, value);
  LLVMInstructionEraseFromParent(site->inst);
  return true;
}

bool remove_launder(DamageSite *site) {
  return calls_function(site->inst, "llvm.launder.invariant.group") && LLVMGetFirstUse(site->inst) &&
         replace_instruction(site, LLVMGetOperand(site->inst, 0));
}

bool add_barrier(DamageSite *site) {
  unsigned operand;
  if (!pick_operand(site, &operand) || !is_generic_pointer(LLVMGetOperand(site->inst, operand))) return false;
  LLVMPositionBuilderBefore(site->builder, place_of_use(site->inst, operand));
  return set_operand(site, operand, build_barrier(site, LLVMGetOperand(site->inst, operand)));
}

bool use_other_operand(DamageSite *site) {
  unsigned operand;
  if (!pick_operand(site, &operand)) return false;
  LLVMValueRef value = LLVMGetOperand(site->inst, operand);
  LLVMValueRef constants[] = {LLVMConstNull(LLVMTypeOf(value)), LLVMGetUndef(LLVMTypeOf(value)),
                              is_integer(value) ? LLVMConstAllOnes(LLVMTypeOf(value)) : NULL};
  LLVMValueRef other = random_percent(site->random, 25)
                           ? PICK_FROM(site->random, constants)
                           : find_rival(site, value, place_of_use(site->inst, operand));
  return other != value && set_operand(site, operand, other);
}

// The lookalike is made in the block that defines the value, and used in another.
bool change_distant_value(DamageSite *site) {
  unsigned operand;
  if (!pick_operand(site, &operand)) return false;
  LLVMValueRef value = LLVMGetOperand(site->inst, operand);
  if (!LLVMIsAInstruction(value) || LLVMIsATerminatorInst(value) ||
      LLVMGetInstructionParent(value) == LLVMGetInstructionParent(place_of_use(site->inst, operand)))
    return false;
  return set_operand(
      site, operand,
      build_lookalike(site, value, LLVMGetBasicBlockTerminator(LLVMGetInstructionParent(value))));
}

static LLVMValueRef without_barriers(LLVMValueRef pointer) {
  while (calls_function(pointer, "llvm.launder") || calls_function(pointer, "llvm.strip"))
    pointer = LLVMGetOperand(pointer, 0);
  return pointer;
}

static bool is_same_address(LLVMValueRef x, LLVMValueRef y) {
  x = without_barriers(x);
  y = without_barriers(y);
  if (!LLVMIsAGetElementPtrInst(x) || !LLVMIsAGetElementPtrInst(y)) return x == y;
  int count = LLVMGetNumOperands(x);
  bool is_same = count == LLVMGetNumOperands(y);
  for (int i = 0; is_same && i < count; i++)
    is_same = is_same_address(LLVMGetOperand(x, (unsigned)i), LLVMGetOperand(y, (unsigned)i));
  return is_same;
}

// A load takes what an earlier access saw at its address, whatever has happened since.
bool reuse_stale_value(DamageSite *site) {
  for (size_t i = 0; LLVMIsALoadInst(site->inst) && i < site->insts.count; i++) {
    LLVMValueRef access = site->insts.items[i];
    bool is_store = LLVMIsAStoreInst(access);
    if (!is_store && !LLVMIsALoadInst(access)) continue;
    LLVMValueRef value = is_store ? LLVMGetOperand(access, 0) : access;
    if (LLVMTypeOf(value) == LLVMTypeOf(site->inst) &&
        is_same_address(LLVMGetOperand(access, is_store), LLVMGetOperand(site->inst, 0)) &&
        flow_is_available(site->flow, access, site->inst)) {
      site_note(site, ' ', access);
      return replace_instruction(site, value);
    }
  }
  return false;
}

bool change_carried_value(DamageSite *site) {
  for (unsigned i = 0; LLVMIsAPHINode(site->inst) && i < LLVMCountIncoming(site->inst); i++)
    if (is_free_operand(site->inst, i) && flow_loop_holds(site->flow, LLVMGetInstructionParent(site->inst),
                                                          LLVMGetIncomingBlock(site->inst, i)))
      return use_lookalike(site, i);
  return false;
}

static LLVMValueRef build_round_counter(const DamageSite *site, LLVMBasicBlockRef header) {
  LLVMTypeRef type = LLVMInt32TypeInContext(site->context);
  LLVMValueRef start = LLVMGetFirstInstruction(header), zero = LLVMConstNull(type);
  LLVMPositionBuilderBefore(site->builder, start);
  LLVMValueRef round = LLVMBuildPhi(site->builder, type, "round");
  while (!can_precede(start)) start = LLVMGetNextInstruction(start);
  LLVMPositionBuilderBefore(site->builder, start);
  LLVMValueRef next = LLVMBuildAdd(site->builder, round, LLVMConstInt(type, 1, false), "round.next");
  FOR_EACH_BLOCK(from, site->function) {
    LLVMValueRef exit = LLVMGetBasicBlockTerminator(from);
    for (unsigned i = 0; i < LLVMGetNumSuccessors(exit); i++)
      if (LLVMGetSuccessor(exit, i) == header)
        LLVMAddIncoming(round, flow_loop_holds(site->flow, header, from) ? &next : &zero, &from, 1);
  }
  return round;
}

// The loop's own counter leaves its phis as they are, so the proof has no unmatched one to stumble over.
static LLVMValueRef round_counter(const DamageSite *site, LLVMBasicBlockRef header) {
  for (LLVMValueRef phi = LLVMGetFirstInstruction(header); LLVMIsAPHINode(phi);
       phi = LLVMGetNextInstruction(phi))
    for (unsigned i = 0; is_integer(phi) && i < LLVMCountIncoming(phi); i++)
      if (LLVMGetIntTypeWidth(LLVMTypeOf(phi)) >= 8 && LLVMIsNull(LLVMGetIncomingValue(phi, i)) &&
          random_percent(site->random, 75))
        return phi;
  return build_round_counter(site, header);
}

// The round is beyond the default bound of unrolling.
bool change_late_round(DamageSite *site) {
  unsigned operand;
  if (!pick_operand(site, &operand)) return false;
  LLVMValueRef value = LLVMGetOperand(site->inst, operand), place = place_of_use(site->inst, operand);
  LLVMBasicBlockRef header = flow_loop_of(site->flow, LLVMGetInstructionParent(place));
  if (!header) return false;
  LLVMValueRef round = round_counter(site, header), other = build_lookalike(site, value, place);
  LLVMValueRef late =
      LLVMConstInt(LLVMTypeOf(round), FIRST_LATE_ROUND + random_below(site->random, LATE_ROUNDS), false);
  LLVMValueRef is_late = LLVMBuildICmp(site->builder, LLVMIntEQ, round, late, "late");
  if (LLVMIsAInstruction(other)) site_note(site, '+', other);
  site_note(site, '+', is_late);
  return set_operand(site, operand, LLVMBuildSelect(site->builder, is_late, other, value, "mutant"));
}
