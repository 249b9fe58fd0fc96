#include "fuzz/cxx/batch/batch.h"

#include "fuzz/cxx/batch/feedback.h"
#include "fuzz/cxx/generator/print.h"

#include <ctype.h>
#include <string.h>

static const double BASE_SECONDS = 20, SECONDS_PER_PROGRAM = 1;

static const char REAL_HEADERS[] = "#include <bit>\n#include <compare>\n#include <cstdio>\n"
                                   "#include <cstring>\n#include <new>\n#include <typeinfo>\n";

// The real headers take longer to parse than ten programs take to compile.
static const char SMALL_LIBRARY[] =
    "inline void *operator new(__SIZE_TYPE__, void *room) noexcept { return room; }\n"
    "inline void *operator new[](__SIZE_TYPE__, void *room) noexcept { return room; }\n"
    "inline void operator delete(void *, void *) noexcept {}\n"
    "inline void operator delete[](void *, void *) noexcept {}\n"
    "namespace std {\n"
    "extern \"C\" int printf(const char *, ...);\n"
    "extern \"C\" int memcmp(const void *, const void *, __SIZE_TYPE__) noexcept;\n"
    "extern \"C\" void *memcpy(void *, const void *, __SIZE_TYPE__) noexcept;\n"
    "struct strong_ordering {\n"
    "  signed char value;\n"
    "  static const strong_ordering less, equal, greater;\n"
    "  friend constexpr bool operator==(strong_ordering order, int) noexcept { return order.value == 0; }\n"
    "};\n"
    "inline constexpr strong_ordering strong_ordering::less{-1}, strong_ordering::equal{0},\n"
    "    strong_ordering::greater{1};\n"
    "struct type_info {\n"
    "  virtual ~type_info();\n"
    "  const char *name;\n"
    "  bool operator==(const type_info &o) const noexcept {\n"
    "    return name == o.name || !__builtin_strcmp(name, o.name);\n"
    "  }\n"
    "};\n"
    "}\n";

static const char COMMON[] =
    "struct Entry { void (*run)(), (*run_with)(int); unsigned long *sum; };\n"
    "namespace printing { inline void see(long value) { std::printf(\"%ld\\n\", value); } }\n";

// Prints each program's output and then `#STATUS`. A child gets a quarter of a second of CPU time, and is
// cut off if it prints too much. The labels keep these declarations apart from those of any header.
static const char DRIVER[] =
    "namespace driver {\n"
    "int fork() asm(\"fork\"), pipe(int *) asm(\"pipe\"), dup2(int, int) asm(\"dup2\"), close(int) "
    "asm(\"close\");\n"
    "int wait(int *) asm(\"wait\"), flush(void *) asm(\"fflush\"), quit(int) asm(\"_exit\");\n"
    "int timer(int, const long *, long *) asm(\"setitimer\");\n"
    "long read(int, char *, long) asm(\"read\");\n"
    "[[gnu::noinline]] void test(const Entry *entry) {\n"
    "  static const long quarter[] = {0, 0, 0, 250000};\n"
    "  static char output[4096];\n"
    "  int ends[2], status = -1, size = 0;\n"
    "  if (pipe(ends)) quit(1);\n"
    "  int child = fork();\n"
    "  if (child < 0) quit(1);\n"
    "  if (!child) {\n"
    "    close(ends[0]), dup2(ends[1], 1), timer(1, quarter, 0);\n"
    "    if (entry->run) entry->run();\n"
    "    if (entry->run_with) entry->run_with(1);\n"
    "    if (entry->sum) std::printf(\"%lu\\n\", *entry->sum);\n"
    "    flush(0), quit(0);\n"
    "  }\n"
    "  close(ends[1]);\n"
    "  for (long got; (got = read(ends[0], output + size, sizeof output - size)) > 0;) size += got;\n"
    "  close(ends[0]);\n"
    "  wait(&status);\n"
    "  std::printf(\"%.*s#%d\\n\", size, output, status);\n"
    "  flush(0);\n"
    "}\n"
    "}\n";

typedef VEC(ClassFamily) Families;

static void join_family(Arena *arena, Families *families, ClassFamily family) {
  for (size_t i = 0; i < families->count; i++) {
    if (families->items[i].key != family.key) continue;
    families->items[i].classes |= family.classes;
    return;
  }
  PUSH(arena, families, family);
}

static void add_to_its_files(Text *source, const Text *code, bool two_files) {
  text_printf(source, two_files ? "%s" : "#if PART != 2\n%s#endif\n", code->data);
}

// A program that prints, for each case, its output and then a line `#STATUS`, with the status of wait().
static const char *batch_source(Arena *arena, const BatchCase *cases, size_t count, bool real_headers) {
  Text source = {.arena = arena}, programs = {.arena = arena};
  Families families = {0};
  for (unsigned i = 0; i < count; i++) {
    Text code = {.arena = arena};
    ClassFamily family = program_print_in_batch(&code, &cases[i].program, i + 1);
    add_to_its_files(&programs, &code, family.two_files);
    if (family.key) join_family(arena, &families, family);
  }
  text_printf(&source, "%s%s", real_headers ? REAL_HEADERS : SMALL_LIBRARY, COMMON);
  print_batch_helpers(&source);
  for (size_t i = 0; i < families.count; i++) {
    Text code = {.arena = arena};
    family_print(&code, &families.items[i]);
    add_to_its_files(&source, &code, families.items[i].two_files);
  }
  text_add(&source, text_string(&programs));
  // The volatile keeps the optimizer from running a program as part of main.
  text_printf(&source, "#if PART != 2\n%sconst Entry *volatile entries[] = {", DRIVER);
  for (size_t i = 0; i < count; i++) text_printf(&source, "&t%zu::entry, ", i + 1);
  text_add(&source,
           "};\nint main() { for (auto entry : entries) driver::test(entry); driver::quit(0); }\n#endif\n");
  return source.data;
}

// Returns false if the output is not that of a driver that came to its end.
static bool judge_outputs(Arena *arena, const char *output, BatchCase *cases, size_t count) {
  for (size_t i = 0; i < count; i++) {
    const char *expected = arena_printf(arena, "%s#0\n", program_expected_output(arena, &cases[i].program));
    cases[i].ending = starts_with(output, expected) ? ENDING_RIGHT : ENDING_WRONG;
    output = strchr(output, '#');
    if (!output || !(output = strchr(output, '\n'))) return false;
    output++;
  }
  return !*output;
}

typedef struct BatchEnd {
  Ending ending;  // ENDING_RIGHT if each case has its own ending now
  size_t suspect; // the case that a crashing compiler was working on, or the number of cases
} BatchEnd;

static bool run_together(Arena *arena, const Batch *batch, BatchCase *cases, size_t count, BatchEnd *end,
                         Error *error) {
  Arena scratch = {0};
  const Build build = {
      .source = batch_source(&scratch, cases, count, batch->real_headers || !batch->toolchain->is_clang),
      .flags = batch->flags,
      .observe = batch->observe,
      .quick_back_end = batch->quick_back_end,
      .seconds = BASE_SECONDS + SECONDS_PER_PROGRAM * (double)count,
      .run_seconds = BASE_SECONDS + SECONDS_PER_PROGRAM * (double)count};
  BuildResult result;
  bool ok = toolchain_test(&scratch, batch->toolchain, &build, NULL, &result, error);
  const char *crashed_in = strstr(result.actual, "on function ");
  *end = (BatchEnd){result.ending, crashed_in ? batch_owner(crashed_in, count) : count};
  if (ok && end->ending == ENDING_RIGHT && !judge_outputs(&scratch, result.actual, cases, count))
    end->ending = ENDING_WRONG;
  if (ok && end->ending == ENDING_RIGHT && batch->observe) feedback_collect(arena, &result, cases, count);
  arena_free(&scratch);
  return ok;
}

static void swap(BatchCase *left, BatchCase *right) {
  BatchCase kept = *left;
  *left = *right;
  *right = kept;
}

bool batch_run(Arena *arena, const Batch *batch, BatchCase *cases, size_t count, Error *error) {
  BatchEnd end = {ENDING_RIGHT, count};
  if (count && !run_together(arena, batch, cases, count, &end, error)) return false;
  if (end.ending == ENDING_RIGHT) return true;
  if (count == 1) {
    cases->ending = end.ending;
    return true;
  }
  size_t first = end.suspect < count ? 1 : count / 2;
  BatchCase *moved = &cases[end.suspect < count ? end.suspect : 0];
  swap(cases, moved);
  bool ok = batch_run(arena, batch, cases, first, error) &&
            batch_run(arena, batch, cases + first, count - first, error);
  swap(cases, moved);
  return ok;
}

bool batch_run_alone(Arena *arena, const Batch *batch, BatchCase *one, Error *error) {
  const Build build = {.source = program_print(arena, &one->program), .flags = batch->flags};
  BuildResult result;
  bool ok = toolchain_test(arena, batch->toolchain, &build, program_expected_output(arena, &one->program),
                           &result, error);
  one->ending = result.ending;
  return ok;
}

// The name of a function in the namespace t12 starts with _ZN3t12.
size_t batch_owner(const char *text, size_t count) {
  const char *name = strstr(text, "_ZN");
  if (!name || !isdigit((unsigned char)name[3]) || name[4] != 't') return count;
  size_t number = 0;
  for (int i = 1; i < name[3] - '0' && isdigit((unsigned char)name[4 + i]); i++)
    number = 10 * number + (size_t)(name[4 + i] - '0');
  return number >= 1 && number <= count ? number - 1 : count;
}
