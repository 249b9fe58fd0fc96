// Names a finding. One cause should get one signature however it shows, so the signature has the blamed
// pass but not the symptom. A pass rarely has two bugs at once, but the front end has one for each construct
// that lacks a launder, so there the trigger tells them apart.
#include "fuzz/cxx/generator/execute.h"
#include "fuzz/cxx/triage/repro.h"
#include "fuzz/cxx/triage/triage.h"

#include <stdlib.h>
#include <string.h>

// A recipe is "VERSION SABOTAGE PROGRAM", with the program's bytes in hexadecimal.
static const char RECIPE_VERSION[] = "1";

enum { LONGEST_LINE = 200, MOST_LINES = 40 };

static const char *write_recipe(Arena *arena, const Program *program, Sabotage sabotage) {
  Text recipe = {.arena = arena};
  text_printf(&recipe, "%s %s ", RECIPE_VERSION, sabotage_name(sabotage));
  for (size_t i = 0; program && i < program_size(program); i++)
    text_printf(&recipe, "%02x", ((const uint8_t *)program)[i]);
  return recipe.data;
}

bool triage_read_recipe(const Finding *finding, Program *program, Sabotage *sabotage) {
  Arena arena = {0};
  Strings words = {0};
  Error ignored;
  flags_split(&arena, finding->recipe, &words);
  bool known = words.count >= 2 && string_equal(words.items[0], RECIPE_VERSION) &&
               sabotage_parse(words.items[1], sabotage, &ignored);
  if (!known) *sabotage = SABOTAGE_NONE;
  const char *hex = known && words.count == 3 ? words.items[2] : "";
  size_t size = strlen(hex) / 2;
  uint8_t *bytes = arena_alloc(&arena, size + 1, 1);
  for (size_t i = 0; i < size; i++)
    bytes[i] = (uint8_t)strtoul((char[]){hex[2 * i], hex[2 * i + 1], '\0'}, NULL, 16);
  program_decode(bytes, size, program);
  ProgramExecution execution;
  program_repair(program, &execution);
  arena_free(&arena);
  return program->count > 0;
}

const char *triage_without_scratch(const CxxTriage *triage, const char *text) {
  const char *scratch = triage->toolchain->scratch;
  Text kept = {.arena = triage->arena};
  for (const char *path; (path = strstr(text, scratch)); text = path + strlen(scratch))
    text_printf(&kept, "%.*s.", (int)(path - text), text);
  text_add(&kept, text);
  return text_string(&kept);
}

// A crash dump is mostly command lines and addresses, which say nothing and change from run to run.
static const char *abridge(const CxxTriage *triage, const char *text) {
  Text kept = {.arena = triage->arena};
  char *rest = arena_strdup(triage->arena, triage_without_scratch(triage, text));
  for (size_t lines = 0; rest && *rest && lines < MOST_LINES;) {
    const char *line = strsep(&rest, "\n");
    if (strstr(line, "Program arguments:") || strstr(line, " 0x") || strstr(line, "PLEASE ") ||
        strstr(line, "symbol names") || strlen(line) > 2 * LONGEST_LINE)
      continue;
    text_printf(&kept, "%.*s\n", LONGEST_LINE, line);
    lines++;
  }
  return text_string(&kept);
}

static Finding describe_case(const CxxTriage *triage, const CxxFailure *failure, const Program *program) {
  Arena *arena = triage->arena;
  Finding finding = {.target = "cxx",
                     .compiler = triage->toolchain->version,
                     .flags = arena_printf(arena, STANDARD_FLAG " %s", failure->flags),
                     .expected = triage->toolchain->compiles_only ? "The file compiles." : failure->expected,
                     .actual = abridge(triage, failure->actual),
                     .recipe = write_recipe(arena, program, triage->toolchain->sabotage)};
  PUSH(arena, &finding.files, (FindingFile){"program.cpp", failure->source});
  PUSH(arena, &finding.files, (FindingFile){"repro.sh", repro_script(arena, triage->toolchain, failure)});
  return finding;
}

static const char *cause_of(const CxxFailure *failure, const Blame *blame, const Program *program) {
  if (blame->invalid_ir) return "invalid IR";
  if (failure->ending != ENDING_WRONG)
    return failure->ending == ENDING_COMPILER_HANG    ? "hang"
           : failure->ending == ENDING_COMPILER_CRASH ? "crash"
                                                      : "error";
  if (!program) return "";
  if (!strstr(failure->flags, "-fstrict-vtable-pointers")) return "without strict vtable pointers";
  Traits traits = traits_of(program);
  if (string_equal(blame->pass, FRONT_END) || string_equal(blame->pass, "unknown"))
    return trait_name(traits_trigger(&traits));
  return traits_compare_addresses(&traits) ? trait_name(TRAIT_COMPARISON) : "";
}

// Several passes fold a select between equal pointers through the same library, so that is one cause.
static const char *culprit_of(const Blame *blame, const char *cause) {
  static const char *const SIMPLIFIERS[] = {"early-cse", "inline", "instcombine", "loop-instsimplify"};
  for (size_t i = 0; i < COUNT_OF(SIMPLIFIERS); i++)
    if (string_equal(cause, trait_name(TRAIT_COMPARISON)) && string_equal(blame->pass, SIMPLIFIERS[i]))
      return "instsimplify";
  return blame->pass;
}

Finding triage_describe(const CxxTriage *triage, const CxxFailure *failure, const Blame *blame,
                        const Program *program) {
  static const struct {
    const char *kind, *summary;
  } WORDS[] = {[ENDING_WRONG] = {"miscompile", "Wrong code"},
               [ENDING_COMPILER_CRASH] = {"compiler-crash", "The compiler crashes"},
               [ENDING_COMPILER_HANG] = {"compiler-hang", "The compiler hangs"},
               [ENDING_BUILD_FAILURE] = {"build-failure", "A valid program does not build"},
               [ENDING_INVALID_IR] = {"invalid-ir", "The front end fails"}};
  Arena *arena = triage->arena;
  Sabotage sabotage = triage->toolchain->sabotage;
  const char *cause = cause_of(failure, blame, program);
  const char *words[] = {"cxx", sabotage ? sabotage_name(sabotage) : NULL, culprit_of(blame, cause), cause};
  Finding finding = describe_case(triage, failure, program);
  finding.signature = finding_signature(arena, words, COUNT_OF(words));
  finding.kind = WORDS[failure->ending].kind;
  finding.pass = blame->pass;
  finding.evidence = blame->evidence;
  bool cause_says_more = *cause && (failure->ending == ENDING_WRONG || blame->invalid_ir);
  finding.summary =
      arena_printf(arena, "%s with %s%s%s", WORDS[failure->ending].summary, failure->flags,
                   cause_says_more ? arena_printf(arena, ": %s", cause) : "",
                   sabotage ? arena_printf(arena, " (sabotaged: %s)", sabotage_name(sabotage)) : "");
  return finding;
}

Finding triage_describe_own_fault(const CxxTriage *triage, const CxxFailure *sanity_run,
                                  const Program *program) {
  Traits traits = traits_of(program);
  const char *words[] = {"cxx", "generator-fault", trait_name(traits_trigger(&traits))};
  Finding finding = describe_case(triage, sanity_run, program);
  finding.signature = finding_signature(triage->arena, words, COUNT_OF(words));
  finding.kind = "generator-fault";
  finding.pass = "unknown";
  finding.summary = "A generated program fails without optimization; the fault is probably vptrcheck's";
  finding.evidence = "Report this to vptrcheck, unless the program turns out to be well-defined.";
  return finding;
}
