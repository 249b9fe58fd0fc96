#include "toolchain/recording.h"

#include "support/file.h"
#include "toolchain/recorder/format.h"
#include "toolchain/tools.h"

const char *recording_plugin(Arena *arena, Error *error) {
  return tool_locate_own(arena, "vptrcheck-steps.so", error);
}

void recording_arguments(Arena *arena, PluginHost host, const char *plugin, Strings *argv) {
  if (host == HOST_CLANG_LINK) PUSH(arena, argv, "-Xlinker");
  PUSH(arena, argv,
       arena_printf(arena, "%s=%s", host == HOST_CLANG ? "-fpass-plugin" : "--load-pass-plugin", plugin));
}

const char *recording_environment(Arena *arena, const char *folder) {
  return arena_printf(arena, RECORD_FOLDER_VARIABLE "=%s", tool_anchor(arena, path_join(arena, folder, ".")));
}

bool recording_list(Arena *arena, const char *folder, Strings *paths, Error *error) {
  Strings names = {0};
  if (!folder_list(arena, folder, &names, error)) return false;
  for (size_t i = 0; i < names.count; i++)
    if (starts_with(names.items[i], RECORD_FILE_PREFIX))
      PUSH(arena, paths, path_join(arena, folder, names.items[i]));
  return true;
}
