// Gets each file's IR as the front end emits it. The preprocessor always runs, since only it can tell which
// headers a file reads today; the rest comes from the cache if none of them has changed.
#include "audit/queries.h"
#include "check/stages/stages.h"
#include "check/stages/tasks.h"
#include "support/file.h"

#include <stdlib.h>
#include <string.h>

static const char *front_path(Arena *arena, const CompiledFile *file) {
  return arena_printf(arena, "%s.bc", file->stem);
}

// Without the order of use lists, bitcode may be optimized otherwise than its source is.
static PartStatus emit_front_end(const CheckSession *session, const CompiledFile *file, Text *output) {
  return run_compiler(session, file->source,
                      (const char *[]){"-fstrict-vtable-pointers", "-gline-tables-only",
                                       "-fno-discard-value-names", "-Xclang", "-disable-llvm-passes",
                                       "-Xclang", "-emit-llvm-uselists", "-emit-llvm", "-c", "-xc++",
                                       file->source->path, "-o", front_path(output->arena, file), NULL},
                      output);
}

static PartStatus list_headers(const CheckSession *session, const ProjectFile *file, Text *rule) {
  return run_compiler(session, file, (const char *[]){"-M", "-MT", "object", "-xc++", file->path, NULL},
                      rule);
}

// The reply is the key, a digit each for `uses_groups` and `defines_main`, and the size.
static bool describe(const Digest *key, const Text *bitcode, const char *name, Text *reply, Error *error) {
  LoadedModule loaded;
  const IrInput input = {.path = name, .data = bitcode->data, .size = bitcode->length, .is_bitcode = true};
  if (!ir_parse(reply->arena, &input, &loaded, error)) return false;
  bool uses_groups = false;
  EACH_FUNCTION(function, loaded.module) {
    Values all = uses_groups ? (Values){0} : instructions_of(reply->arena, function);
    for (size_t i = 0; i < all.count; i++)
      uses_groups |= is_tagged(all.items[i]) || is_launder(all.items[i]) || is_strip(all.items[i]);
  }
  LLVMValueRef entry = LLVMGetNamedFunction(loaded.module, "main");
  text_printf(reply, "%s%d%d%zu", key->hex, uses_groups, entry && !LLVMIsDeclaration(entry), bitcode->length);
  ir_unload(&loaded);
  return true;
}

// A source that is saved while it compiles must not leave its new IR under the old key.
static bool is_unchanged(const CheckSession *session, const ProjectFile *file, const char *rule,
                         const Digest *key) {
  FileDigests fresh = {0};
  bool same = string_equal(key_of_source(&fresh, &session->tools, file, rule).hex, key->hex);
  arena_free(&fresh.arena);
  return same;
}

static PartStatus compile_file(const CheckSession *session, void *digests, size_t index, Text *reply) {
  Arena *arena = reply->arena;
  const CompiledFile *file = &session->files.items[index];
  if (file->source->complaint) return task_fail(reply, file->source->complaint);
  PartStatus status = list_headers(session, file->source, reply);
  if (status != PART_DONE) return status;
  const char *rule = text_string(reply), *path = front_path(arena, file);
  *reply = (Text){.arena = arena};
  Digest key = key_of_source(digests, &session->tools, file->source, rule),
         entry = key_for(&key, "front end");
  Text bitcode = {.arena = arena};
  Error error;
  if (cache_get(&session->options->cache, &entry, &bitcode)) {
    if (!file_write_scratch(path, bitcode.data, bitcode.length, &error))
      return task_fail(reply, error.message);
  } else {
    if ((status = emit_front_end(session, file, reply)) != PART_DONE) return status;
    if (!file_read(path, IR_MAX_FILE_BYTES, &bitcode, &error)) return task_fail(reply, error.message);
    if (!is_unchanged(session, file->source, rule, &key))
      return task_fail(reply, "it changed while it was compiled");
    cache_put(&session->options->cache, &entry, bitcode.data, bitcode.length);
  }
  *reply = (Text){.arena = arena};
  return describe(&key, &bitcode, file->source->name, reply, &error) ? PART_DONE
                                                                     : task_fail(reply, error.message);
}

static bool is_needed(const CheckSession *session, size_t index) {
  return session->files.items[index].is_in_shard || session_leads(session);
}

static void collect_file(CheckSession *session, void *context, size_t index, PartStatus status,
                         const char *reply) {
  (void)context;
  CompiledFile *file = &session->files.items[index];
  if (status != PART_DONE) {
    if (file->is_in_shard) session_add_part(session, PART_FILE, file->source->name, status, reply);
    return;
  }
  const size_t key_length = sizeof file->key.hex - 1;
  memcpy(file->key.hex, reply, key_length);
  file->uses_groups = reply[key_length] == '1';
  file->defines_main = reply[key_length + 1] == '1';
  file->size = strtoull(reply + key_length + 2, NULL, 10);
  file->front = front_path(session->arena, file);
}

static int largest_first(const void *left_file, const void *right_file) {
  const CompiledFile *left = left_file, *right = right_file;
  if (left->size != right->size) return left->size > right->size ? -1 : 1;
  return strcmp(left->source->name, right->source->name);
}

void compile_files(CheckSession *session) {
  FileDigests digests = {0}; // each worker fills its own copy
  tasks_run(session,
            &(Tasks){"compiling", session->files.count, is_needed, compile_file, collect_file, &digests});
  qsort(session->files.items, session->files.count, sizeof(CompiledFile), largest_first);
}
