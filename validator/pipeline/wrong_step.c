#include "validator/pipeline/wrong_step.h"

#include "ir/text/dialect.h"
#include "support/file.h"
#include "support/map.h"
#include "validator/pipeline/slice.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_STEM = 100 };

const char *symbol_file_stem(Arena *arena, const char *symbol) {
  size_t length = strlen(symbol);
  char *stem = arena_strndup(arena, symbol, length < LONGEST_STEM ? length : LONGEST_STEM);
  for (char *next = stem; *next; next++)
    if (!isalnum((unsigned char)*next)) *next = '_';
  return string_equal(stem, symbol) ? stem
                                    : arena_printf(arena, "%s-%08x", stem, (unsigned)hash_string(symbol));
}

// Returns true, and takes the pair's own result, if the pair fails in the same way.
static bool try_pair(Arena *arena, const WrongStep *step, const ValidateOptions *options,
                     FunctionResult *result) {
  if (!step->before || !step->after) return false;
  ValidateOptions only = *options;
  only.functions = (Strings){.items = &result->name, .count = 1};
  only.selects = NULL;
  only.progress = NULL;
  only.is_slice = starts_with(step->before, SLICE_COMMENT);
  IrInput before = ir_text_input(step->before_path, step->before),
          after = ir_text_input(step->after_path, step->after);
  Validation validation;
  Error error;
  if (!validate_inputs(arena, &before, &after, &only, &validation, &error)) return false;
  const FunctionResult *again = validation_find(&validation, result->name);
  if (!again || again->kind != result->kind) return false;
  // A module that was cut down has lost its debug info.
  Counterexample *example =
      again->counterexample ? arena_copy(arena, again->counterexample, sizeof *example) : NULL;
  if (example && !example->location.count && result->counterexample)
    example->location = result->counterexample->location;
  result->counterexample = example;
  result->reason = again->reason;
  return true;
}

static void cut_down(Arena *arena, const IrInput *before, const IrInput *after,
                     const ValidateOptions *options, FunctionResult *result, WrongStep *step) {
  const Strings roots = {.items = &result->name, .count = 1}, *bodies[] = {&result->expanded, NULL};
  for (size_t i = 0; after && i < COUNT_OF(bodies); i++) {
    step->before = slice_module(arena, before, &roots, bodies[i]);
    step->after = slice_module(arena, after, &roots, bodies[i]);
    if (try_pair(arena, step, options, result)) return;
  }
  step->before = step->whole_before;
  step->after = after ? arena_strdup(arena, after->data) : NULL;
  try_pair(arena, step, options, result);
}

static WrongStep *name_step(Arena *arena, const char *folder, const char *name, bool has_after) {
  const char *stem =
      folder ? arena_printf(arena, "%s.", path_join(arena, folder, symbol_file_stem(arena, name))) : "";
  WrongStep *step = NEW(arena, WrongStep);
  step->before_path = arena_printf(arena, "%sbefore.ll", stem);
  step->after_path = has_after ? arena_printf(arena, "%safter.ll", stem) : NULL;
  return step;
}

static bool write_step(Arena *arena, WrongStep *step, const char *folder, const ValidateOptions *options,
                       Error *error) {
  step->before = dialect_state_version(arena, step->before, options->llvm_version);
  step->after = dialect_state_version(arena, step->after, options->llvm_version);
  if (folder && folder_create(folder, error) && file_write_string(step->before_path, step->before, error) &&
      (!step->after || file_write_string(step->after_path, step->after, error)))
    return true;
  step->before_path = step->after_path = NULL;
  return !folder;
}

bool record_wrong_step(Arena *arena, const IrInput *before, const IrInput *after, const char *folder,
                       const ValidateOptions *options, FunctionResult *result, Error *error) {
  WrongStep *step = name_step(arena, folder, result->name, after != NULL);
  step->whole_before = arena_strdup(arena, before->data);
  cut_down(arena, before, after, options, result, step);
  result->step = step;
  return write_step(arena, step, folder, options, error);
}

bool record_wrong_slices(Arena *arena, const WrongStep *candidates, size_t count, const char *folder,
                         const ValidateOptions *options, FunctionResult *result, Error *error) {
  WrongStep *step = name_step(arena, folder, result->name, candidates->after != NULL);
  for (size_t i = 0; i < count; i++) {
    step->before = candidates[i].before;
    step->after = candidates[i].after;
    if (try_pair(arena, step, options, result)) break;
  }
  step->before = arena_strdup(arena, step->before);
  step->after = step->after ? arena_strdup(arena, step->after) : NULL;
  step->whole_before = arena_strdup(arena, candidates[count - 1].before);
  result->step = step;
  return write_step(arena, step, folder, options, error);
}
