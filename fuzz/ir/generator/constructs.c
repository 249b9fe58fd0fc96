// Branches, switches, invokes and loops. Where edges join, the latest value of each type on each edge becomes
// a phi, so values flow out of arms and around loops without the genome having to say so.
#include "fuzz/ir/generator/builder.h"

#include <string.h>

static const ValueType CARRIED[] = {TYPE_I64, TYPE_I32, TYPE_I8, TYPE_I1, TYPE_VPTR, TYPE_POINTER};
enum { MAX_ARMS = 4, MAX_LOOP_DEPTH = 2 };

typedef struct Edge {
  const char *from;
  GeneratedValue *carried[COUNT_OF(CARRIED)]; // null where there is none
} Edge;

struct Join {
  Join *outer;
  const char *label;
  uint32_t depth; // of the arms
  bool has_pointer;
  uint32_t pointer_at; // where the carried pointers point, once the first edge has settled it
  VEC(Edge) edges;
};

static Join open_join(Builder *builder) {
  return (Join){.outer = builder->join, .label = new_name(builder, "join"), .depth = builder->depth + 1};
}

// Emits no instruction, so it may come right before or after a terminator.
static Edge edge_from_here(Builder *builder, Join *join) {
  Edge edge = {.from = builder->block};
  for (size_t i = 0; i < COUNT_OF(CARRIED); i++) {
    if (CARRIED[i] != TYPE_POINTER) {
      edge.carried[i] = latest(builder, CARRIED[i]);
      continue;
    }
    PointerDemand need = {.exact = join->has_pointer, .at = join->pointer_at, .outlives = join->depth};
    edge.carried[i] = pick_pointer(builder, 0, need);
    join->has_pointer = true;
    join->pointer_at = edge.carried[i]->slice.at;
  }
  return edge;
}

static void add_edge(Builder *builder, Join *join) {
  PUSH(builder->arena, &join->edges, edge_from_here(builder, join));
}

static void emit_phi(Builder *builder, const Join *join, size_t slot, const GeneratedValue *before) {
  bool anything_new = false;
  for (size_t i = 0; i < join->edges.count; i++) {
    const GeneratedValue *value = join->edges.items[i].carried[slot];
    anything_new |= value && value != before && (value->out_of_scope || CARRIED[slot] != TYPE_POINTER);
  }
  if (!anything_new) return;
  Text incoming = {.arena = builder->arena};
  for (size_t i = 0; i < join->edges.count; i++) {
    GeneratedValue *value = join->edges.items[i].carried[slot];
    if (!value) value = pick(builder, CARRIED[slot], OPERAND_CONSTANT);
    text_printf(&incoming, "%s[ %s, %s ]", i ? ", " : "", use(value), join->edges.items[i].from);
  }
  GeneratedValue *phi = compute(builder, CARRIED[slot], "phi %s %s", type_name(CARRIED[slot]), incoming.data);
  if (phi->type == TYPE_POINTER) {
    point_like(phi, join->edges.items[0].carried[slot]);
    for (size_t i = 1; i < join->edges.count; i++)
      merge_pointer(builder, phi, join->edges.items[i].carried[slot]);
  }
  offer(builder, phi);
}

static void close_join(Builder *builder, Join *join, const GenomeStatement *statement) {
  builder->join = join->outer;
  start_block(builder, join->label);
  if (has_option(statement, OPTION_D)) return;
  for (size_t i = 0; i < COUNT_OF(CARRIED); i++) emit_phi(builder, join, i, latest(builder, CARRIED[i]));
}

static void close_scope(Builder *builder, size_t first_value) {
  while (builder->values.count > first_value)
    builder->values.items[--builder->values.count]->out_of_scope = true;
  for (size_t i = 0; i < builder->pins.count; i++)
    if (builder->pins.items[i].depth >= builder->depth) builder->pins.items[i].value = NULL;
  builder->depth--;
}

static void emit_arm(Builder *builder, Join *join, size_t start, size_t end,
                     const GenomeStatement *statement) {
  size_t first_value = builder->values.count;
  builder->depth++;
  emit_statements(builder, start, end);
  if (has_option(statement, OPTION_C)) observe_unused(builder, first_value);
  end_objects(builder, first_value);
  add_edge(builder, join);
  emit(builder, "br label %s", join->label);
  close_scope(builder, first_value);
}

static void emit_switch(Builder *builder, const GenomeStatement *statement, const char **labels,
                        size_t count) {
  GeneratedValue *value =
      pick(builder, has_option(statement, OPTION_A) ? TYPE_I64 : TYPE_INDEX, statement->operands[0]);
  Text cases = {.arena = builder->arena};
  for (size_t i = 0; i + 1 < count; i++) text_printf(&cases, " i64 %zu, label %s", i, labels[i]);
  emit(builder, "switch i64 %s, label %s [%s ]", use(value), labels[count - 1], cases.data);
}

// Chooses among the labels, of which there are at least two.
static void emit_terminator(Builder *builder, const GenomeStatement *statement, bool invokes,
                            const char **labels, size_t count) {
  if (invokes) {
    GeneratedValue *argument = pick(builder, TYPE_POINTER, statement->operands[0]);
    emit(builder, "invoke void %s(ptr %s) to label %s unwind label %s", use_symbol(builder, SYMBOL_OPAQUE),
         use(argument), labels[0], labels[1]);
    builder->has_landing_pad = true;
  } else if (statement->kind == STATEMENT_SWITCH || count > 2) {
    emit_switch(builder, statement, labels, count);
  } else {
    bool swap = has_option(statement, OPTION_A);
    emit(builder, "br i1 %s, label %s, label %s",
         use(pick(builder, TYPE_I1, statement->operands[0] % OPERAND_CONSTANT)), labels[swap], labels[!swap]);
  }
}

// Fills the starts and ends of the arms, and returns their number. The last takes in any beyond `limit`.
static size_t find_arms(const Genome *genome, size_t position, size_t limit, size_t *starts, size_t *ends) {
  size_t count = 0, end = position;
  do {
    if (count < limit) starts[count++] = end + 1;
    ends[count - 1] = end = genome_arm_end(genome, end + 1);
  } while (end < genome->count && genome->statements[end].kind == STATEMENT_ELSE);
  return count;
}

static void hide_pins(Builder *builder, size_t first, size_t end, int change) {
  for (size_t i = first; i < end; i++) builder->pins.items[i].hidden += (uint32_t)change;
}

void emit_branches(Builder *builder, size_t position) {
  const GenomeStatement *statement = &builder->genome->statements[position];
  bool invokes = statement->kind == STATEMENT_TRY && !builder->options.closed;
  size_t starts[MAX_ARMS] = {0}, ends[MAX_ARMS] = {0};
  size_t count =
      find_arms(builder->genome, position, statement->kind == STATEMENT_SWITCH ? MAX_ARMS : 2, starts, ends);
  if (invokes) count = 2;
  Join join = open_join(builder);
  const char *labels[MAX_ARMS] = {join.label, join.label};
  for (size_t i = 0; i < count; i++) labels[i] = new_name(builder, "arm");
  emit_terminator(builder, statement, invokes, labels, count < 2 ? 2 : count);
  if (count == 1) add_edge(builder, &join);

  builder->join = &join;
  size_t first_pin = builder->pins.count;
  for (size_t i = 0; i < count; i++) {
    size_t arm_pin = builder->pins.count;
    start_block(builder, labels[i]);
    if (invokes && i == 1) compute(builder, TYPE_VOID, "landingpad { ptr, i32 } catch ptr null");
    emit_arm(builder, &join, starts[i], ends[i], statement);
    hide_pins(builder, arm_pin, builder->pins.count, 1);
  }
  hide_pins(builder, first_pin, builder->pins.count, -1);
  close_join(builder, &join, statement);
}

void emit_leave(Builder *builder, const GenomeStatement *statement) {
  Join *join = has_option(statement, OPTION_A) ? NULL : builder->join;
  for (uint32_t levels = statement->place % 3; join && join->outer && levels; levels--) join = join->outer;
  const char *away = join ? join->label : new_name(builder, "leave"), *rest = new_name(builder, "rest");
  emit(builder, "br i1 %s, label %s, label %s",
       use(pick(builder, TYPE_I1, statement->operands[0] % OPERAND_CONSTANT)), away, rest);
  if (join) {
    add_edge(builder, join);
  } else {
    start_block(builder, away);
    builder->depth++;
    if (statement->variant % 8 == 1 && !builder->options.closed)
      emit(builder, "unreachable");
    else
      emit_return(builder, statement->operands[1]);
    builder->depth--;
  }
  start_block(builder, rest);
}

// A loop runs at most four times. It counts, or it walks a pointer over an object's data.
typedef struct Loop {
  const char *header, *preheader;
  size_t phi_offset; // in the text; phis are written last, when their values from the latch are known
  Text phis;
  GeneratedValue *cursor, *first, *limit;
  GeneratedValue *word, *initial_word;       // carried around the loop, or null
  GeneratedValue *pointer, *initial_pointer; // likewise
} Loop;

static void prepare_cursor(Builder *builder, Loop *loop, const GenomeStatement *statement) {
  if (statement->variant % 4 != 1) {
    loop->first = named_value(builder, TYPE_INDEX, "0");
    GeneratedValue *last = pick(builder, TYPE_INDEX, statement->operands[0]);
    loop->limit = last->name[0] == '%'
                      ? compute(builder, TYPE_I64, "add nuw nsw i64 %s, 1", use(last))
                      : named_value(builder, TYPE_I64, last->name[0] < '2' ? "4" : last->name);
    loop->cursor = named_value(builder, TYPE_INDEX, new_name(builder, "i"));
    return;
  }
  GeneratedValue *object =
      pick_pointer(builder, statement->operands[0], (PointerDemand){.start = DATA_AT, .end = OBJECT_SIZE});
  loop->first = move_to(builder, object, DATA_AT);
  loop->limit = move_to(builder, statement->place % 2 ? launder(builder, object) : object, OBJECT_SIZE);
  loop->cursor = point_like(named_value(builder, TYPE_POINTER, new_name(builder, "cursor")), loop->first);
  loop->cursor->slice.end = DATA_AT + WORD;
  loop->cursor->slice.start = DATA_AT;
  loop->cursor->object = 0;
  loop->cursor->own_group = false;
}

static void enter_loop(Builder *builder, Loop *loop, const GenomeStatement *statement) {
  prepare_cursor(builder, loop, statement);
  if (has_option(statement, OPTION_TAGGED)) {
    loop->initial_word = pick(builder, TYPE_I64, statement->operands[1]);
    loop->word = named_value(builder, TYPE_I64, new_name(builder, "v"));
  }
  if (has_option(statement, OPTION_B)) {
    loop->initial_pointer = pick_pointer(builder, statement->operands[2], (PointerDemand){.writable = true});
    loop->pointer =
        point_like(named_value(builder, TYPE_POINTER, new_name(builder, "p")), loop->initial_pointer);
    point_anywhere(builder, loop->pointer, loop->initial_pointer->slice);
    loop->pointer->object = 0;
    loop->pointer->own_group = false;
    if (builder->options.closed) loop->pointer->dies_with = builder->depth;
  }
  loop->preheader = builder->block;
  emit(builder, "br label %s", loop->header);
  start_block(builder, loop->header);
  loop->phi_offset = builder->body.length;
  offer(builder, loop->cursor)->used = true;
  if (loop->word) offer(builder, loop->word);
  if (loop->pointer) offer(builder, loop->pointer);
}

static void add_loop_phi(const Builder *builder, Loop *loop, const GeneratedValue *phi,
                         GeneratedValue *initial, GeneratedValue *next) {
  text_printf(&loop->phis, "  %s = phi %s [ %s, %s ], [ %s, %s ]\n", phi->name, type_name(phi->type),
              use(initial), loop->preheader, use(next), builder->block);
}

// Returns the next value of the cursor.
static GeneratedValue *emit_latch(Builder *builder, Loop *loop) {
  GeneratedValue *next =
      compute(builder, loop->cursor->type,
              loop->cursor->type == TYPE_POINTER ? "getelementptr inbounds i8, ptr %s, i64 8"
                                                 : "add nuw nsw i64 %s, 1",
              loop->cursor->name);
  add_loop_phi(builder, loop, loop->cursor, loop->first, next);
  if (loop->word) add_loop_phi(builder, loop, loop->word, loop->initial_word, latest(builder, TYPE_I64));
  if (loop->pointer) {
    Slice slice = loop->pointer->slice;
    PointerDemand need = {slice.start,   slice.end,      .writable = true,
                          .exact = true, .at = slice.at, .outlives = builder->depth};
    add_loop_phi(builder, loop, loop->pointer, loop->initial_pointer, pick_pointer(builder, 0, need));
  }
  Text *body = &builder->body;
  size_t moved = body->length - loop->phi_offset;
  text_add(body, loop->phis.data);
  memmove(body->data + loop->phi_offset + loop->phis.length, body->data + loop->phi_offset, moved);
  memcpy(body->data + loop->phi_offset, loop->phis.data, loop->phis.length);
  return next;
}

static void emit_loop_test(Builder *builder, const Loop *loop, GeneratedValue *cursor, const char *onward,
                           Join *exit) {
  GeneratedValue *more =
      compute(builder, TYPE_I1, "icmp ne %s %s, %s", type_name(cursor->type), cursor->name, use(loop->limit));
  emit(builder, "br i1 %s, label %s, label %s", more->name, onward, exit->label);
  add_edge(builder, exit);
}

void emit_loop(Builder *builder, size_t position) {
  if (builder->loop_depth == MAX_LOOP_DEPTH) {
    emit_branches(builder, position);
    return;
  }
  const GenomeStatement *statement = &builder->genome->statements[position];
  bool tests_first = has_option(statement, OPTION_A);
  size_t start, end, first_value = builder->values.count;
  find_arms(builder->genome, position, 1, &start, &end);
  Join exit = open_join(builder);
  Loop loop = {.header = new_name(builder, "loop"), .phis.arena = builder->arena};
  enter_loop(builder, &loop, statement);
  builder->join = &exit;
  builder->depth++;
  builder->loop_depth++;
  if (tests_first) {
    const char *body = new_name(builder, "body");
    loop.cursor->dies_with = builder->depth; // past the end, it must not leave the loop
    emit_loop_test(builder, &loop, loop.cursor, body, &exit);
    start_block(builder, body);
  }
  emit_statements(builder, start, end);
  if (has_option(statement, OPTION_C)) observe_unused(builder, first_value);
  end_objects(builder, first_value);
  GeneratedValue *next = emit_latch(builder, &loop);
  if (tests_first)
    emit(builder, "br label %s", loop.header);
  else
    emit_loop_test(builder, &loop, next, loop.header, &exit);
  builder->loop_depth--;
  close_scope(builder, first_value);
  close_join(builder, &exit, statement);
}
