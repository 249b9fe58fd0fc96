; expect: correct
; why: LLVM 23 prints infinities by name.

define i64 @src() {
  %bits = bitcast double -inf to i64
  ret i64 %bits
}

define i64 @tgt() {
  ret i64 -4503599627370496
}
