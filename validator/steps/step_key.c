// Each such name gives way to a number, in the order of first appearance. No two names get one number, so
// whatever is equal afterwards was equal up to a renaming.
#include "validator/steps/step_key.h"

#include "ir/library.h"
#include "ir/text/scan.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

// Starts a number. LLVM escapes this byte, so no text that it prints has it.
#define NUMBER_MARK "\x02"

typedef struct Numbered {
  Token name;      // without its sigil
  uint32_t number; // 0 if the name stays
  struct Numbered *same_hash;
} Numbered;

typedef struct Canonical {
  Arena *arena;
  MAP(Numbered *) names;
  uint32_t count;
  Text text;
  Strings globals;
} Canonical;

// Names of the library, of C and of type infos say what a global is.
static bool is_meaningless(const char *name) {
  static const char prefixes[] = "_ZN* _ZZ* _ZL* _ZSt* _ZTV* _ZTh* .str* __func__.* __PRETTY_FUNCTION__.*";
  return word_list_has(prefixes, name, strlen(name)) && !starts_with(name, "_ZTVN10__cxxabiv") &&
         ir_library_find(name)->id == IR_LIB_UNKNOWN;
}

// `space` is the sigil of the names among which this one is unique.
static const Numbered *number_of(Canonical *canonical, char space, Token name) {
  // LLVM quotes a name with a '$', as that of every lambda is, and we do not.
  if (space == '@' && *name.start == '"' && scan_word_length(name.start + 1) == name.length - 2)
    name = (Token){.start = name.start + 1, .length = name.length - 2};
  uint64_t hash = hash_bytes(name.start, name.length) << 8 | (unsigned char)space;
  Numbered *first = MAP_GET(&canonical->names, hash);
  for (const Numbered *known = first; known; known = known->same_hash)
    if (known->name.length == name.length && memcmp(known->name.start, name.start, name.length) == 0)
      return known;
  Numbered *added = NEW(canonical->arena, Numbered);
  *added = (Numbered){name, 0, first};
  MAP_PUT(canonical->arena, &canonical->names, hash, added);
  if (space != '@') {
    added->number = ++canonical->count;
    return added;
  }
  const char *global = arena_strndup(canonical->arena, name.start, name.length);
  if (!is_meaningless(global)) return added;
  PUSH(canonical->arena, &canonical->globals, global);
  added->number = (uint32_t)canonical->globals.count;
  return added;
}

// The space of a name that may get a number, or 0. A label has no sigil.
static char space_of(Token token, bool is_label) {
  if (is_label) return '%';
  switch (*token.start) {
  case '$': return '@';
  case '!':
    // The strings of TBAA types and of scopes are only compared.
    return isdigit((unsigned char)token.start[1]) ||
                   (token.start[1] == '"' && memmem(token.start, token.length, "_Z", 2))
               ? '!'
               : 0;
  default: return *token.start;
  }
}

static void add_canonical(Canonical *canonical, const char *text) {
  const char *start = text;
  for (Token token; (token = scan_name(&text)).length;) {
    bool is_label = token.opens_line;
    char space = space_of(token, is_label);
    const Token name = {.start = token.start + !is_label, .length = token.length - !is_label};
    uint32_t number = space ? number_of(canonical, space, name)->number : 0;
    if (!number) continue;
    text_add_bytes(&canonical->text, start, (size_t)(name.start - start));
    const unsigned char code[] = {*NUMBER_MARK, (uint8_t)number, (uint8_t)(number >> 8),
                                  (uint8_t)(number >> 16), (uint8_t)(number >> 24)};
    text_add_bytes(&canonical->text, code, sizeof code);
    start = text;
  }
  text_add_bytes(&canonical->text, start, strlen(start) + 1);
}

StepKey step_key(Arena *arena, const SlicePair *slices, const RecordedSymbol *root, const char *settings) {
  Canonical canonical = {.arena = arena, .text.arena = arena};
  add_canonical(&canonical, root->spelling);
  // The first line is a comment on where the step comes from.
  add_canonical(&canonical, strchr(slices->before, '\n'));
  add_canonical(&canonical, strchr(slices->after, '\n'));
  Sha256 hash = sha256_start();
  sha256_add_string(&hash, settings);
  sha256_add(&hash, canonical.text.data, canonical.text.length);
  return (StepKey){sha256_finish(hash), canonical.globals};
}

typedef const char *Rename(Arena *arena, const StepKey *key, const char *name);

static const char *to_number(Arena *arena, const StepKey *key, const char *name) {
  for (size_t i = 0; i < key->globals.count; i++)
    if (string_equal(key->globals.items[i], name)) return arena_printf(arena, NUMBER_MARK "%zu", i);
  return arena_strdup(arena, name);
}

static const char *to_name(Arena *arena, const StepKey *key, const char *name) {
  size_t index = *name == *NUMBER_MARK ? strtoul(name + 1, NULL, 10) : SIZE_MAX;
  return arena_strdup(arena, index < key->globals.count ? key->globals.items[index] : name);
}

static Strings rename_all(Arena *arena, const StepKey *key, const Strings *names, Rename *rename) {
  Strings renamed = {0};
  for (size_t i = 0; i < names->count; i++) PUSH(arena, &renamed, rename(arena, key, names->items[i]));
  return renamed;
}

static const char *rename_in_prose(Arena *arena, const StepKey *key, const char *prose, Rename *rename) {
  Text text = {.arena = arena};
  for (const char *name; (name = strchr(prose, '@'));) {
    name++;
    size_t length = *name == *NUMBER_MARK ? 1 + strspn(name + 1, "0123456789") : scan_word_length(name);
    text_add_bytes(&text, prose, (size_t)(name - prose));
    text_add(&text, rename(arena, key, arena_strndup(arena, name, length)));
    prose = name + length;
  }
  if (*prose) text_add(&text, prose);
  return text_string(&text);
}

static FunctionResult rename_result(Arena *arena, const StepKey *key, const FunctionResult *result,
                                    Rename *rename) {
  FunctionResult renamed = {.name = "",
                            .verdict = result->verdict,
                            .reason = rename_in_prose(arena, key, result->reason, rename),
                            .identical = result->identical,
                            .vacuous = result->vacuous,
                            .uses_groups = result->uses_groups,
                            .seconds = result->seconds,
                            .kind = result->kind,
                            .relies_on = rename_all(arena, key, &result->relies_on, rename),
                            .expanded = rename_all(arena, key, &result->expanded, rename)};
  result_inherit_caveats(arena, &renamed, result);
  return renamed;
}

FunctionResult result_without_names(Arena *arena, const StepKey *key, const FunctionResult *result) {
  return rename_result(arena, key, result, to_number);
}

FunctionResult result_with_names(Arena *arena, const StepKey *key, const FunctionResult *result) {
  return rename_result(arena, key, result, to_name);
}
