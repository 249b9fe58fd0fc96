#include "encoder/refine/globals.h"

#include "encoder/memory/blocks.h"
#include "encoder/refine/placement.h"
#include "encoder/refine/refinement.h"
#include "encoder/semantics/operands.h"

#include <inttypes.h>

typedef struct GlobalBlocks {
  MAP(Block *) by_global[2]; // by Side
  NameMap by_identity;
} GlobalBlocks;

const IrGlobal *counterpart(const Executor *ex, const IrGlobal *global) {
  return ir_find_global(ex->enc->refinement->runs[!side_of(ex)].function->module, global->name);
}

static bool is_definitive(const IrGlobal *global) {
  return global && global->initializer && global->linkage != IR_INTERPOSABLE;
}

static bool contents_differ(const IrGlobal *x, const IrGlobal *y) {
  return is_definitive(x) && is_definitive(y) && x->initializer_hash != y->initializer_hash;
}

// GlobalOpt makes a constant of an internal variable that nothing writes, or deletes it.
static bool is_constant_global(const IrGlobal *global, const IrGlobal *other) {
  return global->constant || (global->never_written && (!other || other->constant));
}

// It also deletes the stores to one that nothing reads.
static bool is_never_read(const IrGlobal *global, const IrGlobal *other) {
  return global->never_read && (!other || other->never_read);
}

// What makes two globals one object: the name, or the contents if nobody may depend on the address.
static const char *identity(Executor *ex, const IrGlobal *global, const IrGlobal *other) {
  // With @src and @tgt in one module, each calling itself is the same call.
  if (global == ex->function->global &&
      source_of(ex->enc)->function->module == target_of(ex->enc)->function->module)
    return " self";
  bool anonymous = global->linkage == IR_INTERNAL && is_constant_global(global, other) &&
                   is_definitive(global) &&
                   (global->unnamed_addr || (other && other->unnamed_addr && other->constant));
  if (anonymous) return arena_printf(ex->arena, " contents %" PRIx64, global->initializer_hash);
  if (is_constant_global(global, other) && contents_differ(global, other))
    return arena_printf(ex->arena, " %s %" PRIx64, global->name, global->initializer_hash);
  return global->name;
}

static void check_comparable(Executor *ex, const IrGlobal *global, const IrGlobal *other) {
  if (global->unsupported) give_up(ex->enc, PROOF_UNSUPPORTED, "%s", global->unsupported);
  if (global->linkage == IR_EXTERN_WEAK || (!other && global->never_read)) return;
  bool constant = is_constant_global(global, other);
  bool is_private_state = global->linkage == IR_INTERNAL && !constant && !global->function;
  bool changed =
      other ? constant != is_constant_global(other, global) || !global->function != !other->function ||
                  (is_private_state && contents_differ(global, other)) ||
                  (is_definitive(global) && is_definitive(other) && !constant && global->size != other->size)
            : is_private_state;
  if (changed)
    give_up(ex->enc, PROOF_FAILED, "the global @%s was rewritten, which takes the whole module to check",
            global->name);
}

static Block *create_global(Executor *ex, const IrGlobal *global, const IrGlobal *other) {
  Encoding *enc = ex->enc;
  const IrGlobal *original = side_of(ex) == SIDE_TARGET && other ? other : global;
  bool has_size = !global->function && is_definitive(original);
  Block *block = block_create(enc, BLOCK_GLOBAL,
                              global->function ? size_number(enc, 1)
                              : has_size       ? size_number(enc, global->size)
                                               : NULL,
                              original->align);
  if (!global->function) block->least_size = has_size ? global->size : original->size;
  block->constant = is_constant_global(global, other) || global->function;
  block->never_read = is_never_read(global, other);
  block->mergeable = block->constant && global->unnamed_addr;
  return block;
}

// An initializer that only the target has is a claim about somebody else's definition.
static Initializer trusted_initializer(Encoding *enc, const Block *block) {
  Side side = block->globals[SIDE_SOURCE] ? SIDE_SOURCE : SIDE_TARGET;
  if (!block->constant || !is_definitive(block->globals[side])) return (Initializer){0};
  return (Initializer){block->globals[side], &enc->refinement->runs[side], symbolic_constant};
}

Block *global_block(Executor *ex, const IrGlobal *global) {
  Encoding *enc = ex->enc;
  GlobalBlocks *blocks = ON_DEMAND(enc->arena, enc->refinement->globals);
  Side side = side_of(ex);
  Block *block = MAP_GET(&blocks->by_global[side], (uintptr_t)global);
  if (block) return block;
  const IrGlobal *other = counterpart(ex, global);
  check_comparable(ex, global, other);
  const char *key = identity(ex, global, other);
  block = name_map_get(&blocks->by_identity, key);
  if (!block) name_map_put(enc->arena, &blocks->by_identity, key, block = create_global(ex, global, other));
  block->globals[side] = global;
  if (key == global->name && !block->globals[!side]) block->globals[!side] = other;
  block->initializer = trusted_initializer(enc, block);
  // Whoever defines a global may raise its alignment; the source's could have landed there too.
  if (global->align > block->align && global->initializer && global->linkage != IR_INTERPOSABLE)
    place_aligned(enc, block, global->align);
  MAP_PUT(enc->arena, &blocks->by_global[side], (uintptr_t)global, block);
  return block;
}
