// A function's body, in two walks: the first creates every block and register, so that the second can refer
// to those that come later. Debug intrinsics do not appear: LLVM turns them into records when it loads them.
#include "ir/load/reader/reader.h"
#include "ir/text/scan.h"

#include <string.h>

typedef struct Body {
  Reader *reader;
  IrFunction *function;
  Arena locals_arena;
  uint32_t unnamed; // LLVM numbers the unnamed arguments, blocks and results of a function in one sequence
} Body;

static const char *local_name(Body *body, LLVMValueRef value) {
  Reader *reader = body->reader;
  size_t length;
  const char *name = LLVMGetValueName2(value, &length);
  if (length) {
    Text text = {.arena = &body->locals_arena};
    text_add(&text, "%");
    text_add_ir_name(&text, name, length);
    return arena_strdup(reader->arena, text.data);
  }
  if (body->unnamed == reader->numbered_names.count)
    PUSH(reader->scratch, &reader->numbered_names, arena_printf(reader->arena, "%%%u", body->unnamed));
  return reader->numbered_names.items[body->unnamed++];
}

static void define_register(Body *body, LLVMValueRef llvm, IrValue *value) {
  value->kind = IR_REGISTER;
  value->index = body->function->register_count++;
  value->name = local_name(body, llvm);
  map_put_pointer(&body->locals_arena, &body->reader->locals, llvm, value);
}

static bool has_continuation(LLVMValueRef inst) {
  if (!LLVMIsACallInst(inst))
    return LLVMIsACatchSwitchInst(inst) || LLVMIsACatchPadInst(inst) || LLVMIsACatchReturnInst(inst);
  return string_equal(LLVMGetValueName2(LLVMGetCalledValue(inst), &(size_t){0}), "llvm.experimental.guard");
}

static uint32_t count_instructions(LLVMValueRef function) {
  uint32_t count = 0;
  FOR_EACH_BLOCK(block, function) {
    FOR_EACH_INSTRUCTION(inst, block) {
      count += has_continuation(inst) ? 2 : 1;
    }
  }
  return count;
}

static IrInst *append_instruction(Body *body, IrBlock *block, IrInst *insts, const IrType *type) {
  IrInst *inst = &insts[body->function->inst_count];
  *inst = (IrInst){.type = type, .block = block, .index = body->function->inst_count++};
  block->inst_count++;
  return inst;
}

static void define_block(Body *body, LLVMBasicBlockRef llvm, IrBlock *block, IrInst *insts) {
  Reader *reader = body->reader;
  block->function = body->function;
  block->name = local_name(body, LLVMBasicBlockAsValue(llvm));
  block->insts = insts + body->function->inst_count;
  map_put_pointer(&body->locals_arena, &reader->locals, llvm, block);
  FOR_EACH_INSTRUCTION(llvm_inst, llvm) {
    IrInst *inst =
        append_instruction(body, block, insts,
                           is_funclet_pad(llvm_inst) ? read_exception_type(reader)
                                                     : read_value_type(reader, LLVMTypeOf(llvm_inst)));
    if (has_continuation(llvm_inst))
      append_instruction(body, block, insts,
                         read_type(reader, LLVMVoidTypeInContext(LLVMGetModuleContext(reader->llvm))))
          ->flags = IR_CONTINUATION;
    if (inst->type->kind == IR_VOID) continue;
    IrValue *result = NEW(reader->arena, IrValue);
    *result = (IrValue){.type = inst->type, .inst = inst};
    define_register(body, llvm_inst, result);
    inst->result = result;
  }
}

static bool computes_with_floats(const IrInst *inst) {
  const IrType *type = inst->type->kind == IR_VECTOR ? inst->type->element : inst->type;
  const IrFunction *callee = ir_direct_callee(inst);
  return (inst->op >= IR_FADD && inst->op <= IR_SITOFP) ||
         (type->kind == IR_FLOAT && callee && callee->library);
}

static bool has_funclets(const IrFunction *function) {
  return function->personality && starts_with(function->personality->name, "__CxxFrameHandler");
}

static void check_pad(Reader *reader, LLVMValueRef pad) {
  if (is_funclet_pad(pad) != has_funclets(reader->function))
    reader_reject(reader, "this kind of pad with personality %s", reader->function->personality->name);
}

static void read_instruction(Reader *reader, LLVMValueRef llvm, IrInst *inst) {
  LLVMOpcode opcode = LLVMGetInstructionOpcode(llvm);
  inst->flags = llvm_instruction_flags(llvm, opcode);
  read_operation(reader, llvm, opcode, inst);
  if (is_funclet_pad(llvm) || LLVMIsALandingPadInst(llvm)) check_pad(reader, llvm);
  if (reader->problem) return;
  check_address_spaces(reader, llvm, inst);
  read_instruction_metadata(reader, llvm, inst);
  if (reader->function->attributes->flags & IR_ODD_FLOATS && computes_with_floats(inst))
    reader_reject(reader, "%s under a function-wide fast-math or denormal mode", ir_opcode_name(inst->op));
}

static void read_blocks(Body *body, LLVMValueRef llvm, uint32_t inst_count) {
  Reader *reader = body->reader;
  IrFunction *function = body->function;
  IrBlock *blocks = NEW_ARRAY(reader->arena, IrBlock, LLVMCountBasicBlocks(llvm));
  IrInst *insts = NEW_ARRAY(reader->arena, IrInst, inst_count), *next = insts;
  FOR_EACH_BLOCK(block, llvm) {
    blocks[function->block_count].index = function->block_count;
    define_block(body, block, &blocks[function->block_count++], insts);
  }
  FOR_EACH_BLOCK(block, llvm) {
    FOR_EACH_INSTRUCTION(inst, block) {
      if (reader->problem) return;
      read_instruction(reader, inst, next);
      next += has_continuation(inst) ? 2 : 1;
    }
  }
  if (has_funclets(function) && !reader->problem) check_funclets(reader);
  spell_out_disjoint_scopes(reader, insts, inst_count);
  if (!reader->problem) function->blocks = blocks;
}

// Under these, a fault of the hardware may be caught too.
static const char ASYNCHRONOUS_PERSONALITIES[] = "_except_handler* __C_specific_handler ProcessCLRException";

static void read_personality(Reader *reader, LLVMValueRef llvm, IrFunction *function) {
  if (!LLVMHasPersonalityFn(llvm)) return;
  function->personality = read_constant(reader, LLVMGetPersonalityFn(llvm))->global;
  const char *name = function->personality ? function->personality->name : "that is not a function";
  if (!function->personality || word_list_has(ASYNCHRONOUS_PERSONALITIES, name, strlen(name)))
    reader_reject(reader, "personality %s", name);
}

// The attribute holds the least value in its upper half, and the greatest or 0 in its lower.
static bool allows_our_vscale(LLVMValueRef function) {
  unsigned kind = LLVMGetEnumAttributeKindForName("vscale_range", strlen("vscale_range"));
  LLVMAttributeRef range = LLVMGetEnumAttributeAtIndex(function, (unsigned)LLVMAttributeFunctionIndex, kind);
  uint64_t ends = range ? LLVMGetEnumAttributeValue(range) : 0;
  return ends >> 32 <= IR_VSCALE && (!(uint32_t)ends || (uint32_t)ends >= IR_VSCALE);
}

void read_body(Reader *reader, LLVMValueRef llvm, IrFunction *function) {
  Body body = {.reader = reader, .function = function};
  reader->function = function;
  reader->llvm_function = llvm;
  reader->uses_vscale = false;
  for (uint32_t i = 0; i < function->param_count; i++) {
    define_register(&body, LLVMGetParam(llvm, i), (IrValue *)&function->params[i]);
    reader->uses_vscale |= function->params[i].type->scalable;
  }
  if (function->defined) {
    uint32_t inst_count = count_instructions(llvm);
    if (inst_count > IR_MAX_INSTRUCTIONS)
      reader_reject(reader, "a function of more than %d instructions", IR_MAX_INSTRUCTIONS);
    if (LLVMGetGC(llvm)) reader_reject(reader, "a garbage collector");
    if (LLVMHasPrologueData(llvm)) reader_reject(reader, "prologue data");
    read_personality(reader, llvm, function);
    if (!reader->problem) read_blocks(&body, llvm, inst_count);
  }
  function->uses_vscale = reader->uses_vscale;
  if (function->uses_vscale && !allows_our_vscale(llvm)) {
    reader_reject(reader, "a vscale_range without %d", IR_VSCALE);
    function->blocks = NULL;
  }
  if (!function->blocks) function->block_count = function->inst_count = 0;
  reader->function = NULL;
  reader->locals = (Map){0};
  arena_free(&body.locals_arena);
}
