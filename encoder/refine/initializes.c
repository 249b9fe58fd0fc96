#include "encoder/refine/initializes.h"

#include "encoder/memory/aliasing.h"

enum { MAX_OFFSET = 1 << 30 };

void note_initializing_write(Executor *ex, InitializingWrites *writes, ParameterAccess access) {
  Terms *t = ex->t;
  Term paths = term_and(t, ex->state.guard, access.when), address = term_restrict(t, access.address, paths),
       size = term_restrict(t, access.size, paths);
  if (!is_constant(size) || size->words[0] > MAX_OFFSET || !term_has_few_leaves(address)) return;
  const Leaves *leaves = term_leaves(t, address);
  for (uint32_t i = 0; i < leaves->count; i++) {
    Term offset = term_sub(t, leaves->items[i], bits_of(*ex->arguments[access.param]));
    if (!is_constant(offset) || signed_value(offset) > MAX_OFFSET) continue;
    IrSpan span = {signed_value(offset), signed_value(offset) + (int64_t)size->words[0]};
    PUSH(ex->arena, &writes->list,
         (InitializingWrite){access.param, span,
                             term_and(t, paths, term_takes_leaf(t, address, leaves->items[i]))});
  }
}

void forget_writes_of_call(Executor *ex, InitializingWrites *writes, Term paths) {
  for (size_t i = writes->before_call; i < writes->list.count; i++)
    writes->list.items[i].paths = term_and_not(ex->t, writes->list.items[i].paths, paths);
}

// Shortens `piece` until each write covers all of it or none. Returns the paths that have written it.
static Term paths_that_wrote(Terms *t, const InitializingWrites *writes, uint32_t param, IrSpan *piece) {
  Term paths = term_bool(t, false);
  for (size_t i = 0; i < writes->list.count; i++) {
    const InitializingWrite *write = &writes->list.items[i];
    if (write->param != param || write->span.end <= piece->start) continue;
    bool covers = write->span.start <= piece->start;
    int64_t edge = covers ? write->span.end : write->span.start;
    if (edge < piece->end) piece->end = edge;
    if (covers) paths = term_or(t, paths, write->paths);
  }
  return paths;
}

static Term touches(Executor *ex, ParameterAccess access, IrSpan piece) {
  if (!access.size) return term_bool(ex->t, true);
  Pointer start = pointer_of(ex->t, *ex->arguments[access.param]);
  Access ours = {.block = start.block, .address = access.address, .size = access.size},
         promised = {.block = start.block,
                     .address = term_add_offset(ex->t, start.address, piece.start),
                     .size = size_number(ex->enc, (uint64_t)piece.end - (uint64_t)piece.start)};
  return accesses_overlap(ex->enc, &ours, &promised);
}

Term meets_uninitialized(Executor *ex, const InitializingWrites *writes, const IrValueAttributes *promise,
                         ParameterAccess access) {
  Terms *t = ex->t;
  Term paths = term_and(t, ex->state.guard, access.when), meets = term_bool(t, false);
  for (uint32_t i = 0; i < promise->initializes_count; i++) {
    IrSpan span = promise->initializes[i];
    for (IrSpan piece = span; piece.start < span.end; piece = (IrSpan){piece.end, span.end}) {
      Term unwritten = term_and_not(t, paths, paths_that_wrote(t, writes, access.param, &piece));
      if (!is_false(unwritten)) meets = term_or(t, meets, term_and(t, unwritten, touches(ex, access, piece)));
    }
  }
  return meets;
}
