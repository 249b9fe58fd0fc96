#include "check/project/project.h"

#include "support/path_forms.h"
#include "support/text.h"

#include <stdlib.h>
#include <string.h>

static bool is_selected(Arena *arena, const char *path, const Strings *selection, bool *used) {
  bool selected = !selection->count;
  for (size_t i = 0; i < selection->count; i++) {
    if (!string_equal(selection->items[i], path) &&
        starts_with(path_relative(arena, selection->items[i], path), "../"))
      continue;
    used[i] = selected = true;
  }
  return selected;
}

static int compare_words(const Strings *left, const Strings *right) {
  int order = 0;
  for (size_t i = 0; !order && i < left->count && i < right->count; i++)
    order = strcmp(left->items[i], right->items[i]);
  return order ? order : (left->count > right->count) - (left->count < right->count);
}

static int by_path_then_flags(const void *left_file, const void *right_file) {
  const ProjectFile *left = left_file, *right = right_file;
  int order = strcmp(left->path, right->path);
  if (!order) order = compare_words(&left->flags.words, &right->flags.words);
  return order ? order : strcmp(left->folder, right->folder);
}

static void name_distinct_files(Arena *arena, Project *project) {
  ProjectFile *files = project->files.items;
  qsort(files, project->files.count, sizeof *files, by_path_then_flags);
  size_t kept = 0, variant = 1;
  for (size_t i = 0; i < project->files.count; i++) {
    if (kept && !by_path_then_flags(&files[i], &files[kept - 1])) continue;
    variant = kept && string_equal(files[i].path, files[kept - 1].path) ? variant + 1 : 1;
    files[i].name = path_for_user(arena, files[i].path);
    if (variant > 1) files[i].name = arena_printf(arena, "%s (variant %zu)", files[i].name, variant);
    files[kept++] = files[i];
  }
  project->files.count = kept;
}

bool project_load(Arena *arena, const char *build, const Strings *selection, const char *cc, Project *project,
                  Error *error) {
  CompileDatabase database;
  if (!compile_database_read(arena, build, &database, error)) return false;
  *project = (Project){.database = database.path};
  Strings wanted = {0};
  for (size_t i = 0; i < selection->count; i++)
    PUSH(arena, &wanted, path_resolve(arena, "", selection->items[i]));
  bool *used = NEW_ARRAY(arena, bool, wanted.count);
  FlagTranslator translator = {.arena = arena, .cc = cc, .database = &database};
  for (size_t i = 0; i < database.commands.count; i++) {
    const CompileCommand *command = &database.commands.items[i];
    if (!is_selected(arena, command->file, &wanted, used)) continue;
    ProjectFile file = {.path = command->file, .folder = command->folder, .complaint = command->complaint};
    if (!command_compiles_cxx(arena, command))
      project->other_files++;
    else if (flags_translate(&translator, command, &file.flags, error))
      PUSH(arena, &project->files, file);
    else
      return false;
  }
  for (size_t i = 0; i < wanted.count; i++)
    if (!used[i]) return error_set(error, "%s: has no command in %s", selection->items[i], database.path);
  if (!project->files.count)
    return error_set(error, "%s: compiles no C++%s", database.path, wanted.count ? " among these files" : "");
  name_distinct_files(arena, project);
  project->dropped = translator.dropped;
  return true;
}
