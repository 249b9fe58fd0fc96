// Leaves each report as a JSON file in the folder that VPTRCHECK_REPORTS names, and one more for each checked
// program that starts. A file's name is a hash of its contents, so many processes need no lock and leave no
// duplicates. audit/run_reports.c reads them.
#include "audit/runtime/runtime.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SCHEMA = 1, LONGEST_RECORD = 8192, LONGEST_STRING = 700, LONGEST_ESCAPE = 6 };

// Set before the program's own constructors run, since it may change its folder or its environment.
static char folder[PATH_MAX];

typedef struct Record {
  char text[LONGEST_RECORD];
  size_t length;
} Record;

static void add_text(Record *record, const char *text) {
  size_t length = strnlen(text, sizeof record->text - 1 - record->length);
  memcpy(record->text + record->length, text, length);
  record->length += length;
  record->text[record->length] = '\0';
}

// The length of the valid UTF-8 character of several bytes that starts here, or 0 (Unicode table 3-7).
static size_t character_length(const unsigned char *bytes) {
  if (bytes[0] < 0xc2 || bytes[0] > 0xf4) return 0;
  size_t length = 2U + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
  for (size_t i = 1; i < length; i++)
    if ((bytes[i] & 0xc0) != 0x80) return 0;
  bool is_overlong = (bytes[0] == 0xe0 && bytes[1] < 0xa0) || (bytes[0] == 0xf0 && bytes[1] < 0x90);
  bool is_no_character = (bytes[0] == 0xed && bytes[1] >= 0xa0) || (bytes[0] == 0xf4 && bytes[1] >= 0x90);
  return is_overlong || is_no_character ? 0 : length;
}

// Strings are cut at a length at which all of a record's fit.
static void add_string(Record *record, const char *prefix, const char *text, size_t size) {
  add_text(record, prefix);
  add_text(record, "\"");
  for (size_t i = 0, limit = record->length + LONGEST_STRING; i < size && record->length < limit;) {
    unsigned char byte = (unsigned char)text[i];
    size_t length = byte >= ' ' && byte < 0x80 && byte != '"' && byte != '\\'
                        ? 1
                        : character_length((const unsigned char *)text + i);
    char piece[LONGEST_ESCAPE + 1] = {0};
    if (length)
      memcpy(piece, text + i, length);
    else
      snprintf(piece, sizeof piece, "\\u%04x", byte < 0x80 ? byte : 0xfffdU);
    add_text(record, piece);
    i += length ? length : 1;
  }
  add_text(record, "\"");
}

static void add_field(Record *record, const char *prefix, const char *text) {
  add_string(record, prefix, text, strlen(text));
}

static void add_number(Record *record, const char *prefix, unsigned long number) {
  char digits[sizeof number * CHAR_BIT];
  snprintf(digits, sizeof digits, "%lu", number);
  add_text(record, prefix);
  add_text(record, digits);
}

// Takes ":NUMBER" off the end of the text. Returns 0 if there is none.
static unsigned long take_last_number(const char *text, size_t *length) {
  size_t start = *length;
  while (start && text[start - 1] >= '0' && text[start - 1] <= '9') start--;
  if (start == *length || !start || text[start - 1] != ':') return 0;
  *length = start - 1;
  return strtoul(text + start, NULL, 10);
}

// A path may hold " in ", but a function's name does not.
static void add_place(Record *record, const char *prefix, const char *place) {
  static const char IN[] = " in ";
  const char *separator = place + strlen(place);
  for (const char *next = place; (next = strstr(next, IN)); next++) separator = next;
  size_t length = (size_t)(separator - place);
  unsigned long last = take_last_number(place, &length), first = take_last_number(place, &length);
  add_text(record, prefix);
  add_string(record, "{\"file\": ", place, length);
  add_number(record, ", \"line\": ", first ? first : last);
  add_number(record, ", \"column\": ", first ? last : 0);
  add_field(record, ", \"function\": ", *separator ? separator + strlen(IN) : "");
  add_text(record, "}");
}

static bool store(const Record *record, const char *kind) {
  enum { LONGEST_FILE_NAME = 64 };
  char name[LONGEST_FILE_NAME], draft[LONGEST_FILE_NAME];
  uint64_t hash = hash_text(0, record->text);
  snprintf(name, sizeof name, "%s-%016" PRIx64 ".json", kind, hash);
  snprintf(draft, sizeof draft, ".tmp-%016" PRIx64 "-%d", hash, (int)gettid());
  mkdir(folder, 0777);
  int directory = open(folder, O_PATH | O_DIRECTORY | O_CLOEXEC);
  if (directory < 0) return false;
  int file = openat(directory, draft, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0666);
  bool ok = file >= 0 && write(file, record->text, record->length) == (ssize_t)record->length;
  ok = file >= 0 && close(file) == 0 && ok && renameat(directory, draft, directory, name) == 0;
  int cause = errno;
  if (!ok) unlinkat(directory, draft, 0);
  close(directory);
  errno = cause;
  return ok;
}

bool vptrcheck_record(const Description *description) {
  if (!*folder) return true;
  Record record = {.length = 0};
  add_number(&record, "{\"schema\": ", SCHEMA);
  add_field(&record, ", \"rule\": ", description->rule);
  add_field(&record, ", \"was\": ", description->was);
  add_field(&record, ", \"is\": ", description->is);
  add_place(&record, ",\n \"use\": ", description->use);
  add_place(&record, ",\n \"earlier\": ", description->earlier);
  if (description->change) add_place(&record, ",\n \"change\": ", description->change);
  add_field(&record, ",\n \"remedy\": ", description->remedy);
  add_text(&record, "}\n");
  return store(&record, "report");
}

static void find_folder(const char *given) {
  if (given[0] == '/' || !getcwd(folder, sizeof folder)) folder[0] = '\0';
  size_t length = strlen(folder);
  snprintf(folder + length, sizeof folder - length, "%s%s", length ? "/" : "", given);
}

// Without this record, a run with no reports could not be told from one that checked nothing.
static __attribute__((constructor(101))) void record_start(void) {
  const char *given = secure_getenv("VPTRCHECK_REPORTS");
  if (!given || !*given) return;
  int saved = errno;
  find_folder(given);
  Record record = {.length = 0};
  add_number(&record, "{\"schema\": ", SCHEMA);
  add_field(&record, ", \"program\": ", program_invocation_name);
  add_text(&record, "}\n");
  if (!store(&record, "program"))
    dprintf(STDERR_FILENO, "vptrcheck: error: %s: cannot write reports: %s\n", folder, strerror(errno));
  errno = saved;
}
