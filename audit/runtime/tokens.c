// Makes tokens and hands them across calls.
#include "audit/runtime/runtime.h"

_Thread_local Mailbox vptrcheck_rt1_mailbox;

// Threads take serial numbers in batches. The size is odd so that batches start at all allocation numbers.
enum { BATCH = 4093, FIRST_SERIAL = 2 };
static _Atomic uint64_t next_batch = FIRST_SERIAL;
static _Thread_local struct {
  uint64_t next, end;
} serials;

// The groups that this thread's latest placement news made, and those of the base classes that they build.
enum { REMEMBERED_PLACEMENTS = 128 };
typedef struct Placement {
  uint64_t serial;
  const Site *site;
} Placement;
static _Thread_local Placement placements[REMEMBERED_PLACEMENTS];

static const PointerToken ALLOCATION_BITS = ~(PointerToken)0 << TOKEN_ALLOCATION_SHIFT;
static const PointerToken NOT_GLOBAL = (PointerToken)1 << 63; // allocation 0 stands for the globals

static inline uint64_t next_serial(void) {
  if (__builtin_expect(serials.next >= serials.end, 0)) {
    serials.next = atomic_fetch_add_explicit(&next_batch, BATCH, memory_order_relaxed);
    serials.end = serials.next + BATCH;
  }
  return serials.next++;
}

static inline PointerToken group_bits(uint64_t serial) {
  return serial << TOKEN_GROUP_SHIFT & ~ALLOCATION_BITS;
}

static inline PointerToken new_allocation(PointerToken flags) {
  uint64_t serial = next_serial();
  return NOT_GLOBAL | serial << TOKEN_ALLOCATION_SHIFT | group_bits(serial) | flags;
}

PointerToken vptrcheck_rt1_allocate(void) {
  return new_allocation(0);
}

// A pointer of unknown origin gets a group of its own. Splitting a group can only hide a conflict.
PointerToken vptrcheck_rt1_foreign(void) {
  return new_allocation(TOKEN_FOREIGN_GROUP | TOKEN_FOREIGN_ALLOCATION);
}

static inline PointerToken new_group(PointerToken token, PointerToken flags) {
  if (!token_group(token & ~(PointerToken)TOKEN_STRIPPED))
    return new_allocation(TOKEN_FOREIGN_ALLOCATION | flags);
  return (token & (ALLOCATION_BITS | TOKEN_FOREIGN_ALLOCATION)) | group_bits(next_serial()) | flags;
}

const Site *vptrcheck_placement_of(PointerToken token) {
  const Placement *placement = &placements[token_serial(token) % REMEMBERED_PLACEMENTS];
  return placement->serial == token_serial(token) ? placement->site : NULL;
}

static inline PointerToken placed_at(PointerToken token, const Site *site) {
  if (site) placements[token_serial(token) % REMEMBERED_PLACEMENTS] = (Placement){token_serial(token), site};
  return token;
}

PointerToken vptrcheck_rt1_launder(PointerToken token, PointerToken flags) {
  return placed_at(new_group(token, flags), flags & TOKEN_LIFECYCLE ? vptrcheck_placement_of(token) : NULL);
}

PointerToken vptrcheck_rt1_place(PointerToken token, const Site *site) {
  return placed_at(new_group(token, 0), site);
}

// An allocation's number is the low bits of its serial, so numbers repeat. Two groups with one number are
// known to share the allocation only if no serial between theirs could have started another.
bool vptrcheck_share_allocation(PointerToken earlier, PointerToken later) {
  const uint64_t period = NOT_GLOBAL >> TOKEN_ALLOCATION_SHIFT, number = token_allocation(earlier);
  if (number != token_allocation(later)) return false;
  return number == token_allocation(TOKEN_OF_GLOBALS) ||
         (token_serial(earlier) - number) / period == (token_serial(later) - number) / period;
}

void vptrcheck_rt1_enter(const void *function, size_t count) {
  Mailbox *mailbox = &vptrcheck_rt1_mailbox;
  if (mailbox->callee != function)
    for (size_t i = 0; i < count; i++) mailbox->arguments[i] = vptrcheck_rt1_foreign();
  mailbox->callee = NULL;
}

PointerToken vptrcheck_rt1_result(const void *callee, size_t index) {
  const Mailbox *mailbox = &vptrcheck_rt1_mailbox;
  return mailbox->returner == callee ? mailbox->results[index] : vptrcheck_rt1_foreign();
}
