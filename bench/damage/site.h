// A place to damage, and what the kinds of damage share. Each kind returns false, having changed nothing, if
// it does not suit the place.
#pragma once

#include "bench/damage/damage.h"
#include "bench/damage/flow.h"
#include "ir/load/inspect.h"

typedef struct DamageSite {
  Arena *arena;
  Random *random;
  LLVMContextRef context;
  LLVMBuilderRef builder;
  LLVMValueRef function;
  LLVMValueRef inst; // null for damage to the function's own attributes
  LlvmValues insts;  // all of the function, in random order
  BlockFlow *flow;
  Text *change;
} DamageSite;

#define PICK_FROM(random, array) ((array)[random_below((random), COUNT_OF(array))])

// Adds the instruction as it is now to the account of the change.
void site_note(const DamageSite *site, char sign, LLVMValueRef inst);
bool calls_function(LLVMValueRef inst, const char *prefix);
bool is_generic_pointer(LLVMValueRef value);
bool is_integer(LLVMValueRef value);
// Whether an ordinary instruction may be put before this one.
bool can_precede(LLVMValueRef inst);
// The instruction before which the operand must be available.
LLVMValueRef place_of_use(LLVMValueRef user, unsigned operand);

// values.c
bool change_result(DamageSite *site);
bool remove_launder(DamageSite *site);
bool add_barrier(DamageSite *site);
bool use_other_operand(DamageSite *site);
bool change_distant_value(DamageSite *site);
bool reuse_stale_value(DamageSite *site);
bool change_carried_value(DamageSite *site);
bool change_late_round(DamageSite *site);

// effects.c
bool drop_store(DamageSite *site);
bool drop_call(DamageSite *site);
bool add_call(DamageSite *site);
bool change_lifetime(DamageSite *site);
bool move_to_other_block(DamageSite *site);
bool hoist_out_of_loop(DamageSite *site);
bool sink_across_loop(DamageSite *site);

// promises.c
bool add_tag(DamageSite *site);
bool add_flag(DamageSite *site);
bool add_value_metadata(DamageSite *site);
bool add_alias_metadata(DamageSite *site);
bool add_call_attribute(DamageSite *site);
bool add_parameter_attribute(DamageSite *site);
bool add_function_attribute(DamageSite *site);
