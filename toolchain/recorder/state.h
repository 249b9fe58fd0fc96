// What the recorder's files share.
#pragma once

#include "support/map.h"
#include "support/text.h"
#include "support/vec.h"
#include "toolchain/recorder/bridge.h"
#include "toolchain/recorder/format.h"

#include <llvm-c/Core.h>
#include <stdio.h>

// A name of the module. It outlasts its global, since a pass that changes a signature makes a new function.
typedef struct Watched {
  const char *name;
  LLVMValueRef value;          // the global that has the name; stale unless its tag still points here
  uint64_t outline, contents;  // fingerprints: of what its users see, and of its body or initializer
  char *text;                  // from malloc: as last recorded; null if the record has no such symbol
  VEC(LLVMValueRef) mentioned; // the globals in that text, some of which may be gone
  uint32_t locals;             // how many of its values and blocks have got a number
  uint64_t printed_in;         // the round in which it was last printed
  bool numbered;               // the global has no name of its own
  bool has_unstable_metadata;  // which names a global, and so changes without a trace in the fingerprints
} Watched;

typedef struct OpenPass {
  const char *name;
  size_t name_length;
  PassScope scope;
  size_t first_function; // in Recorder.open_functions
} OpenPass;

struct Recorder {
  Arena arena, scratch; // the second lasts for one global's text
  Bridge *bridge;
  const char *folder;
  FILE *file;
  LLVMModuleRef module; // null until the first pass
  LLVMContextRef context;

  NameMap by_name;
  VEC(Watched *) watched;
  uint32_t unnamed_globals;
  const char *assembly;

  VEC(OpenPass) open_passes;
  VEC(LLVMValueRef) open_functions;
  LLVMValueRef last_function; // the last that was looked at, if it was alone
  uint64_t round;             // counts the looks at the module
  bool has_changes;           // since the last ENTRY_PASS
  VEC(LLVMValueRef) to_glance_at, to_print;
  VEC(Watched *) maybe_gone;

  Watched *printing;
  LLVMModuleRef stand_ins;
  NameMap parts, attribute_groups;
  uint32_t attribute_group_count;
  struct NodeTable *nodes;
};

void record_entry(Recorder *recorder, RecordEntryKind kind, const char *text);
// The symbol of a global that is in the module.
Watched *watch(Recorder *recorder, LLVMValueRef global);

// The global as IR text, in the scratch arena. Records the parts that the text needs, and fills `mentioned`.
const char *global_text(Recorder *recorder, Watched *symbol);

// Records the node and those below it, unless that is done. Returns its number, which is not 0.
uint32_t node_number(Recorder *recorder, LLVMMetadataRef metadata);

// Equal fingerprints all but mean that nothing changed. They only save printing: no proof rests on them.
uint64_t outline_fingerprint(LLVMValueRef global);
uint64_t contents_fingerprint(LLVMValueRef global);
