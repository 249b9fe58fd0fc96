// Works on the labels in the text. Functions are small, so each question is answered by a scan.
#include "ir/text/flow.h"

#include "support/map.h"

#include <string.h>

Strings flow_successors(Arena *arena, const char *line) {
  Strings labels = {0};
  Scanner scanner = {.next = line};
  for (Token previous = {.start = ""}, token; (token = scan_token(&scanner)).length; previous = token)
    if (token_is(previous, "label") && *token.start == '%')
      PUSH(arena, &labels, arena_strndup(arena, token.start, token.length));
  return labels;
}

// From the label to the terminator. An empty range at 0 if the function has no such block.
static LineRange find_block(const Listing *listing, LineRange function, const char *name) {
  const char **lines = listing->lines.items;
  for (size_t first = function.first; first < function.last; first++) {
    if (!line_is_label(lines[first]) || line_find(lines[first], name + 1) != lines[first]) continue;
    size_t last = first;
    while (last + 1 < function.last && line_is_instruction(lines[last + 1])) last++;
    return (LineRange){first, last};
  }
  return (LineRange){0, 0};
}

static const char *enclosing_block(const Listing *listing, size_t line) {
  while (line > 0 && line_is_instruction(listing->lines.items[line])) line--;
  return line_name(listing->arena, listing->lines.items[line]);
}

static void mark_reachable(const Listing *listing, LineRange function, const char *name, NameMap *reached) {
  if (name_map_get(reached, name)) return;
  name_map_put(listing->arena, reached, name, name);
  Strings next =
      flow_successors(listing->arena, listing->lines.items[find_block(listing, function, name).last]);
  for (size_t i = 0; i < next.count; i++) mark_reachable(listing, function, next.items[i], reached);
}

static size_t count_edges(const Listing *listing, LineRange function, const char *from, const char *to) {
  Strings next =
      flow_successors(listing->arena, listing->lines.items[find_block(listing, function, from).last]);
  size_t count = 0;
  for (size_t i = 0; i < next.count; i++) count += string_equal(next.items[i], to);
  return count;
}

static void prune_phi(Listing *listing, LineRange function, size_t position) {
  Arena *arena = listing->arena;
  const char *line = listing->lines.items[position], *entry = strstr(line, "[ ");
  if (!entry) return;
  const char *block = enclosing_block(listing, position);
  Text pruned = {.arena = arena};
  text_add_bytes(&pruned, line, (size_t)(entry - line));
  Map kept = {0}; // for each predecessor, how many entries
  for (const char *separator = ""; entry; entry = strstr(entry + item_length(entry, ","), "[ ")) {
    Strings names = line_names(arena, arena_strndup(arena, entry, item_length(entry, ",")), "%");
    if (!names.count) continue;
    const char *from = names.items[names.count - 1];
    uint64_t earlier = map_get(&kept, hash_string(from));
    if (earlier >= count_edges(listing, function, from, block)) continue;
    map_put(arena, &kept, hash_string(from), earlier + 1);
    text_printf(&pruned, "%s%.*s", separator, (int)item_length(entry, ","), entry);
    separator = ", ";
  }
  listing->lines.items[position] = pruned.data;
}

void flow_repair(Listing *listing, size_t line_in_function) {
  LineRange function = listing_function(listing, line_in_function);
  const char *entry = listing->lines.items[function.first + 1];
  if (!line_is_label(entry)) return;
  NameMap reached = {0};
  mark_reachable(listing, function, line_name(listing->arena, entry), &reached);
  for (size_t line = function.last; line > function.first; line--) {
    if (!line_is_label(listing->lines.items[line])) continue;
    const char *name = line_name(listing->arena, listing->lines.items[line]);
    if (name_map_get(&reached, name)) continue;
    size_t length = find_block(listing, function, name).last - line + 1;
    listing_erase(listing, line, length);
    function.last -= length;
  }
  for (size_t line = function.first; line < function.last; line++)
    if (line_has_opcode(listing->lines.items[line], "phi")) prune_phi(listing, function, line);
}

bool flow_merge_successor(Listing *listing, size_t branch) {
  Arena *arena = listing->arena;
  if (!starts_with(listing->lines.items[branch], "  br label %")) return false;
  LineRange function = listing_function(listing, branch);
  const char *name = flow_successors(arena, listing->lines.items[branch]).items[0];
  const char *into = enclosing_block(listing, branch);
  LineRange block = find_block(listing, function, name);
  if (!into || block.first == block.last || string_equal(into, name) ||
      listing_uses(listing, function, arena_printf(arena, "label %s", name), branch))
    return false;
  size_t length = block.last - block.first;
  const char **moved = arena_copy(arena, listing->lines.items + block.first + 1, length * sizeof *moved);
  listing_erase(listing, block.first, length + 1);
  if (block.first < branch) branch -= length + 1;
  listing_erase(listing, branch, 1);
  for (size_t i = 0; i < length; i++) listing_insert(listing, branch + i, moved[i]);
  listing_rename(listing, listing_function(listing, branch), name, into);
  return true;
}
