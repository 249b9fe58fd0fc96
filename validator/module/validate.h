// Validates a module against another, or the @tgt functions of one module against its @src functions.
// For a module and a pass pipeline, see validator/pipeline/pipeline.h.
#pragma once

#include "ir/load/load.h"
#include "validator/strategy/strategy.h"

enum { DEFAULT_UNROLL = 2, DEFAULT_TIMEOUT_SECONDS = 10, DEFAULT_MEMORY_MEGABYTES = 1400 };
// Few proofs that take longer than this ever finish, and in a whole module the others' time adds up.
enum { MANY_CHANGED_FUNCTIONS = 100, TIMEOUT_AMONG_MANY_SECONDS = 3 };

// Starts the first line of a step's slice, which ends in the symbol that the step is about.
#define SLICE_COMMENT "; The step of "

typedef struct ValidateOptions {
  StrategyOptions strategy;
  bool hurries_among_many;   // use TIMEOUT_AMONG_MANY_SECONDS if many functions changed
  unsigned llvm_version;     // whose rules and syntax apply; 0 leaves that to the files
  uint32_t jobs;             // worker processes
  uint64_t memory_megabytes; // for each worker
  // If set, proofs run in this process instead: faster for a tiny case, but with no hard limits.
  Prover *prover;

  Strings functions;                     // only these, by symbol or C++ name; all, if empty
  const char *source_name, *target_name; // pair these two instead of pairing by name
  bool all_failures; // also reports an incorrect function that is not selected, if a proof comes across it
  bool is_step;      // of a pipeline: leaves out identical functions, and those that await deletion
  bool is_slice;     // the modules are cut down to what one step needs
  bool at_link_time; // the optimizer saw the whole program, so it may internalize and drop what is exported
  bool takes_notes;  // on the modules, for a user to read
  bool may_be_empty; // having nothing to compare is no error
  bool (*selects)(void *context, const char *name);           // optional: narrows the functions further
  void (*progress)(void *context, size_t done, size_t total); // optional: counts proofs
  void *context;
  // Optional: the result of a changed function that needs no proof, or null if it needs one.
  const FunctionResult *(*settled)(void *context, const char *name);
  void *settled_context;
} ValidateOptions;

ValidateOptions validate_defaults(void);

// In each, a null `after` means that `before` holds both sides. They fail if an input is unreadable, the data
// layouts differ, or there is nothing to compare. The result refers to the arena alone.
bool validate_files(Arena *arena, const char *before, const char *after, const ValidateOptions *options,
                    Validation *validation, Error *error);
bool validate_inputs(Arena *arena, const IrInput *before, const IrInput *after,
                     const ValidateOptions *options, Validation *validation, Error *error);
// The modules have passed the verifier, and stay the caller's. For one built in memory, see
// ir/load/reader/read.h.
bool validate_modules(Arena *arena, const LoadedModule *before, const LoadedModule *after,
                      const ValidateOptions *options, Validation *validation, Error *error);
