#include "ir/load/debug_info.h"

#include "ir/load/inspect.h"
#include "support/file.h"

#include <limits.h>
#include <llvm-c/DebugInfo.h>
#include <unistd.h>

// LLVM-C has no getters for these operands of a scope.
enum { PARENT_OPERAND = 1, NAME_OPERAND = 2 };

static const char *function_name(Arena *arena, LLVMContextRef context, LLVMMetadataRef scope) {
  for (;;) {
    LlvmValues operands = llvm_node_operands(arena, LLVMMetadataAsValue(context, scope));
    if (LLVMGetMetadataKind(scope) == LLVMDISubprogramMetadataKind) {
      LLVMValueRef name = operands.items[NAME_OPERAND];
      return name ? llvm_node_string(arena, name) : "";
    }
    scope = LLVMValueAsMetadata(operands.items[PARENT_OPERAND]);
  }
}

// clang splits even a path that it was given in full, at the folder that it shares with the current one.
static const char *path_from_here(Arena *arena, LLVMMetadataRef file) {
  unsigned length = 0;
  const char *name = LLVMDIFileGetFilename(file, &length);
  name = arena_strndup(arena, length ? name : "", length);
  const char *folder = LLVMDIFileGetDirectory(file, &length);
  folder = arena_strndup(arena, length ? folder : "", length);
  char here[PATH_MAX];
  if (name[0] == '/' || folder[0] != '/' || (getcwd(here, sizeof here) && string_equal(here, folder)))
    return name;
  return path_join(arena, folder, name);
}

static void add_frame(Arena *arena, LLVMContextRef context, LLVMMetadataRef scope, uint32_t line,
                      uint32_t column, DebugLocation *location) {
  LLVMMetadataRef file = LLVMDIScopeGetFile(scope);
  if (line && file)
    PUSH(arena, location,
         (SourceFrame){path_from_here(arena, file), line, column, function_name(arena, context, scope)});
}

DebugLocation llvm_source_location(Arena *arena, LLVMValueRef value) {
  DebugLocation location = {0};
  LLVMContextRef context = LLVMGetTypeContext(LLVMTypeOf(value));
  if (LLVMIsAFunction(value)) {
    LLVMMetadataRef subprogram = LLVMGetSubprogram(value);
    if (subprogram) add_frame(arena, context, subprogram, LLVMDISubprogramGetLine(subprogram), 0, &location);
    return location;
  }
  for (LLVMMetadataRef at = LLVMInstructionGetDebugLoc(value); at; at = LLVMDILocationGetInlinedAt(at))
    add_frame(arena, context, LLVMDILocationGetScope(at), LLVMDILocationGetLine(at),
              LLVMDILocationGetColumn(at), &location);
  return location;
}
