// Finds the programs that we run, and tells their versions.
#pragma once

#include "support/arena.h"
#include "support/error.h"
#include "support/vec.h"

// Whether the messages of a tool that failed tell of a full disk, or of a process killed from outside.
bool log_shows_machine_fault(const char *log);

// The tools from the release of LLVM that we link.
#define DEFAULT_CXX TOOL_OF_RELEASE("clang++", VPTRCHECK_LLVM)
#define DEFAULT_OPT TOOL_OF_RELEASE("opt", VPTRCHECK_LLVM)
#define DEFAULT_AR TOOL_OF_RELEASE("llvm-ar", VPTRCHECK_LLVM)
#define TOOL_OF_RELEASE(name, release) name "-" QUOTE_RELEASE(release)
#define QUOTE_RELEASE(release) #release

// The line of `TOOL --version` that holds the version, such as "Debian clang version 22.1.8".
const char *tool_version(Arena *arena, const char *tool, Error *error);

// The number after "PRODUCT version " in the text, or 0 if there is none. The product is "LLVM" or "clang".
unsigned tool_major_version(const char *text, const char *product);
// Of the LLVM that we link, in the words of `opt --version`.
const char *linked_llvm_version(Arena *arena);

// Appends each NAME-N on PATH, such as clang++-19.
void tool_find_releases(Arena *arena, const char *name, Strings *tools);

// Makes a relative path absolute, so that it means the same in any folder. A bare name is left as it is.
const char *tool_anchor(Arena *arena, const char *tool);

// One of our own programs ("vptrcheck", "vptrcheck-fuzz-cxx"): next to the running one, or in the bin or
// libexec/vptrcheck folder of the same installation.
const char *tool_locate_own(Arena *arena, const char *name, Error *error);
