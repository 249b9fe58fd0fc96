// The one place where a file or a buffer becomes an LLVM module. It takes bitcode, and text in UTF-8, UTF-16
// or UTF-32 from LLVM 13 on. Every error names the file, the cause and, in text, the place.
#pragma once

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
} IrInput;

typedef struct LoadedModule {
  IrInput input; // without data if the module was built in memory
  LLVMContextRef context;
  LLVMModuleRef module;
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
bool ir_input_from_memory(Arena *arena, const char *name, const void *data, size_t size, IrInput *input,
                          Error *error);
bool ir_parse(Arena *arena, const IrInput *input, LoadedModule *loaded, Error *error);

// The verifier's complaint, or null. `function` (optional) gets the name of the first broken function, if
// any.
const char *ir_verify(Arena *arena, LLVMModuleRef module, const char **function);
// Wraps text that needs no decoding, without copying it.
IrInput ir_text_input(const char *name, const char *text);
// The module as text.
IrInput ir_print(Arena *arena, const char *name, LLVMModuleRef module);
// Moves a string that LLVM-C allocated into the arena.
const char *ir_take_message(Arena *arena, char *message);
