; expect: correct
; why: The first byte in memory is the most significant.

target datalayout = "E"

define i8 @src(ptr %p, i32 %x) {
  store i32 %x, ptr %p
  %b = load i8, ptr %p
  ret i8 %b
}

define i8 @tgt(ptr %p, i32 %x) {
  store i32 %x, ptr %p
  %high = lshr i32 %x, 24
  %b = trunc i32 %high to i8
  ret i8 %b
}
