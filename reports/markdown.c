// A summary for a pull request or a job page: a table of all that needs a look, then each failure in full.
// Users' text appears only inside code spans and fences, where it can form no markup, link or mention.
#include "reports/checks.h"

#include "support/utf8.h"

#include <string.h>

// These keep the page below GitHub's limit of 1 MiB for a job summary.
enum { MOST_ROWS = 200, MOST_DETAILS = 20, CELL_BYTES = 500, DETAIL_BYTES = 10000 };

static const char *shortened(Arena *arena, const char *text, size_t limit) {
  text = utf8_repair(arena, text);
  if (strlen(text) <= limit) return text;
  while (!utf8_character_length(text + limit)) limit--;
  return arena_printf(arena, "%.*s...", (int)limit, text);
}

// More backticks than `text` has in a row, and at least `least`.
static const char *fence_for(Arena *arena, const char *text, size_t least) {
  for (size_t run = 0; *text; text++) {
    run = *text == '`' ? run + 1 : 0;
    if (run >= least) least = run + 1;
  }
  return memset(arena_alloc(arena, least + 1, 1), '`', least);
}

static void add_code(Text *out, const char *text, bool in_table) {
  if (!text || !*text) return;
  text = shortened(out->arena, text, CELL_BYTES);
  const char *fence = fence_for(out->arena, text, 1), *padding = fence[1] ? " " : "";
  text_printf(out, "%s%s", fence, padding);
  for (; *text; text++) {
    if (in_table && *text == '|') text_add(out, "\\");
    text_add_bytes(out, (uint8_t)*text < ' ' ? " " : text, 1);
  }
  text_printf(out, "%s%s", padding, fence);
}

static void add_row(Text *out, const Check *check, const char *label) {
  const char *cells[] = {check->suite, check->name, check->message};
  text_printf(out, "| %s |", label);
  for (size_t i = 0; i < COUNT_OF(cells); i++) {
    text_add(out, " ");
    add_code(out, cells[i], true);
    text_add(out, " |");
  }
  text_add(out, "\n");
}

static void add_table(Text *out, const CheckList *list) {
  static const char *const LABELS[] = {[CHECK_FAILED] = "**failed**",
                                       [CHECK_WARNING] = "warning",
                                       [CHECK_NOTICE] = "notice",
                                       [CHECK_SKIPPED] = "skipped"};
  static const CheckStatus ORDER[] = {CHECK_FAILED, CHECK_WARNING, CHECK_NOTICE, CHECK_SKIPPED};
  size_t rows = 0;
  for (size_t rank = 0; rank < COUNT_OF(ORDER); rank++)
    for (size_t i = 0; i < list->checks.count; i++) {
      if (list->checks.items[i].status != ORDER[rank]) continue;
      if (!rows) text_add(out, "\n| Status | Where | What | Result |\n|---|---|---|---|\n");
      if (++rows <= MOST_ROWS) add_row(out, &list->checks.items[i], LABELS[ORDER[rank]]);
    }
  if (rows > MOST_ROWS) text_printf(out, "\n%zu more rows are left out.\n", rows - MOST_ROWS);
}

static void add_lines(Text *out, const char *lines) {
  lines = shortened(out->arena, lines, DETAIL_BYTES);
  const char *fence = fence_for(out->arena, lines, 3);
  text_printf(out, "\n%stext\n%s%s%s\n", fence, lines, ends_with(lines, "\n") ? "" : "\n", fence);
}

static void add_details(Text *out, const Check *check) {
  text_add(out, "\n### ");
  add_code(out, check->name, false);
  text_add(out, "\n");
  add_lines(out, check->details);
}

void markdown_write(Text *out, const CheckList *list) {
  text_printf(out, "## vptrcheck %s: %s\n", list->command, run_outcome_name(checks_outcome(list)));
  if (list->summary) {
    text_add(out, "\n");
    add_code(out, list->summary, false);
    text_add(out, "\n");
  }
  if (list->overview) add_lines(out, list->overview);
  add_table(out, list);
  for (size_t i = 0, shown = 0; i < list->checks.count && shown < MOST_DETAILS; i++) {
    if (list->checks.items[i].status != CHECK_FAILED || !list->checks.items[i].details) continue;
    add_details(out, &list->checks.items[i]);
    shown++;
  }
}
