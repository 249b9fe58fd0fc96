// Control flow: blocks and their variables, calls, loops and exceptions.
#include "fuzz/cxx/generator/execute.h"

#include "fuzz/cxx/generator/evaluate.h"
#include "fuzz/cxx/generator/typing.h"

#include <string.h>

enum { MAX_STEPS = 400 };

typedef enum Flow { FLOW_NEXT, FLOW_BREAK, FLOW_THROW, FLOW_FAULT } Flow;

typedef struct Evaluator {
  const Program *program;
  ProgramExecution *execution;
  EvaluatorState state;
  unsigned steps;
  size_t jump;       // the statement that began the present break or throw
  uint8_t exception; // the allocation of the thrown object; 0 for an int
} Evaluator;

static Flow run_block(Evaluator *evaluator, size_t begin, size_t end);

static Flow fault(Evaluator *evaluator, size_t index) {
  evaluator->execution->fault = index;
  return FLOW_FAULT;
}

static Flow run_body(Evaluator *evaluator, size_t index) {
  evaluator->execution->entered |= 1ULL << index;
  return run_block(evaluator, index + 1, program_end_of(evaluator->program, index));
}

static Flow run_else(Evaluator *evaluator, size_t index) {
  size_t other_arm = program_else_of(evaluator->program, index);
  return other_arm ? run_body(evaluator, other_arm) : FLOW_NEXT;
}

static bool declare(EvaluatorState *state, const CxxStatement *statement) {
  CxxMemory *memory = &state->memory;
  const CxxStorage *storage = &memory->header->storages[statement->a.index];
  uint8_t number = memory_allocate(memory, *storage);
  if (!number) return false;
  state->storages[statement->a.index] = number;
  if (!(statement->form & FORM_COPY)) {
    allocation_create_all(memory, number, 0);
    for (size_t i = 0; i < 2 && storage_is_static(storage) && !storage->is_union; i++)
      object_note_zeroed(memory, &memory->allocations[number].elements[i]);
    return true;
  }
  CxxPointer source, place = memory_address(memory, number, 0, 0);
  const CxxObject *original =
      evaluate_operand(state, statement->b, &source) ? pointer_object(memory, source) : NULL;
  return original && object_place(memory, &place, storage->type[0], original);
}

static bool declares_global(const Program *program, const CxxStatement *statement) {
  return statement->op == OP_DECLARE && program->header.storages[statement->a.index].place == PLACE_GLOBAL;
}

static Flow run_round(Evaluator *evaluator, size_t index) {
  const CxxStatement *loop = &evaluator->program->statements[index];
  bool goes_on = true;
  if (statement_has_test(loop) && !evaluate_test(&evaluator->state, loop, &goes_on))
    return fault(evaluator, index);
  return goes_on ? run_body(evaluator, index) : FLOW_BREAK;
}

static Flow run_loop(Evaluator *evaluator, size_t index) {
  uint8_t outer_round = evaluator->state.round;
  Flow flow = FLOW_NEXT;
  for (uint8_t round = 0; flow == FLOW_NEXT && round <= evaluator->program->statements[index].amount;
       round++) {
    evaluator->state.round = round;
    flow = run_round(evaluator, index);
  }
  evaluator->state.round = outer_round;
  return flow == FLOW_BREAK ? FLOW_NEXT : flow;
}

static Flow throw_exception(Evaluator *evaluator, size_t index) {
  const CxxStatement *statement = &evaluator->program->statements[index];
  CxxMemory *memory = &evaluator->state.memory;
  evaluator->jump = index;
  evaluator->exception = 0;
  if (!statement->flag) return FLOW_THROW;
  evaluator->exception = memory_allocate(memory, (CxxStorage){.type = {statement->type}});
  if (!evaluator->exception) return fault(evaluator, index);
  allocation_create_all(memory, evaluator->exception, 0);
  return FLOW_THROW;
}

static Flow run_try(Evaluator *evaluator, size_t index) {
  const CxxStatement *statement = &evaluator->program->statements[index];
  CxxMemory *memory = &evaluator->state.memory;
  Flow flow = run_body(evaluator, index);
  if (flow != FLOW_THROW) return flow;
  uint8_t exception = evaluator->exception;
  size_t thrower = evaluator->jump;
  if (statement->flag) {
    const CxxObject *thrown = memory->allocations[exception].elements;
    if (!exception || !derives_from(memory->hierarchy, thrown->type, statement->type)) return FLOW_THROW;
    if (!memory->header->classes[statement->type].plain)
      memory_see(memory, object_result(memory, thrown, thrown->type));
  }
  flow = run_else(evaluator, index);
  if (!exception || flow == FLOW_FAULT) return flow;
  if (!allocation_may_end(memory, exception)) return fault(evaluator, thrower);
  allocation_end(memory, exception);
  return flow;
}

// Pointers that are passed by value keep their old values in the caller, except for the one returned.
static Flow run_function(Evaluator *evaluator, size_t index, const CxxPointer *self) {
  const CxxStatement *statement = &evaluator->program->statements[index];
  EvaluatorState *state = &evaluator->state;
  CxxPointer callers[MAX_POINTERS];
  memcpy(callers, state->pointers, sizeof callers);
  if (self && !assign_target(state, statement, *self)) return fault(evaluator, index);
  uint8_t round = state->round;
  state->round = NO_ROUND;
  Flow flow = run_body(evaluator, index);
  state->round = round;
  for (uint8_t i = 0; i < MAX_POINTERS && !statement->flag; i++) {
    bool returned = !self && flow == FLOW_NEXT && statement->target == i + 1;
    if (!returned && state->memory.header->pointers[i].home != HOME_GLOBAL) state->pointers[i] = callers[i];
  }
  return flow;
}

static Flow run_method(Evaluator *evaluator, size_t index) {
  const CxxStatement *statement = &evaluator->program->statements[index];
  CxxMemory *memory = &evaluator->state.memory;
  CxxPointer self;
  if (!evaluate_operand(&evaluator->state, statement->a, &self) || !pointer_object(memory, self))
    return fault(evaluator, index);
  if (!derives_from(memory->hierarchy, self.complete, statement->type)) return FLOW_NEXT;
  self.part = statement->type;
  return run_function(evaluator, index, &self);
}

static void note_operands(Evaluator *evaluator, size_t index) {
  const CxxStatement *statement = &evaluator->program->statements[index];
  ProgramExecution *execution = evaluator->execution;
  CxxMemory *memory = &evaluator->state.memory;
  uint64_t bit = 1ULL << index;
  CxxOperand operands[4];
  for (size_t count = statement_operands(statement, operands); count--;) {
    CxxPointer pointer;
    evaluate_operand(&evaluator->state, operands[count], &pointer);
    if (!pointer.allocation && statement->test != TEST_NONNULL && !statement_is_guarded(statement))
      execution->idle |= bit;
    if (memory->allocations[pointer.allocation].reused) execution->on_reused |= bit;
    const CxxObject *occupant = pointer_occupant(memory, pointer);
    uint8_t other = statement->op == OP_PLACE ? statement->type : pointer.complete;
    if (occupant && other != NO_CLASS && occupant->type != other) execution->on_stale |= bit;
  }
}

static Flow run_statement(Evaluator *evaluator, size_t index) {
  const CxxStatement *statement = &evaluator->program->statements[index];
  if (++evaluator->steps > MAX_STEPS || evaluator->execution->trace.count > MAX_TRACE)
    return fault(evaluator, index);
  evaluator->execution->executed |= 1ULL << index;
  note_operands(evaluator, index);
  bool defined, truth;
  switch ((Op)statement->op) {
  case OP_THROW: return throw_exception(evaluator, index);
  case OP_BREAK: evaluator->jump = index; return FLOW_BREAK;
  case OP_AGAIN: return run_function(evaluator, program_earlier_helper(evaluator->program, index), NULL);
  case OP_IF:
    if (!evaluate_test(&evaluator->state, statement, &truth)) return fault(evaluator, index);
    return truth ? run_body(evaluator, index) : run_else(evaluator, index);
  case OP_ELSE: return FLOW_NEXT;
  case OP_LOOP: return run_loop(evaluator, index);
  case OP_TRY: return run_try(evaluator, index);
  case OP_SCOPE: return run_body(evaluator, index);
  case OP_HELPER: return run_function(evaluator, index, NULL);
  case OP_METHOD: return run_method(evaluator, index);
  case OP_DECLARE:
    defined = declares_global(evaluator->program, statement) || declare(&evaluator->state, statement);
    break;
  default: defined = evaluate_statement(&evaluator->state, statement);
  }
  return defined ? FLOW_NEXT : fault(evaluator, index);
}

static Flow object_is_gone(Evaluator *evaluator, Flow flow, size_t declaration) {
  evaluator->execution->needs_restore = flow == FLOW_NEXT;
  return fault(evaluator, flow == FLOW_NEXT ? declaration : evaluator->jump);
}

// First what is written at the end of the block, which a jump skips, and then the destructors. Those of
// statics run after the trace is printed, so they only have to be possible.
static Flow leave_block(Evaluator *evaluator, Flow flow, const size_t *declarations, size_t count) {
  CxxMemory *memory = &evaluator->state.memory;
  for (size_t i = 0; i < count && flow == FLOW_NEXT; i++) {
    const CxxStatement *statement = &evaluator->program->statements[declarations[i]];
    uint8_t number = evaluator->state.storages[statement->a.index];
    if (statement->flag) allocation_create_all(memory, number, 0);
    if (memory->allocations[number].shape.place != PLACE_HEAP || !(statement->form & FORM_DESTROY)) continue;
    if (!allocation_may_end(memory, number)) return object_is_gone(evaluator, flow, declarations[i]);
    allocation_end(memory, number);
  }
  while (count--) {
    uint8_t number = evaluator->state.storages[evaluator->program->statements[declarations[count]].a.index];
    uint8_t place = memory->allocations[number].shape.place;
    if (place == PLACE_HEAP) continue;
    if (!allocation_may_end(memory, number)) return object_is_gone(evaluator, flow, declarations[count]);
    if (place == PLACE_STACK) allocation_end(memory, number);
  }
  return flow;
}

static Flow run_block(Evaluator *evaluator, size_t begin, size_t end) {
  size_t declarations[MAX_STORAGES], count = 0;
  Flow flow = FLOW_NEXT;
  for (size_t i = begin; i < end && flow == FLOW_NEXT; i = program_end_of(evaluator->program, i)) {
    flow = run_statement(evaluator, i);
    if (evaluator->program->statements[i].op == OP_DECLARE) declarations[count++] = i;
  }
  return flow == FLOW_FAULT ? flow : leave_block(evaluator, flow, declarations, count);
}

bool program_execute(const Program *program, const Hierarchy *hierarchy, ProgramExecution *execution) {
  memset(execution, 0, offsetof(ProgramExecution, trace));
  execution->trace.count = 0;
  execution->fault = typing_first_fault(program, hierarchy);
  if (execution->fault < program->count) return false;
  Evaluator evaluator = {
      .program = program,
      .execution = execution,
      .state.round = NO_ROUND,
      .state.memory = {.header = &program->header, .hierarchy = hierarchy, .trace = &execution->trace}};
  for (size_t i = 0; i < program->count; i++)
    if (declares_global(program, &program->statements[i])) declare(&evaluator.state, &program->statements[i]);
  Flow flow = run_block(&evaluator, 0, program->count);
  if (flow == FLOW_THROW) execution->fault = evaluator.jump;
  if (flow == FLOW_NEXT && execution->trace.count > MAX_TRACE) execution->fault = program->count - 1;
  execution->stale_calls = evaluator.state.stale_calls;
  return execution->fault == program->count;
}

bool program_execute_restoring(Program *program, const Hierarchy *hierarchy, ProgramExecution *execution) {
  while (!program_execute(program, hierarchy, execution)) {
    CxxStatement *culprit = &program->statements[execution->fault];
    if (!execution->needs_restore || culprit->flag) return false;
    culprit->flag = 1;
  }
  return true;
}

// An `if` or a `try` may be empty if its other arm is not.
static size_t first_empty_block(const Program *program) {
  for (size_t i = 0; i < program->count; i++)
    if (op_is_block(program->statements[i].op) && program_end_of(program, i) == i + 1 &&
        !program_else_of(program, i))
      return i;
  return program->count;
}

void program_repair(Program *program, ProgramExecution *execution) {
  program_normalize(program);
  Hierarchy hierarchy = hierarchy_of(&program->header);
  for (;;) {
    size_t doomed = first_empty_block(program);
    if (doomed == program->count) {
      if (program_execute_restoring(program, &hierarchy, execution)) return;
      doomed = execution->fault;
    }
    program_remove(program, doomed, program_end_of(program, doomed));
  }
}
