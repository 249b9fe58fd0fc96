// Gathers the attributes of a function or a call. LLVM shares equal attributes, so each is parsed once.
#include "ir/load/reader/attribute_text.h"
#include "ir/load/reader/reader.h"
#include "ir/text/dialect.h"

static const ParsedAttribute *parsed_attribute(Reader *reader, LLVMAttributeRef attribute) {
  ParsedAttribute *parsed = map_get_pointer(&reader->attributes, attribute);
  if (parsed) return parsed;
  parsed = NEW(reader->scratch, ParsedAttribute);
  *parsed = parse_attribute(reader->arena, spell_attribute(&reader->speller, attribute));
  map_put_pointer(reader->scratch, &reader->attributes, attribute, parsed);
  return parsed;
}

static void reject_attribute(Reader *reader, LLVMAttributeRef attribute) {
  reader_reject(reader, "attribute %s",
                dialect_restore(reader->scratch, spell_attribute(&reader->speller, attribute)));
}

// Each attribute sets fields of its own, and occurs once.
static void merge(IrValueAttributes *into, const IrValueAttributes *from) {
  into->flags |= from->flags;
  into->uncaptured |= from->uncaptured;
  into->uncaptured_by_return |= from->uncaptured_by_return;
  into->nofpclass |= from->nofpclass;
  into->align |= from->align;
  into->dereferenceable |= from->dereferenceable;
  into->dereferenceable_or_null |= from->dereferenceable_or_null;
  into->dead_bytes |= from->dead_bytes;
  if (from->range_count) into->range_count = from->range_count, into->ranges = from->ranges;
  if (from->initializes_count)
    into->initializes_count = from->initializes_count, into->initializes = from->initializes;
}

static void read_value_attributes(Reader *reader, LLVMValueRef holder, unsigned index,
                                  IrValueAttributes *value) {
  const IrType *pointee = NULL;
  llvm_attributes(reader->scratch, holder, index, &reader->attribute_list);
  for (size_t i = 0; i < reader->attribute_list.count; i++) {
    LLVMAttributeRef attribute = reader->attribute_list.items[i];
    const ParsedAttribute *parsed = parsed_attribute(reader, attribute);
    if (!parsed->on_value) reject_attribute(reader, attribute);
    merge(value, &parsed->value);
    if (parsed->value.flags & (IR_BYVAL | IR_SRET))
      pointee = read_type(reader, LLVMGetTypeAttributeValue(attribute));
  }
  if (!pointee) return;
  value->pointee_size = pointee->stride;
  if (value->flags & IR_BYVAL && !value->align) value->align = pointee->align;
}

IrAttributes *read_attributes(Reader *reader, LLVMValueRef holder, uint32_t param_count) {
  IrAttributes *attributes = NEW(reader->arena, IrAttributes);
  attributes->calling_convention =
      LLVMIsAFunction(holder) ? LLVMGetFunctionCallConv(holder) : LLVMGetInstructionCallConv(holder);
  llvm_attributes(reader->scratch, holder, (unsigned)LLVMAttributeFunctionIndex, &reader->attribute_list);
  for (size_t i = 0; i < reader->attribute_list.count; i++) {
    const ParsedAttribute *parsed = parsed_attribute(reader, reader->attribute_list.items[i]);
    if (!parsed->on_function) reject_attribute(reader, reader->attribute_list.items[i]);
    attributes->flags |= parsed->function_flags;
    attributes->forbidden |= parsed->forbidden;
    if (!(parsed->function_flags & IR_ALLOCATOR)) continue;
    const char *text = spell_attribute(&reader->speller, reader->attribute_list.items[i]);
    *(starts_with(text, "allocsize") ? &attributes->allocsize : &attributes->allockind) =
        arena_strdup(reader->arena, text);
  }
  read_value_attributes(reader, holder, LLVMAttributeReturnIndex, &attributes->result);
  if (attributes->result.flags & IR_NOFREEOBJ) reader_reject(reader, "attribute nofreeobj on a result");
  IrValueAttributes *params = NEW_ARRAY(reader->arena, IrValueAttributes, param_count);
  for (uint32_t i = 0; i < param_count; i++) read_value_attributes(reader, holder, i + 1, &params[i]);
  attributes->param_count = param_count;
  attributes->params = params;
  return attributes;
}
