#include "support/process/subreaper.h"

#include "support/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static int exit_code(int status) {
  return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

static pid_t parent_of(pid_t process) {
  char path[64], line[512] = "";
  snprintf(path, sizeof path, "/proc/%d/stat", process);
  int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return 0;
  ssize_t size = read(descriptor, line, sizeof line - 1);
  close(descriptor);
  const char *name_end = size > 0 ? strrchr(line, ')') : NULL; // PID (NAME) STATE PARENT
  return name_end ? (pid_t)strtol(name_end + 3, NULL, 10) : 0;
}

// Orphans become our children, so killing children until none is left reaches every descendant.
static void kill_descendants(void) {
  do {
    DIR *processes = opendir("/proc");
    if (!processes) return;
    for (const struct dirent *entry; (entry = readdir(processes));) {
      pid_t process = (pid_t)strtol(entry->d_name, NULL, 10);
      if (process > 0 && parent_of(process) == getpid()) kill(process, SIGKILL);
    }
    closedir(processes);
  } while (wait(NULL) > 0);
}

static _Noreturn void run_program(const SubreaperTask *task, int output) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, NULL);
  dup2(output, STDOUT_FILENO);
  dup2(output, STDERR_FILENO);
  fcntl(task->shared, F_SETFD, 0);
  setenv("TMPDIR", task->scratch, true);
  for (size_t i = 0; i < task->environment.count; i++) putenv((char *)task->environment.items[i]);
  execv(task->argv.items[0], (char *const *)task->argv.items);
  dprintf(STDERR_FILENO, "cannot run %s: %s\n", task->argv.items[0], strerror(errno));
  _exit(127);
}

static int wait_for_end(pid_t program, const sigset_t *signals) {
  for (int received; sigwait(signals, &received) == 0 && received == SIGCHLD;)
    for (int status, ended; (ended = waitpid(-1, &status, WNOHANG)) > 0;)
      if (ended == program) return exit_code(status);
  return 128 + SIGTERM;
}

static _Noreturn void become_subreaper(const SubreaperTask *task, pid_t caller, int output,
                                       const sigset_t *signals) {
  setpgid(0, 0); // Ctrl-C is the caller's to handle
  prctl(PR_SET_NAME, "subreaper");
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  pid_t program = getppid() == caller ? fork() : -1;
  if (program == 0) run_program(task, output);
  int code = program > 0 ? wait_for_end(program, signals) : 127;
  kill_descendants();
  path_remove_tree(task->scratch);
  _exit(code);
}

bool subreaper_start(Arena *arena, SubreaperTask task, SupervisedProcess *process, Error *error) {
  PUSH(arena, &task.argv, NULL);
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0) return error_set(error, "cannot create a pipe: %s", strerror(errno));
  sigset_t signals, previous;
  sigemptyset(&signals);
  static const int AWAITED[] = {SIGCHLD, SIGTERM, SIGINT, SIGHUP};
  for (size_t i = 0; i < COUNT_OF(AWAITED); i++) sigaddset(&signals, AWAITED[i]);
  sigprocmask(SIG_BLOCK, &signals, &previous);
  pid_t caller = getpid(), subreaper = fork();
  if (subreaper == 0) become_subreaper(&task, caller, ends[1], &signals);
  int cause = errno;
  sigprocmask(SIG_SETMASK, &previous, NULL);
  close(ends[1]);
  if (subreaper < 0) {
    close(ends[0]);
    return error_set(error, "cannot run %s: %s", task.argv.items[0], strerror(cause));
  }
  fcntl(ends[0], F_SETFL, O_NONBLOCK);
  *process = (SupervisedProcess){subreaper, ends[0]};
  return true;
}

bool subreaper_has_ended(SupervisedProcess *process, int *code) {
  int status = 0;
  if (waitpid(process->subreaper, &status, WNOHANG) == 0) return false;
  *code = exit_code(status);
  process->subreaper = 0;
  return true;
}

void subreaper_kill(SupervisedProcess *process) {
  if (!process->subreaper) return;
  kill(process->subreaper, SIGTERM);
  while (waitpid(process->subreaper, NULL, 0) < 0 && errno == EINTR) continue;
  process->subreaper = 0;
}

void folder_remove_after_exit(const char *path) {
  pid_t owner = getpid();
  if (fork() != 0) return;
  sigset_t all;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, NULL);
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  while (getppid() == owner) sigwaitinfo(&all, NULL);
  path_remove_tree(path);
  _exit(0);
}
