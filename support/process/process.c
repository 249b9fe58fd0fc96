#include "support/process/process.h"

#include "support/clock.h"
#include "support/file.h"
#include "support/interrupt.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#ifndef __has_feature
#define __has_feature(feature) 0
#endif

// What the child does: run a program, or call a function.
typedef struct Task {
  const char *const *argv;
  int (*body)(void *);
  void *context;
} Task;

// The third pipe carries errno if the child cannot start.
enum { PIPE_OUT, PIPE_ERR, PIPE_START, PIPE_COUNT };

static void set_address_limit(uint64_t bytes) {
#if __has_feature(address_sanitizer) || defined(__SANITIZE_ADDRESS__)
  (void)bytes; // the shadow memory alone exceeds any useful cap
#else
  setrlimit(RLIMIT_AS, &(struct rlimit){bytes, bytes});
#endif
}

void process_limit_memory(uint64_t bytes) {
  char line[128] = "0";
  FILE *statm = fopen("/proc/self/statm", "re");
  if (statm) {
    if (!fgets(line, sizeof line, statm)) line[0] = '\0';
    fclose(statm);
  }
  set_address_limit(strtoull(line, NULL, 10) * (uint64_t)sysconf(_SC_PAGESIZE) + bytes);
}

static _Noreturn void run_child(const Task *task, const ProcessOptions *options, pid_t parent, int input,
                                int pipes[PIPE_COUNT][2]) {
  setpgid(0, 0);
  interrupts_release();
  signal(SIGABRT, SIG_DFL);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(127);
  setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
  dup2(input, STDIN_FILENO);
  dup2(pipes[PIPE_OUT][1], STDOUT_FILENO);
  dup2(pipes[PIPE_ERR][1], STDERR_FILENO);
  for (const char *const *entry = options->environment; entry && *entry; entry++) putenv((char *)*entry);
  if (!options->folder || chdir(options->folder) == 0) {
    if (task->body) {
      close(pipes[PIPE_START][1]);
      if (options->memory_bytes) process_limit_memory(options->memory_bytes);
      int code = task->body(task->context);
      fflush(NULL);
      _exit(code);
    }
    if (options->memory_bytes)
      setrlimit(RLIMIT_AS, &(struct rlimit){options->memory_bytes, options->memory_bytes});
    if (task->argv) execvp(task->argv[0], (char *const *)task->argv);
  }
  int cause = errno;
  write_all(pipes[PIPE_START][1], &cause, sizeof cause);
  _exit(127);
}

// Returns false at the end of the stream.
static bool drain(int descriptor, Text *text, size_t limit) {
  char buffer[1 << 16];
  ssize_t size = read(descriptor, buffer, sizeof buffer);
  if (size <= 0) return size < 0 && errno == EINTR;
  size_t room = limit ? limit - text->length : SIZE_MAX;
  text_add_bytes(text, buffer, (size_t)size < room ? (size_t)size : room);
  return true;
}

// Leaves the child unreaped, so that its process group cannot be reused before we kill it.
static bool has_ended(pid_t child) {
  siginfo_t info = {0};
  return waitid(P_PID, (id_t)child, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid == child;
}

// Returns false if we stopped waiting for the child.
static bool collect_output(pid_t child, int out, int err, const ProcessOptions *options,
                           ProcessResult *result) {
  double started = clock_now(), deadline = started + options->seconds;
  struct pollfd streams[] = {{out, POLLIN, 0}, {err, POLLIN, 0}};
  Text *texts[] = {&result->out, &result->err};
  for (;;) {
    interrupt_if_overdue(started);
    if (interrupt_signal() || (options->seconds > 0 && clock_now() > deadline)) return false;
    if (streams[0].fd < 0 && streams[1].fd < 0) {
      if (has_ended(child)) return true;
      usleep(100);
      continue;
    }
    // A grandchild may hold the pipes open after the child has gone.
    bool ended = has_ended(child);
    int ready = poll(streams, 2, ended ? 0 : 20);
    if (ready == 0 && ended) return true;
    for (size_t i = 0; ready > 0 && i < 2; i++)
      if (streams[i].revents && !drain(streams[i].fd, texts[i], options->output_limit)) streams[i].fd = -1;
  }
}

static void supervise(pid_t child, int out, int err, const ProcessOptions *options, ProcessResult *result) {
  bool in_time = collect_output(child, out, err, options, result);
  kill(-child, SIGKILL);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  result->end = !in_time ? PROCESS_TIMED_OUT : WIFSIGNALED(status) ? PROCESS_SIGNALLED : PROCESS_EXITED;
  result->code = WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status);
}

// Input comes from a memory file, so that a child that does not read it cannot block us.
static int open_input(const ProcessOptions *options) {
  int input = memfd_create("input", MFD_CLOEXEC);
  if (input < 0) return -1;
  if (write_all(input, options->input, options->input_size) && lseek(input, 0, SEEK_SET) == 0) return input;
  close(input);
  return -1;
}

static bool run_task(Arena *arena, const Task *task, const ProcessOptions *options, ProcessResult *result,
                     Error *error) {
  *result = (ProcessResult){.out.arena = arena, .err.arena = arena};
  if (!interrupt_check(error)) return false;
  int pipes[PIPE_COUNT][2];
  size_t opened = 0;
  int input = open_input(options);
  while (input >= 0 && opened < PIPE_COUNT && pipe2(pipes[opened], O_CLOEXEC) == 0) opened++;
  pid_t parent = getpid(), child = -1;
  if (opened == PIPE_COUNT) {
    fflush(NULL);
    child = fork();
    if (child == 0) run_child(task, options, parent, input, pipes);
  }
  int cause = child < 0 ? errno : 0;
  for (size_t i = 0; i < opened; i++) close(pipes[i][1]);
  if (child > 0) {
    while (read(pipes[PIPE_START][0], &cause, sizeof cause) < 0 && errno == EINTR) continue;
    supervise(child, pipes[PIPE_OUT][0], pipes[PIPE_ERR][0], options, result);
  }
  for (size_t i = 0; i < opened; i++) close(pipes[i][0]);
  if (input >= 0) close(input);
  if (!cause) return interrupt_check(error);
  return error_set_fault(error, "cannot run %s: %s", task->argv ? task->argv[0] : "a child process",
                         strerror(cause));
}

bool process_run(Arena *arena, const char *const *argv, const ProcessOptions *options, ProcessResult *result,
                 Error *error) {
  return run_task(arena, &(Task){.argv = argv}, options, result, error);
}

bool process_call(Arena *arena, int (*body)(void *), void *context, const ProcessOptions *options,
                  ProcessResult *result, Error *error) {
  return run_task(arena, &(Task){.body = body, .context = context}, options, result, error);
}

bool process_succeeded(const ProcessResult *result) {
  return result->end == PROCESS_EXITED && result->code == 0;
}

bool process_was_killed(const ProcessResult *result) {
  return result->end == PROCESS_SIGNALLED && signal_is_external(result->code);
}

const char *process_describe_end(Arena *arena, const ProcessResult *result) {
  if (result->end == PROCESS_TIMED_OUT) return "a time-out";
  if (result->end == PROCESS_EXITED) return arena_printf(arena, "exit code %d", result->code);
  return arena_printf(arena, "signal %d (%s)", result->code, strsignal(result->code));
}

uint32_t processor_count(void) {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? (uint32_t)CPU_COUNT(&allowed) : 1;
}
