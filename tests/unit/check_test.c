// The parts of `check` that its command line cannot show.
#include "check/stages/step_memory.h"
#include "support/file.h"
#include "tests/unit/test.h"

static void sha256_gives_the_standards_digests(void **state) {
  (void)state;
  static const char TWO_BLOCKS[] = "abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq";
  Sha256 hash = sha256_start();
  assert_string_equal(sha256_finish(hash).hex,
                      "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855");
  sha256_add(&hash, TWO_BLOCKS, 3);
  assert_string_equal(sha256_finish(hash).hex,
                      "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  sha256_add(&hash, TWO_BLOCKS + 3, sizeof TWO_BLOCKS - 4);
  assert_string_equal(sha256_finish(hash).hex,
                      "248d6a61d20638b8e5c026930c3e6039a33ce45964ff2167f6ecedd419db06c1");
}

// Each call stands for a run of its own.
static bool finds(const Cache *cache, const char *key, double timeout, bool visits_all) {
  StepMemory memory = {.cache = cache};
  StepCache steps = step_memory_open(&memory, &(Digest){"entry"});
  FunctionResult result;
  bool found = steps.find(steps.context, &memory.arena, key, timeout, &result);
  step_memory_close(&memory, visits_all);
  arena_free(&memory.arena);
  return found;
}

static void a_time_out_is_remembered_with_its_limit(void **state) {
  (void)state;
  Arena arena = {0};
  Error error;
  Cache cache;
  const char *folder = folder_create_temporary(&arena, &error);
  assert_true(cache_open(&arena, folder, 1 << 20, &cache, &error));
  StepMemory memory = {.cache = &cache};
  StepCache steps = step_memory_open(&memory, &(Digest){"entry"});
  steps.store(steps.context, "proved", 1, &(FunctionResult){.verdict = VERDICT_CORRECT, .reason = ""});
  steps.store(steps.context, "slow", 2, &(FunctionResult){.verdict = VERDICT_UNKNOWN, .reason = "timeout"});
  step_memory_close(&memory, true);
  arena_free(&memory.arena);

  assert_true(finds(&cache, "slow", 2, false));
  assert_false(finds(&cache, "slow", 2.5, false));
  assert_true(finds(&cache, "proved", 100, true));
  assert_false(finds(&cache, "slow", 2, false));
  path_remove_tree(folder);
  arena_free(&arena);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(sha256_gives_the_standards_digests),
      cmocka_unit_test(a_time_out_is_remembered_with_its_limit),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
