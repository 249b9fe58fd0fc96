// A worker that crashes, fails an assertion, hangs or runs out of memory loses its own request and no other.
#include "support/process/pool.h"
#include "tests/unit/test.h"

#include <assert.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static size_t recurse(size_t depth) {
  volatile char frame[1024] = {1};
  return depth ? recurse(depth - 1) + (size_t)frame[0] : 0;
}

enum { LINE_OF_ASSERTION = __LINE__ + 2 };
static void check_width(int width) {
  assert(width > 0);
}

static void serve(void *context, const char *request, Text *reply) {
  int *served = context;
  if (starts_with(request, "loud")) fputs("some words", stderr);
  if (ends_with(request, "assert")) check_width(0);
  if (string_equal(request, "foreign")) fputs("opt: GVN.cpp:1: void f(): Assertion `x' failed.\n", stderr);
  if (string_equal(request, "crash") || string_equal(request, "foreign")) abort();
  while (string_equal(request, "hang")) pause();
  while (string_equal(request, "grow")) arena_alloc(reply->arena, 1 << 20, 1);
  if (string_equal(request, "recurse")) recurse(20000);
  text_printf(reply, "%s %d", request, ++*served);
}

static PoolReply ask(Pool *pool, const char *request) {
  Error error;
  PoolReply reply;
  assert_true(pool_submit(pool, request, pool, &error));
  assert_false(pool_has_room(pool));
  assert_true(pool_wait(pool, &reply));
  assert_ptr_equal(reply.ticket, pool);
  return reply;
}

static void run_with_pool(double seconds, void (*body)(Pool *)) {
  Arena arena = {0};
  int served = 0;
  Pool *pool = pool_create(&arena, &(PoolOptions){1, seconds, 256 << 20, serve, &served, .quiet = true});
  body(pool);
  assert_false(pool_wait(pool, &(PoolReply){0}));
  pool_destroy(pool);
  arena_free(&arena);
}

static void crash_between_answers(Pool *pool) {
  assert_string_equal(ask(pool, "a").text, "a 1");
  assert_string_equal(ask(pool, "recurse").text, "recurse 2"); // the same worker, with a large stack
  PoolReply crash = ask(pool, "crash");
  assert_int_equal(crash.end, POOL_CRASHED);
  assert_non_null(strstr(crash.text, "signal 6"));
  assert_string_equal(ask(pool, "b").text, "b 1");
#if !__has_feature(address_sanitizer) // which has no limit on memory
  assert_int_equal(ask(pool, "grow").end, POOL_OUT_OF_MEMORY);
  assert_string_equal(ask(pool, "c").text, "c 1");
#endif
}

static void assertion_between_answers(Pool *pool) {
  char expected[128];
  snprintf(expected, sizeof expected, "an internal check failed: tests/unit/pool_test.c:%d: width > 0",
           LINE_OF_ASSERTION);
  static const char *const requests[] = {"assert", "loud assert"};
  for (size_t i = 0; i < COUNT_OF(requests); i++) {
    PoolReply reply = ask(pool, requests[i]);
    assert_int_equal(reply.end, POOL_ASSERTION_FAILED);
    assert_string_equal(reply.text, expected);
  }
  assert_int_equal(ask(pool, "crash").end, POOL_CRASHED); // the old log does not explain a new crash
  PoolReply foreign = ask(pool, "foreign");
  assert_int_equal(foreign.end, POOL_CRASHED);
  assert_int_equal(foreign.signal, SIGABRT);
  assert_non_null(strstr(foreign.log, "GVN.cpp"));
  assert_string_equal(ask(pool, "a").text, "a 1");
}

static void print_and_restart(Pool *pool) {
  assert_string_equal(ask(pool, "loud").log, "some words");
  PoolReply next = ask(pool, "a");
  assert_string_equal(next.text, "a 2");
  assert_string_equal(next.log, "");
  pool_restart(pool);
  assert_string_equal(ask(pool, "b").text, "b 1");
}

static void hang(Pool *pool) {
  assert_int_equal(ask(pool, "hang").end, POOL_TIMED_OUT);
}

static void workers_are_replaced(void **state) {
  (void)state;
  run_with_pool(600, crash_between_answers);
}

static void our_assertions_are_told_from_crashes(void **state) {
  (void)state;
  run_with_pool(600, assertion_between_answers);
}

static void each_request_has_its_own_log(void **state) {
  (void)state;
  run_with_pool(600, print_and_restart);
}

static void time_is_enforced(void **state) {
  (void)state;
  run_with_pool(0.05, hang);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(workers_are_replaced), cmocka_unit_test(our_assertions_are_told_from_crashes),
      cmocka_unit_test(each_request_has_its_own_log), cmocka_unit_test(time_is_enforced)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
