// Drafts a bug report in the order that LLVM's triagers read one: what is wrong, the case, how to run it.
#include "fuzz/campaign/bug_report.h"

#include "support/text.h"
#include "toolchain/flags.h"
#include "validator/lit/regression_test.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_TITLE = 72, LONGEST_PASS_NAME = 24 };

static const struct {
  const char *kind, *symptom;
} SYMPTOMS[] = {
    {"group-merged", "Pointer replaced across invariant groups"},
    {"pin-added", "Unjustified !invariant.group on an access"},
    {"invariant-added", "Unjustified !invariant.load on a load"},
    {"value", "Miscompile: wrong value"},
    {"memory", "Miscompile: wrong contents of memory"},
    {"call", "Miscompile: different calls"},
    {"poison", "Miscompile: introduces poison"},
    {"ub", "Miscompile: introduces undefined behavior"},
    {"symbol", "Miscompile: a symbol changes its meaning"},
    {"invalid-ir", "Output fails the verifier"},
    {"optimizer-crash", "Crash"},
    {"optimizer-hang", "Does not terminate"},
    {"miscompile", "Wrong code"},
    {"compiler-crash", "Crash"},
    {"compiler-hang", "Does not terminate"},
    {"build-failure", "Valid program fails to build"},
};

const char *bug_symptom(const char *kind) {
  for (size_t i = 0; i < COUNT_OF(SYMPTOMS); i++)
    if (string_equal(kind, SYMPTOMS[i].kind)) return SYMPTOMS[i].symptom;
  return NULL;
}

// The fence is longer than any run of backticks inside, so the text stays text.
static void add_block(Text *draft, const char *title, const char *language, const char *body) {
  if (!body || !*body) return;
  size_t longest = 2;
  for (const char *run = body; (run = strchr(run, '`')); run += strspn(run, "`"))
    if (strspn(run, "`") > longest) longest = strspn(run, "`");
  char *fence = memset(arena_alloc(draft->arena, longest + 2, 1), '`', longest + 1);
  text_printf(draft, "\n%s\n\n%s%s\n%s%s%s\n", title, fence, language, body,
              ends_with(body, "\n") ? "" : "\n", fence);
}

static void add_prose(Text *draft, const char *prose) {
  for (; *prose; prose++) text_printf(draft, "%s%c", strchr("\\`*_<>[]&", *prose) ? "\\" : "", *prose);
}

static bool is_given(const char *text) {
  return text && *text;
}

static void add_if_it_fits(Text *title, const char *words) {
  if (title->length + strlen(words) <= LONGEST_TITLE) text_add(title, words);
}

// What sets the case apart: the flags of a program, or the constructs of a module.
static void add_circumstance(Text *title, const Finding *finding) {
  const char *module = finding_file(finding, "before.ll"), *joint = " with ";
  if (string_equal(finding->target, "ir")) {
    if (module && !strstr(title->data, "invariant") && strstr(module, "invariant.group"))
      add_if_it_fits(title, strstr(module, "!invariant.group") ? " with !invariant.group"
                                                               : " with invariant.group intrinsics");
    return;
  }
  Strings flags = {0};
  flags_split(title->arena, finding->flags, &flags);
  for (size_t i = 0; i < flags.count; i++) {
    size_t length = title->length;
    if (word_list_has("-O* -f* --target=*", flags.items[i], strlen(flags.items[i])))
      add_if_it_fits(title, arena_printf(title->arena, "%s%s", joint, flags.items[i]));
    if (title->length > length) joint = " ";
  }
}

static const char *title_of(Arena *arena, const Finding *finding) {
  const char *symptom = bug_symptom(finding->kind), *part = symptom ? finding->pass : "vptrcheck";
  if (!is_given(part) || string_equal(part, "unknown") || string_equal(part, "front-end"))
    part = string_equal(finding->target, "ir") ? "opt" : "clang";
  Text title = {.arena = arena};
  text_printf(&title, "[%.*s] %s", LONGEST_PASS_NAME, part,
              symptom ? symptom : "A fault of the fuzzer itself");
  if (symptom) add_circumstance(&title, finding);
  return title.data;
}

static void add_module(Text *draft, const Finding *finding, const char *title, const char *name) {
  const char *module = finding_file(finding, name);
  if (module) add_block(draft, title, "llvm", module_without_comments(draft->arena, module));
}

static void add_ir(Text *draft, const Finding *finding) {
  add_module(draft, finding, "`before.ll`:", "before.ll");
  if (is_given(finding->opt_command))
    add_block(draft, "Command:", "sh", finding->opt_command);
  else if (string_equal(finding->target, "ir"))
    add_block(draft, "Passes:", "", finding->flags);
  add_module(draft, finding, "Output (`after.ll`):", "after.ll");
}

static void add_outcome(Text *draft, const char *title, const char *output) {
  if (is_given(output))
    add_block(draft, title, "", output);
  else
    text_printf(draft, "\n%s\n\nThe program prints nothing, and exits with 0.\n", title);
}

const char *bug_report_draft(Arena *arena, const Finding *finding) {
  bool is_ir = string_equal(finding->target, "ir");
  Text draft = {.arena = arena};
  text_add(&draft, "# ");
  add_prose(&draft, arena_printf(arena, "%s\n", title_of(arena, finding)));
  if (is_given(finding->summary))
    add_prose(&draft, arena_printf(arena, "\n%c%s%s\n", toupper((unsigned char)*finding->summary),
                                   finding->summary + 1, ends_with(finding->summary, ".") ? "" : "."));
  if (is_given(finding->evidence)) add_prose(&draft, arena_printf(arena, "\n%s\n", finding->evidence));
  add_block(&draft, "`program.cpp`:", "c++", finding_file(finding, "program.cpp"));
  if (is_ir)
    add_ir(&draft, finding);
  else if (is_given(finding->command))
    add_block(&draft, "Command:", "sh", finding->command);
  else
    add_block(&draft, "Flags:", "", finding->flags);
  add_outcome(&draft, "Expected:", finding->expected);
  add_outcome(&draft, "Actual:", finding->actual);
  add_block(&draft, "Backtrace:", "", finding->backtrace);
  if (!is_ir && finding_file(finding, "before.ll")) {
    text_add(&draft, "\nThe pass goes wrong on this IR, which is reduced from the program's.\n");
    add_ir(&draft, finding);
  }
  add_block(&draft, "Version:", "", finding->compiler);
  add_block(&draft, "Releases:", "", finding->releases);
  add_block(&draft, "A lit test (`test.ll`):", "llvm", finding_file(finding, "test.ll"));
  text_add(&draft, "\nFound and reduced by vptrcheck.");
  text_add(&draft, finding_file(finding, "repro.sh")
                       ? " `bash repro.sh` repeats the test and suits `git bisect run`.\n"
                       : "\n");
  return text_string(&draft);
}
