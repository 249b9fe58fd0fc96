// The results of `stats` as a table and as JSON.
#pragma once

#include "audit/stats.h"
#include "support/text.h"

#include <jansson.h>

// Leaves out functions in which nothing was counted, and with `changed_only` those whose counts are equal.
void build_stats_write_text(Text *out, const BuildStats *stats, bool changed_only);
json_t *build_stats_to_json(const BuildStats *stats);
// Reads that back. `path` is for messages.
bool build_stats_from_json(Arena *arena, const json_t *root, const char *path, BuildStats *stats,
                           Error *error);
