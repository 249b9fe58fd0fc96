// What results depend on, as keys for the cache.
#pragma once

#include "check/project/project.h"
#include "support/sha256.h"

// Of its contents, or of nothing if it cannot be read.
Digest digest_of_file(const char *path);
// Stands for this very build of vptrcheck and of the compiler, with the libraries that they load.
bool key_of_tools(Arena *arena, const char *cc, const char *scratch, Digest *key, Error *error);

// Remembers the contents' digests, since most headers serve many files.
typedef struct FileDigests {
  Arena arena;
  NameMap by_path;
} FileDigests;

// Stands for the flags and for each file that the compiler reads. `rule` is what `clang -M` printed.
Digest key_of_source(FileDigests *digests, const Digest *tools, const ProjectFile *file, const char *rule);
// Stands for one result about what `base` stands for.
Digest key_for(const Digest *base, const char *purpose);
