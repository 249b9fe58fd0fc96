// A generated C++ program, as plain data. Every field is one byte whose value 0 is the simplest choice, so
// the same structure is libFuzzer's input, and mutation and reduction can treat all fields alike.
//
// Any bytes give a program: program_decode brings each field into range, and program_repair deletes the
// statements that are ill-typed or that the reference evaluator finds undefined.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MAX_CLASSES 5
#define MAX_POINTERS 5
#define MAX_STORAGES 4
#define MAX_FIELDS 4
#define MAX_STATEMENTS 48
#define MAX_DEPTH 4
#define NO_CLASS MAX_CLASSES

// How much of a function the optimizer sees.
typedef enum Linkage {
  LINK_INLINE,
  LINK_NOINLINE,
  LINK_OUTLINE,   // an ordinary external definition; for a virtual function, the key function
  LINK_OPAQUE,    // weak, so nothing may be concluded from its body
  LINK_ELSEWHERE, // in the second file
  LINK_COUNT
} Linkage;

// What a constructor or destructor does.
typedef enum Hook {
  HOOK_ABSENT, // it is implicit
  HOOK_EMPTY,
  HOOK_CALL, // a virtual call on `this`
  HOOK_PEEK, // the same, in another function
  HOOK_KEEP, // constructors only: stores `this` in a global
  HOOK_COUNT
} Hook;

// Each field is one word, however they are declared.
typedef enum FieldLayout {
  FIELDS_SEPARATE,
  FIELDS_ARRAY,
  FIELDS_ONE_AND_ARRAY,
  FIELD_LAYOUT_COUNT
} FieldLayout;

typedef struct Class {
  uint8_t base[2]; // 1 + an earlier class; 0 for none
  uint8_t base_is_virtual[2];
  uint8_t plain; // has no virtual pointer; any other class overrides the virtual function f
  uint8_t fields, field_layout, fields_are_doubles;
  uint8_t uninitialized; // the fields have no initializers
  uint8_t f_linkage, f_reads_field;
  uint8_t constructor, constructor_linkage;
  uint8_t destructor, destructor_linkage;
  uint8_t final;
} Class;

typedef enum Home { HOME_LOCAL, HOME_GLOBAL, HOME_VOLATILE, HOME_COUNT } Home;

// A pointer variable. It starts as null.
typedef struct PointerVariable {
  uint8_t type, home;
} PointerVariable;

typedef enum CxxPlace { PLACE_STACK, PLACE_HEAP, PLACE_GLOBAL, PLACE_LOCAL_STATIC, PLACE_COUNT } CxxPlace;
typedef enum Holder { HOLDER_NONE, HOLDER_PLAIN, HOLDER_DYNAMIC, HOLDER_COUNT } Holder;

// A named variable that holds objects. From the inside out: an object or a byte buffer, perhaps an array
// of two, perhaps a member of a holder, perhaps one of two alternatives of a union.
typedef struct CxxStorage {
  uint8_t place;
  uint8_t type[2]; // of each alternative; a buffer has room for either
  uint8_t is_buffer, is_array, holder, is_union;
} CxxStorage;

typedef enum OperandKind { OPERAND_POINTER, OPERAND_STORAGE, OPERAND_KEPT, OPERAND_KIND_COUNT } OperandKind;

// An expression of pointer type: a variable, the address of an object in a storage, or what the
// constructor of class `index` has kept.
typedef struct CxxOperand {
  uint8_t kind, index;
  uint8_t element, alternative; // within a storage
} CxxOperand;

typedef enum CxxCondition {
  TEST_OPAQUE, // true, but the compiler cannot know
  TEST_ROUND,  // the loop's counter equals `amount`
  TEST_NONNULL,
  TEST_RESULT, // f() is the one of `type`
  TEST_FIELD,  // the first field of `type`, read by a member function, is not the loop's counter or `amount`
  TEST_DYNAMIC_CAST,
  TEST_TYPEID,
  // The rest compare two addresses.
  TEST_EQUAL,
  TEST_UNEQUAL,
  TEST_LESS,
  TEST_NEITHER_LESS,
  TEST_THREE_WAY,
  TEST_DIFFERENCE,
  TEST_BYTE_DIFFERENCE,
  TEST_MEMCMP,
  TEST_BIT_CAST,
  TEST_INTEGER,
  TEST_XOR,
  TEST_VOID,
  TEST_REFERENCE,
  TEST_COMPLETE_OBJECT,
  TEST_COUNT
} CxxCondition;

// Ways to carry a pointer that give the same pointer back, except for the last.
typedef enum Route {
  ROUTE_DIRECT,
  ROUTE_VOID,
  ROUTE_CHAR,
  ROUTE_INTEGER,
  ROUTE_BIT_CAST,
  ROUTE_MEMCPY,
  ROUTE_MEMORY,
  ROUTE_REFERENCE,
  ROUTE_FUNCTION,
  ROUTE_OPAQUE,
  ROUTE_NEIGHBOUR, // steps to the other element of an array
  ROUTE_COUNT
} Route;

typedef enum CallForm { CALL_ARROW, CALL_MEMBER_POINTER, CALL_PEEK, CALL_STALE } CallForm;
typedef enum Conversion {
  CONVERT_STATIC,
  CONVERT_LAUNDER,
  CONVERT_DYNAMIC,
  CONVERT_COMPLETE_OBJECT, // dynamic_cast<void *>, then to the complete object's type
} Conversion;
// Where a placement new gets its address.
typedef enum Placement {
  PLACEMENT_STANDARD,
  PLACEMENT_COMPLETE_OBJECT, // by dynamic_cast<void *>
  PLACEMENT_POOL,            // through the program's own operator new
  PLACEMENT_COUNT
} Placement;
// The bits of `form` in a statement that creates or declares an object.
enum { FORM_COPY = 1, FORM_DESTROY = 2, FORM_COUNT = 4 };
enum { FORM_TESTED = 1 }; // a loop that also ends when its test is false

typedef enum Op {
  OP_CALL,    // see(a->f()); `form` is a CallForm
  OP_READ,    // see(a->field[amount]), for a field of `type`
  OP_WRITE,   // a->field[amount] = a constant
  OP_SHOW,    // see(test)
  OP_ASSUME,  // the test is true, or else unreachable
  OP_ESCAPE,  // an opaque function gets a
  OP_DECLARE, // storage a, as a copy of b?; at the block's end it is recreated if `flag`, deleted if DESTROY
  OP_RENEW,   // recreates storage a; in a union only alternative a, unless `flag`
  OP_NEW,     // target = new type, as a copy of b?
  OP_PLACE,   // target = new (a) type, as a copy of b?, after destroying a?
  OP_DESTROY, // a->~T()
  OP_DELETE,  // delete a
  OP_ASSIGN,  // *a = *b
  OP_CARRY,   // target = a, by `route`; `form` is a Conversion
  OP_SELECT,  // target = test ? a : b
  OP_CLEAR,   // target = null, which the compiler cannot know
  OP_THROW,   // an int, or a `type` if `flag`
  OP_BREAK,
  OP_AGAIN, // calls the latest finished helper once more
  // The rest are blocks: the following statements of greater depth are their body.
  OP_IF,
  OP_ELSE, // after an IF; after a TRY it is the handler
  OP_LOOP, // 1 + amount rounds; the compiler knows how many unless `flag`
  OP_TRY,  // catches everything, or a `type` if `flag`
  OP_SCOPE,
  OP_HELPER, // the body is a function that returns `target`; it takes pointers by reference if `flag`
  OP_METHOD, // the body is the override in `type` of a virtual function called on a, with target = this
  OP_COUNT
} Op;

typedef struct CxxStatement {
  uint8_t op, depth;
  uint8_t target; // 1 + a pointer variable; 0 for none
  CxxOperand a, b;
  uint8_t type, form, flag, amount, route, placement, linkage;
  uint8_t zeroes; // new T(), not new T
  uint8_t guarded, test, negate;
  CxxOperand left, right; // of the test
} CxxStatement;

typedef struct Header {
  uint8_t build; // which of the campaign's flag sets compiles it
  uint8_t virtual_destructors;
  uint8_t sums;       // the trace goes to a checksum, not to a call that the optimizer must respect
  uint8_t at_startup; // runs before main, where the optimizer may evaluate it
  uint8_t internal;   // everything has internal linkage
  Class classes[MAX_CLASSES];
  PointerVariable pointers[MAX_POINTERS];
  CxxStorage storages[MAX_STORAGES];
} Header;

typedef struct Program {
  Header header;
  CxxStatement statements[MAX_STATEMENTS];
  size_t count;
  bool allows_stale_call; // not encoded, so the fuzzer never makes one
} Program;

// For each field, how many values it has; 0 stands for 256.
extern const CxxStatement STATEMENT_RANGES;
Header header_ranges(void);

// The first program_size bytes of a Program are its encoding.
size_t program_size(const Program *program);
void program_decode(const uint8_t *data, size_t size, Program *program);
uint64_t program_hash(const Program *program);
// Brings every field into range and removes contradictions from the header.
void program_normalize(Program *program);

static inline bool op_is_block(uint8_t op) {
  return op >= OP_IF;
}

static inline bool statement_has_test(const CxxStatement *statement) {
  uint8_t op = statement->op;
  return op == OP_IF || op == OP_SELECT || op == OP_SHOW || op == OP_ASSUME ||
         (op == OP_LOOP && (statement->form & FORM_TESTED));
}

// Whether it first checks its operand, `left` or else `a`, for null.
static inline bool statement_is_guarded(const CxxStatement *statement) {
  if (statement_has_test(statement))
    return statement->guarded && statement->test > TEST_NONNULL && statement->left.kind != OPERAND_STORAGE;
  return statement->guarded && statement->op <= OP_WRITE && statement->a.kind != OPERAND_STORAGE;
}

static inline bool op_is_function(uint8_t op) {
  return op == OP_HELPER || op == OP_METHOD;
}

static inline bool test_compares_addresses(uint8_t test) {
  return test >= TEST_EQUAL;
}

// The index after statement `index` and its body.
size_t program_end_of(const Program *program, size_t index);
// The helper that an OP_AGAIN at `index` calls, or `index` if there is none.
size_t program_earlier_helper(const Program *program, size_t index);
// The OP_ELSE that belongs to the block, or 0.
size_t program_else_of(const Program *program, size_t index);
// The sibling before statement `index`, or `index` if there is none.
size_t program_previous_sibling(const Program *program, size_t index);
bool program_insert(Program *program, size_t index, const CxxStatement *statements, size_t count);
void program_remove(Program *program, size_t begin, size_t end);
// Replaces a block by its body.
void program_unwrap(Program *program, size_t index);

// NO_CLASS for a byte buffer.
uint8_t operand_class(const Header *header, CxxOperand operand);
bool storage_is_static(const CxxStorage *storage);
// Whether its objects are parts of a larger one, which dies if one of them is replaced by another type.
bool storage_is_container(const CxxStorage *storage);
