#include "validator/local/poison_pins.h"

#include "support/text.h"
#include "support/vec.h"

// Parameters and constants cross no cut point.
static bool is_shared(const IrValue *value) {
  return value->kind != IR_REGISTER || !value->inst;
}

typedef struct Place {
  const IrValue *base;
  uint64_t offset;
} Place;

static bool add_constant_steps(const IrInst *gep, uint64_t *offset) {
  uint64_t sum = 0;
  for (const IrGepStep *step = gep->steps; step < gep->steps + gep->step_count; step++) {
    if (step->index && step->index->kind != IR_NUMBER) return false;
    sum += step->scale * (step->index ? step->index->words[0] : 1);
  }
  *offset += sum;
  return true;
}

static Place place_of(const IrValue *pointer) {
  Place place = {pointer, 0};
  // Unreachable code may have cycles.
  for (uint32_t depth = 0; depth < 64 && !is_shared(place.base); depth++) {
    const IrInst *inst = place.base->inst;
    if (inst->op != IR_LAUNDER && inst->op != IR_STRIP &&
        !(inst->op == IR_GEP && add_constant_steps(inst, &place.offset)))
      break;
    place.base = inst->operands[0];
  }
  return place;
}

// The sides have their own registers, so parameters go by their position and the others by their names.
static bool is_same_place(Place x, Place y) {
  if (x.offset != y.offset || x.base->kind != y.base->kind) return false;
  if (x.base->kind != IR_REGISTER) return true;
  if (!x.base->inst || !y.base->inst) return !x.base->inst && !y.base->inst && x.base->index == y.base->index;
  return string_equal(x.base->name, y.base->name);
}

typedef VEC(Place) Places;

static bool may_be_refined(const IrValue *value) {
  return value->kind == IR_POISON || value->kind == IR_UNDEF || !is_shared(value);
}

static Places places_with_own_values(Arena *arena, const IrFunction *source) {
  Places places = {0};
  for (const IrBlock *block = source->blocks; block < source->blocks + source->block_count; block++)
    for (const IrInst *inst = block->insts; inst <= ir_terminator(block); inst++)
      if (inst->op == IR_STORE && !(inst->flags & IR_TAGGED) && may_be_refined(inst->operands[0]))
        PUSH(arena, &places, place_of(inst->operands[1]));
  return places;
}

static bool loads_from(const Places *places, const IrInst *load) {
  Place place = place_of(load->operands[0]);
  for (size_t i = 0; i < places->count; i++)
    if (is_same_place(places->items[i], place)) return true;
  return false;
}

// Whether, going one way through its block, a lifetime marker of its pointer comes before any other pin.
static bool meets_marker(const IrInst *store, ptrdiff_t direction, IrOpcode marker) {
  const IrInst *last = direction > 0 ? ir_terminator(store->block) : store->block->insts;
  for (const IrInst *inst = store; inst != last;) {
    inst += direction;
    if (inst->flags & IR_TAGGED) return false;
    if (inst->op == marker && inst->operands[0] == store->operands[1]) return true;
  }
  return false;
}

static bool is_only_pin_of_lifetime(const IrInst *store) {
  return meets_marker(store, -1, IR_LIFETIME_START) && meets_marker(store, 1, IR_LIFETIME_END);
}

static bool pins_own_value(const Places *written, const IrInst *access) {
  if (access->op == IR_LOAD) return loads_from(written, access);
  if (access->op != IR_STORE || is_shared(access->operands[0]) || is_only_pin_of_lifetime(access))
    return false;
  const IrInst *origin = access->operands[0]->inst;
  return origin->op != IR_LOAD || loads_from(written, origin);
}

bool may_pin_carried_poison(Arena *arena, const IrFunction *source, const IrFunction *target) {
  Places written = places_with_own_values(arena, source);
  for (const IrBlock *block = target->blocks; block < target->blocks + target->block_count; block++)
    for (const IrInst *inst = block->insts; inst <= ir_terminator(block); inst++)
      if ((inst->flags & IR_TAGGED) && pins_own_value(&written, inst)) return true;
  return false;
}
