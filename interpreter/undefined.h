// The kinds of undefined behaviour that the interpreter tells apart.
#pragma once

typedef enum UndefinedKind {
  UNDEFINED_NONE,
  UNDEFINED_PIN,        // a tagged access met a pin of another value
  UNDEFINED_INVARIANT,  // memory changed under !invariant.load or llvm.invariant.start
  UNDEFINED_ALIASING,   // TBAA, noalias or alias scopes
  UNDEFINED_MEMORY,     // a null, dangling, misaligned or out-of-bounds access, or a bad free
  UNDEFINED_POISON,     // poison or undef where a value is needed
  UNDEFINED_ARITHMETIC, // division by zero, or its overflow
  UNDEFINED_ASSUMPTION, // llvm.assume of false, or unreachable
  UNDEFINED_ATTRIBUTE,  // a function or a call broke an attribute
  UNDEFINED_CALL,       // a call of something that is not a function of that type
} UndefinedKind;
