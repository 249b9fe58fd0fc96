// The check itself. A tagged access pins the vtable that it saw to its pointer's group; the optimizer may
// reuse that vtable for any other tagged access in the group. Meeting a pin of another vtable is a conflict.
#include "audit/runtime/runtime.h"

#include <sched.h>

// A full history keeps its older half and recycles the newer, so both long-lived and recent pointers stay.
enum { FIRST_CAPACITY = 4, LARGEST_CAPACITY = 64, LOCK_ATTEMPTS = 200, POOL_BYTES = 1 << 20 };

typedef struct Pin {
  _Atomic PointerToken group;
  _Atomic(const void *) vtable;
  _Atomic(const Site *) site; // of the latest access that agreed
} Pin;

// All that is known about one address. Agreement is checked without the lock; everything else holds it.
struct History {
  atomic_flag lock;
  _Atomic uint8_t count;
  uint8_t capacity, next_recycled;
  uint32_t owner; // the allocation that the pins belong to, plus 1; 0 while unknown
  _Atomic(Pin *) pins;
  _Atomic uint64_t newest_serial; // of any pin, so that a fresh group needs no search
  CheckedAccess last_store;
  Pin replaced_member; // a stripped pin of an earlier object, which matters only if a stripped load follows
  Pin first_pins[FIRST_CAPACITY];
};

typedef struct Pool {
  _Atomic size_t used;
  char bytes[POOL_BYTES];
} Pool;

static void *take_memory(size_t size) {
  static _Atomic(Pool *) current;
  for (;;) {
    Pool *pool = READ(current);
    size_t start = pool ? atomic_fetch_add(&pool->used, size) : POOL_BYTES;
    if (pool && start + size <= POOL_BYTES) return pool->bytes + start;
    Pool *fresh = vptrcheck_reserve(sizeof *fresh);
    if (!fresh) return NULL;
    atomic_compare_exchange_strong(&current, &pool, fresh); // a loser's pool is never touched
  }
}

static History *history_at(const void *address) {
  _Atomic(History *) *slot = vptrcheck_history_slot(address);
  History *history = slot ? READ(*slot) : NULL;
  if (history || !slot) return history;
  History *fresh = take_memory(sizeof *fresh);
  if (!fresh) return NULL;
  fresh->capacity = FIRST_CAPACITY;
  WRITE(fresh->pins, fresh->first_pins);
  return atomic_compare_exchange_strong(slot, &history, fresh) ? fresh : history;
}

static bool try_lock(History *history) {
  for (int attempt = 0; attempt < LOCK_ATTEMPTS; attempt++) {
    if (!atomic_flag_test_and_set_explicit(&history->lock, memory_order_acquire)) return true;
    sched_yield();
  }
  return false;
}

static inline Pin *find_pin(History *history, PointerToken group) {
  if (token_serial(group) > READ(history->newest_serial)) return NULL;
  size_t count = READ(history->count); // before `pins`, which grows first
  Pin *pins = READ(history->pins);
  while (count--)
    if (READ(pins[count].group) == group) return &pins[count];
  return NULL;
}

static void set_pin(Pin *pin, CheckedAccess access) {
  WRITE(pin->group, token_group(access.token));
  WRITE(pin->vtable, access.vtable);
  WRITE(pin->site, access.site);
}

static CheckedAccess pinned_access(Pin *pin) {
  return (CheckedAccess){READ(pin->group), READ(pin->vtable), READ(pin->site)};
}

static bool grow(History *history) {
  size_t capacity = (size_t)history->capacity * 2;
  Pin *larger = capacity <= LARGEST_CAPACITY ? take_memory(capacity * sizeof *larger) : NULL;
  if (!larger) return false;
  for (size_t i = 0; i < history->capacity; i++) set_pin(&larger[i], pinned_access(&READ(history->pins)[i]));
  WRITE(history->pins, larger);
  history->capacity = (uint8_t)capacity;
  return true;
}

static void add_pin(History *history, CheckedAccess access) {
  uint64_t serial = token_serial(access.token);
  if (serial > READ(history->newest_serial)) WRITE(history->newest_serial, serial);
  uint8_t count = READ(history->count);
  if (count < history->capacity || grow(history)) {
    set_pin(&READ(history->pins)[count], access);
    WRITE(history->count, (uint8_t)(count + 1));
    return;
  }
  size_t half = count / 2U;
  set_pin(&READ(history->pins)[half + history->next_recycled++ % half], access);
}

// Pins end with their allocation. A constructor that runs in another allocation shows that it has ended.
static void drop_pins_of_dead_allocation(History *history, PointerToken token) {
  if (token & TOKEN_FOREIGN_ALLOCATION) return;
  uint32_t owner = (uint32_t)token_allocation(token) + 1;
  if (history->owner && history->owner != owner) {
    WRITE(history->count, 0);
    WRITE(history->replaced_member.group, 0);
  }
  history->owner = owner;
}

// Uninstrumented code may have replaced the object and also refreshed the stored pointer, to the same
// address. So a token from memory is believed only if we saw the object being replaced in place.
static bool token_may_be_outdated(const Conflict *conflict) {
  PointerToken token = conflict->now.token, changer = conflict->change.token;
  if (!(token & TOKEN_FROM_MEMORY) || conflict->is_store) return false;
  if (!changer || changer & TOKEN_FOREIGN_GROUP) return true;
  bool never_freed = token_allocation(changer) == token_allocation(TOKEN_OF_GLOBALS);
  return !never_freed && token_allocation(changer) != token_allocation(token);
}

// The model has one stripped group, through which a dynamic class reaches its members. We keep one for each
// group that is stripped, so the pins of an object that was replaced in place must be looked up.
static bool share_stripped_group(PointerToken earlier, PointerToken later) {
  return earlier & later & TOKEN_STRIPPED && vptrcheck_share_allocation(earlier, later);
}

static void note_replaced_member(History *history, CheckedAccess now) {
  for (size_t i = READ(history->count); i-- > 0;) {
    CheckedAccess earlier = pinned_access(&READ(history->pins)[i]);
    if (earlier.vtable == now.vtable || token_group(now.token) == earlier.token ||
        !share_stripped_group(earlier.token, now.token))
      continue;
    set_pin(&history->replaced_member, earlier);
    return;
  }
}

// Completes the conflict if the load may be given the vtable of the replaced member.
static bool meets_replaced_member(History *history, Conflict *conflict) {
  CheckedAccess now = conflict->now;
  conflict->kind = CONFLICT_STRIPPED_MEMBER;
  conflict->earlier = pinned_access(&history->replaced_member);
  return !conflict->is_store && conflict->earlier.vtable != now.vtable && conflict->change.site &&
         share_stripped_group(conflict->earlier.token, now.token) &&
         vptrcheck_share_allocation(now.token, conflict->change.token) && !token_may_be_outdated(conflict);
}

// For `Derived() : Base(&member)`, clang sets Derived's vtable early, in the group that Base's constructor
// is about to get. Whether that does harm depends on what may be inlined, so it is left to lint.
static bool overwrites_early_vtable(const Conflict *conflict) {
  return conflict->is_store && conflict->now.token & TOKEN_LIFECYCLE;
}

static ConflictKind kind_of(const Conflict *conflict) {
  if (conflict->is_store) return CONFLICT_REUSED_STORAGE;
  return (conflict->now.token | conflict->change.token) & TOKEN_LIFECYCLE ? CONFLICT_LIFECYCLE
                                                                          : CONFLICT_STALE_POINTER;
}

// Returns whether there is a conflict to report, and then completes it.
static bool pin_or_conflict(History *history, Conflict *conflict) {
  CheckedAccess now = conflict->now;
  if (conflict->is_store) {
    drop_pins_of_dead_allocation(history, now.token);
    const Site *placement = vptrcheck_placement_of(now.token);
    history->last_store = (CheckedAccess){now.token, now.vtable, placement ? placement : now.site};
  }
  if (history->last_store.vtable == now.vtable) conflict->change = history->last_store;
  Pin *pin = find_pin(history, token_group(now.token));
  if (!pin) {
    if (now.token & TOKEN_STRIPPED) note_replaced_member(history, now);
    add_pin(history, now);
  }
  if (!pin || READ(pin->vtable) == now.vtable) return meets_replaced_member(history, conflict);
  conflict->earlier = pinned_access(pin);
  conflict->kind = kind_of(conflict);
  bool conflicts = !token_may_be_outdated(conflict) && !overwrites_early_vtable(conflict);
  // A stale load leaves the pin, so that each further stale use is reported too.
  if (!conflicts || conflict->is_store) set_pin(pin, now);
  return conflicts;
}

static __attribute__((noinline)) void check(History *history, const void *address, CheckedAccess now,
                                            bool is_store) {
  if (!try_lock(history)) return;
  Conflict conflict = {.address = address, .now = now, .is_store = is_store};
  bool conflicts = pin_or_conflict(history, &conflict);
  atomic_flag_clear_explicit(&history->lock, memory_order_release);
  if (conflicts) vptrcheck_report(&conflict);
}

static inline bool is_checked(PointerToken token) {
  return token >> TOKEN_GROUP_SHIFT;
}

void vptrcheck_rt1_vptr_load(const void *address, PointerToken token, const void *vtable, const Site *site) {
  History *history = is_checked(token) ? history_at(address) : NULL;
  if (!history) return;
  Pin *pin = find_pin(history, token_group(token));
  bool agrees = pin && READ(pin->vtable) == vtable;
  if (agrees && READ(pin->site) != site) WRITE(pin->site, site);
  if (!agrees || token & READ(history->replaced_member.group) & TOKEN_STRIPPED)
    check(history, address, (CheckedAccess){token, vtable, site}, false);
}

void vptrcheck_rt1_vptr_store(const void *address, PointerToken token, const void *vtable, const Site *site) {
  if (site->type) vptrcheck_remember_type(vtable, site->type);
  History *history = is_checked(token) ? history_at(address) : NULL;
  if (history) check(history, address, (CheckedAccess){token, vtable, site}, true);
}
