// Damage that promises something: a flag, metadata or an attribute, where none of its kind was. Attributes
// and metadata are parsed from text, which is the same in every LLVM that has them.
#include "bench/damage/site.h"

#include <llvm-c/Analysis.h>
#include <llvm-c/IRReader.h>
#include <string.h>

typedef struct MetadataText {
  const char *kind, *nodes; // the first of the nodes is !0
} MetadataText;

#define TYPE_TAG(name) "!{!1, !1, i64 0}\n!1 = !{!\"" name "\", !2, i64 0}\n!2 = !{!\"root\"}"
#define SCOPE_LIST(name) "!{!1}\n!1 = !{!\"" name "\", !2}\n!2 = !{!\"domain\"}"

static const char *const FUNCTION_ATTRIBUTES[] = {"nounwind",
                                                  "willreturn",
                                                  "noreturn",
                                                  "nofree",
                                                  "nosync",
                                                  "norecurse",
                                                  "mustprogress",
                                                  "memory(none)",
                                                  "memory(read)",
                                                  "memory(write)",
                                                  "memory(argmem: readwrite)",
                                                  "memory(read, argmem: readwrite)",
                                                  "memory(readwrite, argmem: read)",
                                                  "memory(readwrite, inaccessiblemem: none)",
                                                  "memory(argmem: readwrite, inaccessiblemem: readwrite)"};
// The verifier rejects those that do not suit a result.
static const char *const POINTER_ATTRIBUTES[] = {"noundef",
                                                 "nonnull",
                                                 "align 16",
                                                 "dereferenceable(24)",
                                                 "dereferenceable(64)",
                                                 "dereferenceable_or_null(16)",
                                                 "noalias",
                                                 "readonly",
                                                 "writeonly",
                                                 "readnone",
                                                 "nofree",
                                                 "returned",
                                                 "captures(none)",
                                                 "captures(address)",
                                                 "captures(ret: address, provenance)",
                                                 "captures(address, read_provenance)",
                                                 "initializes((8, 12))",
                                                 "dead_on_unwind",
                                                 "dead_on_return"};

// Null if this LLVM does not know the text.
static LLVMModuleRef parse(const DamageSite *site, const char *text) {
  LLVMModuleRef module;
  char *message = NULL;
  bool failed = LLVMParseIRInContext(
      site->context, LLVMCreateMemoryBufferWithMemoryRange(text, strlen(text), "", true), &module, &message);
  LLVMDisposeMessage(message);
  return failed ? NULL : module;
}

static unsigned metadata_kind(const DamageSite *site, const char *name) {
  return LLVMGetMDKindIDInContext(site->context, name, (unsigned)strlen(name));
}

static bool attach_node(const DamageSite *site, LLVMValueRef inst, const char *kind, LLVMValueRef node) {
  if (!node || LLVMGetMetadata(inst, metadata_kind(site, kind))) return false;
  site_note(site, '-', inst);
  LLVMSetMetadata(inst, metadata_kind(site, kind), node);
  site_note(site, '+', inst);
  return true;
}

static bool attach(const DamageSite *site, LLVMValueRef inst, MetadataText text) {
  LLVMModuleRef module = parse(site, arena_printf(site->arena, "!list = !{!0}\n!0 = %s", text.nodes));
  if (!module) return false;
  LLVMValueRef node;
  LLVMGetNamedMetadataOperands(module, "list", &node);
  LLVMDisposeModule(module);
  return attach_node(site, inst, text.kind, node);
}

static bool is_access(LLVMValueRef inst) {
  return LLVMIsALoadInst(inst) || LLVMIsAStoreInst(inst);
}

bool add_tag(DamageSite *site) {
  return is_access(site->inst) && attach(site, site->inst, (MetadataText){"invariant.group", "!{}"});
}

static bool is_wide_integer(LLVMValueRef value) {
  return is_integer(value) && LLVMGetIntTypeWidth(LLVMTypeOf(value)) >= 8;
}

bool add_value_metadata(DamageSite *site) {
  static const MetadataText OF_ANY[] = {{"invariant.load", "!{}"}, {"noundef", "!{}"}};
  static const MetadataText OF_POINTERS[] = {{"nonnull", "!{}"},
                                             {"align", "!{i64 16}"},
                                             {"dereferenceable", "!{i64 24}"},
                                             {"dereferenceable_or_null", "!{i64 64}"}};
  LLVMValueRef load = site->inst;
  if (!LLVMIsALoadInst(load)) return false;
  if (random_percent(site->random, 50)) return attach(site, load, PICK_FROM(site->random, OF_ANY));
  if (is_generic_pointer(load)) return attach(site, load, PICK_FROM(site->random, OF_POINTERS));
  if (!is_wide_integer(load)) return false;
  unsigned bits = LLVMGetIntTypeWidth(LLVMTypeOf(load));
  return attach(site, load,
                (MetadataText){"range", arena_printf(site->arena, "!{i%u 0, i%u 8}", bits, bits)});
}

// One access gets a type or a scope, and mostly another gets its opposite.
bool add_alias_metadata(DamageSite *site) {
  static const MetadataText OPPOSITES[][2] = {
      {{"tbaa", TYPE_TAG("link")}, {"tbaa", TYPE_TAG("data")}},
      {{"alias.scope", SCOPE_LIST("a")}, {"noalias", SCOPE_LIST("a")}},
      {{"noalias", SCOPE_LIST("b")}, {"alias.scope", SCOPE_LIST("b")}}};
  LLVMValueRef other = site->insts.items[random_below(site->random, (uint32_t)site->insts.count)];
  if (!is_access(site->inst) || other == site->inst || !is_access(other)) return false;
  const MetadataText *pair = PICK_FROM(site->random, OPPOSITES);
  if (attach_node(site, site->inst, pair[0].kind, LLVMGetMetadata(other, metadata_kind(site, pair[0].kind))))
    return true;
  if (!attach(site, site->inst, pair[0])) return false;
  if (random_percent(site->random, 70)) attach(site, other, pair[1]);
  return true;
}

typedef struct Flag {
  LLVMOpcode opcode;
  LLVMBool (*get)(LLVMValueRef inst);
  void (*set)(LLVMValueRef inst, LLVMBool value);
} Flag;

static LLVMBool is_overaligned(LLVMValueRef access) {
  return LLVMGetAlignment(access) >= 16;
}

static void overalign(LLVMValueRef access, LLVMBool value) {
  LLVMSetAlignment(access, LLVMGetAlignment(access) << value);
}

bool add_flag(DamageSite *site) {
  static const Flag FLAGS[] = {{LLVMAdd, LLVMGetNSW, LLVMSetNSW},
                               {LLVMAdd, LLVMGetNUW, LLVMSetNUW},
                               {LLVMSub, LLVMGetNSW, LLVMSetNSW},
                               {LLVMSub, LLVMGetNUW, LLVMSetNUW},
                               {LLVMMul, LLVMGetNSW, LLVMSetNSW},
                               {LLVMShl, LLVMGetNUW, LLVMSetNUW},
                               {LLVMLShr, LLVMGetExact, LLVMSetExact},
                               {LLVMUDiv, LLVMGetExact, LLVMSetExact},
                               {LLVMOr, LLVMGetIsDisjoint, LLVMSetIsDisjoint},
                               {LLVMZExt, LLVMGetNNeg, LLVMSetNNeg},
                               {LLVMGetElementPtr, LLVMIsInBounds, LLVMSetIsInBounds},
                               {LLVMCall, LLVMIsTailCall, LLVMSetTailCall},
                               {LLVMLoad, is_overaligned, overalign},
                               {LLVMStore, is_overaligned, overalign}};
  size_t start = random_below(site->random, COUNT_OF(FLAGS));
  for (size_t i = 0; i < COUNT_OF(FLAGS); i++) {
    const Flag *flag = &FLAGS[(start + i) % COUNT_OF(FLAGS)];
    if (flag->opcode != LLVMGetInstructionOpcode(site->inst) || flag->get(site->inst)) continue;
    site_note(site, '-', site->inst);
    flag->set(site->inst, true);
    site_note(site, '+', site->inst);
    return true;
  }
  return false;
}

// `holder` is the site's function, or a call in it.
static bool add_attribute(const DamageSite *site, LLVMValueRef holder, unsigned index, const char *text) {
  bool is_call = holder != site->function, is_of_value = index != (unsigned)LLVMAttributeFunctionIndex;
  LLVMModuleRef module = parse(site, arena_printf(site->arena, "declare void @f(ptr %s) %s",
                                                  is_of_value ? text : "", is_of_value ? "" : text));
  if (!module) return false;
  LLVMAttributeRef attribute;
  LLVMGetAttributesAtIndex(LLVMGetFirstFunction(module), is_of_value ? 1 : index, &attribute);
  LLVMDisposeModule(module);
  unsigned kind = LLVMGetEnumAttributeKind(attribute);
  if ((is_call ? LLVMGetCallSiteEnumAttribute : LLVMGetEnumAttributeAtIndex)(holder, index, kind))
    return false;
  (is_call ? LLVMAddCallSiteAttribute : LLVMAddAttributeAtIndex)(holder, index, attribute);
  if (LLVMVerifyFunction(site->function, LLVMReturnStatusAction)) {
    (is_call ? LLVMRemoveCallSiteEnumAttribute : LLVMRemoveEnumAttributeAtIndex)(holder, index, kind);
    return false;
  }
  if (site->change) text_printf(site->change, "+  %s, at index %d\n", text, (int)index);
  if (is_call) site_note(site, '+', holder);
  return true;
}

static bool add_value_attribute(const DamageSite *site, LLVMValueRef holder, unsigned index,
                                LLVMTypeRef type) {
  if (LLVMGetTypeKind(type) == LLVMPointerTypeKind)
    return add_attribute(site, holder, index, PICK_FROM(site->random, POINTER_ATTRIBUTES));
  if (LLVMGetTypeKind(type) != LLVMIntegerTypeKind) return false;
  const char *texts[] = {"noundef", "returned",
                         arena_printf(site->arena, "range(i%u 0, 8)", LLVMGetIntTypeWidth(type))};
  return add_attribute(site, holder, index, PICK_FROM(site->random, texts));
}

static bool add_effect_attribute(const DamageSite *site, LLVMValueRef holder) {
  return add_attribute(site, holder, (unsigned)LLVMAttributeFunctionIndex,
                       PICK_FROM(site->random, FUNCTION_ATTRIBUTES));
}

bool add_call_attribute(DamageSite *site) {
  LLVMValueRef call = site->inst;
  if ((!LLVMIsACallInst(call) && !LLVMIsAInvokeInst(call)) || calls_function(call, "llvm.lifetime"))
    return false;
  // On an intrinsic, most attributes only make the function unsupported.
  if (calls_function(call, "llvm.") && random_percent(site->random, 90)) return false;
  if (random_percent(site->random, 35)) return add_effect_attribute(site, call);
  unsigned index = random_below(site->random, LLVMGetNumArgOperands(call) + 1);
  return add_value_attribute(site, call, index, LLVMTypeOf(index ? LLVMGetOperand(call, index - 1) : call));
}

// The result counts as a parameter.
bool add_parameter_attribute(DamageSite *site) {
  unsigned index = random_below(site->random, LLVMCountParams(site->function) + 1);
  return add_value_attribute(site, site->function, index,
                             index ? LLVMTypeOf(LLVMGetParam(site->function, index - 1))
                                   : LLVMGetReturnType(LLVMGlobalGetValueType(site->function)));
}

bool add_function_attribute(DamageSite *site) {
  return add_effect_attribute(site, site->function);
}
