// Damages the targets of proved functions and validates them again. A mutant that is still proved is either
// harmless, such as a dead store dropped, or a hole in the prover. It is a hole if the interpreter finds a
// difference; the others are printed for a reader to judge.
// Each kind of damage takes one round, in which many functions of one module are damaged at once.
#include "bench/damage/damage.h"
#include "cli/options.h"
#include "ir/load/reader/read.h"
#include "support/map.h"
#include "validator/module/validate.h"
#include "validator/replay/replay.h"
#include "validator/result/result_json.h"

#include <llvm-c/Core.h>
#include <stdio.h>

enum { SEARCH_RUNS = 300 };

typedef struct Mutant {
  const char *change;
} Mutant;

typedef struct Experiment {
  Arena *arena;
  ValidateOptions options;
  uint64_t sample;
  Random random;
  LoadedModule before;
  IrInput after;
  VEC(const FunctionResult *) proved;
  size_t counts[DAMAGE_COUNT][VERDICT_COUNT], false_proofs[DAMAGE_COUNT];
  const IrModule *source;
} Experiment;

typedef struct Round {
  NameMap mutants;
  NameMap needed; // by the proof of some mutant; damage there would hide whether its own is found
  size_t count;
} Round;

static bool is_mutant(void *round, const char *name) {
  return name_map_get(&((const Round *)round)->mutants, name) != NULL;
}

// Whether the function can be damaged in the same round as the mutants so far.
static bool is_independent(Round *round, const FunctionResult *result) {
  const Strings *needs[] = {&result->expanded, &result->relies_on};
  for (size_t i = 0; i < COUNT_OF(needs); i++)
    for (size_t j = 0; j < needs[i]->count; j++)
      if (is_mutant(round, needs[i]->items[j])) return false;
  return !name_map_get(&round->needed, result->name);
}

static void reserve_needs(Arena *arena, Round *round, const FunctionResult *result) {
  const Strings *needs[] = {&result->expanded, &result->relies_on};
  for (size_t i = 0; i < COUNT_OF(needs); i++)
    for (size_t j = 0; j < needs[i]->count; j++)
      name_map_put(arena, &round->needed, needs[i]->items[j], result);
}

static void damage_module(Experiment *experiment, LLVMModuleRef module, Damage damage, Round *round) {
  Arena *arena = experiment->arena;
  const FunctionResult **proved = experiment->proved.items;
  for (size_t left = experiment->proved.count; left && round->count < experiment->sample; left--) {
    size_t drawn = random_below(&experiment->random, (uint32_t)left);
    const FunctionResult *result = proved[drawn];
    proved[drawn] = proved[left - 1];
    proved[left - 1] = result;
    LLVMValueRef function = LLVMGetNamedFunction(module, result->name);
    Text change = {.arena = arena};
    if (!function || !is_independent(round, result) ||
        !damage_function(arena, function, damage, &experiment->random, &change))
      continue;
    reserve_needs(arena, round, result);
    Mutant *mutant = NEW(arena, Mutant);
    mutant->change = change.data;
    name_map_put(arena, &round->mutants, result->name, mutant);
    round->count++;
  }
}

// Null if the interpreter finds none. An internal function is only as wrong as its callers make it.
static const char *find_difference(Experiment *experiment, const IrModule *target, const char *name) {
  const IrGlobal *source = ir_find_global(experiment->source, name);
  if (source->linkage == IR_INTERNAL) return NULL;
  Replay replay = replay_search(experiment->arena, source->function, ir_find_global(target, name)->function,
                                1, SEARCH_RUNS, &(ReplayOptions){0});
  return replay.outcome == REPLAY_DIFFERENT ? replay.counterexample->summary : NULL;
}

static void count_round(Experiment *experiment, Damage damage, const Round *round, const LoadedModule *after,
                        const Validation *validation) {
  Arena scratch = {0};
  const IrModule *target = NULL;
  for (size_t i = 0; i < validation->functions.count; i++) {
    const FunctionResult *result = &validation->functions.items[i];
    const Mutant *mutant = name_map_get(&round->mutants, result->name);
    experiment->counts[damage][result->verdict]++;
    if (!verdict_is_proof(result->verdict)) continue;
    if (!target) target = ir_read(&scratch, after);
    const char *difference =
        result->verdict == VERDICT_CORRECT ? find_difference(experiment, target, result->name) : NULL;
    experiment->false_proofs[damage] += difference != NULL;
    printf("=== still %s: %s in @%s\n", verdict_name(result->verdict), damage_name(damage), result->name);
    if (difference) printf("A false proof: %s\n", difference);
    printf(
        "%s\n%s\n", mutant->change,
        ir_take_message(&scratch, LLVMPrintValueToString(LLVMGetNamedFunction(after->module, result->name))));
  }
  arena_free(&scratch);
}

static bool run_round(Experiment *experiment, Damage damage, Error *error) {
  LoadedModule after;
  if (!ir_parse(experiment->arena, &experiment->after, &after, error)) return false;
  Round round = {0};
  damage_module(experiment, after.module, damage, &round);
  after.input.data = NULL; // the file's lines are no longer the module's
  ValidateOptions options = experiment->options;
  options.selects = is_mutant;
  options.context = &round;
  Validation validation = {0};
  const char *complaint = ir_verify(experiment->arena, after.module, NULL);
  bool ok = complaint ? error_set(error, "%s left invalid IR: %s", damage_name(damage), complaint)
                      : validate_modules(experiment->arena, &experiment->before, &after, &options,
                                         &validation, error);
  count_round(experiment, damage, &round, &after, &validation);
  ir_unload(&after);
  return ok;
}

static void print_counts(const Experiment *experiment) {
  puts("| Damage | Mutants | Refuted | Undecided | Still `bounded` | Still `correct` | Of those, false "
       "|\n|---|---|---|---|---|---|---|");
  for (Damage damage = 0; damage < DAMAGE_COUNT; damage++) {
    const size_t *counts = experiment->counts[damage];
    size_t total = 0;
    for (size_t i = 0; i < VERDICT_COUNT; i++) total += counts[i];
    printf("| %s | %zu | %zu | %zu | %zu | %zu | %zu |\n", damage_name(damage), total,
           counts[VERDICT_INCORRECT], counts[VERDICT_UNKNOWN] + counts[VERDICT_UNSUPPORTED],
           counts[VERDICT_BOUNDED], counts[VERDICT_CORRECT], experiment->false_proofs[damage]);
  }
}

static bool find_proved(Experiment *experiment, const char *path, Error *error) {
  Validation validation = {0};
  json_t *root = json_read_versioned(path, VALIDATION_SCHEMA, error);
  bool ok = root && validation_from_json(experiment->arena, root, path, &validation, error);
  json_decref(root);
  for (size_t i = 0; i < validation.functions.count; i++) {
    const FunctionResult *result = &validation.functions.items[i];
    if (verdict_is_proof(result->verdict) && !result->identical && !result->vacuous)
      PUSH(experiment->arena, &experiment->proved, result);
  }
  return ok;
}

static ExitCode run(Arena *arena, int argc, char **argv) {
  Experiment experiment = {.arena = arena, .options = validate_defaults(), .sample = 50, .random = {1}};
  uint64_t jobs = experiment.options.jobs;
  const Option table[] = {
      {"sample", "N", "mutants of each kind, at most", .number = &experiment.sample, .minimum = 1},
      {"seed", "N", "chooses the functions and the places", .number = &experiment.random.state},
      {"timeout", "SECONDS", "for one mutant", .seconds = &experiment.options.strategy.timeout},
      {"j", "N", "workers", .number = &jobs, .minimum = 1, .maximum = 512},
  };
  const Usage usage = {"mutants",
                       "vptrcheck-mutants BEFORE AFTER RESULTS",
                       "Damage the functions of AFTER that RESULTS, from validate --json, calls proved.",
                       "vptrcheck-mutants early.ll gvn.ll results.json",
                       table,
                       COUNT_OF(table)};
  Strings files = {0};
  ExitCode code;
  if (!options_parse(arena, &usage, argc - 1, argv + 1, &files, &code)) return code;
  if (files.count != 3) return command_error("expected BEFORE, AFTER and RESULTS");
  experiment.options.jobs = (uint32_t)jobs;
  Error error;
  bool ok = find_proved(&experiment, files.items[2], &error) &&
            ir_input_from_file(arena, files.items[1], &experiment.after, &error) &&
            ir_load_file(arena, files.items[0], &experiment.before, &error);
  if (ok) experiment.source = ir_read(arena, &experiment.before);
  for (Damage damage = 0; ok && damage < DAMAGE_COUNT; damage++) ok = run_round(&experiment, damage, &error);
  ir_unload(&experiment.before);
  if (!ok) return command_error(error.message);
  print_counts(&experiment);
  for (Damage damage = 0; damage < DAMAGE_COUNT; damage++)
    if (experiment.false_proofs[damage]) return EXIT_FOUND;
  return EXIT_CLEAN;
}

int main(int argc, char **argv) {
  Arena arena = {0};
  ExitCode code = run(&arena, argc, argv);
  arena_free(&arena);
  return (int)code;
}
