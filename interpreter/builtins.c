#include "interpreter/builtins.h"

#include "interpreter/calls.h"
#include "interpreter/integers.h"
#include "interpreter/memory.h"
#include "interpreter/pointers.h"

#include <string.h>

static bool known_number(Machine *machine, const Scalar *value) {
  return machine_needs_known(machine, value, "poison or undef is passed to a library function");
}

static Object *allocate(Machine *machine, uint64_t size, uint64_t align, Scalar *result) {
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

static void run_malloc(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  if (known_number(machine, arguments[0])) allocate(machine, arguments[0]->bits, 1, result);
}

static void run_aligned_new(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  if (known_number(machine, arguments[0]) && known_number(machine, arguments[1]))
    allocate(machine, arguments[0]->bits, arguments[1]->bits, result);
}

static void run_aligned_alloc(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  run_aligned_new(machine, (const Scalar *[]){arguments[1], arguments[0]}, result);
}

static void run_calloc(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  uint64_t size;
  if (!known_number(machine, arguments[0]) || !known_number(machine, arguments[1])) return;
  if (__builtin_mul_overflow(arguments[0]->bits, arguments[1]->bits, &size)) size = UINT64_MAX;
  Object *object = allocate(machine, size, 1, result);
  if (object) object->starts_undef = false;
}

static void run_free(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  (void)result;
  memory_free(machine, arguments[0]);
}

static void run_realloc(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  run_malloc(machine, arguments + 1, result);
  if (machine_failed(machine)) return;
  const Object *old = origin_object(arguments[0]->origin);
  uint64_t kept = old && old->size < arguments[1]->bits ? old->size : old ? arguments[1]->bits : 0;
  if (memory_copy(machine, result, arguments[0], kept, true)) memory_free(machine, arguments[0]);
}

static bool read_character(Machine *machine, const Scalar *pointer, uint64_t index, uint8_t *character) {
  Scalar at = pointer_add(machine, pointer, index);
  Byte byte;
  if (++machine->steps > machine->max_steps)
    return machine_give_up(machine, STOP_LIMIT, "a very long string");
  if (!memory_read(machine, &(Access){.pointer = &at, .size = 1}, &byte)) return false;
  *character = byte.value;
  if (byte.unknown || (byte.marks & (MARK_POISON | MARK_MAYBE_POISON)))
    machine_doubt(machine, "a library function reads bytes that are not known");
  return true;
}

bool builtin_read_string(Machine *machine, const Scalar *pointer, uint64_t limit, Text *text,
                         uint64_t *length) {
  uint8_t character;
  for (*length = 0; *length < limit; ++*length) {
    if (!read_character(machine, pointer, *length, &character)) return false;
    if (!character) break;
    if (text) text_add_bytes(text, &character, 1);
  }
  return true;
}

static void run_strlen(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  builtin_read_string(machine, arguments[0], UINT64_MAX, NULL, &result->bits);
}

static void run_strnlen(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  if (known_number(machine, arguments[1]))
    builtin_read_string(machine, arguments[0], arguments[1]->bits, NULL, &result->bits);
}

// Only the sign of the result is specified.
static void compare(Machine *machine, const Scalar *const *arguments, uint64_t limit, bool stops_at_nul,
                    Scalar *result) {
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

static void run_memcmp(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  if (!known_number(machine, arguments[2])) return;
  uint64_t size = arguments[2]->bits;
  for (uint32_t i = 0; i < 2 && size; i++) {
    Byte *bytes = memory_buffer(machine, size);
    if (!bytes || !memory_read(machine, &(Access){.pointer = arguments[i], .size = size}, bytes)) return;
    // LLVM may compare whole words, so a byte after the first difference counts too.
    for (uint64_t j = 0; j < size; j++)
      if (bytes[j].marks & (MARK_POISON | MARK_SHAKY)) machine_doubt(machine, "memcmp of poison or undef");
  }
  compare(machine, arguments, size, false, result);
}

static void run_strcmp(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  compare(machine, arguments, UINT64_MAX, true, result);
}

static void run_strncmp(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  if (known_number(machine, arguments[2])) compare(machine, arguments, arguments[2]->bits, true, result);
}

static void search(Machine *machine, const Scalar *const *arguments, uint64_t limit, bool stops_at_nul,
                   bool wants_last, Scalar *result) {
  uint8_t character = 1;
  if (!known_number(machine, arguments[1])) return;
  for (uint64_t i = 0; i < limit && (character || !stops_at_nul); i++) {
    if (!read_character(machine, arguments[0], i, &character)) return;
    if (character != (uint8_t)arguments[1]->bits) continue;
    *result = pointer_add(machine, arguments[0], i);
    if (!wants_last) return;
  }
}

static void run_memchr(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  if (known_number(machine, arguments[2]))
    search(machine, arguments, arguments[2]->bits, false, false, result);
}

static void run_strchr(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  search(machine, arguments, UINT64_MAX, true, false, result);
}

static void run_strrchr(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  search(machine, arguments, UINT64_MAX, true, true, result);
}

static void run_memcpy(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  *result = *arguments[0];
  if (known_number(machine, arguments[2]))
    memory_copy(machine, arguments[0], arguments[1], arguments[2]->bits, false);
}

static void run_memmove(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  *result = *arguments[0];
  if (known_number(machine, arguments[2]))
    memory_copy(machine, arguments[0], arguments[1], arguments[2]->bits, true);
}

static void run_memset(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  *result = *arguments[0];
  Scalar byte = integer_resize(machine, arguments[1], machine->call.inst->operands[1]->type->bits, 8);
  if (known_number(machine, arguments[2])) memory_fill(machine, arguments[0], &byte, arguments[2]->bits);
}

static void run_stpcpy(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  uint64_t length;
  if (builtin_read_string(machine, arguments[1], UINT64_MAX, NULL, &length) &&
      memory_copy(machine, arguments[0], arguments[1], length + 1, false))
    *result = pointer_add(machine, arguments[0], length);
}

static void run_strcpy(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  run_stpcpy(machine, arguments, result);
  *result = *arguments[0];
}

static void run_strcat(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  uint64_t length;
  if (!builtin_read_string(machine, arguments[0], UINT64_MAX, NULL, &length)) return;
  Scalar end = pointer_add(machine, arguments[0], length);
  run_stpcpy(machine, (const Scalar *[]){&end, arguments[1]}, result);
  *result = *arguments[0];
}

static void run_strncpy(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  uint64_t length;
  *result = *arguments[0];
  if (!known_number(machine, arguments[2]) ||
      !builtin_read_string(machine, arguments[1], arguments[2]->bits, NULL, &length) ||
      !memory_copy(machine, arguments[0], arguments[1], length, false))
    return;
  Scalar end = pointer_add(machine, arguments[0], length);
  memory_fill(machine, &end, &(Scalar){0}, arguments[2]->bits - length);
}

static void run_invariant_end(Machine *machine, const Scalar *const *arguments, Scalar *result) {
  (void)result;
  machine->changes++;
  const Object *object = is_poison(arguments[2]) ? NULL : origin_object(arguments[2]->origin);
  for (Page *page = object ? object->pages : NULL; page; page = page->next)
    for (uint32_t i = 0; i < page->size; i++)
      if (page->address + i >= arguments[2]->bits &&
          page->address + i - arguments[2]->bits < arguments[1]->bits)
        page->cells[i].state &= (uint8_t)~CELL_FROZEN;
}

static const Builtin FUNCTIONS[] = {
    {"malloc", "pi", BUILTIN_MALLOC, run_malloc},
    {"calloc", "pii", BUILTIN_MALLOC, run_calloc},
    {"aligned_alloc", "pii", BUILTIN_MALLOC, run_aligned_alloc},
    {"realloc", "ppi", BUILTIN_MALLOC, run_realloc},
    {"free", "vp", BUILTIN_FREE, run_free},
    {"strlen", "ip", BUILTIN_STRING, run_strlen},
    {"strnlen", "ipi", BUILTIN_STRING, run_strnlen},
    {"memcmp", "ippi", BUILTIN_STRING, run_memcmp},
    {"bcmp", "ippi", BUILTIN_STRING, run_memcmp},
    {"strcmp", "ipp", BUILTIN_STRING, run_strcmp},
    {"strncmp", "ippi", BUILTIN_STRING, run_strncmp},
    {"memchr", "ppii", BUILTIN_STRING, run_memchr},
    {"strchr", "ppi", BUILTIN_STRING, run_strchr},
    {"strrchr", "ppi", BUILTIN_STRING, run_strrchr},
    {"memcpy", "pppi", BUILTIN_STRING, run_memcpy},
    {"memmove", "pppi", BUILTIN_STRING, run_memmove},
    {"memset", "ppii", BUILTIN_STRING, run_memset},
    {"strcpy", "ppp", BUILTIN_STRING, run_strcpy},
    {"stpcpy", "ppp", BUILTIN_STRING, run_stpcpy},
    {"strcat", "ppp", BUILTIN_STRING, run_strcat},
    {"strncpy", "pppi", BUILTIN_STRING, run_strncpy},
    {"llvm.invariant.end.p0", "vpip", BUILTIN_STRING, run_invariant_end},
};

// By what follows the size in the name of operator new or new[]. The nothrow forms fail as malloc does.
static const Builtin NEW_FORMS[] = {
    {"", "pi", BUILTIN_NEW, run_malloc},
    {"St11align_val_t", "pii", BUILTIN_NEW, run_aligned_new},
    {"RKSt9nothrow_t", "pip", BUILTIN_NOTHROW_NEW, run_malloc},
    {"St11align_val_tRKSt9nothrow_t", "piip", BUILTIN_NOTHROW_NEW, run_aligned_new},
};

// By what follows the pointer, and the size if there is one, in the name of operator delete or delete[].
static const Builtin DELETE_FORMS[] = {
    {"", "vp.", BUILTIN_DELETE, run_free},
    {"St11align_val_t", "vp.", BUILTIN_DELETE, run_free},
    {"RKSt9nothrow_t", "vp.", BUILTIN_DELETE, run_free},
    {"St11align_val_tRKSt9nothrow_t", "vp.", BUILTIN_DELETE, run_free},
};

static bool is_of_kind(const IrType *type, char letter) {
  if (letter == 'i') return type->kind == IR_INT && type->bits <= 64;
  return type->kind == (letter == 'p' ? IR_PTR : letter == 'f' ? IR_FLOAT : IR_VOID);
}

bool builtin_signature_fits(const IrInst *call, const char *signature) {
  if (!is_of_kind(call->type, *signature++)) return false;
  uint32_t i = 0;
  for (; signature[i] && signature[i] != '.'; i++)
    if (i == call->operand_count || !is_of_kind(call->operands[i]->type, signature[i])) return false;
  return signature[i] || i == call->operand_count;
}

static const Builtin *find_in(const Builtin *table, size_t count, const char *name, const IrInst *call) {
  for (size_t i = 0; i < count; i++)
    if (*name == *table[i].name && string_equal(name, table[i].name))
      return builtin_signature_fits(call, table[i].signature) ? &table[i] : NULL;
  return NULL;
}

static bool is_size_type(char mangled) {
  return mangled == 'm' || mangled == 'j';
}

const Builtin *builtin_find(const Machine *machine) {
  const Call *call = &machine->call;
  if (!call->function) return NULL;
  const char *name = call->function->global->name;
  if ((starts_with(name, "_Znw") || starts_with(name, "_Zna")) && is_size_type(name[4]))
    return find_in(NEW_FORMS, COUNT_OF(NEW_FORMS), name + 5, call->inst);
  if (starts_with(name, "_ZdlPv") || starts_with(name, "_ZdaPv"))
    return find_in(DELETE_FORMS, COUNT_OF(DELETE_FORMS), name + 6 + is_size_type(name[6]), call->inst);
  return find_in(FUNCTIONS, COUNT_OF(FUNCTIONS), name, call->inst);
}

void builtin_run(Machine *machine, const Builtin *builtin) {
  Scalar result = {0};
  builtin->run(machine, machine->call.arguments, &result);
  call_return(machine, &result);
}
