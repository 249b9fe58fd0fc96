// The process is the one worker of a pool. The test and its result lie in shared memory, so that if the
// worker dies, the stage that the result has reached tells whose fault that was. The reply is the optimized
// module.
#include "fuzz/ir/test_process.h"

#include "support/process/pool.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

// LLVM's context never frees constants and metadata, so a worker is replaced after a while.
enum { TESTS_PER_WORKER = 4000, TEXT_BYTES = 4 << 20 };
static const uint64_t WORKER_MEMORY = (uint64_t)2 << 30;

typedef struct SharedTest {
  IrTestCase test; // its strings point into `texts`, which both processes map at one address
  IrTestResult result;
  bool has_output;
  char texts[TEXT_BYTES];
} SharedTest;

struct TestProcess {
  Arena *arena;
  TestedOptimizer tested;
  SharedTest *shared;
  Pool *pool;
  uint32_t served;    // by the current worker
  TestRunner *runner; // in the worker: its own
};

static void exit_at_once(void) {
  _exit(1);
}

// libFuzzer's handlers would take the worker's death for the harness's.
static void remove_fuzzer_handlers(void) {
  static const int SIGNALS[] = {SIGSEGV, SIGTRAP, SIGTERM, SIGALRM, SIGPROF, SIGXFSZ};
  for (size_t i = 0; i < COUNT_OF(SIGNALS); i++) signal(SIGNALS[i], SIG_DFL);
  signal(SIGINT, SIG_IGN);
  atexit(exit_at_once);
}

static void serve(void *context, const char *request, Text *reply) {
  (void)request;
  TestProcess *process = context;
  if (!process->runner) {
    remove_fuzzer_handlers();
    process->runner = test_runner_create(process->arena, &process->tested);
  }
  SharedTest *shared = process->shared;
  const char *output = test_case_run(process->runner, &shared->test, &shared->result);
  shared->has_output = output != NULL;
  if (output) text_add(reply, output);
}

TestProcess *test_process_create(Arena *arena, const TestedOptimizer *tested, Error *error) {
  SharedTest *shared = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (shared == MAP_FAILED) {
    error_set(error, "cannot share memory with the optimizer's process: %s", strerror(errno));
    return NULL;
  }
  TestProcess *process = NEW(arena, TestProcess);
  const PoolOptions options = {.workers = 1,
                               .seconds = INFINITY, // each stage of a test limits its own CPU time
                               .memory_bytes = WORKER_MEMORY,
                               .serve = serve,
                               .context = process,
                               .ordinary_stack = true,
                               .quiet = true};
  *process = (TestProcess){
      .arena = arena, .tested = *tested, .shared = shared, .pool = pool_create(arena, &options)};
  return process;
}

void test_process_restart(TestProcess *process) {
  pool_restart(process->pool);
  process->served = 0;
}

void test_process_destroy(TestProcess *process) {
  pool_destroy(process->pool);
  munmap(process->shared, sizeof *process->shared);
}

static IrTestEnd end_after_crash(const IrTestResult *result) {
  if (result->stage == STAGE_OPTIMIZING) return IR_TEST_FAILED;
  if (result->stage == STAGE_PARSING) return IR_TEST_BAD_MODULE;
  return result->stage == STAGE_PROVING && result->hung ? IR_TEST_INCONCLUSIVE : IR_TEST_OWN_FAULT;
}

static const char *describe_crash(const PoolReply *reply) {
  if (*reply->log) return reply->log;
  if (reply->signal == SIGPROF) return "out of time";
  return reply->signal ? strsignal(reply->signal) : "exit";
}

static void explain_death(const PoolReply *reply, IrTestResult *result) {
  // Our own code also runs between LLVM's passes, so its assertions are ours at any stage.
  bool ours = reply->end == POOL_ASSERTION_FAILED;
  result->hung = reply->signal == SIGPROF;
  result->kind = FAILURE_OPTIMIZER_CRASH;
  result->end = ours                        ? IR_TEST_OWN_FAULT
                : reply->end == POOL_KILLED ? IR_TEST_INCONCLUSIVE
                                            : end_after_crash(result);
  snprintf(result->detail, sizeof result->detail, "%s", ours ? reply->text : describe_crash(reply));
  if (result->end != IR_TEST_INCONCLUSIVE) return;
  result->inconclusive++;
  snprintf(result->doubt, sizeof result->doubt, "the test ended with %s", reply->text);
}

// Returns false if the string does not fit.
static bool share_string(SharedTest *shared, const char **string, size_t *used) {
  if (!*string) return true;
  size_t size = strlen(*string) + 1;
  if (size > TEXT_BYTES - *used) return false;
  *string = memcpy(shared->texts + *used, *string, size);
  *used += size;
  return true;
}

static bool share_test(SharedTest *shared, const IrTestCase *test) {
  shared->test = *test;
  size_t used = 0;
  for (size_t i = 0; i < MAX_ALTERNATIVES; i++)
    if (!share_string(shared, &shared->test.alternatives[i], &used)) return false;
  return share_string(shared, &shared->test.module, &used) &&
         share_string(shared, &shared->test.pipeline, &used) &&
         share_string(shared, &shared->test.optimized, &used);
}

const IrTestResult *test_process_run(TestProcess *process, const IrTestCase *test, const char **output,
                                     Error *error) {
  SharedTest *shared = process->shared;
  shared->result = (IrTestResult){.end = IR_TEST_BAD_MODULE, .detail = "the module is too large"};
  if (output) *output = NULL;
  if (!share_test(shared, test)) return &shared->result;
  if (process->served >= TESTS_PER_WORKER) test_process_restart(process);
  PoolReply reply;
  if (!pool_submit(process->pool, "", process, error) || !pool_wait(process->pool, &reply)) return NULL;
  process->served++;
  if (reply.end != POOL_ANSWERED) {
    explain_death(&reply, &shared->result);
    process->served = 0;
  } else if (output && shared->has_output) {
    *output = reply.text;
  }
  return &shared->result;
}
