// Alias metadata. Two accesses that overlap, one of them a write, are undefined if their metadata says that
// they cannot, unless a call that may write anywhere lies between them and only their types differ.
#pragma once

#include "encoder/state/executor.h"

// Whether a scope relates accesses that a cut point parts.
typedef enum ScopeReach {
  SCOPE_ENCLOSED,
  SCOPE_CROSSES_LOOP,
  SCOPE_SHARED, // with other regions of the function
} ScopeReach;

// One run of a scope: each llvm.experimental.noalias.scope.decl and each inlined call starts another.
typedef struct ScopeInstance {
  uint64_t instance, domain;
  ScopeReach reach;
  uint32_t loop; // the event of the innermost cut loop whose rounds each start a new one, or 0
} ScopeInstance;

typedef VEC(ScopeInstance) ScopeInstances;

struct Access {
  const IrInst *inst;
  PathState state;
  Term block, address;
  Term size;          // null for anywhere in the block
  const Event *event; // instead of a place: whatever this call can reach
  bool writes;
  const IrTbaaTag *tbaa;
  ScopeInstances scopes, excluded;
  uint64_t metadata_hash;
};

// Records an access by the current instruction. Returns null if it has no alias metadata.
const Access *record_access(Executor *ex, Pointer at, Term size, bool writes, const IrTbaaTag *tbaa);
void record_call_accesses(Executor *ex, const Event *event, Term when);
void declare_scopes(Executor *ex);
// Where the run has declared a scope of its own function.
Term paths_declaring(Executor *ex, IrScope scope);

bool tbaa_separates(const IrTbaaTag *x, const IrTbaaTag *y);
// Whether `tag` separates nothing that `original`, which may be null, does not.
bool tbaa_generalizes(const IrTbaaTag *tag, const IrTbaaTag *original);
bool scopes_separate(const Access *x, const Access *y);
// For two accesses with no such call between them.
bool promised_apart(const Access *x, const Access *y);
Term accesses_overlap(Encoding *enc, const Access *x, const Access *y);
