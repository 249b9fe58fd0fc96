#include "interpreter/rtti.h"

#include "interpreter/pointers.h"

#include <string.h>

enum { MAX_SUBOBJECTS = 4096, VIRTUAL_BASE = 1, PUBLIC_BASE = 2, OFFSET_SHIFT = 8 };

// One path from an object to one of its bases, or to itself.
typedef struct Subobject {
  Scalar type, pointer;
  bool is_public;
} Subobject;

typedef VEC(Subobject) Subobjects;

static int64_t word_size(const Runtime *runtime) {
  return pointer_width(&runtime->machine) / 8;
}

// A type info's own class shows in the name of its vtable.
static bool is_of_class(Runtime *runtime, const Scalar *type, const char *class_name) {
  Scalar vtable;
  if (!runtime_load_pointer(runtime, type, 0, &vtable)) return false;
  const Object *object = origin_object(vtable.origin);
  return object && object->global && strstr(object->global->name, class_name);
}

static void add_listed_bases(Runtime *runtime, const Subobject *derived, Subobjects *found) {
  int64_t word = word_size(runtime), count;
  if (!runtime_load_number(runtime, &derived->type, 2 * word + 4, 4, &count)) return;
  for (int64_t i = 0, entry = 2 * word + 8; i < count; i++, entry += 2 * word) {
    Subobject base = *derived;
    Scalar vtable;
    int64_t flags;
    if (!runtime_load_pointer(runtime, &derived->type, entry, &base.type) ||
        !runtime_load_number(runtime, &derived->type, entry + word, (uint32_t)word, &flags))
      return;
    int64_t offset = flags >> OFFSET_SHIFT;
    // The offset of a virtual base is in the vtable. A null pointer has none, and stays null.
    if ((flags & VIRTUAL_BASE) && derived->pointer.bits &&
        !(runtime_load_pointer(runtime, &derived->pointer, 0, &vtable) &&
          runtime_load_number(runtime, &vtable, offset, (uint32_t)word, &offset)))
      return;
    if (derived->pointer.bits)
      base.pointer = pointer_add(&runtime->machine, &derived->pointer, (uint64_t)offset);
    base.is_public &= (flags & PUBLIC_BASE) != 0;
    PUSH(runtime->machine.arena, found, base);
  }
}

static Subobjects subobjects_of(Runtime *runtime, const Scalar *type, const Scalar *pointer) {
  Subobjects found = {0};
  PUSH(runtime->machine.arena, &found, (Subobject){*type, *pointer, true});
  for (size_t i = 0; i < found.count && !machine_failed(&runtime->machine); i++) {
    Subobject derived = found.items[i], base = derived;
    if (found.count > MAX_SUBOBJECTS)
      machine_give_up(&runtime->machine, STOP_LIMIT, "a class with too many bases");
    if (is_of_class(runtime, &derived.type, "__vmi_class_type_info"))
      add_listed_bases(runtime, &derived, &found);
    else if (is_of_class(runtime, &derived.type, "__si_class_type_info") &&
             runtime_load_pointer(runtime, &derived.type, 2 * word_size(runtime), &base.type))
      PUSH(runtime->machine.arena, &found, base);
  }
  runtime->machine.memory_used += found.capacity * sizeof *found.items;
  return found;
}

// The one base of this type, if there is no other and some path to it is public.
static const Subobject *find_unique(const Subobjects *all, const Scalar *type) {
  const Subobject *found = NULL;
  for (size_t i = 0; i < all->count; i++) {
    const Subobject *candidate = &all->items[i];
    if (candidate->type.bits != type->bits) continue;
    if (found && found->pointer.bits != candidate->pointer.bits) return NULL;
    if (!found || candidate->is_public) found = candidate;
  }
  return found && found->is_public ? found : NULL;
}

static bool has_public_base(const Subobjects *all, const Scalar *type, const Scalar *pointer) {
  for (size_t i = 0; i < all->count; i++)
    if (all->items[i].is_public && all->items[i].type.bits == type->bits &&
        all->items[i].pointer.bits == pointer->bits)
      return true;
  return false;
}

Scalar rtti_dynamic_cast(Runtime *runtime, const Scalar *object, const Scalar *from, const Scalar *to) {
  int64_t word = word_size(runtime), to_top;
  Scalar vtable, type;
  if (!runtime_load_pointer(runtime, object, 0, &vtable) ||
      !runtime_load_pointer(runtime, &vtable, -word, &type) ||
      !runtime_load_number(runtime, &vtable, -2 * word, (uint32_t)word, &to_top))
    return (Scalar){0};
  Scalar whole = pointer_add(&runtime->machine, object, (uint64_t)to_top);
  Subobjects all = subobjects_of(runtime, &type, &whole);
  // A downcast needs exactly one object of the wanted type that has this one as a public base.
  const Subobject *derived = NULL;
  bool ambiguous = false;
  for (size_t i = 0; i < all.count; i++) {
    const Subobject *candidate = &all.items[i];
    if (candidate->type.bits != to->bits) continue;
    Subobjects bases = subobjects_of(runtime, to, &candidate->pointer);
    if (!has_public_base(&bases, from, object)) continue;
    ambiguous |= derived && derived->pointer.bits != candidate->pointer.bits;
    derived = candidate;
  }
  if (!derived || ambiguous) derived = has_public_base(&all, from, object) ? find_unique(&all, to) : NULL;
  return derived ? derived->pointer : (Scalar){0};
}

static bool converts_to_base(Runtime *runtime, const Scalar *type, const Scalar *base, Scalar *pointer) {
  Subobjects all = subobjects_of(runtime, type, pointer);
  const Subobject *found = find_unique(&all, base);
  if (found) *pointer = found->pointer;
  return found;
}

static const char *name_of(const Scalar *type) {
  const Object *object = origin_object(type->origin);
  return object && object->global ? object->global->name : "";
}

static bool catches_pointer(Runtime *runtime, const Scalar *thrown, const Scalar *wanted, Scalar *pointer) {
  int64_t word = word_size(runtime), thrown_qualifiers, wanted_qualifiers;
  const char *from = name_of(thrown), *to = name_of(wanted);
  if (thrown->bits == wanted->bits || string_equal(to, "_ZTIPKv")) return true;
  if (string_equal(to, "_ZTIPv")) return !starts_with(from, "_ZTIPK");
  if (starts_with(to, "_ZTIPK") && string_equal(to + strlen("_ZTIPK"), from + strlen("_ZTIP"))) return true;
  Scalar thrown_pointee, wanted_pointee;
  return is_of_class(runtime, thrown, "__pointer_type_info") &&
         is_of_class(runtime, wanted, "__pointer_type_info") &&
         runtime_load_number(runtime, thrown, 2 * word, 4, &thrown_qualifiers) &&
         runtime_load_number(runtime, wanted, 2 * word, 4, &wanted_qualifiers) &&
         !(thrown_qualifiers & ~wanted_qualifiers) &&
         runtime_load_pointer(runtime, thrown, 3 * word, &thrown_pointee) &&
         runtime_load_pointer(runtime, wanted, 3 * word, &wanted_pointee) &&
         converts_to_base(runtime, &thrown_pointee, &wanted_pointee, pointer);
}

bool rtti_catches(Runtime *runtime, const Scalar *thrown, const Scalar *wanted, Scalar *object) {
  if (!starts_with(name_of(wanted), "_ZTIP")) return converts_to_base(runtime, thrown, wanted, object);
  // A handler for a pointer gets the pointer itself.
  Scalar pointer = {0};
  if (!string_equal(name_of(thrown), "_ZTIDn") &&
      !(starts_with(name_of(thrown), "_ZTIP") && runtime_load_pointer(runtime, object, 0, &pointer) &&
        catches_pointer(runtime, thrown, wanted, &pointer)))
    return false;
  *object = pointer;
  return true;
}
