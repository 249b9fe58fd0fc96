#include "ir/load/reader/attribute_text.h"

#include "ir/load/reader/read.h"
#include "ir/text/dialect.h"
#include "support/vec.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct Keyword {
  const char *name;
  uint32_t bits;
} Keyword;

static const Keyword *find_keyword(const Keyword *table, Token token) {
  for (; table->name; table++)
    if (token_is(token, table->name)) return table;
  return NULL;
}

const uint64_t *parse_wide_integer(Arena *arena, const char *text, uint32_t bits) {
  bool negative = *text == '-';
  text += negative;
  if (!isdigit((unsigned char)*text)) return NULL;
  size_t count = (bits + 63) / 64;
  uint64_t *words = NEW_ARRAY(arena, uint64_t, count);
  for (; isdigit((unsigned char)*text); text++) {
    unsigned __int128 carry = (unsigned)(*text - '0');
    for (size_t i = 0; i < count; i++, carry >>= 64) {
      carry += (unsigned __int128)words[i] * 10;
      words[i] = (uint64_t)carry;
    }
  }
  bool carry = true;
  for (size_t i = 0; negative && i < count; i++) {
    words[i] = ~words[i] + carry;
    carry &= words[i] == 0;
  }
  if (bits % 64) words[count - 1] &= ((uint64_t)1 << bits % 64) - 1;
  return words;
}

// The next word or number, past any brackets and commas.
static Token next_word(Scanner *scanner) {
  Token token = scan_token(scanner);
  while (token_nesting(token) || token_is(token, ",")) token = scan_token(scanner);
  return token;
}

static bool skip_colon(Scanner *scanner) {
  if (*scanner->next != ':') return false;
  scanner->next++;
  return true;
}

// memory(read, argmem: readwrite): a default, then exceptions.
static bool parse_memory(Scanner *scanner, uint8_t *forbidden) {
  enum { ARGUMENTS, INACCESSIBLE, ERRNO, OTHER, TARGET0, TARGET1, LOCATION_COUNT };
  static const Keyword locations[] = {{"argmem", ARGUMENTS},    {"inaccessiblemem", INACCESSIBLE},
                                      {"errnomem", ERRNO},      {"target_mem0", TARGET0},
                                      {"target_mem1", TARGET1}, {NULL, 0}};
  static const Keyword accesses[] = {{"none", 0}, {"read", 1}, {"write", 2}, {"readwrite", 3}, {NULL, 0}};
  uint32_t allowed[LOCATION_COUNT] = {0};
  for (Token token; (token = next_word(scanner)).length;) {
    const Keyword *location = NULL;
    if (skip_colon(scanner)) {
      if (!(location = find_keyword(locations, token))) return false;
      token = next_word(scanner);
    }
    const Keyword *access = find_keyword(accesses, token);
    if (!access) return false;
    for (uint32_t i = 0; i < LOCATION_COUNT; i++)
      if (!location || location->bits == i) allowed[i] = access->bits;
  }
  // We model no access to target state, and IR from before LLVM 22 cannot rule one out. So the
  // inaccessible memory alone decides about "hidden", unless that would forbid what the attribute singles
  // out.
  uint32_t hidden = allowed[INACCESSIBLE] | ((allowed[TARGET0] | allowed[TARGET1]) & ~allowed[OTHER]);
  *forbidden = (uint8_t)~(allowed[ARGUMENTS] | hidden << 2 | allowed[ERRNO] << 4 | allowed[OTHER] << 6);
  return true;
}

// captures(address, ret: address, provenance): without `ret:`, the first list covers the return value too.
static bool parse_captures(Scanner *scanner, IrValueAttributes *value) {
  static const Keyword parts[] = {{"none", 0},
                                  {"address_is_null", IR_CAPTURE_IS_NULL},
                                  {"address", IR_CAPTURE_IS_NULL | IR_CAPTURE_ADDRESS},
                                  {"read_provenance", IR_CAPTURE_READ},
                                  {"provenance", IR_CAPTURE_READ | IR_CAPTURE_WRITE},
                                  {NULL, 0}};
  uint32_t captured[2] = {0};
  bool by_return = false;
  for (Token token; (token = next_word(scanner)).length;) {
    const Keyword *part = find_keyword(parts, token);
    if (part)
      captured[by_return] |= part->bits;
    else if (token_is(token, "ret") && skip_colon(scanner))
      by_return = true;
    else
      return false;
  }
  value->uncaptured = IR_CAPTURE_ALL & ~captured[0];
  value->uncaptured_by_return = IR_CAPTURE_ALL & ~captured[by_return];
  return true;
}

// The bits are those of llvm.is.fpclass.
static bool parse_nofpclass(Scanner *scanner, IrValueAttributes *value) {
  static const Keyword classes[] = {
      {"snan", 0x1},   {"qnan", 0x2},  {"ninf", 0x4},    {"nnorm", 0x8},  {"nsub", 0x10}, {"nzero", 0x20},
      {"pzero", 0x40}, {"psub", 0x80}, {"pnorm", 0x100}, {"pinf", 0x200}, {"nan", 0x3},   {"inf", 0x204},
      {"norm", 0x108}, {"sub", 0x90},  {"zero", 0x60},   {"all", 0x3ff},  {NULL, 0}};
  for (Token token; (token = next_word(scanner)).length;) {
    const Keyword *class = find_keyword(classes, token);
    if (!class) return false;
    value->nofpclass |= (uint16_t)class->bits;
  }
  return true;
}

// range(i8 -1, 5). Equal ends mean an empty range, which our IR cannot express.
static bool parse_range(Arena *arena, Scanner *scanner, IrValueAttributes *value) {
  Token type = next_word(scanner);
  unsigned long bits = *type.start == 'i' ? strtoul(type.start + 1, NULL, 10) : 0;
  if (!bits || bits > IR_MAX_INT_BITS) return false;
  IrRange *range = NEW(arena, IrRange);
  range->low = parse_wide_integer(arena, next_word(scanner).start, (uint32_t)bits);
  range->high = parse_wide_integer(arena, next_word(scanner).start, (uint32_t)bits);
  value->ranges = range;
  value->range_count = 1;
  return range->low && range->high && memcmp(range->low, range->high, (bits + 63) / 64 * 8) != 0;
}

// initializes((0, 4), (8, 16))
static bool parse_initializes(Arena *arena, Scanner *scanner, IrValueAttributes *value) {
  VEC(IrSpan) spans = {0};
  for (Token start; (start = next_word(scanner)).length;) {
    IrSpan span = {strtoll(start.start, NULL, 10), strtoll(next_word(scanner).start, NULL, 10)};
    if (span.start >= span.end) return false;
    PUSH(arena, &spans, span);
  }
  value->initializes = spans.items;
  value->initializes_count = (uint32_t)spans.count;
  return spans.count > 0;
}

static bool parse_number(Scanner *scanner, uint64_t *number) {
  *number = strtoull(next_word(scanner).start, NULL, 10);
  return *number != 0;
}

static bool parse_value_attribute(Arena *arena, Token name, Scanner *scanner, IrValueAttributes *value) {
  const IrAttributeRow *row = ir_attribute_find(IR_ON_VALUE, name.start, name.length);
  if (!row) return false;
  switch (row->id) {
  case IR_ATTR_ALIGN: return parse_number(scanner, &value->align);
  case IR_ATTR_DEREFERENCEABLE: return parse_number(scanner, &value->dereferenceable);
  case IR_ATTR_DEREFERENCEABLE_OR_NULL: return parse_number(scanner, &value->dereferenceable_or_null);
  case IR_ATTR_CAPTURES:
  case IR_ATTR_NOCAPTURE: return parse_captures(scanner, value);
  case IR_ATTR_NOFPCLASS: return parse_nofpclass(scanner, value);
  case IR_ATTR_RANGE: return parse_range(arena, scanner, value);
  case IR_ATTR_INITIALIZES: return parse_initializes(arena, scanner, value);
  case IR_ATTR_DEAD_ON_RETURN:
    value->flags = *scanner->next == '(' ? IR_DEAD_BYTES : row->flags;
    return value->flags != IR_DEAD_BYTES || parse_number(scanner, &value->dead_bytes);
  default:
    value->flags = row->flags;
    return row->flags != 0 && (*scanner->next != '(' || (row->flags & (IR_BYVAL | IR_SRET)));
  }
}

// "key" or "key"="value"
static ParsedAttribute parse_string_attribute(const char *text) {
  Token quoted = scan_token(&(Scanner){.next = text});
  const char *key = quoted.start + 1;
  size_t length = quoted.length < 2 ? 0 : quoted.length - 2;
  if (ir_string_attribute_is_hint(key, length))
    return (ParsedAttribute){.on_function = true, .on_value = true};
  if (!ir_string_attribute_is_float_mode(key, length)) return (ParsedAttribute){0};
  bool is_default =
      ends_with(text, "=\"false\"") || ends_with(text, "=\"ieee,ieee\"") || ends_with(text, "=\"ieee\"");
  return (ParsedAttribute){.on_function = true, .function_flags = is_default ? 0 : IR_ODD_FLOATS};
}

// denormal_fpenv(ieee, float: preservesign|ieee)
static ParsedAttribute parse_denormal_modes(Scanner *scanner) {
  ParsedAttribute parsed = {.on_function = true};
  for (Token token; (token = next_word(scanner)).length;)
    if (!skip_colon(scanner) && !token_is(token, "ieee") && !token_is(token, "|"))
      parsed.function_flags = IR_ODD_FLOATS;
  return parsed;
}

ParsedAttribute parse_attribute(Arena *arena, const char *text) {
  if (starts_with(text, "\"" CARRIER))
    text = scan_read_name(arena, scan_peek((Scanner){.next = text})) + strlen(CARRIER);
  if (*text == '"') return parse_string_attribute(text);
  Scanner scanner = {.next = text};
  Token name = scan_token(&scanner);
  if (ir_attribute_is_hint(name.start, name.length))
    return (ParsedAttribute){.on_function = true, .on_value = true};

  if (token_is(name, "denormal_fpenv")) return parse_denormal_modes(&scanner);

  ParsedAttribute parsed = {0};
  const IrAttributeRow *row = ir_attribute_find(IR_ON_FUNCTION, name.start, name.length);
  if (row) parsed.function_flags = row->flags;
  // Arguments that a later release adds may say anything.
  parsed.on_function =
      row && (row->id == IR_ATTR_MEMORY ? parse_memory(&scanner, &parsed.forbidden)
                                        : *scanner.next != '(' || row->flags == IR_ALLOCATOR);
  parsed.on_value = parse_value_attribute(arena, name, &scanner, &parsed.value);
  return parsed;
}
