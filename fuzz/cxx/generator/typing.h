// The rules that a program must obey to compile. They hold for all statements, also those that never run.
#pragma once

#include "fuzz/cxx/generator/hierarchy.h"

// The variables that a block reads or writes and does not itself declare, as bit sets.
typedef struct Uses {
  uint8_t pointers, storages;
  bool opaque_value;
} Uses;

// The index of the first ill-typed statement, or the number of statements.
size_t typing_first_fault(const Program *program, const Hierarchy *hierarchy);
// Of the statements from `begin` to `end`.
Uses typing_uses(const Program *program, size_t begin, size_t end);
// Lists the operands that a statement evaluates, and returns how many there are.
size_t statement_operands(const CxxStatement *statement, CxxOperand operands[4]);
bool statement_has_target(const CxxStatement *statement);
// Whether some of the trace happens before or after main.
bool program_runs_outside_main(const Program *program, const Hierarchy *hierarchy);
// Whether the trace is a checksum: on request, or because it runs outside main.
bool program_sums(const Program *program, const Hierarchy *hierarchy);
