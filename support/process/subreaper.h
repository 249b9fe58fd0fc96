// Runs a program under a subreaper: a small process that adopts whatever the program starts. When the program
// ends, or the caller dies, even by SIGKILL, the subreaper kills all of it and removes its temporary files.
#pragma once

#include "support/error.h"
#include "support/vec.h"

#include <sys/types.h>

typedef struct SupervisedProcess {
  pid_t subreaper; // 0 when nothing runs
  int output;      // the program's standard output and error; does not block
} SupervisedProcess;

typedef struct SubreaperTask {
  Strings argv;
  Strings environment; // extra NAME=VALUE entries
  const char *scratch; // an existing folder: the program's TMPDIR, which the subreaper removes
  int shared;          // a descriptor that the program inherits
} SubreaperTask;

bool subreaper_start(Arena *arena, SubreaperTask task, SupervisedProcess *process, Error *error);
// True once the program and all its descendants are gone. `code` is its exit code, or 128 plus its signal.
bool subreaper_has_ended(SupervisedProcess *process, int *code);
// Kills the program and its descendants, and waits until they are gone.
void subreaper_kill(SupervisedProcess *process);

// For a process with no subreaper, whose end is not ours to handle: a small child outlives it to remove the
// folder.
void folder_remove_after_exit(const char *path);
