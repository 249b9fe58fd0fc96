#include "validator/steps/record.h"

#include "ir/text/scan.h"
#include "toolchain/pass_log.h"
#include "toolchain/recorder/format.h"
#include "validator/steps/declaration.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LARGEST_ENTRY = 1 << 30 };

typedef struct Indexer {
  Record *record;
  Arena arena, scratch; // the second lasts for one entry
  NameMap parts;        // by the token that names them; a node goes by its number
  MAP(Part *) nodes;
  NameMap by_spelling, pass_names;
  Map uses; // a pair of a user and a symbol, once it is in `users`
  RecordedPass pass;
  Text word;
} Indexer;

// What one text refers to.
typedef struct References {
  VEC(Part *) parts, locations;
  VEC(Mention) mentions;
  uint64_t mark;
} References;

// Valid until the next call.
static const char *word_of(Indexer *indexer, Token token) {
  indexer->word.length = 0;
  text_add_bytes(&indexer->word, token.start, token.length);
  return indexer->word.data;
}

static RecordedSymbol *symbol_named(Indexer *indexer, Token token) {
  Record *record = indexer->record;
  RecordedSymbol *symbol = name_map_get(&indexer->by_spelling, word_of(indexer, token));
  if (symbol) return symbol;
  const char *spelling = arena_strndup(&record->arena, token.start, token.length);
  const char *name = *token.start == '@' ? scan_read_name(&record->arena, token) : spelling;
  symbol = name_map_get(&record->by_name, name); // quotes may be optional
  if (!symbol) {
    symbol = NEW(&record->arena, RecordedSymbol);
    *symbol = (RecordedSymbol){.name = name, .spelling = spelling, .index = (uint32_t)record->symbols.count};
    name_map_put(&record->arena, &record->by_name, name, symbol);
    PUSH(&record->arena, &record->symbols, symbol);
  }
  name_map_put(&indexer->arena, &indexer->by_spelling, spelling, symbol);
  return symbol;
}

static bool is_node(Token token) {
  return *token.start == '!' && isdigit((unsigned char)token.start[1]);
}

static Part *part_named(Indexer *indexer, Token token) {
  if (token.opens_line) return NULL;
  if (is_node(token)) return MAP_GET(&indexer->nodes, strtoul(token.start + 1, NULL, 10));
  return *token.start == '!' ? NULL : name_map_get(&indexer->parts, word_of(indexer, token));
}

// A part may need one that the record defines after it, but before any symbol has the part.
static void link_part(Indexer *indexer, Part *first) {
  Arena *arena = &indexer->record->arena;
  VEC(Part *) pending = {0};
  if (!first->is_linked) PUSH(&indexer->scratch, &pending, first);
  while (pending.count) {
    Part *part = pending.items[--pending.count];
    if (part->is_linked) continue;
    part->is_linked = true;
    const char *next = part->text;
    scan_name(&next);
    for (Token token; (token = scan_name(&next)).length;) {
      Part *needed = part_named(indexer, token);
      if (needed) {
        PUSH(arena, &part->needs, needed);
        PUSH(&indexer->scratch, &pending, needed);
      } else if (*token.start == '@') {
        PUSH(arena, &part->symbols, symbol_named(indexer, token));
      }
    }
  }
}

static void add_mention(Indexer *indexer, References *found, RecordedSymbol *symbol) {
  if (symbol->mark != found->mark) {
    symbol->mark = found->mark;
    symbol->slot = (uint32_t)found->mentions.count;
    PUSH(&indexer->scratch, &found->mentions, (Mention){symbol, 0});
  }
  found->mentions.items[symbol->slot].count++;
}

static void add_part(Indexer *indexer, References *found, Part *part, bool is_location) {
  if (!part || part->mark == found->mark) return;
  part->mark = found->mark;
  link_part(indexer, part);
  PUSH(&indexer->scratch, is_location ? &found->locations : &found->parts, part);
  for (size_t i = 0; i < part->symbols.count; i++) add_mention(indexer, found, part->symbols.items[i]);
}

// The first global that a text names is its own.
static References find_references(Indexer *indexer, const char *text) {
  References found = {.mark = ++indexer->record->last_mark};
  bool is_own = true, is_location = false;
  for (Token token; (token = scan_name(&text)).length; is_location = token_is(token, "!dbg")) {
    Part *part = part_named(indexer, token);
    add_part(indexer, &found, part, is_location);
    if (*token.start != '@' || part) continue;
    if (is_own) {
      word_of(indexer, token);
      *indexer->word.data = '$'; // a bare `comdat` has the global's name
      add_part(indexer, &found, name_map_get(&indexer->parts, indexer->word.data), false);
    } else {
      add_mention(indexer, &found, symbol_named(indexer, token));
    }
    is_own = false;
  }
  return found;
}

static PartList keep_parts(Arena *arena, Part *const *parts, size_t count) {
  return (PartList){count ? arena_copy(arena, parts, count * sizeof *parts) : NULL, count};
}

static void read_declaration(Indexer *indexer, const char *text, const Version *previous, Version *version) {
  Arena *arena = &indexer->record->arena;
  const char *line =
      version->kind == VERSION_BODY ? declaration_of(&indexer->scratch, text, version->local) : text;
  if (previous->declaration && string_equal(previous->declaration, line)) {
    version->declaration = previous->declaration;
    version->declaration_parts = previous->declaration_parts;
    return;
  }
  version->declaration = arena_strdup(arena, line);
  References found = find_references(indexer, line);
  size_t kept = 0;
  for (size_t i = 0; i < found.parts.count; i++)
    if (*found.parts.items[i]->text != '$') found.parts.items[kept++] = found.parts.items[i];
  version->declaration_parts = keep_parts(arena, found.parts.items, kept);
}

static void read_symbol(Indexer *indexer, const char *entry, off_t offset) {
  Record *record = indexer->record;
  Arena *arena = &record->arena;
  size_t name_length = strcspn(entry, "\n");
  RecordedSymbol *symbol = symbol_named(indexer, (Token){.start = entry, .length = name_length});
  const char *text = entry + name_length + (entry[name_length] != '\0');
  Version *version = NEW(arena, Version);
  *version = (Version){
      .since = (Moment)record->passes.count, .offset = offset + (text - entry), .size = strlen(text)};
  describe_version(text, version);
  version->uses_groups = strstr(text, "invariant.group") != NULL;
  References found = find_references(indexer, text);
  version->parts = keep_parts(arena, found.parts.items, found.parts.count);
  version->locations = keep_parts(arena, found.locations.items, found.locations.count);
  version->mention_count = found.mentions.count;
  if (found.mentions.count)
    version->mentions = arena_copy(arena, found.mentions.items, found.mentions.count * sizeof(Mention));
  for (size_t i = 0; i < version->mention_count; i++) {
    RecordedSymbol *used = version->mentions[i].symbol;
    uint64_t use = (uint64_t)symbol->index << 32 | used->index;
    if (map_get(&indexer->uses, use)) continue;
    map_put(&indexer->arena, &indexer->uses, use, true);
    PUSH(arena, &used->users, symbol);
  }
  const Version *previous = version_at(symbol, version->since);
  if (version->kind == VERSION_BODY || version->kind == VERSION_DECLARATION)
    read_declaration(indexer, text, previous, version);
  if (symbol->versions.count && previous->since == version->since)
    symbol->versions.count--;
  else
    PUSH(arena, &indexer->pass.changed, symbol);
  PUSH(arena, &symbol->versions, version);
}

static void read_part(Indexer *indexer, const char *entry) {
  Record *record = indexer->record;
  Part *part = NEW(&record->arena, Part);
  *part = (Part){.text = arena_strdup(&record->arena, entry), .length = strlen(entry)};
  Token name = scan_name(&entry);
  if (!is_node(name)) {
    name_map_put(&indexer->arena, &indexer->parts, arena_strndup(&indexer->arena, name.start, name.length),
                 part);
    return;
  }
  uint32_t number = (uint32_t)strtoul(name.start + 1, NULL, 10);
  MAP_PUT(&indexer->arena, &indexer->nodes, number, part);
  if (number >= record->node_count) record->node_count = number + 1;
  if (number == RECORD_COMPILE_UNIT) record->compile_unit = part;
}

static void read_pass(Indexer *indexer, const char *class_name) {
  Arena *arena = &indexer->record->arena;
  const char *name = name_map_get(&indexer->pass_names, class_name);
  if (!name) {
    name = pass_pipeline_name(arena, arena_strndup(arena, class_name, strcspn(class_name, "<")));
    name_map_put(&indexer->arena, &indexer->pass_names, arena_strdup(&indexer->arena, class_name), name);
  }
  indexer->pass.name = *name && !pass_is_wrapper(name) ? name : NULL;
  PUSH(arena, &indexer->record->passes, indexer->pass);
  indexer->pass = (RecordedPass){0};
}

// Returns the kind of the entry, or 0 if there is none.
static char read_entry(Indexer *indexer) {
  Record *record = indexer->record;
  char line[32], *end;
  if (!fgets(line, sizeof line, record->file) || strlen(line) < 2) return 0;
  size_t size = strtoul(line + 2, &end, 10);
  if (*end != '\n' || size > LARGEST_ENTRY) return 0;
  off_t offset = ftello(record->file);
  arena_reset(&indexer->scratch);
  char *entry = arena_alloc(&indexer->scratch, size + 1, 1);
  if (fread(entry, 1, size, record->file) != size) return 0;
  switch (*line) {
  case ENTRY_SOURCE: record->source_name = arena_strdup(&record->arena, entry); break;
  case ENTRY_TARGET:
    record->target_lines = arena_printf(&record->arena, "%s%s", record->target_lines, entry);
    break;
  case ENTRY_FLAG: PUSH(&record->arena, &record->flags, arena_strdup(&record->arena, entry)); break;
  case ENTRY_PART: read_part(indexer, entry); break;
  case ENTRY_SYMBOL: read_symbol(indexer, entry, offset); break;
  case ENTRY_PASS: read_pass(indexer, entry); break;
  case ENTRY_END: break;
  default: return 0;
  }
  return *line;
}

bool record_open(Record *record, const char *path, Error *error) {
  *record = (Record){.file = fopen(path, "re"), .source_name = "", .target_lines = ""};
  if (!record->file) return error_set(error, "%s: cannot read: %s", path, strerror(errno));
  char first[sizeof RECORD_FIRST_LINE];
  if (!fgets(first, sizeof first, record->file) || !string_equal(first, RECORD_FIRST_LINE))
    return error_set(error, "%s: not a record of steps from this version's plugin", path);
  Indexer indexer = {.record = record};
  indexer.word.arena = &indexer.arena;
  char kind;
  while ((kind = read_entry(&indexer)) && kind != ENTRY_END) continue;
  arena_free(&indexer.arena);
  arena_free(&indexer.scratch);
  return (kind == ENTRY_END && record->passes.count && !indexer.pass.changed.count) ||
         error_set(error,
                   "%s: the record of steps is incomplete: the pipeline did not end, or the disk is full",
                   path);
}

void record_close(Record *record) {
  if (record->file) fclose(record->file);
  arena_free(&record->arena);
  record->file = NULL;
}

const Version *version_at(const RecordedSymbol *symbol, Moment moment) {
  static const Version gone = {.kind = VERSION_GONE};
  size_t low = 0, high = symbol->versions.count;
  while (low < high) {
    size_t middle = (low + high) / 2;
    if (symbol->versions.items[middle]->since <= moment)
      low = middle + 1;
    else
      high = middle;
  }
  return low ? symbol->versions.items[low - 1] : &gone;
}

uint32_t version_mentions(const Version *version, const RecordedSymbol *symbol) {
  for (size_t i = 0; i < version->mention_count; i++)
    if (version->mentions[i].symbol == symbol) return version->mentions[i].count;
  return 0;
}

bool interface_changed(const RecordedSymbol *symbol, Moment moment) {
  const char *before = version_at(symbol, moment - 1)->declaration,
             *after = version_at(symbol, moment)->declaration;
  return before && after && before != after && !same_interface(before, after);
}

void version_read(const Record *record, const Version *version, Text *text) {
  char buffer[1 << 16];
  for (size_t done = 0; done < version->size;) {
    size_t left = version->size - done;
    ssize_t size = pread(fileno(record->file), buffer, left < sizeof buffer ? left : sizeof buffer,
                         version->offset + (off_t)done);
    if (size < 0 && errno == EINTR) continue;
    if (size <= 0) {
      text_add(text, "\n(the record is unreadable)\n");
      return;
    }
    text_add_bytes(text, buffer, (size_t)size);
    done += (size_t)size;
  }
}
