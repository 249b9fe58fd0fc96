#include "support/file.h"
#include "support/map.h"
#include "support/process/process.h"
#include "tests/unit/test.h"

#include <signal.h>
#include <string.h>

static void maps_keep_every_entry(void **state) {
  (void)state;
  Arena arena = {0};
  Map numbers = {0};
  NameMap names = {0};
  for (uint64_t key = 0; key < 1000; key++) map_put(&arena, &numbers, key << 32, key + 1);
  for (uint64_t key = 0; key < 1000; key++) assert_int_equal(map_get(&numbers, key << 32), key + 1);
  assert_int_equal(map_get(&numbers, 7), 0);
  name_map_put(&arena, &names, "key", "old");
  name_map_put(&arena, &names, "key", "new");
  assert_string_equal(name_map_get(&names, "key"), "new");
  assert_null(name_map_get(&names, "other"));
  arena_free(&arena);
}

static void shell_words_survive_the_shell(void **state) {
  (void)state;
  Arena arena = {0};
  const char *word = "it's $(a) `b` \"c\" \\ *";
  Text command = {.arena = &arena};
  text_add(&command, "printf %s ");
  text_add_shell_word(&command, word);
  ProcessResult result;
  Error error;
  assert_true(process_run(&arena, (const char *[]){"sh", "-c", command.data, NULL}, &(ProcessOptions){0},
                          &result, &error));
  assert_string_equal(text_string(&result.out), word);
  arena_free(&arena);
}

static int die(void *context) {
  (void)context;
  return raise(SIGKILL);
}

static void children_report_how_they_ended(void **state) {
  (void)state;
  Arena arena = {0};
  ProcessResult result;
  Error error;
  assert_true(process_run(&arena, (const char *[]){"sleep", "60", NULL}, &(ProcessOptions){.seconds = 0.05},
                          &result, &error));
  assert_int_equal(result.end, PROCESS_TIMED_OUT);
  assert_true(process_call(&arena, die, NULL, &(ProcessOptions){0}, &result, &error));
  assert_int_equal(result.end, PROCESS_SIGNALLED);
  assert_false(
      process_run(&arena, (const char *[]){"no-such-program", NULL}, &(ProcessOptions){0}, &result, &error));
  assert_non_null(strstr(error.message, "no-such-program"));
  arena_free(&arena);
}

static void files_round_trip_within_a_limit(void **state) {
  (void)state;
  Arena arena = {0};
  Error error;
  const char *folder = folder_create_temporary(&arena, &error);
  const char *path = path_join(&arena, folder, "a b");
  Text contents = {.arena = &arena};
  assert_true(file_write_string(path, "first", &error) && file_write_string(path, "second", &error));
  assert_false(file_read(path, 5, &contents, &error));
  assert_true(file_read(path, 6, &contents, &error));
  assert_string_equal(contents.data, "second");
  path_remove_tree(folder);
  assert_false(path_exists(folder));
  arena_free(&arena);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(maps_keep_every_entry),
      cmocka_unit_test(shell_words_survive_the_shell),
      cmocka_unit_test(children_report_how_they_ended),
      cmocka_unit_test(files_round_trip_within_a_limit),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
