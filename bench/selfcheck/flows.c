// Every object has a link at offset 0, two integers at 8 and 12, and a vptr at 16. Statements assign to a few
// variables, which become phis where paths join.
#include "bench/selfcheck/flows.h"

#include "support/text.h"
#include "support/vec.h"

enum { POINTERS = 3, INTEGERS = 2, VARIABLES = POINTERS + INTEGERS, MAX_DEPTH = 3 };

#define ONE_OF(writer, ...)                                                                                  \
  ((const char *[]){__VA_ARGS__}[random_below((writer)->random, COUNT_OF(((const char *[]){__VA_ARGS__})))])

static const char SURROUNDINGS[] =
    "@global = external global [3 x i64], align 8\n"
    "declare void @opaque(ptr)\n"
    "declare void @borrow(ptr captures(none))\n"
    "declare void @tick()\n"
    "declare void @trace(i32) memory(inaccessiblemem: readwrite) nounwind willreturn\n"
    "declare void @update(ptr captures(none)) memory(argmem: readwrite) nounwind willreturn\n"
    "declare i32 @inspect(ptr) memory(read) nounwind willreturn\n"
    "declare noundef i1 @decide()\n"
    "declare noalias nonnull ptr @_Znwm(i64) nobuiltin allocsize(0)\n"
    "declare void @_ZdlPv(ptr) nobuiltin nounwind\n"
    "declare i32 @__gxx_personality_v0(...)\n"
    "!0 = !{}\n!1 = !{!\"domain\"}\n!2 = !{!\"a\", !1}\n!3 = !{!2}\n!4 = !{!\"root\"}\n"
    "!5 = !{!\"data\", !4, i64 0}\n!6 = !{!5, !5, i64 0}\n"
    "!7 = !{!\"link\", !4, i64 0}\n!8 = !{!7, !7, i64 0}\n";

typedef struct FlowState {
  const char *block, *values[VARIABLES];
} FlowState;

typedef struct FlowWriter {
  Arena *arena;
  Random *random;
  Text allocas, body;
  FlowState now;
  uint32_t names, depth;
  uint32_t loop_percent;  // of the constructs
  uint64_t left_out;      // bits of the statements that this function does without
  bool annotates;         // accesses have alias metadata
  const char *objects[4]; // that live throughout
} FlowWriter;

static bool chance(FlowWriter *writer, uint32_t percent) {
  return random_percent(writer->random, percent);
}

static const char *new_name(FlowWriter *writer, const char *stem) {
  return arena_printf(writer->arena, "%%%s%u", stem, writer->names++);
}

// No call of these two has more than one argument that draws or writes, since C leaves their order open.
#define EMIT(writer, ...) text_printf(&(writer)->body, "  %s\n", arena_printf((writer)->arena, __VA_ARGS__))
#define COMPUTE(writer, ...) define_value((writer), arena_printf((writer)->arena, __VA_ARGS__))

static const char *define_value(FlowWriter *writer, const char *operation) {
  const char *name = new_name(writer, "v");
  text_printf(&writer->body, "  %s = %s\n", name, operation);
  return name;
}

static void start_block(FlowWriter *writer, const char *label) {
  text_printf(&writer->body, "%s:\n", label + 1);
  writer->now.block = label;
}

static const char *type_of(size_t variable) {
  return variable < POINTERS ? "ptr" : "i32";
}

static const char **pointer(FlowWriter *writer) {
  return &writer->now.values[random_below(writer->random, POINTERS)];
}

static const char **integer(FlowWriter *writer) {
  return &writer->now.values[POINTERS + random_below(writer->random, INTEGERS)];
}

static void set_pointer(FlowWriter *writer, const char *value) {
  *pointer(writer) = value;
}

static void set_integer(FlowWriter *writer, const char *value) {
  *integer(writer) = value;
}

static const char *object(FlowWriter *writer) {
  return chance(writer, 65) ? *pointer(writer)
                            : writer->objects[random_below(writer->random, COUNT_OF(writer->objects))];
}

static const char *integer_field(FlowWriter *writer) {
  const char *base = object(writer), *offset = ONE_OF(writer, "8", "8", "12");
  if (chance(writer, 15))
    offset = COMPUTE(writer, "or i32 %s, 8", COMPUTE(writer, "and i32 %s, 4", *integer(writer)));
  const char *field = COMPUTE(writer, "getelementptr i8, ptr %s, i32 %s", base, offset);
  const char *metadata =
      ONE_OF(writer, "", ", !tbaa !6", ", !tbaa !6", ", !tbaa !8", ", !alias.scope !3", ", !noalias !3");
  return arena_printf(writer->arena, "ptr %s, align 4%s", field, writer->annotates ? metadata : "");
}

static const char *vptr_field(FlowWriter *writer, const char *base) {
  const char *field = COMPUTE(writer, "getelementptr i8, ptr %s, i32 16", base);
  return arena_printf(writer->arena, "ptr %s%s", field, chance(writer, 85) ? ", !invariant.group !0" : "");
}

static const char *condition(FlowWriter *writer) {
  const char *first = object(writer), *predicate = ONE_OF(writer, "eq", "ne", "ult", "sgt");
  switch (random_below(writer->random, 6)) {
  case 0: return "%c";
  case 1: return COMPUTE(writer, "call i1 @decide()");
  case 2: return COMPUTE(writer, "icmp eq ptr %s, %s", first, object(writer));
  default: return COMPUTE(writer, "icmp %s i32 %s, 3", predicate, *integer(writer));
  }
}

static void write_arithmetic(FlowWriter *writer) {
  const char *operation = ONE_OF(writer, "add", "add", "add nsw", "sub", "xor", "or");
  const char *right = chance(writer, 50) ? *integer(writer) : ONE_OF(writer, "1", "2", "%n");
  const char *result = COMPUTE(writer, "%s i32 %s, %s", operation, *integer(writer), right);
  if (chance(writer, 15)) result = COMPUTE(writer, "freeze i32 %s", ONE_OF(writer, result, "poison"));
  set_integer(writer, result);
}

static void write_load(FlowWriter *writer) {
  set_integer(writer, COMPUTE(writer, "load i32, %s", integer_field(writer)));
}

static void write_store(FlowWriter *writer) {
  const char *value = *integer(writer);
  EMIT(writer, "store i32 %s, %s", value, integer_field(writer));
}

static void write_link(FlowWriter *writer) {
  const char *base = object(writer);
  if (chance(writer, 50))
    EMIT(writer, "store ptr %s, ptr %s", object(writer), base);
  else
    set_pointer(writer, COMPUTE(writer, "load ptr, ptr %s", base));
}

static void write_choice(FlowWriter *writer) {
  const char *first = object(writer), *second = object(writer);
  if (chance(writer, 50))
    first = COMPUTE(writer, "select i1 %s, ptr %s, ptr %s", condition(writer), first, second);
  set_pointer(writer, first);
}

static void write_barrier(FlowWriter *writer) {
  const char *kind = ONE_OF(writer, "launder", "launder", "strip");
  set_pointer(writer, COMPUTE(writer, "call ptr @llvm.%s.invariant.group.p0(ptr %s)", kind, object(writer)));
}

static void write_vptr_load(FlowWriter *writer) {
  set_integer(writer, COMPUTE(writer, "load i32, %s", vptr_field(writer, object(writer))));
}

static void write_construction(FlowWriter *writer) {
  const char **variable = pointer(writer), *value = *integer(writer);
  *variable = COMPUTE(writer, "call ptr @llvm.launder.invariant.group.p0(ptr %s)", *variable);
  EMIT(writer, "store i32 %s, %s", value, vptr_field(writer, *variable));
}

static void write_call(FlowWriter *writer) {
  const char *argument = object(writer);
  switch (random_below(writer->random, 5)) {
  case 0: EMIT(writer, "call void @tick()"); break;
  case 1: set_integer(writer, COMPUTE(writer, "call i32 @inspect(ptr %s)", argument)); break;
  default: EMIT(writer, "call void @%s(ptr %s)", ONE_OF(writer, "opaque", "borrow", "update"), argument);
  }
}

static void write_trace(FlowWriter *writer) {
  EMIT(writer, "call void @trace(i32 %s)", *integer(writer));
}

static void write_copy(FlowWriter *writer) {
  const char *to = object(writer);
  EMIT(writer, "call void @llvm.memmove.p0.p0.i64(ptr %s, ptr %s, i64 12, i1 false)", to, object(writer));
}

// As a function with a noalias parameter looks once it is inlined.
static void write_scoped_copy(FlowWriter *writer) {
  const char *from = object(writer), *to = object(writer);
  EMIT(writer, "call void @llvm.experimental.noalias.scope.decl(metadata !3)");
  const char *link = COMPUTE(writer, "load ptr, ptr %s, !alias.scope !3", from);
  EMIT(writer, "store ptr %s, ptr %s, !noalias !3", link, to);
  set_pointer(writer, to);
}

static void write_invoke(FlowWriter *writer) {
  const char *next = new_name(writer, "next"), *pad = new_name(writer, "pad");
  EMIT(writer, "invoke void @opaque(ptr %s) to label %s unwind label %s", object(writer), next, pad);
  start_block(writer, pad);
  const char *exception = COMPUTE(writer, "landingpad { ptr, i32 } cleanup");
  write_store(writer);
  EMIT(writer, "resume { ptr, i32 } %s", exception);
  start_block(writer, next);
}

static void write_statements(FlowWriter *writer, uint32_t count);

static void write_nested(FlowWriter *writer) {
  writer->depth++;
  write_statements(writer, 1 + random_below(writer->random, 3));
  writer->depth--;
}

static void initialize(FlowWriter *writer, const char *storage) {
  if (chance(writer, 10)) return;
  EMIT(writer, "call void @llvm.memset.p0.i64(ptr %s, i8 0, i64 24, i1 false)", storage);
  if (chance(writer, 50)) EMIT(writer, "store ptr %s, ptr %s", object(writer), storage);
  const char *vptr = *integer(writer);
  if (chance(writer, 40)) EMIT(writer, "store i32 %s, %s", vptr, vptr_field(writer, storage));
}

static const char *add_alloca(FlowWriter *writer) {
  const char *name = new_name(writer, "local");
  text_printf(&writer->allocas, "  %s = alloca [3 x i64], align 8\n", name);
  return name;
}

// An object on the stack or the heap lives for a few statements, or leaks.
static void write_scoped_object(FlowWriter *writer) {
  FlowState before = writer->now;
  bool on_heap = chance(writer, 40);
  const char *storage = on_heap ? COMPUTE(writer, "call ptr @_Znwm(i64 24) builtin") : add_alloca(writer);
  if (!on_heap) EMIT(writer, "call void @llvm.lifetime.start.p0(ptr %s)", storage);
  initialize(writer, storage);
  set_pointer(writer, storage);
  write_nested(writer);
  if (chance(writer, 25)) return;
  EMIT(writer, "call void @%s(ptr %s)%s", on_heap ? "_ZdlPv" : "llvm.lifetime.end.p0", storage,
       on_heap ? " builtin" : "");
  for (size_t i = 0; i < POINTERS; i++) writer->now.values[i] = before.values[i];
}

static void join(FlowWriter *writer, const char *label, const FlowState *other) {
  FlowState own = writer->now;
  start_block(writer, label);
  for (size_t i = 0; i < VARIABLES; i++)
    if (own.values[i] != other->values[i])
      writer->now.values[i] = COMPUTE(writer, "phi %s [%s, %s], [%s, %s]", type_of(i), own.values[i],
                                      own.block, other->values[i], other->block);
}

static void write_branch(FlowWriter *writer) {
  const char *then = new_name(writer, "then"), *end = new_name(writer, "end");
  const char *otherwise = chance(writer, 40) ? new_name(writer, "else") : end;
  EMIT(writer, "br i1 %s, label %s, label %s", condition(writer), then, otherwise);
  FlowState other = writer->now;
  start_block(writer, then);
  write_nested(writer);
  EMIT(writer, "br label %s", end);
  if (otherwise != end) {
    FlowState first = writer->now;
    writer->now = other;
    other = first;
    start_block(writer, otherwise);
    write_nested(writer);
    EMIT(writer, "br label %s", end);
  }
  join(writer, end, &other);
}

// Goes on in a new block, or leaves for `exit` with the state that it returns.
static FlowState write_loop_test(FlowWriter *writer, const char *counter, const char *exit) {
  const char *stay = new_name(writer, "stay");
  const char *test = chance(writer, 20)
                         ? condition(writer)
                         : COMPUTE(writer, "icmp ult i32 %s, %s", counter, ONE_OF(writer, "%n", "%n", "7"));
  EMIT(writer, "br i1 %s, label %s, label %s", test, stay, exit);
  FlowState leaving = writer->now;
  start_block(writer, stay);
  return leaving;
}

// The phis are written last, when it is known what the round leaves in each variable.
static void write_loop(FlowWriter *writer) {
  const char *header = new_name(writer, "loop"), *exit = new_name(writer, "exit");
  const char *counter = new_name(writer, "i");
  EMIT(writer, "br label %s", header);
  FlowState entering = writer->now;
  start_block(writer, header);
  Text outer = writer->body;
  writer->body = (Text){.arena = writer->arena};
  for (size_t i = 0; i < VARIABLES; i++)
    if (chance(writer, 45)) writer->now.values[i] = new_name(writer, "carried");
  FlowState carried = writer->now;
  uint32_t test_at = random_below(writer->random, 3); // the top, the middle or the bottom
  if (chance(writer, 30)) set_integer(writer, counter);
  if (test_at > 0) write_nested(writer);
  FlowState leaving = write_loop_test(writer, counter, exit);
  if (test_at < 2) write_nested(writer);
  const char *next = COMPUTE(writer, "add i32 %s, 1", counter), *latch = writer->now.block;
  EMIT(writer, "br label %s", header);
  text_printf(&outer, "  %s = phi i32 [0, %s], [%s, %s]\n", counter, entering.block, next, latch);
  for (size_t i = 0; i < VARIABLES; i++)
    if (carried.values[i] != entering.values[i])
      text_printf(&outer, "  %s = phi %s [%s, %s], [%s, %s]\n", carried.values[i], type_of(i),
                  entering.values[i], entering.block, writer->now.values[i], latch);
  text_add(&outer, writer->body.data);
  writer->body = outer;
  writer->now = leaving;
  start_block(writer, exit);
}

static void write_construct(FlowWriter *writer) {
  if (chance(writer, 25))
    write_scoped_object(writer);
  else
    (chance(writer, writer->loop_percent) ? write_loop : write_branch)(writer);
}

static void write_statements(FlowWriter *writer, uint32_t count) {
  static void (*const STATEMENTS[])(FlowWriter *) = {
      write_store,      write_load,    write_store,     write_load,       write_arithmetic,
      write_arithmetic, write_link,    write_link,      write_choice,     write_call,
      write_call,       write_barrier, write_vptr_load, write_vptr_load,  write_construction,
      write_copy,       write_trace,   write_invoke,    write_scoped_copy};
  while (count) {
    uint32_t kind = random_below(writer->random, COUNT_OF(STATEMENTS));
    if (writer->left_out >> kind & 1) continue;
    bool nests = writer->depth < MAX_DEPTH && chance(writer, 30 - 7 * writer->depth);
    (nests ? write_construct : STATEMENTS[kind])(writer);
    count--;
  }
}

const char *generate_flow(Arena *arena, Random *random, FlowShape shape) {
  FlowWriter writer = {arena,
                       random,
                       .allocas.arena = arena,
                       .body.arena = arena,
                       .now = {"%entry", {"%p", "%q", "%p", "%x", "%n"}},
                       .loop_percent = shape == FLOW_LOOPS ? 50 : 15,
                       .objects = {"%p", "%q", "@global", "%q"}};
  writer.left_out = random_next(random) & ~UINT64_C(1);
  writer.annotates = chance(&writer, 20);
  for (size_t i = 0; i < 2 && chance(&writer, 60); i++) {
    const char *local = add_alloca(&writer);
    if (chance(&writer, 40)) EMIT(&writer, "call void @llvm.lifetime.start.p0(ptr %s)", local);
    initialize(&writer, local);
    writer.objects[3 - i] = writer.now.values[2 - i] = local;
  }
  for (uint32_t parts = shape == FLOW_LOOPS ? 1 : 4; parts; parts--) {
    write_statements(&writer, random_below(random, 3));
    (shape == FLOW_LOOPS ? write_loop : write_branch)(&writer);
  }
  write_statements(&writer, random_below(random, 3));
  const char *result = *integer(&writer),
             *passing = ONE_OF(&writer, "", "", "noalias", "dereferenceable(24)");
  return arena_printf(
      arena,
      "%sdefine i32 @f0(ptr %s %%p, ptr %%q, i32 noundef %%count, i32 %%x, i1 noundef %%c) %s "
      "personality ptr @__gxx_personality_v0 {\n"
      "entry:\n%s  %%n = and i32 %%count, 7\n%s  ret i32 %s\n}\n",
      SURROUNDINGS, passing, chance(&writer, 50) ? "mustprogress" : "", text_string(&writer.allocas),
      text_string(&writer.body), result);
}
