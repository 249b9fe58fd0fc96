// Builds and runs a C++ source with the compiler under test.
#pragma once

#include "support/error.h"
#include "support/process/process.h"
#include "support/vec.h"
#include "toolchain/flags.h"
#include "toolchain/sabotage.h"
#include "toolchain/tools.h"

#define STANDARD_FLAG "-std=c++20"
#define NO_PASSES_FLAGS "-Xclang -disable-llvm-passes"
#define PART_CONDITION "#if PART == "
#define VERIFY_FLAG "-fverify-intermediate-code"

typedef struct Toolchain {
  const char *cc, *version;
  const char *scratch; // an existing folder that only this toolchain uses
  bool is_clang;
  bool has_own_lld;   // any other lld would bring its own LLVM to link-time optimization
  bool can_verify;    // it takes VERIFY_FLAG, as clang does from 17 on
  bool compiles_only; // nothing is linked or run, so any file and any target will do
  Sabotage sabotage;
} Toolchain;

enum { MOST_PARTS = 32 };

// The runs of the optimizer, in order: one for each file, and the link.
typedef enum BuildStage {
  STAGE_FIRST_FILE,
  STAGE_SECOND_FILE,
  STAGE_LINK = MOST_PARTS,
  STAGE_COUNT
} BuildStage;

typedef struct Build {
  const char *source;
  const char *flags; // separated by spaces
  const char *stage_flags[STAGE_COUNT];
  bool symbolizes;     // the backtrace of a crash
  bool observe;        // collect remarks
  bool quick_back_end; // when observing: also collect the optimized IR, and generate code from it as -O0 does
  double seconds, run_seconds; // for each compiler command, and for the program; 0 for the default
} Build;

typedef enum Ending {
  ENDING_RIGHT,
  ENDING_WRONG, // the program printed something else, crashed or hung
  ENDING_COMPILER_CRASH,
  ENDING_COMPILER_HANG,
  ENDING_BUILD_FAILURE,
  ENDING_INVALID_IR, // from the front end; only triage looks for it
} Ending;

typedef struct BuildResult {
  Ending ending;      // emitting bitcode never gives ENDING_WRONG
  const char *actual; // the program's output and how it ended, or the failed command's messages
  const char *logs[STAGE_COUNT];
  const char *ir; // as text
} BuildResult;

bool toolchain_open(Arena *arena, const char *cc, Sabotage sabotage, const char *scratch,
                    Toolchain *toolchain, Error *error);

// Fails, with the compiler's messages, if these flags cannot build and run a trivial program.
bool toolchain_probe(Arena *arena, const Toolchain *toolchain, const char *flags, Error *error);

// These return false only for trouble that is not the compiler's, such as a full disk.
// Builds, runs and compares. With a null `expected`, any output of a program that ends normally is right.
bool toolchain_test(Arena *arena, const Toolchain *toolchain, const Build *build, const char *expected,
                    BuildResult *result, Error *error);
// Compiles the source into bitcode: as one file, with the flags of the first stage, unless its parts must
// stay apart. A clang that is newer than our LLVM writes text instead, which needs no other tool to be read.
bool toolchain_emit_bitcode(Arena *arena, const Toolchain *toolchain, const Build *build, Strings *paths,
                            BuildResult *result, Error *error);

// The words that build a program from one C++ file. `version` is the compiler's version line.
Strings cxx_command(Arena *arena, const char *cc, const char *version, const char *flags, const char *source,
                    const char *output);

// A source of several parts is compiled once for each, with -DPART=1 and so on, and the objects are linked.
size_t source_part_count(const char *source);
// A user's files may clash in one translation unit. The parts of a generated program do not.
bool source_parts_stay_apart(const char *source);
