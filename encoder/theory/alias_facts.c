#include "encoder/theory/alias_facts.h"

#include "encoder/memory/aliasing.h"
#include "encoder/memory/history.h"
#include "encoder/refine/refinement.h"

#include <stdlib.h>

// An access as the model has it.
typedef struct Placed {
  const Access *access;
  uint64_t block, start, size;
  size_t order;
} Placed;

static int compare_places(const void *left, const void *right) {
  const Placed *a = left, *b = right;
  if (a->block != b->block) return a->block < b->block ? -1 : 1;
  if (a->start != b->start) return a->start < b->start ? -1 : 1;
  return a->order < b->order ? -1 : 1;
}

static void instantiate_pair(Axioms *axioms, Model *model, const Placed *first, const Placed *second,
                             Constraints *instances) {
  Encoding *enc = axioms->enc;
  Terms *t = enc->t;
  const Access *x = first->access, *y = second->access;
  if (!x->writes && !y->writes) return;
  const Access *later = first->order > second->order ? x : y;
  Term both = term_bool(t, true);
  if (!scopes_separate(x, y)) {
    int64_t offset = 0;
    // LLVM trusts addresses before types, so reusing one place for another type is never exploited.
    if (term_root(x->address, &offset) == term_root(y->address, &offset) && x->block == y->block) return;
    if (model_value(model, x->state.epoch) != model_value(model, y->state.epoch) ||
        !tbaa_separates(x->tbaa, y->tbaa))
      return;
    if (!axioms->types_are_fixed) {
      PUSH(model->arena, instances,
           (Constraint){later->state.guard, term_not(t, reads_other_type(enc, later, false)),
                        later->state.clock});
      return;
    }
    axioms->used_fixed_types = true;
    both = term_eq(t, x->state.epoch, y->state.epoch);
  }
  both = term_and(t, both, term_and(t, x->state.guard, y->state.guard));
  PUSH(model->arena, instances,
       (Constraint){both, term_not(t, accesses_overlap(enc, x, y)), later->state.clock});
}

void instantiate_alias_facts(Axioms *axioms, Model *model, Constraints *instances) {
  Encoding *enc = axioms->enc;
  VEC(Placed) placed = {0};
  for (size_t i = 0; i < source_of(enc)->accesses.count; i++) {
    const Access *access = source_of(enc)->accesses.items[i];
    if (access->event || !access->size || !model_holds(model, access->state.guard)) continue;
    PUSH(model->arena, &placed,
         (Placed){access, model_number(model, access->block), model_number(model, access->address),
                  model_number(model, access->size), i});
  }
  if (placed.count) qsort(placed.items, placed.count, sizeof(Placed), compare_places);
  for (size_t i = 0; i < placed.count; i++) {
    const Placed *first = &placed.items[i];
    for (size_t j = i + 1; j < placed.count && placed.items[j].block == first->block &&
                           placed.items[j].start - first->start < first->size;
         j++)
      instantiate_pair(axioms, model, first, &placed.items[j], instances);
  }
}
