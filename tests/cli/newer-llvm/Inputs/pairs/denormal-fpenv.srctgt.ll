; expect: correct
; why: LLVM 23 makes the denormal mode a keyword, and integer code does not depend on it.

define i32 @src(i32 %x) denormal_fpenv(preservesign) {
  %y = add i32 %x, %x
  ret i32 %y
}

define i32 @tgt(i32 %x) denormal_fpenv(preservesign) {
  %y = shl i32 %x, 1
  ret i32 %y
}
