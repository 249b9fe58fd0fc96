// Call-slot forwarding: a callee fills a temporary that is then copied, and MemCpyOpt has it fill the
// destination instead. Where nobody can tell the two apart, the source may be picked to do that as well.
#pragma once

#include "encoder/state/frame.h"

typedef struct CallSlot {
  Pointer temporary, destination;
  Term size; // null if nothing was forwarded
} CallSlot;

// Moves the temporary's contents to the destination, and passes that.
CallSlot forward_call_slot(Executor *ex, CallTarget *call);
// Moves them back, once the call has returned.
void finish_call_slot(Executor *ex, const CallSlot *slot);
