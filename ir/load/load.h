// The one place where a file or a buffer becomes an LLVM module. It takes bitcode, and text in UTF-8, UTF-16
// or UTF-32 from LLVM 13 on, also of releases after the one that we link. Every error names the file, the
// cause and, in text, the place.
#pragma once

#include "ir/versions.h"
#include "support/error.h"
#include "support/text.h"

#include <llvm-c/Types.h>

enum { IR_MAX_FILE_BYTES = 1 << 30, IR_MAX_NESTING = 256 };

// Bitcode, or UTF-8 text in the dialect of the LLVM that wrote it.
typedef struct IrInput {
  const char *path; // for messages
  const char *data; // followed by a NUL
  size_t size;
  bool is_bitcode;
  bool is_disassembled;  // text that a newer llvm-dis made, so its lines are not the user's
  unsigned llvm_version; // as a tool or an option gives it; 0 leaves that to the text
} IrInput;

typedef struct LoadedModule {
  IrInput input; // without data if the module was built in memory
  LLVMContextRef context;
  LLVMModuleRef module;
  unsigned llvm_version;       // from the input or its text; 0 if neither tells
  bool is_rewritten;           // the parser got another text than the input
  bool invalid;                // after a failure: the input parsed, but LLVM's verifier rejects it
  const char *broken_function; // and this is the first function at fault, if any is
} LoadedModule;

// Both give a verified module in a context of its own, or false and nothing to unload.
// The path "-" is standard input.
bool ir_load_file(Arena *arena, const char *path, LoadedModule *loaded, Error *error);
bool ir_load_memory(Arena *arena, const char *name, const void *data, size_t size, LoadedModule *loaded,
                    Error *error);
void ir_unload(LoadedModule *loaded); // also takes a zeroed or an unloaded one

// The two steps of loading. The first may fork; the second may run on any thread.
bool ir_input_from_file(Arena *arena, const char *path, IrInput *input, Error *error);
// The same, where newer bitcode may need the llvm-dis beside `tool`, an opt or a clang. That may be null.
bool ir_input_for_tool(Arena *arena, const char *path, const char *tool, IrInput *input, Error *error);
bool ir_input_from_memory(Arena *arena, const char *name, const void *data, size_t size, IrInput *input,
                          Error *error);
bool ir_parse(Arena *arena, const IrInput *input, LoadedModule *loaded, Error *error);

// The verifier's complaint, or null. `function` (optional) gets the name of the first broken function, if
// any.
const char *ir_verify(Arena *arena, LLVMModuleRef module, const char **function);
// Wraps text that needs no decoding, without copying it.
IrInput ir_text_input(const char *name, const char *text);
// The module as text, with the newer syntax that it was loaded from.
IrInput ir_print(Arena *arena, const char *name, LLVMModuleRef module);
// The release whose rules both sides of a pair follow: `given`, or if that is 0, what they say themselves.
unsigned ir_common_version(const LoadedModule *before, const LoadedModule *after, unsigned given);
// Null, unless the function or variable only stands in for one that could not be read.
const char *ir_unread_reason(Arena *arena, LLVMValueRef global);
// Fails if the module has a stand-in or a carried instruction, so that it must not be optimized or compiled.
bool ir_check_compilable(Arena *arena, const LoadedModule *loaded, Error *error);
// Moves a string that LLVM-C allocated into the arena.
const char *ir_take_message(Arena *arena, char *message);
