// Control flow of a listing: cutting edges, and repairing what that leaves behind.
#pragma once

#include "ir/text/outline.h"

// The blocks that a terminator leads to, in order.
Strings flow_successors(Arena *arena, const char *line);
// Deletes the function's unreachable blocks, and the entries of phis for edges that are gone.
void flow_repair(Listing *listing, size_t line_in_function);
// Replaces an unconditional branch by the block that it leads to, if nothing else leads there.
bool flow_merge_successor(Listing *listing, size_t branch);
