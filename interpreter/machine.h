// The state of one run of the reference interpreter. The machine executes instructions until it stops, and
// it stops at every call: its host (a closed program, or a replay) decides what the callee does.
#pragma once

#include "interpreter/undefined.h"
#include "interpreter/value.h"
#include "support/random.h"
#include "support/vec.h"

#include <assert.h>

typedef struct Page Page;
typedef struct PinnedByte PinnedByte;
typedef struct ConcreteAccess ConcreteAccess;
typedef struct ScopeUse ScopeUse;
typedef struct Repetition Repetition;

typedef enum Storage { STORAGE_STACK, STORAGE_HEAP, STORAGE_GLOBAL, STORAGE_OTHER } Storage;

// The addresses from `low` up to but not including `high`.
typedef struct Extent {
  uint64_t low, high;
} Extent;

struct Object {
  uint32_t id; // from 1, in order of creation
  Storage storage;
  uint64_t address, size, align;
  bool local;    // the run created it
  bool floating; // its address is an open choice
  bool constant;
  bool dead;    // freed, or outside its lifetime
  bool popped;  // its frame is gone
  bool exposed; // by ptrtoint
  bool starts_undef;
  const IrGlobal *global;
  const IrValue *initializer; // until it has been written to the cells
  const IrInst *site;         // of a local object, with `nth` as in Occurrence
  uint32_t nth;
  uint32_t depth, lifetime; // of a stack object: its frame's depth, and how often it has been started
  uint32_t noalias_borrows; // that are active
  // Clock values: accesses before them are excused from TBAA conflicts.
  uint64_t replaced_at, laundered_at;
  uint32_t protectors;    // active parameters that forbid any free of it
  Extent dereferenceable; // the hull of the bytes that attributes call dereferenceable
  Extent reach;           // the hull of the addresses that had to be in bounds
  Origin first, stripped;
  uint64_t page_base;
  Page *pages, *recent_page;
  Map page_by_number;
  Object *next_in_frame;
  void *host_data;
};

// A pointer parameter during one call. Pointers based on it carry it, so that its attributes can be checked.
struct BorrowTag {
  BorrowTag *parent, *next_in_frame;
  IrValueAttributes attributes;
  Scalar pointer;
  const IrValue *parameter;
  uint32_t frame; // id
  uint64_t started_at;
  bool active;
  bool escaped; // for the host: an unknown callee has kept it
  Map written;  // addresses, where an attribute asks for them
};

// Where a function keeps its registers. Valid for as long as the function is.
typedef struct Layout {
  uint32_t *slots;   // by register: the index of its first scalar
  bool *starts_dead; // by register: an alloca that has a lifetime.start
  uint32_t scalar_count;
} Layout;

// Several machines may share one.
typedef struct Layouts {
  Arena *arena;
  Map by_function;
} Layouts;

typedef struct ConcreteCall {
  const IrInst *inst;
  uint32_t nth;
  Scalar callee;
  const IrFunction *function; // null if the pointer is the outside's
  const Scalar **arguments;
  uint32_t set_count;
  const IrAttributes *sets[6]; // each holds for this call
} ConcreteCall;

typedef struct StackFrame {
  struct StackFrame *caller, *spare_callee;
  struct StackFrame *restricted; // the nearest frame, this one included, that forbids some use of memory
  const IrFunction *function;
  const Layout *layout;
  Scalar *registers;
  uint32_t capacity;
  const IrInst *inst; // being executed
  uint32_t id, depth;
  uint32_t flags;        // IrFunctionFlag bits, of the function and its call site
  uint32_t outer_flags;  // the same, with those of all callers
  uint8_t forbidden;     // IrEffect bits
  uint32_t first_object; // the id of the first object created during the call
  BorrowTag *borrows;
  Object *objects;
  const ScopeUse *scopes;
  ConcreteCall call; // that made it; the arguments are gone
} StackFrame;

typedef struct Exception {
  Scalar pointer;
  void *host_data;
} Exception;

typedef enum Stop {
  STOP_NONE,
  STOP_CALL,
  STOP_ACCESS, // after a volatile or an ordered atomic access, if the host asks for them
  STOP_RETURNED,
  STOP_UNWOUND,
  STOP_ENDLESS, // it would repeat itself for ever, if the host watches for that
  STOP_UNDEFINED,
  STOP_LIMIT,
  STOP_UNSUPPORTED,
} Stop;

typedef struct Host {
  Object *(*global_object)(ConcreteMachine *machine, const IrGlobal *global);
  // The address of a new local object, or 0 if there is no room.
  uint64_t (*place)(ConcreteMachine *machine, const Object *object);
  // A null type info is catch-all, which the machine handles itself.
  bool (*catches)(ConcreteMachine *machine, const Exception *exception, const IrGlobal *type_info);
  // The rest are optional. The words that lane `lane` of an open choice takes, or null for any.
  const uint64_t *(*choice)(ConcreteMachine *machine, const IrInst *inst, uint32_t nth, uint32_t lane);
  void (*before_access)(ConcreteMachine *machine, const ConcreteAccess *access);
  void (*after_step)(ConcreteMachine *machine, const IrInst *inst, const Scalar *result);
  bool stops_at_accesses;
} Host;

typedef struct Launder {
  const IrInst *site;
  uint32_t nth;
} Launder;

// Where LLVM leaves a value open (undef, freeze), a run makes a nondeterministic choice. To enumerate choices
// of a few bits, a host supplies them in advance, on a choice tape: the first `length` bits that the run asks
// for come from `bits` and count as known.
typedef struct Tape {
  uint64_t bits;
  uint32_t length;
  uint64_t wanted; // the bits that the run has asked for
} Tape;

// A host fills the fields up to `layouts`, and may fill the next group.
struct ConcreteMachine {
  Arena *arena;
  const IrModule *module;
  const Host *host;
  void *context; // the host's
  uint64_t max_steps, max_memory;
  Layouts *layouts;

  bool ignore_tbaa;
  bool reuses_storage;  // a store gives its bytes a new type, so only a load can break TBAA
  bool grants_any_size; // an allocation that no machine could hold succeeds, as one that LLVM drops does
  bool splits_groups;   // pinned pointers that differ only in a group made here count as equal
  bool speculates;      // a read of dereferenceable memory may be speculative, and so cannot break noalias
  bool random_choices;  // undef and freeze take random bits, not zeros
  Random choice_random;
  Tape tape;
  uint8_t epoch; // copied to each cell that is accessed

  Stop stop;
  const char *reason;
  UndefinedKind undefined;
  const IrInst *stopped_at, *earlier;
  const IrValue *broken_parameter; // of the outermost function, if its attributes have failed the machine
  // The first reason why another execution may have taken another path or had undefined behaviour.
  const char *doubt;
  ConcreteCall call;    // STOP_CALL
  const Scalar *result; // STOP_RETURNED
  Exception *exception; // STOP_UNWOUND

  // Where the run has been imprecise. Each makes some differences between two runs inconclusive.
  bool made_choice, excused_tbaa, pinned_loosely, rebuilt_poison, rebuilt_pointer;

  StackFrame *frame, *root;
  uint64_t steps, memory_used, clock, changes;
  uint32_t frame_count, choice_count;
  Repetition *repetition; // private to repetition.c; null unless it watches
  VEC(Object *) objects;
  VEC(uint64_t) non_global_addresses; // addresses of outside pointers that were found to be in no global
  VEC(Launder) launders;
  VEC(Exception *) exceptions;
  VEC(PinnedByte *) pins;
  Map constants, executions, pin_by_key, scope_declared_at;
  VEC(Scalar) scalar_buffer;
  VEC(const Scalar *) operand_buffer;
  VEC(Byte) byte_buffer;
};

// Executes until the machine stops.
void machine_run(ConcreteMachine *machine);
// After STOP_ACCESS.
void machine_continue(ConcreteMachine *machine);

// Each of these keeps the first failure and returns false.
bool machine_undefined(ConcreteMachine *machine, UndefinedKind kind, const char *reason);
bool machine_conflict(ConcreteMachine *machine, UndefinedKind kind, const char *reason,
                      const IrInst *earlier);
bool machine_give_up(ConcreteMachine *machine, Stop stop, const char *reason);
void machine_doubt(ConcreteMachine *machine, const char *reason);

static inline bool machine_failed(const ConcreteMachine *machine) {
  return machine->stop >= STOP_UNDEFINED;
}

static inline const IrInst *machine_inst(const ConcreteMachine *machine) {
  return machine->frame ? machine->frame->inst : NULL;
}

static inline uint32_t pointer_width(const ConcreteMachine *machine) {
  return machine->module->pointer_bits;
}

// Zeroed memory that counts against the limit.
__attribute__((returns_nonnull)) void *machine_alloc(ConcreteMachine *machine, size_t size);
// Counts an execution of `inst`, and returns how many came before it.
uint32_t machine_count(ConcreteMachine *machine, const IrInst *inst);
// A symbol for a new open choice.
uint32_t machine_new_symbol(ConcreteMachine *machine);
// Undefined with `reason` if the value is poison or undef. A value that is merely open passes.
bool machine_needs_defined(ConcreteMachine *machine, const Scalar *value, const char *reason);
// The same, where the path taken depends on the value.
bool machine_needs_known(ConcreteMachine *machine, const Scalar *value, const char *reason);

// The scalars of a register of the current frame, or of a constant.
const Scalar *machine_value(ConcreteMachine *machine, const IrValue *value);
// Where the current frame keeps a register.
static inline Scalar *machine_register(const ConcreteMachine *machine, const IrValue *value) {
  assert(value->kind == IR_REGISTER && value->index < machine->frame->function->register_count);
  return &machine->frame->registers[machine->frame->layout->slots[value->index]];
}
// Leaves the current block for `target`.
void machine_jump(ConcreteMachine *machine, const IrBlock *target);
// Copies of an instruction's operands, in a buffer that the next instruction reuses.
const Scalar **machine_copy_operands(ConcreteMachine *machine, const IrInst *inst);
// Tells the host that the current instruction has been executed.
static inline void machine_trace(ConcreteMachine *machine, const Scalar *result) {
  if (machine->host->after_step) machine->host->after_step(machine, machine->frame->inst, result);
}
