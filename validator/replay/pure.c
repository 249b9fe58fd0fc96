#include "validator/replay/pure.h"

#include "interpreter/aliasing.h"
#include "interpreter/calls.h"
#include "interpreter/pointers.h"
#include "support/text.h"
#include "validator/replay/decode.h"
#include "validator/replay/outside.h"
#include "validator/replay/recorder.h"

enum { ANY_BYTE = 0x100 };

// What a callee could read through one argument, or in all escaped memory.
typedef struct View {
  bool readable, starts_zero;
  bool lost; // the target passes an object that is dead, or out of a tail call's reach
  Map bytes; // by place: 1 + the value, or 1 + ANY_BYTE
} View;

struct PureCallRecord {
  uint64_t callee;
  const IrInst *inst;
  const Scalar **arguments;
  View *views;                    // one for each argument, then one for the rest
  Map readable_stack, lost_stack; // by the id of the source's object
  uint32_t hidden_writes,
      other_writes;    // 1 + the lockstep state's, or 0 if the callee cannot read such memory
  EffectSummary known; // what all of the source's calls with these inputs say of the callee
  Scalar *results[SIDE_COUNT];
  uint32_t base;                // 1 + the argument that the result is based on, or 0
  Object *holder;               // or else the source's object that the result is loaded from, or null
  uint64_t slot;                // the offset in `holder`
  uint64_t shift;               // from that argument, or from the loaded pointer
  uint32_t made_by[SIDE_COUNT]; // how often
  bool library;
};

static void view_object(Lockstep *lockstep, View *view, const Object *object, uint64_t base) {
  for (const Page *page = object->pages; page; page = page->next) {
    for (uint32_t i = 0; i < page->size; i++) {
      const Byte *byte = &page->cells[i].byte;
      if (!(page->cells[i].state & CELL_FILLED)) continue;
      bool known = !byte->unknown && !byte->symbol && !(byte->marks & (MARK_POISON | MARK_MAYBE_POISON)) &&
                   !(byte->origin && byte->origin->object->constant);
      map_put(lockstep->arena, &view->bytes, page->address + i - base, 1 + (known ? byte->value : ANY_BYTE));
    }
  }
}

static bool is_plainly_visible(const Object *object) {
  return !object->constant && !object->dead && !(object->global && object->global->linkage == IR_INTERNAL);
}

static void view_rest(Lockstep *lockstep, SideId side, View *view) {
  *view = (View){.readable = true, .starts_zero = true};
  for (size_t i = 0; i < lockstep->revealed.count; i++) {
    Object *source = lockstep->revealed.items[i],
           *own = side == SOURCE ? source : object_info(lockstep, source)->counterpart;
    if (source->local || source->constant || (source->global && source->global->linkage == IR_INTERNAL))
      continue;
    if (own->dead || own->noalias_borrows || source->noalias_borrows)
      view->readable = false;
    else
      view_object(lockstep, view, own, 0);
  }
}

// The source notes the escaped stack objects that the callee can read, and the target those that it cannot.
static void view_stack(Lockstep *lockstep, SideId side, PureCallRecord *pure) {
  for (size_t i = 0; i < lockstep->revealed.count; i++) {
    Object *source = lockstep->revealed.items[i];
    const ObjectInfo *info = object_info(lockstep, source);
    const Object *own = side == SOURCE ? source : info->counterpart;
    if (!own || source->storage != STORAGE_STACK || info->escape != ESCAPE_WRITE || info->rematched) continue;
    bool is_lost = own->dead || call_spares(machine_of(lockstep, side), own);
    if (is_lost == (side == TARGET))
      map_put(lockstep->arena, is_lost ? &pure->lost_stack : &pure->readable_stack, source->id, 1);
  }
}

static PureCallRecord *describe(Lockstep *lockstep, SideId side, const EffectSummary *summary) {
  const ConcreteCall *call = &machine_of(lockstep, side)->call;
  PureCallRecord *pure = NEW(lockstep->arena, PureCallRecord);
  *pure = (PureCallRecord){
      call->callee.bits, call->inst, NEW_ARRAY(lockstep->arena, const Scalar *, summary->argument_count),
      NEW_ARRAY(lockstep->arena, View, summary->argument_count + 1), .library = summary->library};
  bool sees_memory = !summary->library && !summary->scoped;
  for (uint32_t i = 0; i < summary->argument_count; i++) {
    pure->arguments[i] = arena_copy(lockstep->arena, call->arguments[i],
                                    call->inst->operands[i]->type->scalar_count * sizeof(Scalar));
    const Object *object = summary->arguments[i].object;
    pure->views[i].lost = side == TARGET && sees_memory && !summary->has_body && object &&
                          (object->dead || call_spares(machine_of(lockstep, side), object));
    if (!sees_memory || !summary->arguments[i].reads || !object) continue;
    if (!is_plainly_visible(object) || object->noalias_borrows) continue;
    pure->views[i] = (View){.readable = true, .starts_zero = !object->local};
    view_object(lockstep, &pure->views[i], object, call->arguments[i]->bits);
  }
  if (sees_memory && summary_allows(summary, IR_READS_OTHER)) {
    view_rest(lockstep, side, &pure->views[summary->argument_count]);
    if (!summary->has_body) view_stack(lockstep, side, pure);
    pure->other_writes = 1 + lockstep->other_writes;
  }
  if (!summary->scoped && summary_allows(summary, IR_READS_HIDDEN))
    pure->hidden_writes = 1 + lockstep->hidden_writes;
  return pure;
}

static bool sees_other_bytes(const View *view, const View *other) {
  if (!view->readable || !other->readable) return false;
  for (size_t i = 0; i < view->bytes.capacity; i++) {
    MapSlot slot = view->bytes.slots[i];
    if (!slot.value || slot.value == 1 + ANY_BYTE) continue;
    uint64_t seen = map_get(&other->bytes, slot.key);
    if (seen ? seen != slot.value && seen != 1 + ANY_BYTE : other->starts_zero && slot.value != 1)
      return true;
  }
  return false;
}

// The address of a local object or of a constant may stand for a copy.
static bool is_telling(const Scalar *value) {
  return is_certain(value) && !(value->origin && value->origin->object->constant);
}

static bool arguments_differ(const PureCallRecord *left, const PureCallRecord *right, uint32_t index) {
  const IrType *type = left->inst->operands[index]->type;
  if (type->hash != right->inst->operands[index]->type->hash) return true;
  for (uint64_t i = 0; i < type->scalar_count; i++) {
    const Scalar *a = &left->arguments[index][i], *b = &right->arguments[index][i];
    if (is_telling(a) && is_telling(b) && !scalar_same_bits(a, b, type->scalars[i].type->bits)) return true;
  }
  return false;
}

static bool counts_differ(uint32_t left, uint32_t right) {
  return left && right && left != right;
}

static bool surely_differ(const PureCallRecord *left, const PureCallRecord *right) {
  uint32_t count = left->inst->operand_count;
  if (left->callee != right->callee || count != right->inst->operand_count ||
      left->inst->type->hash != right->inst->type->hash ||
      counts_differ(left->hidden_writes, right->hidden_writes) ||
      counts_differ(left->other_writes, right->other_writes))
    return true;
  for (size_t i = 0; i < left->lost_stack.capacity; i++)
    if (left->lost_stack.slots[i].value && map_get(&right->readable_stack, left->lost_stack.slots[i].key))
      return true;
  for (uint32_t i = 0; i <= count; i++)
    if ((i < count && arguments_differ(left, right, i)) ||
        (left->views[i].lost && right->views[i].readable) ||
        sees_other_bytes(&left->views[i], &right->views[i]) ||
        sees_other_bytes(&right->views[i], &left->views[i]))
      return true;
  return false;
}

// A result that points into the object of an argument is taken to be based on that argument.
static bool base_on_argument(Lockstep *lockstep, SideId side, const EffectSummary *summary,
                             const ScenarioScalar *result, PureCallRecord *pure) {
  Object *object = result && summary->returns_pointer && !result->poison
                       ? lockstep_object(lockstep, result->provenance.object)
                       : NULL;
  for (uint32_t i = 0; i < summary->argument_count; i++) {
    const ArgumentEffects *argument = &summary->arguments[i];
    bool returned = (argument->attributes.flags & IR_RETURNED) &&
                    pure->inst->operands[i]->type->hash == pure->inst->type->hash;
    bool inside = object && argument->returnable && (object->local || argument->origins[side]->borrow) &&
                  argument->object == (side == SOURCE ? object : object_info(lockstep, object)->counterpart);
    if (!returned && !inside) continue;
    pure->base = i + 1;
    if (!returned)
      pure->shift = result->words[0] -
                    lockstep->scenario->objects.items[result->provenance.object - 1].address -
                    (pure->arguments[i]->bits - argument->object->page_base);
    return true;
  }
  return false;
}

static Scalar peek_pointer(Lockstep *lockstep, SideId side, Object *holder, uint64_t offset) {
  Byte bytes[sizeof(uint64_t)];
  Scalar pointer;
  for (uint64_t i = 0; i < lockstep->pointer_type.size; i++)
    bytes[i] = memory_peek(machine_of(lockstep, side), holder, holder->page_base + offset + i).byte;
  value_from_bytes(machine_of(lockstep, side), &lockstep->pointer_type, bytes, &pointer);
  return pointer;
}

static bool find_pointer(Lockstep *lockstep, Object *holder, const Object *wanted, PureCallRecord *pure) {
  uint64_t size = lockstep->pointer_type.size;
  for (const Page *page = holder->dead ? NULL : holder->pages; page; page = page->next) {
    for (uint64_t address = page->address; address < page->address + page->size; address++) {
      if (origin_object(page->cells[address - page->address].byte.origin) != wanted || address % size ||
          !object_holds(holder, address, size))
        continue;
      pure->holder = holder;
      pure->slot = address - holder->page_base;
      return true;
    }
  }
  return false;
}

// A local that has not escaped can still be returned, if its address is in memory that the callee reads.
static bool find_holder(Lockstep *lockstep, const EffectSummary *summary, Object *object,
                        PureCallRecord *pure) {
  if (!object || !object->local || object_info(lockstep, object)->escape) return false;
  for (uint32_t i = 0; i < summary->argument_count && !pure->holder; i++)
    if (pure->views[i].readable && find_pointer(lockstep, summary->arguments[i].object, object, pure))
      pure->base = i + 1;
  const View *rest = &pure->views[summary->argument_count];
  for (size_t i = 0; i < lockstep->revealed.count && rest->readable && !pure->holder; i++)
    if (!lockstep->revealed.items[i]->local && is_plainly_visible(lockstep->revealed.items[i]))
      find_pointer(lockstep, lockstep->revealed.items[i], object, pure);
  return pure->holder != NULL;
}

bool pure_can_find(Lockstep *lockstep, const EffectSummary *summary, Object *local) {
  return find_holder(lockstep, summary, local, describe(lockstep, SOURCE, summary));
}

static bool load_from_memory(Lockstep *lockstep, const EffectSummary *summary, const ScenarioScalar *result,
                             PureCallRecord *pure) {
  if (!result || !summary->returns_pointer || result->poison) return false;
  Object *object = lockstep_object(lockstep, result->provenance.object);
  if (!find_holder(lockstep, summary, object, pure)) return false;
  pure->shift = result->words[0] - lockstep->scenario->objects.items[result->provenance.object - 1].address -
                (peek_pointer(lockstep, SOURCE, pure->holder, pure->slot).bits - object->page_base);
  return true;
}

static Scalar *result_of(Lockstep *lockstep, SideId side, const PureCallRecord *chosen,
                         const PureCallRecord *own) {
  const Scalar *base = chosen->base ? own->arguments[chosen->base - 1] : chosen->results[side];
  Scalar loaded = scalar_poison();
  if (chosen->holder) {
    Object *holder = chosen->base     ? origin_object(base->origin)
                     : side == SOURCE ? chosen->holder
                                      : object_info(lockstep, chosen->holder)->counterpart;
    if (holder && object_holds(holder, holder->page_base + chosen->slot, lockstep->pointer_type.size))
      loaded = peek_pointer(lockstep, side, holder, chosen->slot);
    else
      lockstep_taint(lockstep, "an unobservable call reads other memory than the one that it is taken for");
    base = &loaded;
  }
  Scalar *result = arena_copy(lockstep->arena, base, own->inst->type->scalar_count * sizeof *result);
  if (chosen->shift) *result = pointer_add(machine_of(lockstep, side), result, chosen->shift);
  return result;
}

static void choose_result(Lockstep *lockstep, SideId side, const EffectSummary *summary,
                          PureCallRecord *pure) {
  const ConcreteCall *call = &machine_of(lockstep, side)->call;
  const Outcome *outcome = lockstep_outcome(lockstep, side, call->inst, call->nth, summary);
  const ScenarioScalar *result = outcome ? outcome->result : NULL;
  if (base_on_argument(lockstep, side, summary, result, pure)) return;
  if (side == SOURCE && load_from_memory(lockstep, summary, result, pure)) return;
  if (result)
    decode_value(lockstep, result, call->inst->type, &(EffectSummary){0}, pure->results);
  else
    outside_default_result(lockstep, call->inst->type, &summary->result, pure->results);
}

// Another choice of an argument's open bits could give another result.
static bool has_open_argument(const PureCallRecord *pure) {
  for (uint32_t i = 0; i < pure->inst->operand_count; i++) {
    for (uint64_t j = 0; j < pure->inst->operands[i]->type->scalar_count; j++) {
      const Scalar *value = &pure->arguments[i][j];
      if ((value->marks & (MARK_POISON | MARK_ILL_DEFINED)) || (value->unknown && !value->origin))
        return true;
    }
  }
  return false;
}

// Where only the target gives the call alias scopes, the callee reads all that the source lets it.
static void read_in_spite_of_scopes(Lockstep *lockstep) {
  ConcreteMachine *machine = machine_of(lockstep, TARGET);
  for (size_t i = 0; i < lockstep->revealed.count; i++) {
    Object *own = object_info(lockstep, lockstep->revealed.items[i])->counterpart;
    if (!own || own->local || own->noalias_borrows || !is_plainly_visible(own)) continue;
    for (const Page *page = own->pages; page; page = page->next) {
      Scalar pointer = {.bits = page->address, .origin = &own->stripped};
      if (!aliasing_record(machine, &(ConcreteAccess){.pointer = &pointer, .size = page->size})) return;
    }
  }
}

static bool is_member(const IrFunction *test, const Scalar *pointer) {
  const Object *object = origin_object(pointer->origin);
  for (uint32_t i = 0; object && object->global && i < test->member_count; i++)
    if (string_equal(object->global->name, test->members[i].table->name) &&
        pointer->bits - object->address == test->members[i].offset)
      return true;
  return false;
}

// At link time LLVM knows every pointer for which such a test holds. It may restrict the vtables' visibility
// itself, which then shows in the target alone.
static void check_type_test(Lockstep *lockstep, const Scalar *result) {
  const ConcreteCall *call = &machine_of(lockstep, SOURCE)->call;
  const IrFunction *test = call->function;
  const IrGlobal *other = test ? lockstep_version(lockstep, TARGET, test->global) : NULL;
  if (other && other->function && !test->member_count) test = other->function;
  if (test && test->member_count && test->return_type->kind != IR_INT)
    lockstep_taint(lockstep, "a checked vtable load need not give what it does in a whole program");
  else if (test && test->member_count && (result->bits != 0) != is_member(test, call->arguments[0]))
    lockstep_taint(lockstep, "a type test's result is not the one that it has in a whole program");
}

// A callee without a body breaks whatever only the target promises of it.
static void compare_promises(Lockstep *lockstep, SideId side, const EffectSummary *summary,
                             PureCallRecord *pure) {
  if (summary->library || summary->has_body) return;
  if (side == SOURCE && pure->made_by[SOURCE]) {
    summary_intersect(&pure->known, summary);
  } else if (side == SOURCE) {
    pure->known = *summary;
  } else if (pure->made_by[SOURCE]) {
    const char *broken = summary_broken_attribute(&pure->known, summary);
    if (broken)
      machine_undefined(machine_of(lockstep, TARGET), UNDEFINED_ATTRIBUTE, broken);
    else if (summary->scoped && pure->views[summary->argument_count].readable)
      read_in_spite_of_scopes(lockstep);
  }
}

// A call can surely differ from the first of those that share a record, and still be the same as a later one.
static bool may_repeat_merged_call(const Lockstep *lockstep, const PureCallRecord *own) {
  for (size_t i = 0; i < lockstep->pure_calls.count; i++) {
    const PureCallRecord *pure = lockstep->pure_calls.items[i];
    if (pure->callee == own->callee && pure->made_by[SOURCE] > 1 &&
        pure->made_by[SOURCE] > pure->made_by[TARGET])
      return true;
  }
  return false;
}

void pure_call(Lockstep *lockstep, SideId side, const EffectSummary *summary) {
  enum { MAX_RECORDS = 1024 };
  ConcreteMachine *machine = machine_of(lockstep, side);
  PureCallRecord *own = describe(lockstep, side, summary), *same = NULL;
  for (size_t i = 0; i < lockstep->pure_calls.count; i++) {
    if (surely_differ(own, lockstep->pure_calls.items[i])) continue;
    if (same) lockstep_taint(lockstep, "an unobservable call could be either of two earlier ones");
    same = lockstep->pure_calls.items[i];
  }
  machine->steps += lockstep->pure_calls.count / 8;
  bool is_new = !same;
  if (is_new) {
    if (side == TARGET && may_repeat_merged_call(lockstep, own))
      lockstep_taint(lockstep, "an unobservable call could be one that was taken for an earlier one");
    choose_result(lockstep, side, summary, same = own);
    PUSH(lockstep->arena, &lockstep->pure_calls, own);
    if (lockstep->pure_calls.count > MAX_RECORDS) machine_give_up(machine, STOP_LIMIT, "too many calls");
  }
  compare_promises(lockstep, side, summary, same);
  same->made_by[side]++;
  const IrType *type = own->inst->type;
  Scalar *result = result_of(lockstep, side, same, own);
  // LLVM folds a library function of poison or undef, and gives inexact ones another result.
  if (summary->library && side == SOURCE && (has_open_argument(own) || (own->inst->flags & IR_INEXACT_MATH)))
    for (uint64_t i = 0; i < type->scalar_count; i++)
      result[i] = scalar_opened(machine, &result[i], type->scalars[i].type->bits, MARK_MAYBE_POISON);
  if (side == SOURCE) check_type_test(lockstep, result);
  if (is_new && type->scalar_count) {
    record_call(lockstep, side);
    record_return(lockstep, side, type, result);
  }
  call_return(machine, result);
}

bool pure_source_has_called(Lockstep *lockstep, bool unmatched_only) {
  uint64_t callee = machine_of(lockstep, TARGET)->call.callee.bits;
  for (size_t i = 0; i < lockstep->pure_calls.count; i++) {
    const PureCallRecord *pure = lockstep->pure_calls.items[i];
    if (pure->callee == callee && pure->made_by[SOURCE] > (unmatched_only ? pure->made_by[TARGET] : 0))
      return true;
  }
  return false;
}

// check_type_test knows what a test with members folds to. One for a public type folds to true, unless the
// link restricts the visibility of the vtables.
static bool folds_as_replayed(const Lockstep *lockstep, const IrFunction *callee,
                              const PureCallRecord *pure) {
  if (callee->member_count) return callee->return_type->kind == IR_INT;
  return starts_with(callee->global->name, "llvm.public.type.test") && !pure->made_by[TARGET] &&
         pure->results[SOURCE]->bits && !lockstep->pair->functions[TARGET]->module->has_restricted_vtables;
}

bool pure_library_calls_differ(const Lockstep *lockstep) {
  for (size_t i = 0; i < lockstep->pure_calls.count; i++) {
    const PureCallRecord *pure = lockstep->pure_calls.items[i];
    const IrFunction *callee = ir_direct_callee(pure->inst);
    if (callee && folds_as_replayed(lockstep, callee, pure)) continue;
    if (pure->library && pure->inst->type->scalar_count && !pure->made_by[SOURCE] != !pure->made_by[TARGET])
      return true;
  }
  return false;
}
