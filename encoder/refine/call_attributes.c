#include "encoder/refine/call_attributes.h"

#include "encoder/calls/summary.h"
#include "encoder/refine/globals.h"
#include "encoder/refine/refinement.h"

static bool same_values(const IrValueAttributes *x, const IrValueAttributes *y) {
  return x->flags == y->flags && x->uncaptured == y->uncaptured &&
         x->uncaptured_by_return == y->uncaptured_by_return && x->nofpclass == y->nofpclass &&
         x->align == y->align && x->dereferenceable == y->dereferenceable &&
         x->dereferenceable_or_null == y->dereferenceable_or_null && x->range_count == y->range_count &&
         x->dead_bytes == y->dead_bytes && x->initializes_count == y->initializes_count;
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
  const IrGlobal *original = callee ? callee->global : NULL;
  if (original && side_of(ex) == SIDE_TARGET) original = counterpart(ex, original);
  if (original && original->function) add_attributes(summary, original->function->attributes);
  if (callee) add_inferred_attributes(ex, summary, callee);
  if (callee && callee->library) add_attributes(summary, callee->library);
  complete_summary(ex, summary);
  return summary;
}
