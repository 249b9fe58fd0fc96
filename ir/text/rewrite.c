#include "ir/text/rewrite.h"

#include <assert.h>

void rewrite_replace(Rewrite *rewrite, const char *start, const char *end, const char *replacement) {
  assert(rewrite->copied <= start && start <= end);
  text_add_bytes(&rewrite->out, rewrite->copied, (size_t)(start - rewrite->copied));
  for (; *replacement; replacement++)
    text_add_bytes(&rewrite->out, *replacement == '\n' ? " " : replacement, 1);
  for (; start < end; start++)
    if (*start == '\n') text_add(&rewrite->out, "\n");
  rewrite->copied = end;
  rewrite->changed = true;
}

void rewrite_token_as(Rewrite *rewrite, Token token, const char *replacement) {
  rewrite_replace(rewrite, token.start, token_end(token), replacement);
}

const char *rewrite_finish(Rewrite *rewrite) {
  if (!rewrite->changed) return rewrite->copied;
  text_add(&rewrite->out, rewrite->copied);
  return text_string(&rewrite->out);
}
