// What LLVM-C has no getter for. The words that matter occur only in the header of a global or after
// `alloca`, so one pass over the tokens finds them, however the text is broken into lines.
#include "ir/analysis/symbols.h"
#include "ir/text/scan.h"

#include <stdlib.h>

typedef struct GroupUse {
  ModuleSymbol *variable;
  const char *group;
} GroupUse;

typedef struct TextReader {
  Arena *arena;
  ModuleSymbols *symbols;
  Scanner scanner;
  ModuleSymbol *symbol; // whose text this is, or null
  bool awaits_name;     // in a function's header, before its name
  bool dso_local;       // of that function
  uint32_t alloca_count;
  NameMap groups; // of attributes, by number
  VEC(GroupUse) group_uses;
} TextReader;

static void append(Arena *arena, const char **text, Token token) {
  *text = arena_printf(arena, "%s%.*s ", *text, (int)token.length, token.start);
}

static void enter(TextReader *reader, Token name) {
  reader->symbol = name_map_get(&reader->symbols->by_name, scan_read_name(reader->arena, name));
  if (reader->symbol) reader->symbol->dso_local = reader->awaits_name && reader->dso_local;
  reader->awaits_name = false;
  reader->alloca_count = 0;
}

static void read_group(TextReader *reader) {
  const char *number = scan_read_name(reader->arena, scan_token(&reader->scanner));
  Text contents = {.arena = reader->arena};
  scan_accept(&reader->scanner, "=");
  scan_accept(&reader->scanner, "{");
  for (Token token; (token = scan_token(&reader->scanner)).length && !token_is(token, "}");)
    text_printf(&contents, "%.*s ", (int)token.length, token.start);
  name_map_put(reader->arena, &reader->groups, number, text_string(&contents));
  reader->symbol = NULL;
}

static void read_comdat(TextReader *reader) {
  reader->symbol->comdat = reader->symbol->name;
  if (!scan_accept(&reader->scanner, "(")) return;
  reader->symbol->comdat = scan_read_name(reader->arena, scan_token(&reader->scanner));
  scan_accept(&reader->scanner, ")");
}

static void read_variable_word(TextReader *reader, Token token) {
  static const char marks[] = "no_sanitize_* sanitize_* thread_local";
  ModuleSymbol *symbol = reader->symbol;
  Scanner ahead = reader->scanner;
  if (*token.start == '#') {
    PUSH(reader->arena, &reader->group_uses, (GroupUse){symbol, scan_read_name(reader->arena, token)});
  } else if (*token.start == '"' && scan_accept(&ahead, "=")) {
    append(reader->arena, &symbol->back_end_options, token);
    for (int i = 0; i < 2; i++)
      append(reader->arena, &symbol->back_end_options, scan_token(&reader->scanner));
  } else if (word_list_has(marks, token.start, token.length) &&
             (symbol->kind == SYMBOL_ALIAS || !token_is(token, "thread_local"))) {
    append(reader->arena, &symbol->back_end_options, token);
  }
}

static void read_header_word(TextReader *reader, Token token) {
  ModuleSymbol *symbol = reader->symbol;
  if (token_is(token, "dso_local")) {
    symbol->dso_local = true;
  } else if (token_is(token, "comdat")) {
    read_comdat(reader);
  } else if (token_is(token, "align")) {
    if (strtoull(scan_token(&reader->scanner).start, NULL, 10) == IR_MAX_ALIGNMENT)
      symbol->align = IR_MAX_ALIGNMENT;
  } else if (token_is(token, "partition") || token_is(token, "code_model")) {
    append(reader->arena, &symbol->back_end_options, token);
    append(reader->arena, &symbol->back_end_options, scan_token(&reader->scanner));
  } else if (symbol->kind != SYMBOL_FUNCTION) {
    read_variable_word(reader, token);
  }
}

static void read_outside_brackets(TextReader *reader, Token token) {
  Scanner ahead = reader->scanner;
  bool is_assigned = scan_accept(&ahead, "=");
  if (*token.start == '@' && (is_assigned || reader->awaits_name)) {
    enter(reader, token);
  } else if (token_is(token, "define") || token_is(token, "declare")) {
    reader->awaits_name = true;
    reader->dso_local = false;
  } else if (reader->awaits_name) {
    reader->dso_local |= token_is(token, "dso_local");
  } else if (token_is(token, "attributes")) {
    read_group(reader);
  } else if (is_assigned && *token.start != '"') { // a type, a comdat or metadata starts
    reader->symbol = NULL;
  } else if (reader->symbol) {
    read_header_word(reader, token);
  }
}

static void read_alloca(TextReader *reader) {
  reader->alloca_count++;
  static const char *const marks[] = {"inalloca", "swifterror"};
  for (size_t i = 0; i < COUNT_OF(marks); i++)
    if (scan_accept(&reader->scanner, marks[i]))
      reader->symbol->special_allocas = arena_printf(
          reader->arena, "%s%s %u ", reader->symbol->special_allocas, marks[i], reader->alloca_count);
}

void symbols_read_text(Arena *arena, ModuleSymbols *symbols, const char *text) {
  TextReader reader = {arena, symbols, .scanner = {.next = text, .line = 1}};
  int depth = 0;
  for (Token token; (token = scan_token(&reader.scanner)).length; depth += token_nesting(token)) {
    if (!depth)
      read_outside_brackets(&reader, token);
    else if (*token.start == 'a' && reader.symbol && token_is(token, "alloca"))
      read_alloca(&reader);
  }
  for (size_t i = 0; i < reader.group_uses.count; i++) {
    ModuleSymbol *variable = reader.group_uses.items[i].variable;
    const char *group = name_map_get(&reader.groups, reader.group_uses.items[i].group);
    if (group) variable->back_end_options = arena_printf(arena, "%s%s", variable->back_end_options, group);
  }
  // LLVM implies it for these, and does not print it.
  for (ModuleSymbol *symbol = symbols->items; symbol < symbols->items + symbols->count; symbol++)
    symbol->dso_local |= symbol->local || (symbol->visibility != LLVMDefaultVisibility &&
                                           symbol->linkage != LLVMExternalWeakLinkage);
}
