// Programs as C++20.
#pragma once

#include "fuzz/cxx/generator/execute.h"
#include "support/text.h"

// In a batch, statement S of program P is on line P * LINES_PER_PROGRAM + 1 + S; all else is above these.
enum { LINES_PER_PROGRAM = 1000 };

// A self-contained program. One that has two files is compiled twice, with -DPART=1 and -DPART=2; without
// PART it is one file.
const char *program_print(Arena *arena, const Program *program);

// The programs of a batch that have the same classes, and share one copy of them.
typedef struct ClassFamily {
  uint64_t key; // 0 for a program that keeps its classes to itself
  const Program *member;
  ClassSet classes; // those in use
  bool two_files;
} ClassFamily;

// The parts of a batch. A program goes into the namespace `tNUMBER`, with an `entry` in place of `main`.
ClassFamily program_print_in_batch(Text *text, const Program *program, unsigned number);
void family_print(Text *text, const ClassFamily *family);
void print_batch_helpers(Text *text);

// What the program prints.
const char *program_expected_output(Arena *arena, const Program *program);
ClassSet program_used_classes(const Program *program);
