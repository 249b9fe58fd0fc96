#include "fuzz/cxx/triage/repro.h"

#include "fuzz/cxx/generator/print.h"

static const char OPENING[] =
    "#!/bin/sh\n"
    "# Exits with 0 if $CXX gets program.cpp right, 1 if it does not, and 125 if that cannot be told.\n"
    "source=$(dirname -- \"$0\")/program.cpp\n"
    "work=$(mktemp -d) || exit 125\n"
    "trap 'rm -rf \"$work\"' EXIT\n"
    "cxx() { timeout 120 \"$CXX\" -std=c++20 -w \"$@\"; }\n"
    "run() { timeout 20 \"$work/program\" >\"$work/actual\" && cmp -s \"$work/expected\" \"$work/actual\"; "
    "}\n";

static const char VERDICT[] =
    "run && exit 0\n"
    "echo 'expected:' && cat \"$work/expected\" && echo 'actual:' && head -n 200 \"$work/actual\"\n"
    "exit 1\n";

static const char VERIFICATION[] = " " NO_PASSES_FLAGS " -emit-llvm || exit 125\n"
                                   "for object in \"$work\"/*.o; do\n"
                                   "  \"$(\"$CXX\" -print-prog-name=opt)\" -passes=verify -disable-output "
                                   "\"$object\" 2>\"$work/log\" && continue\n"
                                   "  cat \"$work/log\" >&2\n"
                                   "  grep -qi 'broken' \"$work/log\" && exit 1\n"
                                   "  exit 125\n"
                                   "done\n";

static void add_compile(Text *script, Sabotage sabotage, const char *part, const char *object) {
  if (!sabotage) {
    text_printf(script, "  cxx \"$@\"%s -c \"$source\" -o \"$work/%s\" &&\n", part, object);
    return;
  }
  text_printf(
      script,
      "  cxx \"$@\"%s -Xclang -disable-llvm-passes -S -emit-llvm \"$source\" -o \"$work/front.ll\" &&\n",
      part);
  text_printf(script, "  sed -E 's/%s/= bitcast \\3 to \\2/' \"$work/front.ll\" >\"$work/sabotaged.ll\" &&\n",
              sabotage_pattern(script->arena, sabotage));
  text_printf(script, "  cxx \"$@\" -c \"$work/sabotaged.ll\" -o \"$work/%s\" &&\n", object);
}

static void add_build_function(Text *script, const Toolchain *toolchain, const CxxFailure *failure) {
  Arena *arena = script->arena;
  size_t parts = source_part_count(failure->source);
  text_add(script, "build() {\n");
  for (size_t part = 1; part <= parts; part++)
    add_compile(script, toolchain->sabotage, parts > 1 ? arena_printf(arena, " -DPART=%zu", part) : "",
                arena_printf(arena, "%zu.o", part));
  const char *link = "cxx \"$@\" \"$work\"/*.o -lstdc++ -o \"$work/program\"";
  // A clang has either a plugin for the system's linker, or an lld of its own.
  if (toolchain->compiles_only)
    text_add(script, "  true\n}\n");
  else if (flags_use_lto(failure->flags))
    text_printf(script, "  { %s || %s -fuse-ld=lld; }\n}\n", link, link);
  else
    text_printf(script, "  %s\n}\n", link);
}

const char *repro_script(Arena *arena, const Toolchain *toolchain, const CxxFailure *failure) {
  Text script = {.arena = arena};
  text_printf(&script, "%s[ -n \"${CXX:-}\" ] || CXX=", OPENING);
  text_add_shell_word(&script, toolchain->cc);
  text_add(&script, "\nprintf %s ");
  text_add_shell_word(&script, failure->expected);
  text_add(&script, " >\"$work/expected\" || exit 125\n");
  add_build_function(&script, toolchain, failure);
  text_add(&script, "\n# A compiler that cannot build the simplest program says nothing about this one.\n"
                    "echo 'int main() {}' | cxx -x c++ - -o \"$work/program\" || exit 125\nbuild");
  Strings flags = {0};
  flags_split(arena, failure->flags, &flags);
  for (size_t i = 0; i < flags.count; i++) {
    text_add(&script, " ");
    text_add_shell_word(&script, flags.items[i]);
  }
  if (failure->ending == ENDING_INVALID_IR)
    text_add(&script, VERIFICATION);
  else if (failure->ending == ENDING_COMPILER_CRASH)
    text_add(&script, " 2>\"$work/log\" || {\n  cut -c 1-200 \"$work/log\" >&2\n"
                      "  grep -qE 'Stack dump|due to signal|LLVM ERROR|error in backend|internal compiler "
                      "error' \"$work/log\" && exit 1\n"
                      "  exit 125\n}\n");
  else if (failure->ending == ENDING_COMPILER_HANG)
    text_add(&script, " || { [ $? = 124 ] && exit 1; exit 125; }\n");
  else
    text_printf(&script, " || exit %d\n", failure->ending == ENDING_WRONG ? 125 : 1);
  text_add(&script, toolchain->compiles_only ? "exit 0\n" : VERDICT);
  return script.data;
}
