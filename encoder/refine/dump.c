#include "encoder/refine/dump.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/events.h"
#include "encoder/refine/discharge.h"
#include "encoder/refine/refinement.h"
#include "encoder/state/constraints.h"
#include "encoder/terms/print.h"
#include "ir/load/listing.h"

typedef struct Dump {
  Encoding *enc;
  Text *out;
  TermPrinter printer;
} Dump;

static void add_term(Dump *dump, const char *label, Term x) {
  text_printf(dump->out, "%s%s", label, term_text(&dump->printer, x));
}

static void add_line_of(Dump *dump, const IrInst *inst) {
  uint32_t line = inst ? ir_place(inst).line : 0;
  if (line) text_printf(dump->out, " (line %u)", line);
}

static void dump_block(Dump *dump, const Block *block) {
  static const char *const KINDS[] = {"none", "global", "stack", "heap", "noalias"};
  const IrGlobal *global = block->globals[block->globals[SIDE_SOURCE] ? SIDE_SOURCE : SIDE_TARGET];
  text_printf(dump->out, "  %u: %s", block->id, KINDS[block->kind]);
  if (global) text_printf(dump->out, " @%s", global->name);
  if (block->size) add_term(dump, ", size ", block->size);
  if (block->group) text_printf(dump->out, ", first group %u", block->group);
  if (block->shared) text_printf(dump->out, ", handed out at event %u", block->shared);
  text_add(dump->out, block->target_only ? ", only in the target\n" : "\n");
}

static void dump_operand(Dump *dump, const EventOperand *operand) {
  Terms *t = dump->enc->t;
  add_term(dump, "    with ", bits_of(operand->value));
  if (operand->is_pointer) {
    add_term(dump, ", block ", pointer_of(t, operand->value).block);
    add_term(dump, ", group ", pointer_of(t, operand->value).group);
  }
  Term poison = is_poison(t, operand->value);
  if (!is_false(poison)) add_term(dump, ", poison if ", poison);
  text_add(dump->out, "\n");
}

static void dump_event(Dump *dump, const Event *event) {
  static const char *const KINDS[] = {"entry", "call",   "volatile or atomic access",
                                      "loop",  "return", "unwind"};
  text_printf(dump->out, "  %u: %s", event->index, KINDS[event->kind]);
  if (event->function)
    text_printf(dump->out, " @%s", event->function->global->name);
  else if (event->callee)
    add_term(dump, " ", event->callee);
  add_line_of(dump, event->inst);
  add_term(dump, ", after event ", event->state.last);
  if (!is_true(event->state.guard)) add_term(dump, ", if ", event->state.guard);
  text_add(dump->out, "\n");
  for (size_t i = 0; i < event->operands.count; i++) dump_operand(dump, &event->operands.items[i]);
}

static void dump_constraint(Dump *dump, const char *indent, Constraint constraint) {
  add_term(dump, indent, constraint.holds);
  if (!is_true(constraint.guard)) add_term(dump, ", if ", constraint.guard);
  if (constraint.clock && !is_zero(constraint.clock)) add_term(dump, ", at clock ", constraint.clock);
  text_add(dump->out, "\n");
}

static void dump_obligation(Dump *dump, const Obligation *obligation) {
  bool follows = is_false(discharge(dump->enc, obligation->goal).guard);
  text_printf(dump->out, "  %s", obligation->claim);
  add_line_of(dump, obligation->inst);
  text_add(dump->out, follows ? ": follows from the facts\n" : ": needs the solver\n");
  dump_constraint(dump, "    ", obligation->goal);
}

void dump_encoding(Encoding *enc, Text *out) {
  Text definitions = {.arena = enc->arena};
  Dump dump = {enc, out, {.definitions = &definitions}};
  text_add(out, "blocks:\n");
  for (uint32_t id = INTEGER_BLOCK + 1; id < block_count(enc); id++) dump_block(&dump, block_by_id(enc, id));
  text_add(out, "events of the source:\n");
  for (uint32_t index = 1; index < event_count(enc); index++) dump_event(&dump, event_at(enc, index));
  text_add(out, "facts:\n");
  for (size_t i = 0; i < facts_of(enc)->count; i++) dump_constraint(&dump, "  ", facts_of(enc)->items[i]);
  text_add(out, "obligations of the target:\n");
  for (size_t i = 0; i < obligations_of(enc)->count; i++)
    dump_obligation(&dump, &obligations_of(enc)->items[i]);
  if (definitions.length) text_printf(out, "where:\n%s", text_string(&definitions));
}
