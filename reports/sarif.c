// SARIF 2.1.0, with the properties that GitHub code scanning asks for beyond the standard: a described rule
// and a location with a region for every result, and a fingerprint that survives moved lines.
#include "reports/checks.h"

#include "reports/repository_path.h"
#include "support/json_strings.h"
#include "support/map.h"
#include "support/utf8.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

enum { MOST_RESULTS = 25000 }; // GitHub refuses a run with more

typedef struct Sarif {
  Arena *arena;
  json_t *rules, *results;
  NameMap rule_numbers; // 1 + index
  Map occurrences;      // identity to how many results have had it
} Sarif;

// In a message, braces mark placeholders (3.11.5), and "[a](b)", as in operator[](int), a link (3.11.6).
static json_t *message(Arena *arena, const char *text) {
  Text escaped = {.arena = arena};
  bool like_link = strstr(text, "](") != NULL;
  for (const char *next = utf8_repair(arena, text); *next; next++) {
    if (*next == '{' || *next == '}') text_add_bytes(&escaped, next, 1);
    if (like_link && (*next == '[' || *next == ']')) text_add(&escaped, "\\");
    text_add_bytes(&escaped, next, 1);
  }
  return json_pack("{ss}", "text", text_string(&escaped));
}

static const char *file_uri(Arena *arena, const char *given) {
  const char *path = repository_path(arena, given);
  Text uri = {.arena = arena};
  if (*path == '/') text_add(&uri, "file://");
  for (; *path; path++) {
    if (isalnum((uint8_t)*path) || strchr("/-._~", *path))
      text_add_bytes(&uri, path, 1);
    else
      text_printf(&uri, "%%%02X", (uint8_t)*path);
  }
  return text_string(&uri);
}

static const char *level(CheckStatus status) {
  return status == CHECK_FAILED ? "error" : status == CHECK_WARNING ? "warning" : "note";
}

static size_t rule_index(Sarif *sarif, const char *rule, const Check *check) {
  size_t number = (uintptr_t)name_map_get(&sarif->rule_numbers, rule);
  if (number) return number - 1;
  json_t *help = message(sarif->arena, check->rule_help ? check->rule_help : rule);
  json_array_append_new(sarif->rules, json_pack("{ss sO sO so s{ss}}", "id", rule, "shortDescription", help,
                                                "fullDescription", help, "help", help, "defaultConfiguration",
                                                "level", level(check->status)));
  number = json_array_size(sarif->rules);
  name_map_put(sarif->arena, &sarif->rule_numbers, rule, (void *)(uintptr_t)number);
  return number - 1;
}

static json_t *location(Arena *arena, const Check *check) {
  return json_pack("{s{s{ss} s{sI}} s[{ss}]}", "physicalLocation", "artifactLocation", "uri",
                   file_uri(arena, check->file ? check->file : check->suite), "region", "startLine",
                   (json_int_t)(check->line ? check->line : 1), "logicalLocations", "fullyQualifiedName",
                   utf8_repair(arena, check->name));
}

// GitHub reads only primaryLocationLineHash, and merges results that agree in it.
static json_t *fingerprints(Sarif *sarif, const Check *check, const char *rule) {
  Arena *arena = sarif->arena;
  uint64_t identity =
      hash_mix(hash_mix(hash_string(check->suite), hash_string(check->name)), hash_string(rule));
  uint64_t occurrence = map_get(&sarif->occurrences, identity) + 1;
  map_put(arena, &sarif->occurrences, identity, occurrence);
  return json_pack(
      "{ss ss}", "vptrcheck/v1",
      arena_printf(arena, "%016" PRIx64, occurrence > 1 ? hash_mix(identity, occurrence) : identity),
      "primaryLocationLineHash", arena_printf(arena, "%016" PRIx64 ":%" PRIu64, identity, occurrence));
}

static void add_result(Sarif *sarif, const Check *check) {
  Arena *arena = sarif->arena;
  const char *rule = utf8_repair(arena, check->rule);
  Text text = {.arena = arena};
  text_printf(&text, "%s: %s", check->name, check->message ? check->message : rule);
  if (check->details) text_printf(&text, "\n\n%s", check->details);
  json_array_append_new(sarif->results,
                        json_pack("{ss sI ss so s[o] so}", "ruleId", rule, "ruleIndex",
                                  (json_int_t)rule_index(sarif, rule, check), "level", level(check->status),
                                  "message", message(arena, text_string(&text)), "locations",
                                  location(arena, check), "partialFingerprints",
                                  fingerprints(sarif, check, rule)));
}

// Gravest first, so that a cut at the limit loses notes.
static void add_results(Sarif *sarif, const CheckList *list) {
  static const CheckStatus ORDER[] = {CHECK_FAILED, CHECK_WARNING, CHECK_SKIPPED};
  for (size_t rank = 0; rank < COUNT_OF(ORDER); rank++)
    for (size_t i = 0; i < list->checks.count && json_array_size(sarif->results) < MOST_RESULTS; i++)
      if (list->checks.items[i].status == ORDER[rank]) add_result(sarif, &list->checks.items[i]);
}

void sarif_write(Text *out, const CheckList *list) {
  Sarif sarif = {.arena = out->arena, .rules = json_array(), .results = json_array()};
  add_results(&sarif, list);
  json_t *run =
      json_pack("{s{s{ss ss so}} s{ss so} so}", "tool", "driver", "name", "vptrcheck", "semanticVersion",
                VPTRCHECK_VERSION, "rules", sarif.rules, "automationDetails", "id",
                arena_printf(out->arena, "vptrcheck/%s/", list->command), "description",
                message(out->arena, list->summary ? list->summary : list->command), "results", sarif.results);
  RunOutcome outcome = checks_outcome(list);
  json_object_set_new(run, "invocations",
                      json_pack("[{sb si ss}]", "executionSuccessful", outcome != RUN_BROKEN, "exitCode",
                                outcome, "exitCodeDescription", run_outcome_name(outcome)));
  if (list->overview)
    json_object_set_new(run, "properties", json_pack("{so}", "overview", json_text(list->overview)));
  json_t *log = json_pack("{ss ss s[o]}", "$schema", "https://json.schemastore.org/sarif-2.1.0.json",
                          "version", "2.1.0", "runs", run);
  json_append_and_release(out, log, JSON_INDENT(2));
  text_add(out, "\n");
}
