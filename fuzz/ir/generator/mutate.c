// Draws, mutates and crosses genomes. Each case has its own mix, which leaves most kinds of statement out, so
// that the others meet often (swarm testing). Optimizers act on code that is nearly the same, so statements
// and whole arms are often repeated with one small change.
#include "fuzz/ir/generator/genome.h"

#include "support/arena.h"

enum { MAX_DEPTH = 3 };

typedef struct Mix {
  uint32_t weights[STATEMENT_KIND_COUNT], total;
  uint32_t tagged, unusual, recent, repeated, constant; // percentages
  uint8_t type, place, variant, operand;                // favourite unusual choices, so that they meet
} Mix;

static const struct {
  uint8_t present, weight; // in what percentage of mixes, and how heavily
} KINDS[STATEMENT_KIND_COUNT] = {
    [STATEMENT_LOAD] = {80, 10},
    [STATEMENT_STORE] = {80, 10},
    [STATEMENT_LAUNDER] = {70, 8},
    [STATEMENT_STRIP] = {35, 5},
    [STATEMENT_DERIVE] = {35, 6},
    [STATEMENT_MENTION] = {25, 4},
    [STATEMENT_ALLOCATE] = {40, 5},
    [STATEMENT_RESTART] = {10, 3},
    [STATEMENT_COPY] = {30, 6},
    [STATEMENT_ATOMIC] = {6, 4},
    [STATEMENT_COMPARE_POINTERS] = {35, 3},
    [STATEMENT_COMPARE_INTEGERS] = {25, 3},
    [STATEMENT_ARITHMETIC] = {30, 6},
    [STATEMENT_CONVERT] = {20, 5},
    [STATEMENT_SELECT] = {35, 5},
    [STATEMENT_ASSUME] = {20, 3},
    [STATEMENT_CONSTRUCT] = {30, 5},
    [STATEMENT_VIRTUAL_CALL] = {25, 4},
    [STATEMENT_OUTSIDE_CALL] = {45, 5},
    [STATEMENT_CALL] = {30, 5},
    [STATEMENT_OBSERVE] = {25, 4},
    [STATEMENT_LEAVE] = {15, 3},
    [STATEMENT_IF] = {60, 6},
    [STATEMENT_SWITCH] = {10, 3},
    [STATEMENT_TRY] = {8, 3},
    [STATEMENT_LOOP] = {30, 4},
};

static uint8_t draw_byte(Random *random) {
  return (uint8_t)random_next(random);
}

static Mix draw_mix(Random *random) {
  Mix mix = {0};
  while (mix.total == 0)
    for (size_t kind = 0; kind < STATEMENT_KIND_COUNT; kind++) {
      if (random_percent(random, KINDS[kind].present))
        mix.weights[kind] = KINDS[kind].weight * (1 + random_below(random, 3));
      mix.total += mix.weights[kind];
    }
  mix.tagged = 20 + random_below(random, 70);
  mix.unusual = 5 + random_below(random, 50);
  mix.recent = 30 + random_below(random, 60);
  mix.repeated = random_below(random, 35);
  mix.type = draw_byte(random);
  mix.place = draw_byte(random);
  mix.variant = draw_byte(random);
  mix.operand = draw_byte(random);
  mix.constant = random_percent(random, 20) ? 45 : 8;
  return mix;
}

static uint8_t draw_operand(Random *random, const Mix *mix) {
  if (random_percent(random, mix->constant))
    return OPERAND_CONSTANT | (random_percent(random, 50) ? mix->operand : draw_byte(random));
  if (random_percent(random, mix->recent)) return (uint8_t)random_below(random, 1 + random_below(random, 4));
  return (uint8_t)(OPERAND_FROM_FIRST + random_below(random, 1 + random_below(random, 6)));
}

static uint8_t draw_choice(Random *random, uint32_t percent_unusual, uint8_t favourite) {
  if (!random_percent(random, percent_unusual)) return 0;
  return random_percent(random, 50) ? favourite : draw_byte(random);
}

static GenomeStatement draw_statement(Random *random, const Mix *mix, StatementKind kind) {
  GenomeStatement statement = {.kind = (uint8_t)kind};
  for (size_t i = 0; i < COUNT_OF(statement.operands); i++) statement.operands[i] = draw_operand(random, mix);
  statement.type = draw_choice(random, mix->unusual, mix->type);
  statement.place = draw_choice(random, mix->unusual, mix->place);
  statement.variant = draw_choice(random, mix->unusual, mix->variant);
  for (uint32_t option = OPTION_A; option <= OPTION_D; option *= 2)
    if (random_percent(random, mix->unusual)) statement.options |= option;
  if (random_percent(random, mix->tagged)) statement.options |= OPTION_TAGGED;
  if (random_percent(random, 10)) statement.options |= OPTION_MAY_BE_UB;
  return statement;
}

static StatementKind draw_kind(Random *random, const Mix *mix) {
  uint32_t rest = random_below(random, mix->total), kind = 0;
  while (rest >= mix->weights[kind]) rest -= mix->weights[kind++];
  return (StatementKind)kind;
}

// Changes one field, and never the nesting.
static void tweak(GenomeStatement *statement, Random *random, const Mix *mix) {
  switch (random_below(random, 10)) {
  case 0:
  case 1: statement->options ^= OPTION_TAGGED; break;
  case 2: statement->options ^= (uint8_t)(OPTION_A << random_below(random, 4)); break;
  case 3: statement->type = draw_choice(random, 70, mix->type); break;
  case 4: statement->place = draw_choice(random, 70, mix->place); break;
  case 5: statement->variant = draw_choice(random, 80, mix->variant); break;
  case 6: {
    StatementKind kind = draw_kind(random, mix);
    if (statement->kind < STATEMENT_IF && kind < STATEMENT_IF) statement->kind = (uint8_t)kind;
    break;
  }
  default: statement->operands[random_below(random, 3)] = draw_operand(random, mix);
  }
}

static void append(Genome *genome, GenomeStatement statement) {
  genome_insert(genome, genome->count, &statement, 1);
}

static size_t draw_position(Random *random, size_t start, size_t end) {
  return start + random_below(random, (uint32_t)(end - start));
}

static void flip_one_tag(GenomeStatement *statements, size_t count, Random *random) {
  for (size_t i = 0, first = draw_position(random, 0, count); i < count; i++) {
    GenomeStatement *statement = &statements[(first + i) % count];
    if (statement->kind != STATEMENT_LOAD && statement->kind != STATEMENT_STORE) continue;
    statement->options ^= OPTION_TAGGED;
    return;
  }
}

static void insert_near_copy(Genome *genome, size_t position, size_t start, size_t end, Random *random,
                             const Mix *mix) {
  size_t before = genome->count;
  genome_insert(genome, position, genome->statements + start, end - start);
  size_t added = genome->count - before;
  // The same work on the next word is what vectorizers look for.
  for (size_t i = 0, next_word = random_percent(random, 12); next_word && i < added; i++)
    genome->statements[position + i].place++;
  if (random_percent(random, 35)) flip_one_tag(genome->statements + position, added, random);
  for (uint32_t changes = random_below(random, 1 + random_below(random, 4)); added && changes; changes--)
    tweak(&genome->statements[draw_position(random, position, position + added)], random, mix);
}

static void draw_sequence(Genome *genome, Random *random, const Mix *mix, uint32_t length, uint32_t depth);

static void draw_arms(Genome *genome, Random *random, const Mix *mix, StatementKind kind, uint32_t depth) {
  size_t start = genome->count;
  draw_sequence(genome, random, mix,
                1 + random_below(random, kind == STATEMENT_LOOP ? 5 : 2 + random_below(random, 2)), depth);
  size_t end = genome->count;
  uint32_t more = kind == STATEMENT_LOOP     ? 0
                  : kind == STATEMENT_SWITCH ? 1 + random_below(random, 2)
                                             : random_percent(random, 60);
  for (; more; more--) {
    append(genome, (GenomeStatement){.kind = STATEMENT_ELSE});
    if (random_percent(random, 55))
      insert_near_copy(genome, genome->count, start, end, random, mix);
    else
      draw_sequence(genome, random, mix, random_below(random, 3), depth);
  }
  append(genome, (GenomeStatement){.kind = STATEMENT_END});
}

static bool takes_condition(StatementKind kind) {
  return kind == STATEMENT_IF || kind == STATEMENT_SELECT || kind == STATEMENT_ASSUME ||
         kind == STATEMENT_LEAVE;
}

static void draw_one(Genome *genome, Random *random, const Mix *mix, uint32_t depth) {
  GenomeStatement statement = draw_statement(random, mix, draw_kind(random, mix));
  if (statement_opens(&statement) && depth >= MAX_DEPTH) statement.kind = STATEMENT_LOAD;
  StatementKind compare =
      random_percent(random, 65) ? STATEMENT_COMPARE_POINTERS : STATEMENT_COMPARE_INTEGERS;
  if (takes_condition(statement.kind) && mix->weights[compare]) {
    append(genome, draw_statement(random, mix, compare));
    statement.operands[0] = 0;
  }
  append(genome, statement);
  if (statement_opens(&statement)) draw_arms(genome, random, mix, statement.kind, depth + 1);
}

static void draw_sequence(Genome *genome, Random *random, const Mix *mix, uint32_t length, uint32_t depth) {
  for (size_t end = genome->count + length; genome->count < end && genome->count < MAX_GENOME_STATEMENTS;) {
    size_t earlier = draw_position(random, 0, genome->count);
    if (genome->count && genome->statements[earlier].kind < STATEMENT_IF &&
        random_percent(random, mix->repeated))
      insert_near_copy(genome, genome->count, earlier, earlier + 1, random, mix);
    else
      draw_one(genome, random, mix, depth);
  }
}

void genome_draw(Genome *genome, Random *random, uint32_t length) {
  Mix mix = draw_mix(random);
  if (length == 0) length = 3 + random_below(random, 4 + random_below(random, 16));
  uint32_t functions =
      mix.weights[STATEMENT_CALL] ? 2 + random_percent(random, 25) : 1 + random_percent(random, 10);
  genome->count = 0;
  for (uint32_t i = 0; i < functions; i++) {
    if (i == 1 && random_percent(random, 15)) {
      insert_near_copy(genome, genome->count, 0, genome->count, random, &mix);
      continue;
    }
    append(genome, draw_statement(random, &mix, STATEMENT_FUNCTION));
    uint32_t share = length / functions + 1, lead = i ? random_below(random, share) : share;
    draw_sequence(genome, random, &mix, lead, 0);
    if (i && mix.weights[STATEMENT_CALL]) append(genome, draw_statement(random, &mix, STATEMENT_CALL));
    draw_sequence(genome, random, &mix, share - lead, 0);
  }
}

// The end of up to `count` whole statements from `start`, within one arm.
static size_t run_end(const Genome *genome, size_t start, uint32_t count) {
  size_t end = start;
  for (; count && end < genome->count && genome->statements[end].kind < STATEMENT_ELSE; count--)
    end = genome_statement_end(genome, end);
  return end;
}

// Puts the statements in a new construct; those of a branch may get a near copy as the other arm.
static void wrap(Genome *genome, size_t start, size_t end, Random *random, const Mix *mix) {
  static const StatementKind OPENERS[] = {STATEMENT_IF,   STATEMENT_IF,     STATEMENT_IF, STATEMENT_LOOP,
                                          STATEMENT_LOOP, STATEMENT_SWITCH, STATEMENT_TRY};
  GenomeStatement opener = draw_statement(random, mix, OPENERS[random_below(random, COUNT_OF(OPENERS))]);
  genome_insert(genome, end, &(GenomeStatement){.kind = STATEMENT_END}, 1);
  if (opener.kind != STATEMENT_LOOP && random_percent(random, 60)) {
    insert_near_copy(genome, end, start, end, random, mix);
    genome_insert(genome, end, &(GenomeStatement){.kind = STATEMENT_ELSE}, 1);
  }
  genome_insert(genome, start, &opener, 1);
}

// Moves the statements to a new first function and calls it in their place.
static void outline(Genome *genome, size_t start, size_t end, Random *random, const Mix *mix) {
  Genome callee = {0};
  append(&callee, draw_statement(random, mix, STATEMENT_FUNCTION));
  genome_insert(&callee, 1, genome->statements + start, end - start);
  genome_erase(genome, start, end);
  GenomeStatement call = draw_statement(random, mix, STATEMENT_CALL);
  genome_insert(genome, start, &call, 1);
  if (genome->statements[0].kind != STATEMENT_FUNCTION)
    append(&callee, (GenomeStatement){.kind = STATEMENT_FUNCTION});
  genome_insert(genome, 0, callee.statements, callee.count);
}

static void move(Genome *genome, size_t start, size_t end, Random *random) {
  Genome moved = {0};
  genome_insert(&moved, 0, genome->statements + start, end - start);
  genome_erase(genome, start, end);
  genome_insert(genome, draw_position(random, 0, genome->count + 1), moved.statements, moved.count);
}

// Time per case grows faster with length than the chance of a bug does, so long genomes rarely stay long.
static void trim(Genome *genome, Random *random) {
  for (size_t limit = 11 + random_below(random, 1 + random_below(random, 30)); genome->count > limit;) {
    size_t start = draw_position(random, 0, genome->count);
    genome_erase(genome, start, genome_statement_end(genome, start));
  }
}

void genome_mutate(Genome *genome, Random *random) {
  Mix mix = draw_mix(random);
  size_t start = draw_position(random, 0, genome->count);
  size_t end = run_end(genome, start, 1 + random_below(random, 1 + random_below(random, 3)));
  size_t anywhere = draw_position(random, genome->count > 0, genome->count + 1);
  uint32_t choice = genome->count ? random_below(random, 20) : 0;
  if (choice < 4) {
    Genome fresh = {0};
    draw_one(&fresh, random, &mix, MAX_DEPTH - 1);
    genome_insert(genome, anywhere, fresh.statements, fresh.count);
  } else if (choice < 8 && end > start) {
    genome_erase(genome, start, end);
  } else if (choice < 10 && end > start) {
    insert_near_copy(genome, anywhere, start, end, random, &mix);
  } else if (choice < 11 && end > start) {
    wrap(genome, start, end, random, &mix);
  } else if (choice < 12 && end > start) {
    if (random_percent(random, 30))
      outline(genome, start, end, random, &mix);
    else
      move(genome, start, end, random);
  } else {
    tweak(&genome->statements[start], random, &mix);
  }
  trim(genome, random);
}

void genome_cross(Genome *genome, const Genome *donor, Random *random) {
  size_t start = draw_position(random, 0, donor->count);
  size_t position = draw_position(random, genome->count > 0, genome->count + 1);
  if (random_percent(random, 50))
    genome_erase(genome, position, run_end(genome, position, MAX_GENOME_STATEMENTS));
  size_t end = run_end(donor, start, 1 + random_below(random, 6));
  if (donor->count && donor->statements[start].kind == STATEMENT_FUNCTION) {
    end = genome_arm_end(donor, start + 1);
    position = 0;
  }
  genome_insert(genome, position, donor->statements + start, end - start);
  trim(genome, random);
}
