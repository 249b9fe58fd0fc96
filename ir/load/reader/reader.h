// The state and the parts of the reader. A part that meets something unsupported records it and goes on with
// a harmless stand-in; the first such problem becomes the `unsupported` of the function or global being read.
#pragma once

#include "ir/library.h"
#include "ir/load/inspect.h"
#include "ir/load/reader/read.h"

#include <llvm-c/Target.h>

typedef struct Reader {
  Arena *arena;   // of the result
  Arena *scratch; // freed when reading ends
  LLVMModuleRef llvm;
  LLVMTargetDataRef layout;
  IrModule *module;
  Speller speller;
  const char *problem;
  uint32_t depth; // of nested types, constants and metadata

  // From LLVM's objects to ours. Nothing that has a problem is remembered.
  Map globals, types, constants, attributes, tbaa_types, tbaa_tags, scope_lists, intrinsics;
  Map scope_numbers, disjoint_domains;
  VEC(const IrGlobal *) module_globals;
  Strings numbered_names; // "%0", "%1", ...
  LlvmAttributes attribute_list;
  Attachments attachments;

  // Of the function being read.
  const IrFunction *function;
  LLVMValueRef llvm_function;
  Map locals;       // registers and blocks
  bool uses_vscale; // so far
} Reader;

__attribute__((format(printf, 2, 3))) void reader_reject(Reader *reader, const char *format, ...);
// Returns false if there is a problem already or the nesting is too deep. Otherwise decrement `depth` later.
bool reader_descend(Reader *reader);
void reader_add_global(Reader *reader, const IrGlobal *global);

const IrType *read_type(Reader *reader, LLVMTypeRef llvm);
// For the type of a register or an operand, which has a limit on its scalars.
const IrType *read_value_type(Reader *reader, LLVMTypeRef llvm);

const IrValue *read_constant(Reader *reader, LLVMValueRef constant);
const IrValue *read_operand(Reader *reader, LLVMValueRef operand);

void read_variable_uses(Reader *reader, LLVMValueRef llvm, IrGlobal *global);

unsigned address_space_of(LLVMTypeRef type); // 0 if it is no pointer
void reject_address_space(Reader *reader, LLVMTypeRef type);
// For an instruction or a constant expression that has been read.
void check_address_spaces(Reader *reader, LLVMValueRef llvm, const IrInst *inst);

// Of a function or a call.
IrAttributes *read_attributes(Reader *reader, LLVMValueRef holder, uint32_t param_count);
// Sets `library` of the functions that LLVM knows by name.
void read_library(Reader *reader, const LlvmGlobals *globals);
// Rejects allocsize and allockind, unless they say what LLVM knows of the function anyway. It may be null.
void check_allocator(Reader *reader, const IrAttributes *attributes, const IrFunction *function);

void read_body(Reader *reader, LLVMValueRef llvm, IrFunction *function);
// An instruction or a constant expression, without its metadata.
void read_operation(Reader *reader, LLVMValueRef llvm, LLVMOpcode opcode, IrInst *inst);
void read_operands(Reader *reader, LLVMValueRef llvm, uint32_t first, uint32_t count, IrInst *inst);
void set_operands(Reader *reader, IrInst *inst, uint32_t count, const IrValue *const *operands);
// Of a terminator; for a phi, its predecessors.
void read_successors(Reader *reader, LLVMValueRef llvm, IrInst *inst);
void read_call(Reader *reader, LLVMValueRef llvm, IrInst *inst);
// Returns false, having read nothing, for an intrinsic that stays a plain call.
bool read_intrinsic(Reader *reader, LLVMValueRef llvm, const IrFunction *callee, IrAttributes *attributes,
                    IrInst *inst);
void read_inline_asm(Reader *reader, LLVMValueRef call, IrInst *inst);
// The declaration that stands for an alias of a function, if another module may replace the alias.
const IrGlobal *declare_weak_alias(Reader *reader, LLVMValueRef alias);
void read_type_test(Reader *reader, LLVMValueRef call, const IrFunction *intrinsic, IrInst *inst);
// These two also fill in the continuation that follows `inst`.
void read_guard(Reader *reader, LLVMValueRef call, IrInst *inst);
bool read_funclet_operation(Reader *reader, LLVMValueRef llvm, LLVMOpcode opcode, IrInst *inst);
// Makes `inst`, which has its operands, a call of an unknown function with these IrFunctionFlag bits.
void call_runtime(Reader *reader, const char *name, uint32_t flags, IrInst *inst);
bool is_funclet_pad(LLVMValueRef inst);
const IrType *read_exception_type(Reader *reader);
// Rejects a function, once it is read, that breaks the rules for funclets, which LangRef makes undefined.
void check_funclets(Reader *reader);
const IrValue *read_label_address(Reader *reader, LLVMValueRef constant);
void read_indirect_branch(Reader *reader, LLVMValueRef llvm, IrInst *inst);

void read_instruction_metadata(Reader *reader, LLVMValueRef llvm, IrInst *inst);
void check_global_metadata(Reader *reader, LLVMValueRef global);
IrScopes read_scopes(Reader *reader, LLVMValueRef list);

// Newer syntax. Those that return a bool give false, having read nothing, for what is no carrier.
uint32_t carried_byte_bits(LLVMTypeRef type); // 0 for any other type
void read_byte_type(Reader *reader, LLVMTypeRef llvm, IrType *type);
void read_byte_constant(Reader *reader, LLVMValueRef constant, IrValue *value);
bool read_byte_operation(Reader *reader, LLVMValueRef call, const IrGlobal *callee, IrInst *inst);
// `inst` is null for a global's attachment.
bool read_carried_attachment(Reader *reader, const Attachment *attachment, IrInst *inst);
bool is_disjoint_domain(Reader *reader, LLVMValueRef domain);
void spell_out_disjoint_scopes(Reader *reader, IrInst *insts, uint32_t count);
