// Allocations. A block term is a decision whose leaves are either the number of a block that we know
// (a global or a local) or a symbol from outside, which can be a local only if that had escaped by then.
#pragma once

#include "encoder/state/executor.h"

typedef enum BlockKind {
  BLOCK_NONE, // null, and the mark of integers
  BLOCK_GLOBAL,
  BLOCK_STACK,
  BLOCK_HEAP,
  BLOCK_NOALIAS, // behind a noalias argument or result: private like a local, but of unknown extent
} BlockKind;

// From this moment on, the block has escaped wherever `condition` holds.
typedef struct EscapePoint {
  uint32_t moment; // twice an event's index for just before it, plus one for after it
  Term condition;
} EscapePoint;

// The contents of a constant that both sides may rely on.
typedef struct Initializer {
  const IrGlobal *global; // null if there is none
  Executor *reader;       // a run in the module of `global`
  const Value *(*evaluate)(Executor *reader, const IrValue *constant);
} Initializer;

struct Block {
  uint32_t id;
  uint64_t origin; // of a local: which allocation it is, in a way that is the same in every attempt
  BlockKind kind;
  Term self;  // the id
  Term start; // the address that the allocation yields
  Term size;  // null if only `least_size` is known
  uint64_t least_size, align;
  Term exists;                // the paths that allocate it
  Term fails;                 // of a heap block
  uint32_t group;             // its first
  uint32_t family;            // of a heap block: which functions may free it
  Term last;                  // of a heap block: the event before its allocation
  const IrGlobal *globals[2]; // in the source's and the target's module
  Initializer initializer;
  bool constant;
  bool mergeable;             // unnamed_addr: it may share its address with an equal constant
  bool never_read;            // a global whose contents nobody can see
  bool is_argument, is_byval; // behind a parameter of the function that is validated
  bool target_only;
  bool is_reused; // an alloca that serves every call from one place
  bool dropped;   // a heap block that only the source allocates, which is taken to succeed whatever its size
  Term asked_align;      // of a heap block whose alignment is not a constant
  VEC(PathState) births; // of a heap block: the moments just before either side allocates it
  uint32_t shared;       // the first event at which a callee or the caller gets its address, or 0
  VEC(EscapePoint) escapes;
};

// Functions of a block that are uninterpreted for a foreign one.
typedef enum Property {
  PROPERTY_BASE,
  PROPERTY_SIZE,
  PROPERTY_CONSTANT,
  PROPERTY_ON_HEAP,
  PROPERTY_ON_STACK,
  PROPERTY_ALIVE_AT_ENTRY,
  // The part that was ever promised to be dereferenceable. Loading it after a free gives poison.
  PROPERTY_PROMISED_BASE,
  PROPERTY_PROMISED_SIZE,
  PROPERTY_COUNT,
} Property;

// What one side did with a local block.
typedef struct BlockNotes {
  MemoryWrites writes;
  Term started;   // the paths on which a lifetime has begun
  Term lifetimes; // how many began before the current one
} BlockNotes;

void blocks_init(Encoding *enc);
Block *block_create(Encoding *enc, BlockKind kind, Term size, uint64_t align);
uint32_t block_count(Encoding *enc);
Block *block_by_id(Encoding *enc, uint64_t id);
uint32_t new_group(Encoding *enc);
uint32_t group_count(Encoding *enc);
Block *known_block(Encoding *enc, Term leaf); // null for a symbol or a foreign number
Block *local_block(Encoding *enc, Term leaf);
BlockNotes *block_notes(Executor *ex, const Block *block);
// The current paths begin a lifetime of a stack block.
void count_lifetime(Executor *ex, Block *block);
Blocks *restarted_blocks(Executor *ex); // the stack blocks that have had a second lifetime

Term block_property(Encoding *enc, Property property, Term block);
Term has_no_groups(Encoding *enc, Term block);
Term same_block(Encoding *enc, Term x, Term y);
Term escaped_by(Encoding *enc, const Block *block, uint32_t event);
Term escaped_before(Encoding *enc, const Block *block, uint32_t event);
// Takes effect just before the source's next event, or just after it.
void set_escaped(Encoding *enc, Block *block, Term condition, bool after);

// The latest event whose outputs a block term, or a plane of them, can come from.
uint32_t birth_of(Encoding *enc, Term x);
// Appends the local blocks that a plane of block numbers can name.
void named_locals(Encoding *enc, Term plane, Blocks *found);
// Appends the local blocks whose addresses `x` is computed from.
void mentioned_locals(Encoding *enc, Term x, Blocks *found);
