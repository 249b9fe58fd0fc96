// Gets records of the pipelines that a command runs, by way of the plugin in toolchain/recorder/.
#pragma once

#include "support/error.h"
#include "support/vec.h"

// What a command is, which decides how it is told to load the plugin.
typedef enum PluginHost {
  HOST_OPT,
  HOST_CLANG,      // compiles
  HOST_CLANG_LINK, // links with lld, which then optimizes for LTO
  HOST_LLD,
} PluginHost;

// Our own plugin, which fits the tools of the LLVM that we link. Null if it is not installed.
const char *recording_plugin(Arena *arena, Error *error);
// Appends the arguments that load the plugin.
void recording_arguments(Arena *arena, PluginHost host, const char *plugin, Strings *argv);
// The NAME=VALUE for the command's environment that has the records written to this folder, which exists.
const char *recording_environment(Arena *arena, const char *folder);
// Appends the paths of the folder's records: one for each module that was optimized.
bool recording_list(Arena *arena, const char *folder, Strings *paths, Error *error);
