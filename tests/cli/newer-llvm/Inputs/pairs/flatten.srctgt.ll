; expect: correct
; why: The attribute of LLVM 23 is a hint to the inliner.

define i32 @src(i32 %x) flatten {
  %y = add i32 %x, %x
  ret i32 %y
}

define i32 @tgt(i32 %x) flatten {
  %y = shl i32 %x, 1
  ret i32 %y
}
