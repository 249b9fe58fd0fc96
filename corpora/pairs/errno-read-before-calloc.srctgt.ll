; expect: incorrect
; A failing calloc sets errno, so the load cannot move above it.

@block = global ptr null

declare ptr @__errno_location() nounwind willreturn memory(none)
declare ptr @calloc(i64, i64)

define i32 @src(i64 noundef %n) {
  %m = call ptr @calloc(i64 %n, i64 4)
  %e = call ptr @__errno_location()
  %code = load i32, ptr %e
  store ptr %m, ptr @block
  ret i32 %code
}

define i32 @tgt(i64 noundef %n) {
  %e = call ptr @__errno_location()
  %code = load i32, ptr %e
  %m = call ptr @calloc(i64 %n, i64 4)
  store ptr %m, ptr @block
  ret i32 %code
}
