; expect: incorrect
; A failing malloc sets errno, as its errnomem effect allows, so the cleared value cannot be forwarded.
target triple = "x86_64-unknown-linux-gnu"
declare ptr @__errno_location() nounwind willreturn memory(none)
declare noalias ptr @malloc(i64) nounwind willreturn allockind("alloc,uninitialized") allocsize(0) memory(inaccessiblemem: readwrite, errnomem: write) "alloc-family"="malloc"
define i32 @src(ptr noalias %buffer, i64 %n) {
  %e = call ptr @__errno_location()
  store i32 0, ptr %e, align 4
  %m = call ptr @malloc(i64 %n)
  %code = load i32, ptr %e, align 4
  store ptr %m, ptr %buffer, align 8
  ret i32 %code
}
define i32 @tgt(ptr noalias %buffer, i64 %n) {
  %e = call ptr @__errno_location()
  store i32 0, ptr %e, align 4
  %m = call ptr @malloc(i64 %n)
  store ptr %m, ptr %buffer, align 8
  ret i32 0
}
