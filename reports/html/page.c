// The page is a style sheet, a script and the report as JSON. The script, in assets/, draws only what is in
// view, which keeps thousands of functions quick.
#include "reports/html/page.h"

#include "check/answer/answer_json.h"
#include "fuzz/campaign/retest.h"
#include "gate/run_json.h"
#include "reports/answer.h"
#include "reports/gate_run.h"
#include "reports/lint.h"
#include "reports/stats.h"
#include "support/file.h"
#include "support/json_strings.h"
#include "validator/module/validate.h"
#include "validator/result/result_json.h"

#include <string.h>

extern const char PAGE_STYLE[], PAGE_SCRIPT[]; // from assets/, by the build

enum { LONGEST_FILE_SHOWN = 200000 };

static json_t *answers_json(Arena *arena, const Report *report) {
  json_t *array = json_array();
  for (size_t i = 0; i < report->answers.count; i++) {
    json_t *object = answer_to_json(&report->answers.items[i]);
    json_object_del(json_object_get(object, "gain"), "functions");
    json_object_set_new(object, "in_short", json_text(answer_in_short(arena, &report->answers.items[i])));
    json_array_append_new(array, object);
  }
  return array;
}

static json_t *validations_json(const Report *report) {
  json_t *array = json_array();
  for (size_t i = 0; i < report->validations.count; i++) {
    json_t *object = validation_to_json(&report->validations.items[i].validation);
    json_object_set_new(object, "path", json_text(report->validations.items[i].path));
    json_array_append_new(array, object);
  }
  return array;
}

static json_t *gates_json(Arena *arena, const Report *report) {
  json_t *array = json_array();
  for (size_t i = 0; i < report->gates.count; i++) {
    const ReportedGate *gate = &report->gates.items[i];
    json_t *object = gate_run_to_json(&gate->run);
    json_object_set_new(object, "path", json_text(gate->path));
    json_object_set_new(object, "outcome", json_string(run_outcome_name(gate_outcome(&gate->run))));
    json_object_set_new(object, "summary", json_text(gate_summary(arena, &gate->run)));
    json_array_append_new(array, object);
  }
  return array;
}

static json_t *with_path(json_t *object, const char *path) {
  json_object_set_new(object, "path", json_text(path));
  return object;
}

static json_t *lints_json(const Report *report) {
  json_t *array = json_array();
  for (size_t i = 0; i < report->lints.count; i++) {
    const ReportedLint *lint = &report->lints.items[i];
    json_array_append_new(array, with_path(lint_to_json(&lint->result, &(Strings){0}), lint->path));
  }
  return array;
}

static json_t *gains_json(const Report *report) {
  json_t *array = json_array();
  for (size_t i = 0; i < report->gains.count; i++) {
    const ReportedGains *gains = &report->gains.items[i];
    json_array_append_new(array, with_path(build_stats_to_json(&gains->stats), gains->path));
  }
  return array;
}

static json_t *campaign_json(const char *path, const Stats *stats) {
  json_t *series = json_array(), *hits = json_object();
  for (size_t i = 0; i < stats->series.count; i++) {
    const StatsSample *sample = &stats->series.items[i];
    json_array_append_new(series, json_pack("[ffff]", (double)sample->time, (double)sample->programs,
                                            (double)sample->features, (double)sample->findings));
  }
  for (size_t i = 0; i < stats->hits.count; i++)
    json_object_set_new(hits, stats->hits.items[i].signature, json_real((double)stats->hits.items[i].count));
  return json_pack("{so so so sf sf so so}", "path", json_text(path), "target", json_text(stats->target),
                   "compiler", json_text(stats->compiler), "programs", (double)stats->programs, "seconds",
                   stats->seconds, "series", series, "hits", hits);
}

static json_t *campaigns_json(const Report *report) {
  json_t *array = json_array();
  for (size_t i = 0; i < report->campaigns.count; i++)
    json_array_append_new(array,
                          campaign_json(report->campaigns.items[i].path, report->campaigns.items[i].stats));
  return array;
}

static json_t *release_json(const char *compiler, RetestOutcome outcome) {
  return json_pack("{so ss}", "compiler", json_text(compiler), "outcome", replay_outcome_name(outcome));
}

static json_t *releases_json(const Finding *finding) {
  json_t *array = json_array();
  if (*finding->compiler) json_array_append_new(array, release_json(finding->compiler, REPLAY_BAD));
  for (size_t i = 0; i < finding->retests.count; i++)
    json_array_append_new(
        array, release_json(finding->retests.items[i].compiler, finding->retests.items[i].outcome));
  return array;
}

static json_t *files_json(Arena *arena, const Finding *finding) {
  json_t *object = json_object();
  for (size_t i = 0; i < finding->files.count; i++) {
    const FindingFile *file = &finding->files.items[i];
    bool is_cut = strlen(file->contents) > LONGEST_FILE_SHOWN;
    json_object_set_new(
        object, file->name,
        json_text(is_cut ? arena_printf(arena, "%.*s\n[cut here]\n", LONGEST_FILE_SHOWN, file->contents)
                         : file->contents));
  }
  return object;
}

// Where there is none, as after a crash, the page shows the two files.
static json_t *counterexamples_json(Arena *arena, const Finding *finding) {
  json_t *array = json_array();
  const ValidateOptions options = validate_defaults();
  Validation validation;
  Error error;
  if (!finding_file(finding, "after.ll") ||
      !validate_files(arena, path_join(arena, finding->folder, "before.ll"),
                      path_join(arena, finding->folder, "after.ll"), &options, &validation, &error))
    return array;
  for (size_t i = 0; i < validation.functions.count; i++)
    if (validation.functions.items[i].counterexample)
      json_array_append_new(array, result_to_json(&validation.functions.items[i]));
  return array;
}

static json_t *finding_json(Arena *arena, const Finding *finding) {
  Text command = {.arena = arena};
  text_add(&command, "bash ");
  text_add_shell_word(&command, path_join(arena, finding->folder, "repro.sh"));
  const char *const texts[][2] = {{"signature", finding->signature}, {"kind", finding->kind},
                                  {"pass", finding->pass},           {"summary", finding->summary},
                                  {"compiler", finding->compiler},   {"flags", finding->flags},
                                  {"expected", finding->expected},   {"actual", finding->actual},
                                  {"evidence", finding->evidence},   {"command", command.data}};
  json_t *object = json_object();
  for (size_t i = 0; i < COUNT_OF(texts); i++)
    json_object_set_new(object, texts[i][0], json_text(texts[i][1]));
  json_object_set_new(object, "releases", releases_json(finding));
  json_object_set_new(object, "files", files_json(arena, finding));
  json_object_set_new(object, "functions", counterexamples_json(arena, finding));
  return object;
}

static json_t *report_json(Arena *arena, const Report *report, const char *title) {
  json_t *findings = json_array();
  for (size_t i = 0; i < report->findings.count; i++)
    json_array_append_new(findings, finding_json(arena, &report->findings.items[i]));
  return json_pack("{ss so so so so so so so so}", "version", VPTRCHECK_VERSION, "title", json_text(title),
                   "inputs", json_from_strings(&report->inputs), "validations", validations_json(report),
                   "gates", gates_json(arena, report), "campaigns", campaigns_json(report), "findings",
                   findings, "lints", lints_json(report), "gains", gains_json(report));
}

// Inside a script element only "<" has a meaning to HTML, and in JSON it occurs only within strings.
static void add_data(Text *out, json_t *data) {
  Text json = {.arena = out->arena};
  json_append_and_release(&json, data, JSON_COMPACT | JSON_REAL_PRECISION(12));
  for (const char *rest = text_string(&json); *rest;) {
    size_t length = strcspn(rest, "<");
    text_add_bytes(out, rest, length);
    if (rest[length]) text_add(out, "\\u003c");
    rest += length + (rest[length] != '\0');
  }
}

void html_write(Text *out, const Report *report, const char *title) {
  text_printf(out,
              "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
              "<meta http-equiv=\"Content-Security-Policy\" "
              "content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
              "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
              "<title>vptrcheck report</title>\n<style>\n%s</style>\n</head>\n<body>\n"
              "<noscript><h1>This report is drawn by a script. Allow JavaScript to see it.</h1></noscript>\n"
              "<script id=\"data\" type=\"application/json\">",
              PAGE_STYLE);
  json_t *data = report_json(out->arena, report, title);
  json_object_set_new(data, "answers", answers_json(out->arena, report));
  add_data(out, data);
  text_printf(out, "</script>\n<script>\n\"use strict\";\n%s</script>\n</body>\n</html>\n", PAGE_SCRIPT);
}
