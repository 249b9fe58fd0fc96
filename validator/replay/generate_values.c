// Single values: small and boundary numbers, constants of the code, and pointers that are new or alias.
#include "validator/replay/generator.h"

#include "interpreter/attributes.h"
#include "interpreter/pins.h"

#include <string.h>

// A new object has room before the pointer too, for a vtable's offsets or an enclosing struct.
enum { ROOM_AFTER = 8192, OBJECT_ALIGNMENT = 64 };

#define PICK(random, vec) ((vec)->items[random_below((random), (uint32_t)(vec)->count)])

void generator_next_draw(ScenarioGenerator *generator) {
  uint32_t index = generator->draws++;
  uint64_t salt = index < MAX_SALTS ? generator->input->salts[index] : 0;
  generator->random.state = hash_mix(generator->input->seed, (uint64_t)index << 8 | salt);
}

static const uint64_t *one_word(ScenarioGenerator *generator, uint64_t word) {
  return arena_copy(generator->lockstep->arena, &word, sizeof word);
}

static uint32_t add_object(ScenarioGenerator *generator, const ScenarioObject *object) {
  PUSH(generator->lockstep->arena, &generator->scenario.objects, *object);
  return (uint32_t)generator->scenario.objects.count;
}

uint32_t generator_object_number(ScenarioGenerator *generator, Object *object) {
  Lockstep *lockstep = generator->lockstep;
  ObjectInfo *info = object_info(lockstep, object);
  if (info->number || (!object->global && !object->site)) return info->number;
  ScenarioObject proposal = {object->global ? OBJECT_GLOBAL : OBJECT_LOCAL, object->address, object->size,
                             .name = object->global ? object->global->name : NULL,
                             .origin = {object->site, object->nth}};
  info->number = add_object(generator, &proposal);
  map_put(lockstep->arena, &lockstep->object_by_number, info->number, (uintptr_t)object);
  return info->number;
}

ScenarioScalar generator_describe(ScenarioGenerator *generator, const Scalar *pointer) {
  ScenarioScalar scalar = {.words = one_word(generator, pointer->bits)};
  const Origin *origin = pointer->origin;
  if (!origin) return scalar;
  scalar.provenance.object = generator_object_number(generator, origin->object);
  if (origin->group == STRIPPED_GROUP) {
    scalar.provenance.group = GROUP_STRIPPED;
  } else if (origin->group >= FIRST_OUTSIDE_GROUP) {
    scalar.provenance.group = GROUP_OUTSIDE;
    scalar.provenance.number = origin->group - FIRST_OUTSIDE_GROUP;
  } else if (is_laundered_group(origin->group)) {
    Launder launder =
        machine_of(generator->lockstep, SOURCE)->launders.items[origin->group - FIRST_LAUNDERED_GROUP];
    scalar.provenance.group = GROUP_LAUNDERED;
    scalar.provenance.origin = (Occurrence){launder.site, launder.nth};
  }
  return scalar;
}

static ScenarioScalar new_pointer(ScenarioGenerator *generator, const IrValueAttributes *attributes) {
  Random *random = &generator->random;
  uint64_t align = attributes->align > OBJECT_ALIGNMENT ? attributes->align : OBJECT_ALIGNMENT;
  uint64_t size = align + ROOM_AFTER + attributes->dereferenceable + attributes->dereferenceable_or_null +
                  attributes->pointee_size;
  ScenarioObject object = {OBJECT_OUTSIDE, lockstep_free_address(generator->lockstep, size, align), size,
                           .on_heap = true};
  uint64_t offset = align;
  if (random_percent(random, generator->input->odds.wild / 4))
    offset += attributes->align ? attributes->align : UINT64_C(1) << random_below(random, 5);
  return (ScenarioScalar){one_word(generator, object.address + offset),
                          .provenance.object = add_object(generator, &object)};
}

// The same object: at the same address or nearby, and in the same group or not.
static ScenarioScalar related_pointer(ScenarioGenerator *generator, ScenarioScalar pointer,
                                      uint32_t percent_moved) {
  Random *random = &generator->random;
  const Hints *hints = generator->hints;
  if (random_percent(random, percent_moved)) {
    uint64_t stride = hints->strides.count && random_percent(random, 70) ? PICK(random, &hints->strides) : 8;
    pointer.words = one_word(generator, pointer.words[0] + stride * (1 + random_below(random, 3)));
  } else if (random_percent(random, 50)) {
    pointer.provenance.group = random_percent(random, 20) ? GROUP_STRIPPED : GROUP_OUTSIDE;
    pointer.provenance.number = ++generator->group_count;
  }
  return pointer;
}

static bool find_held_pointer(ScenarioGenerator *generator, const ValueRequest *request,
                              ScenarioScalar *pointer) {
  if (!generator->pointers.count) return false;
  *pointer = random_percent(&generator->random, 50) ? generator->pointers.items[generator->pointers.count - 1]
                                                    : PICK(&generator->random, &generator->pointers);
  return !request->at_entry ||
         generator->scenario.objects.items[pointer->provenance.object - 1].kind != OBJECT_LOCAL;
}

static bool may_be_null(const IrValueAttributes *attributes) {
  return !(attributes->flags & (IR_NONNULL | IR_BYVAL | IR_SRET)) && !attributes->dereferenceable;
}

static ScenarioScalar generate_pointer(ScenarioGenerator *generator, const ValueRequest *request) {
  Random *random = &generator->random;
  const GeneratorOdds *odds = &generator->input->odds;
  const Hints *hints = generator->hints;
  if (may_be_null(request->attributes) && random_percent(random, odds->null))
    return (ScenarioScalar){.words = one_word(generator, 0)};
  if (request->attributes->flags & (IR_NOALIAS | IR_BYVAL))
    return new_pointer(generator, request->attributes);
  const IrValue *hint = NULL;
  if (hints->pointers.count && random_percent(random, 25))
    hint = PICK(random, &hints->pointers);
  else if (hints->variables.count && random_percent(random, odds->alias / 3))
    hint = PICK(random, &hints->variables);
  if (hint) {
    const Scalar *constant = machine_value(machine_of(generator->lockstep, SOURCE), hint);
    const Object *object = origin_object(constant->origin);
    if (object && (object->constant || object->global->linkage != IR_INTERNAL))
      return generator_describe(generator, constant);
  }
  // Adjacent pointers are often the two ends of an array.
  if (request->neighbour && random_percent(random, odds->array)) {
    ScenarioScalar end = generator_describe(generator, request->neighbour);
    if (end.provenance.object) return related_pointer(generator, end, request->precedes_neighbour ? 0 : 45);
  }
  ScenarioScalar pointer;
  if (random_percent(random, odds->alias) && find_held_pointer(generator, request, &pointer))
    pointer = related_pointer(generator, pointer, 20);
  else
    pointer = new_pointer(generator, request->attributes);
  PUSH(generator->lockstep->arena, &generator->pointers, pointer);
  return pointer;
}

static uint64_t boundary_word(Random *random, uint32_t width) {
  uint64_t sign = UINT64_C(1) << ((width - 1) % 64);
  const uint64_t edges[] = {UINT64_MAX, sign, sign - 1,
                            UINT64_C(1) << random_below(random, width < 64 ? width : 64), 0};
  return random_percent(random, 30) ? random_next(random) : edges[random_below(random, COUNT_OF(edges))];
}

static void generate_integer(ScenarioGenerator *generator, uint32_t width, uint64_t *words) {
  Random *random = &generator->random;
  const Hints *hints = generator->hints;
  uint32_t count = word_count(width);
  if (random_percent(random, generator->input->odds.wild)) {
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

static void keep_in_range(ScenarioGenerator *generator, const IrValueAttributes *attributes, uint32_t width,
                          uint64_t *words) {
  Scalar value = scalar_from_words(machine_of(generator->lockstep, SOURCE), words, width);
  for (uint32_t i = 0; i < attributes->range_count; i++)
    if (range_contains(&attributes->ranges[i], &value, width)) return;
  const IrRange *range = &attributes->ranges[random_below(&generator->random, attributes->range_count)];
  bool last = width <= 64 && random_percent(&generator->random, 50);
  memcpy(words, range->low, word_count(width) * sizeof *words);
  if (last) words[0] = (range->high[0] - 1) & low_bits(width);
}

// A sign, an exponent near that of 1 or at an end of its range, and two leading bits of fraction.
static void generate_float(ScenarioGenerator *generator, const IrType *type, uint64_t *words) {
  static const uint32_t exponent_widths[] = {[IR_HALF] = 5,    [IR_BFLOAT] = 8, [IR_SINGLE] = 8,
                                             [IR_DOUBLE] = 11, [IR_X87] = 15,   [IR_QUAD] = 15};
  Random *random = &generator->random;
  uint32_t width = exponent_widths[type->format], shift = type->bits - 1 - width;
  bool wild = random_percent(random, 10 + generator->input->odds.wild);
  uint64_t exponent = low_bits(width - 1) + random_below(random, 6) - 1;
  if (wild) exponent = (random_below(random, 4) - UINT64_C(2)) & low_bits(width);
  words[shift / 64] = ((uint64_t)random_percent(random, 35) << width | exponent) << (shift % 64);
  if (type->format == IR_X87) words[--shift / 64] |= (uint64_t)(exponent != 0) << 63;
  if (random_percent(random, 50))
    words[(shift - 2) / 64] |= (uint64_t)random_below(random, 4) << ((shift - 2) % 64);
  if (!wild && random_percent(random, 25)) words[0] |= random_next(random) & low_bits(shift - 2);
}

ScenarioScalar generate_scalar(ScenarioGenerator *generator, const IrType *type,
                               const ValueRequest *request) {
  const IrValueAttributes *attributes = request->attributes;
  generator_next_draw(generator);
  uint64_t *words = NEW_ARRAY(generator->lockstep->arena, uint64_t, word_count(type->bits));
  bool must_be_defined = (attributes->flags & (IR_NOUNDEF | IR_BYVAL | IR_SRET)) ||
                         attributes->dereferenceable || attributes->dereferenceable_or_null;
  if (!must_be_defined &&
      random_percent(&generator->random, generator->input->odds.poison / (type->kind == IR_PTR ? 3 : 1)))
    return (ScenarioScalar){words, .poison = true};
  if (type->kind == IR_PTR) return generate_pointer(generator, request);
  if (type->kind == IR_FLOAT)
    generate_float(generator, type, words);
  else
    generate_integer(generator, type->bits, words);
  if (type->kind == IR_INT && attributes->range_count)
    keep_in_range(generator, attributes, type->bits, words);
  return (ScenarioScalar){.words = words};
}

const ScenarioScalar *generate_value(ScenarioGenerator *generator, const IrType *type,
                                     const ValueRequest *request) {
  ScenarioScalar *scalars = NEW_ARRAY(generator->lockstep->arena, ScenarioScalar, type->scalar_count);
  for (uint64_t i = 0; i < type->scalar_count; i++)
    scalars[i] = generate_scalar(generator, type->scalars[i].type, request);
  return scalars;
}
