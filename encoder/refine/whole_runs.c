#include "encoder/refine/whole_runs.h"

#include "encoder/refine/globals.h"
#include "encoder/refine/refinement.h"
#include "encoder/state/frame.h"
#include "ir/analysis/symbols.h"

static const ModuleSymbol *function_symbol(const IrFunction *function) {
  return symbols_find(function->module->symbols, function->global->name);
}

static bool calls_function(const IrFunction *caller, const IrFunction *callee) {
  for (uint32_t b = 0; caller->blocks && b < caller->block_count; b++)
    for (uint32_t i = 0; i < caller->blocks[b].inst_count; i++)
      if (ir_direct_callee(&caller->blocks[b].insts[i]) == callee) return true;
  return false;
}

// An internal function cannot recurse if none of its callers can; their own verdicts check that.
static bool callers_never_recurse(Executor *ex) {
  const IrFunction *function = whole_target(ex->enc);
  if (function->global->linkage != IR_INTERNAL || function->global->address_taken) return false;
  Strings callers = {0};
  const ModuleSymbol *symbol = function_symbol(function);
  if (calls_function(function, function)) return false;
  for (size_t i = 0; i < symbol->users.count; i++) {
    const IrGlobal *user = ir_find_global(function->module, symbol->users.items[i]->name);
    const IrFunction *caller = user ? user->function : NULL;
    if (!caller || !(caller->attributes->flags & IR_NORECURSE)) return false;
    const IrGlobal *original = counterpart(ex, caller->global);
    if (!original || !original->function || !(original->function->attributes->flags & IR_NORECURSE))
      PUSH(ex->arena, &callers, caller->global->name);
  }
  for (size_t i = 0; i < callers.count; i++) note_name(ex->enc, &ex->enc->proof->relies_on, callers.items[i]);
  return true;
}

typedef struct CallWalk {
  VEC(const IrFunction *) pending;
  Map seen;
  bool follows_pointers;
} CallWalk;

static void reach(Executor *ex, CallWalk *walk, const IrFunction *callee) {
  if (map_get_pointer(&walk->seen, callee)) return;
  map_put_pointer(ex->arena, &walk->seen, callee, callee);
  PUSH(ex->arena, &walk->pending, callee);
}

static void reach_address_taken(Executor *ex, CallWalk *walk) {
  const IrModule *module = whole_target(ex->enc)->module;
  for (uint32_t i = 0; i < module->global_count && !walk->follows_pointers; i++)
    if (module->globals[i]->function && module->globals[i]->address_taken)
      reach(ex, walk, module->globals[i]->function);
  walk->follows_pointers = true;
}

static bool gains_flag(Executor *ex, const IrFunction *function, uint32_t flag) {
  const IrGlobal *original = counterpart(ex, function->global);
  return (function->attributes->flags & flag) &&
         !(original && original->function && (original->function->attributes->flags & flag));
}

// Each function of a cycle could otherwise rest its new flag on that of the next. It can do so through a
// pointer too, whose value its proof may work out.
static bool is_in_call_cycle(Executor *ex, uint32_t flag) {
  if (!function_symbol(whole_target(ex->enc))->may_recurse) return false;
  CallWalk walk = {0};
  PUSH(ex->arena, &walk.pending, whole_target(ex->enc));
  while (walk.pending.count && !map_get_pointer(&walk.seen, whole_target(ex->enc))) {
    const IrFunction *caller = walk.pending.items[--walk.pending.count];
    for (uint32_t b = 0; caller->blocks && b < caller->block_count; b++) {
      for (const IrInst *inst = caller->blocks[b].insts; inst <= ir_terminator(&caller->blocks[b]); inst++) {
        if (ir_direct_callee(inst))
          reach(ex, &walk, ir_direct_callee(inst));
        else if (inst->callee && !(inst->attributes->flags & flag) &&
                 (caller == whole_target(ex->enc) || gains_flag(ex, caller, flag)))
          reach_address_taken(ex, &walk);
      }
    }
  }
  return map_get_pointer(&walk.seen, whole_target(ex->enc)) != NULL;
}

bool must_return(const Executor *ex) {
  return (source_of(ex->enc)->function->attributes->flags & IR_MUSTPROGRESS) &&
         (ex->function->attributes->forbidden & IR_WRITES) == IR_WRITES;
}

static bool may_loop(Executor *ex) {
  const LoopNest *nest = ex->frame->nest;
  for (uint32_t at = 0; at < nest->count; at++) {
    if (nest->loop_end[at]) return true;
    for (const IrInst *inst = nest->order[at]->insts; inst <= ir_terminator(nest->order[at]); inst++) {
      const IrFunction *callee = ir_direct_callee(inst);
      if (inst->callee && !(callee && (callee->attributes->flags & IR_WILLRETURN))) return true;
    }
  }
  return false;
}

uint32_t check_whole_runs(Executor *ex, uint32_t added) {
  bool claims_end = (added & IR_WILLRETURN) && !must_return(ex);
  const Surroundings *surroundings = ex->enc->options->surroundings;
  bool leaves_out_rounds =
      (!is_false(source_of(ex->enc)->cut) || source_of(ex->enc)->has_cut_loops) && may_loop(ex);
  if (claims_end && (leaves_out_rounds || (surroundings && surroundings->has_loops)))
    give_up(ex->enc, PROOF_FAILED, "cannot prove that a loop keeps the target's new attribute 'willreturn'");
  if ((added & IR_NORECURSE) && is_in_call_cycle(ex, IR_NORECURSE))
    require(ex, term_bool(ex->t, false), "the target keeps its new attribute 'norecurse'");
  if (claims_end && is_in_call_cycle(ex, IR_WILLRETURN))
    require(ex, term_bool(ex->t, false), "the target keeps its new attribute 'willreturn'");
  if ((added & IR_NORECURSE) && callers_never_recurse(ex)) added &= ~(uint32_t)IR_NORECURSE;
  return ex->function->attributes->flags & IR_WILLRETURN ? added & ~(uint32_t)IR_MUSTPROGRESS : added;
}
