#include "fuzz/cxx/triage/traits.h"

#include "fuzz/cxx/generator/print.h"
#include "fuzz/cxx/generator/typing.h"

static void count_storage(const CxxStorage *storage, unsigned *counts) {
  counts[TRAIT_UNION] += storage->is_union;
  counts[TRAIT_STATIC] += storage_is_static(storage);
  counts[TRAIT_ARRAY] += storage->is_array;
  counts[TRAIT_MEMBER] += storage->holder != HOLDER_NONE;
}

static void count_test(const CxxStatement *statement, unsigned *counts) {
  if (test_compares_addresses(statement->test)) counts[TRAIT_COMPARISON + statement->test - TEST_EQUAL]++;
  counts[TRAIT_TYPE_QUERY] += statement->test == TEST_DYNAMIC_CAST || statement->test == TEST_TYPEID;
}

static void count_operation(const Header *header, const CxxStatement *statement, unsigned *counts) {
  switch ((Op)statement->op) {
  case OP_CARRY:
    if (statement->route) counts[TRAIT_ROUTE + statement->route - 1]++;
    counts[TRAIT_LAUNDER] += statement->form == CONVERT_LAUNDER;
    counts[TRAIT_TYPE_QUERY] += statement->form >= CONVERT_DYNAMIC;
    break;
  case OP_DECLARE: count_storage(&header->storages[statement->a.index], counts); break;
  case OP_PLACE:
    counts[TRAIT_DESTRUCTION] += (statement->form & FORM_DESTROY) != 0;
    counts[TRAIT_POOL] += statement->placement == PLACEMENT_POOL;
    counts[TRAIT_PLACEMENT]++;
    break;
  case OP_RENEW: counts[TRAIT_PLACEMENT]++; break;
  case OP_ASSIGN: counts[TRAIT_COPY]++; break;
  case OP_DESTROY:
  case OP_DELETE: counts[TRAIT_DESTRUCTION]++; break;
  case OP_READ:
  case OP_WRITE: counts[TRAIT_FIELD]++; break;
  case OP_THROW:
  case OP_TRY: counts[TRAIT_EXCEPTION]++; break;
  case OP_CLEAR: counts[TRAIT_NULL]++; break;
  case OP_METHOD: counts[TRAIT_METHOD]++; break;
  case OP_LOOP: counts[TRAIT_LOOP]++; break;
  case OP_SELECT: counts[TRAIT_SELECT]++; break;
  case OP_IF:
  case OP_ASSUME: counts[TRAIT_BRANCH]++; break;
  default: break;
  }
}

static void count_statement(const Header *header, const CxxStatement *statement, unsigned *counts) {
  count_operation(header, statement, counts);
  if (statement_has_test(statement)) count_test(statement, counts);
  if (statement->op == OP_DECLARE || statement->op == OP_NEW || statement->op == OP_PLACE)
    counts[TRAIT_COPY] += statement->form & FORM_COPY;
  if (op_is_function(statement->op)) counts[TRAIT_SECOND_FILE] += statement->linkage == LINK_ELSEWHERE;
  CxxOperand operands[4];
  for (size_t count = statement_operands(statement, operands); count--;) {
    counts[TRAIT_KEPT] += operands[count].kind == OPERAND_KEPT;
    counts[TRAIT_POINTER_IN_MEMORY] +=
        operands[count].kind == OPERAND_POINTER && header->pointers[operands[count].index].home != HOME_LOCAL;
  }
}

static void count_class(const Class *class, unsigned *counts) {
  counts[TRAIT_VIRTUAL_BASE] += class->base_is_virtual[0] + class->base_is_virtual[1];
  counts[TRAIT_SECOND_BASE] += class->base[1] != 0;
  counts[TRAIT_PLAIN_CLASS] += class->plain;
  counts[TRAIT_CALL_IN_CONSTRUCTOR] += class->constructor == HOOK_CALL || class->constructor == HOOK_PEEK;
  counts[TRAIT_CALL_IN_CONSTRUCTOR] += class->destructor > HOOK_EMPTY;
  counts[TRAIT_SECOND_FILE] += !class->plain && class->f_linkage == LINK_ELSEWHERE;
  counts[TRAIT_SECOND_FILE] += class->constructor && class->constructor_linkage == LINK_ELSEWHERE;
  counts[TRAIT_SECOND_FILE] += class->destructor && class->destructor_linkage == LINK_ELSEWHERE;
}

Traits traits_of(const Program *program) {
  Traits traits = {
      .counts = {[TRAIT_STARTUP] = program->header.at_startup, [TRAIT_INTERNAL] = program->header.internal}};
  for (size_t i = 0; i < program->count; i++)
    count_statement(&program->header, &program->statements[i], traits.counts);
  ClassSet used = program_used_classes(program);
  for (uint8_t type = 0; type < MAX_CLASSES; type++)
    if (used & class_bit(type)) count_class(&program->header.classes[type], traits.counts);
  return traits;
}

Trait traits_trigger(const Traits *traits) {
  Trait trait = 0;
  while (trait < TRAIT_COUNT && !traits->counts[trait]) trait++;
  return trait;
}

bool traits_include(const Traits *traits, const Traits *subset) {
  for (Trait trait = 0; trait < TRAIT_COUNT; trait++)
    if (subset->counts[trait] && !traits->counts[trait]) return false;
  return true;
}

bool traits_compare_addresses(const Traits *traits) {
  for (Trait trait = TRAIT_COMPARISON; trait < TRAIT_STARTUP; trait++)
    if (traits->counts[trait]) return true;
  return false;
}

const char *trait_name(Trait trait) {
  static const char *const NAMES[TRAIT_COUNT + 1] = {
      [TRAIT_KEPT] = "this kept by a constructor",
      [TRAIT_POOL] = "custom operator new",
      [TRAIT_COMPARISON] = "equal pointers",
      [TRAIT_STARTUP] = "code that runs at startup",
      [TRAIT_UNION] = "union member",
      [TRAIT_NULL] = "null pointer",
      [TRAIT_ROUTE] = "pointer round trip",
      [TRAIT_TYPE_QUERY] = "dynamic_cast or typeid",
      [TRAIT_EXCEPTION] = "exception",
      [TRAIT_VIRTUAL_BASE] = "virtual base",
      [TRAIT_SECOND_BASE] = "multiple inheritance",
      [TRAIT_STATIC] = "static object",
      [TRAIT_ARRAY] = "array element",
      [TRAIT_MEMBER] = "member object",
      [TRAIT_COPY] = "object copy",
      [TRAIT_DESTRUCTION] = "destructor",
      [TRAIT_PLAIN_CLASS] = "class without virtual functions",
      [TRAIT_CALL_IN_CONSTRUCTOR] = "virtual call during construction",
      [TRAIT_METHOD] = "virtual function body",
      [TRAIT_LOOP] = "loop",
      [TRAIT_SELECT] = "select",
      [TRAIT_POINTER_IN_MEMORY] = "pointer in memory",
      [TRAIT_INTERNAL] = "internal linkage",
      [TRAIT_SECOND_FILE] = "two files",
      [TRAIT_BRANCH] = "branch",
      [TRAIT_FIELD] = "field access",
      [TRAIT_LAUNDER] = "placement new",
      [TRAIT_PLACEMENT] = "placement new",
      [TRAIT_COUNT] = "virtual call",
  };
  while (!NAMES[trait]) trait--;
  return NAMES[trait];
}
