// Each event of the source is kept, with new symbols for all that the outside does in it.
#pragma once

#include "encoder/state/frame.h"

void record_event(Executor *ex, const Event *event, CallExits *exits);
// Either side continues on the paths `when` with the outputs of the source's `event`.
void continue_after(Executor *ex, const Event *event, Term when, CallExits *exits);
