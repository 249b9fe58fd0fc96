// One rule for each property of a symbol that both modules have. A function's body, signature and attributes
// have none: the proofs of the function and of its callers judge those.
#include "validator/module/rules.h"

#include "ir/equality.h"

#include <string.h>

typedef struct Versions {
  const ChangeJudge *judge;
  const ModuleSymbol *before, *after;
  const IrGlobal *source, *target; // null for an alias
} Versions;

static bool is_exported(const ModuleSymbol *symbol) {
  return symbol->defined && !symbol->local && !symbol->available_externally;
}

// Nothing else can take its place when the program is linked.
static bool is_strong(const ModuleSymbol *symbol) {
  return symbol->defined && (symbol->local || symbol->linkage == LLVMExternalLinkage);
}

static bool is_odr(const ModuleSymbol *symbol) {
  return symbol->linkage == LLVMLinkOnceODRLinkage || symbol->linkage == LLVMWeakODRLinkage ||
         symbol->available_externally;
}

// The proofs of its users then follow it field by field.
static bool was_shrunk(const Versions *v) {
  return v->source->fields && v->target->fields &&
         v->source->initializer->type->hash != v->target->initializer->type->hash;
}

// Nothing can refer to a global without a name, which goes by its number here.
static bool is_unnamed(const ModuleSymbol *symbol) {
  return !symbol->name[strspn(symbol->name, "0123456789")];
}

static SymbolChange linkage_rule(const Versions *v) {
  const ModuleSymbol *before = v->before, *after = v->after;
  if (before->linkage == after->linkage || (before->local && after->local)) return permitted();
  if (before->defined != after->defined) return permitted(); // changes.c has judged that
  if (!before->defined)
    return wrong_if(before->linkage == LLVMExternalWeakLinkage,
                    "the target changes whether it may be missing");
  bool is_only_kept = (before->linkage == LLVMLinkOnceODRLinkage && after->linkage == LLVMWeakODRLinkage) ||
                      (before->linkage == LLVMLinkOnceAnyLinkage && after->linkage == LLVMWeakAnyLinkage);
  if (is_only_kept || v->judge->at_link_time || (after->local && is_unnamed(before))) return permitted();
  if (before->local) return doubtful("the target exports it, and the source does not");
  // A private copy of such a function or constant shows only in its address.
  bool is_copy =
      before->discardable && is_odr(before) && (before->kind != SYMBOL_VARIABLE || before->constant);
  if (after->local)
    return wrong_if(!is_copy, "the target no longer exports it, though other modules may need it");
  if (after->discardable && !before->discardable)
    return wrong_if(true, "the target may leave it out, though other modules may need it");
  if (is_strong(before)) return wrong_if(!is_odr(after), "another module may now replace it");
  return wrong_if(is_strong(after) && !is_odr(before),
                  "the target changes which definition the linker chooses");
}

static SymbolChange visibility_rule(const Versions *v) {
  if (v->before->visibility == v->after->visibility || v->judge->at_link_time || v->after->local)
    return permitted();
  return v->after->visibility == LLVMHiddenVisibility && is_exported(v->before)
             ? wrong_if(!v->before->discardable, "the target hides it from other shared objects")
             : doubtful("the target changes its visibility");
}

static SymbolChange dll_storage_rule(const Versions *v) {
  if (v->before->dll_storage == v->after->dll_storage || (v->judge->at_link_time && v->after->local))
    return permitted();
  return wrong_if(v->before->dll_storage == LLVMDLLExportStorageClass,
                  "the target changes its DLL storage class");
}

// A declaration may forget that its symbol is near.
static SymbolChange dso_local_rule(const Versions *v) {
  if (v->before->dso_local == v->after->dso_local || v->judge->at_link_time || v->after->local ||
      (!v->after->defined && !v->after->dso_local))
    return permitted();
  return doubtful(v->after->dso_local
                      ? "the target assumes that no other shared object defines it (dso_local)"
                      : "another shared object may now replace it (no longer dso_local)");
}

static SymbolChange section_rule(const Versions *v) {
  if (string_equal(v->before->section, v->after->section)) return permitted();
  return wrong_if(v->before->kind == SYMBOL_VARIABLE && v->after->defined && *v->before->section,
                  arena_printf(v->judge->arena, "the target moves it from section \"%s\" to \"%s\"",
                               v->before->section, v->after->section));
}

// A declaration has no comdat.
static SymbolChange comdat_rule(const Versions *v) {
  bool is_same =
      string_equal(v->before->comdat, v->after->comdat) && v->before->comdat_kind == v->after->comdat_kind;
  return is_same || !v->after->defined || v->judge->at_link_time ? permitted()
                                                                 : doubtful("the target changes its comdat");
}

static SymbolChange thread_local_rule(const Versions *v) {
  if (v->before->thread_local_mode == v->after->thread_local_mode) return permitted();
  return !v->before->thread_local_mode != !v->after->thread_local_mode
             ? wrong_if(!v->after->local, "the target changes whether each thread has its own")
             : doubtful("the target changes its thread-local model");
}

// Whoever places a symbol may align it better. Anybody else may only expect less.
static SymbolChange alignment_rule(const Versions *v) {
  if (!v->source || v->source->align == v->target->align) return permitted();
  bool is_variable = v->before->kind == SYMBOL_VARIABLE;
  if (v->target->align < v->source->align) {
    if (!v->after->defined || v->after->available_externally || was_shrunk(v)) return permitted();
    return wrong_if(is_variable && !v->after->local && v->before->align,
                    "the target aligns it less, though its users may rely on the alignment");
  }
  // MergeFunctions gives the function that it keeps the larger alignment.
  if (is_strong(v->after) || (!is_variable && v->after->defined)) return permitted();
  return wrong_if(is_variable && v->after->align,
                  "the target expects a larger alignment of a definition that may be another module's");
}

// It may be inferred where no use of one side looks at the address, and means nothing for a variable that is
// written. Only a local symbol has no further uses.
static SymbolChange unnamed_addr_rule(const Versions *v) {
  const ModuleSymbol *before = v->before, *after = v->after;
  if (after->unnamed_addr <= before->unnamed_addr || v->judge->sees_part) return permitted();
  bool may_merge = after->kind != SYMBOL_VARIABLE || after->constant;
  if (after->unnamed_addr == LLVMGlobalUnnamedAddr && !after->local)
    return may_merge ? doubtful("the target takes its address to be insignificant in other modules too")
                     : permitted();
  // This lets only a linkonce_odr symbol go unexported.
  if (after->unnamed_addr == LLVMLocalUnnamedAddr && !after->local &&
      after->linkage != LLVMLinkOnceODRLinkage)
    return permitted();
  return !may_merge || !before->address_observed || !after->address_observed
             ? permitted()
             : doubtful("the target takes its address to be insignificant, though it is compared or escapes");
}

static SymbolChange constancy_rule(const Versions *v) {
  if (v->before->externally_initialized != v->after->externally_initialized)
    return doubtful("the target changes whether it is initialized from outside");
  if (v->before->constant == v->after->constant) return permitted();
  if (v->before->constant) return doubtful("the target no longer has it as a constant");
  // If its address stays inside, the proofs see each store.
  if (v->after->local && (!v->before->address_observed || !v->after->address_observed)) return permitted();
  return wrong_if(is_strong(v->after) && !v->after->local && !v->judge->constructors_ran,
                  "the target makes this variable constant");
}

static SymbolChange initializer_rule(const Versions *v) {
  if (v->before->kind == SYMBOL_FUNCTION || !v->before->defined || !v->after->defined) return permitted();
  if (v->before->kind == SYMBOL_ALIAS)
    return same_contents(v->judge->matching, v->before, v->after)
               ? permitted()
               : doubtful("this alias stands for something else in the target");
  Agreement contents = match_of(v->judge->matching, v->source)->contents;
  if (contents == AGREES || was_shrunk(v)) return permitted();
  if (v->judge->constructors_agree && !starts_with(v->before->name, "llvm.")) return permitted();
  if (contents == DIFFERS && is_exported(v->after) && !v->judge->constructors_ran &&
      !starts_with(v->before->name, "llvm."))
    return wrong_if(true, "this variable starts with other contents in the target");
  return doubtful(v->source->unsupported || v->target->unsupported
                      ? "the initializers of this variable cannot be compared"
                      : "the initializer of this variable changed, and only functions are validated");
}

// An initializer has its variable's type, so this is about declarations.
static SymbolChange size_rule(const Versions *v) {
  return v->before->kind == SYMBOL_VARIABLE && !v->after->defined && v->target->size > v->source->size
             ? doubtful("the target declares it larger")
             : permitted();
}

static bool is_in_used_list(const ModuleSymbol *symbol) {
  for (size_t i = 0; i < symbol->users.count; i++)
    if (is_used_list(symbol->users.items[i])) return true;
  return false;
}

// The proofs leave an internal function's convention to the optimizer, which can adapt only direct calls.
static SymbolChange convention_rule(const Versions *v) {
  if (v->before->kind != SYMBOL_FUNCTION || !v->after->local || !v->target->address_taken ||
      v->judge->sees_part)
    return permitted();
  const IrFunction *source = v->source->function, *target = v->target->function;
  if (source->attributes->calling_convention != target->attributes->calling_convention)
    return wrong_if(!target->unsupported && !is_in_used_list(v->after),
                    "the target changes its calling convention, though its address is taken");
  bool is_same = source->param_count == target->param_count &&
                 !((source->attributes->result.flags ^ target->attributes->result.flags) & IR_ABI_FLAGS);
  for (uint32_t i = 0; is_same && i < source->param_count; i++) {
    const IrValueAttributes *ours = &source->attributes->params[i], *theirs = &target->attributes->params[i];
    is_same = !((ours->flags ^ theirs->flags) & IR_ABI_FLAGS) && ours->pointee_size == theirs->pointee_size;
  }
  return is_same ? permitted()
                 : doubtful("the target changes how it takes its arguments, though its address is taken");
}

// What LLVM concludes from a declaration's other attributes.
static uint32_t implied_flags(const IrAttributes *attributes) {
  return ((attributes->forbidden & IR_WRITES) == IR_WRITES ? IR_NOFREE : 0U) |
         (attributes->forbidden == (IR_READS | IR_WRITES) ? IR_NOSYNC : 0U) |
         (attributes->flags & IR_WILLRETURN ? IR_MUSTPROGRESS : 0U);
}

// A proof checks a declaration's attributes where it is called by name, and they hold for its other calls
// too.
static SymbolChange indirect_callee_rule(const Versions *v) {
  if (v->before->kind != SYMBOL_FUNCTION || v->before->defined || v->after->defined ||
      !v->target->address_taken || v->target->function->library || v->judge->sees_part ||
      v->judge->at_link_time)
    return permitted();
  IrFunction inferred = *v->source->function;
  IrAttributes attributes = *inferred.attributes;
  attributes.flags |= implied_flags(&attributes) & v->target->function->attributes->flags;
  inferred.attributes = &attributes;
  return ir_same_promises(&inferred, v->target->function)
             ? permitted()
             : doubtful("the target declares it with other attributes, and its address is taken");
}

// The inliner gives a caller the personality of its callee. Without landing pads, none is needed.
static SymbolChange personality_rule(const Versions *v) {
  if (v->before->kind != SYMBOL_FUNCTION || !v->target->function->personality) return permitted();
  const IrGlobal *ours = v->source->function->personality;
  const GlobalMatch *theirs = match_of(v->judge->matching, v->target->function->personality);
  return (ours ? match_of(v->judge->matching, ours) == theirs : theirs->source != NULL)
             ? permitted()
             : doubtful("the target gives it another personality");
}

// Link-time passes consume !type and !vcall_visibility.
static SymbolChange metadata_rule(const Versions *v) {
  return same_fingerprint(v->judge->matching, &v->before->metadata, &v->after->metadata) ||
                 v->before->defined != v->after->defined || v->judge->at_link_time
             ? permitted()
             : doubtful("the target changes its metadata");
}

static SymbolChange back_end_rule(const Versions *v) {
  if (!string_equal(v->before->gc, v->after->gc)) return doubtful("the target changes its garbage collector");
  if (v->after->defined && !string_equal(v->before->special_allocas, v->after->special_allocas))
    return doubtful("the target changes which of its allocas are inalloca or swifterror");
  return string_equal(v->before->back_end_options, v->after->back_end_options)
             ? permitted()
             : doubtful("the target changes its partition, code model, sanitizer marks or attributes");
}

SymbolChange judge_properties(const ChangeJudge *judge, const ModuleSymbol *before,
                              const ModuleSymbol *after) {
  static SymbolChange (*const rules[])(const Versions *) = {
      linkage_rule,   visibility_rule,   dll_storage_rule, dso_local_rule,       section_rule,
      comdat_rule,    thread_local_rule, alignment_rule,   unnamed_addr_rule,    initializer_rule,
      constancy_rule, size_rule,         convention_rule,  indirect_callee_rule, personality_rule,
      metadata_rule,  back_end_rule};
  const Versions versions = {judge, before, after, ir_find_global(judge->source, before->name),
                             ir_find_global(judge->target, after->name)};
  SymbolChange worst = permitted();
  for (size_t i = 0; i < COUNT_OF(rules); i++) {
    SymbolChange change = rules[i](&versions);
    if (verdict_is_worse(change.verdict, worst.verdict)) worst = change;
  }
  return worst;
}
