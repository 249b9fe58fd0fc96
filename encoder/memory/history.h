// Memory is the history of what was done to it, as in MemorySSA. A load walks back until it has its bytes,
// and passes whatever cannot touch them, so that the solver never sees memory as an array.
#pragma once

#include "encoder/state/executor.h"

typedef enum MemoryKind {
  MEMORY_ENTRY,
  MEMORY_MERGE,
  MEMORY_CALL,
  MEMORY_BEGIN, // a block comes alive, all undef
  MEMORY_END,
  MEMORY_STORE,
  MEMORY_FILL,
  MEMORY_COPY,
} MemoryKind;

typedef struct MergeInput {
  Term condition; // unused for the last one
  const MemoryNode *memory;
} MergeInput;

struct MemoryNode {
  MemoryKind kind;
  uint32_t id;
  const MemoryNode *previous;
  Term guard; // the paths that get here
  Term when;  // and among those, the ones on which it happens
  Term block; // a leaf
  Term address, size;
  Term defined;    // that the pointer is not poison, which the write required; may be null
  Term floor_root; // if not null, the address is at least this plus `floor`
  int64_t floor;
  uint64_t align;
  Value bytes; // stored, or the one byte of a fill
  Pointer from;
  Term from_alive;
  const Access *access; // may be null
  bool has_no_aliases;  // only loads with the very same block term see it
  const Event *event;
  uint32_t count;
  const MergeInput *incoming;
};

// What a load asks for.
typedef struct Load {
  Term block, address;
  uint32_t count;
  uint64_t align;
  const Access *access; // its alias metadata; may be null
  bool is_window;       // only some of the bytes get used, and the others may lie outside the block
} Load;

uint32_t next_node_id(Encoding *enc);
const MemoryNode *memory_node(Encoding *enc, MemoryNode node);
// Adds a write, a beginning or an end to the run's history, once for each block that `write` may mean.
void memory_append(Executor *ex, MemoryNode write);
// The contents, whether or not the block is alive.
Value load_from_history(Encoding *enc, const MemoryNode *memory, Load load);
// Where the last write that overlaps what `access` reads had a type that !tbaa keeps apart from its own,
// which C++ makes undefined. With `by_byte` it asks about one arbitrary byte, which covers every such case.
Term reads_other_type(Encoding *enc, const Access *access, bool by_byte);
Term memory_alive(Encoding *enc, const MemoryNode *memory, Term block);
// Where one of two blocks is allocated on the heap after the other was freed, and so may get its addresses.
// Takes leaves. A block from outside counts only if one side frees it itself.
Term may_reuse_addresses(Encoding *enc, Term x, Term y);

// One case for each leaf of an address, if there are few.
typedef struct AddressCase {
  Term when, block, address;
} AddressCase;
typedef VEC(AddressCase) AddressCases;
AddressCases address_cases(Encoding *enc, Term block, Term address);
