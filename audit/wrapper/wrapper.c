// Asks clang's driver which jobs it would run, and runs them itself: each compilation is cut in two around
// the instrumenter, and each link gets the runtime. So clang alone interprets the user's command line.
#include "audit/wrapper/wrapper.h"

#include "audit/wrapper/build_tools.h"
#include "audit/wrapper/front_end.h"
#include "audit/wrapper/linking.h"
#include "ir/load/load.h"
#include "support/file.h"
#include "support/interrupt.h"
#include "support/process/process.h"
#include "toolchain/driver_jobs.h"
#include "toolchain/tools.h"

#include <llvm-c/BitWriter.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum { FIRST_CLANG_WITH_DRIVER_ONLY = 15 };

typedef struct Build {
  Arena *arena;
  const WrapperOptions *options;
  const Strings *arguments;
  const char *folder;
  JobList given; // by the user's compiler
  JobList own;   // by the clang of our LLVM, the only one sure to read the bitcode that we write
  int code;      // of the last job
  Error *error;
} Build;

static bool run(Build *build, const Strings *job) {
  return job_run(build->arena, job, build->folder, &build->code, build->error);
}

static bool has_argument(const Build *build, const char *prefix) {
  for (size_t i = 0; i < build->arguments->count; i++)
    if (starts_with(build->arguments->items[i], prefix)) return true;
  return false;
}

static bool run_compiler(Build *build, const char *compiler) {
  Strings command = job_copy(build->arena, build->arguments);
  job_insert(build->arena, &command, 0, compiler);
  return run(build, &command);
}

// The driver itself writes the entry for -MJ, which may stand in a response file. Its warnings are known.
static bool write_database_entry(Build *build, const char *compiler) {
  if (!has_argument(build, "-MJ") && !has_argument(build, "@")) return true;
  Strings command = job_copy(build->arena, build->arguments);
  job_insert(build->arena, &command, 0, "-fdriver-only");
  job_insert(build->arena, &command, 0, compiler);
  PUSH(build->arena, &command, NULL);
  ProcessResult result;
  if (!process_run(build->arena, command.items, &(ProcessOptions){0}, &result, build->error)) return false;
  if (process_succeeded(&result) || build->given.major_version < FIRST_CLANG_WITH_DRIVER_ONLY) return true;
  fputs(text_string(&result.err), stderr);
  build->code = 1;
  return true;
}

static bool instrument_file(Build *build, const char *path, const InstrumentOptions *options) {
  LoadedModule loaded;
  if (!ir_load_file(build->arena, path, &loaded, build->error)) return false;
  bool ok =
      instrument_module(loaded.module, options, build->error) &&
      (LLVMWriteBitcodeToFile(loaded.module, path) == 0 || error_set(build->error, "%s: cannot write", path));
  ir_unload(&loaded);
  return ok;
}

static bool compile(Build *build, const Strings *given, const Strings *own) {
  const char *bitcode = path_join(build->arena, build->folder, "instrumented.bc");
  InstrumentOptions options;
  Strings front = job_to_bitcode(build->arena, given, bitcode, &options);
  if (!run(build, &front)) return false;
  if (build->code) {
    // Like clang, leave no outdated output behind.
    struct stat status;
    if (stat(job_output(given), &status) == 0 && S_ISREG(status.st_mode)) remove(job_output(given));
    return true;
  }
  if (!instrument_file(build, bitcode, &options))
    return error_set(build->error, "%s: %s", job_input(given), build->error->message);
  Strings back = job_from_bitcode(build->arena, own, bitcode, job_output(given));
  return run(build, &back);
}

static bool link_with_runtime(Build *build, const Strings *job) {
  Strings changed = job_copy(build->arena, job);
  if (!job_add_runtime(build->arena, &changed, build->options->runtime, build->error) ||
      !run(build, &changed))
    return false;
  if (build->code)
    fprintf(stderr, "vptrcheck: error: linker command failed with exit code %d\n", build->code);
  return true;
}

// Objects for link-time optimization hold our bitcode, so they need our linker plugin.
static Strings with_own_linker(Build *build, size_t index) {
  Strings job = job_copy(build->arena, &build->own.jobs.items[index]);
  for (size_t earlier = 0; earlier < index; earlier++) {
    size_t input = job_find(&job, job_output(&build->own.jobs.items[earlier]));
    if (input) job.items[input] = job_output(&build->given.jobs.items[earlier]);
  }
  return job;
}

static bool run_front_end(Build *build, const Strings *job) {
  Strings changed = job_with_model(build->arena, job);
  return run(build, &changed) &&
         (build->code || identify_compiler_to_ccache(build->arena, &build->given, job, build->error));
}

static bool run_job(Build *build, size_t index) {
  const Strings *job = &build->given.jobs.items[index];
  if (job_generates_code(job)) return compile(build, job, &build->own.jobs.items[index]);
  if (job_is_front_end(job)) return run_front_end(build, job);
  if (!job_is_final_link(job)) return run(build, job);
  Strings changed = job_find_prefix(job, "-plugin-opt=") ? with_own_linker(build, index) : *job;
  return link_with_runtime(build, &changed);
}

// Like clang, goes on to the other sources after an error, but starts nothing that needs a failed output.
static bool run_jobs(Build *build) {
  bool verbose = false;
  for (size_t i = 0; i < build->arguments->count; i++)
    verbose = verbose || string_equal(build->arguments->items[i], "-v");
  fprintf(stderr, "%s%s", verbose ? build->given.banner : "", build->given.diagnostics);
  int failure = 0;
  for (size_t i = 0; i < build->given.jobs.count; i++) {
    const Strings *job = &build->given.jobs.items[i];
    if (!interrupt_check(build->error)) return false;
    if (failure && !(job_is_front_end(job) && path_exists(job_input(job)))) continue;
    if (verbose) fprintf(stderr, "%s\n", job_quote(build->arena, job));
    if (!run_job(build, i)) return false;
    if (!failure) failure = build->code;
  }
  build->code = failure;
  return true;
}

static bool list_own_jobs(Build *build, const char *compiler) {
  build->own = build->given;
  unsigned version = build->given.major_version;
  if (version == VPTRCHECK_LLVM) return true;
  if (version > VPTRCHECK_LLVM)
    return error_set(build->error, "%s is clang %u, but this vptrcheck reads bitcode only up to LLVM %d",
                     compiler, version, VPTRCHECK_LLVM);
  const char *own = DEFAULT_CXX;
  if (!jobs_list(build->arena, own, build->arguments, build->folder, &build->own, build->error)) return false;
  if (build->own.accepted && build->own.jobs.count == build->given.jobs.count) return true;
  return error_set(build->error, "%s generates the code for %s, but does not take these arguments alike\n%s",
                   own, compiler, build->own.diagnostics);
}

static bool run_build(Build *build) {
  const char *compiler = build->options->compiler ? build->options->compiler : DEFAULT_CXX;
  if (has_argument(build, "-###")) return run_compiler(build, compiler);
  if (!jobs_list(build->arena, compiler, build->arguments, build->folder, &build->given, build->error))
    return false;
  // Without the version line, this was a query such as --version, or another compiler.
  if (!build->given.major_version && strstr(build->given.diagnostics, "gcc version "))
    return error_set(build->error, "%s is not clang; run-time checks need clang's IR", compiler);
  if (!build->given.accepted && build->given.major_version) {
    fputs(build->given.diagnostics, stderr);
    build->code = 1;
    return true;
  }
  if (!build->given.jobs.count) return run_compiler(build, compiler);
  prepare_dependency_scan(build->arena);
  if (!write_database_entry(build, compiler)) return false;
  return build->code || (list_own_jobs(build, compiler) && run_jobs(build));
}

bool wrapper_run(Arena *arena, const WrapperOptions *options, const Strings *arguments, int *code,
                 Error *error) {
  Build build = {.arena = arena, .options = options, .arguments = arguments, .error = error};
  build.folder = folder_create_temporary(arena, error);
  bool ok = build.folder && run_build(&build);
  if (build.folder) path_remove_tree(build.folder);
  *code = build.code;
  return ok;
}
