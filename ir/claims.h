// A source that has been rewritten may stand for the original only under some condition. It then *claims* the
// condition: a proof must show that it holds, where it would take an assumption for granted.
// No instruction that is read from a file has a claim.
#pragma once

// The `predicate` of an IR_ASSUME or an IR_MEMMOVE.
typedef enum IrClaim {
  IR_CLAIMS_NOTHING,
  IR_CLAIMS_OPERAND,    // of an assume
  IR_CLAIMS_ASCENDING,  // of a memmove: a copy from the lowest byte up reads no byte that it has written
  IR_CLAIMS_DESCENDING, // the same from the highest byte down
} IrClaim;

// The `predicate` of an IR_PTRTOADDR that the original lacks, and that therefore captures nothing.
enum { IR_ONLY_COUNTS = 1 };
