// The problems that a project has accepted. One is known by its rule, its file and the text of its line, so
// it stays known when lines move. Files are named from the baseline's folder, so it serves in any checkout.
#pragma once

#include "check/answer/answer.h"

typedef struct AcceptedProblem {
  const char *rule, *file, *text;
} AcceptedProblem;

typedef struct AcceptedProblems {
  const char *folder;
  VEC(AcceptedProblem) problems;
} AcceptedProblems;

bool accepted_read(Arena *arena, const char *path, AcceptedProblems *accepted, Error *error);
// Sets `in_baseline`. Each accepted problem excuses one of the answer, so a copy of its line is new.
void accepted_mark(Arena *arena, const AcceptedProblems *accepted, ProjectAnswer *answer);
// Accepts the answer's problems. Unless it `is_whole`, those that were accepted before stay.
void accepted_update(Arena *arena, AcceptedProblems *accepted, const ProjectAnswer *answer, bool is_whole);
bool accepted_write(const char *path, const AcceptedProblems *accepted, Error *error);
AcceptedProblems accepted_none(Arena *arena, const char *path);
