#include "toolchain/linked_passes.h"

#include "toolchain/recorder/bridge.h"

#include <llvm-c/Core.h>
#include <llvm-c/Target.h>
#include <llvm-c/Transforms/PassBuilder.h>
#include <stddef.h>

static bool run(LLVMModuleRef module, const char *pipeline, LLVMTargetMachineRef machine, bool traced,
                Error *error) {
  LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
  LLVMPassBuilderOptionsSetDebugLogging(options, traced);
  LLVMPassBuilderOptionsSetVerifyEach(options, traced);
  LLVMErrorRef failure = LLVMRunPasses(module, pipeline, machine, options);
  LLVMDisposePassBuilderOptions(options);
  if (!failure) return true;
  char *message = LLVMGetErrorMessage(failure);
  error_set(error, "bad pipeline '%s': %s", pipeline, message);
  LLVMDisposeErrorMessage(message);
  return false;
}

LLVMTargetMachineRef target_machine_create(LLVMModuleRef module) {
  const char *triple = LLVMGetTarget(module);
  if (!*triple) return NULL;
  LLVMInitializeAllTargetInfos();
  LLVMInitializeAllTargets();
  LLVMInitializeAllTargetMCs();
  LLVMTargetRef target;
  if (LLVMGetTargetFromTriple(triple, &target, NULL)) return NULL;
  return LLVMCreateTargetMachine(target, triple, "", "", LLVMCodeGenLevelDefault, LLVMRelocDefault,
                                 LLVMCodeModelDefault);
}

static bool run_for_target(LLVMModuleRef module, const char *pipeline, bool traced, Error *error) {
  LLVMTargetMachineRef machine = target_machine_create(module);
  bool ok = run(module, pipeline, machine, traced, error);
  if (machine) LLVMDisposeTargetMachine(machine);
  return ok;
}

bool passes_run(LLVMModuleRef module, const char *pipeline, Error *error) {
  return run_for_target(module, pipeline, false, error);
}

bool passes_trace(LLVMModuleRef module, const char *pipeline, Error *error) {
  return run_for_target(module, pipeline, true, error);
}

bool passes_record(LLVMModuleRef module, const char *pipeline, Error *error) {
  LLVMTargetMachineRef machine = target_machine_create(module);
  char *message = bridge_run_passes(module, pipeline, machine);
  if (machine) LLVMDisposeTargetMachine(machine);
  if (!message) return true;
  error_set(error, "bad pipeline '%s': %s", pipeline, message);
  LLVMDisposeMessage(message);
  return false;
}

bool passes_run_with(LLVMModuleRef module, const char *pipeline, LLVMTargetMachineRef machine, Error *error) {
  return run(module, pipeline, machine, false, error);
}

bool passes_run_generic(LLVMModuleRef module, const char *pipeline, Error *error) {
  return run(module, pipeline, NULL, false, error);
}
