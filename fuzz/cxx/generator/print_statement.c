// Statements. The body of a helper or a method becomes a function whose parameters are the variables that
// it uses, under the same names.
#include "fuzz/cxx/generator/evaluate.h"
#include "fuzz/cxx/generator/printer.h"
#include "fuzz/cxx/generator/typing.h"

// Where the next line goes.
typedef struct Cursor {
  Text *text;
  int indent;
  const char *counter; // of the innermost loop
} Cursor;

typedef struct Signature {
  const char *parameters, *arguments;
} Signature;

static void print_block(Printer *printer, Cursor cursor, size_t begin, size_t end);

static void add_line(Cursor cursor, const char *line) {
  text_printf(cursor.text, "%*s%s\n", 2 * cursor.indent, "", line);
}

static void print_body(Printer *printer, Cursor cursor, size_t index) {
  cursor.indent++;
  print_block(printer, cursor, index + 1, program_end_of(printer->program, index));
}

static Signature signature_of(Printer *printer, size_t index) {
  const Program *program = printer->program;
  const CxxStatement *function = &program->statements[index];
  Uses uses = typing_uses(program, index + 1, program_end_of(program, index));
  if (statement_has_target(function)) uses.pointers |= 1U << (function->target - 1);
  Text parameters = {.arena = printer->arena}, arguments = {.arena = printer->arena};
  for (uint8_t i = 0; i < MAX_POINTERS; i++) {
    if (!(uses.pointers & 1U << i) || printer->header->pointers[i].home == HOME_GLOBAL) continue;
    text_printf(&parameters, ", %s", pointer_declaration(printer, i, function->flag ? "&" : ""));
    text_printf(&arguments, ", p%d", i);
  }
  for (uint8_t i = 0; i < MAX_STORAGES; i++) {
    if (!(uses.storages & 1U << i) || printer->header->storages[i].place == PLACE_GLOBAL) continue;
    text_printf(&parameters, ", %s", storage_parameter(printer, i));
    text_printf(&arguments, ", s%d", i);
  }
  if (uses.opaque_value) {
    text_add(&parameters, ", int yes");
    text_add(&arguments, ", yes");
  }
  return parameters.length ? (Signature){parameters.data + 2, arguments.data + 2} : (Signature){"", ""};
}

static const char *helper_call(Printer *printer, size_t index) {
  const CxxStatement *helper = &printer->program->statements[index];
  const char *call = FORMAT("helper%zu(%s);", index, signature_of(printer, index).arguments);
  return statement_has_target(helper) ? FORMAT("p%d = %s", helper->target - 1, call) : call;
}

static void define_helper(Printer *printer, size_t index) {
  const CxxStatement *helper = &printer->program->statements[index];
  bool returns = statement_has_target(helper);
  const char *result =
      returns ? FORMAT("%s *", class_name(printer, printer->header->pointers[helper->target - 1].type))
              : "void ";
  const char *head = FORMAT("%shelper%zu(%s)", result, index, signature_of(printer, index).parameters);
  Text text = {.arena = printer->arena};
  text_printf(&text, "%s {\n", head);
  print_body(printer, (Cursor){.text = &text}, index);
  if (returns) text_printf(&text, "  return p%d;\n", helper->target - 1);
  text_add(&text, "}\n");
  PUSH(printer->arena, &printer->definitions, (Definition){head, text.data, helper->linkage});
}

static const char *define_method(Printer *printer, size_t index) {
  const CxxStatement *method = &printer->program->statements[index];
  Signature signature = signature_of(printer, index);
  const char *head = FORMAT("method%zu(%s)", index, signature.parameters);
  uint8_t called = operand_class(printer->header, method->a);
  if (called != method->type)
    PUSH(printer->arena, &printer->methods[called], FORMAT("virtual void %s {}", head));
  PUSH(printer->arena, &printer->methods[method->type],
       FORMAT("virtual %svoid %s;", method->linkage <= LINK_NOINLINE ? "inline " : "", head));
  Text text = {.arena = printer->arena};
  text_printf(&text, "void %s::%s {\n", class_name(printer, method->type), head);
  if (method->target) text_printf(&text, "  p%d = this;\n", method->target - 1);
  print_body(printer, (Cursor){.text = &text}, index);
  text_add(&text, "}\n");
  PUSH(printer->arena, &printer->definitions, (Definition){NULL, text.data, method->linkage});
  return FORMAT("%smethod%zu(%s);", operand_member(printer, method->a), index, signature.arguments);
}

static const char *destruction_text(Printer *printer, CxxOperand operand) {
  return FORMAT("%s~%s();", operand_member(printer, operand),
                class_name(printer, operand_class(printer->header, operand)));
}

static const char *placement_text(Printer *printer, const CxxStatement *statement) {
  const char *place = operand_text(printer, statement->a);
  printer->needs[statement->placement == PLACEMENT_POOL ? NEED_POOL : NEED_NEW] = true;
  switch ((Placement)statement->placement) {
  case PLACEMENT_COMPLETE_OBJECT: return FORMAT("(dynamic_cast<void *>(%s)) ", place);
  case PLACEMENT_POOL: return FORMAT("(Pool{%s}) ", place);
  default: return FORMAT("(%s) ", place);
  }
}

static const char *creation_text(Printer *printer, const CxxStatement *statement) {
  return FORMAT("new %s%s%s", statement->op == OP_PLACE ? placement_text(printer, statement) : "",
                class_name(printer, statement->type),
                statement->form & FORM_COPY ? FORMAT("(%s)", operand_object(printer, statement->b))
                : statement->zeroes         ? "()"
                                            : "");
}

static const char *selection_text(Printer *printer, const CxxStatement *statement, const char *counter) {
  const char *cast = "";
  if (operand_class(printer->header, statement->a) != operand_class(printer->header, statement->b))
    cast = FORMAT("(%s *)", class_name(printer, printer->header->pointers[statement->target - 1].type));
  return FORMAT("%s ? %s%s : %s%s", test_text(printer, statement, counter), cast,
                operand_text(printer, statement->a), cast, operand_text(printer, statement->b));
}

static bool op_gives_value(uint8_t op) {
  return op == OP_NEW || op == OP_PLACE || op == OP_CARRY || op == OP_SELECT || op == OP_CLEAR;
}

static const char *hidden_null_text(Printer *printer, const CxxStatement *statement) {
  printer->needs[NEED_OPAQUE] = true;
  return FORMAT("opaque<%s>(nullptr)",
                class_name(printer, printer->header->pointers[statement->target - 1].type));
}

static const char *assignment_text(Printer *printer, const CxxStatement *statement, const char *counter) {
  const char *value = statement->op == OP_CARRY    ? carry_text(printer, statement)
                      : statement->op == OP_SELECT ? selection_text(printer, statement, counter)
                      : statement->op == OP_CLEAR  ? hidden_null_text(printer, statement)
                                                   : creation_text(printer, statement);
  if (!statement->target) return FORMAT("%s;", value);
  uint8_t target = statement->target - 1;
  if (printer->declared_pointers & 1U << target) return FORMAT("p%d = %s;", target, value);
  printer->declared_pointers |= 1U << target;
  return FORMAT("%s = %s;", pointer_declaration(printer, target, ""), value);
}

static const char *field_access(Printer *printer, const CxxStatement *statement) {
  return FORMAT("%s%s", operand_member(printer, statement->a),
                field_text(printer, statement->type, statement->amount));
}

// Null for a statement that needs no line.
static const char *simple_statement_text(Printer *printer, size_t index, const char *counter) {
  const CxxStatement *statement = &printer->program->statements[index];
  switch ((Op)statement->op) {
  case OP_CALL:
    return FORMAT("see(%s);%s", call_text(printer, statement),
                  statement->form == CALL_STALE ? " // stale" : "");
  case OP_READ: return FORMAT("see(%s);", field_access(printer, statement));
  case OP_WRITE: return FORMAT("%s = %d;", field_access(printer, statement), written_value(statement));
  case OP_SHOW: return FORMAT("see(%s);", test_text(printer, statement, counter));
  case OP_ASSUME:
    return FORMAT("if (!(%s)) __builtin_unreachable();", test_text(printer, statement, counter));
  case OP_ESCAPE:
    printer->needs[NEED_OPAQUE] = true;
    return FORMAT("opaque(%s);", operand_text(printer, statement->a));
  case OP_DECLARE:
    if (printer->header->storages[statement->a.index].place != PLACE_GLOBAL)
      return storage_declaration(printer, statement, FORMAT("s%d", statement->a.index));
    return printer->first_line ? FORMAT("(void)&s%d;", statement->a.index) : NULL; // instantiates it
  case OP_RENEW:
    return storage_renewal(printer, statement->a.index, statement->flag, statement->a.alternative);
  case OP_DESTROY: return destruction_text(printer, statement->a);
  case OP_DELETE: return FORMAT("delete %s;", operand_text(printer, statement->a));
  case OP_ASSIGN:
    return FORMAT("%s = %s;", operand_object(printer, statement->a), operand_object(printer, statement->b));
  case OP_THROW:
    return statement->flag ? FORMAT("throw %s();", class_name(printer, statement->type)) : "throw 1;";
  case OP_BREAK: return "break;";
  case OP_AGAIN: return helper_call(printer, program_earlier_helper(printer->program, index));
  case OP_HELPER: define_helper(printer, index); return helper_call(printer, index);
  case OP_METHOD: return define_method(printer, index);
  default: return assignment_text(printer, statement, counter);
  }
}

static void print_handler(Printer *printer, Cursor cursor, const CxxStatement *statement) {
  add_line(cursor, statement->flag ? FORMAT("} catch (%s &caught) {", class_name(printer, statement->type))
                                   : "} catch (...) {");
  if (statement->flag && !printer->header->classes[statement->type].plain)
    add_line(cursor, "  see(caught.f());");
}

static void print_compound(Printer *printer, Cursor cursor, size_t index) {
  const CxxStatement *statement = &printer->program->statements[index];
  if (statement->op == OP_LOOP) {
    const char *i = cursor.counter = FORMAT("%c", 'i' + statement->depth);
    add_line(cursor,
             FORMAT("for (int %s = 0; %s < %d%s%s; %s++) {", i, i, statement->amount + 1,
                    statement->flag ? " * yes" : "",
                    statement_has_test(statement) ? FORMAT(" && %s", test_text(printer, statement, i)) : "",
                    i));
  } else if (statement->op == OP_IF) {
    add_line(cursor, FORMAT("if (%s) {", test_text(printer, statement, cursor.counter)));
  } else {
    add_line(cursor, statement->op == OP_TRY ? "try {" : "{");
  }
  print_body(printer, cursor, index);
  size_t other_arm = program_else_of(printer->program, index);
  if (statement->op == OP_TRY)
    print_handler(printer, cursor, statement);
  else if (other_arm)
    add_line(cursor, "} else {");
  if (other_arm) print_body(printer, cursor, other_arm);
  add_line(cursor, "}");
}

// A variable of `run` is declared just before its first use, or by it if that is an assignment.
static void declare_pointers(Printer *printer, Cursor cursor, size_t index) {
  const Program *program = printer->program;
  size_t last = program_else_of(program, index) ? program_else_of(program, index) : index;
  uint8_t used = typing_uses(program, index, program_end_of(program, last)).pointers;
  if (op_gives_value(program->statements[index].op)) {
    CxxOperand operands[4];
    used = 0;
    for (size_t count = statement_operands(&program->statements[index], operands); count--;)
      if (operands[count].kind == OPERAND_POINTER) used |= 1U << operands[count].index;
  }
  for (uint8_t i = 0; i < MAX_POINTERS; i++)
    if (used & ~printer->declared_pointers & 1U << i)
      add_line(cursor, FORMAT("%s = nullptr;", pointer_declaration(printer, i, "")));
  printer->declared_pointers |= used;
}

static void print_statement(Printer *printer, Cursor cursor, size_t index) {
  const CxxStatement *statement = &printer->program->statements[index];
  if (statement->op == OP_ELSE) return;
  if (!statement->depth) declare_pointers(printer, cursor, index);
  if (statement->op == OP_PLACE && (statement->form & FORM_DESTROY))
    add_line(cursor, destruction_text(printer, statement->a));
  if (printer->first_line) text_printf(cursor.text, "#line %zu\n", printer->first_line + index);
  if (op_is_block(statement->op) && !op_is_function(statement->op)) {
    print_compound(printer, cursor, index);
    return;
  }
  const char *line = simple_statement_text(printer, index, cursor.counter);
  if (statement_is_guarded(statement) && !statement_has_test(statement))
    line = FORMAT("if (%s) %s", operand_text(printer, statement->a), line);
  if (line) add_line(cursor, line);
}

static void print_block(Printer *printer, Cursor cursor, size_t begin, size_t end) {
  const Program *program = printer->program;
  for (size_t i = begin; i < end; i = program_end_of(program, i)) print_statement(printer, cursor, i);
  for (size_t i = begin; i < end; i = program_end_of(program, i)) {
    const CxxStatement *statement = &program->statements[i];
    if (statement->op != OP_DECLARE) continue;
    const CxxStorage *storage = &printer->header->storages[statement->a.index];
    if (statement->flag && !storage->is_buffer)
      add_line(cursor, storage_renewal(printer, statement->a.index, true, 0));
    if (storage->place == PLACE_HEAP && (statement->form & FORM_DESTROY))
      add_line(cursor, storage_deletion(printer, statement->a.index));
  }
}

const char *print_run_body(Printer *printer) {
  for (uint8_t i = 0; i < MAX_POINTERS; i++)
    if (printer->header->pointers[i].home == HOME_GLOBAL) printer->declared_pointers |= 1U << i;
  Text text = {.arena = printer->arena};
  print_block(printer, (Cursor){.text = &text, .indent = 1}, 0, printer->program->count);
  return text_string(&text);
}
