// The border between the recorder and the parts of LLVM that LLVM-C does not reach. bridge.cpp is the other
// side, and decides nothing.
#pragma once

#include <llvm-c/TargetMachine.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct Bridge Bridge;
typedef struct Recorder Recorder;

typedef enum PassScope { SCOPE_LOOP, SCOPE_FUNCTION, SCOPE_CALL_GRAPH, SCOPE_MODULE } PassScope;

// What a pass runs on.
typedef struct PassUnit {
  PassScope scope;
  LLVMModuleRef module;
  const LLVMValueRef *functions; // none for a module
  size_t function_count;
} PassUnit;

// What the bridge calls.

// Null if the environment asks for no record. A recorder lasts as long as one pipeline.
Recorder *recorder_create(Bridge *bridge);
// The name is that of the pass's class, and lasts while the pass runs.
void recorder_before_pass(Recorder *recorder, const char *name, size_t length, const PassUnit *unit);
// The unit is null if the pass has deleted it.
void recorder_after_pass(Recorder *recorder, const PassUnit *unit, bool claims_change);
void recorder_finish(Recorder *recorder);
// What a copy has in place of an operand or an attachment. Null keeps the operand, and drops the attachment.
LLVMValueRef recorder_replace_operand(Recorder *recorder, LLVMValueRef operand);
LLVMMetadataRef recorder_replace_attachment(Recorder *recorder, LLVMMetadataRef node);

// What the bridge offers.

// Like LLVMRunPasses, with a recorder. Returns null, or a message for LLVMDisposeMessage.
char *bridge_run_passes(LLVMModuleRef module, const char *pipeline, LLVMTargetMachineRef machine);
// A tag lasts until its value is deleted. The value that one asks about may be gone.
void *bridge_tag(const Bridge *bridge, LLVMValueRef value);
void bridge_set_tag(Bridge *bridge, LLVMValueRef value, void *tag);
// A hash of all that a global or an instruction has besides its name, its operands and its debug location.
uint64_t bridge_details(LLVMValueRef value);
// Copies a global into another module of its context. The copy still refers to the original's globals.
LLVMValueRef bridge_copy(const Bridge *bridge, LLVMValueRef global, LLVMModuleRef into);
bool bridge_is_distinct(LLVMMetadataRef node);

#ifdef __cplusplus
}
#endif
