// LLVM's parser still takes typed pointers and most old attributes. Two things it rejects:
//  - `inrange` on one index of a GEP (until LLVM 18). We drop it, as LLVM does when it reads old bitcode.
//  - Constant expressions such as `icmp`, `select` and `zext`. Inside a function we turn them into
//  instructions
//    in front of their user, again as the bitcode reader does. In a phi or a global they stay an error.
#include "ir/text/upgrade.h"

#include "ir/text/scan.h"
#include "support/vec.h"

#include <string.h>

typedef struct Upgrade {
  Arena *arena;
  Scanner scanner;
  const char *copied; // the text before this has been written
  Text hoisted;       // instructions to put in front of the current line
  uint32_t hoisted_count;
  bool may_hoist, changed;
} Upgrade;

static bool is_one_of(Token token, const char *const *words, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (token_is(token, words[i])) return true;
  return false;
}

static bool is_removed_operator(Token token) {
  static const char *const words[] = {"icmp", "fcmp",   "select", "zext",   "sext",   "and",     "or",
                                      "shl",  "lshr",   "ashr",   "mul",    "udiv",   "sdiv",    "urem",
                                      "srem", "uitofp", "sitofp", "fptoui", "fptosi", "fptrunc", "fpext"};
  return is_one_of(token, words, COUNT_OF(words));
}

static bool is_binary_operator(Token token) {
  static const char *const words[] = {"icmp", "fcmp", "and",  "or",   "shl", "lshr", "ashr", "mul",
                                      "udiv", "sdiv", "urem", "srem", "add", "sub",  "xor"};
  return is_one_of(token, words, COUNT_OF(words));
}

static bool is_operator(Token token) {
  static const char *const words[] = {"getelementptr", "bitcast", "ptrtoint", "inttoptr", "trunc"};
  return is_removed_operator(token) || is_binary_operator(token) || is_one_of(token, words, COUNT_OF(words));
}

// A constant expression is an operator, a few keywords and a parenthesis. An instruction has a type instead,
// and a type is followed by a parenthesis only if it is a function's.
static const char *find_opening_parenthesis(Scanner scanner) {
  for (int keywords = 0; keywords < 4; keywords++) {
    Token token = scan_token(&scanner);
    if (token_is(token, "(")) return token.start;
    bool is_type = token_is(token, "void") || token_is(token, "float") || token_is(token, "double") ||
                   token_is(token, "ptr") ||
                   strspn(token.start, "abcdefghijklmnopqrstuvwxyz") != token.length;
    if (!token.length || is_type || token.opens_line) break;
  }
  return NULL;
}

static void copy_up_to(Upgrade *upgrade, Text *out, const char *end) {
  text_add_bytes(out, upgrade->copied, (size_t)(end - upgrade->copied));
  upgrade->copied = end;
}

// `icmp eq (T a, T b)` is `icmp eq T a, b` as an instruction: the second operand loses its type, which is
// what the two operands start with in common.
static void add_binary_operands(Text *out, const char *operands) {
  Scanner first = {.next = operands, .line = 1}, second = first;
  int depth = 0;
  for (Token token; (token = scan_token(&second)).length && (depth || !token_is(token, ","));)
    depth += token_nesting(token);
  text_add_bytes(out, operands, (size_t)(second.next - operands));
  for (bool at_start = true;; at_start = false) {
    Token left = scan_token(&first), right = scan_peek(second);
    bool in_type = at_start || depth || token_is(right, "*") || token_is(right, "(");
    if (!in_type || !right.length || left.length != right.length) break;
    depth += token_nesting(scan_token(&second));
  }
  text_add(out, second.next);
}

static void rewrite_token(Upgrade *upgrade, Token token, Text *out, uint32_t level);

static void rewrite_expression(Upgrade *upgrade, Token head, const char *open, Text *out, uint32_t level) {
  copy_up_to(upgrade, out, head.start);
  upgrade->scanner.next = upgrade->copied = open + 1;
  uint32_t hoisted_before = upgrade->hoisted_count;
  Text operands = {.arena = upgrade->arena};
  Token token;
  for (int depth = 0; (token = scan_token(&upgrade->scanner)).length && (depth += token_nesting(token)) >= 0;)
    rewrite_token(upgrade, token, &operands, level + 1);
  copy_up_to(upgrade, &operands, token.start);
  upgrade->copied += token.length;

  int head_length = (int)(open - head.start);
  if (!is_removed_operator(head) && upgrade->hoisted_count == hoisted_before) {
    text_printf(out, "%.*s(%s%.*s", head_length, head.start, text_string(&operands), (int)token.length,
                token.start);
    return;
  }
  uint32_t number = upgrade->hoisted_count++;
  text_printf(&upgrade->hoisted, "%%constexpr.%u = %.*s ", number, head_length, head.start);
  if (is_binary_operator(head))
    add_binary_operands(&upgrade->hoisted, text_string(&operands));
  else
    text_add(&upgrade->hoisted, text_string(&operands));
  text_add(&upgrade->hoisted, " ");
  text_printf(out, "%%constexpr.%u", number);
  upgrade->changed = true;
}

static void rewrite_token(Upgrade *upgrade, Token token, Text *out, uint32_t level) {
  enum { DEEPEST = 64 };
  if (token_is(token, "inrange") && *scan_peek(upgrade->scanner).start == 'i') {
    copy_up_to(upgrade, out, token.start);
    upgrade->copied += token.length;
    upgrade->changed = true;
  } else if (token_is(token, "phi")) {
    upgrade->may_hoist = false;
  } else if (upgrade->may_hoist && level < DEEPEST && is_operator(token)) {
    const char *open = find_opening_parenthesis(upgrade->scanner);
    if (open) rewrite_expression(upgrade, token, open, out, level);
  }
}

static void finish_line(Upgrade *upgrade, const char *end, Text *line, Text *out) {
  copy_up_to(upgrade, line, end);
  text_add_bytes(out, upgrade->hoisted.data, upgrade->hoisted.length);
  text_add_bytes(out, line->data, line->length);
  upgrade->hoisted.length = line->length = 0;
}

const char *upgrade_text(Arena *arena, const char *text) {
  Upgrade upgrade = {arena, {.next = text, .line = 1}, text, .hoisted.arena = arena};
  Text out = {.arena = arena}, line = {.arena = arena};
  int depth = 0;
  bool in_function = false;
  Token token;
  while ((token = scan_token(&upgrade.scanner)).length) {
    if (token.opens_line) {
      finish_line(&upgrade, token.start, &line, &out);
      if (depth == 0) in_function = token_is(token, "define");
      upgrade.may_hoist =
          in_function && depth == 1 && !token_is(token, "catch") && !token_is(token, "filter");
    }
    depth += token_nesting(token);
    rewrite_token(&upgrade, token, &line, 0);
  }
  finish_line(&upgrade, token.start, &line, &out);
  return upgrade.changed ? text_string(&out) : NULL;
}
