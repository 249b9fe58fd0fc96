#include "interpreter/calls.h"

#include "interpreter/aliasing.h"
#include "interpreter/attributes.h"
#include "interpreter/borrow_tags.h"
#include "interpreter/floats.h"
#include "interpreter/operations.h"

#include <assert.h>
#include <string.h>

enum { MAX_DEPTH = 10000 };

static void note_result(Layout *layout, const IrValue *value) {
  layout->slots[value->index] = layout->scalar_count;
  layout->scalar_count += (uint32_t)value->type->scalar_count;
}

static void note_lifetime_start(Layout *layout, const IrValue *pointer) {
  while (pointer->kind == IR_REGISTER && pointer->inst && pointer->inst->op == IR_BITCAST)
    pointer = pointer->inst->operands[0];
  if (pointer->kind == IR_REGISTER) layout->starts_dead[pointer->index] = true;
}

static const Layout *layout_of(Layouts *layouts, const IrFunction *function) {
  Layout *layout = map_get_pointer(&layouts->by_function, function);
  if (layout) return layout;
  layout = NEW(layouts->arena, Layout);
  layout->slots = NEW_ARRAY(layouts->arena, uint32_t, function->register_count);
  layout->starts_dead = NEW_ARRAY(layouts->arena, bool, function->register_count);
  for (uint32_t i = 0; i < function->param_count; i++) note_result(layout, &function->params[i]);
  for (uint32_t i = 0; i < function->block_count; i++) {
    for (uint32_t j = 0; j < function->blocks[i].inst_count; j++) {
      const IrInst *inst = &function->blocks[i].insts[j];
      if (inst->result) note_result(layout, inst->result);
      if (inst->op == IR_LIFETIME_START) note_lifetime_start(layout, inst->operands[0]);
    }
  }
  map_put_pointer(layouts->arena, &layouts->by_function, function, layout);
  return layout;
}

uint32_t call_flags(const ConcreteCall *call) {
  uint32_t flags = 0;
  for (uint32_t i = 0; i < call->set_count; i++) flags |= call->sets[i]->flags;
  return flags;
}

uint8_t call_forbidden(const ConcreteCall *call) {
  uint8_t forbidden = 0;
  for (uint32_t i = 0; i < call->set_count; i++) forbidden |= call->sets[i]->forbidden;
  return forbidden;
}

IrValueAttributes call_parameter(const ConcreteCall *call, uint32_t index) {
  IrValueAttributes attributes = {0};
  for (uint32_t i = 0; i < call->set_count; i++)
    if (index < call->sets[i]->param_count) attributes_merge(&attributes, &call->sets[i]->params[index]);
  return attributes;
}

IrValueAttributes call_result(const ConcreteCall *call) {
  IrValueAttributes attributes = {0};
  for (uint32_t i = 0; i < call->set_count; i++) attributes_merge(&attributes, &call->sets[i]->result);
  return attributes;
}

bool call_fits(const IrInst *call, const IrFunction *function) {
  if (call->type->hash != function->return_type->hash || call->operand_count < function->param_count ||
      (call->operand_count > function->param_count && !function->variadic))
    return false;
  for (uint32_t i = 0; i < function->param_count; i++)
    if (call->operands[i]->type->hash != function->params[i].type->hash) return false;
  return true;
}

static void add_set(ConcreteMachine *machine, const IrAttributes *set) {
  ConcreteCall *call = &machine->call;
  for (uint32_t i = 0; i < call->set_count; i++)
    if (call->sets[i] == set) return;
  if (!set || call->set_count == COUNT_OF(call->sets)) return;
  call->sets[call->set_count++] = set;
  for (uint32_t i = 0; i < set->param_count && i < call->inst->operand_count; i++)
    attributes_apply(machine, &set->params[i], call->inst->operands[i]->type, (Scalar *)call->arguments[i]);
}

void call_add_declaration(ConcreteMachine *machine, const IrFunction *declaration) {
  if (!call_fits(machine->call.inst, declaration)) return;
  add_set(machine, declaration->attributes);
  if (!declaration->defined) add_set(machine, declaration->library);
}

static bool resolve_callee(ConcreteMachine *machine, ConcreteCall *call) {
  call->callee = *machine_value(machine, call->inst->callee);
  if (!machine_needs_defined(machine, &call->callee, "a call of a poison or undef pointer")) return false;
  const Object *object = origin_object(call->callee.origin);
  if (call->callee.unknown && !call->callee.symbol) machine_doubt(machine, "a callee that is an open choice");
  if (object && object->global && call->callee.bits == object->address)
    call->function = object->global->function;
  if (call->function || (call->callee.bits && !(object && (object->local || object->global)))) return true;
  return machine_undefined(machine, UNDEFINED_CALL, "a call of something that is not a function");
}

// LLVM draws !callees from what it knows of the whole module, so a broken one proves nothing.
static void check_possible_callees(ConcreteMachine *machine, const ConcreteCall *call) {
  for (uint32_t i = 0; i < call->inst->possible_callee_count; i++)
    if (machine_value(machine, call->inst->possible_callees[i])->bits == call->callee.bits) return;
  if (call->inst->possible_callee_count) machine_doubt(machine, "a callee that !callees does not list");
}

void call_begin(ConcreteMachine *machine, const IrInst *inst) {
  ConcreteCall *call = &machine->call;
  *call = (ConcreteCall){.inst = inst, .nth = machine_count(machine, inst)};
  call->arguments = machine_copy_operands(machine, inst);
  if (!resolve_callee(machine, call)) return;
  const IrInst *site = machine->frame->call.inst;
  if ((inst->flags & IR_FORWARDS_VARARGS) && site &&
      (site->operand_count > machine->frame->function->param_count || (site->flags & IR_FORWARDS_VARARGS))) {
    machine_give_up(machine, STOP_UNSUPPORTED, "a musttail call that forwards variadic arguments");
    return;
  }
  check_possible_callees(machine, call);
  machine->stop = STOP_CALL;
  add_set(machine, inst->attributes);
  if (ir_direct_callee(inst)) call->function = ir_direct_callee(inst);
  if (call->function) call_add_declaration(machine, call->function);
}

static void push_frame(ConcreteMachine *machine, const IrFunction *function, const ConcreteCall *call) {
  StackFrame *caller = machine->frame, **spare = caller ? &caller->spare_callee : &machine->root;
  const ScopeUse *scopes = aliasing_current_scopes(machine);
  if (!*spare) *spare = machine_alloc(machine, sizeof **spare);
  StackFrame *frame = *spare;
  const Layout *layout = layout_of(machine->layouts, function);
  if (frame->capacity <= layout->scalar_count) {
    frame->capacity += layout->scalar_count + 1;
    frame->registers = machine_alloc(machine, frame->capacity * sizeof(Scalar));
  }
  *frame = (StackFrame){.caller = caller,
                        .spare_callee = frame->spare_callee,
                        .function = function,
                        .layout = layout,
                        .registers = frame->registers,
                        .capacity = frame->capacity,
                        .id = ++machine->frame_count,
                        .depth = caller ? caller->depth + 1 : 0,
                        .flags = call_flags(call),
                        .forbidden = call_forbidden(call),
                        .first_object = (uint32_t)machine->objects.count + 1,
                        .scopes = scopes,
                        .call = *call};
  frame->outer_flags = frame->flags | (caller ? caller->outer_flags : 0);
  frame->restricted = frame->forbidden ? frame : caller ? caller->restricted : NULL;
  machine->frame = frame;
}

// The callee gets a copy, which the caller reads. The copy counts as the callee's own object.
static void copy_by_value(ConcreteMachine *machine, const IrValueAttributes *attributes, Scalar *pointer) {
  StackFrame *frame = machine->frame;
  Object *copy = object_allocate(machine, STORAGE_STACK, attributes->pointee_size, attributes->align, 0);
  if (!copy) return;
  Scalar original = *pointer;
  *pointer = object_start(machine, copy);
  if (attributes->flags & IR_NO_READ) return; // LLVM does not count a copy that nobody may look at
  machine->frame = frame->caller;
  memory_copy(machine, pointer, &original, attributes->pointee_size, false);
  machine->frame = frame;
}

void call_read_byval_arguments(ConcreteMachine *machine) {
  const ConcreteCall *call = &machine->call;
  for (uint32_t i = 0; i < call->inst->operand_count && !machine_failed(machine); i++) {
    IrValueAttributes attributes = call_parameter(call, i);
    if ((attributes.flags & (IR_BYVAL | IR_NO_READ)) == IR_BYVAL && attributes.pointee_size)
      borrows_check_access(machine,
                           &(ConcreteAccess){.pointer = call->arguments[i], .size = attributes.pointee_size});
  }
}

bool call_spares(const ConcreteMachine *machine, const Object *object) {
  const StackFrame *frame = machine->frame;
  if (object->storage != STORAGE_STACK || object->popped) return false;
  while (frame->depth > object->depth) frame = frame->caller;
  return frame->inst->flags & IR_TAIL;
}

static void enter(ConcreteMachine *machine, const IrFunction *function, const ConcreteCall *call) {
  assert(function->blocks && (!call->inst || function->param_count <= call->inst->operand_count));
  push_frame(machine, function, call);
  for (uint32_t i = 0; i < function->param_count; i++) {
    const IrValue *parameter = &function->params[i];
    Scalar *value = machine_register(machine, parameter);
    memcpy(value, call->arguments[i], parameter->type->scalar_count * sizeof *value);
    if (!call->inst && !machine_failed(machine) &&
        !attributes_apply(machine, &function->attributes->params[i], parameter->type, value))
      machine->broken_parameter = parameter;
    if (parameter->type->kind != IR_PTR || machine_failed(machine)) continue;
    IrValueAttributes attributes = call_parameter(call, i);
    if (attributes.flags & IR_BYVAL) copy_by_value(machine, &attributes, value);
    borrow_begin(machine, parameter, &attributes, value);
  }
  machine->frame->inst = function->blocks[0].insts;
}

void call_start(ConcreteMachine *machine, const IrFunction *function, const Scalar *const *arguments) {
  machine->stop = STOP_NONE;
  machine->frame = NULL;
  enter(machine, function,
        &(ConcreteCall){.function = function,
                        .arguments = (const Scalar **)arguments,
                        .set_count = 1,
                        .sets = {function->attributes}});
}

static bool is_active(const ConcreteMachine *machine, const IrFunction *function) {
  for (const StackFrame *frame = machine->frame; frame && (frame->outer_flags & IR_NORECURSE);
       frame = frame->caller)
    if (frame->function == function && (frame->flags & IR_NORECURSE)) return true;
  return false;
}

void call_enter(ConcreteMachine *machine, const IrFunction *body) {
  const IrInst *inst = machine->call.inst;
  // LangRef: the behaviour may be undefined.
  for (uint32_t i = 0; i < body->param_count && i < inst->operand_count; i++)
    if ((inst->attributes->params[i].flags ^ body->attributes->params[i].flags) & IR_BYVAL)
      machine_doubt(machine, "a call and its callee that disagree on byval");
  if (!call_fits(inst, body))
    machine_undefined(machine, UNDEFINED_CALL, "a call whose types are not those of the function");
  else if (inst->attributes->calling_convention != body->attributes->calling_convention)
    machine_undefined(machine, UNDEFINED_CALL, "a call with the wrong calling convention");
  else if ((body->attributes->flags & IR_NORECURSE) && is_active(machine, body))
    machine_undefined(machine, UNDEFINED_ATTRIBUTE, "a norecurse function recurses");
  else if (machine->frame->depth >= MAX_DEPTH)
    machine_give_up(machine, STOP_LIMIT, "calls nest too deeply");
  else
    call_add_declaration(machine, body);
  if (machine_failed(machine)) return;
  machine->stop = STOP_NONE;
  machine_trace(machine, NULL);
  enter(machine, body, &machine->call);
}

static void pop_frame(ConcreteMachine *machine, Scalar *result, bool unwinding) {
  borrows_end(machine, result, unwinding);
  for (Object *object = machine->frame->objects; object; object = object->next_in_frame)
    object->dead = object->popped = true;
  machine->frame = machine->frame->caller;
}

static bool check_result(ConcreteMachine *machine, const ConcreteCall *call, const IrType *type,
                         Scalar *result) {
  if (call_flags(call) & IR_NORETURN)
    return machine_undefined(machine, UNDEFINED_ATTRIBUTE, "a noreturn function returns");
  for (uint32_t i = 0; i < call->set_count; i++)
    if (!attributes_apply(machine, &call->sets[i]->result, type, result)) return false;
  return true;
}

// nnan and ninf speak of a call's arguments too.
static void apply_flags_to_arguments(ConcreteMachine *machine, const IrInst *call, Scalar *result) {
  uint8_t marks = 0;
  for (uint32_t i = 0; i < call->operand_count; i++) {
    const IrType *type = call->operands[i]->type;
    for (uint64_t j = 0; j < type->scalar_count; j++) {
      const Scalar *argument = &machine_value(machine, call->operands[i])[j];
      Scalar flagged =
          float_apply_flags(machine, call->flags & ~(uint32_t)IR_NSZ, type->scalars[j].type, argument);
      marks |= flagged.marks & ~argument->marks;
    }
  }
  // Of several lanes, only some may be meant.
  if (marks & MARK_POISON && call->type->scalar_count == 1) *result = scalar_poison();
  for (uint64_t i = 0; marks && i < call->type->scalar_count; i++)
    if (!is_poison(&result[i])) result[i].marks |= MARK_MAYBE_POISON, result[i].bytes = NULL;
}

static void finish_call(ConcreteMachine *machine, Scalar *result) {
  const IrInst *inst = machine->frame->inst;
  if (inst->flags & (IR_NNAN | IR_NINF)) apply_flags_to_arguments(machine, inst, result);
  for (uint64_t i = 0;
       i < inst->type->scalar_count && (inst->flags & ~(uint32_t)(IR_TAIL | IR_FORWARDS_VARARGS)); i++)
    result[i] = float_apply_flags(machine, inst->flags, inst->type->scalars[i].type, &result[i]);
  machine_trace(machine, inst->result ? result : NULL);
  if (inst->op == IR_INVOKE)
    machine_jump(machine, inst->blocks[0]);
  else
    machine->frame->inst++;
}

void call_return(ConcreteMachine *machine, const Scalar *result) {
  if (machine_failed(machine)) return;
  assert(machine->stop == STOP_CALL);
  const IrInst *inst = machine->call.inst;
  Scalar nothing, *slot = inst->result ? machine_register(machine, inst->result) : &nothing;
  for (uint64_t i = 0; i < inst->type->scalar_count; i++) slot[i] = result ? result[i] : (Scalar){0};
  machine->stop = STOP_NONE;
  if (check_result(machine, &machine->call, inst->type, slot)) finish_call(machine, slot);
}

static void check_returned(ConcreteMachine *machine, const Scalar *result) {
  const IrFunction *function = machine->frame->function;
  if (function->return_type->scalar_count != 1 || is_poison(result)) return;
  for (uint32_t i = 0; i < function->param_count; i++) {
    const Scalar *argument = machine_register(machine, &function->params[i]);
    if (!(function->attributes->params[i].flags & IR_RETURNED) || is_poison(argument)) continue;
    if (scalar_surely_differs(argument, result, function->return_type->bits))
      machine_undefined(machine, UNDEFINED_ATTRIBUTE, "the result is not the `returned` argument");
    else if (argument->symbol != result->symbol ||
             !scalar_same_bits(argument, result, function->return_type->bits))
      machine_doubt(machine, "a result that may not be the `returned` argument");
  }
}

void call_leave(ConcreteMachine *machine, const Scalar *value) {
  const StackFrame *frame = machine->frame;
  const IrType *type = frame->function->return_type;
  const IrValue *wanted = frame->caller ? frame->caller->inst->result : NULL;
  Scalar *result = wanted ? &frame->caller->registers[frame->caller->layout->slots[wanted->index]]
                          : machine_alloc(machine, type->scalar_count * sizeof *result);
  if (value) memcpy(result, value, type->scalar_count * sizeof *result);
  machine_trace(machine, value);
  if (value) check_returned(machine, result);
  if (frame->borrows) borrows_check_returned_comparison(machine, frame->inst);
  if (!check_result(machine, &frame->call, type, result) || machine_failed(machine)) return;
  machine->stopped_at = frame->inst;
  pop_frame(machine, result, false);
  if (machine_failed(machine)) return;
  if (machine->frame) {
    finish_call(machine, result);
  } else {
    machine->result = result;
    machine->stop = STOP_RETURNED;
  }
}

static bool clause_lists(ConcreteMachine *machine, const IrClause *clause, const Exception *exception) {
  for (uint32_t i = 0; i < clause->count; i++) {
    const IrGlobal *type_info = operation_type_info(clause->type_infos[i]);
    if (!type_info || machine->host->catches(machine, exception, type_info)) return true;
  }
  return false;
}

// The selector of the first clause that takes the exception, or 0.
static uint32_t select_clause(ConcreteMachine *machine, const IrInst *pad, const Exception *exception) {
  for (uint32_t i = 0; pad && i < pad->clause_count; i++) {
    const IrClause *clause = &pad->clauses[i];
    if (clause_lists(machine, clause, exception) == clause->is_filter) continue;
    return clause->is_filter ? UINT32_MAX : operation_type_id(operation_type_info(clause->type_infos[0]));
  }
  return 0;
}

// The pad that an exception enters when it leaves this instruction, or null.
static const IrInst *landing_pad(ConcreteMachine *machine, const IrInst *from, const Exception *exception) {
  for (uint32_t i = from->op == IR_INVOKE ? 1 : 0; i < from->block_count; i++) {
    const IrInst *pad = from->blocks[i]->insts;
    while (pad->op == IR_PHI) pad++;
    if ((pad->flags & IR_CLEANUP) || select_clause(machine, pad, exception)) return pad;
  }
  return NULL;
}

bool call_has_handler(ConcreteMachine *machine, const Exception *exception) {
  for (const StackFrame *frame = machine->frame; frame; frame = frame->caller)
    if (select_clause(machine, landing_pad(machine, frame->inst, exception), exception)) return true;
  return false;
}

static bool land(ConcreteMachine *machine, Exception *exception) {
  const IrInst *pad = landing_pad(machine, machine->frame->inst, exception);
  if (!pad) return false;
  uint32_t selector = select_clause(machine, pad, exception);
  if (pad->type->scalar_count != 2)
    return !machine_give_up(machine, STOP_UNSUPPORTED, "a landingpad that is not a pointer and a selector");
  machine_jump(machine, pad->block);
  Scalar *value = machine_register(machine, pad->result);
  value[0] = exception->pointer;
  value[1] = (Scalar){.bits = selector & low_bits(pad->type->scalars[1].type->bits)};
  return true;
}

// Leaves the current function by unwinding, and each caller that has no pad for the exception.
static void unwind(ConcreteMachine *machine, Exception *exception) {
  do {
    if (machine->frame->flags & IR_NOUNWIND) {
      machine_undefined(machine, UNDEFINED_ATTRIBUTE, "a nounwind function unwinds");
      return;
    }
    machine->stopped_at = machine->frame->inst;
    pop_frame(machine, NULL, true);
  } while (machine->frame && !land(machine, exception));
  if (machine->frame || machine_failed(machine)) return;
  machine->exception = exception;
  machine->stop = STOP_UNWOUND;
}

void call_throw(ConcreteMachine *machine, Exception *exception) {
  if (machine_failed(machine)) return;
  assert(machine->stop == STOP_CALL);
  machine->stop = STOP_NONE;
  PUSH(machine->arena, &machine->exceptions, exception);
  machine_trace(machine, NULL);
  if (call_flags(&machine->call) & IR_NOUNWIND)
    machine_undefined(machine, UNDEFINED_ATTRIBUTE, "a nounwind call unwinds");
  else if (!land(machine, exception))
    unwind(machine, exception);
}

void call_resume(ConcreteMachine *machine, const Scalar *pointer) {
  if (!machine_needs_defined(machine, pointer, "resume of a poison or undef exception")) return;
  machine_trace(machine, NULL);
  for (size_t i = machine->exceptions.count; i--;) {
    if (machine->exceptions.items[i]->pointer.bits != pointer->bits) continue;
    if (!land(machine, machine->exceptions.items[i])) unwind(machine, machine->exceptions.items[i]);
    return;
  }
  machine_give_up(machine, STOP_UNSUPPORTED, "resume of an exception that was not thrown in this run");
}
