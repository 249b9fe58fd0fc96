// Calls that are not observable. Each is a function of its arguments and of the memory that it may read, so
// a call gets a result of its own only if it surely differs from every earlier one, of either side.
#pragma once

#include "validator/replay/effect_summary.h"

// Ends the call at which one side has stopped.
void pure_call(Lockstep *lockstep, SideId side, const EffectSummary *summary);
// Whether the source has made an unobservable call of the function that the target is calling. With
// `unmatched_only`, it must have made that call more often than the target.
bool pure_source_has_called(Lockstep *lockstep, bool unmatched_only);
// Whether only one side has made some call of a library function, whose result LLVM may know.
bool pure_library_calls_differ(const Lockstep *lockstep);
// Whether the source's callee can load the address of a local that has not escaped.
bool pure_can_find(Lockstep *lockstep, const EffectSummary *summary, Object *local);
