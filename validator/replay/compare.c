#include "validator/replay/compare.h"

#include "interpreter/pins.h"
#include "validator/replay/narrator.h"

#include <string.h>

bool report_difference(Stage *stage, const Difference *difference) {
  if (stage_is_over(stage)) return false;
  stage->difference = *difference;
  for (SideId side = SOURCE; side < SIDE_COUNT; side++) {
    const Machine *machine = machine_of(stage, side);
    bool waits = machine->stop == STOP_CALL || machine->stop == STOP_ACCESS;
    stage->difference.insts[side] = waits ? machine_inst(machine) : machine->stopped_at;
  }
  narrate_parting(stage);
  return false;
}

// Two scalars on their way out.
typedef struct Pair {
  Stage *stage;
  const IrType *type;
  const Scalar *source, *target;
  const Departure *departure;
} Pair;

static bool differ(const Pair *pair, FailureKind kind, const char *detail) {
  const Departure *departure = pair->departure;
  if (kind == FAILURE_VALUE && departure->where != AT_RESULT)
    kind = departure->where == AT_MEMORY ? FAILURE_MEMORY : FAILURE_CALL;
  return report_difference(pair->stage,
                           &(Difference){kind, departure->where, .detail = detail, .index = departure->index,
                                         .object = departure->object, .offset = departure->offset,
                                         .type = pair->type, .values = {*pair->source, *pair->target}});
}

static bool excuse(const Pair *pair, const char *reason) {
  stage_excuse(pair->stage, reason);
  if (pair->type->kind != IR_PTR || pair->departure->where == AT_RESULT) return true;
  // The outside would go on to use two different pointers as one.
  stage_abandon(pair->stage, reason);
  return false;
}

static bool compare_groups(const Pair *pair) {
  Stage *stage = pair->stage;
  const Origin *source = pair->source->origin, *target = pair->target->origin;
  if (!source || !target || source->group == NO_GROUP || target->group == NO_GROUP) return true;
  uint32_t expected = target->group;
  if (is_created_group(target)) {
    uint64_t key = group_key(target->object, target->group), mapped = map_get(&stage->source_group, key);
    expected = mapped >> 32 == source->object->id ? (uint32_t)mapped : source->group;
    map_put(stage->arena, &stage->source_group, key, group_key(source->object, expected));
  }
  if (expected == source->group) {
    if (is_created_group(source))
      map_put(stage->arena, &stage->target_group, group_key(source->object, source->group), target->group);
    return true;
  }
  if (pair->departure->by_value) return true;
  if (((source->guessed || target->guessed) && machine_of(stage, SOURCE)->rebuilt_pointer) ||
      (target->guessed && machine_of(stage, TARGET)->rebuilt_pointer))
    return excuse(pair, "a pointer was rebuilt by integer arithmetic");
  return differ(pair, FAILURE_GROUP_MERGED, NULL);
}

// The IrCapture bits that the outermost function has ruled out for this pointer.
static uint8_t uncaptured_at_exit(const Origin *origin) {
  for (const Loan *loan = origin ? origin->loan : NULL; loan; loan = loan->parent)
    if (loan->frame == 1 && !loan->active) return loan->promises.uncaptured;
  return 0;
}

static bool hand_over(const Pair *pair, Object *object) {
  Stage *stage = pair->stage;
  Standing *standing = standing_of(stage, object);
  const Origin *origins[SIDE_COUNT] = {pair->source->origin, pair->target->origin};
  standing->revealed = true;
  if (pair->departure->escape > standing->escape) {
    standing->escape = pair->departure->escape;
    standing->escaped_at = stage->event_count;
    stage->escape_count++;
  }
  for (SideId side = SOURCE; side < SIDE_COUNT && pair->departure->escape; side++)
    if (origins[side] && origins[side]->loan)
      standing_of(stage, origins[side]->object)->lent = origins[side]->loan;
  if (!object->constant && origins[SOURCE] &&
      (uncaptured_at_exit(origins[TARGET]) & ~uncaptured_at_exit(origins[SOURCE])))
    return differ(pair, FAILURE_UB,
                  "the function lets this pointer escape, which only the target's captures(...) rules out");
  return compare_groups(pair);
}

// Inlining and stack colouring reuse a slot, and a callee that captures nothing cannot tell slots apart.
static bool may_rematch(Stage *stage, Object *source, Object *target) {
  return !standing_of(stage, source)->settled ||
         (source->storage == STORAGE_STACK && (source->dead || target->dead));
}

static void unmatch(Stage *stage, Object *object) {
  Standing *standing = standing_of(stage, object);
  if (!standing->twin) return;
  Standing *other = standing_of(stage, standing->twin);
  other->rematched = standing->rematched = true;
  other->twin = standing->twin = NULL;
}

static bool match_objects(Stage *stage, Object *source, Object *target) {
  Standing *standing = standing_of(stage, source);
  Object *rival = standing_of(stage, target)->twin;
  if (standing->twin == target) return true;
  if (source->storage != target->storage || target->size < source->size) return false;
  if (standing->twin && !may_rematch(stage, source, standing->twin)) return false;
  if (rival && !may_rematch(stage, rival, target)) return false;
  if (!standing->twin && !standing->rematched) PUSH(stage->arena, &stage->revealed, source);
  // The groups that the outside holds have counterparts in the old object only.
  if (standing->twin) stage->target_group = (Map){0};
  unmatch(stage, source);
  unmatch(stage, target);
  standing->twin = target;
  standing_of(stage, target)->twin = source;
  return true;
}

static bool is_copied_out(Stage *stage, Object *source) {
  return source && standing_of(stage, source)->copied_out;
}

// LLVM passes the original in place of a copy, and the destination in place of a temporary.
static bool differ_in_object(const Pair *pair, Object *source, Object *target) {
  Stage *stage = pair->stage;
  Object *rival = target && target->local ? standing_of(stage, target)->twin : NULL;
  if ((pair->departure->where == AT_ARGUMENT && pair->departure->escape != ESCAPE_WRITE) ||
      is_copied_out(stage, source) || is_copied_out(stage, rival)) {
    stage_abandon(stage, "the sides pass different objects, one of which may stand for a copy");
    return false;
  }
  return differ(pair, FAILURE_VALUE, NULL);
}

static bool compare_local_address(const Pair *pair, Object *source) {
  Stage *stage = pair->stage;
  Object *target = symbol_object(machine_of(stage, TARGET), pair->target->symbol);
  if (source->dead) return true;
  if (!target &&
      (pair->target->unknown || pair->departure->by_value || !object_holds(source, pair->source->bits, 1)) &&
      !(pair->target->marks & MARK_UNDEF))
    return excuse(pair, "a value depends on the address of a local object");
  uint64_t mask = low_bits(pair->type->bits);
  if (!target || ((pair->source->bits - source->address) ^ (pair->target->bits - target->address)) & mask ||
      !match_objects(stage, source, target))
    return differ_in_object(pair, source, target);
  if (pair->departure->escape) standing_of(stage, source)->settled = true;
  return hand_over(pair, source);
}

// One frozen value must be matched by the same bits each time it leaves.
static bool compare_open(const Pair *pair) {
  Stage *stage = pair->stage;
  const Scalar *source = pair->source;
  if (source->symbol % 2 && !(source->marks & MARK_CLASS_KNOWN) && pair->type->bits <= 64) {
    uint64_t key = hash_mix(hash_mix(source->symbol, pair->type->bits), source->bits);
    const Scalar *before = (const Scalar *)(uintptr_t)map_get(&stage->frozen_values, key);
    if (before && before->bits != pair->target->bits)
      return differ(pair, FAILURE_VALUE,
                    "the source uses one frozen value twice, and the target two different ones");
    map_put(stage->arena, &stage->frozen_values, key,
            (uintptr_t)arena_copy(stage->arena, pair->target, sizeof *before));
  }
  return (source->marks & MARK_UNDEF) || scalar_same_bits(source, pair->target, pair->type->bits) ||
         excuse(pair, "a value depends on an open choice of the source");
}

static bool are_alike_constants(const Origin *source, const Origin *target) {
  const IrGlobal *a = source ? source->object->global : NULL, *b = target ? target->object->global : NULL;
  return a && b && a->constant && b->constant && a->initializer && b->initializer &&
         (a->unnamed_addr || b->unnamed_addr) && a->initializer_hash == b->initializer_hash;
}

// LLVM splits an internal @table into @table.0, @table.1 and so on.
static bool is_split_off(const Origin *source, const Origin *target) {
  const IrGlobal *whole = source ? source->object->global : NULL,
                 *part = target ? target->object->global : NULL;
  return whole && part && whole->linkage == IR_INTERNAL && part->linkage == IR_INTERNAL &&
         starts_with(part->name, whole->name) && part->name[strlen(whole->name)] == '.';
}

static bool compare_provenance(const Pair *pair) {
  const Origin *source = pair->source->origin, *target = pair->target->origin;
  if (!source || !pair->source->bits) return true;
  if (target && standing_of(pair->stage, source->object)->twin == target->object)
    return hand_over(pair, source->object);
  if (pair->departure->by_value) return true;
  if (!target || source->guessed || target->guessed)
    return excuse(pair, "a pointer has lost its provenance in an integer");
  return differ(pair, FAILURE_VALUE, "the address is the same, but it is based on another object");
}

static bool target_is_less_defined(const Pair *pair) {
  if (!(pair->target->marks & MARK_UNDEF)) return false;
  if (!(pair->source->marks & MARK_ANY_UNDEF)) return true;
  for (uint32_t i = 0; i < word_count(pair->type->bits); i++)
    if (scalar_unknown_word(pair->target, i) & ~scalar_unknown_word(pair->source, i)) return true;
  return false;
}

static bool known_bits_differ(const Pair *pair) {
  for (uint32_t i = 0; i < word_count(pair->type->bits); i++)
    if ((scalar_word(pair->source, i) ^ scalar_word(pair->target, i)) & ~scalar_unknown_word(pair->source, i))
      return true;
  return false;
}

static bool compare_scalar(const Pair *pair) {
  Stage *stage = pair->stage;
  const Scalar *source = pair->source, *target = pair->target;
  if (is_poison(source)) return true;
  if (source->marks & MARK_MAYBE_POISON)
    return (!is_poison(target) && scalar_same_bits(source, target, pair->type->bits)) ||
           excuse(pair, "a value of the source may be poison");
  if (is_poison(target))
    return machine_of(stage, TARGET)->rebuilt_poison
               ? excuse(pair, "poison has spread where bytes were rebuilt")
               : differ(pair, FAILURE_POISON, NULL);
  if (target_is_less_defined(pair)) return differ(pair, FAILURE_POISON, NULL);
  Object *local = symbol_object(machine_of(stage, SOURCE), source->symbol);
  if (local && pair->type->bits == stage->pointer_type.bits) return compare_local_address(pair, local);
  if (known_bits_differ(pair)) {
    Object *other = symbol_object(machine_of(stage, TARGET), target->symbol);
    if (other && pair->type->kind == IR_PTR) return differ_in_object(pair, NULL, other);
    if (is_split_off(source->origin, target->origin) &&
        !stage_version(stage, TARGET, source->origin->object->global))
      return excuse(pair, "the target has split an internal global");
    if (!are_alike_constants(source->origin, target->origin) ||
        source->bits - source->origin->object->address != target->bits - target->origin->object->address)
      return differ(pair, FAILURE_VALUE, NULL);
    return true;
  }
  return source->unknown ? compare_open(pair) : compare_provenance(pair);
}

bool compare_value(Stage *stage, const IrType *type, const Scalar *source, const Scalar *target,
                   const Departure *departure) {
  for (uint64_t i = 0; i < type->scalar_count; i++) {
    const IrType *lane = type->scalars ? type->scalars[i].type : type;
    Departure own = *departure;
    own.by_value |= lane->kind != IR_PTR;
    if (!compare_scalar(&(Pair){stage, lane, &source[i], &target[i], &own})) return false;
  }
  return true;
}
