// Turns seeds and genomes into LLVM IR text. The text is always valid, and most executions of it are defined.
#pragma once

#include "fuzz/ir/generator/genome.h"
#include "support/arena.h"

typedef struct GeneratorOptions {
  // A whole program: `i32 @main()` prints a trace that depends on no address, by `void @trace(i64)`. It calls
  // nothing unknown but printf, malloc and free. A few programs still have UB, which the interpreter tells.
  bool closed;
  // Favours integer code, with every operation and flag, and widths from 1 to 128 bits.
  bool all_integers;
  bool without_strip;    // launder takes its place
  uint32_t llvm_version; // the oldest LLVM that must parse the text; 0 for the one that we link
  uint32_t length;       // about how many statements generate_module draws, at most 64; 0 varies it
} GeneratorOptions;

// The functions are @f0, @f1, ...; each may call the earlier ones, and the last is externally visible.
const char *generate_module(Arena *arena, uint64_t seed, const GeneratorOptions *options);

// One module for several genomes. The functions of the Nth, from the second on, are @f0.N, @f1.N, ...
const char *genomes_to_module(Arena *arena, const Genome *genomes, size_t count,
                              const GeneratorOptions *options);
