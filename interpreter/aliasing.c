#include "interpreter/aliasing.h"

#include "interpreter/borrow_tags.h"

struct PastAccess {
  PastAccess *next;
  const IrInst *inst;
  const IrTbaaTag *tbaa;
  const ScopeUse *scopes;
  const BorrowTag *borrow;
  uint64_t time;
  uint32_t bytes;       // one bit for each of the page's
  uint32_t overwritten; // those of them that a later write has given a new type
  bool write, guessed;
};

static const IrTbaaType *parent_type(const IrTbaaType *type) {
  return type->field_count ? type->fields[0] : NULL;
}

static const IrTbaaType *common_type(const IrTbaaType *left, const IrTbaaType *right) {
  for (; left; left = parent_type(left))
    for (const IrTbaaType *type = right; type; type = parent_type(type))
      if (type->hash == left->hash) return left;
  return NULL;
}

// Steps into the field that holds `offset`, or from a scalar to its parent.
static const IrTbaaType *field_at(const IrTbaaType *type, uint64_t *offset) {
  if (!type->field_count) return NULL;
  uint32_t index = 0;
  while (index + 1 < type->field_count && type->offsets[index + 1] <= *offset) index++;
  *offset -= type->offsets[index];
  return type->fields[index];
}

typedef enum Containment { NOT_CONTAINED, CONTAINED_APART, CONTAINED_OVERLAPPING } Containment;

// Whether `inner` may access a part of the object that `outer` goes through.
static Containment containment(const IrTbaaTag *outer, const IrTbaaTag *inner, const IrTbaaType *common) {
  if (outer->access->hash == outer->base->hash && outer->access->hash == common->hash)
    return CONTAINED_OVERLAPPING;
  uint64_t offset = outer->offset;
  for (const IrTbaaType *type = outer->base; type; type = field_at(type, &offset)) {
    if (type->hash != inner->base->hash) continue;
    bool whole = type->hash == outer->access->hash || inner->base->hash == inner->access->hash;
    return whole || offset == inner->offset ? CONTAINED_OVERLAPPING : CONTAINED_APART;
  }
  return NOT_CONTAINED;
}

static bool tbaa_separates(const IrTbaaTag *left, const IrTbaaTag *right) {
  if (!left || !right || left->hash == right->hash) return false;
  const IrTbaaType *common = common_type(left->access, right->access);
  if (!common) return false;
  Containment found = containment(left, right, common);
  if (found == NOT_CONTAINED) found = containment(right, left, common);
  return found != CONTAINED_OVERLAPPING;
}

static uint64_t scope_key(uint32_t frame, uint32_t scope) {
  return (uint64_t)frame << 32 | scope;
}

void aliasing_declare_scopes(ConcreteMachine *machine, const IrInst *inst) {
  for (uint32_t i = 0; i < inst->alias_scopes.count; i++)
    map_put(machine->arena, &machine->scope_declared_at,
            scope_key(machine->frame->id, inst->alias_scopes.items[i].id), ++machine->clock);
}

static bool has_scope(const IrScopes *scopes, uint32_t id) {
  for (uint32_t i = 0; i < scopes->count; i++)
    if (scopes->items[i].id == id) return true;
  return false;
}

// Whether, in some domain, all scopes of `member` are excluded by `other` and are the instances of `since`.
static bool scopes_exclude(const ConcreteMachine *machine, const ScopeUse *member, const ScopeUse *other,
                           uint64_t since) {
  const IrScopes *scopes = &member->inst->alias_scopes;
  for (uint32_t i = 0; i < scopes->count; i++) {
    bool all = true;
    for (uint32_t j = 0; j < scopes->count && all; j++) {
      IrScope scope = scopes->items[j];
      if (scope.domain != scopes->items[i].domain) continue;
      all = has_scope(&other->inst->noalias_scopes, scope.id) &&
            map_get(&machine->scope_declared_at, scope_key(member->frame, scope.id)) < since;
    }
    if (all) return true;
  }
  return false;
}

static bool scopes_separate(const ConcreteMachine *machine, const PastAccess *past, const PastAccess *now) {
  for (const ScopeUse *a = past->scopes; a; a = a->outer)
    for (const ScopeUse *b = now->scopes; b; b = b->outer)
      if (a->frame == b->frame && a->inst != b->inst &&
          (scopes_exclude(machine, a, b, past->time) || scopes_exclude(machine, b, a, past->time)))
        return true;
  return false;
}

// Whether `based` goes through a noalias parameter that `other` does not, both during its call.
static bool noalias_separates(const PastAccess *based, const PastAccess *other, uint64_t since) {
  for (const BorrowTag *borrow = based->borrow; borrow; borrow = borrow->parent)
    if (borrow->active && (borrow->attributes.flags & IR_NOALIAS) && borrow->started_at < since &&
        !borrow_is_within(other->borrow, borrow))
      return true;
  return false;
}

static bool check_types(ConcreteMachine *machine, const Object *object, PastAccess *past,
                        const PastAccess *now) {
  if (machine->reuses_storage && now->write) past->overwritten |= now->bytes;
  if (!(past->bytes & now->bytes & ~past->overwritten) || !tbaa_separates(past->tbaa, now->tbaa)) return true;
  bool retyped = now->write && past->time < object->laundered_at;
  if (!retyped && past->time > object->replaced_at)
    return machine_conflict(machine, UNDEFINED_ALIASING,
                            "accesses overlap though their TBAA tags say otherwise", past->inst);
  machine->excused_tbaa = true;
  if (retyped) past->tbaa = NULL;
  return true;
}

static bool check_pair(ConcreteMachine *machine, const Object *object, PastAccess *past,
                       const PastAccess *now) {
  if (!check_types(machine, object, past, now)) return false;
  if (scopes_separate(machine, past, now))
    return machine_conflict(machine, UNDEFINED_ALIASING,
                            "accesses overlap though their alias scopes say otherwise", past->inst);
  if (!object->noalias_borrows) return true;
  if (machine->speculates && object->dereferenceable.high && past->write != now->write) return true;
  if (!noalias_separates(past, now, past->time) && !noalias_separates(now, past, past->time)) return true;
  if (!past->guessed && !now->guessed)
    return machine_conflict(machine, UNDEFINED_ALIASING,
                            "the memory of a noalias parameter is also used through another pointer",
                            past->inst);
  machine_doubt(machine, "a pointer made from an integer that may break noalias");
  return true;
}

static bool same_scopes(const ScopeUse *left, const ScopeUse *right) {
  if (!left || !right) return left == right;
  return left->inst == right->inst && left->frame == right->frame && left->outer == right->outer;
}

// Whether the new access has every aliasing annotation of the old one, which can then be forgotten.
static bool supersedes(const PastAccess *now, const PastAccess *past) {
  return now->write == past->write && !(past->bytes & ~now->bytes) && now->tbaa == past->tbaa &&
         borrow_innermost_noalias(now->borrow) == borrow_innermost_noalias(past->borrow) &&
         (!past->scopes || same_scopes(now->scopes, past->scopes));
}

static bool record_in_page(ConcreteMachine *machine, const Object *object, Page *page,
                           const PastAccess *now) {
  PastAccess *slot = NULL;
  uint32_t scanned = 0;
  for (PastAccess *past = page->accesses; past; past = past->next, scanned++) {
    if (!(past->bytes & now->bytes)) continue;
    if ((past->write || now->write) && !check_pair(machine, object, past, now)) return false;
    if (supersedes(now, past)) slot = past;
  }
  machine->steps += scanned / 64;
  if (!slot) {
    slot = machine_alloc(machine, sizeof *slot);
    slot->next = page->accesses;
    page->accesses = slot;
  }
  PastAccess *next = slot->next;
  *slot = *now;
  slot->next = next;
  return true;
}

const ScopeUse *aliasing_current_scopes(ConcreteMachine *machine) {
  const StackFrame *frame = machine->frame;
  if (!frame) return NULL;
  if (!frame->inst || (!frame->inst->alias_scopes.count && !frame->inst->noalias_scopes.count))
    return frame->scopes;
  ScopeUse *use = machine_alloc(machine, sizeof *use);
  *use = (ScopeUse){frame->inst, frame->id, frame->scopes};
  return use;
}

bool aliasing_record(ConcreteMachine *machine, const ConcreteAccess *access) {
  const Origin *origin = access->pointer->origin;
  Object *object = origin->object;
  if (object->constant) return true;
  PastAccess now = {.inst = machine_inst(machine),
                    .tbaa = machine->ignore_tbaa ? NULL : access->tbaa,
                    .scopes = aliasing_current_scopes(machine),
                    .borrow = origin->borrow,
                    .write = access->write,
                    .guessed = origin->guessed};
  if (!now.tbaa && !now.scopes && !object->noalias_borrows && !(machine->reuses_storage && now.write))
    return true;
  now.time = ++machine->clock;
  for (uint64_t done = 0, count; done < access->size; done += count) {
    Page *page = memory_page(machine, object, access->pointer->bits + done);
    uint64_t start = access->pointer->bits + done - page->address;
    count = page->size - start < access->size - done ? page->size - start : access->size - done;
    now.bytes = (uint32_t)(low_bits((uint32_t)count) << start);
    if (!record_in_page(machine, object, page, &now)) return false;
  }
  return true;
}
