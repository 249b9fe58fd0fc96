// The passes that an opt has, by which the spellings of other releases become its own.
#pragma once

#include "support/error.h"
#include "support/map.h"
#include "support/vec.h"

typedef struct PassCatalog {
  NameMap scopes;
} PassCatalog;

bool pass_catalog_load(Arena *arena, const char *opt, PassCatalog *catalog, Error *error);

// Takes the flags that name passes for the legacy pass manager, such as -gvn and -O2, out of the list, and
// returns their pipeline. It is empty if none of them transforms.
const char *pipeline_from_legacy_flags(Arena *arena, const PassCatalog *catalog, Strings *flags);
// Replaces names that have changed. It also takes the list of -aa-pipeline.
const char *pipeline_respell(Arena *arena, const PassCatalog *catalog, const char *pipeline);
