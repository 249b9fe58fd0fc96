// A finding is written into a hidden folder beside its final place, and then renamed. rename() refuses to
// replace a folder that has files, on NFS too, so of two writers exactly one wins.
#include "fuzz/campaign/finding.h"

#include "fuzz/campaign/bug_report.h"
#include "fuzz/campaign/folder.h"
#include "fuzz/campaign/retest.h"
#include "support/file.h"
#include "support/json.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

enum { SCHEMA = 1, LONGEST_SIGNATURE = 120, LARGEST_FILE = 1 << 26 };

static const struct {
  const char *key;
  size_t offset;
} TEXT_FIELDS[] = {
#define FIELD(name) {#name, offsetof(Finding, name)}
    FIELD(signature), FIELD(target),  FIELD(kind),        FIELD(pass),      FIELD(summary),
    FIELD(compiler),  FIELD(flags),   FIELD(expected),    FIELD(actual),    FIELD(evidence),
    FIELD(recipe),    FIELD(command), FIELD(opt_command), FIELD(backtrace), FIELD(releases),
#undef FIELD
};

static const char **text_field(Finding *finding, size_t index) {
  return (const char **)((char *)finding + TEXT_FIELDS[index].offset);
}

const char *finding_signature(Arena *arena, const char *const *words, size_t count) {
  Text name = {.arena = arena};
  for (size_t i = 0; i < count; i++) {
    bool separate = true;
    for (const char *next = words[i]; next && *next && name.length < LONGEST_SIGNATURE; next++) {
      bool plain = isalnum((unsigned char)*next);
      if (plain) text_printf(&name, "%s%c", separate && name.length ? "-" : "", tolower(*next));
      separate = !plain;
    }
  }
  return name.length ? name.data : "unnamed";
}

const char *finding_file(const Finding *finding, const char *name) {
  for (size_t i = 0; i < finding->files.count; i++)
    if (string_equal(finding->files.items[i].name, name)) return finding->files.items[i].contents;
  return NULL;
}

void finding_set_file(Arena *arena, Finding *finding, const char *name, const char *contents) {
  for (size_t i = 0; i < finding->files.count; i++)
    if (string_equal(finding->files.items[i].name, name)) {
      finding->files.items[i].contents = contents;
      return;
    }
  PUSH(arena, &finding->files, (FindingFile){name, contents});
}

static bool write_member(Arena *arena, const char *folder, FindingFile file, Error *error) {
  const char *path = path_join(arena, folder, file.name);
  if (!file_write_string(path, file.contents, error)) return false;
  struct stat status;
  if (ends_with(file.name, ".sh") && stat(path, &status) == 0)
    chmod(path, status.st_mode | (status.st_mode & 0444) >> 2); // whoever may read it may run it
  return true;
}

static bool write_members(Arena *arena, const char *folder, Finding finding, Error *error) {
  json_t *root = json_pack("{si}", "schema", SCHEMA);
  for (size_t i = 0; i < COUNT_OF(TEXT_FIELDS); i++) {
    const char **field = text_field(&finding, i);
    if (!*field) *field = "";
    json_object_set_new(root, TEXT_FIELDS[i].key, json_text(*field));
  }
  json_object_set_new(root, "found_at", json_integer(finding.found_at ? finding.found_at : time(NULL)));
  if (!json_write_and_release(path_join(arena, folder, "finding.json"), root, error)) return false;
  for (size_t i = 0; i < finding.files.count; i++)
    if (!write_member(arena, folder, finding.files.items[i], error)) return false;
  return finding_file(&finding, "report.md") ||
         write_member(arena, folder, (FindingFile){"report.md", bug_report_draft(arena, &finding)}, error);
}

bool finding_write(const char *folder, const Finding *finding, bool *stored, Error *error) {
  Arena arena = {0};
  const char *parent = arena_strndup(&arena, folder, (size_t)(path_basename(folder) - folder));
  const char *staging = arena_printf(&arena, "%s.%s", parent, folder_unique_name(&arena));
  bool ok = folder_create(staging, error) && write_members(&arena, staging, *finding, error);
  if (ok) folder_sync(staging);
  *stored = ok && rename(staging, folder) == 0;
  if (ok && !*stored && errno != ENOTEMPTY && errno != EEXIST)
    ok = error_set(error, "%s: cannot store the finding: %s", folder, strerror(errno));
  if (*stored)
    folder_sync(*parent ? parent : ".");
  else
    path_remove_tree(staging);
  arena_free(&arena);
  return ok;
}

bool finding_store(const char *campaign, const Finding *finding, bool *stored, Error *error) {
  Arena arena = {0};
  const char *folder = arena_printf(&arena, "%s/findings/%s", campaign, finding->signature);
  bool ok = finding_write(folder, finding, stored, error);
  arena_free(&arena);
  return ok;
}

bool finding_update(const Finding *finding, Error *error) {
  Arena arena = {0};
  Finding redrafted = *finding; // an old report.md would quote the old case
  redrafted.files.count = redrafted.files.capacity = 0;
  for (size_t i = 0; i < finding->files.count; i++)
    if (!string_equal(finding->files.items[i].name, "report.md"))
      PUSH(&arena, &redrafted.files, finding->files.items[i]);
  bool ok = write_members(&arena, finding->folder, redrafted, error);
  arena_free(&arena);
  return ok;
}

bool path_is_finding(const char *path) {
  Arena arena = {0};
  bool found = path_exists(path_join(&arena, path, "finding.json"));
  arena_free(&arena);
  return found;
}

static bool load_files(Arena *arena, Finding *finding, Error *error) {
  Strings names = {0};
  if (!folder_list_finished(arena, finding->folder, &names, error)) return false;
  for (size_t i = 0; i < names.count; i++) {
    const char *path = path_join(arena, finding->folder, names.items[i]);
    if (string_equal(names.items[i], "finding.json") || path_is_folder(path)) continue;
    Text contents = {.arena = arena};
    if (!file_read(path, LARGEST_FILE, &contents, error)) return false;
    PUSH(arena, &finding->files, (FindingFile){names.items[i], text_string(&contents)});
  }
  return true;
}

bool finding_load(Arena *arena, const char *folder, Finding *finding, Error *error) {
  const char *path = path_join(arena, folder, "finding.json");
  json_t *root = json_read_versioned(path, SCHEMA, error);
  if (!root) return false;
  *finding = (Finding){.folder = arena_strdup(arena, folder),
                       .found_at = json_integer_value(json_object_get(root, "found_at"))};
  for (size_t i = 0; i < COUNT_OF(TEXT_FIELDS); i++)
    *text_field(finding, i) = json_get_text(arena, root, TEXT_FIELDS[i].key);
  json_decref(root);
  if (!*finding->signature || !*finding->target || !*finding->kind)
    return error_set(error, "%s: a finding needs \"signature\", \"target\" and \"kind\"", path);
  return load_files(arena, finding, error) && finding_load_retests(arena, finding, error);
}

bool findings_load(Arena *arena, const char *folder, Findings *findings, Error *error) {
  const char *inner = path_join(arena, folder, "findings");
  if (path_is_folder(inner)) folder = inner;
  Strings names = {0};
  if (!folder_list_finished(arena, folder, &names, error)) return false;
  for (size_t i = 0; i < names.count; i++) {
    const char *path = path_join(arena, folder, names.items[i]);
    if (!path_is_finding(path)) continue;
    Finding finding;
    if (!finding_load(arena, path, &finding, error)) return false;
    PUSH(arena, findings, finding);
  }
  return true;
}
