#include "check/project/command_line.h"

#include "support/file.h"
#include "support/path_forms.h"

#include <string.h>

static const char TAKES_VALUE[] =
    "-o -x -D -U -I -F -B -L -MF -MT -MQ -MJ -include -include-pch -imacros -isystem -iquote -idirafter "
    "-iprefix "
    "-iwithprefix -iwithprefixbefore -isysroot --sysroot -ivfsoverlay -target -arch --param -mllvm -Xlinker "
    "-Xassembler -Xpreprocessor -Xanalyzer -Xarch_* -load --serialize-diagnostics -serialize-diagnostics "
    "-dependency-file -dumpdir -dumpbase -dumpbase-ext -aux-info";

bool option_is(const CompilerOption *option, const char *list) {
  return word_list_has(list, option->name, strlen(option->name));
}

bool has_cxx_suffix(const char *path) {
  const char *suffix = strrchr(path_basename(path), '.');
  return suffix && word_list_has(".cc .cpp .cxx .c++ .cp .C .CPP .cppm .ccm .cxxm", suffix, strlen(suffix));
}

static bool is_input(Arena *arena, const CompileCommand *command, const char *word) {
  return *word != '-' &&
         (has_cxx_suffix(word) || string_equal(path_resolve(arena, command->folder, word), command->file));
}

// Moves the next word to the option, with the -Xclang before it.
static const char *take_word(Arena *arena, const Strings *words, size_t *next, CompilerOption *option) {
  if (string_equal(words->items[*next], "-Xclang") && *next + 1 < words->count)
    PUSH(arena, &option->words, words->items[(*next)++]);
  PUSH(arena, &option->words, words->items[*next]);
  return words->items[(*next)++];
}

CompilerOptions command_options(Arena *arena, const CompileCommand *command) {
  CompilerOptions options = {0};
  const Strings *words = &command->arguments;
  for (size_t next = 0; next < words->count && !string_equal(words->items[next], "--");) {
    CompilerOption option = {0};
    option.name = take_word(arena, words, &next, &option);
    if (*option.name != '-') continue;
    // A word that is neither an option nor an input can only be a value.
    if (next < words->count &&
        (option_is(&option, TAKES_VALUE) ||
         (*words->items[next] != '-' && !is_input(arena, command, words->items[next]))))
      option.value = take_word(arena, words, &next, &option);
    PUSH(arena, &options, option);
  }
  return options;
}

const char *options_value(const CompilerOptions *options, const char *name) {
  for (size_t i = options->count; i-- > 0;) {
    const CompilerOption *option = &options->items[i];
    if (starts_with(option->name, name)) return option->value ? option->value : option->name + strlen(name);
  }
  return "";
}

const char *option_spelling(Arena *arena, const CompilerOption *option) {
  Text text = {.arena = arena};
  for (size_t i = 0; i < option->words.count; i++) {
    if (i) text_add(&text, " ");
    text_add_shell_word(&text, option->words.items[i]);
  }
  return text_string(&text);
}
