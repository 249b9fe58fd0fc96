// The contract between instrumented code and the runtime.
//
// Every pointer travels with a token that names its invariant group. In registers the token is a second
// value; in memory it lives in a shadow; across calls it goes through a thread-local mailbox. Pointers
// themselves never change, which is why uninstrumented code can share them.
#pragma once

#include <stddef.h>
#include <stdint.h>

// The version is part of each symbol, so objects of another version fail to link instead of misbehaving.
#define RUNTIME_PREFIX "vptrcheck_rt1_"

// From the top: 20 bits name the allocation, 39 the group, and 5 are flags. Zero means "not checked".
typedef uint64_t PointerToken;

enum {
  TOKEN_FROM_MEMORY = 1,        // read from the shadow, which uninstrumented writes leave out of date
  TOKEN_FOREIGN_GROUP = 2,      // made up for a pointer that came from uninstrumented code
  TOKEN_FOREIGN_ALLOCATION = 4, // the same, or laundered from such a pointer
  TOKEN_STRIPPED = 8,
  TOKEN_LIFECYCLE = 16, // the temporary `this` of a base-class constructor or of a destructor
  TOKEN_GROUP_SHIFT = 5,
  TOKEN_ALLOCATION_SHIFT = 44,
};

// Globals never share an address, so one token serves them all.
#define TOKEN_OF_GLOBALS ((PointerToken)1 << TOKEN_GROUP_SHIFT)

enum { MAILBOX_ARGUMENTS = 12, MAILBOX_RESULTS = 2 };

// The addresses tell whom the tokens are meant for: uninstrumented code in between leaves them unmatched.
typedef struct Mailbox {
  const void *callee;
  const void *returner;
  PointerToken results[MAILBOX_RESULTS];
  PointerToken
      arguments[MAILBOX_ARGUMENTS]; // of the pointer arguments, in order; for `byval`, the source address
} Mailbox;

// A tagged access or a placement new in the program.
typedef struct Site {
  const char *place; // "FILE:LINE:COLUMN in FUNCTION"
  const char *type;  // the class whose vtable a store writes, if that is a constant
} Site;

#pragma GCC visibility push(default)

extern _Thread_local Mailbox vptrcheck_rt1_mailbox;

PointerToken vptrcheck_rt1_allocate(void);
PointerToken vptrcheck_rt1_foreign(void);
PointerToken vptrcheck_rt1_launder(PointerToken token, PointerToken flags);
// The launder of a placement new, whose site then stands for the vtables that its constructors store.
PointerToken vptrcheck_rt1_place(PointerToken token, const Site *site);
// Makes the first `count` argument tokens in the mailbox valid for `function`.
void vptrcheck_rt1_enter(const void *function, size_t count);
PointerToken vptrcheck_rt1_result(const void *callee, size_t index);

PointerToken vptrcheck_rt1_load(const void *address, uintptr_t value);
void vptrcheck_rt1_store(const void *address, uintptr_t value, PointerToken token);
void vptrcheck_rt1_copy(const void *to, const void *from, size_t size);
void vptrcheck_rt1_forget(const void *address, size_t size);
void vptrcheck_rt1_receive_copy(const void *to, PointerToken source, size_t size);
void vptrcheck_rt1_forget_varargs(const void *list);

void vptrcheck_rt1_vptr_load(const void *address, PointerToken token, const void *vtable, const Site *site);
void vptrcheck_rt1_vptr_store(const void *address, PointerToken token, const void *vtable, const Site *site);

#pragma GCC visibility pop
