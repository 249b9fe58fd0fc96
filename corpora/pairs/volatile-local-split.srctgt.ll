; expect: correct
; why: Nobody knows where a private local lies.

define void @src(i32 %x) {
  %pair = alloca [2 x i32]
  %second = getelementptr i32, ptr %pair, i64 1
  store volatile i32 %x, ptr %second
  ret void
}

define void @tgt(i32 %x) {
  %second = alloca i32
  store volatile i32 %x, ptr %second
  ret void
}
