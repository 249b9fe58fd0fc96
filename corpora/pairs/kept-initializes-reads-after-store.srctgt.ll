; expect: correct
; why: A load after the store is allowed.

define i32 @src(ptr initializes((0, 4)) %p) {
  store i32 1, ptr %p
  ret i32 1
}

define i32 @tgt(ptr initializes((0, 4)) %p) {
  store i32 1, ptr %p
  %v = load i32, ptr %p
  ret i32 %v
}
