; expect: correct
; why: LLVM 23 prints a float by its own 32 bits.

define i32 @src() {
  %bits = bitcast float f0x3EAAAAAB to i32
  ret i32 %bits
}

define i32 @tgt() {
  ret i32 1051372203
}
