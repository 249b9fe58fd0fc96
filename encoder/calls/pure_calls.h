// A pure call is an uninterpreted function of its arguments and of the history of the memory that it may
// read.
#pragma once

#include "encoder/calls/call_inputs.h"

struct PureCall {
  CallTarget call;
  CallInputs inputs;
  const Value *result;
};

const Value *call_pure_function(Executor *ex, const CallTarget *call);
