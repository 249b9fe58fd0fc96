// Single values: small and boundary numbers, constants of the code, and pointers that are new or alias.
#include "validator/replay/inventor.h"

#include "interpreter/pins.h"
#include "interpreter/promises.h"

#include <string.h>

// A new object has room before the pointer too, for a vtable's offsets or an enclosing struct.
enum { ROOM_AFTER = 8192, OBJECT_ALIGNMENT = 64 };

#define PICK(random, vec) ((vec)->items[random_below((random), (uint32_t)(vec)->count)])

void invent_next(Inventor *inventor) {
  uint32_t index = inventor->inventions++;
  uint64_t salt = index < MAX_SALTS ? inventor->recipe->salts[index] : 0;
  inventor->random.state = hash_mix(inventor->recipe->seed, (uint64_t)index << 8 | salt);
}

static const uint64_t *one_word(Inventor *inventor, uint64_t word) {
  return arena_copy(inventor->stage->arena, &word, sizeof word);
}

static uint32_t add_object(Inventor *inventor, const ScenarioObject *object) {
  PUSH(inventor->stage->arena, &inventor->scenario.objects, *object);
  return (uint32_t)inventor->scenario.objects.count;
}

uint32_t invent_number(Inventor *inventor, Object *object) {
  Stage *stage = inventor->stage;
  Standing *standing = standing_of(stage, object);
  if (standing->number || (!object->global && !object->site)) return standing->number;
  ScenarioObject proposal = {object->global ? OBJECT_GLOBAL : OBJECT_LOCAL, object->address, object->size,
                             .name = object->global ? object->global->name : NULL,
                             .origin = {object->site, object->nth}};
  standing->number = add_object(inventor, &proposal);
  map_put(stage->arena, &stage->object_by_number, standing->number, (uintptr_t)object);
  return standing->number;
}

ScenarioScalar invent_describe(Inventor *inventor, const Scalar *pointer) {
  ScenarioScalar scalar = {.words = one_word(inventor, pointer->bits)};
  const Origin *origin = pointer->origin;
  if (!origin) return scalar;
  scalar.provenance.object = invent_number(inventor, origin->object);
  if (origin->group == STRIPPED_GROUP) {
    scalar.provenance.group = GROUP_STRIPPED;
  } else if (origin->group >= FIRST_OUTSIDE_GROUP) {
    scalar.provenance.group = GROUP_OUTSIDE;
    scalar.provenance.number = origin->group - FIRST_OUTSIDE_GROUP;
  } else if (is_laundered_group(origin->group)) {
    Launder launder =
        machine_of(inventor->stage, SOURCE)->launders.items[origin->group - FIRST_LAUNDERED_GROUP];
    scalar.provenance.group = GROUP_LAUNDERED;
    scalar.provenance.origin = (Occurrence){launder.site, launder.nth};
  }
  return scalar;
}

static ScenarioScalar new_pointer(Inventor *inventor, const IrValueAttributes *promises) {
  Random *random = &inventor->random;
  uint64_t align = promises->align > OBJECT_ALIGNMENT ? promises->align : OBJECT_ALIGNMENT;
  uint64_t size = align + ROOM_AFTER + promises->dereferenceable + promises->dereferenceable_or_null +
                  promises->pointee_size;
  ScenarioObject object = {OBJECT_OUTSIDE, stage_free_address(inventor->stage, size, align), size,
                           .on_heap = true};
  uint64_t offset = align;
  if (random_percent(random, inventor->recipe->temper.wild / 4))
    offset += promises->align ? promises->align : UINT64_C(1) << random_below(random, 5);
  return (ScenarioScalar){one_word(inventor, object.address + offset),
                          .provenance.object = add_object(inventor, &object)};
}

// The same object: at the same address or nearby, and in the same group or not.
static ScenarioScalar related_pointer(Inventor *inventor, ScenarioScalar pointer, uint32_t percent_moved) {
  Random *random = &inventor->random;
  const Hints *hints = inventor->hints;
  if (random_percent(random, percent_moved)) {
    uint64_t stride = hints->strides.count && random_percent(random, 70) ? PICK(random, &hints->strides) : 8;
    pointer.words = one_word(inventor, pointer.words[0] + stride * (1 + random_below(random, 3)));
  } else if (random_percent(random, 50)) {
    pointer.provenance.group = random_percent(random, 20) ? GROUP_STRIPPED : GROUP_OUTSIDE;
    pointer.provenance.number = ++inventor->group_count;
  }
  return pointer;
}

static bool find_held_pointer(Inventor *inventor, const Need *need, ScenarioScalar *pointer) {
  if (!inventor->pointers.count) return false;
  *pointer = random_percent(&inventor->random, 50) ? inventor->pointers.items[inventor->pointers.count - 1]
                                                   : PICK(&inventor->random, &inventor->pointers);
  return !need->at_entry ||
         inventor->scenario.objects.items[pointer->provenance.object - 1].kind != OBJECT_LOCAL;
}

static bool may_be_null(const IrValueAttributes *promises) {
  return !(promises->flags & (IR_NONNULL | IR_BYVAL | IR_SRET)) && !promises->dereferenceable;
}

static ScenarioScalar invent_pointer(Inventor *inventor, const Need *need) {
  Random *random = &inventor->random;
  const Temper *temper = &inventor->recipe->temper;
  const Hints *hints = inventor->hints;
  if (may_be_null(need->promises) && random_percent(random, temper->null))
    return (ScenarioScalar){.words = one_word(inventor, 0)};
  if (need->promises->flags & (IR_NOALIAS | IR_BYVAL)) return new_pointer(inventor, need->promises);
  const IrValue *hint = NULL;
  if (hints->pointers.count && random_percent(random, 25))
    hint = PICK(random, &hints->pointers);
  else if (hints->variables.count && random_percent(random, temper->alias / 3))
    hint = PICK(random, &hints->variables);
  if (hint) {
    const Scalar *constant = machine_value(machine_of(inventor->stage, SOURCE), hint);
    const Object *object = origin_object(constant->origin);
    if (object && (object->constant || object->global->linkage != IR_INTERNAL))
      return invent_describe(inventor, constant);
  }
  // Adjacent pointers are often the two ends of an array.
  if (need->neighbour && random_percent(random, temper->array)) {
    ScenarioScalar end = invent_describe(inventor, need->neighbour);
    if (end.provenance.object) return related_pointer(inventor, end, need->precedes_neighbour ? 0 : 45);
  }
  ScenarioScalar pointer;
  if (random_percent(random, temper->alias) && find_held_pointer(inventor, need, &pointer))
    pointer = related_pointer(inventor, pointer, 20);
  else
    pointer = new_pointer(inventor, need->promises);
  PUSH(inventor->stage->arena, &inventor->pointers, pointer);
  return pointer;
}

static uint64_t boundary_word(Random *random, uint32_t width) {
  uint64_t sign = UINT64_C(1) << ((width - 1) % 64);
  const uint64_t edges[] = {UINT64_MAX, sign, sign - 1,
                            UINT64_C(1) << random_below(random, width < 64 ? width : 64), 0};
  return random_percent(random, 30) ? random_next(random) : edges[random_below(random, COUNT_OF(edges))];
}

static void invent_integer(Inventor *inventor, uint32_t width, uint64_t *words) {
  Random *random = &inventor->random;
  const Hints *hints = inventor->hints;
  uint32_t count = word_count(width);
  if (random_percent(random, inventor->recipe->temper.wild)) {
    for (uint32_t i = 0; i < count; i++)
      words[i] = boundary_word(random, i + 1 < count ? 64 : width - 64 * i);
  } else {
    words[0] = random_below(random, random_percent(random, 70) ? 4 : 20);
    if (hints->numbers.count && random_percent(random, 35))
      words[0] = PICK(random, &hints->numbers) +
                 (random_percent(random, 30) ? random_below(random, 3) - UINT64_C(1) : 0);
    for (uint32_t i = 1; i < count; i++) words[i] = (int64_t)words[0] < 0 ? UINT64_MAX : 0;
  }
  words[count - 1] &= low_bits(width - 64 * (count - 1));
}

static void keep_in_range(Inventor *inventor, const IrValueAttributes *promises, uint32_t width,
                          uint64_t *words) {
  Scalar value = scalar_from_words(machine_of(inventor->stage, SOURCE), words, width);
  for (uint32_t i = 0; i < promises->range_count; i++)
    if (range_contains(&promises->ranges[i], &value, width)) return;
  const IrRange *range = &promises->ranges[random_below(&inventor->random, promises->range_count)];
  bool last = width <= 64 && random_percent(&inventor->random, 50);
  memcpy(words, range->low, word_count(width) * sizeof *words);
  if (last) words[0] = (range->high[0] - 1) & low_bits(width);
}

// A sign, an exponent near that of 1 or at an end of its range, and two leading bits of fraction.
static void invent_float(Inventor *inventor, const IrType *type, uint64_t *words) {
  static const uint32_t exponent_widths[] = {[IR_HALF] = 5,    [IR_BFLOAT] = 8, [IR_SINGLE] = 8,
                                             [IR_DOUBLE] = 11, [IR_X87] = 15,   [IR_QUAD] = 15};
  Random *random = &inventor->random;
  uint32_t width = exponent_widths[type->format], shift = type->bits - 1 - width;
  bool wild = random_percent(random, 10 + inventor->recipe->temper.wild);
  uint64_t exponent = low_bits(width - 1) + random_below(random, 6) - 1;
  if (wild) exponent = (random_below(random, 4) - UINT64_C(2)) & low_bits(width);
  words[shift / 64] = ((uint64_t)random_percent(random, 35) << width | exponent) << (shift % 64);
  if (type->format == IR_X87) words[--shift / 64] |= (uint64_t)(exponent != 0) << 63;
  if (random_percent(random, 50))
    words[(shift - 2) / 64] |= (uint64_t)random_below(random, 4) << ((shift - 2) % 64);
  if (!wild && random_percent(random, 25)) words[0] |= random_next(random) & low_bits(shift - 2);
}

ScenarioScalar invent_scalar(Inventor *inventor, const IrType *type, const Need *need) {
  const IrValueAttributes *promises = need->promises;
  invent_next(inventor);
  uint64_t *words = NEW_ARRAY(inventor->stage->arena, uint64_t, word_count(type->bits));
  bool must_be_defined = (promises->flags & (IR_NOUNDEF | IR_BYVAL | IR_SRET)) || promises->dereferenceable ||
                         promises->dereferenceable_or_null;
  if (!must_be_defined &&
      random_percent(&inventor->random, inventor->recipe->temper.poison / (type->kind == IR_PTR ? 3 : 1)))
    return (ScenarioScalar){words, .poison = true};
  if (type->kind == IR_PTR) return invent_pointer(inventor, need);
  if (type->kind == IR_FLOAT)
    invent_float(inventor, type, words);
  else
    invent_integer(inventor, type->bits, words);
  if (type->kind == IR_INT && promises->range_count) keep_in_range(inventor, promises, type->bits, words);
  return (ScenarioScalar){.words = words};
}

const ScenarioScalar *invent_value(Inventor *inventor, const IrType *type, const Need *need) {
  ScenarioScalar *scalars = NEW_ARRAY(inventor->stage->arena, ScenarioScalar, type->scalar_count);
  for (uint64_t i = 0; i < type->scalar_count; i++)
    scalars[i] = invent_scalar(inventor, type->scalars[i].type, need);
  return scalars;
}
