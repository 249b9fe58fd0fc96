// The commands that clang's driver would run for a command line, as `clang -###` lists them.
#pragma once

#include "support/error.h"
#include "support/vec.h"

typedef struct JobList {
  VEC(Strings) jobs;
  const char *banner;      // the lines of `clang --version`
  const char *diagnostics; // the driver's own warnings and errors
  unsigned major_version;  // 0 if the compiler is no clang
  bool accepted;
} JobList;

// The jobs keep their intermediate files in `folder`.
bool jobs_list(Arena *arena, const char *compiler, const Strings *arguments, const char *folder,
               JobList *list, Error *error);

// Runs the job on our own standard streams. Fails if it cannot start, or is killed.
bool job_run(Arena *arena, const Strings *job, const char *folder, int *code, Error *error);
const char *job_quote(Arena *arena, const Strings *job);

// The index of the last such word, or 0: the first word is the program.
size_t job_find(const Strings *job, const char *word);
size_t job_find_prefix(const Strings *job, const char *prefix);
Strings job_copy(Arena *arena, const Strings *job);
void job_insert(Arena *arena, Strings *job, size_t index, const char *word);

// The jobs of clang's front end (`clang -cc1`) always end in `-x LANGUAGE INPUT`.
bool job_is_front_end(const Strings *job);
bool job_generates_code(const Strings *job);
const char *job_input(const Strings *job);
const char *job_output(const Strings *job);
// The index of the last action that generates code, which is the one that clang obeys; or 0.
size_t job_find_action(const Strings *job);
