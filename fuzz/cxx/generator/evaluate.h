// The statements and tests that have no control flow. Each function returns false at undefined behaviour.
#pragma once

#include "fuzz/cxx/generator/execute.h"

enum { NO_ROUND = 255 };

typedef struct EvaluatorState {
  CxxMemory memory;
  CxxPointer pointers[MAX_POINTERS];
  uint8_t storages[MAX_STORAGES]; // the allocation that each name stands for
  uint8_t round;                  // of the function's innermost loop, or NO_ROUND
  unsigned stale_calls;
} EvaluatorState;

bool evaluate_operand(EvaluatorState *state, CxxOperand operand, CxxPointer *pointer);
bool evaluate_test(EvaluatorState *state, const CxxStatement *statement, bool *result);
bool evaluate_statement(EvaluatorState *state, const CxxStatement *statement);
// Converts to the variable's type, which is a base, and assigns.
bool assign_target(EvaluatorState *state, const CxxStatement *statement, CxxPointer pointer);

// The constant that an OP_WRITE stores.
static inline uint8_t written_value(const CxxStatement *statement) {
  return (uint8_t)(10 + statement->route);
}
