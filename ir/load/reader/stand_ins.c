// Inline asm, type tests, guards and the run-time library of funclets become calls of declarations that we
// make up. A declaration's name says all that matters about it, so that two modules agree on it.
#include "ir/load/reader/reader.h"

#include <string.h>

static IrFunction *declare(Reader *reader, const char *name, const IrInst *call, uint32_t flags) {
  IrModule *module = reader->module;
  IrGlobal *global = NEW(reader->arena, IrGlobal);
  IrFunction *function = NEW(reader->arena, IrFunction);
  IrAttributes *attributes = NEW(reader->arena, IrAttributes);
  IrValue *params = NEW_ARRAY(reader->arena, IrValue, call->operand_count);
  for (uint32_t i = 0; i < call->operand_count; i++)
    params[i] = (IrValue){.type = call->operands[i]->type, .index = i, .name = "%"};
  *attributes = (IrAttributes){.flags = flags,
                               .param_count = call->operand_count,
                               .params = NEW_ARRAY(reader->arena, IrValueAttributes, call->operand_count)};
  *global =
      (IrGlobal){arena_strdup(reader->arena, name), module->global_count, .align = 1, .function = function};
  *function = (IrFunction){module,
                           global,
                           call->type,
                           call->operand_count,
                           params,
                           .attributes = attributes,
                           .libfunc = ir_library_find(name)};
  reader_add_global(reader, global);
  return function;
}

static const IrValue *address_of(Reader *reader, const IrGlobal *global) {
  LLVMTypeRef pointer = LLVMPointerTypeInContext(LLVMGetModuleContext(reader->llvm), 0);
  IrValue address = {IR_ADDRESS, read_type(reader, pointer), .global = global,
                     .hash = hash_string(global->name)};
  return arena_copy(reader->arena, &address, sizeof address);
}

void call_runtime(Reader *reader, const char *name, uint32_t flags, IrInst *inst) {
  Text full_name = {.arena = reader->scratch};
  text_printf(&full_name, "%s of the run-time library", name);
  for (uint32_t i = 0; i < inst->operand_count; i++) {
    const IrType *type = inst->operands[i]->type;
    if (type->kind != IR_PTR && type->kind != IR_INT)
      reader_reject(reader, "a %s with such an operand", name);
    text_printf(&full_name, type->kind == IR_PTR ? ", ptr" : ", i%u", type->bits);
  }
  const IrGlobal *global = ir_find_global(reader->module, full_name.data);
  IrAttributes site = {.param_count = inst->operand_count,
                       .params = NEW_ARRAY(reader->arena, IrValueAttributes, inst->operand_count)};
  inst->op = IR_CALL;
  inst->attributes = arena_copy(reader->arena, &site, sizeof site);
  inst->callee = address_of(reader, global ? global : declare(reader, full_name.data, inst, flags)->global);
}

// A guard may leave the function for good, with the memory and the state in its bundle. It goes on only if
// its condition holds.
void read_guard(Reader *reader, LLVMValueRef call, IrInst *inst) {
  static const IrValueAttributes NO_PARAMS[1];
  static const IrAttributes NO_ATTRIBUTES = {.param_count = 1, .params = NO_PARAMS};
  const IrAttributes *site = inst->attributes;
  unsigned attribute_count = LLVMGetCallSiteAttributeCount(call, (unsigned)LLVMAttributeFunctionIndex);
  for (unsigned i = 1; i <= site->param_count; i++) attribute_count += LLVMGetCallSiteAttributeCount(call, i);
  if (attribute_count || site->calling_convention) reader_reject(reader, "a guard with attributes");
  // The bundle's operands follow the arguments, and the callee comes last.
  read_operands(reader, call, 0, (uint32_t)LLVMGetNumOperands(call) - 1, inst);
  if (reader->problem) return;
  inst->variadic_from = 0;
  call_runtime(reader,
               arena_printf(reader->scratch, "llvm.experimental.guard with %u arguments", site->param_count),
               IR_NOFREE, inst);
  IrFunction *guard = (IrFunction *)ir_direct_callee(inst);
  ((IrAttributes *)guard->attributes)->forbidden = IR_WRITES & ~IR_WRITES_HIDDEN;
  guard->library = guard->attributes; // LLVM may widen, merge or drop it
  inst[1].op = IR_ASSUME;
  inst[1].attributes = &NO_ATTRIBUTES;
  set_operands(reader, inst + 1, 1, inst->operands);
}

// The Microsoft ABI has one in each vtable with a destructor. It counts as a library function, since at link
// time LLVM may resolve it.
const IrGlobal *declare_weak_alias(Reader *reader, LLVMValueRef alias) {
  LLVMValueRef aliasee = LLVMAliasGetAliasee(alias);
  const char *name = arena_printf(reader->scratch, "weak alias %s", LLVMGetValueName2(alias, &(size_t){0}));
  const IrGlobal *known = ir_find_global(reader->module, name);
  if (string_equal(name, "weak alias ")) reader_reject(reader, "an alias that can be interposed");
  if (known) return known;
  LLVMTypeRef type = LLVMGlobalGetValueType(aliasee);
  IrInst call = {.type = read_value_type(reader, LLVMGetReturnType(type)),
                 .operand_count = LLVMCountParams(aliasee)};
  call.operands = NEW_ARRAY(reader->scratch, const IrValue *, call.operand_count);
  for (uint32_t i = 0; i < call.operand_count; i++) {
    IrValue param = {.type = read_value_type(reader, LLVMTypeOf(LLVMGetParam(aliasee, i)))};
    call.operands[i] = arena_copy(reader->scratch, &param, sizeof param);
  }
  IrFunction *function = declare(reader, name, &call, 0);
  ((IrAttributes *)function->attributes)->calling_convention = LLVMGetFunctionCallConv(aliasee);
  ((IrGlobal *)function->global)->unsupported = reader->problem;
  function->variadic = LLVMIsFunctionVarArg(type);
  function->library = function->attributes;
  return function->global;
}

// Such as: asm sideeffect "nop", "" of type void ()
static const char *assembly_name(Reader *reader, LLVMValueRef call) {
  Text name = {.arena = reader->scratch};
  const char *text = ir_take_message(reader->scratch, LLVMPrintValueToString(LLVMGetCalledValue(call)));
  text_printf(&name, "%s of type %s", strchr(text, ' ') + 1,
              ir_take_message(reader->scratch, LLVMPrintTypeToString(LLVMGetCalledFunctionType(call))));
  unsigned pointee = LLVMGetEnumAttributeKindForName("elementtype", strlen("elementtype"));
  for (unsigned i = 1; i <= LLVMGetNumArgOperands(call); i++) {
    LLVMAttributeRef attribute = LLVMGetCallSiteEnumAttribute(call, i, pointee);
    if (attribute) text_printf(&name, " %s", spell_attribute(&reader->speller, attribute));
  }
  return text_string(&name);
}

void read_inline_asm(Reader *reader, LLVMValueRef call, IrInst *inst) {
  LLVMValueRef assembly = LLVMGetCalledValue(call);
  read_operands(reader, call, 0, LLVMGetNumArgOperands(call), inst);
  if (reader->problem) return;
  const char *name = assembly_name(reader, call);
  const IrGlobal *global = ir_find_global(reader->module, name);
  if (!global)
    global = declare(reader, name, inst, LLVMGetInlineAsmCanUnwind(assembly) ? 0 : IR_NOUNWIND)->global;
  inst->callee = address_of(reader, global);
}

// The identifier of an internal type has no name, so it goes by its first place in a vtable's !type.
static const char *type_name(Reader *reader, LLVMValueRef identifier) {
  const char *name = llvm_node_string(reader->scratch, identifier);
  for (LLVMValueRef vtable = LLVMGetFirstGlobal(reader->llvm); vtable && !name;
       vtable = LLVMGetNextGlobal(vtable)) {
    llvm_attachments(&reader->speller, vtable, &reader->attachments);
    const IrGlobal *global = map_get_pointer(&reader->globals, vtable);
    for (size_t i = 0; i < reader->attachments.count && !name; i++) {
      LlvmValues member = llvm_node_operands(reader->scratch, reader->attachments.items[i].node);
      if (member.count == 2 && member.items[1] == identifier)
        name = arena_printf(reader->scratch, "type %zu of @%s", i, global->name);
    }
  }
  return name;
}

static uint64_t first_integer(LlvmValues node) {
  return node.count && node.items[0] && LLVMIsAConstantInt(node.items[0])
             ? LLVMConstIntGetZExtValue(node.items[0])
             : 0;
}

// Leaves the test without members if code outside the program may derive from one of them.
static void find_members(Reader *reader, LLVMValueRef identifier, IrFunction *test) {
  VEC(IrTypeMember) members = {0};
  for (LLVMValueRef vtable = LLVMGetFirstGlobal(reader->llvm); vtable; vtable = LLVMGetNextGlobal(vtable)) {
    llvm_attachments(&reader->speller, vtable, &reader->attachments);
    const IrGlobal *table = map_get_pointer(&reader->globals, vtable);
    size_t before = members.count;
    bool is_restricted = false;
    for (size_t i = 0; i < reader->attachments.count; i++) {
      const Attachment *attachment = &reader->attachments.items[i];
      LlvmValues node = llvm_node_operands(reader->scratch, attachment->node);
      if (string_equal(attachment->kind, "vcall_visibility")) is_restricted = first_integer(node) != 0;
      if (string_equal(attachment->kind, "type") && node.count == 2 && node.items[1] == identifier)
        PUSH(reader->arena, &members, (IrTypeMember){table, first_integer(node)});
    }
    if (members.count > before && (!is_restricted || LLVMIsDeclaration(vtable))) return;
  }
  test->member_count = (uint32_t)members.count;
  test->members = members.items;
}

void read_type_test(Reader *reader, LLVMValueRef call, const IrFunction *intrinsic, IrInst *inst) {
  read_operands(reader, call, 0, inst->attributes->param_count, inst);
  LLVMValueRef identifier = LLVMGetOperand(call, inst->operand_count);
  const char *type = type_name(reader, identifier);
  if (!type) reader_reject(reader, "a test for an unnamed type that no vtable has");
  if (reader->problem) return;
  const char *name = arena_printf(reader->scratch, "%s for %s", intrinsic->global->name, type);
  const IrGlobal *global = ir_find_global(reader->module, name);
  if (!global) {
    IrFunction *test = declare(reader, name, inst, intrinsic->attributes->flags);
    ((IrAttributes *)test->attributes)->forbidden = intrinsic->attributes->forbidden;
    test->library = test->attributes;
    find_members(reader, identifier, test);
    global = test->global;
  }
  inst->callee = address_of(reader, global);
}
