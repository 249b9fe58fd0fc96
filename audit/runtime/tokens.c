// Makes tokens and hands them across calls.
#include "audit/runtime/runtime.h"

_Thread_local Mailbox vptrcheck_rt1_mailbox;

// Threads take serial numbers in batches. The size is odd so that batches start at all allocation numbers.
enum { BATCH = 4093, FIRST_SERIAL = 2 };
static _Atomic uint64_t next_batch = FIRST_SERIAL;
static _Thread_local struct {
  uint64_t next, end;
} serials;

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

PointerToken vptrcheck_rt1_launder(PointerToken token, PointerToken flags) {
  if (!token_group(token & ~(PointerToken)TOKEN_STRIPPED))
    return new_allocation(TOKEN_FOREIGN_ALLOCATION | flags);
  return (token & (ALLOCATION_BITS | TOKEN_FOREIGN_ALLOCATION)) | group_bits(next_serial()) | flags;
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
