// Matches the target's allocations and groups with the source's. A matched one gets the source's number, so
// that equal values are equal terms.
//
// Unless the first guess of match_by_order.h holds, the matches are learnt where the target's pointers
// escape, and the target is then run again with them. They are only a guess at the maps that the model asks
// for: a wrong one fails the proof, and no more.
#pragma once

#include "encoder/state/effects.h"

void objects_begin(Encoding *enc);
// Ends a run of the target. Returns whether it must run again.
bool objects_next_round(Encoding *enc);
// Adds the facts that place the source's allocations to suit the target's.
void objects_finish(Encoding *enc);

Block *allocate_in_target(Executor *ex, AllocationRequest allocation, Term *group);
Term regroup_in_target(Executor *ex, bool is_launder);

void learn_matches(Encoding *enc, Value source, Value target, Term when);
// The target pins in this group where the source does not seem to.
void note_own_pin(Encoding *enc, Term group);
// While set, what is learnt counts only if nothing better turns up.
void objects_set_doubt(Encoding *enc, bool doubtful);
bool objects_are_open(Encoding *enc);  // this run may still change the matches
bool objects_have_news(Encoding *enc); // it has, so the target will run again
// Whether a leaf is a group of the target that never escapes.
bool is_private_group(Encoding *enc, Term leaf);

// And one that was made after the innermost cut loop was entered, so that no other round can have it.
bool is_group_of_this_round(Executor *ex, Term leaf);
// Whether the target has this local of the source too.
bool is_matched_block(Encoding *enc, const Block *source);

// An allocation or a launder of the target, with what it stands for in the source. Either may be null.
typedef struct ObjectMatch {
  Term guard, last;
  const Block *block;
  Term group;
} ObjectMatch;

typedef VEC(ObjectMatch) ObjectMatches;

ObjectMatches object_matches(Encoding *enc);
