#include "check/stages/tasks.h"

#include "support/clock.h"
#include "support/process/pool.h"
#include "support/process/process.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_MESSAGE = 4000 };
// The project's own files decide how much a compiler needs, so there is no cap to speak of.
static const uint64_t AMPLE_MEMORY = (uint64_t)1 << 46;

typedef struct Worker {
  const CheckSession *session;
  const Tasks *tasks;
} Worker;

// A reply starts with the digit of its status.
static void serve(void *context, const char *request, Text *reply) {
  const Worker *worker = context;
  Text result = {.arena = reply->arena};
  PartStatus status =
      worker->tasks->work(worker->session, worker->tasks->context, strtoull(request, NULL, 10), &result);
  text_printf(reply, "%d%s", (int)status, text_string(&result));
}

static void collect(CheckSession *session, const Tasks *tasks, size_t index, PartStatus status,
                    const char *reply) {
  tasks->collect(session, tasks->context, index, status, reply);
  if (!tasks->stage) return;
  session->progress.files_done++;
  session_show_progress(session);
}

static bool collect_next(CheckSession *session, const Tasks *tasks, Pool *pool) {
  PoolReply reply;
  if (!pool_wait(pool, &reply)) return false;
  size_t index = (uintptr_t)reply.ticket - 1;
  const char *stop = session_stop_reason(session);
  if (reply.end == POOL_ANSWERED)
    collect(session, tasks, index, (PartStatus)(*reply.text - '0'), reply.text + 1);
  else if (stop)
    collect(session, tasks, index, PART_UNFINISHED, stop);
  else
    collect(session, tasks, index, PART_FAILED,
            arena_printf(session->arena, "a worker ended with %s", reply.text));
  return true;
}

static double seconds_left(const CheckSession *session) {
  return fmax(session->deadline - clock_now(), 1e-3);
}

void tasks_run(CheckSession *session, const Tasks *tasks) {
  Worker worker = {session, tasks};
  Pool *pool = pool_create(session->arena, &(PoolOptions){.workers = session->options->proofs.jobs,
                                                          .seconds = seconds_left(session),
                                                          .memory_bytes = AMPLE_MEMORY,
                                                          .serve = serve,
                                                          .context = &worker,
                                                          .quiet = true});
  if (tasks->stage) session->progress = (CheckProgress){.stage = tasks->stage, .seconds_left = -1};
  for (size_t i = 0; tasks->stage && i < tasks->count; i++)
    session->progress.files += !tasks->is_wanted || tasks->is_wanted(session, i);
  for (size_t i = 0; i < tasks->count; i++) {
    if (tasks->is_wanted && !tasks->is_wanted(session, i)) continue;
    if (!pool_has_room(pool)) collect_next(session, tasks, pool);
    Error error;
    if (session_stop_reason(session))
      collect(session, tasks, i, PART_UNFINISHED, session_stop_reason(session));
    else if (!pool_submit(pool, arena_printf(session->arena, "%zu", i), (void *)(uintptr_t)(i + 1), &error))
      collect(session, tasks, i, PART_FAILED, error.message);
  }
  while (collect_next(session, tasks, pool)) continue;
  pool_destroy(pool);
}

PartStatus task_fail(Text *reply, const char *message) {
  *reply = (Text){.arena = reply->arena};
  text_add(reply, message);
  return PART_FAILED;
}

PartStatus run_tool(const CheckSession *session, const Strings *command, const char *folder,
                    const char *setting, Text *output) {
  Arena *arena = output->arena;
  const char **argv = NEW_ARRAY(arena, const char *, command->count + 1);
  memcpy(argv, command->items, command->count * sizeof *argv);
  const ProcessOptions options = {
      .seconds = seconds_left(session),
      .folder = folder,
      .environment = (const char *[]){arena_printf(arena, "TMPDIR=%s", session->scratch), setting, NULL}};
  ProcessResult result;
  Error error;
  bool ran = process_run(arena, argv, &options, &result, &error);
  *output = (Text){.arena = arena};
  if (ran && process_succeeded(&result)) {
    *output = result.out;
    return PART_DONE;
  }
  const char *stop = session_stop_reason(session);
  if (stop || !ran)
    text_add(output, stop ? stop : error.message);
  else
    text_printf(output, "%s ended with %s\n%.*s", argv[0], process_describe_end(arena, &result),
                LONGEST_MESSAGE, text_string(&result.err));
  return stop ? PART_UNFINISHED : PART_FAILED;
}

Strings compiler_command(const CheckSession *session, Arena *arena, const ProjectFile *file,
                         const char *const *words) {
  static const char *const QUIET[] = {"-w", "-Qunused-arguments", "-fno-crash-diagnostics"};
  Strings command = {0};
  PUSH(arena, &command, session->options->cc);
  for (size_t i = 0; i < file->flags.words.count; i++) PUSH(arena, &command, file->flags.words.items[i]);
  for (size_t i = 0; i < COUNT_OF(QUIET); i++) PUSH(arena, &command, QUIET[i]);
  for (; *words; words++) PUSH(arena, &command, *words);
  return command;
}

PartStatus run_compiler(const CheckSession *session, const ProjectFile *file, const char *const *words,
                        Text *output) {
  Strings command = compiler_command(session, output->arena, file, words);
  return run_tool(session, &command, file->folder, NULL, output);
}
