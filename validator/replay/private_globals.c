#include "validator/replay/private_globals.h"

enum { MAX_DERIVATIONS = 32 };

typedef struct Uses {
  bool escapes, loaded, stores_unknown;
  VEC(const IrValue *) stored; // constants
} Uses;

static bool derives_pointer(const IrInst *inst) {
  return inst->op == IR_GEP || inst->op == IR_LAUNDER || inst->op == IR_STRIP || inst->op == IR_SELECT ||
         inst->op == IR_PHI || inst->op == IR_FREEZE;
}

// `fuel` bounds the walk, since phis form cycles.
static bool may_be_based_on(const IrValue *pointer, const IrGlobal *global, uint32_t *fuel) {
  if (pointer->kind == IR_ADDRESS) return pointer->global == global;
  if (!pointer->inst || pointer->type->kind != IR_PTR || !derives_pointer(pointer->inst) || !*fuel)
    return false;
  --*fuel;
  for (uint32_t i = 0; i < pointer->inst->operand_count; i++)
    if (may_be_based_on(pointer->inst->operands[i], global, fuel)) return true;
  return false;
}

static void note_use(Arena *arena, Uses *uses, const IrInst *inst, uint32_t index) {
  if (inst->op == IR_LOAD) {
    uses->loaded = true;
  } else if (inst->op == IR_STORE && index == 1) {
    if (inst->operands[0]->kind == IR_REGISTER)
      uses->stores_unknown = true;
    else
      PUSH(arena, &uses->stored, inst->operands[0]);
  } else if (inst->op == IR_MEMSET || inst->op == IR_MEMCPY || inst->op == IR_MEMMOVE) {
    uses->loaded |= index == 1;
    uses->stores_unknown |= index == 0;
  } else if (!derives_pointer(inst) && inst->op != IR_ICMP) {
    uses->escapes = true;
  }
}

// A use that is not found here only makes the replay more careful.
static const Uses *uses_of(ReplayPair *pair, SideId side, const IrGlobal *global) {
  Arena *arena = pair->layouts.arena;
  Uses *uses = map_get_pointer(&pair->uses_by_global, global);
  if (uses) return uses;
  map_put_pointer(arena, &pair->uses_by_global, global, uses = NEW(arena, Uses));
  const IrModule *module = pair->functions[side]->module;
  for (uint32_t i = 0; i < module->global_count; i++) {
    const IrFunction *function = module->globals[i]->function;
    for (uint32_t j = 0; function && function->blocks && j < function->block_count; j++) {
      const IrBlock *block = &function->blocks[j];
      for (const IrInst *inst = block->insts; inst <= ir_terminator(block); inst++)
        for (uint32_t k = 0; k < inst->operand_count; k++)
          if (may_be_based_on(inst->operands[k], global, &(uint32_t){MAX_DERIVATIONS}))
            note_use(arena, uses, inst, k);
    }
  }
  return uses;
}

static bool is_number(const IrValue *constant, const IrGlobal *global, uint64_t value) {
  if (constant->type->size != global->size) return false;
  return constant->kind == IR_ZERO ? !value : constant->kind == IR_NUMBER && constant->words[0] == value;
}

// Whether these bytes, with zeros for the rest, are a value that the module gives the variable.
static bool is_possible(const Lockstep *lockstep, const IrGlobal *global, uint32_t number, const Uses *uses,
                        const ScenarioBytes *bytes, bool at_entry) {
  uint64_t value = 0, count = 0;
  bool big_endian = lockstep->pair->functions[SOURCE]->module->big_endian;
  for (size_t i = 0; i < bytes->count; i++) {
    const ScenarioByte *byte = &bytes->items[i];
    if (byte->object != number || byte->offset >= global->size) continue;
    if (byte->poison) return false;
    value |= (uint64_t)byte->value << 8 * (big_endian ? global->size - 1 - byte->offset : byte->offset);
    count++;
  }
  if (!at_entry && count != global->size) return !count;
  for (size_t i = 0; i < uses->stored.count; i++)
    if (is_number(uses->stored.items[i], global, value)) return true;
  return is_number(global->initializer, global, value);
}

static bool holds_possible_values(Lockstep *lockstep, Object *object, const Uses *uses) {
  const Scenario *scenario = lockstep->scenario;
  uint32_t number = object_info(lockstep, object)->number;
  if (object->size > sizeof(uint64_t) ||
      !is_possible(lockstep, object->global, number, uses, &scenario->memory, true))
    return false;
  for (size_t i = 0; i < scenario->outcomes.count; i++)
    if (!is_possible(lockstep, object->global, number, uses, &scenario->outcomes.items[i].writes, false))
      return false;
  return true;
}

static bool is_unread(const Uses *uses) {
  return !uses->loaded && !uses->escapes;
}

const char *private_globals_doubt(Lockstep *lockstep) {
  for (size_t i = 0; i < lockstep->revealed.count; i++) {
    Object *object = lockstep->revealed.items[i];
    const IrGlobal *global = object->global;
    if (!global || global->linkage != IR_INTERNAL || object->constant || !global->initializer ||
        !object->pages)
      continue;
    // A pass may have seen that a read or an escape of the source is dead, and removed it.
    const IrGlobal *version = lockstep_version(lockstep, TARGET, global);
    const Uses *uses = uses_of(lockstep->pair, SOURCE, global),
               *remaining = version ? uses_of(lockstep->pair, TARGET, version) : uses;
    if (lockstep->difference.object == object && (is_unread(uses) || is_unread(remaining)))
      return "the sides differ in an internal global that nothing reads";
    if (uses->escapes && remaining->escapes) continue;
    if (uses->loaded && !uses->stores_unknown && !holds_possible_values(lockstep, object, uses))
      return "an internal global holds a value that the module never stores";
  }
  return NULL;
}
