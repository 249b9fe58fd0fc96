// Edits to the symbols of a library: linkage, constancy, initializers and names. The oracle knows no rule
// about them. It has LLVM link each version with a client that the first version serves, and runs the two
// programs.
#include "bench/selfcheck/checks.h"
#include "interpreter/program.h"
#include "ir/load/reader/read.h"

#include <llvm-c/Core.h>
#include <llvm-c/Linker.h>

enum { MAX_SYMBOLS = 7, NO_SYMBOL = MAX_SYMBOLS };

typedef struct Linkage {
  const char *text;
  bool is_kept;        // a client may use the symbol
  bool is_replaceable; // a client may define another of its name
} Linkage;

static const Linkage LINKAGES[] = {
    {"", true, false},         {"", true, false},         {"weak", true, true},
    {"weak_odr", true, false}, {"linkonce", false, true}, {"linkonce_odr", false, false},
    {"internal", false, true}, {"private", false, true},  {"private", false, true}};

// A variable holds a number, the address of a variable and that of a function. A function adds its number to
// that of its variable and to the result of its function, and writes the sum back unless it is constant.
typedef struct LibrarySymbol {
  bool is_function, is_constant;
  const Linkage *linkage;
  uint32_t name, number, variable, function;
} LibrarySymbol;

typedef struct Library {
  LibrarySymbol symbols[MAX_SYMBOLS];
  uint32_t count;
} Library;

static const char CLIENT_START[] =
    "@format = private constant [4 x i8] c\"%d\\0A\\00\"\n"
    "declare i32 @printf(ptr, ...)\n"
    "define void @print(i32 %number) {\n"
    "  call i32 (ptr, ...) @printf(ptr @format, i32 %number)\n  ret void\n}\n"
    "define void @walk(ptr %at, i32 %left) {\n"
    "  %end = icmp eq ptr %at, null\n  %tired = icmp eq i32 %left, 0\n  %stop = or i1 %end, %tired\n"
    "  br i1 %stop, label %done, label %show\n"
    "show:\n  %all = load { i32, ptr, ptr }, ptr %at\n"
    "  %number = extractvalue { i32, ptr, ptr } %all, 0\n  %next = extractvalue { i32, ptr, ptr } %all, 1\n"
    "  %function = extractvalue { i32, ptr, ptr } %all, 2\n  call void @print(i32 %number)\n"
    "  %fewer = sub i32 %left, 1\n  call void @walk(ptr %next, i32 %fewer)\n"
    "  %none = icmp eq ptr %function, null\n  br i1 %none, label %done, label %call\n"
    "call:\n  %result = call i32 %function()\n  call void @print(i32 %result)\n  br label %done\n"
    "done:\n  ret void\n}\n";

// One of the first `limit` symbols, if that is of the wanted kind.
static uint32_t draw_symbol(const Library *library, Random *random, uint32_t limit, bool is_function) {
  for (uint32_t attempt = 0; limit && attempt < 3; attempt++) {
    uint32_t index = random_below(random, limit);
    if (library->symbols[index].is_function == is_function) return index;
  }
  return NO_SYMBOL;
}

// A function calls only earlier ones, so that every run ends.
static void draw_references(Library *library, Random *random, uint32_t index, bool variable, bool function) {
  LibrarySymbol *symbol = &library->symbols[index];
  if (variable) symbol->variable = draw_symbol(library, random, library->count, false);
  if (function)
    symbol->function = draw_symbol(library, random, symbol->is_function ? index : library->count, true);
}

static Library draw_library(Random *random) {
  Library library = {.count = 3 + random_below(random, MAX_SYMBOLS - 2)};
  for (uint32_t i = 0; i < library.count; i++) {
    LibrarySymbol *symbol = &library.symbols[i];
    symbol->name = i;
    symbol->is_function = i == library.count - 1 || random_percent(random, 35);
    symbol->is_constant = random_percent(random, 50);
    symbol->linkage = &LINKAGES[i == library.count - 1 ? 0 : random_below(random, COUNT_OF(LINKAGES))];
    symbol->number = random_below(random, 3);
  }
  for (uint32_t i = 0; i < library.count; i++) draw_references(&library, random, i, true, true);
  for (LibrarySymbol *symbol = library.symbols; symbol < library.symbols + library.count; symbol++)
    if (symbol->is_function && symbol->variable != NO_SYMBOL)
      symbol->is_constant |= library.symbols[symbol->variable].is_constant;
  return library;
}

static void edit_library(Library *library, Random *random) {
  uint32_t index = random_below(random, library->count);
  LibrarySymbol *symbol = &library->symbols[index], *other = &library->symbols[random_below(random, index)];
  uint32_t name = symbol->name;
  switch (random_below(random, 8)) {
  case 0: symbol->is_constant = !symbol->is_constant; break;
  case 1: symbol->number ^= 1; break;
  case 2: draw_references(library, random, index, true, false); break;
  case 3: draw_references(library, random, index, false, true); break;
  case 4: symbol->name += MAX_SYMBOLS; break;
  case 5:
    if (symbol->is_function != other->is_function) break;
    symbol->name = other->name;
    other->name = name;
    break;
  default: symbol->linkage = &LINKAGES[random_below(random, COUNT_OF(LINKAGES))];
  }
}

static const char *address_of(Arena *arena, const Library *library, uint32_t index) {
  return index == NO_SYMBOL ? "null" : arena_printf(arena, "@s%u", library->symbols[index].name);
}

static void print_symbol(Text *text, const Library *library, const LibrarySymbol *symbol) {
  const char *variable = address_of(text->arena, library, symbol->variable);
  const char *function = address_of(text->arena, library, symbol->function);
  if (!symbol->is_function) {
    text_printf(text, "@s%u = %s %s { i32, ptr, ptr } { i32 %u, ptr %s, ptr %s }\n", symbol->name,
                symbol->linkage->text, symbol->is_constant ? "constant" : "global", symbol->number, variable,
                function);
    return;
  }
  bool reads = symbol->variable != NO_SYMBOL, calls = symbol->function != NO_SYMBOL;
  text_printf(text, "define %s i32 @s%u() {\n", symbol->linkage->text, symbol->name);
  if (reads) text_printf(text, "  %%read = load i32, ptr %s\n", variable);
  if (calls) text_printf(text, "  %%called = call i32 %s()\n", function);
  text_printf(text, "  %%both = add i32 %s, %s\n  %%sum = add i32 %%both, %u\n", reads ? "%read" : "0",
              calls ? "%called" : "0", symbol->number);
  if (reads && !symbol->is_constant) text_printf(text, "  store i32 %%sum, ptr %s\n", variable);
  text_add(text, "  ret i32 %sum\n}\n");
}

static const char *print_library(Arena *arena, const Library *library) {
  Text text = {.arena = arena};
  for (uint32_t i = 0; i < library->count; i++) print_symbol(&text, library, &library->symbols[i]);
  return text.data;
}

// The client uses all that the library is sure to export. It also defines some of the names: strongly where
// the library gives way or keeps its symbol to itself, and weakly where the library wins.
static const char *print_client(Arena *arena, const Library *library, Random *random) {
  Text text = {.arena = arena}, uses = {.arena = arena};
  text_add(&text, CLIENT_START);
  for (const LibrarySymbol *symbol = library->symbols; symbol < library->symbols + library->count; symbol++) {
    const Linkage *linkage = symbol->linkage;
    bool has_rival = (linkage->is_replaceable || !*linkage->text) && random_percent(random, 50);
    LibrarySymbol rival = {symbol->is_function,
                           symbol->is_constant,
                           &(Linkage){.text = linkage->is_replaceable ? "" : "weak"},
                           symbol->name,
                           100 + symbol->name,
                           NO_SYMBOL,
                           NO_SYMBOL};
    if (has_rival)
      print_symbol(&text, library, &rival);
    else if (linkage->is_kept)
      text_printf(&text,
                  symbol->is_function ? "declare i32 @s%u()\n" : "@s%u = external global { i32, ptr, ptr }\n",
                  symbol->name);
    else
      continue;
    if (symbol->is_function)
      text_printf(&uses, "  %%r%u = call i32 @s%u()\n  call void @print(i32 %%r%u)\n", symbol->name,
                  symbol->name, symbol->name);
    else
      text_printf(&uses, "  call void @walk(ptr @s%u, i32 4)\n", symbol->name);
    if (!symbol->is_function && !symbol->is_constant)
      text_printf(&uses, "  store i32 50, ptr @s%u\n", symbol->name);
  }
  text_printf(&text, "define void @use() {\n%s  ret void\n}\n", text_string(&uses));
  text_add(&text, "define i32 @main() {\n  call void @use()\n  call void @use()\n  ret i32 0\n}\n");
  return text.data;
}

// What the linked program prints, or null if it does not link or does not exit. The library is compiled
// first, since only that drops what it may drop.
static const char *run_linked(SelfcheckCase *item, LLVMModuleRef client, LLVMModuleRef library) {
  LLVMModuleRef program = LLVMCloneModule(client), compiled = LLVMCloneModule(library);
  case_run_passes(compiled, "function(instsimplify),globaldce");
  const char *output = NULL;
  if (!LLVMLinkModules2(program, compiled)) {
    const IrModule *module =
        ir_read(item->arena, &(LoadedModule){.input.path = "linked.ll", .module = program});
    ProgramResult result = program_run(item->arena, module, &(ProgramOptions){0});
    if (result.end == PROGRAM_EXITED && !result.nondeterministic) output = text_string(&result.output);
  }
  LLVMDisposeModule(program);
  return output;
}

static SelfcheckStatus compare_programs(SelfcheckCase *item, LLVMModuleRef client, const LoadedModule *before,
                                        const LoadedModule *after) {
  const char *expected = run_linked(item, client, before->module);
  if (!expected) return case_end(item, STATUS_SKIPPED, "the first program does not run");
  const char *output = run_linked(item, client, after->module);
  if (output && string_equal(output, expected))
    return case_end(item, STATUS_SKIPPED, "both programs print the same");
  return case_expect_no_proof(item, before, after,
                              output ? "a client prints something else" : "a client no longer links or runs");
}

SelfcheckStatus check_linked(SelfcheckCase *item) {
  static const char *const PASSES[] = {"globalopt", "ipsccp", "constmerge", "cgscc(inline),globaldce",
                                       "mergefunc"};
  Library library = draw_library(&item->random);
  LoadedModule client;
  if (!case_load(item, item->before = print_client(item->arena, &library, &item->random), &client))
    return STATUS_DISAGREED;
  LoadedModule before = {.input.path = "before.ll"}, after = {.input.path = "after.ll"};
  before.module = case_parse_in(client.context, print_library(item->arena, &library));
  do edit_library(&library, &item->random);
  while (random_percent(&item->random, 30));
  after.module = case_parse_in(client.context, print_library(item->arena, &library));
  if (random_percent(&item->random, 30))
    case_run_passes(after.module, PASSES[random_below(&item->random, COUNT_OF(PASSES))]);
  SelfcheckStatus status = compare_programs(item, client.module, &before, &after);
  case_keep_modules(item, status, before.module, after.module);
  LLVMDisposeModule(before.module);
  LLVMDisposeModule(after.module);
  ir_unload(&client);
  return status;
}
