// The functions of the Itanium C++ ABI: exceptions, guards of static variables, and dynamic_cast.
#include "interpreter/calls.h"
#include "interpreter/rtti.h"

struct Thrown {
  Exception exception; // its pointer is the thrown object
  Scalar type, destructor;
  Scalar adjusted; // for the handler that takes it
  uint32_t handlers;
  bool rethrown;
};

bool runtime_catches(ConcreteMachine *machine, const Exception *exception, const IrGlobal *type_info) {
  Thrown *thrown = exception->host_data;
  Object *info = machine->host->global_object(machine, type_info);
  if (!info) return false;
  Scalar wanted = object_start(machine, info), object = exception->pointer;
  // The personality routine is bound by no promise of the program's functions.
  StackFrame *frame = machine->frame;
  machine->frame = NULL;
  bool catches = rtti_catches(machine->context, &thrown->type, &wanted, &object);
  machine->frame = frame;
  if (catches) thrown->adjusted = object;
  return catches;
}

static void run_allocate_exception(Runtime *runtime, const Scalar *const *arguments) {
  enum { EXCEPTION_ALIGNMENT = 16 };
  ConcreteMachine *machine = &runtime->machine;
  Object *object = object_allocate(machine, STORAGE_OTHER, arguments[0]->bits, EXCEPTION_ALIGNMENT, 0);
  if (!object) return;
  Scalar pointer = object_start(machine, object);
  call_return(machine, &pointer);
}

static void run_free_exception(Runtime *runtime, const Scalar *const *arguments) {
  if (arguments[0]->origin) arguments[0]->origin->object->dead = true;
  call_return(&runtime->machine, NULL);
}

// Without a handler, the program ends before any cleanup runs.
static void raise_exception(Runtime *runtime, Thrown *thrown) {
  thrown->adjusted = thrown->exception.pointer;
  if (call_has_handler(&runtime->machine, &thrown->exception))
    call_throw(&runtime->machine, &thrown->exception);
  else
    runtime_end(runtime, PROGRAM_ABORTED, "an exception that nothing catches");
}

static void run_throw(Runtime *runtime, const Scalar *const *arguments) {
  if (!arguments[0]->origin) {
    machine_undefined(&runtime->machine, UNDEFINED_MEMORY,
                      "a throw of something that is no exception object");
    return;
  }
  Thrown *thrown = machine_alloc(&runtime->machine, sizeof *thrown);
  *thrown = (Thrown){{*arguments[0], thrown}, *arguments[1], .destructor = *arguments[2]};
  PUSH(runtime->machine.arena, &runtime->thrown, thrown);
  raise_exception(runtime, thrown);
}

static void run_rethrow(Runtime *runtime, const Scalar *const *arguments) {
  (void)arguments;
  if (!runtime->caught.count) {
    runtime_end(runtime, PROGRAM_ABORTED, "a rethrow without an exception");
    return;
  }
  Thrown *thrown = runtime->caught.items[runtime->caught.count - 1];
  thrown->rethrown = true;
  raise_exception(runtime, thrown);
}

static Thrown *find_thrown(Runtime *runtime, const Scalar *pointer) {
  for (size_t i = runtime->thrown.count; i-- && !is_poison(pointer);)
    if (runtime->thrown.items[i]->exception.pointer.bits == pointer->bits) return runtime->thrown.items[i];
  machine_undefined(&runtime->machine, UNDEFINED_MEMORY, "a catch of something that was not thrown");
  return NULL;
}

static void run_get_exception_pointer(Runtime *runtime, const Scalar *const *arguments) {
  const Thrown *thrown = find_thrown(runtime, arguments[0]);
  if (thrown) call_return(&runtime->machine, &thrown->adjusted);
}

static void run_begin_catch(Runtime *runtime, const Scalar *const *arguments) {
  Thrown *thrown = find_thrown(runtime, arguments[0]);
  if (!thrown) return;
  thrown->handlers++;
  thrown->rethrown = false;
  PUSH(runtime->machine.arena, &runtime->caught, thrown);
  call_return(&runtime->machine, &thrown->adjusted);
}

static void run_end_catch(Runtime *runtime, const Scalar *const *arguments) {
  (void)arguments;
  Thrown *thrown = runtime->caught.count ? runtime->caught.items[--runtime->caught.count] : NULL;
  if (thrown && !--thrown->handlers && !thrown->rethrown) {
    if (thrown->destructor.bits && !runtime_call(runtime, &thrown->destructor, &thrown->exception.pointer))
      return;
    thrown->exception.pointer.origin->object->dead = true;
  }
  call_return(&runtime->machine, NULL);
}

// The first byte of a guard says whether its variable has been initialized.
static void run_guard_acquire(Runtime *runtime, const Scalar *const *arguments) {
  int64_t done;
  if (runtime_load_number(runtime, arguments[0], 0, 1, &done)) runtime_return_number(runtime, !done);
}

static void run_guard_release(Runtime *runtime, const Scalar *const *arguments) {
  if (memory_fill(&runtime->machine, arguments[0], &(Scalar){.bits = 1}, 1))
    call_return(&runtime->machine, NULL);
}

static void run_guard_abort(Runtime *runtime, const Scalar *const *arguments) {
  (void)arguments;
  call_return(&runtime->machine, NULL);
}

static void run_dynamic_cast(Runtime *runtime, const Scalar *const *arguments) {
  Scalar result = rtti_dynamic_cast(runtime, arguments[0], arguments[1], arguments[2]);
  call_return(&runtime->machine, &result);
}

RuntimeFunction *const CXX_FUNCTIONS[IR_LIB_COUNT] = {
    [IR_LIB_ALLOCATE_EXCEPTION] = run_allocate_exception,
    [IR_LIB_FREE_EXCEPTION] = run_free_exception,
    [IR_LIB_THROW] = run_throw,
    [IR_LIB_RETHROW] = run_rethrow,
    [IR_LIB_GET_EXCEPTION_PTR] = run_get_exception_pointer,
    [IR_LIB_BEGIN_CATCH] = run_begin_catch,
    [IR_LIB_END_CATCH] = run_end_catch,
    [IR_LIB_GUARD_ACQUIRE] = run_guard_acquire,
    [IR_LIB_GUARD_RELEASE] = run_guard_release,
    [IR_LIB_GUARD_ABORT] = run_guard_abort,
    [IR_LIB_DYNAMIC_CAST] = run_dynamic_cast,
};
