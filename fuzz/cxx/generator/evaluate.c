#include "fuzz/cxx/generator/evaluate.h"

bool evaluate_operand(EvaluatorState *state, CxxOperand operand, CxxPointer *pointer) {
  CxxMemory *memory = &state->memory;
  if (operand.kind != OPERAND_STORAGE) {
    *pointer = (operand.kind == OPERAND_POINTER ? state->pointers : memory->kept)[operand.index];
    return pointer_is_usable(memory, *pointer);
  }
  uint8_t number = state->storages[operand.index];
  *pointer = memory_address(memory, number, operand.element, operand.alternative);
  return !memory->allocations[number].broken &&
         memory->allocations[number].alternative == operand.alternative;
}

static CxxObject *object_of(EvaluatorState *state, CxxOperand operand) {
  CxxPointer pointer;
  return evaluate_operand(state, operand, &pointer) ? pointer_object(&state->memory, pointer) : NULL;
}

// [basic.life]: a pointer to a dead object may be copied, but not converted.
static bool convert(EvaluatorState *state, CxxPointer *pointer, uint8_t type) {
  if (!pointer->allocation || pointer->part == type) return true;
  pointer->part = type;
  return pointer_object(&state->memory, *pointer) &&
         derives_from(state->memory.hierarchy, pointer->complete, type);
}

bool assign_target(EvaluatorState *state, const CxxStatement *statement, CxxPointer pointer) {
  if (!statement->target) return true;
  if (!convert(state, &pointer, state->memory.header->pointers[statement->target - 1].type)) return false;
  pointer.called = false;
  state->pointers[statement->target - 1] = pointer;
  return true;
}

// Pointer arithmetic needs the element's own type, in an array that is still one.
static bool is_element(EvaluatorState *state, CxxPointer pointer) {
  return pointer_object(&state->memory, pointer) && pointer.part == pointer.complete &&
         !state->memory.allocations[pointer.allocation].broken;
}

static bool compare_addresses(EvaluatorState *state, CxxCondition test, CxxPointer left, CxxPointer right,
                              bool *result) {
  CxxMemory *memory = &state->memory;
  if (test == TEST_COMPLETE_OBJECT) {
    if (!pointer_object(memory, left) || !pointer_object(memory, right)) return false;
    left.part = left.complete;
    right.part = right.complete;
  }
  Relation relation = pointer_relation(memory, left, right);
  *result = test == TEST_UNEQUAL ? relation != RELATION_SAME
            : test == TEST_LESS  ? relation == RELATION_BELOW
                                 : relation == RELATION_SAME;
  bool neither_null = left.allocation && right.allocation;
  switch (test) {
  case TEST_DIFFERENCE:
    return left.allocation == right.allocation && is_element(state, left) && is_element(state, right);
  case TEST_LESS:
  case TEST_NEITHER_LESS:
  case TEST_THREE_WAY:
  case TEST_BYTE_DIFFERENCE:
    return neither_null && relation != RELATION_UNKNOWN && relation != RELATION_APART;
  case TEST_REFERENCE: return neither_null && relation != RELATION_UNKNOWN;
  default: return relation != RELATION_UNKNOWN;
  }
}

static bool test_field(EvaluatorState *state, const CxxStatement *statement, bool *result) {
  const CxxObject *object = object_of(state, statement->left);
  uint8_t value = object ? object->fields[statement->type][0] : INDETERMINATE;
  *result = value != (state->round == NO_ROUND ? statement->amount : state->round);
  return value != INDETERMINATE;
}

static bool guard_fails(EvaluatorState *state, const CxxStatement *statement, CxxOperand operand) {
  CxxPointer pointer;
  return statement_is_guarded(statement) && evaluate_operand(state, operand, &pointer) && !pointer.allocation;
}

static bool evaluate_plain_test(EvaluatorState *state, const CxxStatement *statement, bool *result) {
  if (statement->test == TEST_OPAQUE || statement->test == TEST_ROUND) {
    *result = statement->test == TEST_OPAQUE || state->round == statement->amount;
    return true;
  }
  CxxPointer left, right;
  if (!evaluate_operand(state, statement->left, &left)) return false;
  switch ((CxxCondition)statement->test) {
  case TEST_NONNULL: *result = left.allocation != 0; return true;
  case TEST_FIELD: return test_field(state, statement, result);
  case TEST_RESULT:
  case TEST_TYPEID: *result = left.complete == statement->type; break;
  case TEST_DYNAMIC_CAST:
    *result = derives_from(state->memory.hierarchy, left.complete, statement->type);
    break;
  default:
    return evaluate_operand(state, statement->right, &right) &&
           compare_addresses(state, statement->test, left, right, result);
  }
  return pointer_object(&state->memory, left) != NULL;
}

bool evaluate_test(EvaluatorState *state, const CxxStatement *statement, bool *result) {
  *result = false;
  if (!guard_fails(state, statement, statement->left) && !evaluate_plain_test(state, statement, result))
    return false;
  *result = *result != (statement->negate != 0);
  return true;
}

// The one kind of undefined behaviour that we make on request. It harms no memory: without optimization
// it calls the function of the object that lives there now.
static const CxxObject *stale_object(EvaluatorState *state, CxxOperand operand) {
  CxxPointer stale = state->pointers[operand.index], fresh = stale;
  bool replaced = operand.kind == OPERAND_POINTER && stale.called &&
                  pointer_refresh(&state->memory, &fresh, stale.part) && fresh.complete != stale.complete;
  state->stale_calls++;
  return replaced ? pointer_object(&state->memory, fresh) : NULL;
}

static bool call(EvaluatorState *state, const CxxStatement *statement) {
  const CxxObject *object =
      statement->form == CALL_STALE ? stale_object(state, statement->a) : object_of(state, statement->a);
  if (!object) return false;
  memory_see(&state->memory, object_result(&state->memory, object, object->type));
  if (statement->a.kind == OPERAND_POINTER) state->pointers[statement->a.index].called = true;
  return true;
}

static bool access_field(EvaluatorState *state, const CxxStatement *statement) {
  CxxObject *object = object_of(state, statement->a);
  if (!object) return false;
  uint8_t *field = &object->fields[statement->type][statement->amount];
  if (statement->op == OP_WRITE)
    *field = written_value(statement);
  else
    memory_see(&state->memory, *field);
  return *field != INDETERMINATE;
}

static bool destroy(EvaluatorState *state, CxxPointer pointer) {
  CxxObject *object = pointer_object(&state->memory, pointer);
  if (!object ||
      (pointer.part != pointer.complete && !state->memory.hierarchy->of[pointer.part].has_virtual_destructor))
    return false;
  object_destroy(&state->memory, object);
  return true;
}

static bool create(EvaluatorState *state, const CxxStatement *statement, CxxPointer place) {
  const CxxObject *original = NULL;
  if ((statement->form & FORM_COPY) && !(original = object_of(state, statement->b))) return false;
  if (!object_place(&state->memory, &place, statement->type, original)) return false;
  if (!original && statement->zeroes)
    object_note_zeroed(&state->memory, pointer_occupant(&state->memory, place));
  return assign_target(state, statement, place);
}

static bool create_on_heap(EvaluatorState *state, const CxxStatement *statement) {
  CxxMemory *memory = &state->memory;
  uint8_t number = memory_allocate(memory, (CxxStorage){.place = PLACE_HEAP, .type = {statement->type}});
  if (!number) return false;
  memory->allocations[number].may_delete = true;
  return create(state, statement, memory_address(memory, number, 0, 0));
}

static bool create_in_place(EvaluatorState *state, const CxxStatement *statement) {
  CxxPointer place;
  if (!evaluate_operand(state, statement->a, &place) || !place.allocation) return false;
  bool finds_start = statement->placement == PLACEMENT_COMPLETE_OBJECT;
  if (finds_start && !pointer_object(&state->memory, place)) return false;
  if ((statement->form & FORM_DESTROY) && !destroy(state, place)) return false;
  if (finds_start) place.part = place.complete;
  state->memory.allocations[place.allocation].reused = true;
  return create(state, statement, place);
}

static bool delete_object(EvaluatorState *state, CxxPointer pointer) {
  CxxAllocation *allocation = &state->memory.allocations[pointer.allocation];
  // Sized deallocation must get the size that was allocated.
  if (!pointer.allocation || !allocation->may_delete || pointer.complete != allocation->shape.type[0] ||
      !destroy(state, pointer))
    return false;
  allocation->live = false;
  return true;
}

static bool renew(EvaluatorState *state, const CxxStatement *statement) {
  uint8_t number = state->storages[statement->a.index];
  CxxAllocation *allocation = &state->memory.allocations[number];
  bool one_alternative = allocation->shape.is_union && !statement->flag;
  if (one_alternative && allocation->broken) return false;
  allocation->reused = true;
  allocation_create_all(&state->memory, number, one_alternative ? statement->a.alternative : 0);
  return true;
}

static bool assign_object(EvaluatorState *state, const CxxStatement *statement) {
  CxxObject *to = object_of(state, statement->a);
  const CxxObject *from = object_of(state, statement->b);
  return to && from &&
         object_copy_fields(&state->memory, to, from, operand_class(state->memory.header, statement->a));
}

static bool follow_route(EvaluatorState *state, const CxxStatement *statement, CxxPointer *pointer) {
  if (statement->route == ROUTE_REFERENCE) return pointer->allocation != 0;
  if (statement->route != ROUTE_NEIGHBOUR) return true;
  if (!is_element(state, *pointer) || !state->memory.allocations[pointer->allocation].shape.is_array ||
      pointer->element != statement->flag)
    return false;
  pointer->element ^= 1;
  return true;
}

static bool carry(EvaluatorState *state, const CxxStatement *statement) {
  CxxMemory *memory = &state->memory;
  uint8_t type = memory->header->pointers[statement->target - 1].type;
  CxxPointer pointer;
  if (!evaluate_operand(state, statement->a, &pointer) || !follow_route(state, statement, &pointer))
    return false;
  if (statement->form == CONVERT_LAUNDER && !pointer_refresh(memory, &pointer, type)) return false;
  if (statement->form >= CONVERT_DYNAMIC && !pointer_object(memory, pointer)) return false;
  if (statement->form == CONVERT_COMPLETE_OBJECT && pointer.complete != type) return false;
  if (statement->form == CONVERT_DYNAMIC && !derives_from(memory->hierarchy, pointer.complete, type))
    pointer = (CxxPointer){0};
  return assign_target(state, statement, pointer);
}

bool evaluate_statement(EvaluatorState *state, const CxxStatement *statement) {
  CxxPointer pointer;
  bool truth = false;
  if (statement_has_test(statement) && !evaluate_test(state, statement, &truth)) return false;
  switch ((Op)statement->op) {
  case OP_CALL: return guard_fails(state, statement, statement->a) || call(state, statement);
  case OP_READ:
  case OP_WRITE: return guard_fails(state, statement, statement->a) || access_field(state, statement);
  case OP_SHOW: memory_see(&state->memory, truth); return true;
  case OP_ASSUME: return truth;
  case OP_ESCAPE: return evaluate_operand(state, statement->a, &pointer);
  case OP_RENEW: return renew(state, statement);
  case OP_NEW: return create_on_heap(state, statement);
  case OP_PLACE: return create_in_place(state, statement);
  case OP_DESTROY: return evaluate_operand(state, statement->a, &pointer) && destroy(state, pointer);
  case OP_DELETE: return evaluate_operand(state, statement->a, &pointer) && delete_object(state, pointer);
  case OP_ASSIGN: return assign_object(state, statement);
  case OP_CLEAR: return assign_target(state, statement, (CxxPointer){0});
  case OP_CARRY: return carry(state, statement);
  case OP_SELECT:
    return evaluate_operand(state, truth ? statement->a : statement->b, &pointer) &&
           assign_target(state, statement, pointer);
  default: return false;
  }
}
