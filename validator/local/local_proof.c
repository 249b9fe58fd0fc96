#include "validator/local/local_proof.h"

#include "ir/match/matching.h"
#include "validator/local/fragment.h"
#include "validator/local/obstacles.h"
#include "validator/local/parameters.h"
#include "validator/local/reshape.h"
#include "validator/local/undef_uses.h"

#include <string.h>

enum { MAX_WIDENINGS = 4 };

typedef struct LocalProof {
  const LocalOptions *options;
  const Matching *matching;
  Partition partition;
  bool checks_everywhere; // the target's attributes are not the source's
  Surroundings everywhere;
  const uint64_t *based_on[SIDES];
  bool *is_blocked;                    // by the index of the target's block
  MAP(const RegionInterface *) proved; // by the index of the cut point
} LocalProof;

static bool same_global(const void *context, const IrGlobal *source, const IrGlobal *target) {
  const LocalProof *proof = context;
  const LocalSide *sides = proof->partition.alignment->sides;
  const GlobalMatch *match = match_of(proof->matching, source);
  if (match->source != source || match->target != target || match->contents != AGREES ||
      source->unsupported || target->unsupported ||
      strings_have(proof->options->changed_callees, source->name))
    return false;
  const ModuleSymbol *ours = symbols_find(sides[SOURCE].function->module->symbols, source->name),
                     *theirs = symbols_find(sides[TARGET].function->module->symbols, target->name);
  return ours && theirs && ours->defined == theirs->defined &&
         same_symbol_interface(proof->matching, ours, theirs);
}

static bool same_scope(const void *context, IrScope source, IrScope target) {
  IrScope renumbered = scope_in_source(((const LocalProof *)context)->partition.alignment, target);
  return renumbered.id == source.id && renumbered.domain == source.domain;
}

static bool is_proved(LocalProof *proof, const RegionInterface *interface) {
  const RegionInterface *earlier = MAP_GET(&proof->proved, interface->region->entry->index);
  return earlier && earlier->summary.count == interface->summary.count &&
         memcmp(earlier->summary.items, interface->summary.items,
                interface->summary.count * sizeof(uint64_t)) == 0;
}

// A related value of the target stands for the source's too, which has the same provenance.
static const uint64_t *inputs_based_on(const LocalProof *proof, const RegionInterface *interface) {
  VEC(uint64_t) bits = {0};
  for (size_t i = 0; i < interface->inputs.count; i++) {
    LiveIn in = interface->inputs.items[i];
    for (uint64_t j = 0; j < in.value->type->scalar_count; j++)
      PUSH(proof->partition.arena, &bits, proof->based_on[in.side][in.value->index]);
  }
  return bits.items;
}

static RegionOutcome prove_region(LocalProof *proof, const Region *region) {
  Arena *arena = proof->partition.arena;
  for (size_t i = 0; i < region->blocks[TARGET].count; i++)
    if (proof->is_blocked[region->blocks[TARGET].items[i]->index]) return REGION_HOPELESS;
  RegionInterface interface = region_interface(&proof->partition, region);
  if (is_proved(proof, &interface)) return REGION_PROVED;
  Surroundings surroundings = proof->everywhere;
  surroundings.inputs_based_on = inputs_based_on(proof, &interface);
  const IrFunction *fragments[SIDES];
  if (hides_alloca_from_tail_call(proof->partition.alignment, region) ||
      adds_progress(proof->partition.alignment, region) ||
      !find_shared_scopes(&proof->partition, region, &surroundings.shared_scopes) ||
      !build_fragments(&interface, fragments))
    return REGION_FAILED;
  RegionOutcome outcome =
      proof->options->prove(proof->options->context, fragments[SOURCE], fragments[TARGET], &surroundings);
  if (outcome == REGION_PROVED)
    MAP_PUT(arena, &proof->proved, region->entry->index, arena_copy(arena, &interface, sizeof interface));
  return outcome;
}

// Takes in the regions that follow, as far as nothing else leads to them.
static void widen_downwards(Partition *partition, const Region *region, const IrBlock *top, uint32_t depth) {
  const ControlFlow *flow = &partition->alignment->sides[SOURCE].flow;
  for (size_t i = 0; depth && i < region->exits[SOURCE].count; i++) {
    const IrBlock *exit = region->exits[SOURCE].items[i];
    if (exit == top || !partition->is_cut[exit->index] || !ir_dominates(flow, top, exit)) continue;
    partition->is_cut[exit->index] = false;
    widen_downwards(partition, partition->region_of[SOURCE][exit->index], top, depth - 1);
  }
}

static void widen(Partition *partition, const Region *region, uint32_t round) {
  const ControlFlow *flow = &partition->alignment->sides[SOURCE].flow;
  const IrBlock *top = region->entry;
  for (uint32_t i = 0; i < 1U << (2 * round) && top->index != 0; i++) {
    partition->is_cut[top->index] = false;
    top = partition->region_of[SOURCE][flow->dominator[top->index]->index]->entry;
  }
  widen_downwards(partition, region, top, 1U << round);
}

static RegionOutcome prove_changed_regions(LocalProof *proof, uint32_t round) {
  Partition *partition = &proof->partition;
  VEC(const Region *) failed = {0};
  for (size_t i = 0; i < partition->regions.count; i++) {
    const Region *region = partition->regions.items[i];
    RegionOutcome outcome =
        region->is_changed || proof->checks_everywhere ? prove_region(proof, region) : REGION_PROVED;
    if (outcome == REGION_HOPELESS) return outcome;
    if (outcome == REGION_FAILED) PUSH(partition->arena, &failed, region);
  }
  for (size_t i = 0; i < failed.count; i++) widen(partition, failed.items[i], round);
  return failed.count ? REGION_FAILED : REGION_PROVED;
}

static bool is_whole(const LocalProof *proof) {
  return proof->partition.regions.count == 1 &&
         (proof->checks_everywhere || proof->partition.regions.items[0]->is_changed);
}

static LocalProof start_proof(const Alignment *whole, const LocalOptions *options) {
  const IrFunction *source = whole->sides[SOURCE].function, *target = whole->sides[TARGET].function;
  const Alignment *a = reshape(whole);
  LocalProof proof = {options,
                      ir_matching(source->module, target->module),
                      partition_start(a->arena, a),
                      .checks_everywhere = !ir_same_promises(source, target),
                      .everywhere = {.target = target},
                      .is_blocked = find_new_uses_of_undef(a)};
  find_hidden_objects(a, proof.is_blocked);
  for (size_t side = 0; side < SIDES; side++) proof.based_on[side] = find_based_on(a->arena, &a->sides[side]);
  for (uint32_t b = 0; b < target->block_count; b++)
    proof.everywhere.has_loops |= whole->sides[TARGET].flow.outer_loop[b] != NULL;
  return proof;
}

bool prove_locally(const Alignment *alignment, const LocalOptions *options) {
  if (!can_be_partitioned(alignment)) return false;
  const IrFunction *source = alignment->sides[SOURCE].function, *target = alignment->sides[TARGET].function;
  LocalProof proof = start_proof(alignment, options);
  IrComparison comparison = {&proof, same_global, same_scope};
  // A function without landing pads takes on the personality of what it inlines.
  bool has_two_personalities = source->personality && target->personality &&
                               !same_global(&proof, source->personality, target->personality);
  if (has_two_personalities || matching_obstacle(proof.matching) ||
      spreads_a_parameter(proof.partition.alignment, proof.based_on))
    return false;
  RegionOutcome outcome = REGION_FAILED;
  for (uint32_t round = 0; round < MAX_WIDENINGS && outcome == REGION_FAILED; round++) {
    partition_settle(&proof.partition, &comparison);
    outcome = is_whole(&proof) ? REGION_HOPELESS : prove_changed_regions(&proof, round);
  }
  return outcome == REGION_PROVED;
}
