#include "toolchain/pipeline_text.h"

#include "ir/text/scan.h"

#include <string.h>

const char *pipeline_in_full(Arena *arena, const char *pipeline) {
  const char *level = pipeline + (*pipeline == '-');
  return word_list_has("O0 O1 O2 O3 Os Oz", level, strlen(level)) ? arena_printf(arena, "default<%s>", level)
                                                                  : pipeline;
}

// Since LLVM 18, a plain `instcombine` aborts unless one iteration reaches a fixpoint. That is a check for
// LLVM's own tests, not a fault.
static const char *pass_for_version(const char *pass, long version) {
  static const char unchecked[] = "instcombine<no-verify-fixpoint>";
  if (string_equal(pass, "instcombine") || string_equal(pass, unchecked))
    return version >= 18 ? unchecked : "instcombine";
  return version < 16 && string_equal(pass, "sroa<modify-cfg>") ? "sroa" : pass;
}

const char *pipeline_normalize(Arena *arena, const char *pipeline, long version) {
  Text text = {.arena = arena};
  for (const char *next = pipeline_in_full(arena, pipeline); *next;) {
    size_t length = strcspn(next, ",()");
    text_add(&text, pass_for_version(arena_strndup(arena, next, length), version));
    next += length;
    if (*next) text_add_bytes(&text, next++, 1);
  }
  return text_string(&text);
}

bool pipeline_is_link_time(const char *pipeline) {
  static const char names[] = "lto thinlto internalize function-import wholeprogramdevirt lowertypetests";
  for (const char *next = pipeline; *next; next += strspn(next, ",()")) {
    if (word_list_has(names, next, strcspn(next, ",()<"))) return true;
    next += strcspn(next, ",()");
  }
  return false;
}

// Up to the next comma outside any brackets.
static size_t element_length(const char *element) {
  size_t length = 0;
  for (int depth = 0; element[length] && (depth > 0 || element[length] != ','); length++)
    depth += (element[length] == '(' || element[length] == '<') -
             (element[length] == ')' || element[length] == '>');
  return length;
}

// The passes inside `name<options>(passes)`, or null.
static const char *nested_passes(Arena *arena, const char *element) {
  const char *open = strchr(element, '(');
  return open && ends_with(element, ")") ? arena_strndup(arena, open + 1, strlen(open) - 2) : NULL;
}

static void split_into(Arena *arena, const char *pipeline, const char *adaptor, Strings *parts) {
  while (*pipeline) {
    size_t length = element_length(pipeline);
    const char *element = arena_strndup(arena, pipeline, length), *nested = nested_passes(arena, element);
    pipeline += length + (pipeline[length] == ',');
    size_t name_length = strcspn(element, "<(");
    if (nested && !adaptor && word_list_has("function", element, name_length))
      split_into(arena, nested, "function", parts);
    else if (length && !word_list_has("require invalidate verify", element, name_length))
      PUSH(arena, parts, adaptor ? arena_printf(arena, "%s(%s)", adaptor, element) : element);
  }
}

Strings pipeline_split(Arena *arena, const char *pipeline) {
  Strings parts = {0};
  split_into(arena, pipeline, NULL, &parts);
  return parts;
}

const char *pipeline_only_pass(Arena *arena, const char *pipeline) {
  if (strchr(pipeline, ',')) return NULL;
  const char *open = strrchr(pipeline, '('), *name = open ? open + 1 : pipeline;
  size_t length = strcspn(name, "<)");
  bool is_preset = word_list_has("default lto* thinlto* fatlto*", name, length);
  return length && !is_preset ? arena_strndup(arena, name, length) : NULL;
}
