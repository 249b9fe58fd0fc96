// The runs of the optimizer that a build makes: one for each file, and with LTO those of each link.
#pragma once

#include "check/stages/session.h"
#include "validator/steps/prove.h"

typedef VEC(const CompiledFile *) CompiledFiles;

typedef struct Optimization {
  PartKind kind; // a file or a link
  const char *name;
  CompiledFiles files;     // the one file, or those of the program or the library
  CompiledFiles libraries; // from which a link takes what it needs
  Digest key;              // of all their IR
  uint64_t size;
  bool uses_groups;
  const char *folder; // for its records
} Optimization;

typedef VEC(Optimization) Optimizations;

// Those of this shard: the files from the smallest up, and then the links.
Optimizations plan_optimizations(CheckSession *session);
// Has the real compiler or linker leave its records in the folder. `reply` gets the reason for a failure.
PartStatus record_optimization(const CheckSession *session, const Optimization *optimization, Text *reply);
// Where there is no record: runs the file's IR through the opt that belongs to the compiler, and validates
// that.
bool validate_with_opt(const CheckSession *session, Arena *arena, const Optimization *optimization,
                       const ValidateOptions *options, const StepOptions *steps, Validation *validation,
                       Error *error);
