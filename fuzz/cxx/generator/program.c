// Decoding, and editing of the statement list, in which nesting is given by depth alone.
#include "fuzz/cxx/generator/program.h"

#include "fuzz/cxx/generator/hierarchy.h"
#include "support/map.h"

#include <assert.h>
#include <string.h>

#define OPERAND_RANGES {OPERAND_KIND_COUNT, MAX_POINTERS, 2, 2}

_Static_assert(MAX_POINTERS == MAX_CLASSES && MAX_STORAGES <= MAX_POINTERS, "operands share one range");
_Static_assert(offsetof(Program, statements) == sizeof(Header), "the encoding has no padding");

const CxxStatement STATEMENT_RANGES = {.op = OP_COUNT,
                                       .depth = MAX_DEPTH + 1,
                                       .target = MAX_POINTERS + 1,
                                       .a = OPERAND_RANGES,
                                       .b = OPERAND_RANGES,
                                       .type = MAX_CLASSES,
                                       .form = FORM_COUNT,
                                       .flag = 2,
                                       .amount = MAX_FIELDS,
                                       .route = ROUTE_COUNT,
                                       .placement = PLACEMENT_COUNT,
                                       .linkage = LINK_COUNT,
                                       .zeroes = 2,
                                       .guarded = 2,
                                       .test = TEST_COUNT,
                                       .negate = 2,
                                       .left = OPERAND_RANGES,
                                       .right = OPERAND_RANGES};

Header header_ranges(void) {
  Header ranges = {.virtual_destructors = 2, .sums = 2, .at_startup = 2, .internal = 2};
  for (uint8_t i = 0; i < MAX_CLASSES; i++)
    ranges.classes[i] = (Class){.base = {i + 1, i + 1},
                                .base_is_virtual = {2, 2},
                                .plain = 2,
                                .fields = MAX_FIELDS + 1,
                                .field_layout = FIELD_LAYOUT_COUNT,
                                .fields_are_doubles = 2,
                                .uninitialized = 2,
                                .f_linkage = LINK_COUNT,
                                .f_reads_field = 2,
                                .constructor = HOOK_COUNT,
                                .constructor_linkage = LINK_COUNT,
                                .destructor = HOOK_KEEP,
                                .destructor_linkage = LINK_COUNT,
                                .final = 2};
  for (size_t i = 0; i < MAX_POINTERS; i++) ranges.pointers[i] = (PointerVariable){MAX_CLASSES, HOME_COUNT};
  for (size_t i = 0; i < MAX_STORAGES; i++)
    ranges.storages[i] = (CxxStorage){PLACE_COUNT, {MAX_CLASSES, MAX_CLASSES}, 2, 2, HOLDER_COUNT, 2};
  return ranges;
}

static void bring_into_range(void *fields, const void *ranges, size_t size) {
  uint8_t *field = fields;
  const uint8_t *range = ranges;
  for (size_t i = 0; i < size; i++)
    if (range[i] && field[i] >= range[i]) field[i] %= range[i];
}

// What has internal linkage cannot be weak, or be defined in another file.
static void restrict_linkage(const Header *header, uint8_t *linkage) {
  if (header->internal && *linkage >= LINK_OPAQUE) *linkage = LINK_NOINLINE;
}

static void normalize_header(Header *header) {
  Header ranges = header_ranges();
  bring_into_range(header, &ranges, sizeof ranges);
  hierarchy_normalize(header);
  for (size_t i = 0; i < MAX_CLASSES; i++) {
    restrict_linkage(header, &header->classes[i].f_linkage);
    restrict_linkage(header, &header->classes[i].constructor_linkage);
    restrict_linkage(header, &header->classes[i].destructor_linkage);
  }
  for (size_t i = 0; i < MAX_STORAGES; i++)
    if (header->storages[i].is_buffer) header->storages[i].is_array = header->storages[i].is_union = 0;
}

void program_normalize(Program *program) {
  normalize_header(&program->header);
  uint8_t deepest = 0;
  for (size_t i = 0; i < program->count; i++) {
    CxxStatement *statement = &program->statements[i];
    bring_into_range(statement, &STATEMENT_RANGES, sizeof *statement);
    restrict_linkage(&program->header, &statement->linkage);
    if (statement->depth > deepest) statement->depth = deepest;
    deepest = statement->depth + (op_is_block(statement->op) && statement->depth < MAX_DEPTH);
  }
}

size_t program_size(const Program *program) {
  return sizeof(Header) + program->count * sizeof(CxxStatement);
}

void program_decode(const uint8_t *data, size_t size, Program *program) {
  *program = (Program){0};
  size_t largest = sizeof(Header) + sizeof program->statements;
  if (size > largest) size = largest;
  if (size) memcpy(program, data, size);
  program->count = size > sizeof(Header) ? (size - sizeof(Header)) / sizeof(CxxStatement) : 0;
  program_normalize(program);
}

uint64_t program_hash(const Program *program) {
  return hash_bytes(program, program_size(program));
}

size_t program_end_of(const Program *program, size_t index) {
  size_t end = index + 1;
  while (end < program->count && program->statements[end].depth > program->statements[index].depth) end++;
  return end;
}

size_t program_earlier_helper(const Program *program, size_t index) {
  for (size_t i = index; i-- > 0;)
    if (program->statements[i].op == OP_HELPER && program_end_of(program, i) <= index) return i;
  return index;
}

size_t program_else_of(const Program *program, size_t index) {
  size_t next = program_end_of(program, index);
  bool found = next < program->count && program->statements[next].op == OP_ELSE &&
               program->statements[next].depth == program->statements[index].depth;
  return found ? next : 0;
}

size_t program_previous_sibling(const Program *program, size_t index) {
  uint8_t depth = program->statements[index].depth;
  for (size_t i = index; i-- > 0;)
    if (program->statements[i].depth <= depth) return program->statements[i].depth == depth ? i : index;
  return index;
}

bool program_insert(Program *program, size_t index, const CxxStatement *statements, size_t count) {
  assert(index <= program->count);
  if (program->count + count > MAX_STATEMENTS) return false;
  CxxStatement *place = program->statements + index;
  memmove(place + count, place, (program->count - index) * sizeof *place);
  memcpy(place, statements, count * sizeof *place);
  program->count += count;
  return true;
}

void program_remove(Program *program, size_t begin, size_t end) {
  assert(begin <= end && end <= program->count);
  memmove(program->statements + begin, program->statements + end,
          (program->count - end) * sizeof(CxxStatement));
  program->count -= end - begin;
}

void program_unwrap(Program *program, size_t index) {
  for (size_t i = program_end_of(program, index); --i > index;) program->statements[i].depth--;
  program_remove(program, index, index + 1);
}

uint8_t operand_class(const Header *header, CxxOperand operand) {
  if (operand.kind == OPERAND_POINTER) return header->pointers[operand.index].type;
  if (operand.kind == OPERAND_KEPT) return operand.index;
  const CxxStorage *storage = &header->storages[operand.index % MAX_STORAGES];
  return storage->is_buffer ? NO_CLASS : storage->type[operand.alternative];
}

bool storage_is_static(const CxxStorage *storage) {
  return storage->place == PLACE_GLOBAL || storage->place == PLACE_LOCAL_STATIC;
}

bool storage_is_container(const CxxStorage *storage) {
  return !storage->is_buffer && (storage->is_array || storage->holder || storage->is_union);
}
