// What the instrumenter's files share. audit/runtime/abi.h explains tokens, the shadow and the mailbox.
#pragma once

#include "audit/queries.h"
#include "audit/runtime/abi.h"
#include "support/map.h"

typedef enum Helper {
  HELPER_ALLOCATE,
  HELPER_FOREIGN,
  HELPER_LAUNDER,
  HELPER_PLACE,
  HELPER_ENTER,
  HELPER_RESULT,
  HELPER_LOAD,
  HELPER_STORE,
  HELPER_COPY,
  HELPER_FORGET,
  HELPER_RECEIVE_COPY,
  HELPER_FORGET_VARARGS,
  HELPER_VPTR_LOAD,
  HELPER_VPTR_STORE,
  // These two stand in for the intrinsics while passes run, and never reach the object file.
  HELPER_LAUNDER_MARK,
  HELPER_STRIP_MARK,
} Helper;

typedef struct Instrumenter {
  Arena *arena;
  LLVMModuleRef module;
  LLVMContextRef context;
  LLVMBuilderRef builder;
  LLVMTypeRef word, pointer;
  NameMap strings; // text to its constant
} Instrumenter;

// emit.c: everything is inserted at the builder's position.
void position_before(Instrumenter *in, LLVMValueRef instruction);
// The first point at which the value of `instruction` is available.
void position_after(Instrumenter *in, LLVMValueRef instruction);
LLVMValueRef word_constant(const Instrumenter *in, uint64_t value);
LLVMValueRef as_word(Instrumenter *in, LLVMValueRef integer_or_pointer);
LLVMValueRef emit_helper(Instrumenter *in, Helper helper, LLVMValueRef *arguments);
#define EMIT(in, helper, ...) emit_helper((in), (helper), (LLVMValueRef[]){__VA_ARGS__})
bool is_helper_call(LLVMValueRef value, Helper helper);
LLVMValueRef mailbox_field(Instrumenter *in, size_t offset);
// Pointers in other address spaces have no shadow.
bool is_plain_pointer(LLVMTypeRef type);

// marks.c: turns tags into checks, whose tokens are yet to be filled in, and intrinsics into marks.
void mark_function(Instrumenter *in, LLVMValueRef function);
void remove_marks(Instrumenter *in);

// tokens.c: the code that computes a value's token is emitted only when something asks for it.
enum { WHOLE_VALUE = -1, TRACKED_FIELDS = 6 };

typedef struct PendingPhi {
  LLVMValueRef phi, token;
  int field;
} PendingPhi;

typedef struct Tokens {
  Instrumenter *in;
  Arena *arena;
  LLVMValueRef function;
  LLVMValueRef entry; // the call of HELPER_ENTER, once there is one
  Map known;          // value and field to token; for a local with a lifetime, to the variable that holds it
  VEC(PendingPhi) pending;
} Tokens;

// The token of `value`, or of one field of a struct value, for use just before `user`. Moves the builder.
LLVMValueRef token_of(Tokens *tokens, LLVMValueRef value, int field, LLVMValueRef user);
// The parameter's word in the mailbox.
LLVMValueRef received_token(Tokens *tokens, LLVMValueRef parameter);
void complete_phis(Tokens *tokens);
// What the mailbox calls this function: its address, or one that no caller uses.
LLVMValueRef mailing_address(const Tokens *tokens);
// Whether tokens go through the mailbox at this call.
bool call_uses_mailbox(LLVMValueRef call);
// Which of the mailbox's results belongs to the field of a returned value, or -1.
int result_index(LLVMTypeRef type, int field);

// flows.c: sends tokens wherever pointers go: to checks, to memory, to callees and to callers.
void track_function(Instrumenter *in, Arena *scratch, LLVMValueRef function);
