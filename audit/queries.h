// Questions about LLVM values that lint, stats and the instrumenter all ask.
#pragma once

#include "support/error.h"
#include "support/vec.h"

#include <llvm-c/Core.h>
#include <stdint.h>

typedef VEC(LLVMValueRef) Values;

#define EACH_FUNCTION(function, module)                                                                      \
  for (LLVMValueRef function = LLVMGetFirstFunction(module); function;                                       \
       function = LLVMGetNextFunction(function))
#define EACH_USE(use, value) for (LLVMUseRef use = LLVMGetFirstUse(value); use; use = LLVMGetNextUse(use))
#define ON_FUNCTION ((LLVMAttributeIndex)LLVMAttributeFunctionIndex)

// A snapshot, so the caller may insert and erase while it walks.
Values instructions_of(Arena *arena, LLVMValueRef function);

LLVMValueRef function_of(LLVMValueRef instruction);
LLVMModuleRef module_of(LLVMValueRef instruction);
unsigned parameter_index(LLVMValueRef parameter);
const char *name_of(LLVMValueRef value);
// Zero for what is neither an instruction nor a constant expression.
LLVMOpcode opcode_of(LLVMValueRef value);
bool is_pointer(LLVMValueRef value);

bool is_call(LLVMValueRef value); // an invoke too
// Looks through aliases. Null for an indirect call, and for what is no call.
LLVMValueRef direct_callee(LLVMValueRef value);
// Empty if there is no direct callee.
const char *callee_name(LLVMValueRef value);
// Judges by the symbol alone, so it may also take a virtual function for a constructor.
bool is_constructor_call(LLVMValueRef value);
bool is_launder(LLVMValueRef value);
bool is_strip(LLVMValueRef value);
// Erases the call.
void replace_by_first_argument(LLVMValueRef call);
// Whether the call or its callee has the attribute; `index` as for LLVMAddAttributeAtIndex.
bool call_has_attribute(LLVMValueRef call, LLVMAttributeIndex index, const char *name);
unsigned attribute_kind(const char *name);

LLVMValueRef metadata_of(LLVMValueRef instruction, const char *kind);
void remove_metadata(LLVMValueRef instruction, const char *kind);
// Operand `index` of a metadata node, or null.
LLVMValueRef metadata_operand(LLVMValueRef node, unsigned index);
// Empty if the node is no string.
const char *metadata_string(Arena *arena, LLVMValueRef node);
Values named_metadata(Arena *arena, LLVMModuleRef module, const char *name);
// The scalar type that `!tbaa` gives the access, such as "vtable pointer"; empty if there is none.
const char *tbaa_type_name(Arena *arena, LLVMValueRef access);

bool is_tagged(LLVMValueRef value);
LLVMValueRef access_address(LLVMValueRef load_or_store);
// The vtable or construction vtable that a constant points into, or null.
LLVMValueRef vtable_global(LLVMValueRef value);
const char *vtable_class_name(Arena *arena, LLVMValueRef vtable);

typedef struct SourcePlace {
  const char *file; // null without debug info
  uint32_t line, column;
} SourcePlace;

// Falls back to the function's line for code that the compiler made up.
SourcePlace source_place(Arena *arena, LLVMValueRef instruction);
// The same, with a path that does not depend on the working folder.
SourcePlace full_source_place(Arena *arena, LLVMValueRef instruction);
