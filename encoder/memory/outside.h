// Values that come from outside: arguments, results of unknown calls, and memory that others wrote.
#pragma once

#include "encoder/state/executor.h"

// Memory as it is after the event with that index, or at the entry.
Value outside_bytes(Encoding *enc, uint32_t event, Term block, Term address, uint32_t count);
// One value for each scalar of `type`, as a function of `args`, made at the event with that index.
Value *outside_values(Encoding *enc, const IrType *type, const char *name, uint32_t event, uint32_t count,
                      const Term *args);
Value outside_pointer(Encoding *enc, const char *name, uint32_t event, uint32_t count, const Term *args);

// Bytes or an integer, used as a pointer. Gives provenance to an address that has none.
Value as_pointer(Executor *ex, Value value);
// The outside pointer that has this term as its address or as a plane, or null.
const Value *pointer_with(Encoding *enc, Term part);
// Spells the provenance of whole outside pointers as it is spelled after a GEP.
Value with_uniform_provenance(Encoding *enc, Value bytes);

// Whether `x` is the block that inttoptr found at an address, or one that was loaded through an overlay.
bool is_address_owner(Encoding *enc, Term x);
bool is_unsealed_block(Encoding *enc, Term x);

// One bit for each byte: whether !invariant.load has promised that it never changes.
Term invariant_lanes(Encoding *enc, Term block, Term address, uint32_t count);
bool has_invariant_memory(Encoding *enc);
