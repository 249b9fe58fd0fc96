// What the source's alias metadata lets a proof assume. There are too many pairs of accesses to state it all,
// so it is stated only for those that overlap in a model.
#pragma once

#include "encoder/solver/search.h"
#include "encoder/state/encoding.h"

void instantiate_alias_facts(Encoding *enc, Model *model, Constraints *instances);
