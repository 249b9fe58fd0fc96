#include "fuzz/cxx/generator/printer.h"

const char *class_name(Printer *printer, uint8_t type) {
  static const char *const NAMES[] = {"A", "B", "C", "D", "E", "unsigned char"};
  if (type != NO_CLASS) printer->classes |= printer->hierarchy.of[type].parts;
  return NAMES[type];
}

const char *field_text(const Printer *printer, uint8_t type, uint8_t field) {
  uint8_t separate = separate_fields(&printer->header->classes[type]);
  return field < separate ? FORMAT("%c%d", 'a' + type, field)
                          : FORMAT("%c[%d]", 'a' + type, field - separate);
}

const char *pointer_declaration(Printer *printer, uint8_t index, const char *prefix) {
  PointerVariable variable = printer->header->pointers[index];
  return FORMAT("%s *%s%sp%d", class_name(printer, variable.type),
                variable.home == HOME_VOLATILE ? "volatile " : "", prefix, index);
}

static const char *storage_object(Printer *printer, CxxOperand operand) {
  const CxxStorage *storage = &printer->header->storages[operand.index];
  return FORMAT("s%d%s%s%s", operand.index,
                !storage->is_union    ? ""
                : operand.alternative ? ".second"
                                      : ".first",
                storage->holder ? ".member" : "",
                storage->is_array || storage->is_buffer ? FORMAT("[%d]", operand.element) : "");
}

const char *operand_text(Printer *printer, CxxOperand operand) {
  if (operand.kind == OPERAND_STORAGE) return FORMAT("&%s", storage_object(printer, operand));
  if (operand.kind == OPERAND_KEPT) return FORMAT("kept%s", class_name(printer, operand.index));
  return FORMAT("p%d", operand.index);
}

const char *operand_object(Printer *printer, CxxOperand operand) {
  const char *pointer = operand_text(printer, operand);
  return operand.kind == OPERAND_STORAGE ? pointer + 1 : FORMAT("*%s", pointer);
}

const char *operand_member(Printer *printer, CxxOperand operand) {
  const char *pointer = operand_text(printer, operand);
  return operand.kind == OPERAND_STORAGE ? FORMAT("%s.", pointer + 1) : FORMAT("%s->", pointer);
}

// std::bit_cast takes a reference, and cannot read through a volatile one.
static const char *operand_value(Printer *printer, CxxOperand operand) {
  bool is_volatile =
      operand.kind == OPERAND_POINTER && printer->header->pointers[operand.index].home == HOME_VOLATILE;
  return FORMAT("%s%s", is_volatile ? "+" : "", operand_text(printer, operand));
}

static const char *needing(Printer *printer, Prerequisite need, const char *text) {
  printer->needs[need] = true;
  return text;
}

// In a batch, the builtins stand for their wrappers: each instance of one would be one more function to
// optimize.
static const char *bit_cast_text(Printer *printer, const char *type, const char *value) {
  printer->needs[NEED_BIT] = true;
  return printer->first_line ? FORMAT("__builtin_bit_cast(%s, %s)", type, value)
                             : FORMAT("std::bit_cast<%s>(%s)", type, value);
}

static const char *launder_text(Printer *printer, const char *value) {
  return needing(printer, NEED_NEW,
                 FORMAT("%slaunder(%s)", printer->first_line ? "__builtin_" : "std::", value));
}

static const char *comparison_text(Printer *printer, const CxxStatement *statement) {
  const char *a = operand_text(printer, statement->left), *b = operand_text(printer, statement->right);
  switch ((CxxCondition)statement->test) {
  case TEST_UNEQUAL: return FORMAT("%s != %s", a, b);
  case TEST_LESS: return FORMAT("%s < %s", a, b);
  case TEST_NEITHER_LESS: return FORMAT("%s <= %s && %s >= %s", a, b, a, b);
  case TEST_THREE_WAY: return needing(printer, NEED_COMPARE, FORMAT("(%s <=> %s) == 0", a, b));
  case TEST_DIFFERENCE: return FORMAT("%s - %s == 0", a, b);
  case TEST_BYTE_DIFFERENCE: return FORMAT("(char *)%s - (char *)%s == 0", a, b);
  case TEST_MEMCMP: return needing(printer, NEED_SAME_BYTES, FORMAT("same_bytes(%s, %s)", a, b));
  case TEST_BIT_CAST:
    return FORMAT("%s == %s", bit_cast_text(printer, "long", operand_value(printer, statement->left)),
                  bit_cast_text(printer, "long", operand_value(printer, statement->right)));
  case TEST_INTEGER: return FORMAT("(long)%s == (long)%s", a, b);
  case TEST_XOR: return FORMAT("((long)%s ^ (long)%s) == 0", a, b);
  case TEST_VOID: return FORMAT("(void *)%s == (void *)%s", a, b);
  case TEST_REFERENCE:
    return FORMAT("&(char &)%s == &(char &)%s", operand_object(printer, statement->left),
                  operand_object(printer, statement->right));
  case TEST_COMPLETE_OBJECT: return FORMAT("dynamic_cast<void *>(%s) == dynamic_cast<void *>(%s)", a, b);
  default: return FORMAT("%s == %s", a, b);
  }
}

static const char *plain_test_text(Printer *printer, const CxxStatement *statement, const char *counter) {
  switch ((CxxCondition)statement->test) {
  case TEST_OPAQUE: return "yes";
  case TEST_ROUND: return FORMAT("%s == %d", counter, statement->amount);
  case TEST_NONNULL: return FORMAT("%s != nullptr", operand_text(printer, statement->left));
  case TEST_RESULT:
    return FORMAT("%sf() %% 10 == %d", operand_member(printer, statement->left), statement->type + 1);
  case TEST_FIELD:
    printer->getters |= class_bit(statement->type);
    return FORMAT("%sget_%c() != %s", operand_member(printer, statement->left), 'a' + statement->type,
                  counter ? counter : FORMAT("%d", statement->amount));
  case TEST_DYNAMIC_CAST:
    return FORMAT("dynamic_cast<%s *>(%s) != nullptr", class_name(printer, statement->type),
                  operand_text(printer, statement->left));
  case TEST_TYPEID:
    return needing(printer, NEED_TYPEINFO,
                   FORMAT("typeid(%s) == typeid(%s)", operand_object(printer, statement->left),
                          class_name(printer, statement->type)));
  default: return comparison_text(printer, statement);
  }
}

const char *test_text(Printer *printer, const CxxStatement *statement, const char *counter) {
  const char *text = plain_test_text(printer, statement, counter);
  if (statement_is_guarded(statement))
    text = FORMAT("%s && %s", operand_text(printer, statement->left), text);
  return statement->negate ? FORMAT("!(%s)", text) : text;
}

static const char *route_text(Printer *printer, const CxxStatement *statement) {
  const char *a = operand_text(printer, statement->a);
  const char *type = class_name(printer, operand_class(printer->header, statement->a));
  switch ((Route)statement->route) {
  case ROUTE_VOID: return FORMAT("(%s *)(void *)%s", type, a);
  case ROUTE_CHAR: return FORMAT("(%s *)((char *)%s + 0)", type, a);
  case ROUTE_INTEGER: return FORMAT("(%s *)(long)%s", type, a);
  case ROUTE_BIT_CAST:
    return bit_cast_text(printer, FORMAT("%s *", type),
                         bit_cast_text(printer, "long", operand_value(printer, statement->a)));
  case ROUTE_MEMCPY: return needing(printer, NEED_COPIED, FORMAT("copied(%s)", a));
  case ROUTE_MEMORY: return needing(printer, NEED_BOXED, FORMAT("boxed(%s)", a));
  case ROUTE_REFERENCE:
    return needing(printer, NEED_ADDRESS, FORMAT("address(%s)", operand_object(printer, statement->a)));
  case ROUTE_FUNCTION: return needing(printer, NEED_SAME, FORMAT("same(%s)", a));
  case ROUTE_OPAQUE: return needing(printer, NEED_OPAQUE, FORMAT("opaque(%s)", a));
  case ROUTE_NEIGHBOUR: return FORMAT("%s %c 1", a, statement->flag ? '-' : '+');
  default: return a;
  }
}

const char *carry_text(Printer *printer, const CxxStatement *statement) {
  uint8_t from = operand_class(printer->header, statement->a),
          to = printer->header->pointers[statement->target - 1].type;
  const char *value = route_text(printer, statement), *type = class_name(printer, to);
  switch ((Conversion)statement->form) {
  case CONVERT_LAUNDER:
    if (from != to) value = FORMAT("reinterpret_cast<%s *>(%s)", type, value);
    return launder_text(printer, value);
  case CONVERT_DYNAMIC: return FORMAT("dynamic_cast<%s *>(%s)", type, value);
  case CONVERT_COMPLETE_OBJECT: return FORMAT("static_cast<%s *>(dynamic_cast<void *>(%s))", type, value);
  default:
    return derives_from(&printer->hierarchy, from, to) ? value : FORMAT("static_cast<%s *>(%s)", type, value);
  }
}

const char *call_text(Printer *printer, const CxxStatement *statement) {
  if (statement->form == CALL_PEEK)
    return needing(printer, NEED_PEEK, FORMAT("peek(%s)", operand_text(printer, statement->a)));
  if (statement->form != CALL_MEMBER_POINTER) return FORMAT("%sf()", operand_member(printer, statement->a));
  return FORMAT("(%s*&%s::f)()", operand_member(printer, statement->a),
                class_name(printer, operand_class(printer->header, statement->a)));
}
