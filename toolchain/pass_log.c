#include "toolchain/pass_log.h"

#include "support/text.h"

#include <ctype.h>
#include <string.h>

static const char BANNER[] = "*** IR ";

static const char *next_line(const char *text) {
  const char *end = strchrnul(text, '\n');
  return *end ? end + 1 : end;
}

// `text` is at the start of a line.
static const char *find_banner(const char *text) {
  while (*text && !starts_with(text, BANNER)) text = next_line(text);
  return text;
}

static bool is_top_level(const char *line) {
  static const char *const KEYWORDS[] = {"define ",          "declare ",   "attributes ", "target ",
                                         "source_filename ", "module asm", "    \"",      "uselistorder"};
  for (size_t i = 0; i < COUNT_OF(KEYWORDS); i++)
    if (starts_with(line, KEYWORDS[i])) return true;
  return strchr("\n;@%!$^", *line) != NULL;
}

// Warnings, and the message of a crash, go to the same log, and follow a module without any banner.
static Snapshot module_at(const char *start, const char *limit) {
  const char *line = start;
  for (bool in_function = false; line < limit && (in_function || is_top_level(line)); line = next_line(line))
    in_function = in_function ? *line != '}' : starts_with(line, "define ");
  return (Snapshot){start, (size_t)(line - start)};
}

// Null unless the line starts with `prefix`.
static const char *pass_after(Arena *arena, const char *line, const char *prefix) {
  if (!starts_with(line, prefix)) return NULL;
  line += strlen(prefix);
  return pass_pipeline_name(arena, arena_strndup(arena, line, strcspn(line, " <\n")));
}

bool same_snapshot(Snapshot left, Snapshot right) {
  return left.size == right.size && memcmp(left.data, right.data, left.size) == 0;
}

bool pass_is_wrapper(const char *pass) {
  return strstr(pass, "pass-manager") || strstr(pass, "adaptor") || strstr(pass, "wrapper");
}

bool change_log_next(Arena *arena, ChangeLog *log, Change *change) {
  for (const char *banner; *(banner = find_banner(log->next));) {
    const char *body = next_line(banner), *end = find_banner(body);
    const char *module = memmem(body, (size_t)(end - body), "; ModuleID", strlen("; ModuleID"));
    const char *silent = pass_after(arena, banner, "*** IR Pass ");
    if (silent && !log->silent_pass && !pass_is_wrapper(silent) &&
        memmem(banner, (size_t)(body - banner), " invalidated", 12))
      log->silent_pass = silent;
    log->next = end;
    if (!module) continue;

    Snapshot previous = log->current, snapshot = module_at(module, end);
    log->current = snapshot;
    const char *pass = pass_after(arena, banner, "*** IR Dump After ");
    *change = (Change){pass ? pass : log->silent_pass, previous, snapshot};
    log->silent_pass = NULL;
    if (previous.data && !same_snapshot(previous, snapshot)) return true;
  }
  return false;
}

// A unit is "[module]", "(f, g) (2 nodes)", "f (3 instructions)" or "loop %l in function f". opt 14 leaves
// the counts out; up to 16, a loop does not name its function, which is then that of the pass before.
static const char *function_of_unit(Arena *arena, const char *unit, bool has_counts, const char *previous) {
  static const char in_function[] = " in function ";
  const char *named = strstr(unit, in_function);
  if (named) return named + strlen(in_function);
  if (starts_with(unit, "[module]")) return NULL;
  if (strstr(unit, "Loop at depth") || (has_counts && !ends_with(unit, ")"))) return previous;
  unit += *unit == '(';
  return arena_strndup(arena, unit, strcspn(unit, " ,)"));
}

RunningPass last_pass_in_log(Arena *arena, const char *log) {
  RunningPass last = {0};
  bool has_counts = strstr(log, " instruction)\n") || strstr(log, " instructions)\n");
  for (const char *line = log; *line; line = next_line(line)) {
    line += strspn(line, " ");
    const char *pass = pass_after(arena, line, "Running pass: ");
    if (!pass || string_equal(pass, "verify") || string_equal(pass, "print")) continue;
    const char *unit = strstr(arena_strndup(arena, line, strcspn(line, "\n")), " on ");
    last = (RunningPass){
        pass, unit ? function_of_unit(arena, unit + strlen(" on "), has_counts, last.function) : NULL};
  }
  return last;
}

// "EarlyCSEPass" becomes "early-cse".
static const char *hyphenate(Arena *arena, const char *name) {
  Text text = {.arena = arena};
  size_t length = strlen(name) - (ends_with(name, "Pass") ? strlen("Pass") : 0);
  for (size_t i = 0; i < length; i++) {
    bool starts_word =
        i && isupper((unsigned char)name[i]) &&
        (islower((unsigned char)name[i - 1]) || (i + 1 < length && islower((unsigned char)name[i + 1])));
    text_printf(&text, "%s%c", starts_word ? "-" : "", tolower((unsigned char)name[i]));
  }
  return text_string(&text);
}

const char *pass_pipeline_name(Arena *arena, const char *class_name) {
  static const char *const irregular[][2] = {{"aggressive-inst-combine", "aggressive-instcombine"},
                                             {"always-inliner", "always-inline"},
                                             {"argument-promotion", "argpromotion"},
                                             {"call-site-splitting", "callsite-splitting"},
                                             {"constant-hoisting", "consthoist"},
                                             {"constant-merge", "constmerge"},
                                             {"correlated-value-propagation", "correlated-propagation"},
                                             {"dead-argument-elimination", "deadargelim"},
                                             {"eliminate-available-externally", "elim-avail-extern"},
                                             {"float2-int", "float2int"},
                                             {"force-function-attrs", "forceattrs"},
                                             {"global-dce", "globaldce"},
                                             {"global-opt", "globalopt"},
                                             {"ind-var-simplify", "indvars"},
                                             {"infer-function-attrs", "inferattrs"},
                                             {"inliner", "inline"},
                                             {"inst-combine", "instcombine"},
                                             {"inst-simplify", "instsimplify"},
                                             {"lib-calls-shrink-wrap", "libcalls-shrinkwrap"},
                                             {"loop-full-unroll", "loop-unroll-full"},
                                             {"loop-idiom-recognize", "loop-idiom"},
                                             {"loop-inst-simplify", "loop-instsimplify"},
                                             {"loop-load-elimination", "loop-load-elim"},
                                             {"loop-strength-reduce", "loop-reduce"},
                                             {"straight-line-strength-reduce", "slsr"},
                                             {"merge-i-cmps", "mergeicmps"},
                                             {"hot-cold-splitting", "hotcoldsplit"},
                                             {"loop-simplify-cfg", "loop-simplifycfg"},
                                             {"lower-expect-intrinsic", "lower-expect"},
                                             {"mem-cpy-opt", "memcpyopt"},
                                             {"merge-functions", "mergefunc"},
                                             {"merged-load-store-motion", "mldst-motion"},
                                             {"new-gvn", "newgvn"},
                                             {"post-order-function-attrs", "function-attrs"},
                                             {"print-module", "print"},
                                             {"promote", "mem2reg"},
                                             {"reverse-post-order-function-attrs", "rpo-function-attrs"},
                                             {"simplify-cfg", "simplifycfg"},
                                             {"sinking", "sink"},
                                             {"tail-call-elim", "tailcallelim"},
                                             {"verifier", "verify"}};
  const char *name =
      hyphenate(arena, class_name + (starts_with(class_name, "llvm::") ? strlen("llvm::") : 0));
  for (size_t i = 0; i < COUNT_OF(irregular); i++)
    if (string_equal(name, irregular[i][0])) return irregular[i][1];
  return name;
}
