// The reader takes what answer_absorb needs. The totals and the words on known bugs are for other readers.
#include "check/answer/answer_json.h"

#include "ir/demangle.h"
#include "support/json_strings.h"
#include "toolchain/known_bugs.h"
#include "validator/result/result_json.h"

#include <math.h>

enum { BEST_GAINS = 20 };

static const char *const EVIDENCE_NAMES[] = {"counterexample", "run", "lint"};
static const char *const OUTCOME_NAMES[OUTCOME_COUNT] = {"proved", "bounded", "wrong", "undecided"};
static const char *const KIND_NAMES[PART_KIND_COUNT] = {"file", "link", "lint", "gain", "run"};
static const char *const STATUS_NAMES[PART_STATUS_COUNT] = {"done", "unfinished", "failed"};
static const char *const MEASURE_NAMES[MEASURE_COUNT] = {"vtable_loads", "indirect_calls", "code_bytes"};

static const json_t *get_item(const json_t *object, const char *key, size_t index) {
  return json_array_get(json_object_get(object, key), index);
}

const char *part_kind_name(PartKind kind) {
  return KIND_NAMES[kind];
}

// Returns `count` if the field is none of the names.
static size_t get_choice(const json_t *object, const char *key, const char *const *names, size_t count) {
  const char *name = json_string_value(json_object_get(object, key));
  size_t index = 0;
  while (index < count && !(name && string_equal(names[index], name))) index++;
  return index;
}

static json_t *numbers_to_json(const uint64_t *numbers, const char *const *names, size_t count) {
  json_t *object = json_object();
  for (size_t i = 0; i < count; i++)
    json_object_set_new(object, names[i], json_integer((json_int_t)numbers[i]));
  return object;
}

static void get_numbers(const json_t *object, const char *key, const char *const *names, size_t count,
                        uint64_t *numbers) {
  for (size_t i = 0; i < count; i++)
    numbers[i] = (uint64_t)json_integer_value(json_object_get(json_object_get(object, key), names[i]));
}

static json_t *counts_to_json(const ProofCounts *counts) {
  return json_pack("{so so so}", "functions",
                   numbers_to_json(counts->functions.of, OUTCOME_NAMES, OUTCOME_COUNT), "group_functions",
                   numbers_to_json(counts->group_functions.of, OUTCOME_NAMES, OUTCOME_COUNT), "steps",
                   numbers_to_json(counts->steps.of, OUTCOME_NAMES, OUTCOME_COUNT));
}

static ProofCounts counts_from_json(const json_t *object) {
  ProofCounts counts;
  get_numbers(object, "functions", OUTCOME_NAMES, OUTCOME_COUNT, counts.functions.of);
  get_numbers(object, "group_functions", OUTCOME_NAMES, OUTCOME_COUNT, counts.group_functions.of);
  get_numbers(object, "steps", OUTCOME_NAMES, OUTCOME_COUNT, counts.steps.of);
  return counts;
}

static json_t *part_to_json(Arena *scratch, const CheckPart *part) {
  json_t *undecided = json_array();
  for (size_t i = 0; i < part->undecided.count; i++) {
    const UndecidedFunction *function = &part->undecided.items[i];
    json_t *object = json_pack("{so so so sb}", "name", json_text(function->name), "demangled",
                               json_text(ir_demangle(scratch, function->name)), "reason",
                               json_text(function->reason), "uses_groups", function->uses_groups);
    location_set_json(object, "location", &function->location);
    json_array_append_new(undecided, object);
  }
  return json_pack("{ss so ss so so so sf sb}", "kind", KIND_NAMES[part->kind], "name", json_text(part->name),
                   "status", STATUS_NAMES[part->status], "message", json_text(part->message), "counts",
                   counts_to_json(&part->counts), "undecided", undecided, "seconds",
                   round(part->seconds * 1e3) / 1e3, "from_cache", part->from_cache);
}

static bool part_from_json(Arena *arena, const json_t *object, CheckPart *part) {
  *part = (CheckPart){.kind = (PartKind)get_choice(object, "kind", KIND_NAMES, PART_KIND_COUNT),
                      .name = json_get_text(arena, object, "name"),
                      .status = (PartStatus)get_choice(object, "status", STATUS_NAMES, PART_STATUS_COUNT),
                      .message = json_get_text(arena, object, "message"),
                      .counts = counts_from_json(json_object_get(object, "counts")),
                      .seconds = json_number_value(json_object_get(object, "seconds")),
                      .from_cache = json_is_true(json_object_get(object, "from_cache"))};
  const json_t *item;
  for (size_t i = 0; (item = get_item(object, "undecided", i)); i++) {
    PUSH(arena, &part->undecided,
         (UndecidedFunction){json_get_text(arena, item, "name"), json_get_text(arena, item, "reason"),
                             location_get_json(arena, item, "location"),
                             json_is_true(json_object_get(item, "uses_groups"))});
  }
  return part->kind != PART_KIND_COUNT && part->status != PART_STATUS_COUNT;
}

static void set_advice(json_t *object, const KnownBugs *bugs, const Problem *problem) {
  const KnownBug *bug = known_bug_named(bugs, problem->bug);
  if (bug)
    json_object_set_new(object, "bug",
                        json_pack("{so so so so}", "id", json_text(bug->id), "title", json_text(bug->title),
                                  "upstream", json_from_strings(&bug->upstream), "fixed_in",
                                  bug->fixed_in ? json_integer(bug->fixed_in) : json_null()));
  json_object_set_new(object, "remedy", json_text(problem->remedy));
}

static json_t *problem_to_json(const KnownBugs *bugs, const Problem *problem) {
  json_t *notes = json_array();
  for (size_t i = 0; i < problem->notes.count; i++) {
    json_t *note = json_pack("{so}", "message", json_text(problem->notes.items[i].message));
    location_set_json(note, "location", &problem->notes.items[i].location);
    json_array_append_new(notes, note);
  }
  json_t *object = json_pack(
      "{ss ss so so so so so so sb}", "severity", problem_is_wrong(problem) ? "wrong" : "risk", "evidence",
      EVIDENCE_NAMES[problem->evidence], "rule", json_text(problem->rule), "message",
      json_text(problem->message), "function", json_text(problem->function), "pass", json_text(problem->pass),
      "notes", notes, "parts", json_from_strings(&problem->parts), "in_baseline", problem->in_baseline);
  const SourceFrame *frame = location_own_frame(&problem->location);
  if (frame) json_object_set_new(object, "file", json_text(frame->file));
  if (frame) json_object_set_new(object, "line", json_integer(frame->line));
  location_set_json(object, "location", &problem->location);
  set_advice(object, bugs, problem);
  if (problem->refutation) json_object_set_new(object, "result", result_to_json(problem->refutation));
  return object;
}

static bool problem_from_json(Arena *arena, const json_t *object, Problem *problem) {
  size_t evidence = get_choice(object, "evidence", EVIDENCE_NAMES, COUNT_OF(EVIDENCE_NAMES));
  *problem = (Problem){.evidence = (Evidence)evidence,
                       .rule = json_get_text(arena, object, "rule"),
                       .message = json_get_text(arena, object, "message"),
                       .function = json_get_text(arena, object, "function"),
                       .location = location_get_json(arena, object, "location"),
                       .pass = json_get_text(arena, object, "pass"),
                       .bug = json_get_text(arena, json_object_get(object, "bug"), "id"),
                       .remedy = json_get_text(arena, object, "remedy"),
                       .parts = json_get_strings(arena, object, "parts"),
                       .in_baseline = json_is_true(json_object_get(object, "in_baseline"))};
  const json_t *item;
  for (size_t i = 0; (item = get_item(object, "notes", i)); i++) {
    PUSH(arena, &problem->notes,
         (ProblemNote){json_get_text(arena, item, "message"), location_get_json(arena, item, "location")});
  }
  const json_t *result = json_object_get(object, "result");
  FunctionResult *refutation = result ? NEW(arena, FunctionResult) : NULL;
  problem->refutation = refutation;
  return evidence < COUNT_OF(EVIDENCE_NAMES) && (!result || result_from_json(arena, result, refutation));
}

static json_t *gain_to_json(const Gain *gain) {
  return json_pack("{so so}", "without", numbers_to_json(gain->without, MEASURE_NAMES, MEASURE_COUNT), "with",
                   numbers_to_json(gain->with, MEASURE_NAMES, MEASURE_COUNT));
}

static json_t *gains_to_json(Arena *scratch, const Gains *gains) {
  Gains best;
  Gain total = gains_total(scratch, gains, &best);
  json_t *most = json_array(), *all = json_array();
  for (size_t i = 0; i < best.count && i < BEST_GAINS; i++) {
    json_t *object = gain_to_json(&best.items[i]);
    json_object_set_new(object, "demangled", json_text(ir_demangle(scratch, best.items[i].name)));
    json_array_append_new(most, object);
  }
  for (size_t i = 0; i < gains->count; i++) {
    json_t *object = gain_to_json(&gains->items[i]);
    json_object_set_new(object, "name", json_text(gains->items[i].name));
    json_object_set_new(object, "shared", json_boolean(gains->items[i].is_shared));
    json_array_append_new(all, object);
  }
  return json_pack("{so so so}", "total", gain_to_json(&total), "most", most, "functions", all);
}

json_t *answer_to_json(const ProjectAnswer *answer) {
  Arena scratch = {0};
  KnownBugs bugs = known_bugs_load(&scratch);
  json_t *parts = json_array(), *problems = json_array(), *quotes = json_array();
  for (size_t i = 0; i < answer->parts.count; i++)
    json_array_append_new(parts, part_to_json(&scratch, &answer->parts.items[i]));
  for (size_t i = 0; i < answer->problems.count; i++)
    json_array_append_new(problems, problem_to_json(&bugs, &answer->problems.items[i]));
  for (size_t i = 0; i < answer->quotes.count; i++) {
    const QuotedLine *quote = &answer->quotes.items[i];
    json_array_append_new(quotes, json_pack("{so sI so}", "file", json_text(quote->file), "line",
                                            (json_int_t)quote->line, "text", json_text(quote->text)));
  }
  ProofCounts counts = answer_counts(answer);
  json_t *root =
      json_pack("{si ss so so ss sf sb so so so so so so}", "schema", ANSWER_SCHEMA, "command", "check",
                "database", json_text(answer->database), "compiler", json_text(answer->compiler), "outcome",
                run_outcome_name(answer_outcome(answer)), "seconds", round(answer->seconds * 1e3) / 1e3,
                "has_baseline", answer->has_baseline, "counts", counts_to_json(&counts), "problems", problems,
                "parts", parts, "sources", quotes, "dropped", json_from_strings(&answer->dropped), "notes",
                json_from_strings(&answer->notes));
  if (answer->was_interrupted) json_object_set_new(root, "interrupted", json_true());
  if (answer->gains.count) json_object_set_new(root, "gain", gains_to_json(&scratch, &answer->gains));
  arena_free(&scratch);
  return root;
}

bool json_is_answer(const json_t *root) {
  const char *command = json_string_value(json_object_get(root, "command"));
  return command && string_equal(command, "check");
}

bool answer_from_json(Arena *arena, const json_t *root, const char *path, ProjectAnswer *answer,
                      Error *error) {
  *answer = (ProjectAnswer){.database = json_get_text(arena, root, "database"),
                            .compiler = json_get_text(arena, root, "compiler"),
                            .dropped = json_get_strings(arena, root, "dropped"),
                            .notes = json_get_strings(arena, root, "notes"),
                            .was_interrupted = json_is_true(json_object_get(root, "interrupted")),
                            .has_baseline = json_is_true(json_object_get(root, "has_baseline")),
                            .seconds = json_number_value(json_object_get(root, "seconds"))};
  if (!json_is_answer(root) || !json_is_array(json_object_get(root, "parts")) ||
      !json_is_array(json_object_get(root, "problems")))
    return error_set(error, "%s: not a result of `check`", path);
  const json_t *item;
  for (size_t i = 0; (item = get_item(root, "parts", i)); i++) {
    CheckPart part;
    if (!part_from_json(arena, item, &part))
      return error_set(error, "%s: part %zu has an unknown kind or status", path, answer->parts.count + 1);
    PUSH(arena, &answer->parts, part);
  }
  for (size_t i = 0; (item = get_item(root, "problems", i)); i++) {
    Problem problem;
    if (!problem_from_json(arena, item, &problem))
      return error_set(error, "%s: problem %zu has unknown evidence", path, answer->problems.count + 1);
    PUSH(arena, &answer->problems, problem);
  }
  for (size_t i = 0; (item = get_item(json_object_get(root, "gain"), "functions", i)); i++) {
    Gain gain = {.name = json_get_text(arena, item, "name"),
                 .is_shared = json_is_true(json_object_get(item, "shared"))};
    get_numbers(item, "without", MEASURE_NAMES, MEASURE_COUNT, gain.without);
    get_numbers(item, "with", MEASURE_NAMES, MEASURE_COUNT, gain.with);
    PUSH(arena, &answer->gains, gain);
  }
  for (size_t i = 0; (item = get_item(root, "sources", i)); i++) {
    PUSH(arena, &answer->quotes,
         (QuotedLine){json_get_text(arena, item, "file"),
                      (uint32_t)json_integer_value(json_object_get(item, "line")),
                      json_get_text(arena, item, "text")});
  }
  return true;
}

void answer_encode(Text *out, const ProjectAnswer *answer) {
  json_append_and_release(out, answer_to_json(answer), JSON_COMPACT);
}

bool answer_decode(Arena *arena, const char *text, ProjectAnswer *answer) {
  json_t *root = json_loads(text, 0, NULL);
  Error error;
  bool ok = root && answer_from_json(arena, root, "", answer, &error);
  json_decref(root);
  return ok;
}
