// The reverse of dialect.c, line by line, for text in the layout that LLVM prints.
#include "ir/text/dialect.h"

#include <string.h>

static const char MODULE_ASM[] = "module asm ", ASM_CARRIER[] = "module asm \"/* " CARRIER;

// What follows CARRIER in a name or a string, or null if the token is no carrier.
static const char *carried_by(Arena *arena, Token token) {
  const char *name = token.start + (*token.start != '"');
  if (!token.length || !starts_with(name + (*name == '"'), CARRIER)) return NULL;
  return scan_read_name(arena, token) + strlen(CARRIER);
}

// "i1 true, f" becomes `i1 true, !"f"`. The description keeps its escapes.
static const char *restored_domain(Arena *arena, Token string) {
  const char *mark = string.start + strlen("!\"" CARRIER), *end = token_end(string);
  int length = (int)strcspn(mark, ",\"");
  const char *rest = mark + length + strlen(", ");
  if (!starts_with(mark + length, ", ")) return arena_printf(arena, "%.*s", length, mark);
  return arena_printf(arena, "%.*s, !\"%.*s", length, mark, (int)(end - rest), rest);
}

// Attachments become flags after the opcode.
static const char *restore_flags(Arena *arena, const char *line) {
  static const char ATTACHMENT[] = ", !" CARRIER;
  for (const char *found, *opcode;
       (found = strstr(line, ATTACHMENT)) && (opcode = strstr(line, "itofp ")) && opcode < found;) {
    const char *operands = opcode + strlen("itofp "), *flag = found + strlen(ATTACHMENT);
    line = arena_printf(arena, "%.*s%.*s %.*s%s", (int)(operands - line), line, (int)scan_word_length(flag),
                        flag, (int)(found - operands), operands, flag + strcspn(flag, ",;"));
  }
  return line;
}

static const char *restore_byte_operation(Arena *arena, const char *line) {
  const char *callee = strstr(line, " @\"" CARRIER), *call = strstr(line, "call ");
  if (!callee || !call || call > callee) return line;
  const char *type = call + strlen("call "), *opcode = callee + strlen(" @\"" CARRIER);
  Scanner scanner = {.next = callee};
  scan_token(&scanner);
  if (*scanner.next != '(') return line;
  const char *open = scanner.next;
  scan_brackets(&scanner);
  if (scanner.next[-1] != ')') return line;
  const char *operands = arena_strndup(arena, open + 1, (size_t)(scanner.next - open - 2));
  type = arena_strndup(arena, type, type < callee ? (size_t)(callee - type) : 0);
  const char *operation = arena_printf(arena, "bitinsert %s", operands);
  if (starts_with(opcode, "bitcast")) operation = arena_printf(arena, "bitcast %s to %s", operands, type);
  if (starts_with(opcode, "bitextract")) operation = arena_printf(arena, "bitextract %s, %s", type, operands);
  return arena_printf(arena, "%.*s%s%s", (int)(call - line), line, operation, scanner.next);
}

// A byte constant is `{ i8 42 }`.
static void restore_byte_constant(Rewrite *rewrite, Scanner *scanner, Token open, const char *byte_type) {
  Scanner ahead = *scanner;
  Token type = scan_token(&ahead), number = scan_token(&ahead);
  if (!token_is(type, arena_printf(rewrite->out.arena, "i%s", byte_type + 1)) || !scan_accept(&ahead, "}"))
    return;
  *scanner = ahead;
  rewrite_replace(rewrite, open.start, ahead.next, token_text(rewrite->out.arena, number));
}

static const char *restore_tokens(Arena *arena, const char *line) {
  Rewrite rewrite = rewrite_start(arena, line);
  Scanner scanner = {.next = line};
  const char *byte_type = NULL; // of a value that stands here
  bool is_phi = false;
  for (Token token, previous = {.start = ""}; (token = scan_token(&scanner)).length; previous = token) {
    const char *carried = carried_by(arena, token);
    if (byte_type && token_is(token, "{")) restore_byte_constant(&rewrite, &scanner, token, byte_type);
    is_phi |= token_is(token, "phi");
    if (!is_phi && !token_is(token, "noundef")) byte_type = NULL;
    if (!carried) continue;
    if (*token.start == '%') byte_type = carried;
    if (*token.start == '%' || (*token.start == '"' && !token_is(previous, "c")))
      rewrite_token_as(&rewrite, token, carried);
    else if (starts_with(token.start, "!\""))
      rewrite_token_as(&rewrite, token, restored_domain(arena, token));
  }
  return rewrite_finish(&rewrite);
}

static const char *restore_line(Arena *arena, const char *line) {
  if (starts_with(line, "%" CARRIER) || (starts_with(line, "declare ") && strstr(line, " @\"" CARRIER)))
    return "";
  if (!starts_with(line, ASM_CARRIER))
    return restore_tokens(arena, restore_byte_operation(arena, restore_flags(arena, line)));
  const char *comment = scan_read_name(arena, scan_peek((Scanner){.next = line + strlen(MODULE_ASM)}));
  const char *properties = comment + strlen("/* " CARRIER), *end = strstr(properties, " */");
  return arena_printf(arena, "module asm%.*s", end ? (int)(end - properties) : 0, properties);
}

const char *dialect_restore(Arena *arena, const char *text) {
  if (!strstr(text, CARRIER)) return text;
  Text out = {.arena = arena};
  for (bool in_module_asm = false; *text;) {
    size_t length = strcspn(text, "\n");
    in_module_asm = starts_with(text, ASM_CARRIER) || (in_module_asm && starts_with(text, MODULE_ASM));
    if (memmem(text, length, CARRIER, strlen(CARRIER)))
      text_add(&out, restore_line(arena, arena_strndup(arena, text, length)));
    else if (in_module_asm)
      text_printf(&out, "    %.*s", (int)(length - strlen(MODULE_ASM)), text + strlen(MODULE_ASM));
    else
      text_add_bytes(&out, text, length);
    text += length;
    if (*text) text_add_bytes(&out, text++, 1);
  }
  return text_string(&out);
}
