// The second step: wherever a pointer is checked, stored, copied, passed or returned, its token goes along.
// Where a word is overwritten by something that we cannot follow, its shadow is cleared.
#include "audit/instrument/instrumenter.h"

#include "support/text.h"

#include <ctype.h>
#include <llvm-c/Target.h>
#include <string.h>

static LLVMValueRef size_of(const Instrumenter *in, LLVMTypeRef type) {
  return word_constant(in, LLVMStoreSizeOfType(LLVMGetModuleDataLayout(in->module), type));
}

// Null, functions, strings and vtables never point to an object that changes its type.
static bool is_inert_constant(LLVMValueRef value) {
  if (!LLVMIsAConstant(value)) return false;
  while (LLVMIsAConstantExpr(value)) value = LLVMGetOperand(value, 0);
  if (LLVMIsAGlobalVariable(value)) return LLVMIsGlobalConstant(value);
  return !LLVMIsAGlobalAlias(value);
}

// Atomics, unions and small copies move pointers as integers. Arithmetic and typed integers do not count:
// they become pointers only by a cast, which launders.
static bool may_move_pointer(Arena *arena, LLVMValueRef store) {
  LLVMValueRef value = LLVMGetOperand(store, 0);
  if (LLVMIsABinaryOperator(value) || LLVMIsAZExtInst(value) || LLVMIsASExtInst(value)) return false;
  const char *type = tbaa_type_name(arena, store);
  return !*type || string_equal(type, "omnipotent char") || strstr(type, "pointer") ||
         (type[0] == 'p' && isdigit((unsigned char)type[1]));
}

static bool may_hold_pointers(LLVMTypeRef type) {
  switch (LLVMGetTypeKind(type)) {
  case LLVMIntegerTypeKind: return LLVMGetIntTypeWidth(type) >= 64;
  case LLVMVectorTypeKind:
  case LLVMArrayTypeKind: return may_hold_pointers(LLVMGetElementType(type));
  case LLVMPointerTypeKind:
  case LLVMStructTypeKind: return true;
  default: return false;
  }
}

static void store_fields(Tokens *tokens, LLVMValueRef store) {
  Instrumenter *in = tokens->in;
  LLVMValueRef value = LLVMGetOperand(store, 0);
  LLVMTypeRef type = LLVMTypeOf(value);
  for (unsigned field = 0; field < LLVMCountStructElementTypes(type) && field < TRACKED_FIELDS; field++) {
    if (!is_plain_pointer(LLVMStructGetTypeAtIndex(type, field))) continue;
    LLVMValueRef token = token_of(tokens, value, (int)field, store);
    LLVMValueRef address = LLVMBuildStructGEP2(in->builder, type, access_address(store), field, "");
    EMIT(in, HELPER_STORE, address, as_word(in, LLVMBuildExtractValue(in->builder, value, field, "")), token);
  }
}

// The shadow is written first, so a thread that sees the pointer also sees its token.
static void track_store(Tokens *tokens, LLVMValueRef store) {
  Instrumenter *in = tokens->in;
  LLVMValueRef value = LLVMGetOperand(store, 0), address = access_address(store);
  LLVMTypeRef type = LLVMTypeOf(value);
  if (!is_plain_pointer(LLVMTypeOf(address)) || !may_hold_pointers(type)) return;
  if (LLVMGetTypeKind(type) != LLVMStructTypeKind && is_inert_constant(value)) return;
  if (type != in->pointer && !may_move_pointer(tokens->arena, store)) return;
  if (type == in->pointer || type == in->word) {
    LLVMValueRef token = token_of(tokens, value, WHOLE_VALUE, store);
    EMIT(in, HELPER_STORE, address, as_word(in, value), token);
    return;
  }
  position_before(in, store);
  EMIT(in, HELPER_FORGET, address, size_of(in, type));
  if (LLVMGetTypeKind(type) == LLVMStructTypeKind) store_fields(tokens, store);
}

// Whether an exchange succeeds is known only after other threads can see it, so the word starts afresh.
static void track_exchange(Tokens *tokens, LLVMValueRef exchange) {
  LLVMValueRef address = LLVMGetOperand(exchange, 0);
  LLVMTypeRef type = LLVMTypeOf(LLVMGetOperand(exchange, 1));
  if (LLVMIsAAtomicRMWInst(exchange) && LLVMGetAtomicRMWBinOp(exchange) != LLVMAtomicRMWBinOpXchg) return;
  if (!is_plain_pointer(LLVMTypeOf(address)) || !may_hold_pointers(type)) return;
  position_before(tokens->in, exchange);
  EMIT(tokens->in, HELPER_FORGET, address, size_of(tokens->in, type));
}

// Whether the call's first arguments are of these kinds: p for a pointer, i for an integer.
static bool has_arguments(LLVMValueRef call, const char *kinds) {
  for (unsigned i = 0; kinds[i]; i++) {
    if (i >= LLVMGetNumArgOperands(call)) return false;
    LLVMTypeRef type = LLVMTypeOf(LLVMGetOperand(call, i));
    if (kinds[i] == 'p' ? !is_plain_pointer(type) : LLVMGetTypeKind(type) != LLVMIntegerTypeKind)
      return false;
  }
  return true;
}

static bool is_memory_copy(const char *name) {
  static const char *const FUNCTIONS[] = {"memcpy", "memmove", "mempcpy", "__memcpy_chk", "__memmove_chk"};
  for (size_t i = 0; i < COUNT_OF(FUNCTIONS); i++)
    if (string_equal(name, FUNCTIONS[i])) return true;
  return starts_with(name, "llvm.memcpy") || starts_with(name, "llvm.memmove");
}

static void track_copy(Instrumenter *in, LLVMValueRef call) {
  LLVMValueRef from = LLVMGetOperand(call, 1), size = LLVMGetOperand(call, 2);
  if (LLVMIsAConstantInt(size) && LLVMConstIntGetZExtValue(size) < sizeof(void *)) return;
  if (is_inert_constant(from)) return;
  position_before(in, call);
  EMIT(in, HELPER_COPY, LLVMGetOperand(call, 0), from, as_word(in, size));
}

static bool is_tail_jump(LLVMValueRef value) {
  return value && LLVMIsACallInst(value) && LLVMGetTailCallKind(value) == LLVMTailCallKindMustTail;
}

// Library functions that move pointers around in memory. Returns false for any other call.
static bool track_library_call(Instrumenter *in, LLVMValueRef call) {
  const char *name = callee_name(call);
  if (is_memory_copy(name) && has_arguments(call, "ppi")) {
    track_copy(in, call);
  } else if (string_equal(name, "realloc") && has_arguments(call, "pi") && is_pointer(call) &&
             !is_tail_jump(call)) {
    position_after(in, call);
    EMIT(in, HELPER_COPY, call, LLVMGetOperand(call, 0), as_word(in, LLVMGetOperand(call, 1)));
  } else if ((string_equal(name, "qsort") || string_equal(name, "qsort_r")) && has_arguments(call, "pii") &&
             !is_tail_jump(call)) {
    position_after(in, call);
    LLVMValueRef count = as_word(in, LLVMGetOperand(call, 1)), size = as_word(in, LLVMGetOperand(call, 2));
    EMIT(in, HELPER_FORGET, LLVMGetOperand(call, 0), LLVMBuildMul(in->builder, count, size, ""));
  } else if (string_equal(name, "posix_memalign") && has_arguments(call, "p")) {
    position_before(in, call); // the new allocation may have the address of an old one
    EMIT(in, HELPER_FORGET, LLVMGetOperand(call, 0), word_constant(in, sizeof(void *)));
  } else if (starts_with(name, "llvm.va_start") && has_arguments(call, "p")) {
    position_after(in, call);
    EMIT(in, HELPER_FORGET_VARARGS, LLVMGetOperand(call, 0));
  } else {
    return false;
  }
  return true;
}

static void post(Instrumenter *in, size_t offset, LLVMValueRef value) {
  LLVMBuildStore(in->builder, value, mailbox_field(in, offset));
}

static void send_arguments(Tokens *tokens, LLVMValueRef call) {
  Instrumenter *in = tokens->in;
  LLVMValueRef mail[MAILBOX_ARGUMENTS];
  size_t count = 0;
  unsigned named = LLVMCountParamTypes(LLVMGetCalledFunctionType(call));
  for (unsigned i = 0; i < named && count < MAILBOX_ARGUMENTS; i++) {
    LLVMValueRef argument = LLVMGetOperand(call, i);
    if (!is_plain_pointer(LLVMTypeOf(argument))) continue;
    position_before(in, call);
    mail[count++] = call_has_attribute(call, i + 1, "byval") ? as_word(in, argument)
                                                             : token_of(tokens, argument, WHOLE_VALUE, call);
  }
  position_before(in, call);
  for (size_t i = 0; i < count; i++)
    post(in, offsetof(Mailbox, arguments) + i * sizeof(PointerToken), mail[i]);
  if (count) post(in, offsetof(Mailbox, callee), LLVMGetCalledValue(call));
}

static void track_call(Tokens *tokens, LLVMValueRef call) {
  if (is_helper_call(call, HELPER_VPTR_LOAD) || is_helper_call(call, HELPER_VPTR_STORE))
    LLVMSetOperand(call, 1, token_of(tokens, LLVMGetOperand(call, 0), WHOLE_VALUE, call));
  else if (!track_library_call(tokens->in, call) && call_uses_mailbox(call))
    send_arguments(tokens, call);
}

static void track_return(Tokens *tokens, LLVMValueRef exit) {
  Instrumenter *in = tokens->in;
  if (!LLVMGetNumOperands(exit)) return;
  LLVMValueRef value = LLVMGetOperand(exit, 0), previous = LLVMGetPreviousInstruction(exit);
  bool returns_pointer = false, jumps = is_tail_jump(previous); // nothing may follow such a call
  for (int field = WHOLE_VALUE; field < MAILBOX_RESULTS; field++) {
    int index = result_index(LLVMTypeOf(value), field);
    returns_pointer = returns_pointer || index >= 0;
    if (index >= 0 && !jumps)
      post(in, offsetof(Mailbox, results) + (size_t)index * sizeof(PointerToken),
           token_of(tokens, value, field, exit));
  }
  if (!returns_pointer) return;
  position_before(in, jumps ? previous : exit);
  post(in, offsetof(Mailbox, returner), jumps ? LLVMConstNull(in->pointer) : mailing_address(tokens));
}

static void receive_copies(Tokens *tokens) {
  for (unsigned i = 0; i < LLVMCountParams(tokens->function); i++) {
    LLVMValueRef parameter = LLVMGetParam(tokens->function, i);
    LLVMAttributeRef byval = LLVMGetEnumAttributeAtIndex(tokens->function, i + 1, attribute_kind("byval"));
    if (!byval || !is_plain_pointer(LLVMTypeOf(parameter))) continue;
    LLVMValueRef source = received_token(tokens, parameter);
    EMIT(tokens->in, HELPER_RECEIVE_COPY, parameter, source,
         size_of(tokens->in, LLVMGetTypeAttributeValue(byval)));
  }
}

void track_function(Instrumenter *in, Arena *scratch, LLVMValueRef function) {
  Tokens tokens = {.in = in, .arena = scratch, .function = function};
  Values all = instructions_of(scratch, function);
  receive_copies(&tokens);
  for (size_t i = 0; i < all.count; i++) {
    switch (opcode_of(all.items[i])) {
    case LLVMStore: track_store(&tokens, all.items[i]); break;
    case LLVMAtomicRMW:
    case LLVMAtomicCmpXchg: track_exchange(&tokens, all.items[i]); break;
    case LLVMCall:
    case LLVMInvoke: track_call(&tokens, all.items[i]); break;
    case LLVMRet: track_return(&tokens, all.items[i]); break;
    default: break;
    }
  }
  complete_phis(&tokens);
}
