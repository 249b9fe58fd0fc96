// One table of what stands around the generated functions, spelled so that LLVM 14 and later parse it.
#include "fuzz/ir/generator/symbols.h"

#define NEEDS(name) SYMBOL_BIT(SYMBOL_##name)
#define VPTR(class) "ptr getelementptr inbounds (i8, ptr @vtable." class ", i64 16)"
#define OBJECT(class, link, data)                                                                            \
  "{ ptr, ptr, [4 x i64] } { " VPTR(class) ", ptr " link ", [4 x i64] " data " }"
#define VTABLE(first, second)                                                                                \
  "constant [4 x ptr] [ptr null, ptr null, ptr " first ", ptr " second "], align 8"
#define DATA_OF_THIS "entry:\n  %data = getelementptr inbounds i8, ptr %this, i64 16\n"

typedef struct Definition {
  const char *name, *text;
  SymbolSet needs;
  const char *closed_text; // null if the same
  SymbolSet closed_needs;
} Definition;

// clang-format off
static const Definition DEFINITIONS[SYMBOL_COUNT] = {
  [SYMBOL_LAUNDER] = {"@llvm.launder.invariant.group.p0", .text = "declare ptr @llvm.launder.invariant.group.p0(ptr)"},
  [SYMBOL_STRIP] = {"@llvm.strip.invariant.group.p0", .text = "declare ptr @llvm.strip.invariant.group.p0(ptr)"},
  [SYMBOL_ASSUME] = {"@llvm.assume", .text = "declare void @llvm.assume(i1)"},
  [SYMBOL_MEMCPY] = {"@llvm.memcpy.p0.p0.i64", .text = "declare void @llvm.memcpy.p0.p0.i64(ptr, ptr, i64, i1)"},
  [SYMBOL_MEMMOVE] = {"@llvm.memmove.p0.p0.i64", .text = "declare void @llvm.memmove.p0.p0.i64(ptr, ptr, i64, i1)"},
  [SYMBOL_MEMSET] = {"@llvm.memset.p0.i64", .text = "declare void @llvm.memset.p0.i64(ptr, i8, i64, i1)"},
  [SYMBOL_PTRMASK] = {"@llvm.ptrmask.p0.i64", .text = "declare ptr @llvm.ptrmask.p0.i64(ptr, i64)"},
  [SYMBOL_MALLOC] = {"@malloc", .text = "declare noalias ptr @malloc(i64)"},
  [SYMBOL_FREE] = {"@free", .text = "declare void @free(ptr)"},
  [SYMBOL_NEW] = {"@_Znwm", .text = "declare noalias nonnull ptr @_Znwm(i64) nobuiltin allocsize(0)"},
  [SYMBOL_DELETE] = {"@_ZdlPv", .text = "declare void @_ZdlPv(ptr) nobuiltin nounwind"},
  [SYMBOL_PERSONALITY] = {"@__gxx_personality_v0", .text = "declare i32 @__gxx_personality_v0(...)"},
  [SYMBOL_PRINTF] = {"@printf",
    .text = "@format = private constant [6 x i8] c\"%lld\\0A\\00\"\ndeclare i32 @printf(ptr, ...)"},
  [SYMBOL_TRACE] = {"@trace", "declare void @trace(i64) inaccessiblememonly nounwind willreturn", 0,
    "define void @trace(i64 %value) noinline {\nentry:\n"
    "  %length = call i32 (ptr, ...) @printf(ptr @format, i64 %value)\n  ret void\n}", NEEDS(PRINTF)},
  [SYMBOL_OPAQUE] = {"@opaque", "declare void @opaque(ptr)", 0,
    "define void @opaque(ptr %this) noinline {\nentry:\n  ret void\n}", 0},
  [SYMBOL_UPDATE] = {"@update", "declare void @update(ptr nocapture) argmemonly nounwind willreturn", 0,
    "define void @update(ptr %this) noinline {\n" DATA_OF_THIS
    "  store i64 41, ptr %data, align 8\n  ret void\n}", 0},
  [SYMBOL_INSPECT] = {"@inspect", "declare noundef i64 @inspect(ptr) readonly nounwind willreturn", 0,
    "define i64 @inspect(ptr %this) noinline {\n" DATA_OF_THIS
    "  %value = load i64, ptr %data, align 8\n  ret i64 %value\n}", 0},
  [SYMBOL_FOLLOW] = {"@follow", "declare noundef align 8 dereferenceable(48) ptr @follow(ptr)", 0,
    "define ptr @follow(ptr %this) noinline {\nentry:\n  %link = getelementptr inbounds i8, ptr %this, i64 8\n"
    "  %next = load ptr, ptr %link, align 8\n  ret ptr %next\n}", 0},
  [SYMBOL_IDENTITY] = {"@identity", "declare ptr @identity(ptr returned) nounwind", 0,
    "define ptr @identity(ptr %this) noinline {\nentry:\n  ret ptr %this\n}", 0},
  [SYMBOL_DECIDE] = {"@decide", "declare noundef i1 @decide(ptr)", 0,
    "define i1 @decide(ptr %this) noinline {\n" DATA_OF_THIS
    "  %value = load i8, ptr %data, align 8\n  %odd = trunc i8 %value to i1\n  ret i1 %odd\n}", 0},
  [SYMBOL_METHOD_A] = {"@method.a", "declare void @method.a(ptr)", 0,
    "define void @method.a(ptr %this) {\nentry:\n  call void @trace(i64 -1)\n  ret void\n}", NEEDS(TRACE)},
  [SYMBOL_METHOD_B] = {"@method.b", "declare void @method.b(ptr)", 0,
    "define void @method.b(ptr %this) {\nentry:\n  call void @trace(i64 -2)\n  ret void\n}", NEEDS(TRACE)},
  [SYMBOL_METHOD_C] = {"@method.c",
    "define linkonce_odr void @method.c(ptr %this) {\nentry:\n  call void @opaque(ptr %this)\n  ret void\n}", NEEDS(OPAQUE),
    "define void @method.c(ptr %this) {\nentry:\n  call void @trace(i64 -3)\n  ret void\n}", NEEDS(TRACE)},
  [SYMBOL_VTABLE_A] = {"@vtable.a", "@vtable.a = " VTABLE("@method.a", "@method.b"),
    .needs = NEEDS(METHOD_A) | NEEDS(METHOD_B)},
  [SYMBOL_VTABLE_B] = {"@vtable.b", "@vtable.b = " VTABLE("@method.b", "@method.a"),
    .needs = NEEDS(METHOD_A) | NEEDS(METHOD_B)},
  [SYMBOL_VTABLE_C] = {"@vtable.c", "@vtable.c = linkonce_odr " VTABLE("@method.c", "@method.b"),
    .needs = NEEDS(METHOD_C) | NEEDS(METHOD_B)},
  [SYMBOL_OBJECT] = {"@object", "@object = external global [6 x i64], align 8", 0,
    "@object = global " OBJECT("a", "@object", "[i64 1, i64 2, i64 3, i64 4]") ", align 8", NEEDS(VTABLE_A)},
  [SYMBOL_HIDDEN_OBJECT] = {"@hidden",
    "@hidden = internal global " OBJECT("b", "@object", "zeroinitializer") ", align 8",
    .needs = NEEDS(VTABLE_B) | NEEDS(OBJECT)},
  [SYMBOL_CONSTANT_OBJECT] = {"@prototype",
    "@prototype = constant " OBJECT("a", "@object", "[i64 5, i64 6, i64 7, i64 8]") ", align 8",
    .needs = NEEDS(VTABLE_A) | NEEDS(OBJECT)},
  [SYMBOL_LINK] = {"@link", "@link = internal global ptr @object, align 8", .needs = NEEDS(OBJECT)},
  [SYMBOL_COUNTER] = {"@counter", .text = "@counter = internal global i64 0, align 8"},
  // The access tags are !1, !2 and !3, for the vptr, the link and the data.
  [SYMBOL_TBAA] = {"",
    .text = "!1 = !{!5, !5, i64 0}\n!2 = !{!6, !6, i64 0}\n!3 = !{!7, !7, i64 0}\n!4 = !{!\"root\"}\n"
    "!5 = !{!\"vtable pointer\", !4, i64 0}\n!6 = !{!\"link\", !4, i64 0}\n!7 = !{!\"data\", !4, i64 0}"},
};
// clang-format on

const char *symbol_name(HelperSymbol symbol) {
  return DEFINITIONS[symbol].name;
}

void symbols_print(Text *text, SymbolSet symbols, bool closed) {
  // A symbol needs only earlier ones, so one walk backwards finds them all.
  for (size_t i = SYMBOL_COUNT; i-- > 0;) {
    if (!(symbols & SYMBOL_BIT(i))) continue;
    const Definition *definition = &DEFINITIONS[i];
    bool replaced = closed && definition->closed_text;
    symbols |= replaced ? definition->closed_needs : definition->needs;
    text_add(text, replaced ? definition->closed_text : definition->text);
    text_add(text, "\n");
  }
}
