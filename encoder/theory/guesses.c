#include "encoder/theory/theory.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/outside.h"

// Each block gets a stretch of addresses by its number, and a pointer starts a little way in.
enum { STRETCH_BITS = 16, GUESSED_SIZE = 1 << 14, GUESSED_OFFSET = 1 << 8 };

static Term stretch_of(Encoding *enc, uint64_t block) {
  return size_number(enc, block << (enc->pointer_bits > 32 ? 2 * STRETCH_BITS : STRETCH_BITS));
}

static Term guess_block(Axioms *axioms, Term x) {
  Encoding *enc = axioms->enc;
  if (axioms->closed) return NULL;
  uint64_t id = map_get(&axioms->guessed_blocks, x->id);
  if (!id)
    map_put(enc->arena, &axioms->guessed_blocks, x->id,
            id = FIRST_FOREIGN + axioms->next_block++ % (FIRST_FOREIGN - 1));
  return id_number(enc, (uint32_t)id);
}

static Term guess_content(Axioms *axioms, Model *model, Term x, Plane plane) {
  Encoding *enc = axioms->enc;
  Terms *t = enc->t;
  const Value *pointer = pointer_with(enc, x);
  if (plane == PLANE_BLOCK && x->width == ID_BITS) return guess_block(axioms, x);
  if (!pointer || axioms->closed) return NULL;
  Pointer parts = pointer_of(t, *pointer);
  if (plane != PLANE_BITS)
    return x->width > ID_BITS
               ? term_repeat(t, model_value(model, plane == PLANE_BLOCK ? parts.block : parts.group),
                             x->width / ID_BITS)
               : NULL;
  Term block = model_value(model, parts.block);
  if (is_zero(block)) return NULL;
  return term_add_offset(t, model_value(model, block_property(enc, PROPERTY_BASE, parts.block)),
                         known_block(enc, block) ? 0 : GUESSED_OFFSET);
}

static Term guess_property(Axioms *axioms, Model *model, Term x) {
  Encoding *enc = axioms->enc;
  Property property = x->symbol->index;
  Term block = model_value(model, x->args[0]), known = block_property(enc, property, block);
  if (known_block(enc, block) && !(known->kind == TERM_APPLY && known->symbol == x->symbol) &&
      !(is_decision(known) && known->args[0]->symbol == x->symbol))
    return model_value(model, known);
  switch (property) {
  case PROPERTY_BASE:
    return known_block(enc, block) && known_block(enc, block)->kind == BLOCK_NOALIAS
               ? model_value(model, known_block(enc, block)->start)
               : stretch_of(enc, block->words[0]);
  case PROPERTY_SIZE: return size_number(enc, GUESSED_SIZE);
  case PROPERTY_PROMISED_BASE: return model_value(model, block_property(enc, PROPERTY_BASE, x->args[0]));
  case PROPERTY_PROMISED_SIZE: return model_value(model, block_property(enc, PROPERTY_SIZE, x->args[0]));
  default: return term_bool(enc->t, property == PROPERTY_ALIVE_AT_ENTRY || property == PROPERTY_ON_HEAP);
  }
}

Term guess_value(void *context, Model *model, Term x) {
  Axioms *axioms = context;
  Encoding *enc = axioms->enc;
  Term like = guessed_like(enc, x);
  if (like) return model_value(model, like);
  uint32_t role = x->symbol->role;
  if (role >= ROLE_CONTENT && role < ROLE_BASE) return guess_content(axioms, model, x, role - ROLE_CONTENT);
  switch (role) {
  case ROLE_BASE:
    return term_extract(enc->t, stretch_of(enc, x->symbol->index), enc->pointer_bits - x->width, x->width);
  case ROLE_PROPERTY: return guess_property(axioms, model, x);
  case ROLE_SURVIVES: return term_bool(enc->t, true);
  default: return NULL;
  }
}

// Blocks are foreign and modest in size and far from the ends of memory, unless the goal needs otherwise.
Term preference_for(void *context, Term x) {
  Encoding *enc = ((Axioms *)context)->enc;
  Terms *t = enc->t;
  if (is_unsealed_block(enc, x)) return term_negative(t, x);
  if (x->kind != TERM_APPLY && x->kind != TERM_READ) return NULL;
  uint32_t role = x->symbol->role;
  if (role == content_role(PLANE_BLOCK) && x->width == ID_BITS) return term_negative(t, x);
  if (role == ROLE_PROPERTY && x->symbol->index == PROPERTY_SIZE)
    return term_ule(t, x, size_number(enc, GUESSED_SIZE));
  if (role != ROLE_PROPERTY || x->symbol->index != PROPERTY_BASE) return NULL;
  return term_and(t, term_ule(t, stretch_of(enc, 1), x), term_ult(t, x, stretch_of(enc, UINT16_MAX)));
}
