// Whether it runs an opt program or the linked LLVM, the child behaves like opt: IR on standard output, exit
// code 1 for bad input or a bad pipeline, and the same logs.
#include "toolchain/optimizer.h"

#include "ir/text/dialect.h"
#include "support/assertion.h"
#include "support/file.h"
#include "support/interrupt.h"
#include "support/process/process.h"
#include "toolchain/linked_passes.h"
#include "toolchain/pipeline_text.h"
#include "toolchain/recording.h"
#include "toolchain/tools.h"

#include <errno.h>
#include <llvm-c/Support.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum { REFUSED = 1, NOT_EXECUTABLE = 126, NOT_FOUND = 127, LOG_TAIL = 1 << 16, QUOTED_LOG = 1000 };
static const uint64_t LARGEST_LOG = (uint64_t)8 << 30, OPTIMIZER_MEMORY = (uint64_t)8 << 30;

typedef struct Child {
  Arena *arena;
  const Optimizer *optimizer;
  const IrInput *input;
  int log, output; // files, so that the limit on their size stops a flood
} Child;

static Strings logging_arguments(Arena *arena, const Optimizer *optimizer) {
  Strings argv = {0};
  PUSH(arena, &argv, optimizer->opt ? optimizer->opt : "vptrcheck");
  if (optimizer->log != LOG_CHANGES) return argv;
  PUSH(arena, &argv, "-print-changed");
  PUSH(arena, &argv, "-print-before-changed");
  PUSH(arena, &argv, "-print-module-scope");
  for (size_t i = 0; i < optimizer->logged_functions.count; i++)
    PUSH(arena, &argv, arena_printf(arena, "-filter-print-funcs=%s", optimizer->logged_functions.items[i]));
  return argv;
}

static int exec_opt(Arena *arena, const Optimizer *optimizer) {
  Strings argv = logging_arguments(arena, optimizer);
  if (optimizer->log == LOG_PASSES) {
    PUSH(arena, &argv, "-debug-pass-manager");
    PUSH(arena, &argv, "-verify-each");
  }
  if (optimizer->log == LOG_STEPS) recording_arguments(arena, HOST_OPT, optimizer->plugin, &argv);
  if (optimizer->opaque_pointers) PUSH(arena, &argv, "-opaque-pointers");
  for (size_t i = 0; i < optimizer->flags.count; i++) PUSH(arena, &argv, optimizer->flags.items[i]);
  PUSH(arena, &argv, "-S");
  PUSH(arena, &argv, arena_printf(arena, "-passes=%s", optimizer->passes));
  PUSH(arena, &argv, NULL);
  execvp(optimizer->opt, (char *const *)argv.items);
  fputs(strerror(errno), stderr);
  return NOT_FOUND;
}

static int run_linked_llvm(Arena *arena, const Optimizer *optimizer, const IrInput *input) {
  LoadedModule loaded;
  Error error;
  // Our LLVM's passes carry newer attributes along, but would copy a disjoint scope as they do any other.
  IrInput plain = *input;
  if (!input->is_bitcode) plain.data = dialect_without_disjoint_scopes(arena, input->data);
  if (plain.data != input->data) plain.size = strlen(plain.data);
  bool ok = ir_parse(arena, &plain, &loaded, &error) &&
            (ir_check_compilable(arena, &loaded, &error) ||
             error_set(&error, "%s\nOnly its own release can optimize it: give --opt.", error.message));
  Strings argv = logging_arguments(arena, optimizer);
  if (argv.count > 1) LLVMParseCommandLineOptions((int)argv.count, argv.items, NULL);
  ok = ok && (optimizer->log == LOG_PASSES  ? passes_trace
              : optimizer->log == LOG_STEPS ? passes_record
                                            : passes_run)(loaded.module, optimizer->passes, &error);
  if (!ok) {
    fputs(error.message, stderr);
    return REFUSED;
  }
  const char *complaint = ir_verify(arena, loaded.module, NULL);
  if (complaint) {
    fprintf(stderr, "%s\nLLVM ERROR: Broken module found\n", complaint);
    return REFUSED;
  }
  IrInput output = ir_print(arena, "", loaded.module);
  return write_all(STDOUT_FILENO, output.data, output.size) ? 0 : REFUSED;
}

static uint64_t file_limit(const Optimizer *optimizer) {
  return optimizer->log == LOG_NOTHING ? IR_MAX_FILE_BYTES : LARGEST_LOG;
}

static int run_child(void *argument) {
  const Child *child = argument;
  const int fatal[] = {SIGSEGV, SIGABRT, SIGILL, SIGFPE, SIGBUS, SIGXFSZ};
  for (size_t i = 0; i < COUNT_OF(fatal); i++) signal(fatal[i], SIG_DFL);
  setrlimit(RLIMIT_FSIZE, &(struct rlimit){file_limit(child->optimizer), file_limit(child->optimizer)});
  // It takes far longer than the crash.
  if (!child->optimizer->symbolizes) setenv("LLVM_DISABLE_SYMBOLIZATION", "1", false);
  if (child->optimizer->log == LOG_STEPS)
    putenv((char *)recording_environment(child->arena, child->optimizer->record_folder));
  dup2(child->output, STDOUT_FILENO);
  dup2(child->log, STDERR_FILENO);
  return child->optimizer->opt ? exec_opt(child->arena, child->optimizer)
                               : run_linked_llvm(child->arena, child->optimizer, child->input);
}

static int open_log(Arena *arena, Error *error) {
  char *path = arena_printf(arena, "%s/vptrcheck-log-XXXXXX", folder_for_temporaries());
  int log = mkstemp(path);
  if (log < 0)
    error_set_fault(error, "%s: cannot create: %s", path, strerror(errno));
  else
    unlink(path);
  return log;
}

static bool map_log(int log, OptimizerRun *run, Error *error) {
  off_t size = lseek(log, 0, SEEK_END);
  void *data = size >= 0 && write_all(log, "", 1)
                   ? mmap(NULL, (size_t)size + 1, PROT_READ, MAP_PRIVATE, log, 0)
                   : MAP_FAILED;
  if (data == MAP_FAILED)
    return error_set_fault(error, "cannot keep the optimizer's log: %s", strerror(errno));
  run->log = data;
  run->log_size = (size_t)size;
  return true;
}

void optimizer_release(OptimizerRun *run) {
  if (run->log) munmap((void *)run->log, run->log_size + 1);
  run->log = NULL;
}

static bool take_output(const Child *child, Text *output, Error *error) {
  const Optimizer *optimizer = child->optimizer;
  bool floods_output = lseek(child->output, 0, SEEK_END) >= IR_MAX_FILE_BYTES;
  if (floods_output || (optimizer->log == LOG_NOTHING && lseek(child->log, 0, SEEK_END) >= IR_MAX_FILE_BYTES))
    return error_set(error, "%s was stopped: it wrote more than the limit of 1 GB to standard %s",
                     optimizer->opt ? optimizer->opt : "LLVM", floods_output ? "output" : "error");
  lseek(child->output, 0, SEEK_SET);
  return descriptor_read(child->output, "the optimizer's output", IR_MAX_FILE_BYTES, output, error);
}

static bool run_once(Arena *arena, const Optimizer *optimizer, const IrInput *input, ProcessResult *result,
                     OptimizerRun *run, Error *error) {
  *run = (OptimizerRun){0};
  Child child = {arena, optimizer, input, open_log(arena, error), -1};
  if (child.log < 0) return false;
  child.output = memfd_create("output", MFD_CLOEXEC);
  // A build of opt with AddressSanitizer would not start under a limit on its address space.
  const ProcessOptions options = {.seconds = optimizer->seconds,
                                  .memory_bytes = optimizer->opt ? 0 : OPTIMIZER_MEMORY,
                                  .input = input->data,
                                  .input_size = optimizer->opt ? input->size : 0};
  *result = (ProcessResult){.out.arena = arena};
  bool ok = (child.output >= 0 ||
             error_set_fault(error, "cannot keep the optimizer's output: %s", strerror(errno))) &&
            process_call(arena, run_child, &child, &options, result, error);
  if (!ok && interrupt_signal()) { // no error, so that the caller keeps the verdicts that it has
    result->end = PROCESS_TIMED_OUT;
    ok = true;
  }
  ok = ok && take_output(&child, &result->out, error) && map_log(child.log, run, error);
  if (child.output >= 0) close(child.output);
  close(child.log);
  return ok;
}

static bool log_ends_with(const OptimizerRun *run, const char *phrase) {
  size_t size = run->log_size < LOG_TAIL ? run->log_size : LOG_TAIL;
  return memmem(run->log + run->log_size - size, size, phrase, strlen(phrase)) != NULL;
}

// Fits the flags and the pipeline to an opt that has just failed. Asking for its version costs a process, so
// that is not done beforehand. Returns whether anything changed, and so whether to run it again.
static bool adapt_to_version(Arena *arena, Optimizer *optimizer, const OptimizerRun *run) {
  if (optimizer->opt && !optimizer->opaque_pointers && log_ends_with(run, "-opaque-pointers"))
    return optimizer->opaque_pointers = true;
  long version = optimizer->opt ? optimizer_version(arena, optimizer) : 0;
  const char *passes = optimizer->passes;
  if (version) optimizer->passes = pipeline_normalize(arena, passes, version);
  return !string_equal(passes, optimizer->passes);
}

static bool refusal(const Optimizer *optimizer, const IrInput *input, const char *message, Error *error) {
  if (!optimizer->opt) return error_set(error, "%s", message);
  if (!strstr(message, "<stdin>:"))
    return error_set(error, "%s refused its input or its pipeline:\n%s", optimizer->opt, message);
  return error_set(error,
                   "%s cannot read %s, which it gets as it is. Use IR from a clang of its own release.\n%s",
                   optimizer->opt, input->path, message);
}

static bool classify(Arena *arena, const Optimizer *optimizer, const IrInput *input,
                     const ProcessResult *result, OptimizerRun *run, Error *error) {
  const char *name = optimizer->opt ? optimizer->opt : "LLVM";
  int code = result->end == PROCESS_EXITED ? result->code : -1;
  size_t length = run->log_size < QUOTED_LOG ? run->log_size : QUOTED_LOG;
  while (length && run->log[length - 1] == '\n') length--;
  const char *own_fault = code == 0 ? NULL : failed_assertion_in(arena, run->log, run->log_size);
  if (own_fault) return error_set(error, "%s", own_fault);
  if (process_was_killed(result)) return error_set_fault(error, "%s was killed by %s", name, run->ending);
  if (code != 0 && (log_ends_with(run, "No space left on device") || log_ends_with(run, "Killed\n")))
    return error_set_fault(error, "%s failed by a fault of the machine: %.*s", name, (int)length, run->log);
  if (code == 0 && !result->out.length)
    return error_set(error, "%s succeeded but wrote no IR to standard output", name);
  if (code == 0)
    run->end = OPTIMIZER_FINISHED;
  else if (result->end == PROCESS_TIMED_OUT || (result->end == PROCESS_SIGNALLED && result->code == SIGXFSZ))
    run->end = OPTIMIZER_TIMED_OUT;
  else if (log_ends_with(run, "Broken module found") || log_ends_with(run, "Broken function found"))
    run->end = OPTIMIZER_BROKE_IR;
  else if (code == NOT_FOUND || code == NOT_EXECUTABLE)
    return error_set_fault(error, "cannot run %s: %.*s", name, (int)length, run->log);
  else if (log_ends_with(run, "The optimization level") && log_ends_with(run, "is no longer supported"))
    return error_set(error, "%s has no pipeline '%s':\n%.*s", name, optimizer->passes,
                     (int)strcspn(run->log, "\n"), run->log);
  else if (code == REFUSED && !log_ends_with(run, "LLVM ERROR") && !log_ends_with(run, "Stack dump"))
    return refusal(optimizer, input, arena_strndup(arena, run->log, length), error);
  else
    run->end = OPTIMIZER_CRASHED;
  return true;
}

bool optimizer_run(Arena *arena, Optimizer *optimizer, const IrInput *input, OptimizerRun *run,
                   Error *error) {
  ProcessResult result;
  if (!optimizer->opt) optimizer->passes = pipeline_normalize(arena, optimizer->passes, VPTRCHECK_LLVM);
  for (;;) {
    if (!run_once(arena, optimizer, input, &result, run, error)) return false;
    if (process_succeeded(&result) || result.end == PROCESS_TIMED_OUT ||
        !adapt_to_version(arena, optimizer, run))
      break;
    optimizer_release(run);
  }
  run->ending = process_describe_end(arena, &result);
  run->output = (IrInput){.path = "<optimized>", .data = text_string(&result.out), .size = result.out.length};
  if (classify(arena, optimizer, input, &result, run, error)) return true;
  optimizer_release(run);
  return false;
}

// Null if the program fails.
static const char *output_of(Arena *arena, const char *const *argv) {
  enum { LONGEST_SECONDS = 30 };
  ProcessResult result;
  Error error;
  bool ok = process_run(arena, argv, &(ProcessOptions){.seconds = LONGEST_SECONDS, .output_limit = 1 << 20},
                        &result, &error);
  return ok && process_succeeded(&result) ? text_string(&result.out) : NULL;
}

long optimizer_version(Arena *arena, const Optimizer *optimizer) {
  if (!optimizer->opt) return VPTRCHECK_LLVM;
  const char *answer = output_of(arena, (const char *[]){optimizer->opt, "--version", NULL});
  return answer ? tool_major_version(answer, "LLVM") : 0;
}

const char *optimizer_expand(Arena *arena, const Optimizer *optimizer) {
  const char *answer = output_of(arena, (const char *[]){optimizer->opt ? optimizer->opt : DEFAULT_OPT,
                                                         arena_printf(arena, "-passes=%s", optimizer->passes),
                                                         "-print-pipeline-passes", "-disable-output", NULL});
  return answer && *answer ? arena_strndup(arena, answer, strcspn(answer, "\n")) : optimizer->passes;
}
