// Runs the self-checks over a range of seeds, in workers, so that a crash or a hang costs one case.
#include "bench/selfcheck/checks.h"
#include "cli/options.h"
#include "support/clock.h"
#include "support/file.h"
#include "support/map.h"
#include "support/process/pool.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct Check {
  const char *name;
  SelfcheckStatus (*run)(SelfcheckCase *item);
} Check;

static const Check CHECKS[] = {{"native", check_native},       {"closed", check_closed},
                               {"reflexive", check_reflexive}, {"edited", check_edited},
                               {"promised", check_promised},   {"weakened", check_weakened},
                               {"linked", check_linked},       {"loops", check_loops},
                               {"regions", check_regions},     {"real", check_real}};
static const char *const STATUS_NAMES[] = {"agreed", "skipped", "undecided", "disagreed"};

typedef struct Session {
  Arena *arena;
  const Check *check;
  uint64_t first_seed, cases, length, jobs;
  double timeout;
  const char *folder, *module;
  Samples *samples;
  bool verbose, keeps_all;
  Prover *prover; // a worker's own, like the solver
  Solver *solver;
  uint64_t counts[STATUS_COUNT];
} Session;

static void save(const Session *session, const SelfcheckCase *item, const char *side, const char *text) {
  Error error;
  const char *path = arena_printf(item->arena, "%s/%s-%" PRIu64 "-%s", session->folder, session->check->name,
                                  item->seed, side);
  if (text && !(folder_create(session->folder, &error) && file_write_string(path, text, &error)))
    command_error(error.message);
}

static const char *describe(Arena *arena, const Counterexample *example) {
  Text text = {.arena = arena};
  const Strings *lists[] = {&example->inputs, &example->environment};
  for (size_t i = 0; i < COUNT_OF(lists); i++)
    for (size_t j = 0; j < lists[i]->count; j++) text_printf(&text, "%s\n", lists[i]->items[j]);
  const CounterexampleSide *sides[] = {&example->source, &example->target};
  for (size_t i = 0; i < COUNT_OF(sides); i++) {
    text_add(&text, i ? "\nTarget\n" : "\nSource\n");
    for (size_t j = 0; j < sides[i]->steps.count; j++) {
      const TraceStep *step = &sides[i]->steps.items[j];
      text_printf(&text, "  %s%s%s\n", step->text, step->value ? " ; " : "", step->value ? step->value : "");
    }
  }
  return text.data;
}

// The request is a seed. The reply is the digit of a status, then the reason.
static void serve(void *context, const char *request, Text *reply) {
  Session *session = context;
  if (!session->prover) session->prover = prover_create();
  if (!session->solver) session->solver = solver_create();
  SelfcheckCase item = {reply->arena,    session->prover,  session->solver, strtoull(request, NULL, 10),
                        session->length, session->timeout, .reason = ""};
  item.random.state = hash_mix(hash_string(session->check->name), item.seed);
  item.samples = session->samples;
  item.least_kept = !session->folder ? STATUS_COUNT : session->keeps_all ? STATUS_AGREED : STATUS_UNDECIDED;
  SelfcheckStatus status = session->check->run(&item);
  if (status >= item.least_kept && status != STATUS_SKIPPED) {
    save(session, &item, "before.ll", item.before);
    save(session, &item, "after.ll", item.after);
    if (item.counterexample) save(session, &item, "replay.txt", describe(item.arena, item.counterexample));
  }
  text_printf(reply, "%d%s", (int)status, item.reason);
}

static void count_reply(Session *session, const PoolReply *reply) {
  bool answered = reply->end == POOL_ANSWERED;
  bool crashed = reply->end == POOL_CRASHED || reply->end == POOL_ASSERTION_FAILED;
  SelfcheckStatus status = answered  ? (SelfcheckStatus)(reply->text[0] - '0')
                           : crashed ? STATUS_DISAGREED
                                     : STATUS_UNDECIDED;
  session->counts[status]++;
  if (status == STATUS_DISAGREED || (session->verbose && status != STATUS_AGREED))
    printf("%s, seed %s: %s: %s\n", session->check->name, (const char *)reply->ticket, STATUS_NAMES[status],
           answered  ? reply->text + 1
           : crashed ? reply->text
                     : "out of time or memory");
  fflush(stdout);
}

static bool run_check(Session *session, Error *error) {
  enum { WORKER_MEGABYTES = 2000, PROOFS_IN_A_CASE = 10 };
  Pool *pool =
      pool_create(session->arena, &(PoolOptions){.workers = (uint32_t)session->jobs,
                                                 .seconds = (double)PROOFS_IN_A_CASE * session->timeout,
                                                 .memory_bytes = (uint64_t)WORKER_MEGABYTES << 20,
                                                 .serve = serve,
                                                 .context = session});
  bool ok = true;
  PoolReply reply;
  for (uint64_t i = 0; i < session->cases && ok; i++) {
    if (!pool_has_room(pool) && pool_wait(pool, &reply)) count_reply(session, &reply);
    char *seed = arena_printf(session->arena, "%" PRIu64, session->first_seed + i);
    ok = pool_submit(pool, seed, seed, error);
  }
  while (pool_wait(pool, &reply)) count_reply(session, &reply);
  pool_destroy(pool);
  return ok;
}

static const Check *find_check(const char *name) {
  for (size_t i = 0; i < COUNT_OF(CHECKS); i++)
    if (string_equal(CHECKS[i].name, name)) return &CHECKS[i];
  return NULL;
}

static ExitCode run_checks(const Session *settings, const Strings *names) {
  ExitCode code = EXIT_CLEAN;
  for (size_t i = 0; i < names->count; i++) {
    Session session = *settings;
    session.check = find_check(names->items[i]);
    double start = clock_cpu();
    Error error;
    if (!run_check(&session, &error)) return command_error(error.message);
    printf("%s: %" PRIu64 " cases", session.check->name, session.cases);
    for (SelfcheckStatus status = 0; status < STATUS_COUNT; status++)
      printf(", %" PRIu64 " %s", session.counts[status], STATUS_NAMES[status]);
    printf(" (%.1f CPU seconds)\n", clock_cpu() - start);
    if (session.counts[STATUS_DISAGREED]) code = EXIT_FOUND;
  }
  return code;
}

static ExitCode run(Arena *arena, int argc, char **argv) {
  Session settings = {arena, .first_seed = 1, .cases = 100, .length = 8, .jobs = 1, .timeout = 10};
  const Option table[] = {
      {"cases", "N", "cases for each check", .number = &settings.cases, .minimum = 1},
      {"seed", "N", "the seed of the first case", .number = &settings.first_seed},
      {"length", "N", "the most statements in a function", .number = &settings.length, .minimum = 1,
       .maximum = 64},
      {"j", "N", "worker processes", .number = &settings.jobs, .minimum = 1, .maximum = 1024},
      {"timeout", "SECONDS", "for one proof", .seconds = &settings.timeout},
      {"out", "DIR", "keep each case that is undecided or disagrees", .string = &settings.folder},
      {"keep-agreed", NULL, "keep those that agree too, to try on another build",
       .flag = &settings.keeps_all},
      {"module", "FILE", "the IR whose functions `real` damages", .string = &settings.module},
      {"verbose", NULL, "list the skipped and undecided cases too", .flag = &settings.verbose},
  };
  const Usage usage = {
      .command = "selfcheck",
      .synopsis = "vptrcheck-selfcheck [CHECK...] [OPTIONS]",
      .summary = "Check the encoder, the interpreter and native execution against each other on random IR.\n"
                 "The checks are native, closed, reflexive, edited, promised, weakened, linked, loops, "
                 "regions and real.",
      .example = "vptrcheck-selfcheck edited --cases 20000 -j 2 --out disagreements",
      .options = table,
      .option_count = COUNT_OF(table)};
  Strings names = {0};
  ExitCode code;
  if (!options_parse(arena, &usage, argc, argv, &names, &code)) return code;
  for (size_t i = 0; i < names.count; i++)
    if (!find_check(names.items[i]))
      return usage_error(&usage, "there is no check named '%s'", names.items[i]);
  if (strings_have(&names, "real") && !settings.module) return usage_error(&usage, "'real' needs --module");
  bool all = !names.count;
  for (size_t i = 0; all && i < COUNT_OF(CHECKS); i++)
    if (CHECKS[i].run != check_real || settings.module) PUSH(arena, &names, CHECKS[i].name);
  Error error;
  if (settings.module && !(settings.samples = samples_open(settings.module, &error)))
    return command_error(error.message);
  code = run_checks(&settings, &names);
  samples_close(settings.samples);
  return code;
}

int main(int argc, char **argv) {
  Arena arena = {0};
  ExitCode code = run(&arena, argc - 1, argv + 1);
  arena_free(&arena);
  return (int)code;
}
