#include "validator/lit/opt_command.h"

#include "support/file.h"

#include <string.h>

// Lists for word_list_has, of names without dashes.
static const char WITHOUT_EFFECT[] =
    "S f disable-output stats* time-* debug debug-only debug-pass* print-* filter-print-funcs filter-passes "
    "pass-remarks* verify-each preserve-* module-summary module-hash thinlto-bc thinlto-split-lto-unit "
    "thin-link-bitcode-file enable-new-pm bugpoint-enable-legacy-pm opaque-pointers "
    "non-global-value-max-name-size "
    "debugify-export debugify-quiet verify-di-preserve-export crash-diagnostics-dir";
static const char ONLY_SHOWS[] = "analyze version help* h print-passes print-pipeline-passes dot-* view-*";
static const char TAKES_VALUE[] = "o p passes aa-pipeline mtriple mcpu mattr data-layout debug-only load*";

static bool is_listed(const char *list, const char *name) {
  return word_list_has(list, name, strcspn(name, "="));
}

static bool writes_file(Arena *arena, const char *flag) {
  const char *name = arena_strndup(arena, flag, strcspn(flag, "="));
  return flag[strlen(name)] && (strstr(name, "output") || strstr(name, "-write-") || strstr(name, "dump") ||
                                strstr(name, "export-") || ends_with(name, "-dir"));
}

// Only opt knows which of its flags take a value. After any other, a word that is no module must be one.
static bool is_value_of(const char *name, const char *word) {
  if (strchr(name, '=')) return false;
  if (is_listed(TAKES_VALUE, name) || ends_with(name, "-file")) return true;
  return *word != '-' && *word != '%' && !path_has_extension(word, ".ll") &&
         !path_has_extension(word, ".bc") && !path_exists(word);
}

static bool draws_graphs(const char *pipeline) {
  for (; *pipeline; pipeline += strspn(pipeline, ",()")) {
    if (starts_with(pipeline, "dot-") || starts_with(pipeline, "view-")) return true;
    pipeline += strcspn(pipeline, ",()");
  }
  return false;
}

// `name` has no dashes, and may be followed by "=VALUE".
static void take_flag(Arena *arena, const char *name, OptCommand *command) {
  const char *equals = strchr(name, '='), *value = equals ? equals + 1 : "";
  if (is_listed("p passes", name)) {
    command->passes = value;
    command->only_shows |= draws_graphs(value);
  } else if (is_listed("o", name)) {
    command->output = string_equal(value, "-") ? NULL : value;
  } else if (is_listed(ONLY_SHOWS, name)) {
    command->only_shows = true;
  } else if (!is_listed(WITHOUT_EFFECT, name) && !writes_file(arena, name)) {
    PUSH(arena, &command->flags, arena_printf(arena, "-%s", name));
  }
}

OptCommand opt_command_parse(Arena *arena, const Strings *arguments) {
  OptCommand command = {0};
  for (size_t i = 0; i < arguments->count; i++) {
    const char *word = arguments->items[i], *name = word + strspn(word, "-");
    if (name == word)
      command.input = word;
    else if (*name && i + 1 < arguments->count && is_value_of(name, arguments->items[i + 1]))
      take_flag(arena, arena_printf(arena, "%s=%s", name, arguments->items[++i]), &command);
    else if (*name)
      take_flag(arena, name, &command);
  }
  return command;
}

void opt_command_respell(Arena *arena, const PassCatalog *catalog, OptCommand *command) {
  static const char ALIAS_ANALYSES[] = "-aa-pipeline=";
  Strings flags = {0};
  for (size_t i = 0; i < command->flags.count; i++) {
    const char *flag = command->flags.items[i];
    if (starts_with(flag, ALIAS_ANALYSES))
      flag = arena_printf(arena, "%s%s", ALIAS_ANALYSES,
                          pipeline_respell(arena, catalog, flag + strlen(ALIAS_ANALYSES)));
    PUSH(arena, &flags, string_equal(flag, "-disable-basicaa") ? "-disable-basic-aa" : flag);
  }
  command->passes = command->passes ? pipeline_respell(arena, catalog, command->passes)
                                    : pipeline_from_legacy_flags(arena, catalog, &flags);
  command->flags = flags;
}
