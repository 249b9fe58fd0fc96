// Parses and reads the two sides at once, pairs their functions, and puts the results in the source's order.
#include "validator/module/validate.h"

#include "ir/load/listing.h"
#include "ir/load/reader/read.h"
#include "ir/text/scan.h"
#include "support/process/process.h"
#include "support/thread.h"
#include "validator/module/changes.h"
#include "validator/module/layout.h"
#include "validator/module/notes.h"
#include "validator/module/verdicts.h"

#include <llvm-c/Core.h>
#include <string.h>

// Below this many functions, threads cost more than they save.
enum { FUNCTIONS_WORTH_A_THREAD = 50 };

// Each side has an arena of its own, so that a thread can fill it.
typedef struct Parsing {
  Arena arena;
  const IrInput *input;
  LoadedModule loaded;
  Error error;
} Parsing;

typedef struct Reading {
  Arena arena;
  const LoadedModule *loaded;
  const IrModule *module;
} Reading;

ValidateOptions validate_defaults(void) {
  return (ValidateOptions){.strategy = {.source_unroll = DEFAULT_UNROLL,
                                        .target_unroll = DEFAULT_UNROLL,
                                        .timeout = DEFAULT_TIMEOUT_SECONDS},
                           .jobs = processor_count(),
                           .memory_megabytes = DEFAULT_MEMORY_MEGABYTES};
}

static void *read_side(void *argument) {
  Reading *reading = argument;
  reading->module = ir_read(&reading->arena, reading->loaded);
  return NULL;
}

// Two threads must not share an LLVM context.
static bool worth_threads(const LoadedModule *before, const LoadedModule *after) {
  if (!after || LLVMGetModuleContext(before->module) == LLVMGetModuleContext(after->module)) return false;
  size_t count = 0;
  for (LLVMValueRef next = LLVMGetFirstFunction(before->module); next; next = LLVMGetNextFunction(next))
    count++;
  return count >= FUNCTIONS_WORTH_A_THREAD;
}

static Strings defined_only_in(Arena *arena, const Pairing *pairing, const IrModule *module,
                               const ValidateOptions *options) {
  Strings names = {0};
  for (size_t i = 0; !options->source_name && i < module->symbols->count; i++) {
    const ModuleSymbol *symbol = &module->symbols->items[i];
    const ModuleSymbol *other = module == pairing->source ? own_version(pairing, symbol)
                                                          : symbol_in_source(pairing->matching, symbol);
    if (symbol_has_body(symbol) && !symbol_has_body(other) && options_select(arena, options, symbol->name))
      PUSH(arena, &names, arena_strdup(arena, symbol->name));
  }
  return names;
}

// In one module: each @src_x without a @tgt_x, and the reverse.
static Strings unmatched(Arena *arena, const IrModule *side, const char *prefix, const char *other_prefix) {
  Strings names = {0};
  for (size_t i = 0; i < side->symbols->count; i++) {
    const ModuleSymbol *symbol = &side->symbols->items[i];
    if (!symbol_has_body(symbol) || !starts_with(symbol->name, prefix)) continue;
    const char *other = arena_printf(arena, "%s%s", other_prefix, symbol->name + 3);
    if (!symbol_has_body(symbols_find(side->symbols, other)))
      PUSH(arena, &names, arena_strdup(arena, symbol->name));
  }
  return names;
}

static void list_unpaired(Arena *arena, const Pairing *pairing, const ValidateOptions *options,
                          Validation *validation) {
  const IrModule *source = pairing->source, *target = pairing->target;
  if (source != target) {
    validation->deleted = defined_only_in(arena, pairing, source, options);
    validation->added = defined_only_in(arena, pairing, target, options);
  } else if (!options->source_name && !options->functions.count) {
    validation->deleted = unmatched(arena, source, "src", "tgt");
    validation->added = unmatched(arena, source, "tgt", "src");
  }
}

static void add_result(Arena *arena, const Pairing *pairing, FunctionResult result, Validation *validation) {
  const IrGlobal *global = ir_find_global(pairing->source, result.name);
  if (!verdict_is_proof(result.verdict) && global && global->function)
    result.line = ir_definition_line(global->function);
  result.name = arena_strdup(arena, result.name);
  result.reason = arena_strdup(arena, result.reason);
  PUSH(arena, &validation->functions, result);
}

// A shard counts the whole module, so that its verdicts are those of a single run.
static ValidateOptions with_fitting_timeout(const Pairing *pairing, ValidateOptions options) {
  size_t changed = 0;
  for (size_t i = 0; i < pairing->pairs.count; i++) {
    const Pair *pair = &pairing->pairs.items[i];
    changed += !pair->identical && (pair->selected || !options.functions.count);
  }
  if (options.hurries_among_many && changed > MANY_CHANGED_FUNCTIONS)
    options.strategy.timeout = TIMEOUT_AMONG_MANY_SECONDS;
  return options;
}

// A change to a function's symbol replaces the function's own result, unless that is at least as bad.
static FunctionResult with_change(Arena *arena, FunctionResult result, const SymbolChange *change) {
  if (!verdict_is_worse(change->verdict, result.verdict)) return result;
  result.verdict = change->verdict;
  result.reason = change->reason;
  result.identical = result.vacuous = false;
  if (change->verdict != VERDICT_INCORRECT) return result;
  Counterexample *example = NEW(arena, Counterexample);
  *example = (Counterexample){
      .summary = arena_strdup(arena, change->reason), .source.listing = "", .target.listing = ""};
  result.kind = FAILURE_SYMBOL;
  result.counterexample = example;
  return result;
}

static FunctionResult without_body(const SymbolChange *change) {
  return (FunctionResult){.name = change->name, .verdict = VERDICT_CORRECT, .reason = ""};
}

// For each symbol of the source: whether a function that the user named uses it, also through variables.
static const bool *find_used(Arena *arena, const Pairing *pairing, const ValidateOptions *options) {
  bool *used = NEW_ARRAY(arena, bool, pairing->source->symbols->count);
  VEC(const ModuleSymbol *) pending = {0};
  for (size_t i = 0; options->functions.count && !options->is_step && i < pairing->pairs.count; i++)
    if (pairing->pairs.items[i].selected)
      PUSH(arena, &pending, symbols_find(pairing->source->symbols, pairing->pairs.items[i].name));
  while (pending.count) {
    const ModuleSymbol *user = pending.items[--pending.count];
    for (size_t i = 0; i < user->uses.count; i++) {
      const ModuleSymbol *symbol = user->uses.items[i];
      if (!used[symbol->index] && symbol->kind != SYMBOL_FUNCTION) PUSH(arena, &pending, symbol);
      used[symbol->index] = true;
    }
  }
  return used;
}

static void collect_results(Arena *arena, const Pairing *pairing, const ValidateOptions *options,
                            Validation *validation) {
  const ValidateOptions timed = with_fitting_timeout(pairing, *options);
  const FunctionResult *results = decide_pairs(arena, pairing, &timed);
  Arena scratch = {0};
  const ModuleChanges changes = judge_changes(&scratch, pairing, options);
  const bool *used = find_used(&scratch, pairing, options);
  for (size_t i = 0; i < pairing->source->symbols->count; i++) {
    const SymbolChange *change = &changes.of_source[i];
    const Pair *pair = name_map_get(&pairing->by_name, change->name);
    const FunctionResult *own = pair ? &results[pair - pairing->pairs.items] : NULL;
    if (pair && (pair->selected || (options->all_failures && own->verdict == VERDICT_INCORRECT))) {
      FunctionResult result = with_change(arena, *own, change);
      if (!options->is_step || !result.identical) add_result(arena, pairing, result, validation);
    } else if ((used[i] && change->verdict == VERDICT_INCORRECT) ||
               (!pair && change->verdict != VERDICT_CORRECT &&
                options_select(&scratch, options, change->name))) {
      add_result(arena, pairing, with_change(arena, without_body(change), change), validation);
    }
  }
  for (size_t i = 0; i < changes.others.count; i++) {
    const SymbolChange *change = &changes.others.items[i];
    if (options_select(&scratch, options, change->name))
      add_result(arena, pairing, with_change(arena, without_body(change), change), validation);
  }
  arena_free(&scratch);
}

static bool check_something_to_compare(Arena *arena, const Pairing *pairing, const ValidateOptions *options,
                                       Error *error) {
  const char *source = pairing->source->path, *target = pairing->target->path;
  if (options->may_be_empty) return true;
  for (size_t i = 0; i < options->functions.count; i++) {
    const char *name = options->functions.items[i];
    bool paired = false;
    for (size_t j = 0; !paired && j < pairing->pairs.count; j++)
      paired = names_symbol(arena, name, pairing->pairs.items[j].name);
    if (!paired)
      return error_set(error, "%s: nothing to compare: defines no counterpart of '%s'", target, name);
  }
  if (pairing->pairs.count) return true;
  if (pairing->source == pairing->target)
    return error_set(error, "%s: nothing to compare: no @src has a @tgt. Give a second file, or --passes",
                     source);
  return error_set(error, "%s and %s: nothing to compare: no function is defined in both", source, target);
}

bool validate_modules(Arena *arena, const LoadedModule *before, const LoadedModule *after,
                      const ValidateOptions *options, Validation *validation, Error *error) {
  *validation = (Validation){.source_path = arena_strdup(arena, before->input.path),
                             .target_path = arena_strdup(arena, (after ? after : before)->input.path)};
  if (after && !layout_check_same(before, after, error)) return false;
  if (options->takes_notes && !options->is_step)
    validation->notes = module_notes(arena, before->module, after ? after->module : NULL);
  LoadedModule sides[] = {*before, after ? *after : *before};
  sides[0].llvm_version = sides[1].llvm_version =
      ir_common_version(before, after ? after : before, options->llvm_version);
  Reading readings[] = {{.loaded = &sides[0]}, {.loaded = after ? &sides[1] : NULL}};
  if (worth_threads(before, after))
    threads_run(read_side, readings, 2, sizeof *readings);
  else
    for (size_t i = 0; i < (after ? 2U : 1U); i++) read_side(&readings[i]);

  Arena *scratch = &readings[0].arena;
  Pairing pairing;
  bool ok =
      pair_functions(scratch, readings[0].module, readings[after ? 1 : 0].module, options, &pairing, error) &&
      check_something_to_compare(scratch, &pairing, options, error);
  if (ok) {
    list_unpaired(arena, &pairing, options, validation);
    collect_results(arena, &pairing, options, validation);
  }
  arena_free(&readings[0].arena);
  arena_free(&readings[1].arena);
  return ok;
}

static void *parse_side(void *argument) {
  Parsing *parsing = argument;
  ir_parse(&parsing->arena, parsing->input, &parsing->loaded, &parsing->error);
  return NULL;
}

static void *unload_side(void *argument) {
  Parsing *parsing = argument;
  ir_unload(&parsing->loaded);
  arena_free(&parsing->arena);
  return NULL;
}

bool validate_inputs(Arena *arena, const IrInput *before, const IrInput *after,
                     const ValidateOptions *options, Validation *validation, Error *error) {
  IrInput inputs[] = {*before, after ? *after : *before};
  if (options->llvm_version) inputs[0].llvm_version = inputs[1].llvm_version = options->llvm_version;
  Parsing sides[] = {{.input = &inputs[0]}, {.input = &inputs[1]}};
  size_t count = after ? 2 : 1;
  threads_run(parse_side, sides, count, sizeof *sides);
  for (size_t i = 0; i < count && sides[0].loaded.module && sides[1].loaded.module; i++)
    layout_adopt(&sides[i].arena, &sides[i].loaded, &sides[1 - i].loaded, &sides[i].error);
  const Parsing *failed = !sides[0].loaded.module            ? &sides[0]
                          : after && !sides[1].loaded.module ? &sides[1]
                                                             : NULL;
  if (failed) *error = failed->error;
  bool ok = !failed && validate_modules(arena, &sides[0].loaded, after ? &sides[1].loaded : NULL, options,
                                        validation, error);
  threads_run(unload_side, sides, count, sizeof *sides);
  return ok;
}

// A pair that was written as a step is about one function: the others may lack the callers that they need.
static ValidateOptions fit_to_slices(Arena *arena, const IrInput inputs[2], ValidateOptions options) {
  const char *comment = inputs[0].data;
  size_t length = strcspn(comment, "\n");
  if (!starts_with(comment, SLICE_COMMENT) || strncmp(comment, inputs[1].data, length + 1) != 0)
    return options;
  options.is_slice = true;
  const char *rest = arena_strndup(arena, comment + 1, length - 1);
  Token symbol = scan_name(&rest);
  if (*symbol.start != '@' || options.functions.count || options.source_name) return options;
  const char *name = scan_read_name(arena, symbol);
  NameMap functions[] = {scan_definitions(arena, inputs[0].data), scan_definitions(arena, inputs[1].data)};
  if (name_map_get(&functions[0], name) && name_map_get(&functions[1], name))
    PUSH(arena, &options.functions, name);
  return options;
}

bool validate_files(Arena *arena, const char *before, const char *after, const ValidateOptions *options,
                    Validation *validation, Error *error) {
  if (after && string_equal(before, "-") && string_equal(after, "-"))
    return error_set(error, "only one of the two files can be standard input");
  Arena scratch = {0};
  IrInput inputs[2];
  bool ok = ir_input_from_file(&scratch, before, &inputs[0], error) &&
            (!after || ir_input_from_file(&scratch, after, &inputs[1], error));
  const ValidateOptions fitted = ok && after ? fit_to_slices(&scratch, inputs, *options) : *options;
  ok = ok && validate_inputs(arena, &inputs[0], after ? &inputs[1] : NULL, &fitted, validation, error);
  arena_free(&scratch);
  return ok;
}
