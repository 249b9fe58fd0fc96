; expect: incorrect
; Without the restart, the second call meets the pin of the first.

define void @init(ptr %p, i64 %v) {
  store i64 %v, ptr %p, !invariant.group !0
  ret void
}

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

!0 = !{}
