// Scalars as words and as big numbers, and values as bytes in memory.
#include "interpreter/machine.h"

#include <string.h>

uint64_t scalar_word(const Scalar *value, uint32_t index) {
  if (value->wide) return value->wide[2 * index];
  return index ? 0 : value->bits;
}

uint64_t scalar_unknown_word(const Scalar *value, uint32_t index) {
  if (value->wide) return value->wide[2 * index + 1];
  return index ? 0 : value->unknown;
}

bool scalar_same_bits(const Scalar *left, const Scalar *right, uint32_t width) {
  for (uint32_t i = 0; i < word_count(width); i++)
    if (scalar_word(left, i) != scalar_word(right, i)) return false;
  return true;
}

bool scalar_surely_differs(const Scalar *left, const Scalar *right, uint32_t width) {
  for (uint32_t i = 0; i < word_count(width); i++) {
    uint64_t known = ~(scalar_unknown_word(left, i) | scalar_unknown_word(right, i));
    if ((scalar_word(left, i) ^ scalar_word(right, i)) & known) return true;
  }
  return false;
}

uint64_t scalar_saturated(const Scalar *value, uint32_t width) {
  for (uint32_t i = 1; i < word_count(width); i++)
    if (scalar_word(value, i)) return UINT64_MAX;
  return value->bits;
}

// Room for pairs of a word and its unknown bits. A narrow value uses the caller's `pair`.
static uint64_t *new_pairs(ConcreteMachine *machine, uint32_t width, uint64_t pair[2]) {
  pair[0] = pair[1] = 0;
  return width <= 64 ? pair : machine_alloc(machine, sizeof(uint64_t) * 2 * word_count(width));
}

static Scalar from_pairs(uint64_t *pairs, uint32_t width) {
  uint32_t last = word_count(width) - 1;
  pairs[2 * last] &= low_bits(width - 64 * last);
  pairs[2 * last + 1] &= low_bits(width - 64 * last);
  Scalar value = {.bits = pairs[0], .wide = last ? pairs : NULL};
  for (uint32_t i = 0; i <= last; i++) value.unknown |= pairs[2 * i + 1];
  return value;
}

Scalar scalar_from_words(ConcreteMachine *machine, const uint64_t *words, uint32_t width) {
  uint64_t pair[2], *pairs = new_pairs(machine, width, pair);
  for (uint32_t i = 0; i < word_count(width); i++) pairs[2 * i] = words[i];
  return from_pairs(pairs, width);
}

_Static_assert(GMP_NUMB_BITS == 64, "a limb of GMP is one of our words");

static void big_to_pairs(const mpz_t number, uint32_t width, uint64_t *pairs) {
  mpz_t wrapped;
  mpz_init(wrapped);
  mpz_fdiv_r_2exp(wrapped, number, width);
  for (uint32_t i = 0; i < word_count(width); i++) pairs[2 * i] = mpz_getlimbn(wrapped, i);
  mpz_clear(wrapped);
}

Scalar scalar_from_big(ConcreteMachine *machine, const mpz_t bits, const mpz_t unknown, uint32_t width) {
  uint64_t pair[2], *pairs = new_pairs(machine, width, pair);
  big_to_pairs(bits, width, pairs);
  if (unknown) big_to_pairs(unknown, width, pairs + 1);
  return from_pairs(pairs, width);
}

static void words_to_big(mpz_t result, const Scalar *value, uint32_t width,
                         uint64_t (*word)(const Scalar *, uint32_t)) {
  mp_limb_t *limbs = mpz_limbs_write(result, word_count(width));
  for (uint32_t i = 0; i < word_count(width); i++) limbs[i] = word(value, i);
  mpz_limbs_finish(result, word_count(width));
}

void scalar_to_big(mpz_t result, const Scalar *value, uint32_t width, bool is_signed) {
  words_to_big(result, value, width, scalar_word);
  if (is_signed && mpz_tstbit(result, width - 1)) mpz_cdiv_r_2exp(result, result, width);
}

void scalar_unknown_to_big(mpz_t result, const Scalar *value, uint32_t width) {
  words_to_big(result, value, width, scalar_unknown_word);
}

Scalar scalar_opened(ConcreteMachine *machine, const Scalar *value, uint32_t width, uint8_t marks) {
  uint64_t pair[2], *pairs = new_pairs(machine, width, pair);
  for (uint32_t i = 0; i < word_count(width); i++) {
    pairs[2 * i] = scalar_word(value, i);
    pairs[2 * i + 1] = UINT64_MAX;
  }
  Scalar opened = from_pairs(pairs, width);
  opened.origin = value->origin;
  opened.marks = marks;
  return opened;
}

Scalar scalar_undef(ConcreteMachine *machine, uint32_t width) {
  return scalar_opened(machine, &(Scalar){0}, width, MARK_UNDEF);
}

static uint32_t byte_position(const ConcreteMachine *machine, uint32_t rank, uint32_t size) {
  return machine->module->big_endian ? size - 1 - rank : rank;
}

static void scalar_to_bytes(ConcreteMachine *machine, const Scalar *value, uint32_t width, bool integer,
                            Byte *bytes) {
  uint32_t size = (width + 7) / 8;
  uint8_t kind = integer ? MARK_AS_INTEGER : 0;
  if (value->bytes) {
    for (uint32_t i = 0; i < size; i++) {
      bytes[i] = value->bytes[i];
      bytes[i].marks = (uint8_t)((bytes[i].marks & ~MARK_AS_INTEGER) | kind);
    }
    return;
  }
  uint8_t marks = (uint8_t)((value->marks & ~MARK_AS_INTEGER) | kind);
  for (uint32_t rank = 0; rank < size; rank++) {
    Byte byte = {.origin = value->origin, .symbol = value->symbol, .marks = marks, .rank = (uint8_t)rank};
    byte.value = (uint8_t)(scalar_word(value, rank / 8) >> (rank % 8 * 8));
    byte.unknown = (uint8_t)(scalar_unknown_word(value, rank / 8) >> (rank % 8 * 8));
    if (!byte.unknown) byte.marks &= (uint8_t)~MARK_ANY_UNDEF;
    bytes[byte_position(machine, rank, size)] = byte;
  }
  if (width % 8 == 0) return;
  // LangRef leaves the bits beyond the type unspecified.
  Byte *top = &bytes[byte_position(machine, size - 1, size)];
  top->unknown |= (uint8_t)(0xff << (width % 8));
  if (!(top->marks & MARK_UNDEF)) top->marks |= MARK_MAYBE_UNDEF;
}

// The marks of a value, from those that any or all of its parts have.
typedef struct MarkMerge {
  uint8_t any, all_unknown;
} MarkMerge;

static void merge_marks(MarkMerge *merge, uint8_t marks, bool unknown) {
  merge->any |= unknown ? marks : marks & ~MARK_ANY_UNDEF;
  if (unknown) merge->all_unknown &= marks;
}

static uint8_t merged_marks(MarkMerge merge) {
  uint8_t marks = merge.any & (MARK_POISON | MARK_MAYBE_POISON | MARK_FOREIGN);
  if (merge.any & MARK_ANY_UNDEF) marks |= merge.all_unknown & MARK_UNDEF ? MARK_UNDEF : MARK_MAYBE_UNDEF;
  return marks;
}

static Scalar scalar_from_bytes(ConcreteMachine *machine, const Byte *bytes, uint32_t width) {
  uint32_t size = (width + 7) / 8;
  uint64_t pair[2], *pairs = new_pairs(machine, width, pair);
  MarkMerge merge = {.all_unknown = 0xff};
  bool alike = true, in_order = true;
  for (uint32_t rank = 0; rank < size; rank++) {
    const Byte *byte = &bytes[byte_position(machine, rank, size)];
    uint8_t used = (uint8_t)low_bits(width - 8 * rank);
    pairs[rank / 8 * 2] |= (uint64_t)byte->value << (rank % 8 * 8);
    pairs[rank / 8 * 2 + 1] |= (uint64_t)byte->unknown << (rank % 8 * 8);
    merge_marks(&merge, byte->marks, byte->unknown & used);
    if (byte->value & ~used & ~byte->unknown) merge.any |= MARK_MAYBE_POISON; // stored with another type
    alike &= byte->origin == bytes->origin && !((byte->marks ^ bytes->marks) & ~MARK_AS_INTEGER);
    in_order &= byte->symbol == bytes->symbol && byte->rank == rank;
  }
  Scalar value = from_pairs(pairs, width);
  value.marks = merged_marks(merge);
  value.origin = bytes->origin;
  if (in_order) value.symbol = bytes->symbol;
  // The class is that of the whole value, whose last byte says which sign it has or that it is a NaN.
  if (in_order && alike && bytes->symbol) value.marks |= bytes->marks & MARK_CLASS_KNOWN;
  if (width % 8 == 0 && (!alike || (!in_order && (bytes->origin || bytes->symbol))))
    value.bytes = memcpy(machine_alloc(machine, size * sizeof(Byte)), bytes, size * sizeof(Byte));
  return value;
}

static uint32_t total_width(const IrType *type) {
  return lane_type(type)->bits * (uint32_t)type->scalar_count;
}

static uint32_t lane_position(const ConcreteMachine *machine, const IrType *type, uint32_t lane) {
  return lane_type(type)->bits * byte_position(machine, lane, (uint32_t)type->scalar_count);
}

// A vector as one integer, which is poison if any lane is.
static Scalar pack_lanes(ConcreteMachine *machine, const IrType *type, const Scalar *lanes) {
  uint32_t width = lane_type(type)->bits;
  uint64_t pair[2], *pairs = new_pairs(machine, total_width(type), pair);
  MarkMerge merge = {.all_unknown = 0xff};
  for (uint32_t lane = 0; lane < type->scalar_count; lane++) {
    merge_marks(&merge, lanes[lane].marks, lanes[lane].unknown);
    machine->rebuilt_poison |= is_poison(&lanes[lane]) != is_poison(lanes);
    machine->rebuilt_pointer |= lanes[lane].origin != NULL;
    for (uint32_t bit = 0, to = lane_position(machine, type, lane); bit < width; bit++, to++) {
      pairs[to / 64 * 2] |= (scalar_word(&lanes[lane], bit / 64) >> (bit % 64) & 1) << (to % 64);
      pairs[to / 64 * 2 + 1] |= (scalar_unknown_word(&lanes[lane], bit / 64) >> (bit % 64) & 1) << (to % 64);
    }
  }
  Scalar packed = from_pairs(pairs, total_width(type));
  packed.marks = merged_marks(merge);
  return packed;
}

static void unpack_lanes(ConcreteMachine *machine, const Scalar *packed, const IrType *type, Scalar *lanes) {
  uint32_t width = lane_type(type)->bits;
  machine->rebuilt_poison |= is_poison(packed) && packed->bytes;
  machine->rebuilt_pointer |= packed->origin || packed->bytes;
  for (uint32_t lane = 0; lane < type->scalar_count; lane++) {
    uint64_t pair[2], *pairs = new_pairs(machine, width, pair);
    for (uint32_t bit = 0, from = lane_position(machine, type, lane); bit < width; bit++, from++) {
      pairs[bit / 64 * 2] |= (scalar_word(packed, from / 64) >> (from % 64) & 1) << (bit % 64);
      pairs[bit / 64 * 2 + 1] |= (scalar_unknown_word(packed, from / 64) >> (from % 64) & 1) << (bit % 64);
    }
    lanes[lane] = from_pairs(pairs, width);
    MarkMerge merge = {.all_unknown = 0xff};
    merge_marks(&merge, packed->marks, lanes[lane].unknown);
    lanes[lane].marks = merged_marks(merge);
  }
}

void value_bitcast(ConcreteMachine *machine, const IrType *from, const Scalar *value, const IrType *to,
                   Scalar *result) {
  if (from->scalar_count == to->scalar_count) {
    for (uint32_t i = 0; i < to->scalar_count; i++) {
      result[i] = value[i];
      result[i].marks &= (uint8_t)~MARK_CLASS_KNOWN;
    }
    return;
  }
  Scalar packed = from->scalar_count == 1 ? *value : pack_lanes(machine, from, value);
  unpack_lanes(machine, &packed, to, result);
  if (!is_poison(&packed) || from->scalar_count == 1) return;
  // Only the lanes that overlap a poison lane are poison.
  uint32_t from_width = lane_type(from)->bits, to_width = lane_type(to)->bits;
  for (uint32_t lane = 0; lane < to->scalar_count; lane++) {
    result[lane].marks &= (uint8_t)~MARK_POISON;
    for (uint32_t i = lane * to_width / from_width; i * from_width < (lane + 1) * to_width; i++)
      result[lane].marks |= value[i].marks & MARK_POISON;
  }
}

static bool is_packed(const IrType *type) {
  return type->kind == IR_VECTOR && type->element->bits % 8;
}

static uint64_t member_offset(const IrType *type, uint64_t index) {
  if (type->kind == IR_STRUCT) return type->offsets[index];
  return index * (type->kind == IR_VECTOR ? type->element->bits / 8 : type->element->stride);
}

static const IrType *member_type(const IrType *type, uint64_t index) {
  return type->kind == IR_STRUCT ? type->fields[index] : type->element;
}

void value_to_bytes(ConcreteMachine *machine, const IrType *type, const Scalar *value, Byte *bytes) {
  if (type->kind < IR_STRUCT) {
    scalar_to_bytes(machine, value, type->bits, type->kind != IR_PTR, bytes);
  } else if (is_packed(type)) {
    Scalar packed = pack_lanes(machine, type, value);
    scalar_to_bytes(machine, &packed, total_width(type), true, bytes);
  } else {
    for (uint64_t i = 0; i < type->size; i++) bytes[i] = (Byte){.unknown = 0xff, .marks = MARK_UNDEF};
    for (uint64_t i = 0; i < type->count && type->scalar_count; i++) {
      value_to_bytes(machine, member_type(type, i), value, bytes + member_offset(type, i));
      value += member_type(type, i)->scalar_count;
    }
  }
}

void value_from_bytes(ConcreteMachine *machine, const IrType *type, const Byte *bytes, Scalar *value) {
  if (type->kind < IR_STRUCT) {
    *value = scalar_from_bytes(machine, bytes, type->bits);
    if (type->kind != IR_PTR) value->marks |= MARK_AS_INTEGER;
  } else if (is_packed(type)) {
    Scalar packed = scalar_from_bytes(machine, bytes, total_width(type));
    unpack_lanes(machine, &packed, type, value);
  } else {
    for (uint64_t i = 0; i < type->count && type->scalar_count; i++) {
      value_from_bytes(machine, member_type(type, i), bytes + member_offset(type, i), value);
      value += member_type(type, i)->scalar_count;
    }
  }
}
