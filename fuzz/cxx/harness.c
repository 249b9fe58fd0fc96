// libFuzzer's entry points. Its interface has no context argument, hence the globals.
#include "fuzz/cxx/fuzzer.h"
#include "support/file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *donor, size_t donor_size,
                                 uint8_t *out, size_t capacity, unsigned seed);

__attribute__((used, retain, aligned(64),
               section("__libfuzzer_extra_counters"))) static uint8_t counters[FEATURE_COUNT];

static Arena arena;
static Worker *worker;
static CxxFuzzer *fuzzer;

static _Noreturn void fail(const Error *error) {
  if (worker_fail(worker, error)) _exit(2);
  abort();
}

static void finish(void) {
  if (fuzzer) fuzzer_close(fuzzer);
  worker_close(worker);
  arena_free(&arena);
}

int LLVMFuzzerInitialize(int *argc, char ***argv) {
  Error error;
  if (!(worker = worker_open(&arena, counters, &error))) {
    fprintf(stderr, "vptrcheck: error: %s\n", error.message);
    exit(2);
  }
  atexit(finish);
  Strings corpora = {0};
  for (int i = 1; i < *argc; i++)
    if ((*argv)[i][0] != '-' && path_is_folder((*argv)[i])) PUSH(&arena, &corpora, (*argv)[i]);
  if (!(fuzzer = fuzzer_open(&arena, worker, corpora, &error))) {
    worker_fail(worker, &error);
    exit(2);
  }
  return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (!worker_begin(worker)) _exit(0);
  Error error;
  bool keep;
  if (!fuzzer_test(fuzzer, (FuzzInput){data, size}, &keep, &error)) fail(&error);
  return keep ? 0 : -1;
}

static size_t next_input(FuzzInput parent, const FuzzInput *donor, unsigned seed, uint8_t *out,
                         size_t capacity) {
  Error error;
  FuzzInput next;
  if (!fuzzer_mutate(fuzzer, parent, donor, seed, &next, &error)) fail(&error);
  size_t size = next.size < capacity ? next.size : capacity;
  memcpy(out, next.data, size);
  return size;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed) {
  return next_input((FuzzInput){data, size}, NULL, seed, data, capacity);
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *donor, size_t donor_size,
                                 uint8_t *out, size_t capacity, unsigned seed) {
  return next_input((FuzzInput){data, size}, &(FuzzInput){donor, donor_size}, seed, out, capacity);
}
