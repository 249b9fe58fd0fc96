#include "encoder/solver/model.h"

// One entry of a function's table, or one lane of an array.
typedef struct Cell {
  Term value;
  Term owner; // the term that set it
} Cell;

static Term lookup(const TermMap *map, Term x) {
  return MAP_GET(map, x->id);
}

void model_choose(Model *model, Term x, Term value) {
  MAP_PUT(model->arena, &model->chosen, x->id, value);
}

// Returns the cell's value, after setting it if it is new.
static Term settle_cell(Model *model, uint64_t key, Term x, Term proposal, bool chosen) {
  const Cell *known = MAP_GET(&model->cells, key);
  if (!known) {
    MAP_PUT(model->arena, &model->cells, key, arena_copy(model->arena, &(Cell){proposal, x}, sizeof(Cell)));
    return proposal;
  }
  if (!chosen) return known->value;
  Clash last = model->clashes.count ? model->clashes.items[model->clashes.count - 1] : (Clash){0};
  if (known->value != proposal && !(last.first == known->owner && last.second == x))
    PUSH(model->arena, &model->clashes, (Clash){known->owner, x});
  return proposal;
}

static Term read_value(Model *model, Term x, Term proposal, bool chosen) {
  Terms *t = model->t;
  uint32_t lane = x->symbol->width, count = x->width / lane;
  uint64_t row = hash_mix((uintptr_t)x->symbol, model_number(model, x->args[0]));
  uint64_t address = model_number(model, x->args[1]), mask = UINT64_MAX >> (64 - x->args[1]->width);
  Term *lanes = NEW_ARRAY(model->arena, Term, count);
  for (uint32_t i = 0; i < count; i++)
    lanes[count - 1 - i] = settle_cell(model, hash_mix(row, (address + i) & mask), x,
                                       term_extract(t, proposal, i * lane, lane), chosen);
  return term_fold(t, &(struct TermNode){.kind = TERM_CONCAT, .width = x->width, .arity = (uint16_t)count},
                   lanes);
}

// Any operation but a read is a table indexed by the values of its arguments.
static Term table_value(Model *model, Term x, Term proposal, bool chosen) {
  uint64_t key = x->kind == TERM_APPLY ? (uintptr_t)x->symbol : x->kind;
  for (uint32_t i = 0; i < x->arity; i++) key = hash_mix(key, model_value(model, x->args[i])->id);
  return settle_cell(model, key, x, proposal, chosen);
}

static Term symbol_value(Model *model, Term x, Term chosen) {
  Term proposal = chosen ? chosen : model->guess(model->context, model, x);
  if (!proposal) proposal = term_number(model->t, x->width, 0);
  Term value = (x->kind == TERM_READ ? read_value : table_value)(model, x, proposal, chosen != NULL);
  PUSH(model->arena, &model->symbols, x);
  return value;
}

Term model_derived_value(Model *model, Term x) {
  if (is_constant(x) || x->kind == TERM_APPLY || x->kind == TERM_READ) return model_value(model, x);
  if (is_decision(x)) return model_value(model, x->args[model_holds(model, x->args[0]) ? 1 : 2]);
  if (x->kind == TERM_SEALED)
    return model_value(model,
                       x->symbol && !model_holds(model, x->args[2]) ? x->args[0] : term_unseal(model->t, x));
  Term pair[2], *values = x->arity <= 2 ? pair : NEW_ARRAY(model->arena, Term, x->arity);
  for (uint32_t i = 0; i < x->arity; i++) values[i] = model_value(model, x->args[i]);
  return term_fold(model->t, x, values);
}

Term model_value(Model *model, Term x) {
  if (is_constant(x)) return x;
  Term value = lookup(&model->values, x);
  if (value) return value;
  Term chosen = lookup(&model->chosen, x);
  if (x->kind == TERM_APPLY || x->kind == TERM_READ)
    value = symbol_value(model, x, chosen);
  else if (!chosen)
    value = model_derived_value(model, x);
  else
    value = x->width == 1 || x->kind == TERM_SEALED ? chosen : table_value(model, x, chosen, true);
  MAP_PUT(model->arena, &model->values, x->id, value);
  return value;
}
