; expect: correct
; why: The bytes are 1, 2, 3 and 4, and a bitcast keeps their order.

target datalayout = "E"

@table = constant [2 x i16] [i16 258, i16 772]

define i8 @src() {
  %w = load i32, ptr @table, align 2
  %v = bitcast i32 %w to <4 x i8>
  %b = extractelement <4 x i8> %v, i32 1
  ret i8 %b
}

define i8 @tgt() {
  ret i8 2
}
