// Compares constants by what they mean. Constants may point to each other in a cycle, so a pair that is
// already being compared is taken to agree: if anything on the way does not, the whole comparison fails.
#include "ir/load/load.h"
#include "ir/match/matcher.h"

enum { GEP_FLAGS = IR_INBOUNDS | IR_NSW | IR_NUW };

typedef struct Comparison {
  const Matching *matching;
  bool is_deep;
  Arena arena;
  Map visited; // pairs of globals
  uint32_t depth;
} Comparison;

// A constant offset from a global. Passes respell such GEPs and infer their flags.
typedef struct Place {
  const IrGlobal *global;
  int64_t offset;
  uint32_t flags_of_all, flags_of_any; // of its GEPs
  bool goes_back;                      // some step is negative
  bool has_range;
  int64_t range_start, range_end; // of inrange, from the global's start
} Place;

static Agreement worse(Agreement left, Agreement right) {
  return left > right ? left : right;
}

static bool add_step(Place *place, const IrGepStep *step) {
  int64_t index = 1, distance;
  if (step->index) {
    if (step->index->kind != IR_NUMBER || step->index->type->bits > 64) return false;
    uint64_t sign = (uint64_t)1 << (step->index->type->bits - 1);
    index = (int64_t)((step->index->words[0] ^ sign) - sign);
  }
  place->goes_back |= index < 0;
  return !__builtin_mul_overflow(index, step->scale, &distance) &&
         !__builtin_add_overflow(place->offset, distance, &place->offset) &&
         place->offset == (int32_t)place->offset;
}

static bool find_place(const IrValue *value, Place *place) {
  if (value->kind == IR_ADDRESS) {
    *place = (Place){.global = value->global, .flags_of_all = GEP_FLAGS};
    return true;
  }
  const IrInst *gep = value->kind == IR_EXPRESSION && value->type->kind == IR_PTR ? value->inst : NULL;
  if (!gep || gep->op != IR_GEP || !find_place(gep->operands[0], place)) return false;
  for (uint32_t i = 0; i < gep->step_count; i++)
    if (!add_step(place, &gep->steps[i])) return false;
  place->flags_of_all &= gep->flags;
  place->flags_of_any |= gep->flags & GEP_FLAGS;
  if (!(gep->flags & IR_INRANGE)) return true;
  if (place->has_range) return false;
  place->has_range = true;
  return !__builtin_add_overflow(place->offset, gep->inrange_start, &place->range_start) &&
         !__builtin_add_overflow(place->offset, gep->inrange_end, &place->range_end);
}

// Whether the target's flags and inrange promise no more than the source's, or than is plainly true.
static Agreement compare_promises(const Place *source, const Place *target) {
  uint32_t known = source->flags_of_all;
  if (source->offset >= 0 && (known & IR_NSW)) known |= IR_NUW;
  if (source->offset >= 0 && (uint64_t)source->offset <= source->global->size &&
      source->global->linkage != IR_EXTERN_WEAK)
    known = GEP_FLAGS;
  uint32_t unfounded = target->flags_of_any & ~known;
  if ((unfounded & target->flags_of_all & IR_NUW) && target->offset < 0 && !(source->flags_of_any & IR_NUW))
    return DIFFERS; // the address wraps, which gives poison
  if (unfounded || (target->flags_of_any && target->goes_back)) return MAY_DIFFER;
  bool narrows = target->has_range && (!source->has_range || target->range_start > source->range_start ||
                                       target->range_end < source->range_end);
  return narrows ? MAY_DIFFER : AGREES;
}

static Agreement compare_values(Comparison *comparison, const IrValue *source, const IrValue *target);

static Agreement compare_contents(Comparison *comparison, const IrGlobal *source, const IrGlobal *target) {
  const Matching *matching = comparison->matching;
  if (!source->initializer || !target->initializer || matching->obstacle) return MAY_DIFFER;
  uint64_t key = ((uint64_t)source->index << 1 | is_in_source(matching, source)) << 32 |
                 (uint64_t)target->index << 1 | is_in_source(matching, target);
  if (map_get(&comparison->visited, key + 1)) return AGREES;
  map_put(&comparison->arena, &comparison->visited, key + 1, 1);
  return compare_values(comparison, source->initializer, target->initializer);
}

// MergeFunctions takes more functions for equal than we can tell, and sees them once they are optimized. It
// deletes one, makes it call the other, or leaves it as it is if it is tiny.
static bool may_have_been_merged(const Matching *matching, const GlobalMatch *lost, const IrGlobal *kept) {
  if (!lost->source->function->defined || !kept->function->defined) return false;
  if (!lost->target) return true;
  const ModuleSymbol *rest = symbol_of(matching, lost->target), *other = symbol_of(matching, kept);
  for (size_t i = 0; i < rest->uses.count; i++)
    if (rest->uses.items[i] == other) return true;
  if (rest->contents.hash != other->contents.hash || rest->uses.count != other->uses.count) return false;
  for (size_t i = 0; i < rest->uses.count; i++)
    if (rest->uses.items[i] != other->uses.items[i]) return false;
  return true;
}

static Agreement compare_functions(const Matching *matching, const GlobalMatch *ours,
                                   const GlobalMatch *theirs) {
  if (!ours->target && !theirs->source) return MAY_DIFFER;                   // perhaps renamed
  if (ours->source && !symbol_of(matching, ours->source)) return MAY_DIFFER; // a weak alias, perhaps resolved
  if (ours->is_significant || !ours->source || !ours->source->function) return DIFFERS;
  if (theirs->source && are_twins(matching, ours->source, theirs->source)) return AGREES;
  return theirs->target && theirs->target->function && may_have_been_merged(matching, ours, theirs->target)
             ? MAY_DIFFER
             : DIFFERS;
}

static Agreement compare_globals(Comparison *comparison, const IrGlobal *source, const IrGlobal *target) {
  const GlobalMatch *ours = match_of(comparison->matching, source),
                    *theirs = match_of(comparison->matching, target);
  bool are_fixed = has_fixed_contents(source) && has_fixed_contents(target);
  if (ours == theirs && (ours->contents == AGREES || !are_fixed)) return AGREES;
  if (!comparison->is_deep) return MAY_DIFFER;
  if (source->function && target->function) return compare_functions(comparison->matching, ours, theirs);
  bool are_both_kept = ours != theirs && ours->target && theirs->source;
  if (!are_fixed) return are_both_kept ? DIFFERS : MAY_DIFFER;
  Agreement contents = compare_contents(comparison, source, target);
  if (ours == theirs) return contents == AGREES ? AGREES : MAY_DIFFER; // that constant is to blame
  if (contents != AGREES) return are_both_kept ? DIFFERS : contents;
  if (ours->is_significant) return theirs->is_significant && !target->unnamed_addr ? DIFFERS : MAY_DIFFER;
  return target->align >= source->align ? AGREES : MAY_DIFFER;
}

static Agreement compare_places(Comparison *comparison, const Place *source, const Place *target) {
  if (source->offset == target->offset)
    return worse(compare_globals(comparison, source->global, target->global),
                 compare_promises(source, target));
  const Matching *matching = comparison->matching;
  return match_of(matching, source->global) == match_of(matching, target->global) ? DIFFERS : MAY_DIFFER;
}

// Operands that differ need not make the results differ.
static bool same_expression(Comparison *comparison, const IrInst *source, const IrInst *target) {
  if (source->op != target->op || (target->flags & ~source->flags) ||
      source->predicate != target->predicate || source->operand_count != target->operand_count ||
      source->step_count != target->step_count || source->mask)
    return false;
  if ((target->flags & IR_INRANGE) &&
      (source->inrange_start != target->inrange_start || source->inrange_end != target->inrange_end))
    return false;
  for (uint32_t i = 0; i < source->step_count; i++) {
    const IrGepStep *ours = &source->steps[i], *theirs = &target->steps[i];
    if (ours->scale != theirs->scale || !ours->index != !theirs->index ||
        (ours->index && compare_values(comparison, ours->index, theirs->index) != AGREES))
      return false;
  }
  for (uint32_t i = 0; i < source->operand_count; i++)
    if (compare_values(comparison, source->operands[i], target->operands[i]) != AGREES) return false;
  return true;
}

static Agreement compare_symbolic(Comparison *comparison, const IrValue *source, const IrValue *target) {
  Place ours, theirs;
  bool has_ours = find_place(source, &ours), has_theirs = find_place(target, &theirs);
  // Link-time optimization clears the slots of virtual functions that it has deleted.
  if (has_ours && target->kind == IR_ZERO)
    return match_of(comparison->matching, ours.global)->target ? DIFFERS : MAY_DIFFER;
  if (has_theirs && source->kind == IR_ZERO) return DIFFERS;
  bool are_expressions = source->kind == IR_EXPRESSION && target->kind == IR_EXPRESSION;
  // An equal spelling needs no argument about its flags. Each way is tried alone, since a pair of globals
  // that has been visited would pass for equal the second time.
  if (has_ours && has_theirs &&
      (!are_expressions || ours.offset != theirs.offset || compare_promises(&ours, &theirs) != MAY_DIFFER))
    return compare_places(comparison, &ours, &theirs);
  return are_expressions && same_expression(comparison, source->inst, target->inst) ? AGREES : MAY_DIFFER;
}

// A member of any kind of aggregate, which may have to be made up in `room`.
typedef struct MemberRoom {
  IrValue value;
  uint64_t word;
} MemberRoom;

static const IrValue *member_of(const IrValue *aggregate, uint64_t index, MemberRoom *room) {
  if (aggregate->kind == IR_AGGREGATE) return aggregate->elements[index];
  const IrType *type = aggregate->type;
  room->value = (IrValue){.kind = aggregate->kind,
                          .type = type->kind == IR_STRUCT ? type->fields[index] : type->element};
  if (aggregate->kind == IR_BYTES) {
    room->word = aggregate->bytes[index];
    room->value.kind = IR_NUMBER;
    room->value.words = &room->word;
  }
  return &room->value;
}

static Agreement compare_members(Comparison *comparison, const IrValue *source, const IrValue *target) {
  Agreement agreement = source->type->count == target->type->count ? AGREES : MAY_DIFFER;
  for (uint64_t i = 0; i < source->type->count && i < target->type->count && agreement != DIFFERS; i++) {
    MemberRoom ours, theirs;
    agreement = worse(agreement,
                      compare_values(comparison, member_of(source, i, &ours), member_of(target, i, &theirs)));
  }
  return agreement;
}

static Agreement compare_numbers(const IrValue *source, const IrValue *target) {
  for (uint32_t i = 0; i < (source->type->bits + 63) / 64; i++)
    if ((source->words ? source->words[i] : 0) != (target->words ? target->words[i] : 0)) return DIFFERS;
  return AGREES;
}

static bool has_members(const IrValue *value) {
  return value->kind == IR_AGGREGATE || value->kind == IR_BYTES;
}

static bool is_symbolic(const IrValue *value) {
  return value->kind == IR_ADDRESS || value->kind == IR_EXPRESSION;
}

static Agreement compare_by_kind(Comparison *comparison, const IrValue *source, const IrValue *target) {
  if (source->type->hash != target->type->hash)
    return source->kind == IR_BYTES && target->kind == IR_BYTES ? compare_members(comparison, source, target)
                                                                : MAY_DIFFER;
  if (source->kind == IR_POISON) return AGREES;
  if (is_symbolic(source) || is_symbolic(target)) {
    if (source->kind == IR_UNDEF) return target->kind == IR_ADDRESS ? AGREES : MAY_DIFFER;
    return compare_symbolic(comparison, source, target);
  }
  if (has_members(source) || has_members(target)) return compare_members(comparison, source, target);
  if (source->kind == IR_UNDEF) return target->kind == IR_POISON ? DIFFERS : AGREES;
  if (target->kind == IR_UNDEF || target->kind == IR_POISON) return source->type->size ? DIFFERS : AGREES;
  return compare_numbers(source, target);
}

static Agreement compare_values(Comparison *comparison, const IrValue *source, const IrValue *target) {
  if (comparison->depth >= 2 * IR_MAX_NESTING) return MAY_DIFFER;
  comparison->depth++;
  Agreement agreement = compare_by_kind(comparison, source, target);
  comparison->depth--;
  return agreement;
}

static Agreement run(Comparison comparison,
                     Agreement (*compare)(Comparison *, const IrGlobal *, const IrGlobal *),
                     const IrGlobal *source, const IrGlobal *target) {
  Agreement agreement = compare(&comparison, source, target);
  arena_free(&comparison.arena);
  return agreement;
}

Agreement compare_initializers_shallowly(const Matching *matching, const IrGlobal *source,
                                         const IrGlobal *target) {
  return run((Comparison){matching, .is_deep = false}, compare_contents, source, target);
}

Agreement compare_initializers(const Matching *matching, const IrGlobal *source, const IrGlobal *target) {
  return run((Comparison){matching, .is_deep = true}, compare_contents, source, target);
}

Agreement compare_addresses(const Matching *matching, const IrGlobal *source, const IrGlobal *target) {
  return run((Comparison){matching, .is_deep = true}, compare_globals, source, target);
}

// Looks one pointer deep, and only at flat data there.
static uint64_t hash_value(const IrValue *value) {
  Place place;
  if (find_place(value, &place)) {
    const IrValue *data = place.global->initializer;
    uint64_t pointee = place.global->linkage != IR_INTERNAL ? hash_string(place.global->name)
                       : data && data->kind != IR_AGGREGATE && !is_symbolic(data) ? data->hash
                                                                                  : 0;
    return hash_mix(pointee, (uint64_t)place.offset);
  }
  if (value->kind != IR_AGGREGATE) return value->kind == IR_EXPRESSION ? value->inst->op : value->hash;
  uint64_t hash = value->type->hash;
  for (uint64_t i = 0; i < value->type->count; i++) hash = hash_mix(hash, hash_value(value->elements[i]));
  return hash;
}

uint64_t hash_initializer(const IrGlobal *global) {
  return hash_value(global->initializer);
}
