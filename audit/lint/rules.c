// Prepares a module for the rules, runs those that apply to it, and records what they find.
#include "audit/lint/rules.h"

#include "ir/load/llvm_compat.h"
#include "support/text.h"
#include "toolchain/linked_passes.h"

#include <string.h>

static const struct {
  const char *name, *help;
} RULES[] = {
    [RULE_COMPARE_WITHOUT_STRIP] = {"compare-without-strip",
                                    "Pointers must be stripped before a comparison, or the optimizer may "
                                    "replace one by the other and reuse a dead object's vtable."},
    [RULE_PTRTOINT_WITHOUT_STRIP] = {"ptrtoint-without-strip",
                                     "A pointer must be stripped before it becomes an integer, since the "
                                     "optimizer turns comparisons of such integers into those of pointers."},
    [RULE_INTTOPTR_WITHOUT_LAUNDER] = {"inttoptr-without-launder",
                                       "A pointer made from an integer must be laundered, since the object "
                                       "at that address may have been replaced."},
    [RULE_CONFLICTING_VTABLES] = {"conflicting-vtables",
                                  "A constructor, destructor, placement new or union access must launder "
                                  "before it gives an object another vtable."},
    [RULE_MIXED_MODULES] = {"mixed-modules",
                            "Modules that are optimized together must agree on -fstrict-vtable-pointers, "
                            "since those without it emit no launder and no strip."},
};

const char *lint_rule_name(LintRule rule) {
  return RULES[rule].name;
}

const char *lint_rule_help(LintRule rule) {
  return RULES[rule].help;
}

// Without metadata, and on one line.
static const char *spell(Arena *arena, LLVMValueRef instruction) {
  char *printed = LLVMPrintValueToString(instruction);
  const char *start = printed + strspn(printed, " "), *metadata = strstr(start, ", !");
  size_t length = strcspn(start, "\n");
  if (metadata && (size_t)(metadata - start) < length) length = (size_t)(metadata - start);
  const char *copy = arena_strndup(arena, start, length);
  LLVMDisposeMessage(printed);
  return copy;
}

// Printing an instruction takes time in proportion to the module, so it is kept for when nothing else helps.
static LintPlace locate(Linter *linter, LLVMValueRef instruction) {
  enum { MOST_SPELLED = 100 };
  LintPlace place = {.function = arena_strdup(linter->arena, name_of(function_of(instruction))),
                     .source = source_place(linter->arena, instruction)};
  if (!place.source.file && linter->result->findings.count < MOST_SPELLED)
    place.instruction = spell(linter->arena, instruction);
  return place;
}

static bool same_source(const LintPlace *left, const LintPlace *right) {
  return left->source.file && right->source.file && left->source.line == right->source.line &&
         left->source.column == right->source.column && string_equal(left->function, right->function) &&
         string_equal(left->source.file, right->source.file);
}

void lint_report(Linter *linter, LintRule rule, LLVMValueRef instruction, const char *message,
                 LLVMValueRef related, const char *related_message) {
  LintFinding finding = {.rule = rule, .module = linter->name, .place = locate(linter, instruction)};
  // An inline function is in many modules, and one operator may be several instructions.
  for (size_t i = 0; i < linter->result->findings.count; i++) {
    const LintFinding *earlier = &linter->result->findings.items[i];
    if (earlier->rule == rule && same_source(&earlier->place, &finding.place)) return;
  }
  finding.message = arena_strdup(linter->arena, message);
  if (related) {
    finding.related = locate(linter, related);
    finding.related_message = arena_strdup(linter->arena, related_message);
  }
  PUSH(linter->arena, &linter->result->findings, finding);
}

void lint_note(Linter *linter, const char *message) {
  PUSH(linter->arena, &linter->result->notes, arena_printf(linter->arena, "%s: %s", linter->name, message));
}

static bool has_tags(Arena *scratch, LLVMModuleRef module) {
  EACH_FUNCTION(function, module) {
    Values all = instructions_of(scratch, function);
    for (size_t i = 0; i < all.count; i++)
      if (is_tagged(all.items[i])) return true;
  }
  return false;
}

bool module_is_strict(Arena *scratch, LLVMModuleRef module) {
  static const char FLAG[] = "StrictVTablePointers";
  return LLVMGetModuleFlag(module, FLAG, strlen(FLAG)) || has_tags(scratch, module);
}

// Every optimizing pipeline infers local_unnamed_addr, and clang itself never emits it.
static bool is_optimized(LLVMModuleRef module) {
  EACH_FUNCTION(function, module) {
    if (LLVMGetUnnamedAddress(function) == LLVMLocalUnnamedAddr) return true;
  }
  return false;
}

static bool has_optnone(LLVMValueRef function) {
  return LLVMGetEnumAttributeAtIndex(function, ON_FUNCTION, attribute_kind("optnone"));
}

static bool is_built_at_level_zero(LLVMModuleRef module) {
  EACH_FUNCTION(function, module) {
    if (has_optnone(function)) return true;
  }
  return false;
}

// llvm-link joins a mix into one module, where it shows as functions that never heard of the model.
static void check_joined_modules(Linter *linter) {
  EACH_FUNCTION(function, linter->module) {
    Values all = instructions_of(linter->scratch, function);
    LLVMValueRef untagged = NULL;
    bool knows_model = false;
    for (size_t i = 0; i < all.count; i++) {
      LLVMValueRef next = all.items[i];
      knows_model = knows_model || is_tagged(next) || is_launder(next) || is_strip(next);
      if (!untagged && string_equal(tbaa_type_name(linter->scratch, next), "vtable pointer")) untagged = next;
    }
    if (!untagged || knows_model) continue;
    lint_report(linter, RULE_MIXED_MODULES, untagged,
                "this function was built without -fstrict-vtable-pointers, and others in its module with it",
                NULL, NULL);
    return;
  }
}

bool lint_module(Linter *linter, Error *error) {
  if (!module_is_strict(linter->scratch, linter->module)) {
    lint_note(linter, is_built_at_level_zero(linter->module)
                          ? "no tags to check: clang emits them only with -fstrict-vtable-pointers above -O0"
                          : "no tags to check: it was built without -fstrict-vtable-pointers");
    return true;
  }
  bool optimized = is_optimized(linter->module);
  EACH_FUNCTION(function, linter->module) {
    LLVMRemoveEnumAttributeAtIndex(function, ON_FUNCTION, attribute_kind("optnone"));
  }
  const char *passes = arena_printf(linter->arena, "function(%s,mem2reg)", llvm_unreachable_blocks_pass());
  if (!passes_run_generic(linter->module, passes, error)) return false;
  check_conflicting_vtables(linter);
  if (optimized) {
    lint_note(linter, "comparisons and casts are not checked, since the module is optimized; "
                      "build it with -Xclang -disable-llvm-passes");
    return true;
  }
  check_leaks_of_groups(linter);
  check_joined_modules(linter);
  return true;
}
