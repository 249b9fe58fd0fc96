#include "interpreter/builtins.h"

#include "interpreter/calls.h"
#include "interpreter/integers.h"
#include "interpreter/memory.h"
#include "interpreter/pointers.h"

#include <assert.h>

static bool known_number(ConcreteMachine *machine, const Scalar *value) {
  return machine_needs_known(machine, value, "poison or undef is passed to a library function");
}

static Object *allocate(ConcreteMachine *machine, uint64_t size, uint64_t align, Scalar *result) {
  enum { NATURAL_ALIGNMENT = 16 };
  if (__builtin_popcountll(align) > 1) {
    machine_give_up(machine, STOP_UNSUPPORTED, "an alignment that is not a power of two");
    return NULL;
  }
  Object *object = object_allocate(machine, STORAGE_HEAP, size,
                                   align > NATURAL_ALIGNMENT ? align : NATURAL_ALIGNMENT, machine->call.nth);
  if (object) *result = object_start(machine, object);
  return object;
}

// Positions count from 1, and 0 is an argument that the function does not have.
static uint64_t argument_or_one(const ConcreteCall *call, uint8_t position) {
  return position ? call->arguments[position - 1]->bits : 1;
}

static uint64_t requested_size(const ConcreteCall *call) {
  const IrLibraryFunction *function = call->function->libfunc;
  uint64_t size;
  return __builtin_mul_overflow(argument_or_one(call, function->size_argument),
                                argument_or_one(call, function->count_argument), &size)
             ? UINT64_MAX
             : size;
}

bool builtin_asks_too_much(const ConcreteMachine *machine) {
  return requested_size(&machine->call) > low_bits(pointer_width(machine) - 1);
}

static void run_allocator(ConcreteMachine *machine, const Scalar *const *arguments, Scalar *result) {
  const IrLibraryFunction *function = machine->call.function->libfunc;
  const uint8_t positions[] = {function->size_argument, function->count_argument, function->align_argument};
  for (size_t i = 0; i < COUNT_OF(positions); i++)
    if (positions[i] && !known_number(machine, arguments[positions[i] - 1])) return;
  uint64_t size = requested_size(&machine->call);
  if (machine->grants_any_size && builtin_asks_too_much(machine)) size = low_bits(pointer_width(machine) - 4);
  Object *object = allocate(machine, size, argument_or_one(&machine->call, function->align_argument), result);
  if (object && function->zeroes) object->starts_undef = false;
}

static void run_free(ConcreteMachine *machine, const Scalar *const *arguments, Scalar *result) {
  (void)result;
  memory_free(machine, arguments[0]);
}

static void run_realloc(ConcreteMachine *machine, const Scalar *const *arguments, Scalar *result) {
  run_allocator(machine, arguments, result);
  if (machine_failed(machine)) return;
  const Object *old = origin_object(arguments[0]->origin);
  uint64_t kept = old && old->size < arguments[1]->bits ? old->size : old ? arguments[1]->bits : 0;
  if (memory_copy(machine, result, arguments[0], kept, true)) memory_free(machine, arguments[0]);
}

static bool read_character(ConcreteMachine *machine, const Scalar *pointer, uint64_t index,
                           uint8_t *character) {
  Scalar at = pointer_add(machine, pointer, index);
  Byte byte;
  if (++machine->steps > machine->max_steps)
    return machine_give_up(machine, STOP_LIMIT, "a very long string");
  if (!memory_read(machine, &(ConcreteAccess){.pointer = &at, .size = 1}, &byte)) return false;
  *character = byte.value;
  if (byte.unknown || (byte.marks & (MARK_POISON | MARK_MAYBE_POISON)))
    machine_doubt(machine, "a library function reads bytes that are not known");
  return true;
}

bool builtin_read_string(ConcreteMachine *machine, const Scalar *pointer, uint64_t limit, Text *text,
                         uint64_t *length) {
  uint8_t character;
  for (*length = 0; *length < limit; ++*length) {
    if (!read_character(machine, pointer, *length, &character)) return false;
    if (!character) break;
    if (text) text_add_bytes(text, &character, 1);
  }
  return true;
}

static void run_strlen(ConcreteMachine *machine, const Scalar *const *arguments, Scalar *result) {
  builtin_read_string(machine, arguments[0], UINT64_MAX, NULL, &result->bits);
}

static void run_strnlen(ConcreteMachine *machine, const Scalar *const *arguments, Scalar *result) {
  if (known_number(machine, arguments[1]))
    builtin_read_string(machine, arguments[0], arguments[1]->bits, NULL, &result->bits);
}

// Only the sign of the result is specified.
static void compare(ConcreteMachine *machine, const Scalar *const *arguments, uint64_t limit,
                    bool stops_at_nul, Scalar *result) {
  uint8_t left = 1, right = 1;
  for (uint64_t i = 0; i < limit && left == right && (left || !stops_at_nul); i++)
    if (!read_character(machine, arguments[0], i, &left) || !read_character(machine, arguments[1], i, &right))
      return;
  if (left == right) return;
  uint32_t width = machine->call.inst->type->bits;
  *result = (Scalar){.bits = (uint64_t)(left - right) & low_bits(width),
                     .unknown = low_bits(width - 1),
                     .symbol = machine_new_symbol(machine),
                     .marks = MARK_CLASS_KNOWN};
}

static void run_memcmp(ConcreteMachine *machine, const Scalar *const *arguments, Scalar *result) {
  if (!known_number(machine, arguments[2])) return;
  uint64_t size = arguments[2]->bits;
  for (uint32_t i = 0; i < 2 && size; i++) {
    Byte *bytes = memory_buffer(machine, size);
    if (!bytes || !memory_read(machine, &(ConcreteAccess){.pointer = arguments[i], .size = size}, bytes))
      return;
    // LLVM may compare whole words, so a byte after the first difference counts too.
    for (uint64_t j = 0; j < size; j++)
      if (bytes[j].marks & (MARK_POISON | MARK_ILL_DEFINED))
        machine_doubt(machine, "memcmp of poison or undef");
  }
  compare(machine, arguments, size, false, result);
}

static void run_strcmp(ConcreteMachine *machine, const Scalar *const *arguments, Scalar *result) {
  compare(machine, arguments, UINT64_MAX, true, result);
}

static void run_strncmp(ConcreteMachine *machine, const Scalar *const *arguments, Scalar *result) {
  if (known_number(machine, arguments[2])) compare(machine, arguments, arguments[2]->bits, true, result);
}

static void search(ConcreteMachine *machine, const Scalar *const *arguments, uint64_t limit,
                   bool stops_at_nul, bool wants_last, Scalar *result) {
  uint8_t character = 1;
  if (!known_number(machine, arguments[1])) return;
  for (uint64_t i = 0; i < limit && (character || !stops_at_nul); i++) {
    if (!read_character(machine, arguments[0], i, &character)) return;
    if (character != (uint8_t)arguments[1]->bits) continue;
    *result = pointer_add(machine, arguments[0], i);
    if (!wants_last) return;
  }
}

static void run_memchr(ConcreteMachine *machine, const Scalar *const *arguments, Scalar *result) {
  if (known_number(machine, arguments[2]))
    search(machine, arguments, arguments[2]->bits, false, false, result);
}

static void run_strchr(ConcreteMachine *machine, const Scalar *const *arguments, Scalar *result) {
  search(machine, arguments, UINT64_MAX, true, false, result);
}

static void run_strrchr(ConcreteMachine *machine, const Scalar *const *arguments, Scalar *result) {
  search(machine, arguments, UINT64_MAX, true, true, result);
}

static void run_memcpy(ConcreteMachine *machine, const Scalar *const *arguments, Scalar *result) {
  *result = *arguments[0];
  if (known_number(machine, arguments[2]))
    memory_copy(machine, arguments[0], arguments[1], arguments[2]->bits, false);
}

static void run_memmove(ConcreteMachine *machine, const Scalar *const *arguments, Scalar *result) {
  *result = *arguments[0];
  if (known_number(machine, arguments[2]))
    memory_copy(machine, arguments[0], arguments[1], arguments[2]->bits, true);
}

static void run_memset(ConcreteMachine *machine, const Scalar *const *arguments, Scalar *result) {
  *result = *arguments[0];
  Scalar byte = integer_resize(machine, arguments[1], machine->call.inst->operands[1]->type->bits, 8);
  if (known_number(machine, arguments[2])) memory_fill(machine, arguments[0], &byte, arguments[2]->bits);
}

static void run_stpcpy(ConcreteMachine *machine, const Scalar *const *arguments, Scalar *result) {
  uint64_t length;
  if (builtin_read_string(machine, arguments[1], UINT64_MAX, NULL, &length) &&
      memory_copy(machine, arguments[0], arguments[1], length + 1, false))
    *result = pointer_add(machine, arguments[0], length);
}

static void run_strcpy(ConcreteMachine *machine, const Scalar *const *arguments, Scalar *result) {
  run_stpcpy(machine, arguments, result);
  *result = *arguments[0];
}

static void run_strcat(ConcreteMachine *machine, const Scalar *const *arguments, Scalar *result) {
  uint64_t length;
  if (!builtin_read_string(machine, arguments[0], UINT64_MAX, NULL, &length)) return;
  Scalar end = pointer_add(machine, arguments[0], length);
  run_stpcpy(machine, (const Scalar *[]){&end, arguments[1]}, result);
  *result = *arguments[0];
}

static void run_strncpy(ConcreteMachine *machine, const Scalar *const *arguments, Scalar *result) {
  uint64_t length;
  *result = *arguments[0];
  if (!known_number(machine, arguments[2]) ||
      !builtin_read_string(machine, arguments[1], arguments[2]->bits, NULL, &length) ||
      !memory_copy(machine, arguments[0], arguments[1], length, false))
    return;
  Scalar end = pointer_add(machine, arguments[0], length);
  memory_fill(machine, &end, &(Scalar){0}, arguments[2]->bits - length);
}

static void run_invariant_end(ConcreteMachine *machine, const Scalar *const *arguments, Scalar *result) {
  (void)result;
  machine->changes++;
  const Object *object = is_poison(arguments[2]) ? NULL : origin_object(arguments[2]->origin);
  for (Page *page = object ? object->pages : NULL; page; page = page->next)
    for (uint32_t i = 0; i < page->size; i++)
      if (page->address + i >= arguments[2]->bits &&
          page->address + i - arguments[2]->bits < arguments[1]->bits)
        page->cells[i].state &= (uint8_t)~CELL_FROZEN;
}

// Fills in the result, or fails the machine.
typedef void Builtin(ConcreteMachine *machine, const Scalar *const *arguments, Scalar *result);

static Builtin *const BUILTINS[IR_LIB_COUNT] = {
    [IR_LIB_MALLOC] = run_allocator,
    [IR_LIB_CALLOC] = run_allocator,
    [IR_LIB_ALIGNED_ALLOC] = run_allocator,
    [IR_LIB_NEW] = run_allocator,
    [IR_LIB_REALLOC] = run_realloc,
    [IR_LIB_FREE] = run_free,
    [IR_LIB_DELETE] = run_free,
    [IR_LIB_BCMP] = run_memcmp,
    [IR_LIB_MEMCMP] = run_memcmp,
    [IR_LIB_STRLEN] = run_strlen,
    [IR_LIB_STRNLEN] = run_strnlen,
    [IR_LIB_STRCMP] = run_strcmp,
    [IR_LIB_STRNCMP] = run_strncmp,
    [IR_LIB_MEMCHR] = run_memchr,
    [IR_LIB_STRCHR] = run_strchr,
    [IR_LIB_STRRCHR] = run_strrchr,
    [IR_LIB_MEMCPY] = run_memcpy,
    [IR_LIB_MEMMOVE] = run_memmove,
    [IR_LIB_MEMSET] = run_memset,
    [IR_LIB_STRCPY] = run_strcpy,
    [IR_LIB_STPCPY] = run_stpcpy,
    [IR_LIB_STRCAT] = run_strcat,
    [IR_LIB_STRNCPY] = run_strncpy,
    [IR_LIB_INVARIANT_END] = run_invariant_end,
};

bool call_is_builtin(const ConcreteCall *call) {
  return call->function && BUILTINS[call->function->libfunc->id] &&
         ir_library_call_fits(call->function->libfunc, call->inst);
}

void builtin_run(ConcreteMachine *machine) {
  assert(call_is_builtin(&machine->call));
  Scalar result = {0};
  BUILTINS[machine->call.function->libfunc->id](machine, machine->call.arguments, &result);
  call_return(machine, &result);
}
