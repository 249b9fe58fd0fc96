#include "validator/strategy/caveats.h"

#include "ir/load/listing.h"

static const char *name_instruction(Arena *arena, const IrInst *inst) {
  IrPlace place = ir_place(inst);
  return place.line ? arena_printf(arena, "`%s` (line %u)", place.text, place.line)
                    : arena_printf(arena, "`%s` (in @%s)", place.text, inst->block->function->global->name);
}

void describe_caveats(Arena *arena, const Proof *proof, FunctionResult *result) {
  const Caveats *caveats = &proof->caveats;
  if (caveats->assumes_no_reuse)
    result->caveats[CAVEAT_STORAGE_REUSE] =
        "the proof assumes that no store gives its bytes a new type, as placement new does; "
        "--storage-reuse checks without that";
  if (caveats->assumes_whole_program)
    result->caveats[CAVEAT_WHOLE_PROGRAM] =
        "the proof assumes that no other module has a vtable of a tested type, which holds at link time only";
  if (caveats->assumes_untagged_slot)
    result->caveats[CAVEAT_CALL_SLOT] = "the proof assumes that a callee which fills a destination in place "
                                        "of a temporary makes no tagged access to it";
  if (caveats->blocks_return)
    result->caveats[CAVEAT_NO_RETURN] = arena_printf(
        arena,
        "no run of the source reaches a return%s: it is undefined at %s, so the proof says nothing of what "
        "follows",
        proof->bounded ? " within the bound" : "", name_instruction(arena, caveats->blocks_return));
  if (caveats->pin_conflict[0])
    result->caveats[CAVEAT_PIN_CONFLICT] = arena_printf(
        arena,
        "a path of the source is always undefined, so any target would pass there: %s and %s pin different "
        "values in one group",
        name_instruction(arena, caveats->pin_conflict[0]), name_instruction(arena, caveats->pin_conflict[1]));
}
