; expect: correct
; why: The attribute of LLVM 23 only hides a body from analyses of its callers.

define i32 @src(i32 %x) noipa {
  %y = add i32 %x, %x
  ret i32 %y
}

define i32 @tgt(i32 %x) noipa {
  %y = shl i32 %x, 1
  ret i32 %y
}
