#include "reports/verdict_checks.h"

#include "ir/demangle.h"
#include "reports/verdicts.h"

#include <string.h>

static const struct {
  const char *rule, *help;
} RULES[] = {
    {"group-merged", "The target merges invariant groups that the source keeps apart."},
    {"pin-added", "The target makes an !invariant.group promise that the source does not."},
    {"invariant-added", "The target makes an !invariant.load promise that the source does not."},
    {"value", "The target returns another value than the source."},
    {"memory", "The target leaves other contents in memory than the source."},
    {"call", "The target makes other calls than the source."},
    {"poison", "The target gives poison where the source gives a value."},
    {"ub", "The target has undefined behaviour where the source has none."},
    {"symbol", "The target changes what a symbol means to other modules, the linker or the loader."},
    {"invalid-ir", "The optimizer left IR that the verifier rejects."},
    {"optimizer-crash", "The optimizer crashed."},
    {"compiler-crash", "The compiler crashed."},
    {"miscompile", "A well-defined program misbehaves once it is compiled."},
    {"unexpected-proof", "A pair was proved although its '; expect:' line asks for another verdict."},
    {"unreadable", "A case of the gate cannot be read."},
    {"cut-short", "An interrupt or a fault of the machine kept a case of the gate from running."},
    {"not-followed", "A RUN line calls opt in a way that vptrcheck cannot repeat."},
    {"undecided", "A case of the gate neither passed nor failed."},
    {"unknown", "The function was neither proved nor refuted."},
    {"unsupported", "The function uses a construct that vptrcheck does not model."},
    {"storage-reuse", "The proof assumes that no store gives its bytes a new type."},
    {"whole-program", "The proof assumes that no other module has a vtable of a tested type."},
    {"call-slot", "The proof assumes that a callee makes no tagged access to a slot that it fills."},
    {"no-return", "Every run of the source is undefined before it returns."},
    {"pin-conflict", "A path of the source pins two values in one group, so any target would pass there."},
    {"vacuous", "The source has no defined execution within the bound, so any target would pass."},
};

const char *rule_help(const char *rule) {
  for (size_t i = 0; i < COUNT_OF(RULES); i++)
    if (string_equal(rule, RULES[i].rule)) return RULES[i].help;
  return NULL;
}

static Check function_check(Arena *arena, const FunctionResult *result, const char *path) {
  const char *demangled = ir_demangle(arena, result->name);
  // Constructors and destructors have several symbols with one C++ name.
  Check check = {.suite = path,
                 .name = string_equal(demangled, result->name)
                             ? result->name
                             : arena_printf(arena, "%s [%s]", demangled, result->name),
                 .file = path,
                 .line = result->line,
                 .seconds = result->seconds};
  const char *reason = result->counterexample ? result->counterexample->summary : result->reason;
  if (result->verdict == VERDICT_INCORRECT) {
    Text details = {.arena = arena};
    report_function(&details, result, (TextStyle){0});
    check.status = CHECK_FAILED;
    check.rule = failure_kind_name(result->kind);
    check.details = details.data;
    const SourceFrame *frame =
        result->counterexample ? location_own_frame(&result->counterexample->location) : NULL;
    if (frame) check.file = frame->file, check.line = frame->line;
  } else if (result->vacuous) {
    check.status = CHECK_WARNING;
    check.rule = "vacuous";
    reason = rule_help(check.rule);
  } else if (result_first_caveat(result) < CAVEAT_COUNT) {
    check.status = CHECK_WARNING;
    check.rule = caveat_name(result_first_caveat(result));
    reason = result->caveats[result_first_caveat(result)];
  } else if (!verdict_is_proof(result->verdict)) {
    check.status = CHECK_SKIPPED;
    check.rule = verdict_name(result->verdict);
  } else {
    return check;
  }
  check.rule_help = rule_help(check.rule);
  check.message = arena_printf(arena, "%s: %.*s", check.rule, (int)strcspn(reason, "\n"), reason);
  return check;
}

// The last line of the text report.
static const char *totals(Arena *arena, const Validation *validation) {
  Text text = {.arena = arena};
  report_validation(&text, validation, (TextStyle){.quiet = true});
  text.data[text.length - 1] = '\0';
  const char *line_break = strrchr(text.data, '\n');
  return line_break ? line_break + 1 : text.data;
}

CheckList validation_checks(Arena *arena, const Validation *validation) {
  CheckList list = {
      .command = "validate", .summary = totals(arena, validation), .outcome = validation_outcome(validation)};
  for (size_t i = 0; i < validation->functions.count; i++)
    PUSH(arena, &list.checks,
         function_check(arena, &validation->functions.items[i], validation->source_path));
  return list;
}
