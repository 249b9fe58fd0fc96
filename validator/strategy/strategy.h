// Decides one pair of functions, in this process.
#pragma once

#include "ir/ir.h"
#include "validator/result/result.h"

typedef struct StrategyOptions {
  uint32_t source_unroll, target_unroll;
  double timeout;         // seconds; checked often, but only a parent process can enforce it
  const char *dump_smt;   // folder for the solver's queries, or null
  const char *dump_proof; // folder for an account of each attempt, or null
  bool reuses_storage;    // !tbaa follows C++'s rule, under which a store may give its bytes a new type
  Strings must_inline;    // callees that must not be treated as opaque
  bool after_crash;       // an earlier attempt crashed, so this one is more careful
} StrategyOptions;

// Holds what is worth keeping between functions, such as the solver's context. Not for use across a fork.
typedef struct Prover Prover;

Prover *prover_create(void);
void prover_destroy(Prover *prover);

// Fills every field but name, identical, uses_groups, seconds and pass. Both functions are defined.
FunctionResult prover_decide(Prover *prover, Arena *arena, const IrFunction *source, const IrFunction *target,
                             const StrategyOptions *options);
