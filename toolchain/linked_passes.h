// Runs LLVM's passes in this process, which they may crash.
#pragma once

#include "support/error.h"

#include <llvm-c/TargetMachine.h>

// Uses the cost model of the module's target, as opt does. Fails only if the pipeline does not parse.
bool passes_run(LLVMModuleRef module, const char *pipeline, Error *error);
// The same without a target, which saves setting one up.
bool passes_run_generic(LLVMModuleRef module, const char *pipeline, Error *error);
// The same as passes_run, but logs each pass to standard error and verifies after it.
bool passes_trace(LLVMModuleRef module, const char *pipeline, Error *error);
// The same as passes_run, with the recorder of steps, which the environment turns on.
bool passes_record(LLVMModuleRef module, const char *pipeline, Error *error);

// For many runs with one target. The machine is null if the module names no target that this LLVM has;
// otherwise the caller disposes of it.
LLVMTargetMachineRef target_machine_create(LLVMModuleRef module);
bool passes_run_with(LLVMModuleRef module, const char *pipeline, LLVMTargetMachineRef machine, Error *error);
