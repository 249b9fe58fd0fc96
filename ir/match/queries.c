#include "ir/match/matcher.h"
#include "support/text.h"

#include <assert.h>

static bool is_in(const IrModule *module, const IrGlobal *global) {
  return global->index < module->global_count && module->globals[global->index] == global;
}

bool is_in_source(const Matching *matching, const IrGlobal *global) {
  assert(is_in(matching->source, global) || is_in(matching->target, global));
  return is_in(matching->source, global);
}

const char *matching_obstacle(const Matching *matching) {
  return matching->obstacle;
}

const GlobalMatch *match_of(const Matching *matching, const IrGlobal *global) {
  return (is_in_source(matching, global) ? matching->of_source : matching->of_target)[global->index];
}

const GlobalMatch *match_named(const Matching *matching, const char *name) {
  const IrGlobal *global = ir_find_global(matching->source, name);
  if (!global) global = ir_find_global(matching->target, name);
  return global ? match_of(matching, global) : NULL;
}

const ModuleSymbol *symbol_of(const Matching *matching, const IrGlobal *global) {
  return symbols_find((is_in_source(matching, global) ? matching->source : matching->target)->symbols,
                      global->name);
}

// An alias goes by its name, and so does a global that the other module has as an alias.
static const ModuleSymbol *other_version(const Matching *matching, const ModuleSymbol *symbol,
                                         bool in_target) {
  const IrModule *own = in_target ? matching->source : matching->target,
                 *other = in_target ? matching->target : matching->source;
  const ModuleSymbol *namesake = symbols_find(other->symbols, symbol->name);
  if (symbol->kind == SYMBOL_ALIAS || (namesake && namesake->kind == SYMBOL_ALIAS)) return namesake;
  const GlobalMatch *match = match_of(matching, ir_find_global(own, symbol->name));
  const IrGlobal *version = in_target ? match->target : match->source;
  return version ? symbols_find(other->symbols, version->name) : NULL;
}

const ModuleSymbol *symbol_in_target(const Matching *matching, const ModuleSymbol *source) {
  return other_version(matching, source, true);
}

const ModuleSymbol *symbol_in_source(const Matching *matching, const ModuleSymbol *target) {
  return other_version(matching, target, false);
}

bool has_fixed_contents(const IrGlobal *global) {
  return (global->constant || global->never_written) && global->initializer && !global->thread_local &&
         global->linkage != IR_INTERPOSABLE;
}

bool same_fingerprint(const Matching *matching, const Fingerprint *left, const Fingerprint *right) {
  return fingerprints_equal(matching->memo, left, right);
}

// All but how the linker treats the symbol.
static bool same_use(const Matching *matching, const ModuleSymbol *left, const ModuleSymbol *right) {
  return left->defined == right->defined && left->constant == right->constant &&
         left->align == right->align && left->externally_initialized == right->externally_initialized &&
         left->thread_local_mode == right->thread_local_mode && string_equal(left->section, right->section) &&
         string_equal(left->gc, right->gc) && same_fingerprint(matching, &left->type, &right->type) &&
         same_fingerprint(matching, &left->attributes, &right->attributes) &&
         same_fingerprint(matching, &left->metadata, &right->metadata);
}

bool same_symbol_interface(const Matching *matching, const ModuleSymbol *left, const ModuleSymbol *right) {
  return left->linkage == right->linkage && left->visibility == right->visibility &&
         left->unnamed_addr == right->unnamed_addr && same_use(matching, left, right);
}

static bool same_text(const Matching *matching, const ModuleSymbol *left, const ModuleSymbol *right) {
  return left->uses.count == right->uses.count &&
         string_equal(left->special_allocas, right->special_allocas) &&
         same_fingerprint(matching, &left->contents, &right->contents);
}

bool same_contents(const Matching *matching, const ModuleSymbol *source, const ModuleSymbol *target) {
  if (!same_text(matching, source, target)) return false;
  for (size_t i = 0; i < source->uses.count; i++)
    if (symbol_in_target(matching, source->uses.items[i]) != target->uses.items[i]) return false;
  return true;
}

bool are_twins(const Matching *matching, const IrGlobal *left, const IrGlobal *right) {
  const ModuleSymbol *first = symbol_of(matching, left), *second = symbol_of(matching, right);
  if (!left->function || !right->function || !ir_has_visible_body(left->function) ||
      !ir_has_visible_body(right->function) || !same_use(matching, first, second) ||
      !same_text(matching, first, second))
    return false;
  for (size_t i = 0; i < first->uses.count; i++)
    if (first->uses.items[i] != second->uses.items[i]) return false;
  return true;
}
