// The rules about missing launders: no path may pin two different vtables at one address in one group.
// Constructors pin through their `this`, so each function has a summary of the pins it makes for its callers.
#include "audit/addresses.h"
#include "audit/flow_graph.h"
#include "audit/lint/reach.h"
#include "audit/lint/rules.h"
#include "ir/demangle.h"
#include "support/text.h"

#include <ctype.h>
#include <string.h>

enum { DEEPEST_CALL = 200, DEEPEST_DELEGATION = 16, MOST_SUMMARY_PINS = 256 };

typedef enum Evidence {
  EVIDENCE_VTABLE,      // the vtable itself, stored or assumed
  EVIDENCE_VTT,         // the constructor or destructor that takes it from a table of construction vtables
  EVIDENCE_CONSTRUCTOR, // a constructor whose body is elsewhere
} Evidence;

typedef struct Pin {
  Address spot;
  Evidence evidence;
  Address witness;    // the vtable or the function
  LLVMValueRef cause; // the instruction in this function: a store, an assumption's load, or a call
  bool is_superseded; // by a reported conflict, which callers need not repeat
} Pin;

typedef VEC(Pin) Pins;

typedef struct Conflicts {
  Linter *linter;
  Arena *arena;
  Map summaries; // function to its Pins, whose bases are parameters
} Conflicts;

// A strip does not count as a barrier: placement new strips its argument, and must still launder it.
static Address spot_of(LLVMModuleRef module, LLVMValueRef pointer, int64_t offset) {
  for (;;) {
    Address address = address_split(module, pointer);
    offset = (int64_t)((uint64_t)offset + (uint64_t)address.offset);
    if (!is_strip(address.base)) return (Address){address.base, offset};
    pointer = LLVMGetOperand(address.base, 0);
  }
}

// The constant that a load is assumed to equal, as clang does after a constructor call.
static LLVMValueRef assumed_value(LLVMValueRef load) {
  EACH_USE(use, load) {
    LLVMValueRef compare = LLVMGetUser(use);
    if (!LLVMIsAICmpInst(compare) || LLVMGetICmpPredicate(compare) != LLVMIntEQ) continue;
    EACH_USE(next, compare) {
      LLVMValueRef user = LLVMGetUser(next);
      if (string_equal(callee_name(user), "llvm.assume") &&
          LLVMGetInstructionParent(user) == LLVMGetInstructionParent(load))
        return LLVMGetOperand(compare, LLVMGetOperand(compare, 0) == load);
    }
  }
  return NULL;
}

static void add_access_pin(Conflicts *conflicts, Pins *pins, LLVMValueRef access) {
  LLVMModuleRef module = module_of(access);
  LLVMValueRef value = LLVMIsAStoreInst(access) ? LLVMGetOperand(access, 0) : assumed_value(access);
  if (!value || !is_pointer(value)) return;
  Pin pin = {.spot = spot_of(module, access_address(access), 0),
             .witness = address_split(module, value),
             .cause = access};
  if (LLVMIsALoadInst(value) && LLVMIsAArgument(address_split(module, access_address(value)).base) &&
      LLVMGetUnnamedAddress(function_of(access)) == LLVMGlobalUnnamedAddr) {
    pin.evidence = EVIDENCE_VTT;
    pin.witness = (Address){function_of(access), 0};
  } else if (!LLVMIsAGlobalVariable(pin.witness.base)) {
    return;
  }
  PUSH(conflicts->arena, pins, pin);
}

// "ns::Box<int>::Box(int)" repeats its last name.
static bool is_constructor(Arena *arena, LLVMValueRef function) {
  if (!strstr(name_of(function), "C2E") && !strstr(name_of(function), "C1E")) return false;
  const char *name = ir_demangle(arena, name_of(function)), *end = strchr(name, '('), *start = end;
  while (start && start > name && (isalnum((unsigned char)start[-1]) || start[-1] == '_')) start--;
  if (start == end || start == name || start[-1] != ':') return false;
  const char *first = strstr(name, arena_strndup(arena, start, (size_t)(end - start)));
  return first < start && strchr(":<[", first[end - start]);
}

// A class that is not empty, and starts where a vtable pointer lives, has one itself.
static bool may_construct_dynamic_class(Arena *arena, LLVMValueRef call, LLVMValueRef callee) {
  LLVMAttributeRef size = LLVMGetCallSiteEnumAttribute(call, 1, attribute_kind("dereferenceable"));
  LLVMAttributeRef alignment = LLVMGetCallSiteEnumAttribute(call, 1, attribute_kind("align"));
  if (!size || !alignment || LLVMGetEnumAttributeValue(size) < sizeof(void *)) return false;
  bool may_be_empty = LLVMGetEnumAttributeValue(size) > sizeof(void *) &&
                      LLVMGetEnumAttributeValue(size) == LLVMGetEnumAttributeValue(alignment);
  return !may_be_empty && is_constructor(arena, callee);
}

static const Pins *summary_of(Conflicts *conflicts, LLVMValueRef function, int depth);

static void add_call_pins(Conflicts *conflicts, Pins *pins, LLVMValueRef call, int depth) {
  LLVMValueRef callee = direct_callee(call);
  if (!callee || !LLVMGetNumArgOperands(call)) return;
  LLVMValueRef body = called_body(&conflicts->linter->program, call);
  if (!body) {
    if (may_construct_dynamic_class(conflicts->arena, call, callee))
      PUSH(conflicts->arena, pins,
           (Pin){spot_of(module_of(call), LLVMGetOperand(call, 0), 0), EVIDENCE_CONSTRUCTOR,
                 (Address){callee, 0}, call, false});
    return;
  }
  const Pins *summary = depth < DEEPEST_CALL ? summary_of(conflicts, body, depth + 1) : &(Pins){0};
  for (size_t i = 0; i < summary->count; i++) {
    Pin pin = summary->items[i];
    unsigned index = parameter_index(pin.spot.base);
    if (index >= LLVMGetNumArgOperands(call) || call_has_attribute(call, index + 1, "byval")) continue;
    pin.spot = spot_of(module_of(call), LLVMGetOperand(call, index), pin.spot.offset);
    pin.cause = call;
    PUSH(conflicts->arena, pins, pin);
  }
}

static const char *describe(Arena *arena, const Pin *pin) {
  const char *name = ir_demangle(arena, name_of(pin->witness.base));
  if (pin->evidence == EVIDENCE_VTT) return arena_printf(arena, "the construction vtable set by '%s'", name);
  if (pin->evidence == EVIDENCE_CONSTRUCTOR) return arena_printf(arena, "the vtable set by '%s'", name);
  return arena_printf(arena, "the vtable of '%s'", vtable_class_name(arena, pin->witness.base));
}

static bool constructs_other_class(Arena *arena, const Pin *constructor, const Pin *other) {
  if (other->evidence != EVIDENCE_VTABLE || !vtable_global(other->witness.base)) return false;
  const char *prefix = arena_printf(arena, "%s::", vtable_class_name(arena, other->witness.base));
  const char *name = ir_demangle(arena, name_of(constructor->witness.base));
  // The demangler abbreviates some classes of std in a vtable's name only.
  bool may_be_abbreviated = starts_with(name_of(other->witness.base), "_ZTVS") && starts_with(name, "std::");
  return !starts_with(name, prefix) && !may_be_abbreviated;
}

static bool vtables_differ(Arena *arena, const Pin *first, const Pin *second) {
  if (first->evidence == EVIDENCE_CONSTRUCTOR) return constructs_other_class(arena, first, second);
  if (second->evidence == EVIDENCE_CONSTRUCTOR) return constructs_other_class(arena, second, first);
  return !is_same_symbol(first->witness.base, second->witness.base) ||
         first->witness.offset != second->witness.offset;
}

// A pointer that is defined anew, or a local whose lifetime starts, is another pointer.
static Map renewals_of(Arena *arena, LLVMValueRef base) {
  Map renewals = {0};
  map_put_pointer(arena, &renewals, base, base);
  if (!LLVMIsAAllocaInst(base)) return renewals;
  EACH_USE(use, base) {
    if (starts_with(callee_name(LLVMGetUser(use)), "llvm.lifetime."))
      map_put_pointer(arena, &renewals, LLVMGetUser(use), base);
  }
  return renewals;
}

// For `Derived() : Base(&member)`, clang sets Derived's vtable early, through the laundered `this` that
// Base's constructor is about to get. Unlike a destructor, a constructor also stores through `this` itself.
static bool is_early_vtable(const Pins *pins, const Pin *pin) {
  if (!LLVMIsAStoreInst(pin->cause) || !is_launder(pin->spot.base)) return false;
  LLVMValueRef object = pin->spot.base;
  while (is_launder(object) || LLVMIsABitCastInst(object)) object = LLVMGetOperand(object, 0);
  for (size_t i = 0; LLVMIsAArgument(object) && i < pins->count; i++)
    if (pins->items[i].spot.base == object && pins->items[i].witness.base == pin->witness.base) return true;
  return false;
}

static bool is_conflict(Conflicts *conflicts, const FlowGraph *graph, const Pin *first, const Pin *second) {
  if (first->spot.base != second->spot.base || first->spot.offset != second->spot.offset ||
      first->cause == second->cause || first->is_superseded ||
      !vtables_differ(conflicts->arena, first, second))
    return false;
  Map renewals = renewals_of(conflicts->arena, first->spot.base);
  return flow_graph_has_path(graph, first->cause, second->cause, &renewals);
}

// A load that may be inlined without the store that precedes it, which happens in a constructor that
// delegates to another. Wherever the optimizer sees both stores, it takes the nearer.
static LLVMValueRef load_after_delegation(Conflicts *conflicts, LLVMValueRef constructor, int64_t offset,
                                          int depth) {
  if (!constructor || !LLVMCountParams(constructor) || depth > DEEPEST_DELEGATION) return NULL;
  LLVMValueRef self = LLVMGetParam(constructor, 0), delegation = NULL;
  EACH_USE(use, self) {
    LLVMValueRef user = LLVMGetUser(use);
    if (is_tagged(user) && LLVMIsAStoreInst(user)) return NULL;
    if (is_constructor_call(user) && LLVMGetOperand(user, 0) == self) delegation = user;
  }
  if (!delegation) return NULL;
  Reach reach = reach_of(conflicts->arena, &conflicts->linter->program, self);
  for (size_t i = 0; i < reach.accesses.count; i++) {
    ReachedAccess next = reach.accesses.items[i];
    if (LLVMIsALoadInst(next.access) && next.call != delegation && !next.is_stripped && next.offset == offset)
      return next.access;
  }
  return load_after_delegation(conflicts, called_body(&conflicts->linter->program, delegation), offset,
                               depth + 1);
}

static void check_early_vtable(Conflicts *conflicts, const Pin *early, const Pin *base) {
  Arena *arena = conflicts->arena;
  if (!is_call(base->cause)) return;
  Address object = spot_of(module_of(base->cause), LLVMGetOperand(base->cause, 0), 0);
  LLVMValueRef load =
      load_after_delegation(conflicts, called_body(&conflicts->linter->program, base->cause),
                            (int64_t)((uint64_t)early->spot.offset - (uint64_t)object.offset), 0);
  if (!load || object.base != early->spot.base) return;
  lint_report(
      conflicts->linter, RULE_EARLY_VTABLE, base->cause,
      arena_printf(arena,
                   "this base initializer uses 'this', so the base's constructor may see %s instead of %s",
                   describe(arena, early), describe(arena, base)),
      load, "the vtable is loaded here");
}

static void report_conflicts(Conflicts *conflicts, LLVMValueRef function, Pins *pins) {
  if (pins->count < 2) return;
  Arena *arena = conflicts->arena;
  FlowGraph graph = flow_graph_of(arena, function);
  Map reported = {0};
  for (Pin *second = pins->items; second < pins->items + pins->count; second++) {
    for (Pin *first = pins->items; first < pins->items + pins->count; first++) {
      if (second->is_superseded || !is_conflict(conflicts, &graph, first, second)) continue;
      if (is_early_vtable(pins, first)) {
        check_early_vtable(conflicts, first, second);
        continue;
      }
      first->is_superseded = true;
      if (map_get_pointer(&reported, second->cause)) continue;
      map_put_pointer(arena, &reported, second->cause, second);
      lint_report(conflicts->linter, RULE_CONFLICTING_VTABLES, second->cause,
                  arena_printf(arena, "%s replaces %s without a launder in between", describe(arena, second),
                               describe(arena, first)),
                  first->cause, "the earlier vtable is pinned here");
    }
  }
}

// Checks the function on the way. A recursive call sees the summary while it is still empty.
static const Pins *summary_of(Conflicts *conflicts, LLVMValueRef function, int depth) {
  Pins *summary = map_get_pointer(&conflicts->summaries, function), pins = {0};
  if (summary) return summary;
  summary = NEW(conflicts->arena, Pins);
  map_put_pointer(conflicts->arena, &conflicts->summaries, function, summary);
  Values all = instructions_of(conflicts->arena, function);
  for (size_t i = 0; i < all.count; i++) {
    if (is_tagged(all.items[i])) add_access_pin(conflicts, &pins, all.items[i]);
    if (is_call(all.items[i])) add_call_pins(conflicts, &pins, all.items[i], depth);
  }
  report_conflicts(conflicts, function, &pins);
  for (size_t i = 0; i < pins.count && summary->count < MOST_SUMMARY_PINS; i++)
    if (LLVMIsAArgument(pins.items[i].spot.base) && !pins.items[i].is_superseded)
      PUSH(conflicts->arena, summary, pins.items[i]);
  return summary;
}

void check_conflicting_vtables(Linter *linter) {
  Conflicts conflicts = {.linter = linter, .arena = linter->scratch};
  for (size_t i = 0; i < linter->program.modules.count; i++) {
    EACH_FUNCTION(function, linter->program.modules.items[i].loaded.module) {
      if (!LLVMIsDeclaration(function)) summary_of(&conflicts, function, 0);
    }
  }
}
