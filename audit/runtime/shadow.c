// The shadow of memory: for each word, the token of the pointer stored there, and the history of the vtable
// pointer that lives there. An entry also holds the pointer's value, and counts only while the word still
// has that value, which exposes most writes by uninstrumented code.
#include "audit/runtime/runtime.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>

enum {
  WORD = 8,
  ADDRESS_BITS = 48,
  REGION_BITS = 24,
  REGION_WORDS = (1 << REGION_BITS) / WORD,
  BLOCK_WORDS = 256, // their entries fill one page
  NULL_PAGE = 4096,
};

typedef struct Entry {
  _Atomic uintptr_t value;
  _Atomic PointerToken token;
} Entry;

typedef struct Region {
  _Atomic bool block_used[REGION_WORDS / BLOCK_WORDS]; // lets copies of plain data skip the entries
  Entry entries[REGION_WORDS];
  _Atomic(History *) histories[REGION_WORDS];
} Region;

// Points to a table with one pointer to a Region for each 16 MiB of addresses.
static _Atomic(void *) regions;

void *vptrcheck_reserve(size_t size) {
  int saved = errno;
  void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  // The shadow is sparse: huge pages would fill it in.
  if (memory != MAP_FAILED) madvise(memory, size, MADV_NOHUGEPAGE);
  errno = saved;
  return memory == MAP_FAILED ? NULL : memory;
}

static __attribute__((noinline)) void *reserve_once(_Atomic(void *) *slot, size_t size) {
  void *present = READ(*slot);
  void *fresh = present ? NULL : vptrcheck_reserve(size);
  if (!fresh) return present;
  if (atomic_compare_exchange_strong(slot, &present, fresh)) return fresh;
  munmap(fresh, size);
  return present;
}

static inline Region *find_region(uintptr_t address) {
  _Atomic(void *) *table = READ(regions);
  return table && !(address >> ADDRESS_BITS) ? READ(table[address >> REGION_BITS]) : NULL;
}

static inline Region *make_region(uintptr_t address) {
  Region *region = find_region(address);
  if (__builtin_expect(region || address >> ADDRESS_BITS, 1)) return region;
  _Atomic(void *) *table = reserve_once(&regions, sizeof *table << (ADDRESS_BITS - REGION_BITS));
  return table ? reserve_once(&table[address >> REGION_BITS], sizeof(Region)) : NULL;
}

static inline size_t word_index(uintptr_t address) {
  return address / WORD % REGION_WORDS;
}

// Null if nothing was ever recorded in the block.
static inline Entry *find_entry(uintptr_t address) {
  Region *region = find_region(address);
  size_t index = word_index(address);
  return region && READ(region->block_used[index / BLOCK_WORDS]) ? &region->entries[index] : NULL;
}

static inline Entry *make_entry(uintptr_t address) {
  Region *region = make_region(address);
  if (!region) return NULL;
  size_t index = word_index(address);
  if (!READ(region->block_used[index / BLOCK_WORDS])) WRITE(region->block_used[index / BLOCK_WORDS], true);
  return &region->entries[index];
}

_Atomic(History *) *vptrcheck_history_slot(const void *address) {
  Region *region = make_region((uintptr_t)address);
  return region ? &region->histories[word_index((uintptr_t)address)] : NULL;
}

static inline bool could_be_pointer(uintptr_t value) {
  return value >= NULL_PAGE && !(value >> ADDRESS_BITS);
}

static inline void record(uintptr_t address, uintptr_t value, PointerToken token) {
  Entry *entry = value ? make_entry(address) : find_entry(address);
  if (!entry) return;
  WRITE(entry->token, token);
  WRITE(entry->value, value);
}

void vptrcheck_rt1_store(const void *address, uintptr_t value, PointerToken token) {
  record((uintptr_t)address, token && could_be_pointer(value) ? value : 0, token);
}

// Recording the made-up token lets the next load of the same field share it.
static __attribute__((noinline)) PointerToken adopt(uintptr_t address, uintptr_t value) {
  PointerToken token = vptrcheck_rt1_foreign();
  record(address, value, token);
  return token | TOKEN_FROM_MEMORY;
}

PointerToken vptrcheck_rt1_load(const void *address, uintptr_t value) {
  if (!could_be_pointer(value)) return 0;
  const Region *region = find_region((uintptr_t)address);
  const Entry *entry = region ? &region->entries[word_index((uintptr_t)address)] : NULL;
  if (entry && READ(entry->value) == value) return READ(entry->token) | TOKEN_FROM_MEMORY;
  return adopt((uintptr_t)address, value);
}

static inline size_t smaller(size_t left, size_t right) {
  return left < right ? left : right;
}

// How many words follow in the block, in the direction of travel, this one included.
static inline size_t block_room(uintptr_t address, bool backward) {
  size_t before = address / WORD % BLOCK_WORDS;
  return backward ? before + 1 : BLOCK_WORDS - before;
}

// Both runs lie within one block each. A source of 0 clears.
static void copy_run(uintptr_t to, uintptr_t from, size_t words) {
  const Entry *source = from ? find_entry(from) : NULL;
  Entry *target = source ? make_entry(to) : find_entry(to);
  if (!target) return;
  if (source)
    memmove(target, source, words * sizeof *target);
  else
    memset(target, 0, words * sizeof *target);
}

void vptrcheck_rt1_forget(const void *address, size_t size) {
  uintptr_t next = (uintptr_t)address;
  for (size_t words = size / WORD; words;) {
    size_t run = smaller(words, block_room(next, false));
    copy_run(next, 0, run);
    next += run * WORD;
    words -= run;
  }
}

void vptrcheck_rt1_copy(const void *to, const void *from, size_t size) {
  uintptr_t target = (uintptr_t)to, source = (uintptr_t)from;
  if (size < WORD || !to || target == source) return;
  if (!from || (target - source) % WORD) {
    vptrcheck_rt1_forget(to, size);
    return;
  }
  bool backward = target > source; // the ranges may overlap
  for (size_t done = 0, words = size / WORD; done < words;) {
    size_t edge = (backward ? words - 1 - done : done) * WORD;
    size_t room = smaller(block_room(target + edge, backward), block_room(source + edge, backward));
    size_t run = smaller(words - done, room);
    size_t start = backward ? edge - (run - 1) * WORD : edge;
    copy_run(target + start, source + start, run);
    done += run;
  }
}

// The code generator copies `byval` arguments. The caller sent their address, unless it is uninstrumented.
void vptrcheck_rt1_receive_copy(const void *to, PointerToken source, size_t size) {
  vptrcheck_rt1_copy(to, source & TOKEN_FOREIGN_GROUP ? NULL : (const void *)source, size);
}

// The code generator also writes variadic arguments, over stack words whose entries are out of date.
// Every ABI's va_list points to those areas, and forgetting too much is harmless.
void vptrcheck_rt1_forget_varargs(const void *list) {
  enum { BEFORE = 64, AFTER = 256 };
  uintptr_t words[sizeof(__builtin_va_list) / WORD];
  memcpy(words, list, sizeof words);
  for (size_t i = 0; i < sizeof words / WORD; i++)
    if (could_be_pointer(words[i])) vptrcheck_rt1_forget((const void *)(words[i] - BEFORE), BEFORE + AFTER);
}
