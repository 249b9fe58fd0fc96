#include "validator/replay/locate.h"

#include "ir/load/listing.h"
#include "validator/replay/recorder.h"

static bool are_alike(const IrInst *left, const IrInst *right) {
  const IrFunction *callees[] = {ir_direct_callee(left), ir_direct_callee(right)};
  return left->op == right->op && left->type->hash == right->type->hash &&
         (left->flags & IR_TAGGED) == (right->flags & IR_TAGGED) &&
         (!callees[0] || !callees[1] ? callees[0] == callees[1]
                                     : string_equal(callees[0]->global->name, callees[1]->global->name));
}

static bool same_location(const DebugLocation *left, const DebugLocation *right) {
  bool same = left->count == right->count;
  for (size_t i = 0; same && i < left->count; i++) same = frames_equal(&left->items[i], &right->items[i]);
  return same;
}

static bool has_counterpart(const IrFunction *function, const IrInst *wanted) {
  DebugLocation location = ir_location(wanted);
  for (uint32_t i = 0; i < function->block_count; i++)
    for (uint32_t j = 0; j < function->blocks[i].inst_count; j++) {
      const IrInst *inst = &function->blocks[i].insts[j];
      if (!are_alike(inst, wanted)) continue;
      DebugLocation other = ir_location(inst);
      if (same_location(&location, &other)) return true;
    }
  return false;
}

// A pass drops the line of what it hoists or merges. The original is then an instruction of the source that
// is like it, and whose line the target has lost.
static DebugLocation locate_in_target(const Lockstep *lockstep, const IrInst *moved) {
  const IrFunction *source = lockstep->pair->functions[SOURCE], *target = lockstep->pair->functions[TARGET];
  DebugLocation own = ir_location(moved);
  for (uint32_t i = 0; !own.count && i < source->block_count; i++)
    for (uint32_t j = 0; !own.count && j < source->blocks[i].inst_count; j++) {
      const IrInst *inst = &source->blocks[i].insts[j];
      if (are_alike(inst, moved) && !has_counterpart(target, inst)) own = ir_location(inst);
    }
  return own;
}

DebugLocation locate_difference(Arena *arena, Lockstep *lockstep) {
  const Difference *difference = &lockstep->difference;
  const IrInst *culprit = difference->where == AT_INVARIANT   ? difference->culprit
                          : difference->where == AT_UNDEFINED ? difference->insts[TARGET]
                                                              : NULL;
  DebugLocation location = culprit ? locate_in_target(lockstep, culprit) : (DebugLocation){0};
  for (SideId side = SOURCE; side < SIDE_COUNT && !location.count; side++)
    if (difference->insts[side]) location = ir_location(difference->insts[side]);
  for (size_t i = difference->trace_lengths[SOURCE]; !location.count && i-- > 0;)
    location = ir_location(lockstep->recorder->steps[SOURCE].items[i].inst);
  if (!location.count) location = ir_definition_location(lockstep->pair->functions[SOURCE]);
  return location_copy(arena, &location);
}
