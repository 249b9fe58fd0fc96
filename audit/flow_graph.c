#include "audit/flow_graph.h"

#include <assert.h>

FlowGraph flow_graph_of(Arena *arena, LLVMValueRef function) {
  FlowGraph graph = {.arena = arena, .count = LLVMCountBasicBlocks(function)};
  graph.blocks = NEW_ARRAY(arena, LLVMBasicBlockRef, graph.count);
  LLVMGetBasicBlocks(function, graph.blocks);
  for (size_t i = 0; i < graph.count; i++) map_put(arena, &graph.numbers, (uintptr_t)graph.blocks[i], i + 1);
  return graph;
}

size_t flow_graph_index(const FlowGraph *graph, LLVMBasicBlockRef block) {
  size_t number = map_get(&graph->numbers, (uintptr_t)block);
  assert(number > 0); // the block is in this function
  return number - 1;
}

static unsigned successor_count(const FlowGraph *graph, size_t block) {
  return LLVMGetNumSuccessors(LLVMGetBasicBlockTerminator(graph->blocks[block]));
}

static size_t successor(const FlowGraph *graph, size_t block, unsigned index) {
  return flow_graph_index(graph, LLVMGetSuccessor(LLVMGetBasicBlockTerminator(graph->blocks[block]), index));
}

// Tarjan's strongly connected components, with an explicit stack since functions can be huge.
typedef struct Visit {
  size_t order, lowest; // 0 while unvisited
  unsigned next_successor;
  bool is_open;
} Visit;

typedef struct Search {
  Visit *visits;
  VEC(size_t) path, open;
  size_t visited;
  bool *on_cycle;
} Search;

static void start_visit(Arena *arena, Search *search, size_t block) {
  search->visited++;
  search->visits[block] = (Visit){.order = search->visited, .lowest = search->visited, .is_open = true};
  PUSH(arena, &search->path, block);
  PUSH(arena, &search->open, block);
}

static void finish_visit(Search *search) {
  size_t block = search->path.items[--search->path.count];
  const Visit *visit = &search->visits[block];
  if (visit->lowest < visit->order) {
    Visit *parent = &search->visits[search->path.items[search->path.count - 1]];
    if (visit->lowest < parent->lowest) parent->lowest = visit->lowest;
    return;
  }
  for (size_t member = SIZE_MAX; member != block;) {
    member = search->open.items[--search->open.count];
    search->visits[member].is_open = false;
    if (member != block) search->on_cycle[member] = search->on_cycle[block] = true;
  }
}

bool *flow_graph_cycles(const FlowGraph *graph) {
  Search search = {.visits = NEW_ARRAY(graph->arena, Visit, graph->count),
                   .on_cycle = NEW_ARRAY(graph->arena, bool, graph->count)};
  if (graph->count) start_visit(graph->arena, &search, 0);
  while (search.path.count) {
    size_t block = search.path.items[search.path.count - 1];
    Visit *visit = &search.visits[block];
    if (visit->next_successor == successor_count(graph, block)) {
      finish_visit(&search);
      continue;
    }
    size_t next = successor(graph, block, visit->next_successor++);
    if (next == block) search.on_cycle[block] = true;
    if (!search.visits[next].order)
      start_visit(graph->arena, &search, next);
    else if (search.visits[next].is_open && search.visits[next].order < visit->lowest)
      visit->lowest = search.visits[next].order;
  }
  return search.on_cycle;
}

bool flow_graph_has_path(const FlowGraph *graph, LLVMValueRef from, LLVMValueRef to, const Map *barriers) {
  Arena scratch = {0};
  bool *entered = NEW_ARRAY(&scratch, bool, graph->count), found = false;
  Values starts = {0};
  PUSH(&scratch, &starts, from);
  for (bool skip_first = true; starts.count && !found; skip_first = false) {
    LLVMValueRef next = starts.items[--starts.count];
    size_t block = flow_graph_index(graph, LLVMGetInstructionParent(next));
    if (skip_first) next = LLVMGetNextInstruction(next);
    while (next && next != to && !map_get_pointer(barriers, next)) next = LLVMGetNextInstruction(next);
    found = next == to;
    for (unsigned i = 0; !next && i < successor_count(graph, block); i++) {
      size_t following = successor(graph, block, i);
      if (!entered[following]) PUSH(&scratch, &starts, LLVMGetFirstInstruction(graph->blocks[following]));
      entered[following] = true;
    }
  }
  arena_free(&scratch);
  return found;
}
