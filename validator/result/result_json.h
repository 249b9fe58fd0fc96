// Results as JSON, for --json and between processes. docs/formats.md lists the fields.
#pragma once

#include "support/json.h"
#include "validator/result/result.h"

enum { VALIDATION_SCHEMA = 1 };

// The caller owns the JSON.
json_t *result_to_json(const FunctionResult *result);
json_t *validation_to_json(const Validation *validation);

// False if the name or the verdict is missing, or the verdict or the kind is not one of ours.
bool result_from_json(Arena *arena, const json_t *object, FunctionResult *result);
// A deep copy, of all that JSON holds.
FunctionResult result_copy(Arena *arena, const FunctionResult *result);
// `path` is for the message.
bool validation_from_json(Arena *arena, const json_t *root, const char *path, Validation *validation,
                          Error *error);
