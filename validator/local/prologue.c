// The start of a fragment: any state in which the code before the region may have left the function.
#include "validator/local/fragment_builder.h"

#include "validator/local/locals.h"

typedef enum SlotState { SLOT_UNMARKED, SLOT_ALIVE, SLOT_DEAD, SLOT_EITHER } SlotState;

typedef struct UsedSlot {
  const IrInst *alloca; // this side's
  bool is_shared;
  SlotState state;
} UsedSlot;

typedef VEC(UsedSlot) UsedSlots;

static const Alignment *alignment_of(const FragmentBuilder *builder) {
  return builder->interface->partition->alignment;
}

// The target may keep an alloca alive for longer, which only makes it more defined.
static SlotState shared_state(const FragmentBuilder *builder, const IrValue *slot) {
  const SlotHistory *history = slot_history(alignment_of(builder), SOURCE, slot);
  uint32_t entry = builder->interface->region->entry->index;
  if (!history->may_be_dead[entry]) return SLOT_ALIVE;
  return history->may_be_alive[entry] ? SLOT_EITHER : SLOT_DEAD;
}

// Those of both sides come first, in one order.
static UsedSlots used_slots(const FragmentBuilder *builder) {
  const Alignment *a = alignment_of(builder);
  UsedSlots slots = {0};
  for (size_t i = 0; i < a->sides[SOURCE].allocas.count; i++) {
    const IrValue *ours = a->sides[SOURCE].allocas.items[i]->result,
                  *theirs = a->other_value[SOURCE][ours->index];
    if (theirs && builder->interface->uses_slot[SOURCE][ours->index])
      PUSH(builder->arena, &slots,
           (UsedSlot){(builder->side == SOURCE ? ours : theirs)->inst, true, shared_state(builder, ours)});
  }
  const LocalSide *side = &a->sides[builder->side];
  for (size_t i = 0; i < side->allocas.count; i++) {
    uint32_t index = side->allocas.items[i]->result->index;
    if (!a->other_value[builder->side][index] && builder->interface->uses_slot[builder->side][index])
      PUSH(builder->arena, &slots, (UsedSlot){side->allocas.items[i], false, SLOT_UNMARKED});
  }
  return slots;
}

// The region at the entry proves what the target demands of its arguments, so the others may assume it.
static const IrAttributes *fragment_attributes(const FragmentBuilder *builder, uint32_t param_count) {
  const LocalSide *sides = alignment_of(builder)->sides;
  const IrAttributes *own = sides[builder->side].function->attributes,
                     *target = sides[TARGET].function->attributes;
  IrAttributes *attributes = arena_copy(builder->arena, own, sizeof *own);
  IrValueAttributes *params = NEW_ARRAY(builder->arena, IrValueAttributes, param_count);
  for (uint32_t i = 0; i < param_count; i++)
    params[i] = i < own->param_count ? own->params[i] : (IrValueAttributes){.flags = IR_NOUNDEF};
  for (uint32_t i = 0; i < own->param_count && builder->interface->region->entry->index != 0; i++) {
    const IrValueAttributes *demanded = &target->params[i];
    if (!(demanded->flags & IR_NOUNDEF)) continue;
    params[i].flags |= demanded->flags & (IR_NOUNDEF | IR_NONNULL);
    if (demanded->align > params[i].align) params[i].align = demanded->align;
  }
  attributes->param_count = param_count;
  attributes->params = params;
  return attributes;
}

// After its own parameters come the unknown function, and a condition for each alloca that may be alive or
// not.
static void start_function(FragmentBuilder *builder, const UsedSlots *slots) {
  const IrFunction *own = alignment_of(builder)->sides[builder->side].function;
  VEC(const IrType *) types = {0};
  for (uint32_t i = 0; i < own->param_count; i++) PUSH(builder->arena, &types, own->params[i].type);
  PUSH(builder->arena, &types, builder->types->pointer);
  for (size_t i = 0; i < slots->count; i++)
    if (slots->items[i].state == SLOT_EITHER) PUSH(builder->arena, &types, builder->types->boolean);
  size_t blocks = 1 + 2 * slots->count + builder->interface->region->blocks[builder->side].count +
                  builder->interface->exits.count;
  builder->ir = ir_builder_start(builder->arena, own, (uint32_t)types.count, types.items, (uint32_t)blocks);
  builder->ir.function->attributes = fragment_attributes(builder, (uint32_t)types.count);
  builder->prologue = ir_builder_block(&builder->ir, "%prologue");
  for (uint32_t i = 0; i < own->param_count; i++) builder->values[i] = &builder->ir.function->params[i];
}

const IrValue *context_function(const FragmentBuilder *builder) {
  return &builder->ir.function->params[alignment_of(builder)->sides[builder->side].function->param_count];
}

IrInst context_call(const FragmentBuilder *builder, const IrType *type, uint32_t flags, size_t argument_count,
                    const IrValueAttributes *params) {
  IrAttributes attributes = {.flags = IR_NOUNWIND | flags,
                             .param_count = (uint32_t)argument_count,
                             .params = params ? params
                                              : NEW_ARRAY(builder->arena, IrValueAttributes, argument_count)};
  return (IrInst){.op = IR_CALL,
                  .flags = IR_STANDS_FOR_CODE,
                  .type = type,
                  .operand_count = (uint32_t)argument_count,
                  .callee = context_function(builder),
                  .attributes = arena_copy(builder->arena, &attributes, sizeof attributes)};
}

static void add_branch(FragmentBuilder *builder, const IrBlock *from, const IrValue *condition,
                       const IrBlock *const *to) {
  IrInst branch = {.op = IR_BR,
                   .type = builder->types->nothing,
                   .operand_count = 1,
                   .block_count = 2,
                   .blocks = arena_copy(builder->arena, to, 2 * sizeof *to)};
  ir_builder_add(&builder->ir, from, branch, &condition);
}

static void add_marker(FragmentBuilder *builder, const IrBlock *block, IrOpcode op, const IrValue *slot) {
  ir_builder_add(&builder->ir, block, (IrInst){.op = op, .type = builder->types->nothing, .operand_count = 1},
                 &slot);
}

static void set_lifetimes(FragmentBuilder *builder, const UsedSlots *slots) {
  const IrValue *condition = context_function(builder);
  for (size_t i = 0; i < slots->count && slots->items[i].is_shared; i++) {
    const IrValue *slot = builder->values[slots->items[i].alloca->result->index];
    add_marker(builder, builder->prologue, IR_LIFETIME_START, slot);
    if (slots->items[i].state == SLOT_DEAD) add_marker(builder, builder->prologue, IR_LIFETIME_END, slot);
    if (slots->items[i].state != SLOT_EITHER) continue;
    const IrBlock *next[] = {ir_builder_block(&builder->ir, "%ended"),
                             ir_builder_block(&builder->ir, "%prologue")};
    add_branch(builder, builder->prologue, ++condition, next);
    add_marker(builder, next[0], IR_LIFETIME_END, slot);
    ir_builder_jump(&builder->ir, next[0], builder->prologue = next[1]);
  }
}

typedef VEC(IrValueAttributes) ArgumentAttributes;

static void share_object(FragmentBuilder *builder, const IrValue *root, ArgumentAttributes *attributes) {
  const Alignment *a = alignment_of(builder);
  const IrValue *roots[SIDES];
  roots[builder->side] = root;
  roots[!builder->side] = a->other_value[builder->side][root->index];
  uint8_t uncaptured = IR_CAPTURE_ALL;
  for (size_t side = 0; side < SIDES; side++)
    if (slot_history(a, side, roots[side])
            ->may_be_copied[builder->interface->region->blocks[side].items[0]->index])
      uncaptured = 0;
  PUSH(builder->arena, &builder->shared_objects, builder->values[root->index]);
  PUSH(builder->arena, attributes,
       (IrValueAttributes){.uncaptured = uncaptured, .uncaptured_by_return = uncaptured});
}

// What a load or a call says of its result lasts, except that memory is dereferenceable.
static const IrAttributes *known_of_input(const FragmentBuilder *builder, LiveIn in) {
  const IrInst *inst =
      in.side == SOURCE ? in.value->inst : builder->interface->partition->original[in.value->index];
  if (!inst || (!inst->attributes && inst->op != IR_FREEZE)) return NULL;
  IrAttributes *known = NEW(builder->arena, IrAttributes);
  known->result = inst->op == IR_FREEZE ? (IrValueAttributes){.flags = IR_NOUNDEF} : inst->attributes->result;
  known->result.flags &= IR_NOUNDEF | IR_NONNULL;
  known->result.dereferenceable = known->result.dereferenceable_or_null = 0;
  return known;
}

static void run_earlier_code(FragmentBuilder *builder, const ArgumentAttributes *attributes) {
  IrInst call =
      context_call(builder, builder->types->inputs, IR_WILLRETURN, attributes->count, attributes->items);
  call.result = ir_builder_register(&builder->ir, call.type, "%inputs");
  IrUses uses = {0};
  for (size_t i = 0; i < builder->shared_objects.count; i++)
    PUSH(builder->arena, &uses, builder->shared_objects.items[i]);
  PUSH(builder->arena, &uses, call.callee);
  ir_builder_add(&builder->ir, builder->prologue, call, uses.items);
  uint64_t first_scalar = 0;
  for (size_t i = 0; i < builder->interface->inputs.count; i++) {
    LiveIn in = builder->interface->inputs.items[i];
    IrInst part = {.op = IR_EXTRACTVALUE,
                   .type = in.value->type,
                   .operand_count = 1,
                   .first_scalar = first_scalar,
                   .result = ir_builder_register(&builder->ir, in.value->type, in.value->name),
                   .attributes = known_of_input(builder, in)};
    builder->inputs[i] = ir_builder_add(&builder->ir, builder->prologue, part, &call.result);
    first_scalar += in.value->type->scalar_count;
  }
}

void build_prologue(FragmentBuilder *builder) {
  UsedSlots slots = used_slots(builder);
  start_function(builder, &slots);
  ArgumentAttributes attributes = {0};
  for (size_t i = 0; i < slots.count; i++) {
    IrInst copy = *slots.items[i].alloca;
    const IrValue *slot = copy.result;
    builder->values[slot->index] = copy.result = ir_builder_register(&builder->ir, copy.type, slot->name);
    ir_builder_add(&builder->ir, builder->prologue, copy, NULL);
    if (slots.items[i].is_shared) share_object(builder, slot, &attributes);
  }
  const IrFunction *own = alignment_of(builder)->sides[builder->side].function;
  for (uint32_t i = 0; i < own->param_count; i++)
    if (own->attributes->params[i].flags & (IR_NOALIAS | IR_BYVAL))
      share_object(builder, &own->params[i], &attributes);
  set_lifetimes(builder, &slots);
  if (builder->interface->region->entry->index != 0) run_earlier_code(builder, &attributes);
}
