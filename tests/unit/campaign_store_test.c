// The findings store and the statistics, under kills, failed writes and rival writers.
#include "tests/unit/test.h"

#include "fuzz/campaign/folder.h"
#include "fuzz/campaign/retest.h"
#include "fuzz/campaign/stats.h"
#include "support/file.h"

#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PROGRAM_SIZE = 20000 };

typedef struct Fixture {
  Arena arena;
  const char *campaign;
  Error error;
} Fixture;

static int set_up(void **state) {
  Fixture *fixture = *state = test_calloc(1, sizeof(Fixture));
  fixture->campaign = folder_create_temporary(&fixture->arena, &fixture->error);
  return !fixture->campaign || !folder_prepare(&fixture->arena, fixture->campaign, &fixture->error);
}

static int tear_down(void **state) {
  Fixture *fixture = *state;
  path_remove_tree(fixture->campaign);
  arena_free(&fixture->arena);
  test_free(fixture);
  return 0;
}

// Its program and its summary are both made of `mark`, so that a mix of two writers would show.
static bool store(Fixture *fixture, const char *signature, char mark, bool *stored) {
  Arena *arena = &fixture->arena;
  Finding finding = {.signature = signature,
                     .target = "cxx",
                     .kind = "miscompile",
                     .summary = arena_printf(arena, "%c", mark)};
  PUSH(arena, &finding.files,
       (FindingFile){"program.cpp", memset(arena_alloc(arena, PROGRAM_SIZE + 1, 1), mark, PROGRAM_SIZE)});
  PUSH(arena, &finding.files, (FindingFile){"repro.sh", "exit ${CXX}\n"});
  return finding_store(fixture->campaign, &finding, stored, &fixture->error);
}

static Findings load_whole_findings(Fixture *fixture) {
  Findings findings = {0};
  assert_true(findings_load(&fixture->arena, fixture->campaign, &findings, &fixture->error));
  assert_int_equal(findings.count, folder_count(fixture->campaign, "findings"));
  for (size_t i = 0; i < findings.count; i++) {
    assert_int_equal(findings.items[i].files.count, 3);
    assert_int_equal(strspn(finding_file(&findings.items[i], "program.cpp"), findings.items[i].summary),
                     PROGRAM_SIZE);
  }
  return findings;
}

static size_t count_entries(Fixture *fixture) {
  Strings names = {0};
  assert_true(folder_list(&fixture->arena, path_join(&fixture->arena, fixture->campaign, "findings"), &names,
                          &fixture->error));
  return names.count;
}

static _Noreturn void store_until_killed(Fixture *fixture, unsigned round, int acknowledgements) {
  bool stored;
  for (unsigned i = 0; store(fixture, arena_printf(&fixture->arena, "%u-%u", round, i), 'k', &stored); i++)
    if (!write_all(acknowledgements, "+", 1)) break;
  _exit(1);
}

static void a_kill_loses_nothing_and_leaves_nothing_half_written(void **state) {
  Fixture *fixture = *state;
  size_t acknowledged = 0;
  for (unsigned round = 0; round < 25; round++) {
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    pid_t writer = fork();
    if (!writer) store_until_killed(fixture, round, ends[1]);
    close(ends[1]);
    char byte;
    assert_int_equal(read(ends[0], &byte, 1), 1);
    usleep(round * 150);
    kill(writer, SIGKILL);
    waitpid(writer, NULL, 0);
    for (acknowledged++; read(ends[0], &byte, 1) == 1;) acknowledged++;
    close(ends[0]);
  }
  size_t count = load_whole_findings(fixture).count;
  assert_true(count >= acknowledged);
  assert_true(folder_prepare(&fixture->arena, fixture->campaign, &fixture->error));
  assert_int_equal(count_entries(fixture), count);
}

static void a_failed_write_stores_nothing(void **state) {
  Fixture *fixture = *state;
  bool stored;
  assert_true(store(fixture, "old", 'o', &stored));
  struct rlimit before;
  getrlimit(RLIMIT_FSIZE, &before);
  signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &(struct rlimit){PROGRAM_SIZE / 2, before.rlim_max});
  bool ok = store(fixture, "new", 'n', &stored);
  setrlimit(RLIMIT_FSIZE, &before);
  assert_false(ok);
  assert_non_null(strstr(fixture->error.message, "program.cpp: cannot write"));
  assert_int_equal(load_whole_findings(fixture).count, 1);
  assert_int_equal(count_entries(fixture), 1);
}

static void of_rival_writers_exactly_one_wins(void **state) {
  Fixture *fixture = *state;
  enum { WRITERS = 4, SIGNATURES = 10 };
  for (int writer = 0; writer < WRITERS; writer++) {
    if (fork()) continue;
    int wins = 0;
    bool stored;
    for (int i = 0; i < SIGNATURES; i++)
      wins += store(fixture, arena_printf(&fixture->arena, "%d", i), (char)('a' + writer), &stored)
                  ? stored
                  : SIGNATURES + 1;
    _exit(wins);
  }
  int wins = 0;
  for (int status; wait(&status) > 0;) wins += WEXITSTATUS(status);
  assert_int_equal(wins, SIGNATURES);
  assert_int_equal(load_whole_findings(fixture).count, SIGNATURES);
  assert_int_equal(count_entries(fixture), SIGNATURES);
}

static void replays_follow_git_bisect_and_are_remembered(void **state) {
  Fixture *fixture = *state;
  bool stored;
  assert_true(store(fixture, "one", 'x', &stored));
  static const char *const CODES[] = {[REPLAY_GOOD] = "0", [REPLAY_BAD] = "1", [REPLAY_CANNOT_TELL] = "125"};
  for (RetestOutcome outcome = 0; outcome < COUNT_OF(CODES); outcome++) {
    const Finding *finding = load_whole_findings(fixture).items;
    FindingReplay replay;
    RetestOutcome recorded;
    assert_false(finding_outcome_on(finding, CODES[outcome], &recorded));
    assert_true(finding_replay(&fixture->arena, finding, &(ReplayTools){.cc = CODES[outcome]}, &replay,
                               &fixture->error));
    assert_int_equal(replay.outcome, outcome);
    assert_true(finding_record_retest(finding, &(Retest){CODES[outcome], outcome}, &fixture->error));
    assert_true(finding_outcome_on(load_whole_findings(fixture).items, CODES[outcome], &recorded));
    assert_int_equal(recorded, outcome);
  }
}

static void odd_text_stays_text_and_newer_formats_are_refused(void **state) {
  Fixture *fixture = *state;
  Arena *arena = &fixture->arena;
  const char *signature = finding_signature(arena, (const char *[]){"../A<b>", NULL, " c\xff"}, 3);
  assert_string_equal(signature, "a-b-c");
  Finding finding = {
      .signature = signature, .target = "cxx", .kind = "miscompile", .summary = "<b>", .actual = "```\xff"};
  bool stored;
  assert_true(finding_store(fixture->campaign, &finding, &stored, &fixture->error));
  const char *folder = arena_printf(arena, "%s/findings/a-b-c", fixture->campaign);
  assert_true(finding_load(arena, folder, &finding, &fixture->error));
  assert_string_equal(finding.actual, "```\xef\xbf\xbd");
  assert_non_null(strstr(finding_file(&finding, "report.md"), "\\<b\\>"));
  assert_non_null(strstr(finding_file(&finding, "report.md"), "````\n```"));
  assert_true(
      file_write_string(path_join(arena, folder, "finding.json"), "{\"schema\": 2}", &fixture->error));
  assert_false(finding_load(arena, folder, &finding, &fixture->error));
  assert_non_null(strstr(fixture->error.message, "schema 2 is newer"));
}

// A run that tests one program a second, and sees features `first_feature` and the one after.
static void write_run(Fixture *fixture, const char *name, int64_t start, int64_t seconds,
                      unsigned first_feature) {
  Stats run = {.target = "cxx", .compiler = name, .seconds = (double)seconds};
  stats_add_features(&run, &(FeatureSet){{(uint8_t)(3 << first_feature)}});
  stats_add_hits(&fixture->arena, &run, "bug", 2);
  for (; (int64_t)run.programs < seconds; stats_sample(&fixture->arena, &run, start + (int64_t)run.programs))
    run.programs++;
  assert_true(stats_write(arena_printf(&fixture->arena, "%s/runs/%s.json", fixture->campaign, name), &run,
                          &fixture->error));
}

static void statistics_of_runs_merge(void **state) {
  Fixture *fixture = *state;
  write_run(fixture, "late", 1500, 1000, 1);
  write_run(fixture, "soon", 1000, 1000, 0);
  Stats total;
  assert_true(stats_load(&fixture->arena, fixture->campaign, &total, &fixture->error));
  assert_int_equal(total.programs, 2000);
  assert_int_equal(total.features, 3);
  assert_int_equal(total.hits.items[0].count, 4);
  assert_string_equal(total.compiler, "late");
  assert_in_range(total.series.count, 200, 256);
  const StatsSample *samples = total.series.items;
  for (size_t i = 1; i < total.series.count; i++) {
    assert_in_range(samples[i].time - samples[i - 1].time, 0, 40);
    assert_true(samples[i].programs >= samples[i - 1].programs);
  }
  assert_int_equal(samples[total.series.count - 1].programs, 2000);
}

int main(void) {
#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)
  const struct CMUnitTest tests[] = {
      TEST(a_kill_loses_nothing_and_leaves_nothing_half_written),
      TEST(a_failed_write_stores_nothing),
      TEST(of_rival_writers_exactly_one_wins),
      TEST(replays_follow_git_bisect_and_are_remembered),
      TEST(odd_text_stays_text_and_newer_formats_are_refused),
      TEST(statistics_of_runs_merge),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
