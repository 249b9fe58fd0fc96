// Drafts a bug report in the order that LLVM's triagers read one: what is wrong, the case, how to run it.
#include "fuzz/campaign/bug_report.h"

#include "support/text.h"

#include <string.h>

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

const char *bug_report_draft(Arena *arena, const Finding *finding) {
  Text draft = {.arena = arena};
  text_add(&draft, "# ");
  add_prose(&draft, arena_printf(arena, "[%s] %s\n", finding->pass, finding->summary));
  if (*finding->evidence) add_prose(&draft, arena_printf(arena, "\n%s\n", finding->evidence));
  add_block(&draft, "`program.cpp`:", "c++", finding_file(finding, "program.cpp"));
  add_block(&draft, "`before.ll`:", "llvm", finding_file(finding, "before.ll"));
  add_block(&draft, string_equal(finding->target, "ir") ? "Passes:" : "Flags:", "", finding->flags);
  add_block(&draft, "`after.ll`:", "llvm", finding_file(finding, "after.ll"));
  add_block(&draft, "Expected:", "", finding->expected);
  add_block(&draft, "Actual:", "", finding->actual);
  add_block(&draft, "Version:", "", finding->compiler);
  text_add(
      &draft,
      "\nFound and reduced by vptrcheck. `bash repro.sh` repeats the test and suits `git bisect run`.\n");
  return text_string(&draft);
}
