#include "encoder/semantics/attributes.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/bounds.h"
#include "encoder/semantics/floats.h"
#include "encoder/semantics/operands.h"
#include "encoder/state/effects.h"

static Term outside_ranges(Terms *t, const IrValueAttributes *attributes, Term bits) {
  Term inside = term_bool(t, false);
  for (uint32_t i = 0; i < attributes->range_count; i++) {
    Term low = term_words(t, bits->width, attributes->ranges[i].low),
         high = term_words(t, bits->width, attributes->ranges[i].high);
    inside = term_or(t, inside, term_ult(t, term_sub(t, bits, low), term_sub(t, high, low)));
  }
  return term_not(t, inside);
}

static Term violation(Executor *ex, const IrValueAttributes *attributes, const IrType *type, Value value) {
  Terms *t = ex->t;
  Term bits = bits_of(value), violated = term_bool(t, false);
  bool constrains = attributes->range_count || attributes->nofpclass || (attributes->flags & IR_NONNULL) ||
                    attributes->align > 1;
  if (type->kind == IR_INT && attributes->range_count) violated = outside_ranges(t, attributes, bits);
  if (type->kind == IR_FLOAT && attributes->nofpclass)
    violated = float_in_classes(t, type->format, bits, attributes->nofpclass);
  if (type->kind == IR_PTR) {
    violated = term_not(t, is_aligned(ex->enc, bits, attributes->align));
    if (attributes->flags & IR_NONNULL) violated = term_or(t, violated, is_null(ex->enc, bits));
  }
  return constrains ? term_or(t, violated, may_be_undef(ex, value)) : violated;
}

Term is_loadable(Encoding *enc, Pointer at, Term size, Term alive) {
  Term harmless =
      is_true(alive) ? alive : term_or(enc->t, alive, block_property(enc, PROPERTY_ON_STACK, at.block));
  return is_true(harmless) ? harmless : term_or(enc->t, harmless, range_promised(enc, at, size));
}

static Term leaf_can_be_freed(void *context, Term block, Term unused) {
  (void)unused;
  Encoding *enc = context;
  const Block *known = known_block(enc, block);
  return term_bool(enc->t, !known || known->kind > BLOCK_STACK);
}

void require_dereferenceable(Executor *ex, Pointer at, Term size, Term when, bool lasting) {
  Terms *t = ex->t;
  Encoding *enc = ex->enc;
  require(ex, term_implies(t, when, range_in_bounds(enc, at, size)),
          "what the target calls dereferenceable is so");
  Term matters = term_and(t, when, term_map(t, at.block, NULL, leaf_can_be_freed, enc));
  if (!is_false(matters)) ex->effects->dereferenceable(ex, at, size, matters, lasting);
}

// Whether a load of promised bytes stays harmless after a free. From LLVM 23 on it is not, but it may as well
// be where the function's attributes rule out any free.
static bool promise_lasts(const Executor *ex, const IrValueAttributes *attributes) {
  const IrAttributes *own = ex->function->attributes;
  if (ex->function->module->llvm_version < FIRST_LLVM_WITH_DEREFERENCEABLE_AT_POINT) return true;
  for (uint32_t i = 0; i < own->param_count; i++)
    if (attributes == &own->params[i])
      return (own->flags & IR_NOFREE) || (own->forbidden & IR_WRITES) == IR_WRITES ||
             (attributes->flags & (IR_NOFREEOBJ | IR_BYVAL | IR_SRET)) ||
             ((attributes->flags & IR_NOALIAS) && (attributes->flags & (IR_PARAM_NOFREE | IR_NO_WRITE)));
  return false;
}

static void require_pointee(Executor *ex, const IrValueAttributes *attributes, Value value) {
  Terms *t = ex->t;
  Pointer at = pointer_of(t, value);
  uint64_t size = attributes->dereferenceable > attributes->pointee_size ? attributes->dereferenceable
                                                                         : attributes->pointee_size;
  if (size) {
    require_defined(ex, value, "what the target calls dereferenceable is not poison");
    require_dereferenceable(ex, at, size_number(ex->enc, size), term_bool(t, true),
                            promise_lasts(ex, attributes));
  }
  if (attributes->dereferenceable_or_null > size) {
    require_defined(ex, value, "what the target calls dereferenceable is not poison");
    require_dereferenceable(ex, at, size_number(ex->enc, attributes->dereferenceable_or_null),
                            term_not(t, is_null(ex->enc, at.address)), promise_lasts(ex, attributes));
  }
  if (size && (attributes->flags & (IR_WRITABLE | IR_SRET)))
    require(ex, term_not(t, block_property(ex->enc, PROPERTY_CONSTANT, at.block)),
            "what the target calls writable is so");
}

Blocks blocks_behind_tail_calls(Executor *ex) {
  Blocks blocks = {0};
  const IrInst *inst = ex->inst;
  for (const Frame *frame = ex->frame; frame; inst = frame->site, frame = frame->parent) {
    if (!(inst->flags & IR_TAIL)) continue;
    for (size_t i = 0; i < frame->stack.count; i++) PUSH(ex->arena, &blocks, frame->stack.items[i]);
    // An inlined callee has its byval copies on its stack.
    for (uint32_t i = 0; !frame->parent && i < ex->function->param_count; i++) {
      if (!(ex->function->attributes->params[i].flags & IR_BYVAL)) continue;
      Block *copy = local_block(ex->enc, pointer_of(ex->t, *ex->arguments[i]).block);
      if (copy) PUSH(ex->arena, &blocks, copy);
    }
  }
  return blocks;
}

void require_tail_call_access(Executor *ex, Value pointer) {
  Blocks blocks = blocks_behind_tail_calls(ex);
  for (size_t i = 0; i < blocks.count; i++)
    require(ex, term_not(ex->t, same_block(ex->enc, pointer_of(ex->t, pointer).block, blocks.items[i]->self)),
            "the target's tail call accesses no alloca of its caller");
}

// Once required, it need not burden later conditions.
static Value as_defined(Terms *t, Value value) {
  value.plane[PLANE_POISON] = term_number(t, byte_count(value), 0);
  value.plane[PLANE_UNDEF] = term_number(t, bits_of(value)->width, 0);
  return value;
}

const Value *apply_attributes(Executor *ex, const IrValueAttributes *attributes, const IrType *type,
                              const Value *values) {
  Value *result = NULL;
  for (uint32_t i = 0; i < type->scalar_count; i++) {
    const IrType *scalar = type->scalars[i].type;
    Term violated = violation(ex, attributes, scalar, values[i]);
    if (attributes->flags & IR_NOUNDEF) {
      require_defined(ex, values[i], "the target's noundef holds");
      require(ex, term_not(ex->t, violated), "the target's nonnull, align or range holds");
    }
    Value value = attributes->flags & IR_NOUNDEF ? as_defined(ex->t, values[i])
                                                 : with_poison(ex->t, values[i], violated);
    if (!result && !value_identical(value, values[i]))
      result = arena_copy(ex->arena, values, type->scalar_count * sizeof(Value));
    if (result) result[i] = value;
    if (scalar->kind == IR_PTR) require_pointee(ex, attributes, result ? result[i] : values[i]);
  }
  return result ? result : values;
}

Term spoiled_by_attributes(Executor *ex, const IrValueAttributes *attributes, const IrValue *argument) {
  const Value *before = operand(ex, argument),
              *after = apply_attributes(ex, attributes, argument->type, before);
  Term spoiled = term_bool(ex->t, false);
  for (uint32_t i = 0;
       after != before && !(attributes->flags & IR_NOUNDEF) && i < argument->type->scalar_count; i++)
    spoiled = term_or(ex->t, spoiled, violation(ex, attributes, argument->type->scalars[i].type, before[i]));
  return spoiled;
}

const Value *poisoned_where(Executor *ex, const IrType *type, const Value *values, Term condition) {
  if (type->scalar_count > 1 && !ex->effects->covers_all_choices)
    return values; // only some lanes may be meant
  Value *result = new_values(ex, type);
  for (uint32_t i = 0; i < type->scalar_count; i++) result[i] = with_poison(ex->t, values[i], condition);
  return result;
}

Term is_based_on(Executor *ex, Term block, uint32_t param) {
  if (ex->function->params[param].type->kind != IR_PTR) return term_bool(ex->t, false);
  return term_takes_leaf(ex->t, block, pointer_of(ex->t, *ex->arguments[param]).block);
}

static Term leaf_is_global(void *context, Term block, Term unused) {
  (void)unused;
  const Block *known = known_block(context, block);
  return term_bool(((Encoding *)context)->t, known && known->kind == BLOCK_GLOBAL);
}

Term is_in_global(Encoding *enc, Term block) {
  return term_map(enc->t, block, NULL, leaf_is_global, enc);
}

// A write that plainly breaks the function's attributes is undefined on either side, even if it changes
// nothing.
void require_write_permission(Executor *ex, Term block) {
  const IrAttributes *own = ex->function->attributes;
  Term forbidden = own->forbidden & IR_WRITES_OTHER && own->forbidden & IR_WRITES_ERRNO
                       ? is_in_global(ex->enc, block)
                       : term_bool(ex->t, false);
  for (uint32_t i = 0; i < ex->function->param_count; i++)
    if (!(own->params[i].flags & IR_BYVAL) &&
        ((own->forbidden & IR_WRITES_ARGUMENTS) || (own->params[i].flags & IR_NO_WRITE)))
      forbidden = term_or(ex->t, forbidden, is_based_on(ex, block, i));
  require(ex, term_not(ex->t, forbidden), "the target writes only where its attributes allow");
}
