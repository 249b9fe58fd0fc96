// Reads a module in three rounds, since anything may refer to any global: names, then what each global shows
// to its users, then the bodies.
#include "ir/analysis/symbols.h"
#include "ir/load/listing.h"
#include "ir/load/reader/reader.h"

#include <stdlib.h>
#include <string.h>

void reader_reject(Reader *reader, const char *format, ...) {
  if (reader->problem) return;
  va_list args;
  va_start(args, format);
  reader->problem = arena_vprintf(reader->arena, format, args);
  va_end(args);
}

bool reader_descend(Reader *reader) {
  if (reader->depth >= IR_MAX_NESTING) reader_reject(reader, "nesting deeper than %d", IR_MAX_NESTING);
  if (reader->problem) return false;
  reader->depth++;
  return true;
}

static const char *take_problem(Reader *reader) {
  const char *problem = reader->problem;
  reader->problem = NULL;
  return problem;
}

static bool has_semantic_interposition(const Reader *reader) {
  static const char key[] = "SemanticInterposition";
  LLVMMetadataRef flag = LLVMGetModuleFlag(reader->llvm, key, strlen(key));
  if (!flag) return false;
  LLVMValueRef node = LLVMMetadataAsValue(LLVMGetModuleContext(reader->llvm), flag);
  LlvmValues operands = llvm_node_operands(reader->scratch, node);
  return operands.count != 1 || !operands.items[0] || !LLVMIsNull(operands.items[0]);
}

static IrLinkage read_linkage(LLVMValueRef global, bool interposition) {
  switch (LLVMGetLinkage(global)) {
  case LLVMInternalLinkage:
  case LLVMPrivateLinkage: return IR_INTERNAL;
  case LLVMAvailableExternallyLinkage:
  case LLVMLinkOnceODRLinkage:
  case LLVMWeakODRLinkage: return IR_EQUIVALENT;
  case LLVMLinkOnceAnyLinkage:
  case LLVMWeakAnyLinkage:
  case LLVMCommonLinkage: return IR_INTERPOSABLE;
  case LLVMExternalWeakLinkage: return IR_EXTERN_WEAK;
  default:
    return interposition && !LLVMIsDeclaration(global) && LLVMGetVisibility(global) == LLVMDefaultVisibility
               ? IR_INTERPOSABLE
               : IR_EXTERNAL;
  }
}

static bool is_address_taken(LLVMValueRef function) {
  for (LLVMUseRef use = LLVMGetFirstUse(function); use; use = LLVMGetNextUse(use)) {
    LLVMValueRef user = LLVMGetUser(use);
    bool is_call = LLVMIsACallInst(user) || LLVMIsAInvokeInst(user);
    if (!is_call || use != LLVMGetOperandUse(user, (unsigned)LLVMGetNumOperands(user) - 1)) return true;
  }
  return false;
}

void reader_add_global(Reader *reader, const IrGlobal *global) {
  IrModule *module = reader->module;
  PUSH(reader->arena, &reader->module_globals, global);
  module->globals = reader->module_globals.items;
  module->global_count++;
  name_map_put(reader->arena, &module->by_name, global->name, global);
}

// Returns the LLVM value of each of our globals.
static LLVMValueRef *name_globals(Reader *reader, const LlvmGlobals *all) {
  IrModule *module = reader->module;
  LLVMValueRef *values = NEW_ARRAY(reader->arena, LLVMValueRef, all->count);
  bool interposition = has_semantic_interposition(reader);
  for (size_t i = 0; i < all->count; i++) {
    LLVMValueRef llvm = all->items[i].value;
    if (!LLVMIsAFunction(llvm) && !LLVMIsAGlobalVariable(llvm)) continue;
    IrGlobal *global = NEW(reader->arena, IrGlobal);
    *global = (IrGlobal){.name = all->items[i].name,
                         .index = module->global_count,
                         .linkage = read_linkage(llvm, interposition),
                         .unnamed_addr = LLVMGetUnnamedAddress(llvm) == LLVMGlobalUnnamedAddr,
                         .align = module->symbols->items[i].align,
                         .function = LLVMIsAFunction(llvm) ? NEW(reader->arena, IrFunction) : NULL};
    if (global->function) ((IrFunction *)global->function)->libfunc = ir_library_find(global->name);
    values[global->index] = llvm;
    reader_add_global(reader, global);
    map_put_pointer(reader->scratch, &reader->globals, llvm, global);
  }
  return values;
}

static void read_variable(Reader *reader, LLVMValueRef llvm, IrGlobal *global) {
  global->constant = LLVMIsGlobalConstant(llvm);
  global->thread_local = LLVMIsThreadLocal(llvm);
  LLVMTypeRef type = LLVMGlobalGetValueType(llvm);
  LLVMValueRef initializer = LLVMGetInitializer(llvm);
  if (LLVMTypeIsSized(type)) {
    global->size = read_type(reader, type)->stride;
    bool is_ours = initializer && (global->linkage == IR_EXTERNAL || global->linkage == IR_INTERNAL);
    if (!global->align && !reader->problem)
      global->align =
          is_ours ? LLVMPreferredAlignmentOfGlobal(reader->layout, llvm) : read_type(reader, type)->align;
  }
  if (!initializer || LLVMIsExternallyInitialized(llvm)) return;
  const IrValue *value = read_constant(reader, initializer);
  if (reader->problem) return;
  global->initializer = value;
  if (global->linkage == IR_INTERNAL && !global->constant) read_variable_uses(reader, llvm, global);
}

static void read_signature(Reader *reader, LLVMValueRef llvm, IrGlobal *global) {
  IrFunction *function = (IrFunction *)global->function;
  LLVMTypeRef type = LLVMGlobalGetValueType(llvm);
  function->module = reader->module;
  function->global = global;
  function->defined = !LLVMIsDeclaration(llvm);
  function->variadic = LLVMIsFunctionVarArg(type);
  function->return_type = read_value_type(reader, LLVMGetReturnType(type));
  function->param_count = LLVMCountParams(llvm);
  IrValue *params = NEW_ARRAY(reader->arena, IrValue, function->param_count);
  for (uint32_t i = 0; i < function->param_count; i++)
    params[i].type = read_value_type(reader, LLVMTypeOf(LLVMGetParam(llvm, i)));
  function->params = params;
  global->address_taken = is_address_taken(llvm);

  const char *type_problem = reader->problem;
  function->attributes = read_attributes(reader, llvm, function->param_count);
  if (LLVMGetIntrinsicID(llvm)) {
    reader->problem = type_problem; // LLVM sets these attributes itself, and they follow from the meaning
    function->library = function->attributes;
  }
  for (uint32_t i = 0; i < function->param_count; i++)
    if ((function->attributes->params[i].flags & IR_NONNULL) ||
        function->attributes->params[i].dereferenceable_or_null)
      reject_address_space(reader, LLVMTypeOf(LLVMGetParam(llvm, i)));
  check_allocator(reader, function->attributes, function);
  if (LLVMHasPrefixData(llvm)) reader_reject(reader, "prefix data");
}

static void read_interface(Reader *reader, LLVMValueRef llvm, IrGlobal *global) {
  (global->function ? read_signature : read_variable)(reader, llvm, global);
  reject_address_space(reader, global->function ? LLVMTypeOf(llvm) : LLVMGlobalGetValueType(llvm));
  check_global_metadata(reader, llvm);
  if (!global->align) global->align = 1;
  global->unsupported = take_problem(reader);
}

// Our pointers are as wide as their offsets, and at most 64 bits. The layout says
// "p:SIZE:ABI:PREFERRED:INDEX".
static const char *check_pointers(const Reader *reader) {
  if (reader->module->pointer_bits > 64) return "pointers of more than 64 bits";
  const char *layout = arena_printf(reader->scratch, "-%s", LLVMGetDataLayoutStr(reader->llvm));
  const char *field = strstr(layout, "-p:") ? strstr(layout, "-p:") : strstr(layout, "-p0:");
  for (int i = 0; field && i < 4; i++) {
    field += strcspn(field + 1, ":-") + 1;
    if (*field != ':') return NULL;
  }
  return field && strtoul(field + 1, NULL, 10) != reader->module->pointer_bits
             ? "pointers that are wider than their offsets"
             : NULL;
}

static const ModuleSymbols *read_symbols(Reader *reader, const char *text) {
  ModuleSymbols *symbols = NEW(reader->arena, ModuleSymbols);
  *symbols = ir_symbols(reader->arena, reader->llvm);
  symbols_read_text(reader->arena, symbols, text);
  return symbols;
}

static void list_types(Reader *reader) {
  IrModule *module = reader->module;
  module->types = NEW_ARRAY(reader->arena, const IrType *, reader->types.count);
  for (size_t i = 0; i < reader->types.capacity; i++)
    if (reader->types.slots[i].value)
      module->types[module->type_count++] = (const IrType *)(uintptr_t)reader->types.slots[i].value;
  module->tbaa_tags = NEW_ARRAY(reader->arena, const IrTbaaTag *, reader->tbaa_tags.count);
  for (size_t i = 0; i < reader->tbaa_tags.capacity; i++)
    if (reader->tbaa_tags.slots[i].value)
      module->tbaa_tags[module->tbaa_tag_count++] =
          (const IrTbaaTag *)(uintptr_t)reader->tbaa_tags.slots[i].value;
}

const IrModule *ir_read(Arena *arena, const LoadedModule *loaded) {
  Arena scratch = {0};
  IrModule *module = NEW(arena, IrModule);
  Reader reader = {.arena = arena,
                   .scratch = &scratch,
                   .llvm = loaded->module,
                   .layout = LLVMGetModuleDataLayout(loaded->module),
                   .module = module,
                   .speller = speller_create(&scratch, LLVMGetModuleContext(loaded->module))};
  module->path = loaded->input.path;
  module->llvm_version = loaded->llvm_version ? loaded->llvm_version : VPTRCHECK_LLVM;
  module->pointer_bits = 8 * LLVMPointerSize(reader.layout);
  module->big_endian = LLVMByteOrder(reader.layout) == LLVMBigEndian;
  const IrInput *input = &loaded->input;
  const char *text =
      input->data && !input->is_bitcode ? input->data : ir_print(arena, "", loaded->module).data;
  module->symbols = read_symbols(&reader, text);
  module->matching = arena_copy(arena, &(MatchingCache){.arena = arena}, sizeof(MatchingCache));

  LlvmGlobals all = llvm_globals(arena, loaded->module);
  LLVMValueRef *values = name_globals(&reader, &all);
  module->listings = ir_listings_create(arena, input, text, values);
  read_library(&reader, &all);
  uint32_t in_file = module->global_count;
  for (uint32_t i = 0; i < in_file; i++) read_interface(&reader, values[i], (IrGlobal *)module->globals[i]);
  const char *layout_problem = check_pointers(&reader);
  for (uint32_t i = 0; i < in_file; i++) {
    IrFunction *function = (IrFunction *)module->globals[i]->function;
    if (!function) continue;
    reader.problem = layout_problem ? layout_problem : function->global->unsupported;
    read_body(&reader, values[i], function);
    function->unsupported = take_problem(&reader);
  }
  list_types(&reader);
  speller_destroy(&reader.speller);
  arena_free(&scratch);
  return module;
}
