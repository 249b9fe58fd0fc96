#include "encoder/calls/library.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/bounds.h"
#include "encoder/memory/history.h"
#include "encoder/memory/initializers.h"
#include "encoder/semantics/attributes.h"
#include "encoder/semantics/bit_tricks.h"
#include "encoder/semantics/integers.h"
#include "encoder/semantics/operands.h"
#include "encoder/state/effects.h"
#include "ir/analysis/characters.h"
#include "ir/library.h"
#include "support/text.h"

#include <string.h>

enum { MAX_STRING = 4096, MAX_COMPARED = 8 };

typedef struct Bytes {
  uint32_t count;
  Value items[2 * MAX_COMPARED];
} Bytes;

bool is_builtin_call(const IrInst *call, const IrFunction *callee) {
  return (call->attributes->flags & IR_BUILTIN) ||
         !((call->attributes->flags | callee->attributes->flags) & IR_NOBUILTIN);
}

bool is_library_call(const Executor *ex, const CallTarget *call) {
  return call->function && call->function->library && is_builtin_call(ex->inst, call->function);
}

void require_readable(Executor *ex, Value pointer, Term size, Term when) {
  Term before = ex->state.guard;
  if (narrow(ex, when)) {
    require_defined(ex, pointer, "the target passes valid pointers to the library");
    require_tail_call_access(ex, pointer);
    require_dereferenceable(ex, pointer_of(ex->t, pointer), size, term_bool(ex->t, true),
                            ex->function->module->llvm_version < FIRST_LLVM_WITH_DEREFERENCEABLE_AT_POINT);
  }
  ex->state.guard = before;
}

bool is_checked_library_call(const Executor *ex, const CallTarget *call) {
  if (!is_library_call(ex, call)) return false;
  return (call->summary->forbidden & IR_READS_ARGUMENTS) || call->function->libfunc->accesses_all;
}

void require_library_arguments(Executor *ex, const CallTarget *call) {
  if (!is_library_call(ex, call)) return;
  const IrLibraryFunction *function = call->function->libfunc;
  if (!function->accessed) return;
  Term length = function->size_argument
                    ? bits_of(*operand(ex, ex->inst->operands[function->size_argument - 1]))
                    : size_number(ex->enc, 1);
  for (uint32_t i = 0; i < ex->inst->operand_count && i < 2; i++)
    if (function->accessed >> i & 1)
      require_readable(ex, *operand(ex, ex->inst->operands[i]),
                       function->accesses_all ? length : size_number(ex->enc, 1),
                       term_not(ex->t, term_is_zero(ex->t, length)));
}

const char *constant_string(Executor *ex, Term address, size_t *length) {
  int64_t offset = 0;
  const Block *block = block_at(ex->enc, address, &offset);
  Text text = {.arena = ex->arena};
  Value byte;
  while (block && text.length < MAX_STRING && initializer_bytes(ex->enc, block, offset++, 1, &byte)) {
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
static Term constant_length(Executor *ex, Term address) {
  Terms *t = ex->t;
  const Leaves *leaves = term_leaves(t, address);
  Term result = size_number(ex->enc, 0);
  for (uint32_t i = 0; i < leaves->count; i++) {
    size_t length = 0;
    if (!constant_string(ex, leaves->items[i], &length)) return NULL;
    result = term_ite(t, term_takes_leaf(t, address, leaves->items[i]), size_number(ex->enc, length), result);
  }
  return result;
}

static Value read_byte(Executor *ex, Value string, uint64_t index, Term when) {
  Terms *t = ex->t;
  Pointer at = pointer_of(t, string);
  require_readable(ex, string, size_number(ex->enc, index + 1), when);
  Load load = {at.block, term_add_offset(t, at.address, (int64_t)index), 1, .align = 1};
  Value byte = value_restrict(t, load_from_history(ex->enc, ex->state.memory, load), ex->state.guard);
  return with_poison(t, byte, term_not(t, memory_alive(ex->enc, ex->state.memory, at.block)));
}

Term is_short_string(Executor *ex, const CallTarget *call, uint32_t most, Term *length) {
  Terms *t = ex->t;
  Term found = term_bool(t, false);
  uint32_t size = is_library_call(ex, call) ? ir_character_size(call->function) : 0;
  if (!size) return found;
  Pointer at = pointer_of(t, *call->arguments[0]);
  Term goes_on =
      term_and(t, memory_alive(ex->enc, ex->state.memory, at.block), is_aligned(ex->enc, at.address, size));
  *length = term_number(t, ex->inst->type->bits, 0);
  for (uint32_t i = 0; i <= most && !is_false(goes_on); i++) {
    Load load = {at.block, term_add_offset(t, at.address, (int64_t)i * size), size, .align = 1};
    Value character = value_restrict(t, load_from_history(ex->enc, ex->state.memory, load), ex->state.guard);
    goes_on = term_and(
        t, goes_on,
        range_in_bounds(ex->enc, (Pointer){load.address, at.block, at.group}, size_number(ex->enc, size)));
    goes_on = term_and_not(t, goes_on, term_or(t, is_poison(t, character), has_undef(t, character)));
    Term ends = term_and(t, goes_on, term_is_zero(t, bits_of(character)));
    *length = term_ite(t, ends, term_number(t, ex->inst->type->bits, i), *length);
    found = term_or(t, found, ends);
    goes_on = term_and_not(t, goes_on, ends);
  }
  return found;
}

// The difference of the first bytes that differ, which is how LLVM spells out short comparisons. It turns
// those of strings into branches on each byte, and those of memory into wide loads. So a poison byte is
// undefined in the first, and makes the result poison in the second. `bytes` gets those of memory.
static Term compare_bytes(Executor *ex, const CallTarget *call, uint64_t count, bool as_strings,
                          Bytes *bytes) {
  Terms *t = ex->t;
  uint32_t width = ex->inst->type->bits;
  Term result = term_number(t, width, 0), open = term_bool(t, true);
  for (uint64_t i = 0; i < count && !(as_strings && is_false(open)); i++) {
    Term reads = as_strings ? open : term_bool(t, true), pair[2];
    for (uint32_t side = 0; side < 2; side++) {
      Value byte = read_byte(ex, *call->arguments[side], i, reads);
      pair[side] = bits_of(byte);
      if (as_strings)
        require(ex, term_not(t, term_and(t, reads, term_or(t, is_poison(t, byte), has_undef(t, byte)))),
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
static Term as_short_length(Executor *ex, Term length) {
  for (uint32_t i = 1; i <= MAX_COMPARED && !is_constant(length) && is_decision(ex->state.guard); i++) {
    Term candidate = term_number(ex->t, length->width, i);
    if (is_false(term_and_not(ex->t, ex->state.guard, term_eq(ex->t, length, candidate)))) return candidate;
  }
  return length;
}

// How many bytes a comparison reads at most, if that is known.
static uint64_t compared_bytes(Executor *ex, const CallTarget *call, bool as_strings) {
  Term limit = ex->inst->operand_count > 2 ? as_short_length(ex, bits_of(*call->arguments[2])) : NULL;
  if (limit && !is_constant(limit)) return UINT64_MAX;
  uint64_t count = limit ? limit->words[0] : UINT64_MAX;
  for (uint32_t i = 0; i < 2 && as_strings; i++) {
    size_t length = 0;
    if (constant_string(ex, bits_of(*call->arguments[i]), &length) && length < count) count = length + 1;
  }
  return count;
}

static Term search_constant(Executor *ex, const CallTarget *call, bool last) {
  size_t length = 0;
  Term start = bits_of(*call->arguments[0]), wanted = term_zext(ex->t, bits_of(*call->arguments[1]), 8);
  const char *text = constant_string(ex, start, &length);
  if (!text || !is_constant(wanted)) return NULL;
  const char *found = (last ? strrchr : strchr)(text, (int)wanted->words[0]);
  return found ? term_add_offset(ex->t, start, found - text) : size_number(ex->enc, 0);
}

// bcmp tells only whether memcmp gives zero.
static Term only_zero_or_not(Executor *ex, Term difference) {
  Terms *t = ex->t;
  uint32_t width = difference->width;
  Term any = term_apply(t, symbol_named(ex->enc, width, ROLE_PLAIN, 0, "bcmp%u", width), 1, &difference);
  return term_ite(t, term_is_zero(t, difference), term_number(t, width, 0),
                  term_ite(t, term_is_zero(t, any), term_number(t, width, 1), any));
}

// The functions of one integer that LLVM spells out. Null for the others.
static const Value *evaluate_on_integer(Executor *ex, IrLibraryId id, Value argument) {
  Terms *t = ex->t;
  Term x = bits_of(argument), never = term_bool(t, false), poison = never, bits = NULL;
  uint32_t width = x->width;
  switch (id) {
  case IR_LIB_ABS:
    bits = bit_trick(ex, IR_ABS, width, x, x, x);
    poison = term_eq(t, x, term_sign_bit(t, width));
    break;
  case IR_LIB_FFS:
    bits = term_ite(t, term_is_zero(t, x), term_number(t, width, 0),
                    term_add_offset(t, bit_trick(ex, IR_CTTZ, width, x, x, x), 1));
    break;
  case IR_LIB_ISDIGIT: bits = term_ult(t, term_add_offset(t, x, -'0'), term_number(t, width, 10)); break;
  case IR_LIB_ISASCII: bits = term_ult(t, x, term_number(t, width, 0x80)); break;
  case IR_LIB_TOASCII: bits = term_and(t, x, term_number(t, width, 0x7f)); break;
  default: return NULL;
  }
  return one_value(ex, computed_value(ex, term_zext(t, bits, ex->inst->type->bits), poison, poison != never,
                                      1, &argument));
}

const Value *evaluate_library_call(Executor *ex, CallTarget *call) {
  Terms *t = ex->t;
  if (!is_library_call(ex, call)) return NULL;
  IrLibraryId id = call->function->libfunc->id;
  if (ex->inst->operand_count == 1 && ex->inst->operands[0]->type->kind == IR_INT &&
      ex->inst->type->kind == IR_INT)
    return evaluate_on_integer(ex, id, *call->arguments[0]);
  bool of_memory = id == IR_LIB_MEMCMP || id == IR_LIB_BCMP,
       of_strings = id == IR_LIB_STRCMP || id == IR_LIB_STRNCMP;
  Term bits = id == IR_LIB_STRLEN ? constant_length(ex, bits_of(*call->arguments[0])) : NULL;
  uint64_t count = of_memory || of_strings ? compared_bytes(ex, call, of_strings) : UINT64_MAX;
  Bytes compared = {0};
  if (count <= MAX_COMPARED) bits = compare_bytes(ex, call, count, of_strings, &compared);
  if (of_memory) call->address = size_number(ex->enc, 0); // one function for both
  if (bits)
    return one_value(ex, computed_value(ex, id == IR_LIB_BCMP ? only_zero_or_not(ex, bits) : bits,
                                        term_bool(t, false), false, compared.count, compared.items));
  Term found =
      id == IR_LIB_STRCHR || id == IR_LIB_STRRCHR ? search_constant(ex, call, id == IR_LIB_STRRCHR) : NULL;
  if (!found) return NULL;
  Pointer into = pointer_of(t, *call->arguments[0]);
  return one_value(ex, is_zero(found)
                           ? zero_value(t, found->width)
                           : pointer_value(t, (Pointer){found, into.block, into.group}, term_bool(t, false)));
}

void refine_library_result(Executor *ex, const CallTarget *call, Value *result) {
  if (!is_library_call(ex, call) || !call->function->libfunc->accessed) return;
  result->plane[PLANE_POISON] = term_number(ex->t, byte_count(*result), 0);
  if (call->function->libfunc->id == IR_LIB_BCMP)
    result->plane[PLANE_BITS] = only_zero_or_not(ex, bits_of(*result));
}
