// compile_commands.json has no link commands, so links are made up. The objects of one target are linked as a
// program for each `main` among them, or else as a shared library, and all other objects serve as an archive.
#include "check/stages/optimizations.h"

#include "check/stages/tasks.h"
#include "support/file.h"
#include "toolchain/recording.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static void cover(Optimization *optimization, const CompiledFiles *files) {
  for (size_t i = 0; i < files->count; i++) {
    const CompiledFile *file = files->items[i];
    optimization->key = key_for(&optimization->key, file->key.hex);
    optimization->key = key_for(&optimization->key, lto_flag(file->lto));
    optimization->uses_groups |= file->uses_groups;
  }
}

static void add(CheckSession *session, Optimizations *all, Optimization optimization) {
  optimization.key = key_for(&session->tools, optimization.name);
  cover(&optimization, &optimization.files);
  optimization.key = key_for(&optimization.key, optimization.kind == PART_LINK ? "libraries" : "alone");
  cover(&optimization, &optimization.libraries);
  for (size_t i = 0; i < optimization.files.count; i++)
    optimization.size += optimization.files.items[i]->size;
  optimization.folder = arena_printf(session->arena, "%s/records-%zu", session->scratch, all->count);
  PUSH(session->arena, all, optimization);
}

// CMake keeps a target's objects in NAME.dir, and Meson in NAME.p. Other builds have one target, named "".
static const char *target_of(Arena *arena, const CompiledFile *file) {
  const char *object = file->source->flags.output, *end = strstr(object, ".dir/");
  if (!end) end = strstr(object, ".p/");
  return end ? path_basename(arena_strndup(arena, object, (size_t)(end - object))) : "";
}

static bool is_linked(const CompiledFile *file) {
  return file->front && file->lto != LTO_NONE;
}

// `program` is the file with `main`, or null.
static void add_link(CheckSession *session, Optimizations *all, const char *const *targets,
                     const char *target, const CompiledFile *program) {
  Optimization link = {.kind = PART_LINK,
                       .name = program   ? program->source->name
                               : *target ? target
                                         : "all files"};
  if (program) PUSH(session->arena, &link.files, program);
  for (size_t i = 0; i < session->files.count; i++) {
    const CompiledFile *file = &session->files.items[i];
    if (!is_linked(file) || file->defines_main) continue;
    CompiledFiles *list = string_equal(targets[i], target) ? &link.files : &link.libraries;
    PUSH(session->arena, list, file);
  }
  add(session, all, link);
}

static void plan_links(CheckSession *session, Optimizations *all) {
  const char **targets = NEW_ARRAY(session->arena, const char *, session->files.count);
  for (size_t i = 0; i < session->files.count; i++)
    targets[i] = target_of(session->arena, &session->files.items[i]);
  Strings linked = {0};
  for (size_t i = 0; i < session->files.count; i++) {
    if (!is_linked(&session->files.items[i]) || !session->files.items[i].defines_main) continue;
    add_link(session, all, targets, targets[i], &session->files.items[i]);
    PUSH(session->arena, &linked, targets[i]);
  }
  for (size_t i = 0; i < session->files.count; i++) {
    if (!is_linked(&session->files.items[i]) || strings_have(&linked, targets[i])) continue;
    add_link(session, all, targets, targets[i], NULL);
    PUSH(session->arena, &linked, targets[i]);
  }
}

Optimizations plan_optimizations(CheckSession *session) {
  Optimizations all = {0};
  for (size_t i = session->files.count; i-- > 0;) {
    const CompiledFile *file = &session->files.items[i];
    if (!file->front || !file->is_in_shard) continue;
    Optimization optimization = {.kind = PART_FILE, .name = file->source->name};
    PUSH(session->arena, &optimization.files, file);
    add(session, &all, optimization);
  }
  if (session_leads(session)) plan_links(session, &all);
  return all;
}

static const char *object_path(Arena *arena, const CompiledFile *file) {
  return arena_printf(arena, "%s.o", file->stem);
}

// Several workers may want one object, so it gets its name only when it is whole.
static PartStatus optimize(const CheckSession *session, const CompiledFile *file, const char *records,
                           Text *reply) {
  Arena *arena = reply->arena;
  const char *temporary = arena_printf(arena, "%s.%d.o", file->stem, (int)getpid());
  Strings command =
      compiler_command(session, arena, file->source,
                       (const char *[]){lto_flag(file->lto), "-fno-discard-value-names", "-emit-llvm", "-c",
                                        "-xir", file->front, "-o", temporary, NULL});
  if (records) recording_arguments(arena, HOST_CLANG, session->plugin, &command);
  PartStatus status = run_tool(session, &command, file->source->folder,
                               records ? recording_environment(arena, records) : NULL, reply);
  if (file->lto == LTO_NONE || status != PART_DONE)
    remove(temporary);
  else
    rename(temporary, object_path(arena, file));
  return status;
}

// The objects are named in a response file, since there may be any number of them.
static PartStatus list_objects(const CheckSession *session, const CompiledFiles *files, Text *list,
                               Text *reply) {
  for (size_t i = 0; i < files->count; i++) {
    const char *object = object_path(list->arena, files->items[i]);
    PartStatus status = path_exists(object) ? PART_DONE : optimize(session, files->items[i], NULL, reply);
    if (status != PART_DONE) return status;
    text_printf(list, "%s\n", path_basename(object));
  }
  return PART_DONE;
}

// lld stops before it generates code, so nothing has to be defined.
static PartStatus link_objects(const CheckSession *session, const Optimization *link, Text *reply) {
  Arena *arena = reply->arena;
  const CompiledFile *first = link->files.items[0];
  Text list = {.arena = arena};
  PartStatus status = list_objects(session, &link->files, &list, reply);
  text_add(&list, "-Wl,--start-lib\n");
  if (status == PART_DONE) status = list_objects(session, &link->libraries, &list, reply);
  text_add(&list, "-Wl,--end-lib\n");
  if (status != PART_DONE) return status;
  const char *response = path_join(arena, link->folder, "objects");
  Error error;
  if (!file_write_scratch(response, list.data, list.length, &error)) return task_fail(reply, error.message);
  const char *words[] = {session->options->cc,
                         first->source->flags.level,
                         lto_flag(first->lto),
                         "-fuse-ld=lld",
                         "-nostdlib",
                         first->defines_main ? "-Wl,--entry=main" : "-shared",
                         "-Wl,--lto-emit-llvm,--allow-multiple-definition,--thinlto-jobs=1",
                         arena_printf(arena, "@%s", response),
                         "-o",
                         path_join(arena, link->folder, "linked")};
  Strings command = {0};
  for (size_t i = 0; i < COUNT_OF(words); i++) PUSH(arena, &command, words[i]);
  for (size_t i = 0; i < first->source->flags.words.count; i++) {
    const char *word = first->source->flags.words.items[i];
    if (word_list_has("--target=* -m32 -march=* -mcpu=*", word, strlen(word))) PUSH(arena, &command, word);
  }
  recording_arguments(arena, HOST_CLANG_LINK, session->plugin, &command);
  return run_tool(session, &command, session->scratch, recording_environment(arena, link->folder), reply);
}

PartStatus record_optimization(const CheckSession *session, const Optimization *optimization, Text *reply) {
  Error error;
  if (!folder_create(optimization->folder, &error)) return task_fail(reply, error.message);
  if (optimization->kind == PART_LINK) return link_objects(session, optimization, reply);
  return optimize(session, optimization->files.items[0], optimization->folder, reply);
}

static const char *pipeline_of(Arena *arena, const CompiledFile *file) {
  static const char *const NAMES[] = {
      [LTO_NONE] = "default", [LTO_THIN] = "thinlto-pre-link", [LTO_FULL] = "lto-pre-link"};
  const char *level = file->source->flags.level + strlen("-O");
  if (!word_list_has("1 2 s z", level, strlen(level))) level = *level ? "3" : "1";
  return arena_printf(arena, "%s<O%s>", NAMES[file->lto], level);
}

static bool has_time(void *session, const char *function) {
  (void)function;
  return !session_stop_reason(session);
}

bool validate_with_opt(const CheckSession *session, Arena *arena, const Optimization *optimization,
                       const ValidateOptions *options, const StepOptions *steps, Validation *validation,
                       Error *error) {
  if (optimization->kind == PART_LINK)
    return error_set(error, "the steps of lld %u need a --plugin that was built for it", session->release);
  const CompiledFile *file = optimization->files.items[0];
  Pipeline pipeline = {.passes = pipeline_of(arena, file), .each_pass = true, .steps = *steps};
  if (session->release != VPTRCHECK_LLVM) {
    const char *words[] = {session->options->cc, "-print-prog-name=opt"};
    Text output = {.arena = arena};
    if (run_tool(session, &(Strings){.items = words, .count = COUNT_OF(words)}, NULL, NULL, &output) !=
        PART_DONE)
      return error_set(error, "%s", text_string(&output));
    pipeline.opt = arena_strndup(arena, text_string(&output), strcspn(text_string(&output), "\n"));
  }
  ValidateOptions timely = *options;
  if (session->options->seconds > 0) timely.selects = has_time;
  timely.context = (void *)session;
  IrInput input;
  if (!ir_input_for_tool(arena, file->front, pipeline.opt, &input, error)) return false;
  input.path = optimization->name;
  if (!validate_pipeline(arena, &input, &pipeline, &timely, validation, error)) return false;
  return !session_stop_reason(session) || error_set(error, "%s", session_stop_reason(session));
}
