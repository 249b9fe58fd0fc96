#include "reports/checks.h"
#include "support/utf8.h"
#include "tests/unit/test.h"

#include <jansson.h>
#include <string.h>

static const char NAME[] = "map<int&, \"x\">::operator[](int)::{lambda} `|` \xff\x01";

static const char *written(Arena *arena, void (*write)(Text *, const CheckList *), size_t skipped) {
  CheckList list = {.command = "gate", .summary = "1 regression."};
  PUSH(arena, &list.checks, (Check){.suite = "s", .name = "fine", .seconds = 1.5});
  for (size_t i = 0; i < skipped; i++)
    PUSH(arena, &list.checks,
         (Check){.suite = "s", .name = "slow", .status = CHECK_SKIPPED, .rule = "unknown"});
  PUSH(arena, &list.checks,
       (Check){"s", NAME, CHECK_FAILED, "value", "Wrong.", "a\nb", "```\n]]>", "./a b#.ll", 7, 0.25});
  Text out = {.arena = arena};
  write(&out, &list);
  return text_string(&out);
}

static void assert_contains(const char *text, const char *part) {
  if (!strstr(text, part)) fail_msg("no '%s' in:\n%.2000s", part, text);
}

static void stray_bytes_are_replaced(void **state) {
  (void)state;
  Arena arena = {0};
  const char *valid = "a\xc3\xa9\xe2\x82\xac\xf0\x9f\x98\x80";
  assert_ptr_equal(utf8_repair(&arena, valid), valid);
  assert_string_equal(utf8_repair(&arena, "a\xc3z"), "a\xef\xbf\xbdz");
  const char *overlong = "\xc0\xaf", *surrogate = "\xed\xa0\x80", *too_large = "\xf4\x90\x80\x80";
  assert_false(utf8_character_length(overlong) || utf8_character_length(surrogate) ||
               utf8_character_length(too_large) || utf8_character_length("\xe2\x82"));
  arena_free(&arena);
}

static void junit_counts_and_escapes(void **state) {
  (void)state;
  Arena arena = {0};
  const char *xml = written(&arena, junit_write, 1);
  assert_contains(xml, "tests=\"3\" failures=\"1\" errors=\"0\" time=\"1.750\" skipped=\"1\"");
  assert_contains(
      xml, "name=\"map&lt;int&amp;, &#34;x&#34;&gt;::operator[](int)::{lambda} `|` \xef\xbf\xbd\\x01\"");
  assert_contains(xml, "<failure type=\"value\" message=\"a&#10;b\">a\nb\n```\n]]&gt;</failure>");
  arena_free(&arena);
}

static void sarif_keeps_failures_within_its_limit(void **state) {
  (void)state;
  Arena arena = {0};
  json_t *log = json_loads(written(&arena, sarif_write, 25000), 0, NULL), *results;
  const char *level, *text, *uri, *rule;
  int line, index;
  assert_int_equal(json_unpack(log, "{s[{so s{s{s[{ss}]}}}]}", "runs", "results", &results, "tool", "driver",
                               "rules", "id", &rule),
                   0);
  assert_int_equal(json_array_size(results), 25000);
  assert_int_equal(json_unpack(results, "[{ss si s{ss} s[{s{s{ss} s{si}}}]}]", "level", &level, "ruleIndex",
                               &index, "message", "text", &text, "locations", "physicalLocation",
                               "artifactLocation", "uri", &uri, "region", "startLine", &line),
                   0);
  assert_string_equal(level, "error");
  assert_string_equal(rule, "value");
  assert_int_equal(index, 0);
  assert_contains(text, "operator\\[\\](int)::{{lambda}}");
  assert_true(ends_with(uri, "a%20b%23.ll") && !strchr(uri, ':'));
  assert_int_equal(line, 7);
  json_decref(log);
  arena_free(&arena);
}

static void markdown_fences_all_text(void **state) {
  (void)state;
  Arena arena = {0};
  const char *page = written(&arena, markdown_write, 300);
  assert_contains(page, "## vptrcheck gate: failed");
  assert_contains(page, "|---|\n| **failed** | `s` | `` map<int&, \"x\">::operator[](int)::{lambda} `\\|` "
                        "\xef\xbf\xbd  `` | `a b` |");
  assert_contains(page, "101 more rows are left out.");
  assert_contains(page, "````text\n```\n]]>\n````\n");
  assert_null(strstr(page, "fine"));
  arena_free(&arena);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(stray_bytes_are_replaced),
      cmocka_unit_test(junit_counts_and_escapes),
      cmocka_unit_test(sarif_keeps_failures_within_its_limit),
      cmocka_unit_test(markdown_fences_all_text),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
