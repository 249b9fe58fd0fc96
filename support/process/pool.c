// Each worker has a socket, over which requests and replies travel as strings that end in a NUL. What it
// prints goes to a file in memory, where it survives a crash.
#include "support/process/pool.h"

#include "support/assertion.h"
#include "support/clock.h"
#include "support/file.h"
#include "support/interrupt.h"
#include "support/process/process.h"
#include "support/thread.h"

#include <assert.h>
#include <errno.h>
#include <malloc.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct PoolWorker {
  pid_t pid; // 0 if it is not running
  int socket, log;
  const PoolOptions *options;
  void *ticket; // null while idle
  double started, seconds;
  Text reply;
} PoolWorker;

struct Pool {
  Arena reply_arena; // for the strings of the latest reply
  PoolOptions options;
  PoolWorker *workers;
  struct pollfd *sockets;
  uint32_t busy;
  bool interrupt_passed_on;
};

static bool send_string(int socket, const char *string) {
  for (size_t left = strlen(string) + 1; left;) {
    ssize_t sent = send(socket, string, left, MSG_NOSIGNAL);
    if (sent < 0 && errno == EINTR) continue;
    if (sent < 0) return false;
    string += sent;
    left -= (size_t)sent;
  }
  return true;
}

// Returns false at the end of the stream.
static bool receive_some(int descriptor, Text *text) {
  char buffer[1 << 16];
  ssize_t size = read(descriptor, buffer, sizeof buffer);
  if (size > 0) text_add_bytes(text, buffer, (size_t)size);
  return size > 0 || (size < 0 && errno == EINTR);
}

static bool is_complete(const Text *text) {
  return text->length && text->data[text->length - 1] == '\0';
}

static void *serve_requests(void *argument) {
  const PoolWorker *worker = argument;
  process_limit_memory(worker->options->memory_bytes);
  for (Arena arena = {0};; arena_reset(&arena)) {
    Text request = {.arena = &arena}, reply = {.arena = &arena};
    while (!is_complete(&request))
      if (!receive_some(worker->socket, &request)) _exit(0);
    worker->options->serve(worker->options->context, request.data, &reply);
    if (!send_string(worker->socket, text_string(&reply))) _exit(0);
  }
}

static _Noreturn void become_worker(PoolWorker *worker, pid_t parent) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(0);
  setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
  // The parent's handlers would report a worker's crash as the parent's own.
  const int fatal[] = {SIGABRT, SIGILL, SIGFPE, SIGBUS};
  for (size_t i = 0; i < COUNT_OF(fatal); i++) signal(fatal[i], SIG_DFL);
  if (!worker->options->winds_down) interrupts_release();
  dup2(worker->log, STDOUT_FILENO);
  dup2(worker->log, STDERR_FILENO);
  // One heap that keeps its pages: every request would otherwise fault them in again.
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
  if (worker->options->ordinary_stack)
    serve_requests(worker);
  else
    threads_run(serve_requests, worker, 1, sizeof *worker);
  _exit(0);
}

// Returns false, with errno set, if it cannot.
static bool fork_worker(PoolWorker *worker) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) return false;
  fflush(NULL);
  pid_t parent = getpid(), child = fork();
  int cause = errno;
  close(ends[child == 0 ? 0 : 1]);
  worker->socket = ends[child == 0 ? 1 : 0];
  if (child == 0) become_worker(worker, parent);
  worker->pid = child > 0 ? child : 0;
  if (child < 0) close(worker->socket);
  errno = cause;
  return child > 0;
}

static bool start_worker(PoolWorker *worker, Error *error) {
  if (worker->log < 0) worker->log = memfd_create("log", MFD_CLOEXEC);
  return (worker->log >= 0 && fork_worker(worker)) ||
         error_set_fault(error, "cannot start a worker: %s", strerror(errno));
}

// Returns how it ended, and its peak memory in bytes.
static ProcessResult stop_worker(PoolWorker *worker, uint64_t *peak) {
  kill(worker->pid, SIGKILL);
  int status = 0;
  struct rusage usage = {0};
  while (wait4(worker->pid, &status, 0, &usage) < 0 && errno == EINTR) continue;
  close(worker->socket);
  worker->pid = 0;
  *peak = (uint64_t)usage.ru_maxrss * 1024;
  return WIFSIGNALED(status) ? (ProcessResult){.end = PROCESS_SIGNALLED, .code = WTERMSIG(status)}
                             : (ProcessResult){.end = PROCESS_EXITED, .code = WEXITSTATUS(status)};
}

// Empties the log of a worker that is idle or gone.
static Text take_log(Pool *pool, const PoolWorker *worker) {
  Text log = {.arena = &pool->reply_arena};
  if (lseek(worker->log, 0, SEEK_CUR) <= 0) return log;
  lseek(worker->log, 0, SEEK_SET);
  while (receive_some(worker->log, &log)) continue;
  if (ftruncate(worker->log, 0) == 0) lseek(worker->log, 0, SEEK_SET);
  if (!pool->options.quiet) write_all(STDERR_FILENO, log.data, log.length);
  return log;
}

Pool *pool_create(Arena *arena, const PoolOptions *options) {
  Pool *pool = NEW(arena, Pool);
  *pool = (Pool){.options = *options,
                 .workers = NEW_ARRAY(arena, PoolWorker, options->workers),
                 .sockets = NEW_ARRAY(arena, struct pollfd, options->workers)};
  for (uint32_t i = 0; i < options->workers; i++)
    pool->workers[i] = (PoolWorker){.log = -1, .options = &pool->options, .reply.arena = arena};
  return pool;
}

static void stop_workers(Pool *pool) {
  uint64_t peak;
  for (uint32_t i = 0; i < pool->options.workers; i++)
    if (pool->workers[i].pid) stop_worker(&pool->workers[i], &peak);
}

void pool_restart(Pool *pool) {
  assert(!pool->busy);
  stop_workers(pool);
}

void pool_destroy(Pool *pool) {
  stop_workers(pool);
  for (uint32_t i = 0; i < pool->options.workers; i++)
    if (pool->workers[i].log >= 0) close(pool->workers[i].log);
  arena_free(&pool->reply_arena);
}

bool pool_has_room(const Pool *pool) {
  return pool->busy < pool->options.workers;
}

bool pool_submit(Pool *pool, const char *request, void *ticket, Error *error) {
  return pool_submit_for(pool, request, pool->options.seconds, ticket, error);
}

bool pool_submit_for(Pool *pool, const char *request, double seconds, void *ticket, Error *error) {
  assert(ticket && pool_has_room(pool));
  if (!interrupt_check(error)) return false;
  PoolWorker *worker = pool->workers;
  while (worker->ticket) worker++;
  if (!worker->pid && !start_worker(worker, error)) return false;
  worker->ticket = ticket;
  worker->started = clock_now();
  worker->seconds = seconds;
  worker->reply.length = 0;
  pool->busy++;
  send_string(worker->socket, request); // pool_wait notices a worker that has died
  return true;
}

static bool ran_out_of_memory(const Pool *pool, uint64_t peak) {
  // A worker's peak counts the pages that it got from us.
  struct rusage own = {0};
  getrusage(RUSAGE_SELF, &own);
  return peak > ((uint64_t)own.ru_maxrss << 10) + pool->options.memory_bytes / 2;
}

static void explain_death(Pool *pool, PoolWorker *worker, PoolReply *reply) {
  uint64_t peak;
  ProcessResult ended = stop_worker(worker, &peak);
  Text log = take_log(pool, worker);
  reply->log = text_string(&log);
  reply->signal = ended.end == PROCESS_SIGNALLED ? ended.code : 0;
  reply->end = POOL_ASSERTION_FAILED;
  reply->text = failed_assertion_in(&pool->reply_arena, log.data, log.length);
  if (reply->text) return;
  reply->end = ran_out_of_memory(pool, peak) ? POOL_OUT_OF_MEMORY : POOL_CRASHED;
  if (reply->end == POOL_CRASHED && process_was_killed(&ended)) reply->end = POOL_KILLED;
  reply->text = process_describe_end(&pool->reply_arena, &ended);
}

// Returns false if the worker is still at it.
static bool collect(Pool *pool, PoolWorker *worker, bool readable, PoolReply *reply) {
  *reply = (PoolReply){.ticket = worker->ticket, .text = "", .seconds = clock_now() - worker->started};
  uint64_t peak;
  if (readable && !receive_some(worker->socket, &worker->reply)) {
    explain_death(pool, worker, reply);
  } else if (is_complete(&worker->reply)) {
    reply->text = worker->reply.data;
  } else if (!readable && reply->seconds >= worker->seconds) {
    stop_worker(worker, &peak);
    reply->end = POOL_TIMED_OUT;
  } else {
    return false;
  }
  if (!reply->log) {
    Text log = take_log(pool, worker);
    reply->log = text_string(&log);
  }
  worker->ticket = NULL;
  pool->busy--;
  return true;
}

static void pass_interrupt_on(Pool *pool) {
  if (!interrupt_signal() || pool->interrupt_passed_on) return;
  pool->interrupt_passed_on = true;
  for (uint32_t i = 0; i < pool->options.workers; i++)
    if (pool->workers[i].ticket)
      kill(pool->workers[i].pid, pool->options.winds_down ? interrupt_signal() : SIGKILL);
}

bool pool_wait(Pool *pool, PoolReply *reply) {
  arena_reset(&pool->reply_arena);
  while (pool->busy) {
    pass_interrupt_on(pool);
    double wait = 1;
    for (uint32_t i = 0; i < pool->options.workers; i++) {
      const PoolWorker *worker = &pool->workers[i];
      pool->sockets[i] = (struct pollfd){.fd = worker->ticket ? worker->socket : -1, .events = POLLIN};
      double left = worker->started + worker->seconds - clock_now();
      if (worker->ticket && left < wait) wait = left > 0 ? left : 0;
    }
    poll(pool->sockets, pool->options.workers, (int)(wait * 1000) + 1);
    for (uint32_t i = 0; i < pool->options.workers; i++)
      if (pool->workers[i].ticket && collect(pool, &pool->workers[i], pool->sockets[i].revents, reply))
        return true;
  }
  return false;
}
