; expect: correct
; why: Both sides forward the variadic arguments.

declare void @g(ptr, ...)

define void @src(ptr %p, ...) {
  %q = getelementptr i32, ptr %p, i64 2
  musttail call void (ptr, ...) @g(ptr %q, ...)
  ret void
}

define void @tgt(ptr %p, ...) {
  %q = getelementptr i8, ptr %p, i64 8
  musttail call void (ptr, ...) @g(ptr %q, ...)
  ret void
}
