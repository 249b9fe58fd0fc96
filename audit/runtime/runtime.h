// What the runtime's files share. The runtime lives inside the checked program, so it never calls malloc,
// never blocks for good (it may run in a signal handler or after a fork), and keeps errno. When it cannot
// get memory or a lock it skips the check: that may lose a report but never makes one up.
#pragma once

#include "audit/runtime/abi.h"

#include <stdatomic.h>
#include <stdbool.h>

#define READ(field) atomic_load_explicit(&(field), memory_order_acquire)
#define WRITE(field, value) atomic_store_explicit(&(field), (value), memory_order_release)

typedef struct History History;

static inline PointerToken token_group(PointerToken token) {
  return token & ~(PointerToken)TOKEN_FROM_MEMORY;
}

static inline uint64_t token_serial(PointerToken token) {
  return token % ((PointerToken)1 << TOKEN_ALLOCATION_SHIFT) >> TOKEN_GROUP_SHIFT;
}

static inline PointerToken token_allocation(PointerToken token) {
  return token >> TOKEN_ALLOCATION_SHIFT;
}

// The placement new that is building an object through this token, or null.
const Site *vptrcheck_placement_of(PointerToken token);
// False if in doubt.
bool vptrcheck_share_allocation(PointerToken earlier, PointerToken later);

// Zeroed memory that is never returned, so that readers need no lock. Null if there is none.
void *vptrcheck_reserve(size_t size);
// Where the history of the vtable pointer at `address` hangs, or null.
_Atomic(History *) *vptrcheck_history_slot(const void *address);

typedef struct CheckedAccess {
  PointerToken token;
  const void *vtable;
  const Site *site;
} CheckedAccess;

typedef enum ConflictKind {
  CONFLICT_STALE_POINTER,
  CONFLICT_LIFECYCLE,       // the pointer is used across a constructor or destructor
  CONFLICT_REUSED_STORAGE,  // a constructor runs in the group of an earlier object
  CONFLICT_STRIPPED_MEMBER, // members of the old and the new object share the stripped group
} ConflictKind;

typedef struct Conflict {
  ConflictKind kind;
  const void *address;
  CheckedAccess earlier, now;
  CheckedAccess change; // the store or placement new that set this vtable; zeroed if unchecked code did
  bool is_store;
} Conflict;

void vptrcheck_report(const Conflict *conflict);

// A conflict in words.
typedef struct Description {
  const char *rule, *remedy;
  const char *was, *is;               // the two classes
  const char *use, *earlier, *change; // places, as in Site; the last may be null
} Description;

// Writes a file for programs to read, if VPTRCHECK_REPORTS names a folder. Returns false if that fails.
bool vptrcheck_record(const Description *description);

static inline uint64_t hash_text(uint64_t hash, const char *text) {
  for (; *text; text++) hash = (hash ^ (unsigned char)*text) * 0x100000001b3U;
  return hash;
}

void vptrcheck_remember_type(const void *vtable, const char *name);
void vptrcheck_type_name(const void *vtable, char *name, size_t size);
