// The state of the generator while it writes one module: the values in scope, and what it knows of each.
//
// Every object is a slice of one layout: a vptr, a link to another object, and four words of data. A pointer
// knows where in the layout it points and which slice exists, so accesses stay in bounds and loaded pointers
// can be used. The builder also remembers pins, to keep tagged accesses from contradicting each other.
#pragma once

#include "fuzz/ir/generator/generate.h"
#include "fuzz/ir/generator/symbols.h"
#include "support/vec.h"

enum { VPTR_AT = 0, LINK_AT = 8, DATA_AT = 16, OBJECT_SIZE = 48, WORD = 8 };

typedef enum ValueType {
  TYPE_I64,
  TYPE_I32,
  TYPE_I8,
  TYPE_I16,
  TYPE_I1,
  TYPE_I128,
  TYPE_I5,
  TYPE_I33,
  TYPE_POINTER, // to an object
  TYPE_VPTR,
  TYPE_INDEX, // an i64 from 0 to 3
  TYPE_DOUBLE,
  // Each of these has two members.
  TYPE_I32_VECTOR,
  TYPE_I64_VECTOR,
  TYPE_I64_STRUCT,
  TYPE_HEAD_VECTOR, // the vptr and the link
  TYPE_HEAD_STRUCT,
  TYPE_VOID,
} ValueType;

typedef struct TypeInfo {
  const char *name;
  uint32_t bits, size;  // `bits` is 0 unless it is an integer
  ValueType members[2]; // of a vector or a struct
} TypeInfo;

// Offsets in the layout.
typedef struct Slice {
  uint32_t start, at, end;
} Slice;

typedef struct GeneratedValue {
  const char *name;
  ValueType type;
  bool used, out_of_scope;

  Slice slice;
  uint32_t object;     // 0 if unknown
  uint32_t group;      // equal numbers mean the same group
  bool own_group;      // made in this function, so all its pins are known
  uint32_t loop_depth; // at which the group was made
  uint32_t dies_with;  // the depth of the scope that ends the object; 0 for none
  bool read_only;
  bool has_lifetime;   // an alloca with lifetime markers
  const char *cleanup; // the instruction that ends the object with its scope
} GeneratedValue;

typedef struct GeneratedPin {
  uint32_t object, group, start, end;
  GeneratedValue *value; // null once it is out of scope
  uint32_t depth;        // of the scope that made it
  bool overwritten;
  uint32_t hidden; // by how many constructs, because it was made in an arm that is not the current one
} GeneratedPin;

// Every function takes two pointers, an i64 and an i1.
typedef struct Signature {
  const char *name;
  Slice slices[2];
  const char *passing[2]; // attributes that a call must repeat
  ValueType result;
} Signature;

typedef struct Join Join;

typedef struct Builder {
  Arena *arena;
  GeneratorOptions options;
  SymbolSet symbols;
  Strings declarations; // of overloaded intrinsics
  const Genome *genome;
  VEC(Signature) functions; // the last is being written

  Text allocas, body;
  const char *block;
  VEC(GeneratedValue *) values;
  VEC(GeneratedPin) pins;
  Join *join; // of the innermost construct
  uint32_t depth, loop_depth, next_number;
  bool has_landing_pad, has_recursed;
  bool keeps_locals_private; // an unused pointer to an alloca is read through, not passed out
} Builder;

// What a pointer must offer. All zero accepts any.
typedef struct PointerDemand {
  uint32_t start, end; // these bytes exist
  bool writable;
  bool exact; // it points to `at`
  uint32_t at;
  uint32_t outlives; // if not 0: the depth of a scope that the object survives
} PointerDemand;

// builder.c
const TypeInfo *type_info(ValueType type);
const char *type_name(ValueType type);
const char *use_symbol(Builder *builder, HelperSymbol symbol);
void declare(Builder *builder, const char *declaration);
const char *new_name(Builder *builder, const char *stem);
__attribute__((format(printf, 2, 3))) void emit(Builder *builder, const char *format, ...);
// Emits an instruction with a result. No later statement can pick it unless it is given to `offer`.
__attribute__((format(printf, 3, 4))) GeneratedValue *compute(Builder *builder, ValueType type,
                                                              const char *format, ...);
GeneratedValue *named_value(Builder *builder, ValueType type, const char *name);
GeneratedValue *offer(Builder *builder, GeneratedValue *value);
const char *use(GeneratedValue *value); // its name
GeneratedValue *pick(Builder *builder, ValueType type, uint8_t operand);
GeneratedValue *pick_pointer(Builder *builder, uint8_t operand, PointerDemand need);
GeneratedValue *latest(const Builder *builder, ValueType type); // or null
GeneratedValue *vtable_address(Builder *builder, uint32_t choice);

// pointers.c
// Makes `value` a pointer like `model`, or to an object that nothing is known about.
GeneratedValue *point_like(GeneratedValue *value, const GeneratedValue *model);
GeneratedValue *point_anywhere(Builder *builder, GeneratedValue *value, Slice slice);
// Widens what is known of `merged` so that it may also be `other`.
void merge_pointer(Builder *builder, GeneratedValue *merged, const GeneratedValue *other);
Slice slice_choice(uint8_t choice);
GeneratedValue *move_to(Builder *builder, GeneratedValue *pointer, uint32_t at);
GeneratedValue *launder(Builder *builder, GeneratedValue *pointer);
GeneratedValue *strip(Builder *builder, GeneratedValue *pointer);
void emit_launder(Builder *builder, const GenomeStatement *statement);
void emit_strip(Builder *builder, const GenomeStatement *statement);
void emit_derive(Builder *builder, const GenomeStatement *statement);
void emit_compare_pointers(Builder *builder, const GenomeStatement *statement);

// accesses.c
ValueType natural_type(uint32_t at);
// Of these, `statement` gives the tag and the other details.
GeneratedValue *load(Builder *builder, GeneratedValue *pointer, ValueType type,
                     const GenomeStatement *statement);
void store(Builder *builder, GeneratedValue *pointer, GeneratedValue *value,
           const GenomeStatement *statement);
GeneratedValue *pick_storable(Builder *builder, ValueType type, uint8_t operand);
void note_write(Builder *builder, const GeneratedValue *pointer,
                uint32_t size); // a null pointer may write anything
void emit_load(Builder *builder, const GenomeStatement *statement);
void emit_store(Builder *builder, const GenomeStatement *statement);
void emit_atomic(Builder *builder, const GenomeStatement *statement);

// objects.c
void emit_allocate(Builder *builder, const GenomeStatement *statement);
void emit_restart(Builder *builder, const GenomeStatement *statement);
void emit_copy(Builder *builder, const GenomeStatement *statement);
void emit_construct(Builder *builder, const GenomeStatement *statement);
void emit_assume(Builder *builder, const GenomeStatement *statement);

// integers.c
ValueType integer_type(const Builder *builder, uint8_t choice);
const char *integer_predicate(uint8_t choice);
GeneratedValue *resize(Builder *builder, GeneratedValue *value, ValueType type, bool is_signed);
void emit_arithmetic(Builder *builder, const GenomeStatement *statement);
void emit_compare_integers(Builder *builder, const GenomeStatement *statement);

// values.c
GeneratedValue *assemble(Builder *builder, ValueType type, uint8_t operand); // a double, a vector or a struct
void observe(Builder *builder, GeneratedValue *value);
GeneratedValue *read_through(Builder *builder, GeneratedValue *pointer);
void emit_convert(Builder *builder, const GenomeStatement *statement);
void emit_select(Builder *builder, const GenomeStatement *statement);
void emit_mention(Builder *builder, const GenomeStatement *statement);
void emit_observe(Builder *builder, const GenomeStatement *statement);

// calls.c
GeneratedValue *call_function(Builder *builder, const Signature *callee, const GenomeStatement *statement,
                              GeneratedValue *integer);
void emit_call(Builder *builder, const GenomeStatement *statement);
void emit_virtual_call(Builder *builder, const GenomeStatement *statement);
void emit_outside_call(Builder *builder, const GenomeStatement *statement);

// control.c
void start_block(Builder *builder, const char *label);
void emit_statements(Builder *builder, size_t start, size_t end);
void emit_return(Builder *builder, uint8_t operand);
// Observes the unused values from position `first` on, and ends the objects among them.
void observe_unused(Builder *builder, size_t first);
void end_objects(Builder *builder, size_t first);

// constructs.c
void emit_branches(Builder *builder, size_t position);
void emit_loop(Builder *builder, size_t position);
void emit_leave(Builder *builder, const GenomeStatement *statement);

static inline bool has_option(const GenomeStatement *statement, uint32_t option) {
  return statement->options & option;
}

static inline PointerDemand whole_object(bool writable) {
  return (PointerDemand){.end = OBJECT_SIZE, .writable = writable};
}
