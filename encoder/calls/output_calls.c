#include "encoder/calls/output_calls.h"

#include "encoder/calls/library.h"
#include "encoder/memory/events.h"
#include "encoder/semantics/arrivals.h"
#include "encoder/semantics/attributes.h"
#include "encoder/state/effects.h"
#include "ir/library.h"
#include "support/text.h"

#include <string.h>

// What is printed: a string or a character that is not constant, then constant text.
typedef struct Output {
  const Value *stream; // null for standard output
  const Value *string, *character;
  const char *text;
} Output;

static const char *constant_text(Executor *ex, const Value *pointer) {
  size_t length = 0;
  const char *text = constant_string(ex, bits_of(*pointer), &length);
  if (text) require_defined(ex, *pointer, "the target passes valid pointers to the library");
  return text;
}

static bool is_plain_number(Value value) {
  return is_constant(bits_of(value)) && is_zero(value.plane[PLANE_POISON]) &&
         is_zero(value.plane[PLANE_UNDEF]);
}

static bool print_string(Executor *ex, Output *output, const Value *string, const char *ending) {
  const char *text = constant_text(ex, string);
  output->string = text ? NULL : string;
  output->text = text ? arena_printf(ex->arena, "%s%s", text, ending) : ending;
  return true;
}

static bool print_character(Executor *ex, Output *output, const Value *character) {
  Term bits = bits_of(*character);
  bool is_text = is_plain_number(*character) && (bits->words[0] & UINT8_MAX);
  output->character = is_text ? NULL : character;
  output->text = is_text ? arena_printf(ex->arena, "%c", (char)bits->words[0]) : "";
  return true;
}

static bool print_format(Executor *ex, const CallTarget *call, Output *output, uint32_t at) {
  const char *format = constant_text(ex, call->arguments[at]);
  IrTypeKind next = at + 1 < ex->inst->operand_count ? ex->inst->operands[at + 1]->type->kind : IR_VOID;
  if (!format) return false;
  if (next == IR_PTR && (string_equal(format, "%s") || string_equal(format, "%s\n")))
    return print_string(ex, output, call->arguments[at + 1], format + 2);
  if (next == IR_INT && string_equal(format, "%c"))
    return print_character(ex, output, call->arguments[at + 1]);
  output->text = string_equal(format, "%%") ? "%" : format;
  return output->text != format || !strchr(format, '%');
}

static bool print_block(Executor *ex, const CallTarget *call, Output *output) {
  Term size = term_binary(ex->t, TERM_MUL, bits_of(*call->arguments[1]), bits_of(*call->arguments[2]));
  output->text = constant_text(ex, call->arguments[0]);
  return output->text && is_plain_number(*call->arguments[1]) && is_plain_number(*call->arguments[2]) &&
         size->words[0] == strlen(output->text);
}

static bool describe(Executor *ex, const CallTarget *call, Output *output) {
  IrLibraryId id = call->function->libfunc->id;
  const Value **arguments = call->arguments;
  if (id == IR_LIB_PRINTF) return print_format(ex, call, output, 0);
  if (id == IR_LIB_PUTS) return print_string(ex, output, arguments[0], "\n");
  if (id == IR_LIB_PUTCHAR) return print_character(ex, output, arguments[0]);
  if (id == IR_LIB_FPRINTF) return (output->stream = arguments[0]) && print_format(ex, call, output, 1);
  if (id == IR_LIB_FPUTS)
    return (output->stream = arguments[1]) && print_string(ex, output, arguments[0], "");
  if (id == IR_LIB_FPUTC) return (output->stream = arguments[1]) && print_character(ex, output, arguments[0]);
  if (id == IR_LIB_FWRITE) return (output->stream = arguments[3]) && print_block(ex, call, output);
  return false;
}

static Value lowest_byte(Terms *t, Value character) {
  Value byte = integer_value(t, term_zext(t, bits_of(character), 8), is_poison(t, character));
  byte.plane[PLANE_UNDEF] = term_zext(t, character.plane[PLANE_UNDEF], 8);
  return byte;
}

bool call_output_function(Executor *ex, const CallTarget *call, CallExits *exits) {
  static const IrAttributes PRINTS = {.flags = IR_NOFREE | IR_NOUNWIND};
  static const IrValueAttributes STREAM = {.uncaptured = IR_CAPTURE_ALL,
                                           .uncaptured_by_return = IR_CAPTURE_ALL};
  static const IrValueAttributes STRING = {
      .flags = IR_NO_WRITE, .uncaptured = IR_CAPTURE_ALL, .uncaptured_by_return = IR_CAPTURE_ALL};
  Output output = {0};
  if (!is_library_call(ex, call) || !ex->inst->result || ex->frame->nest->is_used[ex->inst->result->index] ||
      !describe(ex, call, &output))
    return false;
  ex->effects->library_call(ex, call);
  if (output.string) require_readable(ex, *output.string, size_number(ex->enc, 1), term_bool(ex->t, true));
  Event event = event_here(ex, EVENT_CALL);
  event.out_of_reach = blocks_behind_tail_calls(ex);
  event.function = call->function;
  event.summary = &PRINTS;
  event.sees_anywhere = event.writes_anywhere = true;
  event.signature = hash_mix(hash_string(output.text), (output.stream ? 1U : 0U) | (output.string ? 2U : 0U) |
                                                           (output.character ? 4U : 0U));
  if (output.stream) PUSH(ex->arena, &event.operands, (EventOperand){*output.stream, true, false, &STREAM});
  if (output.string) PUSH(ex->arena, &event.operands, (EventOperand){*output.string, true, false, &STRING});
  if (output.character)
    PUSH(ex->arena, &event.operands,
         (EventOperand){lowest_byte(ex->t, *output.character), false, false, &STRING});
  CallExits printed = {0};
  if (*output.text || output.string || output.character)
    ex->effects->event(ex, &event, &printed);
  else
    arrive(ex, &printed.returned, ex->state, NULL);
  // The two sides' results may differ in type, and neither is used.
  if (merge_arrivals(ex, &printed.returned, 0))
    arrive(ex, &exits->returned, ex->state,
           arena_copy(ex->arena, (Value[]){zero_value(ex->t, ex->inst->type->bits)}, sizeof(Value)));
  exits->event = printed.event;
  return true;
}
