// Alias scopes have numbers that mean nothing outside their module, so they are aligned too.
#include "validator/local/aligners.h"

static void match_scope_numbers(Alignment *a, Map *taken, uint32_t source, uint32_t target) {
  if (map_get(taken, source) || map_get(&a->source_scopes, target)) return;
  map_put(a->arena, taken, source, 1);
  map_put(a->arena, &a->source_scopes, target, source);
}

static void match_scopes(Alignment *a, Map *taken, IrScopes xs, IrScopes ys) {
  for (uint32_t i = 0; xs.count == ys.count && i < xs.count; i++) {
    match_scope_numbers(a, taken, xs.items[i].id, ys.items[i].id);
    match_scope_numbers(a, taken, xs.items[i].domain, ys.items[i].domain);
  }
}

void align_scopes(Alignment *a) {
  const LocalSide *source = &a->sides[SOURCE];
  Map taken = {0};
  // One declaration looks like any other, so the accesses go first.
  for (uint32_t pass = 0; pass < 2; pass++) {
    for (const Instructions *body = source->body; body < source->body + source->function->block_count;
         body++) {
      for (size_t i = 0; i < body->count; i++) {
        const IrInst *x = body->items[i], *y = a->other_inst[x->index];
        if (!y || (x->op == IR_SCOPE_DECL) != pass) continue;
        match_scopes(a, &taken, x->alias_scopes, y->alias_scopes);
        match_scopes(a, &taken, x->noalias_scopes, y->noalias_scopes);
      }
    }
  }
  const LocalSide *target = &a->sides[TARGET];
  for (const Instructions *body = target->body; body < target->body + target->function->block_count; body++)
    for (size_t i = 0; i < body->count; i++)
      if (body->items[i]->op != IR_SCOPE_DECL &&
          (body->items[i]->alias_scopes.count || body->items[i]->noalias_scopes.count))
        PUSH(a->arena, &a->scoped, body->items[i]);
}

static uint32_t renumbered(const Map *numbers, uint32_t id) {
  uint64_t known = map_get(numbers, id);
  return known ? (uint32_t)known : id | 1U << 31;
}

IrScope scope_in_source(const Alignment *alignment, IrScope scope) {
  const Map *numbers = &alignment->source_scopes;
  scope.id = renumbered(numbers, scope.id);
  scope.domain = renumbered(numbers, scope.domain);
  return scope;
}
