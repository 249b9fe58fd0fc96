#include "validator/module/pairing.h"

#include "ir/demangle.h"

#include <string.h>

bool names_symbol(Arena *arena, const char *name, const char *symbol) {
  if (string_equal(name + (*name == '@'), symbol)) return true;
  const char *demangled = ir_demangle(arena, symbol);
  return starts_with(demangled, name) && (demangled[strlen(name)] == '\0' || demangled[strlen(name)] == '(');
}

bool options_select(Arena *arena, const ValidateOptions *options, const char *symbol) {
  bool named = options->functions.count == 0;
  for (size_t i = 0; !named && i < options->functions.count; i++)
    named = names_symbol(arena, options->functions.items[i], symbol);
  return named && (!options->selects || options->selects(options->context, symbol));
}

// A function's body is no concern of its users, but whatever a variable or an alias leads to is.
static void mark_changed(Arena *arena, const ModuleSymbol *first, bool *changed) {
  VEC(const ModuleSymbol *) pending = {0};
  changed[first->index] = true;
  PUSH(arena, &pending, first);
  while (pending.count) {
    const ModuleSymbol *symbol = pending.items[--pending.count];
    for (size_t i = 0; i < symbol->users.count; i++) {
      const ModuleSymbol *user = symbol->users.items[i];
      if (user->kind == SYMBOL_FUNCTION || changed[user->index]) continue;
      changed[user->index] = true;
      PUSH(arena, &pending, user);
    }
  }
}

// For each symbol of the source: whether its users see something else in the target.
static const bool *find_changed(Arena *arena, const Pairing *pairing) {
  const ModuleSymbols *source = pairing->source->symbols;
  bool *changed = NEW_ARRAY(arena, bool, source->count);
  for (size_t i = 0; pairing->source != pairing->target && i < source->count; i++) {
    const ModuleSymbol *before = &source->items[i], *after = symbol_in_target(pairing->matching, before);
    if (!after || !same_symbol_interface(pairing->matching, before, after) ||
        (before->kind != SYMBOL_FUNCTION && !same_contents(pairing->matching, before, after)))
      mark_changed(arena, before, changed);
  }
  return changed;
}

static bool is_identical(const Matching *matching, const ModuleSymbol *before, const ModuleSymbol *after,
                         const bool *changed) {
  for (size_t i = 0; i < before->uses.count; i++)
    if (changed[before->uses.items[i]->index]) return false;
  return !matching_obstacle(matching) && same_symbol_interface(matching, before, after) &&
         same_contents(matching, before, after);
}

const ModuleSymbol *own_version(const Pairing *pairing, const ModuleSymbol *before) {
  const ModuleSymbol *after = symbol_in_target(pairing->matching, before);
  return after && symbol_in_source(pairing->matching, after) == before ? after : NULL;
}

// The target's function for one of the source, or null.
static const ModuleSymbol *counterpart(Arena *arena, const Pairing *pairing, const ValidateOptions *options,
                                       const ModuleSymbol *before) {
  const ModuleSymbols *target = pairing->target->symbols;
  if (options->source_name && string_equal(before->name, options->source_name))
    return symbols_find(target, options->target_name);
  if (pairing->source != pairing->target) return own_version(pairing, before);
  return !options->source_name && starts_with(before->name, "src")
             ? symbols_find(target, arena_printf(arena, "tgt%s", before->name + strlen("src")))
             : NULL;
}

static void add_pair(Arena *arena, Pairing *pairing, const ValidateOptions *options,
                     const ModuleSymbol *before, const ModuleSymbol *after, const bool *changed) {
  Pair pair = {.name = before->name,
               .source = ir_find_global(pairing->source, before->name)->function,
               .target = ir_find_global(pairing->target, after->name)->function,
               .identical = is_identical(pairing->matching, before, after, changed),
               .uses_groups = before->uses_groups || after->uses_groups,
               .selected = options_select(arena, options, before->name) &&
                           (!options->source_name || string_equal(before->name, options->source_name))};

  PUSH(arena, &pairing->pairs, pair);
}

static bool check_defined(Arena *arena, const IrModule *side, const char *name, bool exactly, Error *error) {
  for (size_t i = 0; i < side->symbols->count; i++) {
    const ModuleSymbol *symbol = &side->symbols->items[i];
    if (symbol_has_body(symbol) &&
        (exactly ? string_equal(name, symbol->name) : names_symbol(arena, name, symbol->name)))
      return true;
  }
  return error_set(error, "%s: defines no function '%s'", side->path, name);
}

bool pair_functions(Arena *arena, const IrModule *source, const IrModule *target,
                    const ValidateOptions *options, Pairing *pairing, Error *error) {
  *pairing = (Pairing){.source = source, .target = target, .matching = ir_matching(source, target)};
  for (size_t i = 0; i < options->functions.count && !options->may_be_empty; i++)
    if (!check_defined(arena, source, options->functions.items[i], false, error)) return false;
  if (options->source_name && !(check_defined(arena, source, options->source_name, true, error) &&
                                check_defined(arena, target, options->target_name, true, error)))
    return false;

  const bool *changed = find_changed(arena, pairing);
  for (size_t i = 0; i < source->symbols->count; i++) {
    const ModuleSymbol *before = &source->symbols->items[i];
    const ModuleSymbol *after = symbol_has_body(before) ? counterpart(arena, pairing, options, before) : NULL;
    if (symbol_has_body(after) && !(options->is_step && symbol_awaits_deletion(after)))
      add_pair(arena, pairing, options, before, after, changed);
  }
  for (size_t i = 0; i < pairing->pairs.count; i++) {
    const Pair *pair = &pairing->pairs.items[i];
    name_map_put(arena, &pairing->by_name, pair->name, pair);
    if (!symbols_find(source->symbols, pair->target->global->name))
      name_map_put(arena, &pairing->by_name, pair->target->global->name, pair);
  }
  return true;
}
