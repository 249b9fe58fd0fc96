#include "toolchain/driver_jobs.h"

#include "support/file.h"
#include "support/interrupt.h"
#include "support/process/process.h"
#include "toolchain/tools.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LONGEST_COMMAND_LINE = 100000 };

// A job's words are all quoted, and may hold line breaks. Returns where the next line starts.
static const char *parse_job(Arena *arena, const char *next, Strings *job) {
  while (starts_with(next, " \"")) {
    Text word = {.arena = arena};
    for (next += 2; *next && *next != '"'; next++) {
      if (*next == '\\' && next[1]) next++;
      text_add_bytes(&word, next, 1);
    }
    next += *next == '"';
    PUSH(arena, job, text_string(&word));
  }
  return next + (*next == '\n');
}

static bool is_banner(const char *line) {
  static const char *const PREFIXES[] = {
      "Target: ", "Thread model: ", "InstalledDir: ", "Build config: ", "Configuration file: "};
  for (size_t i = 0; i < COUNT_OF(PREFIXES); i++)
    if (starts_with(line, PREFIXES[i])) return true;
  return false;
}

static void parse_listing(Arena *arena, const char *listing, JobList *list) {
  Text banner = {.arena = arena}, diagnostics = {.arena = arena};
  while (*listing) {
    if (starts_with(listing, " \"")) {
      Strings job = {0};
      listing = parse_job(arena, listing, &job);
      PUSH(arena, &list->jobs, job);
      continue;
    }
    size_t length = strcspn(listing, "\n");
    const char *line = arena_strndup(arena, listing, length);
    unsigned version = list->major_version ? 0 : tool_major_version(line, "clang");
    listing += length + (listing[length] == '\n');
    if (version) list->major_version = version;
    if (!string_equal(line, " (in-process)"))
      text_printf(version || is_banner(line) ? &banner : &diagnostics, "%s\n", line);
  }
  list->banner = text_string(&banner);
  list->diagnostics = text_string(&diagnostics);
}

// The driver would decide by its own standard error, which is our pipe. The user's options come later.
static bool wants_colour(void) {
  const char *terminal = getenv("TERM");
  return isatty(STDERR_FILENO) && terminal && !string_equal(terminal, "dumb") && !getenv("NO_COLOR");
}

bool jobs_list(Arena *arena, const char *compiler, const Strings *arguments, const char *folder,
               JobList *list, Error *error) {
  Strings command = {0};
  PUSH(arena, &command, compiler);
  PUSH(arena, &command, "-###");
  if (wants_colour()) PUSH(arena, &command, "-fcolor-diagnostics");
  for (size_t i = 0; i < arguments->count; i++) PUSH(arena, &command, arguments->items[i]);
  PUSH(arena, &command, NULL);
  const char *environment[] = {arena_printf(arena, "TMPDIR=%s", folder), NULL};
  ProcessResult result;
  if (!process_run(arena, command.items, &(ProcessOptions){.environment = environment}, &result, error))
    return false;
  *list = (JobList){0};
  parse_listing(arena, text_string(&result.err), list);
  // Before version 17, -### exits with 0 even after an error.
  list->accepted = process_succeeded(&result) && !strstr(list->diagnostics, "error: ");
  return true;
}

static void add_quoted_words(Text *text, const Strings *job, size_t first) {
  for (size_t i = first; i < job->count; i++) {
    text_add(text, " \"");
    for (const char *next = job->items[i]; *next; next++) {
      if (*next == '"' || *next == '\\') text_add(text, "\\");
      text_add_bytes(text, next, 1);
    }
    text_add(text, "\"");
  }
}

// As `clang -v` does, which CMake reads to learn the implicit libraries.
const char *job_quote(Arena *arena, const Strings *job) {
  Text text = {.arena = arena};
  for (size_t i = 0; i < job->count; i++) {
    if (i == 0 || strpbrk(job->items[i], " \"\\$"))
      add_quoted_words(&text, &(Strings){.items = &job->items[i], .count = 1}, 0);
    else
      text_printf(&text, " %s", job->items[i]);
  }
  return text_string(&text);
}

// The listing has expanded the user's response files, so a long command needs one again.
static bool fit_command_line(Arena *arena, Strings *job, const char *folder, Error *error) {
  size_t kept = job_find(job, "-cc1") == 1 ? 2 : 1;
  Text words = {.arena = arena};
  add_quoted_words(&words, job, kept);
  if (words.length <= LONGEST_COMMAND_LINE) return true;
  const char *path = path_join(arena, folder, "arguments.rsp");
  job->count = kept;
  PUSH(arena, job, arena_printf(arena, "@%s", path));
  return file_write_scratch(path, words.data, words.length, error);
}

bool job_run(Arena *arena, const Strings *job, const char *folder, int *code, Error *error) {
  Strings command = job_copy(arena, job);
  if (!fit_command_line(arena, &command, folder, error)) return false;
  PUSH(arena, &command, NULL);
  fflush(NULL);
  pid_t child = 0;
  int status = 0,
      cause = posix_spawnp(&child, command.items[0], NULL, NULL, (char *const *)command.items, environ);
  if (cause) return error_set(error, "cannot run %s: %s", command.items[0], strerror(cause));
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) return error_set(error, "cannot wait for %s: %s", command.items[0], strerror(errno));
    if (interrupt_signal()) kill(child, SIGTERM); // which lets it remove a half-written output
  }
  if (!interrupt_check(error)) return false;
  *code = WEXITSTATUS(status);
  return WIFEXITED(status) ||
         error_set(error, "%s was ended by a signal: %s", command.items[0], strsignal(WTERMSIG(status)));
}

size_t job_find(const Strings *job, const char *word) {
  for (size_t i = job->count; i-- > 1;)
    if (string_equal(job->items[i], word)) return i;
  return 0;
}

size_t job_find_prefix(const Strings *job, const char *prefix) {
  for (size_t i = job->count; i-- > 1;)
    if (starts_with(job->items[i], prefix)) return i;
  return 0;
}

Strings job_copy(Arena *arena, const Strings *job) {
  Strings copy = {0};
  for (size_t i = 0; i < job->count; i++) PUSH(arena, &copy, job->items[i]);
  return copy;
}

void job_insert(Arena *arena, Strings *job, size_t index, const char *word) {
  PUSH(arena, job, word);
  memmove(&job->items[index + 1], &job->items[index], (job->count - 1 - index) * sizeof *job->items);
  job->items[index] = word;
}

bool job_is_front_end(const Strings *job) {
  return job->count > 4 && string_equal(job->items[1], "-cc1") && job_find(job, "-x") == job->count - 3;
}

size_t job_find_action(const Strings *job) {
  static const char *const ACTIONS[] = {"-emit-obj", "-S", "-emit-llvm", "-emit-llvm-bc"};
  size_t last = 0;
  for (size_t i = 0; i < COUNT_OF(ACTIONS); i++)
    if (job_find(job, ACTIONS[i]) > last) last = job_find(job, ACTIONS[i]);
  return last;
}

bool job_generates_code(const Strings *job) {
  return job_is_front_end(job) && job_find_action(job) && job_find(job, "-o") &&
         job_find_prefix(job, "-ast-") < job_find_action(job) &&
         job_find(job, "-emit-pch") < job_find_action(job);
}

const char *job_input(const Strings *job) {
  return job->items[job->count - 1];
}

const char *job_output(const Strings *job) {
  return job->items[job_find(job, "-o") + 1];
}
