; expect: incorrect
; why: Bit 0 is the least significant, so offset 8 is the second byte.

define i8 @src() {
  %byte = bitextract i8, b32 67305985, i32 8
  ret i8 %byte
}

define i8 @tgt() {
  ret i8 3
}
