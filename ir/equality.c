#include "ir/equality.h"

#include "ir/uses.h"

#include <string.h>

// A field that these functions did not know of could hide a change.
_Static_assert(sizeof(IrInst) == 256 && sizeof(IrAttributes) == 120 && sizeof(IrValueAttributes) == 72,
               "compare the new field here, and then update the size");

static bool same_bytes(const void *x, const void *y, size_t size) {
  return !size || memcmp(x, y, size) == 0;
}

static bool same_text(const char *x, const char *y) {
  return x && y ? strcmp(x, y) == 0 : x == y;
}

static size_t word_bytes(const IrType *scalar) {
  return (scalar->bits + 63) / 64 * sizeof(uint64_t);
}

bool ir_same_literal(const IrValue *x, const IrValue *y) {
  if (x->kind != y->kind || x->type->hash != y->type->hash) return false;
  if (x->kind == IR_NUMBER) return same_bytes(x->words, y->words, word_bytes(x->type));
  return x->kind == IR_ZERO || x->kind == IR_UNDEF || x->kind == IR_POISON;
}

static bool same_constants(const IrComparison *comparison, const IrValue *const *xs, const IrValue *const *ys,
                           uint64_t count) {
  for (uint64_t i = 0; i < count; i++)
    if (!ir_same_constant(comparison, xs[i], ys[i])) return false;
  return true;
}

static bool same_expression(const IrComparison *comparison, const IrInst *x, const IrInst *y) {
  if (!ir_same_operation(comparison, x, y)) return false;
  for (uint32_t i = 0; i < x->step_count; i++)
    if (x->steps[i].index && !ir_same_constant(comparison, x->steps[i].index, y->steps[i].index))
      return false;
  return same_constants(comparison, x->operands, y->operands, x->operand_count);
}

bool ir_same_constant(const IrComparison *comparison, const IrValue *x, const IrValue *y) {
  if (x->kind != y->kind || x->type->hash != y->type->hash) return false;
  switch (x->kind) {
  case IR_ADDRESS: return comparison->same_global(comparison->context, x->global, y->global);
  case IR_AGGREGATE: return same_constants(comparison, x->elements, y->elements, x->type->count);
  case IR_BYTES: return same_bytes(x->bytes, y->bytes, x->type->count);
  case IR_EXPRESSION: return same_expression(comparison, x->inst, y->inst);
  default: return ir_same_literal(x, y);
  }
}

static bool same_value_attributes(const IrValueAttributes *x, const IrValueAttributes *y,
                                  const IrType *type) {
  if (x->flags != y->flags || x->uncaptured != y->uncaptured ||
      x->uncaptured_by_return != y->uncaptured_by_return || x->nofpclass != y->nofpclass ||
      x->align != y->align || x->dereferenceable != y->dereferenceable ||
      x->dereferenceable_or_null != y->dereferenceable_or_null || x->pointee_size != y->pointee_size ||
      x->dead_bytes != y->dead_bytes || x->range_count != y->range_count ||
      x->initializes_count != y->initializes_count)
    return false;
  for (uint32_t i = 0; i < x->range_count; i++) {
    size_t size = word_bytes(type->scalars[0].type);
    if (!same_bytes(x->ranges[i].low, y->ranges[i].low, size) ||
        !same_bytes(x->ranges[i].high, y->ranges[i].high, size))
      return false;
  }
  return same_bytes(x->initializes, y->initializes, x->initializes_count * sizeof(IrSpan));
}

// Leaves out the parameters.
static bool same_attributes(const IrAttributes *x, const IrAttributes *y, const IrType *result) {
  return x->flags == y->flags && x->forbidden == y->forbidden &&
         x->calling_convention == y->calling_convention && same_text(x->allocsize, y->allocsize) &&
         same_text(x->allockind, y->allockind) && x->param_count == y->param_count &&
         same_value_attributes(&x->result, &y->result, result);
}

bool ir_same_promises(const IrFunction *source, const IrFunction *target) {
  if (!same_attributes(source->attributes, target->attributes, source->return_type)) return false;
  for (uint32_t i = 0; i < source->param_count; i++)
    if (!same_value_attributes(&source->attributes->params[i], &target->attributes->params[i],
                               source->params[i].type))
      return false;
  return true;
}

static bool same_site_attributes(const IrInst *x, const IrInst *y) {
  if (!x->attributes || !y->attributes) return x->attributes == y->attributes;
  if (!same_attributes(x->attributes, y->attributes, x->type)) return false;
  for (uint32_t i = 0; i < x->attributes->param_count && i < x->operand_count; i++)
    if (x->operands[i]->type->hash != y->operands[i]->type->hash ||
        !same_value_attributes(&x->attributes->params[i], &y->attributes->params[i], x->operands[i]->type))
      return false;
  return true;
}

static bool same_tag(const IrTbaaTag *x, const IrTbaaTag *y) {
  return x && y ? x->hash == y->hash : x == y;
}

static bool same_scopes(const IrComparison *comparison, IrScopes xs, IrScopes ys) {
  for (uint32_t i = 0; xs.count == ys.count && i < xs.count; i++)
    if (!comparison->same_scope(comparison->context, xs.items[i], ys.items[i])) return false;
  return xs.count == ys.count;
}

static bool same_alias_metadata(const IrComparison *comparison, const IrInst *x, const IrInst *y) {
  if (!same_tag(x->tbaa, y->tbaa) || x->tbaa_field_count != y->tbaa_field_count) return false;
  for (uint32_t i = 0; i < x->tbaa_field_count; i++) {
    const IrTbaaField *ours = &x->tbaa_fields[i], *theirs = &y->tbaa_fields[i];
    if (ours->offset != theirs->offset || ours->size != theirs->size || !same_tag(ours->tag, theirs->tag))
      return false;
  }
  return same_scopes(comparison, x->alias_scopes, y->alias_scopes) &&
         same_scopes(comparison, x->noalias_scopes, y->noalias_scopes);
}

static bool same_lists(const IrComparison *comparison, const IrInst *x, const IrInst *y) {
  if (x->step_count != y->step_count || x->bundle_count != y->bundle_count ||
      x->clause_count != y->clause_count || x->possible_callee_count != y->possible_callee_count)
    return false;
  for (uint32_t i = 0; i < x->step_count; i++)
    if (x->steps[i].scale != y->steps[i].scale || !x->steps[i].index != !y->steps[i].index) return false;
  for (uint32_t i = 0; i < x->bundle_count; i++)
    if (x->bundles[i].count != y->bundles[i].count || !same_text(x->bundles[i].tag, y->bundles[i].tag))
      return false;
  for (uint32_t i = 0; i < x->clause_count; i++) {
    const IrClause *ours = &x->clauses[i], *theirs = &y->clauses[i];
    if (ours->is_filter != theirs->is_filter || ours->count != theirs->count ||
        !same_constants(comparison, ours->type_infos, theirs->type_infos, ours->count))
      return false;
  }
  return same_constants(comparison, x->possible_callees, y->possible_callees, x->possible_callee_count) &&
         (x->op != IR_SHUFFLEVECTOR || same_bytes(x->mask, y->mask, x->type->count * sizeof *x->mask));
}

bool ir_same_operation(const IrComparison *comparison, const IrInst *x, const IrInst *y) {
  return x->op == y->op && x->flags == y->flags && x->type->hash == y->type->hash &&
         x->operand_count == y->operand_count && x->block_count == y->block_count &&
         x->predicate == y->predicate && x->align == y->align && x->ordering == y->ordering &&
         x->failure_ordering == y->failure_ordering &&
         (x->op != IR_ALLOCA || x->allocated->stride == y->allocated->stride) &&
         x->inrange_start == y->inrange_start && x->inrange_end == y->inrange_end &&
         x->first_scalar == y->first_scalar && x->variadic_from == y->variadic_from &&
         same_lists(comparison, x, y) && same_site_attributes(x, y) && same_alias_metadata(comparison, x, y);
}
