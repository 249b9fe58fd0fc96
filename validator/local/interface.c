#include "validator/local/interface.h"

#include "validator/local/locals.h"

// LLVM's own analyses look about this far into how a value is computed.
enum { MAX_RECOMPUTED_DEPTH = 5 };

typedef struct NeededValue {
  LiveIn in;
  uint32_t depth;
} NeededValue;

typedef struct InterfaceBuilder {
  RegionInterface *interface;
  Arena *arena;
  VEC(NeededValue) needed;
  size_t done;
  Map seen;
  IrUses uses;
} InterfaceBuilder;

bool is_defined_inside(const RegionInterface *interface, size_t side, const IrValue *value) {
  const IrInst *inst = definition_of(value);
  if (!inst || interface->partition->region_of[side][inst->block->index] != interface->region) return false;
  return inst->block != interface->region->blocks[side].items[0] ||
         (inst->op != IR_PHI && inst->op != IR_LANDINGPAD);
}

// A pointer into an alloca or a parameter is always computed again, or the region would not know its object.
LiveIn live_in(const Partition *partition, size_t side, const IrValue *value) {
  bool is_own =
      side == TARGET || (definition_of(value) && root_of(&partition->alignment->sides[SOURCE], value));
  const IrValue *related = is_own ? NULL : established(partition, value);
  return related ? (LiveIn){TARGET, related} : (LiveIn){side, value};
}

static void summarize(InterfaceBuilder *builder, uint64_t first, uint64_t second) {
  PUSH(builder->arena, &builder->interface->summary, first);
  PUSH(builder->arena, &builder->interface->summary, second);
}

static void use_slot(RegionInterface *interface, size_t side, const IrValue *slot) {
  const IrValue *other = interface->partition->alignment->other_value[side][slot->index];
  interface->uses_slot[side][slot->index] = true;
  if (other) interface->uses_slot[!side][other->index] = true;
}

static void need(InterfaceBuilder *builder, size_t side, const IrValue *value, uint32_t depth) {
  if (value->kind != IR_REGISTER || is_defined_inside(builder->interface, side, value)) return;
  LiveIn in = live_in(builder->interface->partition, side, value);
  summarize(builder, (uintptr_t)value, (uintptr_t)in.value);
  if (in.value->kind != IR_REGISTER || map_get(&builder->seen, live_in_key(in))) return;
  map_put(builder->arena, &builder->seen, live_in_key(in), 1);
  if (definition_of(in.value))
    PUSH(builder->arena, &builder->needed, (NeededValue){in, depth});
  else if (in.value->inst)
    use_slot(builder->interface, in.side, in.value);
}

static void need_uses(InterfaceBuilder *builder, size_t side, const IrInst *inst, uint32_t depth) {
  resolved_uses(builder->arena, &builder->interface->partition->alignment->sides[side], inst, &builder->uses);
  for (size_t i = 0; i < builder->uses.count; i++) {
    bool is_from_outside =
        inst->op == IR_PHI &&
        builder->interface->partition->region_of[side][inst->blocks[i]->index] != builder->interface->region;
    if (!is_from_outside) need(builder, side, builder->uses.items[i], depth);
  }
}

// Outside its own region, such an alloca would be a new object, at another address.
static bool uses_unmatched_alloca(InterfaceBuilder *builder, size_t side, const IrInst *inst) {
  const Alignment *a = builder->interface->partition->alignment;
  resolved_uses(builder->arena, &a->sides[side], inst, &builder->uses);
  for (size_t i = 0; i < builder->uses.count; i++) {
    const IrValue *root = root_of(&a->sides[side], builder->uses.items[i]);
    if (root && !a->other_value[side][root->index]) return true;
  }
  return false;
}

static void recompute_or_take(InterfaceBuilder *builder, NeededValue needed) {
  RegionInterface *interface = builder->interface;
  const Partition *partition = interface->partition;
  LiveIn in = needed.in;
  const IrInst *original = in.side == TARGET ? partition->original[in.value->index] : NULL;
  bool both_sides_can = in.side == SOURCE || original || !partition->is_shared[in.value->index];
  bool is_recomputed = root_of(&partition->alignment->sides[in.side], in.value) ||
                       (ir_is_pure_operation(in.value->inst) && needed.depth < MAX_RECOMPUTED_DEPTH &&
                        both_sides_can && !uses_unmatched_alloca(builder, in.side, in.value->inst));
  summarize(builder, is_recomputed, (uintptr_t)original);
  if (!is_recomputed) {
    PUSH(builder->arena, &interface->inputs, in);
    map_put(builder->arena, &interface->input_numbers, live_in_key(in), interface->inputs.count);
    return;
  }
  need_uses(builder, in.side, in.value->inst, needed.depth + 1);
  if (original) need_uses(builder, SOURCE, original, needed.depth + 1);
}

static void hand_over_pair(InterfaceBuilder *builder, RegionExit *exit, const IrValue *ours) {
  const Alignment *a = builder->interface->partition->alignment;
  LiveOut out = {{ours, builder->interface->partition->related[ours->index]}};
  if (!out.values[TARGET]) return;
  PUSH(builder->arena, &exit->values, out);
  summarize(builder, (uintptr_t)out.values[SOURCE], (uintptr_t)out.values[TARGET]);
  for (size_t side = 0; side < SIDES; side++) {
    const IrInst *inst = definition_of(out.values[side]);
    if (inst && inst->block == (side == SOURCE ? exit->block : a->other_block[SOURCE][exit->block->index]))
      need_uses(builder, side, inst, 0);
    else
      need(builder, side, out.values[side], 0);
  }
}

static void hand_over_results(InterfaceBuilder *builder, RegionExit *exit, const Instructions *insts) {
  const Partition *partition = builder->interface->partition;
  for (size_t i = 0; i < insts->count; i++) {
    const IrValue *value = insts->items[i]->result;
    if (value && partition->is_used_outside[value->index] &&
        is_defined_inside(builder->interface, SOURCE, value) &&
        ir_is_available(&partition->alignment->sides[SOURCE].flow, value, exit->block))
      hand_over_pair(builder, exit, value);
  }
}

// Where only one side can take the exit, the proof must show that it does not.
static void add_exit(InterfaceBuilder *builder, const IrBlock *block, bool is_of_both) {
  const LocalSide *source = &builder->interface->partition->alignment->sides[SOURCE];
  const IrBlocks *blocks = &builder->interface->region->blocks[SOURCE];
  RegionExit exit = {.block = block};
  summarize(builder, (uintptr_t)block, is_of_both);
  for (size_t i = 0; is_of_both && i < source->arriving[block->index].count; i++)
    hand_over_pair(builder, &exit, source->arriving[block->index].items[i]->result);
  for (size_t i = 0; is_of_both && i < blocks->count; i++) {
    hand_over_results(builder, &exit, &source->arriving[blocks->items[i]->index]);
    hand_over_results(builder, &exit, &source->body[blocks->items[i]->index]);
  }
  PUSH(builder->arena, &builder->interface->exits, exit);
}

// A tail call must not reach any alloca, also one that the region does not name.
static void use_copied_slots(RegionInterface *interface) {
  const Alignment *a = interface->partition->alignment;
  for (size_t i = 0; i < a->sides[SOURCE].allocas.count; i++) {
    const IrValue *slot = a->sides[SOURCE].allocas.items[i]->result;
    if (a->other_value[SOURCE][slot->index] &&
        slot_history(a, SOURCE, slot)->may_be_copied[interface->region->entry->index])
      use_slot(interface, SOURCE, slot);
  }
}

static void need_blocks(InterfaceBuilder *builder, size_t side) {
  const LocalSide *function = &builder->interface->partition->alignment->sides[side];
  const IrBlocks *blocks = &builder->interface->region->blocks[side];
  bool has_tail_call = false;
  for (size_t b = 0; b < blocks->count; b++) {
    const Instructions *arriving = &function->arriving[blocks->items[b]->index],
                       *body = &function->body[blocks->items[b]->index];
    for (size_t i = 0; b > 0 && i < arriving->count; i++) need_uses(builder, side, arriving->items[i], 0);
    for (size_t i = 0; i < body->count; i++) {
      need_uses(builder, side, body->items[i], 0);
      has_tail_call |= is_tail_call(body->items[i]);
    }
  }
  if (has_tail_call) use_copied_slots(builder->interface);
}

static bool is_used(const void *context, const IrValue *value) {
  const InterfaceBuilder *builder = context;
  LiveIn in = live_in(builder->interface->partition, SOURCE, value);
  return in.value->kind == IR_REGISTER && map_get(&builder->seen, live_in_key(in));
}

static void need_all(InterfaceBuilder *builder) {
  for (; builder->done < builder->needed.count; builder->done++)
    recompute_or_take(builder, builder->needed.items[builder->done]);
}

RegionInterface region_interface(const Partition *partition, const Region *region) {
  RegionInterface interface = {.partition = partition, .region = region};
  InterfaceBuilder builder = {.interface = &interface, .arena = partition->arena};
  summarize(&builder, region->blocks[SOURCE].count, region->blocks[TARGET].count);
  for (size_t side = 0; side < SIDES; side++)
    interface.uses_slot[side] =
        NEW_ARRAY(builder.arena, bool, partition->alignment->sides[side].function->register_count);
  for (size_t side = 0; side < SIDES; side++) {
    need_blocks(&builder, side);
    for (size_t i = 0; i < region->exits[side].count; i++) {
      const IrBlock *exit = region->exits[side].items[i];
      bool is_of_both = has_block(&region->exits[!side], exit);
      if (side == SOURCE || !is_of_both) add_exit(&builder, exit, is_of_both);
    }
  }
  need_all(&builder);
  interface.known = known_before(partition, region, is_used, &builder);
  for (size_t i = 0; i < interface.known.count; i++)
    need(&builder, SOURCE, interface.known.items[i].value, 1);
  need_all(&builder);
  return interface;
}
