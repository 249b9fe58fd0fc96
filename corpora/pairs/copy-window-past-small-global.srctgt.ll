; expect: incorrect
; With %s = @g and %n = 4 the copy reads @g, so the store to @g cannot move below it.

@g = global i32 0

define i64 @src(ptr %s, i64 %n) {
  %d = alloca i64
  store i64 0, ptr %d
  store i32 7, ptr @g
  call void @llvm.memcpy.p0.p0.i64(ptr %d, ptr %s, i64 %n, i1 false)
  %v = load i64, ptr %d
  ret i64 %v
}

define i64 @tgt(ptr %s, i64 %n) {
  %d = alloca i64
  store i64 0, ptr %d
  call void @llvm.memcpy.p0.p0.i64(ptr %d, ptr %s, i64 %n, i1 false)
  store i32 7, ptr @g
  %v = load i64, ptr %d
  ret i64 %v
}

declare void @llvm.memcpy.p0.p0.i64(ptr, ptr, i64, i1)
