; expect: incorrect
; A failing realloc sets errno, though its attributes leave that out.

@block = global ptr null

declare ptr @__errno_location() nounwind willreturn memory(none)
declare noalias ptr @realloc(ptr, i64) nounwind willreturn memory(argmem: readwrite, inaccessiblemem: readwrite)

define i32 @src(i64 noundef %n) {
  %e = call ptr @__errno_location()
  store i32 0, ptr %e
  %m = call ptr @realloc(ptr null, i64 %n)
  %code = load i32, ptr %e
  store ptr %m, ptr @block
  ret i32 %code
}

define i32 @tgt(i64 noundef %n) {
  %e = call ptr @__errno_location()
  store i32 0, ptr %e
  %m = call ptr @realloc(ptr null, i64 %n)
  store ptr %m, ptr @block
  ret i32 0
}
