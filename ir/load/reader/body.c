// A function's body, in two walks: the first creates every block and register, so that the second can refer
// to those that come later. Debug intrinsics do not appear: LLVM turns them into records when it loads them.
#include "ir/load/reader/reader.h"
#include "ir/text/scan.h"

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

static uint32_t count_instructions(LLVMValueRef function) {
  uint32_t count = 0;
  FOR_EACH_BLOCK(block, function) {
    FOR_EACH_INSTRUCTION(inst, block) {
      count++;
    }
  }
  return count;
}

static void define_block(Body *body, LLVMBasicBlockRef llvm, IrBlock *block, IrInst *insts) {
  Reader *reader = body->reader;
  block->function = body->function;
  block->name = local_name(body, LLVMBasicBlockAsValue(llvm));
  block->insts = insts + body->function->inst_count;
  map_put_pointer(&body->locals_arena, &reader->locals, llvm, block);
  FOR_EACH_INSTRUCTION(llvm_inst, llvm) {
    IrInst *inst = &insts[body->function->inst_count];
    inst->index = body->function->inst_count++;
    inst->block = block;
    inst->type = read_value_type(reader, LLVMTypeOf(llvm_inst));
    block->inst_count++;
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

static void read_instruction(Reader *reader, LLVMValueRef llvm, IrInst *inst) {
  LLVMOpcode opcode = LLVMGetInstructionOpcode(llvm);
  inst->flags = llvm_instruction_flags(llvm, opcode);
  read_operation(reader, llvm, opcode, inst);
  if (reader->problem) return;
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
      read_instruction(reader, inst, next++);
    }
  }
  spell_out_disjoint_scopes(reader, insts, inst_count);
  if (!reader->problem) function->blocks = blocks;
}

static void read_personality(Reader *reader, LLVMValueRef llvm, IrFunction *function) {
  if (!LLVMHasPersonalityFn(llvm)) return;
  function->personality = read_constant(reader, LLVMGetPersonalityFn(llvm))->global;
  const char *name = function->personality ? function->personality->name : "that is not a function";
  if (!starts_with(name, "__gxx_personality_") && !starts_with(name, "__gcc_personality_"))
    reader_reject(reader, "personality %s", name);
}

void read_body(Reader *reader, LLVMValueRef llvm, IrFunction *function) {
  Body body = {.reader = reader, .function = function};
  reader->function = function;
  reader->llvm_function = llvm;
  for (uint32_t i = 0; i < function->param_count; i++)
    define_register(&body, LLVMGetParam(llvm, i), (IrValue *)&function->params[i]);
  if (function->defined) {
    uint32_t inst_count = count_instructions(llvm);
    if (inst_count > IR_MAX_INSTRUCTIONS)
      reader_reject(reader, "a function of more than %d instructions", IR_MAX_INSTRUCTIONS);
    if (LLVMGetGC(llvm)) reader_reject(reader, "a garbage collector");
    if (LLVMHasPrologueData(llvm)) reader_reject(reader, "prologue data");
    read_personality(reader, llvm, function);
    if (!reader->problem) read_blocks(&body, llvm, inst_count);
  }
  if (!function->blocks) function->block_count = function->inst_count = 0;
  reader->function = NULL;
  reader->locals = (Map){0};
  arena_free(&body.locals_arena);
}
