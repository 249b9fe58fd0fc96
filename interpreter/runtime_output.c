// printf and its relatives. What goes to standard output is captured, and the rest is dropped.
#include "interpreter/builtins.h"
#include "interpreter/calls.h"
#include "interpreter/pointers.h"
#include "interpreter/runtime.h"

#include <inttypes.h>
#include <string.h>

enum { MAX_FIELD = 4096 };

typedef struct Printer {
  ConcreteMachine *machine;
  const Scalar *const *arguments;
  uint32_t next; // argument
  Text text;
} Printer;

// One conversion of a format.
typedef struct Conversion {
  bool left, plus, space, alternate, zero;
  int width, precision; // a negative precision is none
  uint32_t bits;        // of hh and h; otherwise the argument's type decides
  char letter;
} Conversion;

static bool unsupported_format(Printer *printer) {
  return machine_give_up(printer->machine, STOP_UNSUPPORTED, "a printf conversion that is not built in");
}

static const Scalar *take_argument(Printer *printer, IrTypeKind kind, uint32_t *bits) {
  const IrInst *call = printer->machine->call.inst;
  if (printer->next >= call->operand_count || call->operands[printer->next]->type->kind != kind ||
      call->operands[printer->next]->type->bits > 64 ||
      (kind == IR_FLOAT && call->operands[printer->next]->type->bits != 64)) {
    machine_give_up(printer->machine, STOP_UNSUPPORTED,
                    "a printf argument that does not suit its conversion");
    return NULL;
  }
  *bits = call->operands[printer->next]->type->bits;
  return printer->arguments[printer->next++];
}

static const Scalar *take_printed(Printer *printer, IrTypeKind kind, uint32_t *bits) {
  const Scalar *value = take_argument(printer, kind, bits);
  return value && machine_needs_known(printer->machine, value, "poison or undef is printed") ? value : NULL;
}

static bool parse_field(Printer *printer, const char **format, int *field) {
  int64_t number = 0;
  if (**format == '*') {
    uint32_t bits;
    const Scalar *value = take_printed(printer, IR_INT, &bits);
    if (!value) return false;
    number = sign_extend(value->bits, bits);
    ++*format;
  }
  for (; **format >= '0' && **format <= '9' && number <= MAX_FIELD && number >= 0; ++*format)
    number = 10 * number + (**format - '0');
  *field = (int)number;
  return (number <= MAX_FIELD && number >= -MAX_FIELD) || unsupported_format(printer);
}

static bool parse_conversion(Printer *printer, const char **format, Conversion *conversion) {
  *conversion = (Conversion){.precision = -1};
  bool *flags[] = {&conversion->left, &conversion->plus, &conversion->space, &conversion->alternate,
                   &conversion->zero};
  static const char flag_letters[] = "-+ #0";
  for (const char *flag; **format && (flag = strchr(flag_letters, **format)); ++*format)
    *flags[flag - flag_letters] = true;
  if (!parse_field(printer, format, &conversion->width)) return false;
  if (**format == '.') {
    ++*format;
    if (!parse_field(printer, format, &conversion->precision)) return false;
  }
  for (; **format && strchr("hljzt", **format); ++*format)
    if (**format == 'h') conversion->bits = conversion->bits ? 8 : 16;
  conversion->letter = **format;
  if (!conversion->letter) return unsupported_format(printer);
  ++*format;
  return true;
}

// The same conversion for the host's printf, which takes the width and the precision as arguments.
static const char *host_format(Printer *printer, const Conversion *conversion, const char *length) {
  return arena_printf(printer->text.arena, "%%%s%s%s%s%s*.*%s%c", conversion->left ? "-" : "",
                      conversion->plus ? "+" : "", conversion->space ? " " : "",
                      conversion->alternate ? "#" : "", conversion->zero ? "0" : "", length,
                      conversion->letter);
}

static bool print_integer(Printer *printer, const Conversion *conversion) {
  uint32_t bits;
  const Scalar *value = take_printed(printer, IR_INT, &bits);
  if (!value) return false;
  if (conversion->bits) bits = conversion->bits;
  bool is_signed = conversion->letter == 'd' || conversion->letter == 'i';
  unsigned long long number =
      is_signed ? (uint64_t)sign_extend(value->bits & low_bits(bits), bits) : value->bits & low_bits(bits);
  text_printf(&printer->text, host_format(printer, conversion, "ll"), conversion->width,
              conversion->precision, number);
  return true;
}

static bool print_float(Printer *printer, const Conversion *conversion) {
  uint32_t bits;
  const Scalar *value = take_printed(printer, IR_FLOAT, &bits);
  if (!value) return false;
  double number;
  memcpy(&number, &value->bits, sizeof number);
  text_printf(&printer->text, host_format(printer, conversion, ""), conversion->width, conversion->precision,
              number);
  return true;
}

static void print_padded(Printer *printer, const Conversion *conversion, const Text *field) {
  bool left = conversion->left || conversion->width < 0;
  int width = conversion->width < 0 ? -conversion->width : conversion->width;
  int padding = field->length < (size_t)width ? width - (int)field->length : 0;
  text_printf(&printer->text, "%*s", left ? 0 : padding, "");
  text_add_bytes(&printer->text, text_string(field), field->length);
  text_printf(&printer->text, "%*s", left ? padding : 0, "");
}

static bool print_text(Printer *printer, const Conversion *conversion) {
  uint32_t bits;
  uint64_t length;
  Text field = {.arena = printer->text.arena};
  const Scalar *value = conversion->letter == 's'
                            ? take_argument(printer, IR_PTR, &bits)
                            : take_printed(printer, conversion->letter == 'c' ? IR_INT : IR_PTR, &bits);
  if (!value) return false;
  if (conversion->letter == 'c')
    text_add_bytes(&field, &(uint8_t){(uint8_t)value->bits}, 1);
  else if (conversion->letter == 'p' && value->bits)
    text_printf(&field, "0x%" PRIx64, value->bits);
  else if (conversion->letter == 'p')
    text_add(&field, "(nil)");
  else if (!builtin_read_string(printer->machine, value,
                                conversion->precision < 0 ? UINT64_MAX : (uint64_t)conversion->precision,
                                &field, &length))
    return false;
  print_padded(printer, conversion, &field);
  return true;
}

static bool print_conversion(Printer *printer, const Conversion *conversion) {
  if (strchr("diuxXo", conversion->letter)) return print_integer(printer, conversion);
  if (strchr("fFeEgGaA", conversion->letter)) return print_float(printer, conversion);
  if (strchr("csp", conversion->letter)) return print_text(printer, conversion);
  if (conversion->letter != '%') return unsupported_format(printer);
  text_add(&printer->text, "%");
  return true;
}

// The format is argument `index`, and the values follow it.
static bool format_text(Runtime *runtime, const Scalar *const *arguments, uint32_t index, Text *text) {
  ConcreteMachine *machine = &runtime->machine;
  Printer printer = {machine, arguments, index + 1, {.arena = machine->arena}};
  Text format = {.arena = machine->arena};
  uint64_t length;
  if (!builtin_read_string(machine, arguments[index], UINT64_MAX, &format, &length)) return false;
  for (const char *rest = text_string(&format); *rest;) {
    size_t plain = strcspn(rest, "%");
    text_add_bytes(&printer.text, rest, plain);
    rest += plain;
    if (!*rest) break;
    rest++;
    Conversion conversion;
    if (!parse_conversion(&printer, &rest, &conversion) || !print_conversion(&printer, &conversion))
      return false;
  }
  *text = printer.text;
  machine->memory_used += format.capacity + text->capacity;
  return true;
}

// A null stream is standard output.
static void emit(Runtime *runtime, const Scalar *stream, const Text *text, uint64_t result) {
  const Object *object = stream ? origin_object(stream->origin) : NULL;
  if (stream && (!object || !object->global)) {
    machine_give_up(&runtime->machine, STOP_UNSUPPORTED, "output to a stream of the program's own");
    return;
  }
  if (!stream || string_equal(object->global->name, "stdout"))
    text_add_bytes(&runtime->result->output, text_string(text), text->length);
  runtime->machine.memory_used += text->length;
  runtime_return_number(runtime, result);
}

static void run_printf(Runtime *runtime, const Scalar *const *arguments) {
  Text text;
  if (format_text(runtime, arguments, 0, &text)) emit(runtime, NULL, &text, text.length);
}

static void run_fprintf(Runtime *runtime, const Scalar *const *arguments) {
  Text text;
  if (format_text(runtime, arguments, 1, &text)) emit(runtime, arguments[0], &text, text.length);
}

static void store_text(Runtime *runtime, const Scalar *buffer, uint64_t room, const Text *text) {
  uint64_t size = text->length < room ? text->length + 1 : room;
  Byte *bytes = memory_buffer(&runtime->machine, size);
  if (!bytes) return;
  for (uint64_t i = 0; i < size; i++) bytes[i] = (Byte){.value = i + 1 < size ? (uint8_t)text->data[i] : 0};
  if (!size || memory_write(&runtime->machine,
                            &(ConcreteAccess){.pointer = buffer, .size = size, .write = true}, bytes))
    runtime_return_number(runtime, text->length);
}

static void run_sprintf(Runtime *runtime, const Scalar *const *arguments) {
  Text text;
  if (format_text(runtime, arguments, 1, &text)) store_text(runtime, arguments[0], UINT64_MAX, &text);
}

static void run_snprintf(Runtime *runtime, const Scalar *const *arguments) {
  Text text;
  if (machine_needs_known(&runtime->machine, arguments[1], "a size that is poison or undef") &&
      format_text(runtime, arguments, 2, &text))
    store_text(runtime, arguments[0], arguments[1]->bits, &text);
}

// puts and fputs.
static void run_puts(Runtime *runtime, const Scalar *const *arguments) {
  bool has_stream = runtime->machine.call.inst->operand_count > 1;
  Text text = {.arena = runtime->machine.arena};
  uint64_t length;
  if (!builtin_read_string(&runtime->machine, arguments[0], UINT64_MAX, &text, &length)) return;
  if (!has_stream) text_add(&text, "\n");
  emit(runtime, has_stream ? arguments[1] : NULL, &text, has_stream ? 1 : text.length);
}

// putchar, putc and fputc.
static void run_putchar(Runtime *runtime, const Scalar *const *arguments) {
  if (!machine_needs_known(&runtime->machine, arguments[0], "poison or undef is printed")) return;
  char character = (char)arguments[0]->bits;
  emit(runtime, runtime->machine.call.inst->operand_count > 1 ? arguments[1] : NULL,
       &(Text){.data = &character, .length = 1}, (uint8_t)character);
}

static bool read_text(Runtime *runtime, const Scalar *pointer, uint64_t size, Text *text) {
  ConcreteMachine *machine = &runtime->machine;
  Byte *bytes = memory_buffer(machine, size);
  if (!bytes || (size && !memory_read(machine, &(ConcreteAccess){.pointer = pointer, .size = size}, bytes)))
    return false;
  *text = (Text){.arena = machine->arena};
  for (uint64_t i = 0; i < size; i++) {
    if (bytes[i].unknown || (bytes[i].marks & (MARK_POISON | MARK_MAYBE_POISON)))
      machine_doubt(machine, "open bytes are printed");
    text_add_bytes(text, &bytes[i].value, 1);
  }
  return true;
}

static void run_fwrite(Runtime *runtime, const Scalar *const *arguments) {
  Text text;
  if (read_text(runtime, arguments[0], arguments[1]->bits * arguments[2]->bits, &text))
    emit(runtime, arguments[3], &text, text.length ? arguments[2]->bits : 0);
}

static void run_write(Runtime *runtime, const Scalar *const *arguments) {
  Text text;
  if (read_text(runtime, arguments[1], arguments[2]->bits, &text))
    emit(runtime, NULL, arguments[0]->bits == 1 ? &text : &(Text){0}, text.length);
}

static void run_fflush(Runtime *runtime, const Scalar *const *arguments) {
  (void)arguments;
  runtime_return_number(runtime, 0);
}

RuntimeFunction *const OUTPUT_FUNCTIONS[IR_LIB_COUNT] = {
    [IR_LIB_PRINTF] = run_printf,     [IR_LIB_FPRINTF] = run_fprintf, [IR_LIB_SPRINTF] = run_sprintf,
    [IR_LIB_SNPRINTF] = run_snprintf, [IR_LIB_PUTS] = run_puts,       [IR_LIB_FPUTS] = run_puts,
    [IR_LIB_PUTCHAR] = run_putchar,   [IR_LIB_PUTC] = run_putchar,    [IR_LIB_FPUTC] = run_putchar,
    [IR_LIB_FWRITE] = run_fwrite,     [IR_LIB_WRITE] = run_write,     [IR_LIB_FFLUSH] = run_fflush,
};
