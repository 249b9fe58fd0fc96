#include "validator/strategy/specialization.h"

#include "encoder/encoder.h"
#include "ir/analysis/symbols.h"
#include "validator/strategy/inlining.h"

#include <ctype.h>

typedef struct CallSites {
  uint32_t count;
  uint64_t varying; // a bit for each of the first 64 parameters that some call passes a register to
} CallSites;

static CallSites call_sites(const IrFunction *callee) {
  CallSites sites = {0};
  const IrModule *module = callee->module;
  const ModuleSymbol *symbol = symbols_find(module->symbols, callee->global->name);
  for (size_t u = 0; u < symbol->users.count; u++) {
    const IrGlobal *user = ir_find_global(module, symbol->users.items[u]->name);
    const IrFunction *caller = user ? user->function : NULL;
    for (uint32_t b = 0; caller && caller->blocks && b < caller->block_count; b++) {
      for (uint32_t i = 0; i < caller->blocks[b].inst_count; i++) {
        const IrInst *call = &caller->blocks[b].insts[i];
        if (ir_direct_callee(call) != callee) continue;
        sites.count++;
        for (uint32_t a = 0; a < call->operand_count && a < callee->param_count && a < 64; a++)
          if (call->operands[a]->kind == IR_REGISTER && call->operands[a] != &callee->params[a])
            sites.varying |= (uint64_t)1 << a;
      }
    }
  }
  return sites;
}

static bool is_used(const IrFunction *function, const IrValue *param) {
  for (uint32_t b = 0; b < function->block_count; b++) {
    for (const IrInst *inst = function->blocks[b].insts; inst <= ir_terminator(&function->blocks[b]);
         inst++) {
      if (inst->callee == param || inst->bundle_count) return true;
      for (uint32_t i = 0; i < inst->operand_count; i++)
        if (inst->operands[i] == param) return true;
      for (uint32_t i = 0; i < inst->step_count; i++)
        if (inst->steps[i].index == param) return true;
    }
  }
  return false;
}

// `source` is the source's version of `function`. Where the callers cannot settle the matter, a constant
// that it never looks at is no excuse.
static bool has_constant_argument(const IrFunction *function, const IrFunction *source) {
  CallSites sites = call_sites(function);
  for (uint32_t i = 0; sites.count && i < function->param_count; i++)
    if ((i >= 64 || !(sites.varying >> i & 1)) &&
        (encoder_can_inline(source) || is_used(source, &source->params[i])))
      return true;
  return false;
}

// ArgumentPromotion passes what a pointer points to, which may be a pointer again. It drops the parameter's
// attributes, and names the new one after the old.
static bool may_be_promoted(const IrFunction *source, const IrFunction *target, uint32_t index) {
  return (source->attributes->params[index].flags & ~target->attributes->params[index].flags & IR_NOUNDEF) ||
         (ends_with(target->params[index].name, ".val") &&
          !string_equal(source->params[index].name, target->params[index].name));
}

static bool has_new_precondition(const IrValueAttributes *before, const IrValueAttributes *after) {
  return (after->flags & ~before->flags & (IR_NOUNDEF | IR_NONNULL | IR_NOALIAS)) ||
         after->align > before->align || after->dereferenceable > before->dereferenceable ||
         after->range_count || after->nofpclass != before->nofpclass;
}

// ArgumentPromotion turns `sret` into `noalias`.
static bool is_passed_otherwise(const IrValueAttributes *before, const IrValueAttributes *after) {
  return ((before->flags ^ after->flags) & IR_ABI_FLAGS) || before->pointee_size != after->pointee_size;
}

static bool drops_its_result(const IrFunction *function) {
  for (uint32_t b = 0; b < function->block_count; b++) {
    const IrInst *exit = ir_terminator(&function->blocks[b]);
    if (exit->op == IR_RET && exit->operand_count &&
        (exit->operands[0]->kind == IR_POISON || exit->operands[0]->kind == IR_UNDEF))
      return true;
  }
  return function->inst_count == 1 && function->blocks[0].insts[0].op == IR_UNREACHABLE;
}

bool may_be_specialized(const IrFunction *source, const IrFunction *target) {
  if (target->global->linkage != IR_INTERNAL || target->global->address_taken ||
      source->module == target->module)
    return false;
  if (!same_signature(source, target) ||
      source->attributes->calling_convention != target->attributes->calling_convention)
    return true;
  for (uint32_t i = 0; i < source->param_count; i++)
    if (has_new_precondition(&source->attributes->params[i], &target->attributes->params[i]) ||
        is_passed_otherwise(&source->attributes->params[i], &target->attributes->params[i]) ||
        may_be_promoted(source, target, i))
      return true;
  return drops_its_result(target) || has_constant_argument(source, source) ||
         has_constant_argument(target, source);
}

// The callers establish these, and their proofs check that.
enum { PRECONDITIONS = IR_NOALIAS | IR_DEAD_ON_UNWIND | IR_DEAD_ON_RETURN };

// Returns whether it has taken any away.
static bool keep_common(IrValueAttributes *ours, const IrValueAttributes *theirs) {
  const IrValueAttributes before = *ours;
  ours->flags &= theirs->flags | PRECONDITIONS | ~(uint32_t)IR_PARAM_BEHAVIOUR_FLAGS;
  ours->uncaptured &= theirs->uncaptured;
  ours->uncaptured_by_return &= theirs->uncaptured_by_return;
  if (ours->initializes_count) {
    ours->initializes_count = theirs->initializes_count;
    ours->initializes = theirs->initializes;
  }
  return ours->flags != before.flags || ours->uncaptured != before.uncaptured ||
         ours->uncaptured_by_return != before.uncaptured_by_return || before.initializes_count;
}

// Null if the parameter cannot be traced: passes drop and split parameters, and numbers then shift.
static const IrValueAttributes *original_param(const IrFunction *source, const IrFunction *target,
                                               uint32_t index) {
  if (same_signature(source, target))
    return may_be_promoted(source, target, index) ? NULL : &source->attributes->params[index];
  const char *name = target->params[index].name;
  for (uint32_t i = 0; i < source->param_count && !isdigit((unsigned char)name[1]); i++)
    if (string_equal(source->params[i].name, name)) return &source->attributes->params[i];
  return NULL;
}

static bool promises_of_a_parameter(const IrFunction *function) {
  for (uint32_t i = 0; i < function->param_count; i++) {
    IrValueAttributes param = function->attributes->params[i];
    if (keep_common(&param, &(IrValueAttributes){0})) return true;
  }
  return false;
}

const IrFunction *without_gained_attributes(Arena *arena, const IrFunction *source, const IrFunction *target,
                                            bool *is_exact) {
  const IrAttributes *before = source->attributes, *after = target->attributes;
  IrAttributes *common = arena_copy(arena, after, sizeof *after);
  common->flags &= before->flags | ~(uint32_t)IR_FUNCTION_BEHAVIOUR_FLAGS;
  common->forbidden &= before->forbidden;
  common->result.flags &= before->result.flags | ~(uint32_t)IR_NOALIAS;
  bool has_gained = common->flags != after->flags || common->forbidden != after->forbidden ||
                    common->result.flags != after->result.flags;
  IrValueAttributes *params = NEW_ARRAY(arena, IrValueAttributes, target->param_count);
  *is_exact = true;
  for (uint32_t i = 0; i < target->param_count; i++) {
    const IrValueAttributes *original = original_param(source, target, i);
    params[i] = after->params[i];
    if (!keep_common(&params[i], original ? original : &(IrValueAttributes){0})) continue;
    has_gained = true;
    *is_exact &= original || !promises_of_a_parameter(source);
  }
  if (!has_gained) return NULL;
  common->params = params;
  IrFunction *plain = arena_copy(arena, target, sizeof *target);
  plain->attributes = common;
  return plain;
}
