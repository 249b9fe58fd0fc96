// The IR fuzzer behind libFuzzer's entry points: it turns inputs into tests, feedback and findings.
#pragma once

#include "fuzz/campaign/worker.h"

typedef struct IrFuzzer IrFuzzer;

typedef enum InputOutcome {
  INPUT_TESTED,
  INPUT_FAILED, // keep it out of the corpus, or its offspring would mostly find the same bug
  INPUT_STOP,   // the campaign is over
  INPUT_ERROR,
} InputOutcome;

// Reads its settings from the environment; see session.h.
IrFuzzer *ir_fuzzer_create(Arena *arena, Worker *worker, Error *error);
void ir_fuzzer_destroy(IrFuzzer *fuzzer);
InputOutcome ir_fuzzer_test(IrFuzzer *fuzzer, const uint8_t *data, size_t size, Error *error);

// Both return the new size; 0 means that no child was made.
size_t ir_input_mutate(uint8_t *data, size_t size, size_t capacity, uint64_t seed);
size_t ir_input_cross(const uint8_t *first, size_t first_size, const uint8_t *second, size_t second_size,
                      uint8_t *child, size_t capacity, uint64_t seed);
