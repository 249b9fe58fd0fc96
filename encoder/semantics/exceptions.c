#include "encoder/semantics/exceptions.h"

#include "encoder/memory/blocks.h"

Value type_id(Executor *ex, Value type_info) {
  Term number =
      term_add_offset(ex->t, term_zext(ex->t, pointer_of(ex->t, type_info).block, SELECTOR_BITS), 1);
  return integer_value(ex->t, number, term_bool(ex->t, false));
}

typedef struct Handler {
  Encoding *enc;
  const Block *type_info;
} Handler;

static Term leaf_is_caught(void *context, Term exception, Term unused) {
  (void)unused;
  const Handler *handler = context;
  const TermSymbol *symbol =
      symbol_named(handler->enc, 1, ROLE_PLAIN, 0, "caught_by%u", handler->type_info->id);
  return term_apply(handler->enc->t, symbol, 1, &exception);
}

Term is_caught_by(Encoding *enc, Term exception, const Block *type_info) {
  if (type_info->id == NULL_BLOCK) return term_bool(enc->t, true);
  return term_map(enc->t, exception, NULL, leaf_is_caught, &(Handler){enc, type_info});
}
