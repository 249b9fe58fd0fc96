#include "reports/stats.h"

#include "ir/demangle.h"
#include "support/json.h"

#include <inttypes.h>
#include <string.h>

enum { SCHEMA = 1 };

static const struct {
  const char *heading, *key;
} COLUMNS[COUNTER_COUNT] = {
    [COUNT_INDIRECT_CALLS] = {"indirect calls", "indirect_calls"},
    [COUNT_INDIRECT_CALLS_IN_LOOPS] = {"in loops", "indirect_calls_in_loops"},
    [COUNT_VTABLE_LOADS] = {"vtable loads", "vtable_loads"},
    [COUNT_VTABLE_LOADS_IN_LOOPS] = {"in loops", "vtable_loads_in_loops"},
    [COUNT_LAUNDERS] = {"launders", "launders"},
    [COUNT_STRIPS] = {"strips", "strips"},
};

static const char *number(Arena *arena, const Counts *counts, size_t column) {
  return counts->is_defined ? arena_printf(arena, "%" PRIu64, counts->of[column]) : "-";
}

static const char *cell(Arena *arena, const FunctionStats *row, size_t column) {
  return arena_printf(arena, "%s -> %s", number(arena, &row->before, column),
                      number(arena, &row->after, column));
}

static bool is_shown(const FunctionStats *row, bool changed_only) {
  for (size_t i = 0; i < COUNTER_COUNT; i++)
    if (row->before.of[i] != row->after.of[i] || (!changed_only && row->before.of[i])) return true;
  return false;
}

// No cell is wider than the total below it.
static int column_width(Arena *arena, const BuildStats *stats, size_t column) {
  size_t heading = strlen(COLUMNS[column].heading), total = strlen(cell(arena, &stats->total, column));
  return (int)(heading > total ? heading : total);
}

static void write_row(Text *out, const int *widths, const FunctionStats *row, const char *name) {
  for (size_t i = 0; i < COUNTER_COUNT; i++)
    text_printf(out, "%*s  ", widths[i], row ? cell(out->arena, row, i) : COLUMNS[i].heading);
  text_printf(out, "%s\n", name);
}

void build_stats_write_text(Text *out, const BuildStats *stats, bool changed_only) {
  int widths[COUNTER_COUNT];
  for (size_t i = 0; i < COUNTER_COUNT; i++) widths[i] = column_width(out->arena, stats, i);
  write_row(out, widths, NULL, "function");
  for (size_t i = 0; i < stats->functions.count; i++) {
    const FunctionStats *row = &stats->functions.items[i];
    if (is_shown(row, changed_only)) write_row(out, widths, row, ir_demangle(out->arena, row->name));
  }
  write_row(out, widths, &stats->total, stats->total.name);
}

static json_t *counts_to_json(const Counts *counts) {
  if (!counts->is_defined) return json_null();
  json_t *object = json_object();
  for (size_t i = 0; i < COUNTER_COUNT; i++)
    json_object_set_new(object, COLUMNS[i].key, json_integer((json_int_t)counts->of[i]));
  return object;
}

static json_t *row_to_json(const FunctionStats *row) {
  Arena arena = {0};
  json_t *object =
      json_pack("{s:o, s:o, s:o, s:o}", "name", json_text(row->name), "before", counts_to_json(&row->before),
                "after", counts_to_json(&row->after), "demangled", json_text(ir_demangle(&arena, row->name)));
  arena_free(&arena);
  return object;
}

json_t *build_stats_to_json(const BuildStats *stats) {
  json_t *functions = json_array();
  for (size_t i = 0; i < stats->functions.count; i++)
    json_array_append_new(functions, row_to_json(&stats->functions.items[i]));
  return json_pack("{s:i, s:o, s:o}", "schema", SCHEMA, "functions", functions, "total",
                   row_to_json(&stats->total));
}

static bool counts_from_json(const json_t *object, Counts *counts) {
  *counts = (Counts){.is_defined = json_is_object(object)};
  for (size_t i = 0; counts->is_defined && i < COUNTER_COUNT; i++) {
    const json_t *count = json_object_get(object, COLUMNS[i].key);
    if (!json_is_integer(count) || json_integer_value(count) < 0) return false;
    counts->of[i] = (uint64_t)json_integer_value(count);
  }
  return counts->is_defined || json_is_null(object);
}

static bool row_from_json(Arena *arena, const json_t *object, FunctionStats *row) {
  row->name = json_get_text(arena, object, "name");
  return counts_from_json(json_object_get(object, "before"), &row->before) &&
         counts_from_json(json_object_get(object, "after"), &row->after);
}

bool build_stats_from_json(Arena *arena, const json_t *root, const char *path, BuildStats *stats,
                           Error *error) {
  *stats = (BuildStats){0};
  if (!row_from_json(arena, json_object_get(root, "total"), &stats->total))
    return error_set(error, "%s: \"total\" lacks a count", path);
  size_t index;
  const json_t *item;
  json_array_foreach(json_object_get(root, "functions"), index, item) {
    FunctionStats row;
    if (!row_from_json(arena, item, &row))
      return error_set(error, "%s: function %zu lacks a count", path, index + 1);
    PUSH(arena, &stats->functions, row);
  }
  return true;
}
