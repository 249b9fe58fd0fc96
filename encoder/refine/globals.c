#include "encoder/refine/globals.h"

#include "encoder/memory/blocks.h"
#include "encoder/refine/placement.h"
#include "encoder/refine/refinement.h"
#include "encoder/semantics/operands.h"
#include "ir/match/matching.h"

typedef struct GlobalBlocks {
  MAP(Block *) by_global[2]; // by Side
  MAP(Block *) by_match;
  VEC(Block *) anonymous; // constants whose address is not significant
  // Blocks that no further global of the target may have: it has one, or the source was picked to lie apart.
  MAP(Block *) closed_to_target;
} GlobalBlocks;

static const Matching *matching_of(Encoding *enc) {
  return ir_matching(source_of(enc)->function->module, target_of(enc)->function->module);
}

const IrGlobal *counterpart(const Executor *ex, const IrGlobal *global) {
  const GlobalMatch *match = match_of(matching_of(ex->enc), global);
  return side_of(ex) == SIDE_SOURCE ? match->target : match->source;
}

static bool is_definitive(const IrGlobal *global) {
  return global && global->initializer && global->linkage != IR_INTERPOSABLE;
}

// GlobalOpt makes a constant of an internal variable that nothing writes, or deletes it.
static bool is_constant_global(const IrGlobal *global, const IrGlobal *other) {
  return global->constant || (global->never_written && (!other || other->constant));
}

// It also deletes the stores to one that nothing reads.
static bool is_never_read(const IrGlobal *global, const IrGlobal *other) {
  return global->never_read && (!other || other->never_read);
}

// Only a module that has the one definition decides where a global lies.
static bool may_choose_place(const IrGlobal *global) {
  return (global->initializer || (global->function && global->function->defined)) &&
         (global->linkage == IR_EXTERNAL || global->linkage == IR_INTERNAL);
}

// The rules for symbols then judge its initializer, and the proofs hold for any contents.
static bool may_be_constructed(const Matching *matching, const GlobalMatch *match) {
  const GlobalMatch *list = match_named(matching, "llvm.global_ctors");
  const IrValue *before = match->source->initializer, *after = match->target->initializer;
  return list && (!list->target || list->contents != AGREES) && before && after &&
         before->type->hash == after->type->hash;
}

static bool was_rewritten(const Matching *matching, const GlobalMatch *match) {
  const IrGlobal *source = match->source, *target = match->target;
  if (!source->function != !target->function || source->thread_local != target->thread_local) return true;
  if (source->function) return target->linkage == IR_INTERNAL && !source->function->defined;
  bool constant = is_constant_global(source, target);
  if (constant != is_constant_global(target, source) ||
      (target->initializer && target->align < source->align))
    return true;
  if (constant) return false;
  bool is_private = source->linkage == IR_INTERNAL || target->linkage == IR_INTERNAL;
  return (is_private && match->contents != AGREES && !may_be_constructed(matching, match)) ||
         (is_definitive(source) && is_definitive(target) && source->size != target->size);
}

static bool is_comparable(const Executor *ex, const IrGlobal *global) {
  const GlobalMatch *match = match_of(matching_of(ex->enc), global);
  bool is_paired = match->source && match->target;
  if (global->linkage == IR_EXTERN_WEAK || (!is_paired && global->never_read)) return true;
  bool is_private_state =
      global->linkage == IR_INTERNAL && !global->function && !is_constant_global(global, NULL);
  return !(is_paired ? was_rewritten(matching_of(ex->enc), match) : is_private_state);
}

bool goes_by_fields(const Executor *ex, const IrGlobal *global) {
  const IrGlobal *other = counterpart(ex, global);
  // The target may have made a constant of it.
  bool is_plain =
      global->fields || (global->constant && global->linkage == IR_INTERNAL && other && other->fields);
  return is_plain && (!other || other->linkage == IR_INTERNAL) && !is_comparable(ex, global);
}

static void check_comparable(Executor *ex, const IrGlobal *global) {
  if (global->unsupported) give_up(ex->enc, PROOF_UNSUPPORTED, "%s", global->unsupported);
  if (!is_comparable(ex, global) && !goes_by_fields(ex, global))
    give_up(ex->enc, PROOF_FAILED, "the global @%s was rewritten, which takes the whole module to check",
            global->name);
}

// `global` is the source's version, if the block is the source's too.
static Block *create_global(Encoding *enc, const IrGlobal *global, const IrGlobal *other,
                            const GlobalMatch *match) {
  bool has_size = !global->function && is_definitive(global);
  Block *block = block_create(enc, BLOCK_GLOBAL,
                              global->function ? size_number(enc, 1)
                              : has_size       ? size_number(enc, global->size)
                                               : NULL,
                              global->align);
  if (!global->function) block->least_size = global->size;
  block->constant = is_constant_global(global, other) || global->function;
  block->never_read = is_never_read(global, other);
  block->mergeable = block->constant && global->unnamed_addr && !match->is_significant;
  return block;
}

// An earlier block of another anonymous constant with the same contents, or null.
static Block *find_twin(Encoding *enc, const GlobalBlocks *blocks, const IrGlobal *global) {
  for (size_t i = 0; i < blocks->anonymous.count; i++) {
    Block *block = blocks->anonymous.items[i];
    const IrGlobal *earlier = block->initializer.global;
    if (earlier->size == global->size && compare_addresses(matching_of(enc), earlier, global) == AGREES &&
        compare_addresses(matching_of(enc), global, earlier) == AGREES)
      return block;
  }
  return NULL;
}

// An initializer that only the target has is a claim about somebody else's definition.
static Initializer trusted_initializer(Encoding *enc, const Block *block) {
  Side side = block->globals[SIDE_SOURCE] ? SIDE_SOURCE : SIDE_TARGET;
  if (!block->constant || !is_definitive(block->globals[side])) return (Initializer){0};
  return (Initializer){block->globals[side], &enc->refinement->runs[side], symbolic_constant};
}

// The linker may or may not merge two anonymous constants with the same contents. A proof first leaves that
// open. Later it picks either way for the source, as long as the target cannot see the choice.
static Block *block_for_match(Executor *ex, GlobalBlocks *blocks, const GlobalMatch *match) {
  Encoding *enc = ex->enc;
  const IrGlobal *global = match->source ? match->source : match->target;
  bool is_anonymous =
      global->unnamed_addr && !match->is_significant && global->constant && is_definitive(global);
  // Other regions of the function might pick otherwise.
  Block *twin = is_anonymous && !enc->options->surroundings ? find_twin(enc, blocks, global) : NULL;
  enc->proof->picked |= twin != NULL;
  if (twin && enc->options->pick == PICK_OPERAND) return twin;
  Block *block = create_global(enc, global, match->source ? match->target : NULL, match);
  block->globals[SIDE_SOURCE] = match->source;
  block->globals[SIDE_TARGET] = match->target;
  block->initializer = trusted_initializer(enc, block);
  if (is_anonymous) PUSH(enc->arena, &blocks->anonymous, block);
  if (twin && enc->options->pick == PICK_ZERO) {
    block->mergeable = false;
    MAP_PUT(enc->arena, &blocks->closed_to_target, (uintptr_t)block, block);
  }
  return block;
}

// Each side reads its own contents from a constant that has changed.
static Block *block_for_side(Executor *ex, const IrGlobal *global, const GlobalMatch *match) {
  Block *block = create_global(ex->enc, global, counterpart(ex, global), match);
  block->globals[side_of(ex)] = global;
  block->initializer = trusted_initializer(ex->enc, block);
  return block;
}

static Block *shared_block(Executor *ex, GlobalBlocks *blocks, const IrGlobal *global,
                           const GlobalMatch *match) {
  // With @src and @tgt in one module, each calling itself is the same call.
  const IrFunction *source = source_of(ex->enc)->function;
  bool is_self = global == ex->function->global && source->module == target_of(ex->enc)->function->module;
  uintptr_t key = is_self ? (uintptr_t)source : (uintptr_t)match;
  Block *block = MAP_GET(&blocks->by_match, key);
  if (!block) MAP_PUT(ex->enc->arena, &blocks->by_match, key, block = block_for_match(ex, blocks, match));
  if (side_of(ex) == SIDE_SOURCE) return block;
  if (MAP_GET(&blocks->closed_to_target, (uintptr_t)block))
    give_up(ex->enc, PROOF_FAILED, "the target depends on whether @%s is merged with its like", global->name);
  MAP_PUT(ex->enc->arena, &blocks->closed_to_target, (uintptr_t)block, block);
  block->globals[SIDE_TARGET] = global;
  return block;
}

Block *global_block(Executor *ex, const IrGlobal *global) {
  Encoding *enc = ex->enc;
  GlobalBlocks *blocks = ON_DEMAND(enc->arena, enc->refinement->globals);
  Side side = side_of(ex);
  Block *block = MAP_GET(&blocks->by_global[side], (uintptr_t)global);
  if (block) return block;
  const GlobalMatch *match = match_of(matching_of(enc), global);
  check_comparable(ex, global);
  bool has_changed = match->contents != AGREES && is_constant_global(global, counterpart(ex, global));
  block = has_changed || goes_by_fields(ex, global) ? block_for_side(ex, global, match)
                                                    : shared_block(ex, blocks, global, match);
  // Whoever places a global may raise its alignment; the source's could have landed there too.
  if (global->align > block->align && may_choose_place(global)) place_aligned(enc, block, global->align);
  MAP_PUT(enc->arena, &blocks->by_global[side], (uintptr_t)global, block);
  return block;
}
