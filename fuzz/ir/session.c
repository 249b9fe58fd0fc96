#include "fuzz/ir/session.h"

#include "toolchain/tools.h"

enum { OLDEST_OPT = 14, PROBE_SECONDS = 60 };

const char *tested_optimizer_identify(Arena *arena, TestedOptimizer *tested, Error *error) {
  const char *line = tested->opt ? tool_version(arena, tested->opt, error) : linked_llvm_version(arena);
  if (!line) return NULL;
  tested->version = tool_major_version(line, "LLVM");
  if (tested->version >= OLDEST_OPT) return line;
  error_set(error, "%s is not the opt of LLVM %d or later: its version is '%s'", tested->opt, OLDEST_OPT,
            line);
  return NULL;
}

static IrTestResult run(Session *session, const IrTestCase *test, const char **output) {
  session->tests++;
  const IrTestResult *result =
      session->broken ? NULL : test_process_run(session->process, test, output, &session->error);
  session->broken = !result;
  return result ? *result : (IrTestResult){.end = IR_TEST_BAD_MODULE};
}

IrTestResult session_try(Session *session, const IrTestCase *test) {
  return run(session, test, NULL);
}

const char *session_optimize(Session *session, Arena *arena, const char *module, const char *pipeline) {
  const char *output = NULL;
  run(session, &(IrTestCase){.module = module, .pipeline = pipeline, .keep_output = true}, &output);
  return output ? arena_strdup(arena, output) : NULL;
}

bool session_accepts(Session *session, const char *pipeline, Error *error) {
  IrTestResult result =
      session_try(session, &(IrTestCase){.module = "", .pipeline = pipeline, .seconds = PROBE_SECONDS});
  if (session->broken) return error_set(error, "%s", session->error.message);
  if (result.end == IR_TEST_BAD_PIPELINE || result.end == IR_TEST_BAD_MODULE)
    return error_set(error, "%s", result.detail);
  return result.end != IR_TEST_FAILED ||
         error_set(error, "the pipeline '%s' fails even on an empty module: %s", pipeline, result.detail);
}

// A crash or a hang on a real function may be a bug, and is left for the search to find.
bool session_probe(Session *session, const char *pipeline, Error *error) {
  if (!session_accepts(session, pipeline, error)) return false;
  if (!session->tested.opt) return true;
  IrTestResult result = session_try(
      session, &(IrTestCase){.module = "define void @f() {\n  ret void\n}\n", .pipeline = "verify"});
  bool unloadable = result.end == IR_TEST_INCONCLUSIVE && result.kind == FAILURE_INVALID_IR;
  return !unloadable || error_set(error, "%s is unusable: its output for a trivial module does not load:\n%s",
                                  session->tested.opt, result.detail);
}
