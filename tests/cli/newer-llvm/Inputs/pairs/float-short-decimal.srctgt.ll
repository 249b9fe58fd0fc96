; expect: correct
; why: LLVM 23 prints a short decimal that is not exact, and the reader rounds it to the nearest float.

define i32 @src() {
  %bits = bitcast float 1.000000e-01 to i32
  ret i32 %bits
}

define i32 @tgt() {
  ret i32 1036831949
}
