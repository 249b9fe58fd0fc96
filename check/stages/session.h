// What the stages of one `check` share.
#pragma once

#include "check/answer/answer.h"
#include "check/project/cache.h"
#include "check/project/keys.h"
#include "toolchain/known_bugs.h"
#include "validator/shards.h"

typedef struct CheckProgress {
  const char *stage; // such as "compiling"
  size_t files_done, files;
  uint64_t steps;
  double seconds_left; // negative if there is no telling
} CheckProgress;

typedef struct CheckOptions {
  const char *build, *cc;
  const char *plugin; // the recorder of steps for `cc`; null for our own
  Strings selection;
  bool chooses_lto; // `lto` overrides the project's own flags
  Lto lto;
  const char *run; // a shell command, or null
  bool skips_gain;
  double seconds; // for the whole run; 0 for no limit
  Shard shard;
  const char *step_folder; // optional: where to write the wrong steps
  ValidateOptions proofs;
  Cache cache;
  void (*progress)(void *context, const CheckProgress *progress); // optional
  void *context;
} CheckOptions;

typedef struct CompiledFile {
  const ProjectFile *source;
  Lto lto;
  bool is_in_shard;
  const char *stem;  // of its files in the scratch folder
  const char *front; // the front end's bitcode; null unless it compiled
  Digest key;
  uint64_t size; // of that bitcode, as a measure of the work
  bool uses_groups, defines_main;
} CompiledFile;

typedef struct CheckSession {
  Arena *arena;
  const CheckOptions *options;
  const char *scratch;
  double deadline;    // infinite without a limit
  unsigned release;   // of the compiler
  const char *plugin; // that records the compiler's steps; null if we have none for its release
  Digest tools;
  KnownBugs bugs;
  VEC(CompiledFile) files; // the largest first, once they are compiled
  CheckProgress progress;
  ProjectAnswer *answer;
} CheckSession;

// The first shard also does the work that needs all files.
static inline bool session_leads(const CheckSession *session) {
  return session->options->shard.number <= 1;
}

// Null while there is time; otherwise why the work stops.
const char *session_stop_reason(const CheckSession *session);
void session_show_progress(CheckSession *session);
void session_add_part(CheckSession *session, PartKind kind, const char *name, PartStatus status,
                      const char *message);

// For a result that names files as the user does, and so depends on the current folder.
Digest key_for_answer(const Digest *base, const char *purpose);
// A path as answers hold it.
const char *answer_path(Arena *arena, const char *path);
// Renames the problem's files by answer_path, looks up its bug, and adds it. `details` is as in a Symptom.
void session_add_problem(const CheckSession *session, Arena *arena, ProjectAnswer *answer, Problem problem,
                         const char *details);
