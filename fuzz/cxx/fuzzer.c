#include "fuzz/cxx/fuzzer.h"

#include "fuzz/cxx/failure_handler.h"
#include "fuzz/cxx/generator/grow.h"
#include "support/file.h"
#include "support/map.h"

#include <assert.h>
#include <string.h>

#define STRICT " -fstrict-vtable-pointers"

// Batches take these in turn. Link-time optimization costs twice as much, so it comes up less often.
static const char *const DEFAULT_FLAGS[] = {
    "-O2" STRICT,
    "-O3" STRICT " -fforce-emit-vtables",
    "-O1" STRICT,
    "-O2" STRICT " -fforce-emit-vtables",
    "-Os" STRICT,
    "-O2" STRICT " -flto",
    "-O3" STRICT,
    "-O2" STRICT,
    "-Os" STRICT " -fforce-emit-vtables",
    "-O2" STRICT " -flto=thin",
    "-O3" STRICT,
    "-O1" STRICT " -fforce-emit-vtables",
    "-O2" STRICT,
    "-O3" STRICT " -flto=thin -fvisibility=hidden -fwhole-program-vtables",
};

enum {
  SMALL_BATCH = 48,
  FULL_BACK_END_PERIOD = 5, // one batch in so many is built just as a user would
  SIBLINGS = 4,             // mutants of one parent, which share its classes
  LARGEST_INPUT = 1 << 20,
};

// Programs that have run, by their hash.
typedef struct CaseSet {
  Arena arena;
  VEC(BatchCase) cases;
  Map positions; // plus one
} CaseSet;

typedef struct CxxFuzzer {
  Arena *arena;
  Worker *worker;
  Toolchain toolchain;
  Strings flag_sets, corpora;
  FailureHandler handler;
  CaseSet ready, stored; // from the mutator, and from files
  size_t handed_out;     // of `ready`
  uint64_t last_handed_out, batches, programs;
  size_t batch_size, waiting_count;
  Program waiting[FULL_BATCH];
  NameMap files_seen;
} CxxFuzzer;

static bool choose_flag_sets(CxxFuzzer *fuzzer, Error *error) {
  const char *flags = worker_setting("VPTRCHECK_FLAGS", NULL);
  if (!toolchain_probe(fuzzer->arena, &fuzzer->toolchain, flags ? flags : DEFAULT_FLAGS[0], error))
    return false;
  if (flags) {
    PUSH(fuzzer->arena, &fuzzer->flag_sets, flags);
    return true;
  }
  Error ignored;
  bool has_lto = toolchain_probe(fuzzer->arena, &fuzzer->toolchain, "-O2 -flto", &ignored);
  for (size_t i = 0; i < COUNT_OF(DEFAULT_FLAGS); i++)
    PUSH(fuzzer->arena, &fuzzer->flag_sets,
         DEFAULT_FLAGS[has_lto || !flags_use_lto(DEFAULT_FLAGS[i]) ? i : 0]);
  return true;
}

static void *fuzzer_open(Arena *arena, Worker *worker, Strings corpora, Error *error) {
  CxxFuzzer *fuzzer = NEW(arena, CxxFuzzer);
  fuzzer->arena = arena;
  fuzzer->worker = worker;
  fuzzer->corpora = corpora;
  fuzzer->batch_size = SMALL_BATCH;
  fuzzer->handler =
      (FailureHandler){.worker = worker, .toolchain = &fuzzer->toolchain, .causes.arena = arena};
  Sabotage sabotage;
  bool ok = sabotage_parse(worker_setting("VPTRCHECK_SABOTAGE", "none"), &sabotage, error) &&
            toolchain_open(arena, worker_setting("VPTRCHECK_CC", DEFAULT_CXX), sabotage,
                           worker_scratch(worker), &fuzzer->toolchain, error) &&
            choose_flag_sets(fuzzer, error);
  return ok ? fuzzer : NULL;
}

static void case_set_clear(CaseSet *set) {
  arena_free(&set->arena);
  *set = (CaseSet){0};
}

static void fuzzer_close(void *context) {
  CxxFuzzer *fuzzer = context;
  case_set_clear(&fuzzer->ready);
  case_set_clear(&fuzzer->stored);
  arena_free(&fuzzer->handler.arena);
}

static void case_set_add(CaseSet *set, const Program *program) {
  PUSH(&set->arena, &set->cases, (BatchCase){.program = *program});
  map_put(&set->arena, &set->positions, program_hash(program), set->cases.count);
}

static const char *flags_of(const CxxFuzzer *fuzzer, const Program *program) {
  return fuzzer->flag_sets.items[program->header.build % fuzzer->flag_sets.count];
}

// The cases have the same flags.
static bool case_set_run(CxxFuzzer *fuzzer, CaseSet *set, size_t begin, bool quick_back_end, Error *error) {
  if (begin == set->cases.count) return true;
  BatchCase *cases = set->cases.items + begin;
  for (size_t i = begin; i < set->cases.count; i++)
    assert(flags_of(fuzzer, &set->cases.items[i].program) == flags_of(fuzzer, &cases->program));
  const Batch batch = {&fuzzer->toolchain, flags_of(fuzzer, &cases->program), .observe = true,
                       .quick_back_end = quick_back_end};
  return batch_run(&set->arena, &batch, cases, set->cases.count - begin, error);
}

// A crash of the compiler costs its whole batch a second build, so batches stay small while crashes are
// common.
static void adapt_batch_size(CxxFuzzer *fuzzer) {
  size_t broken = 0;
  for (size_t i = 0; i < fuzzer->ready.cases.count; i++)
    broken += fuzzer->ready.cases.items[i].ending > ENDING_WRONG;
  size_t size = broken ? fuzzer->batch_size / 2 : fuzzer->batch_size + SMALL_BATCH / 2;
  fuzzer->batch_size = size < SMALL_BATCH ? SMALL_BATCH : size > FULL_BATCH ? FULL_BATCH : size;
}

// Half of a batch is new programs, which keep the search broad.
static bool run_next_batch(CxxFuzzer *fuzzer, Random *random, Error *error) {
  uint64_t family = 0;
  for (size_t made = 0; fuzzer->waiting_count < fuzzer->batch_size; made++) {
    if (made % FAMILY_SIZE == 0) family = random_next(random);
    program_generate(random, family, &fuzzer->waiting[fuzzer->waiting_count++]);
  }
  case_set_clear(&fuzzer->ready);
  for (size_t i = 0; i < fuzzer->waiting_count; i++) {
    fuzzer->waiting[i].header.build = (uint8_t)(fuzzer->batches % fuzzer->flag_sets.count);
    case_set_add(&fuzzer->ready, &fuzzer->waiting[i]);
  }
  fuzzer->waiting_count = fuzzer->handed_out = 0;
  if (!case_set_run(fuzzer, &fuzzer->ready, 0, ++fuzzer->batches % FULL_BACK_END_PERIOD != 0, error))
    return false;
  adapt_batch_size(fuzzer);
  return true;
}

static void decode(FuzzInput input, Program *program) {
  ProgramExecution execution;
  program_decode(input.data, input.size, program);
  program_repair(program, &execution);
}

static void queue_mutants(CxxFuzzer *fuzzer, FuzzInput parent, const FuzzInput *donor, Random *random) {
  if (2 * fuzzer->waiting_count > fuzzer->handed_out ||
      2 * (fuzzer->waiting_count + SIBLINGS) > fuzzer->batch_size)
    return;
  // Crossover is offered as often as mutation, but is worth less.
  if (donor && random_percent(random, 70)) return;
  Program base, other;
  decode(parent, &base);
  // libFuzzer also offers our last output again, which is not in the corpus and so not worth mutating.
  if (!base.count || program_hash(&base) == fuzzer->last_handed_out) return;
  if (donor) decode(*donor, &other);
  for (size_t i = 0; i < SIBLINGS; i++) {
    assert(fuzzer->waiting_count < FULL_BATCH);
    Program *mutant = &fuzzer->waiting[fuzzer->waiting_count++];
    *mutant = base;
    if (donor) program_cross(random, mutant, &other);
    if (!donor || random_percent(random, 50)) program_mutate(random, mutant);
  }
}

static bool fuzzer_mutate(void *context, const InputMutation *mutation, size_t *size, Error *error) {
  CxxFuzzer *fuzzer = context;
  Random random = {hash_mix(mutation->seed, fuzzer->programs)};
  queue_mutants(fuzzer, mutation->parent, mutation->donor, &random);
  if (fuzzer->handed_out == fuzzer->ready.cases.count && !run_next_batch(fuzzer, &random, error))
    return false;
  const Program *program = &fuzzer->ready.cases.items[fuzzer->handed_out++].program;
  fuzzer->last_handed_out = program_hash(program);
  *size = program_size(program) < mutation->capacity ? program_size(program) : mutation->capacity;
  memcpy(mutation->child, program, *size);
  return true;
}

typedef VEC(Program) Programs;

// Files may come and go at any time; libFuzzer will ask for those that matter.
static void read_new_files(CxxFuzzer *fuzzer, Arena *arena, const char *folder, Programs *programs) {
  Strings names = {0};
  Error ignored;
  folder_list(arena, folder, &names, &ignored);
  for (size_t i = 0; i < names.count; i++) {
    Text contents = {.arena = arena};
    if (name_map_get(&fuzzer->files_seen, names.items[i]) ||
        !file_read(path_join(arena, folder, names.items[i]), LARGEST_INPUT, &contents, &ignored))
      continue;
    name_map_put(fuzzer->arena, &fuzzer->files_seen, arena_strdup(fuzzer->arena, names.items[i]), fuzzer);
    Program program;
    decode((FuzzInput){(const uint8_t *)contents.data, contents.length}, &program);
    if (program.count) PUSH(arena, programs, program);
  }
}

// An input that the mutator did not make comes from a file, and the other new files will follow.
static bool run_stored(CxxFuzzer *fuzzer, const Program *wanted, Error *error) {
  Arena arena = {0};
  Programs programs = {0};
  for (size_t i = 0; i < fuzzer->corpora.count; i++)
    read_new_files(fuzzer, &arena, fuzzer->corpora.items[i], &programs);
  PUSH(&arena, &programs, *wanted);
  CaseSet *set = &fuzzer->stored;
  if (programs.count > 1 || set->cases.count > 64 * FULL_BATCH) case_set_clear(set);
  bool ok = true;
  for (size_t flags = 0; ok && flags < fuzzer->flag_sets.count; flags++) {
    size_t begin = set->cases.count;
    for (size_t i = 0; ok && i < programs.count && !worker_stopping(fuzzer->worker); i++) {
      const Program *program = &programs.items[i];
      if (program->header.build % fuzzer->flag_sets.count == flags &&
          !map_get(&set->positions, program_hash(program)))
        case_set_add(set, program);
      if (set->cases.count - begin < FULL_BATCH && i + 1 < programs.count) continue;
      ok = case_set_run(fuzzer, set, begin, true, error);
      begin = set->cases.count;
    }
  }
  arena_free(&arena);
  return ok;
}

static bool handle_failures_from(CxxFuzzer *fuzzer, const CaseSet *set, const BatchCase *first,
                                 Error *error) {
  const BatchCase *failing[FULL_BATCH];
  size_t count = 0;
  const char *flags = flags_of(fuzzer, &first->program);
  for (const BatchCase *next = first; next < set->cases.items + set->cases.count && count < FULL_BATCH;
       next++)
    if (next->ending != ENDING_RIGHT && flags_of(fuzzer, &next->program) == flags) failing[count++] = next;
  return handle_failure(&fuzzer->handler, flags, failing, count, fuzzer->programs, error);
}

static InputOutcome fuzzer_test(void *context, FuzzInput input, Error *error) {
  CxxFuzzer *fuzzer = context;
  if (!worker_begin(fuzzer->worker)) return INPUT_STOP;
  Program program;
  decode(input, &program);
  fuzzer->programs++;
  if (!program.count) {
    worker_feature(fuzzer->worker, 0); // libFuzzer cannot start without one input that has a feature
    return INPUT_TESTED;
  }
  uint64_t hash = program_hash(&program);
  const CaseSet *set = map_get(&fuzzer->ready.positions, hash) ? &fuzzer->ready : &fuzzer->stored;
  if (!map_get(&set->positions, hash) && !run_stored(fuzzer, &program, error)) return INPUT_ERROR;
  if (!map_get(&set->positions, hash)) return INPUT_TESTED; // the run is stopping
  const BatchCase *tested = &set->cases.items[map_get(&set->positions, hash) - 1];
  if (tested->ending != ENDING_RIGHT) {
    bool ok = worker_minimizing(fuzzer->worker) || handle_failures_from(fuzzer, set, tested, error);
    return ok ? INPUT_FAILED : INPUT_ERROR;
  }
  worker_judged(fuzzer->worker, 1);
  for (size_t i = 0; i < tested->features.count; i++)
    worker_feature(fuzzer->worker, tested->features.items[i]);
  return INPUT_TESTED;
}

const FuzzTarget cxx_fuzz_target = {fuzzer_open, fuzzer_close, fuzzer_test, fuzzer_mutate};
