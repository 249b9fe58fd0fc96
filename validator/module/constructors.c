#include "validator/module/constructors.h"

#include "interpreter/calls.h"
#include "interpreter/memory.h"
#include "interpreter/runtime.h"
#include "ir/match/fields.h"

enum { MAX_STEPS = 1000000, MAX_MEMORY = 1 << 26, MAX_VARIABLE_SIZE = 1 << 18, FIRST_ADDRESS = 1 << 16 };

typedef struct Constructor {
  uint64_t priority;
  const IrGlobal *function;
  const IrValue *data; // it runs only if the linker keeps this
} Constructor;

typedef VEC(Constructor) Constructors;

// Two machines, which give matching globals the same address.
typedef struct Startup {
  Arena arena;
  const Pairing *pairing;
  Runtime source, target;
  Map objects;   // by IrGlobal
  Map addresses; // by GlobalMatch
  uint64_t next_address;
} Startup;

static uint64_t place(ConcreteMachine *machine, const Object *object) {
  Startup *startup = machine->context;
  uint64_t align = object->align ? object->align : 1, address = (startup->next_address + align - 1) & -align,
           last = UINT64_MAX >> (65 - pointer_width(machine));
  if (address > last || object->size > last - address) return 0;
  startup->next_address = address + object->size + 1;
  return address;
}

static bool has_known_contents(const IrGlobal *global) {
  return global->initializer && global->linkage != IR_INTERPOSABLE && !global->thread_local;
}

static Object *global_object(ConcreteMachine *machine, const IrGlobal *global) {
  Startup *startup = machine->context;
  Object *object = map_get_pointer(&startup->objects, global);
  if (object) return object;
  const GlobalMatch *match = match_of(startup->pairing->matching, global);
  Object model = {.storage = STORAGE_GLOBAL,
                  .address = map_get(&startup->addresses, (uintptr_t)match),
                  .size = global->function ? 1 : global->size,
                  .align = global->align,
                  .floating = true,
                  .constant = global->constant || global->function,
                  .global = global,
                  .initializer = global->initializer};
  if (!model.address) model.address = place(machine, &model);
  if (!model.address || global->unsupported || global->linkage == IR_EXTERN_WEAK)
    machine_give_up(machine, STOP_UNSUPPORTED, "a global that cannot be placed");
  map_put(&startup->arena, &startup->addresses, (uintptr_t)match, model.address);
  object = object_create(machine, &model);
  map_put_pointer(&startup->arena, &startup->objects, global, object);
  return object;
}

static void check_access(ConcreteMachine *machine, const ConcreteAccess *access) {
  const Object *object = origin_object(access->pointer->origin);
  const IrGlobal *global = object ? object->global : NULL;
  if (global && (!has_known_contents(global) || (access->write && global->linkage == IR_EQUIVALENT)))
    machine_give_up(machine, STOP_UNSUPPORTED, "an access to a variable that another module may define");
}

static bool catches_nothing(ConcreteMachine *machine, const Exception *exception, const IrGlobal *type_info) {
  (void)machine, (void)exception, (void)type_info;
  return false;
}

static void start_machine(Startup *startup, const IrModule *module, Runtime *runtime) {
  static const Host HOST = {global_object, place, catches_nothing, .before_access = check_access,
                            .stops_at_accesses = true};
  Layouts *layouts = arena_copy(&startup->arena, &(Layouts){.arena = &startup->arena}, sizeof *layouts);
  runtime->machine =
      (ConcreteMachine){&startup->arena, module, &HOST, startup, MAX_STEPS, MAX_MEMORY, .layouts = layouts};
}

// LLVM folds an inexact function with its host's library, as the interpreter does.
static bool run_math(Runtime *runtime) {
  ConcreteMachine *machine = &runtime->machine;
  const IrInst *call = machine->call.inst;
  for (uint32_t i = 0; i < call->operand_count; i++)
    if (call->operands[i]->type->kind != IR_FLOAT || !is_certain(machine->call.arguments[i])) return false;
  if (call->type->kind != IR_FLOAT || !runtime_run_math(runtime)) return false;
  machine_register(machine, call->result)->unknown = 0;
  return true;
}

// Fails at whatever the outside could observe.
static bool run(Runtime *runtime, const IrFunction *constructor) {
  ConcreteMachine *machine = &runtime->machine;
  if (!constructor || !constructor->blocks || !ir_has_visible_body(constructor) || constructor->param_count)
    return false;
  call_start(machine, constructor, NULL);
  for (machine_run(machine); machine->stop == STOP_CALL; machine_run(machine)) {
    const IrFunction *callee = machine->call.function;
    if (callee && callee->blocks && ir_has_visible_body(callee))
      call_enter(machine, callee);
    else if (!callee || callee->defined || !callee->library || !run_math(runtime))
      return false;
  }
  return machine->stop == STOP_RETURNED && !machine->doubt;
}

// Leaves out the entries without a function.
static bool list_constructors(Arena *arena, const IrModule *module, Constructors *list) {
  const IrGlobal *table = ir_find_global(module, "llvm.global_ctors");
  if (!table || !table->size) return true;
  if (!table->initializer || table->initializer->kind != IR_AGGREGATE) return false;
  for (uint64_t i = 0; i < table->initializer->type->count; i++) {
    const IrValue *entry = table->initializer->elements[i];
    if (entry->kind != IR_AGGREGATE || entry->type->count != 3 || entry->elements[0]->kind != IR_NUMBER)
      return false;
    if (entry->elements[1]->kind == IR_ZERO) continue;
    if (entry->elements[1]->kind != IR_ADDRESS) return false;
    PUSH(arena, list,
         (Constructor){entry->elements[0]->words[0], entry->elements[1]->global, entry->elements[2]});
  }
  return true;
}

static bool same_constructor(const Matching *matching, const Constructor *source, const Constructor *target) {
  if (source->priority != target->priority || source->data->kind != target->data->kind ||
      match_of(matching, source->function) != match_of(matching, target->function))
    return false;
  return source->data->kind == IR_ZERO ||
         (source->data->kind == IR_ADDRESS &&
          match_of(matching, source->data->global) == match_of(matching, target->data->global));
}

// LangRef: constructors run by rising priority, and in any order within one.
static bool run_dropped_constructors(Startup *startup) {
  Arena *arena = &startup->arena;
  Constructors before = {0}, after = {0}, dropped = {0};
  if (!list_constructors(arena, startup->pairing->source, &before) ||
      !list_constructors(arena, startup->pairing->target, &after))
    return false;
  size_t kept = 0;
  uint64_t first_kept = UINT64_MAX;
  for (const Constructor *next = before.items; next && next < before.items + before.count; next++) {
    if (kept < after.count && same_constructor(startup->pairing->matching, next, &after.items[kept])) {
      kept++;
      if (next->priority < first_kept) first_kept = next->priority;
      continue;
    }
    PUSH(arena, &dropped, *next);
    size_t at = dropped.count - 1;
    for (; at && dropped.items[at - 1].priority > next->priority; at--)
      dropped.items[at] = dropped.items[at - 1];
    dropped.items[at] = *next;
  }
  for (size_t i = 0; i < dropped.count; i++) {
    const IrFunction *constructor = dropped.items[i].function->function;
    if (!run(&startup->source, constructor)) return false;
    // One that is empty does the same at any time.
    if (dropped.items[i].priority > first_kept && constructor->inst_count > 1) return false;
  }
  return kept == after.count;
}

static bool byte_refines(const Matching *matching, Byte source, Byte target) {
  if (source.marks & MARK_POISON) return true;
  if (target.marks & (MARK_POISON | MARK_MAYBE_POISON)) return false;
  uint8_t free_bits = source.marks & MARK_UNDEF ? source.unknown : 0;
  if (!source.origin && !target.origin)
    return !(((source.value ^ target.value) | source.unknown | target.unknown) & ~free_bits);
  if (!source.origin || !target.origin) return false;
  const Object *ours = source.origin->object, *theirs = target.origin->object;
  return ours->global && theirs->global && source.value == target.value && source.rank == target.rank &&
         source.symbol == 2 * ours->id && target.symbol == 2 * theirs->id &&
         compare_addresses(matching, ours->global, theirs->global) == AGREES &&
         (ours->constant || source.origin->group == target.origin->group);
}

static bool is_written(const Object *object) {
  for (const Page *page = object ? object->pages : NULL; page; page = page->next)
    if (page->states & CELL_WRITTEN) return true;
  return false;
}

static bool was_split(const Pairing *pairing, const IrGlobal *variable) {
  for (uint32_t i = 0; i < pairing->target->global_count; i++)
    if (whole_variable(pairing->source, pairing->target, pairing->target->globals[i]) == variable)
      return true;
  return false;
}

static bool starts_as_left(Startup *startup, const IrGlobal *variable) {
  const GlobalMatch *match = match_of(startup->pairing->matching, variable);
  bool has_changed = is_written(map_get_pointer(&startup->objects, variable));
  if (!has_changed && (match->contents == AGREES || !match->target)) return true;
  // The proofs of its users take a variable that only the source has to hold any value that is stored in it.
  if (!match->target) return variable->linkage == IR_INTERNAL && !was_split(startup->pairing, variable);
  if (!has_known_contents(variable) || !has_known_contents(match->target) ||
      variable->size > MAX_VARIABLE_SIZE || variable->size != match->target->size ||
      (variable->fields && match->target->fields &&
       variable->initializer->type->hash != match->target->initializer->type->hash))
    return false;
  ConcreteMachine *source = &startup->source.machine, *target = &startup->target.machine;
  Object *ours = global_object(source, variable), *theirs = global_object(target, match->target);
  for (uint64_t i = 0; i < variable->size && !machine_failed(source) && !machine_failed(target); i++)
    if (!byte_refines(startup->pairing->matching, memory_peek(source, ours, ours->address + i).byte,
                      memory_peek(target, theirs, theirs->address + i).byte))
      return false;
  return !machine_failed(source) && !machine_failed(target);
}

bool constructors_were_evaluated(const Pairing *pairing) {
  Startup startup = {.pairing = pairing, .next_address = FIRST_ADDRESS};
  start_machine(&startup, pairing->source, &startup.source);
  start_machine(&startup, pairing->target, &startup.target);
  bool holds = !matching_obstacle(pairing->matching) && run_dropped_constructors(&startup);
  for (uint32_t i = 0; holds && i < pairing->source->global_count; i++) {
    const IrGlobal *global = pairing->source->globals[i];
    if (!global->function && !starts_with(global->name, "llvm.")) holds = starts_as_left(&startup, global);
  }
  arena_free(&startup.arena);
  return holds;
}
