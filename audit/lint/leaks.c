// The rules about comparisons and casts: no operation may tell the optimizer that two pointers with
// different groups are equal, and none may make a pointer whose group it could guess.
#include "audit/lint/rules.h"
#include "support/text.h"
#include "toolchain/tools.h"

#include <stdlib.h>
#include <string.h>

enum { LAST_CLANG_KNOWN_TO_STRIP = 22 };

static const char TAGGED_HERE[] = "the pointer is used for a tagged access here";

typedef struct Leak {
  LintRule rule;
  LLVMValueRef instruction, access;
  const char *message;
  bool is_clang_gap; // even a clang that emits strip is known to leave it out here
} Leak;

typedef VEC(Leak) Leaks;

// <=> tests for "equal" and then for "less". Returns the other half.
static LLVMValueRef three_way_partner(LLVMValueRef compare) {
  LLVMIntPredicate predicate = LLVMGetICmpPredicate(compare);
  if (predicate != LLVMIntEQ && predicate != LLVMIntULT) return NULL;
  LLVMValueRef left = LLVMGetOperand(compare, 0), right = LLVMGetOperand(compare, 1);
  EACH_USE(use, LLVMIsAConstant(left) ? compare : left) {
    LLVMValueRef other = LLVMGetUser(use);
    if (LLVMIsAICmpInst(other) && LLVMGetOperand(other, 0) == left && LLVMGetOperand(other, 1) == right &&
        LLVMGetICmpPredicate(other) == (predicate == LLVMIntEQ ? LLVMIntULT : LLVMIntEQ) &&
        LLVMGetFirstUse(other) && LLVMIsASelectInst(LLVMGetUser(LLVMGetFirstUse(other))))
      return other;
  }
  return NULL;
}

static TaggedUse use_of_either(TaggedUses *uses, LLVMValueRef left, LLVMValueRef right) {
  TaggedUse first = tagged_use_of(uses, left), second = tagged_use_of(uses, right);
  return first.is_local || !second.access ? first : second;
}

// Null and sentinels such as (T *)-1 have no group that another pointer could take on.
static bool is_plain_address(LLVMValueRef value) {
  return LLVMIsAConstantPointerNull(value) || LLVMIsAUndefValue(value) ||
         (LLVMIsAConstantExpr(value) && opcode_of(value) == LLVMIntToPtr);
}

static Leak leak_at_compare(TaggedUses *uses, LLVMValueRef compare) {
  LLVMValueRef left = LLVMGetOperand(compare, 0), right = LLVMGetOperand(compare, 1);
  if (!is_pointer(left) || is_plain_address(left) || is_plain_address(right)) return (Leak){0};
  TaggedUse use = use_of_either(uses, left, right);
  if (!use.access || share_one_origin(uses, left, right)) return (Leak){0};
  bool is_three_way = three_way_partner(compare);
  if (is_three_way && LLVMGetICmpPredicate(compare) != LLVMIntEQ) return (Leak){0};
  return (Leak){RULE_COMPARE_WITHOUT_STRIP, compare, use.access,
                is_three_way ? "a pointer that is used for tagged accesses is compared by <=> without strip"
                             : "a pointer that is used for tagged accesses is compared without strip",
                is_three_way};
}

// The subtraction, if the cast is one half of a difference of pointers.
static LLVMValueRef pointer_difference(LLVMValueRef cast) {
  LLVMUseRef use = LLVMGetFirstUse(cast);
  LLVMValueRef user = use && !LLVMGetNextUse(use) ? LLVMGetUser(use) : NULL;
  return user && opcode_of(user) == LLVMSub && opcode_of(LLVMGetOperand(user, 0)) == LLVMPtrToInt &&
                 opcode_of(LLVMGetOperand(user, 1)) == LLVMPtrToInt
             ? user
             : NULL;
}

// Every container subtracts pointers to its elements, so only a difference next to its access counts.
static Leak leak_at_difference(TaggedUses *uses, LLVMValueRef cast, LLVMValueRef difference) {
  LLVMValueRef first = LLVMGetOperand(difference, 0);
  LLVMValueRef left = LLVMGetOperand(first, 0), right = LLVMGetOperand(LLVMGetOperand(difference, 1), 0);
  TaggedUse use = use_of_either(uses, left, right);
  bool is_second_half = cast != first && LLVMIsAInstruction(first);
  if (is_second_half || !use.is_local || share_one_origin(uses, left, right)) return (Leak){0};
  return (Leak){RULE_PTRTOINT_WITHOUT_STRIP, cast, use.access,
                "a pointer that is used for tagged accesses is subtracted without strip", true};
}

// A constructor or destructor that hands its address to a registry, as GoogleMock's NiceMock does from an
// empty base, does not go on to compare it.
static bool registers_own_address(LLVMValueRef cast) {
  LLVMValueRef function = function_of(cast);
  if (LLVMGetUnnamedAddress(function) != LLVMGlobalUnnamedAddr ||
      LLVMGetOperand(cast, 0) != LLVMGetFirstParam(function))
    return false;
  EACH_USE(use, cast) {
    LLVMValueRef user = LLVMGetUser(use);
    if (!is_call(user) || LLVMGetFirstUse(user)) return false;
  }
  return true;
}

static Leak leak_at(TaggedUses *uses, LLVMValueRef instruction) {
  // A sanitizer's checks guard only its own reports.
  if (metadata_of(instruction, "nosanitize")) return (Leak){0};
  switch (opcode_of(instruction)) {
  case LLVMICmp: return leak_at_compare(uses, instruction);
  case LLVMPtrToInt:
    if (registers_own_address(instruction)) return (Leak){0};
    if (pointer_difference(instruction))
      return leak_at_difference(uses, instruction, pointer_difference(instruction));
    return (Leak){RULE_PTRTOINT_WITHOUT_STRIP, instruction,
                  tagged_use_of(uses, LLVMGetOperand(instruction, 0)).access,
                  "a pointer that is used for tagged accesses becomes an integer without strip", false};
  case LLVMIntToPtr:
    return (Leak){RULE_INTTOPTR_WITHOUT_LAUNDER, instruction, tagged_use_ahead_of(uses, instruction).access,
                  "a pointer made from an integer reaches a tagged access without launder", false};
  default: return (Leak){0};
  }
}

static bool declares_strip(LLVMModuleRef module) {
  EACH_FUNCTION(function, module) {
    if (starts_with(name_of(function), "llvm.strip.invariant.group")) return true;
  }
  return false;
}

// 0 if no clang made the module.
static unsigned long clang_version(Linter *linter, LLVMModuleRef module) {
  Values idents = named_metadata(linter->scratch, module, "llvm.ident");
  const char *ident =
      idents.count ? metadata_string(linter->scratch, metadata_operand(idents.items[0], 0)) : "";
  return tool_major_version(ident, "clang");
}

// A module without any strip may just have needed none. Its clang has dropped strip if it is too new to be
// known, or, since forks and snapshots number themselves freely, if it leaves out even the ordinary ones.
static bool comes_from_clang_without_strip(Linter *linter, LLVMModuleRef module, const Leaks *leaks) {
  unsigned long version = clang_version(linter, module);
  if (!version || declares_strip(module)) return false;
  for (size_t i = 0; i < leaks->count; i++)
    if (leaks->items[i].rule != RULE_INTTOPTR_WITHOUT_LAUNDER && !leaks->items[i].is_clang_gap) return true;
  return version > LAST_CLANG_KNOWN_TO_STRIP;
}

void check_leaks_of_groups(Linter *linter, TaggedUses *uses, const ProgramModule *module) {
  Leaks leaks = {0};
  EACH_FUNCTION(function, module->loaded.module) {
    Values all = instructions_of(linter->scratch, function);
    for (size_t i = 0; i < all.count; i++) {
      Leak leak = leak_at(uses, all.items[i]);
      if (leak.access) PUSH(linter->scratch, &leaks, leak);
    }
  }
  bool excuse_strips =
      !linter->requires_strip && comes_from_clang_without_strip(linter, module->loaded.module, &leaks);
  size_t excused = 0;
  for (size_t i = 0; i < leaks.count; i++) {
    const Leak *leak = &leaks.items[i];
    if (excuse_strips && leak->rule != RULE_INTTOPTR_WITHOUT_LAUNDER)
      excused++;
    else
      lint_report(linter, leak->rule, leak->instruction, leak->message, leak->access, TAGGED_HERE);
  }
  if (excused)
    lint_note(linter, module->name,
              arena_printf(linter->scratch,
                           "its clang seems to emit no strip, so %zu missing one%s not reported; "
                           "--require-strip reports them",
                           excused, excused == 1 ? " is" : "s are"));
}
