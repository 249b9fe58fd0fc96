// The rule about coroutines. Locals that live across a suspension move into the frame, where CoroSplit gives
// one slot to those whose lifetimes do not overlap. It adds no launder, so their groups become one.
#include "audit/flow_graph.h"
#include "audit/lint/reach.h"
#include "audit/lint/rules.h"

#include <string.h>

typedef struct FrameLocal {
  LLVMValueRef variable, start; // the alloca, and its first llvm.lifetime.start
  Map ends;                     // the set of its llvm.lifetime.end
  Reach reach;
} FrameLocal;

typedef struct Coroutine {
  Linter *linter;
  FlowGraph graph;
  Values suspensions;
  VEC(FrameLocal) locals; // those in the frame that hold a vtable pointer
} Coroutine;

static bool is_alive_at(const Coroutine *coroutine, const FrameLocal *local, LLVMValueRef instruction) {
  return flow_graph_has_path(&coroutine->graph, local->start, instruction, &local->ends);
}

static void add_if_in_frame(Coroutine *coroutine, LLVMValueRef variable) {
  Arena *arena = coroutine->linter->scratch;
  FrameLocal local = {.variable = variable};
  EACH_USE(use, variable) {
    LLVMValueRef user = LLVMGetUser(use);
    if (starts_with(callee_name(user), "llvm.lifetime.start")) local.start = user;
    if (starts_with(callee_name(user), "llvm.lifetime.end")) map_put_pointer(arena, &local.ends, user, user);
  }
  if (!local.start) return; // it lives as long as the frame
  local.reach = reach_of(arena, &coroutine->linter->program, variable);
  for (size_t i = 0; local.reach.accesses.count && i < coroutine->suspensions.count; i++) {
    if (!is_alive_at(coroutine, &local, coroutine->suspensions.items[i])) continue;
    PUSH(arena, &coroutine->locals, local);
    return;
  }
}

static bool is_same_spot(ReachedAccess left, ReachedAccess right) {
  return left.offset == right.offset && left.is_stripped == right.is_stripped;
}

// The vtable that the local's constructor stores at the spot, or null if that is out of sight.
static LLVMValueRef vtable_at(const FrameLocal *local, ReachedAccess spot) {
  for (size_t i = 0; i < local->reach.accesses.count; i++) {
    ReachedAccess next = local->reach.accesses.items[i];
    if (is_same_spot(next, spot) && LLVMIsAStoreInst(next.access))
      return vtable_global(LLVMGetOperand(next.access, 0));
  }
  return NULL;
}

// Whether `later` may load a vtable pointer from a spot at which `earlier` has pinned another.
static bool may_load_stale_vtable(const FrameLocal *earlier, const FrameLocal *later) {
  if (LLVMGetAllocatedType(earlier->variable) == LLVMGetAllocatedType(later->variable)) return false;
  for (size_t i = 0; i < later->reach.accesses.count; i++) {
    ReachedAccess use = later->reach.accesses.items[i];
    if (!LLVMIsALoadInst(use.access) && !later->reach.escapes) continue;
    LLVMValueRef before = vtable_at(earlier, use), after = vtable_at(later, use);
    if (before && after && is_same_symbol(before, after)) continue;
    for (size_t j = 0; j < earlier->reach.accesses.count; j++)
      if (is_same_spot(earlier->reach.accesses.items[j], use)) return true;
  }
  return false;
}

static bool may_take_over_slot(const Coroutine *coroutine, const FrameLocal *earlier,
                               const FrameLocal *later) {
  return may_load_stale_vtable(earlier, later) && !is_alive_at(coroutine, earlier, later->start) &&
         !is_alive_at(coroutine, later, earlier->start) &&
         flow_graph_has_path(&coroutine->graph, earlier->start, later->start, &(Map){0});
}

// clang names a type "struct.NAME" or "class.NAME", and numbers the instances of a template.
static const char *class_name(Arena *arena, const FrameLocal *local) {
  LLVMTypeRef type = LLVMGetAllocatedType(local->variable);
  while (LLVMGetTypeKind(type) == LLVMArrayTypeKind) type = LLVMGetElementType(type);
  const char *name = LLVMGetTypeKind(type) == LLVMStructTypeKind ? LLVMGetStructName(type) : NULL;
  const char *dot = name ? strchr(name, '.') : NULL;
  return dot ? arena_printf(arena, "'%.*s'", (int)strcspn(dot + 1, "."), dot + 1) : "object";
}

static void check_local(const Coroutine *coroutine, const FrameLocal *later) {
  Arena *arena = coroutine->linter->scratch;
  for (size_t i = coroutine->locals.count; i-- > 0;) {
    const FrameLocal *earlier = &coroutine->locals.items[i];
    if (!may_take_over_slot(coroutine, earlier, later)) continue;
    lint_report(coroutine->linter, RULE_SHARED_FRAME_SLOT, later->start,
                arena_printf(arena,
                             "this %s may get the slot of an earlier %s in the coroutine's frame, "
                             "without a launder in between",
                             class_name(arena, later), class_name(arena, earlier)),
                earlier->start, "the earlier one also lives across a suspension");
    return;
  }
}

static void check_coroutine(Linter *linter, LLVMValueRef function) {
  Coroutine coroutine = {.linter = linter, .graph = flow_graph_of(linter->scratch, function)};
  Values all = instructions_of(linter->scratch, function);
  for (size_t i = 0; i < all.count; i++)
    if (string_equal(callee_name(all.items[i]), "llvm.coro.suspend"))
      PUSH(linter->scratch, &coroutine.suspensions, all.items[i]);
  for (size_t i = 0; i < all.count; i++)
    if (LLVMIsAAllocaInst(all.items[i])) add_if_in_frame(&coroutine, all.items[i]);
  for (size_t i = 0; i < coroutine.locals.count; i++) check_local(&coroutine, &coroutine.locals.items[i]);
}

void check_frame_slots(Linter *linter, LLVMModuleRef module) {
  EACH_FUNCTION(function, module) {
    if (LLVMGetEnumAttributeAtIndex(function, ON_FUNCTION, attribute_kind("presplitcoroutine")))
      check_coroutine(linter, function);
  }
}
