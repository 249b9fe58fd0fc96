#include "validator/replay/compare.h"

#include "interpreter/pins.h"
#include "validator/replay/recorder.h"

#include <assert.h>
#include <string.h>

bool report_difference(Lockstep *lockstep, const Difference *difference) {
  if (lockstep_is_over(lockstep)) return false;
  assert(difference->kind != FAILURE_NONE);
  lockstep->difference = *difference;
  for (SideId side = SOURCE; side < SIDE_COUNT; side++) {
    const ConcreteMachine *machine = machine_of(lockstep, side);
    bool waits = machine->stop == STOP_CALL || machine->stop == STOP_ACCESS || machine->stop == STOP_ENDLESS;
    lockstep->difference.insts[side] = waits ? machine_inst(machine) : machine->stopped_at;
  }
  record_difference(lockstep);
  return false;
}

// The scalars of the two sides at one observation point.
typedef struct ScalarPair {
  Lockstep *lockstep;
  const IrType *type;
  const Scalar *source, *target;
  const ObservationPoint *point;
} ScalarPair;

static bool differ(const ScalarPair *pair, FailureKind kind, const char *detail) {
  const ObservationPoint *point = pair->point;
  if (kind == FAILURE_VALUE && point->where != AT_RESULT)
    kind = point->where == AT_MEMORY ? FAILURE_MEMORY : FAILURE_CALL;
  return report_difference(pair->lockstep,
                           &(Difference){kind, point->where, .detail = detail, .index = point->index,
                                         .object = point->object, .offset = point->offset, .type = pair->type,
                                         .values = {*pair->source, *pair->target}});
}

static bool excuse(const ScalarPair *pair, const char *reason) {
  lockstep_excuse(pair->lockstep, reason);
  if (pair->type->kind != IR_PTR || pair->point->where == AT_RESULT) return true;
  // The outside would go on to use two different pointers as one.
  lockstep_abandon(pair->lockstep, reason);
  return false;
}

static bool compare_groups(const ScalarPair *pair) {
  Lockstep *lockstep = pair->lockstep;
  const Origin *source = pair->source->origin, *target = pair->target->origin;
  if (!source || !target || source->group == NO_GROUP || target->group == NO_GROUP) return true;
  uint32_t expected = target->group;
  if (is_created_group(target)) {
    uint64_t key = group_key(target->object, target->group), mapped = map_get(&lockstep->source_group, key);
    expected = mapped >> 32 == source->object->id ? (uint32_t)mapped : source->group;
    map_put(lockstep->arena, &lockstep->source_group, key, group_key(source->object, expected));
  }
  if (expected == source->group) {
    if (is_created_group(source))
      map_put(lockstep->arena, &lockstep->target_group, group_key(source->object, source->group),
              target->group);
    return true;
  }
  if (pair->point->by_value) return true;
  if (((source->guessed || target->guessed) && machine_of(lockstep, SOURCE)->rebuilt_pointer) ||
      (target->guessed && machine_of(lockstep, TARGET)->rebuilt_pointer))
    return excuse(pair, "a pointer was rebuilt by integer arithmetic");
  return differ(pair, FAILURE_GROUP_MERGED, NULL);
}

// The IrCapture bits that the outermost function has ruled out for this pointer.
static uint8_t uncaptured_at_exit(const Origin *origin) {
  for (const BorrowTag *borrow = origin ? origin->borrow : NULL; borrow; borrow = borrow->parent)
    if (borrow->frame == 1 && !borrow->active) return borrow->attributes.uncaptured;
  return 0;
}

static bool hand_over(const ScalarPair *pair, Object *object) {
  Lockstep *lockstep = pair->lockstep;
  ObjectInfo *info = object_info(lockstep, object);
  const Origin *origins[SIDE_COUNT] = {pair->source->origin, pair->target->origin};
  info->revealed = true;
  if (pair->point->escape > info->escape) {
    info->escape = pair->point->escape;
    info->escaped_at = lockstep->event_count;
    lockstep->escape_count++;
  }
  for (SideId side = SOURCE; side < SIDE_COUNT && pair->point->escape; side++)
    if (origins[side] && origins[side]->borrow)
      object_info(lockstep, origins[side]->object)->kept_borrow = origins[side]->borrow;
  if (!object->constant && origins[SOURCE] &&
      (uncaptured_at_exit(origins[TARGET]) & ~uncaptured_at_exit(origins[SOURCE])))
    return differ(pair, FAILURE_UB,
                  "the function lets this pointer escape, which only the target's captures(...) rules out");
  return compare_groups(pair);
}

// Inlining and stack colouring reuse a slot, and a callee that captures nothing cannot tell slots apart.
static bool may_rematch(Lockstep *lockstep, Object *source, Object *target) {
  return !object_info(lockstep, source)->settled ||
         (source->storage == STORAGE_STACK && (source->dead || target->dead));
}

static void unmatch(Lockstep *lockstep, Object *object) {
  ObjectInfo *info = object_info(lockstep, object);
  if (!info->counterpart) return;
  ObjectInfo *other = object_info(lockstep, info->counterpart);
  other->rematched = info->rematched = true;
  other->counterpart = info->counterpart = NULL;
}

static bool match_objects(Lockstep *lockstep, Object *source, Object *target) {
  ObjectInfo *info = object_info(lockstep, source);
  Object *rival = object_info(lockstep, target)->counterpart;
  if (info->counterpart == target) return true;
  if (source->storage != target->storage || target->size < source->size) return false;
  if (info->counterpart && !may_rematch(lockstep, source, info->counterpart)) return false;
  if (rival && !may_rematch(lockstep, rival, target)) return false;
  if (!info->counterpart && !info->rematched) PUSH(lockstep->arena, &lockstep->revealed, source);
  // The groups that the outside holds have counterparts in the old object only.
  if (info->counterpart) lockstep->target_group = (Map){0};
  unmatch(lockstep, source);
  unmatch(lockstep, target);
  info->counterpart = target;
  object_info(lockstep, target)->counterpart = source;
  return true;
}

static bool is_copied_out(Lockstep *lockstep, Object *source) {
  return source && object_info(lockstep, source)->copied_out;
}

// LLVM passes the original in place of a copy, and the destination in place of a temporary.
static bool differ_in_object(const ScalarPair *pair, Object *source, Object *target) {
  Lockstep *lockstep = pair->lockstep;
  Object *rival = target && target->local ? object_info(lockstep, target)->counterpart : NULL;
  if ((pair->point->where == AT_ARGUMENT && pair->point->escape != ESCAPE_WRITE) ||
      is_copied_out(lockstep, source) || is_copied_out(lockstep, rival)) {
    lockstep_abandon(lockstep, "the sides pass different objects, one of which may stand for a copy");
    return false;
  }
  return differ(pair, FAILURE_VALUE, NULL);
}

static void note_lifetimes(Lockstep *lockstep, const Object *source, const Object *target) {
  uint64_t key = group_key(target, target->lifetime), known = map_get(&lockstep->source_lifetime, key);
  bool is_sole = !known || known == source->lifetime;
  map_put(lockstep->arena, &lockstep->source_lifetime, key, is_sole ? source->lifetime : SEVERAL_LIFETIMES);
}

static bool compare_local_address(const ScalarPair *pair, Object *source) {
  Lockstep *lockstep = pair->lockstep;
  Object *target = symbol_object(machine_of(lockstep, TARGET), pair->target->symbol);
  if (source->dead) return true;
  if (!target &&
      (pair->target->unknown || pair->point->by_value || !object_holds(source, pair->source->bits, 1)) &&
      !(pair->target->marks & MARK_UNDEF))
    return excuse(pair, "a value depends on the address of a local object");
  uint64_t mask = low_bits(pair->type->bits);
  if (!target || ((pair->source->bits - source->address) ^ (pair->target->bits - target->address)) & mask ||
      !match_objects(lockstep, source, target))
    return differ_in_object(pair, source, target);
  if (target->align < source->align)
    return differ(pair, FAILURE_VALUE, "the target's object has less alignment than the source's");
  if (pair->point->escape) object_info(lockstep, source)->settled = true;
  note_lifetimes(lockstep, source, target);
  return hand_over(pair, source);
}

// One frozen value must be matched by the same bits each time it leaves.
static bool compare_open(const ScalarPair *pair) {
  Lockstep *lockstep = pair->lockstep;
  const Scalar *source = pair->source;
  if (source->symbol % 2 && !(source->marks & MARK_CLASS_KNOWN) && pair->type->bits <= 64) {
    uint64_t key = hash_mix(hash_mix(source->symbol, pair->type->bits), source->bits);
    const Scalar *before = (const Scalar *)(uintptr_t)map_get(&lockstep->frozen_values, key);
    if (before && before->bits != pair->target->bits)
      return differ(pair, FAILURE_VALUE,
                    "the source uses one frozen value twice, and the target two different ones");
    map_put(lockstep->arena, &lockstep->frozen_values, key,
            (uintptr_t)arena_copy(lockstep->arena, pair->target, sizeof *before));
  }
  return (source->marks & MARK_UNDEF) || scalar_same_bits(source, pair->target, pair->type->bits) ||
         excuse(pair, "a value depends on an open choice of the source");
}

// For pointers to two different objects: constants and functions may stand in for their like.
static Agreement compare_stand_ins(const ScalarPair *pair) {
  const Origin *source = pair->source->origin, *target = pair->target->origin;
  if (!source || !target || !source->object->global || !target->object->global || !source->object->constant ||
      !target->object->constant ||
      pair->source->bits - source->object->address != pair->target->bits - target->object->address)
    return DIFFERS;
  return compare_addresses(lockstep_matching(pair->lockstep), source->object->global, target->object->global);
}

// LLVM splits an internal @table into @table.0, @table.1 and so on.
static bool is_split_off(const Origin *source, const Origin *target) {
  const IrGlobal *whole = source ? source->object->global : NULL,
                 *part = target ? target->object->global : NULL;
  return whole && part && whole->linkage == IR_INTERNAL && part->linkage == IR_INTERNAL &&
         starts_with(part->name, whole->name) && part->name[strlen(whole->name)] == '.';
}

static bool compare_provenance(const ScalarPair *pair) {
  const Origin *source = pair->source->origin, *target = pair->target->origin;
  if (!source || !pair->source->bits) return true;
  if (target && object_info(pair->lockstep, source->object)->counterpart == target->object)
    return hand_over(pair, source->object);
  if (pair->point->by_value) return true;
  if (!target || source->guessed || target->guessed)
    return excuse(pair, "a pointer has lost its provenance in an integer");
  return differ(pair, FAILURE_VALUE, "the address is the same, but it is based on another object");
}

static bool target_is_less_defined(const ScalarPair *pair) {
  if (!(pair->target->marks & MARK_UNDEF)) return false;
  if (!(pair->source->marks & MARK_ANY_UNDEF)) return true;
  for (uint32_t i = 0; i < word_count(pair->type->bits); i++)
    if (scalar_unknown_word(pair->target, i) & ~scalar_unknown_word(pair->source, i)) return true;
  return false;
}

static bool known_bits_differ(const ScalarPair *pair) {
  for (uint32_t i = 0; i < word_count(pair->type->bits); i++)
    if ((scalar_word(pair->source, i) ^ scalar_word(pair->target, i)) & ~scalar_unknown_word(pair->source, i))
      return true;
  return false;
}

static bool compare_scalar(const ScalarPair *pair) {
  Lockstep *lockstep = pair->lockstep;
  const Scalar *source = pair->source, *target = pair->target;
  if (is_poison(source)) return true;
  if (source->marks & MARK_MAYBE_POISON)
    return (!is_poison(target) && scalar_same_bits(source, target, pair->type->bits)) ||
           excuse(pair, "a value of the source may be poison");
  if (is_poison(target))
    return machine_of(lockstep, TARGET)->rebuilt_poison
               ? excuse(pair, "poison has spread where bytes were rebuilt")
               : differ(pair, FAILURE_POISON, NULL);
  if (target_is_less_defined(pair)) return differ(pair, FAILURE_POISON, NULL);
  Object *local = symbol_object(machine_of(lockstep, SOURCE), source->symbol);
  if (local && pair->type->bits == lockstep->pointer_type.bits) return compare_local_address(pair, local);
  if (known_bits_differ(pair)) {
    Object *other = symbol_object(machine_of(lockstep, TARGET), target->symbol);
    if (other && pair->type->kind == IR_PTR) return differ_in_object(pair, NULL, other);
    if (is_split_off(source->origin, target->origin) &&
        !lockstep_version(lockstep, TARGET, source->origin->object->global))
      return excuse(pair, "the target has split an internal global");
    Agreement pointees = compare_stand_ins(pair);
    if (pointees == MAY_DIFFER) return excuse(pair, "the target may have merged or renamed a global");
    return pointees == AGREES || differ(pair, FAILURE_VALUE, NULL);
  }
  return source->unknown ? compare_open(pair) : compare_provenance(pair);
}

bool compare_value(Lockstep *lockstep, const IrType *type, const Scalar *source, const Scalar *target,
                   const ObservationPoint *point) {
  assert(lockstep->live_sides == SIDE_COUNT);
  for (uint64_t i = 0; i < type->scalar_count; i++) {
    const IrType *lane = type->scalars ? type->scalars[i].type : type;
    ObservationPoint own = *point;
    own.by_value |= lane->kind != IR_PTR;
    if (!compare_scalar(&(ScalarPair){lockstep, lane, &source[i], &target[i], &own})) return false;
  }
  return true;
}
