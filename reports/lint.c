#include "reports/lint.h"

#include "ir/demangle.h"
#include "support/json.h"
#include "support/map.h"

enum { SCHEMA = 1 };

static void write_message(Text *out, const char *module, const LintPlace *place, const char *severity,
                          const char *message, const char *rule) {
  text_add(out, place->source.file ? place->source.file : module);
  if (place->source.file) text_printf(out, ":%u", place->source.line);
  if (place->source.column) text_printf(out, ":%u", place->source.column);
  text_printf(out, ": %s: ", severity);
  if (place->function) text_printf(out, "in '%s': ", ir_demangle(out->arena, place->function));
  text_add(out, message);
  if (rule) text_printf(out, " [%s]", rule);
  text_add(out, "\n");
  if (place->instruction) text_printf(out, "    %s\n", place->instruction);
}

static void write_finding(Text *out, const LintFinding *finding) {
  write_message(out, finding->module, &finding->place, "error", finding->message,
                lint_rule_name(finding->rule));
  if (finding->related_message)
    write_message(out, finding->related_module, &finding->related, "note", finding->related_message, NULL);
}

static const char *summary(Arena *arena, const LintResult *result) {
  size_t findings = result->findings.count, modules = result->modules.count;
  return arena_printf(arena, "%zu finding%s in %zu module%s", findings, findings == 1 ? "" : "s", modules,
                      modules == 1 ? "" : "s");
}

static void write_remedies(Text *out, const LintResult *result) {
  unsigned written = 0;
  for (size_t i = 0; i < result->findings.count; i++) {
    LintRule rule = result->findings.items[i].rule;
    if (!(written & 1U << rule))
      text_printf(out, "remedy for %s: %s\n", lint_rule_name(rule), lint_rule_remedy(rule));
    written |= 1U << rule;
  }
}

void lint_write_text(Text *out, const LintResult *result, const Strings *copies) {
  for (size_t i = 0; i < result->findings.count; i++) write_finding(out, &result->findings.items[i]);
  write_remedies(out, result);
  for (size_t i = 0; i < result->notes.count; i++) text_printf(out, "note: %s\n", result->notes.items[i]);
  text_printf(out, "%s\n", summary(out->arena, result));
  for (size_t i = 0; i < copies->count; i++) text_printf(out, "wrote %s\n", copies->items[i]);
}

static json_t *text_or_null(const char *text) {
  return text ? json_text(text) : json_null();
}

static json_t *number_or_null(uint32_t number) {
  return number ? json_integer(number) : json_null();
}

static json_t *message_to_json(const char *message, const LintPlace *place) {
  return json_pack("{s:o, s:o, s:o, s:o, s:o}", "message", json_text(message), "function",
                   text_or_null(place->function), "file", text_or_null(place->source.file), "line",
                   number_or_null(place->source.line), "column", number_or_null(place->source.column));
}

static json_t *finding_to_json(const LintFinding *finding) {
  Arena arena = {0};
  json_t *object =
      json_pack("{s:s, s:o}", "rule", lint_rule_name(finding->rule), "module", json_text(finding->module));
  json_object_update_new(object, message_to_json(finding->message, &finding->place));
  json_object_set_new(object, "remedy", json_text(lint_rule_remedy(finding->rule)));
  if (finding->related_message)
    json_object_set_new(object, "related", message_to_json(finding->related_message, &finding->related));
  const char *function = finding->place.function;
  json_object_set_new(object, "demangled", text_or_null(function ? ir_demangle(&arena, function) : NULL));
  arena_free(&arena);
  return object;
}

static json_t *strings_to_json(const Strings *strings) {
  json_t *array = json_array();
  for (size_t i = 0; i < strings->count; i++) json_array_append_new(array, json_text(strings->items[i]));
  return array;
}

json_t *lint_to_json(const LintResult *result, const Strings *copies) {
  json_t *modules = json_array(), *findings = json_array();
  for (size_t i = 0; i < result->modules.count; i++) {
    const LintModule *module = &result->modules.items[i];
    json_array_append_new(
        modules, json_pack("{s:o, s:b}", "name", json_text(module->name), "strict", module->is_strict));
  }
  for (size_t i = 0; i < result->findings.count; i++)
    json_array_append_new(findings, finding_to_json(&result->findings.items[i]));
  return json_pack("{s:i, s:o, s:o, s:o, s:o}", "schema", SCHEMA, "modules", modules, "findings", findings,
                   "notes", strings_to_json(&result->notes), "copies", strings_to_json(copies));
}

static const char *optional_text(Arena *arena, const json_t *object, const char *key) {
  return json_is_string(json_object_get(object, key)) ? json_get_text(arena, object, key) : NULL;
}

static LintPlace place_from_json(Arena *arena, const json_t *object) {
  return (LintPlace){.function = optional_text(arena, object, "function"),
                     .source = {.file = optional_text(arena, object, "file"),
                                .line = (uint32_t)json_integer_value(json_object_get(object, "line")),
                                .column = (uint32_t)json_integer_value(json_object_get(object, "column"))}};
}

static bool finding_from_json(Arena *arena, const json_t *object, LintFinding *finding) {
  const json_t *related = json_object_get(object, "related");
  const char *module = json_get_text(arena, object, "module");
  *finding = (LintFinding){.module = module,
                           .message = json_get_text(arena, object, "message"),
                           .place = place_from_json(arena, object),
                           .related_message = optional_text(arena, related, "message"),
                           .related = place_from_json(arena, related),
                           .related_module = module};
  for (int rule = 0; rule < LINT_RULE_COUNT; rule++) {
    finding->rule = (LintRule)rule;
    if (string_equal(lint_rule_name(finding->rule), json_get_text(arena, object, "rule"))) return true;
  }
  return false;
}

bool lint_from_json(Arena *arena, const json_t *root, const char *path, LintResult *result, Error *error) {
  *result = (LintResult){0};
  const json_t *modules = json_object_get(root, "modules"), *findings = json_object_get(root, "findings"),
               *item;
  if (!json_is_array(modules) || !json_is_array(findings))
    return error_set(error, "%s: \"modules\" and \"findings\" must be lists", path);
  size_t index;
  json_array_foreach(modules, index, item) {
    PUSH(arena, &result->modules,
         (LintModule){json_get_text(arena, item, "name"), json_is_true(json_object_get(item, "strict"))});
  }
  json_array_foreach(findings, index, item) {
    LintFinding finding;
    if (!finding_from_json(arena, item, &finding))
      return error_set(error, "%s: finding %zu has an unknown rule", path, index + 1);
    PUSH(arena, &result->findings, finding);
  }
  json_array_foreach(json_object_get(root, "notes"), index, item) {
    if (json_is_string(item)) PUSH(arena, &result->notes, arena_strdup(arena, json_string_value(item)));
  }
  return true;
}

static Check finding_to_check(Arena *arena, const LintFinding *finding) {
  const LintPlace *place = &finding->place;
  Text details = {.arena = arena};
  write_finding(&details, finding);
  text_printf(&details, "remedy: %s\n", lint_rule_remedy(finding->rule));
  return (Check){.suite = finding->module,
                 .name = place->function ? ir_demangle(arena, place->function) : "flags",
                 .status = CHECK_FAILED,
                 .rule = lint_rule_name(finding->rule),
                 .rule_help = lint_rule_help(finding->rule),
                 .message = finding->message,
                 .details = text_string(&details),
                 .file = place->source.file ? place->source.file : finding->module,
                 .line = place->source.line};
}

// Later findings in a function are numbered. Unlike a line, the number survives edits elsewhere.
static Check with_unique_name(Arena *arena, Map *counts, Check check) {
  uint64_t key = hash_mix(hash_string(check.suite), hash_string(check.name)),
           number = map_get(counts, key) + 1;
  map_put(arena, counts, key, number);
  if (number > 1) check.name = arena_printf(arena, "%s #%u", check.name, (unsigned)number);
  return check;
}

CheckList lint_to_checks(Arena *arena, const LintResult *result) {
  CheckList list = {.command = "lint", .summary = summary(arena, result)};
  NameMap failed = {0};
  Map names = {0};
  for (size_t i = 0; i < result->findings.count; i++) {
    PUSH(arena, &list.checks,
         with_unique_name(arena, &names, finding_to_check(arena, &result->findings.items[i])));
    name_map_put(arena, &failed, result->findings.items[i].module, result);
  }
  for (size_t i = 0; i < result->modules.count; i++)
    if (!name_map_get(&failed, result->modules.items[i].name))
      PUSH(arena, &list.checks, (Check){.suite = result->modules.items[i].name, .name = "lint"});
  return list;
}
