// Each retest is a file of its own, named after the compiler, so recording one never rewrites a finding.
#include "fuzz/campaign/retest.h"

#include "fuzz/campaign/folder.h"
#include "support/file.h"
#include "support/json.h"
#include "support/map.h"
#include "support/process/process.h"
#include "toolchain/tools.h"

enum { SCHEMA = 1 };
static const double DEFAULT_SECONDS = 300;

const char *replay_outcome_name(RetestOutcome outcome) {
  return outcome == REPLAY_GOOD ? "good" : outcome == REPLAY_BAD ? "bad" : "cannot-tell";
}

static void add_variable(Strings *environment, Text *command, const char *name, const char *value) {
  if (!value) return;
  text_printf(command, "%s=", name);
  text_add_shell_word(command, value);
  text_add(command, " ");
  PUSH(command->arena, environment,
       arena_printf(command->arena, "%s=%s", name, tool_anchor(command->arena, value)));
}

// A script that we stop cannot remove its temporary files, so they go in a folder of ours.
static bool run_script(Arena *arena, const char *script, Strings environment, double seconds,
                       ProcessResult *result, Error *error) {
  const char *scratch = folder_create_temporary(arena, error);
  if (!scratch) return false;
  PUSH(arena, &environment, arena_printf(arena, "TMPDIR=%s", scratch));
  PUSH(arena, &environment, NULL);
  const ProcessOptions options = {.seconds = seconds > 0 ? seconds : DEFAULT_SECONDS,
                                  .output_limit = 1 << 16,
                                  .environment = environment.items};
  bool ok = process_run(arena, (const char *[]){"bash", "--", script, NULL}, &options, result, error);
  path_remove_tree(scratch);
  return ok;
}

bool finding_replay(Arena *arena, const Finding *finding, const ReplayTools *tools, FindingReplay *replay,
                    Error *error) {
  const char *script = path_join(arena, finding->folder, "repro.sh");
  if (!path_exists(script)) return error_set(error, "%s: the finding has no repro.sh", finding->folder);
  Strings environment = {0};
  Text command = {.arena = arena};
  if (string_equal(finding->target, "ir"))
    add_variable(&environment, &command, "OPT", tools->opt);
  else
    add_variable(&environment, &command, "CXX", tools->cc);
  text_add(&command, "bash ");
  text_add_shell_word(&command, script);
  const char *self = tool_locate_own(arena, "vptrcheck", error);
  if (self) PUSH(arena, &environment, arena_printf(arena, "VPTRCHECK=%s", self));

  ProcessResult result;
  if (!run_script(arena, script, environment, tools->seconds, &result, error)) return false;
  const char *log = arena_printf(arena, "%s%s", text_string(&result.out), text_string(&result.err));
  if (process_was_killed(&result) || (!process_succeeded(&result) && log_shows_machine_fault(log)))
    return error_set_fault(error, "%s ended with %s, by a fault of the machine\n%s", script,
                           process_describe_end(arena, &result), log);
  bool told = result.end == PROCESS_EXITED && result.code <= 1;
  *replay = (FindingReplay){.outcome = !told         ? REPLAY_CANNOT_TELL
                                       : result.code ? REPLAY_BAD
                                                     : REPLAY_GOOD,
                            .log = log,
                            .command = text_string(&command)};
  return true;
}

bool finding_outcome_on(const Finding *finding, const char *compiler, RetestOutcome *outcome) {
  for (size_t i = 0; i < finding->retests.count; i++) {
    *outcome = finding->retests.items[i].outcome;
    if (string_equal(finding->retests.items[i].compiler, compiler)) return true;
  }
  *outcome = REPLAY_BAD;
  return string_equal(finding->compiler, compiler);
}

bool finding_record_retest(const Finding *finding, const Retest *retest, Error *error) {
  Arena arena = {0};
  const char *folder = path_join(&arena, finding->folder, "retests");
  const char *path =
      arena_printf(&arena, "%s/%s-%04x.json", folder, finding_signature(&arena, &retest->compiler, 1),
                   (unsigned)(hash_string(retest->compiler) & 0xffff));
  bool ok = folder_create(folder, error) &&
            json_write_and_release(path,
                                   json_pack("{si so ss}", "schema", SCHEMA, "compiler",
                                             json_text(retest->compiler), "outcome",
                                             replay_outcome_name(retest->outcome)),
                                   error);
  arena_free(&arena);
  return ok;
}

bool finding_load_retests(Arena *arena, Finding *finding, Error *error) {
  const char *folder = path_join(arena, finding->folder, "retests");
  Strings names = {0};
  if (path_is_folder(folder) && !folder_list_finished(arena, folder, &names, error)) return false;
  for (size_t i = 0; i < names.count; i++) {
    json_t *root = json_read_versioned(path_join(arena, folder, names.items[i]), SCHEMA, error);
    if (!root) return false;
    Retest retest = {json_get_text(arena, root, "compiler"), REPLAY_GOOD};
    const char *outcome = json_get_text(arena, root, "outcome");
    json_decref(root);
    while (retest.outcome != REPLAY_CANNOT_TELL &&
           !string_equal(outcome, replay_outcome_name(retest.outcome)))
      retest.outcome++;
    PUSH(arena, &finding->retests, retest);
  }
  return true;
}
