// A call site of the target may promise more than is known of its callee only if the source's matching site
// does: the one that makes the same call with the same inputs. Another call of that callee proves nothing.
#pragma once

#include "encoder/memory/escape.h"
#include "encoder/state/frame.h"

typedef struct SitePromises {
  IrAttributes attributes;
  Exposures out_of_reach; // the locals that the callee could reach, and that `tail` says it does not
} SitePromises;

typedef struct MatchedSite {
  const IrAttributes *summary;
  Blocks out_of_reach;
  Term when;
} MatchedSite;

typedef VEC(MatchedSite) MatchedSites;

// What the current call promises beyond `known`. `view` says what the callee gets to see; it is null where
// each access is checked as it runs.
SitePromises site_promises(Executor *ex, const IrAttributes *summary, const IrAttributes *known,
                           const Event *view);
bool has_site_promises(const SitePromises *promises);
// Obliges one of `sites` to make each promise, on `paths`. The callee may be null.
void check_site_promises(Executor *ex, const SitePromises *promises, const MatchedSites *sites, Term paths,
                         const IrFunction *callee);

// For the calls that are neither events nor pure, since their effects are worked out: the source records
// its sites, and the target's are checked against them.
void record_inlined_call(Executor *ex, const CallTarget *call);
void check_inlined_call(Executor *ex, const CallTarget *call);
void record_library_call(Executor *ex, const CallTarget *call);
void check_library_call(Executor *ex, const CallTarget *call);
