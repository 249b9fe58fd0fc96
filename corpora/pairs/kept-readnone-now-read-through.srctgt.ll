; expect: incorrect
; why: The target adds a load through a readnone parameter.

define i32 @src(ptr readnone dereferenceable(4) align 4 %p) {
  ret i32 0
}

define i32 @tgt(ptr readnone dereferenceable(4) align 4 %p) {
  %v = load i32, ptr %p
  ret i32 0
}
