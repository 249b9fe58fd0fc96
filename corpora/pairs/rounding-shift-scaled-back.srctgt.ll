; expect: incorrect
; Without `exact`, the shift loses the low bits.

declare void @use(i64)

define void @src(i64 %bytes) {
  %count = ashr i64 %bytes, 3
  %size = mul i64 8, %count
  call void @use(i64 %size)
  ret void
}

define void @tgt(i64 %bytes) {
  call void @use(i64 %bytes)
  ret void
}
