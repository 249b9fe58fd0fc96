; expect: correct
; A pointer difference is divided exactly and multiplied again, as in std::copy.

declare void @use(i64)

define void @src(i64 %bytes) {
  %count = sdiv exact i64 %bytes, 8
  %size = mul i64 8, %count
  call void @use(i64 %size)
  ret void
}

define void @tgt(i64 %bytes) {
  call void @use(i64 %bytes)
  ret void
}
