// The index of a record that toolchain/recorder/ wrote: every version of every global. Their text stays in
// the file.
#pragma once

#include "support/error.h"
#include "support/map.h"
#include "support/text.h"
#include "support/vec.h"

#include <stdio.h>

typedef struct RecordedSymbol RecordedSymbol;

// A moment is the time after a pass. Moment 0 is the input.
typedef uint32_t Moment;

// The line that defines a type, a comdat, an attribute group or a metadata node.
typedef struct Part {
  const char *text;
  size_t length;
  bool is_linked; // `needs` and `symbols` are filled
  VEC(struct Part *) needs;
  VEC(RecordedSymbol *) symbols;
  uint64_t mark; // for whoever walks the parts
} Part;

typedef struct PartList {
  Part **items;
  size_t count;
} PartList;

typedef struct Mention {
  RecordedSymbol *symbol;
  uint32_t count;
} Mention;

typedef enum VersionKind {
  VERSION_GONE,
  VERSION_BODY,
  VERSION_DECLARATION,
  VERSION_VARIABLE,
  VERSION_ALIAS
} VersionKind;

typedef struct Version {
  Moment since;
  VersionKind kind;
  bool local, discardable, constant, uses_groups;
  off_t offset;
  size_t size;
  PartList parts, locations;
  const Mention *mentions;
  size_t mention_count;
  // Of a function: what stands for it where its body is left out. Equal ones in a row are one pointer.
  const char *declaration;
  PartList declaration_parts;
} Version;

struct RecordedSymbol {
  const char *name, *spelling; // as in IrGlobal, and as IR has it
  uint32_t index;
  VEC(const Version *) versions;
  VEC(RecordedSymbol *) users; // at any moment
  uint64_t mark;               // for whoever walks the symbols
  uint32_t slot;               // the same
};

typedef struct RecordedPass {
  const char *name; // as a pipeline spells it; null if no pass owned up to the change
  VEC(RecordedSymbol *) changed;
} RecordedPass;

typedef struct Record {
  Arena arena;
  FILE *file;
  const char *source_name, *target_lines;
  Strings flags;
  VEC(RecordedSymbol *) symbols;
  NameMap by_name;
  VEC(RecordedPass) passes; // by Moment
  Part *compile_unit;
  uint32_t node_count;
  uint64_t last_mark;
} Record;

// Fails if the file is no record, or if its pipeline did not end. Close it in either case.
bool record_open(Record *record, const char *path, Error *error);
void record_close(Record *record);

// Never null: a symbol that does not exist at that moment has VERSION_GONE.
const Version *version_at(const RecordedSymbol *symbol, Moment moment);
uint32_t version_mentions(const Version *version, const RecordedSymbol *symbol);
// Whether the pass at this moment changed what a function's callers may assume, or have to do.
bool interface_changed(const RecordedSymbol *symbol, Moment moment);
// Appends the version's text. If the file has been cut since, that is text which does not parse.
void version_read(const Record *record, const Version *version, Text *text);

static inline Moment record_end(const Record *record) {
  return (Moment)record->passes.count - 1;
}
