; expect: unknown
; The callee may pin another value each time, which the replay does not try.

declare void @init(ptr, i64)

define void @src() {
  %a = alloca i64
  call void @llvm.lifetime.start.p0(ptr %a)
  call void @init(ptr %a, i64 1)
  call void @llvm.lifetime.end.p0(ptr %a)
  call void @llvm.lifetime.start.p0(ptr %a)
  call void @init(ptr %a, i64 2)
  call void @llvm.lifetime.end.p0(ptr %a)
  ret void
}

define void @tgt() {
  %a = alloca i64
  call void @llvm.lifetime.start.p0(ptr %a)
  call void @init(ptr %a, i64 1)
  call void @init(ptr %a, i64 2)
  call void @llvm.lifetime.end.p0(ptr %a)
  ret void
}
