// Storages. A heap storage is a reference, or for an array a pointer, so that all storages are used alike.
#include "fuzz/cxx/generator/printer.h"

// A C++ type, split where a declaration puts the name.
typedef struct TypeText {
  const char *alignment, *base, *bound;
} TypeText;

static TypeText element_type(Printer *printer, const CxxStorage *storage, uint8_t alternative) {
  if (storage->is_buffer)
    return (TypeText){"alignas(8) ", "unsigned char",
                      FORMAT("[%u]", buffer_size(&printer->hierarchy, storage))};
  return (TypeText){"", class_name(printer, storage->type[alternative]), storage->is_array ? "[2]" : ""};
}

static TypeText alternative_type(Printer *printer, uint8_t index, uint8_t alternative) {
  const CxxStorage *storage = &printer->header->storages[index];
  if (!storage->holder) return element_type(printer, storage, alternative);
  return (TypeText){"", FORMAT("Holder%d%s", index, alternative ? "b" : ""), ""};
}

static TypeText whole_type(Printer *printer, uint8_t index) {
  if (printer->header->storages[index].is_union) return (TypeText){"", FORMAT("Union%d", index), ""};
  return alternative_type(printer, index, 0);
}

static const char *declare(Printer *printer, TypeText type, const char *name) {
  return FORMAT("%s %s%s", type.base, name, type.bound);
}

const char *storage_types(Printer *printer, uint8_t index) {
  const CxxStorage *storage = &printer->header->storages[index];
  Text text = {.arena = printer->arena};
  for (uint8_t alternative = 0; storage->holder && alternative <= storage->is_union; alternative++) {
    TypeText member = element_type(printer, storage, alternative);
    text_printf(&text, "struct %s { %s %s%s; };\n", alternative_type(printer, index, alternative).base,
                storage->holder == HOLDER_DYNAMIC ? "virtual void g() {}" : "long tag = 0;", member.alignment,
                declare(printer, member, "member"));
  }
  if (storage->is_union)
    text_printf(&text, "union Union%d { %s; %s; Union%d() : first() {} ~Union%d() {} };\n", index,
                declare(printer, alternative_type(printer, index, 0), "first"),
                declare(printer, alternative_type(printer, index, 1), "second"), index, index);
  return text_string(&text);
}

const char *storage_declaration(Printer *printer, const CxxStatement *statement, const char *name) {
  TypeText type = whole_type(printer, statement->a.index);
  uint8_t place = printer->header->storages[statement->a.index].place;
  if (place == PLACE_HEAP)
    return *type.bound ? FORMAT("%s *%s = new %s%s;", type.base, name, type.base, type.bound)
                       : FORMAT("%s &%s = *new %s;", type.base, name, type.base);
  if (statement->form & FORM_COPY)
    return FORMAT("%s %s = %s;", type.base, name, operand_object(printer, statement->b));
  // After the name, alignas goes with any storage class.
  return FORMAT("%s%s;", place == PLACE_LOCAL_STATIC ? "static " : "",
                declare(printer, type, *type.alignment ? FORMAT("%s alignas(8)", name) : name));
}

const char *storage_renewal(Printer *printer, uint8_t index, bool whole, uint8_t alternative) {
  whole |= !printer->header->storages[index].is_union;
  TypeText type = whole ? whole_type(printer, index) : alternative_type(printer, index, alternative);
  printer->needs[NEED_NEW] = true;
  return FORMAT("new (%ss%d%s) %s%s;", *type.bound ? "" : "&", index,
                whole         ? ""
                : alternative ? ".second"
                              : ".first",
                type.base, type.bound);
}

const char *storage_deletion(Printer *printer, uint8_t index) {
  return FORMAT("delete%ss%d;", *whole_type(printer, index).bound ? "[] " : " &", index);
}

const char *storage_parameter(Printer *printer, uint8_t index) {
  TypeText type = whole_type(printer, index);
  return FORMAT("%s %cs%d", type.base, *type.bound ? '*' : '&', index);
}
