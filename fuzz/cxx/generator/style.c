#include "fuzz/cxx/generator/style.h"

#include "support/arena.h"

// For each operation: its weight, and in how many styles of a hundred it occurs at all.
static const struct {
  uint8_t weight, percent;
} OP_ODDS[OP_COUNT] = {
    [OP_CALL] = {8, 97},    [OP_READ] = {10, 45},  [OP_WRITE] = {12, 40},   [OP_SHOW] = {3, 25},
    [OP_ASSUME] = {8, 15},  [OP_ESCAPE] = {4, 35}, [OP_DECLARE] = {3, 100}, [OP_RENEW] = {10, 45},
    [OP_NEW] = {3, 50},     [OP_PLACE] = {14, 92}, [OP_DESTROY] = {3, 20},  [OP_DELETE] = {8, 30},
    [OP_ASSIGN] = {10, 30}, [OP_CARRY] = {10, 85}, [OP_SELECT] = {12, 35},  [OP_THROW] = {10, 100},
    [OP_BREAK] = {8, 40},   [OP_AGAIN] = {10, 50}, [OP_IF] = {16, 75},      [OP_LOOP] = {6, 35},
    [OP_TRY] = {5, 15},     [OP_SCOPE] = {3, 15},  [OP_HELPER] = {7, 65},   [OP_METHOD] = {8, 18},
};

static uint8_t below(const Style *style, unsigned bound) {
  return (uint8_t)random_below(style->random, bound);
}

static bool chance(const Style *style, unsigned percent) {
  return random_percent(style->random, percent);
}

static uint8_t pick(const Style *style, const uint8_t *weights, size_t count) {
  uint32_t total = 0;
  for (size_t i = 0; i < count; i++) total += weights[i];
  uint32_t rest = random_below(style->random, total);
  for (uint8_t i = 0; i < count; rest -= weights[i++])
    if (rest < weights[i]) return i;
  return 0;
}

static void draw_weights(const Style *style, uint8_t *weights, size_t count, unsigned percent) {
  for (size_t i = 0; i < count; i++) weights[i] = chance(style, percent) ? 1 + below(style, 4) : 0;
  weights[below(style, (unsigned)count)]++;
}

// A rate that is zero in some programs and high in others.
static uint8_t draw_percent(const Style *style, unsigned present, unsigned highest) {
  return chance(style, present) ? (uint8_t)(10 + below(style, highest - 9)) : 0;
}

Style style_draw(Random *random) {
  Style style = {.random = random};
  for (size_t op = 0; op < OP_COUNT; op++)
    if (chance(&style, OP_ODDS[op].percent))
      style.op_weights[op] = OP_ODDS[op].weight * (1 + below(&style, 2));
  draw_weights(&style, style.test_weights, TEST_COUNT, 15);
  draw_weights(&style, style.route_weights, ROUTE_COUNT, 20);
  draw_weights(&style, style.linkage_weights, LINK_COUNT, 40);
  style.test_weights[TEST_OPAQUE] += below(&style, 3);
  if (style.op_weights[OP_LOOP]) style.test_weights[TEST_ROUND] += below(&style, 4);
  style.route_weights[ROUTE_DIRECT] += below(&style, 8);
  style.classes = chance(&style, 40) ? 2 : 2 + below(&style, MAX_CLASSES - 1);
  style.pointers = chance(&style, 40) ? 2 : 2 + below(&style, MAX_POINTERS - 1);
  style.storages = chance(&style, 55) ? 1 : chance(&style, 70) ? 2 : 1 + below(&style, MAX_STORAGES);
  style.storage_percent = (uint8_t)(10 + below(&style, 50));
  style.kept_percent = draw_percent(&style, 15, 40);
  style.copy_percent = draw_percent(&style, 30, 60);
  style.guard_percent = draw_percent(&style, 20, 100);
  if (style.guard_percent) style.test_weights[TEST_FIELD] += below(&style, 6);
  style.pool_percent = draw_percent(&style, 6, 60);
  style.destroy_percent = draw_percent(&style, 40, 90);
  return style;
}

// How likely each trait of a class is in one program.
typedef struct ClassOdds {
  uint8_t second_base, virtual_base, plain, fields, doubles, uninitialized, constructor, destructor, hidden,
      final;
} ClassOdds;

static uint8_t member_linkage(const Style *style, const ClassOdds *odds) {
  return chance(style, odds->hidden) ? pick(style, style->linkage_weights, LINK_COUNT) : LINK_INLINE;
}

static Class draw_class(const Style *style, const ClassOdds *odds, uint8_t type) {
  Class class = {0};
  if (type && chance(style, odds->second_base && type == 1 ? 50 : 92)) class.base[0] = 1 + below(style, type);
  if (type && chance(style, odds->second_base)) class.base[1] = 1 + below(style, type);
  for (size_t i = 0; i < 2; i++) class.base_is_virtual[i] = chance(style, odds->virtual_base);
  class.plain = chance(style, odds->plain);
  // Fields in a derived class keep it from replacing its base, so they are rarer there.
  if (chance(style, class.base[0] ? odds->fields / 4 : odds->fields) || class.plain)
    class.fields = 1 + below(style, MAX_FIELDS);
  class.field_layout = below(style, FIELD_LAYOUT_COUNT);
  class.fields_are_doubles = chance(style, odds->doubles);
  class.uninitialized = chance(style, class.plain ? 50 : odds->uninitialized);
  class.f_linkage = member_linkage(style, odds);
  class.f_reads_field = chance(style, 40);
  if (chance(style, odds->constructor)) class.constructor = HOOK_EMPTY + below(style, HOOK_KEEP - HOOK_EMPTY);
  if (style->kept_percent && chance(style, 50)) class.constructor = HOOK_KEEP;
  class.constructor_linkage = member_linkage(style, odds);
  if (chance(style, odds->destructor)) class.destructor = HOOK_EMPTY + below(style, HOOK_KEEP - HOOK_EMPTY);
  class.destructor_linkage = member_linkage(style, odds);
  class.final = chance(style, odds->final);
  return class;
}

static CxxStorage draw_storage(const Style *style) {
  static const uint8_t PLACE_WEIGHTS[PLACE_COUNT] = {5, 2, 3, 1};
  CxxStorage storage = {.place = pick(style, PLACE_WEIGHTS, PLACE_COUNT)};
  for (size_t i = 0; i < 2; i++) storage.type[i] = below(style, style->classes);
  storage.is_buffer = chance(style, 28);
  storage.is_array = chance(style, 22);
  if (chance(style, 22)) storage.holder = HOLDER_PLAIN + below(style, 2);
  storage.is_union = chance(style, 22);
  return storage;
}

static void draw_classes(const Style *style, Header *header) {
  header->virtual_destructors = chance(style, 18);
  header->sums = chance(style, 35);
  ClassOdds odds;
  odds.second_base = draw_percent(style, 30, 90);
  odds.virtual_base = draw_percent(style, 20, 70);
  odds.plain = chance(style, 8) ? 100 : draw_percent(style, 12, 70);
  odds.fields = draw_percent(style, 55, 100);
  odds.doubles = draw_percent(style, 20, 60);
  odds.uninitialized = draw_percent(style, 25, 90);
  odds.constructor = draw_percent(style, 40, 90);
  odds.destructor = draw_percent(style, 22, 80);
  odds.hidden = draw_percent(style, 55, 90);
  odds.final = draw_percent(style, 10, 90);
  for (uint8_t type = 0; type < MAX_CLASSES; type++) header->classes[type] = draw_class(style, &odds, type);
}

// Copies and fields are all that a class without virtual functions has to offer. The optimizer treats a local
// that is only ever copied quite unlike one whose fields are used, so some programs do little but copy.
static void favour_plain_data(Style *style, Header *header) {
  style->copy_percent = (uint8_t)(20 + below(style, 50));
  style->op_weights[OP_READ] = OP_ODDS[OP_READ].weight;
  if (chance(style, 40)) return;
  for (size_t op = 0; op < OP_COUNT; op++) style->op_weights[op] /= 4;
  style->op_weights[OP_PLACE] = style->op_weights[OP_ASSIGN] = 20;
  style->copy_percent = style->storage_percent = 85;
  style->classes = 1 + below(style, 2);
  style->storages = MAX_STORAGES - below(style, 2);
  for (size_t i = 0; i < MAX_STORAGES; i++)
    header->storages[i] = (CxxStorage){.place = i ? PLACE_STACK : PLACE_GLOBAL,
                                       .type = {below(style, style->classes)},
                                       .is_buffer = i && chance(style, 30)};
}

Header style_header(Style *style, uint64_t family) {
  Header header = {0};
  Random family_random = {family};
  const Style family_style = style_draw(&family_random);
  draw_classes(&family_style, &header);
  style->kept_percent = family_style.kept_percent;
  header.at_startup = chance(style, 4);
  header.internal = chance(style, 6);
  uint8_t away_percent = draw_percent(style, 30, 60);
  for (size_t i = 0; i < MAX_POINTERS; i++) {
    header.pointers[i].type = chance(style, 70) ? 0 : below(style, style->classes);
    if (chance(style, away_percent))
      header.pointers[i].home = chance(style, 75) ? HOME_GLOBAL : HOME_VOLATILE;
  }
  for (size_t i = 0; i < MAX_STORAGES; i++) header.storages[i] = draw_storage(style);
  if (header.classes[0].plain) favour_plain_data(style, &header);
  return header;
}

uint8_t style_op(const Style *style) {
  return pick(style, style->op_weights, OP_COUNT);
}

uint8_t style_test(const Style *style) {
  return pick(style, style->test_weights, TEST_COUNT);
}

static CxxOperand draw_storage_operand(const Style *style, const Header *header) {
  CxxOperand operand = {.kind = OPERAND_STORAGE, .index = below(style, style->storages)};
  operand.element = header->storages[operand.index].is_array && chance(style, 40);
  operand.alternative = header->storages[operand.index].is_union && chance(style, 50);
  return operand;
}

static CxxOperand draw_operand(const Style *style, const Header *header, CxxOperand focus) {
  if (chance(style, 25)) return focus;
  if (chance(style, style->kept_percent))
    return (CxxOperand){.kind = OPERAND_KEPT, .index = below(style, style->classes)};
  if (chance(style, style->storage_percent)) return draw_storage_operand(style, header);
  return (CxxOperand){.kind = OPERAND_POINTER, .index = below(style, style->pointers)};
}

static void draw_form(const Style *style, CxxStatement *statement) {
  static const uint8_t CALL_WEIGHTS[] = {[CALL_ARROW] = 20, [CALL_MEMBER_POINTER] = 1, [CALL_PEEK] = 1};
  static const uint8_t CONVERSION_WEIGHTS[] = {10, 10, 2, 1};
  statement->form = chance(style, style->copy_percent) ? FORM_COPY : 0;
  if (chance(style, style->destroy_percent)) statement->form |= FORM_DESTROY;
  if (statement->op == OP_LOOP) statement->form = chance(style, 40) ? FORM_TESTED : 0;
  if (statement->op == OP_CALL) statement->form = pick(style, CALL_WEIGHTS, COUNT_OF(CALL_WEIGHTS));
  if (statement->op == OP_CARRY)
    statement->form = pick(style, CONVERSION_WEIGHTS, COUNT_OF(CONVERSION_WEIGHTS));
  if (chance(style, 6)) statement->placement = PLACEMENT_COMPLETE_OBJECT;
  if (chance(style, style->pool_percent)) statement->placement = PLACEMENT_POOL;
  bool rare_flag = statement->op == OP_DECLARE || statement->op == OP_RENEW;
  statement->flag = chance(style, rare_flag ? 6 : 45);
}

CxxStatement style_statement(const Style *style, const Header *header, uint8_t op, uint8_t test,
                             CxxOperand focus) {
  CxxStatement statement = {.op = op};
  statement.target = chance(style, 75) ? 1 + below(style, style->pointers) : 0;
  statement.a = op == OP_DECLARE || op == OP_RENEW ? draw_storage_operand(style, header)
                                                   : draw_operand(style, header, focus);
  statement.b = draw_operand(style, header, focus);
  statement.type = below(style, style->classes);
  statement.amount = below(style, op == OP_LOOP || chance(style, 50) ? 3 : MAX_FIELDS);
  statement.route = pick(style, style->route_weights, ROUTE_COUNT);
  if (op_is_function(op)) statement.linkage = pick(style, style->linkage_weights, LINK_COUNT);
  statement.zeroes = chance(style, header->classes[statement.type].uninitialized ? 70 : 10);
  draw_form(style, &statement);
  statement.guarded = chance(style, style->guard_percent);
  if (!statement_has_test(&statement)) return statement;
  statement.test = test;
  statement.negate = chance(style, statement.test == TEST_UNEQUAL ? 50 : 20);
  statement.left = draw_operand(style, header, focus);
  statement.right = draw_operand(style, header, focus);
  return statement;
}
