// Damages the targets of proved functions and validates them again. A mutant that is still proved is either
// harmless, such as a dead store dropped, or a hole in the prover; the output is for a reader to tell which.
// Each kind of damage takes one round, in which many functions of one module are damaged at once.
#include "bench/mutants/damage.h"
#include "cli/options.h"
#include "support/map.h"
#include "validator/module/validate.h"
#include "validator/result/result_json.h"

#include <llvm-c/Core.h>
#include <stdio.h>

typedef struct Mutant {
  const char *change, *original;
} Mutant;

typedef struct Experiment {
  Arena *arena;
  ValidateOptions options;
  uint64_t sample;
  Random random;
  LoadedModule before;
  IrInput after;
  VEC(const FunctionResult *) proved;
  size_t counts[DAMAGE_COUNT][VERDICT_COUNT];
} Experiment;

typedef struct Round {
  NameMap mutants;
  NameMap needed; // by the proof of some mutant; damage there would hide whether its own is found
  size_t count;
} Round;

static bool is_mutant(void *round, const char *name) {
  return name_map_get(&((const Round *)round)->mutants, name) != NULL;
}

// Returns false if the function cannot be damaged in the same round as the mutants so far.
static bool reserve(Arena *arena, Round *round, const FunctionResult *result) {
  const Strings *needs[] = {&result->expanded, &result->relies_on};
  if (name_map_get(&round->needed, result->name)) return false;
  for (size_t i = 0; i < COUNT_OF(needs); i++)
    for (size_t j = 0; j < needs[i]->count; j++)
      if (is_mutant(round, needs[i]->items[j])) return false;
  for (size_t i = 0; i < COUNT_OF(needs); i++)
    for (size_t j = 0; j < needs[i]->count; j++)
      name_map_put(arena, &round->needed, needs[i]->items[j], result);
  return true;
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
    LLVMValueRef site = function ? damage_pick_site(function, damage, &experiment->random) : NULL;
    if (!site || !reserve(arena, round, result)) continue;
    Mutant *mutant = NEW(arena, Mutant);
    mutant->original = ir_take_message(arena, LLVMPrintValueToString(function));
    mutant->change = damage_apply(arena, site, damage);
    name_map_put(arena, &round->mutants, result->name, mutant);
    round->count++;
  }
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
  ir_unload(&after);
  for (size_t i = 0; i < validation.functions.count; i++) {
    const FunctionResult *result = &validation.functions.items[i];
    const Mutant *mutant = name_map_get(&round.mutants, result->name);
    experiment->counts[damage][result->verdict]++;
    if (verdict_is_proof(result->verdict))
      printf("=== still %s: %s in @%s\n%s\n%s\n", verdict_name(result->verdict), damage_name(damage),
             result->name, mutant->change, mutant->original);
  }
  return ok;
}

static void print_counts(const Experiment *experiment) {
  puts("| Damage | Mutants | Refuted | Undecided | Still `bounded` | Still `correct` "
       "|\n|---|---|---|---|---|---|");
  for (Damage damage = 0; damage < DAMAGE_COUNT; damage++) {
    const size_t *counts = experiment->counts[damage];
    size_t total = 0;
    for (size_t i = 0; i < VERDICT_COUNT; i++) total += counts[i];
    printf("| %s | %zu | %zu | %zu | %zu | %zu |\n", damage_name(damage), total, counts[VERDICT_INCORRECT],
           counts[VERDICT_UNKNOWN] + counts[VERDICT_UNSUPPORTED], counts[VERDICT_BOUNDED],
           counts[VERDICT_CORRECT]);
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
  for (Damage damage = 0; ok && damage < DAMAGE_COUNT; damage++) ok = run_round(&experiment, damage, &error);
  ir_unload(&experiment.before);
  if (!ok) return command_error(error.message);
  print_counts(&experiment);
  return EXIT_CLEAN;
}

int main(int argc, char **argv) {
  Arena arena = {0};
  ExitCode code = run(&arena, argc, argv);
  arena_free(&arena);
  return (int)code;
}
