// Prints each conflict once and lets the program go on; a program that then exits with 0 fails instead.
#include "audit/runtime/runtime.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#pragma weak dladdr
#pragma weak dlopen

enum { REMEMBERED_REPORTS = 4096, LONGEST_NAME = 512, LONGEST_REPORT = 6144, LARGEST_EXIT_CODE = 255 };

static _Atomic uint64_t reported[REMEMBERED_REPORTS];
static _Atomic unsigned report_count;
static _Atomic pid_t failing_process; // a forked child does not inherit its parent's failure

// One write, so that the reports of several threads do not mix.
typedef struct Message {
  char text[LONGEST_REPORT];
  size_t length;
} Message;

static __attribute__((format(printf, 2, 3))) void add_line(Message *message, const char *format, ...) {
  enum { LONGEST_LINE = LONGEST_REPORT / 7 };
  va_list args;
  va_start(args, format);
  int length = vsnprintf(message->text + message->length, LONGEST_LINE, format, args);
  va_end(args);
  if (length < 0) return;
  message->length += length < LONGEST_LINE ? (size_t)length : LONGEST_LINE - 1;
  message->text[message->length++] = '\n';
}

static void print(const Message *message) {
  while (write(STDERR_FILENO, message->text, message->length) < 0 && errno == EINTR) continue;
}

// Keyed by text, since an inline function has a site in every object file.
static bool is_first_report(const Conflict *conflict) {
  uint64_t types = (uintptr_t)conflict->earlier.vtable * 31 + (uintptr_t)conflict->now.vtable;
  uint64_t key = hash_text(types, conflict->now.site->place) | 1;
  for (size_t step = 0; step < REMEMBERED_REPORTS; step++) {
    uint64_t present = 0;
    if (atomic_compare_exchange_strong(&reported[(key / 2 + step) % REMEMBERED_REPORTS], &present, key))
      return true;
    if (present == key) return false;
  }
  return false;
}

static int number_from_environment(const char *name, int fallback) {
  const char *text = getenv(name);
  char *end = NULL;
  long number = text && *text ? strtol(text, &end, 10) : -1;
  return number >= 0 && number <= LARGEST_EXIT_CODE && !*end ? (int)number : fallback;
}

static int exit_code(void) {
  return number_from_environment("VPTRCHECK_EXIT_CODE", 1);
}

// glibc lets a handler call exit again: the remaining handlers still run, and the last status counts.
static void fail_at_exit(int status, void *registering_process) {
  if ((intptr_t)registering_process != getpid()) return;
  Message message = {.length = 0};
  unsigned count = READ(report_count);
  add_line(&message, "vptrcheck: %u stale vtable pointer%s reported", count, count == 1 ? "" : "s");
  fflush(stdout);
  print(&message);
  if (status == 0) exit(exit_code());
}

static void arrange_failure(void) {
  pid_t process = getpid();
  if (atomic_exchange(&failing_process, process) == process) return;
  // The handler must outlive a dlclose of the library that holds this runtime.
  Dl_info library;
  if (dladdr && dlopen && dladdr(&report_count, &library))
    dlopen(library.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
  on_exit(fail_at_exit, (void *)(intptr_t)process);
}

#define MAY_BE_VALID "; the program may be valid, but it is not safe with -fstrict-vtable-pointers"

// Most kinds are not the program's fault: clang emits no launder where valid C++ needs one.
static const struct {
  const char *rule, *cause, *remedy;
} KINDS[] = {
    [CONFLICT_STALE_POINTER] = {"stale-pointer", NULL,
                                "use the pointer that placement new returned, or pass the address of the "
                                "object that has the vtable through std::launder"},
    [CONFLICT_LIFECYCLE] =
        {"pointer-across-lifetime",
         "the pointer is used across a constructor or destructor of the object" MAY_BE_VALID,
         "pass the pointer through std::launder where it is used"},
    [CONFLICT_REUSED_STORAGE] =
        {"reused-storage",
         "an object was built in reused storage without a launder (a custom operator new does "
         "that)" MAY_BE_VALID,
         "take the storage first, and then build the object with '::new (storage) T'"},
    [CONFLICT_STRIPPED_MEMBER] =
        {"replaced-member",
         "the object is a member of a dynamic class that was replaced in place, and clang reaches old and "
         "new members through one stripped pointer" MAY_BE_VALID,
         "pass the member's address through std::launder where it is used, or make the member a "
         "std::optional"},
};

static void publish(const Conflict *conflict) {
  char was[LONGEST_NAME], is[LONGEST_NAME];
  vptrcheck_type_name(conflict->earlier.vtable, was, sizeof was);
  vptrcheck_type_name(conflict->now.vtable, is, sizeof is);
  Message message = {.length = 0};
  add_line(&message, "vptrcheck: error: stale vtable pointer: the object at %p changed from '%s' to '%s'",
           conflict->address, was, is);
  add_line(&message, "  %s '%s' at %s", conflict->is_store ? "built as" : "used as", is,
           conflict->now.site->place);
  add_line(&message, "  but the same pointer saw '%s' at %s", was, conflict->earlier.site->place);
  if (!conflict->change.site)
    add_line(&message, "  the type was changed by uninstrumented code, or the object was overwritten");
  else if (conflict->change.site != conflict->now.site)
    add_line(&message, "  the type was changed at %s", conflict->change.site->place);
  const char *cause = KINDS[conflict->kind].cause, *remedy = KINDS[conflict->kind].remedy;
  if (cause) add_line(&message, "  note: %s", cause);
  add_line(&message, "  note: %s", remedy);
  const Description description = {KINDS[conflict->kind].rule,
                                   remedy,
                                   was,
                                   is,
                                   conflict->now.site->place,
                                   conflict->earlier.site->place,
                                   conflict->change.site ? conflict->change.site->place : NULL};
  if (!vptrcheck_record(&description))
    add_line(&message, "vptrcheck: error: cannot write this report to VPTRCHECK_REPORTS: %s",
             strerror(errno));
  print(&message);
}

void vptrcheck_report(const Conflict *conflict) {
  int saved = errno;
  if (is_first_report(conflict)) {
    atomic_fetch_add(&report_count, 1);
    publish(conflict);
    if (number_from_environment("VPTRCHECK_HALT", 0)) {
      fflush(NULL);
      _exit(exit_code());
    }
  }
  arrange_failure();
  errno = saved;
}
