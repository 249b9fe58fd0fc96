#include "validator/module/layout.h"

#include "support/text.h"

#include <llvm-c/Core.h>
#include <string.h>

// LLVM adds these fields when it reads old bitcode, but not when it reads old text.
static const char UPGRADED_FIELDS[] = "i128:128 p270:32:32 p271:32:32 p272:64:64 Fn32";

static bool is_upgrade_of(const char *upgraded, const char *original) {
  while (*upgraded) {
    size_t length = strcspn(upgraded, "-");
    if (length == strcspn(original, "-") && strncmp(upgraded, original, length) == 0)
      original += length + (original[length] == '-');
    else if (!word_list_has(UPGRADED_FIELDS, upgraded, length))
      return false;
    upgraded += length + (upgraded[length] == '-');
  }
  return !*original;
}

bool layout_adopt(Arena *arena, LoadedModule *loaded, const LoadedModule *other, Error *error) {
  const char *own = LLVMGetDataLayoutStr(loaded->module), *layout = LLVMGetDataLayoutStr(other->module);
  IrInput input = loaded->input;
  if (!*layout || (*own && !(input.is_bitcode && is_upgrade_of(own, layout)))) return true;
  // opt gives a module without a layout that of its triple. That decides the alignments that text leaves out.
  if (!input.is_bitcode) {
    input.data = arena_printf(arena, "target datalayout = \"%s\" %s", layout, input.data);
    input.size = strlen(input.data);
    input.llvm_version = loaded->llvm_version;
    ir_unload(loaded);
    if (!ir_parse(arena, &input, loaded, error)) return false;
  }
  LLVMSetDataLayout(loaded->module, layout);
  return true;
}

bool layout_check_same(const LoadedModule *before, const LoadedModule *after, Error *error) {
  const char *source = LLVMGetDataLayoutStr(before->module), *target = LLVMGetDataLayoutStr(after->module);
  return string_equal(source, target) || error_set(error,
                                                   "the data layouts differ, so the files are for different "
                                                   "targets or compilers:\n  %s: \"%s\"\n  %s: \"%s\"",
                                                   before->input.path, source, after->input.path, target);
}
