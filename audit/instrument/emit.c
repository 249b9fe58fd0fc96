// Declares the runtime's functions and emits calls of them.
#include "audit/instrument/instrumenter.h"

#include "support/text.h"

#include <string.h>

enum { MOST_PARAMETERS = 4 };

// Values of the `memory` attribute; these two are the same in every LLVM version.
typedef enum Effects { EFFECTS_NONE = 0, EFFECTS_HIDDEN_MEMORY = 3 << 2, EFFECTS_ANY = -1 } Effects;

static const struct {
  const char *name;
  const char *signature; // the result, then the parameters: void, word or pointer
  Effects effects;
} HELPERS[] = {
    [HELPER_ALLOCATE] = {RUNTIME_PREFIX "allocate", "w", EFFECTS_HIDDEN_MEMORY},
    [HELPER_FOREIGN] = {RUNTIME_PREFIX "foreign", "w", EFFECTS_HIDDEN_MEMORY},
    [HELPER_LAUNDER] = {RUNTIME_PREFIX "launder", "www", EFFECTS_HIDDEN_MEMORY},
    [HELPER_PLACE] = {RUNTIME_PREFIX "place", "wwp", EFFECTS_HIDDEN_MEMORY},
    [HELPER_ENTER] = {RUNTIME_PREFIX "enter", "vpw", EFFECTS_ANY},
    [HELPER_RESULT] = {RUNTIME_PREFIX "result", "wpw", EFFECTS_ANY},
    [HELPER_LOAD] = {RUNTIME_PREFIX "load", "wpw", EFFECTS_HIDDEN_MEMORY},
    [HELPER_STORE] = {RUNTIME_PREFIX "store", "vpww", EFFECTS_HIDDEN_MEMORY},
    [HELPER_COPY] = {RUNTIME_PREFIX "copy", "vppw", EFFECTS_HIDDEN_MEMORY},
    [HELPER_FORGET] = {RUNTIME_PREFIX "forget", "vpw", EFFECTS_HIDDEN_MEMORY},
    [HELPER_RECEIVE_COPY] = {RUNTIME_PREFIX "receive_copy", "vpww", EFFECTS_HIDDEN_MEMORY},
    [HELPER_FORGET_VARARGS] = {RUNTIME_PREFIX "forget_varargs", "vp", EFFECTS_ANY},
    [HELPER_VPTR_LOAD] = {RUNTIME_PREFIX "vptr_load", "vpwpp", EFFECTS_HIDDEN_MEMORY},
    [HELPER_VPTR_STORE] = {RUNTIME_PREFIX "vptr_store", "vpwpp", EFFECTS_HIDDEN_MEMORY},
    [HELPER_LAUNDER_MARK] = {RUNTIME_PREFIX "launder_mark", "ppwp", EFFECTS_HIDDEN_MEMORY},
    [HELPER_STRIP_MARK] = {RUNTIME_PREFIX "strip_mark", "pp", EFFECTS_NONE},
};

static LLVMTypeRef type_from_letter(const Instrumenter *in, char letter) {
  return letter == 'w' ? in->word : letter == 'p' ? in->pointer : LLVMVoidTypeInContext(in->context);
}

static void add_attribute(const Instrumenter *in, LLVMValueRef function, const char *name, uint64_t value) {
  LLVMAddAttributeAtIndex(function, ON_FUNCTION,
                          LLVMCreateEnumAttribute(in->context, attribute_kind(name), value));
}

static LLVMValueRef declare(const Instrumenter *in, Helper helper) {
  LLVMValueRef function = LLVMGetNamedFunction(in->module, HELPERS[helper].name);
  if (function) return function;
  const char *signature = HELPERS[helper].signature;
  LLVMTypeRef parameters[MOST_PARAMETERS];
  unsigned count = (unsigned)strlen(signature) - 1;
  for (unsigned i = 0; i < count; i++) parameters[i] = type_from_letter(in, signature[i + 1]);
  LLVMTypeRef type = LLVMFunctionType(type_from_letter(in, signature[0]), parameters, count, false);
  function = LLVMAddFunction(in->module, HELPERS[helper].name, type);
  add_attribute(in, function, "nounwind", 0);
  if (HELPERS[helper].effects != EFFECTS_ANY)
    add_attribute(in, function, "memory", (uint64_t)HELPERS[helper].effects);
  return function;
}

LLVMValueRef emit_helper(Instrumenter *in, Helper helper, LLVMValueRef *arguments) {
  LLVMValueRef function = declare(in, helper);
  return LLVMBuildCall2(in->builder, LLVMGlobalGetValueType(function), function, arguments,
                        LLVMCountParams(function), "");
}

bool is_helper_call(LLVMValueRef value, Helper helper) {
  return string_equal(callee_name(value), HELPERS[helper].name);
}

void position_before(Instrumenter *in, LLVMValueRef instruction) {
  LLVMPositionBuilderBefore(in->builder, instruction);
}

// Critical edges have been split, so an invoke's normal destination belongs to it alone.
void position_after(Instrumenter *in, LLVMValueRef instruction) {
  LLVMValueRef next = LLVMIsAInvokeInst(instruction) ? LLVMGetFirstInstruction(LLVMGetNormalDest(instruction))
                                                     : LLVMGetNextInstruction(instruction);
  while (LLVMIsAPHINode(next) || LLVMIsALandingPadInst(next)) next = LLVMGetNextInstruction(next);
  position_before(in, next);
}

LLVMValueRef word_constant(const Instrumenter *in, uint64_t value) {
  return LLVMConstInt(in->word, value, false);
}

LLVMValueRef as_word(Instrumenter *in, LLVMValueRef integer_or_pointer) {
  return is_pointer(integer_or_pointer)
             ? LLVMBuildPtrToInt(in->builder, integer_or_pointer, in->word, "")
             : LLVMBuildIntCast2(in->builder, integer_or_pointer, in->word, false, "");
}

// The address is taken anew each time, since a coroutine may resume on another thread.
LLVMValueRef mailbox_field(Instrumenter *in, size_t offset) {
  static const char NAME[] = RUNTIME_PREFIX "mailbox", INTRINSIC[] = "llvm.threadlocal.address";
  LLVMTypeRef byte = LLVMInt8TypeInContext(in->context);
  LLVMValueRef mailbox = LLVMGetNamedGlobal(in->module, NAME);
  if (!mailbox) {
    mailbox =
        LLVMAddGlobal(in->module, LLVMArrayType2(in->word, sizeof(Mailbox) / sizeof(PointerToken)), NAME);
    LLVMSetThreadLocal(mailbox, true);
  }
  LLVMValueRef address_of = LLVMGetIntrinsicDeclaration(
      in->module, LLVMLookupIntrinsicID(INTRINSIC, strlen(INTRINSIC)), &in->pointer, 1);
  LLVMValueRef start =
      LLVMBuildCall2(in->builder, LLVMGlobalGetValueType(address_of), address_of, &mailbox, 1, "");
  LLVMValueRef index = word_constant(in, offset);
  return LLVMBuildInBoundsGEP2(in->builder, byte, start, &index, 1, "");
}

bool is_plain_pointer(LLVMTypeRef type) {
  return LLVMGetTypeKind(type) == LLVMPointerTypeKind && LLVMGetPointerAddressSpace(type) == 0;
}
