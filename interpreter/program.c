#include "interpreter/program.h"

#include "interpreter/builtins.h"
#include "interpreter/calls.h"
#include "interpreter/pointers.h"
#include "interpreter/runtime.h"

enum {
  DEFAULT_STEPS = 10000000,
  DEFAULT_MEMORY = 256 << 20,
  FIRST_ADDRESS = 0x10000,
  GAP = 16,
  EXTERNAL_SIZE = 64,
  MAX_NESTED_RUNS = 64,
};

static uint64_t place(ConcreteMachine *machine, const Object *object) {
  Runtime *runtime = machine->context;
  uint64_t address = (runtime->next_address + object->align - 1) & ~(object->align - 1);
  uint64_t last = low_bits(pointer_width(machine) - 1);
  if (address > last || object->size > last - address) return 0;
  runtime->next_address = address + object->size + GAP;
  return address;
}

// The library's type infos, their vtables and its streams need an identity only.
static bool is_known_external(const char *name) {
  return starts_with(name, "_ZTI") || starts_with(name, "_ZTV") || string_equal(name, "__dso_handle") ||
         string_equal(name, "stdout") || string_equal(name, "stderr");
}

static Object *global_object(ConcreteMachine *machine, const IrGlobal *global) {
  Runtime *runtime = machine->context;
  Object *object = map_get_pointer(&runtime->objects, global);
  if (object || (global->linkage == IR_EXTERN_WEAK && !global->function)) return object;
  bool external = !global->function && !global->initializer;
  if (global->unsupported || (external && !is_known_external(global->name)))
    machine_give_up(machine, STOP_UNSUPPORTED,
                    global->unsupported
                        ? global->unsupported
                        : arena_printf(machine->arena, "@%s has no definition", global->name));
  Object model = {.storage = STORAGE_GLOBAL,
                  .size = global->function ? 1
                          : external       ? EXTERNAL_SIZE
                                           : global->size,
                  .align = global->align ? global->align : 1,
                  .floating = true,
                  .constant = global->constant || global->function,
                  .global = global,
                  .initializer = global->initializer};
  if (external && model.align < sizeof(uint64_t)) model.align = sizeof(uint64_t);
  model.address = place(machine, &model);
  if (!model.address) machine_give_up(machine, STOP_LIMIT, "a global that is too large");
  object = object_create(machine, &model);
  map_put_pointer(machine->arena, &runtime->objects, global, object);
  if (external && starts_with(global->name, "std")) { // a stream is a pointer to its own variable
    IrType type = {.kind = IR_PTR, .bits = pointer_width(machine)};
    Scalar self = object_start(machine, object);
    Byte bytes[sizeof(uint64_t)];
    value_to_bytes(machine, &type, &self, bytes);
    for (uint32_t i = 0; i < type.bits / 8; i++)
      memory_put(machine, object, object->address + i, bytes[i], 0);
  }
  return object;
}

void runtime_end(Runtime *runtime, ProgramEnd end, const char *reason) {
  if (runtime->ended || machine_failed(&runtime->machine)) return;
  runtime->ended = true;
  runtime->result->end = end;
  runtime->result->reason = reason;
  runtime->result->inst = end == PROGRAM_EXITED ? NULL : machine_inst(&runtime->machine);
}

void runtime_return_number(Runtime *runtime, uint64_t number) {
  call_return(&runtime->machine,
              &(Scalar){.bits = number & low_bits(runtime->machine.call.inst->type->bits)});
}

static bool load(Runtime *runtime, const Scalar *base, int64_t offset, const IrType *type, Scalar *value) {
  ConcreteMachine *machine = &runtime->machine;
  Scalar pointer = pointer_add(machine, base, (uint64_t)offset);
  Byte bytes[sizeof(uint64_t)];
  if (!memory_read(machine, &(ConcreteAccess){.pointer = &pointer, .size = type->bits / 8}, bytes))
    return false;
  value_from_bytes(machine, type, bytes, value);
  return machine_needs_defined(machine, value, "a run-time function reads poison or undef");
}

bool runtime_load_pointer(Runtime *runtime, const Scalar *base, int64_t offset, Scalar *pointer) {
  return load(runtime, base, offset, &(IrType){.kind = IR_PTR, .bits = pointer_width(&runtime->machine)},
              pointer);
}

bool runtime_load_number(Runtime *runtime, const Scalar *base, int64_t offset, uint32_t size,
                         int64_t *number) {
  Scalar value;
  if (!load(runtime, base, offset, &(IrType){.kind = IR_INT, .bits = 8 * size}, &value)) return false;
  *number = sign_extend(value.bits, 8 * size);
  return true;
}

static void run_exit_handlers(Runtime *runtime, const Scalar *code) {
  if (!machine_needs_known(&runtime->machine, code, "an exit code that is poison or undef")) return;
  runtime->result->exit_code = (int)(code->bits & 0xff);
  while (runtime->exit_handlers.count) {
    ExitHandler handler = runtime->exit_handlers.items[--runtime->exit_handlers.count];
    if (!runtime_call(runtime, &handler.function, &handler.argument)) return;
  }
}

static uint64_t priority_of(const IrValue *entry) {
  return entry->kind == IR_AGGREGATE && entry->elements[0]->kind == IR_NUMBER ? entry->elements[0]->words[0]
                                                                              : 0;
}

// llvm.global_ctors runs by rising priority, and llvm.global_dtors in the opposite order.
static void run_table(Runtime *runtime, const char *name, bool reversed) {
  const IrGlobal *table = ir_find_global(runtime->machine.module, name);
  if (!table || !table->initializer || table->initializer->kind != IR_AGGREGATE) return;
  uint64_t count = table->initializer->type->count;
  const IrValue **entries =
      arena_copy(runtime->machine.arena, table->initializer->elements, count * sizeof *entries);
  for (uint64_t i = 1; i < count; i++) {
    for (uint64_t j = i; j && priority_of(entries[j]) < priority_of(entries[j - 1]); j--) {
      const IrValue *earlier = entries[j - 1];
      entries[j - 1] = entries[j];
      entries[j] = earlier;
    }
  }
  for (uint64_t i = 0; i < count; i++) {
    const IrValue *entry = entries[reversed ? count - 1 - i : i];
    if (entry->kind == IR_AGGREGATE && entry->elements[1]->kind != IR_ZERO &&
        !runtime_call(runtime, machine_value(&runtime->machine, entry->elements[1]), NULL))
      return;
  }
}

static void finish(Runtime *runtime, const Scalar *code) {
  run_exit_handlers(runtime, code);
  run_table(runtime, "llvm.global_dtors", true);
  runtime_end(runtime, PROGRAM_EXITED, "");
}

static void run_exit(Runtime *runtime, const Scalar *const *arguments) {
  Scalar code = *arguments[0];
  finish(runtime, &code);
}

static void run_immediate_exit(Runtime *runtime, const Scalar *const *arguments) {
  runtime->result->exit_code = (int)(arguments[0]->bits & 0xff);
  runtime_end(runtime, PROGRAM_EXITED, "");
}

static void run_abort(Runtime *runtime, const Scalar *const *arguments) {
  (void)arguments;
  runtime_end(
      runtime, PROGRAM_ABORTED,
      arena_printf(runtime->machine.arena, "a call of %s", runtime->machine.call.function->global->name));
}

static void run_atexit(Runtime *runtime, const Scalar *const *arguments) {
  bool has_argument = runtime->machine.call.inst->operand_count > 1;
  PUSH(runtime->machine.arena, &runtime->exit_handlers,
       (ExitHandler){*arguments[0], has_argument ? *arguments[1] : (Scalar){0}});
  runtime_return_number(runtime, 0);
}

static void run_nothing(Runtime *runtime, const Scalar *const *arguments) {
  (void)arguments;
  call_return(&runtime->machine, NULL);
}

static RuntimeFunction *const PROCESS_FUNCTIONS[IR_LIB_COUNT] = {
    [IR_LIB_EXIT] = run_exit,
    [IR_LIB_IMMEDIATE_EXIT] = run_immediate_exit,
    [IR_LIB_ABORT] = run_abort,
    [IR_LIB_ATEXIT] = run_atexit,
    [IR_LIB_THREAD_ATEXIT] = run_atexit,
    [IR_LIB_PREFETCH] = run_nothing,
    [IR_LIB_EXCEPTION_DESTRUCTOR] = run_nothing,
};

static RuntimeFunction *find_function(const ConcreteCall *call) {
  const IrLibraryFunction *known = call->function->libfunc;
  if (!ir_library_call_fits(known, call->inst)) return NULL;
  if (OUTPUT_FUNCTIONS[known->id]) return OUTPUT_FUNCTIONS[known->id];
  if (CXX_FUNCTIONS[known->id]) return CXX_FUNCTIONS[known->id];
  return PROCESS_FUNCTIONS[known->id];
}

static void dispatch(Runtime *runtime) {
  ConcreteMachine *machine = &runtime->machine;
  const IrFunction *callee = machine->call.function;
  if (!callee) {
    machine_undefined(machine, UNDEFINED_CALL, "a call of something that is not a function");
    return;
  }
  if (callee->blocks) {
    call_enter(machine, callee);
    return;
  }
  RuntimeFunction *function = callee->defined ? NULL : find_function(&machine->call);
  if (function)
    function(runtime, machine->call.arguments);
  else if (!callee->defined && call_is_builtin(&machine->call))
    builtin_run(machine);
  else if (callee->defined || !runtime_run_math(runtime))
    machine_give_up(
        machine, STOP_UNSUPPORTED,
        arena_printf(machine->arena, "@%s: %s", callee->global->name,
                     callee->unsupported ? callee->unsupported : "it has no body and is not built in"));
}

typedef struct Argument {
  IrTypeKind kind;
  const Scalar *value;
} Argument;

// Runs a function on a stack of its own, and leaves its result in the machine.
// It gets `given` arguments, as far as their kinds fit, and zeros.
static bool run_function(Runtime *runtime, const IrFunction *function, const Argument *given,
                         uint32_t count) {
  ConcreteMachine *machine = &runtime->machine;
  if (runtime->ended || machine_failed(machine)) return false;
  if (!function->blocks)
    return machine_give_up(machine, STOP_UNSUPPORTED,
                           function->unsupported ? function->unsupported
                                                 : "a function that has no body must run");
  if (runtime->nesting == MAX_NESTED_RUNS)
    return machine_give_up(machine, STOP_LIMIT, "calls nest too deeply");
  const Scalar **arguments = machine_alloc(machine, function->param_count * sizeof *arguments);
  for (uint32_t i = 0; i < function->param_count; i++) {
    const IrType *type = function->params[i].type;
    arguments[i] = i < count && type->kind == given[i].kind
                       ? given[i].value
                       : machine_alloc(machine, type->scalar_count * sizeof(Scalar));
  }
  StackFrame *frame = machine->frame, *root = machine->root;
  ConcreteCall call = machine->call;
  Stop stop = machine->stop;
  if (frame) machine->root = NULL;
  runtime->nesting++;
  call_start(machine, function, arguments);
  for (machine_run(machine); machine->stop == STOP_CALL && !runtime->ended; machine_run(machine))
    dispatch(runtime);
  runtime->nesting--;
  if (machine->stop == STOP_UNWOUND)
    runtime_end(runtime, PROGRAM_ABORTED, "an exception that nothing catches");
  if (runtime->ended || machine_failed(machine)) return false;
  machine->frame = frame;
  machine->root = root;
  machine->call = call;
  machine->stop = stop;
  return true;
}

bool runtime_call(Runtime *runtime, const Scalar *function, const Scalar *argument) {
  const Object *object = is_poison(function) ? NULL : origin_object(function->origin);
  if (!object || !object->global || !object->global->function || function->bits != object->address)
    return machine_undefined(&runtime->machine, UNDEFINED_CALL, "a call of something that is not a function");
  return run_function(runtime, object->global->function, &(Argument){IR_PTR, argument}, argument != NULL);
}

// As for a program that is started by its name alone: argv, then an empty environment, then that name.
static bool run_main(Runtime *runtime, const IrFunction *function) {
  static const char NAME[] = "program";
  enum { POINTERS = 3 };
  ConcreteMachine *machine = &runtime->machine;
  if (!function->param_count) return run_function(runtime, function, NULL, 0);
  const IrType pointer = {.kind = IR_PTR, .bits = pointer_width(machine)};
  const uint64_t size = pointer.bits / 8;
  Object model = {
      .storage = STORAGE_OTHER, .size = POINTERS * size + sizeof NAME, .align = size, .floating = true};
  if (!(model.address = place(machine, &model)))
    return machine_give_up(machine, STOP_LIMIT, "no room for argv");
  Object *object = object_create(machine, &model);
  const Scalar argv = object_start(machine, object), environment = pointer_add(machine, &argv, 2 * size);
  const Scalar pointers[POINTERS] = {pointer_add(machine, &argv, POINTERS * size)};
  Byte bytes[POINTERS * sizeof(uint64_t) + sizeof NAME] = {0};
  for (size_t i = 0; i < POINTERS; i++) value_to_bytes(machine, &pointer, &pointers[i], bytes + i * size);
  for (size_t i = 0; i < sizeof NAME; i++) bytes[POINTERS * size + i].value = (uint8_t)NAME[i];
  for (uint64_t i = 0; i < model.size; i++) memory_put(machine, object, object->address + i, bytes[i], 0);
  const Argument arguments[] = {{IR_INT, &(Scalar){.bits = 1}}, {IR_PTR, &argv}, {IR_PTR, &environment}};
  return run_function(runtime, function, arguments, COUNT_OF(arguments));
}

static void run_program(Runtime *runtime, const char *entry) {
  ConcreteMachine *machine = &runtime->machine;
  const IrGlobal *global = ir_find_global(machine->module, entry);
  if (!global || !global->function || pointer_width(machine) > 64 || pointer_width(machine) % 8) {
    machine_give_up(machine, STOP_UNSUPPORTED,
                    global ? "the entry point or the data layout is not supported"
                           : arena_printf(machine->arena, "there is no @%s", entry));
    return;
  }
  run_table(runtime, "llvm.global_ctors", false);
  if (!(string_equal(entry, "main") ? run_main(runtime, global->function)
                                    : run_function(runtime, global->function, NULL, 0)))
    return;
  Scalar code = global->function->return_type->kind == IR_INT ? *machine->result : (Scalar){0};
  finish(runtime, &code);
}

ProgramResult program_run(Arena *arena, const IrModule *module, const ProgramOptions *options) {
  static const Host host = {.global_object = global_object, .place = place, .catches = runtime_catches};
  ProgramResult result = {.output = {.arena = arena}};
  Arena scratch = {0};
  Layouts layouts = {.arena = &scratch};
  Runtime runtime = {.result = &result, .next_address = FIRST_ADDRESS};
  ConcreteMachine *machine = &runtime.machine;
  *machine = (ConcreteMachine){&scratch,
                               module,
                               &host,
                               &runtime,
                               options->max_steps ? options->max_steps : DEFAULT_STEPS,
                               options->max_memory ? options->max_memory : DEFAULT_MEMORY,
                               &layouts,
                               .ignore_tbaa = options->ignore_tbaa};
  run_program(&runtime, options->entry ? options->entry : "main");
  if (!runtime.ended) {
    result.end = machine->stop == STOP_UNDEFINED ? PROGRAM_UNDEFINED
                 : machine->stop == STOP_LIMIT   ? PROGRAM_OVER_LIMIT
                                                 : PROGRAM_UNSUPPORTED;
    result.reason = machine->reason;
    result.inst = machine->stopped_at;
    result.undefined = machine->undefined;
    result.earlier = machine->earlier;
  }
  result.reason = arena_strdup(arena, result.reason);
  result.nondeterministic = machine->doubt != NULL;
  result.steps = machine->steps;
  arena_free(&scratch);
  return result;
}
