// Tells whether a project can be built with -fstrict-vtable-pointers.
#pragma once

#include "check/stages/session.h"

// Fails only if there is nothing to work on, or nothing to work with. Trouble with one file is in the answer.
// `job` gets a number that is the same in all shards of one check.
bool check_project(Arena *arena, const CheckOptions *options, ProjectAnswer *answer, uint64_t *job,
                   Error *error);

// Joins the JSON files of all shards of one check.
bool check_merge(Arena *arena, const ShardFiles *shards, ProjectAnswer *answer, Error *error);
