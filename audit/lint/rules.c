// Prepares modules for the rules, runs those that apply to each, and records what they find.
#include "audit/lint/rules.h"

#include "ir/load/llvm_compat.h"
#include "ir/text/dialect.h"
#include "support/text.h"
#include "toolchain/linked_passes.h"

#include <string.h>

static const struct {
  const char *name, *help, *remedy;
} RULES[] = {
    [RULE_COMPARE_WITHOUT_STRIP] = {"compare-without-strip",
                                    "Pointers must be stripped before a comparison, or the optimizer may "
                                    "replace one by the other and reuse a dead object's vtable.",
                                    "take the addresses of the objects that have the vtables, and convert "
                                    "them to 'const void *' before comparing"},
    [RULE_PTRTOINT_WITHOUT_STRIP] =
        {"ptrtoint-without-strip",
         "A pointer must be stripped before it becomes an integer, since the "
         "optimizer turns comparisons of such integers into those of pointers.",
         "take the address of the object that has the vtable, and convert it to 'const void *' first"},
    [RULE_INTTOPTR_WITHOUT_LAUNDER] =
        {"inttoptr-without-launder",
         "A pointer made from an integer must be laundered, since the object "
         "at that address may have been replaced.",
         "pass the address of the object that has the vtable through std::launder"},
    [RULE_CONFLICTING_VTABLES] =
        {"conflicting-vtables",
         "A constructor, destructor, placement new or union access must launder "
         "before it gives an object another vtable.",
         "build the new object with '::new (storage) T', and use the pointer that this returns"},
    [RULE_MIXED_MODULES] = {"mixed-modules",
                            "Modules that are optimized together must agree on -fstrict-vtable-pointers, "
                            "since those without it emit no launder and no strip.",
                            "build all modules with the flag and above -O0, or none"},
    [RULE_EARLY_VTABLE] = {"early-vtable",
                           "If a base initializer mentions 'this' or a member, clang pins the derived "
                           "class's vtable first, and the base's constructor may then see that one.",
                           "in the base's constructor, use 'std::launder(this)' for virtual calls; or keep "
                           "'this' and members out of the initializer"},
    [RULE_SHARED_FRAME_SLOT] =
        {"shared-frame-slot",
         "Locals of a coroutine may share a slot of its frame with no launder, so a later one may be used "
         "with the vtable of an earlier one.",
         "declare both variables in one scope, or hold one of them in a std::unique_ptr"},
};

const char *lint_rule_name(LintRule rule) {
  return RULES[rule].name;
}

const char *lint_rule_help(LintRule rule) {
  return RULES[rule].help;
}

const char *lint_rule_remedy(LintRule rule) {
  return RULES[rule].remedy;
}

// Without metadata, and on one line.
static const char *spell(Arena *arena, LLVMValueRef instruction) {
  char *printed = LLVMPrintValueToString(instruction);
  const char *start = printed + strspn(printed, " "), *metadata = strstr(start, ", !");
  size_t length = strcspn(start, "\n");
  if (metadata && (size_t)(metadata - start) < length) length = (size_t)(metadata - start);
  const char *copy = dialect_restore(arena, arena_strndup(arena, start, length));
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
  LintFinding finding = {.rule = rule,
                         .module = module_holding(&linter->program, instruction)->name,
                         .place = locate(linter, instruction)};
  // An inline function is in many modules, and one operator may be several instructions.
  for (size_t i = 0; i < linter->result->findings.count; i++) {
    const LintFinding *earlier = &linter->result->findings.items[i];
    if (earlier->rule == rule && same_source(&earlier->place, &finding.place)) return;
  }
  finding.message = arena_strdup(linter->arena, message);
  if (related) {
    finding.related = locate(linter, related);
    finding.related_module = module_holding(&linter->program, related)->name;
    finding.related_message = arena_strdup(linter->arena, related_message);
  }
  PUSH(linter->arena, &linter->result->findings, finding);
}

void lint_note(Linter *linter, const char *module, const char *message) {
  PUSH(linter->arena, &linter->result->notes, arena_printf(linter->arena, "%s: %s", module, message));
}

static bool has_tags(Arena *scratch, LLVMModuleRef module) {
  EACH_FUNCTION(function, module) {
    Values all = instructions_of(scratch, function);
    for (size_t i = 0; i < all.count; i++)
      if (is_tagged(all.items[i])) return true;
  }
  return false;
}

// Whether the module relies on the model: it has clang's flag for it, or a tag.
static bool module_is_strict(Arena *scratch, LLVMModuleRef module) {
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
static void check_joined_modules(Linter *linter, LLVMModuleRef module) {
  EACH_FUNCTION(function, module) {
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

static bool promote_variables(Arena *scratch, LLVMModuleRef module, Error *error) {
  EACH_FUNCTION(function, module) {
    LLVMRemoveEnumAttributeAtIndex(function, ON_FUNCTION, attribute_kind("optnone"));
  }
  const char *passes = arena_printf(scratch, "function(%s,mem2reg)", llvm_unreachable_blocks_pass());
  return passes_run_generic(module, passes, error);
}

static void note_unread_functions(Linter *linter, const char *name, LLVMModuleRef module) {
  EACH_FUNCTION(function, module) {
    const char *reason = LLVMIsDeclaration(function) ? NULL : ir_unread_reason(linter->scratch, function);
    if (reason)
      lint_note(linter, name,
                arena_printf(linter->scratch, "@%s is not checked: %s", name_of(function), reason));
  }
}

bool lint_add_module(Linter *linter, const char *name, LoadedModule loaded, Error *error) {
  bool is_strict = module_is_strict(linter->scratch, loaded.module);
  PUSH(linter->arena, &linter->result->modules, (LintModule){name, is_strict});
  if (!is_strict) {
    lint_note(linter, name,
              is_built_at_level_zero(loaded.module)
                  ? "no tags to check: clang emits them only with -fstrict-vtable-pointers above -O0"
                  : "no tags to check: it was built without -fstrict-vtable-pointers");
    ir_unload(&loaded);
    return true;
  }
  if (loaded.is_rewritten) note_unread_functions(linter, name, loaded.module);
  ProgramModule module = {name, loaded, is_optimized(loaded.module)};
  if (module.is_optimized)
    lint_note(linter, name,
              "comparisons, casts and coroutines are not checked, since the module is optimized; "
              "build it with -Xclang -disable-llvm-passes");
  bool ok = promote_variables(linter->scratch, loaded.module, error);
  linted_program_add(&linter->program, module);
  return ok;
}

void lint_program(Linter *linter) {
  check_conflicting_vtables(linter);
  TaggedUses uses = tagged_uses_of(linter->scratch, &linter->program);
  for (size_t i = 0; i < linter->program.modules.count; i++) {
    const ProgramModule *module = &linter->program.modules.items[i];
    if (module->is_optimized) continue;
    check_leaks_of_groups(linter, &uses, module);
    check_frame_slots(linter, module->loaded.module);
    check_joined_modules(linter, module->loaded.module);
  }
}
