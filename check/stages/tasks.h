// Work that runs in workers, several at a time, where a crash costs only its own result.
#pragma once

#include "check/stages/session.h"

typedef struct Tasks {
  const char *stage; // for the progress line; null leaves that as it is
  size_t count;
  bool (*is_wanted)(const CheckSession *session, size_t index); // optional
  // In a worker. The reply is the result if the status is PART_DONE, and else the reason.
  PartStatus (*work)(const CheckSession *session, void *context, size_t index, Text *reply);
  void (*collect)(CheckSession *session, void *context, size_t index, PartStatus status, const char *reply);
  void *context;
} Tasks;

// Each wanted task is collected, even one that there was no time for.
void tasks_run(CheckSession *session, const Tasks *tasks);

PartStatus task_fail(Text *reply, const char *message);

// The compiler, the file's flags, and then `words`, which end in a null.
Strings compiler_command(const CheckSession *session, Arena *arena, const ProjectFile *file,
                         const char *const *words);
// `output` gets what the command prints, or why it failed. `setting` is an optional NAME=VALUE for it.
PartStatus run_tool(const CheckSession *session, const Strings *command, const char *folder,
                    const char *setting, Text *output);
// Both, in the file's folder.
PartStatus run_compiler(const CheckSession *session, const ProjectFile *file, const char *const *words,
                        Text *output);
