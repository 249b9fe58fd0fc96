#include "encoder/refine/exit_handlers.h"

#include "encoder/calls/library.h"
#include "encoder/memory/blocks.h"
#include "encoder/refine/refinement.h"
#include "encoder/semantics/arrivals.h"
#include "encoder/semantics/operands.h"
#include "ir/library.h"
#include "support/text.h"

enum { MAX_DEPTH = 8 };

static bool does_nothing(const IrFunction *function, uint32_t depth);

static bool is_idle(const IrInst *inst, uint32_t depth) {
  if ((inst->flags & IR_VOLATILE) || inst->ordering) return false;
  switch (inst->op) {
  case IR_ALLOCA:
  case IR_LOAD:
  case IR_GEP:
  case IR_LAUNDER:
  case IR_STRIP:
  case IR_RET: return true;
  case IR_STORE:
    return inst->operands[1]->kind == IR_REGISTER && inst->operands[1]->inst &&
           inst->operands[1]->inst->op == IR_ALLOCA;
  case IR_CALL: return does_nothing(ir_direct_callee(inst), depth + 1);
  default: return false;
  }
}

static bool does_nothing(const IrFunction *function, uint32_t depth) {
  if (!function || !ir_has_visible_body(function) || function->unsupported || depth > MAX_DEPTH) return false;
  for (uint32_t i = 0; i < function->blocks[0].inst_count; i++)
    if (!is_idle(&function->blocks[0].insts[i], depth)) return false;
  return true;
}

// The function that an instruction registers, or null.
static const IrGlobal *registered_by(const IrInst *inst) {
  const IrFunction *callee = ir_direct_callee(inst);
  bool registers = callee && inst->operand_count && callee->libfunc->id == IR_LIB_ATEXIT;
  return registers && inst->operands[0]->kind == IR_ADDRESS ? inst->operands[0]->global : NULL;
}

static bool registers_anywhere(const IrModule *module, const char *name) {
  for (uint32_t g = 0; g < module->global_count; g++) {
    const IrFunction *function = module->globals[g]->function;
    for (uint32_t b = 0; function && function->blocks && b < function->block_count; b++) {
      for (uint32_t i = 0; i < function->blocks[b].inst_count; i++) {
        const IrGlobal *handler = registered_by(&function->blocks[b].insts[i]);
        if (handler && string_equal(handler->name, name)) return true;
      }
    }
  }
  return false;
}

bool skip_idle_exit_handler(Executor *ex, const CallTarget *call, CallExits *exits) {
  const IrGlobal *handler = is_library_call(ex, call) ? registered_by(ex->inst) : NULL;
  if (!handler || !does_nothing(handler->function, 0) ||
      registers_anywhere(target_of(ex->enc)->function->module, handler->name))
    return false;
  arrive(ex, &exits->returned, ex->state,
         one_value(
             ex, integer_value(ex->t, term_number(ex->t, ex->inst->type->bits, 0), term_bool(ex->t, false))));
  return true;
}
