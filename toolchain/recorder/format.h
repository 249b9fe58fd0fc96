// A record: what one pipeline did to one module. After its first line come entries, each of the form
// "KIND LENGTH\n" and that many bytes of IR text or of a name. docs/formats.md describes them.
#pragma once

#define RECORD_FIRST_LINE "vptrcheck-steps 1\n"
// The folder in which each pipeline leaves its record. Without it, the plugin does nothing.
#define RECORD_FOLDER_VARIABLE "VPTRCHECK_RECORD_STEPS"
#define RECORD_FILE_PREFIX "steps-"
// The symbol whose text is the module's own assembly. No global has this name, which lacks the '@'.
#define RECORD_ASSEMBLY "module asm"
// Stands for an operand that is local to another function. No module defines it, so its user does not load.
#define RECORD_FOREIGN_VALUE "a value of another function"

typedef enum RecordEntryKind {
  ENTRY_SOURCE = 'f', // the name of the module's source file
  ENTRY_TARGET = 't', // the lines of the data layout and the triple
  ENTRY_FLAG = 'm',   // a module flag, as a node
  ENTRY_PART = 'd',   // the line that defines a type, a comdat, an attribute group or a metadata node
  ENTRY_SYMBOL = 's', // a line with a global's name, then its new text, which is empty if it is gone
  ENTRY_PASS = 'p', // the class of the pass that gave the symbols since the last such entry; empty if unknown
  ENTRY_END = 'e',  // the pipeline has ended, and nothing is missing
} RecordEntryKind;

// The metadata node that is the compile unit of all debug locations.
enum { RECORD_COMPILE_UNIT = 0 };
