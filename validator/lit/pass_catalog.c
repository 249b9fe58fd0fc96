#include "validator/lit/pass_catalog.h"

#include "support/process/process.h"
#include "toolchain/pipeline_text.h"

#include <string.h>

typedef enum PassScope { PASS_FUNCTION, PASS_CGSCC, PASS_LOOP, PASS_MODULE, PASS_ANALYSIS } PassScope;

// A name that is under several headings of -print-passes has the scope of the first here.
static const struct Heading {
  const char *start;
  PassScope scope;
} HEADINGS[] = {
    {"Function passes", PASS_FUNCTION}, {"CGSCC passes", PASS_CGSCC},   {"Loop passes", PASS_LOOP},
    {"LoopNest passes", PASS_LOOP},     {"Module passes", PASS_MODULE}, {"Module a", PASS_ANALYSIS},
    {"CGSCC a", PASS_ANALYSIS},         {"Function a", PASS_ANALYSIS},  {"Loop a", PASS_ANALYSIS}};

// An earlier name and a later one. Either stands for the other where an opt has only that.
static const char *const RENAMED[][2] = {
    {"alignment-from-assumption", "alignment-from-assumptions"},
    {"basicaa", "basic-aa"},
    {"early-cse-memssa", "early-cse<memssa>"},
    {"functionattrs", "function-attrs"},
    {"loop-unswitch", "simple-loop-unswitch<nontrivial>"},
    {"loweratomic", "lower-atomic"},
    {"lowerinvoke", "lower-invoke"},
    {"lowerswitch", "lower-switch"},
    {"rotate", "loop-rotate"},
    {"rpo-functionattrs", "rpo-function-attrs"},
    {"scoped-noalias", "scoped-noalias-aa"},
    {"simplify-cfg", "simplifycfg"},
    {"strength-reduce", "loop-reduce"},
    {"targetir", "target-ir"},
    {"type-based-aa", "tbaa"},
    {"unroll", "loop-unroll"},
    {"unroll-and-jam", "loop-unroll-and-jam"},
    {"unroll-full", "loop-unroll-full"},
    {"unswitch", "simple-loop-unswitch"},
};

static const char NEEDS_MEMORY_SSA[] = "licm lnicm";

bool pass_catalog_load(Arena *arena, const char *opt, PassCatalog *catalog, Error *error) {
  *catalog = (PassCatalog){0};
  ProcessResult result;
  if (!process_run(arena, (const char *[]){opt, "-print-passes", NULL},
                   &(ProcessOptions){.seconds = 60, .output_limit = 1 << 20}, &result, error))
    return false;
  const struct Heading *heading = NULL;
  for (char *line, *rest = process_succeeded(&result) ? result.out.data : NULL;
       (line = strsep(&rest, "\n"));) {
    if (*line != ' ') {
      heading = NULL;
      for (size_t i = 0; i < COUNT_OF(HEADINGS); i++)
        if (starts_with(line, HEADINGS[i].start)) heading = &HEADINGS[i];
    } else if (heading) {
      line += strspn(line, " ");
      line[strcspn(line, "<")] = '\0';
      const struct Heading *earlier = name_map_get(&catalog->scopes, line);
      if (!earlier || heading < earlier) name_map_put(arena, &catalog->scopes, line, heading);
    }
  }
  return true;
}

static const struct Heading *find_pass(Arena *arena, const PassCatalog *catalog, const char *pass) {
  return name_map_get(&catalog->scopes, arena_strndup(arena, pass, strcspn(pass, "<")));
}

static const char *current_name(Arena *arena, const PassCatalog *catalog, const char *name) {
  if (find_pass(arena, catalog, name)) return name;
  for (size_t i = 0; i < COUNT_OF(RENAMED); i++)
    for (size_t side = 0; side < 2; side++)
      if (string_equal(name, RENAMED[i][side]) && find_pass(arena, catalog, RENAMED[i][!side]))
        return RENAMED[i][!side];
  return name;
}

// Whether the nest that opens at `nest` has such a pass.
static bool needs_memory_ssa(const char *nest) {
  for (; *nest && *nest != ')'; nest += strcspn(nest, ",()"))
    if (nest++, word_list_has(NEEDS_MEMORY_SSA, nest, strcspn(nest, ",()<"))) return true;
  return false;
}

const char *pipeline_respell(Arena *arena, const PassCatalog *catalog, const char *pipeline) {
  Text text = {.arena = arena};
  bool in_loop = false;
  for (const char *next = pipeline; *next;) {
    size_t length = strcspn(next, ",()<>");
    const char *name = arena_strndup(arena, next, length);
    next += length;
    if (*next == '(') in_loop = starts_with(name, "loop");
    if (*next == '(' && string_equal(name, "loop") && needs_memory_ssa(next)) name = "loop-mssa";
    if (in_loop && string_equal(name, "simplify-cfg")) name = "loop-simplifycfg";
    text_add(&text, current_name(arena, catalog, name));
    if (*next == ')') in_loop = false;
    // What stands in the brackets of any other pass are its options, not names.
    bool has_options = *next == '<' && !word_list_has("require invalidate print", name, strlen(name));
    length = has_options ? strcspn(next, ">") : *next != '\0';
    text_add_bytes(&text, next, length);
    next += length;
  }
  return text_string(&text);
}

typedef struct ScopedPass {
  const char *text;
  PassScope scope;
} ScopedPass;

// False if the flag is no pass. An analysis that the new pass manager runs by itself has a null text.
static bool legacy_pass(Arena *arena, const PassCatalog *catalog, const char *flag, ScopedPass *pass) {
  const char *name = flag + strspn(flag, "-"), *level = pipeline_in_full(arena, name);
  if (*flag != '-' || strchr(flag, '=')) return false;
  if (level != name || string_equal(name, "globals-aa")) {
    *pass = (ScopedPass){level != name ? level : "require<globals-aa>", PASS_MODULE};
    return true;
  }
  name = current_name(arena, catalog, name);
  const struct Heading *heading = find_pass(arena, catalog, name);
  if (!heading) return false;
  *pass = (ScopedPass){name, heading->scope};
  if (pass->scope == PASS_ANALYSIS || string_equal(name, "verify")) pass->text = NULL;
  if (pass->scope == PASS_CGSCC) pass->text = arena_printf(arena, "cgscc(%s)", name);
  if (pass->scope == PASS_LOOP) {
    bool wants_ssa = word_list_has(NEEDS_MEMORY_SSA, name, strlen(name));
    *pass = (ScopedPass){arena_printf(arena, "loop%s(%s)", wants_ssa ? "-mssa" : "", name), PASS_FUNCTION};
  }
  return true;
}

const char *pipeline_from_legacy_flags(Arena *arena, const PassCatalog *catalog, Strings *flags) {
  VEC(ScopedPass) passes = {0};
  Strings others = {0};
  bool is_mixed = false;
  for (size_t i = 0; i < flags->count; i++) {
    ScopedPass pass;
    if (!legacy_pass(arena, catalog, flags->items[i], &pass)) {
      PUSH(arena, &others, flags->items[i]);
    } else if (pass.text) {
      PUSH(arena, &passes, pass);
      is_mixed |= pass.scope != PASS_FUNCTION;
    }
  }
  *flags = others;
  Text pipeline = {.arena = arena};
  for (size_t i = 0; i < passes.count; i++)
    text_printf(&pipeline, is_mixed && passes.items[i].scope == PASS_FUNCTION ? "%sfunction(%s)" : "%s%s",
                i ? "," : "", passes.items[i].text);
  return text_string(&pipeline);
}
