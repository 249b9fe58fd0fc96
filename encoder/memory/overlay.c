#include "encoder/memory/overlay.h"

#include "encoder/state/symbols.h"

// The operands of an overlay's term.
enum { OLD, NEW, SAME_BLOCK, DISTANCE, SIZE, OPERAND_COUNT };

// Each case of what lies beneath gets an overlay of its own. More are sealed, or they would double with each
// write.
enum { MAX_CASES = 4 };

typedef struct Request {
  Encoding *enc;
  Overlay overlay;
  const TermSymbol *symbol; // its width is that of one unit, and its index the unit's bytes
  Plane plane;
} Request;

static Term spell_out(Terms *t, Term x, bool is_whole) {
  uint32_t width = x->symbol->width, unit = x->symbol->index;
  Term result = NULL, new = x->args[NEW];
  for (uint32_t i = 0; i < x->width / width; i++) {
    Term at = term_add_offset(t, x->args[DISTANCE], i * unit),
         piece = term_extract(t, new, is_whole ? 0 : i * width, width);
    for (uint32_t k = 1; is_whole && k < new->width / width; k++)
      piece = term_ite(t, term_eq(t, at, term_number(t, at->width, k * unit)),
                       term_extract(t, new, k * width, width), piece);
    Term hit = x->args[SIZE] == term_number(t, at->width, unit) ? term_is_zero(t, at)
                                                                : term_ult(t, at, x->args[SIZE]);
    piece = term_seal(t, term_ite(t, hit, piece, term_extract(t, x->args[OLD], i * width, width)));
    result = result ? term_concat(t, piece, result) : piece;
  }
  return result;
}

static Term spell_out_whole(Terms *t, Term x) {
  return spell_out(t, x, true);
}

static Term spell_out_window(Terms *t, Term x) {
  return spell_out(t, x, false);
}

static bool are_alike_throughout(Terms *t, Term x, Term y, uint32_t lane) {
  if (!is_constant(x) || !is_constant(y)) return false;
  Term first = term_extract(t, x, 0, lane);
  return x == term_repeat(t, first, x->width / lane) && y == term_repeat(t, first, y->width / lane);
}

static Term overlay_leaves(void *context, Term old, Term new) {
  Request *request = context;
  Encoding *enc = request->enc;
  const Overlay *overlay = &request->overlay;
  uint32_t lane = lane_width(request->plane);
  if ((old == new && (!overlay->is_whole || new->width == overlay->unit * lane)) ||
      are_alike_throughout(enc->t, old, new, lane))
    return old;
  if (!request->symbol) {
    TermSymbol *symbol =
        (TermSymbol *)symbol_named(enc, overlay->unit * lane, ROLE_PLAIN, overlay->unit, "overlay%u.%u.%d",
                                   lane, overlay->unit, overlay->is_whole);
    symbol->define = overlay->is_whole ? spell_out_whole : spell_out_window;
    request->symbol = symbol;
  }
  return term_deferred(enc->t, request->symbol, OPERAND_COUNT,
                       (Term[]){old, new, overlay->same_block, overlay->distance, overlay->size});
}

Value overlaid(Encoding *enc, Overlay overlay, Value old, Value new) {
  Terms *t = enc->t;
  for (Plane p = 0; p < PLANE_COUNT; p++) {
    Term below = old.plane[p], above = new.plane[p];
    if (term_leaves(t, below)->count * term_leaves(t, above)->count > MAX_CASES) {
      below = term_seal(t, below);
      above = term_seal(t, above);
    }
    old.plane[p] = term_map(t, below, above, overlay_leaves, &(Request){enc, overlay, NULL, p});
  }
  return old;
}

typedef struct LayerWalk {
  Encoding *enc;
  LayerVisitor visitor;
  void *context;
  Map seen;
} LayerWalk;

static bool is_overlay(Term x) {
  return x->kind == TERM_SEALED && x->arity == OPERAND_COUNT;
}

static void visit_cases(LayerWalk *walk, Term source, Term target, Term when);

// The source may have writes that the target has dropped, so its extra layers are skipped.
static void visit_leaves(LayerWalk *walk, Term source, Term target, Term when) {
  bool is_same_write =
      is_overlay(source) && is_overlay(target) && source->args[DISTANCE] == target->args[DISTANCE];
  if (is_same_write) {
    visit_cases(walk, source->args[NEW], target->args[NEW], when);
    visit_cases(walk, source->args[OLD], target->args[OLD], when);
  } else if (target->kind == TERM_SEALED && (!is_overlay(target) || source->kind != TERM_SEALED)) {
    visit_cases(walk, source, target->args[OLD], when);
  } else if (source->kind == TERM_SEALED) {
    visit_cases(walk, source->args[OLD], target, when);
  } else {
    walk->visitor(walk->context, source, target, when);
  }
}

static void visit_cases(LayerWalk *walk, Term source, Term target, Term when) {
  Terms *t = walk->enc->t;
  uint64_t key = (uint64_t)source->id << 32 | target->id;
  if (source == target || source->width != target->width || map_get(&walk->seen, key)) return;
  map_put(walk->enc->arena, &walk->seen, key, 1);
  Term split = is_decision(target) ? target : source;
  if (!is_decision(split)) {
    visit_leaves(walk, source, target, when);
    return;
  }
  const Leaves *leaves = term_leaves(t, split);
  for (uint32_t i = 0; i < leaves->count; i++) {
    Term leaf = leaves->items[i], paths = term_and(t, when, term_takes_leaf(t, split, leaf));
    if (is_false(paths)) continue;
    visit_cases(walk, split == source ? leaf : term_restrict(t, source, paths),
                split == source ? target : leaf, paths);
  }
}

void visit_layers(Encoding *enc, Term source, Term target, Term when, LayerVisitor visitor, void *context) {
  visit_cases(&(LayerWalk){enc, visitor, context, {0}}, source, target, when);
}
