// The compiler under test has no coverage instrumentation, so features come from three other sources:
// which pass fired on which kind of statement, what remains of tags, launders and indirect calls in the
// optimized IR, and what the program did to memory that was reused.
//
// The IR is scanned as text, since the compiler may be newer than the LLVM that we link.
#include "fuzz/cxx/batch/feedback.h"

#include "fuzz/cxx/generator/print.h"
#include "fuzz/cxx/generator/typing.h"
#include "support/map.h"

#include <stdlib.h>
#include <string.h>

typedef enum Source { SOURCE_REMARK = 1, SOURCE_CHAIN, SOURCE_COUNT, SOURCE_NESTING, SOURCE_SHAPE } Source;

typedef enum Shape {
  SHAPE_OTHER,
  SHAPE_LAUNDER,
  SHAPE_STRIP,
  SHAPE_TAGGED_LOAD,
  SHAPE_TAGGED_STORE,
  SHAPE_SLOT_LOAD,
  SHAPE_ASSUME,
  SHAPE_INDIRECT_CALL,
  SHAPE_MEMCPY,
  SHAPE_COMPARE,
  SHAPE_WATCHED_END, // the rest matter only as operands
  SHAPE_PHI = SHAPE_WATCHED_END,
  SHAPE_SELECT,
  SHAPE_OFFSET,
  SHAPE_INTEGER,
  SHAPE_ALLOCA,
  SHAPE_LOAD,
  SHAPE_CALL,
  SHAPE_GLOBAL,
} Shape;

// The first match counts.
static const struct {
  const char *text;
  Shape shape;
} SHAPE_MARKS[] = {{"@llvm.launder.", SHAPE_LAUNDER},
                   {"@llvm.strip.", SHAPE_STRIP},
                   {"@llvm.assume", SHAPE_ASSUME},
                   {"@llvm.memcpy", SHAPE_MEMCPY},
                   {"!invariant.load", SHAPE_SLOT_LOAD},
                   {"= icmp eq ptr", SHAPE_COMPARE},
                   {"= phi ", SHAPE_PHI},
                   {"= select ", SHAPE_SELECT},
                   {"= getelementptr ", SHAPE_OFFSET},
                   {"= inttoptr ", SHAPE_INTEGER},
                   {"= alloca ", SHAPE_ALLOCA},
                   {"= load ", SHAPE_LOAD}};

typedef struct FunctionScan {
  BatchCase *owner;
  Map chains; // from a value's name to its shape and those of the values that it comes from
  unsigned counts[SHAPE_WATCHED_END];
} FunctionScan;

static void add_feature(Arena *arena, BatchCase *owner, Source source, uint64_t what, uint64_t where) {
  PUSH(arena, &owner->features, hash_mix(hash_mix(source, what), where));
}

static uint64_t statement_kind(const CxxStatement *statement) {
  unsigned variant = statement_has_test(statement)   ? statement->test
                     : statement->op == OP_CARRY     ? statement->route * FORM_COUNT + statement->form
                     : statement->op == OP_PLACE     ? statement->form
                     : op_is_function(statement->op) ? statement->linkage * 2U + statement->flag
                                                     : 0;
  return statement->op * 256U + variant;
}

// FILE:LINE:COLUMN: remark: TEXT [-Rpass=PASS]
static void scan_remark(Arena *arena, const char *line, BatchCase *cases, size_t count) {
  const char *place = strstr(line, "program.cpp:"), *pass = strstr(line, "[-Rpass=");
  if (!place || !pass) return;
  unsigned long number = strtoul(place + strlen("program.cpp:"), NULL, 10) - 1;
  size_t index = number / LINES_PER_PROGRAM - 1, statement = number % LINES_PER_PROGRAM;
  if (index >= count || statement >= cases[index].program.count) return;
  const char *text = strstr(line, "remark: ");
  uint64_t what =
      hash_string(pass) + (text && strstr(text, "type ptr")) + 2U * (text && strstr(text, "1fEv"));
  add_feature(arena, &cases[index], SOURCE_REMARK, what,
              statement_kind(&cases[index].program.statements[statement]));
}

static Shape shape_of(const char *line) {
  if (strstr(line, "!invariant.group"))
    return strstr(line, "= load ") ? SHAPE_TAGGED_LOAD : SHAPE_TAGGED_STORE;
  for (size_t i = 0; i < COUNT_OF(SHAPE_MARKS); i++)
    if (strstr(line, SHAPE_MARKS[i].text)) return SHAPE_MARKS[i].shape;
  if (!strstr(line, " call ") && !strstr(line, " invoke ")) return SHAPE_OTHER;
  return strchr(line, '@') ? SHAPE_CALL : SHAPE_INDIRECT_CALL;
}

static uint64_t hash_name(const char *name) {
  return hash_bytes(name, strcspn(name, " ,()]"));
}

// For the instructions that we watch, the pointer is the last value named, or the callee.
static uint64_t operand_chain(const FunctionScan *scan, const char *instruction, Shape shape) {
  const char *last = NULL;
  for (const char *sigil = instruction; (sigil = strpbrk(sigil, "%@")); sigil++)
    if (!starts_with(sigil, "@llvm.") && !(last && shape == SHAPE_INDIRECT_CALL)) last = sigil;
  return !last ? SHAPE_OTHER : *last == '@' ? SHAPE_GLOBAL : map_get(&scan->chains, hash_name(last));
}

static void scan_instruction(Arena *arena, Arena *scratch, FunctionScan *scan, const char *line) {
  Shape shape = shape_of(line);
  if (shape == SHAPE_OTHER) return;
  const char *value = starts_with(line, "  %") ? line + 2 : NULL;
  bool derived = shape <= SHAPE_OFFSET;
  uint64_t chain =
      ((derived ? operand_chain(scan, value ? value + 1 : line, shape) : 0) << 8 | shape) & 0xffffff;
  if (value) map_put(scratch, &scan->chains, hash_name(value), chain);
  if (shape >= SHAPE_WATCHED_END) return;
  add_feature(arena, scan->owner, SOURCE_CHAIN, chain, 0);
  scan->counts[shape]++;
}

static unsigned bucket(unsigned count) {
  return count < 3 ? count : count < 6 ? 3 : 4;
}

static void finish_function(Arena *arena, const FunctionScan *scan) {
  for (Shape shape = SHAPE_LAUNDER; shape < SHAPE_WATCHED_END; shape++)
    add_feature(arena, scan->owner, SOURCE_COUNT, shape * 8U + bucket(scan->counts[shape]),
                bucket(scan->counts[SHAPE_INDIRECT_CALL]));
}

static void scan_ir(Arena *arena, Arena *scratch, char *ir, BatchCase *cases, size_t count) {
  FunctionScan scan = {0};
  for (const char *line; (line = strsep(&ir, "\n"));) {
    if (starts_with(line, "define ")) {
      size_t owner = batch_owner(line, count);
      scan = (FunctionScan){.owner = owner < count ? &cases[owner] : NULL};
    } else if (scan.owner && line[0] == '}') {
      finish_function(arena, &scan);
      scan.owner = NULL;
    } else if (scan.owner) {
      scan_instruction(arena, scratch, &scan, line);
    }
  }
}

static uint64_t storage_shape(const CxxStorage *storage) {
  return (storage->place * 4U + storage->holder) * 8U + storage->is_buffer * 4U + storage->is_array * 2U +
         storage->is_union;
}

static void scan_program(Arena *arena, BatchCase *owner) {
  const Program *program = &owner->program;
  Hierarchy hierarchy = hierarchy_of(&program->header);
  ProgramExecution execution;
  program_execute(program, &hierarchy, &execution);
  uint8_t enclosing[MAX_DEPTH + 2] = {OP_COUNT};
  for (size_t i = 0; i < program->count; i++) {
    const CxxStatement *statement = &program->statements[i];
    enclosing[statement->depth + 1] = statement->op;
    if (!(execution.on_reused >> i & 1)) continue;
    add_feature(arena, owner, SOURCE_NESTING, statement_kind(statement), enclosing[statement->depth]);
    CxxOperand operands[4];
    if (statement_operands(statement, operands) && operands[0].kind == OPERAND_STORAGE)
      add_feature(arena, owner, SOURCE_SHAPE, statement->op,
                  storage_shape(&program->header.storages[operands[0].index]));
  }
}

void feedback_collect(Arena *arena, const BuildResult *result, BatchCase *cases, size_t count) {
  Arena scratch = {0};
  char *remarks =
      arena_printf(&scratch, "%s%s", result->logs[STAGE_FIRST_FILE], result->logs[STAGE_SECOND_FILE]);
  for (const char *line; (line = strsep(&remarks, "\n"));) scan_remark(arena, line, cases, count);
  scan_ir(arena, &scratch, arena_strdup(&scratch, result->ir), cases, count);
  for (size_t i = 0; i < count; i++) scan_program(arena, &cases[i]);
  arena_free(&scratch);
}
