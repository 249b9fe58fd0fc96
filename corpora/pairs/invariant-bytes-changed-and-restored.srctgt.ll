; expect: incorrect
; Memory under !invariant.load may not change even for a moment.

define i32 @src(ptr %p) {
  %v = load i32, ptr %p, !invariant.load !0
  store i32 %v, ptr %p
  ret i32 %v
}

define i32 @tgt(ptr %p) {
  %v = load i32, ptr %p, !invariant.load !0
  store i32 1, ptr %p
  store i32 %v, ptr %p
  ret i32 %v
}

!0 = !{}
