#include "support/file.h"

#include "support/interrupt.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

static bool fail(Error *error, const char *path, const char *action) {
  int cause = errno;
  error_set(error, "%s: cannot %s: %s", path, action, strerror(cause));
  error->is_fault = cause == ENOSPC || cause == EDQUOT || cause == EFBIG || cause == EMFILE ||
                    cause == ENFILE || cause == ENOMEM || cause == EIO || cause == EINTR;
  return false;
}

static bool too_large(const char *path, size_t limit, Error *error) {
  if (limit && limit % (1 << 30) == 0)
    return error_set(error, "%s: larger than the limit of %zu bytes (%zu GB)", path, limit, limit >> 30);
  return error_set(error, "%s: larger than the limit of %zu bytes", path, limit);
}

// A Text that grows by itself doubles, and its arena keeps each old copy: four times the size of a large
// file.
static void make_room(Text *text, size_t extra) {
  if (!extra || text->length + extra < text->capacity) return;
  Text grown = {.arena = text->arena, .capacity = text->length + extra + 1};
  grown.data = arena_alloc(text->arena, grown.capacity, 1);
  text_add_bytes(&grown, text->data, text->length);
  *text = grown;
}

// What does not fit, as from a pipe, waits in `scratch` until its size is known.
static bool read_to_end(Arena *scratch, int descriptor, const char *path, size_t limit, Text *contents,
                        Error *error) {
  VEC(struct iovec) waiting = {0};
  size_t total = 0, before = contents->length;
  char buffer[1 << 16];
  for (ssize_t got; (got = read(descriptor, buffer, sizeof buffer)) != 0;) {
    if (got < 0 && errno == EINTR && !interrupt_signal()) continue;
    if (got < 0) return fail(error, path, "read");
    size_t size = (size_t)got;
    if ((total += size) > limit) return too_large(path, limit, error);
    if (before + total < contents->capacity)
      text_add_bytes(contents, buffer, size);
    else
      PUSH(scratch, &waiting, (struct iovec){arena_copy(scratch, buffer, size), size});
  }
  make_room(contents, before + total - contents->length);
  for (size_t i = 0; i < waiting.count; i++)
    text_add_bytes(contents, waiting.items[i].iov_base, waiting.items[i].iov_len);
  return true;
}

bool descriptor_read(int descriptor, const char *name, size_t limit, Text *contents, Error *error) {
  struct stat status;
  size_t size = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) ? (size_t)status.st_size : 0;
  if (size > limit) return too_large(name, limit, error);
  make_room(contents, size);
  Arena scratch = {0};
  bool ok = read_to_end(&scratch, descriptor, name, limit, contents, error);
  arena_free(&scratch);
  return ok;
}

bool file_read(const char *path, size_t limit, Text *contents, Error *error) {
  if (string_equal(path, "-")) return descriptor_read(STDIN_FILENO, "<stdin>", limit, contents, error);
  int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return fail(error, path, "open");
  bool ok = descriptor_read(descriptor, path, limit, contents, error);
  close(descriptor);
  return ok;
}

bool write_all(int descriptor, const void *data, size_t size) {
  const char *next = data;
  while (size) {
    ssize_t written = write(descriptor, next, size);
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) return false;
    next += written;
    size -= (size_t)written;
  }
  return true;
}

bool file_write_scratch(const char *path, const void *data, size_t size, Error *error) {
  int descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (descriptor < 0) return fail(error, path, "create");
  bool ok = write_all(descriptor, data, size) || fail(error, path, "write");
  close(descriptor);
  return ok;
}

static mode_t new_file_mode(void) {
  mode_t mask = umask(0);
  umask(mask);
  return 0666 & ~mask;
}

static bool write_and_rename(const char *path, mode_t mode, const void *data, size_t size, Error *error) {
  char temporary[PATH_MAX + 16];
  snprintf(temporary, sizeof temporary, "%s.tmp-XXXXXX", path);
  int descriptor = mkostemp(temporary, O_CLOEXEC);
  if (descriptor < 0) return fail(error, path, "create");
  bool ok = (fchmod(descriptor, mode) == 0 && write_all(descriptor, data, size) && fsync(descriptor) == 0 &&
             rename(temporary, path) == 0) ||
            fail(error, path, "write");
  close(descriptor);
  if (!ok) unlink(temporary);
  return ok;
}

// Signals wait meanwhile, or they would leave the temporary file behind.
static bool replace_file(const char *path, mode_t mode, const void *data, size_t size, Error *error) {
  sigset_t all, previous;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &previous);
  bool ok = write_and_rename(path, mode, data, size, error);
  pthread_sigmask(SIG_SETMASK, &previous, NULL);
  return ok;
}

bool file_write(const char *path, const void *data, size_t size, Error *error) {
  if (string_equal(path, "-")) {
    fflush(stdout);
    return write_all(STDOUT_FILENO, data, size) || fail(error, "<stdout>", "write");
  }
  struct stat status;
  if (stat(path, &status) != 0) return replace_file(path, new_file_mode(), data, size, error);
  char resolved[PATH_MAX]; // writes through a symbolic link, rather than replacing it
  if (!S_ISREG(status.st_mode) || !realpath(path, resolved))
    return file_write_scratch(path, data, size, error);
  return replace_file(resolved, status.st_mode & 0777, data, size, error);
}

bool file_write_string(const char *path, const char *string, Error *error) {
  return file_write(path, string, strlen(string), error);
}

bool file_prepare(Arena *arena, const char *path, Error *error) {
  if (path_is_folder(path) || ends_with(path, "/"))
    return error_set(error, "%s: is a folder, not a file", path);
  if (path_exists(path)) return true;
  const char *name = path_basename(path);
  const char *folder = name == path ? "." : arena_strndup(arena, path, (size_t)(name - path));
  return folder_create(folder, error) && (access(folder, W_OK) == 0 || fail(error, path, "create"));
}

bool path_exists(const char *path) {
  return access(path, F_OK) == 0;
}

bool path_is_folder(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool path_is_same_file(const char *left, const char *right) {
  struct stat one, other;
  return stat(left, &one) == 0 && stat(right, &other) == 0 && S_ISREG(one.st_mode) &&
         one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}

bool path_has_extension(const char *path, const char *extension) {
  size_t length = strlen(path), extension_length = strlen(extension);
  return length >= extension_length && strcasecmp(path + length - extension_length, extension) == 0;
}

const char *path_join(Arena *arena, const char *folder, const char *name) {
  return arena_printf(arena, "%s%s%s", folder, ends_with(folder, "/") ? "" : "/", name);
}

const char *path_basename(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

bool folder_create(const char *path, Error *error) {
  char prefix[PATH_MAX];
  size_t length = strlen(path);
  if (length == 0 || length >= sizeof prefix) return error_set(error, "'%s': not a usable folder name", path);
  for (size_t end = 1; end <= length; end++) {
    if (end < length && path[end] != '/') continue;
    memcpy(prefix, path, end);
    prefix[end] = '\0';
    if (mkdir(prefix, 0777) != 0 && errno != EEXIST) return fail(error, prefix, "create the folder");
  }
  return path_is_folder(path) || error_set(error, "%s: exists and is not a folder", path);
}

bool folder_list(Arena *arena, const char *path, Strings *names, Error *error) {
  DIR *folder = opendir(path);
  if (!folder) return fail(error, path, "list");
  for (const struct dirent *entry; (entry = readdir(folder));)
    if (!string_equal(entry->d_name, ".") && !string_equal(entry->d_name, ".."))
      PUSH(arena, names, arena_strdup(arena, entry->d_name));
  closedir(folder);
  strings_sort(names);
  return true;
}

const char *folder_for_temporaries(void) {
  const char *folder = getenv("TMPDIR");
  return folder && *folder ? folder : "/tmp";
}

const char *folder_create_temporary(Arena *arena, Error *error) {
  const char *parent = folder_for_temporaries();
  const char *path = mkdtemp(arena_printf(arena, "%s/vptrcheck-XXXXXX", parent));
  if (!path) error_set_fault(error, "%s: cannot create a temporary folder: %s", parent, strerror(errno));
  return path;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *position) {
  (void)status, (void)kind, (void)position;
  remove(path);
  return 0;
}

void path_remove_tree(const char *path) {
  nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}
