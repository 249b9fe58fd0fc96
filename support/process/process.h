// Child processes under time and memory limits. A child gets its own process group, which is killed when
// the child ends or runs out of time, and it dies with its parent.
#pragma once

#include "support/error.h"
#include "support/text.h"

#include <stdint.h>

typedef struct ProcessOptions {
  double seconds;        // wall time; 0 for no limit
  uint64_t memory_bytes; // address space on top of what the child starts with; 0 for no limit
  size_t output_limit;   // bytes kept of each stream; 0 for all
  const char *input;     // standard input; null for an empty one
  size_t input_size;
  const char *folder;             // working directory; null to inherit
  const char *const *environment; // extra NAME=VALUE entries, null-terminated
} ProcessOptions;

typedef enum ProcessEnd { PROCESS_EXITED, PROCESS_SIGNALLED, PROCESS_TIMED_OUT } ProcessEnd;

typedef struct ProcessResult {
  ProcessEnd end;
  int code; // exit code or signal number
  Text out, err;
} ProcessResult;

// Runs argv[0], looked up on PATH. Returns false only if it could not be started, or we were interrupted.
bool process_run(Arena *arena, const char *const *argv, const ProcessOptions *options, ProcessResult *result,
                 Error *error);
// Runs `body` in a forked child, whose exit code is the value returned.
bool process_call(Arena *arena, int (*body)(void *), void *context, const ProcessOptions *options,
                  ProcessResult *result, Error *error);

bool process_succeeded(const ProcessResult *result);
// From outside, as by a user or for lack of memory. That is no crash.
bool process_was_killed(const ProcessResult *result);
// Such as "exit code 1" or "signal 11 (Segmentation fault)".
const char *process_describe_end(Arena *arena, const ProcessResult *result);
// Caps this process at `bytes` more address space than it has now. No effect under AddressSanitizer.
void process_limit_memory(uint64_t bytes);
uint32_t processor_count(void);
