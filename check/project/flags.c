// A table drops the options that would write files or change what is checked. For the rest, clang itself is
// asked, since a project that is configured for g++ may have any that it does not know.
#include "check/project/flags.h"

#include "check/project/command_line.h"
#include "support/file.h"
#include "support/path_forms.h"
#include "support/process/process.h"

#include <string.h>

// We choose the action, the outputs and the debug info, so these need no mention.
static const char REPLACED[] =
    "-c -S -E -fsyntax-only -o* -x* -M -MM -MD -MMD -MP -MG -MF* -MT* -MQ* -MJ* -Wp,-MD,* -Wp,-MMD,* "
    "-dependency-file -g -g0 "
    "-g1 -g2 "
    "-g3 -ggdb* -gdwarf* -gline-* -gz* -gcolumn-info -gno-* -gmodules -fstrict-vtable-pointers -flto* "
    "-fno-lto "
    "-ffat-lto-objects -fno-fat-lto-objects -fdiagnostics-color* -fcolor-diagnostics -emit-llvm -pipe";

static const struct {
  const char *options, *reason;
} DROPPED[] = {
    {"-O0 -Og", "nothing is optimized at that level"},
    {"-fno-strict-vtable-pointers", "it turns the flag off"},
    {"-save-temps* --save-temps* -save-stats* -ftime-trace* --serialize-diagnostics -serialize-diagnostics "
     "-fstack-usage -gsplit-dwarf* -fsave-optimization-record* -foptimization-record-* -fmodule-output* "
     "-fdump-* "
     "-fdeps-* -fproc-stat-report* -fthin-link-bitcode=* -fcrash-diagnostics* -gen-cdb-fragment-path "
     "-dumpdir "
     "-dumpbase* -aux-info -fmodules-cache-path=*",
     "it writes a file"},
    {"-fsanitize* -fno-sanitize* --coverage -coverage -ftest-coverage -fprofile-arcs -fprofile-generate* "
     "-fprofile-instr-generate* -fcs-profile-generate* -fcoverage-* -pg",
     "it instruments the code"},
    {"-ffile-prefix-map=* -fdebug-prefix-map=* -fdebug-compilation-dir* -ffile-compilation-dir*",
     "it hides where the sources are"},
    {"-include-pch -fpch-* -Winvalid-pch", "the header is read instead"},
    {"-fwhole-program-vtables -fvirtual-function-elimination", "it needs the project's own link"},
};

// These mean the same to every compiler.
static const char PORTABLE[] = "-D* -U* -I* -isystem* -iquote* -idirafter* -imacros -include";

const char *lto_flag(Lto lto) {
  static const char *const FLAGS[] = {
      [LTO_NONE] = "-fno-lto", [LTO_THIN] = "-flto=thin", [LTO_FULL] = "-flto=full"};
  return FLAGS[lto];
}

bool command_compiles_cxx(Arena *arena, const CompileCommand *command) {
  CompilerOptions options = command_options(arena, command);
  for (size_t i = 0; i < options.count; i++)
    if (option_is(&options.items[i], "-emit-pch")) return false;
  const char *language = options_value(&options, "-x");
  if (*language && !string_equal(language, "none"))
    return string_equal(language, "c++") || string_equal(language, "c++-module");
  return has_cxx_suffix(command->file) ||
         (ends_with(command->file, ".c") && strstr(path_basename(command->compiler), "++"));
}

static void note_dropped(FlagTranslator *translator, const CompilerOption *option, const char *reason) {
  Arena *arena = translator->arena;
  const char *note = arena_printf(arena, "%s (%s)", option_spelling(arena, option), reason);
  if (!strings_have(&translator->dropped, note)) PUSH(arena, &translator->dropped, note);
}

static void add_words(Arena *arena, Strings *words, const CompilerOption *option) {
  for (size_t i = 0; i < option->words.count; i++) PUSH(arena, words, option->words.items[i]);
}

static bool probe(FlagTranslator *translator, const char *folder, const CompilerOptions *options,
                  bool *accepted, Error *error) {
  Arena scratch = {0};
  Strings words = {0};
  PUSH(&scratch, &words, translator->cc);
  for (size_t i = 0; i < options->count; i++) add_words(&scratch, &words, &options->items[i]);
  const char *const rest[] = {"-w", "-fsyntax-only", "-xc++", "-", NULL};
  for (size_t i = 0; i < COUNT_OF(rest); i++) PUSH(&scratch, &words, rest[i]);
  ProcessResult result;
  bool ok = process_run(&scratch, words.items, &(ProcessOptions){.folder = folder}, &result, error);
  *accepted = ok && process_succeeded(&result);
  arena_free(&scratch);
  return ok;
}

// An option may need a later one, as -mcpu needs --target, so those that are refused get a second try.
static bool find_refused(FlagTranslator *translator, const char *folder, const CompilerOptions *doubtful,
                         Strings *refused, Error *error) {
  Arena *arena = translator->arena;
  bool accepted;
  if (!probe(translator, folder, doubtful, &accepted, error)) return false;
  CompilerOptions kept = {0}, waiting = accepted ? kept : *doubtful;
  for (int round = 0; round < 2; round++) {
    CompilerOptions left = {0};
    for (size_t i = 0; i < waiting.count; i++) {
      PUSH(arena, &kept, waiting.items[i]);
      if (!probe(translator, folder, &kept, &accepted, error)) return false;
      if (!accepted) PUSH(arena, &left, kept.items[--kept.count]);
    }
    waiting = left;
  }
  for (size_t i = 0; i < waiting.count; i++) PUSH(arena, refused, option_spelling(arena, &waiting.items[i]));
  return true;
}

// Most files of a project share their options, so each set is tried once.
static const Strings *refused_among(FlagTranslator *translator, const char *folder,
                                    const CompilerOptions *options, Error *error) {
  Arena *arena = translator->arena;
  CompilerOptions doubtful = {0};
  Text key = {.arena = arena};
  for (size_t i = 0; i < options->count; i++) {
    const CompilerOption *option = &options->items[i];
    bool is_warning = option_is(option, "-W*") && !strchr(option->name, ',');
    if (is_warning || option_is(option, PORTABLE)) continue;
    PUSH(arena, &doubtful, *option);
    text_printf(&key, "%s ", option_spelling(arena, option));
  }
  Strings *refused = name_map_get(&translator->refused_by_set, text_string(&key));
  if (refused) return refused;
  refused = NEW(arena, Strings);
  name_map_put(arena, &translator->refused_by_set, text_string(&key), refused);
  return find_refused(translator, folder, &doubtful, refused, error) ? refused : NULL;
}

// The project's command for it names the header. Without one, X.pch is taken to come from X.
static const char *precompiled_from(FlagTranslator *translator, const char *precompiled) {
  Arena *arena = translator->arena;
  const char *found = NULL;
  for (size_t i = 0; !found && i < translator->database->commands.count; i++) {
    const CompileCommand *command = &translator->database->commands.items[i];
    if (has_cxx_suffix(command->file)) continue;
    CompilerOptions options = command_options(arena, command);
    if (string_equal(path_resolve(arena, command->folder, options_value(&options, "-o")), precompiled))
      found = command->file;
  }
  const char *suffix = strrchr(path_basename(precompiled), '.');
  return found || !suffix ? found : arena_strndup(arena, precompiled, (size_t)(suffix - precompiled));
}

// Given -include itself, clang's driver would pick up a precompiled header beside the file, which was built
// with other flags.
static void add_include(Arena *arena, Strings *words, const char *header) {
  const char *const added[] = {"-Xclang", "-include", "-Xclang", header};
  for (size_t i = 0; i < COUNT_OF(added); i++) PUSH(arena, words, added[i]);
}

static void replace_precompiled_header(FlagTranslator *translator, const CompileCommand *command,
                                       const CompilerOptions *options, Strings *words) {
  Arena *arena = translator->arena;
  const char *precompiled = options_value(options, "-include-pch");
  const char *header =
      *precompiled ? precompiled_from(translator, path_resolve(arena, command->folder, precompiled)) : NULL;
  for (size_t i = 0; header && i < options->count; i++) {
    const CompilerOption *option = &options->items[i];
    if (option_is(option, "-include") && option->value &&
        string_equal(path_resolve(arena, command->folder, option->value), header))
      return;
  }
  if (header && path_exists(header)) add_include(arena, words, header);
}

// A cross compiler's name, such as aarch64-linux-gnu-g++, is all that says what it compiles for.
static void add_target(Arena *arena, const char *compiler, Strings *words) {
  const char *name = path_basename(compiler), *system = strstr(name, "-linux-");
  const char *end = system ? strchr(system + strlen("-linux-"), '-') : NULL;
  if (end) PUSH(arena, words, arena_printf(arena, "--target=%.*s", (int)(end - name), name));
}

static CompilerOptions without_dropped(FlagTranslator *translator, const CompilerOptions *options) {
  CompilerOptions kept = {0};
  for (size_t i = 0; i < options->count; i++) {
    const CompilerOption *option = &options->items[i];
    size_t row = 0;
    while (row < COUNT_OF(DROPPED) && !option_is(option, DROPPED[row].options)) row++;
    if (row < COUNT_OF(DROPPED))
      note_dropped(translator, option, DROPPED[row].reason);
    else if (!option_is(option, REPLACED) && !option_is(option, "-O*"))
      PUSH(translator->arena, &kept, *option);
  }
  return kept;
}

static void find_level_and_lto(const CompilerOptions *options, TranslatedFlags *flags) {
  for (size_t i = 0; i < options->count; i++) {
    const CompilerOption *option = &options->items[i];
    if (option_is(option, "-O*")) flags->level = option_is(option, "-O0 -Og") ? "-O2" : option->name;
    if (option_is(option, "-flto -flto=*"))
      flags->lto = option_is(option, "-flto=thin") ? LTO_THIN : LTO_FULL;
    if (option_is(option, "-fno-lto")) flags->lto = LTO_NONE;
  }
}

bool flags_translate(FlagTranslator *translator, const CompileCommand *command, TranslatedFlags *flags,
                     Error *error) {
  Arena *arena = translator->arena;
  CompilerOptions all = command_options(arena, command), options = without_dropped(translator, &all);
  *flags = (TranslatedFlags){.level = "-O2", .output = options_value(&all, "-o")};
  find_level_and_lto(&all, flags);
  const char *folder = path_is_folder(command->folder) ? command->folder : NULL;
  const Strings *refused = refused_among(translator, folder, &options, error);
  if (!refused) return false;
  add_target(arena, command->compiler, &flags->words);
  replace_precompiled_header(translator, command, &all, &flags->words);
  for (size_t i = 0; i < options.count; i++) {
    const CompilerOption *option = &options.items[i];
    if (strings_have(refused, option_spelling(arena, option)))
      note_dropped(translator, option, "clang refuses it");
    else if (option_is(option, "-include") && option->value)
      add_include(arena, &flags->words, option->value);
    else
      add_words(arena, &flags->words, option);
  }
  PUSH(arena, &flags->words, flags->level);
  return true;
}
