; expect: correct
; Only the pointer that asks for errno sees an allocator set it.

@block = global ptr null

declare ptr @__errno_location() nounwind willreturn memory(none)
declare ptr @malloc(i64)

define i32 @src(ptr %p, i64 noundef %n) {
  %e = call ptr @__errno_location()
  store i32 0, ptr %e
  store i32 3, ptr %p
  %m = call ptr @malloc(i64 %n)
  %code = load i32, ptr %p
  store ptr %m, ptr @block
  ret i32 %code
}

define i32 @tgt(ptr %p, i64 noundef %n) {
  %e = call ptr @__errno_location()
  store i32 0, ptr %e
  store i32 3, ptr %p
  %m = call ptr @malloc(i64 %n)
  store ptr %m, ptr @block
  ret i32 3
}
