#include "check/project/cache.h"

#include "support/file.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// The subfolder has the format's version. Only names of ours are ever removed from it.
static const char ENTRIES[] = "entries-1";
enum { DIGEST_LENGTH = sizeof(Digest) - 1, LARGEST_ENTRY = 1 << 30, BLOCK_BYTES = 512 };

const char *cache_default_folder(Arena *arena) {
  const char *caches = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
  if (caches && *caches == '/') return path_join(arena, caches, "vptrcheck");
  return home && *home ? path_join(arena, home, ".cache/vptrcheck") : NULL;
}

bool cache_open(Arena *arena, const char *folder, uint64_t limit, Cache *cache, Error *error) {
  *cache = (Cache){0};
  const char *entries = path_join(arena, folder, ENTRIES);
  if (!folder_create(entries, error)) return false;
  *cache = (Cache){.folder = entries, .limit = limit};
  return true;
}

// It covers the key, so that an entry under another's name is a miss too.
static Digest checksum(const Digest *key, const void *data, size_t size) {
  Sha256 hash = sha256_start();
  sha256_add_string(&hash, key->hex);
  sha256_add(&hash, data, size);
  return sha256_finish(hash);
}

bool cache_get(const Cache *cache, const Digest *key, Text *contents) {
  if (!cache->folder) return false;
  const char *path = path_join(contents->arena, cache->folder, key->hex);
  Text entry = {.arena = contents->arena};
  Error error;
  if (!file_read(path, LARGEST_ENTRY, &entry, &error) || entry.length < DIGEST_LENGTH) return false;
  entry.length -= DIGEST_LENGTH;
  if (memcmp(checksum(key, entry.data, entry.length).hex, entry.data + entry.length, DIGEST_LENGTH) != 0)
    return false;
  entry.data[entry.length] = '\0';
  *contents = entry;
  utimensat(AT_FDCWD, path, NULL, 0);
  return true;
}

// Unlike file_write, this does not wait for the disk: the checksum catches what a crash tears.
void cache_put(const Cache *cache, const Digest *key, const void *data, size_t size) {
  if (!cache->folder) return;
  Arena arena = {0};
  const char *path = path_join(&arena, cache->folder, key->hex);
  char *temporary = arena_printf(&arena, "%s.tmp-XXXXXX", path);
  int descriptor = mkostemp(temporary, O_CLOEXEC);
  if (descriptor >= 0) {
    bool written = write_all(descriptor, data, size) &&
                   write_all(descriptor, checksum(key, data, size).hex, DIGEST_LENGTH);
    if (close(descriptor) != 0 || !written || rename(temporary, path) != 0) unlink(temporary);
  }
  arena_free(&arena);
}

typedef struct Entry {
  const char *path;
  struct timespec used;
  uint64_t bytes;
} Entry;

static int latest_first(const void *left_entry, const void *right_entry) {
  struct timespec left = ((const Entry *)left_entry)->used, right = ((const Entry *)right_entry)->used;
  if (left.tv_sec != right.tv_sec) return left.tv_sec > right.tv_sec ? -1 : 1;
  return (left.tv_nsec < right.tv_nsec) - (left.tv_nsec > right.tv_nsec);
}

void cache_trim(const Cache *cache) {
  Arena arena = {0};
  Strings names = {0};
  VEC(Entry) entries = {0};
  Error error;
  if (cache->folder) folder_list(&arena, cache->folder, &names, &error);
  for (size_t i = 0; i < names.count; i++) {
    const char *path = path_join(&arena, cache->folder, names.items[i]);
    struct stat status;
    if (strspn(names.items[i], "0123456789abcdef") == DIGEST_LENGTH && lstat(path, &status) == 0)
      PUSH(&arena, &entries, (Entry){path, status.st_mtim, (uint64_t)status.st_blocks * BLOCK_BYTES});
  }
  if (entries.count) qsort(entries.items, entries.count, sizeof(Entry), latest_first);
  uint64_t total = 0;
  for (size_t i = 0; i < entries.count; i++)
    if ((total += entries.items[i].bytes) > cache->limit) unlink(entries.items[i].path);
  arena_free(&arena);
}
