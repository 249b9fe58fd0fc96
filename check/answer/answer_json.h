// Answers as JSON: for --json, for shards, for the cache and between processes. docs/formats.md lists the
// fields.
#pragma once

#include "check/answer/answer.h"
#include "support/json.h"
#include "support/text.h"

enum { ANSWER_SCHEMA = 1 };

// The caller owns the JSON.
json_t *answer_to_json(const ProjectAnswer *answer);
bool json_is_answer(const json_t *root);
// `path` is for the message.
bool answer_from_json(Arena *arena, const json_t *root, const char *path, ProjectAnswer *answer,
                      Error *error);

void answer_encode(Text *out, const ProjectAnswer *answer);
bool answer_decode(Arena *arena, const char *text, ProjectAnswer *answer);

const char *part_kind_name(PartKind kind);
