// Which global of the target is which of the source. The encoder, the replay and the rules for modules all go
// by this one answer.
//
// What other modules can name goes by its name. A local symbol does too if it can, and else by its place in
// what uses it, or by its contents. Any one-to-one choice is sound, since bodies and initializers are then
// compared under it. Several globals of the source become one only where LLVM may merge them.
#pragma once

#include "ir/analysis/symbols.h"

// Whether something of the target may stand for something of the source. From best to worst.
typedef enum Agreement { AGREES, MAY_DIFFER, DIFFERS } Agreement;

// One object of the running program.
typedef struct GlobalMatch {
  const IrGlobal *source, *target; // either may be null; further globals of the source may be merged into it
  bool is_significant;             // the source may depend on its having an address of its own
  Agreement contents;              // of the initializers, where both have one
} GlobalMatch;

typedef struct Matching Matching;

// Made on first use, and kept with the target. The modules may be the same.
const Matching *ir_matching(const IrModule *source, const IrModule *target);
// Null, or why nothing can be proved about these modules.
const char *matching_obstacle(const Matching *matching);

// The global may be of either module.
const GlobalMatch *match_of(const Matching *matching, const IrGlobal *global);
// Goes by the source's names, and then by the target's. Null if neither has it.
const GlobalMatch *match_named(const Matching *matching, const char *name);
// Like match_of, and also for aliases: the other module's version, or null.
const ModuleSymbol *symbol_in_target(const Matching *matching, const ModuleSymbol *source);
const ModuleSymbol *symbol_in_source(const Matching *matching, const ModuleSymbol *target);

// Whether the two differ in nothing but their names and contents.
bool same_symbol_interface(const Matching *matching, const ModuleSymbol *left, const ModuleSymbol *right);
// Whether the target's body, initializer or aliasee is the source's, with each global replaced by its match.
bool same_contents(const Matching *matching, const ModuleSymbol *source, const ModuleSymbol *target);
bool same_fingerprint(const Matching *matching, const Fingerprint *left, const Fingerprint *right);

// Whether the address of `target` may stand for that of `source`. Each may be of either module.
Agreement compare_addresses(const Matching *matching, const IrGlobal *source, const IrGlobal *target);

// The one name of an object on both sides.
static inline const char *match_name(const GlobalMatch *match) {
  return (match->source ? match->source : match->target)->name;
}
