// What the attributes of a function or a call say, once read. ir/attribute_table.h lists them by name.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum IrValueFlag {
  IR_NOUNDEF = 1 << 0,
  IR_NONNULL = 1 << 1,
  IR_NOALIAS = 1 << 2,
  IR_RETURNED = 1 << 3,
  IR_NO_READ = 1 << 4,  // writeonly or readnone
  IR_NO_WRITE = 1 << 5, // readonly or readnone
  IR_PARAM_NOFREE = 1 << 6,
  IR_WRITABLE = 1 << 7,
  IR_DEAD_ON_UNWIND = 1 << 8,
  IR_DEAD_ON_RETURN = 1 << 9,
  IR_BYVAL = 1 << 10,
  IR_SRET = 1 << 11,
  IR_ZEROEXT = 1 << 12,
  IR_SIGNEXT = 1 << 13,
  IR_INREG = 1 << 14,
  IR_DEAD_BYTES = 1 << 15, // dead_on_return with a size, instead of IR_DEAD_ON_RETURN
  IR_NOFREEOBJ = 1 << 16,
} IrValueFlag;

// The parts of a pointer that can be captured, with LLVM's numbering.
typedef enum IrCapture {
  IR_CAPTURE_IS_NULL = 1 << 0,
  IR_CAPTURE_ADDRESS = 1 << 1,
  IR_CAPTURE_READ = 1 << 2,
  IR_CAPTURE_WRITE = 1 << 3,
  IR_CAPTURE_ALL = 15,
} IrCapture;

// From `low` up to but not including `high`, wrapping. Words as in IrValue, of the scalar's width.
typedef struct IrRange {
  const uint64_t *low, *high;
} IrRange;

typedef struct IrSpan {
  int64_t start, end;
} IrSpan;

// Of one parameter or result. All zero promises nothing.
typedef struct IrValueAttributes {
  uint32_t flags;                           // IrValueFlag bits
  uint8_t uncaptured, uncaptured_by_return; // IrCapture bits that are NOT captured
  uint16_t nofpclass;
  uint64_t align, dereferenceable, dereferenceable_or_null;
  uint64_t pointee_size; // of byval and sret; byval without align has its type's in `align`
  uint64_t dead_bytes;   // with IR_DEAD_BYTES
  uint32_t range_count, initializes_count;
  const IrRange *ranges; // the value is in one of them
  const IrSpan *initializes;
} IrValueAttributes;

typedef enum IrFunctionFlag {
  IR_NOUNWIND = 1 << 0,
  IR_WILLRETURN = 1 << 1,
  IR_NORETURN = 1 << 2,
  IR_NOFREE = 1 << 3,
  IR_NOSYNC = 1 << 4,
  IR_NORECURSE = 1 << 5,
  IR_NOCALLBACK = 1 << 6,
  IR_MUSTPROGRESS = 1 << 7,
  IR_SPECULATABLE = 1 << 8,
  IR_BUILTIN = 1 << 9,
  IR_NOBUILTIN = 1 << 10,
  IR_NULL_IS_VALID = 1 << 11,
  IR_ALLOCATOR = 1 << 12,  // allockind or allocsize; supported on library functions only
  IR_ODD_FLOATS = 1 << 13, // flushes denormals or assumes fast math; supported without float arithmetic only
} IrFunctionFlag;

// The accesses that memory(...) rules out. "Hidden" is inaccessiblemem and the target's own state.
typedef enum IrEffect {
  IR_READS_ARGUMENTS = 1 << 0,
  IR_WRITES_ARGUMENTS = 1 << 1,
  IR_READS_HIDDEN = 1 << 2,
  IR_WRITES_HIDDEN = 1 << 3,
  IR_READS_ERRNO = 1 << 4,
  IR_WRITES_ERRNO = 1 << 5,
  IR_READS_OTHER = 1 << 6,
  IR_WRITES_OTHER = 1 << 7,
  IR_READS = 0x55,
  IR_WRITES = 0xaa,
} IrEffect;

typedef struct IrAttributes {
  uint32_t flags;    // IrFunctionFlag bits
  uint8_t forbidden; // IrEffect bits
  uint32_t calling_convention;
  const char *allocsize, *allockind; // as LLVM spells them, or null
  IrValueAttributes result;
  uint32_t param_count; // one for each parameter, or for each argument of a call
  const IrValueAttributes *params;
} IrAttributes;
