// Builds each file with and without the flag. Loads and calls are counted in the optimized IR, and bytes in
// the machine code.
#include "audit/stats.h"
#include "check/answer/answer_json.h"
#include "check/stages/stages.h"
#include "check/stages/tasks.h"
#include "support/file.h"

#include <llvm-c/Object.h>

typedef struct BuiltFile {
  LoadedModule optimized;
  NameMap sizes; // of the symbols in the object
} BuiltFile;

static bool read_sizes(Arena *arena, const char *path, NameMap *sizes, Error *error) {
  Text object = {.arena = arena};
  if (!file_read(path, IR_MAX_FILE_BYTES, &object, error)) return false;
  LLVMMemoryBufferRef buffer =
      LLVMCreateMemoryBufferWithMemoryRange(text_string(&object), object.length, path, false);
  char *message = NULL;
  LLVMBinaryRef binary = LLVMCreateBinary(buffer, NULL, &message);
  bool is_elf = binary && starts_with(object.data, "\177ELF");
  if (is_elf) {
    LLVMSymbolIteratorRef symbol = LLVMObjectFileCopySymbolIterator(binary);
    for (; symbol && !LLVMObjectFileIsSymbolIteratorAtEnd(binary, symbol); LLVMMoveToNextSymbol(symbol))
      name_map_put(arena, sizes, arena_strdup(arena, LLVMGetSymbolName(symbol)),
                   (void *)(uintptr_t)LLVMGetSymbolSize(symbol));
    LLVMDisposeSymbolIterator(symbol);
  }
  if (binary) LLVMDisposeBinary(binary);
  LLVMDisposeMessage(message);
  LLVMDisposeMemoryBuffer(buffer);
  return is_elf || error_set(error, "only ELF objects give the sizes of functions; use --no-gain");
}

static PartStatus build(const CheckSession *session, const CompiledFile *file, bool with_flag,
                        BuiltFile *built, Text *reply) {
  Arena *arena = reply->arena;
  const char *bitcode = arena_printf(arena, "%s.gain.bc", file->stem),
             *object = arena_printf(arena, "%s.gain.o", file->stem);
  PartStatus status =
      run_compiler(session, file->source,
                   (const char *[]){"-emit-llvm", "-c", with_flag ? "-xir" : "-xc++",
                                    with_flag ? file->front : file->source->path, "-o", bitcode, NULL},
                   reply);
  if (status == PART_DONE)
    status = run_compiler(
        session, file->source,
        (const char *[]){"-Xclang", "-disable-llvm-passes", "-c", "-xir", bitcode, "-o", object, NULL},
        reply);
  Error error;
  if (status == PART_DONE && (!read_sizes(arena, object, &built->sizes, &error) ||
                              !ir_load_file(arena, bitcode, &built->optimized, &error))) {
    text_add(reply, error.message);
    status = PART_FAILED;
  }
  path_remove_tree(bitcode);
  path_remove_tree(object);
  return status;
}

static void measure(const BuiltFile *built, const char *name, const Counts *counts, uint64_t *side,
                    bool *is_shared) {
  LLVMValueRef function = counts->is_defined ? LLVMGetNamedFunction(built->optimized.module, name) : NULL;
  if (!function) return;
  LLVMLinkage linkage = LLVMGetLinkage(function);
  *is_shared |= linkage == LLVMLinkOnceODRLinkage || linkage == LLVMWeakODRLinkage;
  side[MEASURE_VTABLE_LOADS] = counts->of[COUNT_VTABLE_LOADS];
  side[MEASURE_INDIRECT_CALLS] = counts->of[COUNT_INDIRECT_CALLS];
  side[MEASURE_CODE_BYTES] = (uintptr_t)name_map_get(&built->sizes, name);
}

static void compare(const BuiltFile *without, const BuiltFile *with, Text *reply) {
  Arena *arena = reply->arena;
  BuildStats stats = build_stats_compare(arena, without->optimized.module, with->optimized.module);
  ProjectAnswer answer = {0};
  for (size_t i = 0; i < stats.functions.count; i++) {
    const FunctionStats *function = &stats.functions.items[i];
    Gain gain = {.name = function->name};
    measure(without, gain.name, &function->before, gain.without, &gain.is_shared);
    measure(with, gain.name, &function->after, gain.with, &gain.is_shared);
    PUSH(arena, &answer.gains, gain);
  }
  *reply = (Text){.arena = arena};
  answer_encode(reply, &answer);
}

static PartStatus count_file(const CheckSession *session, void *context, size_t index, Text *reply) {
  (void)context;
  const CompiledFile *file = &session->files.items[index];
  Digest key = key_for(&file->key, "gain");
  if (cache_get(&session->options->cache, &key, reply)) return PART_DONE;
  BuiltFile without = {0}, with = {0};
  PartStatus status = build(session, file, false, &without, reply);
  if (status == PART_DONE) status = build(session, file, true, &with, reply);
  if (status == PART_DONE) {
    compare(&without, &with, reply);
    cache_put(&session->options->cache, &key, reply->data, reply->length);
  }
  ir_unload(&without.optimized);
  ir_unload(&with.optimized);
  return status;
}

static bool is_counted(const CheckSession *session, size_t index) {
  return session->files.items[index].is_in_shard && session->files.items[index].front;
}

static void collect_gains(CheckSession *session, void *context, size_t index, PartStatus status,
                          const char *reply) {
  (void)context;
  ProjectAnswer gains;
  if (status == PART_DONE && answer_decode(session->arena, reply, &gains))
    answer_absorb(session->arena, session->answer, &gains);
  else
    session_add_part(session, PART_GAIN, session->files.items[index].source->name,
                     status == PART_DONE ? PART_FAILED : status, reply);
}

void count_gains(CheckSession *session) {
  tasks_run(session,
            &(Tasks){"counting the gain", session->files.count, is_counted, count_file, collect_gains, NULL});
}
