// Puts a program together: helpers of the trace, classes, globals, functions, and the entry.
#include "fuzz/cxx/generator/printer.h"
#include "fuzz/cxx/generator/typing.h"
#include "support/map.h"

#include <assert.h>
#include <inttypes.h>
#include <string.h>

static const char *const NEEDED_TEXT[NEED_COUNT] = {
    [NEED_BIT] = "#include <bit>",
    [NEED_COMPARE] = "#include <compare>",
    [NEED_CSTDIO] = "#include <cstdio>",
    [NEED_CSTRING] = "#include <cstring>",
    [NEED_NEW] = "#include <new>",
    [NEED_TYPEINFO] = "#include <typeinfo>",
    [NEED_POOL] = ("struct Pool { void *room; };\n"
                   "inline void *operator new(decltype(sizeof 0), Pool pool) { return pool.room; }"),
    [NEED_PEEK] = "template <class T> [[gnu::noinline]] int peek(T *p) { return p->f(); }",
    [NEED_OPAQUE] = ("template <class T> T *opaque(T *p) { "
                     "T *(*volatile id)(T *) = [](T *q) { return q; }; return id(p); }"),
    [NEED_SAME] = "template <class T> [[gnu::noinline]] T *same(T *p) { return p; }",
    [NEED_BOXED] = "template <class T> T *boxed(T *p) { T *box[] = {nullptr, p}; return opaque(box)[1]; }",
    [NEED_COPIED] = "template <class T> T *copied(T *p) { T *q; std::memcpy(&q, &p, sizeof p); return q; }",
    [NEED_ADDRESS] = "template <class T> T *address(T &object) { return &object; }",
    [NEED_SAME_BYTES] =
        "template <class T, class U> bool same_bytes(T *p, U *q) { return !std::memcmp(&p, &q, sizeof p); }",
};

static void add_needs(Printer *printer, Text *text, Prerequisite first, Prerequisite end) {
  printer->needs[NEED_CSTDIO] = true;
  printer->needs[NEED_OPAQUE] |= printer->needs[NEED_BOXED];
  printer->needs[NEED_CSTRING] |= printer->needs[NEED_COPIED] || printer->needs[NEED_SAME_BYTES];
  for (Prerequisite need = first; need < end; need++)
    if (printer->needs[need]) text_printf(text, "%s\n", NEEDED_TEXT[need]);
}

static bool has_second_file(const Printer *printer) {
  for (size_t i = 0; i < printer->definitions.count; i++)
    if (printer->definitions.items[i].linkage == LINK_ELSEWHERE) return true;
  return false;
}

static bool has_methods(const Printer *printer) {
  for (uint8_t type = 0; type < MAX_CLASSES; type++)
    if (printer->methods[type].count) return true;
  return false;
}

// How to define something that all files of the program share.
static const char *shared(const Printer *printer) {
  return printer->two_files ? "inline" : "static";
}

// clang sets up all plain globals of a file in one function, which the optimizer evaluates whole or not at
// all. An instance of a template gets a function of its own, so in a batch no program hides another's.
static void add_global_storage(Printer *printer, Text *text, const CxxStatement *statement) {
  uint8_t index = statement->a.index;
  if (printer->first_line)
    text_printf(text, "template <int> %s %s\n#define s%d global%d<0>\n", shared(printer),
                storage_declaration(printer, statement, FORMAT("global%d", index)), index, index);
  else
    text_printf(text, "%s %s\n", shared(printer),
                storage_declaration(printer, statement, FORMAT("s%d", index)));
}

static void add_globals(Printer *printer, Text *text) {
  const Program *program = printer->program;
  for (size_t i = 0; i < program->count; i++) {
    const CxxStatement *statement = &program->statements[i];
    if (statement->op != OP_DECLARE) continue;
    text_add(text, storage_types(printer, statement->a.index));
    if (printer->header->storages[statement->a.index].place == PLACE_GLOBAL)
      add_global_storage(printer, text, statement);
  }
  uint8_t used = typing_uses(program, 0, program->count).pointers;
  for (uint8_t i = 0; i < MAX_POINTERS; i++)
    if ((used & 1U << i) && printer->header->pointers[i].home == HOME_GLOBAL)
      text_printf(text, "%s %s;\n", shared(printer), pointer_declaration(printer, i, ""));
}

// What the bodies of classes may mention.
static void add_preliminaries(Printer *printer, Text *text) {
  if (program_sums(printer->program, &printer->hierarchy))
    text_printf(text, "%s unsigned long sum;\n%s void see(long value) { sum = sum * 31 + value; }\n",
                shared(printer), shared(printer));
  else if (printer->first_line)
    text_add(text, "using printing::see;\n");
  else
    text_printf(text, "%s void see(long value) { std::printf(\"%%ld\\n\", value); }\n", shared(printer));
  if (!printer->first_line) add_needs(printer, text, NEED_PEEK, NEED_COUNT);
  size_t start = text->length;
  for (uint8_t type = 0; type < MAX_CLASSES && has_methods(printer); type++)
    if (printer->classes & class_bit(type))
      text_printf(text, "%sstruct %s;", text->length > start ? " " : "", class_name(printer, type));
  if (has_methods(printer)) text_add(text, "\n");
  for (uint8_t type = 0; type < MAX_CLASSES; type++)
    if ((printer->classes & class_bit(type)) && printer->header->classes[type].constructor == HOOK_KEEP)
      text_printf(text, "%s struct %s *kept%s;\n", shared(printer), class_name(printer, type),
                  class_name(printer, type));
}

static const char *definition_prefix(const Printer *printer, const Definition *definition) {
  const char *local = definition->declaration ? shared(printer) : "inline";
  switch (definition->linkage) {
  case LINK_INLINE: return FORMAT("%s ", local);
  case LINK_NOINLINE: return FORMAT("[[gnu::noinline]] %s ", local);
  case LINK_OPAQUE: return "[[gnu::weak]] ";
  default: return "";
  }
}

// Inline functions go to `common`, as does everything if there is only one file.
static void add_definitions(Printer *printer, Text *common, Text parts[2]) {

  for (size_t i = 0; i < printer->definitions.count; i++) {
    const Definition *definition = &printer->definitions.items[i];
    Text *text = printer->two_files && definition->linkage > LINK_NOINLINE
                     ? &parts[definition->linkage == LINK_ELSEWHERE]
                     : common;
    if (text != common && definition->declaration) text_printf(common, "%s;\n", definition->declaration);
    text_printf(text, "%s%s", definition_prefix(printer, definition), definition->text);
  }
}

static void add_main(Printer *printer, Text *text, bool opaque) {
  bool sums = program_sums(printer->program, &printer->hierarchy), early = printer->header->at_startup;
  if (printer->first_line)
    text_printf(text, "extern const Entry entry;\nconst Entry entry = {%s, %s, %s};\n",
                early || opaque ? "nullptr" : "run", !early && opaque ? "run" : "nullptr",
                sums ? "&sum" : "nullptr");
  else
    text_printf(text, "int main() {%s%s }\n",
                early    ? ""
                : opaque ? " volatile int one = 1; run(one);"
                         : " run();",
                sums ? " std::printf(\"%lu\\n\", sum);" : "");
}

static void add_entry(Printer *printer, Text *text, const char *body) {
  bool opaque = typing_uses(printer->program, 0, printer->program->count).opaque_value;
  text_printf(text, "[[gnu::noinline]] void run(%s) {\n%s}\n", opaque ? "int yes" : "", body);
  if (printer->header->internal) text_add(text, "}\n");
  if (printer->header->at_startup)
    text_printf(text, "[[gnu::constructor]] static void start() { run(%s); }\n", opaque ? "1" : "");
  add_main(printer, text, opaque);
}

static void add_parts(const Printer *printer, Text *text, const Text parts[2]) {
  if (printer->two_files)
    text_printf(text, "#if PART != 2\n%s#endif\n#if PART != 1\n%s#endif\n", text_string(&parts[0]),
                text_string(&parts[1]));
  else
    text_add(text, text_string(&parts[0]));
}

static Printer printer_for(Arena *arena, const Program *program, unsigned first_line) {
  return (Printer){.arena = arena,
                   .program = program,
                   .header = &program->header,
                   .hierarchy = hierarchy_of(&program->header),
                   .first_line = first_line};
}

// Classes can be shared if the program adds nothing to them, nothing depends on seeing all their uses, and
// nothing runs before the program has a process of its own.
static uint64_t family_key(const Printer *printer) {
  const Header *header = printer->header;
  if (has_methods(printer) || header->internal ||
      program_runs_outside_main(printer->program, &printer->hierarchy))
    return 0;
  return hash_mix(hash_bytes(header->classes, sizeof header->classes),
                  header->virtual_destructors * 4U + header->sums * 2U + printer->two_files);
}

static ClassFamily print_program(Text *text, const Program *program, unsigned first_line) {
  Arena arena = {0};
  Printer printer = printer_for(&arena, program, first_line);
  const char *body = print_run_body(&printer);
  Text globals = {.arena = &arena}, parts[2] = {{.arena = &arena}, {.arena = &arena}};
  add_globals(&printer, &globals); // only to learn which classes they need
  size_t own_definitions = printer.definitions.count;
  const char *classes = print_classes(&printer);
  printer.two_files = has_second_file(&printer);
  ClassFamily family = {first_line ? family_key(&printer) : 0, program, printer.classes, printer.two_files};
  if (!first_line) add_needs(&printer, text, 0, NEED_PEEK);
  if (program->header.internal) text_add(text, "namespace {\n");
  if (family.key) {
    text_printf(text, "using namespace f%" PRIx64 ";\n", family.key);
    printer.definitions.count = own_definitions;
  } else {
    add_preliminaries(&printer, text);
    text_add(text, classes);
  }
  add_globals(&printer, text);
  add_definitions(&printer, text, parts);
  add_entry(&printer, &parts[0], body);
  add_parts(&printer, text, parts);
  arena_free(&arena);
  return family;
}

const char *program_print(Arena *arena, const Program *program) {
  Text text = {.arena = arena};
  print_program(&text, program, 0);
  return text.data;
}

ClassSet program_used_classes(const Program *program) {
  Arena arena = {0};
  ClassSet classes = print_program(&(Text){.arena = &arena}, program, 0).classes;
  arena_free(&arena);
  return classes;
}

ClassFamily program_print_in_batch(Text *text, const Program *program, unsigned number) {
  unsigned first_line = number * LINES_PER_PROGRAM + 1;
  text_printf(text, "#line %u\nnamespace t%u {\n", first_line + 2 * MAX_STATEMENTS, number);
  ClassFamily family = print_program(text, program, first_line);
  text_add(text, "}\n");
  for (size_t i = 0; i < MAX_STORAGES; i++)
    if (program->header.storages[i].place == PLACE_GLOBAL) text_printf(text, "#undef s%zu\n", i);
  return family;
}

void family_print(Text *text, const ClassFamily *family) {
  Arena arena = {0};
  Printer printer = printer_for(&arena, family->member, 1);
  printer.classes = family->classes;
  printer.two_files = family->two_files;
  Text parts[2] = {{.arena = &arena}, {.arena = &arena}};
  text_printf(text, "#line 1\nnamespace f%" PRIx64 " {\n", family->key);
  add_preliminaries(&printer, text);
  text_add(text, print_classes(&printer));
  add_definitions(&printer, text, parts);
  add_parts(&printer, text, parts);
  text_add(text, "}\n");
  arena_free(&arena);
}

void print_batch_helpers(Text *text) {
  for (Prerequisite need = NEED_POOL; need < NEED_COUNT; need++) text_printf(text, "%s\n", NEEDED_TEXT[need]);
}

const char *program_expected_output(Arena *arena, const Program *program) {
  Hierarchy hierarchy = hierarchy_of(&program->header);
  ProgramExecution execution;
  bool well_defined = program_execute(program, &hierarchy, &execution);
  assert(well_defined); // or a right compiler would be reported
  const Trace *trace = &execution.trace;
  Text text = {.arena = arena};
  uint64_t sum = 0;
  for (size_t i = 0; i < trace->count; i++) {
    sum = sum * 31 + trace->values[i];
    text_printf(&text, "%u\n", trace->values[i]);
  }
  return program_sums(program, &hierarchy) ? arena_printf(arena, "%" PRIu64 "\n", sum) : text_string(&text);
}
