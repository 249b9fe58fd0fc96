// Nobody knows yet what the fixed pass will write, so the checks ask for as little as they can: that the
// wrong instruction is gone, or else that the lost one is there, or else that nothing has changed.
#include "validator/lit/regression_test.h"

#include "ir/text/outline.h"

#include <ctype.h>
#include <string.h>

static Strings split_lines(Arena *arena, const char *text) {
  Strings lines = {0};
  for (char *line, *rest = arena_strdup(arena, text); (line = strsep(&rest, "\r\n"));)
    PUSH(arena, &lines, line);
  return lines;
}

const char *module_without_comments(Arena *arena, const char *module) {
  Strings lines = split_lines(arena, module);
  Text text = {.arena = arena};
  for (size_t i = 0; i < lines.count; i++) {
    const char *line = lines.items[i];
    bool is_needless = !*line && (!text.length || ends_with(text.data, "\n\n") || i + 1 == lines.count);
    if (line[strspn(line, " \t")] != ';' && !starts_with(line, "source_filename") && !is_needless)
      text_printf(&text, "%s\n", line);
  }
  return text_string(&text);
}

// The line as FileCheck's pattern. Metadata and attribute groups may get other numbers.
static const char *pattern_of(Arena *arena, const char *line) {
  Text pattern = {.arena = arena};
  const char *label_end = *line == ' ' ? NULL : strstr(line, ":  "); // the block's predecessors follow
  if (label_end && strchr(label_end, ';')) line = arena_strndup(arena, line, (size_t)(label_end - line) + 1);
  for (line += strspn(line, " "); *line; line++) {
    if ((*line == '!' || *line == '#') && isdigit((unsigned char)line[1])) {
      text_printf(&pattern, "%c{{[0-9]+}}", *line);
      line += strspn(line + 1, "0123456789");
    } else if ((*line == '[' || *line == '{') && line[1] == *line) {
      text_printf(&pattern, "{{\\%c}}", *line);
    } else {
      text_add_bytes(&pattern, line, 1);
    }
  }
  return text_string(&pattern);
}

static bool defines(Arena *arena, const char *line, const char *function) {
  const char *name = starts_with(line, "define ") ? line_name(arena, line) : NULL;
  return name && (!function || string_equal(name, function));
}

// The patterns of a function, from its `define` to its brace; of the whole module, if the name is null.
static Strings patterns_of(Arena *arena, const char *module, const char *function) {
  Strings lines = split_lines(arena, module), patterns = {0};
  for (size_t i = 0; i < lines.count; i++) {
    const char *line = lines.items[i];
    if (!*line || starts_with(line, "; ModuleID") || starts_with(line, "source_filename") ||
        (function && !patterns.count && !defines(arena, line, function)))
      continue;
    PUSH(arena, &patterns, pattern_of(arena, line));
    if (function && *line == '}') break;
  }
  return patterns;
}

static const char *first_only_in(const Strings *patterns, const Strings *others) {
  for (size_t i = 0; i < patterns->count; i++)
    if (!strings_have(others, patterns->items[i])) return patterns->items[i];
  return NULL;
}

// FileCheck finds a pattern anywhere in a line, so one that ends another line is no proof of a difference.
static bool ends_any(const Strings *patterns, const char *pattern) {
  for (size_t i = 0; i < patterns->count; i++)
    if (ends_with(patterns->items[i], pattern)) return true;
  return false;
}

// The instruction at which the two runs part, if only this side has it.
static const char *telling_line(Arena *arena, const CounterexampleSide *side, const Strings *own,
                                const Strings *others) {
  for (size_t i = 0; i < side->steps.count; i++) {
    const char *pattern = side->steps.items[i].differs ? pattern_of(arena, side->steps.items[i].text) : NULL;
    if (pattern && strings_have(own, pattern) && !ends_any(others, pattern)) return pattern;
  }
  return NULL;
}

static bool same_patterns(const Strings *left, const Strings *right) {
  for (size_t i = 0; i < left->count && i < right->count; i++)
    if (!string_equal(left->items[i], right->items[i])) return false;
  return left->count == right->count;
}

static void check_unchanged(Text *checks, const Strings *source) {
  text_printf(checks, "; CHECK-LABEL: %s\n", source->items[0]);
  for (size_t i = 1; i < source->count; i++) {
    bool is_label = ends_with(source->items[i], ":");
    text_printf(checks, is_label ? "; CHECK:       %s\n" : "; CHECK-NEXT:    %s{{$}}\n", source->items[i]);
  }
}

// What went wrong lies outside the function, as with an attribute that was inferred for its callee.
static void check_module(Text *checks, const RegressionCase *item) {
  Strings source = patterns_of(checks->arena, item->before, NULL),
          target = patterns_of(checks->arena, item->after, NULL);
  const char *lost = first_only_in(&source, &target), *added = first_only_in(&target, &source);
  if (lost && !ends_any(&target, lost))
    text_printf(checks, "; CHECK: %s{{$}}\n", lost);
  else if (added)
    text_printf(checks, "; CHECK-NOT: {{^ *}}%s{{$}}\n", added);
}

static bool must_remain(const Strings *function) {
  const char *linkage = function->count ? function->items[0] + strlen("define ") : NULL;
  return linkage &&
         !word_list_has("internal private linkonce* available_externally", linkage, strcspn(linkage, " "));
}

// Returns whether the checks ask for more than a fix must give.
static bool write_checks(Text *checks, const RegressionCase *item, const char *function) {
  Arena *arena = checks->arena;
  const char *label = arena_printf(arena, "; CHECK-LABEL: define {{.*}}%s(\n", function);
  Strings source = patterns_of(arena, item->before, function);
  if (!item->after || !item->failure) {
    text_add(checks, must_remain(&source) ? label : "; CHECK: source_filename\n");
    return false;
  }
  Strings target = patterns_of(arena, item->after, function);
  const Counterexample *example = item->failure->counterexample;
  const char *wrong = example ? telling_line(arena, &example->target, &target, &source) : NULL,
             *lost = example ? telling_line(arena, &example->source, &source, &target) : NULL;
  if (wrong)
    text_printf(checks, "%s; CHECK-NOT:     %s{{$}}\n; CHECK:       {{^[}]}}\n", label, wrong);
  else if (lost)
    text_printf(checks, "%s; CHECK:         %s{{$}}\n; CHECK:       {{^[}]}}\n", label, lost);
  else if (source.count && !same_patterns(&source, &target))
    check_unchanged(checks, &source);
  else
    check_module(checks, item);
  return !wrong && !lost;
}

const char *regression_test_write(Arena *arena, const RegressionCase *item) {
  Text function = {.arena = arena}, checks = {.arena = arena}, test = {.arena = arena};
  const char *name = item->failure ? item->failure->name : "";
  text_add(&function, "@");
  text_add_ir_name(&function, name, strlen(name));
  bool is_strict = write_checks(&checks, item, function.data);
  text_add(&test, "; RUN: opt ");
  for (const char *next = item->arguments; *next; next++)
    text_printf(&test, *next == '%' ? "%c%%" : "%c", *next);
  text_printf(&test, " -S < %%s | FileCheck %%s\n\n; %s\n", item->remark);
  if (is_strict)
    text_add(&test, "; The checks expect no change. If the fixed pass still makes one, update them.\n");
  text_add(&test, "\n");
  const char *pending = text_string(&checks);
  Strings lines = split_lines(arena, module_without_comments(arena, item->module));
  for (size_t i = 0; i + 1 < lines.count; i++) {
    text_printf(&test, "%s\n", lines.items[i]);
    if (!*pending || !defines(arena, lines.items[i], function.data)) continue;
    text_printf(&test, "%s;\n", pending);
    pending = "";
  }
  text_add(&test, pending);
  return test.data;
}
