#include "validator/shards.h"

#include "support/file.h"
#include "support/map.h"
#include "validator/result/result_json.h"
#include "validator/result/step_counts.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { MOST_SHARDS = 100000 };

static bool make_shard(uint64_t number, uint64_t count, Shard *shard) {
  if (number < 1 || number > count || count > MOST_SHARDS) return false;
  *shard = (Shard){.number = (uint32_t)number, .count = (uint32_t)count};
  return true;
}

bool shard_parse(const char *text, Shard *shard) {
  char *end = NULL;
  uint64_t number = strtoull(text, &end, 10);
  if (!isdigit((uint8_t)*text) || *end != '/' || !isdigit((uint8_t)end[1])) return false;
  uint64_t count = strtoull(end + 1, &end, 10);
  return !*end && make_shard(number, count, shard);
}

static uint64_t mix_text(uint64_t hash, const char *text) {
  return hash_mix(hash, text ? hash_string(text) : 0);
}

bool shard_name_job(Shard *shard, const Strings *files, const Pipeline *pipeline,
                    const ValidateOptions *options, Error *error) {
  const char *texts[] = {VPTRCHECK_VERSION, pipeline->passes, pipeline->opt, options->source_name,
                         options->target_name};
  uint64_t hash = hash_mix(hash_mix(pipeline->each_pass, options->strategy.source_unroll),
                           options->strategy.target_unroll);
  if (pipeline->steps.sample) hash = hash_mix(hash, pipeline->steps.sample);
  if (options->strategy.reuses_storage) hash = mix_text(hash, "storage-reuse");
  for (size_t i = 0; i < COUNT_OF(texts); i++) hash = mix_text(hash, texts[i]);
  for (size_t i = 0; i < options->functions.count; i++) hash = mix_text(hash, options->functions.items[i]);
  for (size_t i = 0; i < pipeline->flags.count; i++) hash = mix_text(hash, pipeline->flags.items[i]);
  bool ok = true;
  for (size_t i = 0; ok && i < files->count; i++) {
    const char *path = files->items[i];
    struct stat status;
    if (string_equal(path, "-") || (stat(path, &status) == 0 && S_ISFIFO(status.st_mode)))
      return error_set(error, "%s: --shard needs files that every shard can read, not a stream", path);
    Arena arena = {0};
    Text contents = {.arena = &arena};
    ok = file_read(path, IR_MAX_FILE_BYTES, &contents, error);
    hash = hash_mix(hash, hash_bytes(text_string(&contents), contents.length));
    arena_free(&arena);
  }
  shard->job = hash;
  return ok;
}

bool shard_holds(Shard shard, const char *function) {
  return !shard.count || hash_string(function) % shard.count + 1 == shard.number;
}

void shard_mark(json_t *root, Shard shard) {
  if (!shard.count) return;
  json_object_set_new(root, "shard",
                      json_pack("{sI sI so}", "number", (json_int_t)shard.number, "count",
                                (json_int_t)shard.count, "job", json_sprintf("%016" PRIx64, shard.job)));
}

Shard shard_of(const json_t *root) {
  json_int_t number, count;
  const char *job;
  Shard shard = {0};
  if (json_unpack(json_object_get(root, "shard"), "{sI sI ss}", "number", &number, "count", &count, "job",
                  &job) == 0 &&
      make_shard((uint64_t)number, (uint64_t)count, &shard))
    shard.job = strtoull(job, NULL, 16);
  return shard;
}

typedef struct Merge {
  Arena *arena;
  ShardFiles *files;
  Shard first;
  const char *first_path;
  const char **path_of; // by shard number
} Merge;

static bool admit(Merge *merge, const char *path, Shard shard, Error *error) {
  if (!shard.count)
    return error_set(error, "%s: not a result of `validate --shard` or `check --shard`", path);
  if (!merge->first_path) {
    merge->first = shard;
    merge->first_path = path;
    merge->path_of = NEW_ARRAY(merge->arena, const char *, shard.count + 1);
  }
  if (shard.count != merge->first.count || shard.job != merge->first.job)
    return error_set(
        error,
        "%s and %s are of different validations: the inputs, the options or the number of shards differ",
        merge->first_path, path);
  if (merge->path_of[shard.number])
    return error_set(error, "%s and %s are both shard %u", merge->path_of[shard.number], path, shard.number);
  merge->path_of[shard.number] = path;
  return true;
}

static void append_strings(Arena *arena, Strings *strings, const Strings *more) {
  for (size_t i = 0; i < more->count; i++) PUSH(arena, strings, more->items[i]);
}

static bool add_file(Merge *merge, const char *path, Error *error) {
  json_t *root = json_read_versioned(path, VALIDATION_SCHEMA, error);
  if (root) PUSH(merge->arena, merge->files, (ShardFile){path, root});
  return root && admit(merge, path, shard_of(root), error);
}

static bool add_path(Merge *merge, const char *path, Error *error) {
  if (!path_is_folder(path)) return add_file(merge, path, error);
  Strings names = {0};
  bool ok = folder_list(merge->arena, path, &names, error);
  for (size_t i = 0; ok && i < names.count; i++)
    if (ends_with(names.items[i], ".json"))
      ok = add_file(merge, path_join(merge->arena, path, names.items[i]), error);
  return ok;
}

// The numbers are written as `sbatch --array` takes them.
static bool check_complete(const Merge *merge, Error *error) {
  Text missing = {.arena = merge->arena};
  for (uint32_t number = 1; number <= merge->first.count; number++) {
    if (merge->path_of[number]) continue;
    uint32_t start = number;
    while (number < merge->first.count && !merge->path_of[number + 1]) number++;
    text_printf(&missing, "%s%u", missing.length ? "," : "", start);
    if (number > start) text_printf(&missing, "-%u", number);
  }
  return !missing.length ||
         error_set(error, "of %u shards, these are missing: %s", merge->first.count, missing.data);
}

static int by_name_then_worst(const void *left_result, const void *right_result) {
  const FunctionResult *left = left_result, *right = right_result;
  int order = strcmp(left->name, right->name);
  return order ? order
               : verdict_is_worse(right->verdict, left->verdict) -
                     verdict_is_worse(left->verdict, right->verdict);
}

// A shard that refutes a function of another, while it expands a callee of its own, reports that one too.
static void unite_functions(Validation *merged) {
  FunctionResult *results = merged->functions.items;
  qsort(results, merged->functions.count, sizeof *results, by_name_then_worst);
  size_t kept = 1;
  for (size_t i = 1; i < merged->functions.count; i++)
    if (!string_equal(results[i].name, results[kept - 1].name)) results[kept++] = results[i];
  merged->functions.count = kept;
}

static void unite_names(Strings *names) {
  strings_sort(names);
  size_t kept = 0;
  for (size_t i = 0; i < names->count; i++)
    if (!kept || !string_equal(names->items[i], names->items[kept - 1]))
      names->items[kept++] = names->items[i];
  names->count = kept;
}

bool shards_read(Arena *arena, const Strings *paths, ShardFiles *files, Error *error) {
  *files = (ShardFiles){0};
  Merge merge = {.arena = arena, .files = files};
  for (size_t i = 0; i < paths->count; i++)
    if (!add_path(&merge, paths->items[i], error)) return false;
  if (!merge.first_path) return error_set(error, "%s: no shards", paths->items[0]);
  return check_complete(&merge, error);
}

void shards_release(ShardFiles *files) {
  while (files->count) json_decref(files->items[--files->count].root);
}

bool shards_join(Arena *arena, const ShardFiles *files, Validation *merged, Error *error) {
  *merged = (Validation){0};
  for (size_t file = 0; file < files->count; file++) {
    Validation part;
    if (!validation_from_json(arena, files->items[file].root, files->items[file].path, &part, error))
      return false;
    merged->source_path = part.source_path;
    merged->target_path = part.target_path;
    merged->notes = part.notes;
    for (size_t i = 0; i < part.functions.count; i++)
      PUSH(arena, &merged->functions, part.functions.items[i]);
    validation_add_steps(arena, merged, &part);
    append_strings(arena, &merged->deleted, &part.deleted);
    append_strings(arena, &merged->added, &part.added);
  }
  if (!merged->functions.count)
    return error_set(error, "%s: nothing to compare in any shard", merged->source_path);
  unite_functions(merged);
  unite_names(&merged->deleted);
  unite_names(&merged->added);
  return true;
}

bool shards_merge(Arena *arena, const Strings *paths, Validation *merged, Error *error) {
  ShardFiles files;
  bool ok = shards_read(arena, paths, &files, error) && shards_join(arena, &files, merged, error);
  shards_release(&files);
  return ok;
}
