; expect: correct
; why: A part that reaches past the end is poison.

define i16 @src(b32 %word) {
  %part = bitextract i16, b32 %word, i32 24
  ret i16 %part
}

define i16 @tgt(b32 %word) {
  ret i16 poison
}
