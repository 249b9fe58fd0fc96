// Instructions that move the scalars of structs, arrays and vectors about.
#pragma once

#include "encoder/state/executor.h"

const Value *rearrange(Executor *ex, const IrInst *inst); // extractvalue to shufflevector
const Value *bitcast(Executor *ex, const IrInst *inst);
const Value *move_bytes(Executor *ex, const IrInst *inst); // bitextract and bitinsert
const Value *reduce_vector(Executor *ex, const IrInst *inst);
