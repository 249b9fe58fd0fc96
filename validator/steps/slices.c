#include "validator/steps/slices.h"

#include "ir/text/scan.h"
#include "toolchain/recorder/format.h"
#include "validator/module/validate.h"

#include <string.h>

typedef struct Member {
  RecordedSymbol *symbol;
  const Version *sides[2];
  bool in_full;    // rather than as a declaration
  bool with_users; // they are members in full
} Member;

// Both sides get the same members, so that neither seems to have lost or gained a symbol.
typedef struct Selection {
  Arena *arena;
  Record *record;
  Moment moments[2];
  uint64_t mark;
  VEC(Member *) members;
  VEC(Member *) unfollowed;
} Selection;

static Member *find_member(const Selection *selection, const RecordedSymbol *symbol) {
  return symbol->mark == selection->mark ? selection->members.items[symbol->slot] : NULL;
}

static bool has_kind(const Member *member, VersionKind kind) {
  return member->sides[0]->kind == kind || member->sides[1]->kind == kind;
}

static bool is_local(const Member *member) {
  return member->sides[0]->local || member->sides[1]->local;
}

static Member *add(Selection *selection, RecordedSymbol *symbol, bool in_full) {
  Member *member = find_member(selection, symbol);
  if (!member) {
    member = NEW(selection->arena, Member);
    *member = (Member){
        .symbol = symbol,
        .sides = {version_at(symbol, selection->moments[0]), version_at(symbol, selection->moments[1])}};
    symbol->mark = selection->mark;
    symbol->slot = (uint32_t)selection->members.count;
    PUSH(selection->arena, &selection->members, member);
    // No declaration can explain a function that the pass made, deleted or fitted to its callers.
    in_full |= !has_kind(member, VERSION_BODY) || !member->sides[0]->declaration ||
               !member->sides[1]->declaration ||
               (is_local(member) && interface_changed(symbol, selection->moments[1]));
  }
  if (in_full && !member->in_full) PUSH(selection->arena, &selection->unfollowed, member);
  member->in_full |= in_full;
  return member;
}

// Adds what the members in full mention. An alias needs the definition that it stands for.
static void follow(Selection *selection) {
  for (size_t next = 0; next < selection->unfollowed.count; next++) {
    const Member *member = selection->unfollowed.items[next];
    for (size_t side = 0; side < 2; side++)
      for (size_t i = 0; i < member->sides[side]->mention_count; i++)
        add(selection, member->sides[side]->mentions[i].symbol, member->sides[side]->kind == VERSION_ALIAS);
  }
  selection->unfollowed.count = 0;
}

// A callee was inlined if the root calls it less often than it would have, had only the others been inlined.
static void add_inlined(Selection *selection, const Member *root) {
  Map calls = {0};
  VEC(Mention) inlined = {0};
  PUSH(selection->arena, &inlined, (Mention){root->symbol, 1});
  for (size_t next = 0; next < inlined.count; next++) {
    const Mention copies = inlined.items[next];
    const Version *body = version_at(copies.symbol, selection->moments[0]);
    for (size_t i = 0; i < body->mention_count; i++) {
      RecordedSymbol *callee = body->mentions[i].symbol;
      if (version_at(callee, selection->moments[0])->kind != VERSION_BODY) continue;
      uint64_t *count = map_entry(selection->arena, &calls, callee->index, sizeof *count);
      *count += (uint64_t)copies.count * body->mentions[i].count;
      uint32_t left = version_mentions(root->sides[1], callee);
      const Member *known = find_member(selection, callee);
      if (*count <= left || (known && known->in_full)) continue;
      add(selection, callee, true);
      PUSH(selection->arena, &inlined, (Mention){callee, (uint32_t)(*count - left)});
    }
  }
}

static bool is_list_of_used(const RecordedSymbol *symbol) {
  return string_equal(symbol->name, "llvm.used") || string_equal(symbol->name, "llvm.compiler.used");
}

static void add_users(Selection *selection, Member *member, bool repeatedly) {
  VEC(Member *) pending = {0};
  PUSH(selection->arena, &pending, member);
  while (pending.count) {
    member = pending.items[--pending.count];
    if (member->with_users || !is_local(member)) continue;
    member->with_users = true;
    for (size_t i = 0; i < member->symbol->users.count; i++) {
      RecordedSymbol *user = member->symbol->users.items[i];
      if (is_list_of_used(user) ||
          (!version_mentions(version_at(user, selection->moments[0]), member->symbol) &&
           !version_mentions(version_at(user, selection->moments[1]), member->symbol)))
        continue;
      Member *added = add(selection, user, true);
      if (repeatedly) PUSH(selection->arena, &pending, added);
    }
  }
}

// Whether a pass may have drawn conclusions from all the uses of this variable.
static bool depends_on_users(const Member *member) {
  return has_kind(member, VERSION_VARIABLE) &&
         (!member->sides[0]->constant ||
          (member->sides[1]->kind != VERSION_GONE && member->sides[0] != member->sides[1]));
}

static void widen(Selection *selection, SliceWidth width) {
  size_t narrow_count = selection->members.count;
  add_users(selection, selection->members.items[0], width == WIDTH_CLOSED);
  for (size_t i = 0; i < (width == WIDTH_CLOSED ? selection->members.count : narrow_count); i++) {
    Member *member = add(selection, selection->members.items[i]->symbol, true);
    if (depends_on_users(member)) add_users(selection, member, false);
    follow(selection);
  }
}

// The text of one side.
typedef struct Writer {
  Record *record;
  bool located;
  bool has_locations;
  uint64_t mark;
  Text types, symbols, rest; // LLVM wants the size of a type before its first use
  VEC(Part *) pending;
} Writer;

static void write_parts(Writer *writer, PartList parts) {
  Arena *arena = writer->rest.arena;
  for (size_t i = 0; i < parts.count; i++) PUSH(arena, &writer->pending, parts.items[i]);
  for (size_t next = 0; next < writer->pending.count; next++) {
    Part *part = writer->pending.items[next];
    if (part->mark == writer->mark) continue;
    part->mark = writer->mark;
    text_add_bytes(*part->text == '%' || *part->text == '$' ? &writer->types : &writer->rest, part->text,
                   part->length);
    for (size_t i = 0; i < part->needs.count; i++) PUSH(arena, &writer->pending, part->needs.items[i]);
  }
  writer->pending.count = 0;
}

static void write_without_locations(Writer *writer, const Version *version) {
  Text full = {.arena = writer->symbols.arena};
  version_read(writer->record, version, &full);
  const char *start = full.data, *next = start;
  for (Token token; (token = scan_name(&next)).length;) {
    if (!token_is(token, "!dbg")) continue;
    const char *end = token.start - 1;
    text_add_bytes(&writer->symbols, start, (size_t)(end - start) - (end[-1] == ','));
    scan_name(&next);
    start = next;
  }
  text_add(&writer->symbols, start);
}

static void write_version(Writer *writer, const Version *version, bool in_full) {
  if (version->kind == VERSION_GONE) return;
  if (!in_full || version->kind == VERSION_DECLARATION) {
    text_add(&writer->symbols, version->declaration);
    write_parts(writer, version->declaration_parts);
    return;
  }
  if (version->locations.count && !writer->located)
    write_without_locations(writer, version);
  else
    version_read(writer->record, version, &writer->symbols);
  if (version->kind == VERSION_BODY) text_add(&writer->symbols, "\n");
  write_parts(writer, version->parts);
  if (writer->located) write_parts(writer, version->locations);
  writer->has_locations |= writer->located && version->locations.count;
}

static Writer start_writer(Arena *arena, Record *record, bool located) {
  Writer writer = {.record = record, .located = located, .mark = ++record->last_mark};
  writer.types.arena = writer.symbols.arena = writer.rest.arena = arena;
  return writer;
}

// The flags get the numbers after the record's own.
static void write_flags(Writer *writer) {
  const Record *record = writer->record;
  size_t count = record->flags.count + writer->has_locations, first = record->node_count;
  if (writer->has_locations) text_printf(&writer->rest, "!llvm.dbg.cu = !{!%d}\n", RECORD_COMPILE_UNIT);
  for (size_t i = 0; i < count; i++)
    text_printf(&writer->rest, "!%zu = %s\n!llvm.module.flags = !{!%zu}\n", first + i,
                i < record->flags.count ? record->flags.items[i] : "!{i32 2, !\"Debug Info Version\", i32 3}",
                first + i);
}

static const char *finish_writer(Writer *writer, const char *comment, size_t *size) {
  write_flags(writer);
  const char *pieces[] = {
      comment, writer->record->target_lines, text_string(&writer->types), "\n", text_string(&writer->symbols),
      "\n",    text_string(&writer->rest)};
  size_t length = 0;
  for (size_t i = 0; i < COUNT_OF(pieces); i++) length += strlen(pieces[i]);
  char *text = arena_alloc(writer->rest.arena, length + 1, 1), *end = text;
  for (size_t i = 0; i < COUNT_OF(pieces); i++) end = stpcpy(end, pieces[i]);
  *size += length;
  return text;
}

static bool has_user_outside(const Selection *selection, const Member *member) {
  for (size_t i = 0; i < member->symbol->users.count; i++) {
    const RecordedSymbol *user = member->symbol->users.items[i];
    const Member *inside = find_member(selection, user);
    if (inside && inside->in_full) continue;
    for (size_t side = 0; side < 2; side++)
      if (version_mentions(version_at(user, selection->moments[side]), member->symbol)) return true;
  }
  return false;
}

static const char *write_side(const Selection *selection, size_t side, bool located, const char *comment,
                              size_t *size) {
  Writer writer = start_writer(selection->arena, selection->record, located);
  Text used = {.arena = selection->arena};
  size_t used_count = 0;
  for (size_t i = 0; i < selection->members.count; i++) {
    const Member *member = selection->members.items[i];
    write_version(&writer, member->sides[side], member->in_full);
    if (member->in_full && member->sides[side]->local && has_user_outside(selection, member))
      text_printf(&used, "%sptr %s", used_count++ ? ", " : "", member->symbol->spelling);
  }
  if (used_count)
    text_printf(&writer.symbols,
                "@llvm.compiler.used = appending global [%zu x ptr] [%s], section \"llvm.metadata\"\n",
                used_count, used.data);
  return finish_writer(&writer, comment, size);
}

SlicePair slice_step(Arena *arena, Record *record, RecordedSymbol *root, Moment moment, SliceWidth width,
                     bool located) {
  Selection selection = {
      .arena = arena, .record = record, .moments = {moment - 1, moment}, .mark = ++record->last_mark};
  const char *pass = record->passes.items[moment].name;
  const Member *first = add(&selection, root, true);
  if (pass && strstr(pass, "inlin")) add_inlined(&selection, first);
  follow(&selection);
  if (width != WIDTH_NARROW) widen(&selection, width);
  const char *comment =
      arena_printf(arena, SLICE_COMMENT "%s on %s\n", pass ? pass : "an unknown pass", root->spelling);
  SlicePair pair = {0};
  pair.before = write_side(&selection, 0, located, comment, &pair.size);
  pair.after = write_side(&selection, 1, located, comment, &pair.size);
  return pair;
}

const char *slice_everything(Arena *arena, Record *record, Moment moment) {
  Writer writer = start_writer(arena, record, true);
  for (size_t i = 0; i < record->symbols.count; i++)
    write_version(&writer, version_at(record->symbols.items[i], moment), true);
  size_t size = 0;
  return finish_writer(&writer, "", &size);
}
