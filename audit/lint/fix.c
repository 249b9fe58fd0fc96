#include "audit/lint/fix.h"

#include "audit/lint/inputs.h"
#include "audit/queries.h"
#include "ir/load/load.h"
#include "ir/load/newer_bitcode.h"
#include "support/file.h"
#include "support/map.h"
#include "support/process/process.h"
#include "toolchain/tools.h"

#include <llvm-c/BitWriter.h>
#include <string.h>
#include <sys/stat.h>

static const char *copy_path(Arena *arena, const char *path, const char *folder) {
  const char *name = path_basename(path), *dot = strrchr(name, '.');
  if (folder) return path_join(arena, folder, name);
  if (!dot || dot == name) dot = name + strlen(name);
  return arena_printf(arena, "%.*s.fixed%s", (int)(dot - path), path, dot);
}

// The same for all names of one file.
static const char *identity(Arena *arena, const char *path) {
  struct stat status;
  if (stat(path, &status) != 0) return path;
  return arena_printf(arena, "\n%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
}

bool fix_plan(Arena *arena, const Strings *paths, const char *folder, Strings *copies, Error *error) {
  NameMap inputs = {0}, sources = {0};
  for (size_t i = 0; i < paths->count; i++)
    name_map_put(arena, &inputs, identity(arena, paths->items[i]), paths->items[i]);
  for (size_t i = 0; i < paths->count; i++) {
    const char *path = paths->items[i], *copy = copy_path(arena, path, folder);
    const char *rival = name_map_get(&sources, copy);
    if (string_equal(path, "-")) return error_set(error, "<stdin>: only a file can be fixed");
    if (name_map_get(&inputs, identity(arena, copy)))
      return error_set(error, "%s: its copy would overwrite the input %s", path, copy);
    if (rival && !string_equal(rival, path))
      return error_set(error, "%s and %s would both be copied to %s", rival, path, copy);
    name_map_put(arena, &sources, copy, path);
    PUSH(arena, copies, copy);
  }
  return true;
}

static bool untag_function(Arena *arena, LLVMValueRef function) {
  bool changed = false;
  Values all = instructions_of(arena, function);
  for (size_t i = 0; i < all.count; i++) {
    LLVMValueRef next = all.items[i];
    bool has_tag = metadata_of(next, "invariant.group"), is_barrier = is_launder(next) || is_strip(next);
    changed = changed || has_tag || is_barrier;
    if (has_tag) remove_metadata(next, "invariant.group");
    if (is_barrier) replace_by_first_argument(next);
  }
  return changed;
}

static void delete_intrinsics(LLVMModuleRef module) {
  for (LLVMValueRef function = LLVMGetFirstFunction(module), next; function; function = next) {
    next = LLVMGetNextFunction(function);
    if (starts_with(name_of(function), "llvm.launder.invariant.group") ||
        starts_with(name_of(function), "llvm.strip.invariant.group"))
      LLVMDeleteFunction(function);
  }
}

// LLVM-C cannot remove a module flag, so clang's two get names that mean nothing to anyone.
static bool retire_flags(Arena *arena, LLVMModuleRef module) {
  static const char RETIRED[] = "vptrcheck.untagged";
  LLVMMetadataRef retired = LLVMMDStringInContext2(LLVMGetModuleContext(module), RETIRED, strlen(RETIRED));
  Values flags = named_metadata(arena, module, "llvm.module.flags");
  bool changed = false;
  for (size_t i = 0; i < flags.count; i++) {
    if (!starts_with(metadata_string(arena, metadata_operand(flags.items[i], 1)), "StrictVTablePointers"))
      continue;
    LLVMValueRef required = metadata_operand(flags.items[i], 2);
    if (metadata_operand(required, 1)) LLVMReplaceMDNodeOperandWith(required, 0, retired);
    // Changing the requirement may have merged the flag's node with another.
    LLVMReplaceMDNodeOperandWith(named_metadata(arena, module, "llvm.module.flags").items[i], 1, retired);
    changed = true;
  }
  return changed;
}

static bool untag_module(Arena *arena, LLVMModuleRef module) {
  bool changed = retire_flags(arena, module);
  EACH_FUNCTION(function, module) {
    changed = untag_function(arena, function) || changed;
  }
  delete_intrinsics(module);
  return changed;
}

static bool run_tool(Arena *arena, const char *const *argv, const ProcessOptions *options, Bytes *output,
                     Error *error) {
  ProcessResult result;
  if (!process_run(arena, argv, options, &result, error)) return false;
  *output = (Bytes){text_string(&result.out), result.out.length};
  return process_succeeded(&result) || error_set(error, "%s failed: %s", argv[0], text_string(&result.err));
}

// The linker needs the summary of an LTO object, which LLVM-C cannot write.
static bool needs_summary(LLVMModuleRef module) {
  static const char LTO_FLAG[] = "EnableSplitLTOUnit";
  return LLVMGetModuleFlag(module, LTO_FLAG, strlen(LTO_FLAG)) != NULL;
}

static bool write_newer_bitcode(Arena *arena, const LoadedModule *loaded, Bytes *bitcode, Error *error) {
  const char *opt = find_newer_tool(arena, "opt", loaded->llvm_version, NULL, error);
  const char *const argv[] = {opt, needs_summary(loaded->module) ? "-module-summary" : NULL, "-module-hash",
                              NULL};
  IrInput text = ir_print(arena, "", loaded->module);
  return opt && run_tool(arena, argv, &(ProcessOptions){.input = text.data, .input_size = text.size}, bitcode,
                         error);
}

static bool write_bitcode(Arena *arena, const LoadedModule *loaded, Bytes *bitcode, Error *error) {
  if (loaded->input.is_disassembled) return write_newer_bitcode(arena, loaded, bitcode, error);
  LLVMModuleRef module = loaded->module;
  LLVMMemoryBufferRef buffer = LLVMWriteBitcodeToMemoryBuffer(module);
  size_t size = LLVMGetBufferSize(buffer);
  *bitcode = (Bytes){arena_copy(arena, LLVMGetBufferStart(buffer), size), size};
  LLVMDisposeMemoryBuffer(buffer);
  if (!needs_summary(module)) return true;
  const char *const argv[] = {DEFAULT_OPT, "-module-summary", "-module-hash", NULL};
  return run_tool(arena, argv, &(ProcessOptions){.input = bitcode->data, .input_size = size}, bitcode, error);
}

// Modules that follow one another in a file share the first one's magic number.
static bool append_module(Text *out, const LoadedModule *loaded, bool as_bitcode, Error *error) {
  if (!as_bitcode) {
    text_add(out, ir_print(out->arena, "", loaded->module).data);
    return true;
  }
  Bytes bitcode;
  if (!write_bitcode(out->arena, loaded, &bitcode, error)) return false;
  size_t skipped = out->length ? BITCODE_MAGIC_SIZE : 0;
  text_add_bytes(out, bitcode.data + skipped, bitcode.size - skipped);
  return true;
}

// A unit that needs no change keeps its bytes.
static bool fix_unit(Arena *arena, Unit *unit, Error *error) {
  Text fixed = {.arena = arena};
  bool changed = false;
  for (size_t i = 0; i < unit->modules.count; i++) {
    Bytes code = unit->modules.items[i];
    LoadedModule loaded;
    if (!ir_load_memory(arena, unit->name, code.data, code.size, &loaded, error)) return false;
    changed = untag_module(arena, loaded.module) || changed;
    bool ok =
        ir_check_compilable(arena, &loaded, error) && append_module(&fixed, &loaded, is_bitcode(code), error);
    ir_unload(&loaded);
    if (!ok) return false;
  }
  if (changed) unit->contents = (Bytes){fixed.data, fixed.length};
  return true;
}

// llvm-ar writes the index of symbols. Members may share a name, so each gets a folder.
static bool pack_archive(Arena *arena, const LintInput *input, const char *folder, Bytes *archive,
                         Error *error) {
  Text members = {.arena = arena};
  for (size_t i = 0; i < input->units.count; i++) {
    const Unit *unit = &input->units.items[i];
    const char *home = arena_printf(arena, "%zu", i),
               *member = path_join(arena, home, path_basename(unit->member));
    if (!folder_create(path_join(arena, folder, home), error) ||
        !file_write_scratch(path_join(arena, folder, member), unit->contents.data, unit->contents.size,
                            error))
      return false;
    for (; *member; member++) text_printf(&members, strchr(" \t\n\"'\\", *member) ? "\\%c" : "%c", *member);
    text_add(&members, "\n");
  }
  const char *archiver = DEFAULT_AR;
  const char *const argv[] = {archiver, "qcs", "fixed.a", "@members", NULL};
  return file_write_string(path_join(arena, folder, "members"), text_string(&members), error) &&
         run_tool(arena, argv, &(ProcessOptions){.folder = folder}, archive, error) &&
         read_whole_file(arena, path_join(arena, folder, "fixed.a"), archive, error);
}

static bool fixed_contents(Arena *arena, const char *path, Bytes *contents, Error *error) {
  LintInput input;
  if (!input_read(arena, path, &input, error)) return false;
  for (size_t i = 0; i < input.units.count; i++)
    if (!fix_unit(arena, &input.units.items[i], error)) return false;
  if (!input.is_archive) {
    *contents = input.units.items[0].contents;
    return true;
  }
  const char *folder = folder_create_temporary(arena, error);
  bool ok = folder && pack_archive(arena, &input, folder, contents, error);
  if (folder) path_remove_tree(folder);
  return ok || error_set(error, "%s: %s", path, error->message);
}

bool fix_file(const char *path, const char *copy, Error *error) {
  Arena arena = {0};
  Bytes contents = {0};
  bool ok =
      fixed_contents(&arena, path, &contents, error) && file_write(copy, contents.data, contents.size, error);
  arena_free(&arena);
  return ok;
}
