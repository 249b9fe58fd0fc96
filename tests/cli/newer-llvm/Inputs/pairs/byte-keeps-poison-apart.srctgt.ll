; expect: incorrect unknown
; why: One poison byte leaves the others of a byte value alone, but spoils an integer.

define b16 @src(i8 %low) {
  %word = bitinsert b16 poison, i8 %low, i32 0
  ret b16 %word
}

define b16 @tgt(i8 %low) {
  %word = bitinsert b16 poison, i8 %low, i32 0
  %number = bitcast b16 %word to i16
  %back = bitcast i16 %number to b16
  ret b16 %back
}
