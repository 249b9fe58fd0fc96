// JUnit XML, in the dialect that GitLab, Jenkins and GitHub's test reporters read: one suite of test cases.
#include "reports/checks.h"

#include "support/utf8.h"

// XML 1.0 has no way to write most control characters, U+FFFE or U+FFFF, so their bytes are spelled out.
static void add_escaped(Text *out, const char *text, bool in_attribute) {
  for (const char *next = utf8_repair(out->arena, text); *next; next++) {
    uint8_t byte = (uint8_t)*next;
    if (starts_with(next, "\xef\xbf\xbe") || starts_with(next, "\xef\xbf\xbf")) {
      text_printf(out, "\\xEF\\xBF\\x%02X", (uint8_t)next[2]);
      next += 2;
    } else if (byte == '<') {
      text_add(out, "&lt;");
    } else if (byte == '>') {
      text_add(out, "&gt;");
    } else if (byte == '&') {
      text_add(out, "&amp;");
    } else if (byte == '\r' || (in_attribute && (byte == '"' || byte == '\n' || byte == '\t'))) {
      text_printf(out, "&#%u;", byte);
    } else if (byte < ' ' && byte != '\n' && byte != '\t') {
      text_printf(out, "\\x%02X", byte);
    } else {
      text_add_bytes(out, next, 1);
    }
  }
}

static void add_attribute(Text *out, const char *name, const char *value) {
  if (!value) return;
  text_printf(out, " %s=\"", name);
  add_escaped(out, value, true);
  text_add(out, "\"");
}

// GitLab shows an element's text and not its message attribute, so the text repeats the message.
static void close_with_text(Text *out, const char *element, const Check *check) {
  text_add(out, ">");
  if (check->message) add_escaped(out, check->message, false);
  if (check->details) {
    text_add(out, "\n");
    add_escaped(out, check->details, false);
  }
  text_printf(out, "</%s>\n", element);
}

static void add_outcome(Text *out, const Check *check) {
  const char *element = check->status == CHECK_FAILED    ? "failure"
                        : check->status == CHECK_SKIPPED ? "skipped"
                                                         : "system-out";
  text_printf(out, "      <%s", element);
  if (check->status == CHECK_FAILED) add_attribute(out, "type", check->rule);
  if (check->status == CHECK_FAILED || check->status == CHECK_SKIPPED)
    add_attribute(out, "message", check->message);
  close_with_text(out, element, check);
}

static void add_case(Text *out, const Check *check) {
  text_add(out, "    <testcase");
  add_attribute(out, "classname", check->suite);
  add_attribute(out, "name", check->name);
  add_attribute(out, "file", check->file);
  text_printf(out, " time=\"%.3f\"", check->seconds);
  if (check->status == CHECK_PASSED) {
    text_add(out, "/>\n");
    return;
  }
  text_add(out, ">\n");
  add_outcome(out, check);
  text_add(out, "    </testcase>\n");
}

// A service shows a suite with nothing but skipped cases as green.
static void add_error_of_run(Text *out, const CheckList *list) {
  text_printf(out, "    <testcase classname=\"vptrcheck\" name=\"%s\" time=\"0.000\">\n      <error",
              list->command);
  add_attribute(out, "type", run_outcome_name(list->outcome));
  add_attribute(out, "message", list->summary);
  close_with_text(out, "error", &(Check){.message = list->summary});
  text_add(out, "    </testcase>\n");
}

void junit_write(Text *out, const CheckList *list) {
  size_t failures = checks_count(list, CHECK_FAILED), errors = !failures && list->outcome != RUN_PASSED;
  double seconds = 0;
  for (size_t i = 0; i < list->checks.count; i++) seconds += list->checks.items[i].seconds;
  const char *totals = arena_printf(out->arena,
                                    "name=\"vptrcheck %s\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" "
                                    "time=\"%.3f\"",
                                    list->command, list->checks.count + errors, failures, errors, seconds);
  text_add(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
  text_printf(out, "<testsuites %s>\n  <testsuite %s skipped=\"%zu\">\n", totals, totals,
              checks_count(list, CHECK_SKIPPED));
  for (size_t i = 0; i < list->checks.count; i++) add_case(out, &list->checks.items[i]);
  if (errors) add_error_of_run(out, list);
  if (list->overview) {
    text_add(out, "    <system-out");
    close_with_text(out, "system-out", &(Check){.details = list->overview});
  }
  text_add(out, "  </testsuite>\n</testsuites>\n");
}
