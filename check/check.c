#include "check/check.h"

#include "check/answer/answer_json.h"
#include "check/stages/proofs.h"
#include "check/stages/stages.h"
#include "support/clock.h"
#include "support/file.h"
#include "support/interrupt.h"
#include "support/path_forms.h"
#include "toolchain/recording.h"
#include "toolchain/tools.h"

#include <math.h>

// Files are dealt out in turn, in an order that all shards agree on.
static void add_files(CheckSession *session, const Project *project) {
  const CheckOptions *options = session->options;
  for (size_t i = 0; i < project->files.count; i++) {
    const ProjectFile *source = &project->files.items[i];
    PUSH(session->arena, &session->files,
         (CompiledFile){.source = source,
                        .lto = options->chooses_lto ? options->lto : source->flags.lto,
                        .is_in_shard =
                            !options->shard.count || i % options->shard.count + 1 == options->shard.number,
                        .stem = arena_printf(session->arena, "%s/%zu", session->scratch, i)});
  }
}

// Limits of time and memory do not count, so that a shard can be run again with more.
static uint64_t name_job(const CheckSession *session) {
  const CheckOptions *options = session->options;
  Arena scratch = {0};
  Text text = {.arena = &scratch};
  text_printf(&text, "%s %s %u %d %d %s", VPTRCHECK_VERSION, session->answer->compiler,
              options->proofs.strategy.source_unroll, options->proofs.strategy.reuses_storage,
              options->skips_gain, options->run ? options->run : "");
  for (size_t i = 0; i < session->files.count; i++) {
    const ProjectFile *source = session->files.items[i].source;
    text_printf(&text, "\n%s %d", source->name, session->files.items[i].lto);
    for (size_t j = 0; j < source->flags.words.count; j++)
      text_printf(&text, " %s", source->flags.words.items[j]);
    Error unreadable; // the shard that compiles it says so
    file_read(source->path, IR_MAX_FILE_BYTES, &text, &unreadable);
  }
  uint64_t job = hash_bytes(text.data, text.length);
  arena_free(&scratch);
  return job;
}

// What is most likely to find a problem comes first, in case the time runs out.
static void run_stages(CheckSession *session) {
  compile_files(session);
  if (session_leads(session)) lint_project(session);
  if (session_leads(session) && session->options->run) run_tests(session);
  Proofs *proofs = proofs_start(session);
  if (session->options->seconds > 0) proofs_run(proofs, ROUND_GROUPS);
  if (!session->options->skips_gain) count_gains(session);
  proofs_run(proofs, ROUND_ALL);
  proofs_finish(proofs);
}

static bool find_plugin(CheckSession *session, Error *error) {
  const char *given = session->options->plugin;
  if (given && !path_exists(given)) return error_set(error, "%s: no such file", given);
  if (given || session->release == VPTRCHECK_LLVM) {
    session->plugin =
        given ? path_resolve(session->arena, "", given) : recording_plugin(session->arena, error);
    return session->plugin != NULL;
  }
  PUSH(session->arena, &session->answer->notes,
       arena_printf(session->arena,
                    "the steps are those of opt %u, and are not counted; --plugin records clang's own",
                    session->release));
  return true;
}

static bool check_in_scratch(CheckSession *session, uint64_t *job, Error *error) {
  Arena *arena = session->arena;
  const CheckOptions *options = session->options;
  ProjectAnswer *answer = session->answer;
  Project project;
  if (!(answer->compiler = tool_version(arena, options->cc, error)) ||
      !key_of_tools(arena, options->cc, session->scratch, &session->tools, error) ||
      !project_load(arena, options->build, &options->selection, options->cc, &project, error))
    return false;
  session->release = tool_major_version(answer->compiler, "clang");
  if (!find_plugin(session, error)) return false;
  answer->database = project.database;
  answer->dropped = project.dropped;
  if (project.other_files)
    PUSH(arena, &answer->notes,
         arena_printf(arena,
                      "%zu of the commands compile%s C, assembly or a header, which the flag does not affect",
                      project.other_files, project.other_files == 1 ? "s" : ""));
  add_files(session, &project);
  *job = options->shard.count ? name_job(session) : 0;
  run_stages(session);
  return true;
}

bool check_project(Arena *arena, const CheckOptions *options, ProjectAnswer *answer, uint64_t *job,
                   Error *error) {
  double start = clock_now();
  *answer = (ProjectAnswer){0};
  const char *scratch = folder_create_temporary(arena, error);
  if (!scratch) return false;
  CheckSession session = {.arena = arena,
                          .options = options,
                          .scratch = path_resolve(arena, "", scratch),
                          .deadline = options->seconds > 0 ? start + options->seconds : HUGE_VAL,
                          .bugs = known_bugs_load(arena),
                          .answer = answer};
  bool ok = check_in_scratch(&session, job, error);
  path_remove_tree(scratch);
  cache_trim(&options->cache);
  answer_quote_sources(arena, answer);
  answer_arrange(arena, answer);
  answer->seconds = clock_now() - start;
  answer->was_interrupted = interrupt_signal() != 0;
  return ok;
}

bool check_merge(Arena *arena, const ShardFiles *shards, ProjectAnswer *answer, Error *error) {
  *answer = (ProjectAnswer){0};
  for (size_t i = 0; i < shards->count; i++) {
    ProjectAnswer part;
    if (!answer_from_json(arena, shards->items[i].root, shards->items[i].path, &part, error)) return false;
    answer_absorb(arena, answer, &part);
    answer->database = part.database;
    answer->compiler = part.compiler;
    answer->seconds = fmax(answer->seconds, part.seconds);
  }
  for (size_t i = 0; i < answer->problems.count; i++) answer->problems.items[i].in_baseline = false;
  answer_arrange(arena, answer);
  return true;
}
