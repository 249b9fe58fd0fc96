// Kosaraju's algorithm for strongly connected components, on the graph of who mentions whom.
#include "ir/analysis/cycles.h"

typedef VEC(ModuleSymbol *) SymbolList;

static SymbolList postorder(Arena *arena, const ModuleSymbols *symbols) {
  SymbolList order = {0}, path = {0};
  bool *seen = NEW_ARRAY(arena, bool, symbols->count);
  size_t *next_use = NEW_ARRAY(arena, size_t, symbols->count);
  for (size_t i = 0; i < symbols->count; i++) {
    if (!seen[i]) PUSH(arena, &path, &symbols->items[i]);
    while (path.count) {
      ModuleSymbol *symbol = path.items[path.count - 1];
      seen[symbol->index] = true;
      if (next_use[symbol->index] == symbol->uses.count) {
        PUSH(arena, &order, path.items[--path.count]);
        continue;
      }
      ModuleSymbol *used = symbol->uses.items[next_use[symbol->index]++];
      if (!seen[used->index]) PUSH(arena, &path, used);
    }
  }
  return order;
}

// `root` and its users, direct or not, as far as they are not yet `taken`.
static SymbolList take_users(Arena *arena, ModuleSymbol *root, bool *taken) {
  SymbolList found = {0};
  if (!taken[root->index]) PUSH(arena, &found, root);
  taken[root->index] = true;
  for (size_t next = 0; next < found.count; next++) {
    const ModuleSymbol *symbol = found.items[next];
    for (size_t i = 0; i < symbol->users.count; i++) {
      ModuleSymbol *user = symbol->users.items[i];
      if (!taken[user->index]) PUSH(arena, &found, user);
      taken[user->index] = true;
    }
  }
  return found;
}

void mark_possible_recursion(ModuleSymbols *symbols) {
  Arena arena = {0};
  SymbolList order = postorder(&arena, symbols);
  bool *has_component = NEW_ARRAY(&arena, bool, symbols->count);
  for (size_t i = order.count; i--;) {
    SymbolList component = take_users(&arena, order.items[i], has_component);
    for (size_t j = 0; component.count > 1 && j < component.count; j++)
      component.items[j]->may_recurse = true;
  }
  bool *reaches_pointer = NEW_ARRAY(&arena, bool, symbols->count);
  for (size_t i = 0; i < symbols->count; i++)
    if (symbols->items[i].calls_pointer) take_users(&arena, &symbols->items[i], reaches_pointer);
  for (size_t i = 0; i < symbols->count; i++) symbols->items[i].may_recurse |= reaches_pointer[i];
  arena_free(&arena);
}
