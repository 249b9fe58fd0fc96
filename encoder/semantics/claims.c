#include "encoder/semantics/claims.h"

#include "encoder/memory/aliasing.h"
#include "encoder/semantics/operands.h"
#include "ir/claims.h"

// Where the claim fails, the code after it is not the original's. So those paths end, and give no facts.
static void claim(Executor *ex, Term condition) {
  PUSH(ex->arena, &ex->claims, (Constraint){ex->state.guard, condition, ex->state.clock});
  narrow(ex, condition);
}

void claim_operand(Executor *ex) {
  Value condition = *operand(ex, ex->inst->operands[0]);
  require_defined(ex, condition, NULL);
  claim(ex, bits_of(condition));
}

void claim_copy_order(Executor *ex) {
  Terms *t = ex->t;
  const IrInst *inst = ex->inst;
  if (is_false(ex->state.guard)) return;
  Pointer to = pointer_of(t, *operand(ex, inst->operands[0])),
          from = pointer_of(t, *operand(ex, inst->operands[1]));
  Term size = bits_of(*operand(ex, inst->operands[2]));
  Term overlap = accesses_overlap(ex->enc, &(Access){.block = to.block, .address = to.address, .size = size},
                                  &(Access){.block = from.block, .address = from.address, .size = size});
  claim(ex, term_implies(t, overlap,
                         inst->predicate == IR_CLAIMS_ASCENDING ? term_ule(t, to.address, from.address)
                                                                : term_ule(t, from.address, to.address)));
}
