// The printer's state. Statements are printed first, and note which classes, helpers and headers they need;
// then only those are declared.
#pragma once

#include "fuzz/cxx/generator/print.h"
#include "support/vec.h"

typedef enum Prerequisite {
  NEED_BIT,
  NEED_COMPARE,
  NEED_CSTDIO,
  NEED_CSTRING,
  NEED_NEW,
  NEED_TYPEINFO,
  NEED_POOL,
  NEED_PEEK, // the rest are function templates, which may go into a namespace
  NEED_OPAQUE,
  NEED_SAME,
  NEED_BOXED,
  NEED_COPIED,
  NEED_ADDRESS,
  NEED_SAME_BYTES,
  NEED_COUNT
} Prerequisite;

// A function's definition, and what other files need to call it.
typedef struct Definition {
  const char *declaration; // null for a member
  const char *text;
  Linkage linkage;
} Definition;

typedef struct Printer {
  Arena *arena;
  const Program *program;
  const Header *header;
  Hierarchy hierarchy;
  unsigned first_line; // 0 outside a batch
  bool two_files;
  bool needs[NEED_COUNT];
  ClassSet classes, getters;
  uint8_t declared_pointers;    // in `run`
  Strings methods[MAX_CLASSES]; // declarations for OP_METHOD
  VEC(Definition) definitions;
} Printer;

#define FORMAT(...) arena_printf(printer->arena, __VA_ARGS__)

const char *class_name(Printer *printer, uint8_t type);
// How many fields come before the array of the others.
uint8_t separate_fields(const Class *class);
const char *field_text(const Printer *printer, uint8_t type, uint8_t field);
const char *operand_text(Printer *printer, CxxOperand operand);
const char *operand_object(Printer *printer, CxxOperand operand); // *p
const char *operand_member(Printer *printer, CxxOperand operand); // p->
const char *test_text(Printer *printer, const CxxStatement *statement, const char *counter);
const char *carry_text(Printer *printer, const CxxStatement *statement);
const char *call_text(Printer *printer, const CxxStatement *statement);
const char *pointer_declaration(Printer *printer, uint8_t index, const char *prefix);

// Each of these gives one statement, or for the first any number of lines.
const char *storage_types(Printer *printer, uint8_t index);
const char *storage_declaration(Printer *printer, const CxxStatement *statement, const char *name);
const char *storage_renewal(Printer *printer, uint8_t index, bool whole, uint8_t alternative);
const char *storage_deletion(Printer *printer, uint8_t index);
const char *storage_parameter(Printer *printer, uint8_t index);

// The body of `run`. Helpers and methods go to `definitions`.
const char *print_run_body(Printer *printer);
// The classes in use. Members that are defined outside them go to `definitions`.
const char *print_classes(Printer *printer);
