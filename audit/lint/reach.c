#include "audit/lint/reach.h"

#include "audit/addresses.h"

enum { MOST_STEPS = 20000, DEEPEST_FRAME = 32 };

// The chain of calls that led here, so that a returned pointer goes back to its own caller alone.
typedef struct CallChain {
  LLVMValueRef call;
  const struct CallChain *outer;
  int depth;
} CallChain;

typedef struct Derived {
  LLVMValueRef value;
  int64_t offset;
  bool is_stripped;
  bool is_held;    // the value is not the pointer, but points near a word that holds it
  int64_t held_at; // the distance to that word
  LLVMValueRef first_call;
  const CallChain *calls;
} Derived;

typedef struct Walk {
  Arena *arena;
  const LintedProgram *program;
  VEC(Derived) work;
  Map seen;
  Reach reach;
} Walk;

// A value is visited once in each chain, which also ends a loop that advances the pointer.
static void derive(Walk *walk, Derived from, LLVMValueRef value) {
  uint64_t key = hash_mix((uintptr_t)value + from.is_held, (uintptr_t)from.calls);
  if (map_get(&walk->seen, key)) return;
  map_put(walk->arena, &walk->seen, key, true);
  from.value = value;
  PUSH(walk->arena, &walk->work, from);
}

static bool is_running(const CallChain *calls, LLVMValueRef call) {
  while (calls && calls->call != call) calls = calls->outer;
  return calls;
}

static void follow_argument(Walk *walk, Derived pointer, LLVMValueRef call, unsigned index) {
  if (is_strip(call)) {
    pointer.is_stripped = pointer.is_stripped || !pointer.is_held;
    derive(walk, pointer, call);
    return;
  }
  LLVMValueRef body = called_body(walk->program, call);
  CallChain chain = {call, pointer.calls, pointer.calls ? pointer.calls->depth + 1 : 0};
  if (!body || index >= LLVMCountParams(body) || index >= LLVMGetNumArgOperands(call) ||
      call_has_attribute(call, index + 1, "byval") || chain.depth > DEEPEST_FRAME ||
      is_running(pointer.calls, call))
    return;
  if (!pointer.calls) pointer.first_call = call;
  pointer.calls = arena_copy(walk->arena, &chain, sizeof chain);
  derive(walk, pointer, LLVMGetParam(body, index));
}

// A constructor stores into its parameter, which is a local of some caller.
static void follow_into_local(Walk *walk, Derived pointer, LLVMValueRef store) {
  walk->reach.escapes = true;
  Address holder = address_split(module_of(store), access_address(store));
  for (; LLVMIsAArgument(holder.base) && pointer.calls; pointer.calls = pointer.calls->outer) {
    LLVMValueRef call = pointer.calls->call;
    if (parameter_index(holder.base) >= LLVMGetNumArgOperands(call)) return;
    Address outer = address_split(module_of(call), LLVMGetOperand(call, parameter_index(holder.base)));
    holder = (Address){outer.base, (int64_t)((uint64_t)outer.offset + (uint64_t)holder.offset)};
  }
  if (!pointer.calls) pointer.first_call = NULL;
  pointer.is_held = true;
  pointer.held_at = holder.offset;
  if (LLVMIsAAllocaInst(holder.base)) derive(walk, pointer, holder.base);
}

static void follow_access(Walk *walk, Derived pointer, LLVMValueRef access, unsigned operand) {
  if (pointer.is_held) {
    pointer.is_held = false;
    if (LLVMIsALoadInst(access) && is_pointer(access) && !pointer.held_at) derive(walk, pointer, access);
  } else if (LLVMIsAStoreInst(access) && operand == 0) {
    follow_into_local(walk, pointer, access);
  } else if (is_tagged(access)) {
    PUSH(walk->arena, &walk->reach.accesses,
         (ReachedAccess){access, pointer.first_call, pointer.offset, pointer.is_stripped});
  }
}

static void follow_step(Walk *walk, Derived pointer, LLVMValueRef gep) {
  int64_t step = 0;
  add_constant_offset(module_of(gep), gep, &step);
  if (pointer.is_held)
    pointer.held_at = (int64_t)((uint64_t)pointer.held_at - (uint64_t)step);
  else
    pointer.offset = (int64_t)((uint64_t)pointer.offset + (uint64_t)step);
  derive(walk, pointer, gep);
}

static void follow_use(Walk *walk, Derived pointer, LLVMValueRef user, unsigned operand) {
  LLVMOpcode opcode = opcode_of(user);
  if (is_call(user)) {
    follow_argument(walk, pointer, user, operand);
  } else if (opcode == LLVMLoad || opcode == LLVMStore) {
    follow_access(walk, pointer, user, operand);
  } else if (opcode == LLVMGetElementPtr) {
    follow_step(walk, pointer, user);
  } else if (opcode == LLVMPHI || opcode == LLVMSelect || opcode == LLVMBitCast || opcode == LLVMFreeze) {
    derive(walk, pointer, user);
  } else if (opcode == LLVMRet && pointer.calls) {
    LLVMValueRef call = pointer.calls->call;
    pointer.calls = pointer.calls->outer;
    if (!pointer.calls) pointer.first_call = NULL;
    derive(walk, pointer, call);
  }
}

Reach reach_of(Arena *arena, const LintedProgram *program, LLVMValueRef pointer) {
  Walk walk = {.arena = arena, .program = program};
  derive(&walk, (Derived){0}, pointer);
  for (size_t next = 0; next < walk.work.count && next < MOST_STEPS; next++) {
    Derived derived = walk.work.items[next];
    EACH_USE(use, derived.value) {
      LLVMValueRef user = LLVMGetUser(use);
      unsigned operand = 0;
      while (LLVMGetOperandUse(user, operand) != use) operand++;
      if (LLVMIsAInstruction(user)) follow_use(&walk, derived, user, operand);
    }
  }
  return walk.reach;
}
