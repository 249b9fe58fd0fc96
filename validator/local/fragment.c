// Copies the region into the fragment, and adds its exits.
#include "validator/local/fragment.h"

#include "validator/local/fragment_builder.h"

#include <assert.h>

typedef struct RegionCopier {
  FragmentBuilder *builder;
  const LocalSide *function;
  const IrBlock **copies; // by block index
  const IrBlock **exits;  // by the index of a cut point's block on this side
} RegionCopier;

static const IrValue *translate(const RegionCopier *copier, const IrValue *value);

static IrScopes renumbered(const FragmentBuilder *builder, IrScopes scopes) {
  if (builder->side == SOURCE || !scopes.count) return scopes;
  IrScope *items = NEW_ARRAY(builder->arena, IrScope, scopes.count);
  for (uint32_t i = 0; i < scopes.count; i++)
    items[i] = scope_in_source(builder->interface->partition->alignment, scopes.items[i]);
  return (IrScopes){scopes.count, items};
}

static void add_copy(const RegionCopier *copier, const IrBlock *block, const IrInst *inst,
                     const IrValue *result) {
  FragmentBuilder *builder = copier->builder;
  IrUses uses = {0};
  ir_uses(builder->arena, inst, &uses);
  for (size_t i = 0; i < uses.count; i++) uses.items[i] = translate(copier, uses.items[i]);
  IrInst copy = *inst;
  copy.result = result;
  copy.alias_scopes = renumbered(builder, inst->alias_scopes);
  copy.noalias_scopes = renumbered(builder, inst->noalias_scopes);
  copy.blocks = NEW_ARRAY(builder->arena, const IrBlock *, inst->block_count);
  for (uint32_t i = 0; i < inst->block_count; i++) {
    uint32_t to = inst->blocks[i]->index;
    copy.blocks[i] = copier->exits[to] ? copier->exits[to] : copier->copies[to];
    assert(copy.blocks[i] && "a region is left only through its exits");
  }
  ir_builder_add(&builder->ir, block, copy, uses.items);
}

static const IrValue *from_before(const RegionCopier *copier, const IrValue *value) {
  FragmentBuilder *builder = copier->builder;
  const Partition *partition = builder->interface->partition;
  LiveIn in = live_in(partition, builder->side, value);
  if (in.value->kind != IR_REGISTER) return in.value;
  if (!definition_of(in.value))
    return builder
        ->values[(in.side == builder->side ? in.value
                                           : partition->alignment->other_value[in.side][in.value->index])
                     ->index];
  uint64_t number = map_get(&builder->interface->input_numbers, live_in_key(in));
  if (number) return builder->inputs[number - 1];
  const IrInst *inst = in.side == builder->side ? in.value->inst : partition->original[in.value->index];
  assert(inst && ir_is_pure_operation(inst));
  const IrValue *result = ir_builder_register(&builder->ir, inst->type, inst->result->name);
  add_copy(copier, builder->prologue, inst, result);
  return result;
}

static const IrValue *translate(const RegionCopier *copier, const IrValue *value) {
  value = resolved(copier->function, value);
  if (value->kind != IR_REGISTER) return value;
  const IrValue **values = copier->builder->values;
  if (!values[value->index]) values[value->index] = from_before(copier, value);
  assert(values[value->index]);
  return values[value->index];
}

// With only the edges that come from the region.
static void add_arriving(const RegionCopier *copier, const IrBlock *block, const IrInst *inst,
                         const IrValue *result) {
  FragmentBuilder *builder = copier->builder;
  IrInst copy = *inst;
  copy.result = result;
  IrUses values = {0};
  IrBlocks edges = {0};
  for (uint32_t i = 0; inst->op == IR_PHI && i < inst->operand_count; i++) {
    if (!copier->copies[inst->blocks[i]->index]) continue;
    PUSH(builder->arena, &values, translate(copier, inst->operands[i]));
    PUSH(builder->arena, &edges, copier->copies[inst->blocks[i]->index]);
  }
  copy.operand_count = copy.block_count = (uint32_t)edges.count;
  copy.blocks = edges.items;
  ir_builder_add(&builder->ir, block, copy, values.items);
}

static void name_results(FragmentBuilder *builder, const Instructions *insts) {
  for (size_t i = 0; i < insts->count; i++) {
    const IrValue *result = insts->items[i]->result;
    if (result)
      builder->values[result->index] = ir_builder_register(&builder->ir, result->type, result->name);
  }
}

static void copy_block(const RegionCopier *copier, const IrBlock *block, bool is_entry) {
  const Instructions *arriving = &copier->function->arriving[block->index],
                     *body = &copier->function->body[block->index];
  const IrValue **values = copier->builder->values;
  for (size_t i = 0; !is_entry && i < arriving->count; i++)
    add_arriving(copier, copier->copies[block->index], arriving->items[i],
                 values[arriving->items[i]->result->index]);
  for (size_t i = 0; i < body->count; i++)
    add_copy(copier, copier->copies[block->index], body->items[i],
             body->items[i]->result ? values[body->items[i]->result->index] : NULL);
}

static const IrBlock *on_this_side(const FragmentBuilder *builder, const IrBlock *source) {
  return builder->side == SOURCE
             ? source
             : builder->interface->partition->alignment->other_block[SOURCE][source->index];
}

static const IrValue *add_exit_value(const RegionCopier *copier, const IrBlock *cut, const IrValue *value) {
  const IrInst *inst = definition_of(value);
  if (!inst || inst->block != cut) return translate(copier, value);
  const IrValue *result = ir_builder_register(&copier->builder->ir, value->type, value->name);
  add_arriving(copier, copier->exits[cut->index], inst, result);
  return result;
}

static void build_exit(const RegionCopier *copier, const RegionExit *exit) {
  FragmentBuilder *builder = copier->builder;
  const IrBlock *cut = on_this_side(builder, exit->block), *block = copier->exits[cut->index];
  IrUses uses = {0};
  PUSH(builder->arena, &uses, ir_number(builder->arena, builder->types->number, exit->block->index));
  for (size_t i = 0; i < exit->values.count; i++)
    PUSH(builder->arena, &uses, add_exit_value(copier, cut, exit->values.items[i].values[builder->side]));
  const Instructions *arriving = &copier->function->arriving[cut->index];
  if (!exit->values.count && arriving->count && arriving->items[arriving->count - 1]->op == IR_LANDINGPAD)
    add_exit_value(copier, cut, arriving->items[arriving->count - 1]->result);
  for (size_t i = 0; i < builder->shared_objects.count; i++)
    PUSH(builder->arena, &uses, builder->shared_objects.items[i]);
  IrInst call = context_call(builder, builder->types->nothing, IR_NORETURN, uses.count, NULL);
  PUSH(builder->arena, &uses, call.callee);
  ir_builder_add(&builder->ir, block, call, uses.items);
  ir_builder_add(&builder->ir, block, (IrInst){.op = IR_UNREACHABLE, .type = builder->types->nothing}, NULL);
}

static void assume_known(const RegionCopier *copier, KnownValue known) {
  FragmentBuilder *builder = copier->builder;
  const IrValue *truth = ir_number(builder->arena, builder->types->boolean, 1),
                *uses[] = {translate(copier, known.value), truth};
  IrInst assume = {.op = IR_ASSUME, .type = builder->types->nothing, .operand_count = 1};
  IrBundle bundle = known.kind == KNOWN_NON_NULL ? (IrBundle){"nonnull", 1, uses, IR_ATTR_NONNULL}
                                                 : (IrBundle){"noundef", 1, uses, IR_ATTR_NOUNDEF};
  if (known.kind == KNOWN_FALSE) {
    IrInst negation = {.op = IR_XOR, .type = builder->types->boolean, .operand_count = 2};
    negation.result = ir_builder_register(&builder->ir, negation.type, "%0");
    uses[0] = ir_builder_add(&builder->ir, builder->prologue, negation, uses);
  } else if (known.kind != KNOWN_TRUE) {
    assume.bundle_count = 1;
    assume.bundles = &bundle;
    uses[1] = uses[0];
    uses[0] = truth;
  }
  ir_builder_add(&builder->ir, builder->prologue, assume, uses);
}

static const IrFunction *build_fragment(const RegionInterface *interface, const FragmentTypes *types,
                                        size_t side) {
  Arena *arena = interface->partition->arena;
  const LocalSide *function = &interface->partition->alignment->sides[side];
  FragmentBuilder builder = {.interface = interface,
                             .types = types,
                             .side = side,
                             .arena = arena,
                             .values = NEW_ARRAY(arena, const IrValue *, function->function->register_count),
                             .inputs = NEW_ARRAY(arena, const IrValue *, interface->inputs.count)};
  RegionCopier copier = {&builder, function,
                         NEW_ARRAY(arena, const IrBlock *, function->function->block_count),
                         NEW_ARRAY(arena, const IrBlock *, function->function->block_count)};
  build_prologue(&builder);
  const IrBlocks *blocks = &interface->region->blocks[side];
  for (size_t i = 0; i < blocks->count; i++) {
    copier.copies[blocks->items[i]->index] = ir_builder_block(&builder.ir, blocks->items[i]->name);
    if (i > 0) name_results(&builder, &function->arriving[blocks->items[i]->index]);
    name_results(&builder, &function->body[blocks->items[i]->index]);
  }
  for (size_t i = 0; i < interface->exits.count; i++)
    copier.exits[on_this_side(&builder, interface->exits.items[i].block)->index] =
        ir_builder_block(&builder.ir, "%exit");
  for (size_t i = 0; side == SOURCE && i < interface->known.count; i++)
    assume_known(&copier, interface->known.items[i]);
  for (size_t i = 0; i < blocks->count; i++) copy_block(&copier, blocks->items[i], i == 0);
  for (size_t i = 0; i < interface->exits.count; i++) build_exit(&copier, &interface->exits.items[i]);
  ir_builder_jump(&builder.ir, builder.prologue, copier.copies[blocks->items[0]->index]);
  return ir_builder_finish(&builder.ir);
}

bool build_fragments(const RegionInterface *interface, const IrFunction *fragments[SIDES]) {
  Arena *arena = interface->partition->arena;
  const IrType **fields = NEW_ARRAY(arena, const IrType *, interface->inputs.count);
  for (size_t i = 0; i < interface->inputs.count; i++) fields[i] = interface->inputs.items[i].value->type;
  uint32_t pointer_bits = interface->partition->alignment->sides[SOURCE].function->module->pointer_bits;
  FragmentTypes types = {ir_scalar_type(arena, IR_VOID, 0), ir_scalar_type(arena, IR_INT, 1),
                         ir_scalar_type(arena, IR_INT, 32), ir_scalar_type(arena, IR_PTR, pointer_bits),
                         ir_tuple_type(arena, interface->inputs.count, fields)};
  for (size_t side = 0; types.inputs && side < SIDES; side++)
    fragments[side] = build_fragment(interface, &types, side);
  return types.inputs != NULL;
}
