// The syntax of LLVM 23 and later, for a parser that predates it. Deleting what is new would change the
// meaning, so each construct is *lowered* to an old one with the same meaning, or to a *carrier*: old syntax
// that means nothing to LLVM, and that our reader understands. With P for CARRIER:
//
//   dead_on_return(8), or any other attribute    "Pdead_on_return(8)"
//   !{!0, i1 true, !"f"}, a domain of scopes     !{!0, !"Pi1 true, f"}
//   sitofp nnan i32 %x to float                  sitofp i32 %x to float, !Pnnan !{}
//   module asm(PROPERTIES) "a"                   module asm "/* P(PROPERTIES) */" module asm "a"
//   b64                                          %Pb64, a struct of one i64
//   bitextract i8, b64 %x, i32 0                 call i8 @"Pbitextract ..."(%Pb64 %x, i32 0)
//   float f0x3EAAAAAB, and other literals        float bitcast (i32 u0x3eaaaaab to float)
//   memory(target_mem: none)                     memory(target_mem0: none, target_mem1: none)
#pragma once

#include "ir/text/rewrite.h"

#define CARRIER "vptrcheck.newer."

// Both give the text itself if there is nothing to do. Lowering keeps the number of every line.
const char *dialect_lower(Arena *arena, const char *text);
// Turns the carriers in what LLVM has printed back into the syntax that they stand for.
const char *dialect_restore(Arena *arena, const char *text);

// Replaces the attribute that starts with `name`, at which the scanner stands, and its arguments, if any.
void dialect_carry_attribute(Rewrite *rewrite, Scanner *scanner, Token name);
// The text with every domain's claim of disjoint scopes withdrawn, for passes that would not keep it true.
const char *dialect_without_disjoint_scopes(Arena *arena, const char *text);

// A module's assembly without the carriers of its properties, which a newer opt may fill in.
const char *dialect_plain_assembly(Arena *arena, const char *assembly);

// The release that a text names, in a leading comment `; llvm-version: N` or else as that of its clang; or 0.
unsigned dialect_stated_version(const char *text);
// The text with such a comment, if it needs one to keep the rules of its release. Null stays null.
const char *dialect_state_version(Arena *arena, const char *text, unsigned version);
