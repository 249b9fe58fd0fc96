// A genome is the fuzzer's input as a structure: a choice of passes, then a list of statements of eight
// bytes. Any bytes are a genome, and every genome gives a valid module. Statements name their operands by
// position among the values in scope, so inserting, deleting and splicing them never breaks the program. In
// every field, zero is the plainest choice.
#pragma once

#include "support/random.h"

#include <stddef.h>

typedef enum StatementKind {
  STATEMENT_LOAD,
  STATEMENT_STORE,
  STATEMENT_LAUNDER,
  STATEMENT_STRIP,
  STATEMENT_DERIVE,  // another way to carry an address: GEP, integers, freeze, ...
  STATEMENT_MENTION, // makes an older value the latest
  STATEMENT_ALLOCATE,
  STATEMENT_RESTART, // ends an alloca's lifetime and starts it again
  STATEMENT_COPY,
  STATEMENT_ATOMIC,
  STATEMENT_COMPARE_POINTERS,
  STATEMENT_COMPARE_INTEGERS,
  STATEMENT_ARITHMETIC,
  STATEMENT_CONVERT,
  STATEMENT_SELECT,
  STATEMENT_ASSUME,
  STATEMENT_CONSTRUCT,
  STATEMENT_VIRTUAL_CALL,
  STATEMENT_OUTSIDE_CALL,
  STATEMENT_CALL,
  STATEMENT_OBSERVE,
  STATEMENT_LEAVE, // a conditional break or return
  // These four open a construct, whose arms STATEMENT_ELSE separates and STATEMENT_END closes.
  STATEMENT_IF,
  STATEMENT_SWITCH,
  STATEMENT_TRY,
  STATEMENT_LOOP,
  STATEMENT_ELSE,
  STATEMENT_END,
  STATEMENT_FUNCTION, // starts the next function
  STATEMENT_KIND_COUNT
} StatementKind;

// An operand below OPERAND_FROM_FIRST counts back from the latest value of the type that is needed.
enum { OPERAND_FROM_FIRST = 128, OPERAND_CONSTANT = 224 };

// What the options other than the tag mean depends on the statement.
enum { OPTION_TAGGED = 1, OPTION_A = 2, OPTION_B = 4, OPTION_C = 8, OPTION_D = 16, OPTION_MAY_BE_UB = 128 };

typedef struct GenomeStatement {
  uint8_t kind;
  uint8_t operands[3];
  uint8_t type, place, variant, options;
} GenomeStatement;

enum { MAX_GENOME_STATEMENTS = 64, MAX_PASSES = 7 };

typedef struct PassChoice {
  uint8_t extra; // how many passes follow the first in one pipeline; each of the others runs alone
  uint8_t passes[MAX_PASSES];
} PassChoice;

typedef struct Genome {
  PassChoice pipeline;
  GenomeStatement statements[MAX_GENOME_STATEMENTS];
  size_t count;
} Genome;

void genome_decode(Genome *genome, const uint8_t *bytes, size_t size);
// Returns the size written. Statements that do not fit are left off.
size_t genome_encode(const Genome *genome, uint8_t *bytes, size_t capacity);

// These three leave the choice of passes alone.
// Draws a mix of features, then about `length` statements from it. A length of 0 is drawn too.
void genome_draw(Genome *genome, Random *random, uint32_t length);
void genome_mutate(Genome *genome, Random *random);
void genome_cross(Genome *genome, const Genome *donor, Random *random);

static inline bool statement_opens(const GenomeStatement *statement) {
  return statement->kind >= STATEMENT_IF && statement->kind <= STATEMENT_LOOP;
}

#define KIND_BIT(name) (UINT32_C(1) << STATEMENT_##name)
// The kinds that occur, as bits. The first function's header does not count.
uint32_t genome_kinds(const Genome *genome);

// The position of the ELSE, END or FUNCTION that ends the arm starting at `start`, or else the count.
size_t genome_arm_end(const Genome *genome, size_t start);
// The position after the statement at `start`, with all its arms if it opens a construct.
size_t genome_statement_end(const Genome *genome, size_t start);
// Inserts as many of the statements as fit. They may be the genome's own.
void genome_insert(Genome *genome, size_t position, const GenomeStatement *statements, size_t count);
void genome_erase(Genome *genome, size_t start, size_t end);
