// Instructions that make one pointer from another, or convert it.
#pragma once

#include "encoder/state/executor.h"

const Value *element_pointer(Executor *ex, const IrInst *inst);
// One lane of launder, strip, ptrmask, ptrtoint, ptrtoaddr or inttoptr.
Value pointer_operation(Executor *ex, const IrInst *inst, const IrType *type, const Value *operands);
