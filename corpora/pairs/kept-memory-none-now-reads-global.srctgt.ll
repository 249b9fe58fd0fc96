; expect: incorrect
; why: Even an unused load breaks memory(none).

@g = global i32 0

define i32 @src() memory(none) {
  ret i32 0
}

define i32 @tgt() memory(none) {
  %v = load i32, ptr @g
  ret i32 0
}
