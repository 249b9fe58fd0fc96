// Marks the model, simplifies the module, and then tracks the pointers that are left. Most pointers in
// clang's output only pass through variables and tiny functions, and need no tracking once those are gone.
#include "audit/instrument/instrument.h"

#include "audit/instrument/instrumenter.h"
#include "ir/load/llvm_compat.h"
#include "ir/load/load.h"
#include "support/text.h"
#include "toolchain/linked_passes.h"

#include <llvm-c/DebugInfo.h>
#include <llvm-c/Target.h>
#include <string.h>

// None of these passes replaces a pointer by another that merely compares equal, as GVN would.
static const char PROMOTE[] = "function(sroa)";
static const char PROMOTE_AND_INLINE[] =
    "function(lower-expect,sroa,simplifycfg),cgscc(inline,function(sroa,simplifycfg))";

static const char DONE[] = "vptrcheck.instrumented";

static bool has_code(LLVMValueRef function) {
  return !LLVMIsDeclaration(function) &&
         !LLVMGetEnumAttributeAtIndex(function, ON_FUNCTION, attribute_kind("naked"));
}

static void track_module(Instrumenter *in) {
  Arena scratch = {0};
  EACH_FUNCTION(function, in->module) {
    if (!has_code(function)) continue;
    track_function(in, &scratch, function);
    arena_reset(&scratch);
  }
  arena_free(&scratch);
  // Even a pure function now writes to the shadow.
  EACH_FUNCTION(function, in->module) {
    if (has_code(function)) LLVMRemoveEnumAttributeAtIndex(function, ON_FUNCTION, attribute_kind("memory"));
  }
}

static bool instrument(Instrumenter *in, const InstrumentOptions *options, Error *error) {
  EACH_FUNCTION(function, in->module) {
    if (has_code(function)) mark_function(in, function);
  }
  if (options->strip_debug_info) LLVMStripModuleDebugInfo(in->module);
  // The tracking relies on there being no unreachable blocks and no critical edges.
  const char *passes =
      arena_printf(in->arena, "always-inline,%s,function(%s,break-crit-edges)",
                   options->inline_first ? PROMOTE_AND_INLINE : PROMOTE, llvm_unreachable_blocks_pass());
  if (!passes_run_generic(in->module, passes, error)) return false;
  track_module(in);
  remove_marks(in);
  LLVMGetOrInsertNamedMetadata(in->module, DONE, strlen(DONE));
  const char *complaint = ir_verify(in->arena, in->module, NULL);
  return !complaint || error_set(error, "internal error: the instrumented module is invalid: %s", complaint);
}

bool instrument_module(LLVMModuleRef module, const InstrumentOptions *options, Error *error) {
  if (LLVMGetNamedMetadata(module, DONE, strlen(DONE))) return true;
  if (LLVMPointerSize(LLVMGetModuleDataLayout(module)) != sizeof(PointerToken))
    return error_set(error, "run-time checks need a 64-bit target, not %s", LLVMGetTarget(module));
  Arena arena = {0};
  LLVMContextRef context = LLVMGetModuleContext(module);
  Instrumenter in = {.arena = &arena,
                     .module = module,
                     .context = context,
                     .builder = LLVMCreateBuilderInContext(context),
                     .word = LLVMInt64TypeInContext(context),
                     .pointer = LLVMPointerTypeInContext(context, 0)};
  bool ok = instrument(&in, options, error);
  LLVMDisposeBuilder(in.builder);
  arena_free(&arena);
  return ok;
}
