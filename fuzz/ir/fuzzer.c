// A case is one genome under one pipeline. An input holds several cases, to amortize the costliest step. In
// process that step is parsing, so one module meets several passes. With an opt it is starting the program,
// so the module holds a batch: mutants of the genome and fresh ones, all derived from the input's bytes.
#include "fuzz/ir/fuzzer.h"

#include "fuzz/ir/generator/generate.h"
#include "fuzz/ir/passes.h"
#include "fuzz/ir/triage.h"
#include "toolchain/pipeline_text.h"

#include <stdlib.h>
#include <string.h>

enum { RUNS_PER_FUNCTION = 4, CASES_PER_OPT = 32, MOST_REJECTIONS = 20 };

typedef struct IrFuzzer {
  Session session;
  IrTriage triage;
  Arena scratch;
  uint64_t prove_every;
  uint32_t rejections;   // in a row
  bool *usable, *probed; // for each pass
} IrFuzzer;

static void fuzzer_close(void *context) {
  IrFuzzer *fuzzer = context;
  test_process_destroy(fuzzer->session.process);
  arena_free(&fuzzer->scratch);
}

static void *fuzzer_open(Arena *arena, Worker *worker, Strings corpora, Error *error) {
  (void)corpora;
  IrFuzzer *fuzzer = NEW(arena, IrFuzzer);
  const char *seconds = worker_setting(SETTING_TIMEOUT, NULL), *every = worker_setting(SETTING_PROVE, NULL);
  *fuzzer = (IrFuzzer){.session = {.worker = worker, .tested.opt = worker_setting(SETTING_OPT, NULL)},
                       .triage.arena = arena,
                       .prove_every = every ? strtoull(every, NULL, 10) : DEFAULT_PROVE_EVERY,
                       .usable = NEW_ARRAY(arena, bool, pass_count()),
                       .probed = NEW_ARRAY(arena, bool, pass_count())};
  Session *session = &fuzzer->session;
  session->pipeline = worker_setting(SETTING_PASSES, NULL);
  session->tested.seconds = seconds ? strtod(seconds, NULL) : DEFAULT_OPTIMIZER_SECONDS;
  if (!(session->tested.seconds > 0)) {
    error_set(error, "%s=%s: not a positive number of seconds", SETTING_TIMEOUT, seconds);
    return NULL;
  }
  session->compiler = tested_optimizer_identify(arena, &session->tested, error);
  if (session->pipeline)
    session->pipeline = pipeline_normalize(arena, session->pipeline, session->tested.version);
  session->process = session->compiler ? test_process_create(arena, &session->tested, error) : NULL;
  if (!session->process) return NULL;
  if (session_probe(session, session->pipeline ? session->pipeline : "verify", error)) return fuzzer;
  fuzzer_close(fuzzer);
  return NULL;
}

// Asks the optimizer once about each pass, since one that is newer than our table may have dropped some.
static const char *usable_text(IrFuzzer *fuzzer, uint8_t choice) {
  size_t index = choice % pass_count();
  const char *text = pass_text(pass_at(index), fuzzer->session.tested.version);
  Error ignored;
  if (!fuzzer->probed[index])
    fuzzer->usable[index] = text && session_accepts(&fuzzer->session, text, &ignored);
  fuzzer->probed[index] = true;
  return fuzzer->usable[index] ? text : NULL;
}

// Combinations of passes are too many to be features, so they share one key.
enum { KEY_OF_COMBINATIONS = 1 };

static uint64_t pass_key_of(uint8_t choice) {
  return pass_at(choice)->level == LEVEL_PIPELINE ? KEY_OF_COMBINATIONS : hash_string(pass_at(choice)->name);
}

static void choose_pipelines(IrFuzzer *fuzzer, const PassChoice *choice, IrTestCase *test) {
  test->pipeline = fuzzer->session.pipeline;
  test->pass_keys[0] =
      fuzzer->session.pipeline || choice->extra ? KEY_OF_COMBINATIONS : pass_key_of(choice->passes[0]);
  if (fuzzer->session.pipeline) return;
  const TestedOptimizer *tested = &fuzzer->session.tested;
  for (size_t i = 0; i <= choice->extra; i++) usable_text(fuzzer, choice->passes[i]);
  test->pipeline = pipeline_text(&fuzzer->scratch, choice, tested->version, fuzzer->usable);
  for (size_t i = choice->extra + 1U, count = 0; i < MAX_PASSES && !tested->opt; i++) {
    test->alternatives[count] = usable_text(fuzzer, choice->passes[i]);
    if (test->alternatives[count]) test->pass_keys[++count] = pass_key_of(choice->passes[i]);
  }
}

// Returns how many genomes there are now.
static size_t fill_batch(const IrFuzzer *fuzzer, Genome *genomes, uint64_t seed) {
  Random random = {seed};
  size_t count = 1;
  for (; count < CASES_PER_OPT && worker_begin(fuzzer->session.worker); count++) {
    genomes[count] = genomes[0];
    if (count % 2)
      genome_draw(&genomes[count], &random, 0);
    else
      for (uint32_t steps = 1 + random_below(&random, 4); steps; steps--)
        genome_mutate(&genomes[count], &random);
  }
  return count;
}

static const char *module_of(IrFuzzer *fuzzer, const Genome *genomes, size_t count) {
  GeneratorOptions options = {.llvm_version = fuzzer->session.tested.version};
  options.without_strip = options.llvm_version >= FIRST_LLVM_WITHOUT_STRIP;
  // Our own LLVM reads the module too.
  if (options.llvm_version > VPTRCHECK_LLVM) options.llvm_version = VPTRCHECK_LLVM;
  return genomes_to_module(&fuzzer->scratch, genomes, count, &options);
}

// Narrows a failure of a batch to the genome that caused it, if that fails alone.
static void isolate_genome(IrFuzzer *fuzzer, const Genome *genomes, size_t count, IrFailure *failure) {
  const char *suffix = strchr(failure->result.function, '.');
  size_t index = suffix ? strtoul(suffix + 1, NULL, 10) % count : 0;
  if (*failure->result.function &&
      failure_recurs(&fuzzer->session, failure, module_of(fuzzer, genomes + index, 1), failure->pipeline))
    return;
  while (count > 1) {
    size_t half = count / 2;
    bool in_first =
        failure_recurs(&fuzzer->session, failure, module_of(fuzzer, genomes, half), failure->pipeline);
    if (!in_first && !failure_recurs(&fuzzer->session, failure,
                                     module_of(fuzzer, genomes + half, count - half), failure->pipeline))
      return;
    genomes += in_first ? 0 : half;
    count = in_first ? half : count - half;
  }
}

// A test stands for one case for each genome and each pipeline. Triage accounts for one that failed.
static void count_outcomes(Worker *worker, const IrTestResult *result, size_t genomes) {
  uint64_t finished = result->alternatives_begun + (result->end < IR_TEST_FAILED);
  worker_judged(worker, genomes * (finished - result->inconclusive));
  worker_inconclusive(worker, genomes * result->inconclusive, result->doubt);
}

static InputOutcome test_genomes(IrFuzzer *fuzzer, Genome *genomes, uint64_t seed, Error *error) {
  Session *session = &fuzzer->session;
  bool measuring = worker_minimizing(session->worker);
  size_t count = session->tested.opt && !measuring ? fill_batch(fuzzer, genomes, seed) : 1;
  IrTestCase test = {.module = module_of(fuzzer, genomes, count),
                     .seed = seed,
                     .runs = RUNS_PER_FUNCTION,
                     .prove = fuzzer->prove_every && seed % fuzzer->prove_every == 0 && !measuring};
  choose_pipelines(fuzzer, &genomes->pipeline, &test);
  IrFailure failure = {test.module, test.pipeline, .seed = seed, .runs = test.runs,
                       .result = session_try(session, &test)};
  const IrTestResult *result = &failure.result;
  for (uint32_t i = 0; i < result->alternatives_begun; i++) {
    worker_begin(session->worker);
    failure.pipeline = test.alternatives[i];
  }
  count_outcomes(session->worker, result, count);
  if (result->end == IR_TEST_BAD_MODULE || result->end == IR_TEST_BAD_PIPELINE) {
    worker_hit(session->worker, "rejected-case");
    if (++fuzzer->rejections < MOST_REJECTIONS) return INPUT_FAILED;
    error_set(error, "the optimizer rejects every case; the last, for '%s': %s", failure.pipeline,
              result->detail);
    return INPUT_ERROR;
  }
  fuzzer->rejections = 0;
  if (result->end == IR_TEST_FAILED || result->end == IR_TEST_OWN_FAULT) {
    if (measuring) return INPUT_FAILED;
    if (count > 1) isolate_genome(fuzzer, genomes, count, &failure);
    return triage_failure(&fuzzer->triage, session, &fuzzer->scratch, failure, error) ? INPUT_FAILED
                                                                                      : INPUT_ERROR;
  }
  for (uint32_t i = 0; i < result->features.count; i++)
    worker_feature(session->worker, result->features.hashes[i]);
  return INPUT_TESTED;
}

static InputOutcome fuzzer_test(void *context, FuzzInput input, Error *error) {
  IrFuzzer *fuzzer = context;
  Session *session = &fuzzer->session;
  if (!worker_begin(session->worker)) {
    test_process_restart(session->process);
    worker_begin(session->worker); // counts the CPU time of the child that has just ended
    return INPUT_STOP;
  }
  arena_reset(&fuzzer->scratch);
  Genome *genomes = NEW_ARRAY(&fuzzer->scratch, Genome, session->tested.opt ? CASES_PER_OPT : 1);
  genome_decode(genomes, input.data, input.size);
  InputOutcome outcome = test_genomes(fuzzer, genomes, hash_bytes(input.data, input.size), error);
  if (session->broken) *error = session->error;
  return session->broken ? INPUT_ERROR : outcome;
}

static size_t mutate_input(const InputMutation *mutation) {
  Random random = {mutation->seed};
  Genome genome;
  genome_decode(&genome, mutation->parent.data, mutation->parent.size);
  // Our features are coarser than coverage, so fresh cases keep finding what the corpus would not lead to.
  uint32_t choice = genome.count ? random_below(&random, 100) : 0;
  if (choice < 45) {
    genome_draw(&genome, &random, 0);
    pipeline_draw(&genome.pipeline, &random, genome_kinds(&genome));
  } else {
    for (uint32_t steps = 1 + random_below(&random, 2); steps; steps--) genome_mutate(&genome, &random);
    pipeline_mutate(&genome.pipeline, &random, genome_kinds(&genome));
  }
  return genome_encode(&genome, mutation->child, mutation->capacity);
}

static size_t cross_inputs(const InputMutation *mutation) {
  Random random = {mutation->seed};
  // libFuzzer would cross half of the time. When we decline, it mutates instead.
  if (random_percent(&random, 60)) return 0;
  Genome genome, donor;
  genome_decode(&genome, mutation->parent.data, mutation->parent.size);
  genome_decode(&donor, mutation->donor->data, mutation->donor->size);
  genome_cross(&genome, &donor, &random);
  for (size_t i = 0; i < MAX_PASSES; i++)
    if (random_percent(&random, 30)) genome.pipeline.passes[i] = donor.pipeline.passes[i];
  pipeline_mutate(&genome.pipeline, &random, genome_kinds(&genome));
  return genome_encode(&genome, mutation->child, mutation->capacity);
}

static bool fuzzer_mutate(void *context, const InputMutation *mutation, size_t *size, Error *error) {
  (void)context, (void)error;
  *size = mutation->donor ? cross_inputs(mutation) : mutate_input(mutation);
  return true;
}

const FuzzTarget ir_fuzz_target = {fuzzer_open, fuzzer_close, fuzzer_test, fuzzer_mutate};
