// Closed programs: the interpreter against native execution, and the encoder against the interpreter.
#include "bench/selfcheck/checks.h"
#include "interpreter/accesses.h"
#include "interpreter/program.h"
#include "ir/load/inspect.h"
#include "ir/load/reader/read.h"

#include <inttypes.h>
#include <llvm-c/ExecutionEngine.h>
#include <stdlib.h>
#include <string.h>

enum { UNROLL = 8 };

// The output of a program that is defined and has one behaviour, or null.
static const char *interpret(SelfcheckCase *item, const IrModule *module) {
  ProgramResult result = program_run(item->arena, module, &(ProgramOptions){0});
  if (result.end == PROGRAM_EXITED && !result.nondeterministic) return text_string(&result.output);
  item->reason = result.nondeterministic ? "the program has several behaviours" : result.reason;
  return NULL;
}

// Returns a declaration that has taken the place of @trace.
static LLVMValueRef declare_trace(LLVMModuleRef module) {
  LLVMContextRef context = LLVMGetModuleContext(module);
  LLVMTypeRef number = LLVMInt64TypeInContext(context);
  LLVMValueRef old = LLVMGetNamedFunction(module, "trace");
  LLVMValueRef trace =
      LLVMAddFunction(module, "observe", LLVMFunctionType(LLVMVoidTypeInContext(context), &number, 1, false));
  if (!old) return trace;
  LLVMReplaceAllUsesWith(old, trace);
  LLVMDeleteFunction(old);
  return trace;
}

static void record(Text *output, int64_t value) {
  text_printf(output, "%" PRId64 "\n", value);
}

static LLVMValueRef host_pointer(LLVMContextRef context, uintptr_t address) {
  return LLVMConstIntToPtr(LLVMConstInt(LLVMInt64TypeInContext(context), address, false),
                           LLVMPointerTypeInContext(context, 0));
}

static void trace_into(LLVMModuleRef module, Text *output) {
  LLVMContextRef context = LLVMGetModuleContext(module);
  LLVMValueRef trace = declare_trace(module);
  LLVMBuilderRef builder = LLVMCreateBuilderInContext(context);
  LLVMPositionBuilderAtEnd(builder, LLVMAppendBasicBlockInContext(context, trace, ""));
  LLVMValueRef arguments[] = {host_pointer(context, (uintptr_t)output), LLVMGetParam(trace, 0)};
  LLVMTypeRef types[] = {LLVMTypeOf(arguments[0]), LLVMTypeOf(arguments[1])};
  LLVMBuildCall2(builder, LLVMFunctionType(LLVMVoidTypeInContext(context), types, 2, false),
                 host_pointer(context, (uintptr_t)record), arguments, 2, "");
  LLVMBuildRetVoid(builder);
  LLVMDisposeBuilder(builder);
}

// Compiles without optimization and runs in this process. Returns false if LLVM has no JIT for the host.
static bool run_natively(LLVMModuleRef module, Text *output) {
  LLVMLinkInMCJIT();
  if (LLVMInitializeNativeTarget() || LLVMInitializeNativeAsmPrinter()) return false;
  trace_into(module, output);
  struct LLVMMCJITCompilerOptions options;
  LLVMInitializeMCJITCompilerOptions(&options, sizeof options);
  options.EnableFastISel = true;
  LLVMExecutionEngineRef engine;
  char *message = NULL;
  bool failed =
      LLVMCreateMCJITCompilerForModule(&engine, LLVMCloneModule(module), &options, sizeof options, &message);
  LLVMDisposeMessage(message);
  if (failed) return false;
  // C has no conversion from an integer to a function pointer that every compiler accepts quietly.
  uint64_t address = LLVMGetFunctionAddress(engine, "main");
  int (*program)(void);
  memcpy(&program, &address, sizeof program);
  program();
  LLVMDisposeExecutionEngine(engine);
  return true;
}

SelfcheckStatus check_native(SelfcheckCase *item) {
  LoadedModule loaded;
  if (!case_load(item, item->before = case_generate(item, true), &loaded)) return STATUS_DISAGREED;
  const char *expected = interpret(item, ir_read(item->arena, &loaded));
  Text output = {.arena = item->arena};
  SelfcheckStatus status = expected ? STATUS_AGREED : STATUS_SKIPPED;
  if (expected && !run_natively(loaded.module, &output))
    status = case_end(item, STATUS_UNDECIDED, "there is no JIT for this host");
  else if (expected && !string_equal(expected, text_string(&output)))
    status = case_end(item, STATUS_DISAGREED, "the native output differs");
  ir_unload(&loaded);
  return status;
}

static void add_attribute(LLVMValueRef function, const char *name, uint64_t value) {
  LLVMContextRef context = LLVMGetModuleContext(LLVMGetGlobalParent(function));
  LLVMAddAttributeAtIndex(
      function, (unsigned)LLVMAttributeFunctionIndex,
      LLVMCreateEnumAttribute(context, LLVMGetEnumAttributeKindForName(name, strlen(name)), value));
}

// Calls of these two are observable, but neither sees the program's memory.
typedef struct Observers {
  LLVMBuilderRef builder;
  LLVMValueRef trace, stop;
} Observers;

static Observers declare_observers(LLVMModuleRef module) {
  enum { INACCESSIBLE_MEMORY_ONLY = 3 << 2 };
  LLVMContextRef context = LLVMGetModuleContext(module);
  Observers observers = {
      LLVMCreateBuilderInContext(context), declare_trace(module),
      LLVMAddFunction(module, "stop", LLVMFunctionType(LLVMVoidTypeInContext(context), NULL, 0, false))};
  LLVMValueRef both[] = {observers.trace, observers.stop};
  for (size_t i = 0; i < COUNT_OF(both); i++) {
    add_attribute(both[i], "memory", INACCESSIBLE_MEMORY_ONLY);
    add_attribute(both[i], "nounwind", 0);
  }
  add_attribute(observers.stop, "noreturn", 0);
  return observers;
}

static void build_call(const Observers *observers, LLVMValueRef callee, LLVMValueRef *argument) {
  LLVMBuildCall2(observers->builder, LLVMGlobalGetValueType(callee), callee, argument, argument != NULL, "");
}

// A volatile or atomic access is an event, which a function that only prints does not make.
static bool has_other_events(const IrModule *module) {
  for (uint32_t i = 0; i < module->global_count; i++) {
    const IrFunction *function = module->globals[i]->function;
    for (uint32_t j = 0; function && function->blocks && j < function->block_count; j++)
      for (uint32_t k = 0; k < function->blocks[j].inst_count; k++)
        if (access_is_observable(&function->blocks[j].insts[k])) return true;
  }
  return false;
}

// Makes `main` a function of no input: it sets the variables itself, and never returns to show them.
static void close_main(const Observers *observers, LLVMValueRef main) {
  LLVMPositionBuilderBefore(observers->builder, LLVMGetFirstInstruction(LLVMGetEntryBasicBlock(main)));
  for (LLVMValueRef global = LLVMGetFirstGlobal(LLVMGetGlobalParent(main)); global;
       global = LLVMGetNextGlobal(global))
    if (!LLVMIsGlobalConstant(global))
      LLVMSetAlignment(LLVMBuildStore(observers->builder, LLVMGetInitializer(global), global), 1);
  FOR_EACH_BLOCK(block, main) {
    if (LLVMGetInstructionOpcode(LLVMGetBasicBlockTerminator(block)) != LLVMRet) continue;
    LLVMPositionBuilderBefore(observers->builder, LLVMGetBasicBlockTerminator(block));
    build_call(observers, observers->stop, NULL);
  }
}

// A function that prints these numbers, but for a flipped bit in the one with index `mistake`.
static void add_printer(const Observers *observers, LLVMValueRef main, const char *name, const char *output,
                        size_t mistake) {
  LLVMModuleRef module = LLVMGetGlobalParent(main);
  LLVMContextRef context = LLVMGetModuleContext(module);
  LLVMValueRef function = LLVMAddFunction(module, name, LLVMGlobalGetValueType(main));
  LLVMPositionBuilderAtEnd(observers->builder, LLVMAppendBasicBlockInContext(context, function, ""));
  char *end;
  for (size_t i = 0; *output; i++, output = end + 1) {
    uint64_t number = (uint64_t)strtoll(output, &end, 10) ^ (i == mistake);
    build_call(observers, observers->trace,
               &(LLVMValueRef){LLVMConstInt(LLVMInt64TypeInContext(context), number, false)});
  }
  build_call(observers, observers->stop, NULL);
  LLVMBuildUnreachable(observers->builder);
}

static FunctionResult decide(SelfcheckCase *item, const IrModule *module, const char *target) {
  StrategyOptions options = {UNROLL, UNROLL, .timeout = item->timeout};
  for (uint32_t i = 0; i < module->global_count; i++)
    if (module->globals[i]->function && module->globals[i]->function->defined)
      PUSH(item->arena, &options.must_inline, module->globals[i]->name);
  return prover_decide(item->prover, item->arena, ir_find_global(module, "main")->function,
                       ir_find_global(module, target)->function, &options);
}

static SelfcheckStatus compare_with_encoder(SelfcheckCase *item, const IrModule *module, bool has_mistake) {
  FunctionResult result = decide(item, module, "printed");
  SelfcheckStatus status = case_expect_proof(item, &result);
  if (status != STATUS_AGREED) return status;
  if (result.verdict == VERDICT_BOUNDED) return case_end(item, STATUS_UNDECIDED, result.reason);
  if (result.vacuous) return case_end(item, STATUS_DISAGREED, "the encoder finds no defined execution");
  if (has_mistake && verdict_is_proof(decide(item, module, "misprinted").verdict))
    return case_end(item, STATUS_DISAGREED, "the encoder also proves a wrong output");
  return STATUS_AGREED;
}

SelfcheckStatus check_closed(SelfcheckCase *item) {
  LoadedModule loaded;
  if (!case_load(item, item->before = case_generate(item, true), &loaded)) return STATUS_DISAGREED;
  const IrModule *module = ir_read(item->arena, &loaded);
  item->reason = "the program has volatile or atomic accesses";
  const char *output = has_other_events(module) ? NULL : interpret(item, module);
  SelfcheckStatus status = STATUS_SKIPPED;
  if (output) {
    size_t lines = 0;
    for (const char *c = output; *c; c++) lines += *c == '\n';
    Observers observers = declare_observers(loaded.module);
    LLVMValueRef main = LLVMGetNamedFunction(loaded.module, "main");
    close_main(&observers, main);
    add_printer(&observers, main, "printed", output, SIZE_MAX);
    // One case in eight tries a wrong output too, since a refutation costs much more than a proof.
    bool has_mistake = lines && item->seed % 8 == 0;
    if (has_mistake) add_printer(&observers, main, "misprinted", output, hash_mix(0, item->seed) % lines);
    LLVMDisposeBuilder(observers.builder);
    status = compare_with_encoder(
        item, ir_read(item->arena, &(LoadedModule){.input.path = "closed.ll", .module = loaded.module}),
        has_mistake);
    if (status != STATUS_AGREED) item->before = ir_print(item->arena, "closed.ll", loaded.module).data;
  }
  ir_unload(&loaded);
  return status;
}
