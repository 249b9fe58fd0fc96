#include "validator/replay/names.h"

#include "interpreter/pins.h"
#include "ir/demangle.h"
#include "ir/load/listing.h"
#include "validator/replay/recorder.h"

#include <inttypes.h>
#include <string.h>

const char *name_line(Lockstep *lockstep, const IrInst *inst) {
  Arena *arena = lockstep->recorder->arena;
  if (!inst || !inst->block) return "the entry";
  IrPlace place = ir_place(inst);
  if (place.line) return arena_printf(arena, "line %" PRIu32, place.line);
  return arena_printf(arena, "line %" PRIu32 " of @%s", place.position, inst->block->function->global->name);
}

static const char *name_global(Arena *arena, const IrGlobal *global) {
  const char *demangled = ir_demangle(arena, global->name);
  return string_equal(demangled, global->name) ? arena_printf(arena, "@%s", global->name) : demangled;
}

static const char *name_repeated(Arena *arena, const IrInst *site, uint32_t nth) {
  const char *name = site && site->result ? site->result->name : "a byval copy";
  return nth ? arena_printf(arena, "%s#%" PRIu32, name, nth + 1) : arena_strdup(arena, name);
}

const char *name_object(Lockstep *lockstep, SideId side, Object *object) {
  TraceRecorder *recorder = lockstep->recorder;
  if (object->global) return name_global(recorder->arena, object->global);
  if (object->local) return name_repeated(recorder->arena, object->site, object->nth);
  Object *source = side == SOURCE ? object : object_info(lockstep, object)->counterpart;
  const char *name = map_get_pointer(&recorder->names, source);
  if (name) return name;
  uint32_t number = (uint32_t)recorder->objects.count;
  name = number < 26 ? arena_printf(recorder->arena, "%c", 'A' + (int)number)
                     : arena_printf(recorder->arena, "%c%" PRIu32, 'A' + (int)(number % 26), number / 26);
  map_put_pointer(lockstep->arena, &recorder->names, source, name);
  PUSH(lockstep->arena, &recorder->objects, source);
  return name;
}

const char *name_place(Lockstep *lockstep, SideId side, Object *object, uint64_t offset) {
  const char *name = name_object(lockstep, side, object);
  int64_t distance = sign_extend(offset & low_bits(lockstep->pointer_type.bits), lockstep->pointer_type.bits);
  return distance ? arena_printf(lockstep->recorder->arena, "%s%+" PRId64, name, distance) : name;
}

const char *name_group(Lockstep *lockstep, SideId side, const Origin *origin) {
  TraceRecorder *recorder = lockstep->recorder;
  if (!origin || origin->group == NO_GROUP) return NULL;
  if (origin->group == STRIPPED_GROUP) return "the stripped group";
  if (origin->group == FIRST_GROUP)
    return arena_printf(recorder->arena, "the first group of %s",
                        name_object(lockstep, side, origin->object));
  if (is_laundered_group(origin->group)) {
    Launder launder = machine_of(lockstep, side)->launders.items[origin->group - FIRST_LAUNDERED_GROUP];
    return arena_printf(recorder->arena, "the group of %s",
                        name_repeated(recorder->arena, launder.site, launder.nth));
  }
  uint64_t number = map_get(&recorder->outside_groups, origin->group);
  if (!number)
    map_put(lockstep->arena, &recorder->outside_groups, origin->group,
            number = recorder->outside_groups.count + 1);
  return arena_printf(recorder->arena, "outside group %" PRIu64, number);
}

static void add_float(Text *text, const IrType *type, uint64_t bits) {
  if (type->format == IR_DOUBLE) {
    double number;
    memcpy(&number, &bits, sizeof number);
    text_printf(text, "%.17g", number);
  } else {
    float number;
    memcpy(&number, &(uint32_t){(uint32_t)bits}, sizeof number);
    text_printf(text, "%.9g", (double)number);
  }
}

static void add_number(Text *text, const IrType *type, const Scalar *value) {
  enum { LONGEST_DECIMAL = 1 << 20 };
  int64_t number = sign_extend(value->bits, type->bits);
  if (type->kind == IR_PTR && !value->bits) {
    text_add(text, "null");
  } else if (type->kind == IR_FLOAT && (type->format == IR_DOUBLE || type->format == IR_SINGLE)) {
    add_float(text, type, value->bits);
  } else if (type->bits == 1) {
    text_add(text, value->bits ? "true" : "false");
  } else if (type->kind == IR_INT && scalar_saturated(value, type->bits) == value->bits &&
             (type->bits <= 64 || number >= 0) &&
             (type->bits <= 32 || (number > -LONGEST_DECIMAL && number < LONGEST_DECIMAL))) {
    text_printf(text, "%" PRId64, number);
  } else {
    uint32_t top = word_count(type->bits) - 1;
    while (top && !scalar_word(value, top)) top--;
    text_printf(text, "0x%" PRIx64, scalar_word(value, top));
    while (top--) text_printf(text, "%016" PRIx64, scalar_word(value, top));
  }
}

const char *name_function_at(Lockstep *lockstep, uint64_t address) {
  uint64_t number = map_get(&lockstep->recorder->functions, address);
  return number ? arena_printf(lockstep->recorder->arena, "fn%" PRIu64, number) : NULL;
}

static void add_scalar(Lockstep *lockstep, SideId side, Text *text, const IrType *type, const Scalar *value) {
  Object *object = origin_object(value->origin);
  bool undef = value->marks & MARK_UNDEF;
  const char *function = type->kind == IR_PTR ? name_function_at(lockstep, value->bits) : NULL;
  if (is_poison(value)) {
    text_add(text, "poison");
  } else if (function) {
    text_add(text, function);
  } else if (undef && value->unknown == low_bits(type->bits)) {
    text_add(text, "undef");
  } else if (object && type->bits == lockstep->pointer_type.bits &&
             (type->kind == IR_PTR || object_holds(object, value->bits, 0))) {
    text_printf(text, "%s%s", object->global && object->global->function ? "" : "&",
                name_place(lockstep, side, object, value->bits - object->address));
  } else {
    add_number(text, type, value);
    if (undef) text_add(text, " (partly undef)");
  }
}

const char *name_value(Lockstep *lockstep, SideId side, const IrType *type, const Scalar *value) {
  Text text = {.arena = lockstep->recorder->arena};
  if (type->kind < IR_STRUCT) {
    add_scalar(lockstep, side, &text, type, value);
    return text_string(&text);
  }
  text_add(&text, type->kind == IR_VECTOR ? "<" : "{");
  for (uint64_t i = 0; i < type->scalar_count; i++) {
    if (i) text_add(&text, ", ");
    add_scalar(lockstep, side, &text, type->scalars[i].type, &value[i]);
  }
  text_add(&text, type->kind == IR_VECTOR ? ">" : "}");
  return text_string(&text);
}

const char *name_value_in_group(Lockstep *lockstep, SideId side, const IrType *type, const Scalar *value) {
  const char *name = name_value(lockstep, side, type, value);
  if (type->kind != IR_PTR || is_poison(value) || !value->origin || value->origin->group <= FIRST_GROUP ||
      name_function_at(lockstep, value->bits))
    return name;
  return arena_printf(lockstep->recorder->arena, "%s in %s", name, name_group(lockstep, side, value->origin));
}

const char *name_callee(Lockstep *lockstep, SideId side) {
  const ConcreteCall *call = &machine_of(lockstep, side)->call;
  if (call->function) return name_global(lockstep->recorder->arena, call->function->global);
  Map *functions = &lockstep->recorder->functions;
  if (!map_get(functions, call->callee.bits))
    map_put(lockstep->arena, functions, call->callee.bits, functions->count + 1);
  return name_function_at(lockstep, call->callee.bits);
}
