#include "encoder/execute/unwinding.h"

#include "encoder/execute/control.h"
#include "encoder/execute/functions.h"
#include "encoder/memory/blocks.h"
#include "encoder/semantics/exceptions.h"
#include "encoder/semantics/operands.h"

static Term clause_matches(Executor *ex, const IrClause *clause, Term exception) {
  Term any = term_bool(ex->t, false);
  for (uint32_t i = 0; i < clause->count; i++) {
    const Block *type_info =
        known_block(ex->enc, pointer_of(ex->t, *symbolic_constant(ex, clause->type_infos[i])).block);
    if (!type_info) give_up(ex->enc, PROOF_UNSUPPORTED, "a landingpad clause that is not a type info");
    any = term_or(ex->t, any, is_caught_by(ex->enc, exception, type_info));
  }
  return clause->is_filter ? term_not(ex->t, any) : any;
}

// The paths on which the pad does not take the exception go on.
static void offer_to_pad(Executor *ex, const IrBlock *block, Value exception) {
  Terms *t = ex->t;
  const IrInst *pad = block->insts;
  while (pad->op == IR_PHI) pad++;
  if (pad->type->scalar_count != 2 || pad->type->scalars[0].type->kind != IR_PTR ||
      pad->type->scalars[1].type->bits != SELECTOR_BITS)
    give_up(ex->enc, PROOF_UNSUPPORTED, "a landingpad whose type is not { ptr, i32 }");
  Term selector = term_number(t, SELECTOR_BITS, 0), enters = term_bool(t, pad->flags & IR_CLEANUP),
       before = ex->state.guard;
  for (uint32_t i = pad->clause_count; i-- > 0;) {
    const IrClause *clause = &pad->clauses[i];
    Term matches = clause_matches(ex, clause, bits_of(exception));
    Term number = clause->is_filter ? term_ones(t, SELECTOR_BITS)
                                    : bits_of(type_id(ex, *symbolic_constant(ex, clause->type_infos[0])));
    selector = term_ite(t, matches, number, selector);
    enters = term_or(t, enters, matches);
  }
  narrow(ex, enters);
  take_edge(ex, block, (Value[]){exception, integer_value(t, selector, term_bool(t, false))});
  ex->state.guard = term_and_not(t, before, enters);
}

void handle_exception(Executor *ex, Value exception) {
  const IrInst *inst = ex->inst;
  for (uint32_t i = inst->op == IR_INVOKE; i < inst->block_count && !is_false(ex->state.guard); i++)
    offer_to_pad(ex, inst->blocks[i], exception);
  if (!is_false(ex->state.guard)) leave_by_unwinding(ex, exception);
}
