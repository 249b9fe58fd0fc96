#include "ir/text/unknown_syntax.h"

#include "support/vec.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_QUOTE = 60 };

// One thing at the top level of a module: a definition, a declaration, a type or a node of metadata.
typedef struct Entity {
  Token first, name;      // `name` is its first global's, if it has any
  const char *body, *end; // `body` is the '{' of a definition, or null
} Entity;

static bool starts_entity(Token token, Scanner after) {
  return token.opens_line &&
         (word_list_has("attributes declare define module source_filename target uselistorder*", token.start,
                        token.length) ||
          strchr("$^", *token.start) || (strchr("@%!", *token.start) && scan_accept(&after, "=")));
}

static bool scan_entity(Scanner *scanner, Entity *entity) {
  *entity = (Entity){.first = scan_peek(*scanner)};
  for (bool at_start = true;; at_start = false) {
    Scanner ahead = *scanner;
    Token token = scan_token(&ahead);
    if (!token.length || (!at_start && starts_entity(token, ahead))) return !at_start;
    if (*token.start == '@' && !entity->name.start) entity->name = token;
    if (token_is(entity->first, "define") && token_is(token, "{") && entity->name.start)
      entity->body = token.start;
    scan_brackets(scanner);
    entity->end = scanner->next;
  }
}

static bool is_bare_word(Token token) {
  return islower((unsigned char)*token.start) && token.start[token.length] != ':';
}

static Scanner at_line_of(const char *text, const char *place) {
  while (place > text && place[-1] != '\n') place--;
  return (Scanner){.next = place, .line = 1};
}

// The token that holds the place or follows it, and the one before that on its line.
static Token token_at(const char *text, const char *place, Token *previous) {
  Scanner scanner = at_line_of(text, place);
  Token token = *previous = (Token){.start = ""};
  while ((token = scan_token(&scanner)).length && token_end(token) <= place) *previous = token;
  return token;
}

// The innermost word with arguments that hold the place; else the token at the place.
static Token word_around(const char *text, const char *place) {
  Token previous, found = token_at(text, place, &previous);
  Scanner scanner = at_line_of(text, place);
  for (Token token; (token = scan_token(&scanner)).length && token.start < place;) {
    if (!is_bare_word(token) || *scanner.next != '(') continue;
    Scanner arguments = scanner;
    scan_brackets(&arguments);
    if (place < arguments.next) found = token;
  }
  return found;
}

const char *unknown_declare_intrinsic(Arena *arena, const char *text, SyntaxError error) {
  Scanner scanner = {.next = error.place};
  Token name = scan_token(&scanner);
  bool is_undeclared =
      starts_with(error.cause, "unknown intrinsic") || starts_with(error.cause, "use of undefined");
  if (!is_undeclared || !word_list_has("@llvm.smulh* @llvm.umulh*", name.start, name.length) ||
      !scan_accept(&scanner, "("))
    return NULL;
  const char *start = scan_peek(scanner).start;
  scan_brackets(&scanner);
  const char *type = arena_strndup(arena, start, (size_t)(scanner.next - start));
  return arena_printf(arena, "%s\ndeclare %s %s(%s, %s)\n", text, type, token_text(arena, name), type, type);
}

const char *unknown_as_attribute(Arena *arena, const char *text, SyntaxError error) {
  Token word = word_around(text, error.place);
  if (!is_bare_word(word) || word.opens_line) return NULL;
  // If only the arguments are unknown, other uses of the attribute are fine.
  Scanner arguments = {.next = token_end(word)};
  if (word.start < error.place) scan_brackets(&arguments);
  const char *spelling = arena_strndup(arena, word.start, (size_t)(arguments.next - word.start));
  Rewrite rewrite = rewrite_start(arena, text);
  Scanner scanner = {.next = text, .line = 1};
  for (Token token; (token = scan_token(&scanner)).length;)
    if (tokens_equal(token, word) && is_bare_word(token) && !token.opens_line &&
        starts_with(token.start, spelling))
      dialect_carry_attribute(&rewrite, &scanner, token);
  return rewrite.changed ? rewrite_finish(&rewrite) : NULL;
}

const char *unknown_drop_field(Arena *arena, const char *text, const char *field) {
  Rewrite rewrite = rewrite_start(arena, text);
  Scanner scanner = {.next = text, .line = 1};
  for (Token token, previous = {.start = ""}; (token = scan_token(&scanner)).length; previous = token) {
    bool is_first = token_is(previous, "(");
    if (!token_is(token, field) || *scanner.next != ':' || !(is_first || token_is(previous, ","))) continue;
    for (Token next; (next = scan_peek(scanner)).length && !token_is(next, ",") && !token_is(next, ")");)
      scan_brackets(&scanner);
    if (is_first) scan_accept(&scanner, ",");
    rewrite_replace(&rewrite, is_first ? token.start : previous.start, scanner.next, "");
  }
  return rewrite.changed ? rewrite_finish(&rewrite) : NULL;
}

static const char *unread_attachment(Arena *arena, const char *reason) {
  Text attachment = {.arena = arena};
  text_add(&attachment, "!" UNREAD_KIND " !{!");
  text_add_ir_name(&attachment, reason, strlen(reason)); // its spaces bring the quotes
  text_add(&attachment, "}");
  return attachment.data;
}

// What could not be read may have done anything with the globals that it names, so its stand-in lets their
// addresses escape. Each is formatted as `before @name after`.
static const char *mentions(Arena *arena, const Entity *entity, const char *before, const char *after) {
  Text list = {.arena = arena};
  Scanner scanner = {.next = token_end(entity->name)};
  for (Token token; (token = scan_token(&scanner)).length && token.start < entity->end;)
    if (*token.start == '@' && !starts_with(token.start, "@llvm."))
      text_printf(&list, "%s%.*s%s", before, (int)token.length, token.start, after);
  return text_string(&list);
}

static const char *body_stand_in(Arena *arena, const Entity *entity, const char *reason) {
  return arena_printf(arena, "{ fence seq_cst, %s %sunreachable }", unread_attachment(arena, reason),
                      mentions(arena, entity, "store ptr ", ", ptr undef "));
}

static const char *entity_stand_in(Arena *arena, const Entity *entity, const char *reason) {
  const char *name = token_text(arena, entity->name), *attachment = unread_attachment(arena, reason);
  if (token_is(entity->first, "declare"))
    return arena_printf(arena, "declare %s void %s()", attachment, name);
  if (entity->body) {
    Token linkage = scan_peek((Scanner){.next = token_end(entity->first)});
    bool has_linkage =
        word_list_has("available_externally internal linkonce* private weak*", linkage.start, linkage.length);
    return arena_printf(arena, "define %s void %s() %s %s", has_linkage ? token_text(arena, linkage) : "",
                        name, attachment, body_stand_in(arena, entity, reason));
  }
  const char *values = mentions(arena, entity, ", ptr ", "");
  Text types = {.arena = arena};
  Scanner scanner = {.next = values};
  for (Token token; (token = scan_token(&scanner)).length;)
    if (*token.start == '@') text_add(&types, ", ptr");
  return arena_printf(arena, "%s = global { i8%s } { i8 0%s }, %s", name, text_string(&types), values,
                      attachment);
}

static const char *reason_for(Arena *arena, const char *text, Token token, const char *cause) {
  Token word = word_around(text, token.start);
  Scanner line = at_line_of(text, token.start);
  const char *start = scan_token(&line).start;
  size_t length = strcspn(start, "\r\n");
  const char *quote = dialect_restore(arena, arena_strndup(arena, start, length));
  if (strlen(quote) > LONGEST_QUOTE) quote = arena_printf(arena, "%.*s...", LONGEST_QUOTE, quote);
  // With other causes the parser knows every word, and its place says little.
  if (!starts_with(cause, "expected") && !starts_with(cause, "unknown"))
    return arena_printf(arena, "unknown syntax in '%s': %.*s", quote, (int)strcspn(cause, "\n"), cause);
  const char *name = dialect_restore(arena, arena_printf(arena, " %.*s", (int)word.length, word.start)) + 1;
  return arena_printf(arena, "unknown syntax '%.*s' in '%s'", LONGEST_QUOTE, name, quote);
}

// The first use of an unknown opcode in a body, or no token.
static Token use_of_opcode(const Entity *entity, Token opcode) {
  Scanner scanner = {.next = entity->body, .line = 1};
  for (Token token; (token = scan_token(&scanner)).length && token.start < entity->end;)
    if (tokens_equal(token, opcode) && is_bare_word(token)) return token;
  return (Token){0};
}

// Parsing again for each of its users would take long.
static const char *set_opcode_aside(Arena *arena, const char *text, Token opcode) {
  Rewrite rewrite = rewrite_start(arena, text);
  Scanner scanner = {.next = text, .line = 1};
  for (Entity entity; scan_entity(&scanner, &entity);) {
    Token use = entity.body && entity.end[-1] == '}' ? use_of_opcode(&entity, opcode) : (Token){0};
    if (use.length)
      rewrite_replace(&rewrite, entity.body, entity.end,
                      body_stand_in(arena, &entity, reason_for(arena, text, use, "expected")));
  }
  return rewrite.changed ? rewrite_finish(&rewrite) : NULL;
}

static const char *replaced(Arena *arena, const char *text, const char *start, const char *end,
                            const char *by) {
  Rewrite rewrite = rewrite_start(arena, text);
  rewrite_replace(&rewrite, start, end, by);
  return rewrite_finish(&rewrite);
}

static bool is_stand_in(const Entity *entity, const char *from) {
  return memmem(from, (size_t)(entity->end - from), UNREAD_KIND, strlen(UNREAD_KIND)) != NULL;
}

static const char *set_entity_aside(Arena *arena, const char *text, const Entity *entity, Token token,
                                    const char *cause) {
  const char *start = entity->first.start, *reason = reason_for(arena, text, token, cause);
  const char *first = token_text(arena, entity->first);
  if (entity->body && token.start > entity->body)
    return is_stand_in(entity, entity->body)
               ? NULL
               : replaced(arena, text, entity->body, entity->end, body_stand_in(arena, entity, reason));
  if (*start == '%' && !memmem(start, (size_t)(entity->end - start), "type opaque", strlen("type opaque")))
    return replaced(arena, text, start, entity->end, arena_printf(arena, "%s = type opaque", first));
  if (*start == '!' && memmem(start, (size_t)(entity->end - start), " !DI", strlen(" !DI")))
    return replaced(arena, text, start, entity->end, arena_printf(arena, "%s = !{}", first));
  bool is_global = *start == '@' || entity->body || token_is(entity->first, "declare");
  if (!is_global || !entity->name.start || is_stand_in(entity, start)) return NULL;
  return replaced(arena, text, start, entity->end, entity_stand_in(arena, entity, reason));
}

const char *unknown_set_aside(Arena *arena, const char *text, SyntaxError error) {
  Token previous, token = token_at(text, error.place, &previous);
  if (starts_with(error.cause, "invalid field"))
    return unknown_drop_field(arena, text, token_text(arena, token));
  Token opener = scan_peek(at_line_of(text, error.place));
  if (starts_with(opener.start, "#dbg_"))
    return replaced(arena, text, opener.start, opener.start + strcspn(opener.start, "\n"), "");
  if (starts_with(error.cause, "expected instruction opcode") && token_is(previous, "=") &&
      is_bare_word(token) && !word_list_has("ptr void float double i*", token.start, token.length))
    return set_opcode_aside(arena, text, token);
  Scanner scanner = {.next = text, .line = 1};
  for (Entity entity; scan_entity(&scanner, &entity);) {
    if (token.start >= entity.end) continue;
    if (entity.body && entity.end[-1] != '}') return NULL; // truncated, or followed by what we cannot place
    // A line of its own that starts no entity that we know is no part of the one before it.
    bool stands_alone = token.opens_line && token.start > entity.first.start && !entity.body;
    return stands_alone ? NULL : set_entity_aside(arena, text, &entity, token, error.cause);
  }
  return NULL;
}

const char *unknown_set_body_aside(Arena *arena, const char *text, const char *function, const char *reason) {
  Scanner scanner = {.next = text, .line = 1};
  for (Entity entity; scan_entity(&scanner, &entity);)
    if (entity.body && string_equal(scan_read_name(arena, entity.name), function) &&
        !is_stand_in(&entity, entity.body))
      return replaced(arena, text, entity.body, entity.end, body_stand_in(arena, &entity, reason));
  return NULL;
}
