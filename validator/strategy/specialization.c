#include "validator/strategy/specialization.h"

#include "validator/strategy/inlining.h"

typedef struct CallSites {
  uint32_t count;
  uint64_t varying; // a bit for each of the first 64 parameters that some call passes a register to
} CallSites;

static CallSites call_sites(const IrFunction *callee) {
  CallSites sites = {0};
  const IrModule *module = callee->module;
  for (uint32_t g = 0; g < module->global_count; g++) {
    const IrFunction *caller = module->globals[g]->function;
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

static bool has_constant_argument(const IrFunction *function) {
  CallSites sites = call_sites(function);
  return sites.count && (uint32_t)__builtin_popcountll(sites.varying) < function->param_count;
}

static bool has_new_precondition(const IrValueAttributes *before, const IrValueAttributes *after) {
  return (after->flags & ~before->flags & (IR_NOUNDEF | IR_NONNULL | IR_NOALIAS)) ||
         after->align > before->align || after->dereferenceable > before->dereferenceable ||
         after->range_count || after->nofpclass != before->nofpclass;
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
  if (source->global->linkage != IR_INTERNAL || target->global->address_taken ||
      source->module == target->module)
    return false;
  if (!same_signature(source, target) ||
      source->attributes->calling_convention != target->attributes->calling_convention)
    return true;
  for (uint32_t i = 0; i < source->param_count; i++)
    if (has_new_precondition(&source->attributes->params[i], &target->attributes->params[i])) return true;
  return drops_its_result(target) || has_constant_argument(source) || has_constant_argument(target);
}
