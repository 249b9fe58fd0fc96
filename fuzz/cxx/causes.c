#include "fuzz/cxx/causes.h"

#include "fuzz/campaign/retest.h"
#include "fuzz/cxx/triage/edits.h"
#include "fuzz/cxx/triage/triage.h"

// A triage costs about as much as 400 programs.
enum { SHORTEST_INTERVAL = 1500, LONGEST_INTERVAL = 12000 };

void causes_learn(Causes *causes, const char *signature, const Program *reduced) {
  Traits traits = traits_of(reduced);
  for (size_t i = 0; i < causes->known.count; i++) {
    const Cause *cause = &causes->known.items[i];
    if (string_equal(cause->signature, signature) && traits_include(&traits, &cause->traits) &&
        traits_trigger(&traits) == traits_trigger(&cause->traits))
      return;
  }
  PUSH(causes->arena, &causes->known, (Cause){arena_strdup(causes->arena, signature), traits});
}

bool causes_load(Causes *causes, const char *campaign, const char *compiler, Error *error) {
  Arena arena = {0};
  Findings findings = {0};
  bool ok = findings_load(&arena, campaign, &findings, error);
  for (size_t i = 0; ok && i < findings.count; i++) {
    Program program;
    Sabotage sabotage;
    RetestOutcome outcome;
    if (finding_outcome_on(&findings.items[i], compiler, &outcome) && outcome == REPLAY_BAD &&
        triage_read_recipe(&findings.items[i], &program, &sabotage))
      causes_learn(causes, findings.items[i].signature, &program);
  }
  arena_free(&arena);
  return ok;
}

// A cause without a trigger fits every program.
static bool has_trigger(const Traits *traits, const Cause *cause) {
  Trait trigger = traits_trigger(&cause->traits);
  return trigger == TRAIT_COUNT || traits->counts[trigger];
}

bool causes_neutralize(const Causes *causes, Program *program) {
  const Traits traits = traits_of(program);
  bool changed = false;
  for (size_t i = 0; i < causes->known.count; i++) {
    if (!has_trigger(&traits, &causes->known.items[i])) continue;
    changed = true;
    Trait trigger = traits_trigger(&causes->known.items[i].traits);
    if (trigger == TRAIT_COUNT)
      program->count = 0;
    else
      program_drop_trait(program, trigger);
  }
  return changed;
}

const Cause *causes_match(const Causes *causes, const Program *program) {
  const Traits traits = traits_of(program);
  const Cause *best = NULL;
  unsigned best_score = 0;
  for (const Cause *cause = causes->known.items; cause && cause < causes->known.items + causes->known.count;
       cause++) {
    unsigned score = 1U + TRAIT_COUNT - traits_trigger(&cause->traits) +
                     (traits_include(&traits, &cause->traits) ? 2U * TRAIT_COUNT : 0);
    if (!has_trigger(&traits, cause) || score <= best_score) continue;
    best = cause;
    best_score = score;
  }
  return best;
}

// A program that lacks some trait of every known case is the more promising sample.
bool causes_want_sample(Causes *causes, const Program *program, uint64_t programs) {
  const Traits traits = traits_of(program);
  const Cause *cause = causes_match(causes, program);
  bool familiar = cause && traits_include(&traits, &cause->traits);
  uint64_t interval =
      causes->sample_interval > SHORTEST_INTERVAL ? causes->sample_interval : SHORTEST_INTERVAL;
  if (programs - causes->last_sample < (familiar ? 2 * interval : interval)) return false;
  causes->last_sample = programs;
  return true;
}

void causes_note_triage(Causes *causes, bool was_new) {
  if (was_new || !causes->sample_interval)
    causes->sample_interval = SHORTEST_INTERVAL;
  else if (causes->sample_interval < LONGEST_INTERVAL)
    causes->sample_interval += causes->sample_interval / 8;
}
