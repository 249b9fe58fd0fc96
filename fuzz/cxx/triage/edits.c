#include "fuzz/cxx/triage/edits.h"

#include "fuzz/cxx/generator/print.h"
#include "fuzz/cxx/generator/typing.h"
#include "support/map.h"

#include <string.h>

static void replace_pointer(CxxStatement *statement, uint8_t variable, CxxOperand replacement) {
  CxxOperand *operands[] = {&statement->a, &statement->b, &statement->left, &statement->right};
  for (size_t i = 0; i < COUNT_OF(operands); i++)
    if (operands[i]->kind == OPERAND_POINTER && operands[i]->index == variable) *operands[i] = replacement;
}

static void forward(Program *program, size_t index) {
  const CxxStatement source = program->statements[index];
  for (size_t i = index + 1; i < program->count; i++) {
    CxxStatement *later = &program->statements[i];
    replace_pointer(later, source.target - 1, source.a);
    if (statement_has_target(later) && later->target == source.target) break;
  }
  program_remove(program, index, index + 1);
}

static void merge_pointers(Program *program, uint8_t from, uint8_t to) {
  for (size_t i = 0; i < program->count; i++) {
    replace_pointer(&program->statements[i], from, (CxxOperand){.kind = OPERAND_POINTER, .index = to});
    if (program->statements[i].target == from + 1) program->statements[i].target = to + 1;
  }
}

static void rename_class(uint8_t *type, uint8_t from, uint8_t to) {
  if (*type == from) *type = to;
}

static void merge_classes(Program *program, uint8_t from, uint8_t to) {
  Header *header = &program->header;
  for (size_t i = 0; i < program->count; i++) rename_class(&program->statements[i].type, from, to);
  for (size_t i = 0; i < MAX_POINTERS; i++) rename_class(&header->pointers[i].type, from, to);
  for (size_t side = 0; side < 2; side++) {
    for (size_t i = 0; i < MAX_STORAGES; i++) rename_class(&header->storages[i].type[side], from, to);
    for (size_t i = 0; i < MAX_CLASSES; i++) rename_class(&header->classes[i].base[side], from + 1, to + 1);
  }
}

// Lists go from the last statement to the first, so an edit never moves the place of a later one.
void edits_apply(Program *program, const ProgramEdit *edits, size_t count) {
  for (const ProgramEdit *edit = edits; edit < edits + count; edit++) {
    if (edit->kind <= EDIT_FORWARD && edit->place >= program->count) continue;
    switch (edit->kind) {
    case EDIT_REMOVE: program_remove(program, edit->place, program_end_of(program, edit->place)); break;
    case EDIT_UNWRAP: program_unwrap(program, edit->place); break;
    case EDIT_FORWARD: forward(program, edit->place); break;
    case EDIT_FIELD: ((uint8_t *)program)[edit->place] = edit->value; break;
    case EDIT_MERGE_POINTERS: merge_pointers(program, (uint8_t)edit->place, edit->value); break;
    case EDIT_MERGE_CLASSES: merge_classes(program, (uint8_t)edit->place, edit->value); break;
    }
  }
  ProgramExecution execution;
  program_repair(program, &execution);
}

// A special trait costs more than a common one, and any trait more than text.
static uint64_t cost_of(const Program *program, const char *source) {
  Traits traits = traits_of(program);
  uint64_t rarity = 0;
  for (Trait trait = 0; trait < TRAIT_COUNT; trait++)
    rarity += traits.counts[trait] * (uint64_t)(TRAIT_COUNT - trait);
  return (uint64_t)program->count << 40 | rarity << 20 | strlen(source);
}

uint64_t program_cost(const Program *program) {
  Arena arena = {0};
  uint64_t cost = cost_of(program, program_print(&arena, program));
  arena_free(&arena);
  return cost;
}

typedef struct Lister {
  Arena *arena;
  const Program *program;
  uint64_t cost;
  Map sources; // the hashes of those already listed
  Edits edits;
} Lister;

static void consider(Lister *lister, ProgramEditKind kind, size_t place, uint8_t value) {
  const ProgramEdit edit = {kind, place, value};
  Program edited = *lister->program;
  edits_apply(&edited, &edit, 1);
  if (!edited.count || (kind > EDIT_FORWARD && edited.count < lister->program->count)) return;
  const char *source = program_print(lister->arena, &edited);
  if (cost_of(&edited, source) >= lister->cost || map_get(&lister->sources, hash_string(source))) return;
  map_put(lister->arena, &lister->sources, hash_string(source), 1);
  PUSH(lister->arena, &lister->edits, edit);
}

static void list_coarse(Lister *lister) {
  for (size_t i = lister->program->count; i-- > 0;) {
    const CxxStatement *statement = &lister->program->statements[i];
    consider(lister, EDIT_REMOVE, i, 0);
    if (op_is_block(statement->op)) consider(lister, EDIT_UNWRAP, i, 0);
    if (statement->op == OP_CARRY || statement->op == OP_SELECT) consider(lister, EDIT_FORWARD, i, 0);
  }
}

// In every enumeration the first few values are the plain ones.
static void list_lower_values(Lister *lister, size_t place) {
  uint8_t present = ((const uint8_t *)lister->program)[place];
  for (uint8_t value = 0; value < present && value < 4; value++) consider(lister, EDIT_FIELD, place, value);
}

static void list_fine(Lister *lister) {
  const Program *program = lister->program;
  for (size_t place = 0; place < sizeof(Header); place++) list_lower_values(lister, place);
  for (size_t i = 0; i < program->count; i++) {
    size_t start = sizeof(Header) + i * sizeof(CxxStatement);
    for (size_t field = offsetof(CxxStatement, target); field < sizeof(CxxStatement); field++)
      list_lower_values(lister, start + field);
    const CxxStatement *statement = &program->statements[i];
    if (statement_has_test(statement))
      consider(lister, EDIT_FIELD, start + offsetof(CxxStatement, test), TEST_EQUAL);
    if (statement->op == OP_METHOD) consider(lister, EDIT_FIELD, start, OP_HELPER);
    if (statement->op == OP_SELECT) consider(lister, EDIT_FIELD, start, OP_CARRY);
  }
  for (uint8_t from = 1; from < MAX_CLASSES; from++) {
    for (uint8_t to = 0; to < from; to++) {
      consider(lister, EDIT_MERGE_POINTERS, from, to);
      consider(lister, EDIT_MERGE_CLASSES, from, to);
    }
  }
}

Edits edits_list(Arena *arena, const Program *program, bool fine) {
  Lister lister = {.arena = arena, .program = program, .cost = program_cost(program)};
  (fine ? list_fine : list_coarse)(&lister);
  return lister.edits;
}

// Keeps the edit if it removes an occurrence of the trait, and no more than `most_lost` statements.
static bool try_dropping(Program *program, ProgramEdit edit, Trait trait, size_t most_lost) {
  Program edited = *program;
  edits_apply(&edited, &edit, 1);
  if (edited.count + most_lost < program->count ||
      traits_of(&edited).counts[trait] >= traits_of(program).counts[trait])
    return false;
  *program = edited;
  return true;
}

static bool drop_once(Program *program, Trait trait) {
  for (size_t place = 0; place < program_size(program); place++)
    if (((const uint8_t *)program)[place] &&
        try_dropping(program, (ProgramEdit){EDIT_FIELD, place, 0}, trait, 0))
      return true;
  for (size_t i = program->count; i-- > 0;)
    if (try_dropping(program, (ProgramEdit){EDIT_UNWRAP, i, 0}, trait, 1)) return true;
  for (size_t i = program->count; i-- > 0;)
    if (try_dropping(program, (ProgramEdit){EDIT_REMOVE, i, 0}, trait, MAX_STATEMENTS)) return true;
  return false;
}

void program_drop_trait(Program *program, Trait trait) {
  while (traits_of(program).counts[trait] && drop_once(program, trait)) continue;
}
