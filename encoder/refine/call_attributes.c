#include "encoder/refine/call_attributes.h"

#include "encoder/calls/summary.h"
#include "encoder/refine/globals.h"
#include "encoder/refine/refinement.h"

typedef VEC(const IrAttributes *) Summaries;

// The source's calls that have no event to be matched with, by the hash of the callee's name.
typedef struct UnmatchedCalls {
  MAP(const IrAttributes *) first_inlined;
  MAP(Summaries *) of_library;
} UnmatchedCalls;

static UnmatchedCalls *unmatched_calls(Executor *ex) {
  return ON_DEMAND(ex->arena, ex->enc->refinement->unmatched_calls);
}

static bool same_values(const IrValueAttributes *x, const IrValueAttributes *y) {
  return x->flags == y->flags && x->uncaptured == y->uncaptured &&
         x->uncaptured_by_return == y->uncaptured_by_return && x->nofpclass == y->nofpclass &&
         x->align == y->align && x->dereferenceable == y->dereferenceable &&
         x->dereferenceable_or_null == y->dereferenceable_or_null && x->range_count == y->range_count &&
         x->initializes_count == y->initializes_count;
}

static bool same_attributes(const IrAttributes *x, const IrAttributes *y) {
  for (uint32_t i = 0; i < x->param_count; i++)
    if (!same_values(&x->params[i], &y->params[i])) return false;
  return x->flags == y->flags && x->forbidden == y->forbidden && same_values(&x->result, &y->result);
}

// Passing an argument that breaks these is the caller's fault; breaking any other attribute is the callee's.
static void add_preconditions(IrAttributes *summary, const IrAttributes *from) {
  for (uint32_t i = 0; i < summary->param_count && i < from->param_count; i++) {
    IrValueAttributes precondition = from->params[i];
    precondition.flags &= ~(uint32_t)(IR_RETURNED | IR_NO_READ | IR_NO_WRITE | IR_PARAM_NOFREE);
    precondition.uncaptured = precondition.uncaptured_by_return = 0;
    precondition.initializes_count = 0;
    add_value_attributes((IrValueAttributes *)&summary->params[i], &precondition);
  }
}

bool add_inferred_attributes(Executor *ex, IrAttributes *summary, const IrFunction *callee) {
  const IrGlobal *other = counterpart(ex, callee->global);
  if (!other || !other->function || other->function->param_count != callee->param_count) return false;
  bool in_target = side_of(ex) == SIDE_TARGET;
  const IrFunction *source = in_target ? other->function : callee,
                   *target = in_target ? callee : other->function;
  if (!ir_has_visible_body(source) || !ir_has_visible_body(target)) return false;
  IrAttributes *both = copy_attributes(ex->arena, source->attributes);
  add_attributes(both, target->attributes);
  bool is_new = !same_attributes(both, source->attributes);
  bool matters = ((both->flags ^ source->attributes->flags) & (IR_NOUNWIND | IR_NORETURN)) ||
                 both->forbidden != source->attributes->forbidden;
  if (is_new && !matters && !ex->enc->options->uses_all_inferred) {
    ex->enc->proof->left_inferred = true;
    add_attributes(summary, source->attributes);
    if (in_target) add_preconditions(summary, target->attributes);
    return true;
  }
  if (is_new) note_name(ex->enc, &ex->enc->proof->relies_on, callee->global->name);
  add_attributes(summary, both);
  return true;
}

const IrAttributes *trusted_summary(Executor *ex, const IrFunction *callee) {
  IrAttributes *summary = NEW(ex->arena, IrAttributes);
  summary->param_count = ex->inst->operand_count;
  summary->params = NEW_ARRAY(ex->arena, IrValueAttributes, summary->param_count);
  const IrGlobal *original = callee ? counterpart(ex, callee->global) : NULL;
  if (original && original->function) add_attributes(summary, original->function->attributes);
  if (callee) add_inferred_attributes(ex, summary, callee);
  if (callee && callee->library) add_attributes(summary, callee->library);
  complete_summary(ex, summary);
  return summary;
}

void require_no_attribute(Executor *ex, const IrAttributes *unfounded) {
  const char *name = first_attribute(unfounded);
  if (name)
    require(ex, term_bool(ex->t, false),
            arena_printf(ex->arena, "the callee keeps the target's promise '%s'", name));
}

static uint64_t callee_key(const CallTarget *call) {
  return hash_string(call->function->global->name);
}

void record_inlined_call(Executor *ex, const CallTarget *call) {
  if (!MAP_GET(&unmatched_calls(ex)->first_inlined, callee_key(call)))
    MAP_PUT(ex->arena, &unmatched_calls(ex)->first_inlined, callee_key(call), call->summary);
}

// The callee's body will show whether the target's call site promises too much only for what is checked on
// values and exits. The rest must be what some call of it in the source promises.
void check_inlined_call(Executor *ex, const CallTarget *call) {
  const IrAttributes *known = MAP_GET(&unmatched_calls(ex)->first_inlined, callee_key(call));
  IrAttributes extra =
      summary_beyond(ex->arena, ex->inst->attributes, declared_summary(ex->arena, call->function));
  extra.flags &= ~(uint32_t)(IR_NOUNWIND | IR_NORETURN);
  if (known) extra = summary_beyond(ex->arena, &extra, known);
  require_no_attribute(ex, &extra);
}

void record_library_call(Executor *ex, const CallTarget *call) {
  Summaries *sites = MAP_ENTRY(ex->arena, &unmatched_calls(ex)->of_library, callee_key(call));
  PUSH(ex->arena, sites, call->summary);
}

void check_library_call(Executor *ex, const CallTarget *call) {
  const Summaries *sites = MAP_ENTRY(ex->arena, &unmatched_calls(ex)->of_library, callee_key(call));
  IrAttributes extra = summary_beyond(ex->arena, call->summary, trusted_summary(ex, call->function));
  extra.flags &= ~(uint32_t)(IR_NOUNWIND | IR_NORETURN); // checked as the call ends
  for (size_t i = 0; i < sites->count && first_attribute(&extra); i++)
    extra = summary_beyond(ex->arena, &extra, sites->items[i]);
  require_no_attribute(ex, &extra);
}
