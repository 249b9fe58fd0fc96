#include "fuzz/campaign/job.h"

#include "fuzz/campaign/folder.h"
#include "support/clock.h"
#include "support/file.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

// A harness that dies this often before it has tested this many programs cannot work here.
enum { MOST_FRUITLESS_STARTS = 3, FRUITFUL_PROGRAMS = 100 };

bool job_open(HarnessJob *job, const CampaignOptions *options, const char *harness, Error *error) {
  *job = (HarnessJob){.options = options, .harness = harness, .process.output = -1};
  job->shared_descriptor = memfd_create("shared-status", MFD_CLOEXEC);
  void *memory = MAP_FAILED;
  if (job->shared_descriptor >= 0 && ftruncate(job->shared_descriptor, sizeof(SharedStatus)) == 0)
    memory = mmap(NULL, sizeof(SharedStatus), PROT_READ | PROT_WRITE, MAP_SHARED, job->shared_descriptor, 0);
  if (memory == MAP_FAILED) return error_set(error, "cannot create shared memory: %s", strerror(errno));
  job->shared = memory;
  job->shared->most_programs = options->runs;
  return true;
}

static void clean_up(HarnessJob *job) {
  if (job->process.output >= 0) close(job->process.output);
  job->process.output = -1;
  if (job->minimized) path_remove_tree(job->minimized);
  job->minimized = NULL;
  job->minimizing = false;
  job->shared->activity[0] = '\0';
  arena_free(&job->arena);
}

void job_kill(HarnessJob *job) {
  subreaper_kill(&job->process);
  clean_up(job);
}

void job_close(HarnessJob *job) {
  job_kill(job);
  munmap(job->shared, sizeof(SharedStatus));
  close(job->shared_descriptor);
}

static void append(Arena *arena, Strings *to, const Strings *from) {
  for (size_t i = 0; i < from->count; i++) PUSH(arena, to, from->items[i]);
}

// To minimize, libFuzzer runs itself through a shell and quotes nothing. So each path on its command line is
// then replaced by the name of a descriptor, which it inherits.
static const char *shell_proof_path(HarnessJob *job, const char *path) {
  int descriptor = job->minimizing ? open(path, O_PATH) : -1;
  if (descriptor < 0) return path;
  PUSH(&job->arena, &job->lent_paths, descriptor);
  return arena_printf(&job->arena, "/proc/self/fd/%d", descriptor);
}

static void add_users_flags(HarnessJob *job, Strings *argv) {
  const Strings *flags = &job->options->libfuzzer_flags;
  for (size_t i = 0; i < flags->count; i++) {
    Text quoted = {.arena = &job->arena};
    text_add_shell_word(&quoted, flags->items[i]);
    if (!job->minimizing || string_equal(quoted.data, flags->items[i]))
      PUSH(&job->arena, argv, flags->items[i]);
  }
}

static bool start(HarnessJob *job, const Strings *last_arguments, Error *error) {
  // The harness has limits of its own for what it runs, and restarts are ours to decide.
  static const char *const COMMON_FLAGS[] = {"-timeout=0", "-rss_limit_mb=4096", "-verbosity=0",
                                             "-report_slow_units=1000000", "-detect_leaks=0"};
  Arena *arena = &job->arena;
  SubreaperTask task = {.scratch = folder_create_temporary(arena, error), .shared = job->shared_descriptor};
  if (!task.scratch) return false;
  const char *scratch = shell_proof_path(job, task.scratch), *folder = job->options->folder;
  PUSH(arena, &task.argv, shell_proof_path(job, job->harness));
  for (size_t i = 0; i < COUNT_OF(COMMON_FLAGS); i++) PUSH(arena, &task.argv, COMMON_FLAGS[i]);
  PUSH(arena, &task.argv, arena_printf(arena, "-artifact_prefix=%s/", scratch));
  if (job->minimizing) PUSH(arena, &task.argv, arena_printf(arena, "-merge_control_file=%s/merge", scratch));
  append(arena, &task.argv, last_arguments);
  add_users_flags(job, &task.argv);
  // The prefix keeps libFuzzer from taking a folder such as "-x" for a flag.
  PUSH(arena, &task.argv,
       shell_proof_path(job, arena_printf(arena, "%s%s/corpus", folder[0] == '/' ? "" : "./", folder)));
  append(arena, &task.environment, &job->options->environment);
  PUSH(arena, &task.environment, arena_printf(arena, "VPTRCHECK_OUT=%s", folder));
  PUSH(arena, &task.environment, arena_printf(arena, SETTING_SHARED_STATUS "=%d", job->shared_descriptor));
  if (job->minimizing) PUSH(arena, &task.environment, "VPTRCHECK_MINIMIZING=1");
  job->started = clock_now();
  job->programs_at_start = job->shared->programs;
  job->log_length = 0;
  return subreaper_start(arena, task, &job->process, error);
}

bool job_start_fuzzing(HarnessJob *job, uint64_t seed, Error *error) {
  Arena *arena = &job->arena;
  Strings arguments = {0};
  PUSH(arena, &arguments, arena_printf(arena, "-seed=%" PRIu64, seed % INT32_MAX + 1));
  // Reloading takes in what others have found. It goes by the clock, so a counted run does without.
  PUSH(arena, &arguments, job->options->runs ? "-reload=0" : "-reload=60");
  return start(job, &arguments, error);
}

bool job_start_minimizing(HarnessJob *job, Error *error) {
  Arena *arena = &job->arena;
  const char *folder = job->options->folder;
  job->minimizing = true;
  job->corpus_before = (Strings){0};
  job->lent_paths = (Descriptors){0};
  job->minimized =
      arena_printf(arena, "%s%s/.%s", folder[0] == '/' ? "" : "./", folder, folder_unique_name(arena));
  if (!folder_list(arena, path_join(arena, folder, "corpus"), &job->corpus_before, error) ||
      !folder_create(job->minimized, error))
    return false;
  Strings arguments = {0};
  PUSH(arena, &arguments, "-merge=1");
  PUSH(arena, &arguments, shell_proof_path(job, job->minimized));
  bool started = start(job, &arguments, error);
  for (size_t i = 0; i < job->lent_paths.count; i++) close(job->lent_paths.items[i]);
  return started;
}

static void read_output(HarnessJob *job) {
  for (;;) {
    if (job->log_length == sizeof job->log - 1) {
      size_t dropped = sizeof job->log / 4;
      memmove(job->log, job->log + dropped, job->log_length -= dropped);
    }
    ssize_t size =
        read(job->process.output, job->log + job->log_length, sizeof job->log - 1 - job->log_length);
    if (size <= 0) break;
    job->log_length += (size_t)size;
  }
  job->log[job->log_length] = '\0';
}

static const char *log_tail(const HarnessJob *job) {
  enum { TAIL_BYTES = 1500 };
  return job->log + (job->log_length > TAIL_BYTES ? job->log_length - TAIL_BYTES : 0);
}

// Leaves room to grow, or the next input would start the next minimization.
static void finish_minimizing(HarnessJob *job, bool succeeded) {
  const CampaignOptions *options = job->options;
  bool trusted = succeeded && folder_count(job->minimized, ".") > 0;
  if (!trusted)
    fprintf(options->log, "\nlibFuzzer could not minimize the corpus, so it is only trimmed:\n%s\n",
            log_tail(job));
  folder_prune_corpus(&job->arena, path_join(&job->arena, options->folder, "corpus"), &job->corpus_before,
                      trusted ? job->minimized : NULL, options->corpus_limit - options->corpus_limit / 3);
}

static bool judge_end(HarnessJob *job, int code, Error *error) {
  SharedStatus *shared = job->shared;
  if (shared->failure.message[0]) {
    const char *unstored = strstr(job->log, "vptrcheck: finding ");
    if (unstored) fprintf(job->options->log, "\n%s", unstored);
    return error_set(error, "%s", shared->failure.message);
  }
  job->finished = shared->stop || (job->options->runs && shared->programs >= job->options->runs);
  if (job->minimizing && !shared->stop) finish_minimizing(job, code == 0);
  if (job->finished || job->minimizing) return true;
  bool fruitful = shared->programs - job->programs_at_start >= FRUITFUL_PROGRAMS;
  job->fruitless_starts = fruitful ? 0 : job->fruitless_starts + 1;
  const char *tail = log_tail(job);
  if (job->fruitless_starts == MOST_FRUITLESS_STARTS)
    return error_set(error, "%s keeps ending with code %d:\n%s", job->harness, code, tail);
  if (code) fprintf(job->options->log, "\nA harness ended with code %d and is restarted:\n%s\n", code, tail);
  return true;
}

bool job_poll(HarnessJob *job, Error *error) {
  if (!job_is_running(job)) return true;
  int code;
  bool ended = subreaper_has_ended(&job->process, &code);
  read_output(job);
  if (!ended) return true;
  bool ok = judge_end(job, code, error);
  clean_up(job);
  return ok;
}
