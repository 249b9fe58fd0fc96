// Computes a value's token from the instruction that made the value, following the model's table of groups.
#include "audit/instrument/instrumenter.h"

#include "support/text.h"

// A value, or one field of a struct value.
typedef struct Part {
  LLVMValueRef value;
  int field;
} Part;

static LLVMValueRef no_token(const Tokens *tokens) {
  return word_constant(tokens->in, 0);
}

// A body that is there only to be inlined need not exist anywhere else. C++ templates do.
static bool may_lack_address(LLVMValueRef function) {
  return function && LLVMGetLinkage(function) == LLVMAvailableExternallyLinkage &&
         (!starts_with(name_of(function), "_Z") ||
          LLVMGetEnumAttributeAtIndex(function, ON_FUNCTION, attribute_kind("alwaysinline")));
}

LLVMValueRef mailing_address(const Tokens *tokens) {
  if (!may_lack_address(tokens->function)) return tokens->function;
  return LLVMConstIntToPtr(LLVMConstAllOnes(tokens->in->word), tokens->in->pointer);
}

bool call_uses_mailbox(LLVMValueRef call) {
  if (may_lack_address(direct_callee(call))) return false;
  // The optimizer may merge or move a call that promises not to touch memory, and mail would get lost.
  const char *name = callee_name(call);
  return !starts_with(name, "llvm.") && !starts_with(name, RUNTIME_PREFIX) &&
         !LLVMIsAInlineAsm(LLVMGetCalledValue(call)) &&
         is_plain_pointer(LLVMTypeOf(LLVMGetCalledValue(call))) &&
         !call_has_attribute(call, ON_FUNCTION, "memory");
}

int result_index(LLVMTypeRef type, int field) {
  if (field == WHOLE_VALUE) return is_plain_pointer(type) ? 0 : -1;
  bool is_tracked = LLVMGetTypeKind(type) == LLVMStructTypeKind && field < MAILBOX_RESULTS &&
                    (unsigned)field < LLVMCountStructElementTypes(type);
  return is_tracked && is_plain_pointer(LLVMStructGetTypeAtIndex(type, (unsigned)field)) ? field : -1;
}

static bool returns_its_argument(LLVMValueRef call) {
  static const char *const PREFIXES[] = {"llvm.ptrmask", "llvm.threadlocal.address", "llvm.ptr.annotation",
                                         "__dynamic_cast"};
  for (size_t i = 0; i < COUNT_OF(PREFIXES); i++)
    if (starts_with(callee_name(call), PREFIXES[i])) return true;
  return false;
}

static int single_index(LLVMValueRef instruction) {
  LLVMTypeRef aggregate = LLVMTypeOf(LLVMGetOperand(instruction, 0));
  bool is_flat = LLVMGetNumIndices(instruction) == 1 && LLVMGetTypeKind(aggregate) == LLVMStructTypeKind;
  return is_flat && *LLVMGetIndices(instruction) < TRACKED_FIELDS ? (int)*LLVMGetIndices(instruction) : -1;
}

// Steps to the part that has the same token. Returns false at the origin.
static bool step_back(Part *part) {
  LLVMValueRef value = part->value;
  unsigned operand = 0;
  switch (opcode_of(value)) {
  case LLVMGetElementPtr:
  case LLVMBitCast:
  case LLVMFreeze:
  case LLVMPtrToInt: break;
  case LLVMIntToPtr:
    if (!LLVMIsAPtrToIntInst(LLVMGetOperand(value, 0)) && !LLVMIsALoadInst(LLVMGetOperand(value, 0)) &&
        !LLVMIsAPHINode(LLVMGetOperand(value, 0)))
      return false;
    break;
  case LLVMPHI:
    if (LLVMCountIncoming(value) != 1) return false;
    break;
  case LLVMCall:
    if (!returns_its_argument(value)) return false;
    break;
  case LLVMExtractValue:
    if (part->field != WHOLE_VALUE || single_index(value) < 0) return false;
    part->field = single_index(value);
    break;
  case LLVMInsertValue:
    if (single_index(value) < 0) return false;
    operand = single_index(value) == part->field;
    if (operand) part->field = WHOLE_VALUE;
    break;
  default: return false;
  }
  part->value = LLVMGetOperand(value, operand);
  return true;
}

static LLVMValueRef first_instruction(const Tokens *tokens) {
  return LLVMGetFirstInstruction(LLVMGetEntryBasicBlock(tokens->function));
}

static size_t pointers_before(LLVMValueRef function, LLVMValueRef end) {
  size_t count = 0;
  for (LLVMValueRef next = LLVMGetFirstParam(function); next != end; next = LLVMGetNextParam(next))
    count += is_plain_pointer(LLVMTypeOf(next));
  return count;
}

LLVMValueRef received_token(Tokens *tokens, LLVMValueRef parameter) {
  Instrumenter *in = tokens->in;
  if (!tokens->entry) {
    size_t count = pointers_before(tokens->function, NULL);
    position_before(in, first_instruction(tokens));
    tokens->entry = EMIT(in, HELPER_ENTER, mailing_address(tokens),
                         word_constant(in, count < MAILBOX_ARGUMENTS ? count : MAILBOX_ARGUMENTS));
  }
  position_after(in, tokens->entry);
  size_t index = pointers_before(tokens->function, parameter);
  if (index >= MAILBOX_ARGUMENTS) return emit_helper(in, HELPER_FOREIGN, NULL);
  LLVMValueRef field = mailbox_field(in, offsetof(Mailbox, arguments) + index * sizeof(PointerToken));
  return LLVMBuildLoad2(in->builder, in->word, field, "");
}

static LLVMValueRef parameter_token(Tokens *tokens, LLVMValueRef parameter) {
  if (!is_plain_pointer(LLVMTypeOf(parameter))) return no_token(tokens);
  if (!LLVMGetEnumAttributeAtIndex(tokens->function, parameter_index(parameter) + 1, attribute_kind("byval")))
    return received_token(tokens, parameter);
  position_before(tokens->in, first_instruction(tokens));
  return emit_helper(tokens->in, HELPER_ALLOCATE, NULL);
}

// Each start of a lifetime is a new allocation, so such a local's token is kept in a variable.
static LLVMValueRef local_token(Tokens *tokens, LLVMValueRef local) {
  Instrumenter *in = tokens->in;
  LLVMValueRef variable = NULL;
  EACH_USE(use, local) {
    if (!starts_with(callee_name(LLVMGetUser(use)), "llvm.lifetime.start")) continue;
    if (!variable) {
      position_before(in, first_instruction(tokens));
      variable = LLVMBuildAlloca(in->builder, in->word, "");
      LLVMBuildStore(in->builder, no_token(tokens), variable);
    }
    position_after(in, LLVMGetUser(use));
    LLVMBuildStore(in->builder, emit_helper(in, HELPER_ALLOCATE, NULL), variable);
  }
  if (variable) return variable;
  position_after(in, local);
  return emit_helper(in, HELPER_ALLOCATE, NULL);
}

static LLVMValueRef loaded_token(Tokens *tokens, Part part) {
  Instrumenter *in = tokens->in;
  LLVMValueRef value = part.value, address = access_address(value);
  LLVMTypeRef whole = LLVMTypeOf(value);
  LLVMTypeRef type =
      part.field == WHOLE_VALUE ? whole : LLVMStructGetTypeAtIndex(whole, (unsigned)part.field);
  if (!is_plain_pointer(LLVMTypeOf(address)) || (type != in->pointer && type != in->word))
    return no_token(tokens);
  position_after(in, value);
  if (part.field != WHOLE_VALUE) {
    address = LLVMBuildStructGEP2(in->builder, whole, address, (unsigned)part.field, "");
    value = LLVMBuildExtractValue(in->builder, value, (unsigned)part.field, "");
  }
  return EMIT(in, HELPER_LOAD, address, as_word(in, value));
}

static LLVMValueRef marked_token(Tokens *tokens, LLVMValueRef mark) {
  Instrumenter *in = tokens->in;
  LLVMValueRef source = token_of(tokens, LLVMGetOperand(mark, 0), WHOLE_VALUE, mark);
  position_before(in, mark);
  // The model has one stripped group; we keep one for each group that is stripped, which needs no
  // exact name for the allocation.
  if (is_helper_call(mark, HELPER_STRIP_MARK))
    return LLVMBuildOr(in->builder, source, word_constant(in, TOKEN_STRIPPED), "");
  if (!LLVMIsNull(LLVMGetOperand(mark, 2))) return EMIT(in, HELPER_PLACE, source, LLVMGetOperand(mark, 2));
  return EMIT(in, HELPER_LAUNDER, source, LLVMGetOperand(mark, 1));
}

static LLVMValueRef returned_token(Tokens *tokens, Part part) {
  Instrumenter *in = tokens->in;
  LLVMValueRef call = part.value;
  if (is_helper_call(call, HELPER_LAUNDER_MARK) || is_helper_call(call, HELPER_STRIP_MARK))
    return marked_token(tokens, call);
  int index = result_index(LLVMTypeOf(call), part.field);
  if (index < 0) return no_token(tokens);
  position_after(in, call);
  if (call_has_attribute(call, LLVMAttributeReturnIndex, "noalias"))
    return emit_helper(in, HELPER_ALLOCATE, NULL);
  if (!call_uses_mailbox(call)) return emit_helper(in, HELPER_FOREIGN, NULL);
  return EMIT(in, HELPER_RESULT, LLVMGetCalledValue(call), word_constant(in, (uint64_t)index));
}

static LLVMValueRef selected_token(Tokens *tokens, Part part) {
  LLVMValueRef condition = LLVMGetOperand(part.value, 0);
  if (LLVMGetTypeKind(LLVMTypeOf(condition)) != LLVMIntegerTypeKind) return no_token(tokens);
  LLVMValueRef then = token_of(tokens, LLVMGetOperand(part.value, 1), part.field, part.value);
  LLVMValueRef otherwise = token_of(tokens, LLVMGetOperand(part.value, 2), part.field, part.value);
  position_before(tokens->in, part.value);
  return LLVMBuildSelect(tokens->in->builder, condition, then, otherwise, "");
}

static LLVMValueRef start_phi(Tokens *tokens, Part part) {
  position_before(tokens->in, part.value);
  LLVMValueRef token = LLVMBuildPhi(tokens->in->builder, tokens->in->word, "");
  PUSH(tokens->arena, &tokens->pending, (PendingPhi){part.value, token, part.field});
  return token;
}

static LLVMValueRef make_token(Tokens *tokens, Part part) {
  LLVMValueRef value = part.value;
  if (LLVMIsAGlobalVariable(value) || LLVMIsAGlobalAlias(value))
    return word_constant(tokens->in, TOKEN_OF_GLOBALS);
  if (LLVMIsAArgument(value)) return parameter_token(tokens, value);
  if (!LLVMIsAInstruction(value)) return no_token(tokens);
  switch (opcode_of(value)) {
  case LLVMAlloca: return local_token(tokens, value);
  case LLVMLoad: return loaded_token(tokens, part);
  case LLVMCall:
  case LLVMInvoke: return returned_token(tokens, part);
  case LLVMSelect: return selected_token(tokens, part);
  case LLVMPHI: return start_phi(tokens, part);
  default:
    if (!is_pointer(value) || LLVMIsATerminatorInst(value)) return no_token(tokens);
    position_after(tokens->in, value);
    return emit_helper(tokens->in, HELPER_FOREIGN, NULL);
  }
}

LLVMValueRef token_of(Tokens *tokens, LLVMValueRef value, int field, LLVMValueRef user) {
  Part part = {value, field};
  while (step_back(&part)) continue;
  uint64_t key = (uintptr_t)part.value + (uint64_t)(part.field + 1); // fields fit in the alignment
  LLVMValueRef token = (LLVMValueRef)(uintptr_t)map_get(&tokens->known, key);
  if (!token) {
    token = make_token(tokens, part);
    map_put(tokens->arena, &tokens->known, key, (uintptr_t)token);
  }
  position_before(tokens->in, user);
  return LLVMIsAAllocaInst(token) ? LLVMBuildLoad2(tokens->in->builder, tokens->in->word, token, "") : token;
}

static void complete_phi(Tokens *tokens, PendingPhi pending) {
  Map by_block = {0}; // a block that is listed twice must give the same value
  for (unsigned i = 0; i < LLVMCountIncoming(pending.phi); i++) {
    LLVMBasicBlockRef block = LLVMGetIncomingBlock(pending.phi, i);
    LLVMValueRef token = map_get_pointer(&by_block, block);
    if (!token) {
      token = token_of(tokens, LLVMGetIncomingValue(pending.phi, i), pending.field,
                       LLVMGetBasicBlockTerminator(block));
      map_put_pointer(tokens->arena, &by_block, block, token);
    }
    LLVMAddIncoming(pending.token, &token, &block, 1);
  }
}

void complete_phis(Tokens *tokens) {
  while (tokens->pending.count) complete_phi(tokens, tokens->pending.items[--tokens->pending.count]);
}
