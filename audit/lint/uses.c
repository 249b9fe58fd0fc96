// Pointers are nodes, and an edge leads from a pointer to each that inherits its group. Marks spread
// backward from the tagged accesses, to all that may reach one, and then forward, to copies of those.
// A launder or a strip has no incoming edge, which is how it stops a mark.
#include "audit/lint/uses.h"

#include "audit/addresses.h"
#include "support/text.h"

typedef struct Node Node;

typedef enum EdgeKind {
  EDGE_COPY,   // the same object, or another element of its array
  EDGE_BASE,   // a conversion between a class and its base, or other byte arithmetic
  EDGE_MEMBER, // from an object to a member
  EDGE_CALL,   // a copy into or out of a function
} EdgeKind;

typedef struct Edge {
  Node *node;
  EdgeKind kind;
} Edge;

// From weak to strong. A mark that has passed a member stays in its function: else nearly every object
// that holds a stream somewhere would count.
typedef enum Mark { MARK_NONE, MARK_REMOTE_MEMBER, MARK_REMOTE, MARK_LOCAL_MEMBER, MARK_LOCAL } Mark;

struct Node {
  VEC(Edge) sources, heirs;
  LLVMValueRef access;
  Mark mark;
  bool is_ahead;
};

typedef VEC(Node *) Nodes;

enum { DEEPEST_CELL = 8 };

static Node *node_at_depth(TaggedUses *uses, LLVMValueRef value, int depth);

// All loads of one field through one pointer are one node: they have the same type, whatever their value.
static Node *cell_of(TaggedUses *uses, LLVMValueRef access, int depth) {
  Address address = address_split(module_of(access), access_address(access));
  uint64_t key = hash_mix((uintptr_t)node_at_depth(uses, address.base, depth + 1), (uint64_t)address.offset);
  if (!map_get(&uses->cells, key)) map_put(uses->arena, &uses->cells, key, (uintptr_t)NEW(uses->arena, Node));
  return (Node *)(uintptr_t)map_get(&uses->cells, key);
}

static Node *node_at_depth(TaggedUses *uses, LLVMValueRef value, int depth) {
  LLVMValueRef definition = LLVMIsAGlobalVariable(value) ? definition_of(uses->program, value) : NULL;
  if (definition) value = definition;
  Node *node = map_get_pointer(&uses->nodes, value);
  if (node) return node;
  node =
      LLVMIsALoadInst(value) && depth < DEEPEST_CELL ? cell_of(uses, value, depth) : NEW(uses->arena, Node);
  map_put_pointer(uses->arena, &uses->nodes, value, node);
  return node;
}

static Node *node_of(TaggedUses *uses, LLVMValueRef value) {
  return node_at_depth(uses, value, 0);
}

// The node of a function's results hangs on its entry block.
static Node *result_of(TaggedUses *uses, LLVMValueRef function) {
  return node_of(uses, LLVMBasicBlockAsValue(LLVMGetEntryBasicBlock(function)));
}

static void link_nodes(TaggedUses *uses, Node *source, Node *heir, EdgeKind kind) {
  PUSH(uses->arena, &heir->sources, (Edge){source, kind});
  PUSH(uses->arena, &source->heirs, (Edge){heir, kind});
}

static bool has_group(LLVMValueRef value) {
  return is_pointer(value) && !LLVMIsAConstantPointerNull(value) && !LLVMIsAUndefValue(value) &&
         !LLVMIsAFunction(value);
}

static void link_value(TaggedUses *uses, LLVMValueRef source, Node *heir, EdgeKind kind) {
  if (has_group(source)) link_nodes(uses, node_of(uses, source), heir, kind);
}

static EdgeKind step_kind(LLVMValueRef gep) {
  if (LLVMGetNumOperands(gep) == 2 && LLVMIsNull(LLVMGetOperand(gep, 1))) return EDGE_COPY;
  LLVMTypeRef type = LLVMGetGEPSourceElementType(gep);
  if (LLVMGetTypeKind(type) == LLVMStructTypeKind)
    return LLVMGetNumOperands(gep) > 2 ? EDGE_MEMBER : EDGE_COPY;
  return LLVMGetTypeKind(type) == LLVMArrayTypeKind ? EDGE_COPY : EDGE_BASE;
}

static void link_call(TaggedUses *uses, LLVMValueRef call) {
  LLVMValueRef callee = called_body(uses->program, call);
  if (!callee) return;
  for (unsigned i = 0; i < LLVMCountParams(callee) && i < LLVMGetNumArgOperands(call); i++)
    link_value(uses, LLVMGetOperand(call, i), node_of(uses, LLVMGetParam(callee, i)), EDGE_CALL);
  if (is_pointer(call) && !call_has_attribute(call, LLVMAttributeReturnIndex, "noalias"))
    link_nodes(uses, result_of(uses, callee), node_of(uses, call), EDGE_CALL);
}

static void link_instruction(TaggedUses *uses, LLVMValueRef next) {
  LLVMOpcode opcode = opcode_of(next);
  if (is_call(next)) {
    link_call(uses, next);
  } else if (opcode == LLVMStore && has_group(LLVMGetOperand(next, 0))) {
    link_value(uses, LLVMGetOperand(next, 0), cell_of(uses, next, 0), EDGE_COPY);
  } else if (opcode == LLVMRet && LLVMGetNumOperands(next)) {
    link_value(uses, LLVMGetOperand(next, 0), result_of(uses, function_of(next)), EDGE_COPY);
  } else if (opcode == LLVMGetElementPtr) {
    link_value(uses, LLVMGetOperand(next, 0), node_of(uses, next), step_kind(next));
  } else if (opcode == LLVMPHI || opcode == LLVMSelect || opcode == LLVMBitCast || opcode == LLVMFreeze ||
             opcode == LLVMAddrSpaceCast) {
    for (int i = 0; i < LLVMGetNumOperands(next); i++)
      link_value(uses, LLVMGetOperand(next, (unsigned)i), node_of(uses, next), EDGE_COPY);
  }
}

static Mark mark_across(Mark mark, EdgeKind kind) {
  bool is_member = mark == MARK_LOCAL_MEMBER || mark == MARK_REMOTE_MEMBER;
  if (kind == EDGE_CALL) return is_member ? MARK_NONE : MARK_REMOTE;
  if (kind == EDGE_MEMBER) return mark >= MARK_LOCAL_MEMBER ? MARK_LOCAL_MEMBER : MARK_REMOTE_MEMBER;
  return mark;
}

static void raise_mark(Arena *arena, Nodes *work, Node *node, Mark mark, LLVMValueRef access) {
  if (mark <= node->mark) return;
  node->mark = mark;
  node->access = access;
  PUSH(arena, work, node);
}

// `work` grows as marks rise, so in the end it lists every marked node.
static void spread_backward(Arena *arena, Nodes *work) {
  for (size_t next = 0; next < work->count; next++) {
    Node *node = work->items[next];
    node->is_ahead = true;
    for (size_t i = 0; i < node->sources.count; i++) {
      Edge edge = node->sources.items[i];
      raise_mark(arena, work, edge.node, mark_across(node->mark, edge.kind), node->access);
    }
  }
}

static void spread_forward(Arena *arena, Nodes *work) {
  for (size_t next = 0; next < work->count; next++) {
    const Node *node = work->items[next];
    for (size_t i = 0; i < node->heirs.count; i++) {
      Edge edge = node->heirs.items[i];
      if (!edge.node->is_ahead && (edge.kind == EDGE_COPY || edge.kind == EDGE_CALL))
        raise_mark(arena, work, edge.node, mark_across(node->mark, edge.kind), node->access);
    }
  }
}

static void link_module(TaggedUses *uses, LLVMModuleRef module, Nodes *accessed) {
  EACH_FUNCTION(function, module) {
    Values all = instructions_of(uses->arena, function);
    for (size_t i = 0; i < all.count; i++) {
      LLVMValueRef next = all.items[i];
      link_instruction(uses, next);
      if (is_tagged(next))
        raise_mark(uses->arena, accessed, node_of(uses, access_address(next)), MARK_LOCAL, next);
    }
  }
}

TaggedUses tagged_uses_of(Arena *arena, const LintedProgram *program) {
  TaggedUses uses = {.arena = arena, .program = program};
  Nodes work = {0};
  for (size_t i = 0; i < program->modules.count; i++)
    if (!program->modules.items[i].is_optimized)
      link_module(&uses, program->modules.items[i].loaded.module, &work);
  spread_backward(arena, &work);
  spread_forward(arena, &work);
  return uses;
}

TaggedUse tagged_use_of(TaggedUses *uses, LLVMValueRef pointer) {
  const Node *node = node_of(uses, pointer);
  return (TaggedUse){has_group(pointer) ? node->access : NULL, node->mark >= MARK_LOCAL_MEMBER};
}

TaggedUse tagged_use_ahead_of(TaggedUses *uses, LLVMValueRef pointer) {
  return node_of(uses, pointer)->is_ahead ? tagged_use_of(uses, pointer) : (TaggedUse){0};
}

bool share_one_origin(TaggedUses *uses, LLVMValueRef left, LLVMValueRef right) {
  Values work = {0};
  Map seen = {0};
  LLVMValueRef origin = NULL;
  PUSH(uses->arena, &work, left);
  PUSH(uses->arena, &work, right);
  while (work.count) {
    LLVMValueRef value = work.items[--work.count];
    if (!has_group(value) || map_get_pointer(&seen, value)) continue;
    map_put_pointer(uses->arena, &seen, value, value);
    LLVMOpcode opcode = opcode_of(value);
    if (opcode == LLVMGetElementPtr || opcode == LLVMBitCast || opcode == LLVMPHI || opcode == LLVMSelect) {
      for (int i = 0; i < LLVMGetNumOperands(value); i++)
        PUSH(uses->arena, &work, LLVMGetOperand(value, (unsigned)i));
    } else if (origin) {
      return false;
    } else {
      origin = value;
    }
  }
  return true;
}
