#include "encoder/calls/errno_writes.h"

#include "encoder/calls/library.h"
#include "encoder/memory/bounds.h"
#include "encoder/memory/history.h"
#include "encoder/memory/outside.h"
#include "encoder/semantics/arrivals.h"
#include "encoder/semantics/operands.h"
#include "ir/library.h"

enum { ERRNO_BYTES = 4 };

static Value errno_pointer(Encoding *enc) {
  return outside_pointer(enc, "errno", 0, 0, NULL);
}

bool call_errno_location(Executor *ex, const CallTarget *call, CallExits *exits) {
  const IrLibraryFunction *function = call->function->libfunc;
  if (function->id != IR_LIB_ERRNO_LOCATION || call->function->defined ||
      !ir_library_call_fits(function, ex->inst) || call->summary->forbidden != (IR_READS | IR_WRITES))
    return false;
  const Value *result = one_value(ex, errno_pointer(ex->enc));
  ex->executions.items[ex->executions.count - 1].result = result;
  arrive(ex, &exits->returned, ex->state, result);
  return true;
}

void set_errno_on_failure(Executor *ex, const CallTarget *call, const Value *result) {
  Terms *t = ex->t;
  Encoding *enc = ex->enc;
  if (!enc->names_errno || !call->function || call->function->defined ||
      !ir_fails_with_errno(call->function->libfunc) || ex->inst->type->kind != IR_PTR ||
      !is_builtin_call(ex->inst, call->function))
    return;
  Pointer at = pointer_of(t, errno_pointer(enc));
  Value code = integer_value(t, variable(enc, 8 * ERRNO_BYTES, "out_of_memory"), term_bool(t, false));
  memory_append(ex, (MemoryNode){.kind = MEMORY_STORE,
                                 .when = term_restrict(t, is_null(enc, bits_of(*result)), ex->state.guard),
                                 .block = at.block,
                                 .address = at.address,
                                 .size = size_number(enc, ERRNO_BYTES),
                                 .align = ERRNO_BYTES,
                                 .bytes = value_in_memory(t, code, true),
                                 .has_no_aliases = true});
}
