// A signature is PASS-HARM-TRIGGER, such as gvn-groups-equal-pointers. It is read off the reduced case, in
// which every construct is needed. The kind of failure is left out, because one cause shows as several kinds.
#include "fuzz/ir/failure.h"

#include "ir/text/outline.h"

#include <ctype.h>
#include <string.h>

typedef enum Trait {
  TRAIT_INTEGER_ADDRESS,
  TRAIT_EQUAL_POINTERS,
  TRAIT_LIFETIME,
  TRAIT_COPY,
  TRAIT_LOCAL,
  TRAIT_ATOMIC,
  TRAIT_VECTOR,
  TRAIT_GLOBAL,
  TRAIT_BARRIER,
  TRAIT_TAGGED_LOAD,
  TRAIT_TAGGED_STORE,
  TRAIT_PLAIN_LOAD,
  TRAIT_PLAIN_STORE,
} Trait;

// The most telling first.
static const char *const TRIGGERS[] = {[TRAIT_INTEGER_ADDRESS] = "integer-address",
                                       [TRAIT_EQUAL_POINTERS] = "equal-pointers",
                                       [TRAIT_LIFETIME] = "lifetime",
                                       [TRAIT_COPY] = "copy",
                                       [TRAIT_LOCAL] = "local",
                                       [TRAIT_ATOMIC] = "atomic",
                                       [TRAIT_VECTOR] = "vector",
                                       [TRAIT_GLOBAL] = "global"};

// An instruction has the trait if it starts so, and shows the one text but not the other.
static const struct {
  Trait trait;
  const char *start, *with, *without;
} MARKS[] = {
    {TRAIT_INTEGER_ADDRESS, "", "ptrtoint", NULL},
    {TRAIT_INTEGER_ADDRESS, "", "inttoptr", NULL},
    {TRAIT_EQUAL_POINTERS, "icmp", " ptr ", NULL},
    {TRAIT_LIFETIME, "call", "@llvm.lifetime", NULL},
    {TRAIT_COPY, "call", "@llvm.mem", NULL},
    {TRAIT_LOCAL, "alloca", "", NULL},
    {TRAIT_ATOMIC, "", "atomic", NULL},
    {TRAIT_ATOMIC, "cmpxchg", "", NULL},
    {TRAIT_ATOMIC, "fence", "", NULL},
    {TRAIT_VECTOR, "", "<2 x ", NULL},
    {TRAIT_GLOBAL, "", "ptr @", "call "},
    {TRAIT_BARRIER, "call", ".invariant.group", NULL},
    {TRAIT_TAGGED_LOAD, "load", "!invariant.group", NULL},
    {TRAIT_TAGGED_STORE, "store", "!invariant.group", NULL},
    {TRAIT_PLAIN_LOAD, "load", "", "!invariant.group"},
    {TRAIT_PLAIN_STORE, "store", "", "!invariant.group"},
};

static bool shows(const char *line, const char *end, const char *text) {
  return text && memmem(line, (size_t)(end - line), text, strlen(text));
}

static bool has(uint32_t traits, Trait trait) {
  return traits >> trait & 1;
}

static uint32_t module_traits(const char *module) {
  uint32_t traits = 0;
  for (const char *line = module, *end; *line; line = end + (*end == '\n')) {
    end = strchrnul(line, '\n');
    for (size_t i = 0; i < COUNT_OF(MARKS) && line_is_instruction(line); i++)
      if (starts_with(line_operation(line), MARKS[i].start) && shows(line, end, MARKS[i].with) &&
          !shows(line, end, MARKS[i].without))
        traits |= 1U << MARKS[i].trait;
  }
  return traits;
}

uint32_t module_triggers(const char *module) {
  return module_traits(module) & ((2U << TRAIT_BARRIER) - 1);
}

static const char *harm(FailureKind kind, uint32_t traits) {
  if (kind == FAILURE_INVARIANT_ADDED) return "invariant-load";
  if (kind == FAILURE_PIN_ADDED) return "tags";
  if (kind == FAILURE_GROUP_MERGED || has(traits, TRAIT_BARRIER)) return "groups";
  if (has(traits, TRAIT_TAGGED_LOAD) || has(traits, TRAIT_TAGGED_STORE)) return "tags";
  return kind == FAILURE_UB || kind == FAILURE_POISON ? "undefined" : "wrong-code";
}

static const char *trigger(FailureKind kind, uint32_t traits) {
  bool mixed = (has(traits, TRAIT_TAGGED_LOAD) && has(traits, TRAIT_PLAIN_LOAD)) ||
               (has(traits, TRAIT_TAGGED_STORE) && has(traits, TRAIT_PLAIN_STORE));
  if (kind == FAILURE_PIN_ADDED && mixed) return "mixed-accesses";
  if (kind == FAILURE_INVARIANT_ADDED) return NULL;
  for (Trait trait = 0; trait < COUNT_OF(TRIGGERS); trait++)
    if (has(traits, trait)) return TRIGGERS[trait];
  return NULL;
}

// The first words of what LLVM said, without names and numbers. After a bare crash it says nothing of use.
static const char *gist(Arena *arena, const char *message) {
  enum { MOST_WORDS = 6 };
  static const char *const OPENINGS[] = {"Assertion `", "LLVM ERROR: "};
  for (size_t i = 0; i < COUNT_OF(OPENINGS); i++) {
    const char *opening = strstr(message, OPENINGS[i]);
    if (opening && !strstr(opening, "Broken ")) message = opening + strlen(OPENINGS[i]);
  }
  Text words = {.arena = arena};
  for (size_t count = 0; *message && *message != '\n' && count < MOST_WORDS;
       message += strspn(message, " ")) {
    size_t length = strcspn(message, " \n");
    if (isalpha((unsigned char)*message) && ++count) text_printf(&words, " %.*s", (int)length, message);
    message += length;
  }
  return words.data;
}

const char *failure_signature(Arena *arena, const IrFailure *failure) {
  const IrTestResult *result = &failure->result;
  const char *words[3] = {failure->pass};
  if (result->end == IR_TEST_OWN_FAULT) {
    words[0] = "validator-fault";
    words[1] = result->stage == STAGE_PROVING ? "prover" : "interpreter";
    words[2] = result->hung ? "hang" : "crash";
  } else if (result->hung) {
    words[1] = "hang";
  } else if (result->kind == FAILURE_OPTIMIZER_CRASH) {
    words[1] = "crash";
    bool explained = strstr(result->detail, "Assertion `") || strstr(result->detail, "LLVM ERROR: ");
    words[2] =
        explained ? gist(arena, result->detail) : trigger(result->kind, module_traits(failure->module));
  } else if (result->kind == FAILURE_INVALID_IR) {
    words[1] = "invalid-ir";
    words[2] = gist(arena, result->detail);
  } else {
    uint32_t traits = module_traits(failure->module);
    words[1] = harm(result->kind, traits);
    words[2] = trigger(result->kind, traits);
  }
  return finding_signature(arena, words, COUNT_OF(words));
}
