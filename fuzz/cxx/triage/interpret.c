// The work happens in a child, because LLVM's reader may crash on what a broken pass has left.
#include "fuzz/cxx/triage/interpret.h"

#include "interpreter/program.h"
#include "ir/load/reader/read.h"
#include "support/process/process.h"

#include <llvm-c/BitReader.h>
#include <llvm-c/BitWriter.h>
#include <llvm-c/Core.h>
#include <llvm-c/Linker.h>
#include <stdio.h>
#include <string.h>

enum { FIRST_CODE = 10 }; // clear of the codes with which LLVM itself exits

typedef struct Request {
  const Strings *paths;
  const char *expected;
} Request;

static InterpretedOutcome judge(const ProgramResult *run, const char *expected) {
  switch (run->end) {
  case PROGRAM_UNDEFINED: printf("is undefined (%s)", run->reason); return INTERPRETED_UNDEFINED;
  case PROGRAM_ABORTED: printf("aborts (%s)", run->reason); return INTERPRETED_WRONG;
  case PROGRAM_EXITED:
    if (!run->exit_code && string_equal(text_string(&run->output), expected)) return INTERPRETED_RIGHT;
    printf("prints the wrong output");
    return INTERPRETED_WRONG;
  default: printf("is beyond the interpreter (%s)", run->reason); return INTERPRETED_UNKNOWN;
  }
}

// The module is the whole program, so nothing can replace a weak alias, such as that of a weak constructor.
static void settle_aliases(LLVMModuleRef module) {
  for (LLVMValueRef alias = LLVMGetFirstGlobalAlias(module); alias; alias = LLVMGetNextGlobalAlias(alias))
    if (LLVMGetLinkage(alias) == LLVMWeakAnyLinkage) LLVMSetLinkage(alias, LLVMExternalLinkage);
}

// Each file is loaded in a context of its own, and only bitcode gets it into another.
static bool link_into(LoadedModule *whole, const LoadedModule *part) {
  LLVMModuleRef copy;
  return !LLVMParseBitcodeInContext2(whole->context, LLVMWriteBitcodeToMemoryBuffer(part->module), &copy) &&
         !LLVMLinkModules2(whole->module, copy);
}

static int interpret_in_child(void *context) {
  const Request *request = context;
  Arena arena = {0};
  LoadedModule loaded = {0};
  Error error;
  for (size_t i = 0; i < request->paths->count; i++) {
    LoadedModule part = {0};
    if (!ir_load_file(&arena, request->paths->items[i], &part, &error) || (i && !link_into(&loaded, &part))) {
      printf(part.invalid ? "fails the verifier" : "cannot be read by LLVM %d", VPTRCHECK_LLVM);
      return FIRST_CODE + (part.invalid ? INTERPRETED_INVALID : INTERPRETED_UNKNOWN);
    }
    if (!i) loaded = part;
  }
  settle_aliases(loaded.module);
  ProgramResult run = program_run(&arena, ir_read(&arena, &loaded), &(ProgramOptions){0});
  return FIRST_CODE + (int)judge(&run, request->expected);
}

bool interpret_bitcode(Arena *arena, const Strings *paths, const char *expected, Interpretation *result,
                       Error *error) {
  const ProcessOptions limits = {.seconds = 60, .memory_bytes = 2ULL << 30, .output_limit = 1 << 12};
  ProcessResult child;
  if (!process_call(arena, interpret_in_child, &(Request){paths, expected}, &limits, &child, error))
    return false;
  bool answered = child.end == PROCESS_EXITED && child.code >= FIRST_CODE &&
                  child.code <= FIRST_CODE + INTERPRETED_UNKNOWN;
  *result = answered
                ? (Interpretation){(InterpretedOutcome)(child.code - FIRST_CODE), text_string(&child.out)}
                : (Interpretation){INTERPRETED_UNKNOWN, "cannot be read"};
  return true;
}
