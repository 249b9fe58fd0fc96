// Decides which failures are worth reducing. A frequent bug fails thousands of cases, and reducing each would
// starve the search; yet a new bug may hide among them, in the same pass and with the same symptom.
#pragma once

#include "fuzz/ir/failure.h"

typedef struct IrTriage {
  Arena *arena;
  Map buckets;
  uint64_t tests; // those of the session that went into triage
} IrTriage;

// Counts the failure, and may blame, reduce and store it. `scratch` is for this call alone.
bool triage_failure(IrTriage *triage, Session *session, Arena *scratch, IrFailure failure, Error *error);
