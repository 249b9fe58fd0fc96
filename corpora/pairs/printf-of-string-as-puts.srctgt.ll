; expect: correct
; C asks for a string at %s, so the pointer that puts gets is dereferenceable.

target triple = "x86_64-unknown-linux-gnu"
@format = private unnamed_addr constant [4 x i8] c"%s\0A\00", align 1
declare i32 @printf(ptr, ...)
declare i32 @puts(ptr)

define void @src(ptr noundef %text) {
  %n = call i32 (ptr, ...) @printf(ptr @format, ptr %text)
  ret void
}

define void @tgt(ptr noundef %text) {
  %n = call i32 @puts(ptr nonnull dereferenceable(1) %text)
  ret void
}
