; expect: correct
; why: LLVM 23 prints the bits of a double with the same prefix.

define i64 @src() {
  %bits = bitcast double f0x3FD5555555555555 to i64
  ret i64 %bits
}

define i64 @tgt() {
  ret i64 4599676419421066581
}
