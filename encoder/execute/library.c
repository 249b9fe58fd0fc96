#include "encoder/execute/library.h"

#include "encoder/execute/attributes.h"
#include "encoder/execute/bit_tricks.h"
#include "encoder/execute/call_facts.h"
#include "encoder/execute/integers.h"
#include "encoder/execute/operands.h"
#include "encoder/memory/bounds.h"
#include "encoder/memory/globals.h"
#include "encoder/memory/history.h"
#include "ir/text/scan.h"
#include "support/text.h"

#include <string.h>

enum { MAX_STRING = 4096, MAX_COMPARED = 8, NO_LENGTH = -1 };

typedef struct Bytes {
  uint32_t count;
  Value items[2 * MAX_COMPARED];
} Bytes;

typedef struct LibraryFunction {
  const char *name;
  uint8_t accessed; // a bit for each argument of which it accesses at least one byte
  int8_t length;    // the argument that limits the bytes, if any
  bool whole;       // it accesses all of those bytes
} LibraryFunction;

static const LibraryFunction FUNCTIONS[] = {
    {"strlen", 1, NO_LENGTH, false},  {"wcslen", 1, NO_LENGTH, false},
    {"strchr", 1, NO_LENGTH, false},  {"strrchr", 1, NO_LENGTH, false},
    {"strcmp", 3, NO_LENGTH, false},  {"strstr", 3, NO_LENGTH, false},
    {"strcpy", 3, NO_LENGTH, false},  {"stpcpy", 3, NO_LENGTH, false},
    {"strcat", 3, NO_LENGTH, false},  {"strdup", 1, NO_LENGTH, false},
    {"puts", 1, NO_LENGTH, false},    {"printf", 1, NO_LENGTH, false},
    {"sprintf", 3, NO_LENGTH, false}, {"snprintf", 1, 1, false},
    {"strncmp", 3, 2, false},         {"strncpy", 3, 2, false},
    {"strnlen", 1, 1, false},         {"memchr", 1, 2, false},
    {"memcmp", 3, 2, true},           {"bcmp", 3, 2, true},
};

bool is_builtin_call(const IrInst *call, const IrFunction *callee) {
  return (call->attributes->flags & IR_BUILTIN) ||
         !((call->attributes->flags | callee->attributes->flags) & IR_NOBUILTIN);
}

static const LibraryFunction *find_function(const IrFunction *callee) {
  for (size_t i = 0; i < COUNT_OF(FUNCTIONS); i++)
    if (string_equal(FUNCTIONS[i].name, callee->global->name)) return &FUNCTIONS[i];
  return NULL;
}

bool is_library_call(const Machine *m, const Call *call) {
  return call->function && call->function->library && is_builtin_call(m->inst, call->function);
}

static void require_readable(Machine *m, Value pointer, Term size, Term when) {
  Term before = m->state.guard;
  if (narrow(m, when)) {
    require_defined(m, pointer, "the target passes valid pointers to the library");
    require_tail_call_access(m, pointer, term_bool(m->t, true));
    require_dereferenceable(m, pointer_of(m->t, pointer), size, term_bool(m->t, true), true);
  }
  m->state.guard = before;
}

typedef VEC(const IrAttributes *) Sites;

void check_library_promises(Machine *m, const Call *call) {
  uint64_t key = hash_mix(hash_string("library"), hash_string(call->function->global->name));
  Sites *sites = (Sites *)(uintptr_t)map_get(&m->enc->promises, key);
  if (!sites) map_put(m->arena, &m->enc->promises, key, (uintptr_t)(sites = NEW(m->arena, Sites)));
  if (!m->is_target) {
    PUSH(m->arena, sites, call->facts);
    return;
  }
  IrAttributes extra = facts_beyond(m->arena, call->facts, trusted_facts(m, call->function));
  extra.flags &= ~(uint32_t)(IR_NOUNWIND | IR_NORETURN); // checked as the call ends
  for (size_t i = 0; i < sites->count && first_promise(&extra); i++)
    extra = facts_beyond(m->arena, &extra, sites->items[i]);
  if (first_promise(&extra))
    require(m, term_bool(m->t, false),
            arena_printf(m->arena, "the callee keeps the target's promise '%s'", first_promise(&extra)));
}

static bool manages_heap(const IrFunction *function) {
  const char *name = function->global->name;
  return (function->library->flags & IR_ALLOCATOR) || starts_with(name, "_Zn") || starts_with(name, "_Zd");
}

bool is_checked_library_call(const Machine *m, const Call *call) {
  if (!is_library_call(m, call)) return false;
  const LibraryFunction *function = find_function(call->function);
  return (call->facts->forbidden & IR_READS_ARGUMENTS) || (function && function->whole);
}

void require_library_arguments(Machine *m, const Call *call) {
  if (!is_library_call(m, call)) return;
  if (manages_heap(call->function)) check_library_promises(m, call);
  const LibraryFunction *function = find_function(call->function);
  if (!function) return;
  Term length = function->length == NO_LENGTH ? size_number(m->enc, 1)
                                              : bits_of(*operand(m, m->inst->operands[function->length]));
  for (uint32_t i = 0; i < m->inst->operand_count && i < 2; i++)
    if (function->accessed >> i & 1)
      require_readable(m, *operand(m, m->inst->operands[i]),
                       function->whole ? length : size_number(m->enc, 1),
                       term_not(m->t, term_is_zero(m->t, length)));
}

const char *constant_string(Machine *m, Term address, size_t *length) {
  int64_t offset = 0;
  const Block *block = block_at(m->enc, address, &offset);
  Text text = {.arena = m->arena};
  Value byte;
  while (block && text.length < MAX_STRING && initializer_bytes(m->enc, block, offset++, 1, &byte)) {
    if (!is_constant(bits_of(byte)) || !is_zero(byte.plane[PLANE_UNDEF]) ||
        !is_zero(byte.plane[PLANE_POISON]))
      break;
    *length = text.length;
    if (is_zero(bits_of(byte))) return text_string(&text);
    text_add_bytes(&text, &(uint8_t){(uint8_t)bits_of(byte)->words[0]}, 1);
  }
  return NULL;
}

// The length of a string that is one of several constants, or null.
static Term constant_length(Machine *m, Term address) {
  Terms *t = m->t;
  const Leaves *leaves = term_leaves(t, address);
  Term result = size_number(m->enc, 0);
  for (uint32_t i = 0; i < leaves->count; i++) {
    size_t length = 0;
    if (!constant_string(m, leaves->items[i], &length)) return NULL;
    result = term_ite(t, term_takes_leaf(t, address, leaves->items[i]), size_number(m->enc, length), result);
  }
  return result;
}

static Value read_byte(Machine *m, Value string, uint64_t index, Term when) {
  Terms *t = m->t;
  Pointer at = pointer_of(t, string);
  require_readable(m, string, size_number(m->enc, index + 1), when);
  Load load = {at.block, term_add_offset(t, at.address, (int64_t)index), 1, 1, NULL};
  Value byte = value_restrict(t, load_from_history(m->enc, m->state.memory, load), m->state.guard);
  return with_poison(t, byte, term_not(t, memory_alive(m->enc, m->state.memory, at.block)));
}

// The difference of the first bytes that differ, which is how LLVM spells out short comparisons. It turns
// those of strings into branches on each byte, and those of memory into wide loads. So a poison byte is
// undefined in the first, and makes the result poison in the second. `bytes` gets those of memory.
static Term compare_bytes(Machine *m, const Call *call, uint64_t count, bool as_strings, Bytes *bytes) {
  Terms *t = m->t;
  uint32_t width = m->inst->type->bits;
  Term result = term_number(t, width, 0), open = term_bool(t, true);
  for (uint64_t i = 0; i < count && !(as_strings && is_false(open)); i++) {
    Term reads = as_strings ? open : term_bool(t, true), pair[2];
    for (uint32_t side = 0; side < 2; side++) {
      Value byte = read_byte(m, *call->arguments[side], i, reads);
      pair[side] = bits_of(byte);
      if (as_strings)
        require(m, term_not(t, term_and(t, reads, term_or(t, is_poison(t, byte), has_undef(t, byte)))),
                "the bytes that the target compares are defined");
      else
        bytes->items[bytes->count++] = byte;
    }
    Term x = pair[0], y = pair[1], same = term_eq(t, x, y);
    result = term_ite(t, term_and_not(t, open, same),
                      term_sub(t, term_zext(t, x, width), term_zext(t, y, width)), result);
    open = term_and_not(t, term_and(t, open, same),
                        as_strings ? term_is_zero(t, is_constant(x) ? x : y) : term_bool(t, false));
  }
  return result;
}

// Strings are compared by size first, so the path often fixes a length that is no constant.
static Term as_short_length(Machine *m, Term length) {
  for (uint32_t i = 1; i <= MAX_COMPARED && !is_constant(length) && is_decision(m->state.guard); i++) {
    Term candidate = term_number(m->t, length->width, i);
    if (is_false(term_and_not(m->t, m->state.guard, term_eq(m->t, length, candidate)))) return candidate;
  }
  return length;
}

// How many bytes a comparison reads at most, if that is known.
static uint64_t compared_bytes(Machine *m, const Call *call, bool as_strings) {
  Term limit = m->inst->operand_count > 2 ? as_short_length(m, bits_of(*call->arguments[2])) : NULL;
  if (limit && !is_constant(limit)) return UINT64_MAX;
  uint64_t count = limit ? limit->words[0] : UINT64_MAX;
  for (uint32_t i = 0; i < 2 && as_strings; i++) {
    size_t length = 0;
    if (constant_string(m, bits_of(*call->arguments[i]), &length) && length < count) count = length + 1;
  }
  return count;
}

static Term search_constant(Machine *m, const Call *call, bool last) {
  size_t length = 0;
  Term start = bits_of(*call->arguments[0]), wanted = term_zext(m->t, bits_of(*call->arguments[1]), 8);
  const char *text = constant_string(m, start, &length);
  if (!text || !is_constant(wanted)) return NULL;
  const char *found = (last ? strrchr : strchr)(text, (int)wanted->words[0]);
  return found ? term_add_offset(m->t, start, found - text) : size_number(m->enc, 0);
}

// bcmp tells only whether memcmp gives zero.
static Term only_zero_or_not(Machine *m, Term difference) {
  Terms *t = m->t;
  uint32_t width = difference->width;
  Term any = term_apply(t, symbol_named(m->enc, width, ROLE_PLAIN, 0, "bcmp%u", width), 1, &difference);
  return term_ite(t, term_is_zero(t, difference), term_number(t, width, 0),
                  term_ite(t, term_is_zero(t, any), term_number(t, width, 1), any));
}

static bool is_any_of(const char *name, const char *words) {
  return word_list_has(words, name, strlen(name));
}

// The functions of one integer that LLVM spells out. Null for the others.
static const Value *evaluate_on_integer(Machine *m, const char *name, Value argument) {
  Terms *t = m->t;
  Term x = bits_of(argument), never = term_bool(t, false), poison = never, bits = NULL;
  uint32_t width = x->width;
  if (is_any_of(name, "abs labs llabs")) {
    bits = bit_trick(m, IR_ABS, width, x, x, x);
    poison = term_eq(t, x, term_sign_bit(t, width));
  } else if (is_any_of(name, "ffs ffsl ffsll")) {
    bits = term_ite(t, term_is_zero(t, x), term_number(t, width, 0),
                    term_add_offset(t, bit_trick(m, IR_CTTZ, width, x, x, x), 1));
  } else if (string_equal(name, "isdigit")) {
    bits = term_ult(t, term_add_offset(t, x, -'0'), term_number(t, width, 10));
  } else if (string_equal(name, "isascii")) {
    bits = term_ult(t, x, term_number(t, width, 0x80));
  } else if (string_equal(name, "toascii")) {
    bits = term_and(t, x, term_number(t, width, 0x7f));
  } else {
    return NULL;
  }
  return one_value(
      m, computed_value(m, term_zext(t, bits, m->inst->type->bits), poison, poison != never, 1, &argument));
}

const Value *evaluate_library_call(Machine *m, Call *call) {
  Terms *t = m->t;
  if (!is_library_call(m, call)) return NULL;
  const char *name = call->function->global->name;
  if (m->inst->operand_count == 1 && m->inst->operands[0]->type->kind == IR_INT &&
      m->inst->type->kind == IR_INT)
    return evaluate_on_integer(m, name, *call->arguments[0]);
  bool of_memory = string_equal(name, "memcmp") || string_equal(name, "bcmp"),
       of_strings = string_equal(name, "strcmp") || string_equal(name, "strncmp");
  Term bits = string_equal(name, "strlen") ? constant_length(m, bits_of(*call->arguments[0])) : NULL;
  uint64_t count = of_memory || of_strings ? compared_bytes(m, call, of_strings) : UINT64_MAX;
  Bytes compared = {0};
  if (count <= MAX_COMPARED) bits = compare_bytes(m, call, count, of_strings, &compared);
  if (of_memory) call->address = size_number(m->enc, 0); // one function for both
  if (bits)
    return one_value(m, computed_value(m, string_equal(name, "bcmp") ? only_zero_or_not(m, bits) : bits,
                                       term_bool(t, false), false, compared.count, compared.items));
  Term found = string_equal(name, "strchr") || string_equal(name, "strrchr")
                   ? search_constant(m, call, name[3] == 'r')
                   : NULL;
  if (!found) return NULL;
  Pointer into = pointer_of(t, *call->arguments[0]);
  return one_value(m, is_zero(found)
                          ? zero_value(t, found->width)
                          : pointer_value(t, (Pointer){found, into.block, into.group}, term_bool(t, false)));
}

void refine_library_result(Machine *m, const Call *call, Value *result) {
  if (!is_library_call(m, call) || !find_function(call->function)) return;
  result->plane[PLANE_POISON] = term_number(m->t, byte_count(*result), 0);
  if (string_equal(call->function->global->name, "bcmp"))
    result->plane[PLANE_BITS] = only_zero_or_not(m, bits_of(*result));
}
