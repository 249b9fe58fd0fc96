; expect: incorrect
; A copy of one byte may read @flag, though the later load is wider.

@flag = global i8 0

define i128 @src(ptr %s, i64 %n) {
  %d = alloca [2 x i64]
  store i128 0, ptr %d, align 8
  call void @llvm.memcpy.p0.p0.i64(ptr %d, ptr %s, i64 %n, i1 false)
  store i8 7, ptr @flag
  %v = load i128, ptr %d, align 8
  ret i128 %v
}

define i128 @tgt(ptr %s, i64 %n) {
  %d = alloca [2 x i64]
  store i128 0, ptr %d, align 8
  store i8 7, ptr @flag
  call void @llvm.memcpy.p0.p0.i64(ptr %d, ptr %s, i64 %n, i1 false)
  %v = load i128, ptr %d, align 8
  ret i128 %v
}
