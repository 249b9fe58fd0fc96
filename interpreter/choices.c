#include "interpreter/choices.h"

#include "interpreter/integers.h"

static bool take_from_tape(Tape *tape, const Scalar *value, uint32_t width, Scalar *result) {
  uint64_t start = tape->wanted;
  tape->wanted += width > 64 ? width : (uint32_t)__builtin_popcountll(value->unknown);
  if (tape->wanted > tape->length) return false;
  *result = (Scalar){.bits = value->bits & ~value->unknown};
  uint64_t bits = tape->bits >> start;
  for (uint64_t open = value->unknown; open; open &= open - 1, bits >>= 1)
    if (bits & 1) result->bits |= open & -open;
  return true;
}

// Mostly the values at which code tends to change its behaviour.
static uint64_t random_bits(Random *random, uint32_t width) {
  const uint64_t edges[] = {0, 1, UINT64_MAX, UINT64_C(1) << ((width - 1) % 64)};
  return random_percent(random, 50) ? edges[random_below(random, COUNT_OF(edges))] : random_next(random);
}

Scalar choice_make(ConcreteMachine *machine, const IrInst *inst, uint32_t nth, uint32_t lane,
                   const Scalar *value, uint32_t width) {
  Scalar result = *value;
  machine->made_choice = true;
  machine->changes++;
  if (take_from_tape(&machine->tape, value, width, &result)) return result;
  const uint64_t *words = machine->host->choice ? machine->host->choice(machine, inst, nth, lane) : NULL;
  if (width > 64 && words && is_poison(value)) {
    result = scalar_from_words(machine, words, width);
    result = scalar_opened(machine, &result, width, 0);
  } else if (width <= 64 && (words || (machine->random_choices && inst->op == IR_FREEZE))) {
    uint64_t picked = words ? words[0] : random_bits(&machine->choice_random, width);
    result.bits = (value->bits & ~value->unknown) | (picked & value->unknown);
  }
  result.marks = 0;
  result.bytes = NULL;
  result.symbol = machine_new_symbol(machine);
  return result;
}

Scalar choice_of_bit(ConcreteMachine *machine, const IrInst *inst, uint32_t lane) {
  return choice_make(machine, inst, machine_count(machine, inst), lane, &(Scalar){.unknown = 1}, 1);
}

static Scalar freeze_lane(ConcreteMachine *machine, const IrInst *inst, uint32_t nth, uint32_t lane,
                          const Scalar *value) {
  uint32_t width = inst->type->scalars[lane].type->bits;
  if (is_poison(value) && !value->bytes) {
    Scalar any = scalar_opened(machine, &(Scalar){0}, width, MARK_POISON);
    return choice_make(machine, inst, nth, lane, &any, width);
  }
  if (!(value->marks & (MARK_POISON | MARK_ILL_DEFINED))) return *value;
  if ((value->marks & (MARK_POISON | MARK_ILL_DEFINED)) == MARK_UNDEF && !value->origin)
    return choice_make(machine, inst, nth, lane, value, width);
  // Which values are possible is not known exactly, so the concrete one is the only safe pick. That also
  // keeps the sound bytes of a value that is partly poison.
  Scalar result = *value;
  if (value->marks & (MARK_POISON | MARK_MAYBE_POISON)) result = scalar_opened(machine, value, width, 0);
  machine->rebuilt_pointer |= value->bytes != NULL;
  result.marks = 0;
  result.bytes = NULL;
  result.symbol = machine_new_symbol(machine);
  return result;
}

void choice_freeze(ConcreteMachine *machine, const IrInst *inst, const Scalar *value, Scalar *result) {
  uint32_t nth = machine_count(machine, inst);
  for (uint32_t lane = 0; lane < inst->type->scalar_count; lane++)
    result[lane] = freeze_lane(machine, inst, nth, lane, &value[lane]);
}
