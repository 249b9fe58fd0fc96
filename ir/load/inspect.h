// Questions about LLVM's IR that LLVM-C has no single call for. The reader and the fingerprints share them.
#pragma once

#include "ir/ir.h"
#include "ir/load/walk.h"
#include "support/vec.h"

#include <llvm-c/Core.h>

typedef VEC(LLVMValueRef) LlvmValues;

typedef struct LlvmGlobal {
  LLVMValueRef value;
  const char *name; // as in IrGlobal
} LlvmGlobal;

typedef VEC(LlvmGlobal) LlvmGlobals;

// Variables, aliases, ifuncs and functions, in the order in which LLVM prints them.
LlvmGlobals llvm_globals(Arena *arena, LLVMModuleRef module);
// The operands of a metadata node; some may be null.
LlvmValues llvm_node_operands(Arena *arena, LLVMValueRef node);
// Null unless the value is a metadata string.
const char *llvm_node_string(Arena *arena, LLVMValueRef value);
// Of an alloca or a memory access.
uint64_t llvm_instruction_alignment(LLVMValueRef inst);
// Of the node that marks a stand-in: see ir/text/unknown_syntax.h.
const char *llvm_unread_reason(Arena *arena, LLVMValueRef node);
// The IrFlag bits that are part of the instruction itself, not of its metadata.
uint32_t llvm_instruction_flags(LLVMValueRef inst, LLVMOpcode opcode);

// LLVM-C has no getter for the name of an attribute or a kind of metadata, nor for the arguments of several
// attributes. A Speller puts each on a declaration in a module of its own, prints that, and remembers it.
typedef struct Speller {
  Arena *arena;
  LLVMModuleRef scratch;
  Map attributes, kinds;
} Speller;

Speller speller_create(Arena *arena, LLVMContextRef context);
void speller_destroy(Speller *speller);
const char *spell_attribute(Speller *speller, LLVMAttributeRef attribute); // such as "range(i8 0, 2)"
const char *spell_metadata_kind(Speller *speller, unsigned kind);          // such as "tbaa"

typedef struct Attachment {
  const char *kind;
  LLVMValueRef node;
} Attachment;

typedef VEC(Attachment) Attachments;

// Refills the list with the metadata of an instruction or a global, except debug info.
void llvm_attachments(Speller *speller, LLVMValueRef holder, Attachments *attachments);

typedef VEC(LLVMAttributeRef) LlvmAttributes;

// Refills the list with the attributes at one index of a function or a call.
void llvm_attributes(Arena *arena, LLVMValueRef holder, unsigned index, LlvmAttributes *attributes);
