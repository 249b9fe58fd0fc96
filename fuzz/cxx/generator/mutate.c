// Mutation and crossover edit the structure and leave the rest to program_repair. An edit that costs the
// program much of its body is tried again.
#include "fuzz/cxx/generator/grow.h"
#include "fuzz/cxx/generator/print.h"
#include "fuzz/cxx/generator/style.h"
#include "fuzz/cxx/generator/typing.h"

#include <string.h>

enum { EDIT_TRIES = 12, LARGE_PROGRAM = 14 };

static size_t any_statement(Random *random, const Program *program) {
  return random_below(random, (uint32_t)program->count);
}

static void change_a_field(Random *random, void *fields, const void *ranges, size_t size) {
  size_t index = random_below(random, (uint32_t)size);
  ((uint8_t *)fields)[index] = (uint8_t)random_below(random, ((const uint8_t *)ranges)[index]);
}

static void insert_statements(Random *random, Program *program) {
  size_t index = random_below(random, (uint32_t)program->count + 1);
  program_grow(random, program, index, 1 + random_below(random, 3));
}

static void remove_statement(Random *random, Program *program) {
  size_t index = any_statement(random, program);
  if (random_percent(random, 50))
    program_unwrap(program, index);
  else
    program_remove(program, index, program_end_of(program, index));
}

static void change_statement(Random *random, Program *program) {
  change_a_field(random, &program->statements[any_statement(random, program)], &STATEMENT_RANGES,
                 sizeof(CxxStatement));
}

static void change_header(Random *random, Program *program) {
  Header ranges = header_ranges();
  change_a_field(random, &program->header, &ranges, sizeof ranges);
}

// Moves a run of siblings into a new block.
static void wrap_statements(Random *random, Program *program) {
  static const uint8_t BLOCKS[] = {OP_HELPER, OP_HELPER, OP_HELPER, OP_METHOD, OP_IF,
                                   OP_IF,     OP_LOOP,   OP_TRY,    OP_SCOPE};
  size_t begin = any_statement(random, program), end = program_end_of(program, begin);
  uint8_t depth = program->statements[begin].depth;
  while (end < program->count && program->statements[end].depth == depth && random_percent(random, 55))
    end = program_end_of(program, end);
  Style style = style_draw(random);
  uint8_t op = BLOCKS[random_below(random, COUNT_OF(BLOCKS))];
  CxxStatement block =
      style_statement(&style, &program->header, op, style_test(&style), program->statements[begin].a);
  block.depth = depth;
  if (!program_insert(program, begin, &block, 1)) return;
  for (size_t i = begin + 1; i <= end; i++)
    if (program->statements[i].depth < MAX_DEPTH) program->statements[i].depth++;
}

// Inserts a copy of statements `begin` to `end` of `donor` at a random place.
static void splice(Random *random, Program *program, const Program *donor, size_t begin, size_t end) {
  size_t index = random_below(random, (uint32_t)program->count + 1);
  int shift =
      (index < program->count ? program->statements[index].depth : 0) - donor->statements[begin].depth;
  CxxStatement copies[MAX_STATEMENTS];
  for (size_t i = begin; i < end; i++) {
    int depth = donor->statements[i].depth + shift;
    copies[i - begin] = donor->statements[i];
    copies[i - begin].depth = (uint8_t)(depth < 0 ? 0 : depth > MAX_DEPTH ? MAX_DEPTH : depth);
  }
  program_insert(program, index, copies, end - begin);
}

static void copy_or_move_statement(Random *random, Program *program) {
  const Program original = *program;
  size_t begin = any_statement(random, program), end = program_end_of(program, begin);
  if (random_percent(random, 50)) program_remove(program, begin, end);
  splice(random, program, &original, begin, end);
}

// Most fields mean nothing to most statements, so it is the text that has to differ.
static bool is_worthwhile(const Program *before, Program *after) {
  ProgramExecution execution;
  program_repair(after, &execution);
  if (!execution.trace.count || 3 * after->count < 2 * before->count) return false;
  Arena arena = {0};
  bool differs = !string_equal(program_print(&arena, before), program_print(&arena, after));
  arena_free(&arena);
  return differs;
}

static void edit_once(Random *random, Program *program) {
  static void (*const EDITS[])(Random *, Program *) = {
      insert_statements, insert_statements, insert_statements,     remove_statement,
      change_statement,  change_statement,  change_header,         change_header,
      wrap_statements,   wrap_statements,   copy_or_move_statement};
  bool shrink = random_below(random, LARGE_PROGRAM) + LARGE_PROGRAM < program->count;
  void (*edit)(Random *, Program *) =
      shrink ? remove_statement : EDITS[random_below(random, COUNT_OF(EDITS))];
  for (size_t tries = EDIT_TRIES; tries--;) {
    Program candidate = *program;
    edit(random, &candidate);
    if (!is_worthwhile(program, &candidate)) continue;
    *program = candidate;
    return;
  }
}

void program_mutate(Random *random, Program *program) {
  ProgramExecution execution;
  program_repair(program, &execution);
  if (!execution.trace.count) {
    program_generate(random, random_next(random), program);
    return;
  }
  for (uint32_t edits = 1 + random_below(random, 3); edits--;) edit_once(random, program);
}

static void cross_once(Random *random, Program *program, const Program *donor) {
  Header *header = &program->header;
  if (random_percent(random, 30)) memcpy(header->classes, donor->header.classes, sizeof header->classes);
  if (random_percent(random, 30)) memcpy(header->storages, donor->header.storages, sizeof header->storages);
  size_t begin = any_statement(random, donor), end = program_end_of(donor, begin);
  while (end < donor->count && random_percent(random, 70)) end = program_end_of(donor, end);
  splice(random, program, donor, begin, end);
}

void program_cross(Random *random, Program *program, const Program *donor) {
  ProgramExecution execution;
  program_repair(program, &execution);
  for (size_t tries = donor->count ? EDIT_TRIES : 0; tries--;) {
    Program candidate = *program;
    cross_once(random, &candidate, donor);
    if (!is_worthwhile(program, &candidate)) continue;
    *program = candidate;
    return;
  }
  program_mutate(random, program);
}
