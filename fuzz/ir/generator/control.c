// Walks the statements of an arm, and closes scopes. To add a statement, give it a kind in genome.h, a weight
// in mutate.c and a line in this table.
#include "fuzz/ir/generator/builder.h"

static void (*const EMITTERS[STATEMENT_KIND_COUNT])(Builder *, const GenomeStatement *) = {
    [STATEMENT_LOAD] = emit_load,
    [STATEMENT_STORE] = emit_store,
    [STATEMENT_LAUNDER] = emit_launder,
    [STATEMENT_STRIP] = emit_strip,
    [STATEMENT_DERIVE] = emit_derive,
    [STATEMENT_MENTION] = emit_mention,
    [STATEMENT_ALLOCATE] = emit_allocate,
    [STATEMENT_RESTART] = emit_restart,
    [STATEMENT_COPY] = emit_copy,
    [STATEMENT_ATOMIC] = emit_atomic,
    [STATEMENT_COMPARE_POINTERS] = emit_compare_pointers,
    [STATEMENT_COMPARE_INTEGERS] = emit_compare_integers,
    [STATEMENT_ARITHMETIC] = emit_arithmetic,
    [STATEMENT_CONVERT] = emit_convert,
    [STATEMENT_SELECT] = emit_select,
    [STATEMENT_ASSUME] = emit_assume,
    [STATEMENT_CONSTRUCT] = emit_construct,
    [STATEMENT_VIRTUAL_CALL] = emit_virtual_call,
    [STATEMENT_OUTSIDE_CALL] = emit_outside_call,
    [STATEMENT_CALL] = emit_call,
    [STATEMENT_OBSERVE] = emit_observe,
    [STATEMENT_LEAVE] = emit_leave,
};

void start_block(Builder *builder, const char *label) {
  text_printf(&builder->body, "%s:\n", label + 1);
  builder->block = label;
}

void emit_statements(Builder *builder, size_t start, size_t end) {
  for (size_t position = start; position < end; position = genome_statement_end(builder->genome, position)) {
    const GenomeStatement *statement = &builder->genome->statements[position];
    if (statement->kind == STATEMENT_LOOP)
      emit_loop(builder, position);
    else if (statement_opens(statement))
      emit_branches(builder, position);
    else if (EMITTERS[statement->kind]) // an ELSE or END without a construct does nothing
      EMITTERS[statement->kind](builder, statement);
  }
}

void observe_unused(Builder *builder, size_t first) {
  for (size_t i = first, count = builder->values.count; i < count; i++) {
    GeneratedValue *value = builder->values.items[i];
    bool hidden = builder->keeps_locals_private && value->type == TYPE_POINTER && value->dies_with;
    if (!value->used) observe(builder, hidden ? read_through(builder, value) : value);
  }
}

void end_objects(Builder *builder, size_t first) {
  for (size_t i = builder->values.count; i-- > first;)
    if (builder->values.items[i]->cleanup) emit(builder, "%s", builder->values.items[i]->cleanup);
}

void emit_return(Builder *builder, uint8_t operand) {
  ValueType type = builder->functions.items[builder->functions.count - 1].result;
  PointerDemand lasting = {.end = OBJECT_SIZE, .writable = true, .outlives = 1};
  const char *result = type == TYPE_VOID ? ""
                       : type == TYPE_POINTER
                           ? use(move_to(builder, pick_pointer(builder, operand, lasting), 0))
                           : use(pick(builder, type, operand));
  if (builder->depth == 1) observe_unused(builder, 0);
  end_objects(builder, 0);
  emit(builder, "ret %s %s", type_name(type), result);
}
