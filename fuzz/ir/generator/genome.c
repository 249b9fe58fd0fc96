// The byte form of a genome, and its nesting.
#include "fuzz/ir/generator/genome.h"

#include <assert.h>
#include <string.h>

static size_t smaller(size_t left, size_t right) {
  return left < right ? left : right;
}

void genome_decode(Genome *genome, const uint8_t *bytes, size_t size) {
  *genome = (Genome){0};
  size_t header = smaller(size, sizeof(PassChoice));
  if (header == 0) return;
  memcpy(&genome->pipeline, bytes, header);
  genome->pipeline.extra %= MAX_PASSES;
  genome->count = smaller((size - header) / sizeof(GenomeStatement), MAX_GENOME_STATEMENTS);
  memcpy(genome->statements, bytes + header, genome->count * sizeof(GenomeStatement));
  for (size_t i = 0; i < genome->count; i++) genome->statements[i].kind %= STATEMENT_KIND_COUNT;
}

size_t genome_encode(const Genome *genome, uint8_t *bytes, size_t capacity) {
  size_t header = smaller(capacity, sizeof(PassChoice));
  size_t body =
      smaller((capacity - header) / sizeof(GenomeStatement), genome->count) * sizeof(GenomeStatement);
  memcpy(bytes, &genome->pipeline, header);
  memcpy(bytes + header, genome->statements, body);
  return header + body;
}

uint32_t genome_kinds(const Genome *genome) {
  uint32_t kinds = 0;
  for (size_t i = 0; i < genome->count; i++)
    if (i > 0 || genome->statements[i].kind != STATEMENT_FUNCTION)
      kinds |= UINT32_C(1) << genome->statements[i].kind;
  return kinds;
}

size_t genome_arm_end(const Genome *genome, size_t start) {
  size_t position = start;
  while (position < genome->count && genome->statements[position].kind < STATEMENT_ELSE)
    position = genome_statement_end(genome, position);
  return position;
}

size_t genome_statement_end(const Genome *genome, size_t start) {
  if (!statement_opens(&genome->statements[start])) return start + 1;
  size_t end = start;
  do end = genome_arm_end(genome, end + 1);
  while (end < genome->count && genome->statements[end].kind == STATEMENT_ELSE);
  return end < genome->count && genome->statements[end].kind == STATEMENT_END ? end + 1 : end;
}

void genome_insert(Genome *genome, size_t position, const GenomeStatement *statements, size_t count) {
  assert(position <= genome->count);
  GenomeStatement copy[MAX_GENOME_STATEMENTS];
  count = smaller(count, MAX_GENOME_STATEMENTS - genome->count);
  memcpy(copy, statements, count * sizeof(GenomeStatement));
  GenomeStatement *gap = genome->statements + position;
  memmove(gap + count, gap, (genome->count - position) * sizeof(GenomeStatement));
  memcpy(gap, copy, count * sizeof(GenomeStatement));
  genome->count += count;
}

void genome_erase(Genome *genome, size_t start, size_t end) {
  assert(start <= end && end <= genome->count);
  memmove(genome->statements + start, genome->statements + end,
          (genome->count - end) * sizeof(GenomeStatement));
  genome->count -= end - start;
}
