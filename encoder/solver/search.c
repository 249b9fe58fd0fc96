#include "encoder/solver/search.h"

#include "support/clock.h"

#include <stdlib.h>

enum { MAX_SUPPORT = 48, FIRST_BATCH = 6, QUICK_ROUNDS = 8 };
static const double BRIEF_SHARE = 0.25;

// Something that the model breaks: a constraint, or the meaning of a free atom or operation.
typedef struct Violation {
  Constraint constraint;
  Term undefined;
  bool has_rival;
  uint32_t shared, foreign; // its variables that the query has, and lacks
  size_t order;
} Violation;

typedef struct Attempt {
  Search *search;
  Constraint goal;
  Query query;
  size_t batch, preferred; // variables so far that have had their preference stated
  Map examined;            // this round's facts
  VEC(Violation) violations;
} Attempt;

const TermList *search_support(Search *search, Term x) {
  TermList *list = MAP_GET(&search->supports, x->id);
  if (list) return list;
  list = NEW(search->arena, TermList);
  bool is_symbol = x->kind == TERM_APPLY || x->kind == TERM_READ || x->kind == TERM_SEALED;
  if (is_symbol) PUSH(search->arena, list, x);
  for (uint32_t i = 0; !is_symbol && i < x->arity && list->count < MAX_SUPPORT; i++) {
    const TermList *inner = search_support(search, x->args[i]);
    for (size_t j = 0; j < inner->count && list->count < MAX_SUPPORT; j++) {
      size_t at = 0;
      while (at < list->count && list->items[at] != inner->items[j]) at++;
      if (at == list->count) PUSH(search->arena, list, inner->items[j]);
    }
  }
  MAP_PUT(search->arena, &search->supports, x->id, list);
  return list;
}

// Facts that rule out a whole path are filed under 0, which is no term's id.
static void file_fact(Search *search, uint32_t key, size_t index) {
  FactIndices *list = MAP_ENTRY(search->arena, &search->facts_about, key);
  PUSH(search->arena, list, index);
}

static void index_facts(Search *search) {
  for (; search->indexed < search->facts->count; search->indexed++) {
    const TermList *symbols = search_support(search, search->facts->items[search->indexed].holds);
    for (size_t i = 0; i < symbols->count; i++) file_fact(search, symbols->items[i]->id, search->indexed);
    if (!symbols->count) file_fact(search, 0, search->indexed);
  }
}

static void add_violation(Attempt *attempt, Violation violation, Term subject) {
  const TermList *symbols = search_support(attempt->search, subject);
  for (size_t i = 0; i < symbols->count; i++) {
    if (query_mentions(&attempt->query, symbols->items[i]))
      violation.shared++;
    else
      violation.foreign++;
  }
  violation.order = attempt->violations.count;
  PUSH(&attempt->search->model_arena, &attempt->violations, violation);
}

static void examine(Attempt *attempt, Constraint fact) {
  Model *model = &attempt->search->model;
  if (!model_holds(model, fact.guard)) return;
  if (fact.clock && attempt->goal.clock &&
      model_number(model, fact.clock) > model_number(model, attempt->goal.clock))
    return;
  if (!model_holds(model, fact.holds)) add_violation(attempt, (Violation){.constraint = fact}, fact.holds);
}

static void examine_fact(Attempt *attempt, size_t index) {
  if (index + attempt->search->ignored_facts >= attempt->search->facts->count ||
      map_get(&attempt->examined, index))
    return;
  map_put(&attempt->search->model_arena, &attempt->examined, index, 1);
  examine(attempt, attempt->search->facts->items[index]);
}

static void examine_facts_about(Attempt *attempt, uint32_t key) {
  const FactIndices *list = MAP_GET(&attempt->search->facts_about, key);
  for (size_t i = 0; list && i < list->count; i++) examine_fact(attempt, list->items[i]);
}

static bool is_misjudged(Attempt *attempt, Term x) {
  Model *model = &attempt->search->model;
  return query_is_free(&attempt->query, x) && model_value(model, x) != model_derived_value(model, x);
}

static bool is_test(Term x) {
  return x->width == 1 && x->kind != TERM_SEALED;
}

static void examine_operations(Attempt *attempt) {
  for (size_t i = 0; i < attempt->query.variables.count; i++) {
    Term x = attempt->query.variables.items[i];
    if (!is_test(x) && is_misjudged(attempt, x)) add_violation(attempt, (Violation){.undefined = x}, x);
  }
}

// Two tests of one value may contradict each other, as when the two sides spell a branch differently. So
// once one of them is misjudged, they all get their meaning.
static void examine_atoms(Attempt *attempt) {
  Search *search = attempt->search;
  const TermList *variables = &attempt->query.variables;
  Map tests = {0}, doubted = {0};
  for (size_t i = 0; i < variables->count; i++) {
    Term x = variables->items[i];
    if (!is_test(x) || !query_is_free(&attempt->query, x)) continue;
    const TermList *symbols = search_support(search, x);
    bool misjudged = is_misjudged(attempt, x);
    for (size_t j = 0; j < symbols->count; j++) {
      map_put(&search->model_arena, &tests, symbols->items[j]->id,
              map_get(&tests, symbols->items[j]->id) + 1);
      if (misjudged) map_put(&search->model_arena, &doubted, symbols->items[j]->id, 1);
    }
  }
  for (size_t i = 0; i < variables->count; i++) {
    Term x = variables->items[i];
    if (!is_test(x) || !query_is_free(&attempt->query, x)) continue;
    const TermList *symbols = search_support(search, x);
    bool has_rival = false;
    for (size_t j = 0; j < symbols->count; j++)
      has_rival |= map_get(&doubted, symbols->items[j]->id) && map_get(&tests, symbols->items[j]->id) > 1;
    if (has_rival || is_misjudged(attempt, x))
      add_violation(attempt, (Violation){.undefined = x, .has_rival = has_rival}, x);
  }
}

static void examine_stage(Attempt *attempt, SearchStage stage) {
  Search *search = attempt->search;
  if (stage == STAGE_NEARBY) {
    examine_atoms(attempt);
    examine_facts_about(attempt, 0);
    for (size_t i = 0; i < attempt->query.variables.count; i++)
      examine_facts_about(attempt, attempt->query.variables.items[i]->id);
  }
  if (stage == STAGE_PAIRS) examine_operations(attempt);
  for (size_t i = 0; stage == STAGE_ALL && i < search->facts->count; i++) examine_fact(attempt, i);
  Constraints instances = {0};
  search->theory.instantiate(search->theory.context, &search->model, stage, &instances);
  for (size_t i = 0; i < instances.count; i++) examine(attempt, instances.items[i]);
}

static bool is_related(const Violation *violation) {
  return violation->shared || !violation->foreign || violation->has_rival;
}

// Related ones first, then those that bring the fewest new variables.
static int compare_violations(const void *left, const void *right) {
  const Violation *a = left, *b = right;
  if (is_related(a) != is_related(b)) return is_related(a) ? -1 : 1;
  if (a->has_rival != b->has_rival) return a->has_rival ? -1 : 1;
  if (a->foreign != b->foreign) return a->foreign < b->foreign ? -1 : 1;
  return a->order < b->order ? -1 : 1;
}

static Model empty_model(const Search *search, Arena *arena) {
  return (Model){
      .t = search->t, .arena = arena, .guess = search->theory.guess, .context = search->theory.context};
}

static Model *guesses(Search *search) {
  if (!search->guesses.t) search->guesses = empty_model(search, search->arena);
  return &search->guesses;
}

Term search_guessed_value(Search *search, Term x) {
  return model_value(guesses(search), x);
}

static void open_query(Attempt *attempt, bool is_quick) {
  Search *search = attempt->search;
  index_facts(search);
  arena_reset(&search->query_arena);
  query_open(&attempt->query, search->solver, &search->query_arena, guesses(search), is_quick);
  query_assert(&attempt->query, term_not(search->t, attempt->goal.guard), term_bool(search->t, false));
  query_assert(&attempt->query, term_bool(search->t, true), term_not(search->t, attempt->goal.holds));
}

static void assert_constraint(Attempt *attempt, Constraint fact) {
  Terms *t = attempt->search->t;
  Term guard = fact.guard;
  if (fact.clock && attempt->goal.clock)
    guard = term_and(t, guard, term_ule(t, fact.clock, attempt->goal.clock));
  query_assert(&attempt->query, term_restrict(t, guard, attempt->goal.guard),
               term_restrict(t, fact.holds, attempt->goal.guard));
}

// Returns whether the query grew.
static bool repair_violations(Attempt *attempt, SearchStage stage) {
  size_t count = attempt->violations.count, added = 0;
  if (!count) return false;
  qsort(attempt->violations.items, count, sizeof(Violation), compare_violations);
  bool only_related = stage != STAGE_ALL || is_related(&attempt->violations.items[0]);
  Map seen = {0};
  for (size_t i = 0; i < count; i++) {
    const Violation *violation = &attempt->violations.items[i];
    if (added >= attempt->batch && stage != STAGE_ALL && !violation->has_rival) break;
    if (only_related && !is_related(violation)) break;
    Term subject = violation->undefined ? violation->undefined : violation->constraint.holds;
    if (map_get(&seen, subject->id)) continue;
    map_put(&attempt->search->model_arena, &seen, subject->id, 1);
    if (violation->undefined)
      query_define(&attempt->query, violation->undefined);
    else
      assert_constraint(attempt, violation->constraint);
    added++;
  }
  if (added) attempt->batch += attempt->batch / 3;
  return added > 0;
}

static void repair_clash(Attempt *attempt, Clash clash) {
  Terms *t = attempt->search->t;
  Term x = clash.first, y = clash.second, premise = term_bool(t, true);
  uint32_t x_low = 0, y_low = 0;
  for (uint32_t i = 0; i < x->arity; i++) {
    Term other = y->args[i];
    if (x->kind == TERM_READ && i == 1) {
      int64_t distance = signed_value(model_value(&attempt->search->model, term_sub(t, other, x->args[1])));
      other = term_add_offset(t, other, -distance);
      *(distance > 0 ? &x_low : &y_low) = (uint32_t)llabs(distance) * x->symbol->width;
    }
    premise = term_and(t, premise, term_eq(t, x->args[i], other));
  }
  uint32_t width = x->width - x_low < y->width - y_low ? x->width - x_low : y->width - y_low;
  query_assert_congruence(&attempt->query, (Congruence){premise, x, y, x_low, y_low, width});
}

static int compare_ids(const void *left, const void *right) {
  return (*(const Term *)left)->id < (*(const Term *)right)->id ? -1 : 1;
}

// Evaluates the chosen values first, operands before their users, so that guesses give way to them.
static bool repair_clashes(Attempt *attempt) {
  Model *model = &attempt->search->model;
  size_t count = attempt->query.variables.count;
  Term *sorted = arena_copy(model->arena, attempt->query.variables.items, count * sizeof(Term));
  qsort(sorted, count, sizeof(Term), compare_ids);
  for (size_t i = 0; i < count; i++)
    if (MAP_GET(&model->chosen, sorted[i]->id)) model_value(model, sorted[i]);
  for (size_t i = 0; i < model->clashes.count; i++) repair_clash(attempt, model->clashes.items[i]);
  return model->clashes.count > 0;
}

static void start_round(Attempt *attempt) {
  Search *search = attempt->search;
  terms_check_deadline(search->t);
  arena_reset(&search->model_arena);
  search->model = empty_model(search, &search->model_arena);
  attempt->examined = (Map){0};
  attempt->violations.items = NULL;
  attempt->violations.count = attempt->violations.capacity = 0;
}

static bool repair_model(Attempt *attempt) {
  for (SearchStage stage = STAGE_NEARBY; stage <= STAGE_ALL; stage++) {
    examine_stage(attempt, stage);
    if (repair_violations(attempt, stage)) return true;
  }
  return false;
}

static void state_preferences(Attempt *attempt) {
  const Theory *theory = &attempt->search->theory;
  if (attempt->preferred > attempt->query.variables.count)
    attempt->preferred = attempt->query.variables.count;
  for (; attempt->preferred < attempt->query.variables.count; attempt->preferred++) {
    Term preference = theory->preference(theory->context, attempt->query.variables.items[attempt->preferred]);
    if (preference) query_prefer(&attempt->query, preference);
  }
}

static bool breaks_goal(Attempt *attempt) {
  Model *model = &attempt->search->model;
  return model_holds(model, attempt->goal.guard) && !model_holds(model, attempt->goal.holds);
}

bool search_guess(Search *search, Constraint goal) {
  Attempt attempt = {.search = search, .goal = goal};
  start_round(&attempt);
  if (!breaks_goal(&attempt)) return false;
  examine_stage(&attempt, STAGE_ALL);
  return !attempt.violations.count;
}

static Answer refine_until_answered(Search *search, Constraint goal, bool is_quick) {
  Attempt attempt = {.search = search, .goal = goal, .batch = FIRST_BATCH};
  open_query(&attempt, is_quick);
  for (uint32_t round = 0; !is_quick || round < QUICK_ROUNDS; round++) {
    state_preferences(&attempt);
    start_round(&attempt);
    Answer answer = query_check(&attempt.query, search->deadline, &search->model);
    if (answer != ANSWER_SATISFIABLE) return answer;
    if (repair_clashes(&attempt)) continue;
    bool broken = breaks_goal(&attempt);
    if (!repair_model(&attempt)) return broken ? ANSWER_SATISFIABLE : ANSWER_UNKNOWN;
  }
  return ANSWER_UNKNOWN;
}

Answer search_counterexample(Search *search, Constraint goal) {
  // Z3 takes longer to start than a small pair takes in all.
  return search_guess(search, goal) ? ANSWER_SATISFIABLE : refine_until_answered(search, goal, false);
}

Answer search_briefly(Search *search, Constraint goal) {
  double deadline = search->deadline, now = clock_now();
  search->deadline = now + (deadline - now) * BRIEF_SHARE;
  Answer answer = search_counterexample(search, goal);
  search->deadline = deadline;
  return answer;
}

bool search_refutes_quickly(Search *search, Constraint goal) {
  return refine_until_answered(search, goal, true) == ANSWER_UNSATISFIABLE;
}

void search_free(Search *search) {
  arena_free(&search->query_arena);
  arena_free(&search->model_arena);
}
