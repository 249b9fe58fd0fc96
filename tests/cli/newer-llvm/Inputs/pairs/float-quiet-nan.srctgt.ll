; expect: correct
; why: LLVM 23 prints the preferred quiet NaN by name.

define i32 @src() {
  %bits = bitcast float +qnan to i32
  ret i32 %bits
}

define i32 @tgt() {
  ret i32 2143289344
}
