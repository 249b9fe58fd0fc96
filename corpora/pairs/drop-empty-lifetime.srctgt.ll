; expect: correct
; No callee sees the lifetime that is dropped.

declare void @init(ptr, i64)

define void @src() {
  %a = alloca i64
  call void @llvm.lifetime.start.p0(ptr %a)
  call void @llvm.lifetime.end.p0(ptr %a)
  call void @llvm.lifetime.start.p0(ptr %a)
  call void @init(ptr %a, i64 2)
  call void @llvm.lifetime.end.p0(ptr %a)
  ret void
}

define void @tgt() {
  %a = alloca i64
  call void @llvm.lifetime.start.p0(ptr %a)
  call void @init(ptr %a, i64 2)
  call void @llvm.lifetime.end.p0(ptr %a)
  ret void
}
