; expect: incorrect
; why: Bytes 4 to 7 are never written.

define void @src(ptr %p) {
  store i32 0, ptr %p
  %q = getelementptr i8, ptr %p, i64 8
  store i32 0, ptr %q
  ret void
}

define void @tgt(ptr initializes((0, 12)) %p) {
  store i32 0, ptr %p
  %q = getelementptr i8, ptr %p, i64 8
  store i32 0, ptr %q
  ret void
}
