; expect: correct
; Eight bytes do not fit into @g.

@g = global i32 0

define i64 @src(ptr %s) {
  store i32 7, ptr @g
  %v = load i64, ptr %s
  ret i64 %v
}

define i64 @tgt(ptr %s) {
  %v = load i64, ptr %s
  store i32 7, ptr @g
  ret i64 %v
}
