// Programs grow one statement at a time. A statement is drawn at random and kept only if the evaluator finds
// the whole program still well-defined, so the features compose without knowing of each other.
#include "fuzz/cxx/generator/grow.h"

#include "fuzz/cxx/generator/style.h"
#include "fuzz/cxx/generator/typing.h"

#include <string.h>

enum { DARING_TRIES = 48, PLAIN_TRIES = 24, OPS_PER_STATEMENT = 6, STALE_CALL_TRIES = 200 };

typedef struct Grower {
  Program *program;
  Hierarchy hierarchy;
  Style style;
  size_t position, budget;
  CxxOperand focus; // the pointer that was last set
} Grower;

static void grow_block(Grower *grower, uint8_t depth, size_t length);

static bool chance(const Grower *grower, unsigned percent) {
  return random_percent(grower->style.random, percent);
}

static bool same_operand(CxxOperand left, CxxOperand right) {
  return memcmp(&left, &right, sizeof left) == 0;
}

// The front end folds these away.
static bool is_pointless(const CxxStatement *statement) {
  bool copies_to_itself = statement->op == OP_CARRY && statement->form == CONVERT_STATIC &&
                          statement->route == ROUTE_DIRECT && statement->a.kind == OPERAND_POINTER &&
                          statement->a.index + 1 == statement->target;
  return copies_to_itself ||
         ((statement->op == OP_SELECT || statement->op == OP_ASSIGN) &&
          same_operand(statement->a, statement->b)) ||
         (statement_has_test(statement) && test_compares_addresses(statement->test) &&
          same_operand(statement->left, statement->right));
}

// Bugs of the model need an address that has held two types, and pointers from before and after.
static bool involves_reused_storage(const CxxStatement *statement, const ProgramExecution *execution,
                                    size_t index) {
  bool uses_object = statement->op == OP_CALL || statement->op == OP_READ || statement->op == OP_WRITE ||
                     statement->op == OP_ASSIGN || statement->op == OP_METHOD;
  bool uses_address = statement->op == OP_PLACE || statement->op == OP_CARRY ||
                      (statement_has_test(statement) && test_compares_addresses(statement->test));
  return (uses_object ? execution->on_reused : uses_address ? execution->on_stale : ~0ULL) >> index & 1;
}

// A statement must run, and a block be entered, since the evaluator checks only what it executes.
static bool try_statement(Grower *grower, const CxxStatement *statement, bool needs_reuse) {
  Program candidate = *grower->program;
  ProgramExecution execution;
  if (!program_insert(&candidate, grower->position, statement, 1) ||
      !program_execute_restoring(&candidate, &grower->hierarchy, &execution) ||
      !((op_is_block(statement->op) ? execution.entered : execution.executed) >> grower->position & 1) ||
      (execution.idle >> grower->position & 1) ||
      (needs_reuse && !involves_reused_storage(statement, &execution, grower->position)))
    return false;
  *grower->program = candidate;
  grower->position++;
  grower->budget -= grower->budget > 0;
  return true;
}

// The first tries insist on reused storage and on one kind of test. Otherwise the statements that are easiest
// to make well-defined would crowd out the rest.
static bool add_op(Grower *grower, uint8_t op, uint8_t depth) {
  if (op_is_block(op) && depth == MAX_DEPTH) return false;
  const Header *header = &grower->program->header;
  uint8_t test = style_test(&grower->style);
  size_t tries = op == OP_BREAK || op == OP_AGAIN ? 1
                 : chance(grower, 75)             ? DARING_TRIES + PLAIN_TRIES
                                                  : PLAIN_TRIES;
  while (tries--) {
    if (tries < PLAIN_TRIES / 2) test = style_test(&grower->style);
    CxxStatement statement = style_statement(&grower->style, header, op, test, grower->focus);
    statement.depth = depth;
    if (header->internal && statement.linkage >= LINK_OPAQUE) statement.linkage = LINK_NOINLINE;
    if (is_pointless(&statement) || !try_statement(grower, &statement, tries >= PLAIN_TRIES)) continue;
    if (statement_has_target(&statement) && op != OP_HELPER)
      grower->focus = (CxxOperand){.kind = OPERAND_POINTER, .index = statement.target - 1};
    return true;
  }
  return false;
}

static bool try_negating(Grower *grower, size_t index) {
  Program candidate = *grower->program;
  ProgramExecution execution;
  candidate.statements[index].negate ^= 1;
  if (!program_execute_restoring(&candidate, &grower->hierarchy, &execution)) return false;
  *grower->program = candidate;
  return true;
}

static size_t body_length(const Grower *grower) {
  return 1 + random_below(grower->style.random, chance(grower, 50) ? 2 : 5);
}

static void grow_other_arm(Grower *grower, uint8_t depth) {
  if (try_statement(grower, &(CxxStatement){.op = OP_ELSE, .depth = depth}, false))
    grow_block(grower, depth + 1, body_length(grower));
}

// Each arm is grown while it is the one that runs, so that the dead one is as plausible as the live one.
static void finish_branch(Grower *grower, size_t index) {
  if (!chance(grower, 45) || !try_negating(grower, index)) return;
  if (chance(grower, 70)) grow_other_arm(grower, grower->program->statements[index].depth);
  if (chance(grower, 50)) try_negating(grower, index);
}

// A program can only fail if it prints something that depends on the statements before.
static void observe(Grower *grower, uint8_t depth) {
  bool reads_first = grower->style.op_weights[OP_READ] && chance(grower, 40);
  if (!add_op(grower, reads_first ? OP_READ : OP_CALL, depth))
    add_op(grower, reads_first ? OP_CALL : OP_READ, depth);
}

// The statement was grown with a live pointer. If it checks for null, it may as well get null.
static void clear_before(Grower *grower, size_t index) {
  const CxxStatement *statement = &grower->program->statements[index];
  bool has_test = statement_has_test(statement);
  CxxOperand checked = has_test ? statement->left : statement->a;
  if (checked.kind != OPERAND_POINTER ||
      !(statement_is_guarded(statement) || (has_test && statement->test == TEST_NONNULL)) ||
      !chance(grower, op_is_block(statement->op) ? 50 : 15))
    return;
  size_t end = grower->position;
  grower->position = index;
  grower->position =
      end +
      try_statement(grower,
                    &(CxxStatement){.op = OP_CLEAR, .depth = statement->depth, .target = checked.index + 1},
                    false);
}

static void grow_statement(Grower *grower, uint8_t depth) {
  for (size_t tries = OPS_PER_STATEMENT; tries--;) {
    uint8_t op = style_op(&grower->style);
    size_t index = grower->position;
    if (!add_op(grower, op, depth)) continue;
    if (op == OP_IF && chance(grower, 50)) observe(grower, depth + 1);
    if (op_is_block(op)) grow_block(grower, depth + 1, body_length(grower));
    if (op == OP_IF) finish_branch(grower, index);
    if (op >= OP_ASSUME && op <= OP_SELECT && chance(grower, op == OP_SELECT || op == OP_ASSUME ? 70 : 20))
      observe(grower, depth);
    if (op == OP_TRY) {
      if (chance(grower, 60)) add_op(grower, OP_THROW, depth + 1);
      if (chance(grower, 70)) grow_other_arm(grower, depth);
    }
    clear_before(grower, index);
    return;
  }
}

static void grow_block(Grower *grower, uint8_t depth, size_t length) {
  grow_statement(grower, depth);
  while (--length && grower->budget) grow_statement(grower, depth);
  if (chance(grower, depth ? 35 : 100)) observe(grower, depth);
}

// Left to chance, too few programs would change a type early enough for it to matter.
static void grow_replacement(Grower *grower) {
  bool in_helper = grower->style.op_weights[OP_HELPER] && chance(grower, 40) && add_op(grower, OP_HELPER, 0);
  if (!chance(grower, 20) || !add_op(grower, OP_RENEW, in_helper)) add_op(grower, OP_PLACE, in_helper);
  if (in_helper || chance(grower, 40)) add_op(grower, OP_CARRY, 0);
}

static Grower grower_at(Program *program, Style style, size_t position, size_t budget) {
  return (Grower){.program = program,
                  .hierarchy = hierarchy_of(&program->header),
                  .style = style,
                  .position = position,
                  .budget = budget};
}

// Whether a top-level statement only sets a variable that nothing reads before it is set again.
static bool is_dead(const Program *program, size_t index) {
  const CxxStatement *setter = &program->statements[index];
  if (setter->depth || (setter->op != OP_CARRY && setter->op != OP_SELECT && setter->op != OP_NEW))
    return false;
  for (const CxxStatement *later = setter + 1; later < program->statements + program->count; later++) {
    CxxOperand operands[4];
    for (size_t count = statement_operands(later, operands); count--;)
      if (operands[count].kind == OPERAND_POINTER && operands[count].index + 1 == setter->target)
        return false;
    if (later->op == OP_AGAIN) return false;
    if (!later->depth && !op_is_block(later->op) && statement_has_target(later) &&
        later->target == setter->target)
      break;
  }
  return true;
}

void program_generate(Random *random, uint64_t family, Program *program) {
  ProgramExecution execution;
  do {
    Style style = style_draw(random);
    *program = (Program){.header = style_header(&style, family)};
    program_normalize(program);
    Grower grower =
        grower_at(program, style, 0, 7 + random_below(random, random_percent(random, 90) ? 7 : 22));
    for (size_t i = 0; i < style.storages; i++) add_op(&grower, chance(&grower, 80) ? OP_DECLARE : OP_NEW, 0);
    if (chance(&grower, 70) && !add_op(&grower, OP_CARRY, 0)) add_op(&grower, OP_PLACE, 0);
    if (chance(&grower, 50)) observe(&grower, 0);
    if (chance(&grower, 60)) grow_replacement(&grower);
    grow_block(&grower, 0, MAX_STATEMENTS);
    for (size_t i = program->count; i-- > 0;)
      if (is_dead(program, i)) program_remove(program, i, i + 1);
    program_repair(program, &execution);
  } while (!execution.trace.count);
}

// Just after the statement before, as its sibling or in its body; or as a sibling of the one after.
static uint8_t depth_for(Random *random, const Program *program, size_t index) {
  if (!index) return 0;
  const CxxStatement *before = &program->statements[index - 1],
                     *after = index < program->count ? before + 1 : NULL;
  uint8_t deepest = before->depth + op_is_block(before->op);
  uint8_t shallowest = after ? after->depth + (after->op == OP_ELSE) : 0;
  return shallowest >= deepest ? deepest
                               : (uint8_t)(shallowest + random_below(random, deepest - shallowest + 1U));
}

// Stay with the variables and classes that the program already has, and perhaps one more of each.
static void adopt_vocabulary(Style *style, const Program *program) {
  uint8_t classes = 1, pointers = 1, storages = 1;
  for (size_t i = 0; i < program->count; i++) {
    const CxxStatement *statement = &program->statements[i];
    if (statement->type >= classes) classes = statement->type + 1;
    if (statement_has_target(statement) && statement->target > pointers) pointers = statement->target;
    if (statement->op == OP_DECLARE && statement->a.index >= storages) storages = statement->a.index + 1;
  }
  style->classes = classes + (classes < MAX_CLASSES && random_percent(style->random, 15));
  style->pointers = pointers + (pointers < MAX_POINTERS && random_percent(style->random, 25));
  style->storages = storages + (storages < MAX_STORAGES && random_percent(style->random, 25));
}

void program_grow(Random *random, Program *program, size_t index, size_t count) {
  Style style = style_draw(random);
  adopt_vocabulary(&style, program);
  Grower grower = grower_at(program, style, index, count);
  uint8_t depth = depth_for(random, program, index);
  for (size_t tries = count; tries-- && grower.budget;) grow_statement(&grower, depth);
}

bool program_add_stale_call(Random *random, Program *program) {
  // A call on a final class needs no virtual pointer.
  for (size_t i = 0; i < MAX_CLASSES; i++) program->header.classes[i].final = 0;
  Hierarchy hierarchy = hierarchy_of(&program->header);
  for (size_t tries = STALE_CALL_TRIES; tries--;) {
    Program candidate = *program;
    candidate.allows_stale_call = true;
    size_t index = random_below(random, (uint32_t)program->count + 1);
    CxxStatement call = {.op = OP_CALL, .form = CALL_STALE, .depth = depth_for(random, program, index)};
    call.a.index = (uint8_t)random_below(random, MAX_POINTERS);
    ProgramExecution execution;
    if (program_insert(&candidate, index, &call, 1) && program_execute(&candidate, &hierarchy, &execution) &&
        execution.stale_calls == 1) {
      *program = candidate;
      return true;
    }
  }
  return false;
}
