// A file goes from C++ to an object in one command, or in up to three with its IR as text in between: once
// before optimization, to sabotage it, and once after, to observe it.
#include "toolchain/cxx_build.h"

#include "support/clock.h"
#include "support/file.h"
#include "toolchain/tools.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const double COMMAND_SECONDS = 60, RUN_SECONDS = 10;
static const uint64_t COMPILER_MEMORY = 8ULL << 30, PROGRAM_MEMORY = 1ULL << 30;
enum { LARGEST_OUTPUT = 1 << 24, LARGEST_IR = 1 << 28, SHOWN_OUTPUT = 2000 };

// Symbolizing a crash takes seconds, and a heap that grows in large steps saves page faults.
static const char NO_SYMBOLS[] = "LLVM_DISABLE_SYMBOLIZATION=1";
static const char HEAP_TUNING[] =
    "GLIBC_TUNABLES=glibc.malloc.top_pad=16777216:glibc.malloc.hugetlb=1:glibc.malloc.tcache_count=1000";

// The passes that report what they did, without the chatty ones of the back end.
static const char REMARKS[] =
    "-Rpass=^(gvn|licm|inline|dse|loop-|argpromotion|deadargelim|tailcallelim|sccp|memcpyopt) "
    "-fno-caret-diagnostics -fno-color-diagnostics";

typedef struct Builder {
  Arena *arena;
  const Toolchain *toolchain;
  const Build *build;
  BuildResult *result;
  Error *error;
  bool has_error; // `error` is set
} Builder;

Strings cxx_command(Arena *arena, const char *cc, const char *version, const char *flags, const char *source,
                    const char *output) {
  Strings words = {0};
  PUSH(arena, &words, cc);
  if (!strstr(path_basename(cc), "++") && strstr(version, "clang")) PUSH(arena, &words, "--driver-mode=g++");
  flags_split(arena, flags, &words);
  PUSH(arena, &words, source);
  PUSH(arena, &words, "-o");
  PUSH(arena, &words, output);
  return words;
}

static size_t last_part_apart(const char *source) {
  size_t last = 0;
  for (; (source = strstr(source, PART_CONDITION)); source++) {
    size_t part = strtoul(source + strlen(PART_CONDITION), NULL, 10);
    if (part > last && part <= MOST_PARTS) last = part;
  }
  return last;
}

bool source_parts_stay_apart(const char *source) {
  return last_part_apart(source) > 1;
}

size_t source_part_count(const char *source) {
  return source_parts_stay_apart(source)       ? last_part_apart(source)
         : strstr(source, "\n#if PART != 1\n") ? 2
                                               : 1;
}

static bool has_own_lld(Arena *arena, const char *cc) {
  ProcessResult result;
  Error ignored;
  if (!process_run(arena, (const char *[]){cc, "--version", NULL},
                   &(ProcessOptions){.seconds = 60, .output_limit = LARGEST_OUTPUT}, &result, &ignored))
    return false;
  static const char LABEL[] = "InstalledDir: ";
  const char *folder = strstr(text_string(&result.out), LABEL);
  if (!folder) return false;
  folder += strlen(LABEL);
  // Older releases name the folder of the symbolic link, which all releases share.
  return !starts_with(folder, "/usr/bin\n") && !starts_with(folder, "/bin\n") &&
         access(arena_printf(arena, "%.*s/ld.lld", (int)strcspn(folder, "\n"), folder), X_OK) == 0;
}

static bool takes_flag(Arena *arena, const char *cc, const char *flag) {
  ProcessResult result;
  Error ignored;
  return process_run(arena, (const char *[]){cc, flag, "--version", NULL},
                     &(ProcessOptions){.seconds = 60, .output_limit = LARGEST_OUTPUT}, &result, &ignored) &&
         process_succeeded(&result);
}

bool toolchain_open(Arena *arena, const char *cc, Sabotage sabotage, const char *scratch,
                    Toolchain *toolchain, Error *error) {
  *toolchain = (Toolchain){
      .cc = cc, .version = tool_version(arena, cc, error), .scratch = scratch, .sabotage = sabotage};
  if (!toolchain->version) return false;
  toolchain->is_clang = strstr(toolchain->version, "clang") != NULL;
  toolchain->has_own_lld = toolchain->is_clang && has_own_lld(arena, cc);
  toolchain->can_verify = toolchain->is_clang && takes_flag(arena, cc, VERIFY_FLAG);
  return toolchain->is_clang || !sabotage || error_set(error, "%s: sabotage needs clang", cc);
}

static bool met_machine_fault(const ProcessResult *result) {
  return process_was_killed(result) ||
         (!process_succeeded(result) && log_shows_machine_fault(text_string(&result->err)));
}

// On a busy machine a command may time out having had little CPU time, or be killed for lack of memory. That
// is neither a hang nor a crash, so it runs again.
static bool run_retrying_if_starved(Arena *arena, const char *const *argv, ProcessOptions options,
                                    ProcessResult *result, Error *error) {
  double cpu_before = clock_cpu();
  if (!process_run(arena, argv, &options, result, error)) return false;
  bool starved = result->end == PROCESS_TIMED_OUT && clock_cpu() - cpu_before <= options.seconds / 4;
  if (!starved && !met_machine_fault(result)) return true;
  if (starved) options.seconds *= 10;
  return process_run(arena, argv, &options, result, error) &&
         (!met_machine_fault(result) ||
          error_set_fault(error, "%s ended with %s, by a fault of the machine\n%s", argv[0],
                          process_describe_end(arena, result), text_string(&result->err)));
}

static Ending classify_failure(const ProcessResult *process, const char *log) {
  if (process->end == PROCESS_TIMED_OUT) return ENDING_COMPILER_HANG;
  bool crashed = process->end == PROCESS_SIGNALLED || strstr(log, "Stack dump") ||
                 strstr(log, "due to signal") || strstr(log, "LLVM ERROR") ||
                 strstr(log, "error in backend") || strstr(log, "internal compiler error");
  return crashed ? ENDING_COMPILER_CRASH : ENDING_BUILD_FAILURE;
}

static bool stop_with_error(Builder *builder) {
  builder->has_error = true;
  return false;
}

// Returns false if the build cannot go on, for whichever reason.
static bool invoke(Builder *builder, BuildStage stage, const char *flags, const char *const *inputs,
                   const char *output) {
  Arena *arena = builder->arena;
  Strings argv = {0};
  PUSH(arena, &argv, builder->toolchain->cc);
  flags_split(
      arena, builder->toolchain->is_clang ? "--driver-mode=g++ -fno-crash-diagnostics -Wno-everything" : "-w",
      &argv);
  flags_split(arena, arena_printf(arena, STANDARD_FLAG " %s %s", builder->build->flags, flags), &argv);
  for (; *inputs; inputs++) PUSH(arena, &argv, *inputs);
  PUSH(arena, &argv, "-o");
  PUSH(arena, &argv, output);
  PUSH(arena, &argv, NULL);
  const char *temporaries = arena_printf(arena, "TMPDIR=%s", builder->toolchain->scratch);
  const ProcessOptions options = {
      .seconds = builder->build->seconds > 0 ? builder->build->seconds : COMMAND_SECONDS,
      .memory_bytes = COMPILER_MEMORY,
      .output_limit = LARGEST_OUTPUT,
      .environment =
          (const char *[]){HEAP_TUNING, temporaries, builder->build->symbolizes ? NULL : NO_SYMBOLS, NULL}};
  ProcessResult process;
  if (!run_retrying_if_starved(arena, argv.items, options, &process, builder->error))
    return stop_with_error(builder);
  const char *log = text_string(&process.err), **stage_log = &builder->result->logs[stage];
  *stage_log = **stage_log ? arena_printf(arena, "%s%s", *stage_log, log) : log;
  if (process_succeeded(&process)) return true;
  builder->result->ending = classify_failure(&process, log);
  builder->result->actual = arena_printf(arena, "%s[%s]\n", log, process_describe_end(arena, &process));
  return false;
}

static const char *scratch_path(const Builder *builder, const char *name, BuildStage stage) {
  return arena_printf(builder->arena, "%s/%d%s", builder->toolchain->scratch, stage + 1, name);
}

// Compiles `*input` to a file of IR, points `*input` at that file, and returns its text.
static char *emit_text(Builder *builder, BuildStage stage, const char *flags, const char **input,
                       const char *name) {
  const char *path = scratch_path(builder, name, stage);
  Text ir = {.arena = builder->arena};
  if (!invoke(builder, stage, arena_printf(builder->arena, "%s -S -emit-llvm", flags),
              (const char *[]){*input, NULL}, path))
    return NULL;
  builder->has_error = !file_read(path, LARGEST_IR, &ir, builder->error);
  *input = path;
  return builder->has_error ? NULL : ir.data;
}

static bool write_scratch(Builder *builder, const char *path, const char *text) {
  return file_write_scratch(path, text, strlen(text), builder->error) || stop_with_error(builder);
}

static bool compile(Builder *builder, BuildStage stage, const char *part, const char *final_flags,
                    const char *output) {
  Arena *arena = builder->arena;
  const Build *build = builder->build;
  const char *input = path_join(arena, builder->toolchain->scratch, "program.cpp");
  bool observe = build->observe && builder->toolchain->is_clang;
  const char *remarks = observe ? REMARKS : "";
  if (builder->toolchain->sabotage) {
    char *ir = emit_text(builder, stage, arena_printf(arena, "%s %s %s", part, remarks, NO_PASSES_FLAGS),
                         &input, "-front.ll");
    if (!ir || !write_scratch(builder, input, sabotage_ir(arena, builder->toolchain->sabotage, ir)))
      return false;
  }
  const char *flags = arena_printf(arena, "%s %s %s", part, remarks,
                                   build->stage_flags[stage] ? build->stage_flags[stage] : "");
  if (observe && build->quick_back_end && stage == STAGE_FIRST_FILE && !flags_use_lto(build->flags)) {
    if (!(builder->result->ir = emit_text(builder, stage, flags, &input, "-optimized.ll"))) return false;
    flags = arena_printf(arena, "%s -O0", NO_PASSES_FLAGS);
  }
  return invoke(builder, stage, arena_printf(arena, "%s %s", flags, final_flags),
                (const char *[]){input, NULL}, output);
}

static bool begin(Builder *builder) {
  *builder->result = (BuildResult){.actual = "", .ir = ""};
  for (BuildStage stage = 0; stage < STAGE_COUNT; stage++) builder->result->logs[stage] = "";
  return write_scratch(builder, path_join(builder->arena, builder->toolchain->scratch, "program.cpp"),
                       builder->build->source);
}

static const char *part_flag(Arena *arena, size_t parts, BuildStage stage) {
  return parts > 1 ? arena_printf(arena, "-DPART=%d", stage + 1) : "";
}

static bool build_program(Arena *arena, const Toolchain *toolchain, const Build *build, BuildResult *result,
                          Error *error) {
  Builder builder = {arena, toolchain, build, result, error, false};
  size_t parts = source_part_count(build->source);
  bool going = begin(&builder);
  const char *objects[MOST_PARTS + 1] = {0};
  for (BuildStage stage = 0; going && stage < parts; stage++) {
    objects[stage] = scratch_path(&builder, ".o", stage);
    going = compile(&builder, stage, part_flag(arena, parts, stage), "-c", objects[stage]);
  }
  bool use_lld = toolchain->has_own_lld && !strstr(build->flags, "-fuse-ld=");
  const char *flags = arena_printf(arena, "%s %s", use_lld ? "-fuse-ld=lld -Wl,--threads=1" : "",
                                   build->stage_flags[STAGE_LINK] ? build->stage_flags[STAGE_LINK] : "");
  if (going && !toolchain->compiles_only)
    invoke(&builder, STAGE_LINK, flags, objects, path_join(arena, toolchain->scratch, "program"));
  return !builder.has_error;
}

bool toolchain_emit_bitcode(Arena *arena, const Toolchain *toolchain, const Build *build, Strings *paths,
                            BuildResult *result, Error *error) {
  Builder builder = {arena, toolchain, build, result, error, false};
  bool is_newer = tool_major_version(toolchain->version, "clang") > VPTRCHECK_LLVM;
  size_t parts = source_parts_stay_apart(build->source) ? source_part_count(build->source) : 1;
  bool going = begin(&builder);
  *paths = (Strings){0};
  for (BuildStage stage = 0; going && stage < parts; stage++) {
    PUSH(arena, paths, scratch_path(&builder, is_newer ? ".ll" : ".bc", stage));
    going = compile(&builder, stage, part_flag(arena, parts, stage),
                    is_newer ? "-S -emit-llvm" : "-c -emit-llvm", paths->items[stage]);
  }
  return !builder.has_error;
}

static bool run_program(Arena *arena, const Toolchain *toolchain, const Build *build, ProcessResult *run,
                        Error *error) {
  const ProcessOptions options = {
      .seconds = build->run_seconds > 0 ? build->run_seconds : RUN_SECONDS,
      .memory_bytes = strstr(build->flags, "-fsanitize=") ? 0 : PROGRAM_MEMORY, // shadow memory is huge
      .output_limit = LARGEST_OUTPUT,
      .environment =
          (const char *[]){"ASAN_OPTIONS=detect_leaks=0:symbolize=0", "UBSAN_OPTIONS=symbolize=0", NULL}};
  return run_retrying_if_starved(
      arena, (const char *[]){path_join(arena, toolchain->scratch, "program"), NULL}, options, run, error);
}

bool toolchain_test(Arena *arena, const Toolchain *toolchain, const Build *build, const char *expected,
                    BuildResult *result, Error *error) {
  ProcessResult run;
  if (!build_program(arena, toolchain, build, result, error)) return false;
  if (result->ending != ENDING_RIGHT || toolchain->compiles_only) return true;
  if (!run_program(arena, toolchain, build, &run, error)) return false;
  result->actual = text_string(&run.out);
  if (process_succeeded(&run) && (!expected || string_equal(result->actual, expected))) return true;
  result->ending = ENDING_WRONG;
  result->actual = arena_printf(
      arena, "%.*s%.*s%s", SHOWN_OUTPUT, result->actual, SHOWN_OUTPUT, text_string(&run.err),
      process_succeeded(&run) ? "" : arena_printf(arena, "[%s]\n", process_describe_end(arena, &run)));
  return true;
}

bool toolchain_probe(Arena *arena, const Toolchain *toolchain, const char *flags, Error *error) {
  const Build build = {.source = "#include <cstdio>\nint main() { std::puts(\"ready\"); }\n", .flags = flags};
  BuildResult result;
  return toolchain_test(arena, toolchain, &build, "ready\n", &result, error) &&
         (result.ending == ENDING_RIGHT ||
          error_set(error, "%s cannot build and run a trivial program with '%s':\n%s", toolchain->cc, flags,
                    result.actual));
}
