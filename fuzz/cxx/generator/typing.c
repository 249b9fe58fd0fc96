#include "fuzz/cxx/generator/typing.h"

// What is visible at one depth.
typedef struct Scope {
  uint8_t storages;
  bool in_loop;
} Scope;

typedef struct Typing {
  const Program *program;
  const Header *header;
  const Hierarchy *hierarchy;
  uint8_t declared, globals;
  bool has_showing_global;
} Typing;

size_t statement_operands(const CxxStatement *statement, CxxOperand operands[4]) {
  size_t count = 0;
  bool copies = statement->form & FORM_COPY, has_a = true, has_b = false;
  switch ((Op)statement->op) {
  case OP_DECLARE:
  case OP_NEW: has_a = false, has_b = copies; break;
  case OP_PLACE: has_b = copies; break;
  case OP_ASSIGN:
  case OP_SELECT: has_b = true; break;
  case OP_CALL:
  case OP_READ:
  case OP_WRITE:
  case OP_ESCAPE:
  case OP_RENEW:
  case OP_DESTROY:
  case OP_DELETE:
  case OP_CARRY:
  case OP_METHOD: break;
  default: has_a = false;
  }
  if (has_a) operands[count++] = statement->a;
  if (has_b) operands[count++] = statement->b;
  if (statement_has_test(statement) && statement->test >= TEST_NONNULL) operands[count++] = statement->left;
  if (statement_has_test(statement) && test_compares_addresses(statement->test))
    operands[count++] = statement->right;
  return count;
}

bool statement_has_target(const CxxStatement *statement) {
  uint8_t op = statement->op;
  return statement->target && (op == OP_NEW || op == OP_PLACE || op == OP_CARRY || op == OP_SELECT ||
                               op == OP_CLEAR || op == OP_METHOD || (op == OP_HELPER && !statement->flag));
}

static Uses uses_of_helper(const Program *program, size_t helper) {
  return typing_uses(program, helper, program_end_of(program, helper));
}

Uses typing_uses(const Program *program, size_t begin, size_t end) {
  Uses uses = {0};
  uint8_t own_storages = 0;
  for (size_t i = begin; i < end; i++) {
    const CxxStatement *statement = &program->statements[i];
    CxxOperand operands[4];
    for (size_t count = statement_operands(statement, operands); count--;) {
      if (operands[count].kind == OPERAND_POINTER) uses.pointers |= 1U << operands[count].index;
      if (operands[count].kind == OPERAND_STORAGE) uses.storages |= 1U << operands[count].index;
    }
    if (statement_has_target(statement)) uses.pointers |= 1U << (statement->target - 1);
    if (statement->op == OP_DECLARE) own_storages |= 1U << statement->a.index;
    uses.opaque_value |= (statement_has_test(statement) && statement->test == TEST_OPAQUE) ||
                         (statement->op == OP_LOOP && statement->flag);
    if (statement->op != OP_AGAIN || program_earlier_helper(program, i) == i) continue;
    Uses called = uses_of_helper(program, program_earlier_helper(program, i));
    uses.pointers |= called.pointers;
    uses.storages |= called.storages;
    uses.opaque_value |= called.opaque_value;
  }
  uses.storages &= (uint8_t)~own_storages;
  return uses;
}

static bool shows_outside_main(const Hierarchy *hierarchy, const CxxStorage *storage) {
  const ClassFacts *facts = &hierarchy->of[storage->type[0]];
  return storage_is_static(storage) && !storage->is_buffer &&
         (facts->destruction_shows || (facts->construction_shows && storage->place == PLACE_GLOBAL));
}

bool program_runs_outside_main(const Program *program, const Hierarchy *hierarchy) {
  for (size_t i = 0; i < program->count; i++)
    if (program->statements[i].op == OP_DECLARE &&
        shows_outside_main(hierarchy, &program->header.storages[program->statements[i].a.index]))
      return true;
  return program->header.at_startup;
}

bool program_sums(const Program *program, const Hierarchy *hierarchy) {
  return program->header.sums || program_runs_outside_main(program, hierarchy);
}

static bool operand_is_visible(const Typing *typing, const Scope *scope, CxxOperand operand) {
  if (operand.kind == OPERAND_POINTER) return true;
  if (operand.kind == OPERAND_KEPT) return typing->header->classes[operand.index].constructor == HOOK_KEEP;
  if (!(scope->storages & 1U << operand.index)) return false;
  const CxxStorage *storage = &typing->header->storages[operand.index];
  return operand.element <= storage->is_array && operand.alternative <= storage->is_union;
}

static bool is_dynamic(const Typing *typing, uint8_t type) {
  return type != NO_CLASS && !typing->header->classes[type].plain;
}

static bool test_is_typed(const Typing *typing, const Scope *scope, const CxxStatement *statement) {
  uint8_t left = operand_class(typing->header, statement->left);
  uint8_t right = operand_class(typing->header, statement->right);
  switch ((CxxCondition)statement->test) {
  case TEST_ROUND: return scope->in_loop;
  case TEST_NONNULL: return statement->left.kind != OPERAND_STORAGE;
  case TEST_FIELD:
    return derives_from(typing->hierarchy, left, statement->type) &&
           typing->header->classes[statement->type].fields;
  case TEST_RESULT:
  case TEST_DYNAMIC_CAST:
  case TEST_TYPEID: return is_dynamic(typing, left);
  case TEST_EQUAL:
  case TEST_UNEQUAL:
  case TEST_LESS:
  case TEST_NEITHER_LESS:
  case TEST_THREE_WAY:
  case TEST_DIFFERENCE: return left == right && left != NO_CLASS;
  case TEST_REFERENCE: return left != NO_CLASS && right != NO_CLASS;
  case TEST_COMPLETE_OBJECT: return is_dynamic(typing, left) && is_dynamic(typing, right);
  default: return true;
  }
}

static bool carry_is_typed(const Typing *typing, const CxxStatement *statement, uint8_t from, uint8_t to) {
  const Hierarchy *hierarchy = typing->hierarchy;
  if (statement->form == CONVERT_LAUNDER) return from != NO_CLASS || statement->route == ROUTE_DIRECT;
  if (statement->form != CONVERT_STATIC) return is_dynamic(typing, from);
  return derives_from(hierarchy, from, to) || (hierarchy->of[to].direct_parts & class_bit(from));
}

// Globals are set up in an order that is not ours to choose, so at most one may show it, and none may
// need it if the program itself runs at startup.
static bool global_is_allowed(Typing *typing, const CxxStorage *storage) {
  const ClassFacts *facts = &typing->hierarchy->of[storage->type[0]];
  if (typing->header->at_startup &&
      (storage->holder || storage->is_union || (!storage->is_buffer && !facts->constant_initialized)))
    return false;
  if (storage->is_buffer || !facts->construction_shows) return true;
  bool is_first = !typing->has_showing_global;
  typing->has_showing_global = true;
  return is_first;
}

static bool declare(Typing *typing, Scope *scope, const CxxStatement *statement) {
  uint8_t bit = (uint8_t)(1U << statement->a.index);
  if (statement->a.index >= MAX_STORAGES || (typing->declared & bit)) return false;
  const CxxStorage *storage = &typing->header->storages[statement->a.index];
  if (storage_is_static(storage) && statement->depth) return false;
  if (storage->place == PLACE_GLOBAL && !global_is_allowed(typing, storage)) return false;
  if (storage->place == PLACE_GLOBAL) typing->globals |= bit;
  typing->declared |= bit;
  scope->storages |= bit;
  return !(statement->form & FORM_COPY) ||
         (storage->place == PLACE_STACK && !storage->is_buffer && !storage_is_container(storage) &&
          derives_from(typing->hierarchy, operand_class(typing->header, statement->b), storage->type[0]));
}

static bool statement_is_typed(Typing *typing, Scope *scope, size_t index) {
  const Program *program = typing->program;
  const Hierarchy *hierarchy = typing->hierarchy;
  const CxxStatement *statement = &program->statements[index];
  uint8_t a = operand_class(typing->header, statement->a), b = operand_class(typing->header, statement->b);
  uint8_t type = statement->type;
  uint8_t target = statement->target ? typing->header->pointers[statement->target - 1].type : NO_CLASS;
  bool creation_is_typed = (target == NO_CLASS || derives_from(hierarchy, type, target)) &&
                           (!(statement->form & FORM_COPY) || derives_from(hierarchy, b, type));
  switch ((Op)statement->op) {
  case OP_CALL: return is_dynamic(typing, a) && (statement->form != CALL_STALE || program->allows_stale_call);
  case OP_READ:
  case OP_WRITE:
    return derives_from(hierarchy, a, type) && statement->amount < typing->header->classes[type].fields;
  case OP_DECLARE: return declare(typing, scope, statement);
  case OP_RENEW: return statement->a.kind == OPERAND_STORAGE && a != NO_CLASS;
  case OP_NEW: return target != NO_CLASS && creation_is_typed;
  case OP_PLACE:
    return creation_is_typed && (!(statement->form & FORM_DESTROY) || a != NO_CLASS) &&
           (statement->placement != PLACEMENT_COMPLETE_OBJECT ||
            (is_dynamic(typing, a) && !(statement->form & FORM_DESTROY)));
  case OP_DESTROY:
  case OP_DELETE: return a != NO_CLASS;
  case OP_ASSIGN: return a != NO_CLASS && derives_from(hierarchy, b, a);
  case OP_CARRY: return target != NO_CLASS && carry_is_typed(typing, statement, a, target);
  case OP_SELECT: return derives_from(hierarchy, a, target) && derives_from(hierarchy, b, target);
  case OP_CLEAR: return target != NO_CLASS;
  case OP_BREAK: return scope->in_loop;
  case OP_AGAIN: {
    size_t helper = program_earlier_helper(program, index);
    return helper != index && !(uses_of_helper(program, helper).storages & ~scope->storages);
  }
  case OP_ELSE: {
    uint8_t previous = program->statements[program_previous_sibling(program, index)].op;
    return previous == OP_IF || previous == OP_TRY;
  }
  case OP_METHOD:
    return is_dynamic(typing, a) && derives_from(hierarchy, type, a) &&
           (target == NO_CLASS || derives_from(hierarchy, type, target));
  default: return true;
  }
}

// A virtual function is declared before the types of storages, so it cannot take one as a parameter.
static Scope inner_scope(const Typing *typing, Scope outer, uint8_t op) {
  return (Scope){.storages = op == OP_METHOD ? typing->globals : outer.storages,
                 .in_loop = op == OP_LOOP || (outer.in_loop && !op_is_function(op))};
}

size_t typing_first_fault(const Program *program, const Hierarchy *hierarchy) {
  Typing typing = {program, &program->header, hierarchy, 0, 0, false};
  Scope scopes[MAX_DEPTH + 2] = {0};
  for (size_t i = 0; i < program->count; i++) {
    const CxxStatement *statement = &program->statements[i];
    Scope *scope = &scopes[statement->depth];
    CxxOperand operands[4];
    for (size_t count = statement_operands(statement, operands); count--;)
      if (!operand_is_visible(&typing, scope, operands[count])) return i;
    if (statement_has_test(statement) && !test_is_typed(&typing, scope, statement)) return i;
    if (!statement_is_typed(&typing, scope, i)) return i;
    if (op_is_block(statement->op)) scope[1] = inner_scope(&typing, *scope, statement->op);
  }
  return program->count;
}
