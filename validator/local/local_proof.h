// Proves a pair of functions region by region, so that the cost follows the change. A region that fails is
// merged with its neighbours and tried again. A failure says nothing about the pair, and is never reported.
#pragma once

#include "encoder/state/proof.h"
#include "validator/local/alignment.h"

typedef enum RegionOutcome { REGION_PROVED, REGION_FAILED, REGION_HOPELESS } RegionOutcome;

typedef struct LocalOptions {
  void *context;
  RegionOutcome (*prove)(void *context, const IrFunction *source, const IrFunction *target,
                         const Surroundings *surroundings);
  const Strings *changed_callees; // a call of one of these counts as a change
} LocalOptions;

// Returns false once the regions have grown into the whole function.
bool prove_locally(const Alignment *alignment, const LocalOptions *options);
