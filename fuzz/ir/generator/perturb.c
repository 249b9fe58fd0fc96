// Each edit changes one instruction, and keeps its operands' types and dominance.
#include "fuzz/ir/generator/perturb.h"

#include "ir/text/outline.h"
#include "support/random.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char TAG[] = ", !invariant.group !0";
static const char LAUNDER[] = "@llvm.launder.invariant.group.p0", STRIP[] = "@llvm.strip.invariant.group.p0";

typedef struct Site {
  Listing *listing;
  size_t position;
  const char *line;
  Random *random;
} Site;

static bool splice(const Site *site, const char *place, size_t length, const char *replacement) {
  site->listing->lines.items[site->position] =
      line_splice(site->listing->arena, site->line, place, length, replacement);
  return true;
}

static void require_line(Listing *listing, const char *name, const char *line) {
  for (size_t i = 0; i < listing->lines.count; i++) {
    const char *defined = line_name(listing->arena, listing->lines.items[i]);
    if (defined && string_equal(defined, name)) return;
  }
  listing_insert(listing, listing->lines.count, line);
}

static void require_intrinsic(Listing *listing, const char *name) {
  require_line(listing, name, arena_printf(listing->arena, "declare ptr %s(ptr)", name));
}

static bool toggle_tag(const Site *site) {
  if (!line_has_opcode(site->line, "load") && !line_has_opcode(site->line, "store")) return false;
  const char *tag = strstr(site->line, ", !invariant.group ");
  if (tag) return splice(site, tag, 1 + item_length(tag + 1, ","), "");
  require_line(site->listing, "!0", "!0 = !{}");
  return splice(site, site->line + strlen(site->line), 0, TAG);
}

static bool exchange_barrier(const Site *site) {
  const char *launder = line_find(site->line, LAUNDER), *strip = line_find(site->line, STRIP);
  if (!launder && !strip) return false;
  require_intrinsic(site->listing, launder ? STRIP : LAUNDER);
  return launder ? splice(site, launder, strlen(LAUNDER), STRIP)
                 : splice(site, strip, strlen(STRIP), LAUNDER);
}

static bool bypass_barrier(const Site *site) {
  const char *callee = strstr(site->line, ".invariant.group.p0(");
  if (!callee) return false;
  const char *argument = strchr(callee, '(') + 1, *operation = line_operation(site->line);
  return splice(
      site, operation, strlen(operation),
      arena_printf(site->listing->arena, "bitcast %.*s to ptr", (int)item_length(argument, ""), argument));
}

static bool insert_barrier(const Site *site) {
  Arena *arena = site->listing->arena;
  const char *operand = strstr(site->line, "ptr %");
  if (!operand || line_has_opcode(site->line, "phi") || strstr(site->line, "@llvm.lifetime")) return false;
  const char *pointer = line_names(arena, operand, "%").items[0];
  const char *barrier = random_percent(site->random, 70) ? LAUNDER : STRIP;
  const char *name = arena_printf(arena, "%%added%zu", site->listing->lines.count);
  splice(site, strchr(operand, '%'), strlen(pointer), name);
  listing_insert(site->listing, site->position,
                 arena_printf(arena, "  %s = call ptr %s(ptr %s)", name, barrier, pointer));
  require_intrinsic(site->listing, barrier);
  return true;
}

// Replaces one word by another of its family. An opcode loses its flags.
static bool exchange_word(const Site *site) {
  static const char *const FAMILIES[][10] = {
      {"eq", "ne", "ult", "ule", "ugt", "uge", "slt", "sle", "sgt", "sge"},
      {"add", "sub", "mul", "and", "or", "xor", "shl", "lshr", "ashr", "udiv"},
      {"zext", "sext"},
      {"udiv", "sdiv", "urem", "srem"},
  };
  const char *word = line_operation(site->line) + (line_has_opcode(site->line, "icmp") ? strlen("icmp ") : 0);
  for (size_t family = 0; family < COUNT_OF(FAMILIES); family++) {
    uint32_t count = 0, found = UINT32_MAX;
    for (; count < COUNT_OF(FAMILIES[family]) && FAMILIES[family][count]; count++)
      if (line_find(word, FAMILIES[family][count]) == word) found = count;
    if (found == UINT32_MAX) continue;
    const char *type = line_type(site->listing->arena, site->line);
    const char *end = family == 0 || !type ? word + strcspn(word, " ") : strstr(word, " i");
    const char *other = FAMILIES[family][(found + 1 + random_below(site->random, count - 1)) % count];
    return end && splice(site, word, (size_t)(end - word), other);
  }
  return false;
}

static bool toggle_flag(const Site *site) {
  static const struct {
    const char *opcode, *flag;
  } FLAGS[] = {{"add", "nsw"},       {"add", "nuw"},
               {"sub", "nsw"},       {"sub", "nuw"},
               {"mul", "nsw"},       {"shl", "nuw"},
               {"lshr", "exact"},    {"udiv", "exact"},
               {"load", "volatile"}, {"getelementptr", "inbounds"}};
  size_t start = random_below(site->random, COUNT_OF(FLAGS));
  for (size_t i = 0; i < COUNT_OF(FLAGS); i++) {
    const char *opcode = FLAGS[(start + i) % COUNT_OF(FLAGS)].opcode,
               *flag = FLAGS[(start + i) % COUNT_OF(FLAGS)].flag;
    if (!line_has_opcode(site->line, opcode) || line_find(site->line, "atomic")) continue;
    const char *present = line_find(site->line, flag);
    if (present) return splice(site, present, strlen(flag) + 1, "");
    return splice(site, line_operation(site->line) + strlen(opcode), 0,
                  arena_printf(site->listing->arena, " %s", flag));
  }
  return false;
}

static bool change_number(const Site *site) {
  const char *last = strrchr(site->line, ' ') + 1;
  bool is_operand = last[-2] == ',' || line_has_opcode(site->line, "getelementptr");
  if (!isdigit((unsigned char)*last) || !is_operand || strstr(site->line, "value ") ||
      strstr(site->line, "{ ptr }, ptr"))
    return false;
  return splice(site, last, strlen(last),
                arena_printf(site->listing->arena, "%llu", strtoull(last, NULL, 10) ^ 1));
}

static bool delete_effect(const Site *site) {
  if (!line_has_opcode(site->line, "store") && !starts_with(site->line, "  call void")) return false;
  listing_erase(site->listing, site->position, 1);
  return true;
}

static bool is_movable(const char *line) {
  static const char *const FIXED[] = {"phi", "landingpad", "br",          "switch",
                                      "ret", "invoke",     "unreachable", "resume"};
  for (size_t i = 0; i < COUNT_OF(FIXED); i++)
    if (line_has_opcode(line, FIXED[i])) return false;
  return line_is_instruction(line);
}

static bool swap_with_next(const Site *site) {
  const char **lines = site->listing->lines.items + site->position;
  const char *name = line_name(site->listing->arena, lines[0]);
  if (!is_movable(lines[0]) || !is_movable(lines[1]) || (name && line_find(lines[1], name)) ||
      string_equal(lines[0], lines[1]))
    return false;
  lines[0] = lines[1];
  lines[1] = site->line;
  return true;
}

static bool fix_condition(const Site *site) {
  if (!line_has_opcode(site->line, "br") && !line_has_opcode(site->line, "select")) return false;
  const char *condition = strstr(site->line, " i1 %");
  if (!condition) return false;
  condition += strlen(" i1 ");
  return splice(site, condition, item_length(condition, ","),
                random_percent(site->random, 50) ? "true" : "false");
}

const char *perturb_module(Arena *arena, const char *module, uint64_t seed) {
  static bool (*const EDITS[])(const Site *) = {
      toggle_tag,    toggle_tag,  exchange_barrier, bypass_barrier, bypass_barrier, insert_barrier,
      exchange_word, toggle_flag, change_number,    delete_effect,  swap_with_next, fix_condition};
  enum { ATTEMPTS = 1000 };
  Listing listing = listing_read(arena, module);
  Random random = {seed};
  for (size_t attempt = 0; attempt < ATTEMPTS && listing.lines.count > 1; attempt++) {
    size_t position = random_below(&random, (uint32_t)listing.lines.count - 1);
    Site site = {&listing, position, listing.lines.items[position], &random};
    if (line_is_instruction(site.line) && EDITS[random_below(&random, COUNT_OF(EDITS))](&site))
      return listing_text(arena, &listing);
  }
  return NULL;
}
