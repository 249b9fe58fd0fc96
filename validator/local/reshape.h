// Copies both functions into a shape that has more cut points, and so smaller regions:
// - a block is split before each call that the other side has too, in case a pass has split or merged it;
// - a small block that only one side has is copied for each edge into it, or it would tie those together;
// - branches on constants lose their dead edges, and allocas that only the source has lose their lifetimes.
// The target means what it did. The source may be more defined, which is safe.
#pragma once

#include "validator/local/alignment.h"

// Returns the alignment of the copies, or `alignment` itself if they would be no different, or the target
// would change its meaning.
const Alignment *reshape(const Alignment *alignment);
