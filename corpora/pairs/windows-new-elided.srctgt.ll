; expect: correct
; why: A new-expression need not allocate, in the Microsoft ABI as in any other.

target triple = "x86_64-pc-windows-msvc"

declare nonnull ptr @"??2@YAPEAX_K@Z"(i64) nobuiltin allocsize(0)
declare void @"??3@YAXPEAX_K@Z"(ptr, i64) nobuiltin nounwind

define i32 @src(i32 %x) {
  %p = call ptr @"??2@YAPEAX_K@Z"(i64 4) builtin
  store i32 %x, ptr %p
  %v = load i32, ptr %p
  call void @"??3@YAXPEAX_K@Z"(ptr %p, i64 4) builtin
  ret i32 %v
}

define i32 @tgt(i32 %x) {
  ret i32 %x
}
