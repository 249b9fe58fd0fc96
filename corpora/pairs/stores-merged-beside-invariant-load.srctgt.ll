; expect: correct
; The source writes the same bytes, so they are not invariant.

define i32 @src(ptr %p, ptr %q) {
  %v = load i32, ptr %p, !invariant.load !0
  %r = getelementptr i8, ptr %q, i64 4
  store i32 0, ptr %q
  store i32 0, ptr %r
  store i32 9, ptr %q
  ret i32 %v
}

define i32 @tgt(ptr %p, ptr %q) {
  %v = load i32, ptr %p, !invariant.load !0
  store i64 0, ptr %q, align 4
  store i32 9, ptr %q
  ret i32 %v
}

!0 = !{}
