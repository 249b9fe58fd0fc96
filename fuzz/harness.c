// libFuzzer's entry points, for every fuzzer. The build compiles this file once for each, with FUZZ_TARGET
// naming its FuzzTarget. The program also runs without `vptrcheck fuzz`, with libFuzzer's own flags.
#include "fuzz/campaign/fuzz_target.h"
#include "support/file.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *donor, size_t donor_size,
                                 uint8_t *child, size_t capacity, unsigned seed);

extern const FuzzTarget FUZZ_TARGET;

__attribute__((section("__libfuzzer_extra_counters"), used, retain, no_sanitize("address"),
               aligned(64))) static uint8_t counters[FEATURE_COUNT];

// libFuzzer's interface has no context argument, hence the globals.
static Arena arena;
static Worker *worker;
static void *fuzzer;

static void clean_up(void) {
  if (fuzzer) FUZZ_TARGET.close(fuzzer);
  worker_close(worker);
  arena_free(&arena);
}

// While an input runs, libFuzzer takes exit() for a crash.
static _Noreturn void quit(int code) {
  clean_up();
  _exit(code);
}

static _Noreturn void fail(const Error *error) {
  if (worker_fail(worker, error)) _exit(2);
  abort(); // so that libFuzzer keeps the input
}

int LLVMFuzzerInitialize(int *argc, char ***argv) {
  Error error;
  if (!(worker = worker_open(&arena, counters, &error))) {
    fprintf(stderr, "vptrcheck: error: %s\n", error.message);
    _exit(2);
  }
  Strings corpora = {0};
  for (int i = 1; i < *argc; i++)
    if ((*argv)[i][0] != '-' && path_is_folder((*argv)[i])) PUSH(&arena, &corpora, (*argv)[i]);
  if (!(fuzzer = FUZZ_TARGET.open(&arena, worker, corpora, &error))) {
    worker_fail(worker, &error);
    quit(2);
  }
  atexit(clean_up);
  return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Error error;
  InputOutcome outcome = FUZZ_TARGET.test(fuzzer, (FuzzInput){data, size}, &error);
  if (outcome == INPUT_STOP) quit(0);
  if (outcome == INPUT_ERROR) fail(&error);
  return outcome == INPUT_FAILED ? -1 : 0;
}

static size_t mutate(InputMutation mutation) {
  Error error;
  size_t size = 0;
  if (!FUZZ_TARGET.mutate(fuzzer, &mutation, &size, &error)) fail(&error);
  assert(size <= mutation.capacity);
  return size;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed) {
  return mutate((InputMutation){{data, size}, NULL, seed, data, capacity});
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *donor, size_t donor_size,
                                 uint8_t *child, size_t capacity, unsigned seed) {
  return mutate((InputMutation){{data, size}, &(FuzzInput){donor, donor_size}, seed, child, capacity});
}
