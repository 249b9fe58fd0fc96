// The two lists that a proof is about. Facts are what the source's being defined lets us assume, and
// obligations are what must then follow. Dropping a fact can only lose a proof; dropping an obligation, or
// adding a fact on the target's word, can make a false one.
#pragma once

#include "encoder/solver/search.h"
#include "encoder/state/encoding.h"

typedef struct Obligation {
  Constraint goal;
  const char *claim; // completes "cannot prove that"
  const IrInst *inst;
  Conjecture *conjecture;      // the guess that it checks, or null
  bool is_base_case;           // of that guess, so that no other can be to blame
  Strings suspects;            // callees whose bodies might explain a failure
  VEC(uint64_t) suspect_sites; // the source's calls of those
  bool about_order;            // the calls themselves differ, not their arguments
  bool about_fixed_types;      // it arises only under LLVM's rule for !tbaa
} Obligation;

typedef VEC(Obligation) Obligations;

const Constraints *facts_of(Encoding *enc);
const Obligations *obligations_of(Encoding *enc);

// Facts may be added only while this is on, which is while the source runs.
void allow_facts(Encoding *enc, bool allowed);
void add_fact(Encoding *enc, Constraint fact);
// A fact of the source that is worth stating only once the target has run.
void add_late_fact(Encoding *enc, Constraint fact);
// What holds by the model itself, or by a choice that the source is free to make.
void add_axiom(Encoding *enc, Term holds);
// An obligation that has been proved, for the later ones to use.
void add_lemma(Encoding *enc, Constraint proved);

void add_obligation(Encoding *enc, Obligation obligation);
// Before the target runs again.
void forget_obligations(Encoding *enc);

// Marks the obligations from that position on as checks of a guess.
void rest_obligations_on(Encoding *enc, size_t first, Conjecture *conjecture, bool is_base_case);
