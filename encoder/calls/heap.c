#include "encoder/calls/heap.h"

#include "encoder/calls/library.h"
#include "encoder/memory/blocks.h"
#include "encoder/memory/bounds.h"
#include "encoder/memory/history.h"
#include "encoder/memory/outside.h"
#include "encoder/semantics/arrivals.h"
#include "encoder/semantics/operands.h"
#include "encoder/semantics/overflow.h"
#include "encoder/state/effects.h"
#include "ir/library.h"

// LLVM treats other allocators, such as realloc, as calls.
static bool is_modelled(const IrLibraryFunction *function) {
  return function->id == IR_LIB_MALLOC || function->id == IR_LIB_CALLOC || function->id == IR_LIB_FREE ||
         function->id == IR_LIB_NEW || function->id == IR_LIB_DELETE;
}

// The pointer that it frees, and then its sizes and its alignment, each as wide as an address.
static bool has_signature(Executor *ex, const IrLibraryFunction *function) {
  const IrInst *inst = ex->inst;
  bool frees = function->kind == IR_LIBRARY_DEALLOCATOR;
  const uint32_t roles[] = {function->size_argument, function->count_argument, function->align_argument};
  uint32_t needed = 1;
  for (size_t i = 0; i < COUNT_OF(roles); i++)
    if (roles[i] > needed) needed = roles[i];
  if (inst->operand_count < needed || inst->type->kind != (frees ? IR_VOID : IR_PTR)) return false;
  for (uint32_t i = 0; i < needed; i++)
    if (inst->operands[i]->type->kind != (frees && i == 0 ? IR_PTR : IR_INT) ||
        inst->operands[i]->type->bits != ex->enc->pointer_bits)
      return false;
  return true;
}

static AllocationRequest request_for(const CallTarget *call, const IrLibraryFunction *function, Term size) {
  AllocationRequest request = {true, size, 1, .family = function->family};
  Term align = function->align_argument ? bits_of(*call->arguments[function->align_argument - 1]) : NULL;
  if (align && !is_constant(align))
    request.asked_align = align;
  else if (align && !is_zero(align))
    request.align = align->words[0] & -align->words[0];
  return request;
}

static void allocate(Executor *ex, const CallTarget *call, const IrLibraryFunction *function,
                     CallExits *exits) {
  Terms *t = ex->t;
  Term size = bits_of(*call->arguments[0]), group = NULL, too_large = term_bool(t, false);
  require_defined(ex, *call->arguments[0], "the size that the target allocates is defined");
  if (function->zeroes) {
    require_defined(ex, *call->arguments[1], "the size that the target allocates is defined");
    too_large = overflows(t, IR_MUL, false, size, bits_of(*call->arguments[1]));
    size = term_binary(t, TERM_MUL, size, bits_of(*call->arguments[1]));
  }
  if (is_false(ex->state.guard)) return;
  ex->executions.count--; // the allocation records this execution, with its block
  Block *block = ex->effects->allocate(ex, request_for(call, function, size), &group);
  PUSH(ex->arena, &block->births, ex->state);
  PathState failed = ex->state;
  Term fails = term_or(t, block->fails, too_large);
  failed.guard = term_and(t, failed.guard, fails);
  if (function->throws) {
    Value exception = outside_pointer(ex->enc, arena_printf(ex->arena, "bad_alloc%u", block->id), 0, 0, NULL);
    exception.plane[PLANE_POISON] = term_number(t, byte_count(exception), 0);
    arrive(ex, &exits->unwound, failed, one_value(ex, exception));
  } else {
    arrive(ex, &exits->returned, failed, one_value(ex, zero_value(t, ex->enc->pointer_bits)));
  }
  if (!narrow(ex, term_not(t, fails))) return;
  memory_append(ex, (MemoryNode){.kind = MEMORY_BEGIN, .block = block->self, .address = block->start});
  if (function->zeroes)
    memory_append(ex, (MemoryNode){.kind = MEMORY_FILL,
                                   .block = block->self,
                                   .address = block->start,
                                   .size = size,
                                   .align = 1,
                                   .bytes = zero_value(t, 8)});
  arrive(ex, &exits->returned, ex->state,
         one_value(ex, pointer_value(t, (Pointer){block->start, block->self, group}, term_bool(t, false))));
}

typedef struct Release {
  Encoding *enc;
  IrHeapFamily family;
} Release;

static Term leaf_has_family(void *context, Term block, Term unused) {
  (void)unused;
  const Release *release = context;
  Encoding *enc = release->enc;
  const Block *known = known_block(enc, block);
  if (known && known->kind != BLOCK_NOALIAS) return term_bool(enc->t, known->family == release->family);
  Term family = term_apply(enc->t, symbol_named(enc, 2, ROLE_PLAIN, 0, "family"), 1, &block);
  return term_and(enc->t, term_eq(enc->t, family, term_number(enc->t, 2, release->family)),
                  block_property(enc, PROPERTY_ON_HEAP, block));
}

static void release(Executor *ex, const CallTarget *call, const IrLibraryFunction *function,
                    CallExits *exits) {
  Terms *t = ex->t;
  Encoding *enc = ex->enc;
  const char *claim = "the target frees only what it may";
  Pointer at = pointer_of(t, *call->arguments[0]);
  require_defined(ex, *call->arguments[0], claim);
  Term real = term_not(t, is_null(enc, at.address));
  require(
      ex,
      term_implies(t, real, term_map(t, at.block, NULL, leaf_has_family, &(Release){enc, function->family})),
      claim);
  require(ex, term_implies(t, real, memory_alive(enc, ex->state.memory, at.block)), claim);
  require(ex, term_implies(t, real, term_eq(t, at.address, block_property(enc, PROPERTY_BASE, at.block))),
          claim);
  if (function->size_argument)
    require(
        ex,
        term_implies(t, real,
                     term_eq(t, bits_of(*call->arguments[1]), block_property(enc, PROPERTY_SIZE, at.block))),
        claim);
  if (!is_false(real))
    memory_append(ex, (MemoryNode){.kind = MEMORY_END,
                                   .when = term_restrict(t, real, ex->state.guard),
                                   .block = at.block,
                                   .address = size_number(enc, 0)});
  arrive(ex, &exits->returned, ex->state, NULL);
}

bool call_heap_function(Executor *ex, const CallTarget *call, CallExits *exits) {
  const IrLibraryFunction *function = call->function->libfunc;
  if (!is_modelled(function) || !is_builtin_call(ex->inst, call->function) || !has_signature(ex, function))
    return false;
  if (function->family == IR_FAMILY_MALLOC && call->function->defined) return false;
  ex->effects->library_call(ex, call);
  REPORT(ex, call, call);
  (function->kind == IR_LIBRARY_DEALLOCATOR ? release : allocate)(ex, call, function, exits);
  return true;
}
