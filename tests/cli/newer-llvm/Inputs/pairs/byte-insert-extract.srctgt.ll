; expect: correct
; why: The instructions of LLVM 24 give back the bits that were put at the same offset.

define i8 @src(b32 %word, i8 %part) {
  %filled = bitinsert b32 %word, i8 %part, i32 8
  %back = bitextract i8, b32 %filled, i32 8
  ret i8 %back
}

define i8 @tgt(b32 %word, i8 %part) {
  ret i8 %part
}
