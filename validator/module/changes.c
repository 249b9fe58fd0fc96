// The rules for symbols that come or go, and for the module's settings. Those for a symbol that stays are in
// properties.c.
#include "ir/match/fields.h"
#include "validator/module/constructors.h"
#include "validator/module/rules.h"

// These record how the module was built, or hold profiles, and do not change the program.
static const char *const INFORMATIVE_SETTINGS[] = {"metadata llvm.ident",
                                                   "metadata llvm.debugify",
                                                   "metadata llvm.commandline",
                                                   "module flag CG Profile",
                                                   "module flag ProfileSummary",
                                                   "module flag CSProfileSummary",
                                                   "module flag Debug Info Version",
                                                   "module flag Dwarf Version",
                                                   "module flag debug-info-assignment-tracking",
                                                   "module flag ThinLTO",
                                                   "module flag EnableSplitLTOUnit",
                                                   "module flag UnifiedLTO",
                                                   "module flag LTOPostLink"};

static bool is_empty_list(const IrModule *side, const ModuleSymbol *symbol) {
  return symbol->linkage == LLVMAppendingLinkage && starts_with(symbol->name, "llvm.") &&
         !ir_find_global(side, symbol->name)->size;
}

// Passes sort these lists and add to them. What is in llvm.used need not be in the other as well.
static SymbolChange judge_used_list(const ChangeJudge *judge, const ModuleSymbol *list) {
  const char *const names[] = {"llvm.used", list->name};
  Map kept = {0};
  for (size_t i = 0; i < COUNT_OF(names); i++) {
    const ModuleSymbol *after = symbols_find(judge->target->symbols, names[i]);
    for (size_t j = 0; after && j < after->uses.count; j++)
      map_put_pointer(judge->arena, &kept, after->uses.items[j], after);
  }
  for (size_t i = 0; i < list->uses.count; i++) {
    const ModuleSymbol *member = symbol_in_target(judge->matching, list->uses.items[i]);
    if (!member || !map_get_pointer(&kept, member))
      return doubtful(
          arena_printf(judge->arena, "the target no longer keeps @%s as it was", list->uses.items[i]->name));
  }
  return permitted();
}

// `after` is null or a declaration.
static SymbolChange judge_lost_definition(const ChangeJudge *judge, const ModuleSymbol *before,
                                          const ModuleSymbol *after) {
  bool is_used = after && after->users.count;
  if (before->available_externally || is_empty_list(judge->source, before)) return permitted();
  if (before->local)
    return is_used ? wrong_if(!judge->sees_part, "the target uses it, but no longer defines it")
                   : permitted();
  if (judge->at_link_time && before->linkage != LLVMAppendingLinkage) return permitted();
  // Without a trace of it, the target may be an excerpt.
  if (!before->discardable || is_used)
    return wrong_if(after && !before->discardable && !judge->sees_part,
                    "the target no longer defines it, though other modules may need it");
  return name_map_get(&judge->target_comdats, before->comdat) && !judge->sees_part
             ? doubtful("the target drops it from a comdat that the linker may still choose")
             : permitted();
}

// A part of a variable that was split.
static bool stays_in_section(const ChangeJudge *judge, const ModuleSymbol *part) {
  const IrGlobal *whole =
      whole_variable(judge->source, judge->target, ir_find_global(judge->target, part->name));
  return whole && string_equal(symbols_find(judge->source->symbols, whole->name)->section, part->section);
}

// `before` is null or a declaration. The proofs look into a new local symbol wherever it is used.
static SymbolChange judge_new_definition(const ChangeJudge *judge, const ModuleSymbol *before,
                                         const ModuleSymbol *after) {
  if (is_used_list(after) || is_empty_list(judge->target, after)) return permitted();
  if (after->linkage == LLVMAppendingLinkage) return doubtful("only the target has this list");
  if (after->local && before && before->users.count && after->users.count)
    return wrong_if(!judge->at_link_time && !judge->sees_part,
                    "the source uses another module's definition, and the target one of its own");
  if (after->kind == SYMBOL_VARIABLE && *after->section && !(after->local && judge->sees_part) &&
      !stays_in_section(judge, after))
    return doubtful("only the target has this variable, in a section that the loader may read");
  if (after->local || (judge->at_link_time && (!before || after->available_externally))) return permitted();
  return doubtful("only the target defines it, and other modules can see that");
}

static SymbolChange judge_symbol(const ChangeJudge *judge, const ModuleSymbol *before,
                                 const ModuleSymbol *after) {
  if (is_used_list(before)) return judge_used_list(judge, before);
  if (judge->constructors_agree && string_equal(before->name, "llvm.global_ctors")) return permitted();
  if (before->defined && (!after || !after->defined)) {
    SymbolChange change = judge_lost_definition(judge, before, after);
    if (change.verdict != VERDICT_CORRECT) return change;
  }
  if (!after || (!after->defined && !after->users.count)) return permitted(); // nothing is asked of it
  if (!before->defined && after->defined) return judge_new_definition(judge, before, after);
  if (before->kind != after->kind) return doubtful("the target has it as another kind of symbol");
  return judge_properties(judge, before, after);
}

static void add_other(const ChangeJudge *judge, ModuleChanges *changes, const char *name,
                      SymbolChange change) {
  change.name = name;
  if (change.verdict != VERDICT_CORRECT) PUSH(judge->arena, &changes->others, change);
}

static bool is_informative(const ModuleSetting *setting) {
  for (size_t i = 0; i < COUNT_OF(INFORMATIVE_SETTINGS); i++)
    if (string_equal(setting->name, INFORMATIVE_SETTINGS[i])) return true;
  return false;
}

// With `value`, only a setting that has it counts.
static bool has_setting(const ChangeJudge *judge, const ModuleSymbols *symbols, const char *name,
                        const Fingerprint *value) {
  for (size_t i = 0; i < symbols->settings.count; i++)
    if (string_equal(symbols->settings.items[i].name, name) &&
        (!value || same_fingerprint(judge->matching, value, &symbols->settings.items[i].value)))
      return true;
  return false;
}

static void judge_settings(const ChangeJudge *judge, ModuleChanges *changes) {
  const ModuleSymbols *source = judge->source->symbols, *target = judge->target->symbols;
  const SymbolChange differs = doubtful("this differs in the target, and only functions are validated");
  // A module without a triple takes the other's, as with the data layout.
  if (*source->triple && *target->triple && !string_equal(source->triple, target->triple))
    add_other(judge, changes, "target triple", differs);
  for (size_t i = 0; i < source->settings.count; i++) {
    const ModuleSetting *setting = &source->settings.items[i];
    if (!is_informative(setting) && !has_setting(judge, target, setting->name, &setting->value))
      add_other(judge, changes, setting->name, differs);
  }
  for (size_t i = 0; i < target->settings.count; i++) {
    const ModuleSetting *setting = &target->settings.items[i];
    if (!is_informative(setting) && !has_setting(judge, source, setting->name, NULL))
      add_other(judge, changes, setting->name, differs);
  }
}

// GlobalOpt runs what constructors it can, and takes them off the list.
static bool may_have_run_constructors(const Pairing *pairing) {
  const IrGlobal *list = ir_find_global(pairing->source, "llvm.global_ctors");
  const GlobalMatch *match = list ? match_of(pairing->matching, list) : NULL;
  return match && list->size && (!match->target || match->contents != AGREES);
}

ModuleChanges judge_changes(Arena *arena, const Pairing *pairing, const ValidateOptions *options) {
  const ModuleSymbols *source = pairing->source->symbols, *target = pairing->target->symbols;
  ModuleChanges changes = {.of_source = NEW_ARRAY(arena, SymbolChange, source->count)};
  ChangeJudge judge = {arena,
                       pairing->matching,
                       pairing->source,
                       pairing->target,
                       .at_link_time = options->at_link_time,
                       .sees_part = options->is_slice,
                       .constructors_ran = options->is_slice || may_have_run_constructors(pairing)};
  judge.constructors_agree =
      !options->is_slice && judge.constructors_ran && constructors_were_evaluated(pairing);
  for (const ModuleSymbol *after = target->items; after < target->items + target->count; after++)
    if (*after->comdat) name_map_put(arena, &judge.target_comdats, after->comdat, after);
  // With two names given, the modules need have nothing else to do with each other.
  bool compares_modules = source != target && !options->source_name;
  for (const ModuleSymbol *before = source->items; before < source->items + source->count; before++) {
    SymbolChange *change = &changes.of_source[before->index];
    *change = compares_modules ? judge_symbol(&judge, before, own_version(pairing, before)) : permitted();
    change->name = before->name;
  }
  if (!compares_modules) return changes;
  for (const ModuleSymbol *after = target->items; after < target->items + target->count; after++)
    if (after->defined && !symbol_in_source(pairing->matching, after))
      add_other(&judge, &changes, after->name, judge_new_definition(&judge, NULL, after));
  judge_settings(&judge, &changes);
  return changes;
}
