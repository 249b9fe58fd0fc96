#include "bench/selfcheck/checks.h"
#include "fuzz/ir/generator/generate.h"

#include <string.h>

const char *case_generate(const SelfcheckCase *item, bool closed) {

  GeneratorOptions options = {closed, .all_integers = item->seed % 3 == 0,
                              .length = 1 + (uint32_t)(item->seed / 3 % item->length)};
  return generate_module(item->arena, item->seed, &options);
}

SelfcheckStatus case_end(SelfcheckCase *item, SelfcheckStatus status, const char *reason) {
  item->reason = arena_strdup(item->arena, reason);
  return status;
}

bool case_load(SelfcheckCase *item, const char *text, LoadedModule *loaded) {
  Error error;
  if (ir_load_memory(item->arena, "generated.ll", text, strlen(text), loaded, &error)) return true;
  case_end(item, STATUS_DISAGREED, error.message);
  return false;
}

SelfcheckStatus case_expect_proof(SelfcheckCase *item, const FunctionResult *result) {
  if (result->verdict == VERDICT_INCORRECT) return case_end(item, STATUS_DISAGREED, result->reason);
  return verdict_is_proof(result->verdict) ? STATUS_AGREED : case_end(item, STATUS_UNDECIDED, result->reason);
}
