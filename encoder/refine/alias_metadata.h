// Checks the target's alias metadata. Most of it is the source's, on the same accesses, and needs no proof.
#pragma once

#include "encoder/state/encoding.h"

// Obliges the target to keep each promise that the source does not make too.
void check_alias_metadata(Encoding *enc);
// Adds the obligations of C++'s rule for !tbaa: no load of the target reads what was stored as another type.
void check_typed_reads(Encoding *enc);
