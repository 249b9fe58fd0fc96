// The IR generator: whatever the bytes, LLVM accepts the module.
#include "tests/unit/test.h"

#include "fuzz/ir/generator/generate.h"
#include "fuzz/ir/generator/perturb.h"
#include "support/text.h"

#include <llvm-c/Analysis.h>
#include <llvm-c/Core.h>
#include <llvm-c/IRReader.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint64_t seed_count(void) {
  const char *setting = getenv("VPTRCHECK_SEEDS");
  return setting ? strtoull(setting, NULL, 10) : 500;
}

static void assert_valid(const char *text) {
  LLVMContextRef context = LLVMContextCreate();
  LLVMMemoryBufferRef buffer = LLVMCreateMemoryBufferWithMemoryRange(text, strlen(text), "module", true);
  LLVMModuleRef module;
  char *message = NULL;
  if (LLVMParseIRInContext(context, buffer, &module, &message) ||
      LLVMVerifyModule(module, LLVMReturnStatusAction, &message)) {
    fputs(text, stderr);
    fail_msg("%s", message);
  }
  LLVMDisposeMessage(message);
  LLVMContextDispose(context);
}

static GeneratorOptions options_of(uint64_t seed) {
  return (GeneratorOptions){.closed = seed & 1, .all_integers = seed & 2, .llvm_version = seed & 4 ? 14 : 0};
}

static void seeds_give_valid_modules_and_edits(void **state) {
  (void)state;
  Arena arena = {0};
  for (uint64_t seed = 0; seed < seed_count(); seed++) {
    GeneratorOptions options = options_of(seed);
    const char *module = generate_module(&arena, seed, &options);
    assert_valid(module);
    assert_string_equal(module, generate_module(&arena, seed, &options));
    const char *edited = perturb_module(&arena, module, seed);
    if (edited) assert_valid(edited);
    arena_reset(&arena);
  }
  arena_free(&arena);
}

static void any_bytes_give_a_valid_module(void **state) {
  (void)state;
  Arena arena = {0};
  for (uint64_t seed = 0; seed < seed_count(); seed++) {
    Random random = {seed};
    uint8_t bytes[600];
    for (size_t i = 0; i < sizeof bytes; i++) bytes[i] = (uint8_t)random_next(&random);
    Genome genome;
    genome_decode(&genome, bytes, seed < 20 ? seed : random_below(&random, sizeof bytes));
    GeneratorOptions options = options_of(seed);
    assert_valid(genomes_to_module(&arena, &genome, 1, &options));
    arena_reset(&arena);
  }
  arena_free(&arena);
}

static void mutants_and_crosses_survive_encoding(void **state) {
  (void)state;
  Arena arena = {0};
  Random random = {1};
  Genome genomes[2] = {0};
  for (uint64_t round = 0; round < seed_count(); round++) {
    if (round % 20 == 0) genome_draw(&genomes[1], &random, 0);
    if (round % 5 == 0) genome_cross(&genomes[0], &genomes[1], &random);
    genome_mutate(&genomes[0], &random);
    uint8_t bytes[sizeof(Genome)];
    Genome decoded;
    genome_decode(&decoded, bytes, genome_encode(&genomes[0], bytes, sizeof bytes));
    assert_int_equal(decoded.count, genomes[0].count);
    assert_memory_equal(decoded.statements, genomes[0].statements, decoded.count * sizeof(GenomeStatement));
    assert_valid(genomes_to_module(&arena, genomes, 2, &(GeneratorOptions){0}));
    arena_reset(&arena);
  }
  arena_free(&arena);
}

static void the_vocabulary_is_all_used_but_never_all_at_once(void **state) {
  (void)state;
  static const char *const WORDS[] = {"!invariant.group",
                                      "call ptr @llvm.launder",
                                      "call ptr @llvm.strip",
                                      "call void @llvm.assume",
                                      "icmp eq ptr",
                                      "select i1",
                                      "phi ptr",
                                      "br label %loop",
                                      "switch i64",
                                      "invoke void",
                                      "call void @llvm.memcpy",
                                      "alloca",
                                      "call void @llvm.lifetime.start",
                                      "@vtable.",
                                      "!invariant.load",
                                      "ptrtoint (ptr @",
                                      "inttoptr",
                                      "@f1(",
                                      "!tbaa"};
  enum { MODULES = 1000 };
  size_t counts[COUNT_OF(WORDS)] = {0};
  Arena arena = {0};
  for (uint64_t seed = 0; seed < MODULES; seed++) {
    const char *module = generate_module(&arena, seed, &(GeneratorOptions){0});
    for (size_t i = 0; i < COUNT_OF(WORDS); i++) counts[i] += strstr(module, WORDS[i]) != NULL;
    arena_reset(&arena);
  }
  for (size_t i = 0; i < COUNT_OF(WORDS); i++)
    if (counts[i] == 0 || counts[i] > MODULES * 9 / 10) fail_msg("%s is in %zu modules", WORDS[i], counts[i]);
  arena_free(&arena);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(seeds_give_valid_modules_and_edits),
      cmocka_unit_test(any_bytes_give_a_valid_module),
      cmocka_unit_test(mutants_and_crosses_survive_encoding),
      cmocka_unit_test(the_vocabulary_is_all_used_but_never_all_at_once),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
