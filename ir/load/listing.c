// LLVM-C numbers the whole module each time it prints one instruction, so we print a function once and cut
// the text up. That too takes as long as the module, so in a large one we cut up the module's own text.
// LLVM keeps no line numbers, so we find those by walking the user's text alongside.
#include "ir/load/listing.h"

#include "ir/load/debug_info.h"
#include "ir/load/inspect.h"
#include "ir/text/dialect.h"
#include "support/vec.h"

#include <string.h>

enum { LARGE_MODULE = 300 }; // globals

typedef struct Listing {
  const char *text;
  IrPlace *places;         // by IrInst.index
  LlvmValues instructions; // likewise
} Listing;

struct IrListings {
  Arena *arena;
  IrInput input;
  const char *text; // the input, or else the module as LLVM prints it
  const LLVMValueRef *values;
  Map by_function;
  NameMap definitions;
  bool has_definitions;
};

// One instruction in a text.
typedef struct Statement {
  Token first, opcode;
  const char *end;
  bool is_debug_call;
} Statement;

typedef VEC(Statement) Statements;

IrListings *ir_listings_create(Arena *arena, const IrInput *input, const char *text,
                               const LLVMValueRef *values) {
  IrListings *listings = NEW(arena, IrListings);
  *listings = (IrListings){.arena = arena, .input = *input, .text = text, .values = values};
  return listings;
}

static bool starts_instruction_without_result(Token token) {
  static const char *const words[] = {"ret",         "br",       "switch",     "invoke",   "resume",
                                      "unreachable", "store",    "fence",      "call",     "tail",
                                      "notail",      "musttail", "cleanupret", "catchret", "indirectbr"};
  for (size_t i = 0; i < COUNT_OF(words); i++)
    if (token_is(token, words[i])) return true;
  return false;
}

static bool follows_tail_marker(const Statement *open, Token token) {
  bool after_opcode = open->end == open->opcode.start + open->opcode.length;
  return after_opcode && token_is(token, "call");
}

// The scanner is in a function's header, after its name.
static Statements find_statements(Arena *arena, Scanner scanner) {
  Statements found = {0};
  Statement *open = NULL;
  int depth = 0;
  for (Token token; (token = scan_token(&scanner)).length;) {
    depth += token_nesting(token);
    if (depth == 0 && token_is(token, "}") && found.count) break;
    Scanner ahead = scanner;
    Token next = scan_token(&ahead);
    bool assigns = *token.start == '%' && token_is(next, "=");
    bool continues = open && (token.start == open->opcode.start || follows_tail_marker(open, token));
    if (token_is(next, ":") || starts_with(token.start, "#dbg_")) {
      open = NULL;
    } else if (depth == 1 && (assigns || (!continues && starts_instruction_without_result(token)))) {
      PUSH(arena, &found, (Statement){.first = token, .opcode = assigns ? scan_token(&ahead) : token});
      open = &found.items[found.count - 1];
    }
    if (!open) continue;
    open->end = token.start + token.length;
    open->is_debug_call |= starts_with(token.start, "@llvm.dbg.");
  }
  size_t kept = 0;
  for (size_t i = 0; i < found.count; i++)
    if (!found.items[i].is_debug_call) found.items[kept++] = found.items[i];
  found.count = kept;
  return found;
}

static const char *on_one_line(Arena *arena, const Statement *statement) {
  Text text = {.arena = arena};
  for (const char *next = statement->first.start; next < statement->end; next++) {
    text_add_bytes(&text, *next == '\n' ? " " : next, 1);
    if (*next == '\n') next += strspn(next + 1, " ");
  }
  return text_string(&text);
}

static bool same_opcode(const Statement *left, const Statement *right) {
  return left->opcode.length == right->opcode.length &&
         memcmp(left->opcode.start, right->opcode.start, left->opcode.length) == 0;
}

static const Scanner *find_in_text(IrListings *listings, const char *name) {
  if (!listings->has_definitions) listings->definitions = scan_definitions(listings->arena, listings->text);
  listings->has_definitions = true;
  return name_map_get(&listings->definitions, name);
}

// Null unless the user wrote the text.
static const Scanner *find_definition(IrListings *listings, const char *name) {
  return listings->text == listings->input.data && !listings->input.is_disassembled
             ? find_in_text(listings, name)
             : NULL;
}

uint32_t ir_definition_line(const IrFunction *function) {
  const Scanner *header = find_definition(function->module->listings, function->global->name);
  return header ? header->line : 0;
}

// Upgrading old IR adds and removes a few instructions, so the two lists are aligned by opcode.
static void find_lines(IrListings *listings, const IrFunction *function, const Statements *printed,
                       IrPlace *places) {
  const Scanner *header = find_definition(listings, function->global->name);
  if (!header) return;
  Statements written = find_statements(listings->arena, *header);
  for (size_t i = 0, j = 0; i < printed->count && j < written.count; i++) {
    while (!same_opcode(&printed->items[i], &written.items[j]) && written.count - j > printed->count - i) j++;
    places[i].line = written.items[j].first.line;
    j += same_opcode(&printed->items[i], &written.items[j]) || written.count - j >= printed->count - i;
  }
}

// Null unless the text has the function laid out as LLVM would, and with the instructions that it was read
// with.
static const char *cut_from_text(IrListings *listings, const IrFunction *function) {
  const Scanner *header = function->blocks ? find_in_text(listings, function->global->name) : NULL;
  if (!header) return NULL;
  const char *start = header->next;
  while (start > listings->text && start[-1] != '\n') start--;
  Statements written = find_statements(listings->arena, *header);
  if (!starts_with(start, "define ") || written.count != function->inst_count) return NULL;
  const char *end = written.items[written.count - 1].end;
  return starts_with(end, "\n}\n")
             ? arena_strndup(listings->arena, start, (size_t)(end - start) + strlen("\n}\n"))
             : NULL;
}

// A continuation gets the place of the instruction that it continues.
static void repeat_for_continuations(Arena *arena, const IrFunction *function, Listing *listing) {
  const IrPlace *written = listing->places;
  const LLVMValueRef *values = listing->instructions.items;
  listing->places = NEW_ARRAY(arena, IrPlace, function->inst_count);
  listing->instructions = (LlvmValues){0};
  size_t count = 0;
  for (const IrBlock *block = function->blocks; block < function->blocks + function->block_count; block++) {
    for (const IrInst *inst = block->insts; inst <= ir_terminator(block); inst++) {
      count += !(inst->flags & IR_CONTINUATION);
      listing->places[inst->index] = written[count - 1];
      PUSH(arena, &listing->instructions, values[count - 1]);
    }
  }
}

static const Listing *listing_of(const IrFunction *function) {
  IrListings *listings = function->module->listings;
  Listing *listing = map_get_pointer(&listings->by_function, function);
  if (listing) return listing;
  Arena *arena = listings->arena;
  LLVMValueRef value = listings->values[function->global->index];
  listing = NEW(arena, Listing);
  map_put_pointer(arena, &listings->by_function, function, listing);
  if (function->module->global_count >= LARGE_MODULE) listing->text = cut_from_text(listings, function);
  if (!listing->text) {
    // The first token follows the comment that LLVM prints above a function.
    Scanner header = {.next = dialect_restore(arena, ir_take_message(arena, LLVMPrintValueToString(value)))};
    listing->text = scan_token(&header).start;
  }
  if (!function->blocks) return listing;

  Statements printed = find_statements(arena, (Scanner){.next = listing->text, .line = 1});
  size_t count = printed.count > function->inst_count ? printed.count : function->inst_count;
  listing->places = NEW_ARRAY(arena, IrPlace, count);
  for (size_t i = 0; i < count; i++) {
    listing->places[i].text = i < printed.count ? on_one_line(arena, &printed.items[i]) : "";
    listing->places[i].position = i < printed.count ? printed.items[i].first.line : 0;
  }
  find_lines(listings, function, &printed, listing->places);
  FOR_EACH_BLOCK(block, value) {
    FOR_EACH_INSTRUCTION(inst, block) {
      PUSH(arena, &listing->instructions, inst);
    }
  }
  if (listing->instructions.count < function->inst_count) repeat_for_continuations(arena, function, listing);
  return listing;
}

IrPlace ir_place(const IrInst *inst) {
  return listing_of(inst->block->function)->places[inst->index];
}

const char *ir_listing(const IrFunction *function) {
  return listing_of(function)->text;
}

DebugLocation ir_location(const IrInst *inst) {
  const IrFunction *function = inst->block->function;
  return llvm_source_location(function->module->listings->arena,
                              listing_of(function)->instructions.items[inst->index]);
}

DebugLocation ir_definition_location(const IrFunction *function) {
  const IrListings *listings = function->module->listings;
  return llvm_source_location(listings->arena, listings->values[function->global->index]);
}
