#include "bench/damage/flow.h"

#include "ir/load/walk.h"

typedef struct FlowNode {
  LLVMBasicBlockRef block;
  size_t index;
  VEC(struct FlowNode *) edges[2]; // by Direction
  // Both are by index, and made on demand.
  bool *bypassing; // the blocks that can be reached without passing this one
  bool *loop;      // the blocks of the loop that this one heads, if any
} FlowNode;

typedef enum Direction { FORWARDS, BACKWARDS } Direction;

struct BlockFlow {
  Arena *arena;
  FlowNode *nodes;
  size_t count;
  Map by_block;
};

static FlowNode *node_of(const BlockFlow *flow, LLVMBasicBlockRef block) {
  return map_get_pointer(&flow->by_block, block);
}

BlockFlow *flow_create(Arena *arena, LLVMValueRef function) {
  BlockFlow *flow = NEW(arena, BlockFlow);
  *flow = (BlockFlow){arena, .nodes = NEW_ARRAY(arena, FlowNode, LLVMCountBasicBlocks(function))};
  FOR_EACH_BLOCK(block, function) {
    flow->nodes[flow->count] = (FlowNode){block, .index = flow->count};
    map_put_pointer(arena, &flow->by_block, block, &flow->nodes[flow->count++]);
  }
  for (FlowNode *from = flow->nodes; from < flow->nodes + flow->count; from++) {
    LLVMValueRef exit = LLVMGetBasicBlockTerminator(from->block);
    for (unsigned i = 0; i < LLVMGetNumSuccessors(exit); i++) {
      FlowNode *to = node_of(flow, LLVMGetSuccessor(exit, i));
      PUSH(arena, &from->edges[FORWARDS], to);
      PUSH(arena, &to->edges[BACKWARDS], from);
    }
  }
  return flow;
}

static void flood(const FlowNode *node, Direction direction, const FlowNode *wall, bool *marked) {
  if (node == wall || marked[node->index]) return;
  marked[node->index] = true;
  for (size_t i = 0; i < node->edges[direction].count; i++)
    flood(node->edges[direction].items[i], direction, wall, marked);
}

static bool dominates(BlockFlow *flow, FlowNode *above, const FlowNode *below) {
  if (!above->bypassing)
    flood(flow->nodes, FORWARDS, above, above->bypassing = NEW_ARRAY(flow->arena, bool, flow->count));
  return !above->bypassing[below->index];
}

bool flow_dominates(BlockFlow *flow, LLVMBasicBlockRef above, LLVMBasicBlockRef below) {
  return dominates(flow, node_of(flow, above), node_of(flow, below));
}

bool flow_precedes(BlockFlow *flow, LLVMValueRef inst, LLVMValueRef later) {
  LLVMBasicBlockRef block = LLVMGetInstructionParent(inst);
  if (block != LLVMGetInstructionParent(later))
    return flow_dominates(flow, block, LLVMGetInstructionParent(later));
  while ((inst = LLVMGetNextInstruction(inst)))
    if (inst == later) return true;
  return false;
}

// An invoke's result exists on one of its edges only.
bool flow_is_available(BlockFlow *flow, LLVMValueRef value, LLVMValueRef place) {
  return !LLVMIsAInstruction(value) || (!LLVMIsATerminatorInst(value) && flow_precedes(flow, value, place));
}

static const bool *loop_headed_by(BlockFlow *flow, FlowNode *header) {
  if (header->loop) return header->loop;
  header->loop = NEW_ARRAY(flow->arena, bool, flow->count);
  for (size_t i = 0; i < header->edges[BACKWARDS].count; i++) {
    const FlowNode *latch = header->edges[BACKWARDS].items[i];
    if (!dominates(flow, header, latch)) continue;
    header->loop[header->index] = true;
    flood(latch, BACKWARDS, header, header->loop);
  }
  return header->loop;
}

bool flow_loop_holds(BlockFlow *flow, LLVMBasicBlockRef header, LLVMBasicBlockRef block) {
  return loop_headed_by(flow, node_of(flow, header))[node_of(flow, block)->index];
}

LLVMBasicBlockRef flow_loop_of(BlockFlow *flow, LLVMBasicBlockRef block) {
  size_t index = node_of(flow, block)->index;
  FlowNode *inner = NULL;
  for (FlowNode *header = flow->nodes; header < flow->nodes + flow->count; header++)
    if (loop_headed_by(flow, header)[index] && (!inner || inner->loop[header->index])) inner = header;
  return inner ? inner->block : NULL;
}
