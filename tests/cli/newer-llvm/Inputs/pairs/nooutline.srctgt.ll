; expect: correct
; why: LLVM 23 turns this hint from a string into a keyword.

define i32 @src(i32 %x) nooutline {
  %y = add i32 %x, %x
  ret i32 %y
}

define i32 @tgt(i32 %x) nooutline {
  %y = shl i32 %x, 1
  ret i32 %y
}
