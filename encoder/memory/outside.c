#include "encoder/memory/outside.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/bounds.h"

static const char *const PLANE_NAMES[] = {"bits", "undef", "poison", "block", "group"};

typedef struct OutsideValues {
  MAP(const TermSymbol **) arrays; // one for each plane of memory, by event
  MAP(const Value *) pointers;     // by the id of their address or planes
  Map owners;                      // the ids of the blocks that inttoptr found
  Map unsealed;                    // the ids of the sealed terms that are fit to be a pointer's block
  bool has_invariants;
} OutsideValues;

static OutsideValues *outside_of(Encoding *enc) {
  return ON_DEMAND(enc->arena, enc->outside);
}

Value outside_bytes(Encoding *enc, uint32_t event, Term block, Term address, uint32_t count) {
  const TermSymbol **arrays = MAP_GET(&outside_of(enc)->arrays, event);
  if (!arrays) {
    arrays = NEW_ARRAY(enc->arena, const TermSymbol *, PLANE_COUNT);
    for (Plane p = 0; p < PLANE_INTEGER; p++)
      if (p != PLANE_UNDEF)
        arrays[p] =
            symbol_named(enc, lane_width(p), content_role(p), event, "memory%u.%s", event, PLANE_NAMES[p]);
    MAP_PUT(enc->arena, &outside_of(enc)->arrays, event, arrays);
  }
  Value bytes;
  for (Plane p = 0; p < PLANE_COUNT; p++)
    bytes.plane[p] = arrays[p] ? term_read(enc->t, arrays[p], block, address, count)
                               : term_number(enc->t, count * lane_width(p), 0);
  return bytes;
}

static Term outside_plane(Encoding *enc, Plane plane, uint32_t width, const char *name, uint32_t event,
                          uint32_t count, const Term *args) {
  return term_apply(
      enc->t,
      symbol_named(enc, width, content_role(plane), event, "%s.%s%u", name, PLANE_NAMES[plane], width), count,
      args);
}

static void note_pointer(Encoding *enc, Value pointer) {
  if (pointer_with(enc, bits_of(pointer))) return;
  const Value *copy = arena_copy(enc->arena, &pointer, sizeof pointer);
  static const Plane PARTS[] = {PLANE_BITS, PLANE_BLOCK, PLANE_GROUP};
  for (size_t i = 0; i < COUNT_OF(PARTS); i++)
    MAP_PUT(enc->arena, &outside_of(enc)->pointers, pointer.plane[PARTS[i]]->id, copy);
  MAP_PUT(enc->arena, &outside_of(enc)->pointers, pointer_of(enc->t, pointer).block->id, copy);
}

const Value *pointer_with(Encoding *enc, Term part) {
  return MAP_GET(&outside_of(enc)->pointers, part->id);
}

Value outside_pointer(Encoding *enc, const char *name, uint32_t event, uint32_t count, const Term *args) {
  Pointer pointer = {outside_plane(enc, PLANE_BITS, enc->pointer_bits, name, event, count, args),
                     outside_plane(enc, PLANE_BLOCK, ID_BITS, name, event, count, args),
                     outside_plane(enc, PLANE_GROUP, ID_BITS, name, event, count, args)};
  Value value = pointer_value(enc->t, pointer, outside_plane(enc, PLANE_POISON, 1, name, event, count, args));
  note_pointer(enc, value);
  return value;
}

Value *outside_values(Encoding *enc, const IrType *type, const char *name, uint32_t event, uint32_t count,
                      const Term *args) {
  Value *values = NEW_ARRAY(enc->arena, Value, type->scalar_count);
  for (uint32_t i = 0; i < type->scalar_count; i++) {
    const IrType *scalar = type->scalars[i].type;
    const char *part = i ? arena_printf(enc->arena, "%s.%u", name, i) : name;
    if (scalar->kind == IR_PTR)
      values[i] = outside_pointer(enc, part, event, count, args);
    else
      values[i] =
          integer_value(enc->t, outside_plane(enc, PLANE_BITS, scalar->bits, part, event, count, args),
                        outside_plane(enc, PLANE_POISON, 1, part, event, count, args));
  }
  return values;
}

static Term foreign_owner(Encoding *enc, Term address) {
  Term owner =
      term_apply(enc->t, symbol_named(enc, ID_BITS, content_role(PLANE_BLOCK), 0, "owner"), 1, &address);
  map_put(enc->arena, &outside_of(enc)->owners, owner->id, 1);
  return owner;
}

static Term leaf_owner(void *context, Term address, Term unused) {
  (void)unused;
  Executor *ex = context;
  Encoding *enc = ex->enc;
  if (is_zero(address)) return id_number(enc, NULL_BLOCK);
  Term owner = foreign_owner(enc, address);
  Blocks mentioned = {0};
  mentioned_locals(enc, address, &mentioned);
  uint32_t now = latest_event(enc, ex->state.last);
  for (uint32_t id = 0; id < block_count(enc); id++) {
    const Block *block = block_by_id(enc, id);
    Term exposed = term_restrict(ex->t, escaped_by(enc, block, now), ex->state.guard);
    for (size_t i = 0; i < mentioned.count; i++)
      if (mentioned.items[i] == block) exposed = term_bool(ex->t, true);
    if (!is_false(exposed))
      owner =
          term_ite(ex->t, term_and(ex->t, exposed, in_bounds(enc, block->self, address)), block->self, owner);
  }
  return owner;
}

static bool is_sealed_lane(Term leaf) {
  return leaf->kind == TERM_SEALED || leaf->kind == TERM_EXTRACT;
}

// A sealed lane can hide a local or the mark of integers, which a pointer's block must not.
static Term leaf_unsealed(void *context, Term block, Term address) {
  Encoding *enc = context;
  Terms *t = enc->t;
  if (!is_sealed_lane(block) || map_get(&outside_of(enc)->unsealed, block->id)) return block;
  Blocks locals = {0};
  named_locals(enc, block, &locals);
  Term result = term_seal(
      t, term_ite(t, term_eq(t, block, id_number(enc, INTEGER_BLOCK)), foreign_owner(enc, address), block));
  map_put(enc->arena, &outside_of(enc)->unsealed, result->id, 1);
  for (size_t i = 0; i < locals.count; i++)
    result = term_ite(t, term_eq(t, block, locals.items[i]->self), locals.items[i]->self, result);
  return result;
}

static Value with_unsealed_block(Encoding *enc, Value value) {
  Terms *t = enc->t;
  Pointer pointer = pointer_of(t, value);
  const Leaves *leaves = term_leaves(t, pointer.block);
  bool any = false;
  for (uint32_t i = 0; i < leaves->count; i++) any |= is_sealed_lane(leaves->items[i]);
  Term block = any ? term_map(t, pointer.block, pointer.address, leaf_unsealed, enc) : pointer.block;
  if (block != pointer.block)
    value.plane[PLANE_BLOCK] = term_ite(t, same_leaves(t, block, pointer.block), value.plane[PLANE_BLOCK],
                                        term_repeat(t, block, byte_count(value)));
  return value;
}

static void note_loaded_pointers(Encoding *enc, Term address) {
  const Leaves *leaves = term_leaves(enc->t, address);
  for (uint32_t i = 0; i < leaves->count; i++) {
    Term leaf = leaves->items[i];
    if (leaf->kind != TERM_READ || leaf->symbol->role != content_role(PLANE_BITS) || pointer_with(enc, leaf))
      continue;
    if (!is_decision(leaf->args[0]) && !is_decision(leaf->args[1]))
      note_pointer(
          enc, outside_bytes(enc, leaf->symbol->index, leaf->args[0], leaf->args[1], enc->pointer_bits / 8));
  }
}

Value as_pointer(Executor *ex, Value value) {
  Terms *t = ex->t;
  value = with_unsealed_block(ex->enc, value);
  Pointer pointer = pointer_of(t, value);
  Term lacks_provenance = term_takes_leaf(t, pointer.block, id_number(ex->enc, INTEGER_BLOCK));
  if (!is_true(lacks_provenance))
    note_loaded_pointers(ex->enc, term_restrict(t, pointer.address, term_not(t, lacks_provenance)));
  if (is_false(lacks_provenance)) return value;
  Term address = term_restrict(t, pointer.address, lacks_provenance);
  Term owner = term_has_few_leaves(address) ? term_map(t, address, NULL, leaf_owner, ex)
                                            : leaf_owner(ex, address, NULL);
  uint32_t bytes = byte_count(value);
  value.plane[PLANE_BLOCK] =
      term_ite(t, lacks_provenance, term_repeat(t, owner, bytes), value.plane[PLANE_BLOCK]);
  value.plane[PLANE_GROUP] =
      term_ite(t, lacks_provenance, term_repeat(t, id_number(ex->enc, STRIPPED_GROUP), bytes),
               value.plane[PLANE_GROUP]);
  return value;
}

static Term uniform_leaf(void *context, Term plane, Term unused) {
  (void)unused;
  Encoding *enc = context;
  if (plane->kind != TERM_READ || !pointer_with(enc, plane)) return plane;
  return term_repeat(enc->t, term_extract(enc->t, plane, 0, ID_BITS), plane->width / ID_BITS);
}

Value with_uniform_provenance(Encoding *enc, Value bytes) {
  for (Plane p = PLANE_BLOCK; p <= PLANE_GROUP; p++)
    bytes.plane[p] = term_map(enc->t, bytes.plane[p], NULL, uniform_leaf, enc);
  return bytes;
}

bool is_address_owner(Encoding *enc, Term x) {
  return map_get(&outside_of(enc)->owners, x->id);
}

bool is_unsealed_block(Encoding *enc, Term x) {
  return map_get(&outside_of(enc)->unsealed, x->id);
}

Term invariant_lanes(Encoding *enc, Term block, Term address, uint32_t count) {
  outside_of(enc)->has_invariants = true;
  return term_read(enc->t, symbol_named(enc, 1, ROLE_PLAIN, 0, "invariant"), block, address, count);
}

bool has_invariant_memory(Encoding *enc) {
  return outside_of(enc)->has_invariants;
}
