#include "encoder/calls/summary.h"

#include "encoder/calls/library.h"
#include "encoder/state/effects.h"
#include "ir/attribute_table.h"

static uint64_t larger(uint64_t x, uint64_t y) {
  return x > y ? x : y;
}

// Where both have ranges, `into` keeps its own: apply_attributes sees the callee's separately.
void add_value_attributes(IrValueAttributes *into, const IrValueAttributes *from) {
  into->flags |= from->flags;
  into->uncaptured |= from->uncaptured;
  into->uncaptured_by_return |= from->uncaptured_by_return;
  into->nofpclass |= from->nofpclass;
  into->align = larger(into->align, from->align);
  into->dereferenceable = larger(into->dereferenceable, from->dereferenceable);
  into->dereferenceable_or_null = larger(into->dereferenceable_or_null, from->dereferenceable_or_null);
  into->dead_bytes = larger(into->dead_bytes, from->dead_bytes);
  into->pointee_size = larger(into->pointee_size, from->pointee_size);
  if (!into->range_count) into->range_count = from->range_count, into->ranges = from->ranges;
  if (!into->initializes_count)
    into->initializes_count = from->initializes_count, into->initializes = from->initializes;
}

void add_attributes(IrAttributes *summary, const IrAttributes *from) {
  summary->flags |= from->flags;
  summary->forbidden |= from->forbidden;
  add_value_attributes(&summary->result, &from->result);
  for (uint32_t i = 0; i < summary->param_count && i < from->param_count; i++)
    add_value_attributes((IrValueAttributes *)&summary->params[i], &from->params[i]);
}

IrAttributes *copy_attributes(Arena *arena, const IrAttributes *from) {
  IrAttributes *summary = arena_copy(arena, from, sizeof *from);
  summary->params = arena_copy(arena, from->params, from->param_count * sizeof *from->params);
  return summary;
}

static void add_implications(IrAttributes *summary, bool returns_void) {
  bool writes_nothing = (summary->forbidden & IR_WRITES) == IR_WRITES;
  if (writes_nothing) summary->flags |= IR_NOFREE;
  if (summary->forbidden == (IR_READS | IR_WRITES)) summary->flags |= IR_NOSYNC;
  if (summary->flags & IR_WILLRETURN) summary->flags |= IR_MUSTPROGRESS;
  for (uint32_t i = 0; i < summary->param_count; i++) {
    IrValueAttributes *param = (IrValueAttributes *)&summary->params[i];
    // The call itself reads a byval argument, to copy it.
    if ((summary->forbidden & IR_READS_ARGUMENTS) && !(param->flags & IR_BYVAL)) param->flags |= IR_NO_READ;
    if (summary->forbidden & IR_WRITES_ARGUMENTS) param->flags |= IR_NO_WRITE;
    if ((summary->flags & IR_NOFREE) || (param->flags & IR_NO_WRITE)) param->flags |= IR_PARAM_NOFREE;
    if (writes_nothing && (summary->flags & IR_NOUNWIND))
      param->uncaptured |= IR_CAPTURE_READ | IR_CAPTURE_WRITE;
    if (returns_void) param->uncaptured_by_return = param->uncaptured;
  }
}

const IrAttributes *declared_summary(Arena *arena, const IrFunction *function) {
  IrAttributes *summary = copy_attributes(arena, function->attributes);
  add_implications(summary, false);
  return summary;
}

void complete_summary(const Executor *ex, IrAttributes *summary) {
  // A callee that writes nothing can make progress only by returning.
  if (ex->must_progress && (summary->forbidden & IR_WRITES) == IR_WRITES) summary->flags |= IR_WILLRETURN;
  for (uint32_t i = 0; i < summary->param_count; i++) {
    IrValueAttributes *param = (IrValueAttributes *)&summary->params[i];
    if (param->flags & IR_BYVAL) param->uncaptured = param->uncaptured_by_return = IR_CAPTURE_ALL;
  }
  add_implications(summary, ex->inst->type->kind == IR_VOID);
}

const IrAttributes *summary_of_call(Executor *ex, const IrFunction *callee, bool opaque) {
  IrAttributes *summary = copy_attributes(ex->arena, ex->inst->attributes);
  if (callee && !(opaque && ex->effects->inferred_attributes(ex, summary, callee)))
    add_attributes(summary, callee->attributes);
  if (callee && callee->library && is_builtin_call(ex->inst, callee))
    add_attributes(summary, callee->library);
  complete_summary(ex, summary);
  return summary;
}

static bool initializes_within(const IrValueAttributes *strong, const IrValueAttributes *weak) {
  for (uint32_t i = 0; i < strong->initializes_count; i++) {
    bool found = false;
    for (uint32_t j = 0; j < weak->initializes_count; j++)
      found |= weak->initializes[j].start <= strong->initializes[i].start &&
               strong->initializes[i].end <= weak->initializes[j].end;
    if (!found) return false;
  }
  return true;
}

IrAttributes summary_beyond(Arena *arena, const IrAttributes *strong, const IrAttributes *weak) {
  IrValueAttributes *params = NEW_ARRAY(arena, IrValueAttributes, strong->param_count);
  for (uint32_t i = 0; i < strong->param_count; i++) {
    const IrValueAttributes *ours = &strong->params[i],
                            *theirs = i < weak->param_count ? &weak->params[i] : &params[i];
    IrValueAttributes extra = {.flags = ours->flags & ~theirs->flags & IR_PARAM_BEHAVIOUR_FLAGS,
                               .uncaptured = ours->uncaptured & ~theirs->uncaptured,
                               .uncaptured_by_return =
                                   ours->uncaptured_by_return & ~theirs->uncaptured_by_return};
    if (ours->dead_bytes > theirs->dead_bytes && !(theirs->flags & IR_DEAD_ON_RETURN))
      extra.dead_bytes = ours->dead_bytes;
    extra.flags = (extra.flags & ~(uint32_t)IR_DEAD_BYTES) | (extra.dead_bytes ? IR_DEAD_BYTES : 0);
    if (!initializes_within(ours, theirs))
      extra.initializes_count = ours->initializes_count, extra.initializes = ours->initializes;
    params[i] = extra;
  }
  return (IrAttributes){.flags = strong->flags & ~weak->flags & IR_FUNCTION_BEHAVIOUR_FLAGS,
                        .forbidden = strong->forbidden & ~weak->forbidden,
                        .result.flags = strong->result.flags & ~weak->result.flags & IR_NOALIAS,
                        .param_count = strong->param_count,
                        .params = params};
}

static const char *first_param_attribute(const IrValueAttributes *param) {
  if (param->uncaptured || param->uncaptured_by_return) return ir_attribute_name(IR_ATTR_CAPTURES);
  if (param->initializes_count) return ir_attribute_name(IR_ATTR_INITIALIZES);
  return param->flags ? ir_flag_name(IR_ON_VALUE, param->flags) : NULL;
}

const char *first_attribute(const IrAttributes *summary) {
  if (summary->forbidden) return ir_attribute_name(IR_ATTR_MEMORY);
  if (summary->result.flags) return ir_flag_name(IR_ON_VALUE, summary->result.flags);
  const char *name = summary->flags ? ir_flag_name(IR_ON_FUNCTION, summary->flags) : NULL;
  for (uint32_t i = 0; i < summary->param_count && !name; i++)
    name = first_param_attribute(&summary->params[i]);
  return name;
}

bool is_pure(const IrAttributes *summary) {
  return (summary->flags & (IR_NOUNWIND | IR_WILLRETURN)) == (IR_NOUNWIND | IR_WILLRETURN) &&
         (summary->forbidden & IR_WRITES) == IR_WRITES && !(summary->result.flags & IR_NOALIAS);
}
