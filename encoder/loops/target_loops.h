// The target at a cut point: it follows the loop that the source enters there, and must keep the relation.
#pragma once

#include "encoder/state/effects.h"

void enter_target_loop(Executor *ex, CutLoop *cut);
void repeat_target_loop(Executor *ex, CutLoop *cut);
