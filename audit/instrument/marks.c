// The first step: spell out the model as opaque calls. Passes may then inline and promote variables, but
// they can neither exploit a tag nor fold away a launder or a check.
#include "audit/instrument/instrumenter.h"

#include "ir/demangle.h"
#include "support/text.h"

#include <string.h>

enum { DEEPEST_MEMBER = 6 };

static LLVMValueRef private_constant(Instrumenter *in, LLVMValueRef value, const char *name) {
  LLVMValueRef global = LLVMAddGlobal(in->module, LLVMTypeOf(value), name);
  LLVMSetInitializer(global, value);
  LLVMSetGlobalConstant(global, true);
  LLVMSetLinkage(global, LLVMPrivateLinkage);
  LLVMSetUnnamedAddress(global, LLVMGlobalUnnamedAddr);
  return global;
}

static LLVMValueRef string_constant(Instrumenter *in, const char *text) {
  LLVMValueRef global = name_map_get(&in->strings, text);
  if (global) return global;
  global = private_constant(in, LLVMConstStringInContext2(in->context, text, strlen(text), false),
                            "vptrcheck.text");
  LLVMSetAlignment(global, 1);
  name_map_put(in->arena, &in->strings, text, global);
  return global;
}

static const char *describe_place(Instrumenter *in, LLVMValueRef function, LLVMValueRef access) {
  enum { LONGEST_FUNCTION_NAME = 300 };
  const char *name = ir_demangle(in->arena, name_of(function));
  if (strlen(name) > LONGEST_FUNCTION_NAME)
    name = arena_printf(in->arena, "%.*s...", LONGEST_FUNCTION_NAME, name);
  SourcePlace place = full_source_place(in->arena, access);
  size_t length = 0;
  if (!place.file)
    return arena_printf(in->arena, "%s in %s", LLVMGetSourceFileName(in->module, &length), name);
  if (!place.column) return arena_printf(in->arena, "%s:%u in %s", place.file, place.line, name);
  return arena_printf(in->arena, "%s:%u:%u in %s", place.file, place.line, place.column, name);
}

static LLVMValueRef make_site(Instrumenter *in, LLVMValueRef function, LLVMValueRef access,
                              LLVMValueRef value) {
  LLVMValueRef vtable = vtable_global(value);
  LLVMValueRef fields[] = {string_constant(in, describe_place(in, function, access)),
                           vtable ? string_constant(in, vtable_class_name(in->arena, vtable))
                                  : LLVMConstNull(in->pointer)};
  return private_constant(in, LLVMConstStructInContext(in->context, fields, COUNT_OF(fields), false),
                          "vptrcheck.site");
}

static bool has_inlinable_constructor(LLVMValueRef object) {
  EACH_USE(use, object) {
    LLVMValueRef user = LLVMGetUser(use);
    if (is_constructor_call(user) && LLVMGetOperand(user, 0) == object)
      return !LLVMIsDeclaration(direct_callee(user)) && !call_has_attribute(user, ON_FUNCTION, "noinline");
  }
  return false;
}

// After a member's constructor, clang may load its vtable just to assume it. That load could meet the pin of
// a replaced member, but it folds away once the constructor is inlined.
static bool is_harmless_assumption(LLVMValueRef access) {
  LLVMUseRef use = LLVMGetFirstUse(access);
  if (!use || LLVMGetNextUse(use) || !LLVMIsAICmpInst(LLVMGetUser(use))) return false;
  bool is_inlinable = false;
  LLVMValueRef pointer = access_address(access);
  for (int depth = 0; LLVMIsAGetElementPtrInst(pointer) && depth < DEEPEST_MEMBER;
       depth++, pointer = LLVMGetOperand(pointer, 0))
    is_inlinable = is_inlinable || has_inlinable_constructor(pointer);
  return is_inlinable && is_helper_call(pointer, HELPER_STRIP_MARK);
}

static void mark_access(Instrumenter *in, LLVMValueRef function, LLVMValueRef access) {
  bool is_store = LLVMIsAStoreInst(access);
  LLVMValueRef address = access_address(access), value = is_store ? LLVMGetOperand(access, 0) : access;
  remove_metadata(access, "invariant.group");
  if (!is_plain_pointer(LLVMTypeOf(address)) || !is_plain_pointer(LLVMTypeOf(value)) ||
      is_harmless_assumption(access))
    return;
  position_after(in, access);
  EMIT(in, is_store ? HELPER_VPTR_STORE : HELPER_VPTR_LOAD, address, word_constant(in, 0), value,
       make_site(in, function, access, value));
}

// clang keeps `this` in a variable and reads it back once.
static bool is_this(LLVMValueRef function, LLVMValueRef value) {
  while (is_helper_call(value, HELPER_LAUNDER_MARK) || LLVMIsABitCastInst(value))
    value = LLVMGetOperand(value, 0);
  if (!LLVMCountParams(function) || !LLVMIsALoadInst(value)) return false;
  EACH_USE(use, LLVMGetParam(function, 0)) {
    LLVMValueRef user = LLVMGetUser(use);
    if (LLVMIsAStoreInst(user) && access_address(user) == access_address(value)) return true;
  }
  return false;
}

static bool builds_first_argument(LLVMValueRef call) {
  return is_constructor_call(call) || call_has_attribute(call, 1, "sret");
}

// Whether an object is built at the pointer, or in a member or an element of it.
static bool is_built_upon(LLVMValueRef pointer, int depth) {
  EACH_USE(use, pointer) {
    LLVMValueRef user = LLVMGetUser(use);
    bool derives = LLVMIsAGetElementPtrInst(user) || LLVMIsAPHINode(user) || LLVMIsABitCastInst(user);
    if (derives && depth < DEEPEST_MEMBER && is_built_upon(user, depth + 1)) return true;
    if (is_call(user) && LLVMGetOperand(user, 0) == pointer && builds_first_argument(user)) return true;
  }
  return false;
}

static LLVMValueRef mark_launder(Instrumenter *in, LLVMValueRef call, bool is_lifecycle) {
  LLVMValueRef none = LLVMConstNull(in->pointer);
  bool is_placement = !is_lifecycle && is_built_upon(call, 0);
  return EMIT(in, HELPER_LAUNDER_MARK, LLVMGetOperand(call, 0),
              word_constant(in, is_lifecycle ? TOKEN_LIFECYCLE : 0),
              is_placement ? make_site(in, function_of(call), call, none) : none);
}

static void mark_intrinsic(Instrumenter *in, LLVMValueRef call, bool is_lifecycle) {
  LLVMValueRef pointer = LLVMGetOperand(call, 0);
  position_before(in, call);
  if (is_plain_pointer(LLVMTypeOf(pointer)))
    pointer = is_strip(call) ? EMIT(in, HELPER_STRIP_MARK, pointer) : mark_launder(in, call, is_lifecycle);
  LLVMReplaceAllUsesWith(call, pointer);
  LLVMInstructionEraseFromParent(call);
}

// Inlining a program's own operator new would hide that each call makes a new allocation.
static void keep_allocation_visible(Instrumenter *in, LLVMValueRef call) {
  if (call_has_attribute(call, LLVMAttributeReturnIndex, "noalias") &&
      !call_has_attribute(call, ON_FUNCTION, "alwaysinline"))
    LLVMAddCallSiteAttribute(call, ON_FUNCTION,
                             LLVMCreateEnumAttribute(in->context, attribute_kind("noinline"), 0));
}

void mark_function(Instrumenter *in, LLVMValueRef function) {
  Values all = instructions_of(in->arena, function);
  bool sets_vtable = false; // only constructors and destructors do
  for (size_t i = 0; i < all.count; i++)
    sets_vtable = sets_vtable || (LLVMIsAStoreInst(all.items[i]) && is_tagged(all.items[i]));
  for (size_t i = 0; i < all.count; i++) {
    LLVMValueRef next = all.items[i];
    if (is_tagged(next))
      mark_access(in, function, next);
    else if (is_launder(next) || is_strip(next))
      mark_intrinsic(in, next, sets_vtable && is_this(function, LLVMGetOperand(next, 0)));
    else if (is_call(next))
      keep_allocation_visible(in, next);
  }
}

void remove_marks(Instrumenter *in) {
  static const char *const NAMES[] = {RUNTIME_PREFIX "launder_mark", RUNTIME_PREFIX "strip_mark"};
  for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
    LLVMValueRef mark = LLVMGetNamedFunction(in->module, NAMES[i]);
    if (!mark) continue;
    while (LLVMGetFirstUse(mark)) replace_by_first_argument(LLVMGetUser(LLVMGetFirstUse(mark)));
    LLVMDeleteFunction(mark);
  }
}
