// Writes fingerprints. Every list has a count or an end mark, so that no two pieces of IR read alike.
#pragma once

#include "ir/analysis/symbols.h"
#include "ir/load/inspect.h"

// The fingerprint that is being written.
typedef struct Draft {
  VEC(uint8_t) bytes;
  VEC(const Fingerprint *) parts;
  bool is_partial;
  bool names_globals; // instead of counting them
} Draft;

typedef struct Describer {
  Arena *arena; // of the results
  Arena module_arena, symbol_arena;
  Speller speller;
  Map symbols, parts; // for the module, by LLVM's objects
  Map values, nodes;  // for the symbol: numbers, in the order of the first mention
  uint64_t tbaa_count;
  ModuleSymbol *symbol; // gets the uses
  Draft draft;
  LlvmAttributes attributes;
  Attachments attachments;
  uint32_t depth;
} Describer;

// Ends the draft and starts an empty one.
Fingerprint finish_draft(Describer *describer);
// Forgets the numbers of values and nodes, before the next symbol.
void forget_symbol(Describer *describer);

void write_number(Describer *describer, uint64_t number);
void write_string(Describer *describer, const char *text); // null is like ""
void write_type(Describer *describer, LLVMTypeRef type);
void write_value(Describer *describer, LLVMValueRef value);
void write_operands(Describer *describer, LLVMValueRef user, unsigned count);
void write_node(Describer *describer, LLVMValueRef node);
// Of a function or a call.
void write_attributes(Describer *describer, LLVMValueRef holder, unsigned param_count);
// Leaves out the kinds in `ignored`, a list of words.
void write_attachments(Describer *describer, LLVMValueRef holder, const char *ignored);
void write_body(Describer *describer, LLVMValueRef function);
