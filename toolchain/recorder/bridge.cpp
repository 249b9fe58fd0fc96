// The project's only C++: it hands LLVM's pass callbacks to the recorder, in this process or as a plugin.
#include "toolchain/recorder/bridge.h"

#include <llvm-c/Core.h>
#include <llvm/Analysis/LazyCallGraph.h>
#include <llvm/Analysis/LoopInfo.h>
#include <llvm/Config/llvm-config.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/Instructions.h>
#include <llvm/IR/Module.h>
#include <llvm/Passes/PassBuilder.h>
#include <llvm/Passes/StandardInstrumentations.h>
#include <llvm/Transforms/Utils/ValueMapper.h>
#if __has_include(<llvm/Plugins/PassPlugin.h>)
#include <llvm/Plugins/PassPlugin.h>
#else
#include <llvm/Passes/PassPlugin.h>
#endif

using namespace llvm;

// The callbacks own it, so it ends with the pipeline, while the module is still there.
struct Bridge {
  struct StaysWithItsValue : ValueMapConfig<const Value *> {
    enum { FollowRAUW = false };
  };
  ValueMap<const Value *, void *, StaysWithItsValue> tags;
  Recorder *recorder = recorder_create(this);
  ~Bridge() {
    recorder_finish(recorder);
  }
};

namespace {

using Attachments = SmallVector<std::pair<unsigned, MDNode *>, 8>;

struct Unit : PassUnit {
  SmallVector<LLVMValueRef, 4> members;

  explicit Unit(const Any &ir) : PassUnit{} {
    if (const auto *loop = any_cast<const Loop *>(&ir)) add(SCOPE_LOOP, *(*loop)->getHeader()->getParent());
    if (const auto *function = any_cast<const Function *>(&ir)) add(SCOPE_FUNCTION, **function);
    if (const auto *component = any_cast<const LazyCallGraph::SCC *>(&ir))
      for (const LazyCallGraph::Node &node : **component) add(SCOPE_CALL_GRAPH, node.getFunction());
    if (const auto *whole = any_cast<const Module *>(&ir)) scope = SCOPE_MODULE, module = wrap(*whole);
  }

  void add(PassScope kind, const Function &function) {
    members.push_back(wrap(&function));
    static_cast<PassUnit &>(*this) = {kind, wrap(function.getParent()), members.data(), members.size()};
  }
};

void attach_recorder(PassBuilder &builder) {
  PassInstrumentationCallbacks *callbacks = builder.getPassInstrumentationCallbacks();
  if (!callbacks) return;
  auto bridge = std::make_shared<Bridge>();
  if (!bridge->recorder) return;
  callbacks->registerBeforeNonSkippedPassCallback([bridge](StringRef name, Any ir) {
    const Unit unit(ir);
    recorder_before_pass(bridge->recorder, name.data(), name.size(), &unit);
  });
  callbacks->registerAfterPassCallback([bridge](StringRef, Any ir, const PreservedAnalyses &kept) {
    const Unit unit(ir);
    recorder_after_pass(bridge->recorder, &unit, !kept.areAllPreserved());
  });
  callbacks->registerAfterPassInvalidatedCallback([bridge](StringRef, const PreservedAnalyses &) {
    recorder_after_pass(bridge->recorder, nullptr, true);
  });
}

// These bits hold alignments, orderings, predicates and calling conventions.
struct PackedFields : Value {
  static unsigned of(const Value &value) {
    return (value.*&PackedFields::getSubclassDataFromValue)();
  }
};

hash_code instruction_details(const Instruction &inst, Attachments &attachments) {
  inst.getAllMetadataOtherThanDebugLoc(attachments);
  if (const auto *call = dyn_cast<CallBase>(&inst))
    return hash_combine(call->getAttributes().getRawPointer(), call->getFunctionType());
  if (const auto *gep = dyn_cast<GetElementPtrInst>(&inst)) return hash_value(gep->getSourceElementType());
  if (const auto *slot = dyn_cast<AllocaInst>(&inst)) return hash_value(slot->getAllocatedType());
  if (const auto *phi = dyn_cast<PHINode>(&inst))
    return hash_combine_range(phi->block_begin(), phi->block_end());
  if (const auto *shuffle = dyn_cast<ShuffleVectorInst>(&inst)) return hash_value(shuffle->getShuffleMask());
  hash_code hash = 0;
  if (const auto *choice = dyn_cast<SwitchInst>(&inst))
    for (const auto &entry : choice->cases()) hash = hash_combine(hash, entry.getCaseValue());
  return hash;
}

hash_code global_details(const GlobalValue &global, Attachments &attachments) {
  hash_code hash = hash_combine(global.getValueType(), global.getLinkage(), global.getVisibility(),
                                global.getUnnamedAddr(), global.getThreadLocalMode(), global.isDSOLocal());
  if (const auto *object = dyn_cast<GlobalObject>(&global)) {
    object->getAllMetadata(attachments);
    hash = hash_combine(hash, LLVMGetAlignment(wrap(object)), object->getSection(), object->getComdat());
  }
  if (const auto *variable = dyn_cast<GlobalVariable>(&global))
    return hash_combine(hash, variable->isConstant(), variable->isExternallyInitialized());
  const auto *function = dyn_cast<Function>(&global);
  return function ? hash_combine(hash, function->getAttributes().getRawPointer()) : hash;
}

struct Copier final : ValueMaterializer {
  Recorder *recorder;
  Module &into;
  ValueToValueMapTy copies;
  ValueMapper mapper{copies, RF_NoModuleLevelChanges | RF_IgnoreMissingLocals, nullptr, this};

  Copier(Recorder *recorder, Module &into) : recorder(recorder), into(into) {
  }

  Value *materialize(Value *value) override {
    return unwrap(recorder_replace_operand(recorder, wrap(value)));
  }
  Constant *constant(const Constant *value) {
    return value ? mapper.mapConstant(*value) : nullptr;
  }
  MDNode *attachment(MDNode *node) {
    return cast_or_null<MDNode>(unwrap(recorder_replace_attachment(recorder, wrap(node))));
  }

  template <typename Object> Object *with_properties(const Object &from, Object *to) {
    to->copyAttributesFrom(&from);
    if (const Comdat *comdat = from.getComdat()) {
      to->setComdat(into.getOrInsertComdat(comdat->getName()));
      to->getComdat()->setSelectionKind(comdat->getSelectionKind());
    }
    Attachments attachments;
    from.getAllMetadata(attachments);
    for (auto [kind, node] : attachments)
      if (MDNode *replaced = attachment(node)) to->addMetadata(kind, *replaced);
    return to;
  }

  Instruction *instruction(const Instruction &from, BasicBlock &block) {
    Instruction *to = from.clone();
    to->insertInto(&block, block.end());
    to->setDebugLoc({});
    Attachments attachments;
    from.getAllMetadataOtherThanDebugLoc(attachments);
    for (auto [kind, node] : attachments) to->setMetadata(kind, attachment(node));
    return to;
  }

  Function *function(const Function &from) {
    Function *to = with_properties(
        from, Function::Create(from.getFunctionType(), from.getLinkage(), from.getAddressSpace(), "", &into));
    mapper.remapFunction(*to);               // its personality, prefix and prologue
    DenseMap<const Value *, Value *> locals; // much faster than the mapper's own map
    for (const Argument &argument : from.args()) locals[&argument] = to->getArg(argument.getArgNo());
    for (const BasicBlock &block : from) {
      BasicBlock *copy = BasicBlock::Create(into.getContext(), "", to);
      locals[&block] = copy;
      for (const Instruction &inst : block) locals[&inst] = instruction(inst, *copy);
    }
    for (Instruction &inst : instructions(to)) {
      for (Use &operand : inst.operands())
        if (Value *local = locals.lookup(operand))
          operand = local;
        else if (!isa<ConstantData>(operand))
          if (Value *mapped = mapper.mapValue(*operand)) operand = mapped;
      if (auto *phi = dyn_cast<PHINode>(&inst))
        for (unsigned i = 0; i < phi->getNumIncomingValues(); i++)
          phi->setIncomingBlock(i, cast<BasicBlock>(locals.lookup(phi->getIncomingBlock(i))));
    }
    return to;
  }

  GlobalValue *global(const GlobalValue &from) {
    if (const auto *body = dyn_cast<Function>(&from)) return function(*body);
    Constant *contents = constant(from.getNumOperands() ? cast<Constant>(from.getOperand(0)) : nullptr);
    if (const auto *variable = dyn_cast<GlobalVariable>(&from))
      return with_properties(*variable,
                             new GlobalVariable(into, from.getValueType(), variable->isConstant(),
                                                from.getLinkage(), contents, "", nullptr,
                                                from.getThreadLocalMode(), from.getAddressSpace()));
    if (isa<GlobalIFunc>(from))
      return GlobalIFunc::create(from.getValueType(), from.getAddressSpace(), from.getLinkage(), "", contents,
                                 &into);
    GlobalAlias *alias = GlobalAlias::create(from.getValueType(), from.getAddressSpace(), from.getLinkage(),
                                             "", contents, &into);
    alias->copyAttributesFrom(cast<GlobalAlias>(&from));
    return alias;
  }
};

} // namespace

void *bridge_tag(const Bridge *bridge, LLVMValueRef value) {
  return bridge->tags.lookup(unwrap(value));
}

void bridge_set_tag(Bridge *bridge, LLVMValueRef value, void *tag) {
  bridge->tags[unwrap(value)] = tag;
}

uint64_t bridge_details(LLVMValueRef handle) {
  const Value &value = *unwrap(handle);
  Attachments attachments;
  hash_code hash = isa<Instruction>(value) ? instruction_details(cast<Instruction>(value), attachments)
                                           : global_details(cast<GlobalValue>(value), attachments);
  for (auto [kind, node] : attachments) hash = hash_combine(hash, kind, node);
  return hash_combine(hash, value.getValueID(), value.getType(), value.getRawSubclassOptionalData(),
                      PackedFields::of(value));
}

LLVMValueRef bridge_copy(const Bridge *bridge, LLVMValueRef global, LLVMModuleRef into) {
  return wrap(Copier(bridge->recorder, *unwrap(into)).global(*unwrap<GlobalValue>(global)));
}

bool bridge_is_distinct(LLVMMetadataRef node) {
  return unwrap<MDNode>(node)->isDistinct();
}

char *bridge_run_passes(LLVMModuleRef module, const char *pipeline, LLVMTargetMachineRef machine) {
  PassInstrumentationCallbacks callbacks;
  PassBuilder builder(reinterpret_cast<TargetMachine *>(machine), PipelineTuningOptions(), std::nullopt,
                      &callbacks);
  LoopAnalysisManager loops;
  FunctionAnalysisManager functions;
  CGSCCAnalysisManager components;
  ModuleAnalysisManager modules;
  builder.registerLoopAnalyses(loops);
  builder.registerFunctionAnalyses(functions);
  builder.registerCGSCCAnalyses(components);
  builder.registerModuleAnalyses(modules);
  builder.crossRegisterProxies(loops, functions, components, modules);
  StandardInstrumentations standard(unwrap(module)->getContext(), false); // these honour optnone
  standard.registerCallbacks(callbacks);
  attach_recorder(builder);
  ModulePassManager passes;
  if (Error error = builder.parsePassPipeline(passes, pipeline))
    return LLVMCreateMessage(toString(std::move(error)).c_str());
  passes.run(*unwrap(module), modules);
  return nullptr;
}

extern "C" __attribute__((visibility("default"))) PassPluginLibraryInfo llvmGetPassPluginInfo() {
  PassPluginLibraryInfo info{};
  info.APIVersion = LLVM_PLUGIN_API_VERSION;
  info.PluginName = "vptrcheck-steps";
  info.PluginVersion = LLVM_VERSION_STRING;
  info.RegisterPassBuilderCallbacks = attach_recorder;
  return info;
}
