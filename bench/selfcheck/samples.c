// To parse a large module takes as long as many cases, so it is cut in two steps: a batch, then one function.
#include "bench/selfcheck/samples.h"

#include "ir/load/walk.h"
#include "support/map.h"
#include "validator/pipeline/slice.h"

enum { SEEDS_FOR_A_FUNCTION = 8, FUNCTIONS_IN_A_BATCH = 40, MAX_BLOCKS = 60 };

typedef struct Cut {
  Arena arena;
  uint64_t number; // from 1
  const char *text;
} Cut;

struct Samples {
  Arena arena;
  IrInput input;
  Strings names;
  Cut batch, function;
};

Samples *samples_open(const char *path, Error *error) {
  Samples samples = {0};
  LoadedModule loaded;
  if (ir_load_file(&samples.arena, path, &loaded, error)) {
    samples.input = loaded.input;
    for (LLVMValueRef next = LLVMGetFirstFunction(loaded.module); next; next = LLVMGetNextFunction(next)) {
      size_t length;
      const char *name = LLVMGetValueName2(next, &length);
      if (length && !LLVMIsDeclaration(next) && LLVMCountBasicBlocks(next) <= MAX_BLOCKS)
        PUSH(&samples.arena, &samples.names, arena_strdup(&samples.arena, name));
    }
    ir_unload(&loaded);
    if (!samples.names.count)
      error_set(error, "%s: defines no function of at most %d blocks", path, MAX_BLOCKS);
  }
  if (!samples.names.count) {
    arena_free(&samples.arena);
    return NULL;
  }
  Samples *kept = NEW(&samples.arena, Samples);
  *kept = samples;
  return kept;
}

void samples_close(Samples *samples) {
  if (!samples) return;
  arena_free(&samples->batch.arena);
  arena_free(&samples->function.arena);
  Arena own = samples->arena;
  arena_free(&own);
}

// Cuts out the `size` functions around the one with this number, unless the cut holds them already.
static const char *cut_out(const Samples *samples, Cut *cut, const IrInput *from, uint64_t number,
                           uint64_t size) {
  if (cut->number == number / size + 1) return cut->text;
  arena_reset(&cut->arena);
  cut->number = number / size + 1;
  Strings roots = {0};
  for (uint64_t i = 0; i < size; i++)
    PUSH(&cut->arena, &roots,
         samples->names.items[hash_mix(0, number / size * size + i) % samples->names.count]);
  return cut->text = slice_module(&cut->arena, from, &roots, &(Strings){0});
}

const char *samples_draw(Samples *samples, uint64_t seed) {
  uint64_t number = seed / SEEDS_FOR_A_FUNCTION;
  const char *batch = cut_out(samples, &samples->batch, &samples->input, number, FUNCTIONS_IN_A_BATCH);
  if (!batch) return NULL;
  IrInput input = ir_text_input("batch.ll", batch);
  return cut_out(samples, &samples->function, &input, number, 1);
}
