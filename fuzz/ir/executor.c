// The test and its result lie in shared memory, and one byte over a socket says that each is ready. If the
// socket closes instead, the child has died, and the result's stage tells whose fault that was.
#include "fuzz/ir/executor.h"

#include "support/process/process.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

// LLVM's context never frees constants and metadata, so a child retires after a while.
enum { TESTS_PER_CHILD = 4000, TEXT_BYTES = 4 << 20 };
static const uint64_t CHILD_MEMORY = (uint64_t)2 << 30;

typedef struct Desk {
  IrTestCase test; // its strings point into `texts`, which both processes map at one address
  IrTestResult result;
  bool has_output;
  char texts[TEXT_BYTES], output[TEXT_BYTES];
} Desk;

struct Executor {
  TestedOptimizer tested;
  Desk *desk;
  int log; // the child's standard error
  int socket;
  pid_t child; // 0 if none runs
  uint32_t served;
};

Executor *executor_create(Arena *arena, const TestedOptimizer *tested, Error *error) {
  Executor *executor = NEW(arena, Executor);
  *executor = (Executor){.tested = *tested, .log = memfd_create("log", MFD_CLOEXEC)};
  executor->desk = mmap(NULL, sizeof(Desk), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (executor->log >= 0 && executor->desk != MAP_FAILED) return executor;
  error_set(error, "cannot share memory with the optimizer's process: %s", strerror(errno));
  if (executor->log >= 0) close(executor->log);
  if (executor->desk != MAP_FAILED) munmap(executor->desk, sizeof(Desk));
  return NULL;
}

static bool ring(int socket) {
  ssize_t sent;
  while ((sent = send(socket, "", 1, MSG_NOSIGNAL)) < 0 && errno == EINTR) continue;
  return sent == 1;
}

static bool await_ring(int socket) {
  char byte;
  ssize_t received;
  while ((received = read(socket, &byte, 1)) < 0 && errno == EINTR) continue;
  return received == 1;
}

static void exit_at_once(void) {
  _exit(1);
}

// libFuzzer's handlers would take the child's death for the harness's.
static void disown_handlers(void) {
  static const int SIGNALS[] = {SIGSEGV, SIGBUS,  SIGABRT, SIGILL,  SIGFPE,
                                SIGTRAP, SIGTERM, SIGALRM, SIGPROF, SIGXFSZ};
  for (size_t i = 0; i < COUNT_OF(SIGNALS); i++) signal(SIGNALS[i], SIG_DFL);
  signal(SIGINT, SIG_IGN);
  atexit(exit_at_once);
}

static _Noreturn void serve(const Executor *executor, int socket, pid_t parent) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(0);
  disown_handlers();
  setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
  process_limit_memory(CHILD_MEMORY);
  dup2(executor->log, STDERR_FILENO);
  dup2(executor->log, STDOUT_FILENO);
  Arena arena = {0};
  TestRunner *runner = test_runner_create(&arena, &executor->tested);
  Desk *desk = executor->desk;
  while (await_ring(socket)) {
    const char *output = test_case_run(runner, &desk->test, &desk->result);
    desk->has_output = output && strlen(output) < TEXT_BYTES;
    if (output && desk->has_output) memcpy(desk->output, output, strlen(output) + 1);
    if (!ring(socket)) break;
  }
  _exit(0);
}

static bool start_child(Executor *executor, Error *error) {
  int sockets[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets) != 0)
    return error_set(error, "cannot start the optimizer's process: %s", strerror(errno));
  fflush(NULL);
  pid_t parent = getpid(), child = fork();
  int cause = errno;
  if (child == 0) {
    close(sockets[0]);
    serve(executor, sockets[1], parent);
  }
  close(sockets[1]);
  if (child < 0) {
    close(sockets[0]);
    return error_set(error, "cannot start the optimizer's process: %s", strerror(cause));
  }
  executor->socket = sockets[0];
  executor->child = child;
  executor->served = 0;
  return true;
}

static int reap_child(Executor *executor) {
  shutdown(executor->socket, SHUT_RDWR);
  close(executor->socket);
  int status = 0;
  while (waitpid(executor->child, &status, 0) < 0 && errno == EINTR) continue;
  executor->child = 0;
  return status;
}

void executor_restart(Executor *executor) {
  if (executor->child) reap_child(executor);
}

void executor_destroy(Executor *executor) {
  executor_restart(executor);
  close(executor->log);
  munmap(executor->desk, sizeof(Desk));
}

static void explain_death(Executor *executor, int status) {
  IrTestResult *result = &executor->desk->result;
  result->hung = WIFSIGNALED(status) && WTERMSIG(status) == SIGPROF;
  result->kind = FAILURE_OPTIMIZER_CRASH;
  result->end = result->stage == STAGE_OPTIMIZING                ? IR_TEST_FAILED
                : result->stage == STAGE_PARSING                 ? IR_TEST_BAD_MODULE
                : result->stage == STAGE_PROVING && result->hung ? IR_TEST_INCONCLUSIVE
                                                                 : IR_TEST_OWN_FAULT;
  ssize_t logged = pread(executor->log, result->detail, sizeof result->detail - 1, 0);
  if (logged > 0)
    result->detail[logged] = '\0';
  else
    snprintf(result->detail, sizeof result->detail, "%s",
             result->hung          ? "out of time"
             : WIFSIGNALED(status) ? strsignal(WTERMSIG(status))
                                   : "exit");
}

// Moves the string to the desk. Returns false if it does not fit.
static bool place(Desk *desk, const char **string, size_t *used) {
  if (!*string) return true;
  size_t size = strlen(*string) + 1;
  if (size > TEXT_BYTES - *used) return false;
  *string = memcpy(desk->texts + *used, *string, size);
  *used += size;
  return true;
}

const IrTestResult *executor_run(Executor *executor, const IrTestCase *test, const char **output,
                                 Error *error) {
  Desk *desk = executor->desk;
  desk->test = *test;
  desk->result = (IrTestResult){.end = IR_TEST_BAD_MODULE, .detail = "the module is too large"};
  desk->has_output = false;
  if (output) *output = NULL;
  size_t used = 0;
  if (!place(desk, &desk->test.module, &used) || !place(desk, &desk->test.pipeline, &used) ||
      !place(desk, &desk->test.optimized, &used))
    return &desk->result;
  for (size_t i = 0; i < MAX_ALTERNATIVES; i++)
    if (!place(desk, &desk->test.alternatives[i], &used)) return &desk->result;
  if (executor->served >= TESTS_PER_CHILD) executor_restart(executor);
  if (!executor->child && !start_child(executor, error)) return NULL;
  executor->served++;
  if (lseek(executor->log, 0, SEEK_CUR) > 0 && ftruncate(executor->log, 0) == 0)
    lseek(executor->log, 0, SEEK_SET);
  if (!ring(executor->socket) || !await_ring(executor->socket)) explain_death(executor, reap_child(executor));
  if (output && desk->has_output) *output = desk->output;
  return &desk->result;
}
