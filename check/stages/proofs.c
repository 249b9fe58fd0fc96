// Records are large, so only as many are made at a time as there are workers. Each is then proved by all
// workers.
#include "check/stages/proofs.h"

#include "check/answer/answer_json.h"
#include "check/stages/step_memory.h"
#include "check/stages/tasks.h"
#include "check/stages/verdicts.h"
#include "support/clock.h"
#include "support/file.h"
#include "toolchain/recording.h"
#include "validator/pipeline/recorded_steps.h"
#include "validator/result/step_counts.h"

#include <math.h>
#include <stdio.h>

// In a project with more bitcode than this, each file gets the short time-out of a large one.
enum { LARGE_PROJECT_BYTES = 1 << 20 };

typedef struct ProofJob {
  const Optimization *optimization;
  ProjectAnswer best; // has one part
  PartStatus recording;
  const char *complaint; // of a recording that is not done
} ProofJob;

struct Proofs {
  CheckSession *session;
  Digest settings;
  double timeout; // as in StepOptions
  VEC(ProofJob) jobs;
  VEC(ProofJob *) batch;
  StepMemory memory;

  ProofRound round;
  double round_start;
  uint64_t round_size, size_done;
  const ProofJob *current;
  CheckPart *part;     // of the current job
  bool was_cut_short;  // likewise
  NameMap group_users; // of the current record
};

static ProjectAnswer answer_of_one_part(Arena *arena, const Optimization *optimization) {
  ProjectAnswer answer = {0};
  PUSH(arena, &answer.parts,
       (CheckPart){
           .kind = optimization->kind, .name = optimization->name, .status = PART_UNFINISHED, .message = ""});
  return answer;
}

// A time-out is thus never taken for a result under another limit.
static Digest key_of_answer(const Proofs *proofs, const Optimization *optimization) {
  const ValidateOptions *options = &proofs->session->options->proofs;
  char limit[64];
  snprintf(limit, sizeof limit, "%.17g %.17g %d", proofs->timeout, options->strategy.timeout,
           options->hurries_among_many);
  Digest key = key_for(&proofs->settings, optimization->key.hex);
  return key_for_answer(&key, limit);
}

static void take_from_cache(Proofs *proofs, ProofJob *job) {
  CheckSession *session = proofs->session;
  Arena scratch = {0};
  Text text = {.arena = &scratch};
  Digest key = key_of_answer(proofs, job->optimization);
  ProjectAnswer cached;
  // Only a proof that runs can write its wrong steps.
  if (cache_get(&session->options->cache, &key, &text) && answer_decode(session->arena, text.data, &cached) &&
      cached.parts.count == 1 && !(cached.problems.count && session->options->step_folder)) {
    job->best = cached;
    job->best.parts.items->from_cache = true;
  }
  arena_free(&scratch);
}

Proofs *proofs_start(CheckSession *session) {
  Arena *arena = session->arena;
  const ValidateOptions *options = &session->options->proofs;
  Proofs *proofs = NEW(arena, Proofs);
  const char *settings = arena_printf(arena, "%u %d %zu %s", options->strategy.source_unroll,
                                      options->strategy.reuses_storage, (size_t)options->memory_megabytes,
                                      session->plugin ? digest_of_file(session->plugin).hex : "");
  *proofs = (Proofs){.session = session,
                     .settings = key_for(&session->tools, settings),
                     .memory.cache = &session->options->cache};
  Optimizations all = plan_optimizations(session);
  uint64_t size = 0;
  for (size_t i = 0; i < all.count; i++) size += all.items[i].size;
  if (options->hurries_among_many && size > LARGE_PROJECT_BYTES)
    proofs->timeout = TIMEOUT_AMONG_MANY_STEPS_SECONDS;
  for (size_t i = 0; i < all.count; i++) {
    PUSH(arena, &proofs->jobs,
         (ProofJob){.optimization = &all.items[i], .best = answer_of_one_part(arena, &all.items[i])});
    take_from_cache(proofs, &proofs->jobs.items[i]);
  }
  return proofs;
}

static void show_progress(void *context, size_t done, size_t total) {
  Proofs *proofs = context;
  CheckSession *session = proofs->session;
  double size = (double)proofs->size_done +
                (total ? (double)proofs->current->optimization->size * (double)done / (double)total : 0);
  double now = clock_now(),
         left =
             size > 0 ? (now - proofs->round_start) * ((double)proofs->round_size - size) / size : HUGE_VAL;
  left = fmax(0, fmin(left, session->deadline - now));
  session->progress.seconds_left = isinf(left) ? -1 : left;
  session_show_progress(session);
}

static void count_step(void *context, const Step *step) {
  Proofs *proofs = context;
  bool is_cut_short = was_not_reached(&step->result);
  proofs->part->counts.steps.of[outcome_of(&(FunctionResult){.verdict = step_verdict(&step->result)})]++;
  proofs->was_cut_short |= is_cut_short;
  proofs->session->progress.steps += !is_cut_short;
}

static bool is_group_user(void *proofs, const char *name) {
  return name_map_get(&((const Proofs *)proofs)->group_users, name);
}

static bool find_group_users(Arena *arena, const char *path, NameMap *users, Error *error) {
  Record record;
  *users = (NameMap){0};
  bool ok = record_open(&record, path, error);
  for (size_t i = 0; ok && i < record.symbols.count; i++) {
    const RecordedSymbol *symbol = record.symbols.items[i];
    size_t version = 0;
    while (version < symbol->versions.count && !symbol->versions.items[version]->uses_groups) version++;
    if (version < symbol->versions.count)
      name_map_put(arena, users, arena_strdup(arena, symbol->name), users);
  }
  record_close(&record);
  return ok;
}

// A record is a path. Without one, the file's IR goes through a pipeline of the compiler's release instead.
static bool prove_record(Proofs *proofs, const char *record, const StepOptions *steps, ProjectAnswer *answer,
                         Error *error) {
  CheckSession *session = proofs->session;
  const Optimization *optimization = proofs->current->optimization;
  Arena scratch = {0};
  ValidateOptions options = session->options->proofs;
  options.llvm_version = session->release;
  options.may_be_empty = true;
  options.llvm_version = session->release;
  options.at_link_time = optimization->kind == PART_LINK;
  options.context = proofs;
  if (record && proofs->round == ROUND_GROUPS) options.selects = is_group_user;
  Validation validation;
  bool ok = record ? (!options.selects || find_group_users(&scratch, record, &proofs->group_users, error)) &&
                         validate_record(&scratch, record, NULL, &options, steps, &validation, error)
                   : validate_with_opt(session, &scratch, optimization, &options, steps, &validation, error);
  if (ok && !add_verdicts(session, session->arena, optimization, &validation, answer))
    proofs->was_cut_short = true;
  arena_free(&scratch);
  return ok;
}

static bool prove_records(Proofs *proofs, const ProofJob *job, const StepOptions *steps,
                          ProjectAnswer *answer, Error *error) {
  if (job->recording == PART_FAILED) {
    // If the optimizer crashed, a run without the compiler around it can tell where.
    bool is_explained = job->optimization->kind == PART_FILE &&
                        prove_record(proofs, NULL, steps, answer, error) && answer->problems.count;
    return is_explained || error_set(error, "%s", job->complaint);
  }
  if (!proofs->session->plugin) return prove_record(proofs, NULL, steps, answer, error);
  Strings records = {0};
  if (!recording_list(proofs->session->arena, job->optimization->folder, &records, error)) return false;
  if (!records.count) return error_set(error, "the optimizer left no record of its steps");
  for (size_t i = 0; i < records.count; i++)
    if (!prove_record(proofs, records.items[i], steps, answer, error)) return false;
  return true;
}

static uint64_t decided_steps(const CheckPart *part) {
  return outcomes_total(&part->counts.steps) - part->counts.steps.of[OUTCOME_UNDECIDED];
}

// A round that the deadline cuts off may know less than the one before it.
static void keep_better(Arena *arena, ProofJob *job, ProjectAnswer answer) {
  const CheckPart *part = answer.parts.items;
  ProjectAnswer other = job->best;
  if (part->status == PART_UNFINISHED && decided_steps(part) < decided_steps(other.parts.items))
    other = answer;
  else
    job->best = answer;
  for (size_t i = 0; i < other.problems.count; i++)
    answer_add_problem(arena, &job->best, &other.problems.items[i]);
}

static void save_answer(const Proofs *proofs, const ProofJob *job) {
  Arena scratch = {0};
  Text text = {.arena = &scratch};
  answer_encode(&text, &job->best);
  Digest key = key_of_answer(proofs, job->optimization);
  cache_put(&proofs->session->options->cache, &key, text.data, text.length);
  arena_free(&scratch);
}

static void prove_job(Proofs *proofs, ProofJob *job) {
  CheckSession *session = proofs->session;
  const Optimization *optimization = job->optimization;
  double start = clock_now();
  ProjectAnswer answer = answer_of_one_part(session->arena, optimization);
  CheckPart *part = proofs->part = answer.parts.items;
  proofs->current = job;
  proofs->was_cut_short = false;
  const ProjectFile *source = optimization->files.items[0]->source;
  Digest entry =
      key_for(&proofs->settings, arena_printf(session->arena, "steps of %s %s %s", part_kind_name(part->kind),
                                              source->path, source->flags.output));
  const StepOptions steps = {.wrong_folder = session->options->step_folder,
                             .deadline = isinf(session->deadline) ? 0 : session->deadline,
                             .timeout = proofs->timeout,
                             .steps_only = true,
                             .cache = step_memory_open(&proofs->memory, &entry),
                             .progress = show_progress,
                             .report = count_step,
                             .context = proofs};
  Error error;
  bool ok = prove_records(proofs, job, &steps, &answer, &error);
  // A step that was not reached may show only as a doubt in another function.
  proofs->was_cut_short |= session_stop_reason(session) != NULL;
  if (ok && !proofs->was_cut_short && (proofs->round == ROUND_ALL || !session->plugin))
    part->status = PART_DONE;
  if (!ok && !session_stop_reason(session)) {
    part->status = PART_FAILED;
    part->message = arena_strdup(session->arena, error.message);
  }
  step_memory_close(&proofs->memory, part->status == PART_DONE);
  part->seconds = clock_now() - start + job->best.parts.items->seconds;
  keep_better(session->arena, job, answer);
  if (part->status == PART_DONE && job->recording == PART_DONE) save_answer(proofs, job);
}

static PartStatus record_job(const CheckSession *session, void *context, size_t index, Text *reply) {
  const Proofs *proofs = context;
  return session->plugin ? record_optimization(session, proofs->batch.items[index]->optimization, reply)
                         : PART_DONE;
}

static void note_recording(CheckSession *session, void *context, size_t index, PartStatus status,
                           const char *reply) {
  ProofJob *job = ((Proofs *)context)->batch.items[index];
  job->recording = status;
  job->complaint = arena_strdup(session->arena, reply);
}

static void prove_batch(Proofs *proofs) {
  CheckSession *session = proofs->session;
  tasks_run(session, &(Tasks){NULL, proofs->batch.count, NULL, record_job, note_recording, proofs});
  for (size_t i = 0; i < proofs->batch.count; i++) {
    ProofJob *job = proofs->batch.items[i];
    if (job->recording != PART_UNFINISHED && !session_stop_reason(session)) prove_job(proofs, job);
    path_remove_tree(job->optimization->folder);
    proofs->size_done += job->optimization->size;
    session->progress.files_done++;
  }
  proofs->batch.count = 0;
}

static bool is_due(const ProofJob *job, ProofRound round) {
  return job->best.parts.items->status == PART_UNFINISHED &&
         (round == ROUND_ALL || job->optimization->uses_groups);
}

void proofs_run(Proofs *proofs, ProofRound round) {
  CheckSession *session = proofs->session;
  proofs->round = round;
  proofs->round_start = clock_now();
  proofs->round_size = proofs->size_done = 0;
  session->progress =
      (CheckProgress){.stage = round == ROUND_GROUPS ? "proving functions with groups" : "proving"};
  for (size_t i = 0; i < proofs->jobs.count; i++) {
    if (!is_due(&proofs->jobs.items[i], round)) continue;
    proofs->round_size += proofs->jobs.items[i].optimization->size;
    session->progress.files++;
  }
  for (size_t i = 0; i < proofs->jobs.count && !session_stop_reason(session); i++) {
    if (is_due(&proofs->jobs.items[i], round)) PUSH(session->arena, &proofs->batch, &proofs->jobs.items[i]);
    if (proofs->batch.count == session->options->proofs.jobs || i + 1 == proofs->jobs.count)
      prove_batch(proofs);
  }
}

void proofs_finish(Proofs *proofs) {
  CheckSession *session = proofs->session;
  const char *stop = session_stop_reason(session);
  for (size_t i = 0; i < proofs->jobs.count; i++) {
    ProjectAnswer *best = &proofs->jobs.items[i].best;
    if (best->parts.items->status == PART_UNFINISHED)
      best->parts.items->message = stop ? stop : "a worker was killed";
    answer_absorb(session->arena, session->answer, best);
  }
  arena_free(&proofs->memory.arena);
}
