// The lines of C++ that an answer carries with it.
#include "check/answer/answer.h"

#include "support/text.h"

enum { CONTEXT_LINES = 5 };

typedef struct QuotedFile {
  Strings lines;
  bool *is_kept;
} QuotedFile;

typedef struct Quoter {
  Arena *arena, scratch;
  ProjectAnswer *answer;
  NameMap files;
} Quoter;

static void quote(Quoter *quoter, const DebugLocation *location, uint32_t context) {
  const SourceFrame *frame = location_own_frame(location);
  if (!frame) return;
  QuotedFile *file = name_map_get(&quoter->files, frame->file);
  if (!file) {
    file = NEW(&quoter->scratch, QuotedFile);
    file->lines = source_lines(&quoter->scratch, frame->file);
    file->is_kept = NEW_ARRAY(&quoter->scratch, bool, file->lines.count);
    name_map_put(&quoter->scratch, &quoter->files, frame->file, file);
  }
  uint32_t line = frame->line > context ? frame->line - context : 1;
  for (; line <= frame->line + context && line <= file->lines.count; line++) {
    if (file->is_kept[line - 1]) continue;
    file->is_kept[line - 1] = true;
    PUSH(quoter->arena, &quoter->answer->quotes,
         (QuotedLine){frame->file, line, arena_strdup(quoter->arena, file->lines.items[line - 1])});
  }
}

void answer_quote_sources(Arena *arena, ProjectAnswer *answer) {
  Quoter quoter = {.arena = arena, .answer = answer};
  for (size_t i = 0; i < answer->problems.count; i++) {
    const Problem *problem = &answer->problems.items[i];
    quote(&quoter, &problem->location, CONTEXT_LINES);
    for (size_t j = 0; j < problem->notes.count; j++) quote(&quoter, &problem->notes.items[j].location, 1);
    const Counterexample *example = problem->refutation ? problem->refutation->counterexample : NULL;
    for (size_t j = 0; example && j < example->source.steps.count; j++)
      quote(&quoter, &example->source.steps.items[j].location, 0);
  }
  arena_free(&quoter.scratch);
}

const char *answer_quote(const ProjectAnswer *answer, const SourceFrame *frame) {
  for (size_t i = 0; i < answer->quotes.count; i++) {
    const QuotedLine *line = &answer->quotes.items[i];
    if (line->line == frame->line && string_equal(line->file, frame->file)) return line->text;
  }
  return NULL;
}
