// Reduces a pair: cuts both modules down to the function, then tries edits, in ever smaller runs. With no
// optimizer to ask, an edit can make a right transformation wrong, and the reduction drift to that. So a
// candidate must also part at the same sort of instruction as the original.
#include "ir/text/dialect.h"
#include "ir/text/scan.h"
#include "support/clock.h"
#include "validator/pipeline/slice.h"
#include "validator/reduce/candidates.h"
#include "validator/reduce/edits.h"

#include <llvm-c/Core.h>
#include <string.h>

typedef struct Reducer {
  Arena *arena;
  ValidateOptions options;
  double deadline;
  const char *names[2];
  size_t module_count; // 1 if one module holds both sides
  uint64_t difference_key;
  Reduced *best;
} Reducer;

// The opcode of the instruction at which a side first differs from the other.
static uint64_t differing_opcode(const CounterexampleSide *side) {
  for (size_t i = 0; i < side->steps.count; i++) {
    if (!side->steps.items[i].differs) continue;
    Scanner scanner = {.next = side->steps.items[i].text};
    Token opcode = scan_token(&scanner);
    if (*opcode.start == '%' && scan_accept(&scanner, "=")) opcode = scan_token(&scanner);
    bool is_call = token_is(opcode, "invoke") || token_is(opcode, "tail");
    return is_call ? hash_bytes("call", strlen("call")) : hash_bytes(opcode.start, opcode.length);
  }
  return 0;
}

static uint64_t difference_key_of(const FunctionResult *result) {
  const Counterexample *example = result->counterexample;
  return example ? hash_mix(differing_opcode(&example->source), differing_opcode(&example->target)) : 0;
}

// Keeps the texts if they still fail.
static bool try_texts(Reducer *reducer, const char *const texts[2]) {
  bool two = reducer->module_count == 2;
  if (!texts[0] || (two && !texts[1])) return false;
  IrInput before = ir_text_input("before.ll", texts[0]),
          after = ir_text_input("after.ll", two ? texts[1] : "");
  Validation validation;
  Error error;
  reducer->best->attempts++;
  if (!validate_inputs(reducer->arena, &before, two ? &after : NULL, &reducer->options, &validation, &error))
    return false;
  const FunctionResult *failure = first_failure(&validation, reducer->best->result.kind);
  if (!failure || difference_key_of(failure) != reducer->difference_key) return false;
  reducer->best->before = arena_strdup(reducer->arena, texts[0]);
  reducer->best->after = two ? arena_strdup(reducer->arena, texts[1]) : NULL;
  reducer->best->result = *failure;
  return true;
}

static size_t total_length(const char *before, const char *after) {
  return strlen(before) + (after ? strlen(after) : 0);
}

static const char *printed(Arena *arena, const LoadedModule *loaded) {
  return dialect_state_version(arena, ir_print(arena, "", loaded->module).data, loaded->llvm_version);
}

// Sets `places` to the number of places for the edit's kind.
static bool try_edit(Reducer *reducer, PairEdit edit, size_t *places) {
  Arena scratch = {0};
  const char *current[] = {reducer->best->before, reducer->best->after}, *edited[2] = {0};
  LoadedModule loaded[2] = {0};
  Error error;
  bool ok = true;
  for (size_t i = 0; i < reducer->module_count; i++)
    ok = ok && ir_load_memory(&scratch, "", current[i], strlen(current[i]), &loaded[i], &error);
  LLVMValueRef functions[2] = {0};
  for (size_t i = 0; ok && i < 2; i++)
    functions[i] = LLVMGetNamedFunction(loaded[reducer->module_count == 2 ? i : 0].module, reducer->names[i]);
  *places = functions[0] && functions[1] && functions[0] != functions[1]
                ? apply_edit(&scratch, functions, edit)
                : 0;
  for (size_t i = 0; i < reducer->module_count; i++) {
    if (edit.first < *places) edited[i] = printed(&scratch, &loaded[i]);
    ir_unload(&loaded[i]);
  }
  bool kept = edited[0] && total_length(edited[0], edited[1]) < total_length(current[0], current[1]) &&
              try_texts(reducer, edited);
  arena_free(&scratch);
  return kept;
}

static bool try_kind(Reducer *reducer, PairEditKind kind) {
  bool progress = false;
  size_t places;
  try_edit(reducer, (PairEdit){kind, SIZE_MAX, 0}, &places);
  for (size_t run = kind == EDIT_DELETE ? (places + 1) / 2 : 1; run; run /= 2)
    for (size_t first = 0; first < places && time_remains(reducer->deadline);) {
      bool kept = try_edit(reducer, (PairEdit){kind, first, run}, &places);
      progress |= kept;
      if (!kept) first += run;
    }
  return progress;
}

static const char *whole_text(Arena *arena, const IrInput *input) {
  LoadedModule loaded;
  Error error;
  if (!input || !ir_parse(arena, input, &loaded, &error)) return NULL;
  const char *text = printed(arena, &loaded);
  ir_unload(&loaded);
  return text;
}

static void try_slices(Reducer *reducer, const IrInput *before, const IrInput *after) {
  Arena *arena = reducer->arena;
  const Strings roots = {.items = reducer->names, .count = 2}, expanded = reducer->best->result.expanded;
  const Strings *bodies[] = {&expanded, NULL};
  for (size_t i = 0; i < COUNT_OF(bodies); i++) {
    const char *texts[] = {slice_module(arena, before, &roots, bodies[i]),
                           after ? slice_module(arena, after, &roots, bodies[i]) : NULL};
    if (try_texts(reducer, texts)) return;
  }
  reducer->best->before = whole_text(arena, before);
  reducer->best->after = whole_text(arena, after);
}

bool reduce_pair(Arena *arena, const IrInput *before, const IrInput *after, const ValidateOptions *options,
                 double seconds, Reduced *reduced, Error *error) {
  Validation validation;
  if (!validate_inputs(arena, before, after, options, &validation, error)) return false;
  const FunctionResult *failure = first_failure(&validation, FAILURE_NONE);
  if (!failure) return nothing_to_reduce(&validation, reduced);
  *reduced = (Reduced){.result = *failure};
  const char *target = options->target_name ? options->target_name
                       : after              ? failure->name
                                            : arena_printf(arena, "tgt%s", failure->name + strlen("src"));
  Reducer reducer = {arena,
                     candidate_options(options, failure),
                     clock_now() + seconds,
                     {failure->name, target},
                     after ? 2 : 1,
                     difference_key_of(failure),
                     reduced};
  reducer.options.functions = (Strings){.items = reducer.names, .count = 1};
  try_slices(&reducer, before, after);
  for (bool progress = true; progress && time_remains(reducer.deadline);) {
    progress = false;
    for (PairEditKind kind = 0; kind < EDIT_KIND_COUNT; kind++) progress |= try_kind(&reducer, kind);
  }
  return true;
}
