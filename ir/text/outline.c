// Splits IR text into lines and finds names in them. It need not understand every line: whoever edits a
// listing has LLVM parse the result.
#include "ir/text/outline.h"

#include <ctype.h>
#include <string.h>

// The line without its comment, and with an "n" before the number of each unnamed value and block.
static const char *clean_line(Arena *arena, const char *start, size_t length) {
  Text line = {.arena = arena};
  const char *copied = arena_strndup(arena, start, length);
  Scanner scanner = {.next = copied};
  for (Token token; (token = scan_token(&scanner)).length; copied = scanner.next) {
    const char *name = token.start + (*token.start == '%');
    bool numbered = isdigit((unsigned char)*name) && (name > token.start || (name == copied && !line.length));
    text_add_bytes(&line, copied, (size_t)(name - copied));
    if (numbered) text_add(&line, "n");
    text_add_bytes(&line, name, (size_t)(scanner.next - name));
  }
  return text_string(&line);
}

// LLVM breaks a switch, an invoke and a landingpad over several lines.
static bool continues_instruction(const char *line) {
  return starts_with(line, "    ") || starts_with(line, "  ]");
}

Listing listing_read(Arena *arena, const char *text) {
  Listing listing = {.arena = arena};
  while (*text) {
    size_t length = strcspn(text, "\n");
    const char *line = clean_line(arena, text, length);
    text += length + (text[length] == '\n');
    if (!*line || starts_with(line, "source_filename")) continue;
    if (listing.lines.count && continues_instruction(line)) {
      const char **last = &listing.lines.items[listing.lines.count - 1];
      *last = arena_printf(arena, "%s %s", *last, line + strspn(line, " "));
    } else {
      PUSH(arena, &listing.lines, line);
    }
  }
  return listing;
}

Listing listing_copy(Arena *arena, const Listing *listing) {
  size_t count = listing->lines.count;
  return (Listing){arena, {arena_copy(arena, listing->lines.items, count * sizeof(char *)), count, count}};
}

const char *listing_text(Arena *arena, const Listing *listing) {
  Text text = {.arena = arena};
  for (size_t i = 0; i < listing->lines.count; i++) {
    const char *line = listing->lines.items[i];
    if (i && (starts_with(line, "define ") || listing->lines.items[i - 1][0] == '}')) text_add(&text, "\n");
    text_add(&text, line);
    text_add(&text, "\n");
  }
  return text_string(&text);
}

void listing_erase(Listing *listing, size_t first, size_t count) {
  const char **gap = listing->lines.items + first;
  listing->lines.count -= count;
  memmove(gap, gap + count, (listing->lines.count - first) * sizeof *gap);
}

void listing_insert(Listing *listing, size_t position, const char *line) {
  PUSH(listing->arena, &listing->lines, line);
  const char **gap = listing->lines.items + position;
  memmove(gap + 1, gap, (listing->lines.count - 1 - position) * sizeof *gap);
  *gap = line;
}

LineRange listing_function(const Listing *listing, size_t line) {
  LineRange range = {line, line};
  while (range.first > 0 && !starts_with(listing->lines.items[range.first], "define ")) range.first--;
  while (range.last + 1 < listing->lines.count && listing->lines.items[range.last][0] != '}') range.last++;
  return range;
}

size_t listing_uses(const Listing *listing, LineRange range, const char *name, size_t except) {
  size_t uses = 0;
  for (size_t i = range.first; i <= range.last; i++)
    uses += i != except && line_find(listing->lines.items[i], name);
  return uses;
}

void listing_rename(Listing *listing, LineRange range, const char *name, const char *replacement) {
  for (size_t i = range.first; i <= range.last; i++) {
    const char **line = &listing->lines.items[i];
    for (const char *place = line_find(*line, name); place;) {
      size_t resume = (size_t)(place - *line) + strlen(replacement);
      *line = line_splice(listing->arena, *line, place, strlen(name), replacement);
      place = line_find(*line + resume, name);
    }
  }
}

bool line_is_instruction(const char *line) {
  return starts_with(line, "  ");
}

bool line_is_label(const char *line) {
  return !line_is_instruction(line) && ends_with(line, ":");
}

const char *line_operation(const char *line) {
  Scanner scanner = {.next = line};
  Token token = scan_token(&scanner);
  if (*token.start == '%' && scan_accept(&scanner, "=")) token = scan_token(&scanner);
  if (token_is(token, "tail") || token_is(token, "musttail") || token_is(token, "notail"))
    token = scan_token(&scanner);
  return token.start;
}

bool line_has_opcode(const char *line, const char *opcode) {
  return line_is_instruction(line) && scan_accept(&(Scanner){.next = line_operation(line)}, opcode);
}

const char *line_name(Arena *arena, const char *line) {
  if (line_is_label(line)) return arena_printf(arena, "%%%.*s", (int)strlen(line) - 1, line);
  const char *start = NULL;
  if (starts_with(line, "define ") || starts_with(line, "declare ")) start = strchr(line, '@');
  if (starts_with(line, "attributes ")) start = strchr(line, '#');
  if (starts_with(line, "  %")) start = line + 2;
  if (*line == '@' || *line == '!') start = line;
  return start ? arena_strndup(arena, start, 1 + scan_word_length(start + 1)) : NULL;
}

static size_t type_length(const char *word) {
  size_t length = item_length(word, " ,");
  bool integer = *word == 'i' && isdigit((unsigned char)word[1]);
  bool named = length == scan_word_length(word) &&
               ((length == 3 && starts_with(word, "ptr")) || starts_with(word, "double"));
  return integer || named || (*word && strchr("<{[", *word)) ? length : 0;
}

// The first type among the words from `text` on.
static const char *first_type(Arena *arena, const char *text) {
  for (; text && *text; text += item_length(text, " "), text += *text != '\0')
    if (type_length(text)) return arena_strndup(arena, text, type_length(text));
  return NULL;
}

static const char *member_type(Arena *arena, const char *operation) {
  const char *whole = first_type(arena, operation);
  if (!whole) return NULL;
  const char *second = *whole == '{' && ends_with(operation, ", 1") ? strchr(whole, ',') : NULL;
  return first_type(arena, second ? second : whole + 1);
}

const char *line_type(Arena *arena, const char *line) {
  const char *operation = line_operation(line);
  if (line_has_opcode(line, "icmp") || line_has_opcode(line, "fcmp")) return "i1";
  if (line_has_opcode(line, "alloca") || line_has_opcode(line, "getelementptr")) return "ptr";
  if (line_has_opcode(line, "select") || line_has_opcode(line, "atomicrmw"))
    return first_type(arena, operation + item_length(operation, ","));
  if (starts_with(operation, "extract")) return member_type(arena, operation);
  for (const char *word = operation; *word; word += item_length(word, " "), word += *word != '\0')
    if (starts_with(word, "to ") && !starts_with(word, "to label")) return first_type(arena, word);
  return first_type(arena, operation);
}

Strings line_names(Arena *arena, const char *text, const char *sigils) {
  Strings names = {0};
  Scanner scanner = {.next = text};
  for (Token token; (token = scan_token(&scanner)).length;)
    if (strchr(sigils, *token.start) && scan_word_length(token.start + 1))
      PUSH(arena, &names, arena_strndup(arena, token.start, token.length));
  return names;
}

const char *line_find(const char *text, const char *name) {
  size_t length = strlen(name);
  for (const char *place = strstr(text, name); place; place = strstr(place + 1, name)) {
    bool inside_word = place > text && scan_word_length(name) && scan_word_length(place - 1);
    if (!inside_word && !scan_word_length(place + length)) return place;
  }
  return NULL;
}

const char *line_splice(Arena *arena, const char *line, const char *place, size_t length,
                        const char *replacement) {
  return arena_printf(arena, "%.*s%s%s", (int)(place - line), line, replacement, place + length);
}
