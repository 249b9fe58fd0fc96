// Splits one validation among machines. A function's shard depends on its name alone, so the shards need not
// talk; each also proves what its own verdicts rely on, so merging is only a matter of collecting.
#pragma once

#include "support/json.h"
#include "validator/pipeline/pipeline.h"

typedef struct Shard {
  uint32_t number, count; // from 1; a count of 0 means the whole validation
  uint64_t job;           // a hash of the inputs and options, the same in all shards of one validation
} Shard;

bool shard_parse(const char *text, Shard *shard); // "2/8"
// Sets `job` from the files' contents and the options that change what is asked. Limits of time and memory
// do not count, so that a shard can be run again with more.
bool shard_name_job(Shard *shard, const Strings *files, const Pipeline *pipeline,
                    const ValidateOptions *options, Error *error);
bool shard_holds(Shard shard, const char *function);
// Adds "shard" to the JSON of a validation.
void shard_mark(json_t *root, Shard shard);
Shard shard_of(const json_t *root);

typedef struct ShardFile {
  const char *path;
  json_t *root;
} ShardFile;

typedef VEC(ShardFile) ShardFiles;

// Reads the shards' JSON files, or folders of them. Fails unless they are all the shards of one job. Release
// the files in either case.
bool shards_read(Arena *arena, const Strings *paths, ShardFiles *files, Error *error);
void shards_release(ShardFiles *files);
// For the shards of a validation. The functions come sorted by name.
bool shards_join(Arena *arena, const ShardFiles *files, Validation *merged, Error *error);
// All three in one.
bool shards_merge(Arena *arena, const Strings *paths, Validation *merged, Error *error);
